//! Reducing text to its shape, by the rules of [`masks`](super::masks).

use super::masks::Masks;
use crate::platform::vector::{self, Kernel, STRIDE, WIDTH};

/// The most bytes that one stride has.
const MOST: usize = STRIDE * WIDTH;

/// The shape of a stretch of text. The vectors are longer than what they hold.
#[derive(Default)]
pub(super) struct Reduced {
    pub(super) shape: Vec<u8>,
    /// The offsets of each `#` outside strings.
    pub(super) names: Vec<u32>,
    /// The offsets of the semicolons in the shape.
    pub(super) shape_ends: Vec<u32>,
    pub(super) name_count: usize,
    pub(super) end_count: usize,
    /// For each block, its semicolons outside strings.
    semicolons: Vec<u64>,
    /// Their offsets. They are worked out only if a record but the last is asked for.
    ends: Vec<u32>,
    masks: Box<Masks>,
}

/// Room for what a stride adds to the `used` items.
#[inline(always)]
fn make_room<T: Clone + Default>(items: &mut Vec<T>, used: usize) -> &mut [T; MOST + WIDTH] {
    if items.len() < used + MOST + WIDTH {
        items.resize(used + MOST + WIDTH, T::default());
    }
    items[used..].first_chunk_mut().expect("room was made")
}

#[inline(always)]
fn window<T>(items: &mut [T], at: usize) -> &mut [T; WIDTH] {
    items[at..at + WIDTH].first_chunk_mut().expect("that is its length")
}

impl Reduced {
    /// Reduces `text`, which starts between statements, up to the first semicolon past `budget`
    /// bytes. Gives how far it looked.
    #[inline(always)]
    pub(super) fn fill<K: Kernel>(&mut self, kernel: K, text: &[u8], budget: usize) -> usize {
        let (mut at, mut len, mut more) = (0, 0, true);
        let (masks, mut spare) = (&mut *self.masks, [0; WIDTH]);
        masks.start();
        self.semicolons.clear();
        self.ends.clear();
        self.name_count = 0;
        while more && at < text.len() {
            // Past the budget the end is near, unless the record is a long one.
            let blocks = vector::blocks_at(text, at, at.abs_diff(budget) / WIDTH + 2, &mut spare);
            masks.set(kernel, blocks, text.get(at + blocks.len() * WIDTH));
            let mut count = masks.usable(blocks.len());
            more = count == blocks.len();
            let past_budget = budget.saturating_sub(at + 1) / WIDTH..count;
            if let Some(last) = past_budget.into_iter().find(|&i| masks.semicolons[i] != 0) {
                (count, more) = (last + 1, false);
            }

            let shape = make_room(&mut self.shape, len);
            let names = make_room(&mut self.names, self.name_count);
            let (mut kept_count, mut name_count) = (0, 0);
            for (i, block) in blocks[..count].iter().enumerate().take(STRIDE) {
                let (bytes, kept) = (kernel.load(block), masks.kept[i]);
                vector::prefetch(block, 2 * MOST);
                let reduced = kernel.replace(bytes, masks.numbers[i], b'1');
                // The remainders change nothing, and show that no bounds need be checked.
                kernel.compress(reduced, kept, window(shape, kept_count % MOST));
                kept_count += kept.count_ones() as usize;
                let hashes = kernel.equal(bytes, b'#') & !masks.quoted[i];
                kernel.places(hashes, (at + i * WIDTH) as u32, window(names, name_count % MOST));
                name_count += hashes.count_ones() as usize;
            }
            self.semicolons.extend_from_slice(masks.semicolons.first(count));
            self.name_count += name_count;
            (at, len) = (at + count * WIDTH, len + kept_count);
            masks.go_on(blocks.len());
        }
        self.find_shape_ends(kernel, len);
        at
    }

    /// With these at hand, one record's look-up need not wait for the last one's.
    #[inline(always)]
    fn find_shape_ends<K: Kernel>(&mut self, kernel: K, len: usize) {
        self.end_count = 0;
        for mask in &self.semicolons {
            self.end_count += mask.count_ones() as usize;
        }
        make_room(&mut self.shape_ends, self.end_count);
        let (ends, mut found) = (&mut self.shape_ends[..], 0);
        for (block, base) in self.shape.as_chunks().0.iter().zip((0..len as u32).step_by(WIDTH)) {
            let semicolons = kernel.equal(kernel.load(block), b';');
            kernel.places(semicolons, base, window(ends, found));
            found += semicolons.count_ones() as usize;
        }
    }

    /// The offset of a record's semicolon.
    pub(super) fn end(&mut self, record: usize) -> usize {
        let blocks = self.semicolons.iter().enumerate();
        if record + 1 == self.end_count
            && let Some((i, mask)) = blocks.clone().rfind(|(_, mask)| **mask != 0)
        {
            return i * WIDTH + mask.ilog2() as usize;
        }
        if self.ends.is_empty() {
            for (i, &(mut mask)) in blocks {
                while mask != 0 {
                    self.ends.push((i * WIDTH) as u32 + mask.trailing_zeros());
                    mask &= mask - 1;
                }
            }
        }
        self.ends[record] as usize
    }
}
