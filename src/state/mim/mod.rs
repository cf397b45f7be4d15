//! The MIM, and the mapping both ways. `docs/state-mim.md` describes it.

mod carriers;
mod convert;
pub(crate) mod entities;
mod lift;
mod lift_support;
mod lower;
mod lower_support;
mod names;
mod prune;
mod tally;

pub(super) use convert::append;
pub use convert::{Conversion, ConvertOptions};
pub(super) use lift::{Source, lift};
