//! Reading attributes: explicit, derived and inverse.

use super::state::{Keep, Machine};
use crate::document;
use crate::express::model::{AttributeId, AttributeKind, Collection, DataType};
use crate::express::rules::program::{Address, AttributeName};
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::symbols::Symbol;
use crate::express::rules::value::Value;

/// A longer aggregate is decoded even for its size, so that it is not counted again and again.
const MOST_COUNTED: usize = 4;

impl<'a> Machine<'a> {
    /// Replaces the instance on the stack by its attribute. If that is yet to be derived, this calls
    /// its routine, and says where that starts.
    #[inline]
    pub(super) fn attribute(
        &mut self,
        name: AttributeName,
        return_to: Address,
    ) -> Outcome<Option<Address>> {
        let instance = self.pop();
        let found =
            self.class_of(&instance)?.and_then(|it| Some((it, self.field_named(it, name)?)));
        let value = match (found, &instance) {
            (Some((class, field)), _) => {
                let cell = instance.row().map(|row| self.cell(row, class, field));
                match (
                    cell.and_then(|cell| self.memory.cells[cell].as_ref()),
                    self.classes.all[class].fields[field].derivation,
                ) {
                    (Some(&Value::Stored(row)), _) => {
                        self.stack.push(Value::Stored(row));
                        return Ok(None);
                    }
                    (Some(known), _) => known.clone(),
                    (None, None) => self.field_value(&instance, class, field)?,
                    (None, Some(routine)) => {
                        self.stack.push(instance);
                        let (base, keep) =
                            (self.stack.len() - 1, cell.map_or(Keep::Nowhere, Keep::Cell));
                        return self.enter(routine, base, return_to, keep).map(Some);
                    }
                }
            }
            (None, &Value::Stranger(source, None)) => Value::Stranger(source, Some(name.name)),
            (None, _) => Value::Unset,
        };
        self.stack.push(value);
        Ok(None)
    }

    /// Where the value of a row's field is remembered.
    #[inline]
    fn cell(&mut self, row: u32, class: usize, field: usize) -> usize {
        let memory = &mut self.memory;
        if memory.first_cells[row as usize] == 0 {
            let count = self.classes.all[class].fields.len();
            memory.first_cells[row as usize] = memory.cells.len() as u32 + 1;
            memory.cells.resize_with(memory.cells.len() + count, || None);
            memory.weight += count;
        }
        memory.first_cells[row as usize] as usize - 1 + field
    }

    /// The size of an attribute of the instance on the stack, if that is a short list, set or bag
    /// in the file. Counting its members is much cheaper than decoding them.
    pub(super) fn count_written(&mut self, name: AttributeName) -> Option<usize> {
        let row = self.stack.last()?.row().filter(|_| self.shown.is_none())?;
        let class = self.class_of_row(row).ok()?;
        let (number, of) = (self.field_named(class, name)?, &self.classes.all[class]);
        let (field, first_cell) =
            (of.fields[number], self.memory.first_cells[row as usize] as usize);
        let declared = self.model.underlying(self.model.attributes[field.current].data_type);
        let can_be_counted = matches!(declared, DataType::Aggregate(it) if it.collection != Collection::Array)
            && number < of.parameters
            && field.derivation.is_none()
            && (first_cell == 0 || self.memory.cells[first_cell - 1 + number].is_none())
            && self.context.damage.is_sound(row, field.original);
        let list = can_be_counted.then(|| self.parameter(row, class, number))??.as_list()?;
        Some(list.iter().take(MOST_COUNTED + 1).count()).filter(|&count| count <= MOST_COUNTED)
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
            (&Value::Stored(row), _) => row,
            (_, Some(derivation)) => return self.call_now(derivation, instance.clone()),
            (Value::Built(built), _) if number < built.values.len() => {
                return Ok(built.values[number].clone());
            }
            // Nothing in the population refers to what was constructed.
            _ => return Ok(self.inverse_value(attribute.data_type, Vec::new())),
        };
        let cell = self.cell(row, class, number);
        if let Some(value) = &self.memory.cells[cell] {
            return Ok(value.clone());
        }
        let value = if let Some(derivation) = field.derivation {
            self.call_now(derivation, instance.clone())?
        } else if let AttributeKind::Inverse { .. } = attribute.kind {
            let users = self.inverse_rows(row, field.current)?;
            self.inverse_value(attribute.data_type, users)
        } else {
            let is_sound = self.context.damage.is_sound(row, field.original);
            let written = self.parameter(row, class, number).filter(|_| is_sound);
            self.decode(row, written.ok_or(Stop::Faulty(row))?, attribute.data_type)?
        };
        self.memory.weight += value.weight();
        self.memory.cells[cell] = Some(value.clone());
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
