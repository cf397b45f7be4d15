//! A document bound to the state model.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::arm::{DEFINITIONS, OCCURRENCES};
use super::index::Index;
use super::lookup::Lookups;
use super::mim::to_arm::{self, MimFile};
use super::schema::{self, Level, Schema};
use crate::bind::{Binding, Entity, EntityType, Ref, Target};
use crate::diagnostic::{Code, Diagnostics, Error, Finding, Result, Span, quote};
use crate::document::{Document, Record};
use crate::id::Id;

/// A file's state model, in the terms of the ARM whatever its level.
///
/// Instances keep their ids, and those that the model does not know stay in the file untouched.
///
/// ```
/// use part21::state::{Model, StateTransitionDefinition};
///
/// let model = Model::open("fixtures/state/engine-mim.stp")?;
/// for (_, transition) in model.all::<StateTransitionDefinition>() {
///     let end = model.get(transition.end_state[0]).unwrap();
///     println!("{} leads to {}", transition.name, end.name);
/// }
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone)]
pub struct Model<'d> {
    /// The file itself, or for a MIM its translation.
    pub(super) arm: Binding<'d>,
    pub(super) mim: Option<Box<MimFile<'d>>>,
    schema: Option<Schema>,
    diagnostics: Diagnostics,
    index: OnceLock<Index>,
    pub(super) lookups: Lookups,
    /// What `^name` and `$template.output` stand for in template calls.
    pub(super) variables: HashMap<String, Id>,
}

/// The schema that a document names, if it is one of ours, and its level.
pub(super) fn identify(document: &Document) -> Option<(Option<Schema>, Level)> {
    let schema = Schema::of(document.header());
    Some((schema, schema.map(Schema::level).or_else(|| schema::guess_level(document))?))
}

impl<'d> Model<'d> {
    /// An empty model, for a new file.
    pub fn new(schema: Schema) -> Self {
        Model::bind(Document::new(schema.name()).into(), Some(schema), schema.level())
    }

    /// Reads a file and binds it, as [`read`](Self::read) does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Model::read(Document::open(&path)?).map_err(|error| error.at(path.as_ref()))
    }

    /// Binds a document, owned or borrowed. The error lists every instance that is faulty.
    ///
    /// `FILE_SCHEMA` gives the level. If it names neither AP239 nor AP233, the keywords do.
    pub fn read(document: impl Into<Cow<'d, Document>>) -> Result<Self> {
        let model = Model::read_lenient(document)?;
        match model.diagnostics.has_errors() {
            true => Err(Error::data(model.diagnostics)),
            false => Ok(model),
        }
    }

    /// Binds what is sound, and leaves the rest to [`diagnostics`](Self::diagnostics). It fails
    /// only for a file that has nothing to do with the state model.
    pub fn read_lenient(document: impl Into<Cow<'d, Document>>) -> Result<Self> {
        let document = document.into();
        if let Some((schema, level)) = identify(&document) {
            return Ok(Model::bind(document, schema, level));
        }
        let names = document.header().schema_names().join(", ");
        if names.is_empty() {
            // A fragment with no state yet may hold the items that states are about to be added to.
            let model = Model::bind(document, None, Level::Arm);
            if !model.diagnostics.has_errors() {
                return Ok(model);
            }
        }
        let schema = if names.is_empty() { "not given".into() } else { quote::text(names) };
        let message =
            format!("the file has no state entity, and its schema is {schema}, not AP239 or AP233");
        Err(Finding::error(Code::SchemaMismatch, None, message).into_error(b""))
    }

    /// As [`read_lenient`](Self::read_lenient), but each faulty instance is only a warning that it
    /// is left out, as a damaged one is under [`Mode::Recover`](crate::Mode::Recover).
    pub fn recover(document: impl Into<Cow<'d, Document>>) -> Result<Self> {
        let mut model = Model::read_lenient(document)?;
        model.diagnostics.demote_to_losses();
        Ok(model)
    }

    pub(super) fn bind(document: Cow<'d, Document>, schema: Option<Schema>, level: Level) -> Self {
        let (arm, mim, diagnostics) = match level {
            Level::Arm => {
                let arm = schema.map_or(&*schema::ANY_ARM, Schema::binder).bind_lenient(document);
                let diagnostics = arm.diagnostics().clone();
                (arm, None, diagnostics)
            }
            Level::Mim => {
                let (arm, source, diagnostics) = to_arm::translate(document);
                (arm, Some(Box::new(source)), diagnostics)
            }
        };
        let (index, lookups, variables) = Default::default();
        Model { arm, mim, schema, diagnostics, index, lookups, variables }
    }

    /// The schema that the file names, if it is one of ours.
    pub fn schema(&self) -> Option<Schema> {
        self.schema
    }

    /// The level of the file.
    pub fn level(&self) -> Level {
        if self.mim.is_some() { Level::Mim } else { Level::Arm }
    }

    /// What binding found: faulty instances as errors, and what a MIM has that no ARM can hold as
    /// warnings.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The instances in the terms of the ARM. For a MIM file this is a translation, which is not
    /// for writing: use [`document`](Self::document) or [`convert`](Self::convert).
    pub fn binding(&self) -> &Binding<'d> {
        &self.arm
    }

    /// As [`Binding::get`].
    pub fn get<T: Entity>(&self, reference: Ref<T>) -> Option<T> {
        self.arm.get(reference)
    }

    /// As [`Binding::all`].
    pub fn all<T: Entity>(&self) -> impl Iterator<Item = (Ref<T>, T)> {
        self.arm.all()
    }

    /// As [`Binding::users`].
    pub fn users<T: Entity>(&self, id: impl Into<Id>) -> impl Iterator<Item = (Ref<T>, T)> {
        self.arm.users(id)
    }

    /// Whether the instance is bound to one of the 29 entities of state definition and state
    /// observed, and not to one that merely supports them.
    pub fn is_state_entity(&self, id: impl Into<Id>) -> bool {
        let ours = || DEFINITIONS.iter().chain(OCCURRENCES);
        self.arm.entity_types(id).iter().any(|&found| ours().any(|entity| entity() == found))
    }

    /// As [`Binding::add`].
    pub fn add<T: Entity>(&mut self, entity: &T) -> Result<Ref<T>> {
        let reference = self.arm.add(entity)?;
        if let Some(index) = self.index.get_mut() {
            index.add_rows(&self.arm, self.arm.document().rows.len() - 1);
        }
        Ok(reference)
    }

    /// As [`Binding::add_complex`].
    pub fn add_complex(&mut self, entities: &[&dyn Entity]) -> Result<Id> {
        self.forget_indexes();
        self.arm.add_complex(entities)
    }

    /// As [`Binding::reserve`].
    pub fn reserve<T: Entity>(&mut self) -> Result<Ref<T>> {
        self.arm.reserve()
    }

    /// As [`Binding::insert`].
    pub fn insert<T: Entity>(&mut self, reference: Ref<T>, entity: &T) -> Result<()> {
        self.forget_indexes();
        self.arm.insert(reference, entity)
    }

    /// As [`Binding::update`]. An instance that was read from a MIM file cannot be changed:
    /// convert the file to the ARM first.
    pub fn update<T: Entity>(&mut self, reference: Ref<T>, entity: &T) -> Result<()> {
        if self.is_translated(reference.id()) {
            let message = format!("{reference} is in the MIM; convert to the ARM to change it");
            return Err(Error::usage(message));
        }
        self.forget_indexes();
        self.arm.update(reference, entity)
    }

    /// As [`Binding::add_records`].
    pub(super) fn add_records(
        &mut self,
        records: Vec<(&'static EntityType, Record)>,
    ) -> Result<(), (usize, Error)> {
        let first = self.arm.document().rows.len();
        let added = self.arm.add_records(records);
        if let Some(index) = self.index.get_mut() {
            index.add_rows(&self.arm, first);
        }
        added
    }

    /// Whether an instance was read from a MIM file.
    pub(super) fn is_translated(&self, id: Id) -> bool {
        let row = self.arm.document().row_of(id);
        self.mim.as_ref().zip(row).is_some_and(|(mim, row)| row < mim.translated_rows)
    }

    pub(super) fn forget_indexes(&mut self) {
        (self.index, self.lookups) = Default::default();
    }

    /// The document that was read.
    pub(super) fn source(&self) -> &Document {
        self.mim.as_ref().map_or(&self.arm, |mim| &mim.binding).document()
    }

    /// The instance of the file that this one comes from.
    pub(super) fn origin(&self, id: Id) -> Id {
        self.mim.as_ref().and_then(|mim| mim.origins.get(&id)).copied().unwrap_or(id)
    }

    /// Where that instance is in the file.
    pub(super) fn span(&self, id: Id) -> Option<Span> {
        self.source().span_of(self.source().row_of(self.origin(id))?)
    }

    pub(super) fn is<T: Entity + Target>(&self, id: impl Into<Id>) -> bool {
        self.arm.cast::<T>(id).is_some()
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.arm))
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &self.schema)
            .field("level", &self.level())
            .field("instances", &self.arm.document().len())
            .finish_non_exhaustive()
    }
}
