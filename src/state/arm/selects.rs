//! The selects of the ARM. They are empty, since their members depend on the schema.

use crate::bind::select;

select! {
    /// What a kind of state can be assigned to.
    #[non_exhaustive]
    pub enum StateDefinitionOfItem = "state_definition_of_item" {}

    /// What can be in a state.
    #[non_exhaustive]
    pub enum StateOfItem = "state_of_item" {}

    /// What can be classified.
    #[non_exhaustive]
    pub enum ClassificationItem = "classification_item" {}

    /// What can be given an identifier.
    #[non_exhaustive]
    pub enum IdentificationItem = "identification_item" {}

    /// What an activity can be assigned to.
    #[non_exhaustive]
    pub enum ActivityItem = "activity_item" {}

    /// What a method can be assigned to.
    #[non_exhaustive]
    pub enum ActivityMethodItem = "activity_method_item" {}

    /// What a condition can be put on.
    #[non_exhaustive]
    pub enum ConditionItem = "condition_item" {}

    /// What can be an input of a condition.
    #[non_exhaustive]
    pub enum ConditionParameterItem = "condition_parameter_item" {}

    /// What can be dated.
    #[non_exhaustive]
    pub enum DateOrDateTimeItem = "date_or_date_time_item" {}

    /// A date, with or without a time.
    #[non_exhaustive]
    pub enum DateOrDateTimeSelect = "date_or_date_time_select" {}

    /// What an organization or a person can be assigned to.
    #[non_exhaustive]
    pub enum OrganizationOrPersonInOrganizationItem = "organization_or_person_in_organization_item" {}

    /// An organization, or a person in one.
    #[non_exhaustive]
    pub enum OrganizationOrPersonInOrganizationSelect = "organization_or_person_in_organization_select" {}

    /// What an event can be assigned to.
    #[non_exhaustive]
    pub enum EventItem = "event_item" {}

    /// What a text can describe.
    #[non_exhaustive]
    pub enum DescriptionItem = "description_item" {}

    /// What can have a behaviour.
    #[non_exhaustive]
    pub enum BehaviourItem = "behaviour_item" {}

    /// What can describe a behaviour.
    #[non_exhaustive]
    pub enum BehaviourModel = "behaviour_model" {}

    /// What a state machine is made of.
    #[non_exhaustive]
    pub enum StateBasedBehaviourElement = "state_based_behaviour_element" {}

    /// What can be given a formula.
    #[non_exhaustive]
    pub enum ExpressionAssignmentItem = "expression_assignment_item" {}
}
