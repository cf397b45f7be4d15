//! Instance equality, `:=:`, and value equality, `=`.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::state::Machine;
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::value::{Aggregate, Key, Logical, Value};

/// How many sets and bags may be inside each other, since matching their members recurses.
const MAX_UNORDERED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equality {
    Instance,
    Value,
}

/// A comparison under way.
struct Comparison {
    equality: Equality,
    /// The pairs of instances that count as equal unless shown otherwise, which ends cycles.
    assumed: HashSet<(Key, Key)>,
    in_order: Vec<(Key, Key)>,
}

/// The answer, unless it takes a look inside.
#[inline]
fn at_once(left: &Value, right: &Value, equality: Equality) -> Option<Logical> {
    match (left, right) {
        (Value::Unset, _) | (_, Value::Unset) => Some(Logical::Unknown),
        (Value::Aggregate(..), Value::Aggregate(..)) => None,
        _ if left.key() == right.key() => Some(Logical::True),
        (Value::Stored(_) | Value::Built(_), Value::Stored(_) | Value::Built(_)) => {
            (equality == Equality::Instance).then_some(Logical::False)
        }
        _ => Some(Logical::False),
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn equal(
        &mut self,
        left: &Value,
        right: &Value,
        equality: Equality,
    ) -> Outcome<Logical> {
        at_once(left, right, equality).map(Ok).unwrap_or_else(|| {
            let (assumed, in_order) = Default::default();
            self.compare(left, right, &mut Comparison { equality, assumed, in_order }, 0)
        })
    }

    fn compare(
        &mut self,
        left: &Value,
        right: &Value,
        comparison: &mut Comparison,
        depth: usize,
    ) -> Outcome<Logical> {
        let (mut result, mut waiting) = (Logical::True, vec![(left.clone(), right.clone())]);
        let assumed = comparison.in_order.len();
        while let Some((left, right)) = waiting.pop().filter(|_| result != Logical::False) {
            self.spend(1)?;
            result =
                result.min(match (at_once(&left, &right, comparison.equality), &left, &right) {
                    (Some(truth), ..) => truth,
                    (_, Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
                        self.spend(left.len().min(right.len()))?;
                        if left.len() != right.len() {
                            Logical::False
                        } else if Rc::ptr_eq(left, right) && left.is_flat() {
                            Logical::True
                        } else if left.is_ordered() && right.is_ordered() {
                            let members = left.members().iter().cloned();
                            waiting.extend(members.zip(right.members().iter().cloned()));
                            Logical::True
                        } else {
                            self.compare_unordered(left, right, comparison, depth + 1)?
                        }
                    }
                    _ if !comparison.assumed.insert((left.key(), right.key())) => Logical::True,
                    _ => {
                        comparison.in_order.push((left.key(), right.key()));
                        self.pair_attributes(&left, &right, &mut waiting)?.into()
                    }
                });
        }
        if result != Logical::True {
            comparison.in_order.drain(assumed..).for_each(|it| _ = comparison.assumed.remove(&it));
        }
        Ok(result)
    }

    /// Says whether two instances are of the same entities, and if so lists their explicit
    /// attributes, from which the others follow.
    fn pair_attributes(
        &mut self,
        left: &Value,
        right: &Value,
        pairs: &mut Vec<(Value, Value)>,
    ) -> Outcome<bool> {
        let (Some(first), Some(second)) = (self.class_of(left)?, self.class_of(right)?) else {
            return Ok(false);
        };
        let covers = |one: usize, other: usize| {
            self.classes.all[other].parts.iter().all(|&part| self.is_a(one, part))
        };
        if first != second && !(covers(first, second) && covers(second, first)) {
            return Ok(false);
        }
        // The last is compared first, so names, which tell most instances apart, go in last.
        for number in (0..self.classes.all[first].parameters).rev() {
            let field = self.classes.all[first].fields[number];
            let other =
                if first == second { Some(number) } else { self.field_of(second, field.original) };
            if let (None, Some(other)) = (field.derivation, other) {
                self.spend(1)?;
                let value = self.field_value(left, first, number)?;
                pairs.push((value, self.field_value(right, second, other)?));
            }
        }
        Ok(true)
    }

    fn compare_unordered(
        &mut self,
        left: &Aggregate,
        right: &Aggregate,
        comparison: &mut Comparison,
        depth: usize,
    ) -> Outcome<Logical> {
        if depth > MAX_UNORDERED {
            return Err(Stop::Depth);
        }
        // Members that are the very same need no search.
        let mut counts: HashMap<Key, isize> = HashMap::default();
        let is_plain = |member: &&Value| !matches!(member, Value::Unset | Value::Aggregate(..));
        for (side, change) in [(left, 1), (right, -1)] {
            let members = side.members().iter().filter(is_plain);
            members.for_each(|member| *counts.entry(member.key()).or_default() += change);
        }
        let [left, mut right] = [(left, 1), (right, -1)].map(|(side, change)| {
            let is_left_over = |member: &&Value| match counts.get_mut(&member.key()) {
                Some(count) if *count * change <= 0 => false,
                Some(count) => {
                    *count -= change;
                    true
                }
                None => true,
            };
            side.members().iter().filter(is_left_over).collect::<Vec<_>>()
        });

        let mut result = Logical::True;
        for member in left {
            let mut best = (Logical::False, 0);
            for (place, other) in right.iter().enumerate() {
                best = best.max((self.compare(member, other, comparison, depth)?, place));
                if best.0 == Logical::True {
                    break;
                }
            }
            if best.0 == Logical::False {
                return Ok(Logical::False);
            }
            right.swap_remove(best.1);
            result = result.min(best.0);
        }
        Ok(result)
    }

    /// VALUE_IN
    pub(super) fn has_value(&mut self, members: &[Value], value: &Value) -> Outcome<Logical> {
        let mut result = Logical::False;
        for member in members {
            self.spend(1)?;
            result = result.max(self.equal(member, value, Equality::Value)?);
            if result == Logical::True {
                break;
            }
        }
        Ok(result)
    }

    /// VALUE_UNIQUE
    pub(super) fn has_unique_values(&mut self, all: &Aggregate) -> Outcome<Logical> {
        let (mut result, mut compound) = (Logical::True, Vec::new());
        self.spend(all.len())?;
        for (place, member) in all.members().iter().enumerate() {
            result = result.min(match member {
                Value::Unset => Logical::Unknown,
                Value::Stored(_) | Value::Built(_) | Value::Aggregate(..) => {
                    compound.push(member.clone());
                    !self.has_value(&compound[..compound.len() - 1], member)?
                }
                _ => (all.position(member.key()) == Some(place)).into(),
            });
            if result == Logical::False {
                break;
            }
        }
        Ok(result)
    }
}
