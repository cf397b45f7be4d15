//! Naming the cause when the grammar refuses a statement.

use super::mend::Window;
use super::repair::{Bracket, Trail};
use super::{Token, raw};
use crate::diagnostic::{Code, Finding, quote};

/// The fault in the statement at `start` of `text`, and a place outside any string from which to
/// look for the next statement.
pub(super) fn explain(
    trail: &Trail,
    window: &Window,
    text: &[u8],
    start: usize,
) -> (Finding, usize) {
    let (last, span) = (trail.last.0, window.span(&trail.last.1));
    let (previous, before) = (trail.previous.0, window.span(&trail.previous.1));
    let opened = trail.open.last().map(|&(_, at)| window.span(&(at..at + 1)));

    // The lexer may take the first marks for a token, so the fault can show a little later.
    for at in [start, before.start, span.start] {
        if raw::is_conflict_marker(text, at) {
            let line = at..raw::line_end(text, at);
            return (Finding::error(Code::ConflictMarker, line.clone(), CONFLICT), line.end);
        }
    }
    // A lost quote shows only at the next one, which may be many records on.
    let runaway = match (previous, last) {
        (_, Token::String | Token::OddString) if trail.fault.is_some() || trail.ran_out => {
            Some(&span)
        }
        (Token::String, _) => Some(&before),
        _ => None,
    };
    if let Some(string) = runaway.filter(|span| raw::swallows_statement(&text[(*span).clone()])) {
        let quote = string.start..string.start + 1;
        let message = "the string opened here is not closed before its record ends";
        return (Finding::error(Code::UnclosedString, quote.clone(), message), quote.end);
    }
    let cut_string = last == Token::OddString && trail.fault.is_some();
    if trail.ran_out || cut_string || (span.end == text.len() && last != Token::Semicolon) {
        let (within, opened) = match cut_string {
            true => ("a string", Some(span.start..span.start + 1)),
            false => ("a record", opened),
        };
        let message =
            format!("the file ends inside {within}: it was cut short, as by a broken download");
        let finding = Finding::error(Code::Truncated, span.end..span.end, message);
        return (finding.related("opened here", opened), text.len());
    }
    if let Some(fault) = &trail.fault {
        let from = if last == Token::CommentStart { span.end } else { span.start };
        return (Finding { span: Some(span), ..fault.clone() }, from);
    }

    let next_starts = last == Token::Equals && previous == Token::Id && trail.count > 2;
    let (last, span) = if next_starts { (previous, before.clone()) } else { (last, span) };
    let next_starts = next_starts
        || (last == Token::Id && trail.count > 1 && raw::starts_instance(text, span.start));
    let error = |code, message: &'static str| Finding::error(code, span.clone(), message);
    let innermost = trail.open.last().map(|(bracket, _)| *bracket);
    let finding = match (previous, last) {
        (_, Token::Semicolon) if opened.is_some() => {
            error(Code::UnclosedBracket, "the record ends with a `)` missing")
                .related("opened here", opened)
        }
        _ if next_starts && opened.is_some() => {
            error(Code::UnclosedBracket, "the next instance starts before this record is closed")
                .related("opened here", opened)
        }
        (Token::Open | Token::Comma, Token::Comma) | (Token::Comma, Token::Close) => error(
            Code::MissingParameter,
            "a value is missing here, or a comma is one too many; `$` stands for no value",
        ),
        (Token::Integer, Token::Comma) if innermost == Some(Bracket::Typed) => error(
            Code::Syntax,
            "a typed parameter takes one value; if this is a decimal comma, no number in the file can be trusted",
        ),
        (Token::Id, Token::Comma) if trail.count == 2 => error(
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
            let message = format!("expected {}, found `{found}`{hint}", expected(trail));
            Finding::error(Code::Syntax, span.start..end, message)
        }
    };
    (finding, span.start)
}

pub(crate) const CONFLICT: &str =
    "this is a marker of a merge conflict: resolve the conflict first";

/// What may follow the token before the faulty one.
fn expected(trail: &Trail) -> &'static str {
    // The faulty token has already opened or closed its bracket.
    let depth = trail.open.len() - usize::from(trail.last.0 == Token::Open);
    let innermost = trail.open[..depth].last().map(|(bracket, _)| *bracket);
    match (trail.previous.0, innermost) {
        _ if trail.count == 1 => "an instance or a section",
        (Token::Id | Token::ValueId | Token::Resource, _) if trail.count == 2 => "`=`",
        (Token::Keyword, _) => "`(`",
        (Token::Equals, _) if trail.first.0 == Token::Resource => "a value",
        (Token::Equals | Token::EndScope, _) => "an entity name",
        (Token::Open, _) if trail.last.0 == Token::Close && trail.count == 4 => "an entity name",
        (Token::Open, Some(Bracket::Complex)) => "an entity name",
        (Token::Close, Some(Bracket::Complex)) => "an entity name or `)`",
        (Token::Open | Token::Comma | Token::Colon, _) => "a value",
        (_, Some(Bracket::Typed)) => "`)`",
        (_, Some(_)) => "`,` or `)`",
        (_, None) => "`;`",
    }
}
