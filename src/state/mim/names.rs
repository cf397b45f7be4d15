//! The fixed strings and tables of the mapping.

use super::entities_context as mim;
use crate::bind::{Binding, Entity, EntityType};
use crate::document::{Record, Value};
use crate::id::Id;
use crate::state::arm::*;

type Declaration = fn() -> &'static EntityType;

/// The entity that a relationship is, and the name that says so in the MIM.
pub(super) type Subtype = (Declaration, &'static str);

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

/// Two entities with the same values.
pub(super) struct Alike {
    pub(super) arm: Declaration,
    pub(super) mim: Declaration,
    /// For each attribute at either level, its place at the other.
    places: &'static [usize],
}

pub(super) const ALIKE: &[Alike] = &[
    Alike {
        arm: CalendarDate::entity_type,
        mim: mim::CalendarDate::entity_type,
        places: &[0, 2, 1],
    },
    Alike { arm: DateTime::entity_type, mim: mim::DateAndTime::entity_type, places: &[0, 1] },
    Alike { arm: LocalTime::entity_type, mim: mim::LocalTime::entity_type, places: &[0, 1, 2, 3] },
    Alike { arm: TimeOffset::entity_type, mim: mim::TimeOffset::entity_type, places: &[0, 1, 2] },
    Alike {
        arm: OrganizationRelationship::entity_type,
        mim: mim::OrganizationRelationship::entity_type,
        places: &[0, 1, 2, 3],
    },
];

impl Alike {
    /// An instance of one as a record of the other. It copies text, so a real keeps every digit.
    pub(super) fn copy(
        &self,
        file: &Binding<'_>,
        id: Id,
        from: Declaration,
        to: Declaration,
    ) -> Option<Record> {
        let values: Vec<Value<'_>> = file.attributes(id, from())?.map(|it| it.1).collect();
        Some(Record::new(to().name()).params(self.places.iter().map(|&place| values[place])))
    }
}

/// An assignment of something in a role to items. In the MIM the role is an instance with a name.
pub(super) struct Assignment {
    pub(super) arm: Declaration,
    pub(super) mim: Declaration,
    pub(super) role: Declaration,
}

pub(super) const DATE_ASSIGNMENT: Assignment = Assignment {
    arm: DateOrDateTimeAssignment::entity_type,
    mim: mim::AppliedDateAssignment::entity_type,
    role: mim::DateRole::entity_type,
};
pub(super) const TIME_ASSIGNMENT: Assignment = Assignment {
    arm: DateOrDateTimeAssignment::entity_type,
    mim: mim::AppliedDateAndTimeAssignment::entity_type,
    role: mim::DateTimeRole::entity_type,
};
pub(super) const ORGANIZATION_ASSIGNMENT: Assignment = Assignment {
    arm: OrganizationOrPersonInOrganizationAssignment::entity_type,
    mim: mim::AppliedOrganizationAssignment::entity_type,
    role: mim::OrganizationRole::entity_type,
};
pub(super) const PERSON_ASSIGNMENT: Assignment = Assignment {
    arm: OrganizationOrPersonInOrganizationAssignment::entity_type,
    mim: mim::AppliedPersonAndOrganizationAssignment::entity_type,
    role: mim::PersonAndOrganizationRole::entity_type,
};
pub(super) const ASSIGNMENTS: [Assignment; 4] =
    [DATE_ASSIGNMENT, TIME_ASSIGNMENT, ORGANIZATION_ASSIGNMENT, PERSON_ASSIGNMENT];

/// The MIM entity that an ARM entity becomes, if it has a mapping. Where there are two, every
/// select admits both or neither.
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
        "Date_or_date_time_assignment" => "applied_date_assignment",
        "Organization" => "organization",
        "Person" => "person",
        "Person_in_organization" => "person_and_organization",
        "Organization_or_person_in_organization_assignment" => "applied_organization_assignment",
        "View_definition_context" => "product_definition_context",
        "Product_view_definition" | "Part_view_definition" => "product_definition",
        "Product_as_individual_view" => "product_as_individual_view",
        _ => return ALIKE.iter().find(|it| (it.arm)() == entity).map(|it| (it.mim)().name()),
    })
}

/// The MIM's name for a select of the ARM, unless the MIM has an entity for each of its members.
pub(super) fn mim_select(select: &str) -> Option<&str> {
    Some(match select {
        "state_definition_of_item" => "state_type_of_item",
        "state_of_item" => "state_observed_of_item",
        "date_or_date_time_item" => "date_item",
        "organization_or_person_in_organization_item" => "organization_item",
        "date_or_date_time_select" | "organization_or_person_in_organization_select" => {
            return None;
        }
        same => same,
    })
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

pub(super) const ADDITIONAL_CONTEXT: &str = "additional context";
/// The name of the context of a part's view.
pub(super) const PART_DEFINITION: &str = "part definition";
/// The role of the identification that holds a person's id, for which the ARM has no attribute.
pub(super) const PERSON_ID: &str = "person id";

/// What the contexts that the global rules ask for say.
pub(super) const APPLICATION: &str = "product life cycle support";
pub(super) const PROTOCOL: &str = "product_life_cycle_support";
