//! The products of AP203, AP214 and AP242, known by the entity names that those schemas share.

pub(super) mod assembly;
pub(super) mod attachments;
pub(super) mod facts;
mod features;
mod presentation;
pub(super) mod product;
pub(super) mod role;
pub(super) mod values;
