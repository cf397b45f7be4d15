//! A set of ids that takes one bit for each where they are dense, and sizes nothing by a huge one.

use foldhash::HashMap;

use crate::syntax::IdUse;

/// The flat bitmap may take this many words, and one more for each id in the set.
const FREE_WORDS: u64 = 1 << 17;

/// Ids in words of 64. Each word lives in just one of the three stores.
#[derive(Default)]
pub(crate) struct IdSet {
    dense: Vec<u64>,
    /// The words beyond `dense` that came in ascending order: their numbers, and their bits.
    numbers: Vec<u64>,
    bits: Vec<u64>,
    scattered: HashMap<u64, u64>,
    len: u64,
    pub(crate) max: u64,
}

/// Different ids that are near each other, as a bitmap that an [`IdSet`] takes word by word.
#[derive(Default)]
pub(crate) struct IdBitmap {
    /// The id of the first word's first bit.
    first: u64,
    words: Vec<u64>,
    len: usize,
    max: u64,
}

impl IdBitmap {
    pub(crate) fn clear(&mut self) {
        self.words.clear();
        (self.len, self.max) = (0, 0);
    }

    /// Takes these ids, and says so, unless they are far apart or one is there twice.
    pub(crate) fn fill(&mut self, ids: impl ExactSizeIterator<Item = u64> + Clone) -> bool {
        self.clear();
        let (min, max) =
            ids.clone().fold((u64::MAX, 0), |(min, max), id| (min.min(id), max.max(id)));
        let (first, len) = (min & !63, ids.len());
        if len == 0 || (max - first) / 64 > 2 * len as u64 {
            return false;
        }
        self.words.resize(((max - first) / 64) as usize + 1, 0);
        let words = &mut self.words[..];
        let (mut number, mut word) = (0, 0);
        for id in ids {
            // Neighbours mostly share a word, which is kept in hand meanwhile.
            if (id - first) / 64 != number {
                words[number as usize] |= std::mem::take(&mut word);
                number = (id - first) / 64;
            }
            word |= 1 << (id & 63);
        }
        words[number as usize] |= word;
        if words.iter().map(|word| word.count_ones() as usize).sum::<usize>() < len {
            self.words.clear();
            return false;
        }
        (self.first, self.len, self.max) = (first, len, max);
        true
    }

    /// Drops the uses of these ids.
    pub(crate) fn remove_uses(&self, uses: &mut Vec<IdUse>) {
        let (words, first, all) = (&self.words[..], self.first, &mut uses[..]);
        let mut kept = 0;
        for index in 0..all.len() {
            let id = all[index].target;
            let number = usize::try_from(id.wrapping_sub(first) / 64).unwrap_or(usize::MAX);
            if words.get(number).is_none_or(|word| word >> (id & 63) & 1 == 0) {
                all[kept] = all[index];
                kept += 1;
            }
        }
        uses.truncate(kept);
    }
}

impl IdSet {
    /// Adds a bitmap's ids if all are new, and says how many it added.
    pub(crate) fn insert_bitmap(&mut self, bitmap: &IdBitmap) -> usize {
        let words = || (bitmap.first / 64..).zip(&bitmap.words).filter(|(_, bits)| **bits != 0);
        if words().any(|(number, bits)| *self.word(number) & bits != 0) {
            return 0;
        }
        words().for_each(|(number, bits)| *self.word(number) |= bits);
        self.len += bitmap.len as u64;
        self.max = self.max.max(bitmap.max);
        bitmap.len
    }

    /// Adds an id, and says whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, id: u64) -> bool {
        let (word, bit) = (self.word(id >> 6), 1 << (id & 63));
        let new = *word & bit == 0;
        *word |= bit;
        self.len += u64::from(new);
        self.max = self.max.max(id);
        new
    }

    /// Adds ids, and gives the places among them of those that are not new.
    pub(crate) fn insert_all(&mut self, ids: impl Iterator<Item = u64>) -> Vec<usize> {
        // Neighbours mostly share a word, which is kept in hand meanwhile.
        let (mut number, mut word, mut max) = (u64::MAX, 0, self.max);
        let (mut repeated, mut count) = (Vec::new(), 0);
        for id in ids {
            if id >> 6 != number {
                if number != u64::MAX {
                    *self.word(number) = word;
                }
                number = id >> 6;
                word = *self.word(number);
            }
            if word >> (id & 63) & 1 != 0 {
                repeated.push(count);
            }
            word |= 1 << (id & 63);
            (count, max) = (count + 1, max.max(id));
        }
        if number != u64::MAX {
            *self.word(number) = word;
        }
        self.len += (count - repeated.len()) as u64;
        self.max = max;
        repeated
    }

    #[inline]
    fn word(&mut self, number: u64) -> &mut u64 {
        match number < self.dense.len() as u64 {
            true => &mut self.dense[number as usize],
            false => self.far_word(number),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, id: u64) -> bool {
        let number = id >> 6;
        let word = match number < self.dense.len() as u64 {
            true => self.dense[number as usize],
            false => self.find_far(number),
        };
        word >> (id & 63) & 1 != 0
    }

    #[inline(never)]
    fn find_far(&self, number: u64) -> u64 {
        match self.position(number) {
            Some(at) => self.bits[at],
            None => self.scattered.get(&number).copied().unwrap_or(0),
        }
    }

    /// Searches from the end, since most references are to something near.
    fn position(&self, number: u64) -> Option<usize> {
        if number > *self.numbers.last()? {
            return None;
        }
        let mut span = 1024;
        while span < self.numbers.len() && self.numbers[self.numbers.len() - span] > number {
            span *= 8;
        }
        let from = self.numbers.len().saturating_sub(span);
        self.numbers[from..].binary_search(&number).ok().map(|found| from + found)
    }

    #[inline(never)]
    fn far_word(&mut self, number: u64) -> &mut u64 {
        let words = (number + 1).next_power_of_two();
        if words <= FREE_WORDS + self.len {
            self.grow(words as usize);
            return &mut self.dense[number as usize];
        }
        if self.numbers.last().is_none_or(|&last| number > last) {
            self.numbers.push(number);
            self.bits.push(0);
        }
        match self.position(number) {
            Some(at) => &mut self.bits[at],
            None => self.scattered.entry(number).or_default(),
        }
    }

    fn grow(&mut self, words: usize) {
        self.dense.resize(words, 0);
        let near = self.numbers.partition_point(|&number| number < words as u64);
        let moved = self.numbers.drain(..near).zip(self.bits.drain(..near));
        for (number, bits) in
            moved.chain(self.scattered.extract_if(|&number, _| number < words as u64))
        {
            self.dense[number as usize] = bits;
        }
    }

    /// The ids that `other` lacks, in ascending order.
    pub(crate) fn without<'a>(&'a self, other: &'a IdSet) -> impl Iterator<Item = u64> + 'a {
        let mut far: Vec<(u64, u64)> =
            self.numbers.iter().copied().zip(self.bits.iter().copied()).collect();
        far.extend(
            &self.scattered.iter().map(|(&number, &bits)| (number, bits)).collect::<Vec<_>>(),
        );
        far.sort_unstable();
        (0..).zip(self.dense.iter().copied()).chain(far).flat_map(|(number, bits)| {
            let known = match other.dense.get(number as usize) {
                _ if bits == 0 => 0,
                Some(&word) if number < other.dense.len() as u64 => word,
                _ => other.find_far(number),
            };
            let mut missing = bits & !known;
            std::iter::from_fn(move || {
                let bit = (missing != 0).then(|| missing.trailing_zeros())?;
                missing &= missing - 1;
                Some(number << 6 | u64::from(bit))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_a_plain_set_as_words_move_between_stores() {
        let (mut set, mut plain) = (IdSet::default(), BTreeSet::new());
        let mut seed = 1u64;
        for step in 0..400_000u64 {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let id = match step % 4 {
                0 => step,
                1 => seed >> 39,
                2 => (1 << 50) + step * 20,
                _ => seed | u64::MAX << 20,
            };
            assert_eq!(set.contains(id), plain.contains(&id));
            assert_eq!(set.insert(id), plain.insert(id));
        }
        assert!(set.dense.len() as u64 > FREE_WORDS && !set.scattered.is_empty());
        assert!(set.without(&IdSet::default()).eq(plain));
        assert_eq!(set.without(&set).count(), 0);
    }
}
