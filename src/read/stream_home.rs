//! What an instance from a stream can learn of its file.

use super::stream_parser::StreamParser;
use crate::diagnostic::{LineIndex, Locator, Span};
use crate::document::Document;
use crate::document::home::Home;
use crate::document::outline::Outline;

impl Home for StreamParser {
    fn outline(&self) -> &Outline {
        &self.structure.outline
    }

    fn document(&self) -> Option<&Document> {
        None
    }

    fn locate(&self, row: usize) -> Option<(Locator<'_>, Span)> {
        let piece = self.history.newest()?;
        let head = piece.batch.rows[row].head(&piece.text, &piece.batch.edit_buffer)?;
        let start = Locator::resume(&piece.text, &piece.start);
        let lines = piece.lines.get_or_init(|| LineIndex::new(start.clone()));
        Some((lines.skip(start, head.start), head))
    }
}
