//! The fast path: the usual instance is checked by vector instructions, with no tokens.
//!
//! [`rules`] says what the usual instance is. Any other record is left to the grammar, which is also
//! what the tests hold this path to.

mod names;
mod pass;
mod rules;
#[cfg(test)]
mod tests;

use bytemuck::Pod;
use names::{Head, Names};
use pass::{Landmarks, Pass, before};

use super::batch::{Batch, Context, TypeCache};
use crate::diagnostic::Span;
use crate::document::table::Row;
use crate::id::Id;
use crate::platform::vector::{self, Acceleration, Kernel, Task};
use crate::syntax::cursor::Cursor;
use crate::syntax::{decimal, in_order, out_of_order, string};

/// How much text one pass takes: little after a surprise, and at most what stays in cache.
const BUDGETS: std::ops::RangeInclusive<usize> = 512..=8192;

/// Offsets in a pass have 32 bits. A longer record is left to the grammar.
const LONGEST_PASS: usize = 1 << 30;

#[derive(Default)]
pub(super) struct FastPath {
    pass: Pass,
    names: Names,
    types: TypeCache,
    /// The keywords of the record in hand.
    keywords: Vec<Span>,
    budget: usize,
    /// The last pass stopped here, so one that starts before would be wasted.
    skip_until: usize,
}

struct Scan<'a, 'b> {
    path: &'a mut FastPath,
    text: &'a [u8],
    span: Span,
    context: &'a Context<'b>,
    batch: &'a mut Batch,
}

impl Task for Scan<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> usize {
        let Scan { path, text, span: Span { start: mut at, end: stop }, context, batch } = self;
        loop {
            let stop = stop.min(at.saturating_add(LONGEST_PASS));
            path.budget = (2 * path.budget).clamp(*BUDGETS.start(), *BUDGETS.end());
            kernel.apart(
                #[inline(always)]
                || path.pass.run(kernel, &text[at..stop], path.budget),
            );
            let (len, refused) = path.take_records(kernel, text, at, context, batch);
            let fault = refused.or(path.pass.fault).map(|fault| at + fault);
            at += len;
            if let Some(fault) = fault {
                path.skip_until = stop.min(fault + 1);
                path.budget *= usize::from(fault == stop);
                return at;
            }
        }
    }
}

impl FastPath {
    /// Gets ready for another text.
    pub(super) fn restart(&mut self) {
        self.skip_until = 0;
    }

    /// Reads the usual instances that `span` starts with, and gives the end of the last.
    pub(super) fn scan(
        &mut self,
        text: &[u8],
        span: Span,
        context: &Context<'_>,
        batch: &mut Batch,
    ) -> usize {
        let is_on =
            context.acceleration != Acceleration::Off && context.rules.nesting >= rules::DEEPEST;
        if !is_on || span.is_empty() || span.start < self.skip_until {
            return span.start;
        }
        vector::run(context.acceleration, Scan { path: self, text, span, context, batch })
    }

    /// Adds the records of the pass that started at `base` to the batch. Gives their length, and
    /// where the first is that the grammar must see after all.
    #[inline(always)]
    fn take_records<K: Kernel>(
        &mut self,
        kernel: K,
        text: &[u8],
        base: usize,
        context: &Context<'_>,
        batch: &mut Batch,
    ) -> (usize, Option<usize>) {
        let FastPath { pass, names, types, keywords, .. } = self;
        let (own_text, all) = (&text[base..], pass.records());
        let end_of = |records: &[Landmarks]| records.last().map_or(0, |last| last[3] as usize + 1);
        let unusual = before(&pass.unusual_strings, end_of(all));
        let records = &all[..plain_string_records(own_text, all, unusual)];

        let first_row = batch.rows.len();
        list_names(kernel, text, base, records, &mut batch.rows);
        let (rows, mut taken) = (&mut batch.rows[first_row..], 0);
        let mut parts = pass.parts.as_chunks().0;
        loop {
            let (rest, later) = (&mut rows[taken..], &records[taken..]);
            taken += kernel.apart(
                #[inline(always)]
                || set_known_types(kernel, names, own_text, later, rest),
            );
            let Some(&[hash, equals, open, end]) = records.get(taken) else { break };
            let span = |from: u32, to: u32| base + from as usize..base + to as usize;
            let name = Cursor::new(&text[span(equals + 1, open)]).after_blanks().take_word();
            let type_id = if name.is_empty() {
                keywords.clear();
                while let Some((&[start, open], rest)) =
                    parts.split_first().filter(|(it, _)| it[1] < end)
                {
                    let keyword = span(start, open);
                    let blanks =
                        text[keyword.clone()].iter().rev().take_while(|&&byte| byte <= b' ');
                    keywords.push(keyword.start..keyword.end - blanks.count());
                    parts = rest;
                }
                (!keywords.is_empty())
                    .then(|| types.number(text, keywords, true, context))
                    .flatten()
            } else {
                let found = context.intern(name);
                if let Some((head, type_id)) = Head::new(own_text, equals, open).zip(found) {
                    names.insert(head, type_id);
                }
                found
            };
            let row = &mut rows[taken];
            let Some(type_id) = type_id.filter(|_| row.id != 0) else { break };
            row.set_type(type_id);
            // Some tools write every complex instance so. A writer sorts only rows in the buffer.
            if name.is_empty() && !in_order(text, keywords) {
                let record = span(hash, end + 1);
                let digits = text[record.start + 1..].iter().take_while(|it| it.is_ascii_digit());
                let finding = out_of_order(record.start..record.start + 1 + digits.count());
                batch.findings.push(finding.instance(Id(row.id)));
                let entry = batch.edit_buffer.push(Some(record.clone()), &[&text[record]]);
                *row = Row::buffered(row.id, entry, type_id);
            }
            taken += 1;
        }
        batch.rows.truncate(first_row + taken);

        let len = end_of(&records[..taken]);
        let references = before(&pass.references, len).as_chunks::<1>().0;
        list_names(kernel, text, base, references, &mut batch.uses);
        (len, all.get(taken).map(|refused| refused[0] as usize))
    }
}

/// Adds a pair of numbers for the name that starts at the first of each group of places: the name's
/// own number, and its offset. That is an `IdUse`, or a `Row` that has no type yet.
#[inline(always)]
fn list_names<K: Kernel, T: Pod, const N: usize>(
    kernel: K,
    text: &[u8],
    base: usize,
    places: &[[u32; N]],
    pairs: &mut Vec<T>,
) {
    pairs.reserve(places.len());
    let done = kernel.apart(
        #[inline(always)]
        || vector::list_numbers(kernel, text, base, places, pairs),
    );
    pairs.extend(places[done..].iter().map(|places| {
        let at = base + places[0] as usize;
        bytemuck::cast::<_, T>([decimal::leading(&text[at + 1..]).0, at as u64])
    }));
}

/// Gives rows their types as long as their heads are known, and says how many.
#[inline(always)]
fn set_known_types<K: Kernel>(
    kernel: K,
    names: &Names,
    text: &[u8],
    records: &[Landmarks],
    rows: &mut [Row],
) -> usize {
    let names = names.known();
    for (index, (row, &[_, equals, open, _])) in rows.iter_mut().zip(records).enumerate() {
        if let Some(head) = Head::new(text, equals, open)
            && let Some(type_id) = names.get(kernel, head)
            && row.id != 0
        {
            row.set_type(type_id);
        } else {
            return index;
        }
    }
    records.len()
}

/// How many of the records come before the first with a string that does not conform. Only those
/// can have one that hold any of `places`.
fn plain_string_records(text: &[u8], records: &[Landmarks], places: &[u32]) -> usize {
    let mut checked = 0;
    for &place in places {
        if checked == 0 || records[checked - 1][3] < place {
            checked += records[checked..].partition_point(|record| record[3] < place) + 1;
            let [_, _, open, end] = records[checked - 1];
            if !has_plain_strings(&text[open as usize..=end as usize]) {
                return checked - 1;
            }
        }
    }
    records.len()
}

/// Whether each string conforms, and so ends where its apostrophes say.
fn has_plain_strings(mut rest: &[u8]) -> bool {
    while let Some(found) = memchr::memchr(b'\'', rest) {
        let Some(len) = string::plain_len(&rest[found + 1..]) else { return false };
        rest = &rest[found + 1 + len..];
    }
    true
}
