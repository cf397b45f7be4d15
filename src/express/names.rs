//! Reading instances by the names that a schema gives their parameters.

use super::model::{Model, Slot};
use super::schema::Schema;
use super::views::Attribute;
use crate::document::table::Type;
use crate::document::{Document, Instance, Value};

impl Schema {
    /// The value of an instance's attribute, simple or complex, by its name in any case.
    ///
    /// A RENAMED attribute answers to each of its names. Where two supertypes have attributes of
    /// one name, the first counts, and `entity.name` tells them apart. The result is `None` if
    /// the instance has no such parameter; an optional one that is absent is [`Value::Unset`].
    ///
    /// ```
    /// use part21::{Document, express::Schema};
    ///
    /// let schema = Schema::open("fixtures/express/workshop.exp")?;
    /// let document = Document::open("fixtures/express/workshop.stp")?;
    /// for tool in schema.instances_of(&document, "tool") {
    ///     let name = schema.attribute(tool, "name").and_then(|value| value.as_text());
    ///     assert!(name.is_some());
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn attribute<'d>(&self, instance: Instance<'d>, name: &str) -> Option<Value<'d>> {
        let model = &*self.model;
        let layout = model.layout_of(instance.kind)?;
        let (entities, name) = match name.split_once('.') {
            Some((entity, name)) => (&model.entities[model.find_entity(entity)?].lineage, name),
            None => (&layout.entities, name),
        };
        let declared = entities.iter().flat_map(|&at| model.entities[at].attributes.clone());
        let place = declared
            .map(|at| &model.attributes[at])
            .filter(|attribute| attribute.name.eq_ignore_ascii_case(name))
            .find_map(|named| {
                layout.parameters.iter().position(|at| at.original == named.original)
            })?;
        if !instance.is_complex() {
            return instance.param(place);
        }
        let owner = model.attributes[layout.parameters[place].original].owner;
        let part = instance.parts().find(|part| model.find_entity(part.name()) == Some(owner))?;
        part.param(place - model.slots_of(&layout, Some(owner)).start)
    }

    /// For each of an instance's [parts](Instance::parts), as they are written, the attributes
    /// that its parameters stand for. A simple instance has one part.
    ///
    /// The list is empty for a part that is no entity of the schema. It is what the schema asks
    /// for, so a faulty instance may have more parameters or fewer.
    ///
    /// ```
    /// use part21::{Document, express::Schema};
    ///
    /// let schema = Schema::open("fixtures/express/workshop.exp")?;
    /// let document = Document::open("fixtures/express/workshop.stp")?;
    /// let instance = document.get(1).unwrap();
    /// for (part, attributes) in instance.parts().zip(schema.parameters(instance)) {
    ///     for (attribute, value) in attributes.iter().zip(part.params()) {
    ///         println!("{} = {value}", attribute.name());
    ///     }
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parameters(&self, instance: Instance<'_>) -> Vec<Vec<Attribute<'_>>> {
        let model = &*self.model;
        let named = |slots: &[Slot]| slots.iter().map(|slot| Attribute::of(model, slot)).collect();
        let parts: Vec<_> = instance.parts().map(|part| model.find_entity(part.name())).collect();
        if let ([Some(only)], false) = (&parts[..], instance.is_complex()) {
            return vec![named(&model.layout(*only).parameters)];
        }
        let layout = model.combine(&parts.iter().flatten().copied().collect::<Vec<_>>());
        let slots = |part| named(&layout.parameters[model.slots_of(&layout, Some(part))]);
        parts.into_iter().map(|part| part.map(slots).unwrap_or_default()).collect()
    }

    /// Whether an instance is of the entity with this name, in any case, or of a subtype.
    pub fn is_a(&self, instance: Instance<'_>, entity: &str) -> bool {
        self.model.type_is_a(instance.kind, entity)
    }

    /// The instances of an entity and of its subtypes, in file order.
    pub fn instances_of<'d>(
        &self,
        document: &'d Document,
        entity: &str,
    ) -> impl Iterator<Item = Instance<'d>> + use<'d> {
        let rows = document.rows_of(|kind| self.model.type_is_a(kind, entity));
        (0..rows.len()).filter_map(move |index| document.at(rows[index] as usize))
    }
}

impl Model {
    fn type_is_a(&self, kind: &Type, entity: &str) -> bool {
        self.find_entity(entity).is_some_and(|entity| self.has_entity(kind, entity))
    }
}
