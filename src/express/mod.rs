//! EXPRESS schemas (ISO 10303-11), loaded at run time, and checking a document against one.
//!
//! | To | Use |
//! |---|---|
//! | load a schema | [`Schema::open`], or a [`Library`] for a folder |
//! | check a document | [`Schema::check`], [`Library::check`] |
//! | read parameters by name | [`Schema::attribute`], [`Schema::parameters`] |
//! | ask about the schema | [`Schema::entity`], [`Schema::defined_type`] |

mod check;
mod error;
mod folder;
mod layout;
mod library;
mod load;
mod model;
mod names;
mod resolve;
mod schema;
#[cfg(test)]
mod state_tests;
mod syntax;
mod views;

pub use check::Report;
pub use error::SchemaError;
pub use library::Library;
pub use schema::{Counts, Schema, Unevaluated};
pub use views::{Attribute, DefinedType, Entity};
