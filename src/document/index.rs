//! Finding rows by id and by type. Both indexes are built on first use.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use super::table::Row;
use crate::platform::large_vec::LargeVec;

/// Ids count as dense while there are at most this many possible ones for each row.
const DENSITY: u64 = 8;

/// From id to row. Where an id has several rows, the first counts. Slots hold the row plus one.
#[derive(Clone)]
pub(crate) enum ById {
    /// The ids count up by one from `first`, as in most files.
    Consecutive {
        first: u64,
        len: usize,
    },
    Dense {
        first: u64,
        slots: LargeVec<u32>,
    },
    Sparse {
        hasher: RandomState,
        slots: LargeVec<u32>,
    },
}

impl ById {
    pub(crate) fn new(rows: &[Row]) -> Self {
        let first = rows.first().map_or(0, |row| row.id);
        if rows.iter().zip(0u64..).all(|(row, step)| first.checked_add(step) == Some(row.id)) {
            return ById::Consecutive { first, len: rows.len() };
        }
        let (first, last) =
            rows.iter().fold((u64::MAX, 0), |(min, max), row| (min.min(row.id), max.max(row.id)));
        // Backwards, so that the first row of an id is the one that stays.
        let numbered = rows.iter().enumerate().rev().map(|(row, found)| (row as u32 + 1, found.id));
        if (last - first) / DENSITY <= rows.len() as u64 {
            let mut pages = LargeVec::zeroed((last - first) as usize + 1);
            let slots = &mut *pages;
            numbered.for_each(|(row, id)| slots[(id - first) as usize] = row);
            return ById::Dense { first, slots: pages };
        }
        let hasher = RandomState::default();
        let mut pages = LargeVec::zeroed((rows.len() * 2).next_power_of_two());
        let slots = &mut *pages;
        numbered.for_each(|(row, id)| slots[probe(&hasher, slots, rows, id)] = row);
        ById::Sparse { hasher, slots: pages }
    }

    /// Adds the row of each id to `found`, or `u32::MAX`. In a loop of their own, the look-ups
    /// wait for memory side by side.
    pub(crate) fn get_all(&self, rows: &[Row], ids: &[u64], found: &mut Vec<u32>) {
        match self {
            ById::Dense { first, slots } => {
                let slots = &**slots;
                let slot = |id: u64| slots.get(usize::try_from(id.wrapping_sub(*first)).ok()?);
                found.extend(ids.iter().map(|&id| slot(id).unwrap_or(&0).wrapping_sub(1)));
            }
            _ => found.extend(
                ids.iter().map(|&id| self.get(rows, id).map_or(u32::MAX, |row| row as u32)),
            ),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, rows: &[Row], id: u64) -> Option<usize> {
        let step = |first: &u64| usize::try_from(id.checked_sub(*first)?).ok();
        let slot = match self {
            ById::Consecutive { first, len } => return step(first).filter(|step| step < len),
            ById::Dense { first, slots } => *slots.get(step(first)?)?,
            ById::Sparse { hasher, slots } => slots[probe(hasher, slots, rows, id)],
        };
        (slot as usize).checked_sub(1)
    }
}

/// The slot that holds `id`, or the free one that would.
fn probe(hasher: &RandomState, slots: &[u32], rows: &[Row], id: u64) -> usize {
    let mask = slots.len() - 1;
    let mut at = hasher.hash_one(id) as usize & mask;
    while slots[at] != 0 && rows[slots[at] as usize - 1].id != id {
        at = (at + 1) & mask;
    }
    at
}

/// The live rows of each type, in file order.
#[derive(Clone)]
pub(crate) struct ByType {
    starts: Vec<usize>,
    rows: LargeVec<u32>,
}

impl ByType {
    pub(crate) fn new(rows: &[Row], types: usize) -> Self {
        let live = || rows.iter().enumerate().filter(|(_, row)| row.is_live());
        let mut starts = vec![0; types + 1];
        live().for_each(|(_, row)| starts[row.type_id() as usize + 1] += 1);
        (0..types).for_each(|number| starts[number + 1] += starts[number]);
        let mut pages = LargeVec::zeroed(starts[types]);
        let (sorted, mut next) = (&mut *pages, starts.clone());
        for (index, row) in live() {
            let at = &mut next[row.type_id() as usize];
            sorted[*at] = index as u32;
            *at += 1;
        }
        ByType { starts, rows: pages }
    }

    pub(crate) fn rows(&self, type_id: usize) -> &[u32] {
        &self.rows[self.starts[type_id]..self.starts[type_id + 1]]
    }
}
