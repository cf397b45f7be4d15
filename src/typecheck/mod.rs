//! One walk of a record against its declared types, for the schema check and for the binder.
//!
//! The caller compiles its declarations, from EXPRESS or from Rust types, into a [`RecordType`]
//! for each type in the document and a table of [`ValueType`]s. A [`Walker`] then checks each
//! record in one pass over its text. [`Options`] lists every way in which the two callers differ.

mod declarations;
mod faults;
pub(crate) mod key;
pub(crate) mod messages;
mod types;
mod walk;

pub(crate) use declarations::{Declarations, Options};
pub(crate) use faults::{Subject, Unusable, Verdict};
pub(crate) use types::{
    ANY, Aggregate, Bounds, Choice, Parameter, Presence, RecordType, TypeSet, ValueType,
    ValueTypeId,
};
pub(crate) use walk::Walker;
