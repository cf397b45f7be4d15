//! Finding the ids that a document defines twice, or uses and never defines.

use std::io;
use std::ops::Range;

use super::batch::Batch;
use crate::document::id_set::{IdSet, keep_uses};
use crate::document::table::Row;
use crate::platform::large_vec::LargeVec;
use crate::syntax::IdUse;

/// Ids that are this far apart on average would take more memory in a set than their rows do.
const SPARSE_STEP: u64 = 128;

/// Follows the batches of one document, in order.
pub(super) struct IdCheck {
    defined: IdSet,
    /// Rows whose ids are sparse and ascending. They are searched where they are, and are not in
    /// `defined`.
    sparse_rows: Range<usize>,
    /// Uses of ids that were not defined when last looked at.
    unresolved: LargeVec<IdUse>,
    next_purge: usize,
    /// The rows whose ids were defined before.
    pub(super) repeated: Vec<usize>,
    /// The highest id that is defined.
    pub(super) max: u64,
}

impl IdCheck {
    /// `room` is an empty array, for the uses that have to wait.
    pub(super) fn new(room: LargeVec<IdUse>) -> Self {
        let (defined, repeated) = Default::default();
        IdCheck {
            defined,
            sparse_rows: 0..0,
            unresolved: room,
            next_purge: 1 << 16,
            repeated,
            max: 0,
        }
    }

    /// Takes in a batch, whose rows are the last of `rows`.
    pub(super) fn add(&mut self, batch: &mut Batch, rows: &[Row]) -> io::Result<()> {
        let known = rows.len() - batch.rows.len();
        self.defined.insert_all(batch.external.iter().copied());
        if self.stays_sparse(&batch.rows) {
            let start = if self.sparse_rows.is_empty() { known } else { self.sparse_rows.start };
            self.sparse_rows = start..rows.len();
        } else {
            self.defined
                .insert_all(rows[std::mem::take(&mut self.sparse_rows)].iter().map(|row| row.id));
            self.repeated
                .extend(batch.define(&mut self.defined).into_iter().map(|row| known + row));
        }
        self.max =
            self.defined.max.max(rows[self.sparse_rows.clone()].last().map_or(0, |row| row.id));

        let missing = self.keep_missing(&mut batch.uses, rows);
        self.unresolved.try_reserve(missing)?;
        self.unresolved.extend_from_slice(&batch.uses[..missing]);
        if self.unresolved.len() > self.next_purge {
            self.next_purge = self.next_purge.max(4 * self.dangling(rows).len());
        }
        Ok(())
    }

    /// Whether these rows go on with the sparse ones, or start them.
    fn stays_sparse(&self, new: &[Row]) -> bool {
        let goes_on = !self.sparse_rows.is_empty();
        let (Some(first), Some(last)) = (new.first(), new.last()) else { return goes_on };
        let is_sparse = last.id.saturating_sub(first.id) / new.len() as u64 > SPARSE_STEP;
        (goes_on || is_sparse)
            && first.id > self.max.max(self.defined.max)
            && new.is_sorted_by(|a, b| a.id < b.id)
    }

    /// Moves the uses of ids that are not defined to the front, and counts them.
    fn keep_missing(&self, uses: &mut [IdUse], rows: &[Row]) -> usize {
        let sparse = &rows[self.sparse_rows.clone()];
        let mut missing = uses.len();
        if !sparse.is_empty() {
            // Most uses are of something near, and those rows are still in cache.
            let (early, late) = sparse.split_at(sparse.len().saturating_sub(4096));
            missing = keep_uses(uses, |id| {
                let rows = if id >= late[0].id { late } else { early };
                rows.binary_search_by_key(&id, |row| row.id).is_err()
            });
        }
        self.defined.keep_missing(&mut uses[..missing])
    }

    /// The uses of ids that are not defined so far.
    pub(super) fn dangling(&mut self, rows: &[Row]) -> &[IdUse] {
        let mut uses = std::mem::take(&mut self.unresolved);
        let missing = self.keep_missing(&mut uses, rows);
        uses.truncate(missing);
        self.unresolved = uses;
        &self.unresolved
    }
}
