//! The canonical spelling of instances, a block at a time.
//!
//! Most of a record is canonical but for its blanks and the trailing zeros of its reals, and both
//! are dropped by masks. Any other token that may need respelling goes to [`spell`].

use crate::document::Document;
use crate::document::table::Row;
use crate::platform::vector::{self, Acceleration, Kernel, Task, WIDTH};
use crate::syntax::cursor::Cursor;
use crate::syntax::spell;

/// Writes the live ones of `rows`, one a line.
pub(crate) fn lines(document: &Document, rows: &[Row], out: &mut Vec<u8>) {
    vector::run(document.acceleration, Lines { document, rows, out });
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
        for &row in self.rows {
            if !row.is_live() {
                continue;
            }
            let text = row.text(source, &self.document.edit_buffer);
            vector::prefetch(text, 1024);
            // Only a mended complex instance can have its parts out of order.
            let unsorted =
                row.buffer_entry().is_some() && Cursor::new(text).after_first(b'=').eat(b'(');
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
        let quotes = kernel.equal(bytes, b'\'');
        let quoted = vector::parity(quotes);
        let printable = kernel.between(bytes, b' ', b'~');
        let blanks = (!printable | kernel.equal(bytes, b' ')) & !quoted;
        let semicolons = kernel.equal(bytes, b';') & !quoted;
        let punctuation = kernel.between(bytes, b'(', b')')
            | kernel.equal(bytes, b',')
            | kernel.equal(bytes, b'=');
        let breaks = punctuation & !quoted | blanks | semicolons;

        let (digits, zeros) = (kernel.between(bytes, b'0', b'9'), kernel.equal(bytes, b'0'));
        let (points, minus) = (kernel.equal(bytes, b'.'), kernel.equal(bytes, b'-'));
        let starts = breaks << 1 | 1;
        let numbers = vector::runs_from(starts & (digits | minus), !breaks);
        let fractions = vector::runs_from((points & numbers) << 1, digits);
        let (mut trailing, mut reach) = (zeros & fractions & breaks >> 1, zeros & fractions);
        for shift in [1, 2, 4] {
            trailing |= trailing >> shift & reach;
            reach &= reach >> shift;
        }

        let kept_zeros = zeros & !trailing;
        let integer_digits = digits & !fractions;
        let mut sixteen_digits = integer_digits;
        for shift in [1, 2, 4, 8] {
            sixteen_digits &= sixteen_digits >> shift;
        }
        // An exponent or a plus, a leading zero (in a name too), minus zero, a real so small or
        // large that it takes an exponent, and more trailing zeros than were found.
        let irregular_numbers = numbers & !(digits | points | minus & starts)
            | kernel.equal(bytes, b'+')
            | zeros & integer_digits & !(digits << 1) & digits >> 1 & (numbers | starts << 1)
            | zeros & minus << 1 & !(points >> 1)
            | points & kept_zeros >> 1 & kept_zeros >> 2 & kept_zeros >> 3 & kept_zeros >> 4
            | kept_zeros & trailing >> 1
            | sixteen_digits;
        let irregular = (irregular_numbers | kernel.equal(bytes, b'<')) & !quoted
            | (!printable | kernel.equal(bytes, b'\\')) & quoted;

        // Up to the semicolon, or else to the last break before anything irregular. That is rare,
        // and the next block need not wait to hear of it.
        let (kept, usable) = (!(blanks | trailing), up_to_first(semicolons));
        if irregular & usable != 0 || breaks == 0 {
            let len = write_kept(kernel, bytes, kept, breaks & up_to_first(irregular), out);
            text = spell::token(&text[len..], out);
        } else {
            text = &text[write_kept(kernel, bytes, kept, breaks & usable, out)..];
            if semicolons != 0 {
                return;
            }
        }
    }
    spell::statement(text, out);
}

/// Writes the `kept` bytes up to the last of `breaks`, and gives how far that is.
#[inline(always)]
fn write_kept<K: Kernel>(
    kernel: K,
    bytes: K::Bytes,
    kept: u64,
    breaks: u64,
    out: &mut Vec<u8>,
) -> usize {
    let kept = kept & u64::MAX.unbounded_shr(breaks.leading_zeros());
    let mut compressed = [0; WIDTH];
    kernel.compress(bytes, kept, &mut compressed);
    let written = out.len() + kept.count_ones() as usize;
    out.extend_from_slice(&compressed);
    out.truncate(written);
    WIDTH - breaks.leading_zeros() as usize
}
