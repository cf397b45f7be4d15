//! The built-in functions and procedures of EXPRESS.

use std::f64::consts::FRAC_PI_2;

use super::state::Machine;
use super::strings;
use crate::express::model::Collection;
use crate::express::rules::program::Builtin;
use crate::express::rules::stop::{Mistake, Outcome};
use crate::express::rules::value::{Aggregate, Logical, Tag, Value};

impl Machine<'_> {
    /// Takes the arguments from the stack. A procedure gives the new value of its list.
    pub(super) fn builtin(&mut self, builtin: Builtin) -> Outcome<Value> {
        let last = self.pop();
        match builtin.arguments() {
            1 => self.of_one(builtin, &last),
            2 => {
                let first = self.pop();
                self.of_two(builtin, first, last)
            }
            _ => {
                let (member, list) = (self.pop(), self.pop());
                self.edit_list(list, Some(member), &last)
            }
        }
    }

    #[inline]
    fn of_one(&mut self, builtin: Builtin, value: &Value) -> Outcome<Value> {
        use Builtin as B;
        Ok(match (builtin, value) {
            (B::Exists, _) => Value::logical(!value.is_unset()),
            (B::Typeof, _) => self.types_of(value)?.value.clone(),
            (B::Rolesof, _) => self.roles_of(value)?,
            (
                B::Sizeof | B::Hiindex | B::Loindex | B::Hibound | B::Lobound,
                Value::Aggregate(all, _),
            ) => extent(builtin, all).map_or(Value::Unset, Value::integer),
            (B::ValueUnique, Value::Aggregate(all, _)) => {
                Value::logical(self.has_unique_values(all)?)
            }
            (B::Odd | B::ValueUnique, _) => {
                Value::logical(value.whole().map_or(Logical::Unknown, |it| (it % 2 != 0).into()))
            }
            (_, Value::Unset) => Value::Unset,
            (B::Length, &Value::Text(text, _)) | (B::Blength, &Value::Bits(text, _)) => {
                Value::integer(self.read_text(text)?.chars().count() as i64)
            }
            (B::Value, &Value::Text(text, _)) => strings::number(&self.read_text(text)?),
            (B::Abs, &Value::Integer(integer, _)) if integer != i64::MIN => {
                Value::integer(integer.abs())
            }
            _ => Value::real(
                real_function(builtin)
                    .zip(value.number())
                    .map(|(f, x)| f(x))
                    .ok_or(Mistake::Operand)?,
            ),
        })
    }

    fn of_two(&mut self, builtin: Builtin, first: Value, second: Value) -> Outcome<Value> {
        Ok(match (builtin, &first, &second) {
            (Builtin::Usedin, ..) => self.used_in(&first, &second)?,
            (Builtin::Nvl, Value::Unset, _) => second,
            (Builtin::Nvl, ..) => first,
            (Builtin::Remove, ..) => self.edit_list(first, None, &second)?,
            (Builtin::ValueIn, Value::Aggregate(all, _), value) if !value.is_unset() => {
                Value::logical(self.has_value(all.members(), value)?)
            }
            (Builtin::ValueIn, ..) => Value::logical(Logical::Unknown),
            (_, Value::Unset, _) | (_, _, Value::Unset) => Value::Unset,
            (Builtin::Format, _, &Value::Text(format, _)) => {
                match strings::format(&first, &self.read_text(format)?) {
                    Some(text) => Value::Text(self.new_text(&text)?, Tag::NONE),
                    None => Value::Unset,
                }
            }
            _ => match (builtin, first.number(), second.number()) {
                (Builtin::Atan, Some(0.0), Some(0.0)) => Value::Unset,
                (Builtin::Atan, Some(rise), Some(0.0)) => Value::real(FRAC_PI_2.copysign(rise)),
                (Builtin::Atan, Some(rise), Some(run)) => Value::real((rise / run).atan()),
                _ => return Err(Mistake::Operand.into()),
            },
        })
    }

    /// INSERT of a member after a position, or with none, REMOVE at a position.
    fn edit_list(
        &mut self,
        list: Value,
        member: Option<Value>,
        position: &Value,
    ) -> Outcome<Value> {
        let is_undefined = position.is_unset() || member.as_ref().is_some_and(Value::is_unset);
        let (mut list, tag) = match list {
            Value::Aggregate(list, tag) if !is_undefined => (list, tag),
            Value::Aggregate(..) | Value::Unset => return Ok(Value::Unset),
            _ => return Err(Mistake::Operand.into()),
        };
        self.spend(list.len())?;
        let members = self.own(&mut list)?.edit(member.as_ref().map_or(0, Value::depth));
        let position = position.whole().and_then(|position| usize::try_from(position).ok());
        match (member, position.filter(|&position| position <= members.len())) {
            (Some(member), Some(position)) => members.insert(position, member),
            (None, Some(position @ 1..)) => _ = members.remove(position - 1),
            _ => return Err(Mistake::Index.into()),
        }
        self.admit(Value::Aggregate(list, tag))
    }
}

#[inline]
fn extent(builtin: Builtin, all: &Aggregate) -> Option<i64> {
    let last_index = || all.first_index().checked_add(all.len() as i64 - 1);
    match builtin {
        Builtin::Hiindex => last_index(),
        Builtin::Loindex => Some(all.first_index()),
        Builtin::Hibound if all.kind == Collection::Array => last_index(),
        Builtin::Hibound => all.bounds.1,
        Builtin::Lobound => Some(all.bounds.0),
        _ => Some(all.len() as i64),
    }
}

fn real_function(builtin: Builtin) -> Option<fn(f64) -> f64> {
    Some(match builtin {
        Builtin::Abs => f64::abs,
        Builtin::Acos => f64::acos,
        Builtin::Asin => f64::asin,
        Builtin::Cos => f64::cos,
        Builtin::Exp => f64::exp,
        Builtin::Log => f64::ln,
        Builtin::Log2 => f64::log2,
        Builtin::Log10 => f64::log10,
        Builtin::Sin => f64::sin,
        Builtin::Sqrt => f64::sqrt,
        Builtin::Tan => f64::tan,
        _ => return None,
    })
}
