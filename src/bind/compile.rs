//! Compiling the Rust types of attributes into the value types that the walk checks against.

use super::catalog::{Catalog, Members};
use super::describe::{EntityType, Shape};
use crate::typecheck::{ANY, Aggregate, Choice, TypeSet, ValueType, ValueTypeId};

#[derive(Clone)]
pub(super) struct ValueTypes {
    pub(super) list: Vec<ValueType>,
    /// What each was compiled from, for messages.
    shapes: Vec<Shape>,
    /// The entities and selects among them.
    choices: Vec<(ValueTypeId, Members)>,
}

impl ValueTypes {
    pub(super) fn new() -> Self {
        ValueTypes { list: vec![ValueType::Any], shapes: vec![Shape::Any], choices: Vec::new() }
    }

    pub(super) fn compile(&mut self, catalog: &Catalog, shape: Shape) -> ValueTypeId {
        let value_type = match shape {
            Shape::Any => return ANY,
            Shape::Text => ValueType::String((0, u64::MAX)),
            Shape::Integer => ValueType::Integer,
            Shape::Real => ValueType::Real,
            Shape::Enumeration(["T", "F"]) => ValueType::boolean(),
            Shape::Enumeration(["F", "U", "T"]) => ValueType::logical(),
            Shape::Enumeration(items) => ValueType::enumeration(items),
            Shape::Optional(inner) => ValueType::MarkOr(b'$', self.compile(catalog, *inner)),
            Shape::Derivable(inner) => ValueType::MarkOr(b'*', self.compile(catalog, *inner)),
            Shape::Aggregate { of, min, max, unique } => ValueType::Aggregate(Aggregate {
                size: (min as u64, if max == usize::MAX { u64::MAX } else { max as u64 }),
                member: self.compile(catalog, *of),
                optional: false,
                unique,
                ordered: !unique,
            }),
            Shape::Instance | Shape::Entity(_) | Shape::Member(_) | Shape::Select(_) => {
                let found = self.choices.iter().find(|(id, _)| is_same(self.shapes[*id], shape));
                return found.map(|(id, _)| *id).unwrap_or_else(|| self.choice(catalog, shape));
            }
        };
        self.push(value_type, shape)
    }

    fn push(&mut self, value_type: ValueType, shape: Shape) -> ValueTypeId {
        self.list.push(value_type);
        self.shapes.push(shape);
        self.list.len() - 1
    }

    /// Its targets start empty: [`add_target`](Self::add_target) fills them.
    fn choice(&mut self, catalog: &Catalog, shape: Shape) -> ValueTypeId {
        let members = match shape {
            Shape::Entity(entity) => Members { entities: vec![entity()], ..Members::default() },
            Shape::Member(select) | Shape::Select(select) => catalog.members(select()),
            _ => Members { any_instance: true, ..Members::default() },
        };
        // It gets its id before its typed members are compiled, since they may lead back to it.
        let id = self.push(ValueType::Any, shape);
        self.choices.push((id, members.clone()));
        let mut choice = Choice { targets: Some(TypeSet::default()), ..Choice::default() };
        if let Shape::Select(_) = shape {
            choice.targets = choice.targets.filter(|_| members.has_references);
            choice.any_value = members.any_value;
            for (keyword, shape) in members.typed {
                let inner = self.compile(catalog, shape);
                choice.typed.entry(keyword.as_bytes().to_ascii_uppercase().into()).or_insert(inner);
            }
        }
        self.list[id] = ValueType::Choice(choice);
        id
    }

    /// Lets references lead to the type with this number, wherever it may fit. `entities` are its
    /// declared ones, and `open` says that it has others.
    pub(super) fn add_target(&mut self, number: usize, entities: &[&EntityType], open: bool) {
        for (id, members) in &self.choices {
            // What is not declared may be a subtype, or the part that a select admits.
            let is_select = matches!(self.shapes[*id], Shape::Member(_) | Shape::Select(_));
            let may_fit = entities.is_empty() || (open && is_select) || members.include(entities);
            if let ValueType::Choice(Choice { targets: Some(targets), .. }) = &mut self.list[*id]
                && may_fit
            {
                targets.insert(number);
            }
        }
    }

    /// The types that a reference may lead to, if some attribute holds such a reference.
    pub(super) fn targets_of(&self, reference: Shape) -> Option<&TypeSet> {
        let whole =
            if let Shape::Member(select) = reference { Shape::Select(select) } else { reference };
        self.choices.iter().find_map(|&(id, _)| match (&self.list[id], self.shapes[id]) {
            (ValueType::Choice(choice), shape)
                if is_same(shape, reference) || is_same(shape, whole) =>
            {
                choice.targets.as_ref()
            }
            _ => None,
        })
    }

    pub(super) fn name(&self, id: ValueTypeId) -> String {
        express_name(self.shapes[id])
    }
}

/// Whether two shapes are the same reference or select.
fn is_same(one: Shape, other: Shape) -> bool {
    match (one, other) {
        (Shape::Instance, Shape::Instance) => true,
        (Shape::Entity(one), Shape::Entity(other)) => one() == other(),
        (Shape::Member(one), Shape::Member(other)) | (Shape::Select(one), Shape::Select(other)) => {
            std::ptr::eq(one(), other())
        }
        _ => false,
    }
}

/// The EXPRESS type that a Rust type stands for.
fn express_name(shape: Shape) -> String {
    match shape {
        Shape::Any => "GENERIC",
        Shape::Text => "STRING",
        Shape::Integer => "INTEGER",
        Shape::Real => "REAL",
        Shape::Enumeration(["T", "F"]) => "BOOLEAN",
        Shape::Enumeration(["F", "U", "T"]) => "LOGICAL",
        Shape::Enumeration(_) => "ENUMERATION",
        Shape::Instance => "GENERIC_ENTITY",
        Shape::Entity(entity) => entity().name(),
        Shape::Member(select) | Shape::Select(select) => select().name,
        Shape::Optional(inner) | Shape::Derivable(inner) => return express_name(*inner),
        Shape::Aggregate { of, min, max, unique } => {
            let member = express_name(*of);
            return match unique {
                true => format!("SET [{min}:?] OF {member}"),
                false if min == max => format!("LIST [{min}:{max}] OF {member}"),
                false => format!("LIST OF {member}"),
            };
        }
    }
    .to_owned()
}
