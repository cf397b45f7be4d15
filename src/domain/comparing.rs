//! The facts of a document, whichever family of schemas it follows.

use super::facts::Facts;
use super::{ifc, objects, step};
use crate::document::Document;

impl<'a> Facts<'a> {
    pub(crate) fn of_document(document: &'a Document) -> Facts<'a> {
        let subtypes = objects::subtypes_of(document);
        Facts::new(document, objects::objects(document, &subtypes), |facts| {
            step::facts::add(facts, &subtypes);
            ifc::facts::add(facts, &subtypes);
        })
    }
}
