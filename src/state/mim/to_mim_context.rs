//! From the ARM to the MIM: dates, people and views.

use super::to_mim::ToMim;
use super::{carriers, entities, entities_context as mim, names};
use crate::bind::{Entity, EntityType, Ref};
use crate::diagnostic::{Code, Finding, Result};
use crate::document::Record;
use crate::id::Id;
use crate::state::arm::*;

impl ToMim<'_> {
    /// Maps the instance if it is a date or gives one, and otherwise passes it on.
    pub(super) fn date(&mut self, at: Id) -> Result<()> {
        let alike = names::ALIKE.iter().find(|it| self.arm.entity_types(at) == [(it.arm)()]);
        if let Some(record) = alike.and_then(|it| it.copy(self.arm, at, it.arm, it.mim)) {
            self.out.insert(at, record)
        } else if let Some(it) = self.get::<DateOrDateTimeAssignment>(at) {
            let entities = match self.arm.cast::<DateTime>(it.assigned_date) {
                Some(_) => &names::TIME_ASSIGNMENT,
                None => &names::DATE_ASSIGNMENT,
            };
            let items = self.members::<DateOrDateTimeAssignment, ()>(at, 2);
            self.assignment(at, entities, it.assigned_date.id(), it.role, &items)
        } else {
            self.person(at)
        }
    }

    fn person(&mut self, at: Id) -> Result<()> {
        if let Some(Organization { id, name }) = self.get(at) {
            self.put(at, &mim::Organization { id, name, description: None })
        } else if let Some(it) = self.get::<Person>(at) {
            let Person { last_name, first_name, middle_names, prefix_titles, suffix_titles } = it;
            let (id, last_name) = (String::new(), Some(last_name));
            let person = mim::Person {
                id,
                last_name,
                first_name,
                middle_names,
                prefix_titles,
                suffix_titles,
            };
            self.put(at, &person)
        } else if let Some(it) = self.get::<PersonInOrganization>(at) {
            let (the_person, the_organization) =
                (it.concerned_person.cast(), it.containing_organization.cast());
            self.put(at, &mim::PersonAndOrganization { the_person, the_organization })?;
            self.name_attribute(at, Some(it.role).filter(|role| !role.is_empty()))
        } else if let Some(it) = self.get::<OrganizationOrPersonInOrganizationAssignment>(at) {
            let entities = match self.arm.cast::<Organization>(it.assigned_entity) {
                Some(_) => &names::ORGANIZATION_ASSIGNMENT,
                None => &names::PERSON_ASSIGNMENT,
            };
            let items = self.members::<OrganizationOrPersonInOrganizationAssignment, ()>(at, 2);
            self.assignment(at, entities, it.assigned_entity.id(), it.role, &items)
        } else {
            self.view(at)
        }
    }

    fn assignment(
        &mut self,
        at: Id,
        entities: &names::Assignment,
        assigned: Id,
        role: String,
        items: &[Ref<()>],
    ) -> Result<()> {
        let role = self.shared_instance((entities.role)(), role)?;
        let items: Vec<Id> = items.iter().map(|item| item.id()).collect();
        self.out
            .insert(at, Record::new((entities.mim)().name()).params([assigned, role]).param(items))
    }

    /// The one role of an entity with this name. Any other attribute is `$`.
    fn shared_instance(&mut self, entity: &'static EntityType, name: String) -> Result<Id> {
        let key = (entity.name(), name);
        if let Some(&known) = self.shared.roles.get(&key) {
            return Ok(known);
        }
        let others = entity.attributes().skip(1).map(|_| None::<Id>);
        let role = self.out.add(Record::new(entity.name()).param(&key.1).params(others))?;
        self.shared.roles.insert(key, role);
        Ok(role)
    }

    fn name_attribute(&mut self, item: Id, name: Option<String>) -> Result<()> {
        let Some(attribute_value) = name else { return Ok(()) };
        self.add(&mim::NameAttribute { attribute_value, named_item: Ref::new(item) }).map(drop)
    }

    fn view(&mut self, at: Id) -> Result<()> {
        if let Some(it) = self.get::<ViewDefinitionContext>(at) {
            let frame_of_reference =
                self.add(&entities::ApplicationContext { application: it.application_domain })?;
            self.description_attribute(frame_of_reference.id(), it.description)?;
            let arm = self.arm;
            let of_parts = self.shared.part_contexts.get_or_insert_with(|| {
                arm.all::<PartViewDefinition>().map(|(_, it)| it.initial_context.id()).collect()
            });
            let name = if of_parts.contains(&at) { names::PART_DEFINITION } else { "" }.into();
            let life_cycle_stage = it.life_cycle_stage;
            self.put(
                at,
                &mim::ProductDefinitionContext { name, frame_of_reference, life_cycle_stage },
            )
        } else if let Some(it) = self.get::<ProductViewDefinition>(at) {
            let id = self.required(at, "id", it.id)?;
            let (description, formation) = (it.name, it.defined_version);
            let frame_of_reference = it.initial_context.cast();
            if self.arm.cast::<ProductAsIndividualView>(at).is_some() {
                let formation = formation.cast();
                self.put(
                    at,
                    &mim::ProductAsIndividualView {
                        id,
                        description,
                        formation,
                        frame_of_reference,
                    },
                )?;
            } else {
                let formation = formation.cast();
                self.put(
                    at,
                    &mim::ProductDefinition { id, description, formation, frame_of_reference },
                )?;
            }
            if self.arm.entity_types(at) == [ProductViewDefinition::entity_type()] {
                let loss = "will read back as a subtype without the marker '/ARM_VIEW'";
                self.carry(carriers::VIEW, ("", None), &[at], loss)?;
            }
            for &frame_of_reference in self.members::<ProductViewDefinition, _>(at, 4).iter() {
                let role = self.shared_instance(
                    mim::ContextRole::entity_type(),
                    names::ADDITIONAL_CONTEXT.into(),
                )?;
                let (definition, role) = (Ref::new(at), Ref::new(role));
                self.add(&mim::ContextAssociation { definition, frame_of_reference, role })?;
            }
            self.name_attribute(at, it.additional_characterization)
        } else {
            let message = format!("{at} has no counterpart in the MIM");
            Err(Finding::error(Code::Unmapped, None, message).instance(at).into_error(b""))
        }
    }
}
