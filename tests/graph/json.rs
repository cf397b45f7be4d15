use part21::{Code, Document, Form, Id, Mode, Param, ReadOptions, Record, WriteOptions};
use proptest::prelude::*;

use crate::graphs::config;
use crate::{codes, fixtures, parse, written};

fn to_json(document: &Document) -> String {
    let mut json = Vec::new();
    WriteOptions::new().form(Form::JsonLines).write(document, &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

fn from_json(json: &str) -> Document {
    ReadOptions::new().read_json(json.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

fn with_params(params: &str) -> String {
    format!(r#"{{"id":2,"type":"A","params":[{params}]}}"#)
}

fn param() -> impl Strategy<Value = Param> {
    let text = |pattern: &'static str| pattern.prop_map(|text| text.parse::<Param>().unwrap());
    let simple = prop_oneof![
        any::<String>().prop_map(Param::from),
        any::<f64>().prop_map(Param::from),
        any::<u64>().prop_map(|id| Id(id).into()),
        text("-?[0-9]{1,30}(\\.[0-9]{0,30}(E-?[0-9]{1,5})?)?"),
        text("[$*]|\\.[A-Z_]{1,4}\\.|\"[0-3][0-9A-F]{1,4}\"|[#@][A-Z]{1,3}|@[1-9]|-?1\\.#INF"),
    ];
    simple.prop_recursive(4, 16, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Param::list),
            inner.prop_map(|value| Param::typed("T", value)),
        ]
    })
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn any_value_returns(params in prop::collection::vec(param(), 0..5)) {
        let mut document = Document::new("S");
        document.add(Record::new("A").params(params)).unwrap();
        prop_assert_eq!(from_json(&to_json(&document)).to_canonical(), document.to_canonical());
    }

    #[test]
    fn a_damaged_line_is_never_taken_if_it_is_not_json(at: prop::sample::Index, byte in "[ -~]?") {
        let mut line = with_params(r#"-1.5e3,"a\n",[{"ref":1},null],{"type":"T","value":{"enum":"E"}}"#);
        let at = at.index(line.len());
        line.replace_range(at..=at, &byte);
        if ReadOptions::new().read_json(line.as_bytes()).is_ok() {
            prop_assert!(serde_json::from_str::<serde::de::IgnoredAny>(&line).is_ok(), "{}", line);
        }
    }
}

#[test]
fn every_fixture_returns_in_any_size_of_piece() {
    let fragments = ["#1=A();", "DATA;ENDSEC;", "#1=&SCOPE ENDSCOPE A();"].map(parse);
    for document in fixtures().into_iter().map(|(_, document)| document).chain(fragments) {
        let json = to_json(&document);
        for size in [1, 100, 1 << 20] {
            let back = ReadOptions::new().chunk_size(size).read_json(json.as_bytes()).unwrap();
            assert_eq!(back.to_canonical(), document.to_canonical());
            assert_eq!(to_json(&back), json);
        }
    }
}

#[test]
fn the_stored_form_stays_as_it_is() {
    let stored = std::fs::read_to_string("fixtures/graph/json/version-1.jsonl").unwrap();
    let file = Document::open("fixtures/graph/json/version-1.stp").unwrap();
    assert_eq!(to_json(&file), stored);
    assert_eq!(from_json(&stored).to_canonical(), file.to_canonical());
}

#[test]
fn a_script_may_write_keys_in_any_order_and_leave_out_the_rest() {
    let json = concat!(
        "\u{feff}",
        r#" { "params": [1E2, -0, {"real": 3}, {"value": "it's \\", "type": "label"}], "type": "a", "id": 7 }"#,
        "\r\n\r\n",
        r#"{"id":8,"type":null,"complex":[{"params":[{ "ref": 7 }],"type":"B"}]}"#,
    );
    assert_eq!(written(&from_json(json)), "#7=A(100.,0,3.,LABEL('it''s \\\\'));\n#8=(B(#7));\n");
}

#[test]
fn a_fault_names_its_line() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let typed = r#"{"type":"T","value":"#.repeat(100_000);
    let values = [
        (r#""\ud800""#, "lone surrogate"),
        (r#""\q""#, "malformed escape"),
        (&deep, "nest more than 64"),
        (&typed, "nest more than 64"),
        ("01", "no JSON number"),
        ("1.", "no JSON number"),
        ("1,", "expected a value"),
        ("true", "a boolean is"),
        (r#"{"ref":-1}"#, "whole number"),
        (r#"{"ref":18446744073709551616}"#, "whole number"),
        (r#"{"ref":1,"enum":"T"}"#, "just one of"),
        (r#"{"reff":1}"#, "`reff` is no key"),
        (r#"{"enum":"T.);#9=X(.F"}"#, "is no name"),
        (r#"{"binary":"4F"}"#, "cannot be a binary"),
        (r#"{"resource":"a>,<b"}"#, "cannot be a resource"),
        (r#"{"type":"T"}"#, "just one of"),
    ];
    let lines = [
        (r#"{"id":1,"type":"B","params":[]}"#, "#1 is defined again"),
        (r#"{"id":2,"type":"A","params":[],"colour":1}"#, "`colour` is no key"),
        (r#"{"id":2,"id":3,"type":"A","params":[]}"#, "stands twice"),
        (r#"{"id":2,"type":"A"}"#, "needs `type` and `params`"),
        (r#"{"id":2,"complex":[]}"#, "needs `type` and `params`"),
        (r#"{"id":2,"type":"A();#3=B","params":[]}"#, "is no name"),
        (r#"{"id":2,"type":"A","params":[]} {}"#, "the end of the line"),
        (r#"{"id":2,"type":"A","params":[],"scope":2}"#, "cycle"),
        (r#"{"id":2,"header":"A","params":[]}"#, "does not go with"),
        (r#"{"type":"A","params":[]}"#, "needs one of the keys"),
        (r#"{"format":"part21-jsonl","version":2}"#, "version 2"),
        (r#"{"header":"ENDSEC","params":[]}"#, "cannot be a header entity"),
        (r#"{"anchor":"a","value":{"derived":true}}"#, "[syntax]"),
        (r#"{"reference":3,"resource":"a"}"#, "must be such as"),
        (r#"{"signature":"a ENDSEC;"}"#, "is not Base64"),
        ("{", "on one line"),
        ("#2=A();", "expected an object"),
    ];
    let values = values.map(|(params, cause)| (with_params(params), cause));
    for (line, cause) in values.into_iter().chain(lines.map(|(line, cause)| (line.into(), cause))) {
        let json = format!("{{\"id\":1,\"type\":\"A\",\"params\":[]}}\n\n{line}\n");
        let message = ReadOptions::new().read_json(json.as_bytes()).unwrap_err().to_string();
        assert!(message.starts_with("line 3,") && message.contains(cause), "{message}");
    }
    assert_eq!(
        codes(ReadOptions::new().read_json(&b"\n"[..]).unwrap_err().diagnostics()),
        [Code::BadJson]
    );
}

#[test]
fn the_modes_of_reading_hold() {
    let json = [with_params(r#"{"ref":9}"#), "oops".into(), with_params("1")].join("\n");
    let document = ReadOptions::new().mode(Mode::Recover).read_json(json.as_bytes()).unwrap();
    assert_eq!(written(&document), "#2=A(#9);\n");
    let losses = document.diagnostics().iter().filter(|found| found.is_loss());
    assert!(losses.map(|found| found.place().unwrap().line()).eq([2, 3]));
    assert!(ReadOptions::new().mode(Mode::Strict).read_json(with_params("").as_bytes()).is_err());
}

#[test]
fn extra_keys_and_values_are_escaped() {
    let document = parse("#1=A();");
    let json = document.get(1).unwrap().to_json_with([("a\"", ["\u{9b}\""])]).unwrap();
    assert_eq!(json, r#"{"id":1,"type":"A","params":[],"a\"":["\u009b\""]}"#);
}
