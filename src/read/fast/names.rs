//! From the head of a record, such as `=IFCWALL(`, to the number of its type, in a few instructions.

use std::ops::Range;

use crate::platform::vector::{Block, Kernel, WIDTH};

/// Enough that few of a real file's names meet in one slot.
const SLOTS: usize = 2048;
/// Names past these bounds are not remembered, and take the slower way each time.
const MOST_ENTRIES: usize = SLOTS / 4;
const MOST_PROBES: usize = 8;
const LONGEST_HEAD: usize = WIDTH - 4;

/// A head from its `=` to its bracket, and zeros. Its type's number is in the last four bytes.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Entry(Block);

pub(super) struct Names {
    /// The number of an entry. That of a free slot is past the last.
    slots: Box<[u16; SLOTS + MOST_PROBES]>,
    entries: Vec<Entry>,
}

impl Default for Names {
    fn default() -> Self {
        Names { slots: Box::new([u16::MAX; _]), entries: Vec::new() }
    }
}

/// The first `len` bytes of a block of text, and the first slot for them.
#[derive(Clone, Copy)]
pub(super) struct Head<'a> {
    block: &'a Block,
    len: usize,
    slot: usize,
}

/// For each length of a head, which of the eight bytes before its end are its own.
static OWN_BYTES: [u64; WIDTH] = {
    let (mut masks, mut len) = ([u64::MAX; WIDTH], 0);
    while len < 8 {
        masks[len] = !(u64::MAX >> (8 * len));
        len += 1;
    }
    masks
};

impl<'a> Head<'a> {
    /// `None` for one that is too long, or too near an end of the text.
    #[inline(always)]
    pub(super) fn new(text: &'a [u8], span: Range<usize>) -> Option<Self> {
        let len = Some(span.end.wrapping_sub(span.start)).filter(|&len| len <= LONGEST_HEAD)?;
        let (from, last) = (span.start.wrapping_sub(8), text.len().checked_sub(8 + WIDTH)?);
        let around: &[u8; 8 + WIDTH] =
            text[Some(from).filter(|&from| from <= last)?..].first_chunk()?;
        // Names mostly differ in their length or their end.
        let end = u64::from_le_bytes(*around[len..].first_chunk()?) & OWN_BYTES[len];
        let hash = end.wrapping_add(len as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Some(Head {
            block: around.last_chunk()?,
            len,
            slot: (hash >> (64 - SLOTS.ilog2())) as usize,
        })
    }
}

/// The table as a loop holds it, in registers.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    slots: &'a [u16; SLOTS + MOST_PROBES],
    entries: &'a [Entry],
}

impl Known<'_> {
    #[inline(always)]
    pub(super) fn get<K: Kernel>(self, kernel: K, head: Head<'_>) -> Option<u32> {
        let mut slot = head.slot;
        loop {
            let Entry(entry) = self.entries.get(usize::from(*self.slots.get(slot)?))?;
            // A head has its one bracket at its end, so none is the start of another.
            let alike = kernel.same(kernel.load(entry), kernel.load(head.block));
            if alike.trailing_ones() as usize >= head.len {
                return entry.last_chunk().copied().map(u32::from_le_bytes);
            }
            slot = Some(slot + 1).filter(|&next| next < head.slot + MOST_PROBES)?;
        }
    }
}

impl Names {
    #[inline(always)]
    pub(super) fn known(&self) -> Known<'_> {
        Known { slots: &self.slots, entries: &self.entries }
    }

    pub(super) fn insert(&mut self, head: Head<'_>, type_id: u32) {
        let free =
            self.slots[head.slot..][..MOST_PROBES].iter_mut().find(|slot| **slot == u16::MAX);
        let Some(slot) = free.filter(|_| self.entries.len() < MOST_ENTRIES) else { return };
        let mut entry = [0; WIDTH];
        entry[..head.len].copy_from_slice(&head.block[..head.len]);
        entry[LONGEST_HEAD..].copy_from_slice(&type_id.to_le_bytes());
        *slot = self.entries.len() as u16;
        // Growing step by step would touch twice as much fresh memory.
        self.entries.reserve(128usize.saturating_sub(self.entries.len()));
        self.entries.push(Entry(entry));
    }
}
