//! The vector path: most records are of a few hundred shapes, and the grammar judges each once.
//!
//! A record of a shape that conforms needs only its ids read. Any other goes to the grammar.

mod cache;
mod reduce;

use cache::{Cache, Key, Verdict};
use reduce::Reduced;

use super::scanner::{Batch, Context};
use crate::document::table::Row;
use crate::syntax::{Use, number, string};
use crate::vector::{self, Block, Kernel, Task, WIDTH};

/// How much text is reduced at a time: little after a surprise, and at most what stays in cache.
const BUDGETS: std::ops::RangeInclusive<usize> = 256..=8192;

/// Offsets in a window have 32 bits. A longer record is left to the grammar.
const LONGEST_WINDOW: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Shapes {
    cache: Cache,
    /// The window: where it starts in the text, its shape, and the numbers of its names.
    base: usize,
    reduced: Reduced,
    names: Vec<Use>,
    /// The window's next record: its number, its place in the shape, and its first name.
    record: usize,
    shape_at: usize,
    name: usize,
    budget: usize,
    /// Up to here a pass found no whole record, so another would be wasted.
    barren_until: usize,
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
        while shapes.resume(at) || shapes.refill(kernel, text, at) {
            let regular = shapes.take_records(kernel, text, context, batch);
            at = shapes.position();
            if !regular {
                break;
            }
        }
        at
    }
}

/// A piece is a whole record if that fits. A longer one is cut after each inner list, or else
/// after a few values, so that few different pieces make up all the lists there are.
#[inline(always)]
fn piece_len<K: Kernel>(kernel: K, piece: &Block, starts_record: bool) -> usize {
    let bytes = kernel.load(piece);
    let semicolons = kernel.equal(bytes, b';');
    if starts_record && semicolons != 0 {
        return semicolons.trailing_zeros() as usize + 1;
    }
    let commas = kernel.equal(bytes, b',');
    let ends = (semicolons | commas & kernel.equal(bytes, b')') << 1) as u32;
    match (ends, commas as u32) {
        (0, 0) => 32,
        (0, commas) => commas.ilog2() as usize + 1,
        (ends, _) => ends.trailing_zeros() as usize + 1,
    }
}

/// Whether each string in a record conforms, and so ends where its shape says.
#[cold]
fn has_plain_strings(record: Option<&[u8]>) -> bool {
    let Some(mut rest) = record else { return false };
    while let Some(quote) = memchr::memchr(b'\'', rest) {
        let Some(len) = string::plain_len(&rest[quote + 1..]) else { return false };
        rest = &rest[quote + 1 + len..];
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
    names: &mut [Use; 8],
) {
    let targets = match kernel.numbers(&text[1..], places) {
        Some(targets) => targets,
        None => places.map(|place| number::leading(text, place as usize + 1).0),
    };
    for ((name, target), &place) in names.iter_mut().zip(targets).zip(places) {
        *name = Use { target, at: base as u64 + u64::from(place) };
    }
}

impl Shapes {
    /// Forgets the text, and keeps the verdicts.
    pub(super) fn restart(&mut self) {
        (self.reduced.end_count, self.record, self.barren_until) = (0, 0, 0);
    }

    /// Reads regular instances from `at` on, as far as they go, and gives the end of the last.
    pub(super) fn scan(
        &mut self,
        text: &[u8],
        at: usize,
        context: &Context<'_>,
        batch: &mut Batch,
    ) -> usize {
        if at < self.barren_until {
            return at;
        }
        vector::run(context.acceleration, Scan { shapes: self, text, at, context, batch })
    }

    /// Where the next record starts in the text.
    #[inline(always)]
    fn position(&self) -> usize {
        self.base
            + self.record.checked_sub(1).map_or(0, |last| self.reduced.ends[last] as usize + 1)
    }

    /// Goes on in the window if `at` follows one of its semicolons. After one, a pass is in the
    /// state in which it starts, so whatever it made of the text before does not matter.
    fn resume(&mut self, at: usize) -> bool {
        let Reduced { shape, names, ends, name_count, end_count, .. } = &self.reduced;
        while self.record < *end_count && self.position() < at {
            let end = ends[self.record];
            self.shape_at +=
                memchr::memchr(b';', &shape[self.shape_at..]).map_or(0, |found| found + 1);
            self.name +=
                names[self.name..*name_count].iter().take_while(|&&name| name < end).count();
            self.record += 1;
        }
        let in_step = *end_count == 0 || self.position() == at;
        if !in_step {
            self.budget = 0;
        }
        in_step && self.record < *end_count
    }

    /// Makes a window at `at`, and says whether it has a record.
    #[inline(always)]
    fn refill<K: Kernel>(&mut self, kernel: K, text: &[u8], at: usize) -> bool {
        let text = &text[at..text.len().min(at.saturating_add(LONGEST_WINDOW))];
        self.budget = (2 * self.budget).clamp(*BUDGETS.start(), *BUDGETS.end());
        let reach = self.reduced.fill(kernel, text, self.budget);
        (self.base, self.record, self.shape_at, self.name) = (at, 0, 0, 0);
        if self.reduced.end_count == 0 {
            self.barren_until = at + reach;
            return false;
        }
        // The last eight are filled up with the start of the text, which is harmless.
        let count = self.reduced.name_count;
        let places = &mut self.reduced.names[..count.next_multiple_of(8)];
        places[count..].fill(0);
        if self.names.len() < places.len() {
            self.names.resize(places.len(), Use { target: 0, at: 0 });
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
        /// Seen through a window that starts `n` bytes before its middle, this keeps `n` bytes.
        static KEEP: [[u8; WIDTH]; 2] = [[u8::MAX; WIDTH], [0; WIDTH]];

        let (shape, names) = (&self.reduced.shape[..], &self.names[..]);
        let (mut left, mut shape_at, mut name) =
            (self.reduced.end_count - self.record, self.shape_at, self.name);
        let (mut piece_at, mut piece_name, mut state) = (shape_at, name, 0);
        let mut escapes_checked = false;
        while left > 0 {
            let piece: &Block = shape[piece_at..].first_chunk().expect("room was made");
            let len = piece_len(kernel, piece, state == 0);
            let keep: &Block =
                KEEP.as_flattened()[WIDTH - len..].first_chunk().expect("within the table");
            let mut key: Key = bytemuck::cast(*piece);
            for (word, keep) in key.iter_mut().zip(bytemuck::cast::<Block, Key>(*keep)) {
                *word &= keep;
            }
            let answer = self.cache.get(&key, &piece[..len], state, context);
            piece_at += len;
            piece_name += answer.names as usize;
            if answer.has_escapes && !std::mem::replace(&mut escapes_checked, true) {
                let end = self.reduced.ends[self.reduced.end_count - left] as usize;
                if !names.get(name).is_some_and(|first| {
                    has_plain_strings(text.get(first.at as usize..self.base + end))
                }) {
                    break;
                }
            }
            match answer.verdict {
                Verdict::Instance(type_id) if names[name].target != 0 => {
                    batch.rows.push(Row::new(names[name].target, names[name].at as usize, type_id));
                    (left, shape_at, name, state) = (left - 1, piece_at, piece_name, 0);
                    escapes_checked = false;
                }
                Verdict::Partial(next) => state = next,
                _ => break,
            }
        }
        // The instances' own names go along: each is defined, and sorting them out costs more.
        batch.uses.extend_from_slice(&names[self.name..name]);
        (self.record, self.shape_at, self.name) = (self.reduced.end_count - left, shape_at, name);
        left == 0
    }
}
