//! What reading a stretch of text gives, and what the threads that do it share.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;

use crate::diagnostic::{Findings, Span};
use crate::document::id_set::{IdBitmap, IdSet};
use crate::document::table::{EditBuffer, Row, Types};
use crate::platform::vector::Acceleration;
use crate::syntax::{IdUse, ParseRules};

/// What a stretch of text gave. Offsets are in that text.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) rows: Vec<Row>,
    pub(super) edit_buffer: EditBuffer,
    pub(super) uses: Vec<IdUse>,
    pub(super) findings: Findings,
    /// Uses of `@3`.
    pub(super) value_uses: Vec<IdUse>,
    /// The names that the REFERENCE section binds, as `#10`. They come before any row.
    pub(super) external: Vec<u64>,
    /// The ids of the first rows, where they are near each other.
    pub(super) ids: IdBitmap,
}

impl Batch {
    pub(super) fn clear(&mut self, findings_kept: usize) {
        self.rows.clear();
        self.edit_buffer.clear();
        self.uses.clear();
        self.findings = Findings::new(findings_kept);
        self.value_uses.clear();
        self.external.clear();
        self.ids.clear();
    }

    /// Drops the uses of the batch's own ids, which leaves little for the one thread that takes
    /// the batches in order.
    pub(super) fn settle(&mut self) {
        let rows = &self.rows;
        if self.ids.fill(rows.iter().map(|row| row.id)) {
            self.ids.remove_uses(&mut self.uses);
        } else if rows.is_sorted_by_key(|row| row.id) {
            // Most uses are of the row that they stand in or one close by.
            let mut near = 0;
            self.uses.retain(|found| {
                let close = near.max(8) - 8..rows.len().min(near + 8);
                let search = |range: Span| {
                    Some(
                        range.start
                            + rows[range].binary_search_by_key(&found.target, |row| row.id).ok()?,
                    )
                };
                search(close).or_else(|| search(0..rows.len())).map(|row| near = row).is_none()
            });
        }
    }

    /// Adds the rows' ids to `defined`, and gives the rows whose ids were there before.
    pub(super) fn define(&self, defined: &mut IdSet) -> Vec<usize> {
        let known = defined.insert_bitmap(&self.ids);
        let repeated = defined.insert_all(self.rows[known..].iter().map(|row| row.id));
        repeated.into_iter().map(|row| known + row).collect()
    }

    /// The id of the instance in which a use stands.
    pub(super) fn owner(
        rows: &[Row],
        edit_buffer: &EditBuffer,
        found: IdUse,
    ) -> Option<crate::id::Id> {
        let at = (found.at < IdUse::IN_ANCHOR).then(|| found.offset())?;
        let after =
            rows.partition_point(|row| row.start(edit_buffer).is_some_and(|start| start <= at));
        Some(crate::id::Id(rows[..after].last()?.id))
    }
}

/// What all scanners of one file share.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) rules: ParseRules,
    pub(super) acceleration: Acceleration,
    pub(super) types: &'a Mutex<Types>,
}

impl Context<'_> {
    /// The number of the type with this [key](Types::key), unless there are too many.
    pub(super) fn intern(&self, key: &[u8]) -> Option<u32> {
        self.types.lock().unwrap_or_else(PoisonError::into_inner).intern(key)
    }
}

/// One thread's view of the shared types, so that it seldom takes their lock.
#[derive(Default)]
pub(super) struct TypeCache {
    /// By the names in the order in which they are written.
    numbers: HashMap<Box<[u8]>, u32>,
    written: Vec<u8>,
}

impl TypeCache {
    pub(super) fn number(
        &mut self,
        text: &[u8],
        names: &[Span],
        complex: bool,
        context: &Context<'_>,
    ) -> Option<u32> {
        let names = names.iter().map(|name| &text[name.clone()]);
        self.written.clear();
        for name in names.clone() {
            self.written.extend_from_slice(name);
            self.written.push(complex.into());
        }
        if let Some(&number) = self.numbers.get(&*self.written) {
            return Some(number);
        }
        let mut key = Vec::new();
        Types::key(names, complex, &mut key);
        let number = context.intern(&key)?;
        self.numbers.insert(self.written.as_slice().into(), number);
        Some(number)
    }
}
