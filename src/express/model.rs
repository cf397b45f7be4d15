//! A schema with every name resolved, together with the schemas that it imports.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use super::counts::{Counts, Unevaluated};
use super::syntax::algorithm::ExprId;
pub(super) use super::syntax::tree::{Collection, Term};

pub(super) type EntityId = usize;
pub(super) type TypeId = usize;
pub(super) type AttributeId = usize;
pub(super) type DataTypeId = usize;

#[derive(Default)]
pub(super) struct Model {
    pub(super) name: Box<str>,
    /// The other schemas that were loaded for it, in name order.
    pub(super) imports: Vec<Box<str>>,
    pub(super) counts: Counts,
    pub(super) unevaluated: Unevaluated,
    pub(super) entities: Vec<EntityDef>,
    pub(super) types: Vec<TypeDef>,
    pub(super) attributes: Vec<AttributeDef>,
    pub(super) data_types: Vec<DataType>,
    pub(super) unique_rules: Vec<UniqueRule>,
    /// The entities and types that a file may name, in capitals.
    pub(super) names: HashMap<Box<str>, Named>,
    pub(super) constants: HashSet<Box<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Named {
    Entity(EntityId),
    Type(TypeId),
}

#[derive(Default)]
pub(super) struct EntityDef {
    pub(super) name: Box<str>,
    /// Whether the main schema declares or imports it, if only implicitly.
    pub(super) known: bool,
    pub(super) is_abstract: bool,
    pub(super) supertypes: Vec<EntityId>,
    pub(super) subtypes: Vec<EntityId>,
    /// Every supertype and then itself, in the order of their parameters.
    pub(super) lineage: Vec<EntityId>,
    /// Those that it declares or redeclares.
    pub(super) attributes: std::ops::Range<AttributeId>,
    pub(super) unique_rules: std::ops::Range<usize>,
    /// Supertype expressions, each in postfix order.
    pub(super) combinations: Vec<Vec<Term<EntityId>>>,
    pub(super) total_over: Vec<Vec<EntityId>>,
    pub(super) where_rules: usize,
    pub(super) layout: OnceLock<Layout>,
}

pub(super) struct AttributeDef {
    pub(super) name: Box<str>,
    pub(super) owner: EntityId,
    pub(super) data_type: DataTypeId,
    pub(super) kind: AttributeKind,
    /// The first declaration, which is this one unless it redeclares.
    pub(super) original: AttributeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AttributeKind {
    Explicit {
        optional: bool,
    },
    Derived,
    /// Of an attribute, by its first declaration, in instances of an entity.
    Inverse {
        entity: EntityId,
        of: AttributeId,
    },
}

/// The attributes of an entity, or of several that one instance combines.
#[derive(Clone, Default)]
pub(super) struct Layout {
    /// With every supertype, each after its own.
    pub(super) entities: Vec<EntityId>,
    /// The explicit attributes, in the order of the internal mapping.
    pub(super) parameters: Vec<Slot>,
    /// The derived and inverse attributes, which have no parameter.
    pub(super) others: Vec<Slot>,
}

/// One attribute with all its declarations.
#[derive(Clone)]
pub(super) struct Slot {
    pub(super) original: AttributeId,
    /// The declarations that no other overrides. There are several where two branches of
    /// inheritance each redeclare it. The strictest comes first: derived, then required.
    pub(super) current: Vec<AttributeId>,
}

pub(super) struct UniqueRule {
    pub(super) owner: EntityId,
    pub(super) label: Option<Box<str>>,
    /// By their first declarations.
    pub(super) attributes: Vec<AttributeId>,
}

pub(super) struct TypeDef {
    pub(super) name: Box<str>,
    pub(super) known: bool,
    pub(super) body: Body,
    /// Where a chain such as `TYPE a = b; TYPE b = c;` ends.
    pub(super) root: TypeId,
    pub(super) base: Option<TypeId>,
    pub(super) extensions: Vec<TypeId>,
    pub(super) where_rules: usize,
}

pub(super) enum Body {
    DataType(DataTypeId),
    Select(Vec<Named>),
    Enumeration(Vec<Box<str>>),
}

/// The type of an attribute, or what underlies a defined type, as it is written.
pub(super) enum DataType {
    Boolean,
    Logical,
    Integer,
    Number,
    Real,
    String(Option<Width>),
    Binary(Option<Width>),
    Generic,
    GenericEntity,
    Named(Named),
    Aggregate(Aggregate),
}

pub(super) struct Width {
    pub(super) size: Bound,
    pub(super) fixed: bool,
}

pub(super) struct Aggregate {
    pub(super) collection: Collection,
    pub(super) bounds: Option<(Bound, Bound)>,
    pub(super) optional: bool,
    pub(super) unique: bool,
    pub(super) member: DataTypeId,
}

pub(super) enum Bound {
    Fixed(i64),
    /// `?`
    Open,
    /// It depends on an instance or a function. These are its text and its expression.
    Computed(Box<str>, ExprId),
}

impl DataType {
    /// The two bounds of an aggregate, or the width of a string or binary, if it has them.
    pub(super) fn bounds(&self) -> impl Iterator<Item = &Bound> {
        let bounds = match self {
            DataType::Aggregate(Aggregate { bounds: Some((low, high)), .. }) => {
                [Some(low), Some(high)]
            }
            DataType::String(Some(width)) | DataType::Binary(Some(width)) => {
                [Some(&width.size), None]
            }
            _ => [None, None],
        };
        bounds.into_iter().flatten()
    }
}

impl Aggregate {
    /// The fewest and the most members, as far as the bounds are constant.
    pub(super) fn sizes(&self) -> (u64, u64) {
        let count = |bound: &Bound| match *bound {
            Bound::Fixed(count) => u64::try_from(count).ok(),
            _ => None,
        };
        match (self.collection, &self.bounds) {
            (Collection::Array, Some((Bound::Fixed(low), Bound::Fixed(high)))) => {
                let len = high.abs_diff(*low).saturating_add(1);
                (len, len)
            }
            (Collection::Array, _) | (_, None) => (0, u64::MAX),
            (_, Some((low, high))) => (count(low).unwrap_or(0), count(high).unwrap_or(u64::MAX)),
        }
    }
}

impl Model {
    /// The entity or type of this name, in any case.
    pub(super) fn find(&self, name: &str) -> Option<Named> {
        self.names.get(name).or_else(|| self.names.get(&*name.to_ascii_uppercase())).copied()
    }

    pub(super) fn find_entity(&self, name: &str) -> Option<EntityId> {
        match self.find(name)? {
            Named::Entity(entity) => Some(entity),
            Named::Type(_) => None,
        }
    }

    /// The nearest declaration of an attribute that an entity has, by its name in any case.
    pub(super) fn find_attribute(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        let lineage = self.entities[entity].lineage.iter().rev();
        let mut declared = lineage.flat_map(|&at| self.entities[at].attributes.clone());
        declared.find(|&at| self.attributes[at].name.eq_ignore_ascii_case(name))
    }

    /// `entity.attribute`
    pub(super) fn attribute_name(&self, attribute: AttributeId) -> String {
        let attribute = &self.attributes[attribute];
        format!("{}.{}", self.entities[attribute.owner].name, attribute.name)
    }

    pub(super) fn name_of(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self.entities[entity].name,
            Named::Type(defined) => &self.types[defined].name,
        }
    }

    pub(super) fn is_known(&self, named: Named) -> bool {
        match named {
            Named::Entity(entity) => self.entities[entity].known,
            Named::Type(defined) => self.types[defined].known,
        }
    }

    /// Whether an entity is `supertype` or a subtype of it.
    pub(super) fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self.entities[entity].lineage.contains(&supertype)
    }

    /// What a defined type is in the end.
    pub(super) fn body(&self, defined: TypeId) -> &Body {
        &self.types[self.types[defined].root].body
    }

    pub(super) fn is_select(&self, defined: TypeId) -> bool {
        matches!(self.body(defined), Body::Select(_))
    }

    /// The type that `TYPE a = b;` is another name for.
    pub(super) fn alias_of(&self, defined: TypeId) -> Option<TypeId> {
        let Body::DataType(data_type) = self.types[defined].body else { return None };
        let DataType::Named(Named::Type(other)) = self.data_types[data_type] else { return None };
        Some(other)
    }

    /// The entity or type that a data type names, inside any aggregates that are written out in it.
    pub(super) fn innermost(&self, mut data_type: DataTypeId) -> Option<Named> {
        while let DataType::Aggregate(aggregate) = &self.data_types[data_type] {
            data_type = aggregate.member;
        }
        if let DataType::Named(named) = self.data_types[data_type] { Some(named) } else { None }
    }

    /// A data type, or what it is in the end if it names a type that is no select or enumeration.
    pub(super) fn underlying(&self, data_type: DataTypeId) -> &DataType {
        if let DataType::Named(Named::Type(defined)) = self.data_types[data_type]
            && let Body::DataType(inner) = *self.body(defined)
        {
            return &self.data_types[inner];
        }
        &self.data_types[data_type]
    }

    /// Whether a bound or width that is written out in a data type is not constant.
    pub(super) fn has_computed_bound(&self, mut data_type: DataTypeId) -> bool {
        while !self.data_types[data_type].bounds().any(|it| matches!(it, Bound::Computed(..))) {
            let DataType::Aggregate(aggregate) = &self.data_types[data_type] else { return false };
            data_type = aggregate.member;
        }
        true
    }

    /// The types whose items a select or enumeration has: those that it is based on, itself, and
    /// its extensions.
    fn related_types(&self, defined: TypeId) -> Vec<TypeId> {
        let root = Some(self.types[defined].root);
        let mut related: Vec<_> = std::iter::successors(root, |&at| self.types[at].base).collect();
        related.reverse();
        let mut next = related.len() - 1;
        while let Some(&member) = related.get(next) {
            related
                .extend(self.types[member].extensions.iter().filter(|&&at| self.types[at].known));
            next += 1;
        }
        related
    }

    pub(super) fn enumeration_items(&self, defined: TypeId) -> Vec<&str> {
        let mut seen = HashSet::default();
        let items =
            self.related_types(defined).into_iter().flat_map(|at| match &self.types[at].body {
                Body::Enumeration(items) => &items[..],
                _ => &[],
            });
        items.filter(|item| seen.insert(item.to_ascii_uppercase())).map(|item| &**item).collect()
    }

    /// What a select itself lists, with its bases and extensions, each once.
    pub(super) fn listed_in(&self, select: TypeId) -> Vec<Named> {
        let mut listed = Vec::new();
        for at in self.related_types(select) {
            if let Body::Select(items) = &self.types[at].body {
                listed.extend(items.iter().filter(|&&item| self.is_known(item)));
            }
        }
        listed.sort_unstable();
        listed.dedup();
        listed
    }

    /// What a select lists, and what each select in that list does in turn.
    pub(super) fn select_members(&self, defined: TypeId) -> Vec<Named> {
        let (mut members, mut seen) = (Vec::new(), HashSet::default());
        let (mut selects, mut opened) = (vec![defined], HashSet::default());
        while let Some(select) = selects.pop() {
            for at in self.related_types(select) {
                let (Body::Select(items), true) = (&self.types[at].body, opened.insert(at)) else {
                    continue;
                };
                for &item in items.iter().filter(|&&item| self.is_known(item) && seen.insert(item))
                {
                    members.push(item);
                    match item {
                        Named::Type(inner) if self.is_select(inner) => selects.push(inner),
                        _ => {}
                    }
                }
            }
        }
        members
    }

    /// A data type in EXPRESS, such as `LIST [1:3] OF length_measure`.
    pub(super) fn spell(&self, mut data_type: DataTypeId) -> String {
        let mut text = String::new();
        while let DataType::Aggregate(aggregate) = &self.data_types[data_type] {
            text += match aggregate.collection {
                Collection::Array => "ARRAY",
                Collection::List => "LIST",
                Collection::Set => "SET",
                Collection::Bag => "BAG",
                Collection::Any => "AGGREGATE",
            };
            if let Some((low, high)) = &aggregate.bounds {
                text += &format!(" [{low}:{high}]");
            }
            text += " OF ";
            text += if aggregate.optional { "OPTIONAL " } else { "" };
            text += if aggregate.unique { "UNIQUE " } else { "" };
            data_type = aggregate.member;
        }
        text += match &self.data_types[data_type] {
            DataType::Boolean => "BOOLEAN",
            DataType::Logical => "LOGICAL",
            DataType::Integer => "INTEGER",
            DataType::Number => "NUMBER",
            DataType::Real => "REAL",
            DataType::String(_) => "STRING",
            DataType::Binary(_) => "BINARY",
            DataType::GenericEntity => "GENERIC_ENTITY",
            DataType::Named(named) => self.name_of(*named),
            DataType::Generic | DataType::Aggregate(_) => "GENERIC",
        };
        if let DataType::String(Some(width)) | DataType::Binary(Some(width)) =
            &self.data_types[data_type]
        {
            text += &format!("({}){}", width.size, if width.fixed { " FIXED" } else { "" });
        }
        text
    }
}

impl std::fmt::Display for Bound {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Bound::Fixed(value) => value.fmt(f),
            Bound::Open => f.write_str("?"),
            Bound::Computed(text, _) => f.write_str(text),
        }
    }
}
