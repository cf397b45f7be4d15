//! Telling where a damaged statement ends, so that it never takes its neighbours with it.

use super::raw::{self, Comments};
use super::string;

/// Whether `//` starts a comment at `at`. In `//*` it is more likely a doubled slash.
pub(crate) fn starts_line_comment(text: &[u8], at: usize) -> bool {
    text[at..].starts_with(b"//") && !text[at..].starts_with(b"//*")
}

/// Where the `//` comment at `at` ends. Zero bytes may have replaced the end of its line.
pub(crate) fn line_comment_end(text: &[u8], at: usize) -> usize {
    let mut ends = memchr::memchr3_iter(b'\n', b'\r', 0, &text[at..]).map(|found| at + found);
    ends.find(|&end| text[end] != 0 || raw::starts_zeros(text, end)).unwrap_or(text.len())
}

/// Where the instance starts that the text at `at` puts out of use with another language's mark for
/// a comment, as in `-- #12=`.
pub(super) fn disabled_instance(text: &[u8], at: usize) -> Option<usize> {
    let marks = ["--", "(*", "%", "!", "#", "'", "REM"];
    let mark = marks.into_iter().find(|mark| text[at..].starts_with(mark.as_bytes()))?;
    let gap = text[at..]
        .iter()
        .take(32)
        .take_while(|byte| mark.as_bytes().contains(byte) || **byte == b' ');
    (at + mark.len()..=at + gap.count())
        .find(|&start| text.get(start) == Some(&b'#') && raw::starts_instance(text, start))
}

/// Where the statement after a fault starts; `from` lies in the faulty one, outside any string.
///
/// Also gives how far it had to look.
pub(crate) fn next_statement(text: &[u8], from: usize, comments: &mut Comments) -> (usize, usize) {
    let (mut at, mut reach) = (from, from);
    // The last byte before `at` that is not blank.
    let mut before = text[..at].iter().copied().rfind(|&byte| byte > b' ').unwrap_or(0);
    if text[..at].ends_with(&[0]) {
        before = 0;
    }
    while let Some(&byte) = text.get(at) {
        let mut next = at + 1;
        match byte {
            0 if raw::starts_zeros(text, at) => break,
            b'#' if raw::starts_instance(text, at) => break,
            _ if at > from
                && raw::starts_line(text, at)
                && disabled_instance(text, at).is_some() =>
            {
                break;
            }
            b'E' | b'e' if raw::word(text, at, "ENDSEC;").is_some() => break,
            b'E' | b'e' if before == b';' && raw::word(text, at, "END").is_some() => break,
            b'<' | b'=' | b'>' | b'|' if raw::is_conflict_marker(text, at) => break,
            b';' if before == b')' || matches!(text.get(next), Some(b'\n' | b'\r')) => {
                at = next;
                break;
            }
            // A sound string may hold text like `;#1=`, which must not become an instance.
            b'\'' if at == from || matches!(before, b'(' | b',') => {
                let len = string::body_len(&text[next..]);
                let end = len.map_or(text.len(), |len| raw::skip_blanks(text, next + len + 1));
                reach = reach.max(end);
                if let (Some(len), Some(b',' | b')')) = (len, text.get(end)) {
                    let body = &text[next..next + len];
                    if raw::records_in_string(body).is_none() && raw::find_zeros(body).is_none() {
                        next += len + 1;
                    }
                }
            }
            // Elsewhere `//` may be part of a URL whose quotes are lost.
            b'/' if starts_line_comment(text, at)
                && (raw::starts_line(text, at)
                    || raw::starts_instance(text, raw::skip_blanks(text, at + 2))) =>
            {
                break;
            }
            b'/' => match raw::word(text, at, "/*").map(|content| comments.end(text, content)) {
                Some(Ok(end)) => {
                    at = end;
                    continue;
                }
                Some(Err(searched)) => reach = reach.max(searched),
                None => {}
            },
            _ => {}
        }
        if byte > b' ' {
            before = byte;
        }
        at = next;
    }
    (at, reach.max(at))
}

/// Names what look like further instances in the text that is left out with a damaged record.
pub(crate) fn instances_within(skipped: &[u8]) -> Option<String> {
    const SHOWN: usize = 20;
    let mut ids = memchr::memchr_iter(b'#', skipped)
        .filter(|&at| skipped[..at].trim_ascii_end().ends_with(b";"))
        .filter(|&at| raw::starts_instance(skipped, at))
        .filter_map(|at| instance_id(skipped, at));
    let mut names: Vec<String> = ids.by_ref().take(SHOWN).map(|id| format!("#{id}")).collect();
    names.extend(Some(ids.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    (!names.is_empty()).then(|| names.join(", "))
}

/// The number of the `#12=` that stands at `at`.
pub(crate) fn instance_id(text: &[u8], at: usize) -> Option<u64> {
    let name = text[at..].iter().take_while(|&&byte| byte != b'=');
    let digits: Vec<u8> = name.copied().filter(u8::is_ascii_digit).collect();
    super::number::unsigned(&digits)
}
