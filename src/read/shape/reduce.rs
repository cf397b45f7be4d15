//! Reducing text to its shape, by the rules of [`masks`](super::masks).

use super::masks::Masks;
use crate::platform::vector::{self, Kernel, STRIDE, WIDTH};
use crate::syntax::string::MAX_OCTETS;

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
    // A look-up may load one more block past the end.
    if items.len() < used + MOST + 2 * WIDTH {
        items.reserve(4 * MOST);
        items.resize(used + MOST + 2 * WIDTH, T::default());
    }
    items[used..].first_chunk_mut().expect("room was made")
}

#[inline(always)]
fn window<T>(items: &mut [T], at: usize) -> &mut [T; WIDTH] {
    items[at..at + WIDTH].first_chunk_mut().expect("that is its length")
}

impl Reduced {
    /// Reduces about `budget` bytes of `text`, which starts between statements. It goes further
    /// only to finish a long record. Gives how far it looked.
    #[inline(always)]
    pub(super) fn fill<K: Kernel>(&mut self, kernel: K, text: &[u8], budget: usize) -> usize {
        let (mut at, mut len, mut more, mut string_len) = (0, 0, true, 0);
        let (masks, mut spare) = (&mut *self.masks, [0; WIDTH]);
        masks.start();
        self.semicolons.clear();
        self.ends.clear();
        self.name_count = 0;
        while more && at < text.len() {
            let blocks = vector::blocks_at(text, at, at.max(budget) / WIDTH, &mut spare);
            masks.set(kernel, blocks, text.get(at + blocks.len() * WIDTH));
            let count = masks.usable(blocks.len());
            // A string that may be too long for the standard is left to the grammar.
            string_len = if masks.all_in_string(count) { string_len + count * WIDTH } else { 0 };
            let has_end = || masks.semicolons.first(count).iter().any(|&mask| mask != 0);
            more = count == blocks.len()
                && string_len < MAX_OCTETS / 2
                && (at + count * WIDTH < budget || !has_end());

            let shape = make_room(&mut self.shape, len);
            let names = make_room(&mut self.names, self.name_count);
            let (mut kept_count, mut name_count) = (0, 0);
            for (i, block) in blocks[..count.min(STRIDE)].iter().enumerate() {
                let (bytes, kept) = (kernel.load(block), masks.kept[i]);
                vector::prefetch(block, 2 * MOST);
                let reduced = kernel.replace(bytes, masks.numbers[i], b'1');
                // The remainders change nothing, and show that no bounds need be checked.
                kernel.compress(reduced, kept, window(shape, kept_count % MOST));
                kept_count += kept.count_ones() as usize;
                let hashes = masks.hashes[i];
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
        // The last block may have stale semicolons after the shape.
        if self.shape_ends.len() < self.end_count + 2 * WIDTH {
            self.shape_ends.resize(2 * (self.end_count + WIDTH), 0);
        }
        let (mut ends, mut base) = (&mut self.shape_ends[..], 0);
        for block in self.shape[..len.next_multiple_of(WIDTH)].as_chunks().0 {
            let semicolons = kernel.equal(kernel.load(block), b';');
            kernel.places(semicolons, base, window(ends, 0));
            (ends, base) = (&mut ends[semicolons.count_ones() as usize..], base + WIDTH as u32);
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
