//! The instance names (`#12`) and value names (`@3`) in one statement of clean text.

use crate::diagnostic::Span;
use crate::syntax::cursor::{Cursor, Name};

/// The names in the statement that `text` starts with, its own included.
pub(crate) fn names(text: &[u8]) -> impl Iterator<Item = Name> {
    let mut cursor = Cursor::new(text);
    std::iter::from_fn(move || cursor.seek_name(b"#@"))
}

/// Calls `found` with the digits and the number of each such name, and returns the length of the
/// statement.
#[inline(always)]
pub(crate) fn each_name(text: &[u8], mut found: impl FnMut(Span, u64)) -> usize {
    let mut cursor = Cursor::new(text);
    while let Some(name) = cursor.seek_name(b"#@") {
        let end = text.len() - cursor.rest().len();
        found(end - name.digits..end, name.number);
    }
    text.len() - cursor.after_bytes(1).rest().len()
}
