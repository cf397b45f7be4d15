//! Tables: their columns, IFC properties of every kind, and the three ways to write them.

use part21::Document;
use part21::graph::{Query, Table, TableOptions};
use serde_json::{Value, json};

use crate::commands::{json_lines, output, p21};
use crate::{file, fixture, ifc};

fn table<'a>(document: &'a Document, entity: &str, options: TableOptions) -> Table<'a> {
    let ids = Query::new([entity.parse().unwrap()]).subtypes(true).select(document).unwrap();
    options.table(document, ids).unwrap()
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> part21::Result<()>) -> String {
    let mut out = Vec::new();
    write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The properties of each instance of an entity.
fn properties(document: &Document, entity: &str) -> Vec<Value> {
    let table = table(document, entity, TableOptions::new().properties(true));
    let mut rows = json_lines(&text(|out| table.write_json(out)));
    rows.iter_mut().for_each(|row| row.as_object_mut().unwrap().retain(|key, _| key.contains('.')));
    rows
}

const WALL: &str = "#1=IFCWALL('a',$,'North',$,$,$,$,$,$);";

#[test]
fn every_kind_of_property_has_a_plain_value() {
    let document = ifc(&format!(
        "{WALL} #2=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),IFCPROPERTYSETDEFINITIONSET((#3,#4,#5)));
         #3=IFCPROPERTYSET('s',$,'P',$,(#10,#11,#12,#13,#14,#15,#16,#17,#18,#19,#999));
         #10=IFCPROPERTYSINGLEVALUE('Flag',$,IFCBOOLEAN(.F.),$);
         #11=IFCPROPERTYSINGLEVALUE('None',$,$,$);
         #12=IFCPROPERTYENUMERATEDVALUE('Status',$,(IFCLABEL('NEW')),$);
         #13=IFCPROPERTYLISTVALUE('Sizes',$,(IFCINTEGER(1),IFCINTEGER(2)),$);
         #14=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(5.),IFCREAL(-1.5),$,$);
         #15=IFCPROPERTYTABLEVALUE('Curve',$,(IFCREAL(1.),IFCREAL(2.)),(IFCLABEL('a'),IFCLABEL('b')),$,$,$,$);
         #16=IFCPROPERTYREFERENCEVALUE('Who',$,$,#1);
         #17=IFCCOMPLEXPROPERTY('Loop',$,'u',(#10,#17));
         #18=IFCPROPERTYSINGLEVALUE('Maybe',$,IFCLOGICAL(.U.),$);
         #19=IFCPROPERTYLISTVALUE('One',$,(IFCINTEGER(7)),$);
         #4=IFCELEMENTQUANTITY('q',$,'Q',$,$,(#20,#21));
         #20=IFCQUANTITYLENGTH('Width',$,$,0.24,$);
         #21=IFCPHYSICALCOMPLEXQUANTITY('Layer',$,(#20),'d',$,$);
         #5=IFCDOORPANELPROPERTIES('p',$,$,$,40.,.SWINGING.,$,.LEFT.,$);"
    ));
    let wanted = json!({
        "P.Flag": false, "P.None": null, "P.Status": "NEW", "P.Sizes": "1, 2", "P.One": 7,
        "P.Range.UpperBoundValue": 5.0, "P.Range.LowerBoundValue": -1.5,
        "P.Curve.DefiningValues": "1.0, 2.0", "P.Curve.DefinedValues": "a, b",
        "P.Who": {"ref": 1}, "P.Loop.Flag": false, "P.Loop.Loop": {"ref": 17}, "P.Maybe": "UNKNOWN",
        "Q.Width": 0.24, "Q.Layer.Width": 0.24,
        "IfcDoorPanelProperties.PanelDepth": 40.0,
        "IfcDoorPanelProperties.PanelOperation": "SWINGING",
        "IfcDoorPanelProperties.PanelPosition": "LEFT",
    });
    assert_eq!(properties(&document, "IfcWall"), [wanted]);
}

#[test]
fn an_object_overrides_what_it_has_from_its_type() {
    let document = file(
        "IFC2X3",
        "DATA; #1=IFCDOOR('a',$,$,$,$,$,$,$,$,$); #2=IFCDOOR('b',$,$,$,$,$,$,$,$,$);
         #3=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),#11);
         #4=IFCDOORSTYLE('t',$,$,$,$,(#10),$,$,.NOTDEFINED.,.NOTDEFINED.,.F.,.F.);
         #5=IFCRELDEFINESBYTYPE('d',$,$,$,(#1,#2),#4);
         #6=IFCRELOVERRIDESPROPERTIES('o',$,$,$,(#2),#10,(#23));
         #10=IFCPROPERTYSET('s',$,'P',$,(#20,#21)); #11=IFCPROPERTYSET('u',$,'P',$,(#22));
         #20=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$); #21=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(2),$);
         #22=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(3),$); #23=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(4),$);
         ENDSEC;",
    );
    let pair = |a, b| json!({"P.A": a, "P.B": b});
    assert_eq!(properties(&document, "IfcDoor"), [pair(1, 3), pair(4, 2)]);
    assert_eq!(properties(&document, "IfcTypeObject"), [pair(1, 2)]);
}

#[test]
fn each_of_very_many_sets_keeps_its_own_names_and_values() {
    let wall = |n: usize| {
        let members = if n.is_multiple_of(7) { String::new() } else { format!("#{n}4") };
        format!(
            "#{n}1=IFCWALL('a'); #{n}2=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#{n}1),#{n}3);
             #{n}3=IFCPROPERTYSET('s',$,'P{}',$,({members}));
             #{n}4=IFCPROPERTYSINGLEVALUE('\\X\\E9',$,IFCINTEGER({n}),$);",
            n % 11
        )
    };
    let wanted = |n: usize| match n % 7 {
        0 => json!({}),
        _ => json!({format!("P{}.é", n % 11): n}),
    };
    let document = ifc(&String::from_iter((1..5000).map(wall)));
    assert_eq!(properties(&document, "IfcWall"), Vec::from_iter((1..5000).map(wanted)));
}

#[test]
fn complex_properties_that_share_members_stay_in_bounds() {
    let level = |n: usize| {
        let members = format!("(#{},#{})", n / 2 * 2 + 2, n / 2 * 2 + 3);
        format!("#{n}=IFCCOMPLEXPROPERTY('c{n}',$,'u',{members});")
    };
    let levels: String = (10..200).map(level).collect();
    let document = ifc(&format!(
        "{WALL} #2=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),#3);
         #3=IFCPROPERTYSET('s',$,'P',$,(#10)); {levels}"
    ));
    assert!((100..5000).contains(&properties(&document, "IfcWall")[0].as_object().unwrap().len()));
}

#[test]
fn names_never_clash_and_a_record_of_the_wrong_length_has_positions() {
    let document = file(
        "AP214",
        "DATA; #1=PRODUCT('p','bolt',$,(#9)); #2=PRODUCT('short',0.1000000000000000000001);
         #3=(NAMED_UNIT(*)ODD(1)SI_UNIT(.MILLI.,.METRE.)); ENDSEC;",
    );
    let json = |entity| text(|out| table(&document, entity, TableOptions::new()).write_json(out));
    assert_eq!(
        json("product"),
        r#"{"id":1,"type":"PRODUCT","product.id":"p","name":"bolt","description":null,"frame_of_reference":[{"ref":9}]}
{"id":2,"type":"PRODUCT","1":"short","2":0.1000000000000000000001}
"#
    );
    assert!(json("3").ends_with(concat!(r#""ODD.1":1,"prefix":"MILLI","name":"METRE"}"#, "\n")));
}

#[test]
fn columns_are_named_by_attribute_position_property_or_pattern() {
    let document = fixture("models/walls.ifc");
    let options = TableOptions::new().columns(["name", "1", "id", "Pset_*", "Object*", "Name"]);
    let table = table(&document, "IfcWall", options);
    assert_eq!(
        text(|out| table.write_text(out)),
        "Name   1                       id  Pset_WallCommon.FireRating  ObjectType  ObjectPlacement\n\
         North  0000000000000000000004  #4  30                                      #12\n\
         South  0000000000000000000005  #5  30\n"
    );
    let (status, _, message) =
        p21(&["table", "fixtures/models/walls.ifc", "4", "--columns", "FireRatings"], "");
    assert!(status == 2 && message.contains("Pset_WallCommon.FireRating"), "{message}");
}

#[test]
fn a_property_may_be_named_without_its_set() {
    let document = ifc(&format!(
        "{WALL} #2=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),IFCPROPERTYSETDEFINITIONSET((#3,#4,#5)));
         #3=IFCPROPERTYSET('s',$,'P',$,(#6,#7)); #4=IFCPROPERTYSET('t',$,'',$,(#6));
         #5=IFCPROPERTYSET('u',$,$,$,(#6)); #6=IFCPROPERTYSINGLEVALUE('Width',$,IFCINTEGER(1),$);
         #7=IFCPROPERTYSINGLEVALUE('NetWidth',$,IFCINTEGER(2),$);"
    ));
    let table = table(&document, "1", TableOptions::new().columns(["width"]));
    assert_eq!(Vec::from_iter(table.columns()), [".Width", "IfcPropertySet.Width", "P.Width"]);
    let walls = Query::new(["IfcWall".parse().unwrap()]);
    let count = |test: &str| Ok(walls.clone().filter(test.parse()?).select(&document)?.len());
    let [two, three, unclear]: [part21::Result<usize>; 3] =
        ["NetWidth=2", "NetWidth=3", "Width=1"].map(count);
    assert_eq!((two.unwrap(), three.unwrap()), (1, 0));
    assert!(unclear.unwrap_err().to_string().contains("several sets have a property `Width`"));
}

#[test]
fn csv_keeps_text_as_text_and_numbers_as_numbers() {
    let document =
        ifc("#1=IFCBUILDINGSTOREY('=a',$,'-1.5',' +x','Caf\\X\\E9, \"1\"\\X\\0A',$,$,'@b',$,-2.5);
         #2=IFCRELDEFINESBYPROPERTIES('r',$,$,$,(#1),#3); #3=IFCPROPERTYSET('s',$,'=P',$,(#4));
         #4=IFCPROPERTYSINGLEVALUE('A',$,IFCTEXT('-1+cmd\\X\\1B'),$);");
    let names = ["id", "GlobalId", "Name", "Description", "ObjectType", "LongName", "Elevation"];
    let table = table(&document, "1", TableOptions::new().columns(names).properties(true));
    assert_eq!(
        text(|out| table.write_csv(out)),
        "\u{feff}id,GlobalId,Name,Description,ObjectType,LongName,Elevation,'=P.A\r\n\
         1,'=a,-1.5,' +x,\"Café, \"\"1\"\"\n\",'@b,-2.5,'-1+cmd\u{1b}\r\n"
    );
    assert!(text(|out| table.write_csv_with_semicolons(out)).contains(";'@b;\"-2,5\";"));
    assert!(text(|out| table.write_text(out)).ends_with("-1+cmd␛\n"));
}

#[test]
fn the_command_takes_subtypes_and_the_form_from_the_name_of_its_output() {
    let folder = tempfile::tempdir().unwrap();
    let args = ["table", "fixtures/models/walls.ifc", "IfcWall", "--columns", "Name", "-o"];
    let written_to = |name: &str| {
        let path = folder.path().join(name);
        output(&[&args[..], &[path.to_str().unwrap()]].concat(), "");
        std::fs::read_to_string(path).unwrap()
    };
    assert_eq!(written_to("walls.CSV"), "\u{feff}Name\r\nNorth\r\nSouth\r\n");
    assert_eq!(json_lines(&written_to("walls.jsonl"))[1]["Name"], "South");
}
