//! A cursor over *clean text*: statements that the grammar has accepted.
//!
//! Clean text has whole tokens in capitals, with nothing but blanks between them: no comments, and
//! nothing left to repair. So a walk of it needs no lexer, and cannot fail. The one trap is that a
//! string or a resource (`<...>`) may hold any punctuation, and only this file knows where they end.

use super::byte_class::{first_word, is_in_word};
use super::decimal;
use crate::platform::vector;

/// A position in clean text, between two tokens.
///
/// The text may run on past the statement, which lets a search load a whole vector at a time.
/// An `after_*` method gives a cursor further on. A `take_*` method moves this one, and gives what
/// it passed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor<'a> {
    rest: &'a [u8],
}

/// An instance name such as `#12`, or a value name such as `@3`.
#[derive(Clone, Copy)]
pub(crate) struct Name {
    /// `#` or `@`.
    pub(crate) mark: u8,
    pub(crate) number: u64,
    /// How many digits it is written with.
    pub(crate) digits: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(crate) const fn new(text: &'a [u8]) -> Self {
        Cursor { rest: text }
    }

    /// The text from here on.
    #[inline(always)]
    pub(crate) fn rest(self) -> &'a [u8] {
        self.rest
    }

    /// The text from here to `end`, which is further on in the same text.
    #[inline(always)]
    pub(crate) fn until(self, end: Cursor<'_>) -> &'a [u8] {
        &self.rest[..self.rest.len() - end.rest.len()]
    }

    /// Whether a list or a complex instance has no more members.
    #[inline(always)]
    pub(crate) fn at_close(self) -> bool {
        matches!(self.rest, [] | [b')', ..])
    }

    /// Whether a record or a typed parameter starts here.
    #[inline(always)]
    pub(crate) fn at_keyword(self) -> bool {
        matches!(self.rest, [b'A'..=b'Z' | b'_' | b'!', ..])
    }

    /// Moves past `mark` if it is next, and says whether it was.
    #[inline(always)]
    pub(crate) fn eat(&mut self, mark: u8) -> bool {
        match self.rest {
            [first, rest @ ..] if *first == mark => self.rest = rest,
            _ => return false,
        }
        true
    }

    /// Past `len` bytes, or at the end if there are fewer.
    #[inline(always)]
    pub(crate) fn after_bytes(self, len: usize) -> Self {
        Cursor::new(self.rest.get(len..).unwrap_or_default())
    }

    #[inline(always)]
    pub(crate) fn after_blanks(mut self) -> Self {
        while let [..=b' ' | 0x7F, rest @ ..] = self.rest {
            self.rest = rest;
        }
        self
    }

    /// Past blanks and commas: at the next value or closing bracket.
    #[inline(always)]
    pub(crate) fn after_separators(mut self) -> Self {
        self.eat(b',');
        while let [..=b' ' | 0x7F | b',', rest @ ..] = self.rest {
            self.rest = rest;
        }
        self
    }

    /// Past the first `mark`. No string may come before it; if one may, use [`seek`](Self::seek).
    #[inline(always)]
    pub(crate) fn after_first(self, mark: u8) -> Self {
        match self.rest.first_chunk().map(|block| vector::place_of(block, &[mark])) {
            Some(found @ ..32) => Cursor::new(&self.rest[found + 1..]),
            _ => self.after_distant(mark),
        }
    }

    #[inline(never)]
    fn after_distant(self, mark: u8) -> Self {
        self.after_bytes(memchr::memchr(mark, self.rest).map_or(usize::MAX, |found| found + 1))
    }

    /// Past the bracket that closes the list or record that the cursor is in.
    #[inline]
    pub(crate) fn after_close(self) -> Self {
        self.close().0
    }

    /// How deep brackets nest before that closing bracket, which counts as 1.
    pub(crate) fn depth(self) -> usize {
        self.close().1
    }

    #[inline]
    fn close(mut self) -> (Self, usize) {
        let (mut depth, mut deepest) = (1, 1);
        while let Some(found) = find(self.rest, *b"'()<") {
            let (mark, rest) = (self.rest[found], &self.rest[found + 1..]);
            self.rest = rest;
            match mark {
                b')' if depth == 1 => return (self, deepest),
                b')' => depth -= 1,
                b'(' => {
                    depth += 1;
                    deepest = deepest.max(depth);
                }
                b'\'' => self.rest = split_string(rest).1,
                _ => self.rest = split_resource(rest).1,
            }
        }
        (Cursor::default(), deepest)
    }

    /// Past the value that starts here, with all that is nested in it.
    pub(crate) fn after_value(mut self) -> Self {
        if self.at_keyword() {
            self.take_keyword();
        } else if !self.eat(b'(') {
            self.take_token();
            return self;
        }
        self.after_close()
    }

    /// Past the semicolon of the instance or header entity that starts here.
    pub(crate) fn after_record(self) -> Self {
        self.after_first(b'(').after_close().after_first(b';')
    }

    /// Takes a token that is no string, resource or punctuation. It is empty at punctuation.
    #[inline]
    pub(crate) fn take_word(&mut self) -> &'a [u8] {
        let word = first_word(self.rest);
        self.rest = &self.rest[word.len()..];
        word
    }

    /// Takes the keyword of a record or typed parameter, and moves past its opening bracket.
    #[inline]
    pub(crate) fn take_keyword(&mut self) -> &'a [u8] {
        let keyword = self.take_word();
        *self = self.after_blanks().after_bytes(1);
        keyword
    }

    /// Takes the string that starts here, and gives what is between its quotes, not decoded.
    #[inline]
    pub(crate) fn take_string(&mut self) -> &'a [u8] {
        let body;
        (body, self.rest) = split_string(self.after_bytes(1).rest);
        body
    }

    /// Takes the resource that starts here, and gives its URI.
    pub(crate) fn take_resource(&mut self) -> &'a [u8] {
        let uri;
        (uri, self.rest) = split_resource(self.after_bytes(1).rest);
        uri
    }

    /// Takes a reference such as `#12`, if one starts here.
    #[inline(always)]
    pub(crate) fn take_id(&mut self) -> Option<u64> {
        let [b'#', b'0'..=b'9', ..] = self.rest else { return None };
        // Reading has refused an id that does not fit.
        let (id, digits) = decimal::leading(&self.rest[1..]);
        self.rest = &self.rest[1 + digits..];
        Some(id)
    }

    /// Takes the token that starts here, whatever it is. It is empty at the end of the text.
    #[inline]
    pub(crate) fn take_token(&mut self) -> &'a [u8] {
        let start = *self;
        match self.rest {
            [b'\'', ..] => _ = self.take_string(),
            [b'<', ..] => _ = self.take_resource(),
            [first, rest @ ..] if !is_in_word(*first) => self.rest = rest,
            _ => _ = self.take_word(),
        }
        start.until(*self)
    }

    /// Takes the next part of a complex instance: its keyword, and a cursor at its parameters.
    #[inline]
    pub(crate) fn take_part(&mut self) -> Option<(&'a [u8], Cursor<'a>)> {
        let mut params = Some(self.after_blanks()).filter(|part| part.at_keyword())?;
        let keyword = params.take_keyword();
        *self = params.after_close();
        Some((keyword, params))
    }

    /// The tokens from here up to and with the statement's semicolon.
    pub(crate) fn tokens(mut self) -> impl Iterator<Item = &'a [u8]> {
        std::iter::from_fn(move || {
            self = self.after_blanks();
            let token = self.take_token();
            if token == b";" {
                self = Cursor::default();
            }
            (!token.is_empty()).then_some(token)
        })
    }

    /// Moves to the next of one or two `marks` that is outside strings and resources, and gives it.
    /// If the statement has no more, it stops at the semicolon, or else at the end of the text.
    #[inline(always)]
    pub(crate) fn seek<const N: usize>(&mut self, marks: &[u8; N]) -> Option<u8> {
        const { assert!(N == 1 || N == 2) };
        loop {
            let Some(found) = find(self.rest, [marks[0], marks[N - 1], b'\'', b'<', b';']) else {
                *self = Cursor::default();
                return None;
            };
            self.rest = &self.rest[found..];
            match self.rest[0] {
                mark if mark == marks[0] || mark == marks[N - 1] => return Some(mark),
                b'\'' => self.rest = split_string(&self.rest[1..]).1,
                b'<' => self.rest = split_resource(&self.rest[1..]).1,
                _ => return None,
            }
        }
    }

    /// Moves past the statement's next name that starts with one of `marks`, which are `#`, `@` or
    /// both. If there is none, it stops where [`seek`](Self::seek) does.
    #[inline(always)]
    pub(crate) fn seek_name<const N: usize>(&mut self, marks: &[u8; N]) -> Option<Name> {
        loop {
            let mark = self.seek(marks)?;
            self.rest = &self.rest[1..];
            // A constant such as `#PI` has no digit here, nor has the real `1.#INF`.
            if let [b'0'..=b'9', ..] = self.rest {
                let (number, digits) = decimal::leading(self.rest);
                self.rest = &self.rest[digits..];
                return Some(Name { mark, number, digits });
            }
        }
    }
}

/// Clean text as a `str`: it is ASCII outside strings, and UTF-8 inside them.
#[inline]
pub(crate) fn as_str(text: &[u8]) -> &str {
    str::from_utf8(text).unwrap_or_default()
}

/// The body of a string or enumeration, if it is short and needs no decoding. `text` starts after
/// the opening `delimiter`.
#[inline(always)]
pub(crate) fn short_ascii_body(text: &[u8], delimiter: u8) -> Option<&str> {
    let block: &[u8; 34] = text.first_chunk()?;
    let body = vector::plain_run(block.first_chunk()?, delimiter);
    (block[body.len()] == delimiter && block[body.len() + 1] != delimiter).then_some(body)
}

/// Splits a string into its body and what follows. `text` starts after the opening quote, and the
/// string ends at the first apostrophe that is not doubled.
#[inline]
fn split_string(text: &[u8]) -> (&[u8], &[u8]) {
    match find(text, *b"'") {
        Some(end) if text.get(end + 1) != Some(&b'\'') => (&text[..end], &text[end + 1..]),
        _ => split_string_with_apostrophes(text),
    }
}

#[inline(never)]
fn split_string_with_apostrophes(text: &[u8]) -> (&[u8], &[u8]) {
    let mut at = 0;
    loop {
        match &text[at..] {
            [b'\'', b'\'', ..] => at += 2,
            [b'\'', rest @ ..] => return (&text[..at], rest),
            rest => match find(rest, *b"'") {
                Some(found) => at += found,
                None => return (text, &[]),
            },
        }
    }
}

/// Splits a resource into its URI and what follows. `text` starts after the `<`.
fn split_resource(text: &[u8]) -> (&[u8], &[u8]) {
    match memchr::memchr(b'>', text) {
        Some(end) => (&text[..end], &text[end + 1..]),
        None => (text, &[]),
    }
}

/// The offset of the first of `marks`. It is usually a few bytes away, too near to call `memchr`.
#[inline(always)]
fn find<const N: usize>(text: &[u8], marks: [u8; N]) -> Option<usize> {
    let mut at = 0;
    while let Some(block) = text[at..].first_chunk() {
        let found = vector::place_of(block, &marks);
        at += found;
        if found < block.len() {
            return Some(at);
        }
    }
    find_in_tail(text, at, marks)
}

#[inline(never)]
fn find_in_tail<const N: usize>(text: &[u8], at: usize, marks: [u8; N]) -> Option<usize> {
    Some(at + text[at..].iter().position(|byte| marks.contains(byte))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each string and resource holds punctuation that would mislead a search.
    const RECORD: &str = "#1= A('it''s;)#2', <a'(#3>,(#4,B((@5))),#PI, 1.#INF ,.T.);";

    /// The record alone, and followed by enough text for the vector search.
    fn texts() -> [String; 2] {
        [RECORD.to_owned(), format!("{RECORD}{}", "#9=C(#9);".repeat(8))]
    }

    #[test]
    fn values_are_skipped_whole() {
        for text in texts() {
            let start = Cursor::new(text.as_bytes());
            assert_eq!(start.until(start.after_record()), RECORD.as_bytes());
            let (mut cursor, mut values) = (start.after_first(b'('), Vec::new());
            assert_eq!(cursor.depth(), 4);
            while !cursor.at_close() {
                values.push(as_str(cursor.until(cursor.after_value())));
                cursor = cursor.after_value().after_separators();
            }
            assert_eq!(values, ["'it''s;)#2'", "<a'(#3>", "(#4,B((@5)))", "#PI", "1.#INF", ".T."]);
        }
    }

    #[test]
    fn searches_skip_strings_and_stop_at_the_semicolon() {
        for text in texts() {
            let mut cursor = Cursor::new(text.as_bytes());
            let names = std::iter::from_fn(|| cursor.seek_name(b"#@"));
            let names: Vec<_> = names.map(|name| (name.mark, name.number, name.digits)).collect();
            assert_eq!(names, [(b'#', 1, 1), (b'#', 4, 1), (b'@', 5, 1)]);
            assert_eq!(cursor.seek(b"#"), None);
            assert_eq!(cursor.rest(), &text.as_bytes()[RECORD.len() - 1..]);

            let tokens: Vec<_> = Cursor::new(text.as_bytes()).tokens().collect();
            assert_eq!(tokens.concat(), RECORD.replace(' ', "").as_bytes());
            assert_eq!(tokens[4], b"'it''s;)#2'");
        }
    }
}
