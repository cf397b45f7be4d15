//! The UNIQUE rules and inverse attributes that the check of structure has to leave out, since
//! they depend on derived values or computed bounds.

use foldhash::HashMap;

use super::tally::Constraint;
use super::task::Task;
use super::types::sizes;
use crate::express::messages;
use crate::express::model::{AttributeId, DataType};
use crate::express::rules::machine::Machine;
use crate::express::rules::stop::Outcome;
use crate::express::rules::value::{Key, Value};

impl Task<'_> {
    pub(super) fn judge_inverse(&mut self, row: u32, inverse: AttributeId) {
        let (context, constraint) = (self.context, Constraint::Bounds(inverse));
        let declared = &context.model.data_types[context.model.attributes[inverse].data_type];
        let count = |machine: &mut Machine<'_>| {
            let allowed = sizes(machine, row, declared)?;
            if allowed == (0, u64::MAX) {
                return Ok(None);
            }
            let (written, derived) = machine.inverse_by_source(row, inverse)?;
            Ok(Some((allowed, written.len() as u64, derived.len() as u64)))
        };
        let Some(Some((allowed, written, derived))) = self.attempt(constraint, Some(row), count)
        else {
            return;
        };
        let fixed = if let DataType::Aggregate(all) = declared { all.sizes() } else { (1, 1) };
        let is_reported =
            written > fixed.1 || (written < fixed.0 && !self.machine.has_derived_users(inverse));
        if !(allowed.0..=allowed.1).contains(&(written + derived)) && !is_reported {
            let (document, model, count) = (context.document, context.model, written + derived);
            self.tally.add_broken(constraint, || {
                messages::inverse_count(document, model, row as usize, inverse, allowed, count)
            });
        }
    }

    pub(super) fn judge_unique(&mut self, number: usize) {
        let (context, constraint) = (self.context, Constraint::Unique(number));
        let rule = &context.model.unique_rules[number];
        self.machine.tidy();
        // The values are kept, since the key of a constructed instance is its address.
        let mut firsts = HashMap::default();
        for row in self.machine.rows_of(rule.owner) {
            let read = |machine: &mut Machine<'_>| {
                let (mut values, mut keys) = (Vec::new(), Vec::new());
                for &attribute in &rule.attributes {
                    let value = machine.read(row, attribute)?;
                    add_keys(machine, &value, &mut keys)?;
                    values.push(value);
                }
                Ok((values, keys))
            };
            let Some((values, keys)) = self.attempt(constraint, Some(row), read) else { continue };
            if values.iter().any(Value::is_unset) {
                continue;
            }
            let is_written = rule.attributes.iter().all(|&it| self.machine.is_written(row, it));
            let (first, values, has_written) = firsts.entry(keys).or_insert((row, values, false));
            // Two that both write their values have been reported already.
            let is_reported = is_written && std::mem::replace(has_written, true);
            if *first != row && !is_reported {
                self.tally.add_broken(constraint, || {
                    let values: Vec<_> =
                        values.iter().map(|it| self.machine.describe(it)).collect();
                    let rows = [row as usize, *first as usize];
                    messages::not_unique(context.document, context.model, rule, rows, &values)
                });
            }
        }
    }
}

/// Adds keys that are the same for two values just if those are instance-equal.
fn add_keys(machine: &mut Machine<'_>, value: &Value, keys: &mut Vec<Key>) -> Outcome<()> {
    machine.spend(1 + value.depth())?;
    keys.push(value.key());
    if let Value::Aggregate(all, _) = value {
        let mut members = vec![Vec::new(); all.len()];
        for (member, keys) in all.members().iter().zip(&mut members) {
            add_keys(machine, member, keys)?;
        }
        if !all.is_ordered() {
            members.sort_unstable();
        }
        keys.extend(members.into_iter().flatten());
    }
    Ok(())
}
