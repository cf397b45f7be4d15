//! Finding the templates' patterns in a file.

use foldhash::{HashMap, HashSet};

use super::call::{ASSERTED, ASSESSED, REFERENCE_DATA, REPRESENTING, STATE_TYPE, Template};
use crate::Id;
use crate::state::index::{Key, UML};
use crate::state::*;

impl Model<'_> {
    /// The template calls whose patterns the file holds, in the order of their first outputs' ids.
    ///
    /// A classification that is part of another pattern is not listed by itself.
    /// [`check`](Self::check) warns where the patterns break their uniqueness rules.
    pub fn calls(&self) -> Vec<Call> {
        let index = self.index();
        let mut calls = Vec::new();
        let mut found = |template: &'static Template, keys: &[Key], item, main: Id| {
            let classes = keys.iter().map(|&key| index.keyed[key].name.clone()).collect();
            calls.push(Call { template, classes, item, outputs: self.outputs(main) });
        };
        let mut covered: HashSet<(Id, Key)> = HashSet::default();

        let mut kinds: HashMap<Id, Key> = HashMap::default();
        for (id, definition) in self.all::<StateDefinition>() {
            let represents = |&key: &Key| {
                let keyed = &index.keyed[key];
                let chosen = keyed.definition.is_some_and(|(chosen, _)| chosen == id);
                chosen || (definition.name == IGNORE && keyed.name.library() != UML)
            };
            let Some(key) = index.keys_of(id.id()).find(represents) else { continue };
            kinds.insert(id.id(), key);
            if definition.name == IGNORE {
                covered.insert((id.id(), key));
                found(&REPRESENTING, &[key], None, id.id());
            }
        }

        for (id, it) in self.all::<AppliedStateDefinitionAssignment>() {
            let kind = kinds.get(&it.described_state_definition.id());
            if let Some((&kind, role)) = kind.zip(index.keys_of(id.id()).next()) {
                covered.insert((id.id(), role));
                found(&STATE_TYPE, &[kind, role], Some(it.assigned_to.id()), id.id());
            }
        }

        let mut subjects: HashMap<Id, Vec<Id>> = HashMap::default();
        for (_, it) in self.all::<AppliedStateAssignment>() {
            subjects.entry(it.described_state.id()).or_default().push(it.assigned_to.id());
        }
        let asserted = self
            .all::<StateAssertion>()
            .map(|(id, it)| (&ASSERTED, id.id(), it.asserted_state, it.conformance_state));
        let assessed = self
            .all::<StateAssessment>()
            .map(|(id, it)| (&ASSESSED, id.id(), it.assessed_state, it.comparable_state));
        for (template, id, state, definition) in asserted.chain(assessed) {
            let kind = kinds.get(&definition.id()).filter(|_| self.is::<StateObserved>(state));
            if let Some((&kind, subjects)) = kind.zip(subjects.get(&state.id())) {
                subjects.iter().for_each(|&item| found(template, &[kind], Some(item), id));
            }
        }

        for (id, it) in self.all::<ClassificationAssignment>() {
            let Some(&key) = index.key_of.get(&it.assigned_class.id()) else { continue };
            for item in it.items.iter().filter(|item| covered.insert((item.id(), key))) {
                found(&REFERENCE_DATA, &[key], Some(item.id()), id.id());
            }
        }
        calls.sort_by_key(|call| call.outputs[0]);
        calls
    }
}
