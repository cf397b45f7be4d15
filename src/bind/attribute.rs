//! The Rust types of attributes.

use super::describe::Shape;
use super::{Binding, Ref, Set, Target};
use crate::{Id, Param, Value, Values};

/// A Rust type that an attribute can have: see [the table](super).
///
/// Only this crate and its macros implement it.
pub trait Attribute: Sized {
    #[doc(hidden)]
    const __SHAPE: Shape;

    #[doc(hidden)]
    fn __decode(value: Value<'_>, decoder: Decoder<'_>) -> Option<Self>;

    #[doc(hidden)]
    fn __encode(&self) -> Param;
}

/// What decoding a value needs to know.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Decoder<'a> {
    binding: &'a Binding<'a>,
    /// Whether a reference must be known to fit, as when a select chooses its variant.
    sure: bool,
}

impl<'a> Decoder<'a> {
    /// The variant that surely fits, or else the first that may.
    pub fn choose<T>(self, first: impl Fn(Decoder<'a>) -> Option<T>) -> Option<T> {
        first(Decoder { sure: true, ..self }).or_else(|| if self.sure { None } else { first(self) })
    }

    pub fn variant<T: Attribute>(self, keyword: Option<&str>, value: Value<'_>) -> Option<T> {
        match (keyword, value) {
            (None, _) => T::__decode(value, self),
            (Some(keyword), Value::Typed(typed)) if typed.name().eq_ignore_ascii_case(keyword) => {
                T::__decode(typed.value(), Decoder { sure: false, ..self })
            }
            _ => None,
        }
    }
}

/// The values of one entity's attributes, in their order.
#[doc(hidden)]
pub struct Fields<'a> {
    decoder: Decoder<'a>,
    source: Source<'a>,
}

pub(super) enum Source<'a> {
    /// They are the first parameters of a simple record.
    Leading(Values<'a>),
    Picked(std::vec::IntoIter<Value<'a>>),
}

impl<'a> Iterator for Source<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        match self {
            Source::Leading(values) => values.next(),
            Source::Picked(values) => values.next(),
        }
    }
}

impl<'a> Fields<'a> {
    #[inline]
    pub(super) fn new(binding: &'a Binding<'a>, source: Source<'a>) -> Self {
        Fields { decoder: Decoder { binding, sure: false }, source }
    }

    #[inline]
    pub fn decode<T: Attribute>(&mut self) -> Option<T> {
        T::__decode(self.source.next()?, self.decoder)
    }
}

macro_rules! simple {
    ($($type:ty: $shape:expr, |$value:ident| $decode:expr;)*) => {$(
        impl Attribute for $type {
            const __SHAPE: Shape = $shape;

            #[inline]
            fn __decode($value: Value<'_>, _: Decoder<'_>) -> Option<Self> {
                $decode
            }

            fn __encode(&self) -> Param {
                self.to_owned().into()
            }
        }
    )*};
}

simple! {
    String: Shape::Text, |value| value.as_text().map(Into::into);
    i64: Shape::Integer, |value| value.as_i64();
    f64: Shape::Real, |value| value.as_f64();
    bool: Shape::Enumeration(&["T", "F"]), |value| value.as_bool();
    Id: Shape::Instance, |value| value.as_id();
    Param: Shape::Any, |value| Some(value.into());
}

super::enumeration! {
    /// A `LOGICAL`.
    pub enum Logical {
        /// `.F.`
        False = "F",
        /// `.U.`
        Unknown = "U",
        /// `.T.`
        True = "T",
    }
}

impl<T: Target> Attribute for Ref<T> {
    const __SHAPE: Shape = T::__REFERENCE;

    #[inline]
    fn __decode(value: Value<'_>, decoder: Decoder<'_>) -> Option<Self> {
        let id = value.as_id()?;
        if decoder.sure { decoder.binding.cast(id) } else { Some(Ref::new(id)) }
    }

    fn __encode(&self) -> Param {
        self.id().into()
    }
}

impl<T: Attribute> Attribute for Option<T> {
    const __SHAPE: Shape = Shape::Optional(&T::__SHAPE);

    #[inline]
    fn __decode(value: Value<'_>, decoder: Decoder<'_>) -> Option<Self> {
        if value.is_unset() { Some(None) } else { T::__decode(value, decoder).map(Some) }
    }

    fn __encode(&self) -> Param {
        self.as_ref().map(T::__encode).into()
    }
}

/// An attribute that a subtype may derive, such as the dimensions of an SI unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Derivable<T> {
    /// The file gives the value.
    Given(T),
    /// `*`
    Derived,
}

impl<T> Derivable<T> {
    /// The value, if the file gives it.
    pub fn given(self) -> Option<T> {
        match self {
            Derivable::Given(value) => Some(value),
            Derivable::Derived => None,
        }
    }
}

impl<T: Attribute> Attribute for Derivable<T> {
    const __SHAPE: Shape = Shape::Derivable(&T::__SHAPE);

    fn __decode(value: Value<'_>, decoder: Decoder<'_>) -> Option<Self> {
        match value {
            Value::Derived => Some(Derivable::Derived),
            _ => T::__decode(value, decoder).map(Derivable::Given),
        }
    }

    fn __encode(&self) -> Param {
        match self {
            Derivable::Given(value) => value.__encode(),
            Derivable::Derived => Param::derived(),
        }
    }
}

fn list<T: Attribute>(members: &[T]) -> Param {
    Param::list(members.iter().map(T::__encode))
}

impl<T: Attribute> Attribute for Vec<T> {
    const __SHAPE: Shape =
        Shape::Aggregate { of: &T::__SHAPE, min: 0, max: usize::MAX, unique: false };

    #[inline]
    fn __decode(value: Value<'_>, decoder: Decoder<'_>) -> Option<Self> {
        let mut members = Vec::new();
        for member in value.as_list()? {
            members.push(T::__decode(member, decoder)?);
        }
        Some(members)
    }

    fn __encode(&self) -> Param {
        list(self)
    }
}

impl<T: Attribute, const N: usize> Attribute for [T; N] {
    const __SHAPE: Shape = Shape::Aggregate { of: &T::__SHAPE, min: N, max: N, unique: false };

    fn __decode(value: Value<'_>, decoder: Decoder<'_>) -> Option<Self> {
        Vec::__decode(value, decoder)?.try_into().ok()
    }

    fn __encode(&self) -> Param {
        list(self)
    }
}

impl<T: Attribute + Ord, const MIN: usize> Attribute for Set<T, MIN> {
    const __SHAPE: Shape =
        Shape::Aggregate { of: &T::__SHAPE, min: MIN, max: usize::MAX, unique: true };

    #[inline]
    fn __decode(value: Value<'_>, decoder: Decoder<'_>) -> Option<Self> {
        Vec::__decode(value, decoder).map(Set::from)
    }

    fn __encode(&self) -> Param {
        list(self)
    }
}
