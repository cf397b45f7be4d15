//! Occurrences of state: ISO/TS 10303-1256.

use super::definition::StateDefinition;
use super::selects::StateOfItem;
use crate::bind::{Ref, Set, entities};

entities! {
    /// The 14 entities of state observed.
    pub(crate) const OCCURRENCES;

    /// One occurrence of a state. Its kind comes from an assertion or an assessment.
    pub struct State = "State" { name: String, description: Option<String> }

    /// A state that was seen.
    pub struct StateObserved = "State_observed": State { name: String, description: Option<String> }

    /// A state that is foreseen.
    pub struct StatePredicted = "State_predicted": State {
        name: String, description: Option<String>,
    }

    /// Why a state is assigned to an item.
    pub struct StateRole = "State_role" { name: String, description: Option<String> }

    /// Says which item is in a state.
    pub struct AppliedStateAssignment = "Applied_state_assignment" {
        described_state: Ref<State>, assigned_to: Ref<StateOfItem>, role: Ref<StateRole>,
    }

    /// Confirms that a state is of a kind.
    pub struct StateAssertion = "State_assertion" {
        name: String, description: Option<String>, asserted_state: Ref<State>,
        conformance_state: Ref<StateDefinition>,
    }

    /// Compares a state with a kind: a hypothesis.
    pub struct StateAssessment = "State_assessment" {
        name: String, description: Option<String>, assessed_state: Ref<State>,
        comparable_state: Ref<StateDefinition>,
    }

    /// Settles an assessment by an assertion.
    pub struct DefinedStateRelationship = "Defined_state_relationship" {
        name: String, description: Option<String>, definitive_state: Ref<StateAssertion>,
        defined_state: Ref<StateAssessment>,
    }

    /// Any relationship between occurrences.
    pub struct StateRelationship = "State_relationship" {
        name: String, description: Option<String>, relating: Set<Ref<State>>,
        related: Set<Ref<State>>,
    }

    /// The parts make up the whole.
    pub struct CompositionOfState = "Composition_of_state": StateRelationship {
        name: String, description: Option<String>, whole: Set<Ref<State>>, part: Set<Ref<State>>,
    }

    /// The predecessor came before the successor.
    pub struct SequenceOfState = "Sequence_of_state": StateRelationship {
        name: String, description: Option<String>, successor: Set<Ref<State>>,
        predecessor: Set<Ref<State>>,
    }

    /// The causes brought about the effects.
    pub struct StateCauseEffect = "State_cause_effect": StateRelationship {
        name: String, description: Option<String>, effect: Set<Ref<State>>,
        cause: Set<Ref<State>>,
    }

    /// A change from `start_state` to `end_state`, which is the relating side.
    pub struct StateTransition = "State_transition": StateRelationship {
        name: String, description: Option<String>, end_state: Set<Ref<State>>,
        start_state: Set<Ref<State>>,
    }

    /// Ties a prediction to what was then seen.
    pub struct StatePredictedToObserved = "State_predicted_to_observed": StateRelationship {
        name: String, description: Option<String>, observed_state: Set<Ref<StateObserved>>,
        predicted_state: Set<Ref<StatePredicted>>,
    }
}
