//! Values as Rust's own types, for `TryFrom` and for serde. What does not fit is an error.

use std::any::type_name;
use std::borrow::Cow;
use std::fmt::Display;

use super::{List, Value};
use crate::diagnostic::{Code, Error, Finding, quote};
use crate::id::Id;
use crate::syntax::cursor::as_str;

/// Why a value cannot become a Rust type.
#[derive(Debug)]
pub(crate) struct Mismatch {
    pub(crate) code: Code,
    pub(crate) message: String,
}

impl Mismatch {
    #[cold]
    pub(crate) fn new(code: Code, expected: impl Display, found: impl Display) -> Mismatch {
        Mismatch { code, message: format!("expected {expected}, found {found}") }
    }

    #[cold]
    pub(crate) fn wrong_type(expected: impl Display, found: Value<'_>) -> Mismatch {
        let code = match found {
            Value::Unset => Code::MissingValue,
            Value::Derived => Code::DerivedValue,
            _ => Code::WrongType,
        };
        Mismatch::new(code, expected, found.describe())
    }

    #[cold]
    fn out_of_range<T>(found: Value<'_>) -> Mismatch {
        let expected = format_args!("a number that fits {}", type_name::<T>());
        Mismatch::new(Code::NumberRange, expected, found.describe())
    }

    fn into_error(self) -> Error {
        Finding::error(self.code, None, self.message).into_error(&[])
    }
}

impl Value<'_> {
    /// The value as a message shows it.
    pub(crate) fn describe(self) -> String {
        let kind = match self {
            Value::List(_) => return "a list".to_owned(),
            Value::Typed(typed) => return format!("{}(...)", quote::text(typed.name())),
            Value::Integer(_) => "the integer ",
            Value::Real(_) => "the real ",
            Value::String(_) => "the string ",
            Value::Binary(_) => "the binary ",
            _ => "",
        };
        format!("{kind}{}", quote::text(self.to_string()))
    }
}

#[inline]
pub(crate) fn integer<T: TryFrom<i64> + std::str::FromStr>(
    value: Value<'_>,
) -> Result<T, Mismatch> {
    let Value::Integer(integer) = value else {
        return Err(Mismatch::wrong_type("an integer", value));
    };
    match integer.to_i64() {
        Some(small) => T::try_from(small).ok(),
        None => as_str(integer.written()).parse().ok(),
    }
    .ok_or_else(|| Mismatch::out_of_range::<T>(value))
}

#[inline]
pub(crate) fn double(value: Value<'_>) -> Result<f64, Mismatch> {
    value.as_f64().ok_or_else(|| no_float::<f64>(value))
}

/// The nearest `f32` to a real, unless that is infinite or zero and the real is not. An integer
/// must fit exactly.
#[inline]
pub(crate) fn single(value: Value<'_>) -> Result<f32, Mismatch> {
    /// The bits of an `f64` that an `f32` lacks, and what they are halfway between two of those.
    const DROPPED: u64 = (1 << 29) - 1;
    const HALFWAY: u64 = 1 << 28;
    let nearest = value.as_f64().and_then(|wide| {
        let narrow = wide as f32;
        match value {
            _ if f64::from(narrow) == wide || wide.is_nan() => Some(narrow),
            Value::Real(_) if narrow.is_normal() && wide.to_bits() & DROPPED != HALFWAY => {
                Some(narrow)
            }
            // Rounding twice could end on the wrong side.
            Value::Real(real) => fast_float2::parse(real.written())
                .ok()
                .filter(|narrow: &f32| narrow.is_finite() && *narrow != 0.0),
            _ => None,
        }
    });
    nearest.ok_or_else(|| no_float::<f32>(value))
}

#[cold]
fn no_float<T>(value: Value<'_>) -> Mismatch {
    match value {
        Value::Real(_) | Value::Integer(_) => Mismatch::out_of_range::<T>(value),
        _ => Mismatch::wrong_type("a number", value),
    }
}

#[inline]
pub(crate) fn boolean(value: Value<'_>) -> Result<bool, Mismatch> {
    value.as_bool().ok_or_else(|| Mismatch::wrong_type(".T. or .F.", value))
}

#[inline]
pub(crate) fn id(value: Value<'_>) -> Result<Id, Mismatch> {
    value.as_id().ok_or_else(|| Mismatch::wrong_type("a reference", value))
}

/// A string, or the name of an enumeration item.
#[inline]
pub(crate) fn text(value: Value<'_>) -> Result<Cow<'_, str>, Mismatch> {
    match value {
        Value::String(text) => Ok(text.decode()),
        Value::Enum(name) => Ok(name.into()),
        _ => Err(Mismatch::wrong_type("a string", value)),
    }
}

#[inline]
pub(crate) fn list(value: Value<'_>) -> Result<List<'_>, Mismatch> {
    value.as_list().ok_or_else(|| Mismatch::wrong_type("a list", value))
}

/// For a list of another length than was expected.
#[cold]
pub(crate) fn wrong_length(expected: usize, found: usize) -> Mismatch {
    Mismatch::new(Code::AggregateSize, format_args!("a list of {expected}"), found)
}

/// Gives a type's `Option` a conversion too. One for every `T` would overlap with `From<T>`.
macro_rules! optional {
    ([$($generics:tt)*] $type:ty) => {
        /// `$` and `*` are `None`.
        impl<'a, $($generics)*> TryFrom<Value<'a>> for Option<$type> {
            type Error = Error;

            fn try_from(value: Value<'a>) -> Result<Self, Error> {
                match value {
                    Value::Unset | Value::Derived => Ok(None),
                    _ => <$type>::try_from(value).map(Some),
                }
            }
        }
    };
}

macro_rules! conversions {
    ($($($type:ty),+ => $convert:expr;)*) => {$($(
        impl<'a> TryFrom<Value<'a>> for $type {
            type Error = Error;

            #[inline]
            fn try_from(value: Value<'a>) -> Result<Self, Error> {
                $convert(value.untyped()).map_err(Mismatch::into_error)
            }
        }

        optional!([] $type);
    )+)*};
}

conversions! {
    i8, i16, i32, i64, isize, u8, u16, u32, u64, usize => integer;
    f32 => single;
    f64 => double;
    bool => boolean;
    Id => id;
    Cow<'a, str> => text;
    String => |value| text(value).map(Cow::into_owned);
    List<'a> => list;
}

impl<'a, T: TryFrom<Value<'a>, Error = Error>> TryFrom<Value<'a>> for Vec<T> {
    type Error = Error;

    fn try_from(value: Value<'a>) -> Result<Self, Error> {
        List::try_from(value)?.iter().map(T::try_from).collect()
    }
}

impl<'a, T: TryFrom<Value<'a>, Error = Error>, const N: usize> TryFrom<Value<'a>> for [T; N] {
    type Error = Error;

    fn try_from(value: Value<'a>) -> Result<Self, Error> {
        let members = Vec::<T>::try_from(value)?;
        members.try_into().map_err(|all: Vec<T>| wrong_length(N, all.len()).into_error())
    }
}

optional!([T: TryFrom<Value<'a>, Error = Error>] Vec<T>);
optional!([T: TryFrom<Value<'a>, Error = Error>, const N: usize] [T; N]);
