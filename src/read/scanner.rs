//! Reading a run of instances: the work that threads share.

use super::batch::{Batch, Context, TypeCache};
use super::fast::FastPath;
use crate::diagnostic::Span;
use crate::document::table::Row;
use crate::syntax::cursor::Cursor;
use crate::syntax::repair::{Input, Outcome, Repairer};
use crate::syntax::{IdUse, Kind, plain, raw};

/// One thread's tools.
#[derive(Default)]
pub(super) struct Scanner {
    pub(super) repairer: Repairer,
    names: Vec<Span>,
    /// The comments inside the record in hand, counted from its start.
    comments: Vec<Span>,
    types: TypeCache,
    fast: FastPath,
    /// All the uses of a piece. Few outlast it, so one buffer that stays in cache serves every batch.
    uses: Vec<IdUse>,
}

impl Scanner {
    /// Gets ready for another text.
    pub(super) fn restart(&mut self) {
        self.repairer.restart();
        self.fast.restart();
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
        let near = stop.min(input.text.len());
        while at < stop {
            let start = self.repairer.comments.skip_separators(input.text, at);
            match self.fast.scan(input.text, start..near, &context, batch) {
                end if end > start => at = end,
                _ => match self.instance(input, start, context, batch) {
                    Some(end) => at = end,
                    None => break,
                },
            }
        }
        at
    }

    /// Reads one instance with the grammar, and gives its end.
    fn instance(
        &mut self,
        input: Input<'_>,
        start: usize,
        context: Context<'_>,
        batch: &mut Batch,
    ) -> Option<usize> {
        let text = input.text;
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
                self.types.number(&text[start..], &self.names, found.complex, &context)?;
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
        let type_id = self.types.number(&statement.clean, &statement.names, complex, &context)?;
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
