//! `p21 schema` and `p21 check --schema`.

use serde_json::{Value, json};

use crate::{WORKSHOP, exchange, folder, p21};

fn workshop(args: &[&str]) -> (i32, String, String) {
    p21("fixtures/express", args)
}

fn parsed(line: &str) -> Value {
    serde_json::from_str(line).unwrap()
}

#[test]
fn schema_describes_a_schema_an_entity_and_a_type() {
    let names = [&[][..], &["CORDLESS"], &["bench"], &["detail"], &["drive"], &["serial"]];
    let answers = names.map(|name| workshop(&[&["schema", "workshop.exp"], name].concat()).1);
    insta::assert_snapshot!("answers", answers.join("\n"));

    let counts = parsed(&workshop(&["schema", "--json", ".", "workshop"]).1);
    assert_eq!((&counts["entities"], &counts["types"]), (&json!(8), &json!(8)));
    let select = parsed(&workshop(&["schema", "--json", ".", "workshop.size"]).1);
    assert_eq!(select["members"], json!(["distance", "tally"]));
    let entity = parsed(&workshop(&["schema", "--json", "workshop.exp", "saw"]).1);
    assert_eq!(
        entity["parameters"][1],
        json!({"name": "code", "type": "serial", "declared_in": "tool", "optional": true, "derived": false})
    );
    assert_eq!(entity["inverse"][0]["for"], "tools");
    assert!(workshop(&["schema", "."]).1.lines().any(|line| line == "WORKSHOP"));
}

#[test]
fn schema_says_what_is_wrong_with_a_call() {
    let (status, _, said) = workshop(&["schema", "workshop.exp", "cord"]);
    assert!(status == 1 && said.contains("no entity or type cord; it has cordless"), "{said}");
    let (status, _, said) = workshop(&["schema", ".", "saw"]);
    assert!(status == 2 && said.contains("SCHEMA.saw"), "{said}");
    assert_eq!(workshop(&["schema", "none.exp"]).0, 2);
    let (status, _, said) = workshop(&["schema", "workshop.stp"]);
    assert!(status == 1 && said.contains("workshop.stp:1:1"), "{said}");
}

#[test]
fn a_pass_says_what_was_left_out() {
    let (status, out, said) = workshop(&["check", "--schema", ".", "workshop.stp"]);
    assert_eq!((status, &*said), (0, ""));
    assert_eq!(
        out,
        "workshop.stp: ok, 6 instances; checked against workshop; \
         not evaluated: 1 WHERE clause, 1 global rule\n"
    );
    let line = parsed(&workshop(&["check", "--json", "--schema", ".", "workshop.stp"]).1);
    assert_eq!(line["schemas"], json!(["workshop"]));
    assert_eq!(line["not_evaluated"], json!({"where_rules": 1, "global_rules": 1, "computed": 0}));
}

#[test]
fn a_dangling_reference_is_an_error_and_no_longer_a_warning() {
    let notes: String = (1..=20).map(|id| format!("#{id}=NOTE(#9{id},TALLY(1),.T.);")).collect();
    let data = exchange("'WORKSHOP'", &format!("DATA;{notes}ENDSEC;"));
    let schema = std::fs::read_to_string(WORKSHOP).unwrap();
    let files = folder(&[("a.stp", &data), ("w.exp", &schema)]);
    assert_eq!(p21(&files, &["check", "a.stp"]).0, 0);
    let (status, out, _) = p21(&files, &["check", "--json", "--schema", "w.exp", "a.stp"]);
    let line = parsed(&out);
    assert_eq!((status, &line["errors"], &line["warnings"]), (1, &json!(20), &json!(0)));
}

#[test]
fn a_missing_or_faulty_schema_fails_the_check() {
    let files = folder(&[
        ("bad.stp", &exchange("'BAD'", "DATA;ENDSEC;")),
        ("lost.stp", &exchange("'LOST'", "DATA;ENDSEC;")),
        ("schemas/bad.exp", "SCHEMA bad;\nENTITY e; v : what; END_ENTITY;\nEND_SCHEMA;"),
    ]);
    let (status, out, said) = p21(&files, &["check", "--schema", "schemas", "."]);
    assert_eq!((status, out.matches("checked against no schema").count()), (1, 2), "{out}");
    assert!(said.contains("bad.exp:2:15") && said.contains("`what` is neither"), "{said}");
    assert!(said.contains("there is no schema LOST in schemas"), "{said}");
    assert_eq!(p21(&files, &["check", "--schema", "nowhere", "bad.stp"]).0, 2);
}

#[test]
fn strict_makes_a_schemas_warnings_errors() {
    let files = folder(&[
        ("a.stp", &exchange("'S'", "DATA;#1=E(3);ENDSEC;")),
        ("s.exp", "SCHEMA s; ENTITY e; v : NUMBER; END_ENTITY; END_SCHEMA;"),
    ]);
    assert_eq!(p21(&files, &["check", "--schema", ".", "a.stp"]).0, 0);
    assert_eq!(p21(&files, &["check", "--strict", "--schema", ".", "a.stp"]).0, 1);
}
