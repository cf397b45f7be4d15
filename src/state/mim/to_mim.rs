//! From the ARM to the MIM: the state entities. Every instance keeps its id, and what the MIM
//! needs besides gets new ones.

use foldhash::{HashMap, HashSet};

use super::names::{self, Subtype};
use super::{Tally, carriers, entities as mim};
use crate::bind::{Binding, Entity, OrderedSet, Ref, Set};
use crate::diagnostic::Result;
use crate::document::Document;
use crate::id::Id;
use crate::state::arm::*;

pub(super) struct ToMim<'a> {
    pub(super) arm: &'a Binding<'a>,
    pub(super) out: Document,
    /// Whether to leave the carriers out.
    plain: bool,
    /// For an instance that the MIM has as part of another, that one.
    pub(super) origins: Option<&'a HashMap<Id, Id>>,
    pub(super) shared: Shared,
    pub(super) losses: Tally,
}

/// A name and a description.
type Text = (String, Option<String>);

/// MIM instances that are made once and shared, and what the MIM's global rules need to know.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) context: Option<Ref<mim::ProductContext>>,
    pub(super) identification_roles: HashMap<Text, Ref<mim::IdentificationRole>>,
    pub(super) classification_roles: HashMap<Option<String>, Ref<mim::ClassificationRole>>,
    /// The other roles, by entity and name.
    pub(super) roles: HashMap<(&'static str, String), Id>,
    /// The contexts that views of parts have, once they are needed.
    pub(super) part_contexts: Option<HashSet<Id>>,
    /// A product's versions must differ in their ids.
    pub(super) versions: HashSet<(Id, String)>,
    pub(super) categories: HashSet<Text>,
    /// Each product, and whether it is an individual.
    pub(super) products: Vec<(Id, bool)>,
    pub(super) categorised: HashSet<Id>,
}

impl Shared {
    /// For adding to a MIM file.
    pub(super) fn of(file: &Binding<'_>) -> Shared {
        let versions = file.all::<mim::ProductDefinitionFormation>();
        Shared {
            context: file.all().next().map(|(id, _)| id),
            versions: versions.map(|(_, it)| (it.of_product.id(), it.id)).collect(),
            ..Shared::default()
        }
    }
}

const NAME_LOST: &str = "the name is lost without the marker '/ARM_NAME'";

impl<'a> ToMim<'a> {
    pub(super) fn new(arm: &'a Binding<'a>, mut out: Document, plain: bool) -> Self {
        out.last_id = out.last_id.max(arm.document().last_id);
        let (shared, losses) = Default::default();
        ToMim { arm, out, plain, origins: None, shared, losses }
    }

    /// Maps the instances from this row on, which must all have a mapping.
    pub(super) fn run(&mut self, first_row: usize) -> Result<()> {
        let document = self.arm.document();
        for instance in (first_row..document.rows.len()).filter_map(|row| document.at(row)) {
            self.definition(instance.id())?;
        }
        self.imply_categories()
    }

    pub(super) fn get<T: Entity>(&self, id: Id) -> Option<T> {
        self.arm.get(Ref::new(id))
    }

    pub(super) fn put(&mut self, id: Id, entity: &dyn Entity) -> Result<()> {
        self.out.insert(id, entity.to_record())
    }

    pub(super) fn add<T: Entity>(&mut self, entity: &T) -> Result<Ref<T>> {
        self.out.add(entity.to_record()).map(Ref::new)
    }

    /// The MIM instances that stand for these items.
    fn targets<U>(&self, items: &[Id]) -> OrderedSet<Ref<U>> {
        let origin = |id: Id| self.origins.and_then(|all| all.get(&id)).copied().unwrap_or(id);
        items.iter().map(|&item| Ref::new(origin(item))).collect()
    }

    /// Those that stand for what the attribute at `place` of a `T` refers to, in its order.
    pub(super) fn members<T: Entity, U>(&self, id: Id, place: usize) -> OrderedSet<Ref<U>> {
        self.targets(&self.arm.references(id, T::entity_type(), place))
    }

    /// Adds a carrier about the first of `items`, or under `plain` records the `loss`. Any other
    /// items keep their order.
    pub(super) fn carry(
        &mut self,
        marker: &str,
        role: (&str, Option<String>),
        items: &[Id],
        loss: &'static str,
    ) -> Result<()> {
        if self.plain {
            self.losses.push((items[0], loss));
            return Ok(());
        }
        let mut items = items.to_vec();
        let lower = items[1..].iter().take_while(|&&member| member < items[0]).count();
        items[..=lower].rotate_left(1);
        self.identify(marker, role, &items)
    }

    fn identify(&mut self, id: &str, role: (&str, Option<String>), items: &[Id]) -> Result<()> {
        let role = self.identification_role(role.0.into(), role.1)?;
        let items = items.iter().copied().map(Ref::new).collect();
        self.add(&mim::AppliedIdentificationAssignment { assigned_id: id.into(), role, items })
            .map(drop)
    }

    /// Gives `fixed` as the name in the MIM, and keeps the ARM's own if it differs.
    fn rename(
        &mut self,
        id: Id,
        fixed: &str,
        name: &str,
        description: &Option<String>,
    ) -> Result<String> {
        if name != fixed {
            self.carry(carriers::NAME, (name, description.clone()), &[id], NAME_LOST)?;
        }
        Ok(fixed.into())
    }

    /// The same for an assertion or assessment, whose name the standard mapping does keep.
    fn rename_ascription(
        &mut self,
        id: Id,
        fixed: &str,
        name: &str,
        description: &Option<String>,
    ) -> Result<String> {
        if self.plain && name != fixed {
            return self.identify("", (name, description.clone()), &[id]).map(|()| fixed.into());
        }
        self.rename(id, fixed, name, description)
    }

    /// The name of a relationship in the MIM, which says what subtype it is.
    fn relationship_name(
        &mut self,
        id: Id,
        subtypes: &[Subtype],
        name: &str,
        description: &Option<String>,
    ) -> Result<String> {
        let leaves = self.arm.entity_types(id);
        let fixed = match subtypes.iter().find(|subtype| leaves.contains(&subtype.0())) {
            Some(subtype) => subtype.1,
            // A plain one must not read back as a subtype.
            None if names::subtype_named(subtypes, name).is_some() => "",
            None => name,
        };
        self.rename(id, fixed, name, description)
    }

    /// Maps the instance if it is of state definition, and otherwise passes it on.
    fn definition(&mut self, id: Id) -> Result<()> {
        if let Some(StateDefinition { name, description }) = self.get(id) {
            self.put(id, &mim::StateType { name, description })
        } else if let Some(StateDefinitionRole { name, description }) = self.get(id) {
            self.put(id, &mim::StateTypeRole { name, description })
        } else if let Some(it) = self.get::<AppliedStateDefinitionAssignment>(id) {
            let (assigned_state_type, role) =
                (it.described_state_definition.cast(), it.role.cast());
            let items = self.targets(&[it.assigned_to.id()]);
            self.put(id, &mim::AppliedStateTypeAssignment { assigned_state_type, role, items })
        } else if let Some(it) = self.get::<StateDefinitionRelationship>(id) {
            let name =
                self.relationship_name(id, names::OF_DEFINITIONS, &it.name, &it.description)?;
            let mut related =
                self.arm.references(id, StateDefinitionRelationship::entity_type(), 3);
            if let Some(complement) = self.get::<StateComplementDefinition>(id) {
                let union: Set<_> = complement.set_1.into_iter().chain(complement.set_2).collect();
                related = union.into_iter().map(Ref::id).collect();
                for (marker, place) in [(carriers::SET_1, 3), (carriers::SET_2, 4)] {
                    let set =
                        self.arm.references(id, StateComplementDefinition::entity_type(), place);
                    let items = [vec![id], set].concat();
                    let loss = "which states are set_1 and set_2 is lost without their markers";
                    self.carry(marker, ("", None), &items, loss)?;
                }
            }
            let relationship = mim::StateTypeRelationship {
                name,
                description: it.description,
                relating_state_type: self.members::<StateDefinitionRelationship, _>(id, 2),
                related_state_type: self.targets(&related),
            };
            self.put(id, &relationship)
        } else {
            self.occurrence(id)
        }
    }

    /// Maps the instance if it is of state observed, and otherwise passes it on.
    fn occurrence(&mut self, id: Id) -> Result<()> {
        if let Some(StatePredicted { name, description }) = self.get(id) {
            self.put(id, &mim::StatePredicted { name, description })
        } else if let Some(State { name, description }) = self.get(id) {
            if self.arm.cast::<StateObserved>(id).is_none() {
                let loss = "will read back as State_observed without the marker '/ARM_STATE'";
                self.carry(carriers::STATE, ("", None), &[id], loss)?;
            }
            self.put(id, &mim::StateObserved { name, description })
        } else if let Some(StateRole { name, description }) = self.get(id) {
            self.put(id, &mim::StateObservedRole { name, description })
        } else if let Some(it) = self.get::<AppliedStateAssignment>(id) {
            let (assigned_state_observed, role) = (it.described_state.cast(), it.role.cast());
            let items = self.targets(&[it.assigned_to.id()]);
            let it = mim::AppliedStateObservedAssignment { assigned_state_observed, role, items };
            self.put(id, &it)
        } else if let Some(it) = self.get::<StateAssertion>(id) {
            let name = self.rename_ascription(id, names::ASSERTION, &it.name, &it.description)?;
            self.ascribe(id, name, it.description, it.conformance_state, it.asserted_state)
        } else if let Some(it) = self.get::<StateAssessment>(id) {
            let name = self.rename_ascription(id, names::ASSESSMENT, &it.name, &it.description)?;
            self.ascribe(id, name, it.description, it.comparable_state, it.assessed_state)
        } else if let Some(it) = self.get::<DefinedStateRelationship>(id) {
            let relationship = mim::AscribableStateRelationship {
                name: it.name,
                description: it.description,
                relating_ascribable_state: it.definitive_state.cast(),
                related_ascribable_state: it.defined_state.cast(),
            };
            self.put(id, &relationship)
        } else if let Some(it) = self.get::<StateRelationship>(id) {
            let relationship = mim::StateObservedRelationship {
                name: self.relationship_name(id, names::OF_STATES, &it.name, &it.description)?,
                description: it.description,
                relating_state_observed: self.members::<StateRelationship, _>(id, 2),
                related_state_observed: self.members::<StateRelationship, _>(id, 3),
            };
            self.put(id, &relationship)
        } else {
            self.support(id)
        }
    }

    fn ascribe(
        &mut self,
        id: Id,
        name: String,
        description: Option<String>,
        kind: Ref<StateDefinition>,
        state: Ref<State>,
    ) -> Result<()> {
        let ascription = mim::AscribableState {
            name,
            description,
            pertaining_state_type: kind.cast(),
            ascribed_state_observed: state.cast(),
        };
        self.put(id, &ascription)
    }
}
