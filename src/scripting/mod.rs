//! What the Python package needs beyond the public interface: values that carry no Part 21 type,
//! and look-ups that stay quick between edits.
//!
//! None of this is promised. Only the package and the program use it, which come from the same source.

mod check;
mod editor;
mod fit;
mod lookup;
mod owned;
mod points;
mod reclaim;
mod states;

pub use check::{Checked, check};
pub use editor::{Editor, Key, Refusal};
pub use fit::outgrows_f64;
pub use owned::OwnedInstance;
pub use points::coordinates;
pub use states::describe_state;
