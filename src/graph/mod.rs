//! Work across references: users, selection, extracting, merging, renumbering, comparing, assemblies.
//!
//! Nothing here recurses on the data: a cycle or a chain of a million references is ordinary input.
//!
//! ```
//! use part21::{Document, graph};
//!
//! let trolley = Document::open("fixtures/exported/assembly.stp")?;
//! let product = trolley.instances_of("PRODUCT").last().unwrap().id();
//! let part = graph::extract(&trolley, [product])?;
//! let dense = graph::renumber(&part)?;
//! assert!(graph::diff(&part, &dense).is_same());
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! The [diagnostics](crate::Document::diagnostics) of a document that is made here are the
//! warnings about its making, not those of its sources.

mod assembly;
mod diff;
mod extract;
mod lists;
mod merge;
mod names;
mod product;
mod readable;
mod renumber;
mod rewrite;
mod select;
mod users;

pub use assembly::{Assembly, Component};
pub use diff::{Change, Diff, DiffOptions, Difference, Item, Verdict, diff};
pub use extract::{extract, extract_bare};
pub use merge::merge;
pub use renumber::renumber;
pub use select::{Direction, Selector, Step, select, walk};
pub use users::Users;
