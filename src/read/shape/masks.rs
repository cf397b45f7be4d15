//! Which bytes of a text make its shape.
//!
//! Each rule removes only what cannot change the grammar's verdict:
//!
//! - the content of strings, but for backslashes and control characters;
//! - blanks after `(`, `)`, `,`, `=` and `;`;
//! - a sign between one of those, or a blank, and a digit;
//! - the digits after the point of a real;
//! - any other run of digits, which becomes `1`, unless it follows a letter, as in a name or an
//!   exponent.
//!
//! What a shape cannot show, a number or string that may be too long, ends the pass.

use crate::platform::vector::{self, Block, Kernel, Lanes, STRIDE, WIDTH};

/// Bytes that the rules treat alike.
#[derive(Clone, Copy)]
enum Class {
    /// From `A` up. It is first, since that is what a byte beyond the table gets.
    Letter,
    Escape,
    Space,
    Control,
    Mark,
    Semicolon,
    Quote,
    Digit,
    Point,
    Sign,
    Other,
}

static CLASSES: [Block; 2] = {
    let (mut table, mut byte) = ([[0; WIDTH]; 2], 0);
    while byte < 2 * WIDTH {
        table[byte / WIDTH][byte % WIDTH] = match byte as u8 {
            0 | b'\\' | 0x7F => Class::Escape,
            b'A'.. => Class::Letter,
            b' ' => Class::Space,
            ..b' ' => Class::Control,
            b'(' | b')' | b',' | b'=' => Class::Mark,
            b';' => Class::Semicolon,
            b'\'' => Class::Quote,
            b'0'..=b'9' => Class::Digit,
            b'.' => Class::Point,
            b'+' | b'-' => Class::Sign,
            _ => Class::Other,
        } as u8;
        byte += 1;
    }
    table
};

impl Class {
    /// Its bytes, given the bits of every byte's class.
    #[inline(always)]
    fn among(self, [a, b, c, d]: [u64; 4]) -> u64 {
        let matching = |plane: u64, bit: u8| if self as u8 & bit == 0 { !plane } else { plane };
        matching(a, 1) & matching(b, 2) & matching(c, 4) & matching(d, 8)
    }
}

/// A mask for each block of a stride.
#[derive(Default)]
pub(super) struct Masks {
    /// The four bits of each byte's [`Class`].
    planes: [Lanes; 4],
    quotes: Lanes,
    /// From each opening quote up to its closing one.
    pub(super) quoted: Lanes,
    digits: Lanes,
    points: Lanes,
    signs: Lanes,
    /// The punctuation after which blanks go.
    marks: Lanes,
    pub(super) semicolons: Lanes,
    blanks: Lanes,
    /// And all above them.
    letters: Lanes,
    /// What a string's shape keeps.
    telling: Lanes,

    /// The digits that are not part of a name or an exponent, and those before a point.
    pub(super) numbers: Lanes,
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
            &mut self.signs,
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
        if !self.classify_by_table(kernel, blocks) {
            self.classify(kernel, blocks);
        }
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

    #[inline(always)]
    fn classify_by_table<K: Kernel>(&mut self, kernel: K, blocks: &[Block]) -> bool {
        let [a, b, c, d] = &mut self.planes;
        for (i, block) in blocks.iter().enumerate().take(STRIDE) {
            let Some(planes) = kernel.look_up(kernel.load(block), &CLASSES) else { return false };
            [a[i], b[i], c[i], d[i]] = planes;
        }
        for i in 0..STRIDE {
            let all = |class: Class| class.among([a[i], b[i], c[i], d[i]]);
            self.quotes[i] = all(Class::Quote);
            self.digits[i] = all(Class::Digit);
            self.points[i] = all(Class::Point);
            self.signs[i] = all(Class::Sign);
            self.semicolons[i] = all(Class::Semicolon);
            self.marks[i] = all(Class::Mark) | all(Class::Semicolon);
            self.blanks[i] = all(Class::Space) | all(Class::Control);
            self.letters[i] = all(Class::Letter) | all(Class::Escape);
            self.telling[i] = all(Class::Control) | all(Class::Escape);
        }
        true
    }

    #[inline(always)]
    fn classify<K: Kernel>(&mut self, kernel: K, blocks: &[Block]) {
        for (i, block) in blocks.iter().enumerate().take(STRIDE) {
            let bytes = kernel.load(block);
            let commas = kernel.equal(bytes, b',');
            self.quotes[i] = kernel.equal(bytes, b'\'');
            self.digits[i] = kernel.between(bytes, b'0', b'9');
            self.points[i] = kernel.equal(bytes, b'.');
            self.signs[i] = kernel.between(bytes, b'+', b'-') & !commas;
            self.semicolons[i] = kernel.equal(bytes, b';');
            self.marks[i] = kernel.between(bytes, b'(', b')')
                | kernel.equal(bytes, b'=')
                | commas
                | self.semicolons[i];
            self.blanks[i] = kernel.between(bytes, 1, b' ');
            self.letters[i] = kernel.between(bytes, b'A', u8::MAX);
            self.telling[i] = kernel.between(bytes, 0, 0x1F)
                | kernel.equal(bytes, b'\\')
                | kernel.equal(bytes, 0x7F);
        }
    }

    /// Applies the rules. Each loop works on many blocks at once.
    #[inline(always)]
    fn decide(&mut self) {
        self.quoted.set_quoted(&self.quotes);
        for i in 0..STRIDE {
            let before = self.digits.before(i) | self.signs.before(i);
            let verbatim =
                vector::runs(self.letters.pair(i), [before, self.digits[i] | self.signs[i]]);
            self.numbers[i] = self.digits[i] & !verbatim & !self.quoted[i];
            self.gaps[i] = vector::runs(self.marks.pair(i), self.blanks.pair(i));
        }
        for i in 0..STRIDE {
            self.points[i] &= self.numbers.after(i);
            self.semicolons[i] &= !self.quoted[i];
        }
        for i in 0..STRIDE {
            let fractions = vector::runs(self.points.pair(i), self.digits.pair(i));
            self.wholes[i] = self.numbers[i] & !fractions;
            let signs =
                self.signs[i] & (self.marks.after(i) | self.blanks.after(i)) & self.digits.ahead(i);
            let dropped =
                self.numbers[i] & self.numbers.after(i) | fractions | self.gaps[i] | signs;
            self.kept[i] =
                !(self.quoted[i] | dropped) | self.quoted[i] & self.telling[i] | self.quotes[i];
        }
        for i in 0..STRIDE {
            // Nineteen digits may not fit 64 bits, and a block that is one token may be of a
            // string or real that is too long.
            let across = self.wholes.before(i) >> 32 | self.wholes[i] << 32;
            let one_token =
                self.digits[i] | self.signs[i] | self.quoted[i] | self.quotes[i] == u64::MAX;
            self.too_long[i] =
                runs_of_19(self.wholes[i]) | runs_of_19(across) | u64::from(one_token);
        }
    }
}

#[inline(always)]
fn runs_of_19(mut mask: u64) -> u64 {
    for shift in [1, 2, 4, 8, 3] {
        mask &= mask >> shift;
    }
    mask
}
