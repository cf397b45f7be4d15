//! Assignment: converting a value to a declared type, and changing a part of a variable.

use std::mem;
use std::rc::Rc;

use super::state::Machine;
use crate::express::model::Collection;
use crate::express::rules::program::{AttributeName, Limit, Place, Step};
use crate::express::rules::stop::{Mistake, Outcome, Stop};
use crate::express::rules::value::{Aggregate, Tag, Value};

type Layer = (Collection, Limit, Limit);

impl Machine<'_> {
    /// Converts the value at this place in the stack.
    #[inline]
    pub(super) fn convert(&mut self, place: usize, conversion: u32) -> Outcome<()> {
        let conversion = &self.program.conversions[conversion as usize];
        self.stack[place].label(conversion.tag);
        match (&self.stack[place], &conversion.layers[..]) {
            (Value::Aggregate(all, _), [(kind, Limit::None, _)]) if all.kind == *kind => {
                return Ok(());
            }
            (_, []) => return Ok(()),
            _ => {}
        }
        let mut value = mem::take(&mut self.stack[place]);
        self.reshape(&mut value, &conversion.layers)?;
        self.stack[place] = value;
        Ok(())
    }

    fn limit(&mut self, limit: Limit) -> Option<i64> {
        match limit {
            Limit::None => None,
            Limit::Fixed(fixed) => Some(fixed),
            Limit::Variable(variable) => {
                self.locate(variable).ok().and_then(|slot| self.stack[slot].whole())
            }
        }
    }

    /// Gives an aggregate the kinds and bounds of its target.
    fn reshape(&mut self, value: &mut Value, layers: &[Layer]) -> Outcome<()> {
        let (Value::Aggregate(all, _), &[(kind, low, high), ref inner @ ..]) = (value, layers)
        else {
            return Ok(());
        };
        let kind = if kind == Collection::Any { all.kind } else { kind };
        let bounds = match self.limit(low) {
            Some(low) if kind == Collection::Array => (low, None),
            Some(low) if self.program.reads_bounds => (low, self.limit(high)),
            _ if kind == all.kind => all.bounds,
            _ => (i64::from(kind == Collection::Array), None),
        };
        if (kind, bounds) == (all.kind, all.bounds) {
            return Ok(());
        }
        if all.len() == 0
            && bounds == (0, None)
            && kind != Collection::Array
            && let Value::Aggregate(empty, _) = self.aggregate(kind, Vec::new())
        {
            *all = empty;
            return Ok(());
        }
        let mut shaped = Aggregate::new(kind, Vec::new());
        shaped.bounds = bounds;
        if inner.is_empty() {
            self.extend(&mut shaped, all.members())?;
        } else {
            for mut member in all.members().iter().cloned() {
                self.reshape(&mut member, inner)?;
                self.extend(&mut shaped, &[member])?;
            }
        }
        // An initializer that is too short for its array leaves the rest without a value.
        if all.kind == Collection::Any {
            self.fill(&mut shaped, low, high)?;
        }
        *all = Rc::new(shaped);
        Ok(())
    }

    /// Moves the value on the stack to a place. Its indexes are in the frame at `base`.
    pub(super) fn assign(&mut self, place: &Place, base: usize) -> Outcome<()> {
        let (value, slot) = (self.pop(), self.locate(place.variable)?);
        let conversion = place.conversion.map(|at| &self.program.conversions[at as usize]);
        let layers = conversion.map_or(&[][..], |conversion| &conversion.layers);
        let whole = mem::take(&mut self.stack[slot]);
        self.stack[slot] = self.replace(whole, &place.path, layers, base, value)?;
        Ok(())
    }

    /// `whole` with `value` at the end of `path`. The compiler limits the path's length.
    fn replace(
        &mut self,
        whole: Value,
        path: &[Step],
        layers: &[Layer],
        base: usize,
        mut value: Value,
    ) -> Outcome<Value> {
        let changed = match *path {
            [] => return self.reshape(&mut value, layers).map(|()| value),
            [Step::Member(slot)] if matches!(whole, Value::Text(..) | Value::Bits(..)) => {
                self.splice(&whole, [base + slot as usize; 2], &value)?
            }
            [Step::Range(slot)] => {
                self.splice(&whole, [slot, slot + 1].map(|it| base + it as usize), &value)?
            }
            [Step::Range(_), ..] => return Err(Mistake::Index.into()),
            [Step::Member(slot), ref rest @ ..] => {
                let (mut all, tag) = match (whole, layers) {
                    (Value::Aggregate(all, tag), _) => (all, tag),
                    (Value::Unset, &[layer, ..]) => (Rc::new(self.blank(layer)?), Tag::NONE),
                    _ => return Err(Mistake::Index.into()),
                };
                let index = self.stack[base + slot as usize].whole();
                let offset = index.and_then(|index| all.offset(index)).ok_or(Mistake::Index)?;
                let own = self.own(&mut all)?;
                // A list may grow by one.
                if offset == own.len() && own.kind != Collection::Array {
                    own.push(Value::Unset);
                }
                let old = mem::take(own.edit(0).get_mut(offset).ok_or(Mistake::Index)?);
                let new =
                    self.replace(old, rest, layers.get(1..).unwrap_or_default(), base, value)?;
                let depth = new.depth();
                own.edit(depth)[offset] = new;
                Value::Aggregate(all, tag)
            }
            [Step::Attribute(name), ref rest @ ..] => {
                let (class, mut values, field) = self.take_apart(whole, name)?;
                values[field] =
                    self.replace(mem::take(&mut values[field]), rest, &[], base, value)?;
                self.built(class, values)?
            }
        };
        self.admit(changed)
    }

    /// A string or binary with `part` in place of a range, whose indexes are in the stack.
    fn splice(&mut self, whole: &Value, range: [usize; 2], part: &Value) -> Outcome<Value> {
        let (old, new) = match (whole, part) {
            (Value::Unset, _) | (_, Value::Unset) => return Ok(Value::Unset),
            (&Value::Text(old, _), &Value::Text(new, _))
            | (&Value::Bits(old, _), &Value::Bits(new, _)) => {
                (self.read_text(old)?, self.text(new))
            }
            _ => return Err(Mistake::Operand.into()),
        };
        let [from, to] = range.map(|place| {
            old.char_indices()
                .nth(usize::try_from(self.stack[place].whole()?).ok()?.checked_sub(1)?)
        });
        let ((start, _), (end, last)) =
            from.zip(to).filter(|(from, to)| from <= to).ok_or(Mistake::Index)?;
        let text = [&old[..start], &new, &old[end + last.len_utf8()..]].concat();
        let mut changed = self.same_kind(whole, &text)?;
        changed.label(whole.tag());
        Ok(changed)
    }

    /// What a variable holds when a member is assigned before the whole.
    fn blank(&mut self, (kind, low, high): Layer) -> Outcome<Aggregate> {
        let mut blank = Aggregate::new(kind, Vec::new());
        self.fill(&mut blank, low, high).map(|()| blank)
    }

    /// Gives an array its bounds, and `?` for each member that it lacks.
    fn fill(&mut self, all: &mut Aggregate, low: Limit, high: Limit) -> Outcome<()> {
        if let (Collection::Array, Some(low), Some(high)) =
            (all.kind, self.limit(low), self.limit(high))
        {
            let len = usize::try_from(high.saturating_sub(low).saturating_add(1).max(0));
            let len = len.ok().filter(|&len| len <= self.context.budget.size).ok_or(Stop::Size)?;
            self.spend(len)?;
            all.bounds.0 = low;
            (all.len()..len).for_each(|_| all.push(Value::Unset));
        }
        Ok(())
    }

    /// The class and the values of an instance, and which of them is to change. The document is
    /// never changed: one of its instances is copied.
    fn take_apart(
        &mut self,
        instance: Value,
        name: AttributeName,
    ) -> Outcome<(usize, Vec<Value>, usize)> {
        let class = self.class_of(&instance)?.ok_or(Mistake::Attribute)?;
        let count = self.classes.all[class].parameters;
        let field = self.field_named(class, name).filter(|&field| field < count);
        let values = match instance {
            Value::Built(built) => Rc::unwrap_or_clone(built).values,
            _ => {
                let copy = |field: usize| match self.classes.all[class].fields[field].derivation {
                    Some(_) => Ok(Value::Unset),
                    None => self.field_value(&instance, class, field),
                };
                (0..count).map(copy).collect::<Outcome<_>>()?
            }
        };
        Ok((class, values, field.ok_or(Mistake::Attribute)?))
    }
}
