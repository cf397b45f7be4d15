//! What the declarations say of each type in a document, worked out once so that no instance needs
//! a name looked up.

use foldhash::HashMap;

use super::catalog::Catalog;
use super::compile::ValueTypes;
use super::describe::{AttributeKey, EntityType, Shape};
use crate::diagnostic::{Code, Severity};
use crate::document::Document;
use crate::typecheck::{Parameter, Presence, RecordType, ValueTypeId, messages};

/// The number of the plan for every type that is not declared.
const UNDECLARED: usize = 0;

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) catalog: Catalog,
    pub(super) value_types: ValueTypes,
    /// The attributes of all entities.
    pub(super) attributes: Vec<AttributePlan>,
    /// Where each entity's attributes start in that list, by its name.
    first_attributes: HashMap<&'static str, usize>,
    /// A type may get its plan before the document has an instance of it, so these have numbers of
    /// their own.
    pub(super) types: Vec<TypePlan>,
    numbers_by_name: HashMap<(String, bool), u32>,
    /// By the document's type numbers.
    numbers: Vec<u32>,
}

/// An attribute as one entity declares it.
#[derive(Clone)]
pub(super) struct AttributePlan {
    pub(super) entity: &'static EntityType,
    pub(super) name: &'static str,
    presence: Presence,
    value_type: ValueTypeId,
}

/// All that is known of one type in the document.
#[derive(Clone, Default)]
pub(super) struct TypePlan {
    pub(super) record: RecordType,
    /// The entity of a simple record, or those of the declared parts of a complex one.
    pub(super) parts: Vec<&'static EntityType>,
    /// The most specific entities.
    pub(super) leaves: Vec<&'static EntityType>,
    /// One for each entity that an instance can be read as.
    layouts: Vec<Layout>,
}

/// Where the attributes of an entity lie in the records of one type.
#[derive(Clone)]
pub(super) struct Layout {
    entity: &'static EntityType,
    /// For each attribute, its part in [`TypePlan::parts`] and its place in that part.
    pub(super) places: Vec<(usize, usize)>,
    /// Whether they are the first parameters of a simple record, in order.
    pub(super) is_prefix: bool,
}

impl TypePlan {
    #[inline]
    pub(super) fn is_declared(&self) -> bool {
        !self.parts.is_empty()
    }

    #[inline]
    pub(super) fn layout(&self, entity: &EntityType) -> Option<&Layout> {
        self.layouts.iter().find(|layout| layout.entity == entity)
    }

    /// Finds the leaves and layouts of a type with these parts, and any fault of the combination.
    fn new(mut parts: Vec<&'static EntityType>, complex: bool, open: bool) -> TypePlan {
        let repeated = parts.windows(2).find(|pair| pair[0] == pair[1]);
        let mut fault = repeated.map(|pair| messages::repeated_part(pair[0].name()));
        parts.dedup();
        let is_leaf = |part: &&EntityType| !parts.iter().any(|it| it != part && it.is_a(part));
        let leaves: Vec<_> = parts.iter().copied().filter(is_leaf).collect();

        let simple = parts[0].attribute_keys();
        let place = |key: AttributeKey| match complex {
            true => Some((parts.iter().position(|&part| part == key.0)?, key.1)),
            false => Some((0, simple.iter().position(|&found| found == key)?)),
        };
        let mut layouts: Vec<Layout> = Vec::new();
        for leaf in &leaves {
            for entity in leaf.lineage() {
                match entity.attribute_keys().into_iter().map(place).collect::<Option<Vec<_>>>() {
                    None => {
                        _ = fault.get_or_insert(messages::missing_part(entity.name(), leaf.name()))
                    }
                    Some(_) if layouts.iter().any(|layout| layout.entity == entity) => {}
                    Some(places) => {
                        let is_prefix = !complex && places.iter().zip(0..).all(|(at, n)| at.1 == n);
                        layouts.push(Layout { entity, places, is_prefix });
                    }
                }
            }
        }
        let fault = fault.map(|message| (Severity::Error, Code::BadComplex, message));
        let record = RecordType { complex, open, fault, ..RecordType::default() };
        TypePlan { record, parts, leaves, layouts }
    }
}

impl Plan {
    pub(super) fn new(catalog: Catalog) -> Plan {
        let mut value_types = ValueTypes::new();
        let (mut attributes, mut first_attributes) = (Vec::new(), HashMap::default());
        for &entity in catalog.entities.values() {
            first_attributes.insert(entity.name(), attributes.len());
            for (index, field) in entity.fields.iter().enumerate() {
                let (presence, shape) = match field.shape {
                    Shape::Optional(&of) if catalog.requires(entity, index) => {
                        (Presence::Required, of)
                    }
                    Shape::Optional(&of) => (Presence::Optional, of),
                    shape => (Presence::Required, shape),
                };
                let value_type = value_types.compile(&catalog, shape);
                attributes.push(AttributePlan { entity, name: field.name(), presence, value_type });
            }
        }
        value_types.add_target(UNDECLARED, &[], true);
        let record = RecordType { open: true, ..RecordType::default() };
        let types = vec![TypePlan { record, ..TypePlan::default() }];
        let (numbers_by_name, numbers) = Default::default();
        Plan { catalog, value_types, attributes, first_attributes, types, numbers_by_name, numbers }
    }

    /// Makes plans for the types that the document has gained.
    pub(super) fn add_new_types(&mut self, document: &Document) {
        for found in &document.types.list[self.numbers.len()..] {
            let number = self.number_of(&found.name, found.complex);
            self.numbers.push(number as u32);
        }
    }

    /// The number of the plan for one of the document's types. A removed row has none.
    #[inline]
    pub(super) fn number_for(&self, type_id: u32) -> Option<u32> {
        self.numbers.get(type_id as usize).copied()
    }

    #[inline]
    pub(super) fn of_type(&self, type_id: u32) -> Option<&TypePlan> {
        Some(&self.types[self.number_for(type_id)? as usize])
    }

    /// For each of the document's types, whether its instances are of this entity.
    pub(super) fn types_of(&self, entity: &EntityType) -> Vec<bool> {
        self.numbers.iter().map(|&at| self.types[at as usize].layout(entity).is_some()).collect()
    }

    /// The number of the plan for a type name, which is made if there is none yet.
    pub(super) fn number_of(&mut self, name: &str, complex: bool) -> usize {
        let declared = |part| self.catalog.entities.get(part).copied();
        let mut parts: Vec<_> = name.split('+').filter_map(declared).collect();
        let open = parts.len() < name.split('+').count();
        parts.extend(self.catalog.subtypes.get(name).filter(|_| open && !complex));
        if parts.is_empty() {
            return UNDECLARED;
        }
        let key = (name.to_owned(), complex);
        if let Some(&number) = self.numbers_by_name.get(&key) {
            return number as usize;
        }
        let (mut plan, number) = (TypePlan::new(parts, complex, open), self.types.len());
        if plan.record.fault.is_none() {
            self.add_parameters(&mut plan, name);
        }
        self.value_types.add_target(number, &plan.leaves, open);
        self.numbers_by_name.insert(key, number as u32);
        self.types.push(plan);
        number
    }

    /// Gives each parameter the types that the most specific entities declare for it.
    fn add_parameters(&self, plan: &mut TypePlan, name: &str) {
        for (part, entity) in plan.parts.iter().enumerate() {
            let (keyword, count) = match plan.record.complex {
                true => (entity.name().to_ascii_uppercase(), entity.own_count()),
                false => (name.to_owned(), entity.fields.len()),
            };
            let start = plan.record.parameters.len();
            plan.record.parts.push((keyword.into(), start..start + count));
            for place in 0..count {
                let declared = plan.leaves.iter().filter_map(|leaf| {
                    let index =
                        plan.layout(leaf)?.places.iter().position(|&at| at == (part, place))?;
                    Some(self.first_attributes[leaf.name()] + index)
                });
                let parameter = self.parameter(declared.collect());
                plan.record.parameters.push(parameter);
            }
        }
    }

    /// The parameter that is all of these attributes. There is at least one, since every part is a
    /// leaf or a supertype of one.
    fn parameter(&self, mut attributes: Vec<usize>) -> Parameter {
        // The first decides on `$`, so it must be the strictest.
        attributes.sort_by_key(|&at| self.attributes[at].presence == Presence::Optional);
        let typed = |&at: &usize| (at, self.attributes[at].value_type);
        let (attribute, value_type) = typed(&attributes[0]);
        Parameter {
            presence: self.attributes[attribute].presence,
            attribute,
            value_type,
            redeclarations: attributes[1..].iter().map(typed).collect(),
            inverses: Vec::new(),
        }
    }
}
