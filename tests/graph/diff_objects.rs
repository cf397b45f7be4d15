//! Comparing in the user's terms: by object, by unique strings, and with hints and colours.

use part21::graph::{self, DiffOptions};
use part21::{Document, Param};
use serde_json::json;

use crate::commands::{json_lines, p21};
use crate::{file, fixture, ifc, parse, written};

fn report(old: &Document, new: &Document) -> String {
    let objects = graph::diff(old, new).by_object();
    objects.differences().iter().map(|found| format!("{found}\n")).collect()
}

fn edited(document: &Document, edits: &[(&str, &str)]) -> Document {
    let replace = |text: String, &(old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    };
    parse(&edits.iter().fold(written(document), replace))
}

fn models(names: [&str; 2]) -> [String; 2] {
    names.map(|name| format!("fixtures/models/{name}.ifc"))
}

#[test]
fn geometry_styles_properties_and_place_count_for_their_owner() {
    let shed = fixture("models/shed.ifc");
    for (edit, wanted) in [
        (("#13,3.)", "#13,3.5)"), "Representation.Representations[1].Items[1].Depth: 3. -> 3.5"),
        (("$,1.,0.,0.)", "$,0.5,0.,0.)"), ".SurfaceColour.Red: 1. -> 0.5"),
        (("(#20,#21),#24", "(#21),#24"), "Pset_WallCommon: removed IfcPropertySet"),
        (("(#20,#21,#40)", "(#21,#40)"), "ContainedInStructure: removed IfcBuilding 'Shed'"),
        (("#20=IFCWALL(", "#20=IFCSLAB("), "type: IfcWall -> IfcSlab"),
    ] {
        let text = report(&shed, &edited(&shed, &[edit]));
        assert!(text.lines().count() == 2 && text.contains(" 'North'  #20\n"), "{text}");
        assert!(text.contains(wanted), "{text}");
    }
    assert_eq!(
        report(&shed, &edited(&shed, &[("1000.,2000.", "1001.,2000.")])),
        "~ IfcProject 'Shed'  #1\n    \
         RepresentationContexts[1].HasCoordinateOperation.Eastings: 1000. -> 1001.\n"
    );
}

#[test]
fn what_describes_a_material_a_context_or_a_file_counts_for_its_owner() {
    let data = "DATA; #1=IFCPROJECT('a',$,'P',$,$,$,$,(#2),$); #2=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,$,$,$);
        #3=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body',$,*,*,*,*,#2,$,.MODEL_VIEW.,$);
        #4=IFCWALL('b',$,'W',$,$,$,$,$); #5=IFCRELASSOCIATESMATERIAL('c',$,$,$,(#4),#6);
        #6=IFCMATERIAL('brick'); #7=IFCTHERMALMATERIALPROPERTIES(#6,$,$,$,2.3); ENDSEC;";
    let (house, frame) = (file("IFC2X3", data), fixture("models/external.stp"));
    let located = frame.instances_of("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT").next().unwrap();
    let mut moved = frame.clone();
    moved.set_param(located.id(), 0, "peg.stp").unwrap();
    for (old, new, object, change) in [
        (&house, edited(&house, &[("2.3", "0.8")]), "'W'", "ThermalConductivity: 2.3 -> 0.8"),
        (&house, edited(&house, &[("Body", "Box")]), "'P'", "Identifier: 'Body' -> 'Box'"),
        (&frame, moved, "'pin.stp-Doc'", "file: 'pin.stp' -> 'peg.stp'"),
    ] {
        let text = report(old, &new);
        assert!(text.lines().next().unwrap().contains(object) && text.contains(change), "{text}");
    }
}

#[test]
fn every_changed_property_is_listed_but_only_some_of_a_shape() {
    let model = |n: usize| {
        let each = |make: &dyn Fn(usize) -> String| (10..20).map(make).collect::<Vec<_>>();
        let properties =
            each(&|id| format!("#{id}=IFCPROPERTYSINGLEVALUE('p{id}',$,IFCINTEGER({n}),$);"));
        let (ids, points) = (each(&|id| format!("#{id}")), each(&|id| format!("({id}.,{n}.)")));
        ifc(&format!(
            "#1=IFCWALL('a',$,'W',$,$,$,#4,$,$); #2=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),#3);
             #3=IFCPROPERTYSET('s',$,'P',$,({})); #4=IFCCARTESIANPOINTLIST2D(({})); {}",
            ids.join(","),
            points.join(","),
            properties.concat()
        ))
    };
    let text = report(&model(1), &model(2));
    assert_eq!(
        [" P.p", " Representation.", "and more"].map(|it| text.matches(it).count()),
        [10, 3, 1]
    );
}

#[test]
fn sharing_order_and_history_change_no_object() {
    let old = ifc(
        "#1=IFCWALL('a',#9,'W',$,$,#2,$,$,$); #2=IFCPOLYLINE((#3,#3)); #3=IFCCARTESIANPOINT((0.));
         #4=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),#5); #5=IFCPROPERTYSET('s',$,'P',$,(#6,#7));
         #6=IFCPROPERTYSINGLEVALUE('A',$,$,$); #7=IFCPROPERTYSINGLEVALUE('B',$,$,$);
         #9=IFCOWNERHISTORY(1);",
    );
    let edits = [
        ("#3));", "#8)); #8=IFCCARTESIANPOINT((0.0));"),
        ("#6,#7", "#7,#6"),
        ("'s'", "'t'"),
        ("Y(1)", "Y(2)"),
    ];
    let new = edited(&old, &edits);
    let objects = graph::diff(&old, &new).by_object();
    assert_eq!((objects.differences().len(), objects.elsewhere()), (0, 1));
}

#[test]
fn members_that_have_only_moved_are_not_compared_with_their_neighbours() {
    let old = ifc("#1=IFCWALL('a',$,'W',$,$,$,#2,$,$); #2=IFCGEOMETRICSET((#3,#4,#5));
         #3=IFCCARTESIANPOINT((3.)); #4=IFCCARTESIANPOINT((4.)); #5=IFCCARTESIANPOINT((5.));");
    let shuffled = edited(&old, &[("#3,#4,#5", "#4,#5,#3")]);
    let text = report(&old, &shuffled);
    assert!(text.lines().count() == 2 && text.contains(".Elements (order): "), "{text}");
    assert_eq!(
        report(&old, &edited(&shuffled, &[("(5.)", "(6.)")])),
        "~ IfcWall 'W'  #1\n    Representation.Elements[2].Coordinates[1]: 5. -> 6.\n"
    );
}

#[test]
fn a_new_global_id_is_a_new_object_unless_that_is_all() {
    let walls = fixture("models/walls.ifc");
    let other = ("'0000000000000000000005'", "'1000000000000000000005'");
    assert!(report(&walls, &edited(&walls, &[other])).contains("#5\n    GlobalId: '0"));
    assert_eq!(
        report(&walls, &edited(&walls, &[other, ("'South',$", "'South','x'")])),
        "- IfcWallStandardCase 'South'  #5\n+ IfcWallStandardCase 'South'  #5\n"
    );
    let anew = parse(&written(&fixture("models/walls-moved.ifc")).replace("('000", "('111"));
    assert_eq!(report(&walls, &anew).matches("~ ").count(), 4);
}

#[test]
fn a_change_in_a_component_counts_for_it_alone() {
    let old = fixture("exported/assembly.stp");
    let names = |new: &Document| {
        let new = graph::renumber(new).unwrap();
        let objects = graph::diff(&old, &new).by_object();
        objects.differences().iter().map(|it| it.name().into_owned()).collect::<Vec<_>>()
    };
    let mut thicker = old.clone();
    thicker
        .set_param(old.instances_of("CYLINDRICAL_SURFACE").last().unwrap().id(), 2, 99.0)
        .unwrap();
    assert_eq!(names(&thicker), ["wheel"]);
    assert_eq!(names(&edited(&old, &[("'axle','axle'", "'rod','rod'")])), ["rod"]);

    let transformation = old.instances_of("ITEM_DEFINED_TRANSFORMATION").next().unwrap();
    let mut moved = old.clone();
    moved.set_param(transformation.id(), 3, Param::unset()).unwrap();
    let text = report(&old, &moved);
    assert!(text.starts_with("~ product 'trolley'  #7\n    component 'châssis'."), "{text}");
    assert_eq!(text.lines().count(), 2);
}

#[test]
fn a_tolerance_holds_for_objects_too() {
    let old = fixture("models/walls.ifc");
    let new = edited(&fixture("models/walls-noise.ifc"), &[("'South'", "'West'")]);
    let count = |options: DiffOptions| options.compare(&old, &new).by_object().differences().len();
    assert_eq!([DiffOptions::new(), DiffOptions::new().tolerance(1e-9)].map(count), [2, 1]);
}

#[test]
fn cycles_long_chains_and_dangling_references_are_ordinary() {
    let model = |last: &str| {
        let chain: String =
            (10..20_000).map(|id| format!("#{id}=IFCX(#{},#10);", id + 1)).collect();
        ifc(&format!("#1=IFCWALL('a',$,'W',$,$,#10,#99999,$,$); {chain} #20000=IFCX({last});"))
    };
    let text = report(&model("1"), &model("2"));
    assert!(
        text.starts_with("~ IfcWall 'W'  #1\n    ObjectPlacement.1.") && text.len() < 200,
        "{text}"
    );
}

#[test]
fn a_unique_string_settles_a_pair_even_where_the_report_grows() {
    let [old, new] = ["guid-old", "guid-new"].map(|it| fixture(&format!("models/{it}.ifc")));
    let diff = graph::diff(&old, &new);
    let ids = |item: Option<graph::Item<'_>>| item.and_then(|it| Some(it.instance()?.id().0));
    let pairs: Vec<_> = diff.differences().map(|it| (ids(it.before()), ids(it.after()))).collect();
    assert!(pairs.contains(&(Some(2), Some(2))) && pairs.contains(&(Some(4), None)), "{pairs:?}");
}

#[test]
fn a_changed_reference_names_both_targets() {
    let [old, new] = models(["twins-old", "twins-new"]);
    let text = p21(&["diff", &old, &new], "").1;
    assert!(text.contains("#1 (IFCWALL 'North') -> #1 (IFCWALL 'South')\n"), "{text}");
    let lines = json_lines(&p21(&["diff", "--json", &old, &new], "").1);
    assert_eq!(lines[0]["changes"][0]["new_target"], "IFCWALL 'South'");
}

#[test]
fn only_differences_that_are_all_tiny_suggest_a_tolerance() {
    let suggested =
        |new: &str| graph::diff(&parse("#1=A(1.,'x',0.);"), &parse(new)).suggested_tolerance();
    assert_eq!(suggested("#1=A(1.00000002,'x',-0.);"), Some(1e-7));
    for new in
        ["#1=A(1.,'x',0.);", "#1=A(1.001,'x',0.);", "#1=A(1.00000002,'y',0.);", "#1=A(1,'x',0.);"]
    {
        assert_eq!(suggested(new), None, "{new}");
    }
    let [old, new] = models(["walls", "walls-noise"]);
    assert!(p21(&["diff", &old, &new], "").2.contains("--tolerance 1e-12 ignores them"));
    assert_eq!(p21(&["diff", &old, &new, "--tolerance", "1e-12"], "").0, 0);
}

#[test]
fn the_command_prints_objects_as_json_and_in_colour() {
    let [old, new] = models(["guid-old", "guid-new"]);
    let (status, out, _) = p21(&["diff", "--by-object", "--json", &old, &new], "");
    let lines = json_lines(&out);
    let removed = json!({
        "difference": "removed", "type": "IFCOPENINGELEMENT", "name": "door hole",
        "global_id": "000000000000000000000B", "old": 4, "new": null, "changes": [],
    });
    assert_eq!((status, &lines[1], &lines[2]["changed"]), (1, &removed, &json!(1)));

    let input = "#1=IFCWALL('a',$,'\\X\\1B[2J');";
    let out = p21(&["diff", "--by-object", "--color", "always", "-", &new], input).1;
    assert!(out.contains("\x1b[31m- IFCWALL '␛[2J'  #1\x1b[0m\n"), "{out}");
    assert!(!p21(&["diff", &old, &new], "").1.contains('\x1b'));
}
