//! Finding the templates' patterns in a file.

use foldhash::{HashMap, HashSet};

use super::call::{ASSERTED, ASSESSED, Call, REFERENCE_DATA, REPRESENTING, STATE_TYPE, Template};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::{IGNORE, UML};
use crate::state::index::ClassNumber;
use crate::state::model::Model;

impl Model<'_> {
    /// The template calls whose patterns the file holds, in the order of their first outputs' ids.
    ///
    /// A classification that is part of another pattern is not listed by itself.
    /// [`check`](Self::check) warns where the patterns break their uniqueness rules.
    pub fn calls(&self) -> Vec<Call> {
        let index = self.index();
        let mut calls = Vec::new();
        let mut found = |template: &'static Template, classes: &[ClassNumber], item, main: Id| {
            let classes = classes.iter().map(|&class| index.known[class].name.clone()).collect();
            calls.push(Call { template, classes, item, outputs: self.outputs(main) });
        };
        // The classifications that are part of a pattern found already.
        let mut covered: HashSet<(Id, ClassNumber)> = HashSet::default();

        // The class that each definition represents.
        let mut kinds: HashMap<Id, ClassNumber> = HashMap::default();
        for (id, definition) in self.all::<StateDefinition>() {
            let represents = |&class: &ClassNumber| {
                let known = &index.known[class];
                let chosen = known.definition.is_some_and(|(chosen, _)| chosen == id);
                chosen || (definition.name == IGNORE && known.name.library() != UML)
            };
            let Some(class) = index.class_numbers(id.id()).find(represents) else { continue };
            kinds.insert(id.id(), class);
            if definition.name == IGNORE {
                covered.insert((id.id(), class));
                found(&REPRESENTING, &[class], None, id.id());
            }
        }

        for (id, it) in self.all::<AppliedStateDefinitionAssignment>() {
            let kind = kinds.get(&it.described_state_definition.id());
            if let Some((&kind, role)) = kind.zip(index.class_numbers(id.id()).next()) {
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
            let Some(&class) = index.number_of.get(&it.assigned_class.id()) else { continue };
            for item in it.items.iter().filter(|item| covered.insert((item.id(), class))) {
                found(&REFERENCE_DATA, &[class], Some(item.id()), id.id());
            }
        }
        calls.sort_by_key(|call| call.outputs[0]);
        calls
    }
}
