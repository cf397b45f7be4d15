//! Finding the built-in templates' patterns in a file.

use foldhash::{HashMap, HashSet};

use super::call::Call;
use super::library::BUILT_IN;
use crate::bind::Ref;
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
        let mut found = |name: &str, classes: &[ClassNumber], item: Option<Id>, main: Id| {
            let classes = classes.iter().map(|&class| &index.known[class].name);
            let texts = classes.flat_map(|it| [it.name(), it.library()]).map(str::to_owned);
            let inputs = texts.chain(item.map(|item| item.to_string())).collect();
            let outputs = self.outputs(main);
            calls.extend(BUILT_IN.get(name).map(|template| Call { template, inputs, outputs }));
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
                found("representing_state_type", &[class], None, id.id());
            }
        }

        for (id, it) in self.all::<AppliedStateDefinitionAssignment>() {
            let kind = kinds.get(&it.described_state_definition.id());
            if let Some((&kind, role)) = kind.zip(index.class_numbers(id.id()).next()) {
                covered.insert((id.id(), role));
                found("assigning_state_type", &[kind, role], Some(it.assigned_to.id()), id.id());
            }
        }

        let mut subjects: HashMap<Id, Vec<Id>> = HashMap::default();
        for (_, it) in self.all::<AppliedStateAssignment>() {
            subjects.entry(it.described_state.id()).or_default().push(it.assigned_to.id());
        }
        let asserted = self.all::<StateAssertion>().map(|(id, it)| {
            ("assigning_asserted_state", id.id(), it.asserted_state, it.conformance_state)
        });
        let assessed = self.all::<StateAssessment>().map(|(id, it)| {
            ("assigning_assessed_state", id.id(), it.assessed_state, it.comparable_state)
        });
        for (template, id, state, definition) in asserted.chain(assessed) {
            let kind = kinds.get(&definition.id()).filter(|_| self.is::<StateObserved>(state));
            if let Some((&kind, subjects)) = kind.zip(subjects.get(&state.id())) {
                subjects.iter().for_each(|&item| found(template, &[kind], Some(item), id));
            }
        }

        for (id, it) in self.all::<ClassificationAssignment>() {
            let Some(&class) = index.number_of.get(&it.assigned_class.id()) else { continue };
            for item in it.items.iter().filter(|item| covered.insert((item.id(), class))) {
                found("assigning_reference_data", &[class], Some(item.id()), id.id());
            }
        }
        calls.sort_by_key(|call| call.outputs[0]);
        calls
    }

    /// The outputs of the call whose first output is `main`.
    fn outputs(&self, main: Id) -> Vec<Id> {
        if let Some(it) = self.get(Ref::<StateAssertion>::new(main)) {
            vec![main, it.asserted_state.id(), it.conformance_state.id()]
        } else if let Some(it) = self.get(Ref::<StateAssessment>::new(main)) {
            vec![main, it.assessed_state.id(), it.comparable_state.id()]
        } else if let Some(it) = self.get(Ref::<AppliedStateDefinitionAssignment>::new(main)) {
            vec![main, it.described_state_definition.id()]
        } else {
            vec![main]
        }
    }
}
