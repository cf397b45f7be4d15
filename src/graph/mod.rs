//! Work across references: selecting, walking, extracting, merging, minifying and renumbering.
//!
//! This folder names no entity: it asks `domain` what belongs to an object. `lib.rs` publishes it
//! together with `diff` as `part21::graph`.

mod closure;
mod compose;
mod condition;
mod extract;
mod file_names;
mod merge;
mod minify;
pub(crate) mod names;
mod numbering;
mod plain;
pub(crate) mod readable;
mod reading;
mod renumber;
mod reparse;
pub(crate) mod rewrite;
mod schemas;
mod select;
mod set;
mod stand_ins;
mod table;
mod walk;
mod words;

pub use condition::Condition;
pub use extract::{Extractor, extract, extract_bare};
pub use file_names::file_names;
pub use merge::{MergeOptions, merge};
pub use minify::minify;
pub use renumber::renumber;
pub use select::{Query, Selector, select};
pub use set::{Assignment, set};
#[doc(hidden)]
pub use table::cells::Cell;
pub use table::{Row, Table, TableOptions};
pub use walk::{Direction, Step, walk};
