//! The select extensions that the state modules declare.

/// A select that adds members to another.
///
/// ```
/// use part21::state::Extension;
///
/// let found = Extension::BEHAVIOUR.iter().find(|it| it.base() == "behaviour_item").unwrap();
/// assert_eq!(found.members().collect::<Vec<_>>(), ["State_definition"]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extension {
    name: &'static str,
    base: &'static str,
    extensible: bool,
    members: &'static str,
}

impl Extension {
    /// Those of state definition and state observed. Every ARM has them.
    pub const STATE: &[Extension] = STATE;

    /// The 18 of state based behaviour, ISO/TS 10303-1371:2011. AP233 has them.
    pub const BEHAVIOUR: &[Extension] = BEHAVIOUR;

    /// Its own name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The select that it extends.
    pub fn base(&self) -> &'static str {
        self.base
    }

    /// Whether it can be extended in turn.
    pub fn is_extensible(&self) -> bool {
        self.extensible
    }

    /// The entities that it adds. A name in lower case is a nested select.
    pub fn members(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.members.split(' ')
    }
}

const STATE: &[Extension] = &[
    Extension {
        name: "state_definition_activity_item",
        base: "activity_item",
        extensible: true,
        members: "Applied_state_definition_assignment",
    },
    Extension {
        name: "state_definition_classification_item",
        base: "classification_item",
        extensible: true,
        members: "Applied_state_definition_assignment State_definition State_definition_relationship",
    },
    Extension {
        name: "state_definition_identification_item",
        base: "identification_item",
        extensible: true,
        members: "State_definition State_definition_relationship",
    },
    Extension {
        name: "state_classification_item",
        base: "classification_item",
        extensible: true,
        members: "Applied_state_assignment State State_relationship",
    },
];

const BEHAVIOUR: &[Extension] = &[
    Extension {
        name: "sbb_activity_item",
        base: "activity_item",
        extensible: true,
        members: "State_definition",
    },
    Extension {
        name: "sbb_activity_method_item",
        base: "activity_method_item",
        extensible: true,
        members: "State_definition",
    },
    Extension {
        name: "sbb_behaviour_item",
        base: "behaviour_item",
        extensible: false,
        members: "State_definition",
    },
    Extension {
        name: "sbb_behaviour_model",
        base: "behaviour_model",
        extensible: false,
        members: "Activity_method State_based_behaviour_model State_definition",
    },
    Extension {
        name: "sbb_characterized_activity_definition",
        base: "characterized_activity_definition",
        extensible: true,
        members: "Activity_method_relationship",
    },
    Extension {
        name: "sbb_classification_item",
        base: "classification_item",
        extensible: true,
        members: "Activity_method Activity_method_relationship Applied_activity_method_assignment \
                  Applied_state_definition_assignment Assigned_property Class Description_text \
                  Description_text_assignment Expression Expression_assignment External_class_library \
                  External_source_identification File Identification_assignment \
                  Identification_relationship Independent_property Independent_property_relationship \
                  Independent_property_representation Product Product_relationship Product_version \
                  Product_version_relationship Product_view_definition Property_representation \
                  Representation Representation_item Representation_relationship State_definition \
                  State_definition_relationship Unit Value_with_unit View_definition_context",
    },
    Extension {
        name: "sbb_collection_assignment_select",
        base: "collection_assignment_select",
        extensible: true,
        members: "Activity_method Product Product_version Product_view_definition",
    },
    Extension {
        name: "sbb_collection_member_select",
        base: "collection_member_select",
        extensible: true,
        members: "Activity_method Activity_method_relationship Applied_activity_method_assignment \
                  Applied_state_definition_assignment Assigned_property Class \
                  Classification_assignment Collection_assignment Collection_membership Condition \
                  Condition_assignment Condition_parameter Condition_relationship Derived_unit_element \
                  Description_text Description_text_assignment External_source \
                  External_source_identification File Identification_assignment \
                  Identification_relationship Independent_property Independent_property_relationship \
                  Name_assignment Product Product_relationship Product_version \
                  Product_version_relationship Product_view_definition \
                  Property_definition_representation Representation Representation_context \
                  Representation_item Representation_relationship Same_as_external_item \
                  State_definition State_definition_relationship State_definition_role Unit \
                  Value_with_unit View_definition_context",
    },
    Extension {
        name: "sbb_condition_item",
        base: "condition_item",
        extensible: true,
        members: "Activity_method Activity_method_relationship Applied_activity_method_assignment \
                  Assigned_property Expression_assignment State_definition \
                  State_definition_relationship",
    },
    Extension {
        name: "sbb_condition_parameter_item",
        base: "condition_parameter_item",
        extensible: true,
        members: "Activity_method Activity_method_relationship Applied_activity_method_assignment \
                  Assigned_property Classification_assignment Identification_assignment \
                  Independent_property Independent_property_representation parameter_value_select \
                  Product Product_version Property_representation State_transition_definition",
    },
    Extension {
        name: "sbb_description_item",
        base: "description_item",
        extensible: true,
        members: "Activity_method_relationship Applied_activity_method_assignment Assigned_property \
                  behaviour_model Class Condition Condition_assignment Condition_parameter \
                  Condition_relationship Description_text_assignment Expression External_source \
                  External_source_identification File Identification_assignment \
                  Identification_relationship Independent_property Independent_property_relationship \
                  Product Product_relationship Product_version Product_version_relationship \
                  Product_view_definition Property_definition_representation Representation \
                  Representation_item Representation_relationship State_definition_relationship \
                  State_definition_role Unit Value_with_unit View_definition_context",
    },
    Extension {
        name: "sbb_expression_assignment_item",
        base: "expression_assignment_item",
        extensible: true,
        members: "Condition",
    },
    Extension {
        name: "sbb_external_identification_item",
        base: "external_identification_item",
        extensible: true,
        members: "Product",
    },
    Extension {
        name: "sbb_identification_item",
        base: "identification_item",
        extensible: true,
        members: "Activity_method Activity_method_relationship Applied_activity_method_assignment \
                  Applied_state_definition_assignment Assigned_property Class Condition \
                  Description_text_assignment External_class_library External_source_identification \
                  File Identification_relationship Independent_property \
                  Independent_property_relationship Product Product_relationship Product_version \
                  Product_view_definition Representation Representation_item State_definition \
                  State_definition_relationship View_definition_context",
    },
    Extension {
        name: "sbb_parameter_value_select",
        base: "parameter_value_select",
        extensible: true,
        members: "Product_view_definition Representation Representation_item State_definition",
    },
    Extension {
        name: "sbb_property_assignment_select",
        base: "property_assignment_select",
        extensible: true,
        members: "Applied_activity_method_assignment Applied_state_definition_assignment \
                  Condition_parameter File Generic_expression Independent_property_relationship \
                  Product Product_version Product_version_relationship Product_view_definition \
                  Property_definition_representation Representation Representation_context \
                  Representation_item State_definition State_definition_relationship",
    },
    Extension {
        name: "sbb_same_as_item",
        base: "same_as_item",
        extensible: true,
        members: "Activity_method Condition Condition_parameter Derived_unit_element Description_text \
                  External_source External_source_identification Independent_property Product \
                  Product_version Product_view_definition Representation_context State_definition \
                  State_definition_role Unit Value_with_unit View_definition_context",
    },
    Extension {
        name: "sbb_state_definition_of_item",
        base: "state_definition_of_item",
        extensible: true,
        members: "Activity_method Applied_activity_method_assignment Behaviour_description_association \
                  File File_location_identification Product Product_version Product_view_definition",
    },
];
