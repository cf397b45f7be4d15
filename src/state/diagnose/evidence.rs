//! The evidence that a diagnosis starts from: given by the caller, or recorded in the file.

use std::sync::Arc;

use super::conclusion::{Basis, Conclusion, Reason, Verdict};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::model::Model;
use crate::state::time::{Certainty, Moment, Period};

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
    /// What the file records of an item, and of its versions and their views, and has not ended.
    ///
    /// An assertion makes its definition present. An assessment that no assertion has settled, or
    /// a predicted state, makes it suspect. A state that has [ended](Period::ended_by) counts for
    /// nothing.
    pub fn evidence(&self, item: impl Into<Id>) -> Evidence {
        self.evidence_where(item.into(), |period| Some(period.ended_by().is_none()))
    }

    /// As [`evidence`](Self::evidence), but of what [held](Period::held_at) at a moment. A state
    /// whose dates leave that open is suspect.
    pub fn evidence_at(&self, item: impl Into<Id>, at: Moment) -> Evidence {
        self.evidence_where(item.into(), |period| period.held_at(at))
    }

    fn evidence_where(&self, item: Id, holds: impl Fn(&Period) -> Option<bool>) -> Evidence {
        let mut periods = self.periods_of(Some(item));
        periods.retain(|period| holds(period) != Some(false));
        periods.sort_by_cached_key(|it| {
            it.ascription.map(|id| (self.is::<StateAssessment>(id), self.arm.document().row_of(id)))
        });
        let mut evidence = Evidence::new();
        for period in &periods {
            let (verdict, reason) = match (period.certainty(), holds(period)) {
                (Certainty::Asserted, Some(true)) => (Verdict::Confirmed, Reason::Asserted),
                (Certainty::Asserted, _) => (Verdict::Suspect, Reason::Undated),
                _ => (Verdict::Suspect, Reason::Assessed),
            };
            if let Some(state) = period.definition() {
                evidence = evidence.with(state, verdict, reason, period.ascription);
            }
        }
        evidence
    }
}
