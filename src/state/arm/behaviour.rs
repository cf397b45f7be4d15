//! What state based behaviour (ISO/TS 10303-1371) is made of. Only AP233 has it.

use super::selects::*;
use super::support::*;
use crate::bind::{Ref, Set, entities};

entities! {
    /// Behaviours, their models, and the expressions of guards.
    pub(crate) const BEHAVIOURS;

    /// A behaviour, as a product with versions.
    pub struct Behaviour = "Behaviour": Product {
        id: String, name: Option<String>, description: Option<String>,
    }

    /// A version of a behaviour.
    pub struct BehaviourVersion = "Behaviour_version": ProductVersion {
        id: String, description: Option<String>, of_product: Ref<Behaviour>,
    }

    /// A view of a version of a behaviour.
    pub struct BehaviourViewDefinition = "Behaviour_view_definition": ProductViewDefinition {
        id: Option<String>, name: Option<String>, additional_characterization: Option<String>,
        initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>,
        defined_version: Ref<BehaviourVersion>,
    }

    /// Ties a model to the behaviour that it describes, or to the state that it runs in.
    pub struct BehaviourDescriptionAssociation = "Behaviour_description_association" {
        description: Option<String>, representation: Ref<BehaviourModel>,
        represented_item: Ref<BehaviourItem>, role: Option<String>,
    }

    /// A state machine.
    pub struct StateBasedBehaviourModel = "State_based_behaviour_model": Representation {
        id: Option<String>, name: Option<String>, description: Option<String>,
        context_of_items: Ref<StateBasedBehaviourRepresentationContext>,
        items: Set<Ref<StateBasedBehaviourRepresentationItem>>,
    }

    /// A state machine that is kept in a file.
    pub struct ExternalStateBasedBehaviourModel = "External_state_based_behaviour_model": StateBasedBehaviourModel {
        id: Option<String>, name: Option<String>, description: Option<String>,
        context_of_items: Ref<StateBasedBehaviourRepresentationContext>,
        items: Set<Ref<StateBasedBehaviourRepresentationItem>>, external_file: Ref<DigitalFile>,
    }

    /// The context of a state machine.
    pub struct StateBasedBehaviourRepresentationContext = "State_based_behaviour_representation_context": RepresentationContext {
        id: String, kind: String,
    }

    /// Makes a definition or a relationship part of a state machine.
    pub struct StateBasedBehaviourRepresentationItem = "State_based_behaviour_representation_item": RepresentationItem {
        name: Option<String>, item: Ref<StateBasedBehaviourElement>,
    }

    /// Any formula. It is abstract.
    pub struct Expression = "Expression": GenericExpression {}

    /// A formula as text.
    pub struct StringLiteral = "String_literal": GenericLiteral, SimpleStringExpression {
        the_value: String,
    }

    /// Gives conditions their formula.
    pub struct ExpressionAssignment = "Expression_assignment" {
        expression: Ref<Expression>, items: Set<Ref<ExpressionAssignmentItem>>,
    }
}

entities! {
    /// What those inherit from, for selects and complex instances.
    pub(crate) const BEHAVIOUR_SUPERTYPES;
    pub(crate) struct Representation = "Representation" {
        id: Option<String>, name: Option<String>, description: Option<String>,
        context_of_items: Ref<RepresentationContext>, items: Set<Ref<RepresentationItem>>,
    }
    pub(crate) struct RepresentationContext = "Representation_context" {
        id: String, kind: String,
    }
    pub(crate) struct RepresentationItem = "Representation_item" { name: Option<String> }
    pub(crate) struct GenericExpression = "Generic_expression" {}
    pub(crate) struct SimpleGenericExpression = "Simple_generic_expression": GenericExpression {}
    pub(crate) struct GenericLiteral = "Generic_literal": SimpleGenericExpression {}
    pub(crate) struct StringExpression = "String_expression": Expression {}
    pub(crate) struct SimpleStringExpression = "Simple_string_expression": SimpleGenericExpression, StringExpression {}
}
