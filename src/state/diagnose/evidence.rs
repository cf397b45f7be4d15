//! The evidence that a diagnosis starts from: given by the caller, or recorded in the file.

use std::sync::Arc;

use foldhash::HashSet;

use super::conclusion::{Basis, Conclusion, Reason, Verdict};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::model::Model;

/// States that are known to be present or absent, or that are suspected. All others are unknown.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    pub(super) facts: Vec<Conclusion>,
}

impl Evidence {
    /// No evidence.
    pub fn new() -> Self {
        Evidence::default()
    }

    /// Adds a state that holds.
    #[must_use]
    pub fn present(self, state: Ref<StateDefinition>) -> Self {
        self.with(state, Verdict::Confirmed, Reason::Given, None)
    }

    /// Adds a state that does not hold.
    #[must_use]
    pub fn absent(self, state: Ref<StateDefinition>) -> Self {
        self.with(state, Verdict::RuledOut, Reason::Given, None)
    }

    /// Adds a hypothesis.
    #[must_use]
    pub fn suspect(self, state: Ref<StateDefinition>) -> Self {
        self.with(state, Verdict::Suspect, Reason::Given, None)
    }

    /// Whether it says nothing.
    pub fn is_empty(&self) -> bool {
        self.facts.is_empty()
    }

    fn with(
        mut self,
        state: Ref<StateDefinition>,
        verdict: Verdict,
        reason: Reason,
        via: Option<Id>,
    ) -> Self {
        let basis = Arc::new(Basis { via: via.into_iter().collect(), premises: Vec::new() });
        self.facts.push(Conclusion { state, verdict, reason, basis });
        self
    }
}

impl Model<'_> {
    /// What the file records of an item, and of its versions if it is a product.
    ///
    /// An assertion makes its definition present. An assessment that no assertion has settled, or
    /// a predicted state, makes it suspect. A state that a transition has left is over, and counts
    /// for nothing.
    pub fn evidence(&self, item: impl Into<Id>) -> Evidence {
        let item = item.into();
        let versions = self.users::<ProductVersion>(item).map(|(id, _)| id.id());
        let items: HashSet<Id> = versions.chain([item]).collect();
        let assignments = self.all::<AppliedStateAssignment>().map(|(_, it)| it);
        let mut states: HashSet<Ref<State>> = assignments
            .filter(|it| items.contains(&it.assigned_to.id()))
            .map(|it| it.described_state)
            .collect();
        for (_, it) in self.all::<StateTransition>() {
            // A change that is only foreseen has ended nothing.
            if it.end_state.iter().any(|&end| !self.is::<StatePredicted>(end)) {
                let left = it.start_state.iter().filter(|start| !it.end_state.contains(start));
                left.for_each(|start| _ = states.remove(start));
            }
        }

        let mut evidence = Evidence::new();
        let assertions = self.all::<StateAssertion>();
        for (id, it) in assertions.filter(|(_, it)| states.contains(&it.asserted_state)) {
            let (verdict, reason) = match self.is::<StatePredicted>(it.asserted_state) {
                true => (Verdict::Suspect, Reason::Assessed),
                false => (Verdict::Confirmed, Reason::Asserted),
            };
            evidence = evidence.with(it.conformance_state, verdict, reason, Some(id.id()));
        }
        let settled: HashSet<_> =
            self.all::<DefinedStateRelationship>().map(|(_, it)| it.defined_state).collect();
        for (id, it) in self.all::<StateAssessment>() {
            if states.contains(&it.assessed_state) && !settled.contains(&id) {
                let (state, via) = (it.comparable_state, Some(id.id()));
                evidence = evidence.with(state, Verdict::Suspect, Reason::Assessed, via);
            }
        }
        evidence
    }
}
