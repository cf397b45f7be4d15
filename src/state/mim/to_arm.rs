//! From the MIM to the ARM: the state entities. Every instance keeps its id.

use std::borrow::Cow;

use foldhash::HashMap;
use rayon::prelude::*;

use super::carriers::{self, Carriers};
use super::entities as mim;
use super::translator::ToArm;
use super::{Tally, names};
use crate::bind::{Binding, Entity, EntityType, Ref, Set};
use crate::diagnostic::{Code, Diagnostics, quote};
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

/// Binds a MIM document, and translates it to a document of ARM instances.
pub(in crate::state) fn translate(
    document: Cow<'_, Document>,
) -> (Binding<'_>, MimFile<'_>, Diagnostics) {
    let binding = Schema::Ap239Mim.binder().bind_lenient(document);
    let file = binding.document();
    let carriers = Carriers::new(&binding);
    let mut translator = ToArm::new(&binding, &carriers);
    translator.subjects();
    translator.dates();
    translator.people();
    translator.definitions();
    translator.occurrences();
    translator.each(ToArm::assertion_or_assessment);
    translator.each(ToArm::assertion_relationship);
    translator.reference_data();
    translator.assignments();
    let mut arm = translator.finish();
    let ToArm { consumed, origins, findings, losses, .. } = translator;

    // What has no translation may still be referred to, as an instance of unknown type.
    let left: Vec<Id> =
        file.par_instances().map(|it| it.id()).filter(|&id| !arm.contains(id)).collect();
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
    /// The name and description in the ARM: those of a carrier, or else the instance's own.
    fn named(&mut self, id: Id, name: String, own: Option<String>) -> (String, Option<String>) {
        let carrier = self.carriers.take(carriers::NAME, id);
        let Some(carrier) = carrier.or_else(|| self.carriers.take_name(id)) else {
            return (name, own);
        };
        let carried = carrier.role.description.clone();
        if carried.as_ref().zip(own.as_ref()).is_some_and(|(carried, own)| carried != own) {
            self.losses.push((id, "the description gives way to that of the identification role"));
        }
        (carrier.role.name.clone(), carried.or(own))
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
    fn assign<T, U, A: Entity>(&mut self, id: Id, items: &[Ref<T>], to: impl Fn(Ref<U>) -> A) {
        let items: Set<_> = items.iter().copied().collect();
        let subject = |item: &Ref<T>| self.aliases.get(&item.id()).map_or(item.id(), |it| it[0]);
        let records = items.iter().map(|item| to(Ref::new(subject(item))).to_record()).collect();
        self.put_split(id, records);
    }

    fn definitions(&mut self) {
        self.each(|this, id, mim::StateType { name, description }| {
            this.put(id, &StateDefinition { name, description });
        });
        self.each(|this, id, mim::StateTypeRole { name, description }| {
            this.put(id, &StateDefinitionRole { name, description });
        });
        self.each(|this, id, it: mim::AppliedStateTypeAssignment| {
            this.assign(id, &it.items, |assigned_to| AppliedStateDefinitionAssignment {
                described_state_definition: it.assigned_state_type.cast(),
                assigned_to,
                role: it.role.cast(),
            });
        });
        self.each(Self::definition_relationship);
    }

    fn definition_relationship(&mut self, id: Id, it: mim::StateTypeRelationship) {
        let plain = StateDefinitionRelationship::entity_type();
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

    /// The two sets of a complement, if its carriers divide exactly its related states.
    fn complement_sets(&self, id: Id, related: &[Id]) -> Option<[Vec<Id>; 2]> {
        let markers = [carriers::SET_1, carriers::SET_2];
        let sets = markers.map(|marker| self.carriers.take(marker, id));
        let union: Set<Id> = sets.iter().flatten().flat_map(|it| it.members.clone()).collect();
        match sets {
            [Some(one), Some(other)] if union == related.to_vec().into() => {
                Some([one.members.clone(), other.members.clone()])
            }
            _ => {
                markers.into_iter().for_each(|marker| self.carriers.refuse(marker, id));
                None
            }
        }
    }

    fn occurrences(&mut self) {
        let file = self.mim;
        self.each(|this, id, mim::StateObserved { name, description }| {
            if this.is_predicted(id) {
                this.put(id, &StatePredicted { name, description });
            } else if this.carriers.take(carriers::STATE, id).is_some() {
                this.put(id, &State { name, description });
            } else {
                this.put(id, &StateObserved { name, description });
            }
        });
        self.each(|this, id, mim::StateObservedRole { name, description }| {
            this.put(id, &StateRole { name, description });
        });
        self.each(|this, id, it: mim::AppliedStateObservedAssignment| {
            this.assign(id, &it.items, |assigned_to| AppliedStateAssignment {
                described_state: it.assigned_state_observed.cast(),
                assigned_to,
                role: it.role.cast(),
            });
        });
        let of_types = file.all::<mim::StatecharTypeAppliedObject>().map(|it| it.0.id());
        let of_types =
            of_types.chain(file.all::<mim::SbbStateTypeAssignment>().map(|it| it.0.id()));
        for id in of_types.chain(file.all::<mim::StatecharAppliedObject>().map(|it| it.0.id())) {
            if file.entity_types(id).len() == 1 {
                self.warn(Code::Unmapped, id, "is left unbound: it assigns a state to no item");
            }
        }
        self.each(Self::state_relationship);
    }

    fn is_predicted(&self, id: Id) -> bool {
        self.mim.cast::<mim::StatePredicted>(id).is_some()
    }

    fn state_relationship(&mut self, id: Id, it: mim::StateObservedRelationship) {
        let (relating, related) =
            (ids(&it.relating_state_observed), ids(&it.related_state_observed));
        let unseen =
            |&id: &Id| self.is_predicted(id) || self.carriers.is_taken(carriers::STATE, id);
        let unforeseen = |&id: &Id| !self.is_predicted(id) && !self.mim.is_open(id);
        if it.name == names::PREDICTED_TO_OBSERVED
            && (relating.iter().any(unseen) || related.iter().any(unforeseen))
        {
            let what = "is left unbound: it must relate observed states to predicted ones";
            return self.warn(Code::Unmapped, id, what);
        }
        let entity = names::subtype_named(names::OF_STATES, &it.name);
        let entity = entity.unwrap_or(StateRelationship::entity_type());
        self.relationship(id, entity, (it.name, it.description), &[&relating, &related]);
    }

    fn assertion_or_assessment(&mut self, id: Id, it: mim::AscribableState) {
        let asserts = it.name == names::ASSERTION;
        if !asserts && it.name != names::ASSESSMENT {
            let name = quote::text(&it.name);
            let what = format!("is left unbound: '{name}' is no assertion and no assessment");
            return self.warn(Code::Unmapped, id, &what);
        }
        let (name, description) = self.named(id, it.name, it.description);
        let entity =
            if asserts { StateAssertion::entity_type } else { StateAssessment::entity_type };
        let record = Record::new(entity().name()).param(name).param(description);
        let (state, kind) = (it.ascribed_state_observed.id(), it.pertaining_state_type.id());
        self.put_record(id, record.params([state, kind]));
    }

    fn assertion_relationship(&mut self, id: Id, it: mim::AscribableStateRelationship) {
        let (relating, related) = (it.relating_ascribable_state, it.related_ascribable_state);
        let is = |side, name| {
            self.mim.get::<mim::AscribableState>(side).is_some_and(|it| it.name == name)
        };
        if !is(relating, names::ASSERTION) || !is(related, names::ASSESSMENT) {
            let what = "is left unbound: it must relate an assertion to an assessment";
            return self.warn(Code::Unmapped, id, what);
        }
        let (name, description) = self.named(id, it.name, it.description);
        let (definitive_state, defined_state) = (relating.cast(), related.cast());
        self.put(
            id,
            &DefinedStateRelationship { name, description, definitive_state, defined_state },
        );
    }
}

pub(super) fn ids<T>(set: &[Ref<T>]) -> Vec<Id> {
    set.iter().map(|member| member.id()).collect()
}
