//! Parameter values, decoded on demand from text that is known to be valid.

use std::borrow::Cow;
use std::fmt;

use crate::id::Id;
use crate::syntax::byte_class::first_word;
use crate::syntax::cursor::{Cursor, as_str, short_ascii_body};
use crate::syntax::decimal::{self, Number, Numeral};
use crate::syntax::{number, spell, string};

/// A parameter, borrowed from its document. Nothing is converted until it is asked for.
///
/// It displays as canonical Part 21, and two values are equal if they display alike.
///
/// ```
/// let document: part21::Document = r"#1=POINT('caf\X\E9',(0.,1.50,2.E1));".parse()?;
/// let point = document.get(1).unwrap();
/// assert_eq!(point.param(0).unwrap().as_text().unwrap(), "café");
/// let list = point.param(1).unwrap().as_list().unwrap();
/// let coordinates: Vec<f64> = list.iter().filter_map(|value| value.as_f64()).collect();
/// assert_eq!(coordinates, [0.0, 1.5, 20.0]);
/// # Ok::<(), part21::Error>(())
/// ```
///
/// `try_into` gives a number, `bool`, `String`, [`Id`], vector or array, or an `Option` of one. It
/// looks inside a typed value, and a number that is out of range is an error.
///
/// ```
/// let document: part21::Document = "#1=A((1,2,3),LENGTH_MEASURE(2.5),$,-1);".parse()?;
/// let values: Vec<_> = document[1].params().iter().collect();
/// assert_eq!(<[u32; 3]>::try_from(values[0])?, [1, 2, 3]);
/// assert_eq!(f32::try_from(values[1])?, 2.5);
/// assert_eq!(Option::<String>::try_from(values[2])?, None);
/// assert!(u32::try_from(values[3]).is_err());
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Value<'a> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// `3`
    Integer(Integer<'a>),
    /// `3.`
    Real(Real<'a>),
    /// `'text'`
    String(Text<'a>),
    /// `"0FF"`, without the quotes: the count of unused leading bits, then hex digits.
    Binary(&'a str),
    /// `.T.`, without the points.
    Enum(&'a str),
    /// `#12`
    Ref(Id),
    /// `@3`
    ValueRef(u64),
    /// `#ORIGIN` or `@PI`, with the mark.
    Constant(&'a str),
    /// `<a.stp#b>`, without the brackets. It is never fetched.
    Resource(&'a str),
    /// `(1,2)`
    List(List<'a>),
    /// `LABEL('x')`
    Typed(Typed<'a>),
}

/// An integer of any size.
#[derive(Clone, Copy)]
pub struct Integer<'a>(Numeral<'a>);

/// A real, with all its digits.
#[derive(Clone, Copy)]
pub struct Real<'a>(Numeral<'a>);

/// A string, not yet decoded.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// What is between the quotes.
    body: &'a [u8],
    /// The same, where it has been seen to need no decoding.
    plain: Option<&'a str>,
}

/// A list of values, or the parameters of a record.
///
/// It holds no index: [`len`](Self::len) and [`get`](Self::get) walk the list, so iterate to visit
/// every member.
#[derive(Clone, Copy)]
pub struct List<'a>(
    /// From after the opening bracket on.
    pub(crate) &'a [u8],
);

/// A value wrapped in the name of its type.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    name: &'a [u8],
    inner: List<'a>,
}

impl<'a> Value<'a> {
    /// The value that clean text starts with.
    pub(crate) fn first(text: &'a [u8]) -> Value<'a> {
        List(text).iter().next().unwrap_or(Value::Unset)
    }

    /// Whether this is `$`.
    pub fn is_unset(self) -> bool {
        matches!(self, Value::Unset)
    }

    /// The integer, if this is one and it fits.
    #[inline]
    pub fn as_i64(self) -> Option<i64> {
        match self {
            Value::Integer(integer) => integer.to_i64(),
            _ => None,
        }
    }

    /// The number, if this is a real in range or an integer that an `f64` holds exactly.
    #[inline]
    pub fn as_f64(self) -> Option<f64> {
        match self {
            Value::Real(real) => real.to_f64(),
            Value::Integer(integer) => {
                let exact = integer.to_i64()?;
                Some(exact as f64).filter(|&float| float as i128 == i128::from(exact))
            }
            _ => None,
        }
    }

    /// The decoded text, if this is a string.
    #[inline]
    pub fn as_text(self) -> Option<Cow<'a, str>> {
        match self {
            Value::String(text) => Some(text.decode()),
            _ => None,
        }
    }

    /// The name between the points, if this is an enumeration.
    pub fn as_enum(self) -> Option<&'a str> {
        match self {
            Value::Enum(name) => Some(name),
            _ => None,
        }
    }

    /// The truth value, if this is `.T.` or `.F.`.
    pub fn as_bool(self) -> Option<bool> {
        self.as_enum().filter(|name| matches!(*name, "T" | "F")).map(|name| name == "T")
    }

    /// The id referred to, if this is a reference.
    #[inline]
    pub fn as_id(self) -> Option<Id> {
        match self {
            Value::Ref(id) => Some(id),
            _ => None,
        }
    }

    /// The list, if this is one.
    #[inline]
    pub fn as_list(self) -> Option<List<'a>> {
        match self {
            Value::List(list) => Some(list),
            _ => None,
        }
    }

    /// The value inside any type names: `2.5` for `LENGTH_MEASURE(2.5)`.
    pub fn untyped(mut self) -> Value<'a> {
        while let Value::Typed(typed) = self {
            self = typed.value();
        }
        self
    }

    /// Writes the canonical spelling.
    pub(crate) fn spell(self, out: &mut Vec<u8>) {
        let mut wrap = |open: &str, text: &str, close: &str| {
            [open, text, close].iter().for_each(|piece| out.extend_from_slice(piece.as_bytes()));
        };
        match self {
            Value::Unset => out.push(b'$'),
            Value::Derived => out.push(b'*'),
            Value::Integer(integer) => number::spell_integer(integer.written(), out),
            Value::Real(real) => number::spell_real(real.written(), out),
            Value::String(text) => spell::string_body(text.body, out),
            Value::Binary(digits) => wrap("\"", digits, "\""),
            Value::Enum(name) => wrap(".", name, "."),
            Value::Ref(id) => wrap("#", itoa::Buffer::new().format(id.0), ""),
            Value::ValueRef(number) => wrap("@", itoa::Buffer::new().format(number), ""),
            Value::Constant(name) => wrap("", name, ""),
            Value::Resource(uri) => wrap("<", uri, ">"),
            Value::List(list) => list.spell(out),
            Value::Typed(typed) => {
                out.extend_from_slice(typed.name);
                typed.inner.spell(out);
            }
        }
    }
}

impl<'a> Integer<'a> {
    /// The value, unless it does not fit. Displaying gives every digit in any case.
    #[inline(always)]
    pub fn to_i64(self) -> Option<i64> {
        self.0.to_i64()
    }

    pub(crate) fn written(self) -> &'a [u8] {
        self.0.written()
    }
}

impl<'a> Real<'a> {
    /// The nearest `f64`, unless the real is too large or too small to have one. Displaying gives
    /// every digit in any case.
    #[inline]
    pub fn to_f64(self) -> Option<f64> {
        self.0.to_f64()
    }

    pub(crate) fn written(self) -> &'a [u8] {
        self.0.written()
    }
}

impl<'a> Text<'a> {
    /// The text, borrowed unless it has escapes.
    #[inline(always)]
    pub fn decode(self) -> Cow<'a, str> {
        self.plain.map_or_else(|| string::decode(self.body), Cow::Borrowed)
    }
}

impl<'a> Typed<'a> {
    /// The type's name, in capitals.
    #[inline]
    pub fn name(self) -> &'a str {
        as_str(self.name)
    }

    /// The value inside.
    #[inline]
    pub fn value(self) -> Value<'a> {
        Value::first(self.inner.0)
    }
}

impl<'a> List<'a> {
    pub(crate) const EMPTY: List<'static> = List(b")");

    /// The members, in order.
    #[inline]
    pub fn iter(self) -> Values<'a> {
        Values { cursor: Cursor::new(self.0), inside: false }
    }

    /// The member at `index`.
    #[inline]
    pub fn get(self, index: usize) -> Option<Value<'a>> {
        self.iter().nth(index)
    }

    /// How many members there are.
    pub fn len(self) -> usize {
        self.iter().count()
    }

    /// Whether there is no member.
    pub fn is_empty(self) -> bool {
        self.iter().next().is_none()
    }

    /// The text after the opening bracket, up to and with the closing one.
    pub(crate) fn text(self) -> &'a [u8] {
        let start = Cursor::new(self.0);
        start.until(start.after_close())
    }

    pub(crate) fn spell(self, out: &mut Vec<u8>) {
        out.push(b'(');
        spell::statement(self.text(), out);
    }
}

impl<'a> IntoIterator for List<'a> {
    type Item = Value<'a>;
    type IntoIter = Values<'a>;

    #[inline]
    fn into_iter(self) -> Values<'a> {
        self.iter()
    }
}

/// The members of a [`List`].
#[derive(Clone)]
pub struct Values<'a> {
    cursor: Cursor<'a>,
    /// Whether the cursor is inside the last member's brackets. They are skipped only if need be.
    inside: bool,
}

impl<'a> Values<'a> {
    /// Moves to the next member, or to the closing bracket, and gives a cursor there.
    #[inline(always)]
    pub(crate) fn ahead(&mut self) -> Cursor<'a> {
        if std::mem::take(&mut self.inside) {
            self.cursor = self.cursor.after_close();
        }
        self.cursor = self.cursor.after_separators();
        self.cursor
    }
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        self.ahead();
        let value = if self.cursor.eat(b'(') {
            Value::List(List(self.cursor.rest()))
        } else if self.cursor.at_keyword() {
            let name = self.cursor.take_keyword();
            Value::Typed(Typed { name, inner: List(self.cursor.rest()) })
        } else {
            return take_leaf::<0>(&mut self.cursor);
        };
        self.inside = true;
        Some(value)
    }
}

/// Takes a value and `SKIP` more bytes, unless the cursor is at punctuation or a keyword.
///
/// Each arm makes one kind of value and does all its own work, so that the compiler can merge a
/// caller's `match` with this one.
#[inline(always)]
pub(super) fn take_leaf<'a, const SKIP: usize>(cursor: &mut Cursor<'a>) -> Option<Value<'a>> {
    let text = cursor.rest();
    let (&first, after) = text.split_first()?;
    macro_rules! take {
        ($value:expr, $len:expr) => {{
            *cursor = Cursor::new(text.get($len + SKIP..)?);
            Some($value)
        }};
    }
    if first == b'#' {
        match decimal::leading(after) {
            (_, 0) => {
                let name = word(text);
                take!(Value::Constant(name), name.len())
            }
            (id, len) => take!(Value::Ref(Id(id)), len + 1),
        }
    } else if first.is_ascii_digit() || first == b'-' || first == b'+' {
        match decimal::number(text) {
            Number::Real(real, len) => take!(Value::Real(Real(real)), len),
            Number::Integer(integer, len) => take!(Value::Integer(Integer(integer)), len),
        }
    } else if first == b'$' {
        take!(Value::Unset, 1)
    } else if first == b'\'' {
        let plain = match after {
            [b'\'', b',', ..] => Some(""),
            _ => short_ascii_body(after, b'\''),
        };
        let body = plain.map_or_else(|| string_body(text), str::as_bytes);
        take!(Value::String(Text { body, plain }), body.len() + 2)
    } else if first == b'.' {
        let name = short_ascii_body(after, b'.').unwrap_or_else(|| enclosed(after, b'.'));
        take!(Value::Enum(name), name.len() + 2)
    } else if first == b'*' {
        take!(Value::Derived, 1)
    } else if first == b'"' {
        let digits = enclosed(after, b'"');
        take!(Value::Binary(digits), digits.len() + 2)
    } else if first == b'<' {
        let uri = enclosed(after, b'>');
        take!(Value::Resource(uri), uri.len() + 2)
    } else if first == b'@' {
        let name = word(text);
        match decimal::leading(after) {
            (_, 0) => take!(Value::Constant(name), name.len()),
            (number, len) => take!(Value::ValueRef(number), len + 1),
        }
    } else {
        None
    }
}

// The rarer cases stay out of line, since `take_leaf` is inlined into the caller's loop.

#[inline(never)]
fn string_body(text: &[u8]) -> &[u8] {
    Cursor::new(text).take_string()
}

#[cold]
#[inline(never)]
fn word(text: &[u8]) -> &str {
    as_str(first_word(text))
}

#[cold]
#[inline(never)]
fn enclosed(text: &[u8], end: u8) -> &str {
    as_str(&text[..memchr::memchr(end, text).unwrap_or(0)])
}

impl std::iter::FusedIterator for Values<'_> {}

impl fmt::Debug for Values<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// What `spell` writes.
pub(crate) fn spelt(spell: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut out = Vec::new();
    spell(&mut out);
    String::from_utf8(out).unwrap_or_default()
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spelt(|out| self.spell(out)))
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        spelt(|out| self.spell(out)) == spelt(|out| other.spell(out))
    }
}

impl Eq for Value<'_> {}

macro_rules! display_as_value {
    ($($type:ident => $variant:ident),*) => {$(
        /// Canonical Part 21.
        impl fmt::Display for $type<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Value::$variant(*self).fmt(f)
            }
        }

        impl fmt::Debug for $type<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

display_as_value!(Integer => Integer, Real => Real, Text => String, List => List, Typed => Typed);
