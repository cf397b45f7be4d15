//! What an instance is: its entities, its attributes and the names that TYPEOF gives.

use std::rc::Rc;

use foldhash::HashMap;

use super::state::{Class, Field, Machine, TypeNames};
use crate::express::model::{Collection, EntityId, Layout, Named};
use crate::express::rules::program::type_symbol;
use crate::express::rules::stop::{Mistake, Outcome, Stop};
use crate::express::rules::symbols::Symbol;
use crate::express::rules::value::{Built, Logical, Tag, Value};
use crate::typecheck::TypeSet;

impl Machine<'_> {
    /// The class of an instance, and none for any other value.
    #[inline(always)]
    pub(super) fn class_of(&mut self, value: &Value) -> Outcome<Option<usize>> {
        match *value {
            Value::Stored(row) => self.class_of_row(row).map(Some),
            Value::Built(ref built) => Ok(Some(built.class)),
            _ => Ok(None),
        }
    }

    #[inline(always)]
    pub(super) fn class_of_row(&mut self, row: u32) -> Outcome<usize> {
        let number = self.rows[row as usize].type_id() as usize;
        match self.classes.of_type.get(number) {
            Some(&Some(class)) => Ok(class),
            _ => self.class_of_type(number).ok_or(Stop::Faulty(row)),
        }
    }

    #[cold]
    fn class_of_type(&mut self, number: usize) -> Option<usize> {
        let types = &self.context.document.types.list;
        let layout = self.model.layout_of(types.get(number)?)?;
        let class = self.add_class(layout.entities.clone(), &layout);
        self.classes.of_type.resize(types.len(), None);
        self.classes.of_type[number] = Some(class);
        Some(class)
    }

    fn class_of_parts(&mut self, parts: &[EntityId]) -> Outcome<usize> {
        if let Some(&class) = self.classes.of_parts.get(parts) {
            return Ok(class);
        }
        let class = self.add_class(parts.to_vec(), &self.model.combine(parts));
        self.classes.of_parts.insert(parts.to_vec(), class);
        let size = 64 + 8 * (parts.len() + self.classes.all[class].fields.len());
        self.memory.weight += size;
        self.spend(size).map(|()| class)
    }

    fn add_class(&mut self, mut parts: Vec<EntityId>, layout: &Layout) -> usize {
        let (model, program) = (self.model, self.program);
        let (mut fields, mut numbers) = (Vec::<Field>::new(), HashMap::default());
        for slot in layout.parameters.iter().chain(&layout.others) {
            let (original, current) = (slot.original, slot.current[0]);
            let owner = model.attributes[original].owner;
            let before = fields.last().filter(|it| model.attributes[it.original].owner == owner);
            let place_in_part = before.map_or(0, |before| before.place_in_part + 1);
            let derivation = program.derivations.get(&current).copied();
            numbers.insert(original, fields.len() as u32);
            fields.push(Field { original, current, derivation, place_in_part });
        }
        let mut by_name = HashMap::default();
        for id in layout.entities.iter().flat_map(|&at| model.entities[at].attributes.clone()) {
            let field = numbers[&model.attributes[id].original];
            let (first, is_ambiguous) =
                by_name.entry(program.attribute_names[id]).or_insert((field, false));
            *is_ambiguous |= *first != field;
        }
        let types =
            self.type_names(layout.entities.iter().copied().map(Named::Entity).collect(), &[]);
        parts.sort_unstable();
        self.classes.all.push(Class {
            parts,
            types,
            fields,
            parameters: layout.parameters.len(),
            by_name,
        });
        self.classes.all.len() - 1
    }

    /// The names of these, of every select that admits one of them, and of some simple types.
    fn type_names(&mut self, mut waiting: Vec<Named>, simple: &[&str]) -> Rc<TypeNames> {
        let (mut symbols, mut names) = (TypeSet::default(), Vec::new());
        while let Some(named) = waiting.pop() {
            let symbol = type_symbol(self.model, named);
            if !symbols.contains(symbol) {
                symbols.insert(symbol as usize);
                names.push(Value::Text(symbol, Tag::NONE));
                let selects = self.program.selects.get(&named).into_iter().flatten();
                waiting.extend(selects.copied().map(Named::Type));
            }
        }
        for name in simple {
            let symbol = self.intern(name);
            symbols.insert(symbol as usize);
            names.push(Value::Text(symbol, Tag::NONE));
        }
        Rc::new(TypeNames { symbols, value: Value::aggregate(Collection::Set, names) })
    }

    pub(super) fn types_of(&mut self, value: &Value) -> Outcome<Rc<TypeNames>> {
        if let Some(class) = self.class_of(value)? {
            return Ok(Rc::clone(&self.classes.all[class].types));
        }
        let key @ (tag, simple) = (value.tag(), simple_types(value));
        if let Some(names) = self.memory.type_names.get(&key) {
            return Ok(Rc::clone(names));
        }
        let defined = std::iter::successors(tag.defined_type(), |&at| self.model.alias_of(at));
        let names = self.type_names(defined.map(Named::Type).collect(), simple);
        self.memory.type_names.insert(key, Rc::clone(&names));
        Ok(names)
    }

    #[inline]
    pub(in crate::express::rules) fn is_of_type(
        &mut self,
        value: &Value,
        name: Symbol,
    ) -> Outcome<bool> {
        Ok(match self.class_of(value)? {
            Some(class) => self.classes.all[class].types.symbols.contains(name),
            None => !value.is_unset() && self.types_of(value)?.symbols.contains(name),
        })
    }

    #[inline]
    pub(super) fn is_a(&self, class: usize, entity: EntityId) -> bool {
        self.classes.all[class]
            .types
            .symbols
            .contains(type_symbol(self.model, Named::Entity(entity)))
    }

    /// `value\entity`
    #[inline]
    pub(super) fn group(&mut self, value: Value, entity: EntityId) -> Outcome<Value> {
        let class = self.class_of(&value)?;
        Ok(if class.is_some_and(|class| self.is_a(class, entity)) { value } else { Value::Unset })
    }

    /// All instances of an entity and its subtypes.
    pub(in crate::express::rules) fn population(&mut self, entity: EntityId) -> Value {
        let (context, weight) = (self.context, &mut self.memory.weight);
        let population = self.memory.populations.entry(entity).or_insert_with(|| {
            let rows = context.document.rows_of(|kind| context.model.has_entity(kind, entity));
            let rows = rows.iter().copied().filter(|&row| (context.governs)(row as usize));
            let population = Value::aggregate(Collection::Set, rows.map(Value::Stored).collect());
            *weight += population.weight();
            population
        });
        population.clone()
    }

    /// Constructs an entity from the last `count` values.
    pub(super) fn construct(&mut self, entity: EntityId, count: usize) -> Outcome<Value> {
        let class = self.class_of_parts(&[entity])?;
        // Its own parameters come last.
        let mut values = vec![Value::Unset; self.classes.all[class].parameters - count];
        values.extend(self.stack.drain(self.stack.len() - count..));
        self.built(class, values)
    }

    pub(super) fn built(&mut self, class: usize, values: Vec<Value>) -> Outcome<Value> {
        self.spend(values.len())?;
        let depth = 1 + values.iter().map(Value::depth).max().unwrap_or(0);
        self.admit(Value::Built(Rc::new(Built { class, values, depth })))
    }

    /// `value\entity` as an instance that has only that entity's own attributes.
    pub(super) fn part(&mut self, value: Value, entity: EntityId) -> Outcome<Value> {
        let value = self.group(value, entity)?;
        let Some(class) = self.class_of(&value)? else { return Ok(Value::Unset) };
        self.assemble(&[entity], &[(value, class)])
    }

    /// `left || right`
    pub(super) fn join_parts(&mut self, left: Value, right: Value) -> Outcome<Value> {
        let (Some(first), Some(second)) = (self.class_of(&left)?, self.class_of(&right)?) else {
            return Err(Mistake::Operand.into());
        };
        let mut parts = [first, second].map(|class| &self.classes.all[class].parts[..]).concat();
        parts.sort_unstable();
        if parts.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Mistake::RepeatedPart.into());
        }
        self.assemble(&parts, &[(left, first), (right, second)])
    }

    /// An instance of `parts`, with each value from the first source that has its part.
    fn assemble(&mut self, parts: &[EntityId], sources: &[(Value, usize)]) -> Outcome<Value> {
        let class = self.class_of_parts(parts)?;
        let mut values = vec![Value::Unset; self.classes.all[class].parameters];
        self.spend(parts.len() + values.len() * values.len() / 8)?;
        for (place, value) in values.iter_mut().enumerate() {
            let original = self.classes.all[class].fields[place].original;
            let owner = self.model.attributes[original].owner;
            let has_part = |class: usize| self.classes.all[class].parts.contains(&owner);
            if let Some((source, class)) = sources.iter().find(|source| has_part(source.1))
                && let Some(field) = self.field_of(*class, original)
            {
                *value = self.field_value(source, *class, field)?;
            }
        }
        self.built(class, values)
    }
}

fn simple_types(value: &Value) -> &'static [&'static str] {
    match value {
        Value::Logical(Logical::Unknown, _) => &["LOGICAL"],
        Value::Logical(..) => &["BOOLEAN", "LOGICAL"],
        Value::Integer(..) => &["INTEGER", "REAL", "NUMBER"],
        Value::Real(..) => &["REAL", "NUMBER"],
        Value::Text(..) => &["STRING"],
        Value::Bits(..) => &["BINARY"],
        Value::Aggregate(aggregate, _) => match aggregate.kind {
            Collection::Array => &["ARRAY"],
            Collection::List => &["LIST"],
            Collection::Set => &["SET"],
            Collection::Bag => &["BAG"],
            Collection::Any => &[],
        },
        _ => &[],
    }
}
