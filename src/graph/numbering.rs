//! New numbers for all the names of a document.

use rayon::prelude::*;

use super::names::names;
use crate::document::Document;
use crate::id::Id;

/// Numbers the instances in file order, and then the names that are no instances: those that the
/// REFERENCE section binds and those that dangle, so that none comes to name an instance.
pub(super) struct Numbering<'a> {
    document: &'a Document,
    /// The number before the first.
    pub(super) base: u64,
    /// How many instances get a number of their own.
    instances: usize,
    /// For each row, how many of those come before it. It is empty if each row has its own.
    ranks: Vec<u32>,
    /// The old numbers of the names that are no instances, sorted.
    others: Vec<u64>,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let mut numbering = Numbering::of_rows(document);
        if document.len() < document.rows.len() {
            numbering.rank(0..document.rows.len());
        }
        numbering
    }

    /// Numbers the `rows` in this order. Any other gets the number of the one that stands in for it.
    pub(super) fn with_stand_ins(
        document: &'a Document,
        rows: impl Iterator<Item = usize>,
        stand_ins: &[u32],
    ) -> Self {
        let mut numbering = Numbering::of_rows(document);
        numbering.rank(rows);
        numbering.ranks = stand_ins.iter().map(|&row| numbering.ranks[row as usize]).collect();
        numbering
    }

    /// Gives numbers only to the live ones of `rows`.
    fn rank(&mut self, rows: impl Iterator<Item = usize>) {
        (self.instances, self.ranks) = (0, vec![0; self.document.rows.len()]);
        for row in rows.filter(|&row| self.document.rows[row].is_live()) {
            self.ranks[row] = self.instances as u32;
            self.instances += 1;
        }
    }

    fn of_rows(document: &'a Document) -> Self {
        let is_other = |number: &u64| !document.contains(*number);
        let numbers = |text| names(text).map(|name| name.number).filter(is_other);
        let mut others = Vec::new();
        if !document.closed || document.is_edited() {
            others.par_extend(document.par_instances().flat_map_iter(|found| numbers(found.text)));
        }
        others.extend(document.anchors().iter().flat_map(|anchor| numbers(&anchor.text)));
        others.extend(document.external_references().iter().flat_map(|bound| numbers(&bound.text)));
        let exports = document.scopes().flat_map(|scope| scope.exports());
        others.extend(exports.map(|id| id.0).filter(is_other));
        others.sort_unstable();
        others.dedup();
        Numbering { document, base: 0, instances: document.rows.len(), ranks: Vec::new(), others }
    }

    /// How many numbers it gives out.
    pub(super) fn count(&self) -> u64 {
        (self.instances + self.others.len()) as u64
    }

    /// The highest number that the document has now.
    pub(super) fn highest_old(&self) -> u64 {
        let ids = self.document.rows.iter().map(|row| row.id);
        ids.chain(self.others.last().copied()).max().unwrap_or(0)
    }

    /// The new number for an old one.
    #[inline]
    pub(super) fn get(&self, number: u64) -> u64 {
        let rank = match self.document.row_of(Id(number)) {
            Some(row) => self.ranks.get(row).map_or(row, |&rank| rank as usize),
            None => self.instances + self.others.partition_point(|&other| other < number),
        };
        self.base + rank as u64 + 1
    }
}
