//! Values and records that a program makes.
//!
//! Both hold canonical text. Every way to make one escapes or checks what it is given, so no
//! user's text can become syntax.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::value::{List, Value};
use super::{Instance, Part};
use crate::diagnostic::{Error, Result, quote};
use crate::id::Id;
use crate::syntax::byte_class::first_word;
use crate::syntax::cursor::{Cursor, as_str};
use crate::syntax::repair::{Input, Outcome, Repairer};
use crate::syntax::{self, ParseRules, number, string};

/// Canonical text, or why there can be none.
type Canonical = std::result::Result<Vec<u8>, Box<str>>;

/// A value to write.
///
/// Strings, numbers, `bool`, [`Id`], [`Value`], and options, arrays and vectors of them convert
/// with `into()`. A name that Part 21 cannot hold is an error when the value is used.
///
/// ```
/// use part21::{Id, Param};
///
/// assert_eq!(Param::from("it's").to_string(), "'it''s'");
/// assert_eq!(Param::from([Some(Id(1)), None]).to_string(), "(#1,$)");
/// assert_eq!(Param::typed("LENGTH_MEASURE", 0.1).to_string(), "LENGTH_MEASURE(0.1)");
/// let exact: Param = "0.333333333333333333333333".parse()?;
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Param(Canonical);

/// `name` in capitals, if it is a keyword. `marks` may lead it.
fn keyword(name: &str, marks: &[char], what: &str) -> Canonical {
    let capitals = name.to_ascii_uppercase();
    if syntax::is_name(capitals.strip_prefix(marks).unwrap_or(&capitals)) {
        return Ok(capitals.into_bytes());
    }
    let name = quote::text(name);
    Err(format!("`{name}` cannot be {what}: use letters, digits and `_`, and no digit first")
        .into())
}

fn wrapped(open: u8, text: &[u8], close: u8) -> Vec<u8> {
    [&[open], text, &[close]].concat()
}

/// Appends to text that ends with a closing bracket.
fn push_member(list: &mut Canonical, member: Param) {
    match (&mut *list, member.0) {
        (Ok(text), Ok(member)) => {
            text.pop();
            if text.last() != Some(&b'(') {
                text.push(b',');
            }
            text.extend_from_slice(&member);
            text.push(b')');
        }
        (Ok(_), Err(fault)) => *list = Err(fault),
        (Err(_), _) => {}
    }
}

impl Param {
    fn spelt(spell: impl FnOnce(&mut Vec<u8>)) -> Param {
        let mut out = Vec::new();
        spell(&mut out);
        Param(Ok(out))
    }

    /// `$`
    pub fn unset() -> Param {
        Value::Unset.into()
    }

    /// `*`
    pub fn derived() -> Param {
        Value::Derived.into()
    }

    /// An enumeration item, given without its points.
    pub fn enumeration(name: &str) -> Param {
        Param(keyword(name, &[], "an enumeration").map(|name| wrapped(b'.', &name, b'.')))
    }

    /// A binary: the count of unused leading bits, from 0 to 3, then hex digits.
    pub fn binary(digits: &str) -> Param {
        let valid = matches!(digits.as_bytes(), [b'0'] | [b'0'..=b'3', _, ..])
            && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        Param(match valid {
            true => Ok(wrapped(b'"', digits.to_ascii_uppercase().as_bytes(), b'"')),
            false => Err(format!(
                "`{}` cannot be a binary: use a digit from 0 to 3, then hex digits",
                quote::text(digits)
            )
            .into()),
        })
    }

    /// A value wrapped in the name of its type.
    pub fn typed(name: &str, value: impl Into<Param>) -> Param {
        Param(Record::new(name).param(value).text)
    }

    /// A list.
    pub fn list(members: impl IntoIterator<Item = impl Into<Param>>) -> Param {
        let mut text = Ok(b"()".to_vec());
        members.into_iter().for_each(|member| push_member(&mut text, member.into()));
        Param(text)
    }

    /// The value, unless it was made from a name that Part 21 cannot hold.
    pub fn value(&self) -> Result<Value<'_>> {
        self.text().map(Value::first)
    }

    pub(crate) fn text(&self) -> Result<&[u8]> {
        self.0.as_deref().map_err(|fault| Error::usage(&**fault))
    }
}

impl From<Value<'_>> for Param {
    fn from(value: Value<'_>) -> Param {
        // A caller can make these variants from any text.
        let refuse =
            |text, what| Param(Err(format!("`{}` cannot be {what}", quote::text(text)).into()));
        match value {
            Value::Enum(name) => Param::enumeration(name),
            Value::Binary(digits) => Param::binary(digits),
            Value::Constant(name) if name.starts_with(['#', '@']) => {
                Param(keyword(name, &['#', '@'], "a constant"))
            }
            Value::Constant(name) => refuse(name, "a constant: it starts with `#` or `@`"),
            Value::Resource(uri)
                if uri.contains(|c: char| !c.is_ascii_graphic() || "<>".contains(c)) =>
            {
                refuse(uri, "a resource: percent-encode it")
            }
            _ => Param::spelt(|out| value.spell(out)),
        }
    }
}

impl From<&str> for Param {
    fn from(text: &str) -> Param {
        let mut out = Vec::with_capacity(text.len() + 2);
        string::encode(text, &mut out);
        Param(Ok(out))
    }
}

impl From<f64> for Param {
    /// The fewest digits that read back exactly. The standard has no infinity or NaN: they are
    /// written as `1.#INF`, `-1.#INF` and `-1.#IND`, and read with a warning.
    fn from(value: f64) -> Param {
        Param::spelt(|out| number::spell_f64(value, out))
    }
}

macro_rules! param_from {
    ($($type:ty: |$value:ident| $param:expr;)*) => {$(
        impl From<$type> for Param {
            fn from($value: $type) -> Param {
                $param
            }
        }
    )*};
}

fn integer(value: impl itoa::Integer) -> Param {
    Param(Ok(itoa::Buffer::new().format(value).into()))
}

param_from! {
    i32: |value| integer(value);
    i64: |value| integer(value);
    u32: |value| integer(value);
    u64: |value| integer(value);
    usize: |value| integer(value);
    bool: |value| Value::Enum(if value { "T" } else { "F" }).into();
    Id: |id| Value::Ref(id).into();
    String: |text| text.as_str().into();
    &String: |text| text.as_str().into();
    Cow<'_, str>: |text| text.as_ref().into();
    List<'_>: |list| Value::List(list).into();
}

impl<T: Into<Param>> From<Option<T>> for Param {
    fn from(value: Option<T>) -> Param {
        value.map_or_else(Param::unset, Into::into)
    }
}

impl<T: Into<Param>> From<Vec<T>> for Param {
    fn from(members: Vec<T>) -> Param {
        Param::list(members)
    }
}

impl<T: Into<Param>, const N: usize> From<[T; N]> for Param {
    fn from(members: [T; N]) -> Param {
        Param::list(members)
    }
}

/// Reads one value written in Part 21, with every digit of a number kept.
impl FromStr for Param {
    type Err = Error;

    fn from_str(text: &str) -> Result<Param> {
        let record = format!("#1=A({text});");
        let mut repairer = Repairer::default();
        let outcome =
            repairer.parse(Input { text: record.as_bytes(), last: true }, 0, ParseRules::default());
        let statement = &repairer.statement;
        let whole = outcome == Outcome::Parsed && statement.span.end == record.len();
        let inside = Cursor::new(&statement.clean).after_first(b'(');
        let params = if whole { List(inside.rest()) } else { List::EMPTY };
        match params.get(0) {
            Some(value) if params.len() == 1 => Ok(value.into()),
            _ => Err(Error::usage(format!("`{}` is not one Part 21 value", quote::text(text)))),
        }
    }
}

/// What follows the `=` of an instance to write: a keyword with parameters, or several of them.
///
/// ```
/// use part21::{Param, Record};
///
/// let point = Record::new("CARTESIAN_POINT").param("origin").param([0.0, 1.5]);
/// assert_eq!(point.to_string(), "CARTESIAN_POINT('origin',(0.,1.5))");
///
/// let unit = Record::complex([
///     Record::new("NAMED_UNIT").param(Param::derived()),
///     Record::new("LENGTH_UNIT"),
/// ]);
/// assert_eq!(unit.to_string(), "(LENGTH_UNIT()NAMED_UNIT(*))");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Record {
    text: Canonical,
}

impl Record {
    /// A record with no parameter yet. The name is put in capitals; `!` may lead it.
    pub fn new(name: &str) -> Record {
        let text = keyword(name, &['!'], "a keyword").map(|mut text| {
            text.reserve(64);
            text.extend_from_slice(b"()");
            text
        });
        Record { text }
    }

    /// Adds a parameter at the end.
    #[must_use]
    pub fn param(mut self, param: impl Into<Param>) -> Record {
        if self.is_complex() {
            self.text = Err("a complex record takes parameters only in its parts".into());
        }
        push_member(&mut self.text, param.into());
        self
    }

    /// Adds parameters at the end.
    #[must_use]
    pub fn params(self, params: impl IntoIterator<Item = impl Into<Param>>) -> Record {
        params.into_iter().fold(self, Record::param)
    }

    /// A complex instance of these parts, which it puts in order.
    pub fn complex(parts: impl IntoIterator<Item = Record>) -> Record {
        let simple = |part: Record| match part.is_complex() {
            true => Err("a part of a complex record cannot be complex".into()),
            false => part.text,
        };
        let text = parts.into_iter().map(simple).collect::<std::result::Result<Vec<_>, _>>();
        let text = text.and_then(|mut parts| {
            if parts.is_empty() {
                return Err("a complex record needs a part".into());
            }
            parts.sort_by(|a, b| first_word(a).cmp(first_word(b)));
            Ok(wrapped(b'(', &parts.concat(), b')'))
        });
        Record { text }
    }

    pub(crate) fn is_complex(&self) -> bool {
        self.text.as_ref().is_ok_and(|text| text.starts_with(b"("))
    }

    /// The canonical text, if it is one that a reader with this nesting limit would take.
    pub(crate) fn text(&self, nesting: usize) -> Result<&[u8]> {
        let text = self.text.as_deref().map_err(|fault| Error::usage(&**fault))?;
        if text.len() > 2 * nesting && Cursor::new(text).after_first(b'(').depth() > nesting {
            return Err(Error::usage(format!("brackets nest more than {nesting} deep")));
        }
        Ok(text)
    }
}

impl From<Part<'_>> for Record {
    fn from(part: Part<'_>) -> Record {
        Record { text: Ok(part.to_string().into_bytes()) }
    }
}

impl From<Instance<'_>> for Record {
    fn from(instance: Instance<'_>) -> Record {
        let mut text = Vec::new();
        syntax::spell::body(Cursor::new(instance.text).after_first(b'=').rest(), &mut text);
        text.pop();
        Record { text: Ok(text) }
    }
}

macro_rules! display_canonical {
    ($($type:ty => $field:tt),*) => {$(
        /// Canonical Part 21, or the reason that there is none.
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match &self.$field {
                    Ok(text) => f.write_str(as_str(text)),
                    Err(fault) => write!(f, "invalid: {fault}"),
                }
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

display_canonical!(Param => 0, Record => text);
