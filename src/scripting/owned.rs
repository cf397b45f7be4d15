//! An instance that outlives the stream that gave it.

use std::sync::LazyLock;

use crate::document::table::Type;
use crate::document::{Document, Instance};
use crate::id::Id;

/// A copy of one instance.
pub struct OwnedInstance {
    id: Id,
    text: Box<[u8]>,
    kind: Type,
    line: Option<u64>,
}

impl OwnedInstance {
    /// The instance. It belongs to no file, so it knows neither its line nor its schema.
    pub fn get(&self) -> Instance<'_> {
        // A document that was made from others never looks at a row to locate it.
        static NOWHERE: LazyLock<Document> = LazyLock::new(|| {
            let mut nowhere = Document::default();
            nowhere.source.origin.derived = true;
            nowhere
        });
        Instance { id: self.id, text: &self.text, kind: &self.kind, row: 0, home: &*NOWHERE }
    }

    /// The line on which the original started.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl From<Instance<'_>> for OwnedInstance {
    fn from(instance: Instance<'_>) -> Self {
        let (text, kind) = (instance.record().into(), instance.kind.clone());
        OwnedInstance { id: instance.id, text, kind, line: instance.line() }
    }
}
