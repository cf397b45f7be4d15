//! Reading attributes: explicit, derived and inverse.

use super::state::Machine;
use crate::document;
use crate::express::model::{AttributeId, AttributeKind};
use crate::express::rules::program::{AttributeName, RoutineId};
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::symbols::Symbol;
use crate::express::rules::value::Value;

impl<'a> Machine<'a> {
    /// Replaces the instance on the stack by its attribute. If that is derived, the instance stays,
    /// and this gives the routine to call.
    #[inline]
    pub(super) fn attribute(&mut self, name: AttributeName) -> Outcome<Option<RoutineId>> {
        let instance = self.pop();
        let found =
            self.class_of(&instance)?.and_then(|it| Some((it, self.field_named(it, name)?)));
        let value = match (found, &instance) {
            (Some((class, field)), _) => {
                let derivation = self.classes.all[class].fields[field].derivation;
                if derivation.is_some() {
                    self.stack.push(instance);
                    return Ok(derivation);
                }
                self.field_value(&instance, class, field)?
            }
            (None, &Value::Stranger(source, None)) => Value::Stranger(source, Some(name.name)),
            (None, _) => Value::Unset,
        };
        self.stack.push(value);
        Ok(None)
    }

    #[inline]
    pub(super) fn field_named(&self, class: usize, name: AttributeName) -> Option<usize> {
        let &(first, is_ambiguous) = self.classes.all[class].by_name.get(&name.name)?;
        let meant = name.meant.filter(|_| is_ambiguous);
        meant.and_then(|meant| self.field_of(class, meant as usize)).or(Some(first as usize))
    }

    pub(super) fn field_of(&self, class: usize, original: AttributeId) -> Option<usize> {
        self.classes.all[class].fields.iter().position(|field| field.original == original)
    }

    /// The attribute of this name, if there is just one and it can be read.
    pub(super) fn only_attribute(&mut self, instance: &Value, name: Symbol) -> Option<Value> {
        let class = self.class_of(instance).ok()??;
        let &(field, false) = self.classes.all[class].by_name.get(&name)? else { return None };
        self.field_value(instance, class, field as usize).ok()
    }

    /// The attribute of a row, by its first declaration.
    pub(in crate::express::rules) fn read(
        &mut self,
        row: u32,
        original: AttributeId,
    ) -> Outcome<Value> {
        let class = self.class_of_row(row)?;
        let Some(field) = self.field_of(class, original) else { return Ok(Value::Unset) };
        self.field_value(&Value::Stored(row), class, field)
    }

    /// Whether the file gives the value of this attribute of a row.
    pub(in crate::express::rules) fn is_written(
        &mut self,
        row: u32,
        original: AttributeId,
    ) -> bool {
        let Ok(class) = self.class_of_row(row) else { return true };
        let (field, class) = (self.field_of(class, original), &self.classes.all[class]);
        field.is_none_or(|field| {
            field < class.parameters && class.fields[field].derivation.is_none()
        })
    }

    pub(super) fn field_value(
        &mut self,
        instance: &Value,
        class: usize,
        number: usize,
    ) -> Outcome<Value> {
        let field = self.classes.all[class].fields[number];
        let attribute = &self.model.attributes[field.current];
        let row = match (instance, field.derivation) {
            (_, Some(derivation)) => return self.call_now(derivation, instance.clone()),
            (&Value::Stored(row), _) => row,
            (Value::Built(built), _) if number < built.values.len() => {
                return Ok(built.values[number].clone());
            }
            // Nothing in the population refers to what was constructed.
            _ => return Ok(self.inverse_value(attribute.data_type, Vec::new())),
        };
        if let Some(value) = self.memory.attributes.get(&(row, number as u32)) {
            return Ok(value.clone());
        }
        let value = if let AttributeKind::Inverse { .. } = attribute.kind {
            let users = self.inverse_rows(row, field.current)?;
            self.inverse_value(attribute.data_type, users)
        } else {
            let is_sound = self.context.damage.is_sound(row, field.original);
            let written = self.parameter(row, class, number).filter(|_| is_sound);
            self.decode(row, written.ok_or(Stop::Faulty(row))?, attribute.data_type)?
        };
        self.memory.weight += value.weight();
        self.memory.attributes.insert((row, number as u32), value.clone());
        Ok(value)
    }

    /// A parameter as it is written.
    pub(super) fn parameter(
        &self,
        row: u32,
        class: usize,
        number: usize,
    ) -> Option<document::Value<'a>> {
        let instance = self.context.document.at(row as usize)?;
        if !instance.is_complex() {
            return instance.param(number);
        }
        let field = self.classes.all[class].fields[number];
        let owner = Some(self.model.attributes[field.original].owner);
        let part = instance.parts().find(|part| self.model.find_entity(part.name()) == owner)?;
        part.param(field.place_in_part)
    }
}
