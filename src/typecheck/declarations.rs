//! What a walk needs from its caller.

use super::types::{ValueType, ValueTypeId};
use crate::document::Document;

/// Where the schema check and the binder differ on purpose. The first asks whether a file conforms,
/// and the second whether a record can become a Rust value.
pub(crate) struct Options {
    /// Whether a number is judged by its value, not its spelling: it must fit an `i64` or `f64`.
    /// Then `3` is a REAL, and `1.E999` is not.
    pub(crate) numbers_must_fit: bool,
    /// Whether `@3`, `<a.stp#b>` and a known constant such as `#ORIGIN` pass for any type. Their
    /// values are not in the document, so they can be neither refuted nor decoded.
    pub(crate) trust_external_values: bool,
    /// Whether to report dangling references even in values that have no type to go by: those of
    /// type `Any`, those that were refused, and those in a record of the wrong length.
    pub(crate) check_untyped_references: bool,
}

/// Compiled types, and the document whose records are checked against them.
pub(crate) trait Declarations {
    const OPTIONS: Options;

    fn document(&self) -> &Document;

    fn value_types(&self) -> &[ValueType];

    /// The number by which a [`TypeSet`](super::TypeSet) knows this instance's type, if the
    /// instance exists.
    fn type_of(&self, id: u64) -> Option<u32>;

    /// A type in EXPRESS, for a message.
    fn type_name(&self, id: ValueTypeId) -> String;

    /// `entity.attribute`, for a message.
    fn attribute_name(&self, attribute: usize) -> String;

    fn has_constant(&self, _name: &str) -> bool {
        false
    }

    /// Whether the faults of this row are to be reported.
    fn reports(&self, _row: usize) -> bool {
        true
    }

    /// Receives the references in a parameter that has [inverses](super::Parameter::inverses).
    fn count_references(&self, _inverses: &[usize], _ids: &mut [u64]) {}
}
