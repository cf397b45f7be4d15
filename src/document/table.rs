//! The rows of the instance table: 16 bytes an instance.

use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;

use crate::diagnostic::Span;
use crate::syntax::cursor::{self, Cursor};

const OFFSET_BITS: u32 = 40;
const BUFFERED: u64 = 1 << OFFSET_BITS;
const TYPE_SHIFT: u32 = OFFSET_BITS + 1;

/// The largest text that rows can point into: 1 TiB.
pub(crate) const MAX_TEXT: u64 = BUFFERED - 1;
/// Rows are numbered in 32 bits, with one number to spare.
pub(crate) const MAX_ROWS: usize = u32::MAX as usize;

/// An instance: its id, its type, and where its clean text starts. The text shows where it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Row {
    pub(crate) id: u64,
    packed: u64,
}

const _: () = assert!(size_of::<Row>() == 16);

impl Row {
    /// The type of a row that is no instance any more: it was removed, or repeats another.
    const GONE: u32 = (u64::MAX >> TYPE_SHIFT) as u32;

    /// A row whose text is in the source.
    #[inline]
    pub(crate) fn new(id: u64, offset: usize, type_id: u32) -> Self {
        Row { id, packed: offset as u64 | u64::from(type_id) << TYPE_SHIFT }
    }

    /// A row whose text is that of a [`BufferedRecord`].
    pub(crate) fn buffered(id: u64, entry: usize, type_id: u32) -> Self {
        Row { id, packed: Row::new(id, entry, type_id).packed | BUFFERED }
    }

    #[inline]
    pub(crate) fn offset(self) -> usize {
        (self.packed & MAX_TEXT) as usize
    }

    #[inline]
    pub(crate) fn buffer_entry(self) -> Option<usize> {
        (self.packed & BUFFERED != 0).then(|| self.offset())
    }

    #[inline]
    pub(crate) fn type_id(self) -> u32 {
        (self.packed >> TYPE_SHIFT) as u32
    }

    #[inline]
    pub(crate) fn is_live(self) -> bool {
        self.type_id() != Row::GONE
    }

    /// For a row that was made with the type 0.
    #[inline]
    pub(crate) fn set_type(&mut self, type_id: u32) {
        self.packed |= u64::from(type_id) << TYPE_SHIFT;
    }

    pub(crate) fn remove(&mut self) {
        self.set_type(Row::GONE);
    }

    /// The row's clean text from its `#` on. It may run on past the record.
    #[inline]
    pub(crate) fn text<'a>(self, source: &'a [u8], edit_buffer: &'a EditBuffer) -> &'a [u8] {
        match self.buffer_entry() {
            None => &source[self.offset()..],
            Some(entry) => &edit_buffer.text[edit_buffer.list[entry].text.clone()],
        }
    }

    /// Where the row's statement starts in the source, unless it was added.
    pub(crate) fn start(self, edit_buffer: &EditBuffer) -> Option<usize> {
        match self.buffer_entry() {
            None => Some(self.offset()),
            Some(entry) => edit_buffer.list[entry].origin.as_ref().map(|origin| origin.start),
        }
    }

    /// The row's statement in the source, unless it was added.
    pub(crate) fn origin(self, source: &[u8], edit_buffer: &EditBuffer) -> Option<Span> {
        match self.buffer_entry() {
            None => {
                let after = Cursor::new(&source[self.offset()..]).after_record();
                Some(self.offset()..source.len() - after.rest().len())
            }
            Some(entry) => edit_buffer.list[entry].origin.clone(),
        }
    }

    /// The start of the row's statement, up to its parameters: what a message points at.
    pub(crate) fn head(self, source: &[u8], edit_buffer: &EditBuffer) -> Option<Span> {
        let start = self.start(edit_buffer)?;
        let near = &source[start..source.len().min(start + 128)];
        let len = near.iter().position(|&byte| byte == b'(').unwrap_or(1);
        Some(start..start + near[..len].trim_ascii_end().len())
    }
}

/// Clean text that is not in the source: a record as repaired, edited or added.
#[derive(Clone, Debug)]
pub(crate) struct BufferedRecord {
    pub(crate) origin: Option<Span>,
    pub(crate) text: Span,
    /// Whether writing as read must put `text` in the place of `origin`.
    pub(crate) edited: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EditBuffer {
    pub(crate) list: Vec<BufferedRecord>,
    pub(crate) text: Vec<u8>,
}

impl EditBuffer {
    /// Stores the concatenation of `pieces`, and gives its number.
    pub(crate) fn push(&mut self, origin: Option<Span>, pieces: &[&[u8]]) -> usize {
        let start = self.text.len();
        pieces.iter().for_each(|piece| self.text.extend_from_slice(piece));
        self.list.push(BufferedRecord { origin, text: start..self.text.len(), edited: false });
        self.list.len() - 1
    }

    /// Takes over the buffered records of `rows`, and renumbers them there.
    pub(crate) fn append(&mut self, other: &mut EditBuffer, rows: &mut [Row]) {
        if other.list.is_empty() {
            return;
        }
        for row in rows.iter_mut().filter(|row| row.buffer_entry().is_some()) {
            row.packed += self.list.len() as u64;
        }
        let shift = self.text.len();
        self.text.append(&mut other.text);
        self.list.extend(other.list.drain(..).map(|entry| BufferedRecord {
            text: entry.text.start + shift..entry.text.end + shift,
            ..entry
        }));
    }

    pub(crate) fn clear(&mut self) {
        self.list.clear();
        self.text.clear();
    }
}

/// An entity name, or the set of them that a complex instance has.
#[derive(Clone, Debug)]
pub(crate) struct Type {
    /// For a complex instance, the names in order, joined by `+`.
    pub(crate) name: Box<str>,
    pub(crate) complex: bool,
}

impl Type {
    pub(crate) fn parts(&self) -> impl Iterator<Item = &str> {
        self.name.split('+')
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
            || (self.complex && self.parts().any(|part| part.eq_ignore_ascii_case(name)))
    }
}

/// Interned types. Their numbers depend on the timing of threads, and must never reach a result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Types {
    pub(crate) list: Vec<Type>,
    numbers: HashMap<Box<[u8]>, u32>,
}

impl Types {
    pub(crate) const TOO_MANY: &str = "there are more than eight million different types";

    /// Sets `key` to what tells the type with these names from all others.
    pub(crate) fn key<'a>(names: impl Iterator<Item = &'a [u8]>, complex: bool, key: &mut Vec<u8>) {
        key.clear();
        if complex {
            let mut names: Vec<&[u8]> = names.collect();
            names.sort_unstable();
            for name in names {
                key.push(b'+');
                key.extend_from_slice(name);
            }
        } else {
            names.for_each(|name| key.extend_from_slice(name));
        }
    }

    /// The type's number, unless there are too many.
    pub(crate) fn intern(&mut self, key: &[u8]) -> Option<u32> {
        if let Some(&number) = self.numbers.get(key) {
            return Some(number);
        }
        let number = u32::try_from(self.list.len()).ok().filter(|&number| number < Row::GONE)?;
        let name = key.strip_prefix(b"+");
        self.list.push(Type {
            name: cursor::as_str(name.unwrap_or(key)).into(),
            complex: name.is_some(),
        });
        self.numbers.insert(key.into(), number);
        Some(number)
    }

    /// Names and counts in name order, given a count for each number.
    pub(crate) fn tally(&self, counts: impl Iterator<Item = u64>) -> Vec<(&str, u64)> {
        let mut tally = std::collections::BTreeMap::new();
        for (found, count) in self.list.iter().zip(counts).filter(|(_, count)| *count > 0) {
            *tally.entry(&*found.name).or_default() += count;
        }
        tally.into_iter().collect()
    }
}
