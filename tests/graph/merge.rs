//! Merging IFC files into one project, and files whose schemas differ.

use part21::graph::{self, MergeOptions};
use part21::{Code, Document, ErrorKind, Instance};

use crate::{assert_same, codes, file, fixture, parse, written};

const MILLIMETRE: &str = "#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);";

/// The cabin under other GlobalIds, with some of its text replaced.
fn other(changes: &[(&str, &str)]) -> Document {
    let text = written(&fixture("models/cabin.ifc")).replace("'0Cabin", "'1Cabin");
    parse(&changes.iter().fold(text, |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replace(from, to)
    }))
}

fn merged_with(changes: &[(&str, &str)]) -> part21::Result<Document> {
    let merged = graph::merge([&fixture("models/cabin.ifc"), &other(changes)])?;
    let again = parse(&written(&merged));
    assert_eq!((again.dangling_references(), count(&again, "IFCPROJECT")), (vec![], 1));
    Ok(merged)
}

fn count(document: &Document, entity: &str) -> usize {
    document.instances_of(entity).count()
}

/// The instances that the list at `position` of the one `entity` has.
fn listed<'a>(document: &'a Document, entity: &str, position: usize) -> Vec<Instance<'a>> {
    let list = document.instances_of(entity).next().unwrap().param(position).unwrap().as_list();
    list.unwrap().iter().map(|value| document.get(value.as_id().unwrap()).unwrap()).collect()
}

fn in_units_of(factor: &str, unit: &str) -> String {
    format!(
        "#2=IFCCONVERSIONBASEDUNIT(#90,.LENGTHUNIT.,'Own',#91); #90=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);
         #91=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({factor}),{unit}); #92=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);"
    )
}

#[test]
fn two_models_share_one_project_and_all_that_is_equal_in_it() {
    let both = merged_with(&[]).unwrap();
    assert_eq!(codes(both.diagnostics()), []);
    let once = [
        "IFCSIUNIT",
        "IFCUNITASSIGNMENT",
        "IFCGEOMETRICREPRESENTATIONCONTEXT",
        "IFCGEOMETRICREPRESENTATIONSUBCONTEXT",
        "IFCMAPCONVERSION",
        "IFCPROJECTEDCRS",
    ];
    assert_eq!(once.map(|entity| count(&both, entity)), [1; 6]);
    assert_eq!(both.len(), 2 * fixture("models/cabin.ifc").len() - 7);
    assert_eq!(graph::extract(&both, [1.into()]).unwrap().len(), both.len());
}

#[test]
fn units_are_compared_by_their_size() {
    let both = merged_with(&[(MILLIMETRE, &in_units_of("0.1", "#92"))]).unwrap();
    assert_eq!(count(&both, "IFCCONVERSIONBASEDUNIT") + count(&both, "IFCMEASUREWITHUNIT"), 0);
    let cases = [
        ((".MILLI.", "$"), "input 1 (cabin.ifc) has length in millimetre, but input 2 in metre"),
        ((MILLIMETRE, &in_units_of("2.54", "#92")), "but input 2 in own"),
        ((MILLIMETRE, &in_units_of("1.", "#2")), "but input 2 in own"),
        (("(#5),#3);", "(#5),$);"), "but input 2 names no unit for it"),
    ];
    for (change, cause) in cases {
        let error = merged_with(&[change]).unwrap_err();
        assert_eq!(codes(error.diagnostics()), [Code::UnitMismatch]);
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_unit_that_one_file_names_holds_for_all() {
    for (prefix, warnings) in [(".KILO.", vec![]), ("$", vec![Code::UnitMismatch])] {
        let gram = format!("((#2,#90)); #90=IFCSIUNIT(*,.MASSUNIT.,{prefix},.GRAM.);");
        let both = merged_with(&[("((#2));", &gram)]).unwrap();
        assert_eq!(codes(both.diagnostics()), warnings);
        let units = listed(&both, "IFCUNITASSIGNMENT", 0);
        assert!(
            units.iter().map(|unit| unit.param(3).unwrap().to_string()).eq([".METRE.", ".GRAM."])
        );
    }
}

#[test]
fn different_georeferencing_is_told_and_kept() {
    let both = merged_with(&[("1000.,2000.", "1500.,2000.")]).unwrap();
    assert_eq!(codes(both.diagnostics()), [Code::GeoreferencingMismatch]);
    let message = both.diagnostics().iter().next().unwrap().message();
    assert!(message.contains("(1000, 2000, 0) in 'EPSG:25832'") && message.contains("(1500, "));
    assert_eq!((count(&both, "IFCMAPCONVERSION"), listed(&both, "IFCPROJECT", 7).len()), (2, 2));

    let north = |direction| format!("#4,#90); #90=IFCDIRECTION(({direction}));");
    let turned = merged_with(&[("#4,$);\n#6", &(north("1.,0.") + "#6"))]).unwrap();
    assert_eq!(codes(turned.diagnostics()), [Code::GeoreferencingMismatch]);
    let spelt_out =
        [("#4,$);\n#6", &*(north("6.1E-17,1.") + "#6")), ("0.,$,$,$);", "0.,1.,0.,1.);")];
    assert_eq!(codes(merged_with(&spelt_out).unwrap().diagnostics()), []);
}

#[test]
fn what_must_be_unique_is_united_or_told() {
    let both = merged_with(&[
        ("'1Cabin0000000000000020'", "'0Cabin0000000000000030'"),
        ("$,'Cabin',$,$,$,$,(", "$,'Hut',$,$,$,$,("),
    ])
    .unwrap();
    assert_eq!(codes(both.diagnostics()), [Code::MergeClash, Code::RepeatedGlobalId]);
    assert_eq!(count(&both, "IFCWALL"), 4);

    let slab = fixture("exported/slab-ifc2x3.ifc");
    assert_eq!(count(&graph::merge([&slab, &slab]).unwrap(), "IFCAPPLICATION"), 1);
    let newer = parse(&written(&slab).replace("(#1,'1',", "(#1,'2',"));
    let both = graph::merge([&slab, &newer]).unwrap();
    assert!(
        count(&both, "IFCAPPLICATION") == 2 && codes(both.diagnostics()).contains(&Code::NotUnique)
    );
    assert_same(&slab, &graph::merge([&slab]).unwrap());
}

#[test]
fn conformance_classes_merge_under_their_schema() {
    let data = "DATA; #1=A(); ENDSEC;";
    for (names, expected) in
        [(["S_CC2", "S_CC2"], "S_CC2"), (["S_CC2", "S_CC1"], "S"), (["S_CC2", "S {1}"], "S {1}")]
    {
        let both = graph::merge(&names.map(|name| file(name, data))).unwrap();
        assert_eq!(
            (both.header().schemas(), codes(both.diagnostics())),
            (vec![expected.into()], vec![])
        );
    }
    assert!(graph::merge(&["S_CC2", "S_CCX"].map(|name| file(name, data))).is_err());
}

#[test]
fn a_chosen_schema_is_named_throughout() {
    let documents =
        ["A", "B"].map(|name| file(name, &format!("DATA('x',('{name}')); #1=P(); ENDSEC;")));
    let both = MergeOptions::new().schema("B").merge(&documents).unwrap();
    assert_eq!(codes(both.diagnostics()), [Code::SchemaMismatch]);
    assert!(
        written(&both).contains("FILE_SCHEMA(('B'));\nENDSEC;\nDATA('x',('B'));\n#1=P();\n#2=P();")
    );
    let fragment = MergeOptions::new().schema("B").merge([&parse("#1=P();")]).unwrap();
    assert_eq!(parse(&written(&fragment)).header().schemas(), ["B"]);
    assert_eq!(
        MergeOptions::new().schema(" ").merge(&documents).unwrap_err().kind(),
        ErrorKind::Usage
    );
}
