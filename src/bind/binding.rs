//! A document seen through Rust types.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::check::{Checker, next, skip};
use super::decoder::Fields;
use super::describe::Shape;
use super::plan::{Kind, PartPlan, Plan, View};
use super::{Binder, Entity, EntityType, Ref, Target};
use crate::diagnostic::Findings;
use crate::document::Referrers;
use crate::syntax::clean;
use crate::{Diagnostics, Document, Id, Instance, Value};

/// Rows that one thread checks at a time.
const CHUNK: usize = 8192;
/// Rows that are searched for one entity at a time.
const BATCH: usize = 1024;

/// A document whose instances of declared types are known to be sound. [`Binder`] makes it.
///
/// Like the document, it keeps no tree: each struct is decoded when it is asked for, as whichever
/// of the instance's entities you ask for. Edits go straight into the document.
#[derive(Clone)]
pub struct Binding<'d> {
    pub(super) document: Cow<'d, Document>,
    pub(super) plan: Plan,
    pub(super) diagnostics: Diagnostics,
    /// The rows that are of a declared type, but not sound.
    pub(super) faulty: HashSet<usize>,
    /// The ids that are promised to an instance, with the number of its kind.
    pub(super) reserved: HashMap<Id, usize>,
    pub(super) users: OnceLock<Referrers>,
}

impl<'d> Binding<'d> {
    pub(super) fn new(binder: Binder, document: Cow<'d, Document>) -> Self {
        let mut plan = Plan::new(binder);
        plan.follow(&document);
        let mut binding = Binding {
            document,
            plan,
            diagnostics: Diagnostics::default(),
            faulty: HashSet::default(),
            reserved: HashMap::default(),
            users: OnceLock::new(),
        };
        if binding.plan.kinds.len() == 1 {
            return binding;
        }
        binding.document.index();
        let chunks = (0..binding.document.rows.len().div_ceil(CHUNK)).into_par_iter();
        let checked: Vec<_> = chunks.map(|chunk| binding.check_chunk(chunk * CHUNK)).collect();
        let mut findings = binding.document.findings();
        for (mut found, faulty) in checked {
            findings.append(&mut found);
            binding.faulty.extend(faulty);
        }
        binding.diagnostics = binding.document.locate(findings);
        binding
    }

    fn check_chunk(&self, start: usize) -> (Findings, Vec<usize>) {
        let document = self.document();
        let (mut findings, mut faulty) = (document.findings(), Vec::new());
        let (mut checker, source) = (Checker::new(self), document.source.text());
        for (index, row) in document.rows.iter().enumerate().skip(start).take(CHUNK) {
            let Some(kind) = self.plan.kind(row.type_id()).filter(|kind| !kind.parts.is_empty())
            else {
                continue;
            };
            let name = if kind.complex || kind.open { "" } else { kind.parts[0].entity.name() };
            let text = &row.text(source, &document.sides)[name.len() + 3..];
            checker.record(kind, clean::after(text, b'('));
            if !checker.faults.is_empty() {
                faulty.push(index);
                for fault in checker.faults.drain(..) {
                    findings.push(fault.finding(self, Id(row.id), document.span_of(index)));
                }
            }
        }
        (findings, faulty)
    }

    /// The document, with the edits so far.
    #[inline]
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// What was wrong when the document was bound.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The instance as a `T`. It is `None` if there is no such instance, if it is faulty, or if it
    /// is not known to be a `T`, as with a subtype that was not declared.
    #[inline]
    pub fn get<T: Entity>(&self, reference: Ref<T>) -> Option<T> {
        T::__decode(&mut self.fields(self.document.get(reference)?, T::entity_type())?)
    }

    /// A reference to the instance, if it is known to be a `T`: of that entity or a subtype, or a
    /// member of that select.
    #[inline]
    pub fn cast<T: Target>(&self, id: impl Into<Id>) -> Option<Ref<T>> {
        let id = id.into();
        let kind = self.kind_at(self.document.row_of(id)?)?;
        let fits = match T::__REFERENCE {
            Shape::Entity(entity) => kind.view(entity()).is_some(),
            Shape::Member(select) => kind.is_member(&self.plan.members(select()).0),
            _ => false,
        };
        fits.then(|| Ref::new(id))
    }

    /// Every bound instance of `T` and its subtypes, in file order.
    pub fn all<T: Entity>(&self) -> impl Iterator<Item = (Ref<T>, T)> {
        let wanted = self.plan.types_of(T::entity_type());
        (0..self.document.rows.len())
            .step_by(BATCH)
            .flat_map(move |start| self.batch(&wanted, start))
    }

    /// As [`all`](Self::all), but a rayon iterator, which keeps file order when collected.
    pub fn par_all<T: Entity + Send>(&self) -> impl ParallelIterator<Item = (Ref<T>, T)> {
        let wanted = self.plan.types_of(T::entity_type());
        let batches = (0..self.document.rows.len()).into_par_iter().step_by(BATCH);
        batches.flat_map_iter(move |start| self.batch(&wanted, start))
    }

    /// The bound instances of `T` that refer to this one, in file order, each once. The first call
    /// builds an index.
    pub fn users<T: Entity>(&self, id: impl Into<Id>) -> impl Iterator<Item = (Ref<T>, T)> {
        let is_declared = |row| self.kind_at(row).is_some_and(|kind| !kind.parts.is_empty());
        let users = self.users.get_or_init(|| Referrers::among(self.document(), is_declared));
        users.of(self.document(), id.into()).filter_map(|row| self.entry(row))
    }

    /// The most specific entities that the instance is bound to: one, unless it is complex, and
    /// none if it is unbound.
    pub fn entity_types(&self, id: impl Into<Id>) -> &[&'static EntityType] {
        let row = self.document.row_of(id.into()).filter(|row| !self.is_faulty(*row));
        row.and_then(|row| self.kind_at(row)).map_or(&[], |kind| &kind.leaves)
    }

    /// The attributes of a bound instance, by the names that one of its entities gives them.
    pub fn attributes(
        &self,
        id: impl Into<Id>,
        entity: &EntityType,
    ) -> Option<impl Iterator<Item = (&'static str, Value<'_>)>> {
        let mut fields = self.fields(self.document.get(id)?, entity)?;
        Some(entity.attributes().map(move |name| (name, fields.advance().value())))
    }

    /// Whether a reference to a `T` may lead here, as it may to a type that is not declared.
    pub(crate) fn may_be<T: Target>(&self, id: Id) -> bool {
        let target = self.plan.target_of(T::__REFERENCE);
        self.kind_of_target(id).zip(target).is_some_and(|(kind, target)| kind.admitted[target])
    }

    /// Whether the instance has parts or parameters that are not declared.
    pub(crate) fn is_open(&self, id: Id) -> bool {
        self.kind_of_target(id).is_none_or(|kind| kind.open)
    }

    /// The instance in a row, if it is a `T`.
    #[inline]
    pub(crate) fn entry<T: Entity>(&self, row: usize) -> Option<(Ref<T>, T)> {
        self.kind_at(row)?.view(T::entity_type())?;
        self.decode(self.document.at(row)?)
    }

    /// The instances of the `wanted` types among some rows.
    fn batch<'a, T: Entity>(
        &'a self,
        wanted: &[bool],
        start: usize,
    ) -> impl Iterator<Item = (Ref<T>, T)> + use<'a, 'd, T> {
        let rows = self.document.rows.iter().enumerate().skip(start).take(BATCH);
        let rows = rows.filter(|(_, row)| wanted.get(row.type_id() as usize) == Some(&true));
        let instances: Vec<_> = rows.filter_map(|(row, _)| self.document.at(row)).collect();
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
        let kind = self.kind_at(instance.row).filter(|_| !self.is_faulty(instance.row))?;
        Some(match kind.view(entity)? {
            view if view.leading => Fields::new(self, instance.params().0, Vec::new()),
            view => Fields::new(self, &[], pick(instance, kind, view)?),
        })
    }

    #[inline]
    pub(super) fn is_faulty(&self, row: usize) -> bool {
        !self.faulty.is_empty() && self.faulty.contains(&row)
    }

    #[inline]
    pub(super) fn kind_at(&self, row: usize) -> Option<&Kind> {
        self.plan.kind(self.document.rows[row].type_id())
    }

    /// The kind of what a reference leads to, unless it dangles.
    #[inline(always)]
    pub(super) fn kind_of_target(&self, id: Id) -> Option<&Kind> {
        match self.document.row_of(id) {
            Some(row) => self.kind_at(row),
            None if self.document.external.contains(&id.0) => self.plan.kinds.first(),
            None => self.reserved.get(&id).map(|&kind| &self.plan.kinds[kind]),
        }
    }
}

/// Where each attribute of a view starts, if they are scattered.
fn pick<'a>(instance: Instance<'a>, kind: &Kind, view: &View) -> Option<Vec<&'a [u8]>> {
    let params = |part: &PartPlan| match kind.complex {
        true => instance.part(part.entity.name()).map(|part| part.params()),
        false => Some(instance.params()),
    };
    let start = |list: &'a [u8], at: usize| (0..at).fold(next(list), |text, _| next(skip(text)));
    view.places.iter().map(|&(part, at)| Some(start(params(&kind.parts[part])?.0, at))).collect()
}

impl fmt::Debug for Binding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Binding")
            .field("document", self.document())
            .field("faulty", &self.faulty.len())
            .finish_non_exhaustive()
    }
}
