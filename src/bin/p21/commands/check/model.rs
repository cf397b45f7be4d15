//! The state model's part in `check`.

use part21::{Diagnostics, Document, Summary};

/// Whether the model applies to a file that starts so.
pub(super) fn applies(_header: &Summary) -> bool {
    false
}

pub(super) fn check(_document: &Document) -> Diagnostics {
    Diagnostics::default()
}
