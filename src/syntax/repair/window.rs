//! A copy of part of the source without its line breaks, which may fall inside any token.

use crate::diagnostic::Span;
use crate::syntax::{ParseRules, is_control};

/// A stretch of the source without the bytes that count for nothing.
#[derive(Default)]
pub(super) struct Window {
    pub(super) bytes: Vec<u8>,
    /// For each unbroken piece, where it starts in `bytes` and in the source.
    pieces: Vec<(usize, usize)>,
}

impl Window {
    pub(super) fn fill(&mut self, text: &[u8], span: Span, rules: ParseRules) {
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
