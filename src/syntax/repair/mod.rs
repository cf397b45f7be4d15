//! Parsing any statement, however irregular, into clean text or the cause of its fault.
//!
//! The statement is copied without its line breaks into a window, which grows until the verdict
//! no longer depends on what lies beyond. So the time is linear in the statement's length.

pub(crate) mod explain;
mod filter;
mod statement;
mod window;

use filter::{Quoting, TokenFilter, TokenHistory};
pub(crate) use statement::Statement;
use window::Window;

use super::grammar::StatementParser;
use super::raw::{self, Comments};
use super::{Kind, ParseRules, in_order, out_of_order, recover};
use crate::diagnostic::Code;
use crate::id::Id;

/// The most that one token looks ahead of its end.
const LOOKAHEAD: usize = 32;
const FIRST_WINDOW: usize = 512;

/// Text that may be the first part of more.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) text: &'a [u8],
    /// Whether the file ends where `text` does.
    pub(crate) last: bool,
}

impl Input<'_> {
    /// Whether a verdict that looked as far as `reach` could change with more text.
    pub(crate) fn is_short(&self, reach: usize) -> bool {
        !self.last && raw::skip_blanks(self.text, reach) + 8 * LOOKAHEAD > self.text.len()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Parsed,
    /// The cause is the statement's one finding, and its span ends where reading can go on.
    Fault,
    /// More text is needed.
    Short,
}

/// Parses statements of one text; call [`Repairer::restart`] before another.
#[derive(Default)]
pub(crate) struct Repairer {
    pub(crate) statement: Statement,
    pub(crate) comments: Comments,
    window: Window,
}

impl Repairer {
    pub(crate) fn restart(&mut self) {
        self.comments = Comments::default();
    }

    /// Parses the statement whose first token is at `start` into `self.statement`.
    pub(crate) fn parse(&mut self, input: Input<'_>, start: usize, rules: ParseRules) -> Outcome {
        let history = match self.attempt(input, start, rules, Quoting::Standard) {
            None => return Outcome::Short,
            Some(Ok(())) => return Outcome::Parsed,
            Some(Err(history)) => history,
        };
        let (mut finding, from) = explain::explain(&history, &self.window, input.text, start);
        finding.instance = finding.instance.or(history.instance());
        if history.may_be_loose() {
            match self.attempt(input, start, rules, Quoting::Loose) {
                None => return Outcome::Short,
                Some(Ok(())) => return Outcome::Parsed,
                Some(Err(_)) => {}
            }
        }
        let (end, reach) = match finding.code {
            Code::ConflictMarker | Code::ZeroBytes => (from, from),
            _ => recover::next_statement(input.text, from.max(start + 1), &mut self.comments),
        };
        if input.is_short(reach) {
            return Outcome::Short;
        }
        self.statement.id = history.id;
        self.statement.span = start..end;
        if let Some(names) = recover::instances_within(&input.text[start..end]) {
            finding.message =
                format!("{}; the damaged text may also hold {names}", finding.message).into();
        }
        self.statement.findings = vec![finding];
        Outcome::Fault
    }

    /// `None` if the input is too short to tell.
    fn attempt(
        &mut self,
        input: Input<'_>,
        start: usize,
        rules: ParseRules,
        quoting: Quoting,
    ) -> Option<Result<(), TokenHistory>> {
        let text = input.text;
        let first = &text[start..text.len().min(start + FIRST_WINDOW)];
        let mut size =
            memchr::memchr(b';', first).map_or(FIRST_WINDOW, |found| found + 2 * LOOKAHEAD);
        loop {
            let end = text.len().min(start + size);
            // Nothing is joined across lost bytes: the statement's text ends at them.
            let zeros = raw::find_zeros(&text[start..text.len().min(end + 1)]).map(|at| start + at);
            let end = zeros.unwrap_or(end);
            self.window.fill(text, start..end, rules);
            let mut names = std::mem::take(&mut self.statement.names);
            names.clear();
            let mut repair =
                TokenFilter::new(text, &self.window, rules, quoting, &mut self.statement);
            let parsed = StatementParser::new().parse(&mut names, &mut repair).ok();
            let history = TokenHistory { zeros, ..repair.history };
            self.statement.names = names;

            let settled = match history.open_comment {
                _ if parsed.is_some() && !history.guessed_end => true,
                Some(from) => {
                    let from = self.window.offset(from - 1) + 1;
                    input.last && self.comments.end(text, from) == Err(text.len())
                }
                None => history.reach + LOOKAHEAD <= self.window.bytes.len(),
            };
            if settled || zeros.is_some() || (end == text.len() && input.last) {
                let Some(kind) = parsed else { return Some(Err(history)) };
                self.accept(kind, &history, quoting);
                return Some(Ok(()));
            }
            if end == text.len() {
                return None;
            }
            size *= 3;
        }
    }

    /// Moves the statement's places from the window to the source.
    fn accept(&mut self, kind: Kind, history: &TokenHistory, quoting: Quoting) {
        let (window, statement) = (&self.window, &mut self.statement);
        statement.kind = kind;
        statement.id = history.id;
        statement.loose = quoting == Quoting::Loose;
        statement.span = window.span(&(0..history.last.1.end));
        if !in_order(&statement.clean, &statement.names) {
            statement.findings.push(out_of_order(history.first.1.clone()));
        }
        for finding in &mut statement.findings {
            finding.span = finding.span.as_ref().map(|span| window.span(span));
            finding.instance = history.instance();
        }
        for found in statement.uses.iter_mut().chain(&mut statement.value_uses) {
            found.at = window.offset(found.at as usize) as u64;
        }
        for (span, _) in statement.tokens.iter_mut().flatten() {
            *span = window.span(span);
        }
    }
}

impl TokenHistory {
    fn instance(&self) -> Option<Id> {
        self.id.filter(|_| self.first.0 == super::Token::Id).map(Id)
    }
}
