//! What stands before the first statement and after the last.

use crate::diagnostic::{Code, Finding, Span, quote};
use crate::source::foreign;
use crate::syntax::is_control;
use crate::syntax::raw::{self, Comments};
use crate::syntax::repair::Input;
use crate::syntax::repair::explain::CONFLICT;

/// How far into a file its start is looked for.
const MAX_PREAMBLE: usize = 1 << 20;

pub(super) const SECOND_STRUCTURE: &str =
    "a second exchange structure starts here, and is not read; split the file in two";

pub(super) const LOST_START: &str =
    "the start of the file is missing or damaged: there are instances, but no `ISO-10303-21;`";

/// What follows `word` at `at`, past any separators.
fn after_word(text: &[u8], at: usize, word: &str) -> Option<usize> {
    Some(Comments::default().skip_separators(text, raw::word(text, at, word)?))
}

/// The first `ISO-10303-21;` from `first` on that is not the tail of an end token.
fn find_start_token(text: &[u8], first: usize) -> Option<Span> {
    let mut from = first;
    loop {
        let (start, end) = raw::find_word(text, from, "ISO-10303-21")?;
        let mut before = text[first..start].iter().rev().filter(|&&byte| !is_control(byte));
        let in_end_token =
            matches!((before.next(), before.next()), (Some(b'-'), Some(b'D' | b'd')));
        if !in_end_token && text.get(raw::skip_blanks(text, end)) == Some(&b';') {
            return Some(start..end);
        }
        from = end;
    }
}

/// The first `#12=NAME(` from `from` on. Prose about `#12=` is no record, nor is the `#12=NAME({` of a
/// signing tool.
fn find_record(text: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b'#', &text[from..]).map(|found| from + found).find(|&at| {
        let near = &text[at..text.len().min(at + 160)];
        let mut rest = near.iter().skip_while(|&&byte| byte != b'=').skip(1);
        raw::starts_instance(text, at)
            && rest.find(|&&byte| {
                byte > b' ' && !byte.is_ascii_alphanumeric() && !b"_!".contains(&byte)
            }) == Some(&b'(')
            && rest.find(|&&byte| byte > b' ') != Some(&b'{')
    })
}

fn find_conflict(text: &[u8], from: usize) -> Option<usize> {
    // A row of `=` alone is as likely to underline a title.
    memchr::memchr2_iter(b'<', b'>', &text[from..])
        .map(|found| from + found)
        .find(|&at| raw::is_conflict_marker(text, at) && raw::starts_line(&text[from..], at - from))
}

fn conflict(text: &[u8], at: usize) -> Finding {
    Finding::error(Code::ConflictMarker, at..raw::line_end(text, at), CONFLICT)
}

pub(super) enum Opening {
    /// More text is needed to tell.
    Short,
    /// The first statement is at this offset, perhaps after something to report.
    At(usize, Option<Finding>),
    /// There is none.
    Foreign(Finding),
}

/// Finds the first statement; the file's first token is at `start`, perhaps `after_zeros`.
pub(super) fn opening(input: Input<'_>, start: usize, after_zeros: bool) -> Opening {
    let text = input.text;
    let followed_by = |word, marks: &[u8]| {
        let next = after_word(text, start, word).and_then(|next| text.get(next));
        next.is_some_and(|next| marks.contains(next))
    };
    if followed_by("ISO-10303-21", b";Hh") {
        return Opening::At(start, None);
    }
    let lost_start = |span| match after_zeros {
        true => Finding::error(
            Code::ZeroBytes,
            span,
            "zero bytes (NUL) before this have replaced the start of the file",
        )
        .loss(),
        false => Finding::error(Code::Truncated, span, LOST_START).loss(),
    };
    if ["HEADER", "ANCHOR", "REFERENCE"].into_iter().any(|word| followed_by(word, b";"))
        || followed_by("DATA", b";(")
        || raw::starts_instance(text, start)
    {
        return Opening::At(start, after_zeros.then(|| lost_start(start..start + 1)));
    }
    let in_comment = raw::word(text, start, "/*").is_some();
    if !input.last && (in_comment || text.len() < start + MAX_PREAMBLE) {
        return Opening::Short;
    }
    let here = start..raw::line_end(text, start);
    let foreign =
        |message: String| Opening::Foreign(Finding::error(Code::NotPart21, here.clone(), message));
    if let Some(message) = foreign::describe(&text[start..]) {
        return foreign(message.into());
    }
    let text = &text[..text.len().min(start + MAX_PREAMBLE)];
    let token = find_start_token(text, start).map(|token| token.start);
    let preamble = &text[..token.unwrap_or(text.len())];
    let (record, marker) = (find_record(preamble, start), find_conflict(preamble, start));
    // If only the first line is damaged, the header can still be read.
    let header = record.and_then(|record| raw::find_word(&text[..record], start, "HEADER;"));
    let first = header.map(|(at, _)| at).or(record).or(token);
    let finding = match (marker, record) {
        _ if in_comment => Finding::error(
            Code::UnclosedComment,
            start..start + 2,
            "the comment opened here is never closed",
        )
        .loss(),
        (Some(at), _) if first.is_none_or(|first| at < first) => conflict(text, at),
        (_, Some(_)) => lost_start(here.clone()),
        _ if token.is_some() => Finding::warning(
            Code::OuterText,
            here.clone(),
            "the text before `ISO-10303-21;` is ignored",
        ),
        _ if b"ISO-10303-21".starts_with(text[start..].trim_ascii_end()) => Finding::error(
            Code::Truncated,
            here.clone(),
            "the file was cut short in its first line",
        ),
        _ if text[start..].iter().take(512).any(|&byte| byte < 9) => {
            return foreign("this is binary data, not a Part 21 file".into());
        }
        _ => {
            let found = quote::text(&text[start..here.end.min(start + 40)]);
            return foreign(format!(
                "this is not a Part 21 file: it starts with `{found}`, not `ISO-10303-21;`"
            ));
        }
    };
    match first {
        Some(first) => Opening::At(first, Some(finding)),
        None => Opening::Foreign(finding),
    }
}

pub(super) enum Signature {
    Short,
    /// What stands there is no signature.
    None,
    Found {
        content: String,
        end: usize,
        finding: Option<Finding>,
    },
    Damaged(Finding),
}

/// Reads the signature at `start`. It is no matter for the grammar: `ENDSEC` is itself Base64.
pub(super) fn signature(input: Input<'_>, start: usize) -> Signature {
    let text = input.text;
    if input.is_short(start) {
        return Signature::Short;
    }
    let Some(word_end) = raw::word(text, start, "SIGNATURE") else { return Signature::None };
    let mut from = raw::skip_blanks(text, word_end);
    from += usize::from(text.get(from) == Some(&b';'));
    let end = memchr::memchr(b';', &text[from..]).map(|found| from + found);
    if end.is_none() && !input.last {
        return Signature::Short;
    }
    let body = text[from..end.unwrap_or(from)].iter().copied().filter(|&byte| !is_control(byte));
    let body: Vec<u8> = body.collect();
    let body = body.trim_ascii();
    let (content, keyword) = body.split_at(body.len().saturating_sub("ENDSEC".len()));
    let span = start..word_end;
    match end {
        Some(end)
            if keyword.eq_ignore_ascii_case(b"ENDSEC")
                && content.is_ascii()
                && raw::find_zeros(&text[start..end]).is_none() =>
        {
            let mut content = String::from_utf8_lossy(content).trim().to_owned();
            let is_base64 =
                content.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+/= ".contains(&byte));
            if is_base64 {
                content.retain(|c| c != ' ');
            }
            let message = "this signature is not plain Base64; it is kept as it is";
            let finding = (!is_base64).then(|| Finding::warning(Code::BadSignature, span, message));
            Signature::Found { content, end: end + 1, finding }
        }
        // A letter may close with the word too.
        _ if text[span.clone()].iter().any(u8::is_ascii_lowercase) => Signature::None,
        _ => {
            let message =
                "this signature is damaged or cut short: it must be Base64, closed by `ENDSEC;`";
            Signature::Damaged(Finding::error(Code::BadSignature, span, message).loss())
        }
    }
}

/// The first thing from `from` on, after the end token, that ignoring would lose or hide.
pub(super) fn after_end(text: &[u8], from: usize) -> Option<Finding> {
    let lost = |span, message| Finding::error(Code::DataAfterEnd, span, message).loss();
    let structure = find_start_token(text, from).map(|span| lost(span, SECOND_STRUCTURE));
    let record = find_record(text, from).map(|at| {
        lost(at..at + 1, "instances follow the end of the exchange structure, and are not read")
    });
    let marker = find_conflict(text, from).map(|at| conflict(text, at).loss());
    [structure, record, marker]
        .into_iter()
        .flatten()
        .min_by_key(|found| found.span.as_ref().map(|span| span.start))
}
