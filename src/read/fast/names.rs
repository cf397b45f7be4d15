//! From the head of a record, such as `=IFCWALL(`, to the number of its type, in a few instructions.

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

impl<'a> Head<'a> {
    /// The one that starts at `equals` and ends with `open`, unless it is too long or too near the
    /// end of the text.
    #[inline(always)]
    pub(super) fn new(text: &'a [u8], equals: u32, open: u32) -> Option<Self> {
        /// For the place of a head's last byte: where its last eight start, and which are its own.
        const ENDS: &([u8; WIDTH], [u64; WIDTH]) = &{
            let (mut ends, mut last) = (([0; WIDTH], [u64::MAX; WIDTH]), 0);
            while last < WIDTH {
                ends.0[last] = last.saturating_sub(7) as u8;
                ends.1[last] >>= 8 * 7usize.saturating_sub(last);
                last += 1;
            }
            ends
        };
        let last = Some(open.wrapping_sub(equals) as usize).filter(|&last| last < LONGEST_HEAD)?;
        let around = text.get(equals as usize..equals as usize + WIDTH + 8)?;
        // Names mostly differ in their length or their end.
        let end = around[usize::from(ENDS.0[last]) % WIDTH..].first_chunk()?;
        let key = (u64::from_le_bytes(*end) & ENDS.1[last]).wrapping_add(last as u64);
        let slot = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2());
        Some(Head { block: around.first_chunk()?, len: last + 1, slot: slot as usize })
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
