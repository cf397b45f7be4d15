//! The MIM, and the mapping both ways. `docs/state-mim.md` describes it.
//!
//! The rest of `state` knows only the ARM. A MIM file is translated by [`to_arm`] as it is read,
//! and what is written at the MIM level goes through [`to_mim`]. Before a conversion, [`prune`]
//! finds what the other level cannot hold.

mod carriers;
pub(super) mod convert;
pub(super) mod entities;
pub(super) mod entities_context;
mod names;
mod prune;
pub(super) mod to_arm;
mod to_arm_context;
mod to_arm_support;
mod to_mim;
mod to_mim_context;
mod to_mim_support;
mod translator;

/// Instances, each with what a conversion loses of it or why it is refused.
pub(super) type Tally = Vec<(crate::id::Id, &'static str)>;
