//! Naming the cause when the grammar refuses a statement.

use super::filter::{Bracket, TokenHistory};
use super::window::Window;
use crate::diagnostic::{Code, Finding, quote};
use crate::id::Id;
use crate::syntax::{Token, raw, recover};

/// The fault in the statement at `start` of `text`, and a place outside any string from which to
/// look for the next statement.
pub(super) fn explain(
    history: &TokenHistory,
    window: &Window,
    text: &[u8],
    start: usize,
) -> (Finding, usize) {
    let (last, span) = (history.last.0, window.span(&history.last.1));
    let (previous, before) = (history.previous.0, window.span(&history.previous.1));
    let opened = history.open.last().map(|&(_, at)| window.span(&(at..at + 1)));

    // The lexer may take the first marks for a token, so the fault can show a little later.
    for at in [start, before.start, span.start] {
        if raw::is_conflict_marker(text, at) {
            let line = at..raw::line_end(text, at);
            return (Finding::error(Code::ConflictMarker, line.clone(), CONFLICT), line.end);
        }
    }
    if let Some(at) = recover::disabled_instance(text, start) {
        let mark = quote::text(text[start..at].trim_ascii_end());
        let message =
            format!("`{mark}` starts no comment in Part 21; use `/* */` to put a line out of use");
        let finding = Finding::error(Code::Syntax, start..at, message);
        return (finding.instance(recover::instance_id(text, at).map(Id)), at + 1);
    }
    if let Some(at) = stray_comment_end(text, start) {
        let message =
            "this `*/` closes no comment: comments do not nest, and each ends at its first `*/`";
        return (Finding::error(Code::Syntax, at..at + 2, message), at + 1);
    }
    // A lost quote shows only at the next one, which may be many records on.
    let runaway = match (previous, last) {
        (_, Token::String | Token::OddString) if history.fault.is_some() || history.ran_out => {
            Some(&span)
        }
        (Token::String, _) => Some(&before),
        _ => None,
    };
    if let Some(string) = runaway.filter(|span| raw::swallows_statement(&text[(*span).clone()])) {
        let quote = string.start..string.start + 1;
        return (Finding::error(Code::UnclosedString, quote.clone(), RUNAWAY_STRING), quote.end);
    }
    let cut_string = last == Token::OddString && history.fault.is_some();
    if let Some(at) = history.zeros
        && (history.ran_out
            || history.open_comment.is_some()
            || raw::skip_blanks(text, span.end) >= at)
    {
        return (zeros(at), at);
    }
    if history.ran_out || cut_string || (span.end == text.len() && last != Token::Semicolon) {
        let (within, opened) = match cut_string {
            true => ("a string", Some(span.start..span.start + 1)),
            false => ("a record", opened),
        };
        let message =
            format!("the file ends inside {within}: it was cut short, as by a broken download");
        let finding = Finding::error(Code::Truncated, span.end..span.end, message);
        return (finding.related("opened here", opened), text.len());
    }
    if let Some(fault) = &history.fault {
        let from = if last == Token::CommentStart { span.end } else { span.start };
        return (Finding { span: Some(span), ..fault.clone() }, from);
    }

    // A record that was cut short has taken the mark of the next line for a token.
    let line = text[start..span.start].iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    if let Some(line) = line.map(|found| start + found + 1)
        && recover::disabled_instance(text, line).is_some()
    {
        let finding = Finding::error(Code::UnclosedBracket, line..line + 1, NEXT_STARTS);
        return (finding.related("opened here", opened), line - 1);
    }
    let next_starts = last == Token::Equals && previous == Token::Id && history.count > 2;
    let (last, span) = if next_starts { (previous, before.clone()) } else { (last, span) };
    let next_starts = next_starts
        || (last == Token::Id && history.count > 1 && raw::starts_instance(text, span.start));
    let error = |code, message: &'static str| Finding::error(code, span.clone(), message);
    let innermost = history.open.last().map(|(bracket, _)| *bracket);
    let finding = match (previous, last) {
        (_, Token::Semicolon) if opened.is_some() => {
            error(Code::UnclosedBracket, "the record ends with a `)` missing")
                .related("opened here", opened)
        }
        _ if next_starts && opened.is_some() => {
            error(Code::UnclosedBracket, NEXT_STARTS).related("opened here", opened)
        }
        (Token::Open | Token::Comma, Token::Comma) | (Token::Comma, Token::Close) => error(
            Code::MissingParameter,
            "a value is missing here, or a comma is one too many; `$` stands for no value",
        ),
        (_, Token::Stray) if matches!(text[span.start..], [b'#', b'-', b'0'..=b'9', ..]) => error(
            Code::Syntax,
            "an instance name cannot be negative; exporters write this for an instance that they never wrote",
        ),
        (Token::Unset, Token::Unset) => error(
            Code::Syntax,
            "two `$` stand together: either a comma between them was lost, or one is too many",
        ),
        (_, Token::Slash) if recover::starts_line_comment(text, span.start) => {
            error(Code::Syntax, "`//` starts no comment inside a record; use `/* */`")
        }
        (Token::Integer, Token::Comma) if innermost == Some(Bracket::Typed) => error(
            Code::Syntax,
            "a typed parameter takes one value; if this is a decimal comma, no number in the file can be trusted",
        ),
        (Token::Id, Token::Comma) if history.count == 2 => error(
            Code::Syntax,
            "an instance name has a comma; if its digits are grouped, no list in the file can be trusted",
        ),
        _ => {
            let end = span.end + text[span.end..].iter().take_while(|&&b| b & 0xC0 == 0x80).count();
            let found = quote::text(&text[span.start..end]);
            let hint = match (previous, last) {
                _ if found.starts_with('\u{a0}') => {
                    "; that is a no-break space, as text from a web page has"
                }
                _ if found.starts_with(['‘', '’', '“', '”']) => {
                    "; that is a curly quote, as a word processor makes"
                }
                (Token::String, _) => {
                    "; a comma or quote may be lost, or an apostrophe not doubled"
                }
                (_, Token::OddEnumeration) => "; an enumeration ends with a point",
                _ => "",
            };
            let message = format!("expected {}, found `{found}`{hint}", expected(history));
            Finding::error(Code::Syntax, span.start..end, message)
        }
    };
    (finding, span.start)
}

/// The fault for the run of zero bytes that starts at `at`.
fn zeros(at: usize) -> Finding {
    let message = "zero bytes (NUL) stand here in place of text, as after a lost disk block; what they held is gone";
    Finding::error(Code::ZeroBytes, at..at + 1, message)
}

/// A `*/` soon after `start`, in text that is no record and opens no comment.
fn stray_comment_end(text: &[u8], start: usize) -> Option<usize> {
    let near = &text[start..text.len().min(start + 200)];
    let near = &near[..memchr::memmem::find(near, b"*/")? + 1];
    let is_prose = raw::find_instance(near).is_none()
        && raw::find_zeros(near).is_none()
        && memchr::memmem::find(near, b"/*").is_none()
        && !near.starts_with(b"FILE_");
    is_prose.then(|| start + near.len() - 1)
}

const NEXT_STARTS: &str = "the next instance starts before this record is closed";

pub(super) const RUNAWAY_STRING: &str =
    "the string opened here is not closed before its record ends";

pub(crate) const CONFLICT: &str =
    "this is a marker of a merge conflict: resolve the conflict first";

/// What may follow the token before the faulty one.
fn expected(history: &TokenHistory) -> &'static str {
    // The faulty token has already opened or closed its bracket.
    let depth = history.open.len() - usize::from(history.last.0 == Token::Open);
    let innermost = history.open[..depth].last().map(|(bracket, _)| *bracket);
    match (history.previous.0, innermost) {
        _ if history.count == 1 => "an instance or a section",
        (Token::Id | Token::ValueId | Token::Resource, _) if history.count == 2 => "`=`",
        (Token::Keyword, _) => "`(`",
        (Token::Equals, _) if history.first.0 == Token::Resource => "a value",
        (Token::Equals | Token::EndScope, _) => "an entity name",
        (Token::Open, _) if history.last.0 == Token::Close && history.count == 4 => {
            "an entity name"
        }
        (Token::Open, Some(Bracket::Complex)) => "an entity name",
        (Token::Close, Some(Bracket::Complex)) => "an entity name or `)`",
        (Token::Open | Token::Comma | Token::Colon, _) => "a value",
        (_, Some(Bracket::Typed)) => "`)`",
        (_, Some(_)) => "`,` or `)`",
        (_, None) => "`;`",
    }
}
