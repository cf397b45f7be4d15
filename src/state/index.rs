//! Reference data by key, kept up to date as instances are added.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use foldhash::HashMap;

use super::*;
use crate::Id;
use crate::bind::{Binding, Ref};

/// The library whose classes make a definition a pseudostate, a region or a final state.
pub(super) const UML: &str = "http://schema.omg.org/spec/UML/2.1";

/// Whether a string says nothing, so that nothing may be matched on it.
pub(super) fn is_blank(text: &str) -> bool {
    matches!(text, "" | IGNORE | NULL)
}

/// The number of an external class. Instances that name the same class share one.
pub(super) type Key = usize;

#[derive(Clone, Debug)]
pub(super) struct Keyed {
    pub(super) name: ClassName,
    /// The first instance of the class.
    pub(super) class: Ref<ExternalClass>,
    /// The definition that represents it, and whether its name is `/IGNORE`, as a template's is.
    pub(super) definition: Option<(Ref<StateDefinition>, bool)>,
}

/// An instance that a template would not have made, since an earlier one does its job.
#[derive(Clone, Debug)]
pub(super) struct Repeat {
    pub(super) id: Id,
    pub(super) first: Id,
    pub(super) what: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    pub(super) libraries: HashMap<String, Id>,
    pub(super) keys: HashMap<ClassName, Key>,
    pub(super) keyed: Vec<Keyed>,
    pub(super) key_of: HashMap<Id, Key>,
    /// The first classification of an item with a class.
    pub(super) classified: HashMap<(Id, Key), Id>,
    /// The classes of each item, in file order.
    classes: HashMap<Id, Vec<Ref<Class>>>,
    /// The first identifier of each item that says something.
    pub(super) identifiers: HashMap<Id, String>,
    /// The definition that each state is first asserted to be, and first assessed to be.
    pub(super) kinds: HashMap<Id, [Option<Ref<StateDefinition>>; 2]>,
    /// The first assignment of a definition to an item in a role.
    pub(super) assigned: HashMap<(Id, Id, Key), Id>,
    pub(super) repeats: Vec<Repeat>,
}

/// Stores `id`, unless the key has one already, which it then gives.
fn first<K: Eq + Hash>(map: &mut HashMap<K, Id>, key: K, id: Id) -> Option<Id> {
    Some(*map.entry(key).or_insert(id)).filter(|&first| first != id)
}

/// DEXlib identifies a class by its name; others put a URI in its id, and the name is a label.
fn class_name(class: ExternalClass, library: String) -> Option<ClassName> {
    let local = |library: &str| class.id.strip_prefix(library)?.strip_prefix([':', '/', '#']);
    let (name, library) = match (local(UML), local(&library)) {
        _ if is_blank(&class.id) => (&class.name[..], &library[..]),
        (Some(name), _) => (name, UML),
        (_, name) => (name.unwrap_or(&class.id), &library[..]),
    };
    (!is_blank(name) && !is_blank(library)).then(|| (name, library).into())
}

impl Index {
    pub(super) fn new(arm: &Binding<'_>) -> Index {
        let mut index = Index::default();
        let rows = 0..arm.document().rows.len();
        // A classification may come before its class.
        rows.clone().for_each(|row| index.note_class(arm, row));
        rows.for_each(|row| index.note_assignment(arm, row));
        index
    }

    pub(super) fn note(&mut self, arm: &Binding<'_>, row: usize) {
        self.note_class(arm, row);
        self.note_assignment(arm, row);
    }

    pub(super) fn classes(&self, item: Id) -> &[Ref<Class>] {
        self.classes.get(&item).map_or(&[], Vec::as_slice)
    }

    /// The external classes of an item, in file order.
    pub(super) fn keys_of(&self, item: Id) -> impl Iterator<Item = Key> {
        self.classes(item).iter().filter_map(|class| self.key_of.get(&class.id()).copied())
    }

    fn note_class(&mut self, arm: &Binding<'_>, row: usize) {
        if let Some((id, library)) = arm.entry::<ExternalClassLibrary>(row)
            && !is_blank(&library.id)
            && let Some(first) = first(&mut self.libraries, library.id.clone(), id.id())
        {
            let what = format!("is the library '{}'", library.id);
            self.repeats.push(Repeat { id: id.id(), first, what });
        }
        let Some((id, class)) = arm.entry::<ExternalClass>(row) else { return };
        let library = arm.get(class.external_source).map(|library| library.id);
        let Some(name) = class_name(class, library.unwrap_or_default()) else { return };
        let key = match self.keys.entry(name) {
            Entry::Occupied(known) => {
                let (first, what) = (self.keyed[*known.get()].class.id(), known.key());
                self.repeats.push(Repeat { id: id.id(), first, what: format!("is {what}") });
                *known.get()
            }
            Entry::Vacant(new) => {
                self.keyed.push(Keyed { name: new.key().clone(), class: id, definition: None });
                *new.insert(self.keyed.len() - 1)
            }
        };
        self.key_of.insert(id.id(), key);
    }

    fn note_assignment(&mut self, arm: &Binding<'_>, row: usize) {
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
        let key = self.key_of.get(&classification.assigned_class.id()).copied();
        for item in classification.items.into_iter().map(Ref::id) {
            if let Some(key) = key {
                if let Some(first) = first(&mut self.classified, (item, key), id.id()) {
                    let what = format!("puts {item} in {}", self.keyed[key].name);
                    self.repeats.push(Repeat { id: id.id(), first, what });
                    continue;
                }
                self.note_member(arm, item, key);
            }
            self.classes.entry(item).or_default().push(classification.assigned_class);
        }
    }

    fn note_member(&mut self, arm: &Binding<'_>, item: Id, key: Key) {
        if let Some(it) = arm.get(Ref::<AppliedStateDefinitionAssignment>::new(item)) {
            let parts = (it.described_state_definition.id(), it.assigned_to.id(), key);
            self.assigned.entry(parts).or_insert(item);
        }
        let keyed = &mut self.keyed[key];
        let definition = arm.get(Ref::<StateDefinition>::new(item));
        let Some(definition) = definition.filter(|_| keyed.name.library() != UML) else { return };
        let unnamed = definition.name == IGNORE;
        let old = keyed.definition;
        if old.is_none_or(|(_, old_unnamed)| unnamed && !old_unnamed) {
            keyed.definition = Some((Ref::new(item), unnamed));
        }
        // Definitions with names of their own may well share a class, such as that of faults.
        if let Some((first, _)) = old.filter(|(_, old_unnamed)| unnamed || *old_unnamed) {
            let what = format!("represents {}", keyed.name);
            self.repeats.push(Repeat { id: item, first: first.id(), what });
        }
    }
}
