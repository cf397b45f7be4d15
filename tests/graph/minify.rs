//! Which equal instances `minify` merges, and that the model stays the same.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use part21::{Code, Document, Id, graph};
use proptest::prelude::*;

use crate::graphs::config;
use crate::{bytes, codes, file, fixture, fixtures, parse, written};

fn minified(text: &str) -> Document {
    graph::minify(&parse(text)).unwrap()
}

/// What each instance says, with references followed `DEPTH` deep and no id in it.
fn meanings(document: &Document, hasher: &RandomState) -> Vec<(String, u64)> {
    const DEPTH: usize = 12;
    let without_ids = |line: String| -> String {
        line.split(['#', '@'])
            .map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit()))
            .collect()
    };
    let texts: Vec<_> = document
        .instances()
        .map(|it| (it, without_ids(it.to_string()), Vec::from_iter(it.references())))
        .collect();
    let mut known: HashMap<Id, u64> = HashMap::new();
    for _ in 0..DEPTH {
        let meaning = |text, targets: &[Id]| {
            hasher.hash_one((text, Vec::from_iter(targets.iter().map(|id| known.get(id)))))
        };
        known = texts.iter().map(|(it, text, targets)| (it.id(), meaning(text, targets))).collect();
    }
    let mut all: Vec<_> =
        document.instances().map(|it| (it.type_name().to_owned(), known[&it.id()])).collect();
    all.sort();
    all
}

/// Nothing new is said, nothing said is lost, and each instance of `things` is still there.
#[track_caller]
fn assert_same_model(old: &Document, new: &Document, things: &[&str]) {
    let hasher = RandomState::new();
    let [old, new] = [old, new].map(|document| {
        let mut all = meanings(document, &hasher);
        all.dedup_by(|one, other| one == other && !things.contains(&&*one.0));
        all
    });
    assert_eq!(old, new);
}

#[test]
fn every_fixture_keeps_its_model() {
    let things = ["PRODUCT", "VERTEX_POINT", "ADVANCED_FACE", "STYLED_ITEM", "IFCLOCALPLACEMENT"];
    for (path, document) in fixtures() {
        println!("{}", path.display());
        let small = Document::from_bytes(bytes(&graph::minify(&document).unwrap())).unwrap();
        assert_same_model(&document, &small, &things);
        assert_eq!(graph::minify(&small).unwrap().len(), small.len());
    }
    let trolley = fixture("exported/assembly.stp");
    let small = graph::minify(&trolley).unwrap();
    assert!(small.is_canonical() && small.len() < trolley.len() * 3 / 4);
    assert!(small.instances().map(|it| it.id().0).eq(1..=small.len() as u64));
}

proptest! {
    #![proptest_config(config(200))]

    /// The references lead anywhere: forwards, round in cycles, and nowhere.
    #[test]
    fn any_graph_keeps_its_meaning_and_its_sets(
        records in prop::collection::vec((0..6usize, 1..26u64, 1..26u64), 1..25),
    ) {
        let record = |(id, &(kind, a, b)): (u64, &(usize, u64, u64))| match kind {
            0 | 1 => format!("#{id}=CARTESIAN_POINT('',({}.));", a % 2),
            2 => format!("#{id}=POLYLINE('',(#{a},#{b}));"),
            3 => format!("#{id}=TRIMMED_CURVE('',(#{a},#{b}));"),
            4 => format!("#{id}=POLY_LOOP('',(#{a},#{b}));"),
            _ => format!("#{id}=VERTEX_POINT('',#{a});"),
        };
        let document = parse(&(1..).zip(&records).map(record).collect::<String>());
        let small = graph::minify(&document).unwrap();
        assert_same_model(&document, &small, &["POLY_LOOP", "VERTEX_POINT"]);
        let repeats = |document: &Document| {
            let loops = document.instances_of("POLY_LOOP");
            loops.filter(|it| it.references().next() == it.references().last()).count()
        };
        prop_assert_eq!(repeats(&small), repeats(&document));
    }
}

#[test]
fn values_are_equal_whatever_their_spelling_but_never_rounded() {
    let points = ["1.5", "+1.50", "15.E-1", "1.5000000000000000000001", "0.", "-0."];
    let point = |(id, x)| format!("#{id} = CARTESIAN_POINT('', ({x})); /* x */");
    assert_eq!(
        written(&minified(&(1..).zip(points).map(point).collect::<String>())),
        "#1=CARTESIAN_POINT('',(1.5));\n#2=CARTESIAN_POINT('',(1.5000000000000000000001));\n\
         #3=CARTESIAN_POINT('',(0.));\n#4=CARTESIAN_POINT('',(-0.));\n"
    );
    assert_eq!(minified("#1=CARTESIAN_POINT('a',(0.)); #2=CARTESIAN_POINT('b',(0.));").len(), 2);
}

#[test]
fn a_value_that_something_singles_out_stays() {
    let merges = |value: &str, user: &str| {
        minified(&format!("#1={value}; #2={value}; #3={user};")).len() == 2
    };
    let (plane, profile) = ("PLANE('',$)", "IFCCIRCLEPROFILEDEF(.AREA.,$,$,1.)");
    let (curve, property) = ("IFCCIRCLE($,1.)", "IFCPROPERTYSINGLEVALUE('a',$,$,$)");
    let space = "(GEOMETRIC_REPRESENTATION_CONTEXT(3)REPRESENTATION_CONTEXT('',''))";
    let cases = [
        (plane, "ADVANCED_FACE('',(),#2,.T.)", true),
        (plane, "STYLED_ITEM('',(),#2)", false),
        (plane, "PRESENTATION_LAYER_ASSIGNMENT('','',(#2))", false),
        (plane, "SHAPE_REPRESENTATION('',(#2),$)", false),
        (plane, "GEOMETRIC_SET('',(#2))", false),
        (plane, "PCURVE('',#2,$)", false),
        (plane, "UNKNOWN(#2)", false),
        ("COLOUR_RGB('',1.,0.,0.)", "FILL_AREA_STYLE_COLOUR('',#2)", true),
        ("DERIVED_UNIT(())", "MEASURE_REPRESENTATION_ITEM('',1.,#2)", true),
        ("DERIVED_UNIT(())", "NAME_ATTRIBUTE('density',#2)", false),
        (space, "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(),#2)", true),
        (space, "SHAPE_REPRESENTATION('',(),#2)", false),
        (profile, "IFCEXTRUDEDAREASOLID(#2,$,$,1.)", true),
        (profile, "IFCPROFILEPROPERTIES($,$,(),#2)", false),
        (curve, "IFCSTYLEDITEM(#2,(),$)", false),
        (curve, "IFCSHAPEREPRESENTATION($,$,$,(#2))", false),
        (property, "IFCPROPERTYSET('',$,$,$,(#2))", true),
        (property, "IFCPROPERTYSET('',$,$,$,(#1,#2))", false),
        (property, "IFCCOMPLEXPROPERTY('',$,'',(#2))", false),
        ("IFCCARTESIANPOINT((0.,0.))", "IFCPOLYLINE((#1,#2))", true),
        ("IFCCARTESIANPOINT((0.,0.))", "IFCPOLYLOOP((#1,#2))", false),
    ];
    for (value, user, expected) in cases {
        assert_eq!(merges(value, user), expected, "{value} in {user}");
    }
    for thing in [
        "PRODUCT()",
        "SHAPE_ASPECT()",
        "MANIFOLD_SOLID_BREP()",
        "IFCLOCALPLACEMENT($,$)",
        "IFCMATERIALLAYER()",
    ] {
        assert!(!merges(thing, "A()"), "{thing}");
    }
}

#[test]
fn curves_in_different_units_stay_apart() {
    let circles = |prefix| {
        let text = format!(
            "#1=CIRCLE('',$,1.); #2=CIRCLE('',$,1.);
             #3=(LENGTH_UNIT()SI_UNIT($,.METRE.)); #4=(LENGTH_UNIT()SI_UNIT({prefix},.METRE.));
             #5=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#3)); #6=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#4));"
        );
        minified(&text).instances_of("CIRCLE").count()
    };
    assert_eq!(["$", ".MILLI."].map(circles), [1, 2]);
}

#[test]
fn sections_anchors_and_dangling_references_are_respected() {
    let document = file(
        "S",
        "ANCHOR; <a>=#30; ENDSEC;
         DATA('x',('S')); #10=DIRECTION(); #20=DIRECTION(); #30=DIRECTION(); #35=VECTOR(#20,#2); ENDSEC;
         DATA('y',('S')); #40=DIRECTION(); ENDSEC;",
    );
    assert!(written(&graph::minify(&document).unwrap()).ends_with(
        "ANCHOR;\n<a>=#2;\nENDSEC;\nDATA('x',('S'));\n#1=DIRECTION();\n#2=DIRECTION();\n#3=VECTOR(#1,#5);\n\
         ENDSEC;\nDATA('y',('S'));\n#4=DIRECTION();\nENDSEC;\nEND-ISO-10303-21;\n"
    ));
    let signed = graph::minify(&fixture("graph/ed3-signature.stp")).unwrap();
    assert_eq!(codes(signed.diagnostics()), [Code::SignatureBroken]);
}

#[test]
fn a_long_chain_of_values_is_ordinary() {
    let link = |id: u64| format!("#{id}=VECTOR('',#{});", id.saturating_sub(2).max(1));
    let chains =
        format!("#1=DIRECTION(); #2=DIRECTION(); {}", (3..=20_000).map(link).collect::<String>());
    assert_eq!(minified(&chains).len(), 10_000);
}
