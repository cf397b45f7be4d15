//! The entities of the AP239 MIM that the state model maps to.

use crate::bind::{OrderedSet, Ref, entities, select};

entities! {
    /// ISO 10303-56, and the subtypes that the modules add.
    pub const STATES;

    pub struct StateType = "state_type" { name: String, description: Option<String> }
    pub struct StateTypeRole = "state_type_role" { name: String, description: Option<String> }
    pub struct StateTypeAssignment = "state_type_assignment" {
        assigned_state_type: Ref<StateType>, role: Ref<StateTypeRole>,
    }
    pub struct AppliedStateTypeAssignment = "applied_state_type_assignment": StateTypeAssignment {
        assigned_state_type: Ref<StateType>, role: Ref<StateTypeRole>,
        items: OrderedSet<Ref<StateTypeOfItem>>,
    }
    pub struct StateTypeRelationship = "state_type_relationship" {
        name: String, description: Option<String>, relating_state_type: OrderedSet<Ref<StateType>>,
        related_state_type: OrderedSet<Ref<StateType>>,
    }
    pub struct StateObserved = "state_observed" { name: String, description: Option<String> }
    pub struct StatePredicted = "state_predicted": StateObserved {
        name: String, description: Option<String>,
    }
    pub struct StateObservedRole = "state_observed_role" {
        name: String, description: Option<String>,
    }
    pub struct StateObservedAssignment = "state_observed_assignment" {
        assigned_state_observed: Ref<StateObserved>, role: Ref<StateObservedRole>,
    }
    pub struct AppliedStateObservedAssignment = "applied_state_observed_assignment": StateObservedAssignment {
        assigned_state_observed: Ref<StateObserved>, role: Ref<StateObservedRole>,
        items: OrderedSet<Ref<StateObservedOfItem>>,
    }
    pub struct StateObservedRelationship = "state_observed_relationship" {
        name: String, description: Option<String>,
        relating_state_observed: OrderedSet<Ref<StateObserved>>,
        related_state_observed: OrderedSet<Ref<StateObserved>>,
    }
    pub struct AscribableState = "ascribable_state" {
        name: String, description: Option<String>, pertaining_state_type: Ref<StateType>,
        ascribed_state_observed: Ref<StateObserved>,
    }
    pub struct AscribableStateRelationship = "ascribable_state_relationship" {
        name: String, description: Option<String>,
        relating_ascribable_state: Ref<AscribableState>,
        related_ascribable_state: Ref<AscribableState>,
    }
    pub struct StatecharTypeObject = "statechar_type_object": CharacterizedObject, StateType {
        object_name: String, object_description: Option<String>, name: String,
        description: Option<String>,
    }
    pub struct StatecharObject = "statechar_object": CharacterizedObject, StateObserved {
        object_name: String, object_description: Option<String>, name: String,
        description: Option<String>,
    }
    pub struct StatecharTypeRelationshipObject = "statechar_type_relationship_object": CharacterizedObject, StateTypeRelationship {
        object_name: String, object_description: Option<String>, name: String,
        description: Option<String>, relating_state_type: OrderedSet<Ref<StateType>>,
        related_state_type: OrderedSet<Ref<StateType>>,
    }
    pub struct StatecharRelationshipObject = "statechar_relationship_object": CharacterizedObject, StateObservedRelationship {
        object_name: String, object_description: Option<String>, name: String,
        description: Option<String>, relating_state_observed: OrderedSet<Ref<StateObserved>>,
        related_state_observed: OrderedSet<Ref<StateObserved>>,
    }
    pub struct StatecharTypeAppliedObject = "statechar_type_applied_object": CharacterizedObject, StateTypeAssignment {
        object_name: String, object_description: Option<String>,
        assigned_state_type: Ref<StateType>, role: Ref<StateTypeRole>,
    }
    pub struct StatecharAppliedObject = "statechar_applied_object": CharacterizedObject, StateObservedAssignment {
        object_name: String, object_description: Option<String>,
        assigned_state_observed: Ref<StateObserved>, role: Ref<StateObservedRole>,
    }
    pub struct CharacterizedAppliedStateTypeAssignment = "characterized_applied_state_type_assignment": AppliedStateTypeAssignment, CharacterizedObject {
        assigned_state_type: Ref<StateType>, role: Ref<StateTypeRole>,
        items: OrderedSet<Ref<StateTypeOfItem>>, object_name: String,
        object_description: Option<String>,
    }
    pub struct CharacterizedAppliedStateAssignment = "characterized_applied_state_assignment": AppliedStateObservedAssignment, CharacterizedObject {
        assigned_state_observed: Ref<StateObserved>, role: Ref<StateObservedRole>,
        items: OrderedSet<Ref<StateObservedOfItem>>, object_name: String,
        object_description: Option<String>,
    }
}

entities! {
    /// Classes, identifiers, subjects, and the contexts that the global rules ask for.
    pub const SUPPORT;

    pub struct CharacterizedObject = "characterized_object" {
        name: String, description: Option<String>,
    }
    pub struct IdentificationRole = "identification_role" {
        name: String, description: Option<String>,
    }
    pub struct IdentificationAssignment = "identification_assignment" {
        assigned_id: String, role: Ref<IdentificationRole>,
    }
    pub struct AppliedIdentificationAssignment = "applied_identification_assignment": IdentificationAssignment {
        assigned_id: String, role: Ref<IdentificationRole>, items: OrderedSet<Ref<IdentificationItem>>,
    }
    pub struct ClassificationRole = "classification_role" {
        name: String, description: Option<String>,
    }
    pub struct ClassificationAssignment = "classification_assignment" {
        assigned_class: Ref<Group>, role: Ref<ClassificationRole>,
    }
    pub struct AppliedClassificationAssignment = "applied_classification_assignment": ClassificationAssignment {
        assigned_class: Ref<Group>, role: Ref<ClassificationRole>,
        items: OrderedSet<Ref<ClassificationItem>>,
    }
    pub struct Group = "group" { name: String, description: Option<String> }
    pub struct Class = "class": Group { name: String, description: Option<String> }
    pub struct ExternallyDefinedItem = "externally_defined_item" {
        item_id: SourceItem, source: Ref<ExternalSource>,
    }
    pub struct ExternallyDefinedClass = "externally_defined_class": Class, ExternallyDefinedItem {
        name: String, description: Option<String>, item_id: SourceItem,
        source: Ref<ExternalSource>,
    }
    pub struct ExternalSource = "external_source" { source_id: SourceItem }
    pub struct ExternalClassLibrary = "external_class_library": ExternalSource {
        source_id: SourceItem,
    }
    pub struct IdAttribute = "id_attribute" {
        attribute_value: String, identified_item: Ref<IdAttributeSelect>,
    }
    pub struct DescriptionAttribute = "description_attribute" {
        attribute_value: String, described_item: Ref<DescriptionAttributeSelect>,
    }
    pub struct ApplicationContext = "application_context" { application: String }
    pub struct ApplicationContextElement = "application_context_element" {
        name: String, frame_of_reference: Ref<ApplicationContext>,
    }
    pub struct ProductContext = "product_context": ApplicationContextElement {
        name: String, frame_of_reference: Ref<ApplicationContext>, discipline_type: String,
    }
    pub struct ApplicationProtocolDefinition = "application_protocol_definition" {
        status: String, application_interpreted_model_schema_name: String,
        application_protocol_year: i64, application: Ref<ApplicationContext>,
    }
    pub struct Product = "product" {
        id: String, name: String, description: Option<String>,
        frame_of_reference: OrderedSet<Ref<ProductContext>>,
    }
    pub struct ProductAsIndividual = "product_as_individual": Product {
        id: String, name: String, description: Option<String>,
        frame_of_reference: OrderedSet<Ref<ProductContext>>,
    }
    pub struct ProductCategory = "product_category" { name: String, description: Option<String> }
    pub struct ProductRelatedProductCategory = "product_related_product_category": ProductCategory {
        name: String, description: Option<String>, products: OrderedSet<Ref<Product>>,
    }
    pub struct ProductDefinitionFormation = "product_definition_formation" {
        id: String, description: Option<String>, of_product: Ref<Product>,
    }
    pub struct ProductAsIndividualVersion = "product_as_individual_version": ProductDefinitionFormation {
        id: String, description: Option<String>, of_product: Ref<ProductAsIndividual>,
    }
    pub struct ProductAsPlanned = "product_as_planned": ProductAsIndividualVersion {
        id: String, description: Option<String>, of_product: Ref<ProductAsIndividual>,
    }
    pub struct ProductAsRealized = "product_as_realized": ProductAsIndividualVersion {
        id: String, description: Option<String>, of_product: Ref<ProductAsIndividual>,
    }
    pub struct ActionMethod = "action_method" {
        name: String, description: Option<String>, consequence: String, purpose: String,
    }
}

entities! {
    /// The subtypes that state based behaviour (ISO/TS 10303-1371) adds, to carry properties.
    pub const BEHAVIOUR;

    pub struct SbbStateType = "sbb_characterized_state_type": CharacterizedObject, StateType {
        object_name: String, object_description: Option<String>, name: String,
        description: Option<String>,
    }
    pub struct SbbStateTypeRelationship = "sbb_characterized_state_type_relationship": CharacterizedObject, StateTypeRelationship {
        object_name: String, object_description: Option<String>, name: String,
        description: Option<String>, relating_state_type: OrderedSet<Ref<StateType>>,
        related_state_type: OrderedSet<Ref<StateType>>,
    }
    pub struct SbbStateTypeAssignment = "sbb_characterized_state_type_assignment": CharacterizedObject, StateTypeAssignment {
        object_name: String, object_description: Option<String>,
        assigned_state_type: Ref<StateType>, role: Ref<StateTypeRole>,
    }
    pub struct SbbProduct = "sbb_characterized_product": CharacterizedObject, Product {
        object_name: String, object_description: Option<String>, id: String, name: String,
        description: Option<String>, frame_of_reference: OrderedSet<Ref<ProductContext>>,
    }
    pub struct SbbProductVersion = "sbb_characterized_product_definition_formation": CharacterizedObject, ProductDefinitionFormation {
        object_name: String, object_description: Option<String>, id: String,
        description: Option<String>, of_product: Ref<Product>,
    }
}

select! {
    pub enum SourceItem = "source_item" { Identifier(String) = "IDENTIFIER" }
    pub enum StateTypeOfItem = "state_type_of_item" {}
    pub enum StateObservedOfItem = "state_observed_of_item" {}
    pub enum ClassificationItem = "classification_item" {}
    pub enum IdentificationItem = "identification_item" {}
    pub enum IdAttributeSelect = "id_attribute_select" {}
    pub enum DescriptionAttributeSelect = "description_attribute_select" {}
}
