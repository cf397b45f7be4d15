//! The schema's types, compiled into tests of a document's values.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::express::layout::Layout;
use crate::express::model::{
    Body, Bound, Collection, EntityId, Model, Named, Shape, ShapeId, TypeId, Width,
};

pub(super) type NodeId = usize;

/// The node that takes any value, and looks only for dangling references.
pub(super) const ANY: NodeId = 0;

pub(super) struct Node {
    pub(super) test: Test,
    /// What it was compiled from, for messages.
    pub(super) source: Option<Source>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Named(Named),
    /// Any shape but a name.
    Shape(ShapeId),
}

pub(super) enum Test {
    Any,
    Integer,
    Real,
    Number,
    /// An INTEGER that redeclares a NUMBER, and so may be written as a real.
    Whole,
    String(Span),
    Binary(Span),
    /// In capitals.
    Enumeration(HashSet<Box<[u8]>>),
    /// An entity or a select.
    Choice(Choice),
    Aggregate(Members),
}

/// The least and the most of a size.
pub(super) type Span = (u64, u64);

#[derive(Default)]
pub(super) struct Choice {
    /// The types that a reference may lead to, if there may be one.
    pub(super) targets: Option<TypeSet>,
    /// By the keyword of a typed parameter.
    pub(super) typed: HashMap<Box<[u8]>, NodeId>,
}

pub(super) struct Members {
    pub(super) size: Span,
    pub(super) node: NodeId,
    pub(super) optional: bool,
    pub(super) distinct: bool,
    pub(super) ordered: bool,
}

/// A set of a document's type numbers.
#[derive(Clone)]
pub(super) struct TypeSet(Vec<u64>);

impl TypeSet {
    #[inline]
    pub(super) fn contains(&self, number: u32) -> bool {
        self.0[number as usize / 64] >> (number % 64) & 1 != 0
    }

    fn insert(&mut self, number: usize) {
        self.0[number / 64] |= 1 << (number % 64);
    }
}

/// Makes nodes from a list of those still wanted, since types may nest without end.
pub(super) struct Compiler<'a> {
    model: &'a Model,
    /// For each entity, the document's types that are of it.
    types_of: HashMap<EntityId, Vec<usize>>,
    /// The types that the schema lacks. They are reported once, not at each reference.
    unknown: TypeSet,
    /// For each node but the first, a type and the type that its values are written as.
    wanted: Vec<(Source, Source)>,
    numbers: HashMap<(Source, Source), NodeId>,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(model: &'a Model, layouts: &[Option<Cow<'_, Layout>>]) -> Self {
        let mut unknown = TypeSet(vec![0; layouts.len().div_ceil(64)]);
        let mut types_of: HashMap<_, Vec<_>> = HashMap::default();
        for (number, layout) in layouts.iter().enumerate() {
            match layout {
                Some(layout) => {
                    layout
                        .entities
                        .iter()
                        .for_each(|&at| types_of.entry(at).or_default().push(number));
                }
                None => unknown.insert(number),
            }
        }
        Compiler { model, types_of, unknown, wanted: Vec::new(), numbers: HashMap::default() }
    }

    /// The node for an attribute. Redeclaring one narrows its values, but does not change how
    /// they are written.
    pub(super) fn node(&mut self, shape: ShapeId, written_as: ShapeId) -> NodeId {
        self.want(self.source(shape), self.source(written_as))
    }

    pub(super) fn finish(mut self) -> Vec<Node> {
        let mut nodes = vec![Node { test: Test::Any, source: None }];
        while let Some(&(source, written_as)) = self.wanted.get(nodes.len() - 1) {
            nodes.push(Node { test: self.compile(source, written_as), source: Some(source) });
        }
        nodes
    }

    fn want(&mut self, source: Source, written_as: Source) -> NodeId {
        *self.numbers.entry((source, written_as)).or_insert_with(|| {
            self.wanted.push((source, written_as));
            self.wanted.len()
        })
    }

    fn source(&self, shape: ShapeId) -> Source {
        match self.model.shapes[shape] {
            Shape::Named(named) => Source::Named(named),
            _ => Source::Shape(shape),
        }
    }

    /// What is left without the names of defined types, but for selects and enumerations.
    fn essence(&self, source: Source) -> Source {
        match source {
            Source::Named(Named::Type(defined)) => match *self.model.body(defined) {
                Body::Shape(shape) => self.source(shape),
                _ => source,
            },
            _ => source,
        }
    }

    fn compile(&mut self, source: Source, written_as: Source) -> Test {
        let model = self.model;
        let (shape, written_as) = match (self.essence(source), self.essence(written_as)) {
            (Source::Named(entity @ Named::Entity(_)), _) => return self.choice(vec![entity]),
            (Source::Named(Named::Type(select)), _) if model.is_select(select) => {
                return self.choice(model.select_members(select));
            }
            (_, Source::Named(Named::Type(select))) if model.is_select(select) => {
                return self.narrowed(source, select);
            }
            (Source::Named(Named::Type(enumeration)), _) => {
                return enumeration_of(&model.enumeration_items(enumeration));
            }
            (Source::Shape(shape), Source::Shape(written_as)) => (shape, written_as),
            (Source::Shape(shape), _) => (shape, shape),
        };
        match (&model.shapes[shape], &model.shapes[written_as]) {
            (Shape::Boolean, _) => enumeration_of(&["T", "F"]),
            (Shape::Logical, _) => enumeration_of(&["T", "F", "U"]),
            (Shape::Integer, Shape::Number | Shape::Real) => Test::Whole,
            (Shape::Integer, _) => Test::Integer,
            (Shape::Number, _) => Test::Number,
            (Shape::Real, _) => Test::Real,
            (Shape::String(width), _) => Test::String(lengths(width.as_ref())),
            (Shape::Binary(width), _) => Test::Binary(lengths(width.as_ref())),
            (Shape::Generic | Shape::Named(_), _) => Test::Any,
            (Shape::GenericEntity, _) => {
                let targets = Some(TypeSet(vec![u64::MAX; self.unknown.0.len()]));
                Test::Choice(Choice { targets, ..Choice::default() })
            }
            (Shape::Aggregate(aggregate), outer) => {
                let outer = if let Shape::Aggregate(outer) = outer { outer } else { aggregate };
                Test::Aggregate(Members {
                    size: aggregate.sizes(),
                    node: self.node(aggregate.member, outer.member),
                    optional: aggregate.optional,
                    distinct: aggregate.unique || aggregate.collection == Collection::Set,
                    ordered: !matches!(aggregate.collection, Collection::Set | Collection::Bag),
                })
            }
        }
    }

    fn choice(&mut self, members: Vec<Named>) -> Test {
        let mut choice = Choice::default();
        for member in members {
            match (member, self.essence(Source::Named(member))) {
                (_, Source::Named(Named::Entity(entity))) => {
                    let targets = choice.targets.get_or_insert_with(|| self.unknown.clone());
                    self.types_of
                        .get(&entity)
                        .into_iter()
                        .flatten()
                        .for_each(|&at| targets.insert(at));
                }
                // A select inside a select has no keyword, but another name for one may.
                (Named::Type(at), _) if matches!(self.model.types[at].body, Body::Select(_)) => {}
                _ => self.add_typed(&mut choice, member, Source::Named(member)),
            }
        }
        Test::Choice(choice)
    }

    fn add_typed(&mut self, choice: &mut Choice, keyword: Named, source: Source) {
        let keyword = self.model.name_of(keyword).to_ascii_uppercase().into_bytes();
        choice.typed.insert(keyword.into(), self.want(source, source));
    }

    /// For a select that is redeclared as something that is no select or entity.
    fn narrowed(&mut self, source: Source, select: TypeId) -> Test {
        let mut choice = Choice::default();
        for member in self.model.select_members(select) {
            match (member, source) {
                (Named::Entity(_), _) => {}
                (Named::Type(listed), Source::Named(Named::Type(narrow))) => {
                    if self.specializes(listed, narrow) || self.specializes(narrow, listed) {
                        self.add_typed(&mut choice, member, source);
                    }
                }
                _ => self.add_typed(&mut choice, member, source),
            }
        }
        if let Source::Named(named) = source {
            self.add_typed(&mut choice, named, source);
        }
        Test::Choice(choice)
    }

    fn specializes(&self, narrow: TypeId, wide: TypeId) -> bool {
        let underlying = |&at: &TypeId| match self.model.types[at].body {
            Body::Shape(shape) => match self.source(shape) {
                Source::Named(Named::Type(next)) => Some(next),
                _ => None,
            },
            _ => None,
        };
        self.model.types[narrow].root == self.model.types[wide].root
            && std::iter::successors(Some(narrow), underlying).any(|at| at == wide)
    }
}

fn enumeration_of(items: &[&str]) -> Test {
    Test::Enumeration(
        items.iter().map(|item| item.as_bytes().to_ascii_uppercase().into()).collect(),
    )
}

fn lengths(width: Option<&Width>) -> Span {
    match width {
        Some(&Width { size: Bound::Fixed(size), fixed }) => {
            (if fixed { size.unsigned_abs() } else { 0 }, size.unsigned_abs())
        }
        _ => (0, u64::MAX),
    }
}
