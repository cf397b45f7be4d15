//! From the MIM to the ARM: the state entities. Every instance keeps its id.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::carriers::{self, Carriers};
use super::entities as mim;
use super::{Tally, names};
use crate::bind::{Binding, Entity, EntityType, Ref, Set};
use crate::diagnostic::{Code, Diagnostics, Finding, Findings, quote};
use crate::document::{Document, Record};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::schema::{Schema, TRANSLATED_MIM};

/// The MIM file that a model was translated from.
#[derive(Clone)]
pub(in crate::state) struct MimFile<'d> {
    pub(in crate::state) binding: Binding<'d>,
    /// How many rows of the translation come from the file. Later ones were added.
    pub(in crate::state) translated_rows: usize,
    /// For an instance of the translation with an id of its own, the one that it comes from.
    pub(in crate::state) origins: HashMap<Id, Id>,
    /// The instances that the translation neither has nor draws on.
    pub(super) unmapped: Vec<Id>,
    pub(super) losses: Tally,
}

pub(super) struct ToArm<'a> {
    pub(super) mim: &'a Binding<'a>,
    pub(super) carriers: Carriers,
    records: Vec<(Id, Record)>,
    /// Instances whose content went into others.
    pub(super) consumed: HashSet<Id>,
    /// What a reference must lead to, where that is not just the same id.
    pub(super) aliases: HashMap<Id, Vec<Id>>,
    origins: HashMap<Id, Id>,
    last_id: u64,
    findings: Findings,
    pub(super) losses: Tally,
}

/// Binds a MIM document, and translates it to a document of ARM instances.
pub(in crate::state) fn translate(
    document: Cow<'_, Document>,
) -> (Binding<'_>, MimFile<'_>, Diagnostics) {
    let binding = Schema::Ap239Mim.binder().bind_lenient(document);
    let file = binding.document();
    let mut translator = ToArm {
        mim: &binding,
        carriers: Carriers::new(&binding),
        records: Vec::new(),
        consumed: HashSet::default(),
        aliases: HashMap::default(),
        origins: HashMap::default(),
        last_id: file.last_id,
        findings: file.findings(),
        losses: Tally::new(),
    };
    translator.subjects();
    translator.dates();
    translator.people();
    translator.definitions();
    translator.occurrences();
    translator.assertions();
    translator.reference_data();
    translator.assignments();
    let mut arm = translator.finish();
    let ToArm { consumed, origins, findings, losses, .. } = translator;

    // What has no translation may still be referred to, as an instance of unknown type.
    let left: Vec<Id> =
        file.instances().map(|it| it.id()).filter(|&id| !arm.contains(id)).collect();
    arm.external = left.iter().map(|id| id.0).chain(file.external.iter().copied()).collect();
    let unmapped = left.into_iter().filter(|id| !consumed.contains(id)).collect();
    let mut diagnostics = binding.diagnostics().clone();
    diagnostics.merge(file.locate(findings));
    let translated_rows = arm.rows.len();
    let arm = TRANSLATED_MIM.bind_lenient(arm);
    diagnostics.merge(arm.diagnostics().clone());
    (arm, MimFile { binding, translated_rows, origins, unmapped, losses }, diagnostics)
}

impl ToArm<'_> {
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

    fn finish(&mut self) -> Document {
        for (id, marker, role) in std::mem::take(&mut self.carriers).finish() {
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
        let mut records = std::mem::take(&mut self.records);
        records.sort_by_key(|(id, _)| *id);
        for (id, record) in records {
            if let Err(error) = arm.insert(id, record) {
                let source = self.origins.get(&id).copied().unwrap_or(id);
                self.losses.push((source, "the ARM cannot hold all of it under that id"));
                self.warn(Code::Unmapped, source, &format!("cannot be bound whole: {error}"));
            }
        }
        arm.last_id = self.last_id;
        arm
    }

    /// The name and description in the ARM: those of a carrier, or else the instance's own.
    fn named(&mut self, id: Id, name: String, own: Option<String>) -> (String, Option<String>) {
        let carrier = self.carriers.take(carriers::NAME, id);
        let Some(carrier) = carrier.or_else(|| self.carriers.take_name(id)) else {
            return (name, own);
        };
        let carried = carrier.role.description;
        if carried.as_ref().zip(own.as_ref()).is_some_and(|(carried, own)| carried != own) {
            self.losses.push((id, "the description gives way to that of the identification role"));
        }
        (carrier.role.name, carried.or(own))
    }

    fn relationship(
        &mut self,
        id: Id,
        entity: &EntityType,
        (name, description): (String, Option<String>),
        sides: &[&[Id]],
    ) {
        let (name, description) = self.named(id, name, description);
        let record = Record::new(entity.name()).param(name).param(description);
        self.put_record(id, record.params(sides.iter().map(|side| side.to_vec())));
    }

    /// One assignment for each item, since the ARM's have only one. The lowest keeps the id.
    fn split<T, U>(&mut self, id: Id, items: &[Ref<T>]) -> Vec<(Id, Ref<U>)> {
        let (items, mut ids): (Set<_>, _) = (items.iter().copied().collect(), vec![id]);
        ids.extend(items.iter().skip(1).map(|_| self.new_id(id)));
        if ids.len() > 1 {
            self.aliases.insert(id, ids.clone());
        }
        let subject = |item: &Ref<T>| self.aliases.get(&item.id()).map_or(item.id(), |it| it[0]);
        ids.into_iter().zip(items.iter().map(subject).map(Ref::new)).collect()
    }

    fn definitions(&mut self) {
        let file = self.mim;
        for (id, mim::StateType { name, description }) in file.all() {
            self.put(id, &StateDefinition { name, description });
        }
        for (id, mim::StateTypeRole { name, description }) in file.all() {
            self.put(id, &StateDefinitionRole { name, description });
        }
        for (id, it) in file.all::<mim::AppliedStateTypeAssignment>() {
            let (described_state_definition, role) =
                (it.assigned_state_type.cast(), it.role.cast());
            for (id, assigned_to) in self.split(id.id(), &it.items) {
                let assignment = AppliedStateDefinitionAssignment {
                    described_state_definition,
                    assigned_to,
                    role,
                };
                self.put(id, &assignment);
            }
        }
        for (id, it) in file.all::<mim::StateTypeRelationship>() {
            let (id, plain) = (id.id(), StateDefinitionRelationship::entity_type());
            let (relating, related) = (ids(&it.relating_state_type), ids(&it.related_state_type));
            let entity = names::subtype_named(names::OF_DEFINITIONS, &it.name).unwrap_or(plain);
            let is_complement = it.name == names::COMPLEMENT;
            let text = (it.name, it.description);
            if !is_complement {
                self.relationship(id, entity, text, &[&relating, &related]);
            } else if let Some([set_1, set_2]) = self.complement_sets(id, &related) {
                self.relationship(id, entity, text, &[&relating, &set_1, &set_2]);
            } else {
                let what = "is a complement that does not say how its related states divide into \
                            set_1 and set_2, so it is bound as a plain relationship";
                self.warn(Code::Unmapped, id, what);
                self.losses
                    .push((id, "a complement without its two sets becomes a plain relationship"));
                self.relationship(id, plain, text, &[&relating, &related]);
            }
        }
    }

    /// The two sets of a complement, if its carriers divide exactly its related states.
    fn complement_sets(&mut self, id: Id, related: &[Id]) -> Option<[Vec<Id>; 2]> {
        let sets = [carriers::SET_1, carriers::SET_2].map(|marker| self.carriers.take(marker, id));
        let union: Set<Id> = sets.iter().flatten().flat_map(|it| it.members.clone()).collect();
        match sets {
            [Some(one), Some(other)] if union == related.to_vec().into() => {
                Some([one.members, other.members])
            }
            sets => {
                sets.into_iter().flatten().for_each(|carrier| self.carriers.refuse(carrier.id));
                None
            }
        }
    }

    fn occurrences(&mut self) {
        let file = self.mim;
        let is_predicted = |id: &Id| file.cast::<mim::StatePredicted>(*id).is_some();
        let mut plain_states = HashSet::default();
        for (id, mim::StateObserved { name, description }) in file.all() {
            if is_predicted(&id.id()) {
                self.put(id, &StatePredicted { name, description });
            } else if self.carriers.take(carriers::STATE, id).is_some() {
                plain_states.insert(id.id());
                self.put(id, &State { name, description });
            } else {
                self.put(id, &StateObserved { name, description });
            }
        }
        for (id, mim::StateObservedRole { name, description }) in file.all() {
            self.put(id, &StateRole { name, description });
        }
        for (id, it) in file.all::<mim::AppliedStateObservedAssignment>() {
            let (described_state, role) = (it.assigned_state_observed.cast(), it.role.cast());
            for (id, assigned_to) in self.split(id.id(), &it.items) {
                self.put(id, &AppliedStateAssignment { described_state, assigned_to, role });
            }
        }
        let of_types = file.all::<mim::StatecharTypeAppliedObject>().map(|it| it.0.id());
        let of_types =
            of_types.chain(file.all::<mim::SbbStateTypeAssignment>().map(|it| it.0.id()));
        for id in of_types.chain(file.all::<mim::StatecharAppliedObject>().map(|it| it.0.id())) {
            if file.entity_types(id).len() == 1 {
                self.warn(Code::Unmapped, id, "is left unbound: it assigns a state to no item");
            }
        }
        for (id, it) in file.all::<mim::StateObservedRelationship>() {
            let (relating, related) =
                (ids(&it.relating_state_observed), ids(&it.related_state_observed));
            let unseen = |id: &Id| is_predicted(id) || plain_states.contains(id);
            let unforeseen = |id: &Id| !is_predicted(id) && !file.is_open(*id);
            if it.name == names::PREDICTED_TO_OBSERVED
                && (relating.iter().any(unseen) || related.iter().any(unforeseen))
            {
                let what = "is left unbound: it must relate observed states to predicted ones";
                self.warn(Code::Unmapped, id, what);
                continue;
            }
            let entity = names::subtype_named(names::OF_STATES, &it.name);
            let entity = entity.unwrap_or(StateRelationship::entity_type());
            self.relationship(id.id(), entity, (it.name, it.description), &[&relating, &related]);
        }
    }

    /// Assertions, assessments, and what links them.
    fn assertions(&mut self) {
        let file = self.mim;
        for (id, it) in file.all::<mim::AscribableState>() {
            let asserts = it.name == names::ASSERTION;
            if !asserts && it.name != names::ASSESSMENT {
                let name = quote::text(&it.name);
                let what = format!("is left unbound: '{name}' is no assertion and no assessment");
                self.warn(Code::Unmapped, id, &what);
                continue;
            }
            let (name, description) = self.named(id.id(), it.name, it.description);
            let entity =
                if asserts { StateAssertion::entity_type } else { StateAssessment::entity_type };
            let record = Record::new(entity().name()).param(name).param(description);
            let (state, kind) = (it.ascribed_state_observed.id(), it.pertaining_state_type.id());
            self.put_record(id.id(), record.params([state, kind]));
        }
        for (id, it) in file.all::<mim::AscribableStateRelationship>() {
            let (relating, related) = (it.relating_ascribable_state, it.related_ascribable_state);
            let is = |side, name| {
                file.get::<mim::AscribableState>(side).is_some_and(|it| it.name == name)
            };
            if !is(relating, names::ASSERTION) || !is(related, names::ASSESSMENT) {
                let what = "is left unbound: it must relate an assertion to an assessment";
                self.warn(Code::Unmapped, id, what);
                continue;
            }
            let (name, description) = self.named(id.id(), it.name, it.description);
            let (definitive_state, defined_state) = (relating.cast(), related.cast());
            let it =
                DefinedStateRelationship { name, description, definitive_state, defined_state };
            self.put(id, &it);
        }
    }
}

pub(super) fn ids<T>(set: &[Ref<T>]) -> Vec<Id> {
    set.iter().map(|member| member.id()).collect()
}
