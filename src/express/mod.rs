//! EXPRESS schemas (ISO 10303-11), loaded at run time, and checking a document against one.
//!
//! | To | Use |
//! |---|---|
//! | use names and subtypes with no schema file | [`Vocabulary`] |
//! | load a schema | [`Schema::open`], or a [`Library`] for a folder |
//! | check a document | [`Schema::check`], [`Library::check`] |
//! | also evaluate its rules | [`Schema::check_rules`], [`Library::check_rules`] |
//! | read parameters by name | [`Schema::attribute`], [`Schema::parameters`] |
//! | declare its entities in Rust | [`Schema::to_rust`] |
//! | ask about the schema | [`Schema::entity`], [`Schema::defined_type`] |

mod check;
mod counts;
mod damage;
mod edition;
mod error;
pub(crate) mod family;
mod folder;
mod installed;
mod layout;
mod library;
mod load;
mod messages;
mod model;
mod names;
mod resolve;
mod rules;
mod rust;
mod schema;
mod syntax;
mod views;
pub(crate) mod vocabulary;

pub use check::Report;
pub use counts::{Counts, Unevaluated};
pub use edition::Edition;
pub use error::SchemaError;
pub use library::Library;
pub use rules::{RuleNote, RuleOptions, RuleSummary};
pub use schema::Schema;
pub use views::{Attribute, DefinedType, Entity};
pub use vocabulary::{Field, Vocabulary};
