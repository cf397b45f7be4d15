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
    deleted_rows: Vec<usize>,
    /// The old numbers of the names that are no instances, sorted.
    others: Vec<u64>,
}

impl<'a> Numbering<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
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
        let rows =
            document.rows.iter().enumerate().take_while(|_| document.len() < document.rows.len());
        let deleted_rows = rows.filter(|(_, row)| !row.is_live()).map(|(index, _)| index).collect();
        Numbering { document, base: 0, deleted_rows, others }
    }

    /// How many numbers it gives out.
    pub(super) fn count(&self) -> u64 {
        (self.document.len() + self.others.len()) as u64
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
            Some(row) => row - self.deleted_rows.partition_point(|&deleted| deleted < row),
            None => self.document.len() + self.others.partition_point(|&other| other < number),
        };
        self.base + rank as u64 + 1
    }
}
