//! Choosing the entities to bind, and binding a document to them.

use std::borrow::Cow;

use super::binding::Binding;
use super::catalog::Catalog;
use super::describe::{EntityType, Shape, Target};
use super::entity::Entity;
use crate::diagnostic::{Error, Result};
use crate::document::Document;

/// A set of entities to bind documents to.
///
/// ```
/// use part21::bind::{Binder, entities};
///
/// entities! {
///     const SCHEMA;
///     struct Colour = "COLOUR_RGB" { name: String, red: f64, green: f64, blue: f64 }
/// }
///
/// let document: part21::Document = "#7=COLOUR_RGB('',1.,'none',0.);".parse()?;
/// let error = Binder::new(SCHEMA).bind(&document).unwrap_err();
/// let fault = error.diagnostics().iter().next().unwrap();
/// assert_eq!(
///     fault.message(),
///     "#7 COLOUR_RGB.green: expected REAL (a real, with a point), found the string 'none'"
/// );
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Binder {
    catalog: Catalog,
}

impl Binder {
    /// A binder for a list that [`entities!`](super::entities) made.
    ///
    /// # Panics
    /// As [`with`](Self::with) does.
    pub fn new(entities: &[fn() -> &'static EntityType]) -> Binder {
        Binder::default().with(entities)
    }

    /// Adds more entities, and their supertypes.
    ///
    /// # Panics
    /// If two declarations have one keyword, or one has fewer attributes than it inherits.
    #[must_use]
    pub fn with(mut self, entities: &[fn() -> &'static EntityType]) -> Binder {
        for entity in entities.iter().flat_map(|entity| entity().lineage()) {
            let old = self.catalog.insert(entity);
            if old.is_none() {
                // This panics if inherited attributes are missing.
                entity.own_count();
            }
            assert!(old.is_none_or(|old| old == entity), "{} is declared twice", entity.name());
        }
        self
    }

    /// Reads records with this keyword as `T`: a subtype whose first attributes are those of `T`.
    /// Any that follow are kept, and not checked.
    #[must_use]
    pub fn subtype<T: Entity>(mut self, keyword: &str) -> Binder {
        self.catalog.subtypes.insert(keyword.to_ascii_uppercase(), T::entity_type());
        self.with(&[T::entity_type])
    }

    /// Extends the select `S` with the entity `T`, as one schema may and another may not. For an
    /// `S` that is an entity, it does nothing.
    #[must_use]
    pub fn admit<S: Target, T: Entity>(mut self) -> Binder {
        if let Shape::Member(select) = S::__REFERENCE {
            self.admit_named(select().name, T::entity_type());
        }
        self.with(&[T::entity_type])
    }

    /// The entity with this name, in any case.
    pub(crate) fn entity(&self, name: &str) -> Option<&'static EntityType> {
        self.catalog.entities.get(&name.to_ascii_uppercase()).copied()
    }

    pub(crate) fn entity_types(&self) -> impl Iterator<Item = &'static EntityType> {
        self.catalog.entities.values().copied()
    }

    pub(crate) fn admit_named(&mut self, select: &'static str, member: &'static EntityType) {
        self.catalog.admitted.entry(select).or_default().push(member);
    }

    /// Refuses `$` for an optional attribute, in the entity and its subtypes.
    pub(crate) fn require(&mut self, entity: &'static EntityType, attribute: &'static str) {
        self.catalog.required.push((entity, attribute));
    }

    /// Checks every instance of a declared type. The error lists all that is wrong.
    ///
    /// The document may be owned or borrowed. A borrowed one is copied at the first edit.
    pub fn bind<'d>(&self, document: impl Into<Cow<'d, Document>>) -> Result<Binding<'d>> {
        let binding = self.bind_lenient(document);
        match binding.diagnostics().has_errors() {
            true => Err(Error::data(binding.diagnostics)),
            false => Ok(binding),
        }
    }

    /// Binds what is sound. Faulty instances stay unbound, and [`Binding::diagnostics`] says why.
    pub fn bind_lenient<'d>(&self, document: impl Into<Cow<'d, Document>>) -> Binding<'d> {
        Binding::new(self.catalog.clone(), document.into())
    }
}

impl From<Document> for Cow<'_, Document> {
    fn from(document: Document) -> Self {
        Cow::Owned(document)
    }
}

impl<'d> From<&'d Document> for Cow<'d, Document> {
    fn from(document: &'d Document) -> Self {
        Cow::Borrowed(document)
    }
}
