//! The state model's part in `check`.

use part21::Summary;
use part21::state::Schema;
pub(super) use part21::state::check;

/// Whether the model applies to a file that starts so.
pub(super) fn applies(header: &Summary) -> bool {
    header.is_fragment() || Schema::of(header.header()).is_some()
}
