//! UNIQUE rules: a hash for each instance and rule, and a closer look where two are equal.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use rayon::prelude::*;

use super::plan::Class;
use super::{Check, key};
use crate::diagnostic::{Finding, Findings, quote};
use crate::{Code, Instance, Value};

/// An instance's values for one rule, in short.
#[derive(Clone, Copy)]
pub(super) struct Print {
    hash: u64,
    row: u32,
    /// Which of the rules of its class.
    place: u32,
}

impl Check<'_> {
    pub(super) fn add_prints(
        &self,
        instance: Instance<'_>,
        class: &Class<'_>,
        key: &mut Vec<u8>,
        prints: &mut Vec<Print>,
    ) {
        for (rule, place) in class.unique_rules.iter().zip(0..) {
            if self.write_key(instance, class, rule, key).is_some() {
                let hash = FixedState::default().hash_one(&key[..]);
                prints.push(Print { hash, row: instance.row as u32, place });
            }
        }
    }

    /// There is no key if a value is absent: such an instance clashes with no other.
    fn write_key(
        &self,
        instance: Instance<'_>,
        class: &Class<'_>,
        (rule, places): &(usize, Vec<usize>),
        key: &mut Vec<u8>,
    ) -> Option<()> {
        key.clear();
        key.extend(rule.to_le_bytes());
        for &place in places {
            let value = class.value(instance, place)?;
            if matches!(value, Value::Unset | Value::Derived) {
                return None;
            }
            key::write(&self.plan.nodes, class.params[place].node, value, key);
            key.push(b',');
        }
        Some(())
    }

    fn subject(&self, print: Print) -> Option<(Instance<'_>, &Class<'_>, &(usize, Vec<usize>))> {
        let row = print.row as usize;
        let class = &self.plan.classes[self.document.rows[row].type_id() as usize];
        Some((self.document.at(row)?, class, &class.unique_rules[print.place as usize]))
    }

    pub(super) fn unique_faults(&self, mut prints: Vec<Print>) -> Findings {
        prints.par_sort_unstable_by_key(|print| print.hash);
        let runs = prints.par_chunk_by_mut(|a, b| a.hash == b.hash).filter(|run| run.len() > 1);
        let mut clashes: Vec<_> = runs.flat_map_iter(|run| self.clashes(run)).collect();
        clashes.par_sort_unstable_by_key(|(print, _)| (print.row, print.place));

        let mut findings = self.document.findings();
        for (index, &(print, first)) in clashes.iter().enumerate() {
            let is_kept = index < self.document.limits.diagnostics.max(1);
            let finding = is_kept.then(|| self.describe_clash(print, first as usize)).flatten();
            findings.push(finding.unwrap_or(Finding::error(Code::NotUnique, None, "")));
        }
        findings
    }

    /// Each print whose values an earlier row has too, with the first such row.
    fn clashes(&self, run: &mut [Print]) -> Vec<(Print, u32)> {
        run.sort_unstable_by_key(|print| print.row);
        let (mut firsts, mut key) = (HashMap::<Vec<u8>, u32>::default(), Vec::new());
        let clash = |&print: &Print| {
            let (instance, class, rule) = self.subject(print)?;
            self.write_key(instance, class, rule, &mut key)?;
            let first = firsts.get(&key).map(|&first| (print, first));
            if first.is_none() {
                firsts.insert(key.clone(), print.row);
            }
            first
        };
        run.iter().filter_map(clash).collect()
    }

    fn describe_clash(&self, print: Print, first: usize) -> Option<Finding> {
        let (document, model) = (self.document, self.model);
        let (instance, class, (rule, places)) = self.subject(print)?;
        let rule = &model.unique_rules[*rule];
        let names: Vec<_> = rule.attributes.iter().map(|&at| &*model.attributes[at].name).collect();
        let values = places.iter().filter_map(|&place| class.value(instance, place));
        let values: Vec<_> = values.map(|value| value.to_string()).collect();
        let message = format!(
            "{} {}.{}: expected to be unique{}, found {} in {} too",
            instance.id(),
            quote::text(&*model.entities[rule.owner].name),
            quote::text(names.join(", ")),
            rule.label
                .as_ref()
                .map(|label| format!(" ({})", quote::text(&**label)))
                .unwrap_or_default(),
            quote::text(values.join(", ")),
            document.at(first)?.id(),
        );
        let finding = Finding::error(Code::NotUnique, document.span_of(instance.row), message);
        Some(finding.instance(instance.id()).related("first here", document.span_of(first)))
    }
}
