//! Strings: where they end, what they mean, and how we spell them.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::raw::{self, is_control};
use crate::platform::vector;

/// The most octets that a string may take in a file, with its quotes.
pub(crate) const MAX_OCTETS: usize = 32769;

/// The ways in which a string departs from the standard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StringFaults {
    pub(crate) lone_backslash: bool,
    pub(crate) lower_case: bool,
    pub(crate) bad_escape: Option<&'static str>,
}

enum Directive<'a> {
    Backslash,
    /// `\S\c`
    Shift(u8),
    /// `\PA\`
    Page(&'static Encoding),
    /// `\N\` or `\F\`
    Print,
    /// `\X\`, `\X2\` or `\X4\`: code points of `width` hex digits each.
    Hex {
        digits: &'a [u8],
        width: usize,
        closed: bool,
    },
    /// `\X2\FEFF00FC00\X0\`: old versions of BIMserver put a byte order mark before these UTF-16
    /// digits, and a zero byte after them.
    Marked(&'a [u8]),
}

/// The directive that starts `text`, with its length.
fn directive(text: &[u8]) -> Option<(Directive<'_>, usize)> {
    use encoding_rs::*;
    // ISO 8859-1 and -9 equal their Windows code pages in the half that `\S\` reaches.
    const PAGES: [&Encoding; 9] = [
        WINDOWS_1252,
        ISO_8859_2,
        ISO_8859_3,
        ISO_8859_4,
        ISO_8859_5,
        ISO_8859_6,
        ISO_8859_7,
        ISO_8859_8,
        WINDOWS_1254,
    ];
    Some(match text {
        [_, b'\\', ..] => (Directive::Backslash, 2),
        [_, b'S', b'\\', c @ b' '..=b'~', ..] => (Directive::Shift(*c), 4),
        [_, b'P', page @ b'A'..=b'I', b'\\', ..] => {
            (Directive::Page(PAGES[usize::from(page - b'A')]), 4)
        }
        [_, b'N' | b'F', b'\\', ..] => (Directive::Print, 3),
        [_, b'X', b'\\', a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => {
            (Directive::Hex { digits: &text[3..5], width: 2, closed: true }, 5)
        }
        [_, b'X', size @ (b'2' | b'4'), b'\\', rest @ ..] => {
            let width = usize::from(size - b'0') * 2;
            let count = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            let (digits, after) = rest.split_at(count);
            let closed = after.starts_with(br"\X0\");
            if let [b'F' | b'f', b'E' | b'e', b'F' | b'f', b'F' | b'f', units @ .., b'0', b'0'] =
                digits
                && closed
                && width == 4
                && !units.is_empty()
                && units.len().is_multiple_of(4)
            {
                return Some((Directive::Marked(units), 8 + count));
            }
            // An open run is evident only before the closing quote or another directive.
            let ends = matches!(after, [] | [b'\'', ..] | [b'\\', b'X' | b'S' | b'P', b'\\', ..])
                || after.starts_with(br"\X2\")
                || after.starts_with(br"\X4\");
            if count % width != 0 || !(closed || (ends && count > 0)) {
                return None;
            }
            (Directive::Hex { digits, width, closed }, 4 + count + if closed { 4 } else { 0 })
        }
        _ => return None,
    })
}

/// The length of a string's body by the standard's rules; `rest` follows the opening quote.
pub(crate) fn body_len(rest: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr2(b'\'', b'\\', &rest[at..])?;
        at += match rest[at..] {
            [b'\'', b'\'', ..] => 2,
            [b'\'', ..] => return Some(at),
            _ => directive(&rest[at..]).map_or(1, |(_, len)| len),
        };
    }
}

/// The length of a string after its opening quote, if it conforms and needs no repair.
#[inline]
pub(crate) fn plain_len(rest: &[u8]) -> Option<usize> {
    let stop = ordinary_len(rest);
    if *rest.get(stop)? == b'\'' && rest.get(stop + 1) != Some(&b'\'') {
        return (stop + 2 <= MAX_OCTETS).then_some(stop + 1);
    }
    escaped_len(rest, stop).filter(|len| *len < MAX_OCTETS)
}

/// How many bytes come before the first apostrophe, backslash or control character.
#[inline]
fn ordinary_len(text: &[u8]) -> usize {
    let mut at = 0;
    while let Some(block) = text[at..].first_chunk() {
        let len = vector::plain_run(block, b'\'').len();
        at += len;
        if len < block.len() {
            break;
        }
    }
    at + text[at..]
        .iter()
        .take_while(|&&byte| !matches!(byte, b'\'' | b'\\') && !is_control(byte))
        .count()
}

/// Goes on from `at` in a string that has more than plain characters.
fn escaped_len(rest: &[u8], mut at: usize) -> Option<usize> {
    let (mut has_break, mut has_directive, mut has_page) = (false, false, false);
    loop {
        at += match *rest.get(at..)? {
            [b'\'', b'\'', ..] => 2,
            // A line break could have hidden a directive, or made one.
            [b'\'', ..] if has_break && has_directive => return None,
            [b'\'', ..] if has_break && raw::records_in_string(&rest[..at]).is_some() => {
                return None;
            }
            [b'\'', ..] => return Some(at + 1),
            [b'\n' | b'\r', ..] => {
                has_break = true;
                1
            }
            [b'\\', ..] => {
                has_directive = true;
                let (found, len) = directive(&rest[at..])?;
                let conforms = match found {
                    // `\S\'` is always repaired, so that no later pass has to mind it. So is a shift
                    // into another page than the first, where it may name no character.
                    Directive::Shift(code) => code != b'\'' && !has_page,
                    Directive::Page(_) => {
                        has_page = true;
                        true
                    }
                    Directive::Marked(_) => false,
                    Directive::Hex { digits, width, closed } => {
                        closed
                            && !digits.is_empty()
                            && !digits.iter().any(u8::is_ascii_lowercase)
                            && digits
                                .chunks(width)
                                .all(|group| char::from_u32(hex(group)).is_some())
                    }
                    _ => true,
                };
                conforms.then_some(len)?
            }
            [byte, ..] if !is_control(byte) => ordinary_len(&rest[at..]),
            _ => return None,
        };
    }
}

/// Reads a string whose writer did not double apostrophes: it ends at one that a comma or bracket
/// follows. Gives the length of the body and the body as it should have been.
///
/// Fails, with the length that it looked at, where the text could as well be two strings or two
/// records.
pub(crate) fn loose_body(rest: &[u8]) -> Result<(usize, Vec<u8>), usize> {
    let next = |at: usize| rest[at..].iter().copied().find(|&byte| byte > b' ');
    let closes = |at: usize| matches!(next(at), Some(b',' | b')'));
    let (mut at, mut body, mut inner, mut has_comment) = (0, Vec::new(), 0, false);
    loop {
        let found = memchr::memchr2(b'\'', b'\\', &rest[at..]).ok_or(rest.len())?;
        if raw::find_instance(&rest[at..at + found]).is_some() {
            return Err(at + found);
        }
        has_comment |= memchr::memmem::find(&rest[at..at + found], b"/*").is_some();
        body.extend_from_slice(&rest[at..at + found]);
        at += found;
        // If an earlier apostrophe did close the string, and only its comma was lost, then this
        // one opens a later parameter.
        let may_open = || matches!(rest[..at].trim_ascii_end().last(), Some(b',' | b'('));
        if inner > 0 && (has_comment || (rest[at] == b'\'' && may_open())) {
            return Err(at);
        }
        let (len, repaired): (usize, &[u8]) = match rest[at..] {
            // A path that ends in `\S\`, and a shifted apostrophe that was doubled.
            [b'\\', b'S', b'\\', b'\'', ..] if closes(at + 4) => (3, br"\\S\\"),
            [b'\\', b'S', b'\\', b'\'', b'\'', ..] if !closes(at + 5) => (5, br"\S\'"),
            [b'\\', ..] => {
                let len = directive(&rest[at..]).map_or(1, |(_, len)| len);
                (len, &rest[at..at + len])
            }
            // A quotation inside the string ends where the string does.
            [_, b'\'', ..] if inner % 2 == 1 && closes(at + 2) => (1, b"''"),
            [_, b'\'', ..] => (2, b"''"),
            _ if closes(at + 1) => return Ok((at, body)),
            _ => {
                if may_open() || has_comment || next(at + 1) == Some(b'\'') {
                    return Err(at);
                }
                inner += 1;
                (1, b"''")
            }
        };
        body.extend_from_slice(repaired);
        at += len;
    }
}

/// Passes the text of a string's body to `out`, piece by piece. Line breaks add nothing.
pub(crate) fn decode_into(body: &[u8], out: &mut impl FnMut(&str)) -> StringFaults {
    let mut faults =
        StringFaults { lone_backslash: has_lone_backslash(body), ..StringFaults::default() };
    let mut page = encoding_rs::WINDOWS_1252;
    let mut units = Units::default();
    let mut rest = body;
    loop {
        let special = |byte: &u8| matches!(byte, b'\'' | b'\\' | b'\n' | b'\r');
        let (plain, tail) = rest.split_at(rest.iter().position(special).unwrap_or(rest.len()));
        let found = tail.starts_with(b"\\").then(|| directive(tail)).flatten();
        if !plain.is_empty()
            || !matches!(found, Some((Directive::Hex { .. } | Directive::Marked(_), _)))
        {
            units.flush(out, &mut faults);
            out(&String::from_utf8_lossy(plain));
        }
        let len = match (found, tail) {
            (_, []) => return faults,
            // Among lone backslashes, as in a path, `\F\` is text too.
            (Some((Directive::Print, _)), _) if faults.lone_backslash => {
                out("\\");
                1
            }
            (Some((directive, len)), _) => {
                match directive {
                    Directive::Backslash => out("\\"),
                    Directive::Print => {}
                    Directive::Page(chosen) => page = chosen,
                    Directive::Shift(code) => {
                        let byte = [code + 128];
                        let (text, undefined) = page.decode_without_bom_handling(&byte);
                        if undefined {
                            faults.bad_escape = Some(UNDEFINED);
                        }
                        out(&text);
                    }
                    Directive::Marked(digits) => {
                        faults.bad_escape = Some(MARKED);
                        digits.chunks(4).for_each(|group| units.push(hex(group), out, &mut faults));
                    }
                    Directive::Hex { digits, width, closed } => {
                        faults.lower_case |= digits.iter().any(u8::is_ascii_lowercase);
                        if digits.is_empty() {
                            faults.bad_escape = Some("a run of hex digits is empty");
                        } else if !closed {
                            faults.bad_escape = Some(r"a run of hex digits lacks its `\X0\`");
                        }
                        for group in digits.chunks(width) {
                            units.push(hex(group), out, &mut faults);
                        }
                    }
                }
                len
            }
            (None, [b'\'', after @ ..]) => {
                out("'");
                1 + usize::from(after.starts_with(b"'"))
            }
            (None, [b'\\', ..]) => {
                out("\\");
                1
            }
            (None, _) => 1,
        };
        rest = &tail[len..];
    }
}

const MARKED: &str =
    "the `FEFF` before and the `00` after these hex digits are no characters, and are ignored";
const UNDEFINED: &str = "an escape names no character, and is read as U+FFFD";

fn has_lone_backslash(mut rest: &[u8]) -> bool {
    while let Some(found) = memchr::memchr(b'\\', rest) {
        let Some((_, len)) = directive(&rest[found..]) else { return true };
        rest = &rest[found + len..];
    }
    false
}

fn hex(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |sum, &digit| sum << 4 | char::from(digit).to_digit(16).unwrap_or(0))
}

/// Joins UTF-16 pairs, which some writers put where `\X4\` belongs.
#[derive(Default)]
struct Units {
    high: Option<u32>,
}

impl Units {
    fn push(&mut self, unit: u32, out: &mut impl FnMut(&str), faults: &mut StringFaults) {
        let mut code = unit;
        if let (Some(high), 0xDC00..=0xDFFF) = (self.high, unit) {
            self.high = None;
            faults.bad_escape.get_or_insert(r"a UTF-16 pair stands where `\X4\` belongs");
            code = 0x10000 + ((high - 0xD800) << 10) + (unit - 0xDC00);
        }
        self.flush(out, faults);
        match char::from_u32(code) {
            Some(c) => out(c.encode_utf8(&mut [0; 4])),
            None => {
                self.high = Some(code);
                if !(0xD800..0xDC00).contains(&code) {
                    self.flush(out, faults);
                }
            }
        }
    }

    fn flush(&mut self, out: &mut impl FnMut(&str), faults: &mut StringFaults) {
        if self.high.take().is_some() {
            faults.bad_escape = Some(UNDEFINED);
            out("\u{fffd}");
        }
    }
}

/// The text of a string's body, borrowed unless it has escapes.
#[inline]
pub(crate) fn decode(body: &[u8]) -> Cow<'_, str> {
    if body.is_empty() { Cow::Borrowed("") } else { decode_some(body) }
}

#[inline(never)]
fn decode_some(body: &[u8]) -> Cow<'_, str> {
    // With no early exit, this compiles to vector code.
    if !body.iter().fold(false, |found, byte| found | matches!(byte, b'\'' | b'\\' | b'\n' | b'\r'))
    {
        return str::from_utf8(body).map_or_else(|_| String::from_utf8_lossy(body), Cow::Borrowed);
    }
    let mut text = String::with_capacity(body.len());
    decode_into(body, &mut |piece| text.push_str(piece));
    Cow::Owned(text)
}

/// Writes `text` as a string, quotes included, in the one canonical spelling.
pub(crate) fn encode(text: &str, out: &mut Vec<u8>) {
    out.push(b'\'');
    // Hex digits for each character in the open run; 0 outside of one.
    let mut run = 0;
    for c in text.chars() {
        let width = match c {
            ' '..='~' => 0,
            '\u{10000}'.. => 8,
            _ => 4,
        };
        if width != run {
            if run != 0 {
                out.extend_from_slice(br"\X0\");
            }
            if width != 0 {
                out.extend_from_slice(if width == 4 { br"\X2\" } else { br"\X4\" });
            }
            run = width;
        }
        let digit = |place: u32| b"0123456789ABCDEF"[(u32::from(c) >> (4 * place) & 15) as usize];
        match c {
            '\'' | '\\' => out.extend_from_slice(&[c as u8; 2]),
            ' '..='~' => out.push(c as u8),
            _ => out.extend((0..width).rev().map(digit)),
        }
    }
    if run != 0 {
        out.extend_from_slice(br"\X0\");
    }
    out.push(b'\'');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directives_decode() {
        for (body, text) in [
            (r"\PE\\S\P\PA\\S\P", "аÐ"),
            (r"\X4\0001F529\X0\", "🔩"),
            (r"\X2\D83D\X0\\X2\DD29\X0\", "🔩"),
            (r"\X2\D83DD83DDD29\X0\", "\u{fffd}🔩"),
            (r"\X4\00110000\X0\", "\u{fffd}"),
            (r"one\N\two", "onetwo"),
            (r"C:\data\F\x", r"C:\data\F\x"),
            (r"C:\X2\2024\a.stp", r"C:\X2\2024\a.stp"),
        ] {
            assert_eq!(decode(body.as_bytes()), text, "{body}");
        }
    }

    #[test]
    fn text_has_one_spelling() {
        let mut out = Vec::new();
        encode("a'\\é\n🔩b", &mut out);
        assert_eq!(out, br"'a''\\\X2\00E9000A\X0\\X4\0001F529\X0\b'");
    }
}
