//! Selecting by subtype, GlobalId, name and value.

use part21::Document;
use part21::graph::{Query, Selector};

use crate::commands::{output, p21};
use crate::{fixture, ifc};

const WALLS: &str = "fixtures/models/walls.ifc";

fn ids(query: Query, document: &Document) -> Vec<u64> {
    query.select(document).unwrap().iter().map(|id| id.0).collect()
}

#[test]
fn show_names_the_subtypes_that_it_leaves_out() {
    let (status, out, notes) = p21(&["show", WALLS, "IfcWall"], "");
    assert_eq!((status, out.lines().count()), (0, 1));
    assert_eq!(notes, "note: --subtypes would also select 1 instance of IFCWALLSTANDARDCASE\n");
    assert_eq!(p21(&["show", WALLS, "IfcWall", "IfcWallStandardCase"], "").2, "");
    let (status, _, notes) = p21(&["extract", WALLS, "IfcElement"], "");
    assert!(status == 2 && notes.contains("--subtypes would also select 2 instances"), "{notes}");
    assert_eq!(output(&["show", WALLS, "IfcElement", "--subtypes"], "").lines().count(), 2);
    assert!(p21(&["show", WALLS, "IfcWal"], "").2.contains("the nearest are IfcWall, "));
    assert!(output(&["show", WALLS, "4", "--names"], "").contains("Name: 'North', "));
}

#[test]
fn a_global_id_picks_its_object_whatever_it_starts_with() {
    let document = ifc("#1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,$,$,$,$,$,$,$);
         #2=IFCWALL('0000000000000000000001',$,$,$,$,$,$,$,$);
         #3=IFCFUTURE('Xy2FrAt4X7Zf8NOew3FLOH',$,$,$);
         #4=IFCPROPERTYSINGLEVALUE('2O2Fr$t4X7Zf8NOew3FLOH',$,$,$);");
    let pick = |word: &str| ids(Query::new([word.parse().unwrap()]), &document);
    assert_eq!(pick("2O2Fr$t4X7Zf8NOew3FLOH"), [1]);
    assert_eq!(pick("0000000000000000000001"), [2]);
    assert_eq!(pick("Xy2FrAt4X7Zf8NOew3FLOH"), [3]);
    assert!(Query::new(["2o2Fr$t4X7Zf8NOew3FLOH".parse().unwrap()]).select(&document).is_err());
}

#[test]
fn a_name_is_a_pattern_or_itself() {
    let document = ifc(
        "#1=IFCWALL('a',$,'Wall [1]',$,$,$,$,$,$); #2=IFCWALLTYPE('b',$,'Wall 1',$,$,$,$,$,$,$);
         #3=IFCDOOR('c',$,'T\\X\\FCr [');          #4=IFCPROPERTYSET('d',$,'Wall 2',$,());",
    );
    let named = |name: &str| ids(Query::new([Selector::Name(name.into())]), &document);
    assert_eq!(named("Wall**"), [1, 2]);
    assert_eq!(named("Wall [1]"), [1, 2]);
    assert_eq!(named("T?r ["), [3]);
    let step = fixture("models/external.stp");
    assert_eq!(ids(Query::new([Selector::Name("2000?".into())]), &step), [43]);
    assert!(p21(&["show", WALLS, "--name", "north"], "").2.contains("the nearest are North"));
}

#[test]
fn a_condition_compares_by_the_kind_of_value() {
    let document = ifc("#1=IFCDOOR('a',$,'120',$,$,#9,$,$,2100.,900.,.DOOR.,$,$);
         #2=IFCDOOR('b',$,'30',$,$,$,$,$,1.9E3,$,.GATE.,$,$);
         #3=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
         #4=IFCPROPERTYSET('c',$,'Common',$,(#3));
         #5=IFCRELDEFINESBYPROPERTIES('d',$,$,$,(#2,#1000),#4);");
    let doors = || Query::new(["IfcDoor".parse().unwrap()]);
    for (condition, wanted) in [
        ("OverallHeight=1900", &[2][..]),
        ("overallheight >= 2100", &[1]),
        ("OverallWidth<1000", &[1]),
        ("OverallWidth=$", &[2]),
        ("OverallWidth!=900", &[2]),
        ("Name>100", &[1]),
        ("Name=30.0", &[]),
        ("3~*0", &[1, 2]),
        ("Name!~1*", &[2]),
        ("PredefinedType=gate", &[2]),
        ("ObjectPlacement=#9", &[1]),
        ("Common.IsExternal=true", &[2]),
        ("id>1", &[2]),
    ] {
        assert_eq!(
            ids(doors().filter(condition.parse().unwrap()), &document),
            wanted,
            "{condition}"
        );
    }
    assert_eq!(ids(Query::new([]).filter("RelatedObjects=2".parse().unwrap()), &document), [5]);
    let error = doors().filter("Nmae=x".parse().unwrap()).select(&document).unwrap_err();
    assert!(error.to_string().ends_with("`Nmae`; the nearest is Name"), "{error}");
}

#[test]
fn passing_no_condition_is_an_answer_only_for_a_question() {
    let run = |command| p21(&[command, WALLS, "4", "--where", "Name=West"], "");
    assert_eq!(run("show"), (0, "".into(), "note: no instance passes `Name=West`\n".into()));
    assert_eq!(run("extract").0, 2);
}

#[test]
fn a_schema_overrides_the_built_in_names() {
    let old = "#1=IFCWALL('a',$,'North',$,$,$,$,$);";
    let named = output(&["show", "-", "--where", "Name=North", "--schema", "ifc2x3"], old);
    assert!(named.contains("Tag: $"), "{named}");
    let [file, schema] = ["stp", "exp"].map(|it| format!("fixtures/express/workshop.{it}"));
    assert!(output(&["table", &file, "tool", "--schema", &schema], "").contains(" name "));
}
