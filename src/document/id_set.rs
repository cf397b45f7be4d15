//! A set of ids that takes one bit for each where they are dense, and sizes nothing by a huge one.

use std::cell::Cell;

use foldhash::HashMap;

use crate::syntax::IdUse;

/// The flat bitmap may take this many words, and one more for each id in the set.
const FREE_WORDS: u64 = 1 << 17;

/// Ids in words of 64. Each word lives in just one of the three stores.
#[derive(Default)]
pub(crate) struct IdSet {
    dense: Vec<u64>,
    /// The number of the first word of `dense`. Some tools start their ids in the hundreds of millions.
    base: u64,
    /// The words outside `dense` that came in ascending order: their numbers, and their bits.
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
        let kept = keep_outside(uses, self.first / 64, &self.words);
        uses.truncate(kept);
    }
}

/// Does what [`keep_uses`] does for the ids outside a bitmap, whose first word has the number `base`.
fn keep_outside(uses: &mut [IdUse], base: u64, words: &[u64]) -> usize {
    let is_outside = |id: u64| {
        let word = usize::try_from((id >> 6).wrapping_sub(base)).ok().and_then(|at| words.get(at));
        word.is_none_or(|word| word >> (id & 63) & 1 == 0)
    };
    let (cells, mut kept) = (Cell::from_mut(uses).as_slice_of_cells(), 0);
    let (fours, rest) = cells.as_chunks::<4>();
    let mut keep = |found: &Cell<IdUse>| {
        if is_outside(found.get().target) {
            cells[kept].set(found.get());
            kept += 1;
        }
    };
    // Four at a time, since the loop would otherwise cost as much as the test.
    fours.iter().for_each(|four| four.iter().for_each(&mut keep));
    rest.iter().for_each(keep);
    kept
}

/// Moves the uses whose targets pass `test` to the front, and counts them.
#[inline(always)]
pub(crate) fn keep_uses(uses: &mut [IdUse], test: impl Fn(u64) -> bool) -> usize {
    let mut kept = 0;
    for index in 0..uses.len() {
        if test(uses[index].target) {
            uses[kept] = uses[index];
            kept += 1;
        }
    }
    kept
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
        let (mut ids, mut repeated) = (ids.enumerate(), Vec::new());
        let mut next = ids.next();
        // Neighbours mostly share a word, which is kept in hand meanwhile.
        while let Some((_, first)) = next {
            let word = self.word(first >> 6);
            let (before, mut bits) = (*word, *word);
            while let Some((place, id)) = next.filter(|(_, id)| id ^ first < 64) {
                if bits >> (id & 63) & 1 == 1 {
                    repeated.push(place);
                }
                bits |= 1 << (id & 63);
                next = ids.next();
            }
            *word = bits;
            self.len += u64::from((bits ^ before).count_ones());
            self.max = self.max.max(first & !63 | u64::from(bits.ilog2()));
        }
        repeated
    }

    #[inline]
    fn word(&mut self, number: u64) -> &mut u64 {
        match number.wrapping_sub(self.base) {
            index if index < self.dense.len() as u64 => &mut self.dense[index as usize],
            _ => self.far_word(number),
        }
    }

    #[inline]
    fn find(&self, number: u64) -> u64 {
        match number.wrapping_sub(self.base) {
            index if index < self.dense.len() as u64 => self.dense[index as usize],
            _ => self.find_far(number),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, id: u64) -> bool {
        self.find(id >> 6) >> (id & 63) & 1 != 0
    }

    /// Moves the uses of ids that are not in the set to the front, and counts them.
    pub(crate) fn keep_missing(&self, uses: &mut [IdUse]) -> usize {
        if !self.numbers.is_empty() || !self.scattered.is_empty() {
            return keep_uses(uses, |id| !self.contains(id));
        }
        keep_outside(uses, self.base, &self.dense)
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
        if self.dense.is_empty() && number >= FREE_WORDS {
            self.base = number - 256;
        }
        let index = number.checked_sub(self.base);
        if let Some(index) =
            index.filter(|index| (index + 1).next_power_of_two() <= FREE_WORDS + self.len)
        {
            self.grow((index as usize + 1).next_power_of_two());
            return &mut self.dense[index as usize];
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
        // Memory that comes zeroed costs nothing until it is used.
        let old = std::mem::replace(&mut self.dense, vec![0; words]);
        self.dense[..old.len()].copy_from_slice(&old);
        let covered = self.base..self.base + words as u64;
        let [start, end] = [covered.start, covered.end]
            .map(|edge| self.numbers.partition_point(|&number| number < edge));
        let moved = self.numbers.drain(start..end).zip(self.bits.drain(start..end));
        for (number, bits) in
            moved.chain(self.scattered.extract_if(|number, _| covered.contains(number)))
        {
            self.dense[(number - self.base) as usize] = bits;
        }
    }

    /// The ids that `other` lacks, in ascending order.
    pub(crate) fn without<'a>(&'a self, other: &'a IdSet) -> impl Iterator<Item = u64> + 'a {
        let mut far: Vec<(u64, u64)> =
            self.numbers.iter().copied().zip(self.bits.iter().copied()).collect();
        far.extend(self.scattered.iter().map(|(&number, &bits)| (number, bits)));
        far.sort_unstable();
        let above = far.split_off(far.partition_point(|word| word.0 < self.base));
        let words =
            far.into_iter().chain((self.base..).zip(self.dense.iter().copied())).chain(above);
        words.filter(|word| word.1 != 0).flat_map(|(number, bits)| {
            let mut missing = bits & !other.find(number);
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
        for first in [0, 20_000_000] {
            agrees_from(first);
        }
    }

    fn agrees_from(first: u64) {
        let (mut set, mut plain) = (IdSet::default(), BTreeSet::new());
        let mut seed = 1u64;
        for step in 0..200_000u64 {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let id = match step % 4 {
                0 => first + step,
                1 => seed >> 38,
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
