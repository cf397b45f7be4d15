//! The state model's part in `check`.

use part21::Header;
use part21::state::Schema;
pub(super) use part21::state::check;

/// Whether the model applies to a file that starts so.
pub(super) fn applies(header: &Header, is_fragment: bool) -> bool {
    is_fragment || Schema::of(header).is_some()
}
