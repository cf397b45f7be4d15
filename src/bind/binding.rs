//! A document seen through Rust types.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use foldhash::HashSet;
use rayon::prelude::*;

use super::catalog::Catalog;
use super::decoder::Fields;
use super::describe::{EntityType, Shape, Target};
use super::entity::Entity;
use super::plan::TypePlan;
use super::reference::Ref;
use super::typed::TypedDocument;
use crate::diagnostic::{Diagnostics, Error, Findings, Result};
use crate::document::{Document, Instance, Referrers, Value};
use crate::id::Id;
use crate::typecheck::{Declarations, Subject, Verdict, Walker};

/// Rows that one thread checks at a time.
const CHUNK: usize = 8192;
/// Rows that are searched for one entity at a time.
const BATCH: usize = 1024;

/// A document whose instances of declared types are known to be sound. [`Binder`](super::Binder)
/// makes it.
///
/// Like the document, it keeps no tree: each struct is decoded when it is asked for, as whichever
/// of the instance's entities you ask for. Edits go straight into the document.
#[derive(Clone)]
pub struct Binding<'d> {
    pub(super) typed: TypedDocument<'d>,
    pub(super) diagnostics: Diagnostics,
    /// The rows that are of a declared type, but not sound.
    faulty: HashSet<usize>,
    pub(super) referrers: OnceLock<Referrers>,
}

impl<'d> Binding<'d> {
    pub(super) fn new(catalog: Catalog, document: Cow<'d, Document>) -> Self {
        Binding::checking(TypedDocument::new(catalog, document), TypePlan::is_declared)
    }

    /// Checks the instances of the types that pass `is_checked`.
    fn checking(typed: TypedDocument<'d>, is_checked: impl Fn(&TypePlan) -> bool + Sync) -> Self {
        let (mut findings, mut faulty) = (typed.document.findings(), HashSet::default());
        if typed.plan.types.iter().any(&is_checked) {
            typed.document.index();
            crate::platform::threads::ensure_started();
            let starts = (0..typed.document.rows.len()).into_par_iter().step_by(CHUNK);
            let checked: Vec<_> =
                starts.map(|start| check_chunk(&typed, start, &is_checked)).collect();
            for (mut found, rows) in checked {
                findings.append(&mut found);
                faulty.extend(rows);
            }
        }
        let diagnostics = typed.document.locate(findings);
        Binding { typed, diagnostics, faulty, referrers: OnceLock::new() }
    }

    /// The document, with the edits so far.
    #[inline]
    pub fn document(&self) -> &Document {
        &self.typed.document
    }

    /// What was wrong when the document was bound.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The instance as a `T`. It is `None` if there is no such instance, if it is faulty, or if it
    /// is not known to be a `T`, as with a subtype that was not declared.
    #[inline]
    pub fn get<T: Entity>(&self, reference: Ref<T>) -> Option<T> {
        T::__decode(&mut self.fields(self.document().get(reference)?, T::entity_type())?)
    }

    /// A reference to the instance, if it is known to be a `T`: of that entity or a subtype, or a
    /// member of that select.
    #[inline]
    pub fn cast<T: Target>(&self, id: impl Into<Id>) -> Option<Ref<T>> {
        let id = id.into();
        self.typed.is_a(id, T::__REFERENCE).then(|| Ref::new(id))
    }

    /// Every sound instance of `T` and its subtypes, in file order.
    ///
    /// If the binder was never given `T`, its instances are checked and read for this call alone,
    /// and [`get`](Self::get) and [`users`](Self::users) still do not know them.
    pub fn all<T: Entity>(&self) -> impl Iterator<Item = (Ref<T>, T)> {
        self.unbound().into_iter().chain(self.bound())
    }

    /// As [`all`](Self::all), but a faulty instance of `T` is an error, and is not left out.
    ///
    /// ```
    /// use part21::bind::{Binder, entities};
    ///
    /// entities! {
    ///     const SCHEMA;
    ///     struct Item = "ITEM" { name: String }
    /// }
    ///
    /// let document: part21::Document = "#1=ITEM('a'); #2=ITEM(2);".parse()?;
    /// let binding = Binder::new(SCHEMA).bind_lenient(document);
    /// assert_eq!(binding.all::<Item>().count(), 1);
    /// assert!(binding.try_all::<Item>().is_err());
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn try_all<T: Entity>(&self) -> Result<impl Iterator<Item = (Ref<T>, T)>> {
        if !self.faulty.is_empty() || self.lacks(T::entity_type()) {
            let faults = self.rebound(T::entity_type()).diagnostics;
            if faults.has_errors() {
                return Err(Error::data(faults));
            }
        }
        Ok(self.all())
    }

    /// As [`all`](Self::all), but a rayon iterator, which keeps file order when collected.
    pub fn par_all<T: Entity + Send>(&self) -> impl ParallelIterator<Item = (Ref<T>, T)> {
        let wanted = self.typed.plan.types_of(T::entity_type());
        crate::platform::threads::ensure_started();
        let batches = (0..self.document().rows.len()).into_par_iter().step_by(BATCH);
        let bound = batches.flat_map_iter(move |start| self.batch(&wanted, start));
        self.unbound().into_par_iter().chain(bound)
    }

    /// As [`all`](Self::all), but with none of a `T` that the binder was never given.
    pub(crate) fn bound<T: Entity>(&self) -> impl Iterator<Item = (Ref<T>, T)> {
        let wanted = self.typed.plan.types_of(T::entity_type());
        (0..self.document().rows.len())
            .step_by(BATCH)
            .flat_map(move |start| self.batch(&wanted, start))
    }

    /// The sound instances of `T`, if the binder was never given it.
    fn unbound<T: Entity>(&self) -> Vec<(Ref<T>, T)> {
        match self.lacks(T::entity_type()) {
            true => self.rebound(T::entity_type()).bound().collect(),
            false => Vec::new(),
        }
    }

    /// Whether the document has records of an entity that the binder was never given.
    fn lacks(&self, entity: &EntityType) -> bool {
        !self.typed.plan.catalog.has(entity)
            && self.document().types.list.iter().any(|kind| kind.has(entity.name()))
    }

    /// The document bound again with one more entity. Only the instances of that are checked.
    fn rebound(&self, entity: &'static EntityType) -> Binding<'_> {
        let mut catalog = self.typed.plan.catalog.clone();
        entity.lineage().into_iter().for_each(|it| _ = catalog.insert(it));
        let mut typed = TypedDocument::new(catalog, Cow::Borrowed(self.document()));
        for (&id, &plan) in &self.typed.reserved {
            let keyword = self.typed.plan.types[plan].parts[0].name().to_ascii_uppercase();
            typed.reserved.insert(id, typed.plan.number_of(&keyword, false));
        }
        Binding::checking(typed, |plan| plan.parts.iter().any(|part| part.is_a(entity)))
    }

    /// The bound instances of `T` that refer to this one, in file order, each once. The first call
    /// builds an index.
    pub fn users<T: Entity>(&self, id: impl Into<Id>) -> impl Iterator<Item = (Ref<T>, T)> {
        let is_declared = |row| self.typed.plan_at(row).is_some_and(|plan| plan.is_declared());
        let index = self.referrers.get_or_init(|| Referrers::among(self.document(), is_declared));
        index.of(self.document(), id.into()).filter_map(|row| self.entry(row))
    }

    /// The most specific entities that the instance is bound to: one, unless it is complex, and
    /// none if it is unbound.
    pub fn entity_types(&self, id: impl Into<Id>) -> &[&'static EntityType] {
        let row = self.document().row_of(id.into()).filter(|row| !self.is_faulty(*row));
        row.and_then(|row| self.typed.plan_at(row)).map_or(&[], |plan| &plan.leaves)
    }

    /// The attributes of a bound instance, by the names that one of its entities gives them.
    pub fn attributes(
        &self,
        id: impl Into<Id>,
        entity: &EntityType,
    ) -> Option<impl Iterator<Item = (&'static str, Value<'_>)>> {
        let mut fields = self.fields(self.document().get(id)?, entity)?;
        Some(entity.attributes().map(move |name| (name, fields.advance().value())))
    }

    /// The ids of the bound instances of an entity and its subtypes, in file order.
    pub(crate) fn ids_of(&self, entity: &EntityType) -> impl Iterator<Item = Id> + use<'_, 'd> {
        let wanted = self.typed.plan.types_of(entity);
        let rows = if wanted.contains(&true) { &self.document().rows[..] } else { &[] };
        rows.iter().enumerate().filter_map(move |(at, row)| {
            let is_wanted = wanted.get(row.type_id() as usize) == Some(&true);
            (is_wanted && !self.is_faulty(at)).then_some(Id(row.id))
        })
    }

    /// What the attribute at `place` refers to, in the order of the file, which a `Set` forgets.
    pub(crate) fn references(&self, id: Id, entity: &EntityType, place: usize) -> Vec<Id> {
        let value = self.attributes(id, entity).and_then(|mut all| all.nth(place)).map(|it| it.1);
        let members = value.and_then(Value::as_list).into_iter().flatten();
        members.chain(value).filter_map(Value::as_id).collect()
    }

    /// Whether a reference to a `T` may lead here, as it may to a type that is not declared.
    pub(crate) fn may_be<T: Target>(&self, id: Id) -> bool {
        self.may_lead_to(T::__REFERENCE, id)
    }

    /// As [`may_be`](Self::may_be), for the shape of a reference.
    pub(crate) fn may_lead_to(&self, reference: Shape, id: Id) -> bool {
        let targets = self.typed.plan.value_types.targets_of(reference);
        targets.is_some_and(|targets| match self.typed.type_of(id.0) {
            Some(number) => targets.contains(number),
            None => self.document().external.contains(&id.0),
        })
    }

    /// Whether the instance has parts or parameters that are not declared.
    pub(crate) fn is_open(&self, id: Id) -> bool {
        let plan = self.typed.type_of(id.0).map(|number| &self.typed.plan.types[number as usize]);
        plan.is_none_or(|plan| plan.record.open)
    }

    /// The instance in a row, if it is a `T`.
    #[inline]
    pub(crate) fn entry<T: Entity>(&self, row: usize) -> Option<(Ref<T>, T)> {
        self.typed.plan_at(row)?.layout(T::entity_type())?;
        self.decode(self.document().at(row)?)
    }

    /// The instances of the `wanted` types among some rows.
    fn batch<'a, T: Entity>(
        &'a self,
        wanted: &[bool],
        start: usize,
    ) -> impl Iterator<Item = (Ref<T>, T)> + use<'a, 'd, T> {
        let rows = self.document().rows.iter().enumerate().skip(start).take(BATCH);
        let rows = rows.filter(|(_, row)| wanted.get(row.type_id() as usize) == Some(&true));
        let instances: Vec<_> = rows.filter_map(|(row, _)| self.document().at(row)).collect();
        // One type's records lie far apart. Touching them all first lets their cache misses overlap.
        let ends =
            instances.iter().flat_map(|instance| [instance.text.first(), instance.text.get(63)]);
        std::hint::black_box(ends.flatten().fold(0, |all, byte| all | byte));
        instances.into_iter().filter_map(|instance| self.decode(instance))
    }

    #[inline]
    fn decode<T: Entity>(&self, instance: Instance<'_>) -> Option<(Ref<T>, T)> {
        Some((Ref::new(instance.id), T::__decode(&mut self.fields(instance, T::entity_type())?)?))
    }

    #[inline(always)]
    fn fields<'a>(&'a self, instance: Instance<'a>, entity: &EntityType) -> Option<Fields<'a>> {
        let plan = self.typed.plan_at(instance.row).filter(|_| !self.is_faulty(instance.row))?;
        Fields::new(&self.typed, instance, plan, plan.layout(entity)?)
    }

    #[inline]
    fn is_faulty(&self, row: usize) -> bool {
        !self.faulty.is_empty() && self.faulty.contains(&row)
    }
}

/// Checks the instances of declared types in one chunk. Gives the faults, and the faulty rows.
fn check_chunk(
    typed: &TypedDocument<'_>,
    start: usize,
    is_checked: impl Fn(&TypePlan) -> bool,
) -> (Findings, Vec<usize>) {
    let (mut walker, mut faulty) = (Walker::new(typed), Vec::new());
    let (document, text) = (&*typed.document, typed.document.source.text());
    for (index, &row) in document.rows.iter().enumerate().skip(start).take(CHUNK) {
        if let Some(plan) = typed.plan.of_type(row.type_id()).filter(|plan| is_checked(plan))
            && let Some(instance) = document.view(text, index, row)
            && walker.check(Subject::of(instance, &plan.record)) != Verdict::Sound
        {
            faulty.push(index);
        }
    }
    (walker.finish(), faulty)
}

impl fmt::Debug for Binding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Binding")
            .field("document", self.document())
            .field("faulty", &self.faulty.len())
            .finish_non_exhaustive()
    }
}
