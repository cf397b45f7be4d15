//! Changing attributes by name.

use part21::express::Vocabulary;
use part21::{Document, Id, graph};

use crate::commands::p21;
use crate::{file, ifc, parse, written};

fn set(document: &mut Document, ids: &[u64], all: &[&str]) -> part21::Result<usize> {
    let all: Vec<_> = all.iter().map(|it| it.parse().unwrap()).collect();
    let vocabulary = Vocabulary::of(document);
    graph::set(document, &vocabulary, ids.iter().copied().map(Id), &all)
}

/// The new value, or the error.
fn result(mut document: Document, id: u64, assignment: &str) -> String {
    let before = document.clone();
    if let Err(error) = set(&mut document, &[id], &[assignment]) {
        return error.to_string();
    }
    let [old, new] = [&before, &document].map(|it| it.get(id).unwrap().params().iter());
    old.zip(new).find(|(old, new)| old != new).unwrap().1.to_string()
}

#[test]
fn a_value_is_read_as_the_attributes_kind() {
    let document = ifc("#1=IFCDOOR('a',$,'n',$,$,$,$,$,$,$,$,$,$); #2=IFCCARTESIANPOINT((0.,0.));
         #3=IFCPROPERTYSINGLEVALUE('p',$,IFCLABEL('x'),$); #4=IFCPROPERTYSINGLEVALUE('p',$,$,$);
         #5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.); #6=IFCPOLYGONALFACESET($,$,(),$);
         #7=IFCPERSON($,$,$,$,$,$,$,$); #8=IFCPROPERTYSINGLEVALUE('p',$,IFCREAL(1.),$);");
    for (id, assignment, wanted) in [
        (1, "Name=30", "'30'"),
        (1, "name=é'),#1=\\", r"'\X2\00E9\X0\''),#1=\\'"),
        (1, "Name=", "''"),
        (1, "Name=$", "$"),
        (1, "3=#2", "'#2'"),
        (1, "OverallHeight=2100", "2100."),
        (1, "OverallHeight=-.100000000000000000001e1", "-1.00000000000000000001"),
        (1, "OverallHeight=nan", "OverallHeight of #1 takes a number, not `nan`"),
        (1, "PredefinedType=gate", ".GATE."),
        (1, "PredefinedType=.HATCH.", ".HATCH."),
        (1, "PredefinedType=gat", "PredefinedType of #1 has no item `gat`; the nearest is GATE"),
        (1, "ObjectPlacement=2", "#2"),
        (1, "ObjectPlacement=#99", "ObjectPlacement of #1 cannot refer to #99, which is not there"),
        (1, "GlobalId=$", "GlobalId of #1 must have a value"),
        (1, "Nmae=x", "IfcDoor #1 has no attribute `Nmae`; the nearest is Name"),
        (1, "14=x", "IfcDoor #1 has no attribute `14`; it has 13, counted from 1"),
        (2, "Coordinates=1,2.5", "(1.,2.5)"),
        (2, "Coordinates=((1))", "Coordinates of #2 takes lists of another depth than `(1)` has"),
        (3, "NominalValue=F(60)", "IFCLABEL('F(60)')"),
        (3, "NominalValue=IfcBoolean(yes)", "IFCBOOLEAN(.T.)"),
        (4, "NominalValue=IfcText('it''s')", "IFCTEXT('it''s')"),
        (8, "NominalValue=2", "IFCREAL(2.)"),
        (5, "Dimensions=#1", "Dimensions of #5 is derived, and cannot be set"),
        (6, "Closed=false", ".F."),
        (6, "PnIndex=(1,2.5)", "PnIndex of #6 takes a whole number, not `2.5`"),
        (7, "MiddleNames='a','b'", "('a','b')"),
    ] {
        assert_eq!(result(document.clone(), id, assignment), wanted);
    }
    assert!(result(document, 4, "NominalValue=1").contains("in the name of its type"));
}

#[test]
fn without_names_the_old_value_shows_the_kind() {
    let document = parse("#1=A('x',1.,.RED.,$,L(2.),(1.));");
    let cases = ["1=5", "2=5", "3=blue", "4=(1,#2)", "4=some text", "5=3", "5=M('a')", "6=1,2"];
    assert_eq!(
        cases.map(|it| result(document.clone(), 1, it)),
        ["'5'", "5.", ".BLUE.", "(1,#2)", "'some text'", "L(3.)", "M('a')", "(1.,2.)"]
    );
}

#[test]
fn no_other_byte_changes() {
    let mut document = file(
        "AP214",
        "DATA; #1 = ( SI_UNIT( $ , .METRE. ) /* b */ NAMED_UNIT( * ) ) ;\r\n\
         #2 = PRODUCT( 'a' , 'caf\\X\\E9' /* c */ , $ , ( ) ) ; ENDSEC;",
    );
    let wanted = written(&document).replace("( $ ,", "( .MILLI. ,");
    let wanted = wanted.replace("( 'a' ,", "( 'b' ,").replace("( ) ) ;", "(#1) ) ;");
    set(&mut document, &[1], &["prefix=milli"]).unwrap();
    set(&mut document, &[2], &["id=b", "frame_of_reference=#1"]).unwrap();
    assert_eq!(written(&document), wanted);
}

#[test]
fn an_error_changes_nothing() {
    let mut document = ifc("#1=IFCWALL('a',$,'n',$,$,$,$,$,$); #2=IFCCARTESIANPOINT((0.,0.));");
    let before = written(&document);
    assert!(set(&mut document, &[1, 2], &["Name=x"]).is_err());
    assert!(set(&mut document, &[1], &["Name=x", "3=y"]).is_err());
    assert_eq!(set(&mut document, &[1], &["Name=n"]).unwrap(), 0);
    assert_eq!(written(&document), before);
}

#[test]
fn the_command_changes_what_it_selects_and_says_how_many() {
    let path = "fixtures/models/walls.ifc";
    let (status, out, note) = p21(&["set", path, "IfcWall", "Name=North"], "");
    assert_eq!((status, &*note), (0, "note: changed 1 of 2 selected instances\n"));
    assert_eq!(out, std::fs::read_to_string(path).unwrap().replace("South", "North"));
    for args in [&["4"][..], &["Name=x"], &["4", "--where", "Name=x", "Name=y"]] {
        assert_eq!(p21(&[&["set", path], args].concat(), "").0, 2, "{args:?}");
    }
    let (status, _, message) = p21(&["set", path, "4", "Pset_WallCommon.FireRating=60"], "");
    assert!(status == 2 && message.contains("set its NominalValue"), "{message}");
}
