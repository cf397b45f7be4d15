//! The Rust types of attributes.

use super::decoder::{Decoder, Fields};
use super::describe::{Shape, Target};
use super::reference::Ref;
use super::set::{OrderedSet, Set};
use crate::document::Param;
use crate::id::Id;

/// A Rust type that an attribute can have: see [the table](super).
///
/// Only this crate and its macros implement it.
pub trait Attribute: Sized {
    #[doc(hidden)]
    const __SHAPE: Shape;

    #[doc(hidden)]
    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self>;

    #[doc(hidden)]
    fn __encode(&self) -> Param;
}

impl Decoder<'_> {
    /// Decodes one variant of a select: a typed parameter if it has a keyword.
    pub fn variant<T: Attribute>(mut self, keyword: Option<&str>) -> Option<T> {
        if let Some(keyword) = keyword {
            self = self.inside_typed(keyword)?;
        }
        T::__decode(&mut self)
    }
}

impl Fields<'_> {
    /// Decodes the next attribute.
    #[inline(always)]
    pub fn decode<T: Attribute>(&mut self) -> Option<T> {
        T::__decode(self.advance())
    }
}

macro_rules! simple {
    ($($type:ty: $shape:expr, |$decoder:ident| $decode:expr;)*) => {$(
        impl Attribute for $type {
            const __SHAPE: Shape = $shape;

            #[inline]
            fn __decode($decoder: &mut Decoder<'_>) -> Option<Self> {
                $decode
            }

            fn __encode(&self) -> Param {
                self.to_owned().into()
            }
        }
    )*};
}

simple! {
    String: Shape::Text, |decoder| decoder.string();
    i64: Shape::Integer, |decoder| decoder.value().as_i64();
    f64: Shape::Real, |decoder| decoder.value().as_f64();
    bool: Shape::Enumeration(&["T", "F"]), |decoder| decoder.value().as_bool();
    Id: Shape::Instance, |decoder| decoder.id();
    Param: Shape::Any, |decoder| Some(decoder.value().into());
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
    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.reference(T::__REFERENCE).map(Ref::new)
    }

    fn __encode(&self) -> Param {
        self.id().into()
    }
}

impl<T: Attribute> Attribute for Option<T> {
    const __SHAPE: Shape = Shape::Optional(&T::__SHAPE);

    #[inline]
    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        if decoder.eat(b'$') { Some(None) } else { T::__decode(decoder).map(Some) }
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

    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        match decoder.eat(b'*') {
            true => Some(Derivable::Derived),
            false => T::__decode(decoder).map(Derivable::Given),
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
    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.eat(b'(').then_some(())?;
        let mut members = Vec::new();
        while !decoder.eat(b')') {
            members.push(T::__decode(decoder)?);
        }
        Some(members)
    }

    fn __encode(&self) -> Param {
        list(self)
    }
}

impl<T: Attribute, const N: usize> Attribute for [T; N] {
    const __SHAPE: Shape = Shape::Aggregate { of: &T::__SHAPE, min: N, max: N, unique: false };

    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        Vec::__decode(decoder)?.try_into().ok()
    }

    fn __encode(&self) -> Param {
        list(self)
    }
}

impl<T: Attribute + Ord, const MIN: usize> Attribute for Set<T, MIN> {
    const __SHAPE: Shape =
        Shape::Aggregate { of: &T::__SHAPE, min: MIN, max: usize::MAX, unique: true };

    #[inline]
    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        decoder.eat(b'(').then_some(())?;
        if decoder.eat(b')') {
            return Some(Set::default());
        }
        let first = T::__decode(decoder)?;
        if decoder.eat(b')') {
            return Some(Set::one(first));
        }
        let mut members = Vec::with_capacity(4);
        members.push(first);
        while !decoder.eat(b')') {
            members.push(T::__decode(decoder)?);
        }
        Some(members.into())
    }

    fn __encode(&self) -> Param {
        list(self)
    }
}

impl<T: Attribute> Attribute for OrderedSet<T> {
    const __SHAPE: Shape =
        Shape::Aggregate { of: &T::__SHAPE, min: 1, max: usize::MAX, unique: true };

    fn __decode(decoder: &mut Decoder<'_>) -> Option<Self> {
        Vec::__decode(decoder).map(OrderedSet)
    }

    fn __encode(&self) -> Param {
        list(self)
    }
}
