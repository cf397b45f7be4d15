//! Looking at text as it stands in the file, where a line break may fall anywhere.

use super::string;

/// Whether a byte lies outside the standard's alphabet.
#[inline]
pub(crate) fn is_control(byte: u8) -> bool {
    byte < b' ' || byte == 0x7F
}

/// The end of `word` if it stands at `at`, in any case and with any control characters inside.
pub(crate) fn word(text: &[u8], mut at: usize, word: &str) -> Option<usize> {
    for expected in word.bytes() {
        at += text.get(at..)?.iter().take_while(|&&byte| is_control(byte)).count();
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

/// The first offset from `at` on that holds no space or control character.
#[inline]
pub(crate) fn skip_blanks(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take_while(|&&byte| byte <= b' ' || byte == 0x7F).count()
}

/// Whether `#12=` stands at `at`.
pub(crate) fn starts_instance(text: &[u8], at: usize) -> bool {
    let Some(digits) = word(text, at, "#") else { return false };
    let name = text[digits..].iter().take_while(|&&byte| byte.is_ascii_digit() || is_control(byte));
    let end = digits + name.count();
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

/// The end of a comment whose content starts at `from`.
pub(crate) fn comment_end(text: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b'*', &text[from..]).find_map(|star| word(text, from + star + 1, "/"))
}

/// Finds the ends of comments, and remembers where none is left, so that many unclosed comments
/// cost one search. One serves one text.
#[derive(Debug, Default)]
pub(crate) struct Comments {
    none_from: Option<usize>,
}

impl Comments {
    pub(crate) fn end(&mut self, text: &[u8], from: usize) -> Option<usize> {
        if self.none_from.is_some_and(|none_from| from >= none_from) {
            return None;
        }
        let end = comment_end(text, from);
        if end.is_none() {
            self.none_from = Some(from);
        }
        end
    }

    /// Skips spaces, comments and print directives. It stops at a comment that is not closed.
    pub(crate) fn skip_separators(&mut self, text: &[u8], mut at: usize) -> usize {
        loop {
            at = skip_blanks(text, at);
            let end = match text.get(at) {
                Some(b'/') => word(text, at, "/*").and_then(|from| self.end(text, from)),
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

/// Whether the body of a string holds what looks like the end of its record and the start of the
/// next statement, as it does when its closing quote was lost.
pub(crate) fn swallows_statement(body: &[u8]) -> bool {
    memchr::memchr3_iter(b';', b'\n', b'\r', body).any(|found| {
        // Only the last break of a run looks ahead, which keeps this linear.
        let blanks = body[found + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
        let next = found + 1 + blanks.count();
        body.get(next).is_some_and(|&byte| !is_control(byte))
            && (starts_instance(body, next)
                || ["ENDSEC;", "FILE_NAME(", "FILE_SCHEMA("]
                    .iter()
                    .any(|start| word(body, next, start).is_some()))
    })
}

/// Where the statement after a fault starts; `from` lies in the faulty one, outside any string.
///
/// Also gives how far it had to look.
pub(crate) fn resync(text: &[u8], from: usize, comments: &mut Comments) -> (usize, usize) {
    let (mut at, mut reach) = (from, from);
    // The last byte before `at` that is not blank.
    let mut before = text[..at].iter().copied().rfind(|&byte| byte > b' ').unwrap_or(0);
    while let Some(&byte) = text.get(at) {
        let mut next = at + 1;
        match byte {
            b'#' if starts_instance(text, at) => break,
            b'E' | b'e' if word(text, at, "ENDSEC;").is_some() => break,
            b'E' | b'e' if before == b';' && word(text, at, "END").is_some() => break,
            b'<' | b'=' | b'>' | b'|' if is_conflict_marker(text, at) => break,
            b';' if before == b')' || matches!(text.get(next), Some(b'\n' | b'\r')) => {
                at = next;
                break;
            }
            // A sound string may hold text like `;#1=`, which must not become an instance.
            b'\'' if at == from || matches!(before, b'(' | b',') => {
                let len = string::body_len(&text[next..]);
                let end = len.map_or(text.len(), |len| skip_blanks(text, next + len + 1));
                reach = reach.max(end);
                if let (Some(len), Some(b',' | b')')) = (len, text.get(end)) {
                    next += len + 1;
                }
            }
            b'/' => {
                if let Some(content) = word(text, at, "/*") {
                    match comments.end(text, content) {
                        Some(end) => {
                            at = end;
                            continue;
                        }
                        None => reach = text.len(),
                    }
                }
            }
            _ => {}
        }
        if byte > b' ' {
            before = byte;
        }
        at = next;
    }
    (at, reach.max(at))
}
