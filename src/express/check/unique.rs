//! UNIQUE rules: the walk notes a key for each instance and rule, and equal keys are found after.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;
use rayon::prelude::*;

use super::plan::Class;
use super::{Check, key};
use crate::diagnostic::{Finding, Findings, quote};
use crate::{Code, Instance, Value};

/// Among how many tasks the keys are shared at most. Each looks at every hash.
const MOST_SHARES: usize = 16;

/// The keys of one run of rows, in order.
#[derive(Default)]
pub(super) struct Keys {
    notes: Vec<Note>,
    bytes: Vec<u8>,
}

struct Note {
    hash: u32,
    row: u32,
    rule: usize,
    /// Of its key in the bytes.
    end: usize,
}

#[derive(PartialEq, Eq)]
struct Key<'a> {
    hash: u32,
    rule: usize,
    bytes: &'a [u8],
}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}

impl Keys {
    fn iter(&self) -> impl Iterator<Item = (Key<'_>, u32)> {
        self.notes.iter().scan(0, |start, &Note { hash, row, rule, end }| {
            let bytes = &self.bytes[std::mem::replace(start, end)..end];
            Some((Key { hash, rule, bytes }, row))
        })
    }
}

impl Check<'_> {
    /// An instance with an absent value has no key, and so clashes with no other.
    pub(super) fn add_keys(&self, instance: Instance<'_>, class: &Class<'_>, keys: &mut Keys) {
        for &(rule, ref places) in &class.unique_rules {
            let start = keys.bytes.len();
            let is_whole = places.iter().all(|&place| match class.value(instance, place) {
                None | Some(Value::Unset | Value::Derived) => false,
                Some(value) => {
                    key::write(&self.plan.nodes, class.params[place].node, value, &mut keys.bytes);
                    keys.bytes.push(b',');
                    true
                }
            });
            if is_whole {
                let hash = self.hasher.hash_one(&keys.bytes[start..]) as u32;
                keys.notes.push(Note {
                    hash,
                    row: instance.row as u32,
                    rule,
                    end: keys.bytes.len(),
                });
            } else {
                keys.bytes.truncate(start);
            }
        }
    }

    pub(super) fn unique_faults(&self, keys: &[Keys]) -> Findings {
        let shares = rayon::current_num_threads().min(MOST_SHARES).next_power_of_two();
        let total: usize = keys.iter().map(|keys| keys.notes.len()).sum();
        let clashes = (0..shares).into_par_iter().flat_map_iter(|share| {
            let mut firsts = HashMap::with_capacity_and_hasher(total / shares, Default::default());
            let all = keys.iter().flat_map(Keys::iter);
            all.filter(move |(key, _)| key.hash as usize & (shares - 1) == share).filter_map(
                move |(key, row)| {
                    let (rule, first) = (key.rule, *firsts.entry(key).or_insert(row));
                    (first != row).then_some((row, rule, first))
                },
            )
        });
        let mut clashes: Vec<_> = clashes.collect();
        // This merges the shares, each of which is in order.
        clashes.sort();

        let mut findings = self.document.findings();
        for (index, (row, rule, first)) in clashes.into_iter().enumerate() {
            let is_kept = index < self.document.limits.diagnostics.max(1);
            let finding = is_kept.then(|| self.describe_clash(row as usize, rule, first as usize));
            findings.push(finding.flatten().unwrap_or(Finding::error(Code::NotUnique, None, "")));
        }
        findings
    }

    fn describe_clash(&self, row: usize, rule: usize, first: usize) -> Option<Finding> {
        let (document, model, instance) = (self.document, self.model, self.document.at(row)?);
        let class = &self.plan.classes[self.rows[row].type_id() as usize];
        let (_, places) = class.unique_rules.iter().find(|found| found.0 == rule)?;
        let rule = &model.unique_rules[rule];
        let names: Vec<_> = rule.attributes.iter().map(|&at| &*model.attributes[at].name).collect();
        let values = places.iter().filter_map(|&place| class.value(instance, place));
        let values: Vec<_> = values.map(|value| value.to_string()).collect();
        let label = rule.label.as_deref().map(|label| format!(" ({})", quote::text(label)));
        let message = format!(
            "{} {}.{}: expected to be unique{}, found {} in {} too",
            instance.id(),
            quote::text(&*model.entities[rule.owner].name),
            quote::text(names.join(", ")),
            label.unwrap_or_default(),
            quote::text(values.join(", ")),
            document.at(first)?.id(),
        );
        let finding = Finding::error(Code::NotUnique, document.span_of(row), message);
        Some(finding.instance(instance.id()).related("first here", document.span_of(first)))
    }
}
