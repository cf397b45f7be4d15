//! Reading without holding the file.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::read_ahead::ReadAhead;
use super::scanner::Scanner;
use super::stream_parser::{Block, Blocks, StreamParser};
use super::{ReadOptions, Summary};
use crate::diagnostic::{Error, Findings, Result};
use crate::document::table::{Type, Types};
use crate::document::{Header, Instance};
use crate::id::Id;
use crate::platform::pipeline;
use crate::source::container::Container;
use crate::source::file::Loaded;
use crate::source::text_reader::TextReader;

/// The header is read in small blocks, so as to read little more than it.
const HEADER_BLOCK: usize = 4096;

/// A file up to this size is read again as a document if the stream could not say everything.
const HELD_FILE: u64 = 1 << 30;

/// Reads instances one by one from any [`Read`], in memory that grows by one bit an id.
///
/// It finds the same faults as reading a [`Document`](crate::Document), within these limits:
///
/// - An id that is defined again after its first definition has left the
///   [history](crate::Limits::stream_history) is an error, even if both are the same. A dangling
///   reference from that far back has no excerpt; beyond the first half million or so, no place.
/// - A legacy code page is guessed from the 4 MiB after the first non-ASCII byte.
/// - A zip archive, and any one record, is held whole.
///
/// After the first 3 MiB, other threads check the next few blocks while you work on this one.
///
/// ```
/// let file = std::fs::File::open("fixtures/exported/bracket.stp")?;
/// let mut stream = part21::Stream::new(file)?;
/// assert_eq!(stream.header().schema_names(), ["AUTOMOTIVE_DESIGN"]);
///
/// let mut points = 0;
/// while let Some(instance) = stream.next_instance()? {
///     points += u32::from(instance.type_name() == "CARTESIAN_POINT");
/// }
/// assert!(points > 0 && stream.finish()?.is_ok());
/// # Ok::<(), part21::Error>(())
/// ```
pub struct Stream<R> {
    blocks: Blocks<R>,
    block: Block,
    ahead: ReadAhead,
    parser: StreamParser,
    types: Arc<Mutex<Types>>,
    /// A copy of the types that instances can borrow.
    known_types: Vec<Type>,
    /// The next row to give, in the history's newest piece.
    row: usize,
    summary: Option<Summary>,
}

impl<R: Read> Stream<R> {
    /// Reads the header, with the default [`ReadOptions`].
    pub fn new(reader: R) -> Result<Self> {
        ReadOptions::new().stream(reader)
    }

    fn start(reader: R, options: &ReadOptions) -> Result<Self> {
        let mut findings = Findings::new(options.limits.diagnostics);
        let reader =
            TextReader::new(reader, options.encoding, options.limits.unpack_ratio, &mut findings)?;
        let mut stream = Stream {
            blocks: Blocks::new(reader),
            block: Block::default(),
            ahead: ReadAhead::default(),
            parser: StreamParser::new(options, findings),
            types: Arc::default(),
            known_types: Vec::new(),
            row: 0,
            summary: None,
        };
        while !stream.parser.structure.is_past_header()
            && stream.pull(options.chunk_size.min(HEADER_BLOCK))?
        {}
        stream.blocks.start_data();
        Ok(stream)
    }

    /// Makes the next of the blocks that were read ahead the present one, if there is any.
    fn take_ahead(&mut self) -> io::Result<bool> {
        let context = self.parser.structure.context(&self.types);
        self.ahead.take(&mut self.block, context, self.parser.options.limits.diagnostics)
    }

    /// Reads one more block, unless the file has ended.
    fn pull(&mut self, size: usize) -> io::Result<bool> {
        if self.parser.structure.is_done()
            || !(self.take_ahead()? || self.blocks.fill(&mut self.block, size)?)
        {
            return Ok(false);
        }
        let StreamParser { structure, options, .. } = &self.parser;
        if structure.expects_instances() {
            self.ahead.top_up(&mut self.blocks, structure, &self.types, options);
        }
        if self.parser.take(&mut self.block, &self.types) {
            self.row = 0;
            let types = self.types.lock().unwrap_or_else(PoisonError::into_inner);
            self.known_types.extend_from_slice(&types.list[self.known_types.len()..]);
        }
        Ok(true)
    }

    /// The header. That of a fragment has no entities.
    pub fn header(&self) -> &Header {
        &self.parser.structure.outline.header
    }

    /// The next instance in file order, or `None` once the whole file has been read and accepted.
    ///
    /// At a fault that refuses the file, it reads on to the end and gives one error with all of
    /// them. Instances that it gave before may then be part of a damaged file.
    pub fn next_instance(&mut self) -> Result<Option<Instance<'_>>> {
        let index = loop {
            let rows = self.parser.history.newest().map_or(&[][..], |piece| &piece.batch.rows);
            if self.summary.is_none() && !(self.row == 0 && self.parser.has_failed()) {
                if let Some(row) = rows.get(self.row) {
                    self.row += 1;
                    if row.is_live() {
                        break self.row - 1;
                    }
                    continue;
                }
                if self.pull(self.parser.options.chunk_size)? {
                    continue;
                }
            }
            let diagnostics = &self.run_out()?.diagnostics;
            return if diagnostics.has_errors() {
                Err(Error::data(diagnostics.clone()))
            } else {
                Ok(None)
            };
        };
        Ok(self.parser.history.newest().map(|piece| {
            let row = piece.batch.rows[index];
            let text = row.text(&piece.text, &piece.batch.edit_buffer);
            Instance {
                id: Id(row.id),
                text,
                kind: &self.known_types[row.type_id() as usize],
                row: index,
                home: &self.parser,
            }
        }))
    }

    /// Checks the rest of the file, on all threads, and sums up. Faults in the data are in the
    /// summary; an error means that reading itself failed.
    pub fn finish(mut self) -> Result<Summary> {
        self.run_out().cloned()
    }

    fn run_out(&mut self) -> Result<&Summary> {
        let summary = match self.summary.take() {
            Some(summary) => summary,
            None => self.check_rest().or_else(Summary::of_error)?,
        };
        Ok(self.summary.insert(summary))
    }

    fn check_rest(&mut self) -> Result<Summary> {
        while !self.parser.structure.is_done() && self.take_ahead()? {
            self.parser.take(&mut self.block, &self.types);
        }
        let Stream { blocks, parser, types, .. } = self;
        let options = parser.options.clone();
        let context = parser.structure.context(types);
        let done = Cell::new(parser.structure.is_done());
        pipeline::run::<Block, Scanner, io::Error>(
            options.threads,
            |block| Ok(!done.get() && blocks.fill(block, options.chunk_size)?),
            |scanner, block| block.scan(scanner, context, options.limits.diagnostics),
            |block| {
                parser.take(block, types);
                done.set(parser.structure.is_done());
                Ok(())
            },
        )?;
        // A container's checksum is at its end, even if the text stopped making sense before.
        while blocks.reader.container != Container::Plain
            && blocks.fill(&mut self.block, 1 << 20)?
        {}
        parser.finish(&mut blocks.reader, types, true)
    }
}

impl ReadOptions {
    /// Reads the header, and gives a [`Stream`] for the rest. It fails at once if the header does.
    pub fn stream<R: Read>(&self, reader: R) -> Result<Stream<R>> {
        let mut stream = Stream::start(reader, self)?;
        if stream.parser.has_failed() {
            return Err(Error::data(stream.run_out()?.diagnostics.clone()));
        }
        Ok(stream)
    }

    /// Checks all of `reader` as a [`Stream`] does, on all threads. Faults in the data are in the
    /// summary; an error means that reading itself failed.
    pub fn check(&self, reader: impl Read) -> Result<Summary> {
        Stream::start(reader, self).map_or_else(Summary::of_error, Stream::finish)
    }

    /// Checks bytes that are already in memory, with none of the limits of a [`Stream`].
    pub fn check_bytes(&self, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Summary> {
        let document = super::in_memory::read(Loaded::new(bytes), self);
        document.map(|document| Summary::from(&document)).or_else(Summary::of_error)
    }

    /// Checks a file without holding it: the quickest way to learn all that [`open`](Self::open)
    /// would report. Faults in the data are in the summary.
    ///
    /// A file with duplicate ids, dangling references or a legacy code page is read a second
    /// time: whole if it is under 1 GiB, and otherwise within the limits of a [`Stream`].
    pub fn check_file(&self, path: impl AsRef<Path>) -> Result<Summary> {
        let path = path.as_ref();
        let checked = self.check_path(path).or_else(Summary::of_error);
        let mut summary = checked.map_err(|error| error.at(path))?;
        summary.diagnostics.set_path(Some(path.into()));
        Ok(summary)
    }

    fn check_path(&self, path: &Path) -> Result<Summary> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return self.check(file);
        }
        // A smaller file is quicker to hold than to stream.
        if metadata.len() > pipeline::SMALLEST_SHARED as u64 {
            let forgetful = self.clone().limits(self.limits.stream_history(0));
            let mut stream = Stream::start(file, &forgetful)?;
            let summary = stream.run_out()?.clone();
            let reader = &stream.blocks.reader;
            if !stream.parser.history.imprecise && !reader.unsure {
                return Ok(summary);
            }
            if reader.offset > HELD_FILE {
                return self.check(File::open(path)?);
            }
        }
        Ok(Summary::from(&self.load(path)?))
    }

    /// Reads no further than the header, give or take a few kilobytes. The summary counts no
    /// instances, and has only the faults up to the header's end.
    pub fn check_header(&self, reader: impl Read) -> Result<Summary> {
        let mut stream = match Stream::start(reader, self) {
            Ok(stream) => stream,
            Err(error) => return Summary::of_error(error),
        };
        let cut_short = stream.parser.structure.is_done();
        stream
            .parser
            .finish(&mut stream.blocks.reader, &stream.types, cut_short)
            .or_else(Summary::of_error)
    }
}

impl<R> std::fmt::Debug for Stream<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Stream")
            .field("header", &self.parser.structure.outline.header)
            .finish_non_exhaustive()
    }
}
