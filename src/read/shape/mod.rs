//! The vector path: most records are of a few hundred shapes, and the grammar judges each once.
//!
//! A record of a shape that conforms needs only its ids read. Any other goes to the grammar.

mod cache;
mod masks;
mod recent;
mod reduce;

use cache::{Answer, Cache, Verdict};
use recent::Recent;
use reduce::Reduced;

use super::scanner::{Batch, Context};
use crate::document::table::Row;
use crate::platform::vector::{self, Block, Kernel, Task, WIDTH};
use crate::syntax::{IdUse, decimal, string};

/// How much text is reduced at a time: little after a surprise, and at most what stays in cache.
const BUDGETS: std::ops::RangeInclusive<usize> = 256..=8192;

/// Offsets in a window have 32 bits. A longer record is left to the grammar.
const LONGEST_WINDOW: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Shapes {
    cache: Cache,
    recent: Recent,
    /// The window: where it starts in the text, its shape, and the numbers of its names.
    base: usize,
    reduced: Reduced,
    names: Vec<IdUse>,
    /// The window's next record: its number, and that of its first name.
    record: usize,
    name: usize,
    budget: usize,
    /// Up to here a pass found no whole record, so another would be wasted.
    skip_until: usize,
}

struct Scan<'a, 'b> {
    shapes: &'a mut Shapes,
    text: &'a [u8],
    at: usize,
    context: &'a Context<'b>,
    batch: &'a mut Batch,
}

impl Task for Scan<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> usize {
        let Scan { shapes, text, mut at, context, batch } = self;
        while shapes.resume(at) || (at >= shapes.skip_until && shapes.refill(kernel, text, at)) {
            let regular = shapes.take_records(kernel, text, context, batch);
            at = shapes.position();
            if !regular {
                break;
            }
        }
        at
    }
}

/// A long shape is cut after each inner list, or else after a few values, so that few different
/// pieces make up all the lists there are.
#[inline(always)]
fn piece_len<K: Kernel>(kernel: K, shape: &Block) -> usize {
    let bytes = kernel.load(shape);
    let commas = kernel.equal(bytes, b',');
    let ends = kernel.equal(bytes, b';') | commas & kernel.equal(bytes, b')') << 1;
    match (ends as u32, commas as u32) {
        (0, 0) => 32,
        (0, commas) => commas.ilog2() as usize + 1,
        (ends, _) => ends.trailing_zeros() as usize + 1,
    }
}

#[inline(always)]
fn block_at(shape: &[u8], at: usize) -> &Block {
    shape[at..at + WIDTH].first_chunk().expect("that is its length")
}

/// The answer for a shape that is longer than a block.
#[inline(always)]
fn look_up_long<K: Kernel>(
    kernel: K,
    cache: &mut Cache,
    shape: &[u8],
    context: &Context<'_>,
) -> (Answer, usize) {
    let (mut at, mut state, mut names, mut has_escapes) = (0, 0, 0, false);
    loop {
        let block = block_at(shape, at);
        let len = piece_len(kernel, block);
        let mut answer = cache.get(block, len, state, context);
        at += len;
        names += usize::from(answer.names);
        has_escapes |= answer.has_escapes;
        answer.has_escapes = has_escapes;
        match answer.verdict {
            Verdict::Partial(next) => state = next,
            _ => return (answer, names),
        }
    }
}

/// Whether each string in the record that `rest` starts with conforms, and so ends where its shape
/// says.
#[cold]
fn has_plain_strings(mut rest: &[u8]) -> bool {
    while let Some(found) = memchr::memchr2(b'\'', b';', rest).filter(|&at| rest[at] != b';') {
        let Some(len) = string::plain_len(&rest[found + 1..]) else { return false };
        rest = &rest[found + 1 + len..];
    }
    true
}

/// Reads the numbers after eight `#`. `text` starts at `base`.
#[inline(always)]
fn read_names<K: Kernel>(
    kernel: K,
    text: &[u8],
    base: usize,
    places: &[u32; 8],
    names: &mut [IdUse; 8],
) {
    let targets = kernel.numbers(&text[1..], places);
    for (index, (name, &place)) in names.iter_mut().zip(places).enumerate() {
        let target = match targets {
            Some(targets) => targets[index],
            None => decimal::leading(&text[place as usize + 1..]).0,
        };
        *name = IdUse { target, at: base as u64 + u64::from(place) };
    }
}

impl Shapes {
    /// Forgets the text, and keeps the verdicts.
    pub(super) fn restart(&mut self) {
        (self.reduced.end_count, self.record, self.skip_until) = (0, 0, 0);
    }

    /// Reads regular instances from `at` on, as far as they go, and gives the end of the last.
    pub(super) fn scan(
        &mut self,
        text: &[u8],
        at: usize,
        context: &Context<'_>,
        batch: &mut Batch,
    ) -> usize {
        if at < self.skip_until {
            return at;
        }
        vector::run(context.acceleration, Scan { shapes: self, text, at, context, batch })
    }

    /// Where the next record starts in the text.
    fn position(&mut self) -> usize {
        self.base + self.record.checked_sub(1).map_or(0, |last| self.reduced.end(last) + 1)
    }

    /// Goes on in the window if `at` follows one of its semicolons. After one, a pass is in the
    /// state in which it starts, so whatever it made of the text before does not matter.
    fn resume(&mut self, at: usize) -> bool {
        let end_count = self.reduced.end_count;
        while self.record < end_count && self.position() < at {
            let end = self.reduced.end(self.record) as u32;
            let names = &self.reduced.names[self.name..self.reduced.name_count];
            self.name += names.iter().take_while(|&&name| name < end).count();
            self.record += 1;
        }
        let in_step = end_count == 0 || self.position() == at;
        if !in_step {
            self.budget = 0;
            // What the pass took for one long record is many, as when semicolons are missing.
            if self.position() > at + BUDGETS.start() {
                self.skip_until = self.position();
            }
        }
        in_step && self.record < end_count
    }

    /// Makes a window at `at`, and says whether it has a record.
    #[inline(always)]
    fn refill<K: Kernel>(&mut self, kernel: K, text: &[u8], at: usize) -> bool {
        let text = &text[at..text.len().min(at.saturating_add(LONGEST_WINDOW))];
        self.budget = (2 * self.budget).clamp(*BUDGETS.start(), *BUDGETS.end());
        let reach = self.reduced.fill(kernel, text, self.budget);
        (self.base, self.record, self.name) = (at, 0, 0);
        if self.reduced.end_count == 0 {
            self.skip_until = at + reach;
            return false;
        }
        // The last eight are filled up with the start of the text, which is harmless.
        let count = self.reduced.name_count;
        let places = &mut self.reduced.names[..count.next_multiple_of(8)];
        places[count..].fill(0);
        if self.names.len() < places.len() {
            self.names.resize(places.len(), IdUse { target: 0, at: 0 });
        }
        for (names, places) in self.names.as_chunks_mut().0.iter_mut().zip(places.as_chunks().0) {
            read_names(kernel, text, at, places, names);
        }
        true
    }

    /// Adds the window's records to the batch up to an irregular one, and says whether there was none.
    #[inline(always)]
    fn take_records<K: Kernel>(
        &mut self,
        kernel: K,
        text: &[u8],
        context: &Context<'_>,
        batch: &mut Batch,
    ) -> bool {
        let Reduced { shape, shape_ends, end_count, name_count, .. } = &self.reduced;
        let (shape, names) = (&shape[..], &self.names[..*name_count]);
        let mut start = self.record.checked_sub(1).map_or(0, |last| shape_ends[last] as usize + 1);
        let (ends, mut name) = (&shape_ends[self.record..*end_count], self.name);
        let known = batch.rows.len();
        batch.rows.resize(known + ends.len(), Row::new(0, 0, 0));
        let mut taken = 0;
        for (&end, row) in ends.iter().zip(&mut batch.rows[known..]) {
            let (block, len) = (block_at(shape, start), end as usize + 1 - start);
            let Some(&IdUse { target: id @ 1.., at }) = names.get(name) else { break };
            let (type_id, name_count) = match self.recent.get(kernel, block, len) {
                Some(found) => found,
                None => {
                    let (answer, name_count) = if len <= WIDTH {
                        let answer = self.cache.get(block, len, 0, context);
                        self.recent.set(block, len, answer);
                        (answer, usize::from(answer.names))
                    } else {
                        look_up_long(kernel, &mut self.cache, &shape[start..], context)
                    };
                    let Verdict::Instance(type_id) = answer.verdict else { break };
                    if answer.has_escapes && !has_plain_strings(&text[at as usize..]) {
                        break;
                    }
                    (type_id, name_count)
                }
            };
            *row = Row::new(id, at as usize, type_id);
            (taken, name, start) = (taken + 1, name + name_count, start + len);
        }
        batch.rows.truncate(known + taken);
        // The instances' own names go along: each is defined, and sorting them out costs more.
        batch.uses.extend_from_slice(&names[self.name..name]);
        (self.record, self.name) = (self.record + taken, name);
        self.record == *end_count
    }
}
