//! Distinct texts, each stored once under a number.
//!
//! Two texts are the same just if they have the same number, since bytes are compared and the
//! hash only finds the slot. The table is our own so that it can prefetch: on a large file, every
//! look-up would otherwise wait for memory three times.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;

use crate::platform::large_vec::LargeVec;
use crate::platform::vector;

/// How many lines ahead each stage of prefetching works.
const AHEAD: usize = 8;

/// Hashes texts for one [`Interner`]. The numbers do not depend on its seed.
#[derive(Default)]
pub(crate) struct TextHasher(RandomState);

impl TextHasher {
    #[inline]
    pub(crate) fn hash(&self, text: &[u8]) -> u32 {
        let mut hasher = self.0.build_hasher();
        hasher.write(text);
        let hash = hasher.finish();
        (hash ^ hash >> 32) as u32
    }
}

pub(crate) struct Interner {
    bytes: LargeVec<u8>,
    /// Where each text starts in `bytes`, and where the last one ends.
    starts: LargeVec<usize>,
    /// Open addressing: each slot is a hash and a number plus one, or zeros. At most half are used.
    slots: LargeVec<[u32; 2]>,
}

impl Interner {
    /// Reserves address space, which costs nothing until it is used.
    pub(crate) fn with_room(count: usize, bytes: usize) -> Interner {
        let mut texts = Interner {
            bytes: LargeVec::default(),
            starts: LargeVec::default(),
            slots: LargeVec::zeroed(2),
        };
        texts.bytes.reserve(bytes);
        texts.starts.reserve(count + 1);
        texts.starts.push(0);
        texts
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[u8] {
        &self.bytes[self.starts[number as usize]..self.starts[number as usize + 1]]
    }

    /// Stores the `lines` that are new. `hashes` has the hash of each line, and gets its number.
    pub(crate) fn intern<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]>, hashes: &mut [u32]) {
        self.make_room(hashes.len());
        let known = self.len();
        let (old_bytes, old_starts) = (&*self.bytes, &*self.starts);
        let (mut bytes, mut starts) = (Vec::new(), vec![old_bytes.len()]);
        let slots = &mut *self.slots;
        let mask = slots.len() - 1;
        let is_large = slots.len() > 1 << 17;
        for (index, line) in lines.enumerate() {
            if is_large {
                let slot = |steps: usize| Some(*hashes.get(index + steps * AHEAD)? as usize & mask);
                let number = |steps| (slots[slot(steps)?][1] as usize).checked_sub(1);
                slot(3).inspect(|&at| vector::prefetch(slots, at));
                number(2).inspect(|&at| vector::prefetch(old_starts, at));
                number(1)
                    .and_then(|at| old_starts.get(at))
                    .inspect(|&&at| vector::prefetch(old_bytes, at));
            }
            let (hash, mut at) = (hashes[index], hashes[index] as usize & mask);
            let text = |number: usize| match number.checked_sub(known) {
                None => &old_bytes[old_starts[number]..old_starts[number + 1]],
                Some(new) => &bytes[starts[new] - starts[0]..starts[new + 1] - starts[0]],
            };
            while let [found, next @ (1..)] = slots[at]
                && (found != hash || text(next as usize - 1) != line)
            {
                at = (at + 1) & mask;
            }
            if slots[at][1] == 0 {
                let next = u32::try_from(known + starts.len()).expect("nodes have 32 bits");
                slots[at] = [hash, next];
                bytes.extend_from_slice(line);
                starts.push(starts[0] + bytes.len());
            }
            hashes[index] = slots[at][1] - 1;
        }
        self.bytes.extend_from_slice(&bytes);
        self.starts.extend_from_slice(&starts[1..]);
    }

    fn make_room(&mut self, more: usize) {
        let needed = 2 * (self.len() + more);
        if needed < self.slots.len() {
            return;
        }
        let size = (2 * needed).next_power_of_two();
        let mut grown = LargeVec::<[u32; 2]>::zeroed(size);
        let (slots, mask) = (&mut *grown, size - 1);
        for &slot in self.slots.iter().filter(|slot| slot[1] != 0) {
            let mut at = slot[0] as usize & mask;
            while slots[at][1] != 0 {
                at = (at + 1) & mask;
            }
            slots[at] = slot;
        }
        self.slots = grown;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_equal_bytes_share_a_number_whatever_their_hashes() {
        let (mut texts, hasher) = (Interner::with_room(0, 0), TextHasher::default());
        for (count, step) in [(300, 1), (300, 7), (100_000, 1), (100_000, 997)] {
            let wanted: Vec<u32> = (0..2 * count).map(|at| at * step % count).collect();
            let lines: Vec<String> = wanted.iter().map(u32::to_string).collect();
            // All the short ones collide.
            let hash =
                |line: &String| if line.len() < 3 { 5 } else { hasher.hash(line.as_bytes()) };
            let mut hashes: Vec<u32> = lines.iter().map(hash).collect();
            for (lines, hashes) in lines.chunks(1000).zip(hashes.chunks_mut(1000)) {
                texts.intern(lines.iter().map(String::as_bytes), hashes);
            }
            assert!(hashes == wanted && texts.len() == count as usize);
        }
        assert_eq!(texts.get(4321), b"4321");
    }
}
