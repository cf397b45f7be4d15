//! From the MIM to the ARM: dates, people and views.

use foldhash::{HashMap, HashSet};
use jiff::civil::{Date, ISOWeekDate, Weekday};

use super::to_arm_support::Attributes;
use super::translator::ToArm;
use super::{carriers, entities, entities_context as mim, names};
use crate::bind::{Entity, Ref};
use crate::diagnostic::Code;
use crate::document::Record;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::{NULL, is_blank};

fn ordinal(it: &mim::OrdinalDate) -> Option<Date> {
    let first = Date::new(it.year_component.try_into().ok()?, 1, 1).ok()?;
    first.with().day_of_year(it.day_component.try_into().ok()?).build().ok()
}

fn of_week(it: &mim::WeekDate) -> Option<Date> {
    let day = Weekday::from_monday_one_offset(it.day_component?.try_into().ok()?).ok()?;
    let (year, week) = (it.year_component.try_into().ok()?, it.week_component.try_into().ok()?);
    ISOWeekDate::new(year, week, day).ok().map(ISOWeekDate::date)
}

impl ToArm<'_> {
    pub(super) fn dates(&mut self) {
        let file = self.mim;
        for alike in names::ALIKE {
            self.each_id((alike.mim)(), |this, id| {
                if let Some(record) = alike.copy(file, id, alike.mim, alike.arm) {
                    this.put_record(id, record);
                }
            });
        }
        let ordinals = file.all().map(|(id, it)| (id.id(), ordinal(&it)));
        for (id, date) in ordinals.chain(file.all().map(|(id, it)| (id.id(), of_week(&it)))) {
            let Some(date) = date else {
                self.warn(
                    Code::Unmapped,
                    id,
                    "is left unbound: it names no one day of the calendar",
                );
                continue;
            };
            let (year_component, month_component, day_component) =
                (date.year().into(), date.month().into(), date.day().into());
            self.put(id, &CalendarDate { year_component, month_component, day_component });
        }
    }

    pub(super) fn people(&mut self) {
        let (file, mut names) = (self.mim, Attributes::names(self));
        for (at, mim::Organization { id, name, description }) in file.all() {
            if description.is_some_and(|it| !is_blank(&it)) {
                self.losses.push((at.id(), "the description is lost, since the ARM has none"));
            }
            self.put(at, &Organization { id, name });
        }
        for (at, it) in file.all::<mim::Person>() {
            let mim::Person {
                id,
                last_name,
                first_name,
                middle_names,
                prefix_titles,
                suffix_titles,
            } = it;
            let last_name = last_name.unwrap_or(NULL.into());
            self.put(
                at,
                &Person { last_name, first_name, middle_names, prefix_titles, suffix_titles },
            );
            if !is_blank(&id) {
                let (role, items) = (names::PERSON_ID.into(), [at.cast()].into());
                let new = self.new_id(at.id());
                self.put(
                    new,
                    &IdentificationAssignment { identifier: id, role, description: None, items },
                );
            }
        }
        for (at, it) in file.all::<mim::PersonAndOrganization>() {
            let (concerned_person, containing_organization) =
                (it.the_person.cast(), it.the_organization.cast());
            let role = names.take(at, self).unwrap_or_default();
            self.put(at, &PersonInOrganization { concerned_person, containing_organization, role });
        }
    }

    /// The assignments of dates and people. They come after all that their items may be split from.
    pub(super) fn assignments(&mut self) {
        let file = self.mim;
        for entities in names::ASSIGNMENTS {
            let name = |role| file.attributes(role, (entities.role)())?.next().map(|it| it.1);
            self.each_id((entities.mim)(), |this, id| {
                let [assigned, role, items] =
                    [0, 1, 2].map(|place| file.references(id, (entities.mim)(), place));
                let Some(name) = role.first().and_then(|&role| name(role)) else { return };
                this.consumed.extend(role);
                let record = Record::new((entities.arm)().name()).params(assigned).param(name);
                this.put_record(id, record.param(this.items(items)));
            });
        }
    }

    /// `individuals` says of each version that the ARM has whether it is one of an individual.
    pub(super) fn views(&mut self, individuals: &HashMap<Id, bool>) {
        let (file, mut names) = (self.mim, Attributes::names(self));
        let mut additional: HashMap<Id, Vec<Id>> = HashMap::default();
        let mut seen = HashSet::default();
        for (id, it) in file.all::<mim::ContextAssociation>() {
            let view = file
                .get(it.definition)
                .filter(|view| individuals.contains_key(&view.formation.id()));
            let role = file.get(it.role).filter(|role| role.name == names::ADDITIONAL_CONTEXT);
            let Some((view, role)) = view.zip(role) else { continue };
            self.consumed.extend([id.id(), it.role.id()]);
            if role.description.is_some_and(|it| !is_blank(&it)) {
                self.losses.push((it.role.id(), "the description is lost, since the ARM has none"));
            }
            if view.frame_of_reference != it.frame_of_reference
                && seen.insert((it.definition, it.frame_of_reference))
            {
                additional.entry(it.definition.id()).or_default().push(it.frame_of_reference.id());
            }
        }
        for (at, it) in file.all::<mim::ProductDefinition>() {
            let Some(&individual) = individuals.get(&it.formation.id()) else { continue };
            let entity = match self.carriers.take(carriers::VIEW, at) {
                Some(_) => ProductViewDefinition::entity_type(),
                None if individual => ProductAsIndividualView::entity_type(),
                None => PartViewDefinition::entity_type(),
            };
            let texts = [self.unless_unset(at.id(), it.id), it.description, names.take(at, self)];
            let record = Record::new(entity.name()).params(texts).param(it.frame_of_reference.id());
            let contexts = additional.remove(&at.id()).unwrap_or_default();
            self.put_record(at.id(), record.param(contexts).param(it.formation.id()));
        }
    }

    /// The contexts of views. Gives the application contexts whose text they have taken.
    pub(super) fn view_contexts(
        &mut self,
    ) -> HashMap<Ref<entities::ApplicationContext>, Option<String>> {
        let (file, mut descriptions) = (self.mim, Attributes::descriptions(self));
        let mut taken = HashMap::default();
        for (at, it) in file.all::<mim::ProductDefinitionContext>() {
            let Some(application) = file.get(it.frame_of_reference) else { continue };
            if !is_blank(&it.name) && it.name != names::PART_DEFINITION {
                self.losses.push((at.id(), "the name is lost, since the ARM has none"));
            }
            let description = taken.entry(it.frame_of_reference);
            let context = ViewDefinitionContext {
                application_domain: application.application,
                life_cycle_stage: it.life_cycle_stage,
                description: description
                    .or_insert_with(|| descriptions.take(it.frame_of_reference, self))
                    .clone(),
            };
            self.put(at, &context);
        }
        taken
    }
}
