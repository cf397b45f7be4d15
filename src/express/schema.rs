//! A loaded schema.

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::folder::Folder;
use super::load::{Loader, Warnings};
use super::model::{Model, Named};
use super::{DefinedType, Entity, Library, SchemaError};
use crate::Diagnostics;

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
/// # Ok::<(), part21::express::SchemaError>(())
/// ```
#[derive(Clone)]
pub struct Schema {
    pub(super) model: Arc<Model>,
    warnings: Arc<[Warnings]>,
}

/// How many declarations of each kind a schema has, without those that it imports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub(super) entities: usize,
    pub(super) types: usize,
    pub(super) functions: usize,
    pub(super) procedures: usize,
    pub(super) rules: usize,
    pub(super) constants: usize,
    pub(super) subtype_constraints: usize,
}

/// How many of a schema's constraints a check leaves out, since it evaluates no expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unevaluated {
    pub(super) where_rules: usize,
    pub(super) global_rules: usize,
    pub(super) computed: usize,
}

macro_rules! getters {
    ($type:ident { $($(#[$doc:meta])* $field:ident,)* }) => {
        impl $type {$(
            $(#[$doc])*
            pub fn $field(self) -> usize {
                self.$field
            }
        )*}
    };
}

getters!(Counts {
    /// ENTITY declarations.
    entities,
    /// TYPE declarations.
    types,
    /// FUNCTION declarations, without those inside others.
    functions,
    /// PROCEDURE declarations, without those inside others.
    procedures,
    /// RULE declarations.
    rules,
    /// Constants.
    constants,
    /// SUBTYPE_CONSTRAINT declarations.
    subtype_constraints,
});

getters!(Unevaluated {
    /// The WHERE clauses of entities and types.
    where_rules,
    /// The global rules.
    global_rules,
    /// Bounds and widths that are not constant, and UNIQUE rules and inverses over attributes
    /// that have no parameter.
    computed,
});

impl Schema {
    pub(super) fn new(model: Model, warnings: Vec<Warnings>) -> Schema {
        Schema { model: Arc::new(model), warnings: warnings.into() }
    }

    /// Loads the [main schema](Library::main_schema) of a file. See [`Library::open`] for where
    /// its imports are looked for.
    pub fn open(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
        Library::open(path)?.main_schema()
    }

    /// Loads the main schema of a text, which must hold all that it imports. No file is read.
    pub fn from_bytes(text: impl AsRef<[u8]>) -> Result<Schema, SchemaError> {
        let mut loader = Loader::default();
        loader.add(None, text.as_ref())?;
        let main = loader.main()?;
        loader.load(&main, &Folder::default())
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

    /// How many constraints, its own and imported ones, a check leaves out.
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
