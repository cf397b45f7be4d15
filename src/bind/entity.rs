//! The trait of the structs that stand for entities.

use super::decoder::Fields;
use super::describe::EntityType;
use crate::document::{Param, Record};

/// A Rust type that stands for an entity. Only [`entities!`](super::entities) implements it.
pub trait Entity {
    /// Its declaration.
    fn entity_type() -> &'static EntityType
    where
        Self: Sized;

    /// The value as a simple record.
    fn to_record(&self) -> Record {
        Record::new(self.__type().name()).params(self.__encode())
    }

    #[doc(hidden)]
    fn __type(&self) -> &'static EntityType;

    #[doc(hidden)]
    fn __decode(fields: &mut Fields<'_>) -> Option<Self>
    where
        Self: Sized;

    #[doc(hidden)]
    fn __encode(&self) -> Vec<Param>;
}
