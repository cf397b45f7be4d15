//! What the macros record of each declaration: entities, their attributes, and selects.

use std::fmt;
use std::hash::{Hash, Hasher};

/// What an attribute holds. Entities and selects are reached through functions, since they may
/// refer to each other in cycles.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Shape {
    Any,
    Text,
    Integer,
    Real,
    Enumeration(&'static [&'static str]),
    /// A reference to any instance.
    Instance,
    /// A reference to an instance of this entity.
    Entity(fn() -> &'static EntityType),
    /// A reference to an instance that this select admits.
    Member(fn() -> &'static SelectType),
    /// Such a reference, or one of the select's typed values.
    Select(fn() -> &'static SelectType),
    Optional(&'static Shape),
    Derivable(&'static Shape),
    Aggregate {
        of: &'static Shape,
        min: usize,
        max: usize,
        unique: bool,
    },
}

impl Shape {
    /// The shape of the value or of each of its members, and whether it has members.
    pub(crate) fn member(self) -> (Shape, bool) {
        match self {
            Shape::Optional(of) | Shape::Derivable(of) => of.member(),
            Shape::Aggregate { of, .. } => (*of, true),
            single => (single, false),
        }
    }

    pub(crate) fn is_reference(self) -> bool {
        matches!(self, Shape::Instance | Shape::Entity(_) | Shape::Member(_) | Shape::Select(_))
    }
}

/// An attribute of an entity.
#[derive(Debug)]
#[doc(hidden)]
pub struct Field {
    pub name: &'static str,
    pub shape: Shape,
}

impl Field {
    /// Without the `r#` of a Rust keyword.
    pub(crate) fn name(&self) -> &'static str {
        self.name.strip_prefix("r#").unwrap_or(self.name)
    }
}

/// A member of a select: a typed value if it has a keyword.
#[derive(Debug)]
#[doc(hidden)]
pub struct Variant {
    pub keyword: Option<&'static str>,
    pub shape: Shape,
}

#[derive(Debug)]
#[doc(hidden)]
pub struct SelectType {
    pub name: &'static str,
    pub variants: &'static [Variant],
}

/// The declaration of an [`Entity`](super::Entity).
pub struct EntityType {
    name: &'static str,
    supertypes: &'static [fn() -> &'static EntityType],
    /// In the order of a simple record, inherited ones included.
    pub(crate) fields: &'static [Field],
}

/// An attribute, by the entity that introduces it and its place among that entity's own.
pub(super) type AttributeKey = (&'static EntityType, usize);

impl EntityType {
    #[doc(hidden)]
    pub const fn __new(
        name: &'static str,
        supertypes: &'static [fn() -> &'static EntityType],
        fields: &'static [Field],
    ) -> Self {
        EntityType { name, supertypes, fields }
    }

    /// The name, as it was declared.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The direct supertypes.
    pub fn supertypes(&self) -> impl Iterator<Item = &'static EntityType> + use<> {
        self.supertypes.iter().map(|supertype| supertype())
    }

    /// The names of the attributes, in the order of a simple record.
    pub fn attributes(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.fields.iter().map(Field::name)
    }

    /// Whether this is `other`, or a subtype of it.
    pub fn is_a(&self, other: &EntityType) -> bool {
        self == other || self.supertypes().any(|supertype| supertype.is_a(other))
    }

    /// Every supertype once, in the order in which a record has their attributes, then this.
    pub(crate) fn lineage(&'static self) -> Vec<&'static EntityType> {
        let mut lineage = Vec::new();
        for ancestor in self.supertypes().flat_map(EntityType::lineage).chain([self]) {
            if !lineage.contains(&ancestor) {
                lineage.push(ancestor);
            }
        }
        lineage
    }

    /// How many of the attributes are not inherited.
    pub(super) fn own_count(&'static self) -> usize {
        self.own_counts().last().map_or(0, |&(_, count)| count)
    }

    /// The lineage, each with how many of its attributes are not inherited.
    fn own_counts(&'static self) -> Vec<(&'static EntityType, usize)> {
        let mut counts: Vec<(&EntityType, usize)> = Vec::new();
        for entity in self.lineage() {
            let inherited = counts.iter().filter(|it| entity.is_a(it.0)).map(|it| it.1).sum();
            let Some(own) = entity.fields.len().checked_sub(inherited) else {
                panic!("{} must list the {inherited} attributes that it inherits", entity.name)
            };
            counts.push((entity, own));
        }
        counts
    }

    /// The key of each attribute, which is the same in every subtype.
    pub(super) fn attribute_keys(&'static self) -> Vec<AttributeKey> {
        let own = |(owner, count)| (0..count).map(move |index| (owner, index));
        self.own_counts().into_iter().flat_map(own).collect()
    }
}

/// Each declaration is equal only to itself.
impl PartialEq for EntityType {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for EntityType {}

impl Hash for EntityType {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

impl fmt::Debug for EntityType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// What a [`Ref`](super::Ref) can lead to: an entity, or a [select](super::select).
pub trait Target {
    #[doc(hidden)]
    const __REFERENCE: Shape;
}
