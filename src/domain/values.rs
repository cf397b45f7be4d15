//! Which instances of a document are values, of which equal ones may become one.

use super::sharing::{Sharing, ValueKind};
use super::{ifc, step};
use crate::document::Document;
use crate::document::table::Type;

pub(super) fn sharing(kind: &Type) -> Sharing {
    match kind.name.strip_prefix("IFC") {
        Some(name) => ifc::values::sharing(name),
        None => step::values::sharing(kind),
    }
}

/// What each type of a document has to do with shared values, by its number.
pub(crate) fn sharing_by_type(document: &Document) -> Vec<Sharing> {
    let mut all: Vec<Sharing> = document.types.list.iter().map(sharing).collect();
    // Readers convert a curve or surface once, by the units of the first shape that uses it.
    if step::values::mixes_units(document) {
        for sharing in &mut all {
            sharing.is.take_if(|kind| matches!(kind, ValueKind::Curve | ValueKind::Surface));
        }
    }
    all
}
