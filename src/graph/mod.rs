//! Work across references: selecting, walking, extracting, merging and renumbering.
//!
//! This folder names no entity: it asks `domain` what belongs to an object. `lib.rs` publishes it
//! together with `diff` as `part21::graph`.

mod compose;
mod condition;
mod extract;
mod merge;
pub(crate) mod names;
mod numbering;
mod plain;
pub(crate) mod readable;
mod reading;
mod renumber;
mod reparse;
pub(crate) mod rewrite;
mod select;
mod set;
mod table;
mod walk;
mod words;

pub use condition::Condition;
pub use extract::{extract, extract_bare};
pub use merge::merge;
pub use renumber::renumber;
pub use select::{Query, Selector, select};
pub use set::{Assignment, set};
pub use table::{Row, Table, TableOptions};
pub use walk::{Direction, Step, walk};
