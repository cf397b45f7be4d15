//! Reading a run of instances: the work that threads share.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;

use super::shape::Shapes;
use crate::diagnostic::{Findings, Span};
use crate::document::id_set::{IdBitmap, IdSet};
use crate::document::table::{EditBuffer, Row, Types};
use crate::platform::vector::Acceleration;
use crate::syntax::cursor::Cursor;
use crate::syntax::repair::{Input, Outcome, Repairer};
use crate::syntax::{IdUse, Kind, ParseRules, plain, raw};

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
    fn settle(&mut self) {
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

/// One thread's view of the shared types, so that it seldom takes their lock.
#[derive(Default)]
pub(super) struct TypeCache {
    numbers: HashMap<Box<[u8]>, u32>,
    key: Vec<u8>,
}

impl TypeCache {
    pub(super) fn number(
        &mut self,
        text: &[u8],
        names: &[Span],
        complex: bool,
        types: &Mutex<Types>,
    ) -> Option<u32> {
        Types::key(names.iter().map(|name| &text[name.clone()]), complex, &mut self.key);
        if let Some(&number) = self.numbers.get(&*self.key) {
            return Some(number);
        }
        let number = types.lock().unwrap_or_else(PoisonError::into_inner).intern(&self.key)?;
        self.numbers.insert(self.key.as_slice().into(), number);
        Some(number)
    }
}

/// One thread's tools.
#[derive(Default)]
pub(super) struct Scanner {
    pub(super) repairer: Repairer,
    names: Vec<Span>,
    /// The comments inside the record in hand, counted from its start.
    comments: Vec<Span>,
    types: TypeCache,
    shapes: Shapes,
    /// All the uses of a piece. Few outlast it, so one buffer that stays in cache serves every batch.
    uses: Vec<IdUse>,
}

impl Scanner {
    /// Gets ready for another text.
    pub(super) fn restart(&mut self) {
        self.repairer.restart();
        self.shapes.restart();
    }

    /// Reads a piece that was cut at a guess, from `at` to the end of `text`.
    pub(super) fn scan_piece(
        &mut self,
        text: &[u8],
        at: usize,
        context: Context<'_>,
        batch: &mut Batch,
    ) -> usize {
        self.restart();
        std::mem::swap(&mut self.uses, &mut batch.uses);
        let end = self.scan(Input { text, last: false }, at, text.len(), context, batch);
        batch.settle();
        std::mem::swap(&mut self.uses, &mut batch.uses);
        batch.uses.append(&mut self.uses);
        end
    }

    /// Reads instances from `at` until one ends at `stop` or beyond, or until something else or a
    /// fault comes. Gives the end of the last one.
    pub(super) fn scan(
        &mut self,
        input: Input<'_>,
        mut at: usize,
        stop: usize,
        context: Context<'_>,
        batch: &mut Batch,
    ) -> usize {
        let near = &input.text[..stop.min(input.text.len())];
        while at < stop {
            if context.acceleration != Acceleration::Off {
                at = self.shapes.scan(near, at, &context, batch);
                if at >= stop {
                    break;
                }
            }
            match self.instance(input, at, context, batch) {
                Some(end) => at = end,
                None => break,
            }
        }
        at
    }

    /// Reads one instance with the grammar, and gives its end.
    fn instance(
        &mut self,
        input: Input<'_>,
        at: usize,
        context: Context<'_>,
        batch: &mut Batch,
    ) -> Option<usize> {
        let text = input.text;
        let start = self.repairer.comments.skip_separators(text, at);
        if text.get(start) != Some(&b'#') {
            return None;
        }
        let nesting = context.rules.nesting;
        self.comments.clear();
        let skip_comment = &mut |at: usize| {
            let end = self.repairer.comments.end(text, start + at + "/*".len()).ok()? - start;
            self.comments.push(at..end);
            Some(end)
        };
        if let Some(found) =
            plain::instance(text, start, nesting, &mut self.names, &mut batch.uses, skip_comment)
        {
            let type_id =
                self.types.number(&text[start..], &self.names, found.complex, context.types)?;
            let span = start..start + found.len;
            batch.rows.push(if self.comments.is_empty() {
                Row::new(found.id, start, type_id)
            } else {
                // Clean text has no comments, so the record is copied without them.
                let record = &text[span.clone()];
                let starts = [0].into_iter().chain(self.comments.iter().map(|comment| comment.end));
                let ends = self.comments.iter().map(|comment| comment.start).chain([found.len]);
                let pieces: Vec<&[u8]> =
                    starts.zip(ends).map(|(from, to)| &record[from..to]).collect();
                Row::buffered(
                    found.id,
                    batch.edit_buffer.push(Some(span.clone()), &pieces),
                    type_id,
                )
            });
            return Some(span.end);
        }
        let outcome = self.repairer.parse(input, start, context.rules);
        let statement = &self.repairer.statement;
        match (outcome, statement.kind, statement.id) {
            (Outcome::Parsed, Kind::Instance { complex }, Some(id)) if !statement.has_error() => {
                self.add_repaired(id, complex, context, batch)?;
                self.move_findings_and_uses(batch);
                Some(self.repairer.statement.span.end)
            }
            _ => None,
        }
    }

    /// Adds a row for the repairer's statement, unless there are too many types.
    pub(super) fn add_repaired(
        &mut self,
        id: u64,
        complex: bool,
        context: Context<'_>,
        batch: &mut Batch,
    ) -> Option<()> {
        let statement = &self.repairer.statement;
        let type_id =
            self.types.number(&statement.clean, &statement.names, complex, context.types)?;
        let body = &statement.clean[statement.names.first()?.start - usize::from(complex)..];
        let mut digits = itoa::Buffer::new();
        let pieces = [b"#", digits.format(id).as_bytes(), b"=", body];
        let entry = batch.edit_buffer.push(Some(statement.span.clone()), &pieces);
        batch.rows.push(Row::buffered(id, entry, type_id));
        Some(())
    }

    /// Moves the findings and uses of the repairer's statement to the batch.
    pub(super) fn move_findings_and_uses(&mut self, batch: &mut Batch) {
        let statement = &mut self.repairer.statement;
        statement.findings.drain(..).for_each(|finding| batch.findings.push(finding));
        batch.uses.append(&mut statement.uses);
        batch.value_uses.append(&mut statement.value_uses);
    }
}

/// Whether the semicolon at `at` looks like the end of an instance that another follows.
pub(super) fn looks_like_end(text: &[u8], at: usize) -> bool {
    let next = raw::skip_blanks(text, at + 1);
    raw::starts_instance(text, next)
        || Cursor::new(&text[next..]).after_blanks().rest().starts_with(b"/*")
}
