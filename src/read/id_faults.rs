//! What is said of ids that are defined twice or never.

use foldhash::HashMap;

use crate::diagnostic::{Code, Finding, Span};
use crate::id::Id;
use crate::syntax::{IdUse, spell};

/// Compares the definitions of an id by their canonical text.
#[derive(Default)]
pub(super) struct DuplicateIdCheck {
    /// Long first definitions, which many repeats must not spell again and again.
    long: HashMap<u64, Vec<u8>>,
}

impl DuplicateIdCheck {
    pub(super) fn same(&mut self, id: u64, first: &[u8], again: &[u8]) -> bool {
        let spelt = |text| {
            let mut out = Vec::new();
            spell::instance(text, &mut out);
            out
        };
        let first = self.long.remove(&id).unwrap_or_else(|| spelt(first));
        let same = first == spelt(again);
        if first.len() > 4096 {
            self.long.insert(id, first);
        }
        same
    }
}

/// How a second definition of an id compares with the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clash {
    Same,
    Different,
    /// The REFERENCE section binds the id.
    External,
    /// A stream no longer holds the first.
    Unknown,
}

pub(super) const FIRST: &str = "first defined here";

pub(super) fn defined_again(id: Id, clash: Clash, span: Option<Span>) -> Finding {
    let how = match clash {
        Clash::Same => {
            let message = format!("{id} is written again with the same content, and counts once");
            return Finding::warning(Code::RepeatedInstance, span, message).instance(id);
        }
        Clash::Different => "with different content",
        Clash::External => "after the REFERENCE section has bound it",
        Clash::Unknown => "too far from its first definition to compare the two in a stream",
    };
    Finding::error(Code::DuplicateId, span, format!("{id} is defined again, {how}"))
        .instance(id)
        .loss()
}

/// `mark` is `#` or `@`.
pub(super) fn dangling(mark: char, found: IdUse, owner: Option<Id>) -> Finding {
    let name = format!("{mark}{}", found.target);
    let span = found.offset()..found.offset() + name.len();
    Finding::warning(Code::DanglingReference, span, name + " is not defined").instance(owner)
}

/// The warning for raw UTF-8 at `at`, which only edition 3 allows.
pub(super) fn raw_utf8(at: usize) -> Finding {
    let message =
        "text that is not ASCII needs escapes, or implementation level 4;1; it is read as UTF-8";
    Finding::warning(Code::LevelMismatch, at..at + 1, message)
}
