//! Loops, indexing, conversions, lines and attributes by name.

use part21::{Document, HeaderField, Id, Param, ReadOptions, Record, Value, graph};

use crate::{codes, file};

#[test]
fn a_document_is_a_collection() {
    let mut document: Document = "#5=A(#7); #6=B(); #7=(C(1)D(2));".parse().unwrap();
    document.remove(6).unwrap();
    let added = document.add(Record::new("E").param("new")).unwrap();
    let mut ids = Vec::new();
    for instance in &document {
        assert_eq!(document[instance.id()].to_string(), instance.to_string());
        ids.push(instance.id().0);
    }
    assert_eq!(ids, [5, 7, 8]);
    assert!(document.instances().rev().map(|instance| instance.id().0).eq([8, 7, 5]));
    assert_eq!((document[7].type_name(), document[added].id()), ("C+D", Id(8)));
}

#[test]
#[should_panic(expected = "there is no instance #2")]
fn indexing_by_an_id_that_is_not_there_panics() {
    "#1=A();".parse::<Document>().unwrap()[2].id();
}

#[test]
fn each_instance_knows_its_line_in_a_document_and_in_a_stream() {
    // Three lines each, with every kind of line end, and one record in seven needs a repair.
    let name = |id| if id % 7 == 0 { "a" } else { "A" };
    let records: String =
        (1..=900).map(|id| format!("#{id}={}('é',\r\n{id});\r/* */\n", name(id))).collect();
    let (text, line) = (file(&records), |id: Id| Some(5 + 3 * id.0));
    let mut document: Document = text.parse().unwrap();
    assert!(document.instances().rev().all(|instance| instance.line() == line(instance.id())));

    let mut stream = ReadOptions::new().chunk_size(3000).stream(text.as_bytes()).unwrap();
    let mut count = 0;
    while let Some(instance) = stream.next_instance().unwrap() {
        assert_eq!(instance.line(), line(instance.id()));
        count += 1;
    }
    assert_eq!(count, 900);

    document.set_param(3, 0, "edited").unwrap();
    let added = document.add(Record::new("B")).unwrap();
    assert_eq!((document[3].line(), document[added].line()), (Some(14), None));
    assert_eq!(graph::extract(&document, [Id(9)]).unwrap()[9].line(), None);
    let json = ReadOptions::new().read_json(&br#"{"id":1,"type":"A","params":[]}"#[..]).unwrap();
    assert_eq!(json[1].line(), None);
}

#[test]
fn attributes_have_the_names_of_the_schema_that_the_header_gives_now() {
    let text = file("#1=IFCDIRECTION((1.,0.));").replace("('S')", "('IFC4')");
    let mut stream = part21::Stream::new(text.as_bytes()).unwrap();
    let streamed = stream.next_instance().unwrap().unwrap();
    assert_eq!(streamed.attribute("DirectionRatios").unwrap().to_string(), "(1.,0.)");

    let mut document: Document = text.parse().unwrap();
    assert_eq!(document[1].attribute("directionratios"), document[1].param(0));
    assert_eq!(document[1].attribute("Name"), None);
    document.header_mut().set(HeaderField::Schema, ["OTHER"]);
    assert_eq!(document[1].attribute("DirectionRatios"), None);
}

/// The conversion of a value, or the code of its fault.
fn convert<T>(text: &str) -> Result<T, &'static str>
where
    T: for<'a> TryFrom<Value<'a>, Error = part21::Error>,
{
    let param: Param = text.parse().unwrap();
    T::try_from(param.value().unwrap()).map_err(|error| codes(error.diagnostics())[0])
}

#[test]
fn a_conversion_gives_the_value_or_an_error() {
    assert_eq!(convert("4294967295"), Ok(u32::MAX));
    assert_eq!(convert("18446744073709551615"), Ok(u64::MAX));
    assert_eq!(convert::<u32>("4294967296"), Err("number-range"));
    assert_eq!(convert::<u64>("-1"), Err("number-range"));
    assert_eq!(convert::<i64>("1.5"), Err("wrong-type"));
    assert_eq!(convert::<u64>("#1"), Err("wrong-type"));
    assert_eq!(convert::<f64>("9007199254740993"), Err("number-range"));
    assert_eq!(convert::<String>("$"), Err("missing-value"));
    assert_eq!(convert::<bool>(".U."), Err("wrong-type"));
    assert_eq!(convert("(#1,$)"), Ok(vec![Some(Id(1)), None]));
    assert_eq!(convert("A(('it''s',.B.))"), Ok(["it's".to_owned(), "B".to_owned()]));
    assert_eq!(convert::<[f64; 3]>("(1.,2.)"), Err("aggregate-size"));
}

#[test]
fn a_real_becomes_the_nearest_f32_or_an_error() {
    // The third is just past halfway between two, and an `f64` would round it to halfway.
    for text in ["0.1", "-0.", "1.00000005960464477539062501", "3.4028235E38", "1.E-45"] {
        assert_eq!(convert::<f32>(text).unwrap().to_bits(), text.parse::<f32>().unwrap().to_bits());
    }
    for text in ["3.5E38", "-1.E39", "1.E-46", "1.E999", "16777217"] {
        assert_eq!(convert::<f32>(text), Err("number-range"), "{text}");
    }
}
