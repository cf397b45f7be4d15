//! The published schemas load, and what `p21` writes passes them and their rules.
//!
//! Their folder holds the files named here and in `src/state/schema/long_form_tests.rs`, and a
//! `MANIFEST.tsv` whose first columns are each file, its schema, its entities and its types.

use std::path::Path;

use part21::Document;
use part21::express::{Library, RuleOptions};

use crate::p21;
use crate::schema_folder::schemas;

/// The editions of the AP239 ARM, which share one name.
const AP239_ARM: &[&str] =
    &["ap239-arm.exp", "ap239-variants/dexlib-arm.exp", "ap239-variants/edition2-arm.exp"];
const AP239_MIM: &[&str] = &["ap239-mim.exp"];
const AP233: &[&str] = &["ap233-arm.exp"];

/// Every template, with `ITEM` for something that can have a state.
const CALLS: &str = "
    /representing_state_type(sd_class_name='Worn', sd_ecl_id='urn:plcs:rdl:sample')/
    %^worn = $representing_state_type.state_def%
    /assigning_reference_data(class_name='Fault', items=^worn)/
    /assigning_state_type(sd_class_name='Worn', sd_role_class_name='Possible', assigned_to='ITEM')/
    /assigning_asserted_state(state_class_name='Seized', assigned_to='ITEM')/
    /assigning_assessed_state(state_class_name='Seized', assigned_to='ITEM')/";

/// Runs `p21` in `fixtures/state`, and checks what it writes against each of `forms`.
fn assert_passes(folder: &Path, args: &[&str], forms: &[&str]) -> String {
    let (status, out, said) = p21("fixtures/state", args);
    assert_eq!(status, 0, "{args:?}: {said}");
    let document: Document = out.parse().unwrap();
    assert!(!document.is_empty(), "{args:?}");
    for form in forms {
        let report =
            Library::open(folder.join(form)).unwrap().check_rules(&document, &RuleOptions::new());
        let faults: Vec<_> = report.diagnostics().iter().take(9).map(ToString::to_string).collect();
        assert!(faults.is_empty(), "{args:?} against {form}: {faults:#?}");
    }
    out
}

#[test]
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn long_forms_and_state_modules_load_with_the_counts_of_their_manifest() {
    let folder = schemas();
    let manifest = std::fs::read_to_string(folder.join("MANIFEST.tsv")).unwrap();
    let mut loaded = 0;
    for line in manifest.lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        if fields[0].starts_with("short-forms") && !fields[0].contains("state") {
            continue;
        }
        let schema = Library::open(folder.join(fields[0])).unwrap().schema(fields[1]);
        let counts = schema.unwrap_or_else(|error| panic!("{error}")).counts();
        let found = [counts.entities(), counts.types()].map(|count| count.to_string());
        assert_eq!(found, fields[2..4], "{}", fields[0]);
        loaded += 1;
    }
    assert!(loaded > 0);
}

#[test]
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn a_rule_that_is_wrong_as_published_is_waived_only_in_the_editions_that_have_the_mistake() {
    let (step, folder) = ("CONSTRUCTIVE_GEOMETRY_REPRESENTATION", schemas());
    let (annotation, rendering) =
        ("DRAUGHTING_ANNOTATION_OCCURRENCE", "SURFACE_STYLE_RENDERING_WITH_PROPERTIES");
    let clipping = "IfcBooleanClippingResult.FirstOperandType";
    let transformer = "IfcTransformer.CorrectTypeAssigned";
    let layer = "IfcPresentationLayerWithStyle.ApplicableOnlyToItems";
    for (rule, entity, wrong_in, right_in) in [
        (transformer, "IFCTRANSFORMER", "ifc4", Some("ifc4x3")),
        (clipping, "IFCBOOLEANCLIPPINGRESULT", "ifc4", None),
        (layer, "IFCPRESENTATIONLAYERWITHSTYLE", "ifc4x3", Some("ifc4")),
        ("application_protocol_definition_required.wr1", step, "ap214e3", Some("ap242")),
        ("subtype_mandatory_founded_item.wr1", step, "ap214e3", Some("editions/ap214e2")),
        ("annotation_occurrence.wr2", annotation, "ap214e3", Some("ap242")),
        ("draughting_annotation_occurrence.wr7", annotation, "editions/ap214e1", None),
        ("consistent_uncertainty.wr1", step, "editions/ap214e1", Some("editions/ap214e2")),
        ("consistent_uncertainty.wr2", step, "ap214e3", None),
        ("consistent_uncertainty.wr3", step, "ap214e3", None),
        ("compound_features_of_equal_type.wr1", step, "editions/ap214e1", Some("ap214e3")),
        ("constructive_geometry_representation.wr2", step, "editions/ap242e4", Some("ap242")),
        ("surface_style_rendering_with_properties.wr1", rendering, "ap242", None),
        ("retention.wr1", "RETENTION", "ap242", Some("ap214e3")),
    ] {
        let document: Document = format!("#1={entity}();").parse().unwrap();
        let is_waived = |edition: &str| {
            let library = Library::open(folder.join(format!("{edition}.exp"))).unwrap();
            let report = library.check_rules(&document, &RuleOptions::new());
            report.rules().unwrap().waived().iter().any(|it| it.rule().eq_ignore_ascii_case(rule))
        };
        assert!(is_waived(wrong_in) && !right_in.is_some_and(is_waived), "{rule}");
    }
}

#[test]
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn what_state_apply_writes_passes_its_schema() {
    let folder = schemas();
    let first_two = CALLS.split("/assigning_state_type").next().unwrap();
    for (schema, forms) in [("ap239", AP239_ARM), ("ap239-mim", AP239_MIM), ("ap233", AP233)] {
        assert_passes(&folder, &["state", "apply", "--schema", schema, first_two], forms);
    }
    for (file, item, forms) in [
        ("engine-arm.stp", "PART", &AP239_ARM[..2]),
        ("engine-mim.stp", "PRODUCT", AP239_MIM),
        ("pump-ap233.stp", "ACTIVITY_METHOD", AP233),
    ] {
        let document = Document::open(Path::new("fixtures/state").join(file)).unwrap();
        let item = document.instances_of(item).next().unwrap().id().to_string();
        let calls = CALLS.replace("ITEM", &item);
        assert_passes(&folder, &["state", "apply", "--into", file, &calls], forms);
    }
}

#[test]
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn what_state_import_writes_passes_its_schema() {
    let folder = schemas();
    let sheets =
        ["states", "relations", "observations"].map(|it| format!("--{it}=../sheets/{it}.csv"));
    for (target, forms) in [
        ("--schema=ap239", &AP239_ARM[..2]),
        ("--schema=ap239-mim", AP239_MIM),
        ("--schema=ap233", AP233),
        ("--into=engine-arm.stp", &AP239_ARM[..2]),
        ("--into=pump-ap233.stp", AP233),
    ] {
        let [states, relations, observations] = &sheets;
        assert_passes(
            &folder,
            &["state", "import", target, states, relations, observations],
            forms,
        );
    }
}

#[test]
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn what_state_convert_writes_passes_its_schema() {
    let folder = schemas();
    let scratch = tempfile::tempdir().unwrap();
    let paths = ["converted.stp", "generated.stp", "mended.stp"].map(|at| scratch.path().join(at));
    let [converted, generated, mended] = paths.each_ref().map(|path| path.to_str().unwrap());
    // This file's product lacks the category that both schemas ask for. Converting adds none.
    let all_mim = std::fs::read_to_string("fixtures/state/all-mim.stp").unwrap();
    let category = "#9999=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#233));\n#233=";
    std::fs::write(mended, all_mim.replace("#233=", category)).unwrap();
    assert_eq!(p21(".", &["generate", "--kind=states", "--size=50KB", "-o", generated]).0, 0);
    let (arm, mim) = (("--to=arm", &AP239_ARM[..2]), ("--to=mim", AP239_MIM));
    for (file, there, back) in [
        ("engine-arm.stp", mim, arm),
        ("all-arm.stp", mim, arm),
        ("pump-ap233.stp", mim, arm),
        (generated, mim, arm),
        ("engine-mim.stp", arm, mim),
        (mended, arm, mim),
    ] {
        for flags in [&["--drop-unmapped"][..], &["--drop-unmapped", "--plain"]] {
            let convert = |file, (to, forms)| {
                assert_passes(&folder, &[&["state", "convert", to, file], flags].concat(), forms)
            };
            std::fs::write(converted, convert(file, there)).unwrap();
            convert(converted, back);
        }
    }
}

#[test]
#[ignore = "needs the published schemas: set P21_SCHEMAS"]
fn what_generate_writes_passes_its_schema() {
    let folder = schemas();
    for (kind, forms) in
        [("states", &AP239_ARM[..2]), ("brep", &["ap214e3.exp"]), ("mesh", &["ap242.exp"])]
    {
        for seed in ["1", "2"] {
            assert_passes(
                &folder,
                &["generate", "--size=1MB", "--kind", kind, "--seed", seed],
                forms,
            );
        }
    }
}
