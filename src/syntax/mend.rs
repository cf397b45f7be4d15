//! Parsing any statement, however irregular, into clean text or the cause of its fault.
//!
//! The statement is copied without its line breaks into a window, which grows until the verdict
//! no longer depends on what lies beyond. So the time is linear in the statement's length.

use super::fault;
use super::grammar::StatementParser;
use super::raw::{self, Comments};
use super::recover;
use super::repair::{Manner, Repair, Trail};
use super::{Kind, Rules, Use, in_order, is_control};
use crate::Id;
use crate::diagnostic::{Code, Finding, Severity, Span};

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

/// A statement that was parsed.
#[derive(Debug, Default)]
pub(crate) struct Statement {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    /// The number of the `#12` or `@12` that starts it.
    pub(crate) id: Option<u64>,
    pub(crate) clean: Vec<u8>,
    /// The keywords of its records, in `clean`.
    pub(crate) names: Vec<Span>,
    pub(crate) uses: Vec<Use>,
    pub(crate) value_uses: Vec<Use>,
    /// What was mended, at most one of each code; or the fault.
    pub(crate) findings: Vec<Finding>,
    /// Whether it could only be read with loose quoting.
    pub(crate) loose: bool,
    /// Each token's span in the source and in `clean`, if the caller sets this to `Some`.
    pub(crate) tokens: Option<Vec<(Span, Span)>>,
}

impl Statement {
    pub(crate) fn has_error(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Error)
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

/// A stretch of the source without the bytes that count for nothing.
#[derive(Default)]
pub(super) struct Window {
    pub(super) bytes: Vec<u8>,
    /// For each unbroken piece, where it starts in `bytes` and in the source.
    pieces: Vec<(usize, usize)>,
}

impl Window {
    fn fill(&mut self, text: &[u8], span: Span, rules: Rules) {
        // Before edition 3 only line breaks are known to count for nothing.
        let all = rules.level.is_edition3();
        let dropped = |&byte: &u8| matches!(byte, b'\n' | b'\r') || (all && is_control(byte));
        self.bytes.clear();
        self.pieces.clear();
        let mut at = span.start;
        for piece in text[span].split(dropped) {
            if !piece.is_empty() || self.pieces.is_empty() {
                self.pieces.push((self.bytes.len(), at));
                self.bytes.extend_from_slice(piece);
            }
            at += piece.len() + 1;
        }
    }

    pub(super) fn offset(&self, at: usize) -> usize {
        let (here, there) = self.pieces[self.pieces.partition_point(|piece| piece.0 <= at) - 1];
        there + (at - here)
    }

    pub(super) fn span(&self, span: &Span) -> Span {
        let start = self.offset(span.start);
        start..if span.end > span.start { self.offset(span.end - 1) + 1 } else { start }
    }
}

/// Parses statements of one text; call [`Mender::restart`] before another.
#[derive(Default)]
pub(crate) struct Mender {
    pub(crate) statement: Statement,
    pub(crate) comments: Comments,
    window: Window,
}

impl Mender {
    pub(crate) fn restart(&mut self) {
        self.comments = Comments::default();
    }

    /// Parses the statement whose first token is at `start` into `self.statement`.
    pub(crate) fn parse(&mut self, input: Input<'_>, start: usize, rules: Rules) -> Outcome {
        let trail = match self.attempt(input, start, rules, Manner::Standard) {
            None => return Outcome::Short,
            Some(Ok(())) => return Outcome::Parsed,
            Some(Err(trail)) => trail,
        };
        let (mut finding, from) = fault::explain(&trail, &self.window, input.text, start);
        finding.instance = finding.instance.or(trail.instance());
        if trail.may_be_loose() {
            match self.attempt(input, start, rules, Manner::Loose) {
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
        self.statement.id = trail.id;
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
        rules: Rules,
        manner: Manner,
    ) -> Option<Result<(), Trail>> {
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
            let mut repair = Repair::new(text, &self.window, rules, manner, &mut self.statement);
            let parsed = StatementParser::new().parse(&mut names, &mut repair).ok();
            let trail = Trail { zeros, ..repair.trail };
            self.statement.names = names;

            let settled = match trail.open_comment {
                _ if parsed.is_some() && !trail.guessed_end => true,
                Some(from) => {
                    let from = self.window.offset(from - 1) + 1;
                    input.last && self.comments.end(text, from) == Err(text.len())
                }
                None => trail.reach + LOOKAHEAD <= self.window.bytes.len(),
            };
            if settled || zeros.is_some() || (end == text.len() && input.last) {
                let Some(kind) = parsed else { return Some(Err(trail)) };
                self.accept(kind, &trail, manner);
                return Some(Ok(()));
            }
            if end == text.len() {
                return None;
            }
            size *= 3;
        }
    }

    /// Moves the statement's places from the window to the source.
    fn accept(&mut self, kind: Kind, trail: &Trail, manner: Manner) {
        let (window, statement) = (&self.window, &mut self.statement);
        statement.kind = kind;
        statement.id = trail.id;
        statement.loose = manner == Manner::Loose;
        statement.span = window.span(&(0..trail.last.1.end));
        if !in_order(&statement.clean, &statement.names) {
            let message = "the parts of a complex instance must be in ascending order, each once";
            let first = trail.first.1.clone();
            statement.findings.push(Finding::warning(Code::ComplexOrder, first, message));
        }
        for finding in &mut statement.findings {
            finding.span = finding.span.as_ref().map(|span| window.span(span));
            finding.instance = trail.instance();
        }
        for found in statement.uses.iter_mut().chain(&mut statement.value_uses) {
            found.at = window.offset(found.at as usize) as u64;
        }
        for (span, _) in statement.tokens.iter_mut().flatten() {
            *span = window.span(span);
        }
    }
}

impl Trail {
    fn instance(&self) -> Option<Id> {
        self.id.filter(|_| self.first.0 == super::Token::Id).map(Id)
    }
}
