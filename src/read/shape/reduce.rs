//! Reducing text to its shape.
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

use crate::vector::{self, Kernel, Lanes, STRIDE, WIDTH};

/// The shape of a stretch of text. The vectors are longer than what they hold.
#[derive(Default)]
pub(super) struct Reduced {
    pub(super) shape: Vec<u8>,
    /// The offsets of each `#` and each `;` outside strings.
    pub(super) names: Vec<u32>,
    pub(super) ends: Vec<u32>,
    /// The offsets of the semicolons in the shape.
    pub(super) shape_ends: Vec<u32>,
    pub(super) name_count: usize,
    pub(super) end_count: usize,
    masks: Box<Masks>,
}

/// A mask for each block of a stride.
#[derive(Default)]
struct Masks {
    quotes: Lanes,
    /// From each opening quote up to its closing one.
    quoted: Lanes,
    digits: Lanes,
    points: Lanes,
    /// Also commas, which lie between the two.
    signs: Lanes,
    commas: Lanes,
    /// Brackets and `=`; then all the punctuation after which blanks go.
    marks: Lanes,
    semicolons: Lanes,
    blanks: Lanes,
    /// And all above them.
    letters: Lanes,
    /// What a string's shape keeps.
    telling: Lanes,

    /// The digits that are not part of a name or an exponent, and those before a point.
    numbers: Lanes,
    wholes: Lanes,
    gaps: Lanes,
    kept: Lanes,
    too_long: Lanes,
}

impl Masks {
    /// Gets ready for a text that starts after a semicolon.
    #[inline(always)]
    fn start(&mut self) {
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

    #[inline(always)]
    fn classify<K: Kernel>(&mut self, kernel: K, blocks: &[vector::Block]) {
        for (i, block) in blocks.iter().enumerate().take(STRIDE) {
            let bytes = kernel.load(block);
            self.quotes[i] = kernel.equal(bytes, b'\'');

            self.digits[i] = kernel.between(bytes, b'0', b'9');
            self.points[i] = kernel.equal(bytes, b'.');
            self.signs[i] = kernel.between(bytes, b'+', b'-');
            self.commas[i] = kernel.equal(bytes, b',');
            self.marks[i] = kernel.between(bytes, b'(', b')') | kernel.equal(bytes, b'=');
            self.semicolons[i] = kernel.equal(bytes, b';');
            self.blanks[i] = kernel.between(bytes, 0, b' ');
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
            self.signs[i] &= !self.commas[i];
            self.marks[i] |= self.commas[i] | self.semicolons[i];
            self.semicolons[i] &= !self.quoted[i];
        }
        for i in 0..STRIDE {
            let before = self.digits.before(i) | self.signs.before(i);
            let verbatim =
                vector::runs(self.letters.pair(i), [before, self.digits[i] | self.signs[i]]);
            self.numbers[i] = self.digits[i] & !verbatim & !self.quoted[i];
            self.gaps[i] = vector::runs(self.marks.pair(i), self.blanks.pair(i));
        }
        for i in 0..STRIDE {
            self.points[i] &= self.numbers.after(i);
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

#[inline(always)]
fn make_room<T: Clone + Default>(items: &mut Vec<T>, used: usize) -> &mut [T] {
    let needed = used + (STRIDE + 1) * WIDTH;
    if items.len() < needed {
        items.resize(needed, T::default());
    }
    items
}

#[inline(always)]
fn window<T>(items: &mut [T], at: usize) -> &mut [T; WIDTH] {
    items[at..at + WIDTH].first_chunk_mut().expect("that is its length")
}

impl Reduced {
    /// Reduces `text`, which starts between statements, up to the first semicolon past `budget`
    /// bytes. Gives how far it looked.
    #[inline(always)]
    pub(super) fn fill<K: Kernel>(&mut self, kernel: K, text: &[u8], budget: usize) -> usize {
        let (mut at, mut len, mut name_count, mut end_count) = (0, 0, 0, 0);
        let (masks, mut spare) = (&mut *self.masks, [0; WIDTH]);
        masks.start();
        'text: while at < text.len() {
            // Past the budget the end is near, unless the record is a long one.
            let blocks = vector::blocks_at(text, at, at.abs_diff(budget) / WIDTH + 2, &mut spare);
            masks.classify(kernel, blocks);
            let next_is_digit = text.get(at + blocks.len() * WIDTH).is_some_and(u8::is_ascii_digit);
            masks.digits[blocks.len()] = next_is_digit.into();
            masks.decide();

            let shape = make_room(&mut self.shape, len);
            let names = make_room(&mut self.names, name_count);
            let ends = make_room(&mut self.ends, end_count);
            for (i, block) in blocks.iter().enumerate().take(STRIDE) {
                if masks.too_long[i] != 0 {
                    break 'text;
                }
                let (bytes, kept, semicolons) =
                    (kernel.load(block), masks.kept[i], masks.semicolons[i]);
                kernel.compress(
                    kernel.replace(bytes, masks.numbers[i], b'1'),
                    kept,
                    window(shape, len),
                );
                len += kept.count_ones() as usize;
                let hashes = kernel.equal(bytes, b'#') & !masks.quoted[i];
                kernel.places(hashes, at as u32, window(names, name_count));
                name_count += hashes.count_ones() as usize;
                kernel.places(semicolons, at as u32, window(ends, end_count));
                end_count += semicolons.count_ones() as usize;
                at += WIDTH;
                if at >= budget && semicolons != 0 {
                    break 'text;
                }
            }
            masks.carry(|lanes| lanes.before(blocks.len()));
        }
        (self.name_count, self.end_count) = (name_count, end_count);

        // With these at hand, one record's look-up need not wait for the last one's.
        let mut found = 0;
        self.shape_ends.resize(self.ends.len(), 0);
        for (block, base) in self.shape.as_chunks().0.iter().zip((0..len as u32).step_by(WIDTH)) {
            let semicolons = kernel.equal(kernel.load(block), b';');
            kernel.places(semicolons, base, window(&mut self.shape_ends, found));
            found += semicolons.count_ones() as usize;
        }
        at
    }
}
