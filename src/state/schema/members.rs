//! Which of our entities each select admits, in each long form.
//!
//! Nested selects are resolved. Left out are entities that we do not know, subtypes of members,
//! and what an [`Extension`](super::Extension) adds.

/// A set of long forms.
pub(super) type LongForms = u8;

/// The AP239 ARM of 2005.
pub(super) const E1: LongForms = 1;
/// The same, with the changes of OASIS DEXlib.
pub(super) const DEX: LongForms = 2;
/// The AP239 ARM of 2010.
pub(super) const E2: LongForms = 4;
pub(super) const AP233: LongForms = 8;
/// The AP239 MIM of 2005.
pub(super) const MIM: LongForms = 16;
/// What state based behaviour adds to the MIM of AP233, whose long form we do not have.
pub(super) const SBB: LongForms = 32;
/// The three that share one schema name.
pub(super) const AP239: LongForms = E1 | DEX | E2;
pub(super) const ARM: LongForms = AP239 | AP233;

/// Each row is a select, the long forms in which the row holds, and members.
#[rustfmt::skip]
pub(super) const MEMBERS: &[(&str, LongForms, &str)] = &[
    ("activity_item", ARM,
        "Activity Activity_method Applied_activity_assignment Applied_state_assignment Event File \
         Organization Person Person_in_organization Product Product_version \
         Product_view_definition State State_assertion State_assessment State_relationship"),
    ("activity_item", AP233, "Behaviour_description_association Condition Event_assignment"),
    ("activity_method_item", ARM,
        "Activity Activity_method Applied_activity_assignment Event File Organization Person \
         Person_in_organization Product Product_version Product_view_definition \
         State_relationship"),
    ("activity_method_item", AP233,
        "Behaviour_description_association Condition Date_or_date_time_assignment"),
    ("behaviour_item", AP233, "Behaviour_view_definition"),
    ("behaviour_model", AP233, ""),
    ("characterized_activity_definition", ARM,
        "Activity Activity_method Condition Condition_evaluation Condition_relationship"),
    ("characterized_activity_definition", AP239, "Activity_method_relationship"),
    ("classification_item", ARM,
        "Activity Applied_activity_assignment Calendar_date Condition Condition_assignment \
         Condition_evaluation Condition_parameter Condition_relationship \
         Date_or_date_time_assignment Date_time Defined_state_relationship Event Event_assignment \
         Local_time Organization Organization_or_person_in_organization_assignment \
         Organization_relationship Person Person_in_organization Representation_context \
         State_assertion State_assessment State_role"),
    ("classification_item", AP239,
        "Activity_method Activity_method_relationship Applied_activity_method_assignment Class \
         Digital_file External_class_library Identification_assignment Product Product_version \
         Product_view_definition Representation Representation_item View_definition_context"),
    ("classification_item", E1 | DEX, "Product_category"),
    ("classification_item", E2, "Description_text_assignment"),
    ("collection_assignment_select", E2 | AP233, "Activity Organization"),
    ("collection_assignment_select", E2,
        "Activity_method Product Product_version Product_view_definition"),
    ("collection_member_select", E2 | AP233,
        "Activity Applied_activity_assignment Applied_state_assignment Calendar_date \
         Condition_evaluation Date_or_date_time_assignment Date_time Defined_state_relationship \
         Event Event_assignment External_class_library Local_time Organization \
         Organization_or_person_in_organization_assignment Organization_relationship Person \
         Person_in_organization State State_assertion State_assessment State_relationship \
         State_role Time_offset"),
    ("collection_member_select", E2,
        "Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Applied_state_definition_assignment Class Classification_assignment Condition \
         Condition_assignment Condition_parameter Condition_relationship Description_text \
         Description_text_assignment File Identification_assignment Product Product_version \
         Product_view_definition Representation Representation_context Representation_item \
         State_definition State_definition_relationship State_definition_role \
         View_definition_context"),
    ("condition_item", ARM, "Activity Applied_activity_assignment"),
    ("condition_item", AP239,
        "Activity_method_relationship Applied_activity_method_assignment State_definition \
         State_definition_relationship"),
    ("condition_item", DEX | E2, "Activity_method"),
    ("condition_item", E2 | AP233, "Date_or_date_time_assignment Event_assignment"),
    ("condition_item", E2, "Description_text_assignment"),
    ("condition_parameter_item", ARM,
        "Activity Calendar_date Condition_relationship Date_or_date_time_assignment Date_time \
         Organization_or_person_in_organization_assignment Product_view_definition Representation \
         State State_definition"),
    ("condition_parameter_item", AP239,
        "Activity_method Classification_assignment Identification_assignment Product \
         Product_version"),
    ("condition_parameter_item", E1 | DEX, "Product_category_assignment"),
    ("condition_parameter_item", E2, "Description_text_assignment State_transition_definition"),
    ("condition_parameter_item", AP233,
        "Generic_expression Representation_item State_assessment State_relationship"),
    ("condition_parameter_item", DEX | E2 | AP233, "Organization"),
    ("date_or_date_time_item", ARM,
        "Activity Activity_method Activity_method_relationship Applied_activity_assignment \
         Applied_activity_method_assignment Applied_state_assignment \
         Applied_state_definition_assignment Classification_assignment Condition \
         Condition_assignment Condition_evaluation Date_or_date_time_assignment Digital_file \
         Event_assignment Identification_assignment \
         Organization_or_person_in_organization_assignment Organization_relationship Part Person \
         Person_in_organization Product_version Product_view_definition Representation State \
         State_assertion State_assessment State_definition State_definition_relationship \
         State_relationship View_definition_context"),
    ("date_or_date_time_item", E1 | DEX, "Product_category_assignment"),
    ("date_or_date_time_item", E2, "Description_text_assignment"),
    ("date_or_date_time_select", ARM, "Calendar_date Date_time"),
    ("description_item", E2 | AP233,
        "Activity Activity_method Applied_activity_assignment Condition_evaluation \
         Defined_state_relationship Event Event_assignment External_class_library Organization \
         Organization_or_person_in_organization_assignment Organization_relationship Person \
         Person_in_organization State State_assertion State_assessment State_definition \
         State_relationship State_role"),
    ("description_item", E2,
        "Activity_method_relationship Applied_activity_method_assignment Class Condition \
         Condition_assignment Condition_parameter Condition_relationship \
         Description_text_assignment Identification_assignment Product Product_version \
         Product_view_definition Representation Representation_item State_definition_relationship \
         State_definition_role View_definition_context"),
    ("description_item", AP233,
        "Behaviour_description_association Classification_assignment Date_or_date_time_assignment \
         Description_text"),
    ("documented_element_select", ARM,
        "Activity Activity_method Activity_method_relationship Applied_activity_assignment \
         Applied_activity_method_assignment Condition Condition_evaluation \
         Identification_assignment Organization Organization_or_person_in_organization_assignment \
         Person Product Product_version Product_view_definition Representation \
         Representation_item State State_assertion State_assessment State_definition"),
    ("documented_element_select", DEX | E2 | AP233,
        "Class Condition_assignment Condition_parameter"),
    ("documented_element_select", E2 | AP233,
        "Event_assignment Organization_relationship Person_in_organization \
         State_definition_relationship"),
    ("documented_element_select", AP233,
        "Classification_assignment Date_or_date_time_assignment Digital_file"),
    ("documented_element_select", E2,
        "Condition_relationship Defined_state_relationship Description_text_assignment Event \
         External_class_library State_definition_role State_relationship State_role \
         View_definition_context"),
    ("documented_element_select", DEX, "State_transition_definition"),
    ("event_item", ARM, ""),
    ("event_item", E2 | AP233,
        "Activity Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Applied_state_assignment Condition Product Product_version Product_view_definition State \
         State_definition State_definition_relationship State_relationship"),
    ("event_item", AP233, "Representation Representation_item"),
    ("expression_assignment_item", AP233, ""),
    ("external_identification_item", ARM, "File"),
    ("external_identification_item", AP233, "Organization Person_in_organization"),
    ("identification_item", ARM,
        "Activity Applied_activity_assignment Applied_state_assignment Condition_evaluation \
         Defined_state_relationship Event Organization \
         Organization_or_person_in_organization_assignment Person Person_in_organization State \
         State_assertion State_assessment State_relationship"),
    ("identification_item", AP239,
        "Activity_method Activity_method_relationship Applied_activity_method_assignment \
         Applied_state_definition_assignment Condition External_class_library"),
    ("identification_item", DEX | E2, "Class"),
    ("identification_item", E1 | DEX,
        "Digital_file Part Part_version Part_view_definition Product_as_individual \
         Product_as_individual_version Product_as_individual_view"),
    ("identification_item", E2, "Description_text_assignment File Product Product_version"),
    ("justification_item", ARM,
        "Activity Activity_method Activity_method_relationship Applied_activity_assignment \
         Applied_activity_method_assignment Applied_state_assignment Classification_assignment \
         Product Product_version Product_view_definition State_assertion State_assessment"),
    ("justification_item", DEX | E2 | AP233,
        "Applied_state_definition_assignment Condition_assignment"),
    ("justification_item", AP233, "Behaviour_description_association Condition Description_text"),
    ("justification_item", E2, "Description_text_assignment"),
    ("organization_or_person_in_organization_item", ARM,
        "Activity Activity_method Activity_method_relationship Applied_activity_assignment \
         Applied_activity_method_assignment Applied_state_assignment \
         Applied_state_definition_assignment Classification_assignment Condition \
         Condition_assignment Condition_evaluation Date_or_date_time_assignment Digital_file \
         Event Event_assignment Identification_assignment \
         Organization_or_person_in_organization_assignment Person_in_organization Product_version \
         Product_view_definition Representation State State_assertion State_assessment \
         State_definition State_definition_relationship State_relationship \
         View_definition_context"),
    ("organization_or_person_in_organization_item", E2 | AP233, "Class Organization Product"),
    ("organization_or_person_in_organization_item", E1 | DEX,
        "Part Product_as_individual Product_category Product_category_assignment"),
    ("organization_or_person_in_organization_item", E2, "Description_text_assignment"),
    ("organization_or_person_in_organization_item", AP233, "Person"),
    ("organization_or_person_in_organization_select", ARM, "Organization Person_in_organization"),
    ("parameter_value_select", AP233, "Generic_expression State_relationship"),
    ("property_assignment_select", ARM,
        "Applied_activity_assignment Applied_state_assignment \
         Organization_or_person_in_organization_assignment Person Person_in_organization State \
         State_relationship"),
    ("property_assignment_select", AP239,
        "Applied_activity_method_assignment Applied_state_definition_assignment File \
         Product_view_definition State_definition State_definition_relationship"),
    ("property_assignment_select", DEX | E2, "Activity_method_relationship"),
    ("property_assignment_select", E2 | AP233, "Event"),
    ("property_assignment_select", AP233,
        "Activity Activity_method State_assertion State_assessment"),
    ("same_as_item", E2 | AP233,
        "Activity Calendar_date Condition_evaluation Date_time Event External_class_library \
         Local_time Organization Person State State_assertion State_assessment State_role \
         Time_offset"),
    ("same_as_item", E2,
        "Activity_method Condition Condition_parameter Description_text Product Product_version \
         Product_view_definition Representation_context State_definition State_definition_role \
         View_definition_context"),
    ("state_based_behaviour_element", AP233, "State_definition State_definition_relationship"),
    ("state_definition_of_item", ARM,
        "Activity Applied_activity_assignment Organization Person_in_organization"),
    ("state_definition_of_item", AP239,
        "Activity_method Applied_activity_method_assignment Product Product_version"),
    ("state_definition_of_item", E1 | DEX,
        "Digital_file Part_view_definition Product_as_individual_view Product_category"),
    ("state_definition_of_item", AP233, "Event State"),
    ("state_definition_of_item", E2, "File Product_view_definition"),
    ("state_of_item", ARM,
        "Activity Activity_method Applied_activity_assignment Organization Part_view_definition \
         Person_in_organization Product Product_as_individual_view Product_version"),
    ("state_of_item", AP239, "Digital_file"),
    ("state_of_item", E2 | AP233, "Applied_activity_method_assignment"),
    ("state_of_item", AP233,
        "Applied_state_definition_assignment Behaviour_description_association Event File State \
         State_assessment State_definition State_definition_relationship State_relationship \
         State_role"),
    ("state_type_of_item", MIM,
        "action_method organization person_and_organization product product_category \
         product_definition product_definition_formation"),
    ("state_observed_of_item", MIM,
        "action_method organization person_and_organization product product_category \
         product_definition product_definition_formation"),
    ("classification_item", MIM,
        "action_method applied_date_and_time_assignment applied_date_assignment \
         applied_identification_assignment applied_organization_assignment \
         applied_person_and_organization_assignment ascribable_state \
         ascribable_state_relationship calendar_date characterized_object date_and_time \
         external_class_library group local_time organization organization_relationship person \
         person_and_organization product product_category product_definition \
         product_definition_context product_definition_formation state_observed \
         state_observed_assignment state_observed_relationship state_observed_role state_type \
         state_type_assignment state_type_relationship"),
    ("identification_item", MIM,
        "action_method applied_organization_assignment applied_person_and_organization_assignment \
         ascribable_state ascribable_state_relationship external_class_library group organization \
         person person_and_organization product product_definition product_definition_formation \
         state_observed state_observed_assignment state_observed_relationship state_type \
         state_type_assignment state_type_relationship"),
    ("id_attribute_select", MIM, "application_context group product_category"),
    ("description_attribute_select", MIM,
        "application_context date_role date_time_role external_source organization_role \
         person_and_organization person_and_organization_role"),
    ("name_attribute_select", MIM, "person_and_organization product_definition"),
    ("date_item", MIM,
        "action_method applied_classification_assignment applied_date_and_time_assignment \
         applied_date_assignment applied_identification_assignment \
         applied_organization_assignment applied_person_and_organization_assignment \
         ascribable_state group organization_relationship person person_and_organization product \
         product_definition product_definition_context product_definition_formation \
         product_related_product_category state_observed state_observed_assignment \
         state_observed_relationship state_type state_type_assignment state_type_relationship"),
    ("date_and_time_item", MIM,
        "action_method applied_classification_assignment applied_date_and_time_assignment \
         applied_date_assignment applied_identification_assignment \
         applied_organization_assignment applied_person_and_organization_assignment \
         ascribable_state group organization_relationship person person_and_organization product \
         product_definition product_definition_context product_definition_formation \
         product_related_product_category state_observed state_observed_assignment \
         state_observed_relationship state_type state_type_assignment state_type_relationship"),
    ("organization_item", MIM,
        "action_method applied_classification_assignment applied_date_and_time_assignment \
         applied_date_assignment applied_identification_assignment \
         applied_organization_assignment applied_person_and_organization_assignment \
         ascribable_state group person_and_organization product product_category \
         product_definition product_definition_context product_definition_formation \
         state_observed state_observed_assignment state_observed_relationship state_type \
         state_type_assignment state_type_relationship"),
    ("person_and_organization_item", MIM,
        "action_method applied_classification_assignment applied_date_and_time_assignment \
         applied_date_assignment applied_identification_assignment \
         applied_organization_assignment applied_person_and_organization_assignment \
         ascribable_state group person_and_organization product product_category \
         product_definition product_definition_context product_definition_formation \
         state_observed state_observed_assignment state_observed_relationship state_type \
         state_type_assignment state_type_relationship"),
];
