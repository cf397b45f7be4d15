//! Looking at text as it stands in the file, where a line break may fall anywhere.

use std::ops::Range;

/// Whether a byte lies outside the standard's alphabet.
#[inline]
pub(crate) fn is_control(byte: u8) -> bool {
    byte < b' ' || byte == 0x7F
}

/// Two zero bytes in a row are a lost disk block, not padding: they could hide a parameter. A single
/// one is a control character like any other.
const ZEROS: &[u8] = b"\0\0";

/// Whether a run of zero bytes starts at `at`.
#[inline]
pub(crate) fn starts_zeros(text: &[u8], at: usize) -> bool {
    text[at..].starts_with(ZEROS)
}

/// Where the first run of zero bytes starts.
pub(crate) fn find_zeros(text: &[u8]) -> Option<usize> {
    memchr::memchr_iter(0, text).find(|&at| starts_zeros(text, at))
}

/// The first offset from `at` on that holds no zero byte.
pub(crate) fn skip_zeros(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take_while(|&&byte| byte == 0).count()
}

/// Passes the bytes that `skipped` picks, but no run of zero bytes.
#[inline]
fn skip(text: &[u8], mut at: usize, skipped: impl Fn(u8) -> bool) -> usize {
    while text.get(at).is_some_and(|&byte| skipped(byte)) && !starts_zeros(text, at) {
        at += 1;
    }
    at
}

/// The end of `word` if it stands at `at`, in any case and with any control characters inside.
pub(crate) fn word(text: &[u8], mut at: usize, word: &str) -> Option<usize> {
    for expected in word.bytes() {
        at = skip(text, at, is_control);
        if !text.get(at)?.eq_ignore_ascii_case(&expected) {
            return None;
        }
        at += 1;
    }
    Some(at)
}

/// The start and end of the first `wanted` from `from` on, in the manner of [`word`].
pub(crate) fn find_word(text: &[u8], from: usize, wanted: &str) -> Option<(usize, usize)> {
    let first = *wanted.as_bytes().first()?;
    memchr::memchr2_iter(first, first.to_ascii_lowercase(), &text[from..])
        .find_map(|found| Some((from + found, word(text, from + found, wanted)?)))
}

/// Passes spaces and control characters. It stops at a run of zero bytes.
#[inline]
pub(crate) fn skip_blanks(text: &[u8], at: usize) -> usize {
    skip(text, at, |byte| byte <= b' ' || byte == 0x7F)
}

/// Whether `#12=` stands at `at`.
pub(crate) fn starts_instance(text: &[u8], at: usize) -> bool {
    let Some(digits) = word(text, at, "#") else { return false };
    let end = skip(text, digits, |byte| byte.is_ascii_digit() || is_control(byte));
    text[digits..end].iter().any(u8::is_ascii_digit)
        && text.get(skip_blanks(text, end)) == Some(&b'=')
}

pub(crate) fn find_instance(text: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'#', text).find(|&at| starts_instance(text, at))
}

pub(crate) fn starts_line(text: &[u8], at: usize) -> bool {
    text[..at].last().is_none_or(|byte| matches!(byte, b'\n' | b'\r'))
}

pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |found| at + found)
}

/// Whether the marks that git writes around a conflict stand at `at`.
pub(crate) fn is_conflict_marker(text: &[u8], at: usize) -> bool {
    let marks = text[at..].first_chunk::<7>();
    marks.is_some_and(|marks| b"<=>|".iter().any(|&mark| *marks == [mark; 7]))
}

/// The end of a comment whose content starts at `from`. Fails, with the offset at which it gave up,
/// at the end of the text or at a run of zero bytes, which may hide the comment's end.
fn close_comment(text: &[u8], from: usize) -> Result<usize, usize> {
    for at in memchr::memchr2_iter(b'*', 0, &text[from..]).map(|found| from + found) {
        if starts_zeros(text, at) {
            return Err(at);
        }
        if let Some(end) = word(text, at + 1, "/").filter(|_| text[at] == b'*') {
            return Ok(end);
        }
    }
    Err(text.len())
}

/// The end of a comment whose content starts at `from`.
pub(crate) fn comment_end(text: &[u8], from: usize) -> Option<usize> {
    close_comment(text, from).ok()
}

/// Finds the ends of comments in one text. It remembers where there is none, so that many unclosed
/// comments cost one search.
#[derive(Debug, Default)]
pub(crate) struct Comments {
    unclosed: Range<usize>,
}

impl Comments {
    /// The end of a comment whose content starts at `from`, or else how far the search went.
    pub(crate) fn end(&mut self, text: &[u8], from: usize) -> Result<usize, usize> {
        if self.unclosed.contains(&from) {
            return Err(self.unclosed.end);
        }
        close_comment(text, from).inspect_err(|&reach| self.unclosed = from..reach)
    }

    /// Skips spaces, comments and print directives. It stops at a comment that is not closed.
    pub(crate) fn skip_separators(&mut self, text: &[u8], mut at: usize) -> usize {
        loop {
            at = skip_blanks(text, at);
            let end = match text.get(at) {
                Some(b'/') => word(text, at, "/*").and_then(|from| self.end(text, from).ok()),
                Some(b'\\') => word(text, at, r"\N\").or_else(|| word(text, at, r"\F\")),
                _ => None,
            };
            match end {
                Some(end) => at = end,
                None => return at,
            }
        }
    }
}

/// Whether an instance, a header entity or the end of a section seems to start at `at`.
fn starts_statement(text: &[u8], at: usize) -> bool {
    let starts = |start| word(text, at, start).is_some();
    starts_instance(text, at) || ["ENDSEC;", "FILE_NAME(", "FILE_SCHEMA("].into_iter().any(starts)
}

/// Whether the body of a string holds what looks like the start of another statement, as it does
/// when its closing quote was lost.
pub(super) fn swallows_statement(body: &[u8]) -> bool {
    memchr::memchr3_iter(b';', b'\n', b'\r', body).any(|found| {
        // Only the last break of a run looks ahead, which keeps this linear.
        let blanks = body[found + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
        let next = found + 1 + blanks.count();
        body.get(next).is_some_and(|&byte| !is_control(byte)) && starts_statement(body, next)
    })
}

/// A string in which one line ends with `);` and the next starts another statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RecordsInString {
    /// Its brackets are balanced up to there, so it may well quote records.
    Quoted,
    /// It closes a bracket that was opened before it: its own record ended there.
    Swallowed,
}

/// Looks for whole lines of records in the body of a string. Our own writer never puts a line break
/// into a string, so any text that it wrote passes.
pub(super) fn records_in_string(body: &[u8]) -> Option<RecordsInString> {
    let end = memchr::memchr_iter(b';', body).find(|&at| {
        let next = skip_blanks(body, at + 1);
        body[..at].trim_ascii_end().ends_with(b")")
            && line_end(&body[..next], at) < next
            && (starts_statement(body, next) || body[next..].starts_with(b"/*"))
    })?;
    let count = |bracket| memchr::memchr_iter(bracket, &body[..end]).count();
    Some(if count(b')') > count(b'(') {
        RecordsInString::Swallowed
    } else {
        RecordsInString::Quoted
    })
}
