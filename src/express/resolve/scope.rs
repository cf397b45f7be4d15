//! What each name means in each schema: its declarations, USE FROM and REFERENCE FROM.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::{Resolver, SchemaId};
use crate::express::counts::Counts;
use crate::express::model::{EntityId, Named};
use crate::express::syntax::token::Name;
use crate::express::syntax::tree::{AlgorithmKind, Declaration, add};

/// How many names all scopes together may hold. A chain of imports makes that quadratic; all
/// the modules of an application protocol come to about a million.
const MAX_NAMES: usize = 10_000_000;

pub(super) type Scope<'a> = HashMap<&'a str, Entry>;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) item: Item,
    /// Where it got this name.
    pub(super) name: Name,
    /// Whether other schemas can import it from this one: not if it is only REFERENCEd.
    exported: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::express) enum Item {
    Named(Named),
    Constant(usize),
    /// A function or procedure.
    Algorithm(usize),
    /// A rule or subtype constraint, which cannot be imported.
    Rule,
}

impl Item {
    fn can_be_imported(self, is_use: bool) -> bool {
        match self {
            Item::Named(_) => true,
            Item::Constant(_) | Item::Algorithm(_) => !is_use,
            Item::Rule => false,
        }
    }
}

/// A schema that asks another for one item, or for all.
#[derive(Clone, Copy)]
struct Importer {
    schema: SchemaId,
    is_use: bool,
    /// The item's name in the importer, or else the name of the other schema.
    at: Name,
}

impl<'a> Resolver<'a> {
    pub(super) fn build_scopes(&mut self) {
        let mut pending = VecDeque::new();
        for schema in 0..self.schemas.len() {
            let counts = self.declare(schema, &mut pending);
            if schema == 0 {
                self.model.counts = counts;
            }
        }
        self.import(pending);
    }

    fn declare(&mut self, schema: SchemaId, pending: &mut VecDeque<(SchemaId, &'a str)>) -> Counts {
        let (mut scope, mut counts) = (Scope::default(), Counts::default());
        for declaration in &self.schemas[schema].body {
            let (name, item, count) = match declaration {
                Declaration::Constant { name, value, .. } => {
                    let number = add(&mut self.constants, (schema, *value));
                    (*name, Item::Constant(number), &mut counts.constants)
                }
                Declaration::Entity(entity) => {
                    let number = add(&mut self.entities, (schema, entity));
                    (entity.name, Item::Named(Named::Entity(number)), &mut counts.entities)
                }
                Declaration::Type(defined) => {
                    let number = add(&mut self.types, (schema, defined));
                    (defined.name, Item::Named(Named::Type(number)), &mut counts.types)
                }
                Declaration::Constraint(constraint) => {
                    self.constraints.push((schema, constraint));
                    (constraint.name, Item::Rule, &mut counts.subtype_constraints)
                }
                &Declaration::Algorithm(number) => {
                    let algorithm = &self.sources.tree.algorithms[number];
                    let (name, item) = (algorithm.name, Item::Algorithm(number));
                    match algorithm.kind {
                        AlgorithmKind::Function { .. } => (name, item, &mut counts.functions),
                        AlgorithmKind::Procedure { .. } => (name, item, &mut counts.procedures),
                        AlgorithmKind::Rule { .. } => (name, Item::Rule, &mut counts.rules),
                    }
                }
            };
            *count += 1;
            let key = self.sources.key(name);
            match scope.insert(key, Entry { item, name, exported: true }) {
                Some(first) => self.conflict(name, "is declared twice", Some(first.name)),
                None => pending.push_back((schema, key)),
            }
        }
        self.scopes.push(scope);
        counts
    }

    /// Passes each name on to the schemas that ask for it, until there is nothing new. Schemas
    /// may import from each other in a circle.
    fn import(&mut self, mut pending: VecDeque<(SchemaId, &'a str)>) {
        let sources = self.sources;
        let numbers: HashMap<&str, SchemaId> =
            self.schemas.iter().zip(0..).map(|(decl, at)| (sources.key(decl.name), at)).collect();
        let mut wants_all = vec![Vec::new(); self.schemas.len()];
        let mut wants_one: HashMap<(SchemaId, &str), Vec<Importer>> = HashMap::default();
        let mut wanted = Vec::new();
        for (schema, decl) in self.schemas.iter().enumerate() {
            for interface in &decl.interfaces {
                let (from, is_use) = (numbers[sources.key(interface.schema)], interface.is_use);
                let Some(items) = &interface.items else {
                    wants_all[from].push(Importer { schema, is_use, at: interface.schema });
                    continue;
                };
                for &(there, at) in items {
                    let importers = wants_one.entry((from, sources.key(there))).or_default();
                    importers.push(Importer { schema, is_use, at });
                    wanted.push((from, there, is_use));
                }
            }
        }

        let mut total = 0;
        while let Some((from, key)) = pending.pop_front() {
            let Entry { item, name, .. } = self.scopes[from][key];
            let by_name =
                wants_one.get(&(from, key)).into_iter().flatten().map(|one| (one, one.at));
            for (importer, name) in wants_all[from].iter().map(|all| (all, name)).chain(by_name) {
                if !item.can_be_imported(importer.is_use) {
                    continue;
                }
                let (key, exported) = (sources.key(name), importer.is_use);
                let scope = &mut self.scopes[importer.schema];
                total += usize::from(!scope.contains_key(key));
                let entry = scope.entry(key).or_insert(Entry { item, name, exported: false });
                if entry.item != item {
                    let cause = format!("brings in a second meaning for {}", self.quoted(name));
                    self.fault(importer.at, cause);
                } else if exported && !std::mem::replace(&mut entry.exported, true) {
                    pending.push_back((importer.schema, key));
                }
                if total > MAX_NAMES {
                    return self.fault(importer.at, "takes the imported names past ten million");
                }
            }
        }

        for (from, name, is_use) in wanted {
            let schema = self.quoted(self.schemas[from].name);
            match self.scopes[from].get(sources.key(name)) {
                None => self.fault(name, format!("is not declared in {schema}")),
                Some(entry) if !entry.exported => self.fault(
                    name,
                    format!("is only REFERENCEd in {schema}, and cannot be imported from there"),
                ),
                Some(entry) if entry.item.can_be_imported(is_use) => {}
                Some(entry) if entry.item == Item::Rule => {
                    self.fault(name, "is a rule or constraint, which cannot be imported");
                }
                Some(_) => self.fault(name, "is no entity or type, so it needs REFERENCE FROM"),
            }
        }
    }

    pub(super) fn item(&self, schema: SchemaId, name: Name) -> Option<Item> {
        self.scopes[schema].get(self.sources.key(name)).map(|entry| entry.item)
    }

    /// The entity or type of this name; it is a fault if there is none.
    pub(super) fn named(&mut self, schema: SchemaId, name: Name) -> Option<Named> {
        match self.item(schema, name) {
            Some(Item::Named(named)) => return Some(named),
            Some(_) => self.fault(name, "is no entity or type"),
            None => self.fault(name, "is neither declared nor imported"),
        }
        None
    }

    /// The entity of this name; it is a fault if there is none.
    pub(super) fn entity(&mut self, schema: SchemaId, name: Name) -> Option<EntityId> {
        match self.named(schema, name)? {
            Named::Entity(entity) => return Some(entity),
            Named::Type(_) => self.fault(name, "is a type, where an entity is needed"),
        }
        None
    }

    pub(super) fn entity_list(&mut self, schema: SchemaId, names: &[Name]) -> Vec<EntityId> {
        names.iter().filter_map(|&name| self.entity(schema, name)).collect()
    }
}
