//! `Id` and `Param` as the types of fields.
//!
//! Serde has no notion of a reference, so each asks for a newtype with a name that no Rust type can
//! have, and the readers know those names.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};

use crate::document::Param;
use crate::id::Id;

pub(super) const ID: &str = "$part21::Id";
pub(super) const PARAM: &str = "$part21::Param";

/// A type that takes any value sees a reference as `{"ref": 12}`, as in the JSON form. A bare
/// number would pass for an integer.
pub(super) const REFERENCE_KEY: &str = "ref";

/// From a reference, which is not followed. In other formats it is `{"ref": 12}`.
impl<'de> Deserialize<'de> for Id {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Id, D::Error> {
        deserializer.deserialize_newtype_struct(ID, IdVisitor)
    }
}

struct IdVisitor;

impl<'de> Visitor<'de> for IdVisitor {
    type Value = Id;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a reference")
    }

    #[inline]
    fn visit_u64<E: Error>(self, number: u64) -> Result<Id, E> {
        Ok(Id(number))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Id, D::Error> {
        inner.deserialize_map(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Id, A::Error> {
        match map.next_entry::<String, u64>()? {
            Some((key, number)) if key == REFERENCE_KEY => Ok(Id(number)),
            _ => Err(Error::missing_field(REFERENCE_KEY)),
        }
    }
}

/// From any value, which it keeps exactly. Serde's `flatten` and `untagged` cannot pass it on.
impl<'de> Deserialize<'de> for Param {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Param, D::Error> {
        deserializer.deserialize_newtype_struct(PARAM, ParamVisitor)
    }
}

struct ParamVisitor;

impl Visitor<'_> for ParamVisitor {
    type Value = Param;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a Part 21 value, outside `flatten` and `untagged`")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Param, E> {
        text.parse().map_err(E::custom)
    }
}
