//! Writing more than fits in memory.

use std::io::Write;

use super::canonical::{self, END, END_SECTION};
use crate::diagnostic::DEFAULT_NESTING;
use crate::diagnostic::{Error, Result};
use crate::document::id_set::IdSet;
use crate::document::{Header, Record};
use crate::id::Id;

const BUFFER: usize = 128 << 10;

/// Writes a file one instance at a time, in canonical spelling and in the order given. It keeps
/// one bit for each id, so as to refuse a second use.
///
/// The file is whole only after [`finish`](Self::finish). Without that it reads as cut short.
///
/// ```
/// use part21::{Document, Header, Record, Writer};
///
/// let mut writer = Writer::new(Vec::new(), &Header::new("IFC4"))?;
/// for step in 0..1000 {
///     writer.add(Record::new("IFCCARTESIANPOINT").param([f64::from(step), 0.0]))?;
/// }
/// let file = writer.finish()?;
/// assert_eq!(Document::from_bytes(file)?.len(), 1000);
/// # Ok::<(), part21::Error>(())
/// ```
pub struct Writer<W: Write> {
    out: W,
    buffer: Vec<u8>,
    written: u64,
    ids: IdSet,
    fragment: bool,
}

impl<W: Write> Writer<W> {
    /// Starts a file with this header and one DATA section. A header with no entities starts a
    /// fragment. The output is buffered here.
    pub fn new(out: W, header: &Header) -> Result<Self> {
        let fragment = header.entities.is_empty();
        let mut writer =
            Writer { out, buffer: Vec::new(), written: 0, ids: IdSet::default(), fragment };
        if !fragment {
            canonical::header(header, &mut writer.buffer);
            writer.buffer.extend_from_slice(b"DATA;\n");
            writer.drain()?;
        }
        Ok(writer)
    }

    /// The id that [`add`](Self::add) will give next, one above the highest so far.
    pub fn next_id(&self) -> Id {
        Id(self.ids.max.saturating_add(1))
    }

    /// Writes an instance under the next id, and gives that id.
    pub fn add(&mut self, record: impl Into<Record>) -> Result<Id> {
        let id = self.next_id();
        self.insert(id, record).map(|()| id)
    }

    /// Writes an instance under an id that has not been used.
    pub fn insert(&mut self, id: impl Into<Id>, record: impl Into<Record>) -> Result<()> {
        let (id, record) = (id.into(), record.into());
        let text = record.text(DEFAULT_NESTING)?;
        if id.0 == 0 {
            return Err(Error::usage("an id must not be zero"));
        }
        if !self.ids.insert(id.0) {
            return Err(Error::usage(format!("{id} is already in use")));
        }
        for piece in [b"#", itoa::Buffer::new().format(id.0).as_bytes(), b"=", text, b";\n"] {
            self.buffer.extend_from_slice(piece);
        }
        if self.buffer.len() >= BUFFER { self.drain() } else { Ok(()) }
    }

    /// How many bytes the file has so far.
    pub fn position(&self) -> u64 {
        self.written + self.buffer.len() as u64
    }

    fn drain(&mut self) -> Result<()> {
        self.out.write_all(&self.buffer)?;
        self.written += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }

    /// Ends the file, flushes it, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        if !self.fragment {
            self.buffer.extend_from_slice(END_SECTION);
            self.buffer.extend_from_slice(END);
        }
        self.drain()?;
        self.out.flush()?;
        Ok(self.out)
    }
}

impl<W: Write> std::fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").field("position", &self.position()).finish_non_exhaustive()
    }
}
