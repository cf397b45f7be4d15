//! Kinds of state: ISO/TS 10303-1469 and -1255.
//!
//! In every relationship the later, resulting or larger side comes first.

use super::selects::StateDefinitionOfItem;
use crate::bind::{Ref, Set, entities, select};

entities! {
    /// The 15 entities of state definition.
    pub(crate) const DEFINITIONS;

    /// A kind of state that something can be in.
    pub struct StateDefinition = "State_definition" { name: String, description: Option<String> }

    /// Why a definition is assigned to an item.
    pub struct StateDefinitionRole = "State_definition_role" {
        name: String, description: Option<String>,
    }

    /// Ties a kind of state to an item. It need not mean that the item is in that state.
    pub struct AppliedStateDefinitionAssignment = "Applied_state_definition_assignment" {
        described_state_definition: Ref<StateDefinition>,
        assigned_to: Ref<StateDefinitionOfItem>, role: Ref<StateDefinitionRole>,
    }

    /// Any relationship between kinds of state.
    pub struct StateDefinitionRelationship = "State_definition_relationship" {
        name: String, description: Option<String>, relating: Set<Ref<StateDefinition>>,
        related: Set<Ref<StateDefinition>>,
    }

    /// The parts make up the whole.
    pub struct CompositionOfStateDefinition = "Composition_of_state_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, whole: Set<Ref<StateDefinition>>,
        part: Set<Ref<StateDefinition>>,
    }

    /// A change from `start_state` to `end_state`, which is the relating side.
    pub struct StateTransitionDefinition = "State_transition_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, end_state: Set<Ref<StateDefinition>>,
        start_state: Set<Ref<StateDefinition>>,
    }

    /// The predecessor comes before the successor, and need not cause it.
    pub struct SequenceOfStateDefinition = "Sequence_of_state_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, successor: Set<Ref<StateDefinition>>,
        predecessor: Set<Ref<StateDefinition>>,
    }

    /// The causes bring about the effects, in a way that is left open.
    pub struct StateCauseEffectDefinition = "State_cause_effect_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, effect: Set<Ref<StateDefinition>>,
        cause: Set<Ref<StateDefinition>>,
    }

    /// The effect needs every cause.
    pub struct AndStateCauseEffectDefinition = "And_state_cause_effect_definition": StateCauseEffectDefinition {
        name: String, description: Option<String>, effect: Set<Ref<StateDefinition>>,
        cause: Set<Ref<StateDefinition>>,
    }

    /// The effect needs at least one cause.
    pub struct OrStateCauseEffectDefinition = "Or_state_cause_effect_definition": StateCauseEffectDefinition {
        name: String, description: Option<String>, effect: Set<Ref<StateDefinition>>,
        cause: Set<Ref<StateDefinition>>,
    }

    /// The effect needs exactly one cause.
    pub struct XorStateCauseEffectDefinition = "Xor_state_cause_effect_definition": StateCauseEffectDefinition {
        name: String, description: Option<String>, effect: Set<Ref<StateDefinition>>,
        cause: Set<Ref<StateDefinition>>,
    }

    /// `symptom_effect` is a visible sign of `symptom_cause`.
    pub struct StateSymptomDefinition = "State_symptom_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, symptom_effect: Set<Ref<StateDefinition>>,
        symptom_cause: Set<Ref<StateDefinition>>,
    }

    /// Whatever is in a subset state is in a superset state.
    pub struct StateSubsetDefinition = "State_subset_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, superset: Set<Ref<StateDefinition>>,
        subset: Set<Ref<StateDefinition>>,
    }

    /// A subset that differs from its superset. It is no subtype of the plain subset.
    pub struct StateProperSubsetDefinition = "State_proper_subset_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, proper_superset: Set<Ref<StateDefinition>>,
        proper_subset: Set<Ref<StateDefinition>>,
    }

    /// Within the universe, exactly one of the two sets holds.
    pub struct StateComplementDefinition = "State_complement_definition": StateDefinitionRelationship {
        name: String, description: Option<String>, universe: Set<Ref<StateDefinition>>,
        set_1: Set<Ref<StateDefinition>>, set_2: Set<Ref<StateDefinition>>,
    }
}

select! {
    /// What state definition adds to [`ActivityItem`](super::ActivityItem).
    #[non_exhaustive]
    pub enum StateDefinitionActivityItem = "state_definition_activity_item" {
        Assignment(Ref<AppliedStateDefinitionAssignment>),
    }

    /// What state definition adds to [`ClassificationItem`](super::ClassificationItem).
    #[non_exhaustive]
    pub enum StateDefinitionClassificationItem = "state_definition_classification_item" {
        Assignment(Ref<AppliedStateDefinitionAssignment>),
        Definition(Ref<StateDefinition>),
        Relationship(Ref<StateDefinitionRelationship>),
    }

    /// What state definition adds to [`IdentificationItem`](super::IdentificationItem).
    #[non_exhaustive]
    pub enum StateDefinitionIdentificationItem = "state_definition_identification_item" {
        Definition(Ref<StateDefinition>),
        Relationship(Ref<StateDefinitionRelationship>),
    }
}
