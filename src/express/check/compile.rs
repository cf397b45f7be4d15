//! Compiling a schema's types into the value types that the walk checks against.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::express::model::{
    Body, Bound, Collection, DataType, DataTypeId, EntityId, Layout, Model, Named, TypeId, Width,
};
use crate::typecheck::{Aggregate, Bounds, Choice, TypeSet, ValueType, ValueTypeId};

/// A type of the schema.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Named(Named),
    /// Any data type but a name.
    DataType(DataTypeId),
}

impl Source {
    pub(super) fn name(self, model: &Model) -> String {
        match self {
            Source::Named(named) => model.name_of(named).to_owned(),
            Source::DataType(data_type) => model.spell(data_type),
        }
    }
}

/// Works through a queue and does not recurse, since types may nest without end.
pub(super) struct Compiler<'a> {
    model: &'a Model,
    /// How many types the document has.
    type_count: usize,
    /// For each entity, the document's types that are of it.
    types_of: HashMap<EntityId, Vec<usize>>,
    /// The types that the schema lacks. They are reported once, not at each reference.
    unknown: TypeSet,
    /// For each value type after `ANY`, a type and the type that its values are written as.
    queue: Vec<(Source, Source)>,
    ids: HashMap<(Source, Source), ValueTypeId>,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(model: &'a Model, layouts: &[Option<Cow<'_, Layout>>]) -> Self {
        let mut unknown = TypeSet::default();
        let mut types_of: HashMap<_, Vec<_>> = HashMap::default();
        for (number, layout) in layouts.iter().enumerate() {
            let Some(layout) = layout else {
                unknown.insert(number);
                continue;
            };
            layout.entities.iter().for_each(|&at| types_of.entry(at).or_default().push(number));
        }
        let (queue, ids) = Default::default();
        Compiler { model, type_count: layouts.len(), types_of, unknown, queue, ids }
    }

    /// The type of an attribute. Redeclaring one narrows its values, but does not change how
    /// they are written.
    pub(super) fn value_type(&mut self, of: DataTypeId, written_as: DataTypeId) -> ValueTypeId {
        self.enqueue(self.source(of), self.source(written_as))
    }

    /// Gives the value types, and the source of each.
    pub(super) fn finish(mut self) -> (Vec<ValueType>, Vec<Option<Source>>) {
        let (mut value_types, mut sources) = (vec![ValueType::Any], vec![None]);
        while let Some(&(source, written_as)) = self.queue.get(value_types.len() - 1) {
            value_types.push(self.compile(source, written_as));
            sources.push(Some(source));
        }
        (value_types, sources)
    }

    fn enqueue(&mut self, source: Source, written_as: Source) -> ValueTypeId {
        *self.ids.entry((source, written_as)).or_insert_with(|| {
            self.queue.push((source, written_as));
            self.queue.len()
        })
    }

    fn source(&self, data_type: DataTypeId) -> Source {
        match self.model.data_types[data_type] {
            DataType::Named(named) => Source::Named(named),
            _ => Source::DataType(data_type),
        }
    }

    /// What a defined type stands for in the end. A select or an enumeration keeps its name.
    fn underlying(&self, source: Source) -> Source {
        match source {
            Source::Named(Named::Type(defined)) => match *self.model.body(defined) {
                Body::DataType(data_type) => self.source(data_type),
                _ => source,
            },
            _ => source,
        }
    }

    fn compile(&mut self, source: Source, written_as: Source) -> ValueType {
        let model = self.model;
        let (data_type, written_as) = match (self.underlying(source), self.underlying(written_as)) {
            (Source::Named(entity @ Named::Entity(_)), _) => return self.choice(vec![entity]),
            (Source::Named(Named::Type(select)), _) if model.is_select(select) => {
                return self.choice(model.select_members(select));
            }
            (_, Source::Named(Named::Type(select))) if model.is_select(select) => {
                return self.narrowed(source, select);
            }
            (Source::Named(Named::Type(enumeration)), _) => {
                return ValueType::enumeration(&model.enumeration_items(enumeration));
            }
            (Source::DataType(data_type), Source::DataType(written_as)) => (data_type, written_as),
            (Source::DataType(data_type), _) => (data_type, data_type),
        };
        match (&model.data_types[data_type], &model.data_types[written_as]) {
            (DataType::Boolean, _) => ValueType::boolean(),
            (DataType::Logical, _) => ValueType::logical(),
            (DataType::Integer, DataType::Number | DataType::Real) => ValueType::WholeNumber,
            (DataType::Integer, _) => ValueType::Integer,
            (DataType::Number, _) => ValueType::Number,
            (DataType::Real, _) => ValueType::Real,
            (DataType::String(width), _) => ValueType::String(lengths(width.as_ref())),
            (DataType::Binary(width), _) => ValueType::Binary(lengths(width.as_ref())),
            (DataType::Generic | DataType::Named(_), _) => ValueType::Any,
            (DataType::GenericEntity, _) => {
                let targets = Some(TypeSet::all(self.type_count));
                ValueType::Choice(Choice { targets, ..Choice::default() })
            }
            (DataType::Aggregate(aggregate), outer) => {
                let outer = if let DataType::Aggregate(outer) = outer { outer } else { aggregate };
                ValueType::Aggregate(Aggregate {
                    size: aggregate.sizes(),
                    member: self.value_type(aggregate.member, outer.member),
                    optional: aggregate.optional,
                    unique: aggregate.unique || aggregate.collection == Collection::Set,
                    ordered: !matches!(aggregate.collection, Collection::Set | Collection::Bag),
                })
            }
        }
    }

    fn choice(&mut self, members: Vec<Named>) -> ValueType {
        let mut choice = Choice::default();
        for member in members {
            match (member, self.underlying(Source::Named(member))) {
                (_, Source::Named(Named::Entity(entity))) => {
                    let targets = choice.targets.get_or_insert_with(|| self.unknown.clone());
                    let numbers = self.types_of.get(&entity).into_iter().flatten();
                    numbers.for_each(|&number| targets.insert(number));
                }
                // A select inside a select has no keyword, but another name for one may.
                (Named::Type(at), _) if matches!(self.model.types[at].body, Body::Select(_)) => {}
                _ => self.add_typed(&mut choice, member, Source::Named(member)),
            }
        }
        ValueType::Choice(choice)
    }

    fn add_typed(&mut self, choice: &mut Choice, keyword: Named, source: Source) {
        let keyword = self.model.name_of(keyword).to_ascii_uppercase().into_bytes();
        choice.typed.insert(keyword.into(), self.enqueue(source, source));
    }

    /// For a select that is redeclared as something that is no select or entity.
    fn narrowed(&mut self, source: Source, select: TypeId) -> ValueType {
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
        ValueType::Choice(choice)
    }

    fn specializes(&self, narrow: TypeId, wide: TypeId) -> bool {
        self.model.types[narrow].root == self.model.types[wide].root
            && std::iter::successors(Some(narrow), |&at| self.model.alias_of(at))
                .any(|at| at == wide)
    }
}

fn lengths(width: Option<&Width>) -> Bounds {
    match width {
        Some(&Width { size: Bound::Fixed(size), fixed }) => {
            (if fixed { size.unsigned_abs() } else { 0 }, size.unsigned_abs())
        }
        _ => (0, u64::MAX),
    }
}
