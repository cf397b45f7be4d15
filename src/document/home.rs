//! What an instance can learn of the document or stream that it is in.

use super::Document;
use super::outline::Outline;
use crate::diagnostic::{LineIndex, Locator, Span};
use crate::source::origin::Format;
use crate::syntax::cursor::Cursor;

/// How many bytes of a value a message marks at most. A value may be huge.
const LONGEST_MARK: usize = 128;

pub(crate) trait Home: Sync {
    fn outline(&self) -> &Outline;

    /// A stream has none.
    fn document(&self) -> Option<&Document>;

    /// A locator shortly before a row's `#12=TYPE`, and the span of that, if it is in a file.
    fn locate(&self, row: usize) -> Option<(Locator<'_>, Span)>;
}

impl Home for Document {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn document(&self) -> Option<&Document> {
        Some(self)
    }

    fn locate(&self, row: usize) -> Option<(Locator<'_>, Span)> {
        // The user has never seen the text of such a document.
        let origin = &self.source.origin;
        if origin.derived || origin.inputs.iter().any(|input| input.format == Format::JsonLines) {
            return None;
        }
        let (start, head) = (Locator::new(self.source.text()), self.span_of(row)?);
        let lines = self.lines.get_or_init(|| LineIndex::new(start.clone()));
        Some((lines.skip(start, head.start), head))
    }
}

/// What a message marks of a value. One in a repaired or edited record is not in the source.
pub(crate) fn span_in(source: &[u8], value: Cursor<'_>) -> Option<Span> {
    let text = value.rest();
    let start = text.as_ptr().addr().checked_sub(source.as_ptr().addr())?;
    let value = Cursor::new(&text[..text.len().min(LONGEST_MARK)]);
    (start < source.len()).then(|| start..start + value.until(value.after_value()).len())
}
