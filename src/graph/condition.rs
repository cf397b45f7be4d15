//! A test of one attribute or property, such as `Name~North*` or `OverallHeight>2000`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::plain;
use super::words::{Glob, logical};
use crate::diagnostic::{Error, Result, quote};
use crate::document::Value;

/// The longer of two that start alike comes first.
const OPERATORS: [&str; 8] = ["!=", "!~", "<=", ">=", "=", "~", "<", ">"];

/// A test that narrows a [`Query`](super::Query). It parses from an attribute, an operator and a
/// value, such as `Name=North`.
///
/// The attribute is a name, a position from 1, or an IFC property as `SET.PROPERTY`. The set may
/// be left out if only one has that property. The operators are `=`, `!=`, `<`, `<=`, `>`, `>=`, and
/// `~` and `!~` for a pattern with `*` and `?`. A list passes if one of its members does, and `$`
/// stands for no value.
#[derive(Clone, Debug)]
pub struct Condition {
    pub(super) attribute: String,
    operator: &'static str,
    text: String,
    number: Option<f64>,
    pattern: Glob,
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(whole: &str) -> Result<Condition> {
        let split = whole.char_indices().skip(1).find_map(|(at, _)| {
            Some((at, OPERATORS.into_iter().find(|it| whole[at..].starts_with(it))?))
        });
        let Some((at, operator)) = split else {
            return Err(Error::usage(format!(
                "`{}` is no condition: write it as ATTRIBUTE=VALUE, or with !=, <, > or ~",
                quote::text(whole)
            )));
        };
        let (attribute, text) = (&whole[..at], &whole[at + operator.len()..]);
        // Blanks around the operator are layout. One after it alone may belong to the value.
        let text = if attribute.ends_with(' ') { text.trim_start() } else { text };
        Ok(Condition {
            attribute: attribute.trim().to_owned(),
            operator,
            text: text.to_owned(),
            number: number(text),
            pattern: Glob::new(text),
        })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.attribute, self.operator, self.text)
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl Condition {
    pub(super) fn holds(&self, value: Value<'_>) -> bool {
        self.matches(value) != self.operator.starts_with('!')
    }

    // This recurses on brackets, which the reader bounds.
    fn matches(&self, value: Value<'_>) -> bool {
        match (value.untyped(), self.operator.trim_start_matches('!')) {
            (Value::List(list), _) if list.is_empty() => self.matches(Value::Unset),
            (Value::List(list), _) => list.iter().any(|member| self.matches(member)),
            (Value::Unset | Value::Derived, operator) => {
                operator == "=" && matches!(&*self.text, "" | "$")
            }
            (value, "~") => self.pattern.matches(&plain::text(value)),
            (Value::String(text), "=") => text.decode() == self.text,
            (value, operator) => self.compare(value).is_some_and(|order| match order {
                Ordering::Less => operator.contains('<'),
                Ordering::Equal => operator.contains('='),
                Ordering::Greater => operator.contains('>'),
            }),
        }
    }

    fn compare(&self, value: Value<'_>) -> Option<Ordering> {
        let text = self.text.trim();
        match value {
            Value::Ref(id) => Some(id.cmp(&text.parse().ok()?)),
            Value::Enum(item @ ("T" | "F" | "U")) => Some(item.cmp(logical(text)?)),
            Value::Enum(item) => Some(item.cmp(&*text.trim_matches('.').to_ascii_uppercase())),
            // An `f64` cannot tell large integers apart.
            Value::Integer(integer)
                if text.parse::<i64>().is_ok() && integer.to_i64().is_some() =>
            {
                integer.to_i64().partial_cmp(&text.parse().ok())
            }
            Value::Integer(_) | Value::Real(_) => {
                number(&plain::text(value))?.partial_cmp(&self.number?)
            }
            // Exporters write many numbers as text, and '120' is not less than 30.
            _ => match (plain::text(value), self.number) {
                (own, Some(wanted)) => number(&own)?.partial_cmp(&wanted),
                (own, None) => Some((*own).cmp(&self.text)),
            },
        }
    }
}
