//! Moving through *clean text*, which the grammar has accepted.
//!
//! Clean text has whole tokens in capitals, with nothing but blanks between them. A string in it
//! ends at the first apostrophe that is not doubled. The functions here take a slice that starts
//! at a token and may run on past the record, and none reads beyond the record's end.

use crate::vector;

#[inline]
pub(crate) fn skip_blanks(mut text: &[u8]) -> &[u8] {
    while let [..=b' ' | 0x7F, rest @ ..] = text {
        text = rest;
    }
    text
}

/// Whether each byte can go on a keyword, number, enumeration, binary or name.
static IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte < 0x7F {
        table[byte as usize] =
            !matches!(byte, b'(' | b')' | b',' | b';' | b'=' | b'{' | b'}' | b'/' | b':');
        byte += 1;
    }
    table
};

/// Splits off a token that is no string, resource or punctuation.
#[inline]
pub(crate) fn word(text: &[u8]) -> (&[u8], &[u8]) {
    let len = text.iter().position(|&byte| !IN_WORD[usize::from(byte)]);
    text.split_at(len.unwrap_or(text.len()))
}

/// Clean text outside strings is ASCII, and inside them UTF-8.
#[inline]
pub(crate) fn as_str(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

/// Splits a string into its body and what follows; `text` starts after the opening quote.
#[inline]
pub(crate) fn string(text: &[u8]) -> (&[u8], &[u8]) {
    match find(text, b"'") {
        Some(end) if text.get(end + 1) != Some(&b'\'') => (&text[..end], &text[end + 1..]),
        _ => doubled_string(text),
    }
}

#[inline(never)]
fn doubled_string(text: &[u8]) -> (&[u8], &[u8]) {
    let mut at = 0;
    loop {
        match &text[at..] {
            [b'\'', b'\'', ..] => at += 2,
            [b'\'', rest @ ..] => return (&text[..at], rest),
            rest => match find(rest, b"'") {
                Some(found) => at += found,
                None => return (text, &[]),
            },
        }
    }
}

/// Splits a resource into its URI and what follows; `text` starts after the `<`.
pub(crate) fn resource(text: &[u8]) -> (&[u8], &[u8]) {
    match memchr::memchr(b'>', text) {
        Some(end) => (&text[..end], &text[end + 1..]),
        None => (text, &[]),
    }
}

/// The offset of the first of `marks`, which is expected to be near.
#[inline(always)]
pub(crate) fn find<const N: usize>(text: &[u8], marks: &[u8; N]) -> Option<usize> {
    let mut at = 0;
    while let Some(near) = text[at..].first_chunk() {
        let found = vector::place_of(near, marks);
        at += found;
        if found < near.len() {
            return Some(at);
        }
    }
    find_in_tail(text, at, marks)
}

#[inline(never)]
fn find_in_tail(text: &[u8], at: usize, marks: &[u8]) -> Option<usize> {
    Some(at + text[at..].iter().position(|byte| marks.contains(byte))?)
}

/// What follows the bracket that closes the one before `text`, and how deep brackets went.
#[inline]
pub(crate) fn close_with_depth(mut text: &[u8]) -> (&[u8], usize) {
    let (mut depth, mut deepest) = (1, 1);
    while let Some(found) = find(text, b"'()<") {
        let mark = text[found];
        text = &text[found + 1..];
        match mark {
            b')' if depth == 1 => return (text, deepest),
            b')' => depth -= 1,
            b'(' => {
                depth += 1;
                deepest = deepest.max(depth);
            }
            b'\'' => text = string(text).1,
            _ => text = resource(text).1,
        }
    }
    (&[], deepest)
}

/// What follows the bracket that closes the one before `text`.
#[inline]
pub(crate) fn close(text: &[u8]) -> &[u8] {
    close_with_depth(text).0
}

/// What follows the first `mark`, which no string may precede.
#[inline(always)]
pub(crate) fn after(text: &[u8], mark: u8) -> &[u8] {
    match text.first_chunk().map(|near| vector::place_of(near, &[mark])) {
        Some(found @ ..32) => &text[found + 1..],
        _ => far_after(text, mark),
    }
}

#[inline(never)]
fn far_after(text: &[u8], mark: u8) -> &[u8] {
    memchr::memchr(mark, text).map_or(&[], |found| &text[found + 1..])
}

/// Splits off the keyword and the opening bracket of a record or typed parameter.
#[inline]
pub(crate) fn head(text: &[u8]) -> (&[u8], &[u8]) {
    let (name, rest) = word(text);
    (name, skip_blanks(rest).get(1..).unwrap_or_default())
}

/// The tokens of one statement, up to and with its semicolon.
pub(crate) fn tokens(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        text = skip_blanks(text);
        let rest = match text.split_first()? {
            (b'\'', rest) => string(rest).1,
            (b'<', rest) => resource(rest).1,
            (&byte, rest) if !IN_WORD[usize::from(byte)] => rest,
            _ => word(text).1,
        };
        let token = &text[..text.len() - rest.len()];
        text = if token == b";" { &[] } else { rest };
        Some(token)
    })
}
