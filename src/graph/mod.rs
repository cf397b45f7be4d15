//! Work across references: selecting, walking, extracting, merging and renumbering.
//!
//! This folder names no entity: it asks `domain` what belongs to an object. `lib.rs` publishes it
//! together with `diff` as `part21::graph`.

mod compose;
mod extract;
mod merge;
pub(crate) mod names;
mod numbering;
pub(crate) mod readable;
mod renumber;
mod reparse;
pub(crate) mod rewrite;
mod select;

pub use extract::{extract, extract_bare};
pub use merge::merge;
pub use renumber::renumber;
pub use select::{Direction, Selector, Step, select, walk};
