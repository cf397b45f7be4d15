//! Reference data, conditions, activities, and the products that states are assigned to.

use super::selects::*;
use crate::bind::{Logical, Ref, Set, entities};

entities! {
    /// Classes, and the assignments that say what an instance is and is called.
    pub(crate) const REFERENCE_DATA;

    /// A class that things can be put in.
    pub struct Class = "Class" { id: String, name: String, description: Option<String> }

    /// A class that a library defines.
    pub struct ExternalClass = "External_class": Class {
        id: String, name: String, description: Option<String>,
        external_source: Ref<ExternalClassLibrary>,
    }

    /// A reference data library.
    pub struct ExternalClassLibrary = "External_class_library" {
        id: String, description: Option<String>,
    }

    /// Puts items in a class.
    pub struct ClassificationAssignment = "Classification_assignment" {
        assigned_class: Ref<Class>, items: Set<Ref<ClassificationItem>>, role: Option<String>,
    }

    /// Gives items an identifier.
    pub struct IdentificationAssignment = "Identification_assignment" {
        identifier: String, role: String, description: Option<String>,
        items: Set<Ref<IdentificationItem>>,
    }
}

entities! {
    /// The other entities that every ARM long form has.
    pub(crate) const SUPPORT;

    /// Something that may hold, such as a guard.
    pub struct Condition = "Condition" { name: String, description: Option<String> }

    /// Puts a condition on an item: what defines a state, or guards a transition.
    pub struct ConditionAssignment = "Condition_assignment" {
        assigned_condition: Ref<Condition>, item: Ref<ConditionItem>,
    }

    /// An input of a condition.
    pub struct ConditionParameter = "Condition_parameter" {
        name: String, description: Option<String>, condition: Ref<Condition>,
        parameter: Option<Ref<ConditionParameterItem>>,
    }

    /// Relates two conditions.
    pub struct ConditionRelationship = "Condition_relationship" {
        name: String, description: Option<String>, relating_condition: Ref<Condition>,
        related_condition: Ref<Condition>,
    }

    /// What a condition once came to.
    pub struct ConditionEvaluation = "Condition_evaluation" {
        name: String, description: Option<String>, result: Logical, condition: Ref<Condition>,
    }

    /// A way to do something.
    pub struct ActivityMethod = "Activity_method" {
        name: String, description: Option<String>, consequence: Option<String>, purpose: String,
    }

    /// Relates two methods.
    pub struct ActivityMethodRelationship = "Activity_method_relationship" {
        name: String, description: Option<String>, relating_method: Ref<ActivityMethod>,
        related_method: Ref<ActivityMethod>,
    }

    /// Ties a method to items.
    pub struct AppliedActivityMethodAssignment = "Applied_activity_method_assignment" {
        assigned_activity_method: Ref<ActivityMethod>, items: Set<Ref<ActivityMethodItem>>,
        role: String,
    }

    /// Something done, or to be done.
    pub struct Activity = "Activity" {
        id: String, name: String, description: Option<String>,
        chosen_method: Ref<ActivityMethod>,
    }

    /// Ties an activity to items.
    pub struct AppliedActivityAssignment = "Applied_activity_assignment" {
        assigned_activity: Ref<Activity>, items: Set<Ref<ActivityItem>>, role: String,
    }

    /// Any product. AP233 requires its name.
    pub struct Product = "Product" { id: String, name: Option<String>, description: Option<String> }

    /// A design.
    pub struct Part = "Part": Product {
        id: String, name: Option<String>, description: Option<String>,
    }

    /// One unit, made or planned.
    pub struct ProductAsIndividual = "Product_as_individual": Product {
        id: String, name: Option<String>, description: Option<String>,
    }

    /// A version of any product.
    pub struct ProductVersion = "Product_version" {
        id: String, description: Option<String>, of_product: Ref<Product>,
    }

    /// A version of a design.
    pub struct PartVersion = "Part_version": ProductVersion {
        id: String, description: Option<String>, of_product: Ref<Part>,
    }

    /// A version of one unit. It is abstract.
    pub struct ProductAsIndividualVersion = "Product_as_individual_version": ProductVersion {
        id: String, description: Option<String>, of_product: Ref<ProductAsIndividual>,
    }

    /// A unit as it is to be made.
    pub struct ProductAsPlanned = "Product_as_planned": ProductAsIndividualVersion {
        id: String, description: Option<String>, of_product: Ref<ProductAsIndividual>,
    }

    /// A unit as it was made.
    pub struct ProductAsRealized = "Product_as_realized": ProductAsIndividualVersion {
        id: String, description: Option<String>, of_product: Ref<ProductAsIndividual>,
    }

    /// The domain and stage that a view is for.
    pub struct ViewDefinitionContext = "View_definition_context" {
        application_domain: String, life_cycle_stage: String, description: Option<String>,
    }

    /// A view of a version.
    pub struct ProductViewDefinition = "Product_view_definition" {
        id: Option<String>, name: Option<String>, additional_characterization: Option<String>,
        initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>,
        defined_version: Ref<ProductVersion>,
    }

    /// A view of a version of a design.
    pub struct PartViewDefinition = "Part_view_definition": ProductViewDefinition {
        id: Option<String>, name: Option<String>, additional_characterization: Option<String>,
        initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>,
        defined_version: Ref<PartVersion>,
    }

    /// A view of a version of one unit.
    pub struct ProductAsIndividualView = "Product_as_individual_view": ProductViewDefinition {
        id: Option<String>, name: Option<String>, additional_characterization: Option<String>,
        initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>,
        defined_version: Ref<ProductAsIndividualVersion>,
    }

    /// A day.
    pub struct CalendarDate = "Calendar_date" {
        year_component: i64, month_component: i64, day_component: i64,
    }

    /// Dates items, such as an observation.
    pub struct DateOrDateTimeAssignment = "Date_or_date_time_assignment" {
        assigned_date: Ref<DateOrDateTimeSelect>, role: String,
        items: Set<Ref<DateOrDateTimeItem>>,
    }

    /// Something that happens.
    pub struct Event = "Event" {
        id: String, name: String, description: Option<String>,
        actual_start_date: Option<Ref<DateOrDateTimeSelect>>,
        planned_start_date: Option<Ref<DateOrDateTimeSelect>>,
    }

    /// Ties an event to items, such as the transition that it triggers.
    pub struct EventAssignment = "Event_assignment" {
        assigned_event: Ref<Event>, items: Set<Ref<EventItem>>, role: String,
    }

    /// Any file. It is abstract.
    pub struct File = "File" {
        id: String, version: Option<String>, contained_data_type: Option<String>,
    }

    /// A file on a computer.
    pub struct DigitalFile = "Digital_file": File {
        id: String, version: Option<String>, contained_data_type: Option<String>,
    }
}

entities! {
    /// Only in the first edition of AP239.
    pub(crate) const CATEGORIES;

    /// A category of product. The first edition of AP239 wants each part in one.
    pub struct ProductCategory = "Product_category" {
        id: Option<String>, name: String, description: Option<String>,
    }

    /// Puts products in a category.
    pub struct ProductCategoryAssignment = "Product_category_assignment" {
        category: Ref<ProductCategory>, products: Set<Ref<Product>>,
    }
}

entities! {
    /// Not in the first edition of AP239.
    pub(crate) const DESCRIPTIONS;

    /// A text that describes.
    pub struct DescriptionText = "Description_text" { description: String }

    /// Ties a text to items.
    pub struct DescriptionTextAssignment = "Description_text_assignment" {
        description: Ref<DescriptionText>, items: Set<Ref<DescriptionItem>>,
    }
}
