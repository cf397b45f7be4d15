//! Instances into the user's own types, with serde.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;

use part21::express::{Schema, Vocabulary};
use part21::{Document, Id, Param, Stream};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::{codes, file};

fn text(schema: &str, data: &str) -> String {
    file(data).replace("('S')", &format!("('{schema}')"))
}

fn step(data: &str) -> Document {
    text("AUTOMOTIVE_DESIGN", data).parse().unwrap()
}

fn ifc(data: &str) -> Document {
    text("IFC4", data).parse().unwrap()
}

/// The error of reading `#1` as a `T`.
fn fault<T: DeserializeOwned + Debug>(document: &Document) -> String {
    document[1].deserialize::<T>().unwrap_err().to_string()
}

#[derive(Debug, Deserialize, PartialEq)]
struct Point {
    coordinates: [f32; 2],
}

#[test]
fn a_tuple_takes_every_kind_of_value_in_order() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Side {
        TopLeft,
    }
    #[derive(Debug, Deserialize, PartialEq)]
    struct Xy {
        x: i8,
        y: u128,
    }
    let document: Document =
        r#"#1=A('x','it''s',7,M(2),.T.,.TOP_LEFT.,$,*,((#8),()),(-1,99999999999999999999),"0F",0.5);"#
            .parse()
            .unwrap();
    type All<'a> = (
        &'a str,
        Cow<'a, str>,
        u32,
        f64,
        bool,
        Side,
        Option<u8>,
        Option<Id>,
        Vec<Vec<Id>>,
        Xy,
        Param,
        f32,
    );
    let (lists, xy) = (vec![vec![Id(8)], vec![]], Xy { x: -1, y: 99999999999999999999 });
    let binary = Param::binary("0F");
    assert_eq!(
        document[1].deserialize::<All>().unwrap(),
        ("x", "it's".into(), 7, 2.0, true, Side::TopLeft, None, None, lists, xy, binary, 0.5)
    );
}

#[test]
fn a_struct_takes_attributes_by_name_and_follows_references() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Edge {
        same_sense: bool,
        edge_end: Vertex,
        edge_start: (String, Id),
        #[serde(rename = "#type")]
        entity: String,
        absent: Option<u8>,
    }
    #[derive(Debug, Deserialize, PartialEq)]
    struct Vertex {
        #[serde(rename = "#id")]
        id: Id,
        vertex_geometry: Point,
    }
    let data =
        "#1=EDGE_CURVE('',#2,#2,#9,.F.); #2=VERTEX_POINT('v',#3); #3=CARTESIAN_POINT('',(1.,2.));";
    let edge_end = Vertex { id: Id(2), vertex_geometry: Point { coordinates: [1.0, 2.0] } };
    let (edge_start, entity) = (("v".into(), Id(3)), "EDGE_CURVE".into());
    let edge = Edge { same_sense: false, edge_end, edge_start, entity, absent: None };
    assert_eq!(step(data)[1].deserialize::<Edge>().unwrap(), edge);

    let json: serde_json::Value = step(data)[2].deserialize().unwrap();
    assert_eq!(json.to_string(), r#"{"name":"v","vertex_geometry":{"ref":3}}"#);
}

#[test]
fn by_position_a_struct_needs_no_names() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Pin {
        label: String,
        #[serde(rename = "#id")]
        id: Id,
        at: Point,
    }
    let document: Document =
        "#1=PIN('a',#2); #2=SPOT((1.,2.)); #3=SPOT((1.,2.),3);".parse().unwrap();
    let pin = Pin { label: "a".into(), id: Id(1), at: Point { coordinates: [1.0, 2.0] } };
    assert_eq!(document[1].deserialize_by_position::<Pin>().unwrap(), pin);
    let error = document[3].deserialize_by_position::<Point>().unwrap_err();
    assert_eq!(codes(error.diagnostics()), ["parameter-count"]);
    assert!(fault::<Pin>(&document).contains("the attribute names of PIN are not known"));
}

#[test]
fn an_enum_takes_a_typed_value_or_the_nearest_entity() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Any {
        IfcLabel(String),
        IfcComplexNumber(f64, f64),
        IfcRepresentationItem(Id),
        IfcCurve {
            points: Vec<Any>,
        },
        IfcCartesianPoint(Vec<f64>),
        #[serde(other)]
        Other,
    }
    let document = ifc("#1=A(IFCLABEL('x'),IFCCOMPLEXNUMBER((1.,2.)),IFCREAL(1.),#2,#4,#1);
        #2=IFCPOLYLINE((#3)); #3=IFCCARTESIANPOINT((3.,4.)); #4=IFCDIRECTION((1.,0.));");
    assert_eq!(
        document[1].deserialize::<Vec<Any>>().unwrap(),
        [
            Any::IfcLabel("x".into()),
            Any::IfcComplexNumber(1.0, 2.0),
            Any::Other,
            Any::IfcCurve { points: vec![Any::IfcCartesianPoint(vec![3.0, 4.0])] },
            Any::IfcRepresentationItem(Id(4)),
            Any::Other,
        ]
    );
}

#[test]
fn an_untagged_enum_tells_a_reference_from_a_number() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(untagged)]
    enum Any {
        Link(Id),
        Number(f64),
        Text(String),
    }
    let found: Vec<Any> = ifc("#1=A(#1,1,IFCLABEL('#1'));")[1].deserialize().unwrap();
    assert_eq!(found, [Any::Link(Id(1)), Any::Number(1.0), Any::Text("#1".into())]);
}

#[test]
fn a_complex_instance_has_the_attributes_of_all_its_parts() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Unit {
        NamedUnit,
        SiUnit { name: String, prefix: Option<String>, dimensions: Option<Id> },
    }
    let document = step("#1=(SI_UNIT(.MILLI.,.METRE.)LENGTH_UNIT()NAMED_UNIT(*));");
    let unit =
        Unit::SiUnit { name: "METRE".into(), prefix: Some("MILLI".into()), dimensions: None };
    assert_eq!(document[1].deserialize::<Unit>().unwrap(), unit);
    assert_eq!(document[1].deserialize::<((), &str, &str)>().unwrap(), ((), "MILLI", "METRE"));
}

#[test]
fn a_schema_gives_names_and_tells_two_of_one_name_apart() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Both {
        #[serde(rename = "b.name")]
        second: u8,
        name: u8,
        ab: u8,
    }
    let schema: Schema = "SCHEMA s; ENTITY a; name, a_b, ab : INTEGER; END_ENTITY;
        ENTITY b; name : INTEGER; END_ENTITY; ENTITY c SUBTYPE OF (a, b); END_ENTITY; END_SCHEMA;"
        .parse()
        .unwrap();
    let (names, document) =
        (Vocabulary::from(&schema), "#1=C(1,2,3,4);".parse::<Document>().unwrap());
    let both: Both = names.deserialize(document[1].instance()).unwrap();
    assert_eq!(both, Both { second: 4, name: 1, ab: 3 });
    let all: BTreeMap<String, u8> = names.deserialize(document[1].instance()).unwrap();
    assert_eq!(format!("{all:?}"), r#"{"a_b": 2, "ab": 3, "b.name": 4, "name": 1}"#);
}

#[test]
fn an_error_names_the_instance_the_attribute_and_the_line() {
    #[derive(Debug, Deserialize)]
    #[allow(dead_code)]
    struct Vertex {
        vertex_geometry: Point,
    }
    #[derive(Debug, Deserialize)]
    #[allow(dead_code)]
    struct Unit {
        name: Name,
    }
    #[derive(Debug, Deserialize)]
    enum Name {
        Metre,
    }
    let point = |params: &str| fault::<Point>(&step(&format!("#1=CARTESIAN_POINT({params});")));
    let vertex = |more: &str| fault::<Vertex>(&step(&format!("#1=VERTEX_POINT('',#2);\n{more}")));
    let escaped = step("#1=A('it''s');")[1].deserialize::<(&str,)>().unwrap_err().to_string();
    let messages = [
        point("'',(1.,\n1.E39)"),
        point("'',(1.,'2')"),
        point("'',(1.,2.,3.)"),
        point("'',$"),
        point("(1.,2.)"),
        point("'',(1.,2.),3"),
        vertex("#2=CARTESIAN_POINT('',(1.));"),
        vertex("#2=DIRECTION('',(1.,2.));"),
        vertex(""),
        fault::<Unit>(&step("#1=(NAMED_UNIT(*)SI_UNIT($,.GRAM.));")),
        fault::<Unit>(&step("#1=(NAMED_UNIT(*)SI_UNIT(.METRE.));")),
        fault::<(u32, u32)>(&step("#1=A(1,-1);")),
        fault::<(u32, u32)>(&step("#1=A(1,2,3);")),
        fault::<u32>(&step("#1=A(1);")),
        escaped,
    ];
    insta::assert_snapshot!("serde_messages", messages.join("\n"));

    let path = "fixtures/models/walls.ifc";
    let document = Document::open(path).unwrap();
    let wall = document.instances_of("IfcWall").next().unwrap();
    let error = wall.deserialize::<Point>().unwrap_err();
    let found = error.diagnostics().iter().next().unwrap();
    assert_eq!(error.path(), Some(path.as_ref()));
    assert_eq!(
        (found.instance(), found.place().map(|it| it.line())),
        (Some(wall.id()), wall.line())
    );
}

#[test]
fn a_stream_has_names_and_lines_but_cannot_follow() {
    let data = text("IFC4", "#1=IFCCARTESIANPOINT((1.,2.));\n#2=IFCVERTEXPOINT(#1);");
    let mut stream = Stream::new(data.as_bytes()).unwrap();
    let point: Point = stream.next_instance().unwrap().unwrap().deserialize().unwrap();
    assert_eq!(point.coordinates, [1.0, 2.0]);
    let vertex = stream.next_instance().unwrap().unwrap();
    assert_eq!(vertex.deserialize::<(Id,)>().unwrap(), (Id(1),));
    let error = vertex.deserialize::<(Point,)>().unwrap_err().to_string();
    assert!(
        error.starts_with("line 9, column 19: #2 IfcVertexPoint.VertexGeometry: a stream"),
        "{error}"
    );
}

#[test]
fn following_references_is_bounded_in_depth_and_in_work() {
    #[derive(Debug, Deserialize)]
    #[allow(dead_code)]
    struct Node(Vec<Node>, IgnoredAny);
    let chain = |len: u64, links: usize, filler: usize| {
        let record = |id: u64| {
            let links = vec![format!("#{}", id + 1); if id < len { links } else { 0 }].join(",");
            format!("#{id}=N(({links}),'{}');", "x".repeat(filler))
        };
        (1..=len).map(record).collect::<String>().parse::<Document>().unwrap()
    };
    assert!(chain(60, 1, 0)[1].deserialize::<Node>().is_ok());
    assert!(chain(8, 2, 4000)[1].deserialize::<Node>().is_ok());
    assert!(fault::<Node>(&"#1=N((#1),$);".parse().unwrap()).contains("more than 128 deep"));
    assert!(fault::<Node>(&chain(60, 2, 4000)).contains("over 16 times the file's text"));
}
