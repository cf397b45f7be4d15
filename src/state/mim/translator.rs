//! What a translation from the MIM to the ARM collects, and how threads share its work.

use std::mem::take;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::Tally;
use super::carriers::Carriers;
use super::entities as mim;
use crate::bind::{Binding, Entity, EntityType, Ref};
use crate::diagnostic::{Code, Finding, Findings};
use crate::document::{Document, Record};
use crate::id::Id;
use crate::platform::threads;

/// Instances that one thread translates at a time.
const CHUNK: usize = 2048;

pub(super) struct ToArm<'a> {
    pub(super) mim: &'a Binding<'a>,
    pub(super) carriers: &'a Carriers,
    records: Vec<(Id, Record)>,
    /// Instances that become several, and wait for their further ids.
    split: Vec<(Id, Vec<Record>)>,
    /// Instances whose content went into others.
    pub(super) consumed: HashSet<Id>,
    /// What a reference must lead to, where that is not just the same id.
    pub(super) aliases: Arc<HashMap<Id, Vec<Id>>>,
    pub(super) origins: HashMap<Id, Id>,
    last_id: u64,
    pub(super) findings: Findings,
    pub(super) losses: Tally,
}

impl<'a> ToArm<'a> {
    pub(super) fn new(mim: &'a Binding<'a>, carriers: &'a Carriers) -> Self {
        ToArm {
            mim,
            carriers,
            records: Vec::new(),
            split: Vec::new(),
            consumed: HashSet::default(),
            aliases: Arc::default(),
            origins: HashMap::default(),
            last_id: mim.document().last_id,
            findings: mim.document().findings(),
            losses: Tally::new(),
        }
    }

    /// Translates each instance of an entity, on all threads, with the result of doing so in file
    /// order. `work` may not ask for a [new id](Self::new_id), but it may [split](Self::put_split).
    pub(super) fn each_id(&mut self, entity: &EntityType, work: impl Fn(&mut Self, Id) + Sync) {
        let ids: Vec<Id> = self.mim.ids_of(entity).collect();
        threads::ensure_started();
        let chunks = ids.par_chunks(CHUNK).map(|ids| {
            let aliases = self.aliases.clone();
            let mut part = ToArm { aliases, ..ToArm::new(self.mim, self.carriers) };
            ids.iter().for_each(|&id| work(&mut part, id));
            part
        });
        for mut part in chunks.collect::<Vec<_>>() {
            debug_assert!(part.origins.is_empty());
            self.records.append(&mut part.records);
            self.split.append(&mut part.split);
            self.consumed.extend(part.consumed);
            self.findings.append(&mut part.findings);
            self.losses.append(&mut part.losses);
        }
        for (id, records) in take(&mut self.split) {
            let mut ids = vec![id];
            ids.extend(records.iter().skip(1).map(|_| self.new_id(id)));
            ids.iter().zip(records).for_each(|(&id, record)| self.put_record(id, record));
            self.alias(id, ids);
        }
    }

    /// As [`each_id`](Self::each_id), with each instance decoded.
    pub(super) fn each<T: Entity>(&mut self, work: impl Fn(&mut Self, Id, T) + Sync) {
        self.each_id(T::entity_type(), |this, id| {
            if let Some(entity) = this.mim.get(Ref::new(id)) {
                work(this, id, entity);
            }
        });
    }

    pub(super) fn put(&mut self, id: impl Into<Id>, entity: &dyn Entity) {
        self.put_record(id.into(), entity.to_record());
    }

    pub(super) fn put_record(&mut self, id: Id, record: Record) {
        let source = self.origins.get(&id).copied().unwrap_or(id);
        if self.mim.is_open(source) || self.mim.cast::<mim::CharacterizedObject>(source).is_some() {
            self.losses.push((source, "what goes beyond the state entity or subject is lost"));
        }
        self.records.push((id, record));
    }

    /// Within [`each`](Self::each): makes several instances of one. The first keeps the id.
    pub(super) fn put_split(&mut self, id: Id, records: Vec<Record>) {
        if records.len() > 1 {
            self.split.push((id, records));
        } else {
            records.into_iter().for_each(|record| self.put_record(id, record));
        }
    }

    /// Makes references to `id` lead to `targets`.
    pub(super) fn alias(&mut self, id: Id, targets: Vec<Id>) {
        Arc::make_mut(&mut self.aliases).insert(id, targets);
    }

    /// A new id for a further instance that `source` becomes.
    pub(super) fn new_id(&mut self, source: Id) -> Id {
        self.last_id = self.last_id.saturating_add(1);
        self.origins.insert(Id(self.last_id), source);
        Id(self.last_id)
    }

    pub(super) fn warn(&mut self, code: Code, id: impl Into<Id>, what: &str) {
        let (id, file) = (id.into(), self.mim.document());
        let span = file.row_of(id).and_then(|row| file.span_of(row));
        self.findings.push(Finding::warning(code, span, format!("{id} {what}")).instance(id));
    }

    pub(super) fn finish(&mut self) -> Document {
        for (id, marker, role) in self.carriers.finish() {
            match role {
                Some(role) => self.consumed.extend([id, role]),
                None => {
                    let what = format!("has the marker '{marker}', which does not fit its items");
                    self.warn(Code::BadMarker, id, &what);
                }
            }
        }
        let mut arm = Document::default();
        arm.limits = self.mim.document().limits;
        let mut records = take(&mut self.records);
        records.par_sort_by_key(|(id, _)| *id);
        arm.reserve(records.len());
        for &(id, ref record) in &records {
            if let Err(error) = arm.insert_record(id, record) {
                let source = self.origins.get(&id).copied().unwrap_or(id);
                self.losses.push((source, "the ARM cannot hold all of it under that id"));
                self.warn(Code::Unmapped, source, &format!("cannot be bound whole: {error}"));
            }
        }
        records.into_par_iter().for_each(drop);
        arm.last_id = self.last_id;
        arm
    }
}
