//! Fitting a script's value to the attribute that gets it.
//!
//! A script holds a real as an `f64`, and writes `900` for a length and a string for an enumeration.

use std::cell::OnceCell;
use std::iter;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{nearest, quote};
use crate::document::{Document, Instance, Param, Real, Value};
use crate::express::Vocabulary;
use crate::express::vocabulary::{Base, Kind};
use crate::id::Id;

/// Whether a real says more than an `f64` can: it has over 17 digits, or is not in its finite range.
/// `nearest` is what [`Real::to_f64`] gave.
#[inline]
pub fn outgrows_f64(real: Real<'_>, nearest: Option<f64>) -> bool {
    const MOST_DIGITS: usize = 17;
    let text = real.written();
    let digits = || {
        let mantissa = text.split(|&byte| byte == b'E').next().unwrap_or(text);
        let counts = |byte: &u8| (b'1'..=b'9').contains(byte);
        let (first, last) = (mantissa.iter().position(counts)?, mantissa.iter().rposition(counts)?);
        Some(last + 1 - first - usize::from(mantissa[first..last].contains(&b'.')))
    };
    !nearest.is_some_and(f64::is_finite)
        || (text.len() > MOST_DIGITS + 1 && digits().is_some_and(|count| count > MOST_DIGITS))
}

/// Why a value cannot be written.
pub(super) enum Misfit {
    /// It refers to an instance that is not there.
    Missing(Id),
    /// The end of a sentence about the attribute.
    Kind(String),
}

pub(super) struct Fit<'a> {
    document: &'a Document,
    vocabulary: &'a Vocabulary,
    /// The instance as it was, unless it is new.
    old: Option<Instance<'a>>,
    /// Whether a value of another kind is refused, or written as it is.
    is_checked: bool,
    /// The old reals by their bits, and the old references: a member may move within its list.
    reals: OnceCell<HashMap<u64, Value<'a>>>,
    references: OnceCell<HashSet<Id>>,
}

impl<'a> Fit<'a> {
    pub(super) fn new(
        document: &'a Document,
        vocabulary: &'a Vocabulary,
        old: Option<Instance<'a>>,
        is_checked: bool,
    ) -> Self {
        let (reals, references) = Default::default();
        Fit { document, vocabulary, old, is_checked, reals, references }
    }

    /// What to write for `new` where `old` stood. What is unchanged passes even if it is faulty.
    ///
    /// This recurses on brackets, which the caller bounds.
    pub(super) fn value(
        &self,
        kind: Option<Kind<'_>>,
        old: Value<'_>,
        new: Value<'_>,
    ) -> Result<Param, Misfit> {
        let given = match new {
            Value::List(list) => {
                let inner =
                    kind.and_then(|it| Some(Kind { levels: it.levels.checked_sub(1)?, ..it }));
                let olds = old.as_list().into_iter().flatten().chain(iter::repeat(Value::Unset));
                let members = list.iter().zip(olds).map(|(new, old)| self.value(inner, old, new));
                Param::list(members.collect::<Result<Vec<_>, _>>()?)
            }
            Value::Typed(typed) => self.typed(typed.name(), old, typed.value())?,
            Value::Real(_) => self.real(old, new),
            Value::Ref(id) if !self.may_refer_to(id) => return Err(Misfit::Missing(id)),
            _ => new.into(),
        };
        match kind {
            Some(kind) if !is_of(kind, new) && given != old.into() => {
                match self.convert(kind, old, new) {
                    Err(Misfit::Kind(_)) if !self.is_checked => Ok(given),
                    converted => converted,
                }
            }
            _ => Ok(given),
        }
    }

    fn typed(&self, name: &str, old: Value<'_>, new: Value<'_>) -> Result<Param, Misfit> {
        let old = match old {
            Value::Typed(typed) if typed.name() == name => typed.value(),
            _ => Value::Unset,
        };
        Ok(Param::typed(name, self.value(self.vocabulary.kind_of(name), old, new)?))
    }

    /// The digits that the instance has for this number, if it came as an `f64`.
    fn real(&self, old: Value<'_>, new: Value<'_>) -> Param {
        let bits = |value: Value<'_>| match value {
            Value::Real(real) => real.to_f64().map(f64::to_bits),
            _ => None,
        };
        let given = Param::from(new);
        let Some(wanted) = bits(new).filter(|&bits| given == f64::from_bits(bits).into()) else {
            return given;
        };
        if bits(old) == Some(wanted) {
            return old.into();
        }
        let reals = self.reals.get_or_init(|| {
            let leaves = self.old.into_iter().flat_map(Instance::leaves);
            leaves.filter_map(|value| Some((bits(value)?, value))).collect()
        });
        reals.get(&wanted).map_or(given, |&value| value.into())
    }

    fn may_refer_to(&self, id: Id) -> bool {
        let old = || self.old.into_iter().flat_map(Instance::references).collect();
        self.document.contains(id)
            || self.document.external.contains(&id.0)
            || self.references.get_or_init(old).contains(&id)
    }

    /// The value of this kind that is evidently meant by one of another.
    fn convert(&self, kind: Kind<'_>, old: Value<'_>, new: Value<'_>) -> Result<Param, Misfit> {
        let refuse = || {
            let (wanted, given) = (in_words(kind), quote::text(new.to_string()));
            Misfit::Kind(format!("takes {wanted}, not {given}"))
        };
        match (kind.levels, kind.base, old, new) {
            (0, Base::Real, _, Value::Integer(whole)) => {
                format!("{whole}.").parse().map_err(|_| refuse())
            }
            (0, Base::Enumeration(name), _, Value::String(text)) => {
                let (word, items) = (text.decode(), || self.vocabulary.items(name));
                let item = items().find(|item| item.eq_ignore_ascii_case(&word));
                item.map(Param::enumeration).ok_or_else(|| {
                    let (shown, hint) = (quote::text(&*word), nearest(&word, items()));
                    Misfit::Kind(format!("has no item `{shown}`{hint}"))
                })
            }
            (0, Base::Select, Value::Typed(typed), _) => {
                let checked = Fit::new(self.document, self.vocabulary, self.old, true);
                checked.typed(typed.name(), old, new).map_err(|misfit| match misfit {
                    Misfit::Kind(why) => Misfit::Kind(format!("is {}, which {why}", typed.name())),
                    missing => missing,
                })
            }
            _ => Err(refuse()),
        }
    }
}

fn is_of(kind: Kind<'_>, value: Value<'_>) -> bool {
    use Value::{Constant, Derived, Resource, Unset, ValueRef};
    matches!(
        (kind.levels, kind.base, value),
        (_, _, Unset | Derived | Constant(_) | ValueRef(_) | Resource(_))
            | (1.., _, Value::List(_))
            | (0, Base::String, Value::String(_))
            | (0, Base::Integer | Base::Number, Value::Integer(_))
            | (0, Base::Real | Base::Number, Value::Real(_))
            | (0, Base::Boolean | Base::Logical, Value::Enum("T" | "F"))
            | (0, Base::Logical, Value::Enum("U"))
            | (0, Base::Enumeration(_), Value::Enum(_))
            | (0, Base::Binary, Value::Binary(_))
            | (0, Base::Reference | Base::Select, Value::Ref(_))
            | (0, Base::Select, Value::Typed(_))
    )
}

fn in_words(kind: Kind<'_>) -> &'static str {
    match kind.base {
        _ if kind.levels > 0 => "a list",
        Base::String => "a string",
        Base::Integer => "a whole number",
        Base::Real | Base::Number => "a number",
        Base::Boolean | Base::Logical => "true or false",
        Base::Binary => "a binary",
        Base::Reference => "an instance",
        Base::Select => "an instance or a typed value",
        Base::Enumeration(_) => "an item of an enumeration",
    }
}
