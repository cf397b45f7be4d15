//! The rules that are wrong as published, and fail on correct files.

use super::program::Clause;
use crate::express::model::Model;
use crate::express::syntax::Sources;

struct Wrong {
    rule: &'static str,
    /// Whether the mistake is there, by the schema and the rule's text without spaces. So an edition
    /// that has mended the rule, or another schema's rule of that name, is still evaluated.
    shows: fn(&Model, &str) -> bool,
    reason: &'static str,
}

const MATCHES_ITSELF: &str = "it takes each uncertainty for a duplicate of itself";

const WRONG: &[Wrong] = &[
    Wrong {
        rule: "IfcTransformer.CorrectTypeAssigned",
        shows: |_, text| text.contains("IFCTRANFORMERTYPE"),
        reason: "it misspells IfcTransformerType",
    },
    Wrong {
        rule: "IfcBooleanClippingResult.FirstOperandType",
        shows: |_, text| text.contains("IFCSWEPTDISCSOLID"),
        reason: "it misspells IfcSweptDiskSolid",
    },
    Wrong {
        rule: "IfcPresentationLayerWithStyle.ApplicableOnlyToItems",
        shows: |_, text| text.contains(".IfcMappedItem'"),
        reason: "it writes the names of types in mixed case, so none matches",
    },
    Wrong {
        rule: "application_protocol_definition_required.wr1",
        shows: |_, text| text.contains("'AUTOMOTIVE_DESIGN_LF'"),
        reason: "it asks for a name that the schema does not have",
    },
    Wrong {
        rule: "subtype_mandatory_founded_item.wr1",
        shows: |model, text| {
            let [style, item] = ["curve_style", "founded_item"].map(|it| model.find_entity(it));
            !text.contains("CURVE_STYLE") && style.zip(item).is_some_and(|(a, b)| model.is_a(a, b))
        },
        reason: "it forbids all styles, which this edition has made founded items",
    },
    Wrong {
        rule: "annotation_occurrence.wr2",
        shows: |model, text| {
            let select = "ANNOTATION_REPRESENTATION_SELECT";
            text.contains(select) && model.find(select).is_none()
        },
        reason: "it tests for a select that the schema lacks",
    },
    Wrong {
        rule: "draughting_annotation_occurrence.wr7",
        shows: |_, text| {
            text.contains("TEXT_LITERAL") && !text.trim_start_matches('(').starts_with("NOT")
        },
        reason: "it lacks a NOT, so only text passes",
    },
    Wrong {
        rule: "consistent_uncertainty.wr1",
        shows: |_, text| text.contains("u1.name))>0"),
        reason: MATCHES_ITSELF,
    },
    Wrong {
        rule: "consistent_uncertainty.wr2",
        shows: |_, text| text.contains("u1.name))>0"),
        reason: MATCHES_ITSELF,
    },
    Wrong {
        rule: "consistent_uncertainty.wr3",
        shows: |_, text| text.contains("measure_name)))>0"),
        reason: MATCHES_ITSELF,
    },
    Wrong {
        rule: "compound_features_of_equal_type.wr1",
        shows: |_, text| text.contains("ordering')AND(SIZEOF") && text.contains("=0)OR("),
        reason: "it lacks brackets around its OR, so it applies to every relationship",
    },
    Wrong {
        rule: "constructive_geometry_representation.wr2",
        shows: |_, text| text.contains(".AXIS2_PLACEMENT_3D'") && text.contains(".PLACEMENT'"),
        reason: "it allows an item only one of some types, but lists their supertypes too",
    },
    Wrong {
        rule: "surface_style_rendering_with_properties.wr1",
        shows: |_, text| text.contains("XOR"),
        reason: "with one property, both sides of its XOR are true",
    },
    Wrong {
        rule: "retention.wr1",
        shows: |model, text| {
            text.contains("'ACTIVITY.") && !model.name.eq_ignore_ascii_case("activity")
        },
        reason: "it names the wrong schema",
    },
];

/// Why a clause is wrong, if it is.
pub(super) fn mistake(model: &Model, sources: &Sources, clause: &Clause) -> Option<&'static str> {
    let wrong = WRONG.iter().find(|it| it.rule.eq_ignore_ascii_case(&clause.name))?;
    let text: String = sources.spelling(clause.text).split_whitespace().collect();
    (wrong.shows)(model, &text).then_some(wrong.reason)
}
