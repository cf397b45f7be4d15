//! What extracting, merging and renumbering share. Each writes the text of a new document and then
//! reads it back, so that the result is a document like any other.

use std::io::{self, Write};

use crate::diagnostic::{Code, Finding, Result};
use crate::document::Document;
use crate::platform::large_vec::LargeVec;
use crate::read::ReadOptions;
use crate::source::Encoding;
use crate::source::origin::Origin;

/// The text of a new document.
pub(super) struct NewText(pub(super) LargeVec<u8>);

impl NewText {
    pub(super) fn with_room(bytes: usize) -> NewText {
        let mut pages = LargeVec::default();
        pages.reserve(bytes + bytes / 2);
        NewText(pages)
    }

    /// Reads it under the limits of `like`.
    pub(super) fn read(self, like: &Document, encoding: Encoding) -> Result<Document> {
        ReadOptions::new().limits(like.limits).encoding(encoding).read_bytes(self.0)
    }
}

impl Write for NewText {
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
    document.source.text().len() + document.edit_buffer.text.len()
}

/// Whether reading left out some of the source.
pub(super) fn has_losses(document: &Document) -> bool {
    document.diagnostics.iter().any(|found| found.is_loss() || found.code() == Code::ConflictMarker)
}

/// The warning that a signature of `document` is not carried over, if it has one.
pub(super) fn signature_dropped(document: &Document) -> Option<Finding> {
    let message = "a signature is left out, since it does not sign the new file";
    document.signatures().first().map(|_| Finding::warning(Code::SignatureBroken, None, message))
}

/// Lets a new document be saved as its source would be: at the same path, in the same container.
pub(super) fn inherit_file(made: &mut Document, from: &Document) {
    made.source.origin = Origin::derived([&from.source.origin]);
}

/// Gives a new document the warnings about its making.
pub(super) fn with_warnings(
    mut made: Document,
    warnings: impl IntoIterator<Item = Finding>,
) -> Document {
    let mut findings = made.findings();
    warnings.into_iter().for_each(|warning| findings.push(warning));
    made.diagnostics = made.locate(findings);
    made
}
