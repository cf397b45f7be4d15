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

const fn extensible(name: &'static str, base: &'static str, members: &'static str) -> Extension {
    Extension { name, base, extensible: true, members }
}

const fn closed(name: &'static str, base: &'static str, members: &'static str) -> Extension {
    Extension { name, base, extensible: false, members }
}

#[rustfmt::skip]
const STATE: &[Extension] = &[
    extensible("state_definition_activity_item", "activity_item",
        "Applied_state_definition_assignment"),
    extensible("state_definition_classification_item", "classification_item",
        "Applied_state_definition_assignment State_definition State_definition_relationship"),
    extensible("state_definition_identification_item", "identification_item",
        "State_definition State_definition_relationship"),
    extensible("state_classification_item", "classification_item",
        "Applied_state_assignment State State_relationship"),
];

#[rustfmt::skip]
const BEHAVIOUR: &[Extension] = &[
    extensible("sbb_activity_item", "activity_item", "State_definition"),
    extensible("sbb_activity_method_item", "activity_method_item", "State_definition"),
    closed("sbb_behaviour_item", "behaviour_item", "State_definition"),
    closed("sbb_behaviour_model", "behaviour_model",
        "Activity_method State_based_behaviour_model State_definition"),
    extensible("sbb_characterized_activity_definition", "characterized_activity_definition",
        "Activity_method_relationship"),
    extensible("sbb_classification_item", "classification_item",
        "Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Applied_state_definition_assignment Assigned_property Class Description_text \
         Description_text_assignment Expression Expression_assignment External_class_library \
         External_source_identification File Identification_assignment \
         Identification_relationship Independent_property Independent_property_relationship \
         Independent_property_representation Product Product_relationship Product_version \
         Product_version_relationship Product_view_definition Property_representation \
         Representation Representation_item Representation_relationship State_definition \
         State_definition_relationship Unit Value_with_unit View_definition_context"),
    extensible("sbb_collection_assignment_select", "collection_assignment_select",
        "Activity_method Product Product_version Product_view_definition"),
    extensible("sbb_collection_member_select", "collection_member_select",
        "Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Applied_state_definition_assignment Assigned_property Class Classification_assignment \
         Collection_assignment Collection_membership Condition Condition_assignment \
         Condition_parameter Condition_relationship Derived_unit_element Description_text \
         Description_text_assignment External_source External_source_identification File \
         Identification_assignment Identification_relationship Independent_property \
         Independent_property_relationship Name_assignment Product Product_relationship \
         Product_version Product_version_relationship Product_view_definition \
         Property_definition_representation Representation Representation_context \
         Representation_item Representation_relationship Same_as_external_item State_definition \
         State_definition_relationship State_definition_role Unit Value_with_unit \
         View_definition_context"),
    extensible("sbb_condition_item", "condition_item",
        "Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Assigned_property Expression_assignment State_definition State_definition_relationship"),
    extensible("sbb_condition_parameter_item", "condition_parameter_item",
        "Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Assigned_property Classification_assignment Identification_assignment \
         Independent_property Independent_property_representation parameter_value_select Product \
         Product_version Property_representation State_transition_definition"),
    extensible("sbb_description_item", "description_item",
        "Activity_method_relationship Applied_activity_method_assignment Assigned_property \
         behaviour_model Class Condition Condition_assignment Condition_parameter \
         Condition_relationship Description_text_assignment Expression External_source \
         External_source_identification File Identification_assignment \
         Identification_relationship Independent_property Independent_property_relationship \
         Product Product_relationship Product_version Product_version_relationship \
         Product_view_definition Property_definition_representation Representation \
         Representation_item Representation_relationship State_definition_relationship \
         State_definition_role Unit Value_with_unit View_definition_context"),
    extensible("sbb_expression_assignment_item", "expression_assignment_item", "Condition"),
    extensible("sbb_external_identification_item", "external_identification_item", "Product"),
    extensible("sbb_identification_item", "identification_item",
        "Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Applied_state_definition_assignment Assigned_property Class Condition \
         Description_text_assignment External_class_library External_source_identification File \
         Identification_relationship Independent_property Independent_property_relationship \
         Product Product_relationship Product_version Product_view_definition Representation \
         Representation_item State_definition State_definition_relationship \
         View_definition_context"),
    extensible("sbb_parameter_value_select", "parameter_value_select",
        "Product_view_definition Representation Representation_item State_definition"),
    extensible("sbb_property_assignment_select", "property_assignment_select",
        "Applied_activity_method_assignment Applied_state_definition_assignment \
         Condition_parameter File Generic_expression Independent_property_relationship Product \
         Product_version Product_version_relationship Product_view_definition \
         Property_definition_representation Representation Representation_context \
         Representation_item State_definition State_definition_relationship"),
    extensible("sbb_same_as_item", "same_as_item",
        "Activity_method Condition Condition_parameter Derived_unit_element Description_text \
         External_source External_source_identification Independent_property Product \
         Product_version Product_view_definition Representation_context State_definition \
         State_definition_role Unit Value_with_unit View_definition_context"),
    extensible("sbb_state_definition_of_item", "state_definition_of_item",
        "Activity_method Applied_activity_method_assignment Behaviour_description_association \
         File File_location_identification Product Product_version Product_view_definition"),
];
