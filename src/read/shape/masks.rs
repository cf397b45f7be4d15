//! Which bytes of a text make its shape.
//!
//! Each rule removes only what cannot change the grammar's verdict:
//!
//! - the content of strings, but for backslashes and control characters;
//! - blanks after `(`, `)`, `,`, `=` and `;`;
//! - a sign between one of those, or a blank, and a digit;
//! - the digits after the point of a real;
//! - any other run of digits, which becomes `1`, unless it follows a letter, as in a name.
//!
//! A shape cannot show that a number is out of range, so one that may be ends the pass.

use crate::platform::vector::{self, Block, Kernel, Lanes, STRIDE};
use crate::syntax::byte_class::{CLASSES, Class};

/// A mask for each block of a stride.
#[derive(Default)]
pub(super) struct Masks {
    /// The four bits of each byte's [`Class`].
    bits: [Lanes; 4],
    /// Each `#` outside strings.
    pub(super) hashes: Lanes,
    quotes: Lanes,
    /// From each opening quote up to its closing one.
    pub(super) quoted: Lanes,
    digits: Lanes,
    zeros: Lanes,
    points: Lanes,
    signs: Lanes,
    exponent_signs: Lanes,
    /// The punctuation after which blanks go.
    marks: Lanes,
    pub(super) semicolons: Lanes,
    blanks: Lanes,
    letters: Lanes,
    /// What a string's shape keeps.
    kept_in_strings: Lanes,

    /// The digits that do not follow a letter.
    pub(super) numbers: Lanes,
    /// Those of them that are not in a fraction.
    wholes: Lanes,
    gaps: Lanes,
    pub(super) kept: Lanes,
    too_long: Lanes,
}

impl Masks {
    /// Gets ready for a text that starts after a semicolon.
    #[inline(always)]
    pub(super) fn start(&mut self) {
        self.carry(|_| 0);
        self.marks.set_before(1 << 63);
    }

    /// Sets the masks of the block before the stride.
    #[inline(always)]
    fn carry(&mut self, before: impl Fn(&Lanes) -> u64) {
        for lanes in [
            &mut self.quoted,
            &mut self.digits,
            &mut self.zeros,
            &mut self.exponent_signs,
            &mut self.marks,
            &mut self.blanks,
            &mut self.letters,
            &mut self.points,
            &mut self.numbers,
            &mut self.wholes,
        ] {
            lanes.set_before(before(lanes));
        }
    }

    /// Gets ready for the blocks that follow the first `count` of this stride.
    #[inline(always)]
    pub(super) fn go_on(&mut self, count: usize) {
        self.carry(|lanes| lanes.before(count));
    }

    /// Finds the masks of `blocks`, which the byte `next` follows.
    #[inline(always)]
    pub(super) fn set<K: Kernel>(&mut self, kernel: K, blocks: &[Block], next: Option<&u8>) {
        self.classify(kernel, blocks);
        self.digits[blocks.len()] = next.is_some_and(u8::is_ascii_digit).into();
        self.decide();
    }

    /// How many of the first `count` blocks come before any token that may be too long.
    #[inline(always)]
    pub(super) fn usable(&self, count: usize) -> usize {
        let mut any = 0;
        for i in 0..STRIDE {
            any |= self.too_long[i];
        }
        if any == 0 { count } else { (0..count).take_while(|&i| self.too_long[i] == 0).count() }
    }

    /// Whether the first `count` blocks lie inside one string.
    #[inline(always)]
    pub(super) fn all_in_string(&self, count: usize) -> bool {
        (0..count).all(|i| self.quoted[i] | self.quotes[i] == u64::MAX)
    }

    #[inline(always)]
    fn classify<K: Kernel>(&mut self, kernel: K, blocks: &[Block]) {
        let [a, b, c, d] = &mut self.bits;
        for (i, block) in blocks[..blocks.len().min(STRIDE)].iter().enumerate() {
            kernel.classify(
                kernel.load(block),
                &CLASSES,
                [&mut a[i], &mut b[i], &mut c[i], &mut d[i]],
            );
        }
        for i in 0..STRIDE {
            let bits = [a[i], b[i], c[i], d[i]];
            self.quotes[i] = Class::Quote.among(bits);
            self.hashes[i] = Class::Hash.among(bits);
            self.digits[i] = Class::Digit.with_neighbour(bits);
            self.zeros[i] = Class::Zero.among(bits);
            self.points[i] = Class::Point.among(bits);
            self.signs[i] = Class::Sign.among(bits);
            self.semicolons[i] = Class::Semicolon.among(bits);
            self.marks[i] = Class::Mark.with_neighbour(bits);
            self.blanks[i] = Class::Space.with_neighbour(bits);
            self.letters[i] = Class::Letter.with_neighbour(bits);
            self.kept_in_strings[i] = Class::Control.among(bits) | Class::Escape.among(bits);
        }
    }

    /// Applies the rules. Each loop works on many blocks at once.
    #[inline(always)]
    fn decide(&mut self) {
        self.quoted.set_quoted(&self.quotes);
        for i in 0..STRIDE {
            let (in_names, outside) =
                (vector::runs(self.letters.pair(i), self.digits.pair(i)), !self.quoted[i]);
            self.numbers[i] = self.digits[i] & !in_names & outside;
            self.gaps[i] = vector::runs(self.marks.pair(i), self.blanks.pair(i));
            self.exponent_signs[i] = self.signs[i] & self.letters.after(i, 1) & outside;
            self.semicolons[i] &= outside;
            self.hashes[i] &= outside;
        }
        for i in 0..STRIDE {
            self.points[i] &= self.numbers.after(i, 1);
        }
        for i in 0..STRIDE {
            let fractions = vector::runs(self.points.pair(i), self.digits.pair(i));
            self.wholes[i] = self.numbers[i] & !fractions;
            let after_gap = self.marks.after(i, 1) | self.blanks.after(i, 1);
            let signs = self.signs[i] & after_gap & self.digits.ahead(i);
            let dropped =
                self.numbers[i] & self.numbers.after(i, 1) | fractions | self.gaps[i] | signs;
            self.kept[i] = !(self.quoted[i] | dropped)
                | self.quoted[i] & self.kept_in_strings[i]
                | self.quotes[i];
        }
        for i in 0..STRIDE {
            // An exponent of 100 or more has three digits and no leading zero, or four digits.
            let (digits, signs) = (&self.digits, &self.exponent_signs);
            let large_exponents = digits[i]
                & digits.after(i, 1)
                & digits.after(i, 2)
                & (signs.after(i, 3) & !self.zeros.after(i, 2)
                    | signs.after(i, 4) & digits.after(i, 3));
            let across = self.wholes.before(i) >> 32 | self.wholes[i] << 32;
            let long_numbers = runs_of_16(self.wholes[i]) | runs_of_16(across);
            // A fraction that fills a block may make its real too small.
            self.too_long[i] = large_exponents | long_numbers | u64::from(digits[i] == u64::MAX);
        }
    }
}

#[inline(always)]
fn runs_of_16(mut mask: u64) -> u64 {
    for shift in [1, 2, 4, 8] {
        mask &= mask >> shift;
    }
    mask
}
