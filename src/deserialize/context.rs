//! What one call shares among its readers: the names, and the limits on following references.

use std::cell::Cell;

use super::fault::{Fault, Outcome};
use crate::diagnostic::Code;
use crate::document::Instance;
use crate::express::Vocabulary;
use crate::id::Id;

/// How deep references, lists and wrappers may nest, since serde recurses on them.
const DEEPEST: u32 = 128;

/// What is shared is read again at each reference to it, so a few records can stand for billions.
/// One call may read this many times the document's text, and this much more.
const TIMES_THE_TEXT: u64 = 16;
const SPARE_BYTES: u64 = 16 << 20;
/// What following a reference counts as, besides the text that is then read.
const REFERENCE_BYTES: usize = 16;

pub(super) struct Context<'v, 'de> {
    pub(super) root: Instance<'de>,
    /// Without one, the built-in vocabulary is looked up when a name is needed.
    given: Option<&'v Vocabulary>,
    pub(super) by_position: bool,
    bytes_read: Cell<u64>,
}

impl<'v, 'de> Context<'v, 'de> {
    #[inline]
    pub(super) fn new(
        root: Instance<'de>,
        given: Option<&'v Vocabulary>,
        by_position: bool,
    ) -> Self {
        Context { root, given, by_position, bytes_read: Cell::new(0) }
    }

    #[inline]
    pub(super) fn vocabulary(&self) -> &'v Vocabulary {
        self.given.unwrap_or_else(|| Vocabulary::of_outline(self.root.home.outline()))
    }

    #[inline]
    pub(super) fn start(&self) -> Level<'_, 'de> {
        Level { context: self, depth: 0 }
    }

    #[inline]
    pub(super) fn count_bytes(&self, bytes: usize) {
        self.bytes_read.set(self.bytes_read.get() + bytes as u64);
    }
}

/// A call, at some depth.
#[derive(Clone, Copy)]
pub(super) struct Level<'c, 'de> {
    pub(super) context: &'c Context<'c, 'de>,
    depth: u32,
}

impl<'de> Level<'_, 'de> {
    #[inline]
    pub(super) fn deeper(self) -> Outcome<'de, Self> {
        if self.depth == DEEPEST {
            return Err(too_much(&format!("nest more than {DEEPEST} deep, as in a cycle")));
        }
        Ok(Level { depth: self.depth + 1, ..self })
    }

    /// Whether [`follow`](Self::follow) would find an instance.
    pub(super) fn has(self, id: Id) -> bool {
        self.context.root.home.document().is_some_and(|document| document.contains(id))
    }

    pub(super) fn follow(self, id: Id) -> Outcome<'de, (Self, Instance<'de>)> {
        let Some(document) = self.context.root.home.document() else {
            let message = format!("a stream cannot follow {id}; read it as an Id");
            return Err(Fault::new(Code::WrongType, message));
        };
        let Some(target) = document.get(id) else {
            let is_external = document.external.contains(&id.0);
            let reason = if is_external { "is in another file" } else { "is not defined" };
            return Err(Fault::new(Code::DanglingReference, format!("{id} {reason}")));
        };
        self.context.count_bytes(REFERENCE_BYTES);
        let size = (document.source.text().len() + document.edit_buffer.text.len()) as u64;
        if self.context.bytes_read.get() > TIMES_THE_TEXT * size + SPARE_BYTES {
            return Err(too_much(&format!("lead to over {TIMES_THE_TEXT} times the file's text")));
        }
        Ok((self.deeper()?, target))
    }
}

#[cold]
fn too_much<'de>(what: &str) -> Fault<'de> {
    let message = format!("the references that are followed {what}; read some of them as an Id");
    Fault::new(Code::LimitExceeded, message)
}
