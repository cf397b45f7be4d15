//! Applying the rules and computed bounds of types to every value in an attribute.

use super::tally::{Constraint, id_of};
use super::task::Task;
use crate::diagnostic::{Code, Finding, quote};
use crate::express::model::{
    AttributeId, Body, Bound, Collection, DataType, DataTypeId, Named, TypeId,
};
use crate::express::rules::machine::Machine;
use crate::express::rules::program::type_symbol;
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::value::Value;
use crate::typecheck::Bounds;
use crate::typecheck::messages::amount;

/// The attribute that a value is in.
#[derive(Clone, Copy)]
struct Site {
    row: u32,
    attribute: AttributeId,
}

impl Task<'_> {
    pub(super) fn judge_attribute(&mut self, row: u32, id: AttributeId) {
        let attribute = &self.context.model.attributes[id];
        let read = |machine: &mut Machine<'_>| match machine.read(row, attribute.original) {
            // There is no value for the type's rules to apply to.
            Err(Stop::Faulty(faulty)) if faulty == row => Ok(Value::Unset),
            read => read,
        };
        if let Some(value) = self.attempt(Constraint::Bounds(id), Some(row), read) {
            self.judge_value(Site { row, attribute: id }, &value, attribute.data_type);
        }
    }

    /// It recurses as deep as the value nests.
    fn judge_value(&mut self, site: Site, value: &Value, data_type: DataTypeId) {
        let model = self.context.model;
        let declared = &model.data_types[data_type];
        if declared.bounds().any(|bound| matches!(bound, Bound::Computed(..))) {
            self.judge_size(site, value, data_type);
        }
        match (declared, value) {
            (_, Value::Unset) => {}
            (&DataType::Named(Named::Type(defined)), _) => self.judge_defined(site, value, defined),
            (DataType::Aggregate(declared), Value::Aggregate(all, _))
                if self.plan.needs_walk(model, declared.member) =>
            {
                all.members().iter().for_each(|it| self.judge_value(site, it, declared.member));
            }
            _ => {}
        }
    }

    fn judge_defined(&mut self, site: Site, value: &Value, mut defined: TypeId) {
        let (model, program) = (self.context.model, self.context.program);
        // Selects may list each other in a circle.
        for _ in 0..model.types.len() {
            for clause in program.type_clauses[defined].clone() {
                if self.is_open(Constraint::Clause(clause)) {
                    self.judge_clause(clause, site.row, Some(site.attribute), value);
                }
            }
            let next = match (&model.types[defined].body, model.alias_of(defined)) {
                (&Body::DataType(inner), None) => return self.judge_value(site, value, inner),
                (Body::Select(_), _) => self.choice(defined, value),
                (_, alias) => alias,
            };
            let Some(next) = next.filter(|&next| self.plan.has_rules[next]) else { return };
            defined = next;
        }
    }

    fn is_open(&self, constraint: Constraint) -> bool {
        !self.plan.is_waived(constraint) && !self.reported.contains(&constraint)
    }

    /// The type through which a select admits a value. A select inside it counts only if nothing
    /// else admits the value, since the value need not keep the rules of a way that it did not take.
    fn choice(&mut self, select: TypeId, value: &Value) -> Option<TypeId> {
        let (model, document) = (self.context.model, self.context.document);
        let kind = value.row().map(|row| document.rows[row as usize].type_id());
        *self.chosen.entry((select, value.tag(), kind)).or_insert_with(|| {
            let mut listed = model.listed_in(select);
            listed.retain(|&it| self.machine.is_of_type(value, type_symbol(model, it)) == Ok(true));
            match listed[..] {
                [Named::Type(inner)] if model.is_select(inner) => Some(inner),
                _ => value.tag().defined_type(),
            }
        })
    }

    fn judge_size(&mut self, Site { row, attribute }: Site, value: &Value, data_type: DataTypeId) {
        let (context, constraint) = (self.context, Constraint::Bounds(attribute));
        let (code, unit, size) = match (value, self.machine.width_of(value)) {
            _ if !self.is_open(constraint) => return,
            (Value::Aggregate(all, _), _) => (Code::AggregateSize, "member", all.len()),
            (Value::Text(..), Some(width)) => (Code::StringWidth, "character", width),
            (_, Some(width)) => (Code::StringWidth, "bit", width),
            _ => return,
        };
        let declared = &context.model.data_types[data_type];
        let allowed = self.attempt(constraint, Some(row), |machine| sizes(machine, row, declared));
        if let Some((least, most)) = allowed
            && !(least..=most).contains(&(size as u64))
        {
            self.reported.push(constraint);
            self.tally.add_broken(constraint, || {
                let (id, name) = (id_of(context, row), quote::text(constraint.name(context)));
                let (expected, declared) =
                    (amount((least, most), unit), context.model.spell(data_type));
                let declared = quote::text(declared);
                let message =
                    format!("{id} {name}: expected {expected} for {declared}, found {size}");
                Finding::error(code, context.document.span_of(row as usize), message).instance(id)
            });
        }
    }
}

/// The least and the greatest size that a type allows in an attribute of `row`.
pub(super) fn sizes(machine: &mut Machine<'_>, row: u32, declared: &DataType) -> Outcome<Bounds> {
    let bounds = declared.bounds().map(|bound| machine.bound(row, bound));
    let bounds = bounds.collect::<Outcome<Vec<_>>>()?;
    let count = |bound: Option<i64>| bound.map(|bound| bound.max(0).unsigned_abs());
    Ok(match (declared, &bounds[..]) {
        (DataType::Aggregate(all), &[low, high]) if all.collection == Collection::Array => {
            let len = low.zip(high).map(|(low, high)| high.saturating_sub(low).saturating_add(1));
            count(len).map_or((0, u64::MAX), |len| (len, len))
        }
        (_, &[low, high]) => (count(low).unwrap_or(0), count(high).unwrap_or(u64::MAX)),
        (DataType::String(Some(width)) | DataType::Binary(Some(width)), &[size]) => {
            (count(size).filter(|_| width.fixed).unwrap_or(0), count(size).unwrap_or(u64::MAX))
        }
        (DataType::Aggregate(_), _) => (0, u64::MAX),
        // An inverse attribute that is no aggregate.
        _ => (1, 1),
    })
}
