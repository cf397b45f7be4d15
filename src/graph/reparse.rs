//! Finding the names in source text that a cursor cannot walk, such as a record with comments or
//! repairs, by parsing it again.

use crate::diagnostic::Span;
use crate::document::Document;
use crate::syntax::repair::{Input, Outcome, Repairer};
use crate::syntax::{Kind, ParseRules, number};

pub(super) struct Reparser<'a> {
    text: &'a [u8],
    rules: ParseRules,
    repairer: Repairer,
}

impl<'a> Reparser<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let rules = ParseRules { level: document.outline.level, nesting: document.limits.nesting };
        Reparser { text: document.source.text(), rules, repairer: Repairer::default() }
    }

    fn parse(&mut self, start: usize) -> bool {
        self.repairer.statement.tokens.get_or_insert_default().clear();
        self.repairer.parse(Input { text: self.text, last: true }, start, self.rules)
            == Outcome::Parsed
    }

    /// Parses the statement at `start`, and says whether it needed no repair.
    pub(super) fn conforms(&mut self, start: usize) -> bool {
        self.parse(start) && self.repairer.statement.findings.is_empty()
    }

    /// Each name in the statement last parsed: what follows its mark in the source, and its number.
    pub(super) fn names(&self) -> impl Iterator<Item = (Span, u64)> {
        let statement = &self.repairer.statement;
        statement.tokens.iter().flatten().filter_map(|(source, clean)| {
            match &statement.clean[clean.clone()] {
                [b'#' | b'@', digits @ ..] if digits.first()?.is_ascii_digit() => {
                    Some((source.start + 1..source.end, number::unsigned(digits)?))
                }
                _ => None,
            }
        })
    }

    /// Reports the names in a stretch of whole statements that lies after the header.
    pub(super) fn each_name(&mut self, stretch: Span, mut found: impl FnMut(Span, u64)) {
        let mut at = stretch.start;
        if stretch.is_empty() || memchr::memchr2(b'#', b'@', &self.text[stretch.clone()]).is_none()
        {
            return;
        }
        loop {
            at = self.repairer.comments.skip_separators(self.text, at);
            if at >= stretch.end {
                return;
            }
            if self.text[at] == b';' {
                at += 1;
                continue;
            }
            if self.parse(at) && self.repairer.statement.kind != Kind::Data {
                self.names().for_each(|(digits, number)| found(digits, number));
            }
            at = self.repairer.statement.span.end.max(at + 1);
        }
    }
}
