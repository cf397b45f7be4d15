//! People and organizations: ISO/TS 10303-1011 and -1013.

use super::selects::*;
use crate::bind::{Ref, Set, entities};

entities! {
    /// Who owns, observes or is responsible for something.
    pub(crate) const PEOPLE;

    /// A company, a department or the like.
    pub struct Organization = "Organization" { id: Option<String>, name: String }

    /// Relates two organizations.
    pub struct OrganizationRelationship = "Organization_relationship" {
        relation_type: String, description: Option<String>,
        relating_organization: Ref<Organization>, related_organization: Ref<Organization>,
    }

    /// A person.
    pub struct Person = "Person" {
        last_name: String, first_name: Option<String>, middle_names: Option<Vec<String>>,
        prefix_titles: Option<Vec<String>>, suffix_titles: Option<Vec<String>>,
    }

    /// A person in a role in an organization.
    pub struct PersonInOrganization = "Person_in_organization" {
        concerned_person: Ref<Person>, containing_organization: Ref<Organization>, role: String,
    }

    /// Ties an organization, or a person in one, to items.
    pub struct OrganizationOrPersonInOrganizationAssignment = "Organization_or_person_in_organization_assignment" {
        assigned_entity: Ref<OrganizationOrPersonInOrganizationSelect>, role: String,
        items: Set<Ref<OrganizationOrPersonInOrganizationItem>>,
    }
}
