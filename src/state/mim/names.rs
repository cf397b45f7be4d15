//! The fixed strings and tables of the mapping.

use crate::bind::{Entity, EntityType};
use crate::state::arm::*;

/// The entity that a relationship is, and the name that says so in the MIM.
pub(super) type Subtype = (fn() -> &'static EntityType, &'static str);

pub(super) const COMPLEMENT: &str = "state complement definition";
pub(super) const PREDICTED_TO_OBSERVED: &str = "state predicted to observed";
pub(super) const ASSERTION: &str = "state assertion";
pub(super) const ASSESSMENT: &str = "state assessment";

pub(super) const OF_DEFINITIONS: &[Subtype] = &[
    (CompositionOfStateDefinition::entity_type, "composition of state definition"),
    (StateTransitionDefinition::entity_type, "state transition definition"),
    (SequenceOfStateDefinition::entity_type, "sequence of state definition"),
    (StateCauseEffectDefinition::entity_type, "state cause effect definition"),
    (AndStateCauseEffectDefinition::entity_type, "and state cause effect definition"),
    (OrStateCauseEffectDefinition::entity_type, "or state cause effect definition"),
    (XorStateCauseEffectDefinition::entity_type, "xor state cause effect definition"),
    (StateSymptomDefinition::entity_type, "state symptom definition"),
    (StateSubsetDefinition::entity_type, "state subset definition"),
    (StateProperSubsetDefinition::entity_type, "state proper subset definition"),
    (StateComplementDefinition::entity_type, COMPLEMENT),
];

pub(super) const OF_STATES: &[Subtype] = &[
    (CompositionOfState::entity_type, "composition of state"),
    (SequenceOfState::entity_type, "sequence of state"),
    (StateCauseEffect::entity_type, "state cause effect"),
    (StateTransition::entity_type, "state transition"),
    (StatePredictedToObserved::entity_type, PREDICTED_TO_OBSERVED),
];

pub(super) fn subtype_named(subtypes: &[Subtype], name: &str) -> Option<&'static EntityType> {
    subtypes.iter().find(|subtype| subtype.1 == name).map(|subtype| subtype.0())
}

/// The MIM entity that an ARM entity becomes, if it has a mapping.
pub(super) fn mim_entity(entity: &EntityType) -> Option<&'static str> {
    Some(match entity.name() {
        _ if entity.is_a(StateDefinitionRelationship::entity_type()) => "state_type_relationship",
        _ if entity.is_a(StateRelationship::entity_type()) => "state_observed_relationship",
        "State_definition" => "state_type",
        "State_definition_role" => "state_type_role",
        "Applied_state_definition_assignment" => "applied_state_type_assignment",
        "State" | "State_observed" => "state_observed",
        "State_predicted" => "state_predicted",
        "State_role" => "state_observed_role",
        "Applied_state_assignment" => "applied_state_observed_assignment",
        "State_assertion" | "State_assessment" => "ascribable_state",
        "Defined_state_relationship" => "ascribable_state_relationship",
        "Class" => "class",
        "External_class" => "externally_defined_class",
        "External_class_library" => "external_class_library",
        "Classification_assignment" => "applied_classification_assignment",
        "Identification_assignment" => "applied_identification_assignment",
        "Part" => "product",
        "Product_as_individual" => "product_as_individual",
        "Part_version" => "product_definition_formation",
        "Product_as_planned" => "product_as_planned",
        "Product_as_realized" => "product_as_realized",
        "Product_category" => "product_category",
        "Product_category_assignment" => "product_related_product_category",
        "Activity_method" => "action_method",
        _ => return None,
    })
}

/// The MIM's name for a select of the ARM.
pub(super) fn mim_select(select: &str) -> &str {
    match select {
        "state_definition_of_item" => "state_type_of_item",
        "state_of_item" => "state_observed_of_item",
        same => same,
    }
}

// A global rule of the MIM wants each product in exactly one of the following categories.
pub(super) const INDIVIDUAL: &str = "physically realized product";
#[rustfmt::skip]
pub(super) const PARTS: &[&str] = &[
    "part", "assembly", "detail", "prototype part", "raw material", "spare part", "standard",
    "tool",
];
#[rustfmt::skip]
pub(super) const OTHER_PRODUCTS: &[&str] = &[
    "attachment slot", "breakdown", "breakdown element", "conceptual product", "document",
    "envelope", "functional breakdown", "functionality", "hybrid breakdown", "hybrid element",
    "interface connector", "interface specification", "justification", "message",
    "physical breakdown", "requirement", "system breakdown", "system element", "zone breakdown",
    "zone element",
];

pub(super) fn is_listed(category: &str) -> bool {
    category == INDIVIDUAL || PARTS.contains(&category) || OTHER_PRODUCTS.contains(&category)
}

/// The description of a category that is there only for that rule.
pub(super) const IMPLIED: &str = "implied by the kind of product";

/// What the contexts that the global rules ask for say.
pub(super) const APPLICATION: &str = "product life cycle support";
pub(super) const PROTOCOL: &str = "product_life_cycle_support";
