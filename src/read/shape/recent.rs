//! The short shapes that conformed lately: a quick look before the [`Cache`](super::Cache).

use super::cache::{Answer, Verdict};
use crate::platform::vector::{Block, Kernel, WIDTH};

/// A small file is over before a large table would pay for its memory, so that comes only after as
/// many misses as it has slots.
const FEW_SLOTS: usize = 16;
const SLOTS: usize = 1024;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Block);

pub(super) struct Recent {
    /// A shape ends at its one semicolon, so what follows it in a block does not count.
    shapes: Vec<Aligned>,
    /// The type of each, and how many `#` it has.
    answers: Vec<(u32, u32)>,
    misses: usize,
}

impl Default for Recent {
    fn default() -> Self {
        Recent::with_slots(FEW_SLOTS, 0)
    }
}

impl Recent {
    fn with_slots(slots: usize, misses: usize) -> Self {
        Recent { shapes: vec![Aligned([0; WIDTH]); slots], answers: vec![(0, 0); slots], misses }
    }

    /// Samples the name, the middle and the last parameters. Shapes that agree there take turns.
    #[inline(always)]
    fn slot_of(&self, block: &Block, len: usize) -> usize {
        let word =
            |at: usize| u64::from_le_bytes(*block[at..].first_chunk().expect("it is inside"));
        let last = len.saturating_sub(9).min(WIDTH - 8);
        let sum = word(last / 4) ^ word(last / 4 * 3).rotate_left(21) ^ word(last).rotate_left(43);
        (sum.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
            & (self.shapes.len() - 1)
    }

    /// The type and the count of names for the first `len` bytes of `block`.
    #[inline(always)]
    pub(super) fn get<K: Kernel>(
        &self,
        kernel: K,
        block: &Block,
        len: usize,
    ) -> Option<(u32, usize)> {
        let slot = self.slot_of(block, len);
        let same = kernel.same(kernel.load(block), kernel.load(&self.shapes.get(slot)?.0));
        let &(type_id, names) = self.answers.get(slot)?;
        (same.trailing_ones() as usize >= len).then_some((type_id, names as usize))
    }

    #[inline(always)]
    pub(super) fn set(&mut self, block: &Block, len: usize, answer: Answer) {
        self.misses += 1;
        if self.misses == SLOTS {
            *self = Recent::with_slots(SLOTS, self.misses);
        }
        if let (Verdict::Instance(type_id), false) = (answer.verdict, answer.has_escapes) {
            let slot = self.slot_of(block, len);
            (self.shapes[slot].0, self.answers[slot]) = (*block, (type_id, answer.names.into()));
        }
    }
}
