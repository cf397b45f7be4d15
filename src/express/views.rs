//! Entities, attributes and types, borrowed from their schema.

use std::fmt;

use super::model::{AttributeId, AttributeKind, Body, EntityId, Model, Named, Slot, TypeId};

/// An entity of a [`Schema`](super::Schema).
#[derive(Clone, Copy)]
pub struct Entity<'a> {
    pub(super) model: &'a Model,
    pub(super) id: EntityId,
}

/// An attribute as an entity has it, after any redeclaration.
#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    model: &'a Model,
    id: AttributeId,
}

/// A TYPE declaration of a [`Schema`](super::Schema).
#[derive(Clone, Copy)]
pub struct DefinedType<'a> {
    pub(super) model: &'a Model,
    pub(super) id: TypeId,
}

impl<'a> Entity<'a> {
    /// Its name, as the schema writes it.
    pub fn name(self) -> &'a str {
        &self.model.entities[self.id].name
    }

    /// Whether only its subtypes can have instances.
    pub fn is_abstract(self) -> bool {
        self.model.entities[self.id].is_abstract
    }

    /// Whether it is the entity of this name, in any case, or a subtype of that.
    pub fn is_a(self, name: &str) -> bool {
        self.model.find_entity(name).is_some_and(|other| self.model.is_a(self.id, other))
    }

    /// Its direct supertypes, in order.
    pub fn supertypes(self) -> impl Iterator<Item = Entity<'a>> {
        self.model.entities[self.id].supertypes.iter().map(move |&id| Entity { id, ..self })
    }

    /// Its direct subtypes, in the order of their declarations.
    pub fn subtypes(self) -> impl Iterator<Item = Entity<'a>> {
        let subtypes = self.model.entities[self.id].subtypes.iter();
        subtypes.filter(|&&id| self.model.entities[id].known).map(move |&id| Entity { id, ..self })
    }

    /// The attribute for each parameter of a simple instance, in order: inherited ones first.
    /// One that is [derived](Attribute::is_derived) here is written `*`.
    pub fn parameters(self) -> impl ExactSizeIterator<Item = Attribute<'a>> {
        self.model.layout(self.id).parameters.iter().map(|slot| Attribute::of(self.model, slot))
    }

    /// The derived and inverse attributes that have no parameter, inherited ones first.
    pub fn other_attributes(self) -> impl ExactSizeIterator<Item = Attribute<'a>> {
        self.model.layout(self.id).others.iter().map(|slot| Attribute::of(self.model, slot))
    }
}

impl<'a> Attribute<'a> {
    pub(super) fn of(model: &'a Model, slot: &Slot) -> Attribute<'a> {
        Attribute { model, id: slot.current[0] }
    }

    fn kind(self) -> AttributeKind {
        self.model.attributes[self.id].kind
    }

    /// Its name as the schema writes it; the new one if it is RENAMED.
    pub fn name(self) -> &'a str {
        &self.model.attributes[self.id].name
    }

    /// The entity that first declares it. In a complex instance, that part has its parameter.
    pub fn declared_in(self) -> Entity<'a> {
        let original = self.model.attributes[self.id].original;
        Entity { model: self.model, id: self.model.attributes[original].owner }
    }

    /// Its type in EXPRESS, such as `LIST [1:3] OF length_measure`.
    pub fn type_text(self) -> String {
        self.model.spell(self.model.attributes[self.id].data_type)
    }

    /// Whether it may be `$`.
    pub fn is_optional(self) -> bool {
        self.kind() == AttributeKind::Explicit { optional: true }
    }

    /// Whether the schema computes it.
    pub fn is_derived(self) -> bool {
        self.kind() == AttributeKind::Derived
    }

    /// For an inverse attribute, the one by which other instances refer to this.
    pub fn inverse_of(self) -> Option<Attribute<'a>> {
        match self.kind() {
            AttributeKind::Inverse { of, .. } => Some(Attribute { id: of, ..self }),
            _ => None,
        }
    }
}

impl<'a> DefinedType<'a> {
    /// Its name, as the schema writes it.
    pub fn name(self) -> &'a str {
        &self.model.types[self.id].name
    }

    /// What it is defined as, in EXPRESS: `REAL`, another type's name, `SELECT`, `ENUMERATION`.
    pub fn type_text(self) -> String {
        match self.model.types[self.id].body {
            Body::DataType(data_type) => self.model.spell(data_type),
            Body::Select(_) => "SELECT".to_owned(),
            Body::Enumeration(_) => "ENUMERATION".to_owned(),
        }
    }

    /// For a select, the entities and types that can be chosen, in alphabetical order. It has
    /// those of the selects that it lists, of those that it is based on, and of its extensions.
    pub fn select_members(self) -> Option<Vec<&'a str>> {
        let model = self.model;
        let mut members = model.is_select(self.id).then(|| model.select_members(self.id))?;
        members.retain(|&member| !matches!(member, Named::Type(id) if model.is_select(id)));
        let mut names: Vec<_> = members.into_iter().map(|member| model.name_of(member)).collect();
        names.sort_by_cached_key(|name| name.to_ascii_lowercase());
        Some(names)
    }

    /// For an enumeration, its items in order, with those of what it is based on and of its
    /// extensions.
    pub fn enumeration_items(self) -> Option<Vec<&'a str>> {
        let is_enumeration = matches!(self.model.body(self.id), Body::Enumeration(_));
        is_enumeration.then(|| self.model.enumeration_items(self.id))
    }
}

macro_rules! debug_by_name {
    ($($type:ident),*) => {$(
        impl fmt::Debug for $type<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($type)).field(&self.name()).finish()
            }
        }
    )*};
}

debug_by_name!(Entity, Attribute, DefinedType);
