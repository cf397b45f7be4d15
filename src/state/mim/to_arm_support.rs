//! From the MIM to the ARM: the items that states are assigned to, and reference data.

use foldhash::{HashMap, HashSet};

use super::entities::{self as mim, SourceItem::Identifier};
use super::entities_context::NameAttribute;
use super::to_arm::ids;
use super::translator::ToArm;
use super::{carriers, names};
use crate::bind::{Entity, OrderedSet};
use crate::document::Record;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::{NULL, is_blank};

/// The text attributes that the MIM keeps in instances of their own, by the instance described.
pub(super) struct Attributes(HashMap<Id, (Id, String)>);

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

    pub(super) fn names(translator: &ToArm<'_>) -> Attributes {
        let all = translator.mim.all::<NameAttribute>();
        Attributes::new(all.map(|(id, it)| (id.id(), it.named_item.id(), it.attribute_value)))
    }

    pub(super) fn descriptions(translator: &ToArm<'_>) -> Attributes {
        let all = translator.mim.all::<mim::DescriptionAttribute>();
        Attributes::new(all.map(|(id, it)| (id.id(), it.described_item.id(), it.attribute_value)))
    }

    pub(super) fn take(
        &mut self,
        item: impl Into<Id>,
        translator: &mut ToArm<'_>,
    ) -> Option<String> {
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
                names::INDIVIDUAL => realized.extend(it.products.to_vec()),
                name if names::PARTS.contains(&name) => parts.extend(it.products.to_vec()),
                name if names::OTHER_PRODUCTS.contains(&name) => {
                    others.extend(it.products.to_vec())
                }
                _ => {}
            }
        }
        let (mut is_individual, mut versions) = (HashMap::default(), HashMap::default());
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
            versions.insert(at.id(), individual);
            let id = self.carriers.take(carriers::ID, at).map_or(id, |it| it.role.name.clone());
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
        self.views(&versions);
        self.categories();
    }

    /// The value of an attribute that only the MIM requires, or `None` if it is marked as unset.
    pub(super) fn unless_unset(&mut self, id: Id, value: String) -> Option<String> {
        let unset = value.is_empty() && self.carriers.take(carriers::UNSET, id).is_some();
        (!unset).then_some(value)
    }

    /// The ARM has contexts only for views. Others that say no more than ours are no loss.
    fn contexts(&mut self) {
        let (file, of_views) = (self.mim, self.view_contexts());
        let contexts = (file.all::<mim::ApplicationContext>()).map(|(id, it)| {
            (id.id(), it.application == names::APPLICATION || of_views.contains_key(&id))
        });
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
        let (file, mut identifiers) = (self.mim, Attributes::ids(self));
        let mut plain = HashMap::default();
        for (at, mim::ProductCategory { name, description }) in file.all() {
            if file.cast::<mim::ProductRelatedProductCategory>(at).is_none() {
                plain.entry((name.clone(), description.clone())).or_insert(at.id());
                let id = identifiers.take(at, self);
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
                    self.alias(at, vec![same_named]);
                    (at, same_named)
                }
                None if implied => {
                    self.consumed.insert(at);
                    continue;
                }
                None => {
                    let id = identifiers.take(at, self);
                    self.put(at, &ProductCategory { id, name, description });
                    (self.new_id(at), at)
                }
            };
            let record = Record::new(ProductCategoryAssignment::entity_type().name());
            self.put_record(assignment, record.param(category).param(ids(&it.products)));
        }
    }

    pub(super) fn reference_data(&mut self) {
        let (file, mut identifiers) = (self.mim, Attributes::ids(self));
        let mut sources = HashSet::default();
        for (at, mim::Class { name, description }) in file.all() {
            let id = identifiers.take(at, self);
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
        let mut descriptions = Attributes::descriptions(self);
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
            let record = Record::new(ClassificationAssignment::entity_type().name());
            let record = record.param(it.assigned_class.id()).param(self.items(ids(&it.items)));
            self.put_record(at.id(), record.param(role.description));
        }
        self.each(Self::identification);
    }

    fn identification(&mut self, at: Id, it: mim::AppliedIdentificationAssignment) {
        let role = carriers::marker(&it.assigned_id).is_none().then_some(it.role);
        let Some(role) = role.and_then(|role| self.mim.get(role)) else { return };
        let mim::IdentificationRole { name: role, description } = role;
        self.consumed.insert(it.role.id());
        let mut items = ids(&it.items);
        items.retain(|&item| !self.carriers.has_named(at, item));
        if items.is_empty() {
            self.consumed.insert(at);
            return;
        }
        let record = Record::new(IdentificationAssignment::entity_type().name());
        let record = record.params([it.assigned_id, role]).param(description);
        self.put_record(at, record.param(self.items(items)));
    }

    /// What refers to an assignment that was split refers to each of its pieces.
    pub(super) fn items(&self, items: Vec<Id>) -> Vec<Id> {
        if self.aliases.is_empty() {
            return items;
        }
        let each = |item: Id| self.aliases.get(&item).cloned().unwrap_or(vec![item]);
        items.into_iter().flat_map(each).collect::<OrderedSet<Id>>().to_vec()
    }
}
