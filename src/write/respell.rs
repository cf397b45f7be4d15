//! The canonical spelling of instances, a block at a time.
//!
//! Most of a record is canonical but for its blanks and the trailing zeros of its reals, and both
//! are dropped by masks. Any other token that may need respelling goes to [`spell`].

use crate::document::Document;
use crate::document::table::Row;
use crate::platform::vector::{self, Acceleration, Block, Kernel, Task, WIDTH};
use crate::syntax::byte_class::{CLASSES, Class};
use crate::syntax::cursor::Cursor;
use crate::syntax::spell;

/// Writes the live ones of `rows`, one a line.
pub(crate) fn lines(document: &Document, rows: &[Row], out: &mut Vec<u8>) {
    vector::run(document.acceleration, Lines { document, rows, out });
}

/// Writes one row for a cursor to walk: blanks follow it, so that a search can load whole vectors.
pub(crate) fn line(document: &Document, row: usize, out: &mut Vec<u8>) {
    lines(document, &document.rows[row..=row], out);
    out.extend_from_slice(&[b' '; 32]);
}

struct Lines<'a> {
    document: &'a Document,
    rows: &'a [Row],
    out: &'a mut Vec<u8>,
}

impl Task for Lines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) {
        let source = self.document.source.text();
        for (index, &row) in self.rows.iter().enumerate() {
            // In a file whose ids are out of order, each row's text is somewhere else.
            if let Some(later) = self.rows.get(index + 12) {
                vector::prefetch(source, later.offset() + 32);
            }
            if !row.is_live() {
                continue;
            }
            let text = row.text(source, &self.document.edit_buffer);

            // A complex instance whose parts are out of order is always in the buffer.
            let unsorted = row.buffer_entry().is_some()
                && Cursor::new(text).after_first(b'=').after_blanks().eat(b'(');
            if unsorted || self.document.acceleration == Acceleration::Off {
                spell::instance(text, self.out);
            } else {
                statement(kernel, text, self.out);
            }
            self.out.push(b'\n');
        }
    }
}

/// The bits from the lowest of `mask` down, or all if it has none.
#[inline(always)]
fn up_to_first(mask: u64) -> u64 {
    mask ^ mask.wrapping_sub(1)
}

/// Does what [`spell::statement`] does. Each block starts at a token, so nothing is carried over.
#[inline(always)]
fn statement<K: Kernel>(kernel: K, mut text: &[u8], out: &mut Vec<u8>) {
    while let Some(block) = text.first_chunk::<WIDTH>() {
        let bytes = kernel.load(block);
        let mut bits = [0; 4];
        kernel.classify(bytes, &CLASSES, bits.each_mut());
        let quoted = vector::parity(Class::Quote.among(bits));
        let semicolons = Class::Semicolon.among(bits) & !quoted;
        let usable = up_to_first(semicolons);
        let blanks = Class::Space.with_neighbour(bits) & !quoted;
        let marks = Class::Open.with_neighbour(bits) | Class::Comma.with_neighbour(bits);
        let breaks = marks & !quoted | semicolons | blanks;

        let (digits, zeros) = (Class::Digit.with_neighbour(bits), Class::Zero.among(bits));
        let (points, signs) = (Class::Point.among(bits), Class::Sign.among(bits));
        let (trailing, irregular_numbers) =
            if (points & digits << 1 | signs) & !quoted & usable == 0 {
                // Most records have only names and small integers, which may have leading zeros.
                (0, zeros & !(digits << 1) & digits >> 1)
            } else {
                let minus = kernel.equal(bytes, b'-');
                let (trailing, irregular) = reals(breaks, digits, zeros, points, minus);
                (trailing, irregular | signs & !minus)
            };
        let irregular = irregular_numbers & !quoted
            | Class::Escape.among(bits)
            | (Class::Control.among(bits) | kernel.between(bytes, 0x80, 0xFF)) & quoted;

        // Up to the semicolon, or else to the last break before anything irregular. That is rare,
        // and the next block need not wait to hear of it.
        let kept = !(blanks | trailing);
        if irregular & usable != 0 || breaks == 0 {
            let len = write_kept(kernel, block, kept, breaks & up_to_first(irregular), out);
            text = spell::token(&text[len..], out);
        } else {
            text = &text[write_kept(kernel, block, kept, breaks & usable, out)..];
            if semicolons != 0 {
                return;
            }
        }
    }
    spell::statement(text, out);
}

/// The trailing zeros of a block's reals, and the numbers that need more than to lose those.
#[inline(always)]
fn reals(breaks: u64, digits: u64, zeros: u64, points: u64, minus: u64) -> (u64, u64) {
    let starts = breaks << 1 | 1;
    let numbers = vector::runs_from(starts & (digits | minus), !breaks);
    let fractions = vector::runs_from((points & numbers) << 1, digits);
    let (mut trailing, mut reach) = (zeros & fractions & breaks >> 1, zeros & fractions);
    if trailing != 0 {
        for shift in [1, 2, 4, 8, 16] {
            trailing |= trailing >> shift & reach;
            reach &= reach >> shift;
        }
    }

    let kept_zeros = zeros & !trailing;
    let integer_digits = digits & !fractions;
    let mut sixteen_digits = integer_digits;
    for shift in [1, 2, 4, 8] {
        sixteen_digits &= sixteen_digits >> shift;
    }
    // An exponent, a leading zero (in a name too), minus zero, a real so small or large that it
    // takes an exponent, and more trailing zeros than were found.
    let irregular = numbers & !(digits | points | minus & starts)
        | zeros & integer_digits & !(digits << 1) & digits >> 1 & (numbers | starts << 1)
        | zeros & minus << 1 & !(points >> 1)
        | points & kept_zeros >> 1 & kept_zeros >> 2 & kept_zeros >> 3 & kept_zeros >> 4
        | kept_zeros & trailing >> 1
        | sixteen_digits;
    (trailing, irregular)
}

/// Writes the `kept` bytes up to the last of `breaks`, and gives how far that is.
#[inline(always)]
fn write_kept<K: Kernel>(
    kernel: K,
    block: &Block,
    kept: u64,
    breaks: u64,
    out: &mut Vec<u8>,
) -> usize {
    let kept = kept & u64::MAX.unbounded_shr(breaks.leading_zeros());
    let start = out.len();
    out.extend_from_slice(block);
    // Many tools write no blanks, and then the copy is all that is needed.
    if kept & kept.wrapping_add(1) != 0 {
        kernel.compress(kernel.load(block), kept, out.last_chunk_mut().expect("a block was added"));
    }
    out.truncate(start + kept.count_ones() as usize);
    WIDTH - breaks.leading_zeros() as usize
}
