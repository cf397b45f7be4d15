//! Finding referrers and GlobalIds in a document that is being edited.
//!
//! A script asks and edits by turns, so an edit must not cost a new index. It only adds to the old
//! one, and a look-up checks what it finds.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use crate::document::{Document, Instance, Referrers};
use crate::domain::objects;
use crate::id::Id;

#[derive(Clone, Default)]
pub(super) struct Lookup {
    referrers: OnceLock<Referrers>,
    /// For an id, the rows that have come to refer to it since.
    gained: HashMap<Id, Vec<usize>>,
    /// The rows that may no longer refer to all that the index says.
    changed: HashSet<usize>,
    global_ids: OnceLock<HashMap<Box<str>, Vec<usize>>>,
}

impl Lookup {
    /// Takes note of an instance that was added, or that was changed and referred to `before`.
    pub(super) fn note(&mut self, instance: Instance<'_>, before: Option<&[Id]>) {
        if self.has_referrers() {
            let mut old: HashSet<Id> = before.into_iter().flatten().copied().collect();
            for target in instance.references().filter(|target| !old.contains(target)) {
                self.gained.entry(target).or_default().push(instance.row);
            }
            instance.references().for_each(|target| _ = old.remove(&target));
            self.changed.extend((!old.is_empty()).then_some(instance.row));
        }
        if let Some((index, key)) = self.global_ids.get_mut().zip(objects::global_id(instance)) {
            let rows = index.entry(key.into()).or_default();
            rows.extend(Some(instance.row).filter(|row| rows.last() != Some(row)));
        }
    }

    pub(super) fn has_referrers(&self) -> bool {
        self.referrers.get().is_some()
    }

    /// The instances that refer to `id`, each once and in file order.
    pub(super) fn referrers(&self, document: &Document, id: Id) -> Vec<Id> {
        let index = self.referrers.get_or_init(|| Referrers::among(document, |_| true));
        let mut rows: Vec<usize> = index.of(document, id).collect();
        rows.extend(self.gained.get(&id).into_iter().flatten());
        rows.sort_unstable();
        rows.dedup();
        let refers = |found: &Instance<'_>| {
            !self.changed.contains(&found.row) || found.references().any(|target| target == id)
        };
        rows.into_iter()
            .filter_map(|row| document.at(row))
            .filter(refers)
            .map(Instance::id)
            .collect()
    }

    /// The first instance with this GlobalId.
    pub(super) fn global_id(&self, document: &Document, wanted: &str) -> Option<Id> {
        let index = self.global_ids.get_or_init(|| {
            let mut index = HashMap::<_, Vec<_>>::default();
            for found in objects::identified(document, &objects::subtypes_of(document)) {
                if let Some(key) = objects::global_id(found) {
                    index.entry(key.into()).or_default().push(found.row);
                }
            }
            index
        });
        let found = index.get(wanted)?.iter().filter_map(|&row| document.at(row));
        let found = found.filter(|&it| objects::global_id(it).is_some_and(|id| id == wanted));
        found.min_by_key(|it| it.row).map(Instance::id)
    }
}
