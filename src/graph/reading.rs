//! Reading a user's text as the kind of value that an attribute takes.

use super::plain;
use super::words::logical;
use crate::diagnostic::{nearest, quote};
use crate::document::{Document, Param, Value};
use crate::express::Vocabulary;
use crate::express::vocabulary::{Base, Kind};
use crate::id::Id;

/// A value, or the end of a sentence about the attribute that says why there is none.
type Read = Result<Param, String>;

#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub(super) document: &'a Document,
    pub(super) vocabulary: &'a Vocabulary,
}

impl Reading<'_> {
    /// The new value for an attribute that has the value `old`. Where its kind is not known, that
    /// of the old value counts.
    pub(super) fn attribute(self, kind: Option<Kind<'_>>, old: Value<'_>, text: &str) -> Read {
        match (kind.or_else(|| kind_of(old)), text) {
            _ if matches!(old, Value::Derived) => Err("is derived, and cannot be set".to_owned()),
            (Some(kind), "$") if !kind.is_optional && !old.is_unset() => {
                Err("must have a value".to_owned())
            }
            (_, "$") => Ok(Param::unset()),
            (Some(kind), _) => self.value(kind, old, text),
            (None, _) => Ok(text.parse().unwrap_or_else(|_| text.into())),
        }
    }

    fn value(self, kind: Kind<'_>, old: Value<'_>, text: &str) -> Read {
        let word = text.trim();
        let refuse = |wanted: &str| format!("takes {wanted}, not `{}`", quote::text(text));
        if kind.levels > 0 {
            let wrapped = || format!("({word})").parse().ok().filter(|_| !word.starts_with('('));
            let list: Option<Param> = wrapped().or_else(|| word.parse().ok());
            let wanted = "a list in Part 21, such as (1,2) or ('a','b')";
            let list = list.as_ref().and_then(|list| list.value().ok());
            return self.member(kind, list.ok_or_else(|| refuse(wanted))?);
        }
        match kind.base {
            Base::String => Ok(text.into()),
            Base::Integer => integer(word).ok_or_else(|| refuse("a whole number")),
            Base::Real => real(word).ok_or_else(|| refuse("a number")),
            Base::Number => {
                let whole = integer(word).filter(|_| !matches!(old, Value::Real(_)));
                whole.or_else(|| real(word)).ok_or_else(|| refuse("a number"))
            }
            Base::Boolean | Base::Logical => {
                let item = logical(word).filter(|&item| item != "U" || kind.base == Base::Logical);
                item.map(Param::enumeration).ok_or_else(|| refuse("true or false"))
            }
            Base::Binary => checked(Param::binary(word.trim_matches('"')))
                .ok_or_else(|| refuse("a digit from 0 to 3 and then hex digits")),
            Base::Reference => {
                self.reference(word.parse().map_err(|_| refuse("an id, such as #12"))?)
            }
            Base::Enumeration(name) => self.item(name, word),
            Base::Select => self.choice(old, text).unwrap_or_else(|| {
                Err(refuse(
                    "an id such as #12, or a value in the name of its type, as in TYPE(1.5)",
                ))
            }),
        }
    }

    /// A list, or one of its members. This recurses on brackets, which the parser bounds.
    fn member(self, kind: Kind<'_>, value: Value<'_>) -> Read {
        match (kind.levels, value) {
            (1.., Value::List(list)) => {
                let kind = Kind { levels: kind.levels - 1, ..kind };
                let members = list.iter().map(|member| self.member(kind, member));
                Ok(Param::list(members.collect::<Result<Vec<_>, _>>()?))
            }
            (1.., _) | (0, Value::List(_)) => Err(format!(
                "takes lists of another depth than `{}` has",
                quote::text(value.to_string())
            )),
            (0, Value::String(text)) if kind.base != Base::Select => {
                self.value(kind, Value::Unset, &text.decode())
            }
            (0, Value::Typed(_)) if kind.base == Base::Select => Ok(value.into()),
            (0, _) => self.value(kind, Value::Unset, &value.to_string()),
        }
    }

    fn reference(self, id: Id) -> Read {
        match self.document.contains(id) || self.document.external.contains(&id.0) {
            true => Ok(id.into()),
            false => Err(format!("cannot refer to {id}, which is not there")),
        }
    }

    /// An item of an enumeration. One between points is taken as it is, since a draft of the
    /// schema may have more.
    fn item(self, enumeration: &str, word: &str) -> Read {
        let items: Vec<&str> = self.vocabulary.items(enumeration).collect();
        let spelt_out = word.strip_prefix('.').and_then(|word| word.strip_suffix('.'));
        let is_known = items.is_empty() || items.iter().any(|it| it.eq_ignore_ascii_case(word));
        let item = spelt_out.or(is_known.then_some(word));
        item.map(Param::enumeration)
            .and_then(checked)
            .ok_or_else(|| format!("has no item `{}`{}", quote::text(word), nearest(word, items)))
    }

    /// A value of a select: of the type that the text names, or else of the old value's type.
    fn choice(self, old: Value<'_>, text: &str) -> Option<Read> {
        let named = text.strip_suffix(')').and_then(|text| text.split_once('('));
        let named =
            named.and_then(|(name, inner)| Some((name, self.vocabulary.kind_of(name)?, inner)));
        let (name, kind, inner) = match (named, old) {
            (Some((name, kind, inner)), _) => {
                let quoted = inner.parse::<Param>().ok().filter(|_| inner.starts_with('\''));
                let quoted = quoted.and_then(|it| Some(plain::text(it.value().ok()?).into_owned()));
                (name, kind, quoted.unwrap_or_else(|| inner.to_owned()))
            }
            (None, Value::Typed(_)) if self.vocabulary.is_empty() && is_typed(text) => {
                return text.parse().ok().map(Ok);
            }
            (None, Value::Typed(typed)) => {
                let kind = self.vocabulary.kind_of(typed.name()).or(kind_of(typed.value()))?;
                let is_id = kind.base != Base::String && text.starts_with('#');
                if is_id && kind.levels == 0 {
                    return Some(self.reference(text.parse().ok()?));
                }
                (typed.name(), kind, text.to_owned())
            }
            (None, Value::Ref(_)) => return Some(self.reference(text.parse().ok()?)),
            (None, _) if text.starts_with('#') => return Some(self.reference(text.parse().ok()?)),
            (None, _) => return None,
        };
        Some(self.value(kind, old.untyped(), &inner).map(|value| Param::typed(name, value)))
    }
}

/// The kind that a value shows itself to be of.
fn kind_of(value: Value<'_>) -> Option<Kind<'static>> {
    let base = match value {
        Value::String(_) => Base::String,
        Value::Integer(_) => Base::Number,
        Value::Real(_) => Base::Real,
        Value::Enum("T" | "F" | "U") => Base::Logical,
        Value::Enum(_) => Base::Enumeration(""),
        Value::Binary(_) => Base::Binary,
        Value::Ref(_) => Base::Reference,
        Value::Typed(_) => Base::Select,
        Value::List(list) => {
            return kind_of(list.get(0)?).map(|kind| Kind { levels: kind.levels + 1, ..kind });
        }
        _ => return None,
    };
    Some(Kind { base, levels: 0, is_optional: true })
}

fn is_typed(text: &str) -> bool {
    text.parse::<Param>().is_ok_and(|param| matches!(param.value(), Ok(Value::Typed(_))))
}

fn checked(param: Param) -> Option<Param> {
    param.value().is_ok().then_some(param)
}

fn integer(word: &str) -> Option<Param> {
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    word.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A number in any usual spelling, as a real with every digit that was typed.
fn real(word: &str) -> Option<Param> {
    word.parse::<f64>().ok().filter(|number| number.is_finite())?;
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let digits = mantissa.trim_start_matches(['-', '+']);
    let sign = &mantissa[..mantissa.len() - digits.len()];
    let point = if digits.contains('.') { "" } else { "." };
    format!("{sign}0{digits}{point}E{exponent}").parse().ok()
}
