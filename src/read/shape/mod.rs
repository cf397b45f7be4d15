//! The vector path: most records are of a few hundred shapes, and the grammar judges each once.
//!
//! A record of a shape that conforms needs only its ids read. Any other goes to the grammar.

mod cache;
mod masks;

mod outline;
mod reduce;

use cache::{Answer, Cache, Verdict};

use reduce::Reduced;

use super::scanner::{Batch, Context};
use crate::document::table::Row;
use crate::platform::vector::{self, Block, Kernel, Task, WIDTH};
use crate::syntax::{IdUse, decimal, string};

/// How much text is reduced at a time: little after a surprise, and at most what stays in cache.
const BUDGETS: std::ops::RangeInclusive<usize> = 512..=8192;

/// Offsets in a window have 32 bits. A longer record is left to the grammar.
const LONGEST_WINDOW: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Shapes {
    cache: Cache,

    /// The window: where it starts in the text, its shape, and the numbers of its names.
    base: usize,
    reduced: Reduced,
    numbers: Vec<u64>,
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
/// pieces make up all the lists there are. The first piece has the entity's name, and may be longer.
#[inline(always)]
fn piece_len<K: Kernel>(kernel: K, shape: &Block, is_first: bool) -> usize {
    let bytes = kernel.load(shape);
    let commas = kernel.equal(bytes, b',');
    if is_first {
        return commas.checked_ilog2().map_or(WIDTH, |last| last as usize + 1);
    }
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

/// The answer for a shape that is longer than a block, with its count of names.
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
        let len = piece_len(kernel, block, at == 0);
        let mut answer = cache.get(kernel, block, len, state, context);
        has_escapes |= answer.has_escapes;
        answer.has_escapes = has_escapes;
        let mut repeats = 1;
        match answer.verdict {
            // A piece that leaves the state as it was does so each time, as the rows of a mesh do.
            Verdict::Partial(next) if next == state => {
                repeats += periodic_len(kernel, &shape[at..], len) / len
            }
            Verdict::Partial(next) => state = next,
            _ => return (answer, names + usize::from(answer.names)),
        }
        at += repeats * len;
        names += repeats * usize::from(answer.names);
    }
}

/// For how many bytes `shape` goes on repeating its first `period` bytes, which have no semicolon.
#[inline(always)]
fn periodic_len<K: Kernel>(kernel: K, shape: &[u8], period: usize) -> usize {
    let mut len = 0;
    loop {
        let (earlier, later) = (block_at(shape, len), block_at(shape, len + period));
        let alike = kernel.same(kernel.load(earlier), kernel.load(later)).trailing_ones() as usize;
        len += alike;
        if alike < WIDTH {
            return len;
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

/// Reads the numbers at eight places of `text`, one by one.
#[inline(never)]
fn plain_numbers(text: &[u8], places: &[u32; 8]) -> [u64; 8] {
    places.map(|place| decimal::leading(&text[place as usize..]).0)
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
        if self.numbers.len() < places.len() {
            self.numbers.resize(places.len(), 0);
        }
        let after_hashes = &text[1..];
        for (numbers, places) in self.numbers.as_chunks_mut().0.iter_mut().zip(places.as_chunks().0)
        {
            match kernel.numbers(after_hashes, places) {
                Some(read) => *numbers = read,
                None => *numbers = plain_numbers(after_hashes, places),
            }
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
        let Reduced { shape, shape_ends, end_count, names, name_count, .. } = &self.reduced;
        let (places, numbers) = (&names[..*name_count], &self.numbers[..*name_count]);
        let (shape, mut name, base) = (&shape[..], self.name, self.base);
        let mut start = self.record.checked_sub(1).map_or(0, |last| shape_ends[last] as usize + 1);
        let (ends, first_row) = (&shape_ends[self.record..*end_count], batch.rows.len());
        // Each row holds the end of its shape at first, which spares the loop a second list.
        batch.rows.extend(ends.iter().map(|&end| Row::new(u64::from(end) + 1, 0, 0)));
        let mut rows = batch.rows[first_row..].iter_mut();
        let untaken = 'records: loop {
            // The usual record is short, and of a known shape. This loop calls nothing.
            let known = self.cache.known();
            let (row, id, at, len) = loop {
                let Some(row) = rows.next() else { break 'records 0 };
                let Some(&id @ 1..) = numbers.get(name) else { break 'records rows.len() + 1 };
                let (at, len) = (base + places[name] as usize, row.id as usize - start);
                if (1..=WIDTH).contains(&len)
                    && let Ok(answer) = known.find(kernel, block_at(shape, start), len, 0)
                    && let Answer { verdict: Verdict::Instance(type_id), has_escapes: false, names } =
                        *answer
                {
                    (name, start) = (name + usize::from(names), row.id as usize);
                    *row = Row::new(id, at, type_id);
                } else {
                    break (row, id, at, len);
                }
            };
            let (answer, name_count) = if len <= WIDTH {
                let answer = self.cache.get(kernel, block_at(shape, start), len, 0, context);
                (answer, usize::from(answer.names))
            } else {
                look_up_long(kernel, &mut self.cache, &shape[start..], context)
            };
            match answer.verdict {
                Verdict::Instance(type_id)
                    if !answer.has_escapes || has_plain_strings(&text[at..]) =>
                {
                    *row = Row::new(id, at, type_id);
                    (name, start) = (name + name_count, start + len);
                }
                _ => break rows.len() + 1,
            }
        };
        batch.rows.truncate(batch.rows.len() - untaken);
        let taken = batch.rows.len() - first_row;
        // The instances' own names go along: each is defined, and sorting them out costs more.
        let uses = numbers[self.name..name].iter().zip(&places[self.name..name]);
        batch.uses.extend(
            uses.map(|(&target, &place)| IdUse { target, at: base as u64 + u64::from(place) }),
        );
        (self.record, self.name) = (self.record + taken, name);
        self.record == *end_count
    }
}
