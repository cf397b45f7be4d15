//! What an extracted IFC element or STEP product brings along, and what it leaves.

use part21::graph::{self, Extractor};
use part21::{Document, Id};

use crate::commands::p21;
use crate::{file, fixture, ids, parse, written};

const CABIN: &str = "fixtures/models/cabin.ifc";

fn extract(document: &Document, chosen: &[u64]) -> Document {
    let part = graph::extract(document, chosen.iter().copied().map(Id)).unwrap();
    assert_eq!(part.dangling_references(), []);
    part
}

#[track_caller]
fn assert_keeps(part: &Document, kept: &[u64], left_out: &[u64]) {
    let wrong = |ids: &[u64], is_kept| -> Vec<u64> {
        ids.iter().copied().filter(|&id| part.contains(id) != is_kept).collect()
    };
    assert_eq!((wrong(kept, true), wrong(left_out, false)), (vec![], vec![]), "(missing, extra)");
}

fn list(part: &Document, id: u64, position: usize) -> String {
    part.get(id).unwrap().param(position).unwrap().to_string()
}

fn cabin_with(from: &str, to: &str) -> Document {
    let text = std::fs::read_to_string(CABIN).unwrap();
    assert!(text.contains(from));
    parse(&text.replace(from, to))
}

#[test]
fn a_wall_brings_all_that_it_needs_and_no_other_element() {
    let wall = extract(&fixture("models/cabin.ifc"), &[20]);
    let expected = (1..=12).chain(14..=16).chain(20..=27).chain(40..=42).chain([47]);
    assert_eq!(ids(&wall), Vec::from_iter(expected.chain(60..=67).chain(70..=75)));
    let lists = [(14, 5), (47, 4), (61, 4), (63, 4), (66, 4), (67, 2)];
    assert_eq!(
        lists.map(|(id, at)| list(&wall, id, at)),
        ["(#12)", "(#20)", "(#20)", "(#60)", "(#20)", "(#26)"]
    );
}

#[test]
fn a_relationship_between_elements_comes_with_both() {
    let cabin = fixture("models/cabin.ifc");
    assert_keeps(&extract(&cabin, &[20, 30]), &[46], &[45]);
    let with_door = extract(&cabin, &[20, 43]);
    assert_keeps(&with_door, &[45], &[46]);
    assert_eq!(list(&with_door, 47, 4), "(#43,#20)");
}

#[test]
fn a_whole_brings_its_parts_but_a_part_not_its_neighbours() {
    let cabin = fixture("models/cabin.ifc");
    assert_keeps(&extract(&cabin, &[50]), &[51, 52, 53, 13, 62], &[12, 60]);
    assert_keeps(&extract(&cabin, &[52]), &[51, 50, 13, 10, 1], &[53]);
    assert_keeps(&extract(&cabin, &[12]), &[20, 30, 40, 43, 45, 46], &[13, 50]);
    assert_eq!(written(&extract(&cabin, &[1])), written(&cabin));
}

#[test]
fn what_is_in_no_storey_still_gets_the_project_and_its_units() {
    let cabin = fixture("models/cabin.ifc");
    assert_keeps(&extract(&cabin, &[60]), &[1, 2, 9, 62], &[10, 20, 61]);
    assert_keeps(&extract(&cabin, &[65]), &[1, 2], &[20]);
    assert_eq!(ids(&extract(&cabin, &[24])), [4, 6, 22, 23, 24]);
}

#[test]
fn a_door_brings_its_wall_only_where_it_must() {
    assert_keeps(&extract(&fixture("models/cabin.ifc"), &[43]), &[12, 41], &[20, 40]);
    let in_no_storey = cabin_with("(#43,#30,#20)", "(#30,#20)");
    assert_keeps(&extract(&in_no_storey, &[43]), &[45, 40, 20, 12], &[30]);
    // There, each placement must place a product.
    assert_keeps(&extract(&cabin_with("'IFC4'", "'IFC2X3'"), &[43]), &[45, 40, 42, 20], &[30]);
}

#[test]
fn what_is_invalid_alone_brings_its_owner() {
    let added = "#80=IFCSTRUCTURALCURVEMEMBER('a'); #81=IFCSTRUCTURALPOINTCONNECTION('b');
        #82=IFCRELCONNECTSSTRUCTURALMEMBER('c',$,$,$,#80,#81,$,$,$,$);
        #83=IFCDOORLININGPROPERTIES('d'); #84=IFCDOORTYPE('e',$,$,$,$,(#83));
        #85=IFCGRIDAXIS($,$,.T.); #86=IFCGRID('f',$,$,$,$,$,$,(#85)); #87=IFCCOLUMN('g',$,$,$,$,#88);
        #88=IFCGRIDPLACEMENT(#89,$); #89=IFCVIRTUALGRIDINTERSECTION((#85),());\n#70=";
    let cabin = cabin_with("#70=", added);
    assert_keeps(&extract(&cabin, &[80]), &[1], &[81, 82]);
    assert_keeps(&extract(&cabin, &[81, 83, 87]), &[80, 82, 84, 86], &[]);
}

#[test]
fn a_damaged_structure_gives_what_there_is() {
    let cyclic = cabin_with("#51,(#52,#53)", "#51,(#52,#50,#999)");
    assert_keeps(&extract(&cyclic, &[20]), &[20], &[50]);
    let roof = graph::extract(&cyclic, [Id(50)]).unwrap();
    assert_eq!(list(&roof, 55, 5), "(#52,#50,#999)");
    let odd = cabin_with("(#43,#30,#20),#12", "#20,$");
    assert_keeps(&extract(&odd, &[20]), &[1, 2], &[12]);
}

#[test]
fn an_extractor_gives_what_single_calls_give() {
    for name in ["models/cabin.ifc", "exported/assembly.stp", "models/external.stp"] {
        let document = fixture(name);
        let mut extractor = Extractor::new(&document);
        let is_object = |name: &str| name.starts_with("IFC") || name.starts_with("PRODUCT");
        for id in document.instances().filter(|it| is_object(it.type_name())).map(|it| it.id()) {
            assert_eq!(
                written(&extractor.extract([id]).unwrap()),
                written(&extract(&document, &[id.0]))
            );
        }
    }
}

#[test]
fn what_is_left_out_counts_only_if_it_refers_to_the_result() {
    let cabin = fixture("models/cabin.ifc");
    let mut extractor = Extractor::new(&cabin);
    let left_out =
        |extractor: &Extractor<'_>| Vec::from_iter(extractor.left_out().iter().map(|it| it.id().0));
    extractor.extract([Id(20)]).unwrap();
    assert_eq!(left_out(&extractor), [45, 46]);
    extractor.extract([Id(20), Id(30)]).unwrap();
    assert_eq!(left_out(&extractor), [45]);
    let (_, _, note) =
        p21(&["extract", "-", "1"], "#1=A(#2); #2=B(); #3=C(#1); #4=C(#2); #5=D(#3);");
    assert_eq!(
        note.lines().last(),
        Some("note: 2 instances refer to the result and are left out: 2 C")
    );
}

#[test]
fn a_product_brings_its_files_and_material() {
    let external = fixture("models/external.stp");
    assert_eq!(extract(&external, &[12]).len(), external.len());
    assert_keeps(&extract(&external, &[20]), &[47, 52, 53], &[10, 30]);
    let material = fixture("models/material.stp");
    assert_eq!(extract(&material, &[10]).len(), material.len());
    assert_keeps(&extract(&material, &[20]), &[22], &[10, 33]);
}

/// An assembly #3 of the parts #13 and #23, whose annotations share one draughting model.
const TOLERANCED: &str = "DATA;
#1=PRODUCT('a','','',()); #2=PRODUCT_DEFINITION_FORMATION('','',#1); #3=PRODUCT_DEFINITION('','',#2,$);
#4=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#3,#13,$); #5=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#3,#23,$);
#6=DIMENSIONAL_LOCATION('','',#15,#25); #7=PLUS_MINUS_TOLERANCE($,#6);
#11=PRODUCT('b','','',()); #12=PRODUCT_DEFINITION_FORMATION('','',#11); #13=PRODUCT_DEFINITION('','',#12,$);
#14=PRODUCT_DEFINITION_SHAPE('','',#13); #15=DIMENSIONAL_SIZE_WITH_DATUM_FEATURE('','',#14,.T.,#15,'');
#16=(GEOMETRIC_TOLERANCE('','',$,#15)TOLERANCE_OF_A_LATER_EDITION());
#17=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#16,#30,#18); #18=DRAUGHTING_CALLOUT('',()); #19=ID_ATTRIBUTE('x',#15);
#21=PRODUCT('c','','',()); #22=PRODUCT_DEFINITION_FORMATION('','',#21); #23=PRODUCT_DEFINITION('','',#22,$);
#24=PRODUCT_DEFINITION_SHAPE('','',#23); #25=DATUM_FEATURE('','',#24,.T.);
#27=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#25,#30,#28); #28=DRAUGHTING_CALLOUT('',());
#30=DRAUGHTING_MODEL('',(#31,#32,#33),$); #31=ANNOTATION_PLANE('',(),$,(#18,#28));
#32=CAMERA_MODEL_D3('',$,$); #33=ANNOTATION_PLANE('',(),$,(#28));
ENDSEC;";

#[test]
fn a_product_brings_its_own_tolerances_and_annotations() {
    let document = file("AP242", TOLERANCED);
    let part = extract(&document, &[11]);
    assert_eq!(ids(&part), Vec::from_iter((11..=19).chain(30..=32)));
    assert_eq!([list(&part, 30, 1), list(&part, 31, 3)], ["(#31,#32)", "(#18)"]);
    assert_eq!(extract(&document, &[1]).len(), document.len());
}

#[test]
fn a_saved_view_keeps_the_solids_that_it_shows() {
    let added = "#40=SHAPE_DEFINITION_REPRESENTATION(#14,#41); #41=SHAPE_REPRESENTATION('',(#42),$);
        #42=MANIFOLD_SOLID_BREP('',$); #43=SHAPE_REPRESENTATION('view',(#42,#44),$);
        #44=AXIS2_PLACEMENT_3D('',$,$,$); #45=REPRESENTATION_MAP(#44,#43); #46=MAPPED_ITEM('',#45,#44);
        ENDSEC;";
    let text = TOLERANCED.replace("ENDSEC;", added).replace("(#31,#32,#33)", "(#31,#32,#33,#46)");
    let document = file("AP242", &text);
    assert_keeps(&extract(&document, &[11]), &[43, 46], &[]);
    assert_keeps(&extract(&document, &[21]), &[30], &[42, 43, 46]);
}

#[test]
fn file_names_are_safe_and_all_different() {
    let names = [
        "../../x",
        "a/b",
        "A\\\\B",
        "a_b-2",
        "nul.txt",
        "COM1",
        "-rf",
        "..",
        "K\\X\\F6rper\\X\\0A",
        &"é".repeat(300),
    ];
    let product = |(id, name)| format!("#{id}=PRODUCT('','{name}','',());");
    let document = parse(&(1..).zip(names).map(product).collect::<String>());
    let found = graph::file_names(&document, &Vec::from_iter((1..=10).map(Id))).unwrap();
    let expected = [
        "_.._x",
        "a_b-2",
        "A_B-3",
        "a_b-2-4",
        "_nul.txt",
        "_COM1",
        "rf",
        "_",
        "Körper_",
        &"é".repeat(60),
    ];
    assert_eq!(found, expected.map(|stem| format!("{stem}.stp")));
    let external = fixture("models/external.stp");
    assert_eq!(
        graph::file_names(&external, &[Id(22), Id(30)]).unwrap(),
        ["pin.stp", "NEXT_ASSEMBLY_USAGE_OCCURRENCE.stp"]
    );
}

#[test]
fn each_writes_a_file_an_object_and_never_its_input() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("new/parts");
    let each = |input: &str| {
        p21(&["extract", input, "IfcBeam", "50", "--each", "-o", folder.to_str().unwrap()], "")
    };
    assert_eq!(each(CABIN).0, 0);
    let mut names = Vec::from_iter(folder.read_dir().unwrap().map(|it| it.unwrap().file_name()));
    names.sort();
    assert_eq!(names, ["Rafter-52.ifc", "Rafter-53.ifc", "Roof.ifc"]);
    assert_keeps(&Document::open(folder.join("Rafter-53.ifc")).unwrap(), &[1, 53], &[52]);
    let (status, _, messages) = each(folder.join("Roof.ifc").to_str().unwrap());
    assert!(status == 2 && messages.contains("would replace the input"), "{messages}");
    assert_eq!(p21(&["extract", CABIN, "20", "--each"], "").0, 2);
    assert_eq!(p21(&["extract", CABIN, "20", "--each", "-o", "-"], "").0, 2);
}
