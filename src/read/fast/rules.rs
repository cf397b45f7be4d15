//! The usual instance, as rules on masks that have a bit for each byte.
//!
//! The rules accept a part of what the grammar accepts, and never anything else. They leave out
//! comments, binaries, resources, constants, value names, user-defined keywords, a typed parameter
//! with more than a flat list in it, and any number that may be out of range.
//!
//! Each rule looks only backwards. So a record is at fault no later than at its semicolon, and the
//! masks hold up to the first fault. After it they mean nothing.
//!
//! The rules come in four steps, and each is a struct. Its fields remember what the step must know
//! of the blocks before.

use crate::platform::vector::{Carry, Edge, Lanes};
use crate::syntax::byte_class::Class;

/// How deep brackets may nest.
pub(super) const DEEPEST: usize = 7;

/// What the bytes of a few blocks are.
#[derive(Clone, Copy)]
pub(super) struct Text<L> {
    /// The four bits of each byte's [`Class`]. An `E` has the class of escapes.
    pub(super) class_bits: [L; 4],
    /// Capitals and underscores, also in strings.
    pub(super) capitals: L,
    /// The strings, with their apostrophes.
    pub(super) strings: L,
}

impl<L: Lanes> Text<L> {
    /// The bytes of a class outside strings.
    #[inline(always)]
    fn of(self, class: Class) -> L {
        class.among(self.class_bits) & !self.strings
    }

    #[inline(always)]
    fn of_pair(self, class: Class) -> L {
        class.with_neighbour(self.class_bits) & !self.strings
    }

    #[inline(always)]
    fn letters(self) -> L {
        self.capitals & !self.strings
    }

    #[inline(always)]
    fn blanks(self) -> L {
        self.of_pair(Class::Space)
    }
}

/// Step 1: where the strings are.
#[derive(Default)]
pub(super) struct Strings(Carry);

impl Strings {
    /// Gives the strings, and then some bytes of each that has escapes or line breaks, or is long.
    /// The caller must check those.
    #[inline(always)]
    pub(super) fn find<L: Lanes>(&mut self, class_bits: [L; 4], capitals: L) -> [L; 2] {
        // A doubled apostrophe closes a string and opens one at once, which comes to the same.
        let quotes = Class::Quote.among(class_bits);
        let strings = self.0.parity(quotes) | quotes;
        let escapes =
            Class::Control.among(class_bits) | Class::Escape.among(class_bits) & !capitals;
        [strings, strings & escapes | strings.full_blocks()]
    }
}

/// Step 2: how many brackets are open after each byte.
#[derive(Default)]
pub(super) struct Depths([Carry; 3]);

/// The bytes after which so many brackets are open.
#[derive(Clone, Copy)]
pub(super) struct Depth<L> {
    pub(super) some: L,
    pub(super) one: L,
    pub(super) two: L,
}

impl Depths {
    /// Also gives the faults: brackets that close nothing, or nest too deep.
    #[inline(always)]
    pub(super) fn find<L: Lanes>(&mut self, text: Text<L>) -> (Depth<L>, L) {
        // A counter of three bits. Each bracket flips the lowest, and may carry into the next.
        let opens = text.of(Class::Open);
        let flips = text.of_pair(Class::Open);
        let ones = self.0[0].parity(flips);
        let flips = flips & (opens ^ ones);
        let twos = self.0[1].parity(flips);
        let flips = flips & (opens ^ twos);
        let fours =
            if flips.is_empty() && self.0[2].is_clear() { flips } else { self.0[2].parity(flips) };
        let depth = Depth {
            some: ones | twos | fours,
            one: ones & !(twos | fours),
            two: twos & !(ones | fours),
        };
        (depth, flips & (opens ^ fours))
    }
}

/// Step 3: the spelling of *words*, which are keywords, numbers, enumerations, names, `$` and `*`.
pub(super) struct Words<L> {
    edges: [Edge<L>; 2],
    names: [Edge<L>; 4],
    numbers: [Edge<L>; 5],
    ranges: [Edge<L>; 4],
}

/// The tokens that are no punctuation.
#[derive(Clone, Copy)]
pub(super) struct Tokens<L> {
    /// The first byte of each word and string.
    pub(super) starts: L,
    /// The first byte of the token after each keyword.
    pub(super) after_keyword: L,
}

impl<L: Lanes> Words<L> {
    #[inline(always)]
    pub(super) fn new(zeros: L) -> Self {
        let none = Edge::new(zeros);
        Words { edges: [none; 2], names: [none; 4], numbers: [none; 5], ranges: [none; 4] }
    }

    /// Also gives the faults.
    #[inline(always)]
    pub(super) fn check(&mut self, text: Text<L>) -> (Tokens<L>, L) {
        let (letters, digits) = (text.letters(), text.of_pair(Class::Digit));
        let (points, signs) = (text.of(Class::Point), text.of(Class::Sign));
        let (hashes, unset) = (text.of(Class::Hash), text.of(Class::Unset));
        let words = letters | digits | text.of_pair(Class::Point) | hashes | unset;
        let [word, string] = &mut self.edges;
        let (after_word, after_string) = (word.after(words, 1), string.after(text.strings, 1));
        let starts = words & !after_word;
        let mut faults = after_word & text.strings
            | after_string & words
            | text.of_pair(Class::Other) & !letters
            // No real record has such a block, and `Edge::run` could not cross it.
            | (words | text.blanks()).full_blocks();
        let token_starts = starts | text.strings & !after_string;

        // A word after a keyword's blanks is passed over here, but the next step refuses it.
        let [keyword, enumeration, first_point, last_byte] = &mut self.names;
        let after_keyword = keyword.run(starts & letters, letters | digits | text.blanks()).end;
        let enumeration = enumeration.run(starts & points, letters | digits);
        faults = faults
            | first_point.after(starts & points, 1) & !letters
            | enumeration.end & !points
            | last_byte.after(enumeration.end | unset, 1) & words;

        let [before_digit, whole, fraction, e, last_digits] = &mut self.numbers;
        let whole_end = whole.run(starts & (digits | signs), digits).end;
        let fraction = fraction.run(whole_end & points, digits);
        let es = fraction.end & letters & text.class_bits[0];
        let after_e = e.after(es, 1);
        faults = faults
            | before_digit.after(signs | hashes, 1) & !digits
            | (whole_end & !points | fraction.end & !es) & words
            | after_e & !(digits | signs)
            | last_digits.run(after_e | starts & hashes, digits).end & words;

        // An exponent may have two digits after its zeros. Any 19 digits in a row fill four aligned
        // groups of four, and only a fraction may have so many.
        let [exponent, third_digit, eight, sixteen] = &mut self.ranges;
        let first_digit = exponent.run(es, signs | text.of(Class::Zero)).end & digits;
        let counted = digits & !fraction.body;
        let twos = counted & counted << 1;
        let fours = twos & twos << 2 & twos.splat(0x8888_8888_8888_8888);
        let eights = fours & eight.after(fours, 4);
        faults = faults
            | third_digit.after(first_digit, 2) & digits & after_word
            | eights & sixteen.after(eights, 8);
        (Tokens { starts: token_starts, after_keyword }, faults)
    }
}

/// Step 4: which token may follow which.
pub(super) struct Order<L> {
    punctuation: [Edge<L>; 5],
    complex: Carry,
    typed_value: Carry,
    typed_list: [Carry; 2],
}

/// The bytes that the caller needs.
pub(super) struct Marks<L> {
    /// Four of each record: its `#`, its `=`, its first bracket and its semicolon.
    pub(super) landmarks: L,
    /// The `#` of each reference.
    pub(super) references: L,
    /// Two of each part of a complex instance: its first letter and its bracket.
    pub(super) parts: L,
}

impl<L: Lanes> Order<L> {
    /// For a text that starts after a semicolon.
    #[inline(always)]
    pub(super) fn new(zeros: L) -> Self {
        let (none, clear) = (Edge::new(zeros), Carry::default());
        let punctuation = [Edge::new(!zeros), none, none, none, none];
        Order { punctuation, complex: clear, typed_value: clear, typed_list: [clear; 2] }
    }

    /// Also gives the faults.
    #[inline(always)]
    pub(super) fn check(
        &mut self,
        text: Text<L>,
        depth: Depth<L>,
        tokens: Tokens<L>,
    ) -> (Marks<L>, L) {
        let Tokens { starts, after_keyword } = tokens;
        let (opens, closes) = (text.of(Class::Open), text.of(Class::Close));
        let (commas, hashes) = (text.of(Class::Comma), text.of(Class::Hash));
        let (equals, semicolons) = (text.of(Class::Equals), text.of(Class::Semicolon));
        let [a, b, c, d, e] = &mut self.punctuation;
        let after_semicolon = a.run(semicolons, text.blanks()).end;
        let after_equals = b.run(equals, text.blanks()).end;
        let after_open = c.run(opens, text.blanks()).end;
        let after_comma = d.run(commas, text.blanks()).end;
        let after_close = e.run(closes, text.blanks()).end;
        let value_places = after_open | after_comma;
        let mut faults = after_semicolon & !hashes
            | after_keyword & !opens
            | opens & !(value_places | after_equals | after_keyword)
            | commas & (value_places | !depth.some)
            | closes & after_comma
            | equals & (depth.some | after_equals | after_close)
            | semicolons & (depth.some | !after_close);
        let mut places = value_places | after_semicolon | after_equals & text.letters();
        let mut typed = after_keyword & !depth.one;

        let mut parts = after_equals & opens;
        if !(parts.is_empty() && self.complex.is_clear()) {
            let complex = self.complex.run(parts, depth.some).body;
            let (between_parts, part_opens) = (complex & depth.one, complex & depth.two & opens);
            faults = faults
                | between_parts & (commas | starts & !text.letters())
                | part_opens & !after_keyword;
            places = places | between_parts & after_close;
            typed = typed & !part_opens;
            parts = between_parts & starts | part_opens;
        }

        // A typed parameter holds one simple value, or one flat list.
        if !(typed.is_empty()
            && self.typed_value.is_clear()
            && self.typed_list.iter().all(|it| it.is_clear()))
        {
            let end = self.typed_value.run(typed & opens, !(opens | closes | commas)).end;
            faults = faults | end & (commas | closes & after_open | opens & !after_open);
            let [members, after] = &mut self.typed_list;
            if !((end & opens).is_empty() && members.is_clear() && after.is_clear()) {
                let end = members.run(end & opens, !(opens | closes)).end;
                faults = faults | end & opens | after.run(end, text.blanks()).end & !closes;
            }
        }
        let landmarks = after_semicolon | equals | opens & depth.one | semicolons;
        (Marks { landmarks, references: hashes & depth.some, parts }, faults | starts & !places)
    }
}
