//! The distinct skeletons of both documents, each kept once under a number.
//!
//! Two nodes say the same if they have the same number: that rests on comparing the bytes, and a
//! hash only finds them.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;

use crate::pages::Pages;
use crate::vector;

/// How far ahead of its use a slot, or what it leads to, is asked for.
const AHEAD: usize = 8;

/// Hashes skeletons for one [`Texts`]. The numbers do not depend on its seed.
#[derive(Default)]
pub(super) struct Tagger(RandomState);

impl Tagger {
    #[inline]
    pub(super) fn tag(&self, text: &[u8]) -> u32 {
        let mut hasher = self.0.build_hasher();
        hasher.write(text);
        let hash = hasher.finish();
        (hash ^ hash >> 32) as u32
    }
}

pub(super) struct Texts {
    bytes: Pages<u8>,
    /// One more than there are texts.
    starts: Pages<usize>,
    /// A tag and a number plus one, or zeros. At most half are taken.
    slots: Pages<[u32; 2]>,
}

impl Texts {
    /// Room that is never used costs nothing.
    pub(super) fn with_room(count: usize, bytes: usize) -> Texts {
        let mut texts =
            Texts { bytes: Pages::default(), starts: Pages::default(), slots: Pages::zeroed(2) };
        texts.bytes.reserve(bytes);
        texts.starts.reserve(count + 1);
        texts.starts.push(0);
        texts
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[u8] {
        &self.bytes[self.starts[number as usize]..self.starts[number as usize + 1]]
    }

    /// Replaces the tag of each of `lines` by its number.
    pub(super) fn number<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]>, tags: &mut [u32]) {
        self.make_room(tags.len());
        let known = self.len();
        let (old_bytes, old_starts) = (&*self.bytes, &*self.starts);
        let (mut bytes, mut starts) = (Vec::new(), vec![old_bytes.len()]);
        let slots = &mut *self.slots;
        let mask = slots.len() - 1;
        let is_large = slots.len() > 1 << 17;
        for (index, line) in lines.enumerate() {
            if is_large {
                let slot = |steps: usize| Some(*tags.get(index + steps * AHEAD)? as usize & mask);
                let number = |steps| (slots[slot(steps)?][1] as usize).checked_sub(1);
                slot(3).inspect(|&at| vector::prefetch(slots, at));
                number(2).inspect(|&at| vector::prefetch(old_starts, at));
                number(1)
                    .and_then(|at| old_starts.get(at))
                    .inspect(|&&at| vector::prefetch(old_bytes, at));
            }
            let (tag, mut at) = (tags[index], tags[index] as usize & mask);
            let text = |number: usize| match number.checked_sub(known) {
                None => &old_bytes[old_starts[number]..old_starts[number + 1]],
                Some(new) => &bytes[starts[new] - starts[0]..starts[new + 1] - starts[0]],
            };
            while let [found, next @ (1..)] = slots[at]
                && (found != tag || text(next as usize - 1) != line)
            {
                at = (at + 1) & mask;
            }
            if slots[at][1] == 0 {
                let next = u32::try_from(known + starts.len()).expect("nodes have 32 bits");
                slots[at] = [tag, next];
                bytes.extend_from_slice(line);
                starts.push(starts[0] + bytes.len());
            }
            tags[index] = slots[at][1] - 1;
        }
        self.bytes.extend_from_slice(&bytes);
        self.starts.extend_from_slice(&starts[1..]);
    }

    fn make_room(&mut self, more: usize) {
        let needed = 2 * (self.len() + more);
        if needed < self.slots.len() {
            return;
        }
        let mut grown = Pages::<[u32; 2]>::zeroed((2 * needed).next_power_of_two());
        let (slots, mask) = (&mut *grown, (2 * needed).next_power_of_two() - 1);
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
    fn only_equal_bytes_share_a_number_whatever_their_tags() {
        let (mut texts, tagger) = (Texts::with_room(0, 0), Tagger::default());
        for (count, step) in [(300, 1), (300, 7), (100_000, 1), (100_000, 997)] {
            let wanted: Vec<u32> = (0..2 * count).map(|at| at * step % count).collect();
            let lines: Vec<String> = wanted.iter().map(u32::to_string).collect();
            // All the short ones collide.
            let tag = |line: &String| if line.len() < 3 { 5 } else { tagger.tag(line.as_bytes()) };
            let mut tags: Vec<u32> = lines.iter().map(tag).collect();
            for (lines, tags) in lines.chunks(1000).zip(tags.chunks_mut(1000)) {
                texts.number(lines.iter().map(String::as_bytes), tags);
            }
            assert!(tags == wanted && texts.len() == count as usize);
        }
        assert_eq!(texts.get(4321), b"4321");
    }
}
