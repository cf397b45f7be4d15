//! What each STEP entity is to a product, known by its name.

use crate::document::table::Type;
use crate::document::{Document, Instance, Users, Value};
use crate::domain::links::ids;
use crate::domain::objects::params_of;
use crate::id::Id;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Product,
    Version,
    Definition,
    /// Puts one definition into another, or makes one from another.
    Usage,
    /// A shape or other property, or an aspect of a shape.
    Property,
    /// Gives a property its representation.
    PropertyRepresentation,
    /// Places a component's shape in its assembly's.
    Placement,
    /// Joins two representations of one shape.
    RepresentationLink,
    Style,
    /// Lists styled items or annotations, perhaps of many products.
    Presentation,
    /// Lists things, perhaps of many products, to say something of them all.
    Group,
    /// Says more about the instance at this position.
    Supplement(usize),
    /// Makes an item of a representation into something that can have properties.
    CharacterizedItem,
    /// Says that a document is a product, whose definitions list its files.
    DocumentProduct,
    Other,
}

fn role_of_name(name: &str) -> Role {
    match name {
        "PRODUCT" => Role::Product,
        "PRODUCT_DEFINITION_FORMATION" | "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE" => {
            Role::Version
        }
        "PRODUCT_DEFINITION"
        | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"
        | "COMPOSITE_ASSEMBLY_SEQUENCE_DEFINITION"
        | "PHYSICAL_UNIT" => Role::Definition,
        "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
        | "ASSEMBLY_COMPONENT_USAGE"
        | "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE"
        | "SPECIFIED_HIGHER_USAGE_OCCURRENCE"
        | "MAKE_FROM_USAGE_OPTION" => Role::Usage,
        "PRODUCT_DEFINITION_SHAPE"
        | "PROPERTY_DEFINITION"
        | "MATERIAL_PROPERTY"
        | "SHAPE_ASPECT" => Role::Property,
        "SHAPE_DEFINITION_REPRESENTATION"
        | "PROPERTY_DEFINITION_REPRESENTATION"
        | "MATERIAL_PROPERTY_REPRESENTATION" => Role::PropertyRepresentation,
        "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => Role::Placement,
        "SHAPE_REPRESENTATION_RELATIONSHIP"
        | "REPRESENTATION_RELATIONSHIP"
        | "CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP"
        | "MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP" => Role::RepresentationLink,
        "STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM" | "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM" => {
            Role::Style
        }
        "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
        | "MECHANICAL_DESIGN_SHADED_PRESENTATION_REPRESENTATION"
        | "DRAUGHTING_MODEL"
        | "ANNOTATION_PLANE" => Role::Presentation,
        "PRODUCT_RELATED_PRODUCT_CATEGORY"
        | "PRODUCT_TYPE"
        | "PRESENTATION_LAYER_ASSIGNMENT"
        | "INVISIBILITY"
        | "MATERIAL_DESIGNATION"
        | "APPLIED_DOCUMENT_REFERENCE" => Role::Group,
        _ if name.starts_with("CC_DESIGN_") => Role::Group,
        _ if name.starts_with("APPLIED_") && name.ends_with("_ASSIGNMENT") => Role::Group,
        "PRODUCT_DEFINITION_CONTEXT_ASSOCIATION" => Role::Supplement(0),
        "ID_ATTRIBUTE"
        | "NAME_ATTRIBUTE"
        | "DESCRIPTION_ATTRIBUTE"
        | "ROLE_ASSOCIATION"
        | "DOCUMENT_REPRESENTATION_TYPE"
        | "APPROVAL_DATE_TIME"
        | "APPROVAL_PERSON_ORGANIZATION" => Role::Supplement(1),
        "MEASURE_QUALIFICATION" | "MATERIAL_DESIGNATION_CHARACTERIZATION" => Role::Supplement(2),
        "APPLICATION_PROTOCOL_DEFINITION" | "PRODUCT_CATEGORY_RELATIONSHIP" => Role::Supplement(3),
        "CHARACTERIZED_ITEM_WITHIN_REPRESENTATION"
        | "MODEL_GEOMETRIC_VIEW"
        | "DEFAULT_MODEL_GEOMETRIC_VIEW" => Role::CharacterizedItem,
        "DOCUMENT_PRODUCT_EQUIVALENCE" | "DOCUMENT_PRODUCT_ASSOCIATION" => Role::DocumentProduct,
        _ => Role::Other,
    }
}

fn role_of(kind: &Type) -> Role {
    kind.parts().map(role_of_name).find(|&role| role != Role::Other).unwrap_or(Role::Other)
}

/// Whether this is a product, or a version or definition of one.
pub(crate) fn is_product(kind: &Type) -> bool {
    matches!(role_of(kind), Role::Product | Role::Version | Role::Definition)
}

/// Whether many products may refer to one instance of this type.
pub(crate) fn is_common(kind: &Type) -> bool {
    let beginnings =
        ["PERSON", "ORGANIZATION", "APPROVAL", "SECURITY", "DATE", "CALENDAR", "LOCAL_TIME"];
    let endings =
        ["_CONTEXT", "_ROLE", "_CATEGORY", "_TYPE", "_QUALIFIER", "_SOURCE", "_OFFSET", "_FORM"];
    let is_common = |name: &str| {
        name == "GENERAL_PROPERTY"
            || beginnings.iter().any(|it| name.starts_with(it))
            || endings.iter().any(|it| name.ends_with(it))
    };
    role_of(kind) != Role::Version && kind.parts().any(is_common)
}

/// A document, with the role of each instance and its users.
pub(super) struct Roles<'a, 'u> {
    pub(super) document: &'a Document,
    pub(super) users: &'u Users<'a>,
    /// By type number.
    roles: Vec<Role>,
}

impl<'a, 'u> Roles<'a, 'u> {
    pub(super) fn new(document: &'a Document, users: &'u Users<'a>) -> Self {
        let mut roles =
            Roles { document, users, roles: document.types.list.iter().map(role_of).collect() };
        for instance in document.instances() {
            match roles.of(instance) {
                // A subtype of `product_definition` has its version and its context in the same places.
                Role::Version => {
                    let target = |user: Instance<'_>, position| user.param(position)?.as_id();
                    let is_definition = |user: &Instance<'_>| {
                        target(*user, 2) == Some(instance.id()) && target(*user, 3).is_some()
                    };
                    users
                        .of(instance.id())
                        .filter(is_definition)
                        .for_each(|it| roles.learn(it, Role::Definition));
                }
                Role::PropertyRepresentation => {
                    let property = instance.references().next().and_then(|id| document.get(id));
                    property.into_iter().for_each(|it| roles.learn(it, Role::Property));
                }
                _ => {}
            }
        }
        roles
    }

    /// Gives a role to an entity whose name is not known here, by how `instance` is used.
    fn learn(&mut self, instance: Instance<'_>, role: Role) {
        if self.of(instance) == Role::Other {
            self.roles[self.document.type_number(instance.row)] = role;
        }
    }

    pub(super) fn of(&self, instance: Instance<'_>) -> Role {
        self.roles[self.document.type_number(instance.row)]
    }

    pub(super) fn of_id(&self, id: Id) -> Role {
        self.document.get(id).map_or(Role::Other, |found| self.of(found))
    }
}

/// The instance's references in the part named `entity`, or all of them if it has no such part.
/// Those in lists do not count.
pub(super) fn references_in(instance: Instance<'_>, entity: &str) -> impl Iterator<Item = Id> {
    ids(params_of(instance, entity))
}

/// The parameters of all parts of an instance.
pub(super) fn values(instance: Instance<'_>) -> impl Iterator<Item = Value<'_>> + Clone {
    instance.parts().flat_map(|part| part.params())
}
