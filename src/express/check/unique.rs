//! UNIQUE rules: the walk notes a key for each instance and rule, and equal keys are found after.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;
use rayon::prelude::*;

use super::Check;
use super::plan::TypePlan;
use crate::diagnostic::{Code, Finding, Findings};
use crate::document::{Instance, Value};
use crate::express::messages::not_unique;
use crate::typecheck::key;

/// The keys are divided by hash among at most this many tasks. Each task looks at every hash.
const MAX_SHARDS: usize = 16;

/// The keys of one run of rows, in order.
#[derive(Default)]
pub(super) struct Keys {
    entries: Vec<KeyEntry>,
    bytes: Vec<u8>,
}

struct KeyEntry {
    hash: u32,
    row: u32,
    rule: usize,
    /// Where its key ends in the bytes.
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
        self.entries.iter().scan(0, |start, &KeyEntry { hash, row, rule, end }| {
            let bytes = &self.bytes[std::mem::replace(start, end)..end];
            Some((Key { hash, rule, bytes }, row))
        })
    }
}

impl Check<'_> {
    /// An instance with an absent value has no key, and so equals no other.
    pub(super) fn add_keys(&self, instance: Instance<'_>, plan: &TypePlan, keys: &mut Keys) {
        for &(rule, ref places) in &plan.unique_rules {
            let start = keys.bytes.len();
            let is_whole = places.iter().all(|&place| match plan.value(instance, place) {
                None | Some(Value::Unset | Value::Derived) => false,
                Some(value) => {
                    let value_type = plan.record.parameters[place].value_type;
                    key::write(&self.plan.value_types, value_type, value, &mut keys.bytes);
                    keys.bytes.push(b',');
                    true
                }
            });
            if is_whole {
                let hash = self.hasher.hash_one(&keys.bytes[start..]) as u32;
                keys.entries.push(KeyEntry {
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
        let shards = rayon::current_num_threads().min(MAX_SHARDS).next_power_of_two();
        let total: usize = keys.iter().map(|keys| keys.entries.len()).sum();
        let duplicates = (0..shards).into_par_iter().flat_map_iter(|shard| {
            let mut firsts = HashMap::with_capacity_and_hasher(total / shards, Default::default());
            let all = keys.iter().flat_map(Keys::iter);
            all.filter(move |(key, _)| key.hash as usize & (shards - 1) == shard).filter_map(
                move |(key, row)| {
                    let (rule, first) = (key.rule, *firsts.entry(key).or_insert(row));
                    (first != row).then_some((row, rule, first))
                },
            )
        });
        let mut duplicates: Vec<_> = duplicates.collect();
        // This merges the shards, each of which is in order.
        duplicates.sort();

        let mut findings = self.document.findings();
        for (index, (row, rule, first)) in duplicates.into_iter().enumerate() {
            let is_kept = index < self.document.limits.diagnostics.max(1);
            let finding =
                is_kept.then(|| self.describe_duplicate(row as usize, rule, first as usize));
            findings.push(finding.flatten().unwrap_or(Finding::error(Code::NotUnique, None, "")));
        }
        findings
    }

    fn describe_duplicate(&self, row: usize, rule: usize, first: usize) -> Option<Finding> {
        let instance = self.document.at(row)?;
        let plan = &self.plan.types[self.rows[row].type_id() as usize];
        let (_, places) = plan.unique_rules.iter().find(|found| found.0 == rule)?;
        let values = places.iter().filter_map(|&place| plan.value(instance, place));
        let values: Vec<_> = values.map(|value| value.to_string()).collect();
        Some(not_unique(
            self.document,
            self.model,
            &self.model.unique_rules[rule],
            [row, first],
            &values,
        ))
    }
}
