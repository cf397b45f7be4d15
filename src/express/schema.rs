//! A loaded schema, and the questions that it answers about itself.

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use super::counts::{Counts, Unevaluated};
use super::error::SchemaError;
use super::folder::Folder;
use super::load::{Loader, SchemaText, Warnings};
use super::model::{Model, Named};
use super::rules::Program;
use super::views::{DefinedType, Entity};
use crate::diagnostic::Diagnostics;

/// An EXPRESS schema with all that it imports, ready to answer questions and to check documents.
/// Cloning it is cheap.
///
/// ```
/// use part21::express::Schema;
///
/// let schema: Schema = "SCHEMA shapes;
///     ENTITY item; name : STRING; END_ENTITY;
///     ENTITY circle SUBTYPE OF (item); radius : REAL; END_ENTITY;
///     END_SCHEMA;"
///     .parse()?;
/// let circle = schema.entity("CIRCLE").unwrap();
/// let names: Vec<&str> = circle.parameters().map(|attribute| attribute.name()).collect();
/// assert_eq!(names, ["name", "radius"]);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone)]
pub struct Schema {
    pub(super) model: Arc<Model>,
    pub(super) text: Arc<SchemaText>,
    program: Arc<OnceLock<Program>>,
    warnings: Arc<[Warnings]>,
}

impl Schema {
    pub(super) fn load(loader: Loader, name: &str, folder: &Folder) -> Result<Schema, SchemaError> {
        let (model, text, warnings) = loader.load(name, folder)?;
        let (model, text) = (Arc::new(model), Arc::new(text));
        Ok(Schema { model, text, program: Arc::default(), warnings: warnings.into() })
    }

    /// Its rules, which are compiled when they are first needed.
    pub(super) fn program(&self) -> &Program {
        self.program
            .get_or_init(|| Program::new(&self.text.sources, &self.text.schemas, &self.model))
    }

    /// Loads the main schema of a text, which must hold all that it imports. No file is read.
    pub fn from_bytes(text: impl AsRef<[u8]>) -> Result<Schema, SchemaError> {
        let loader = Loader::new(None, text.as_ref(), None)?;
        let main = loader.main()?;
        Schema::load(loader, &main, &Folder::default())
    }

    /// The warnings from loading it, such as a guess at a code page, by file. A schema that was
    /// given as text has no path.
    pub fn warnings(&self) -> impl Iterator<Item = (Option<&Path>, &Diagnostics)> {
        self.warnings.iter().map(|(path, diagnostics)| (path.as_deref(), diagnostics))
    }

    /// Its name, as it is written.
    pub fn name(&self) -> &str {
        &self.model.name
    }

    /// The schemas that it imports from, directly or not, in alphabetical order.
    pub fn imports(&self) -> impl ExactSizeIterator<Item = &str> {
        self.model.imports.iter().map(|name| &**name)
    }

    /// How many declarations it has of its own.
    pub fn counts(&self) -> Counts {
        self.model.counts
    }

    /// How many constraints, its own and imported ones, a check without rules leaves out.
    pub fn unevaluated(&self) -> Unevaluated {
        self.model.unevaluated
    }

    /// The entity of this name, in any case.
    pub fn entity(&self, name: &str) -> Option<Entity<'_>> {
        Some(Entity { model: &self.model, id: self.model.find_entity(name)? })
    }

    /// The type of this name, in any case.
    pub fn defined_type(&self, name: &str) -> Option<DefinedType<'_>> {
        match self.model.find(name)? {
            Named::Type(id) => Some(DefinedType { model: &self.model, id }),
            Named::Entity(_) => None,
        }
    }

    /// Every entity that a file may use: its own in order, and then imported ones.
    pub fn entities(&self) -> impl Iterator<Item = Entity<'_>> {
        let model = &*self.model;
        (0..model.entities.len())
            .filter(|&id| model.entities[id].known)
            .map(|id| Entity { model, id })
    }

    /// Every type: its own in order, and then imported ones.
    pub fn defined_types(&self) -> impl Iterator<Item = DefinedType<'_>> {
        let model = &*self.model;
        (0..model.types.len())
            .filter(|&id| model.types[id].known)
            .map(|id| DefinedType { model, id })
    }
}

impl FromStr for Schema {
    type Err = SchemaError;

    fn from_str(text: &str) -> Result<Schema, SchemaError> {
        Schema::from_bytes(text)
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema").field("name", &self.name()).finish_non_exhaustive()
    }
}
