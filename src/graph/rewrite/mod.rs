//! Making a document from others: its text is written, then read back.

mod compose;
mod numbering;
mod source;

use std::io::{self, Write};

pub(super) use compose::{Composer, Share};
pub(super) use numbering::Numbering;
pub(super) use source::Statements;

use crate::diagnostic::{Code, Finding};
use crate::pages::Pages;
use crate::{Document, Encoding, ReadOptions, Result};

/// The text of a new document.
pub(super) struct Text(Pages<u8>);

impl Text {
    pub(super) fn with_room(bytes: usize) -> Text {
        let mut pages = Pages::default();
        pages.reserve(bytes + bytes / 2);
        Text(pages)
    }

    /// Reads it under the limits of `like`.
    pub(super) fn read(self, like: &Document, encoding: Encoding) -> Result<Document> {
        ReadOptions::new().limits(like.limits).encoding(encoding).read_bytes(self.0)
    }
}

impl Write for Text {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// About how many bytes the document's instances take.
pub(crate) fn size(document: &Document) -> usize {
    document.source.text().len() + document.sides.text.len()
}

/// Whether reading left out some of the source.
pub(super) fn has_losses(document: &Document) -> bool {
    document.diagnostics.iter().any(|found| found.is_loss() || found.code() == Code::ConflictMarker)
}

/// The warning that a signature of `document` is not carried over, if it has one.
pub(super) fn unsigned(document: &Document) -> Option<Finding> {
    let message = "a signature is left out, since it does not sign the new file";
    document.signatures().first().map(|_| Finding::warning(Code::SignatureBroken, None, message))
}

/// Gives a new document the warnings about its making.
pub(super) fn warned(mut made: Document, warnings: impl IntoIterator<Item = Finding>) -> Document {
    let mut findings = made.findings();
    warnings.into_iter().for_each(|warning| findings.push(warning));
    made.diagnostics = made.locate(findings);
    made
}
