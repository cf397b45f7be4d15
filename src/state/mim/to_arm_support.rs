//! From the MIM to the ARM: the items that states are assigned to, and reference data.

use foldhash::{HashMap, HashSet};

use super::entities::{self as mim, SourceItem::Identifier};
use super::to_arm::ToArm;
use super::{carriers, names};
use crate::bind::{Ref, Set};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::{NULL, is_blank};

/// The text attributes that the MIM keeps in instances of their own, by the instance described.
struct Attributes(HashMap<Id, (Id, String)>);

impl Attributes {
    fn new(all: impl Iterator<Item = (Id, Id, String)>) -> Attributes {
        let mut first = HashMap::default();
        for (id, item, value) in all {
            first.entry(item).or_insert((id, value));
        }
        Attributes(first)
    }

    fn ids(translator: &ToArm<'_>) -> Attributes {
        let all = translator.mim.all::<mim::IdAttribute>();
        Attributes::new(all.map(|(id, it)| (id.id(), it.identified_item.id(), it.attribute_value)))
    }

    fn take(&mut self, item: impl Into<Id>, translator: &mut ToArm<'_>) -> Option<String> {
        let (id, value) = self.0.remove(&item.into())?;
        translator.consumed.insert(id);
        Some(value)
    }
}

impl ToArm<'_> {
    pub(super) fn subjects(&mut self) {
        let file = self.mim;
        self.contexts();
        let (mut realized, mut parts, mut others) =
            (HashSet::default(), HashSet::default(), HashSet::default());
        for (_, it) in file.all::<mim::ProductRelatedProductCategory>() {
            match it.name.as_str() {
                names::INDIVIDUAL => realized.extend(it.products),
                name if names::PARTS.contains(&name) => parts.extend(it.products),
                name if names::OTHER_PRODUCTS.contains(&name) => others.extend(it.products),
                _ => {}
            }
        }
        let mut is_individual = HashMap::default();
        for (at, mim::Product { id, name, description, .. }) in file.all() {
            let individual =
                realized.contains(&at) || file.cast::<mim::ProductAsIndividual>(at).is_some();
            if !individual && others.contains(&at) && !parts.contains(&at) {
                continue;
            }
            is_individual.insert(at, individual);
            let name = self.unless_unset(at.id(), name);
            match individual {
                true => self.put(at, &ProductAsIndividual { id, name, description }),
                false => self.put(at, &Part { id, name, description }),
            }
        }
        for (at, mim::ProductDefinitionFormation { id, description, of_product: of }) in file.all()
        {
            let Some(&individual) = is_individual.get(&of) else { continue };
            let id = self.carriers.take(carriers::ID, at).map_or(id, |carrier| carrier.role.name);
            if file.cast::<mim::ProductAsPlanned>(at).is_some() {
                self.put(at, &ProductAsPlanned { id, description, of_product: of.cast() });
            } else if individual {
                self.put(at, &ProductAsRealized { id, description, of_product: of.cast() });
            } else {
                self.put(at, &PartVersion { id, description, of_product: of.cast() });
            }
        }
        for (id, mim::ActionMethod { name, description, consequence, purpose }) in file.all() {
            let consequence = self.unless_unset(id.id(), consequence);
            self.put(id, &ActivityMethod { name, description, consequence, purpose });
        }
        self.categories();
    }

    /// The value of an attribute that only the MIM requires, or `None` if it is marked as unset.
    fn unless_unset(&mut self, id: Id, value: String) -> Option<String> {
        let unset = value.is_empty() && self.carriers.take(carriers::UNSET, id).is_some();
        (!unset).then_some(value)
    }

    /// The ARM has no contexts. Those that say no more than ours are no loss.
    fn contexts(&mut self) {
        let file = self.mim;
        let contexts = (file.all::<mim::ApplicationContext>())
            .map(|(id, it)| (id.id(), it.application == names::APPLICATION));
        let protocols = (file.all::<mim::ApplicationProtocolDefinition>()).map(|(id, it)| {
            (id.id(), it.application_interpreted_model_schema_name == names::PROTOCOL)
        });
        let elements = (file.all::<mim::ProductContext>())
            .map(|(id, it)| (id.id(), it.name.is_empty() && it.discipline_type.is_empty()));
        for (id, usual) in contexts.chain(protocols).chain(elements) {
            self.consumed.insert(id);
            if !usual {
                self.losses.push((id, "the text is lost, since the ARM has no contexts"));
            }
        }
    }

    /// In the MIM one instance is both a category and its assignment.
    fn categories(&mut self) {
        let (file, mut ids) = (self.mim, Attributes::ids(self));
        let mut plain = HashMap::default();
        for (at, mim::ProductCategory { name, description }) in file.all() {
            if file.cast::<mim::ProductRelatedProductCategory>(at).is_none() {
                plain.entry((name.clone(), description.clone())).or_insert(at.id());
                let id = ids.take(at, self);
                self.put(at, &ProductCategory { id, name, description });
            }
        }
        for (at, it) in file.all::<mim::ProductRelatedProductCategory>() {
            let (at, key) = (at.id(), (it.name, it.description));
            let same_named = plain.get(&key).copied();
            let (name, description) = key;
            let implied =
                description.as_ref().map_or(name == names::INDIVIDUAL, |it| it == names::IMPLIED);
            let (assignment, category) = match same_named {
                Some(same_named) => {
                    self.aliases.insert(at, vec![same_named]);
                    (at, same_named)
                }
                None if implied => {
                    self.consumed.insert(at);
                    continue;
                }
                None => {
                    let id = ids.take(at, self);
                    self.put(at, &ProductCategory { id, name, description });
                    (self.new_id(at), at)
                }
            };
            let products = it.products.into_iter().map(Ref::cast).collect();
            let category = Ref::new(category);
            self.put(assignment, &ProductCategoryAssignment { category, products });
        }
    }

    pub(super) fn reference_data(&mut self) {
        let (file, mut ids) = (self.mim, Attributes::ids(self));
        let mut sources = HashSet::default();
        for (at, mim::Class { name, description }) in file.all() {
            let id = ids.take(at, self);
            let Some(it) = file.get(at.cast::<mim::ExternallyDefinedClass>()) else {
                self.put(at, &Class { id: id.unwrap_or(NULL.into()), name, description });
                continue;
            };
            let Identifier(item_id) = it.item_id;
            if id.as_ref().is_some_and(|id| *id != item_id) && !is_blank(&item_id) {
                self.losses.push((at.id(), "item_id gives way to the id_attribute"));
            }
            sources.insert(it.source);
            let (id, external_source) = (id.unwrap_or(item_id), it.source.cast());
            self.put(at, &ExternalClass { id, name, description, external_source });
        }
        let all = file.all::<mim::DescriptionAttribute>();
        let mut descriptions = Attributes::new(
            all.map(|(id, it)| (id.id(), it.described_item.id(), it.attribute_value)),
        );
        for (at, mim::ExternalSource { source_id: Identifier(id) }) in file.all() {
            if sources.contains(&at) || file.cast::<mim::ExternalClassLibrary>(at).is_some() {
                let description = descriptions.take(at, self);
                self.put(at, &ExternalClassLibrary { id, description });
            }
        }

        for (at, it) in file.all::<mim::AppliedClassificationAssignment>() {
            let Some(role) = file.get(it.role) else { continue };
            if self.consumed.insert(it.role.id()) && !is_blank(&role.name) {
                self.losses
                    .push((it.role.id(), "the name is lost, since the ARM takes its description"));
            }
            let (assigned_class, items) = (it.assigned_class.cast(), self.items(&it.items));
            let role = role.description;
            self.put(at, &ClassificationAssignment { assigned_class, items, role });
        }
        for (at, it) in file.all::<mim::AppliedIdentificationAssignment>() {
            let role = file.get(it.role).filter(|_| carriers::marker(&it.assigned_id).is_none());
            let Some(mim::IdentificationRole { name: role, description }) = role else { continue };
            self.consumed.insert(it.role.id());
            let (identifier, items) = (it.assigned_id, self.items(&it.items));
            self.put(at, &IdentificationAssignment { identifier, role, description, items });
        }
    }

    /// What refers to an assignment that was split refers to each of its pieces.
    fn items<T, U>(&self, items: &[Ref<T>]) -> Set<Ref<U>> {
        let each = |item: &Ref<T>| self.aliases.get(&item.id()).cloned().unwrap_or(vec![item.id()]);
        items.iter().flat_map(each).map(Ref::new).collect()
    }
}
