//! The entities of the AP239 MIM for when, who, and in which view.

use super::entities::{
    ApplicationContext, ApplicationContextElement, ProductAsIndividualVersion,
    ProductDefinitionFormation,
};
use crate::bind::{OrderedSet, Ref, entities, select};
use crate::state::arm::OffsetOrientation;

entities! {
    /// Dates and times.
    pub const DATES;

    pub struct Date = "date" { year_component: i64 }
    pub struct CalendarDate = "calendar_date": Date {
        year_component: i64, day_component: i64, month_component: i64,
    }
    pub struct OrdinalDate = "ordinal_date": Date { year_component: i64, day_component: i64 }
    pub struct WeekDate = "week_of_year_and_day_date": Date {
        year_component: i64, week_component: i64, day_component: Option<i64>,
    }
    pub struct DateAndTime = "date_and_time" {
        date_component: Ref<Date>, time_component: Ref<LocalTime>,
    }
    pub struct LocalTime = "local_time" {
        hour_component: i64, minute_component: Option<i64>, second_component: Option<f64>,
        zone: Ref<TimeOffset>,
    }
    pub struct TimeOffset = "coordinated_universal_time_offset" {
        hour_offset: i64, minute_offset: Option<i64>, sense: OffsetOrientation,
    }
    pub struct DateRole = "date_role" { name: String }
    pub struct DateAssignment = "date_assignment" { assigned_date: Ref<Date>, role: Ref<DateRole> }
    pub struct AppliedDateAssignment = "applied_date_assignment": DateAssignment {
        assigned_date: Ref<Date>, role: Ref<DateRole>, items: OrderedSet<Ref<DateItem>>,
    }
    pub struct DateTimeRole = "date_time_role" { name: String }
    pub struct DateAndTimeAssignment = "date_and_time_assignment" {
        assigned_date_and_time: Ref<DateAndTime>, role: Ref<DateTimeRole>,
    }
    pub struct AppliedDateAndTimeAssignment = "applied_date_and_time_assignment": DateAndTimeAssignment {
        assigned_date_and_time: Ref<DateAndTime>, role: Ref<DateTimeRole>,
        items: OrderedSet<Ref<DateAndTimeItem>>,
    }
}

entities! {
    /// People and organizations.
    pub const PEOPLE;

    pub struct Organization = "organization" {
        id: Option<String>, name: String, description: Option<String>,
    }
    pub struct OrganizationRelationship = "organization_relationship" {
        name: String, description: Option<String>, relating_organization: Ref<Organization>,
        related_organization: Ref<Organization>,
    }
    pub struct Person = "person" {
        id: String, last_name: Option<String>, first_name: Option<String>,
        middle_names: Option<Vec<String>>, prefix_titles: Option<Vec<String>>,
        suffix_titles: Option<Vec<String>>,
    }
    pub struct PersonAndOrganization = "person_and_organization" {
        the_person: Ref<Person>, the_organization: Ref<Organization>,
    }
    pub struct OrganizationRole = "organization_role" { name: String }
    pub struct OrganizationAssignment = "organization_assignment" {
        assigned_organization: Ref<Organization>, role: Ref<OrganizationRole>,
    }
    pub struct AppliedOrganizationAssignment = "applied_organization_assignment": OrganizationAssignment {
        assigned_organization: Ref<Organization>, role: Ref<OrganizationRole>,
        items: OrderedSet<Ref<OrganizationItem>>,
    }
    pub struct PersonAndOrganizationRole = "person_and_organization_role" { name: String }
    pub struct PersonAndOrganizationAssignment = "person_and_organization_assignment" {
        assigned_person_and_organization: Ref<PersonAndOrganization>,
        role: Ref<PersonAndOrganizationRole>,
    }
    pub struct AppliedPersonAndOrganizationAssignment = "applied_person_and_organization_assignment": PersonAndOrganizationAssignment {
        assigned_person_and_organization: Ref<PersonAndOrganization>,
        role: Ref<PersonAndOrganizationRole>, items: OrderedSet<Ref<PersonAndOrganizationItem>>,
    }
}

entities! {
    /// Views of product versions.
    pub const VIEWS;

    pub struct ProductDefinition = "product_definition" {
        id: String, description: Option<String>, formation: Ref<ProductDefinitionFormation>,
        frame_of_reference: Ref<ProductDefinitionContext>,
    }
    pub struct ProductAsIndividualView = "product_as_individual_view": ProductDefinition {
        id: String, description: Option<String>, formation: Ref<ProductAsIndividualVersion>,
        frame_of_reference: Ref<ProductDefinitionContext>,
    }
    pub struct ProductDefinitionContext = "product_definition_context": ApplicationContextElement {
        name: String, frame_of_reference: Ref<ApplicationContext>, life_cycle_stage: String,
    }
    pub struct ContextRole = "product_definition_context_role" {
        name: String, description: Option<String>,
    }
    pub struct ContextAssociation = "product_definition_context_association" {
        definition: Ref<ProductDefinition>, frame_of_reference: Ref<ProductDefinitionContext>,
        role: Ref<ContextRole>,
    }
    pub struct NameAttribute = "name_attribute" {
        attribute_value: String, named_item: Ref<NameAttributeSelect>,
    }
}

select! {
    pub enum DateItem = "date_item" {}
    pub enum DateAndTimeItem = "date_and_time_item" {}
    pub enum OrganizationItem = "organization_item" {}
    pub enum PersonAndOrganizationItem = "person_and_organization_item" {}
    pub enum NameAttributeSelect = "name_attribute_select" {}
}
