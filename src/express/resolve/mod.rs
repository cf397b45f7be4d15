//! Resolving names: from the syntax trees of a schema and its imports to its model.

mod data_types;
mod defined_types;
mod entities;
mod scope;
mod visibility;

use foldhash::HashMap;

use super::error::SchemaError;
use super::model::{AttributeId, EntityId, Model};
use super::syntax::Sources;
use super::syntax::algorithm::ExprId;
use super::syntax::token::Name;
use super::syntax::tree::{ConstraintDecl, EntityDecl, SchemaDecl, TypeDecl};
use crate::diagnostic::{Code, Finding, quote};
pub(super) use scope::Item;
use scope::Scope;

/// An index into [`Resolver::schemas`].
pub(super) type SchemaId = usize;

struct Resolver<'a> {
    sources: &'a Sources,
    /// The main schema comes first.
    schemas: Vec<&'a SchemaDecl>,
    scopes: Vec<Scope<'a>>,
    /// Numbered as in the model, each with the schema that declares it.
    entities: Vec<(SchemaId, &'a EntityDecl)>,
    types: Vec<(SchemaId, &'a TypeDecl)>,
    constants: Vec<(SchemaId, ExprId)>,
    constraints: Vec<(SchemaId, &'a ConstraintDecl)>,
    /// The entities of each global rule.
    rules: Vec<Vec<EntityId>>,
    attributes: HashMap<(EntityId, &'a str), AttributeId>,
    model: Model,
    faults: Vec<Finding>,
}

/// Resolves the given schemas of the tree: the main one, and then all that it imports from.
pub(super) fn resolve(sources: &Sources, schemas: &[usize]) -> Result<Model, SchemaError> {
    let mut resolver = Resolver::new(sources, schemas);
    // Each step relies on those before it having found nothing wrong.
    for step in [
        Resolver::build_scopes,
        Resolver::link,
        Resolver::order,
        Resolver::relate_attributes,
        Resolver::mark_known,
    ] {
        step(&mut resolver);
        if !resolver.faults.is_empty() {
            return Err(sources.error(resolver.faults));
        }
    }
    Ok(resolver.model)
}

/// The declarations of schemas that have been resolved, numbered as in their model.
pub(super) struct Names<'a> {
    pub(super) schemas: Vec<&'a SchemaDecl>,
    pub(super) entities: Vec<(SchemaId, &'a EntityDecl)>,
    pub(super) types: Vec<(SchemaId, &'a TypeDecl)>,
    pub(super) constants: Vec<(SchemaId, ExprId)>,
    scopes: Vec<Scope<'a>>,
}

impl<'a> Names<'a> {
    /// Builds the scopes again. Only rules need them after loading, so a model does not keep them.
    pub(super) fn new(sources: &'a Sources, schemas: &[usize]) -> Names<'a> {
        let mut resolver = Resolver::new(sources, schemas);
        resolver.build_scopes();
        let Resolver { schemas, entities, types, constants, scopes, .. } = resolver;
        Names { schemas, entities, types, constants, scopes }
    }

    /// What a name in capitals means in a schema.
    pub(super) fn item(&self, schema: SchemaId, key: &str) -> Option<Item> {
        self.scopes[schema].get(key).map(|entry| entry.item)
    }
}

impl<'a> Resolver<'a> {
    fn new(sources: &'a Sources, schemas: &[usize]) -> Self {
        Resolver {
            sources,
            schemas: schemas.iter().map(|&schema| &sources.tree.schemas[schema]).collect(),
            scopes: Vec::new(),
            entities: Vec::new(),
            types: Vec::new(),
            constants: Vec::new(),
            constraints: Vec::new(),
            rules: Vec::new(),
            attributes: HashMap::default(),
            model: Model::default(),
            faults: Vec::new(),
        }
    }

    /// Looks up every name of an entity or a type.
    fn link(&mut self) {
        self.link_types();
        self.link_entities();
        self.link_algorithms();
    }

    /// Follows the chains of supertypes and of defined types, which must have no cycle.
    fn order(&mut self) {
        self.order_types();
        self.order_entities();
    }

    /// Reports a fault at a name: the message is that name and then `cause`.
    fn fault(&mut self, name: Name, cause: impl std::fmt::Display) {
        self.conflict(name, cause, None);
    }

    /// As [`fault`](Self::fault), with the place of an earlier name.
    fn conflict(&mut self, name: Name, cause: impl std::fmt::Display, first: Option<Name>) {
        let message = format!("{} {cause}", self.quoted(name));
        let fault = Finding::error(Code::SchemaFault, name.span(), message);
        self.faults.push(fault.related("first here", first.map(Name::span)));
    }

    fn quoted(&self, name: Name) -> String {
        format!("`{}`", quote::text(self.sources.spelling(name)))
    }

    /// Reports each name that is in the list twice.
    fn refuse_repeats(&mut self, names: &[Name]) {
        let mut seen = HashMap::default();
        for &name in names {
            if let Some(first) = seen.insert(self.sources.key(name), name) {
                self.conflict(name, "is listed twice", Some(first));
            }
        }
    }
}
