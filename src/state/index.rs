//! An index of classes, identifiers and assignments, for labels and templates. It is built on first
//! use, and kept up to date as instances are added.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use foldhash::HashMap;

use super::arm::*;
use super::class_name::{ClassName, IGNORE, UML, is_blank};
use crate::bind::{Binding, Ref};
use crate::id::Id;

/// A place in [`Index::known`]. Instances of `External_class` that name the same class share one.
pub(super) type ClassNumber = usize;

/// An external class that the file has.
#[derive(Clone, Debug)]
pub(super) struct KnownClass {
    pub(super) name: ClassName,
    /// The first instance of the class.
    pub(super) class: Ref<ExternalClass>,
    /// The definition that represents it, and whether its name is `/IGNORE`, as a template's is.
    pub(super) definition: Option<(Ref<StateDefinition>, bool)>,
}

/// An instance that a template would not have made, since an earlier one does its job.
#[derive(Clone, Debug)]
pub(super) struct Duplicate {
    pub(super) id: Id,
    pub(super) first: Id,
    pub(super) what: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// The first library with each id.
    pub(super) libraries: HashMap<String, Id>,
    pub(super) numbers: HashMap<ClassName, ClassNumber>,
    pub(super) known: Vec<KnownClass>,
    /// The number of each instance of `External_class`.
    pub(super) number_of: HashMap<Id, ClassNumber>,
    /// The first classification of an item with a class.
    classified: HashMap<(Id, ClassNumber), Id>,
    /// The classes of each item, in file order.
    classes: HashMap<Id, Vec<Ref<Class>>>,
    /// The first identifier of each item that is no placeholder.
    pub(super) identifiers: HashMap<Id, String>,
    /// The definition that each state is first asserted to be, and first assessed to be.
    pub(super) kinds: HashMap<Id, [Option<Ref<StateDefinition>>; 2]>,
    pub(super) duplicates: Vec<Duplicate>,
}

/// The other id that `key` has already, if any. If it has none, it gets `id`.
fn earlier<K: Eq + Hash>(map: &mut HashMap<K, Id>, key: K, id: Id) -> Option<Id> {
    Some(*map.entry(key).or_insert(id)).filter(|&first| first != id)
}

/// DEXlib identifies a class by its name; others put a URI in its id, and the name is a label.
pub(super) fn class_name(id: &str, name: &str, library: &str) -> Option<ClassName> {
    let local = |library: &str| id.strip_prefix(library)?.strip_prefix([':', '/', '#']);
    let (name, library) = match (local(UML), local(library)) {
        _ if is_blank(id) => (name, library),
        (Some(name), _) => (name, UML),
        (_, name) => (name.unwrap_or(id), library),
    };
    (!is_blank(name) && !is_blank(library)).then(|| (name, library).into())
}

impl Index {
    pub(super) fn new(arm: &Binding<'_>) -> Index {
        let mut index = Index::default();
        index.add_rows(arm, 0);
        index
    }

    /// Takes in the rows from `first` on.
    pub(super) fn add_rows(&mut self, arm: &Binding<'_>, first: usize) {
        let rows = first..arm.document().rows.len();
        // A classification may come before its class.
        rows.clone().for_each(|row| self.add_class(arm, row));
        rows.for_each(|row| self.add_assignment(arm, row));
    }

    pub(super) fn classes(&self, item: Id) -> &[Ref<Class>] {
        self.classes.get(&item).map_or(&[], Vec::as_slice)
    }

    /// The external classes of an item, in file order.
    pub(super) fn class_numbers(&self, item: Id) -> impl Iterator<Item = ClassNumber> {
        self.classes(item).iter().filter_map(|class| self.number_of.get(&class.id()).copied())
    }

    fn add_class(&mut self, arm: &Binding<'_>, row: usize) {
        if let Some((id, library)) = arm.entry::<ExternalClassLibrary>(row)
            && !is_blank(&library.id)
            && let Some(first) = earlier(&mut self.libraries, library.id.clone(), id.id())
        {
            let what = format!("is the library '{}'", library.id);
            self.duplicates.push(Duplicate { id: id.id(), first, what });
        }
        let Some((id, class)) = arm.entry::<ExternalClass>(row) else { return };
        let library = arm.get(class.external_source).map(|library| library.id);
        let Some(name) = class_name(&class.id, &class.name, &library.unwrap_or_default()) else {
            return;
        };
        let number = match self.numbers.entry(name) {
            Entry::Occupied(known) => {
                let (first, what) = (self.known[*known.get()].class.id(), known.key());
                self.duplicates.push(Duplicate { id: id.id(), first, what: format!("is {what}") });
                *known.get()
            }
            Entry::Vacant(new) => {
                self.known.push(KnownClass {
                    name: new.key().clone(),
                    class: id,
                    definition: None,
                });
                *new.insert(self.known.len() - 1)
            }
        };
        self.number_of.insert(id.id(), number);
    }

    fn add_assignment(&mut self, arm: &Binding<'_>, row: usize) {
        if let Some((_, it)) = arm.entry::<StateAssertion>(row) {
            self.kinds.entry(it.asserted_state.id()).or_default()[0]
                .get_or_insert(it.conformance_state);
        } else if let Some((_, it)) = arm.entry::<StateAssessment>(row) {
            self.kinds.entry(it.assessed_state.id()).or_default()[1]
                .get_or_insert(it.comparable_state);
        }
        if let Some((_, it)) = arm.entry::<IdentificationAssignment>(row)
            && !is_blank(&it.identifier)
        {
            for item in it.items {
                self.identifiers.entry(item.id()).or_insert_with(|| it.identifier.clone());
            }
        }
        let Some((id, classification)) = arm.entry::<ClassificationAssignment>(row) else { return };
        let number = self.number_of.get(&classification.assigned_class.id()).copied();
        for item in classification.items.into_iter().map(Ref::id) {
            if let Some(number) = number {
                if let Some(first) = earlier(&mut self.classified, (item, number), id.id()) {
                    let what = format!("puts {item} in {}", self.known[number].name);
                    self.duplicates.push(Duplicate { id: id.id(), first, what });
                    continue;
                }
                self.add_member(arm, item, number);
            }
            self.classes.entry(item).or_default().push(classification.assigned_class);
        }
    }

    /// Records what it means for a template that `item` is in a class.
    fn add_member(&mut self, arm: &Binding<'_>, item: Id, number: ClassNumber) {
        let known = &mut self.known[number];
        let definition = arm.get(Ref::<StateDefinition>::new(item));
        let Some(definition) = definition.filter(|_| known.name.library() != UML) else { return };
        let unnamed = definition.name == IGNORE;
        let old = known.definition;
        if old.is_none_or(|(_, old_unnamed)| unnamed && !old_unnamed) {
            known.definition = Some((Ref::new(item), unnamed));
        }
        // Definitions with names of their own may well share a class, such as that of faults.
        if let Some((first, _)) = old.filter(|(_, old_unnamed)| unnamed || *old_unnamed) {
            let what = format!("represents {}", known.name);
            self.duplicates.push(Duplicate { id: item, first: first.id(), what });
        }
    }
}
