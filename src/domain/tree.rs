//! Finding the assembly of a document, whichever family of schemas it follows.

use super::assembly::Assembly;
use super::{ifc, step};
use crate::document::Document;

impl Assembly {
    /// Finds the structure. What is broken in it is left out, and told by
    /// [`diagnostics`](Self::diagnostics).
    pub fn new(document: &Document) -> Assembly {
        let (mut assembly, mut findings) = (Assembly::default(), document.findings());
        let malformed = step::assembly::add(document, &mut assembly.components, &mut findings);
        step::attachments::add(document, &mut assembly.components);
        ifc::spatial::add(document, &mut assembly.components);
        assembly.cut_cycles(document, &mut findings);
        assembly.diagnostics = document.locate(findings);
        assembly.diagnostics.merge(malformed);
        assembly
    }
}
