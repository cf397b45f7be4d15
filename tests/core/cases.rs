//! The files of `fixtures/cases`, each a form or a fault, against `expected.json` (model-labelled).

use std::collections::BTreeMap;

use part21::{Form, Mode, Severity};
use serde_json::Value;

use crate::invariants::{self, written};
use crate::{p21, text};

fn cases() -> BTreeMap<String, Value> {
    serde_json::from_str(include_str!("../../fixtures/cases/expected.json")).unwrap()
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("fixtures/cases/{name}")).unwrap()
}

/// Numbers as their exact bits, so that `0.0` differs from `-0.0` and `1` from `1.0`. The digits
/// are not compared: serde_json rounds long ones its own way, so `properties` covers those.
fn comparable(value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => format!("{:.14e}", number.as_f64().unwrap()),
        Value::Array(items) => format!("{:?}", items.iter().map(comparable).collect::<Vec<_>>()),
        Value::Object(keys) => format!(
            "{:?}",
            keys.iter().map(|(key, item)| (key, comparable(item))).collect::<BTreeMap<_, _>>()
        ),
        other => other.to_string(),
    }
}

#[test]
fn each_case_gets_its_verdict_and_values() {
    for (name, expected) in cases() {
        let read = |mode| {
            let encoding = expected["encoding"].as_str().map(|label| label.parse().unwrap());
            encoding
                .into_iter()
                .fold(invariants::options(mode), |options, found| options.encoding(found))
                .read_bytes(bytes(&name))
        };
        let verdict = expected["verdict"].as_str().unwrap();
        assert_eq!(read(Mode::Strict).is_ok(), verdict == "clean", "{name}");
        let document = match read(Mode::Tolerant) {
            Ok(document) => document,
            Err(error) => {
                assert_eq!(verdict, "rejected", "{name}: {error}");
                let first =
                    error.diagnostics().iter().find(|found| found.severity() == Severity::Error);
                let line = first.unwrap().place().map_or(0, |place| place.line());
                assert_eq!(line, expected["line"].as_u64().unwrap_or(line), "{name}");
                let said = first.unwrap().message().to_lowercase();
                let cause = expected["says"].as_str().unwrap_or_default().to_lowercase();
                assert!(cause.split('|').any(|word| said.contains(word)), "{name}: {said}");
                if let Some(kept) = expected.get("recovered") {
                    let document = read(Mode::Recover).unwrap();
                    let ids: Vec<u64> = document.instances().map(|found| found.id().0).collect();
                    assert_eq!(&Value::from(ids), kept, "{name}");
                }
                continue;
            }
        };
        assert_eq!(
            verdict,
            if document.diagnostics().is_empty() { "clean" } else { "tolerated" },
            "{name}"
        );
        assert_eq!(document.len() as u64, expected["instances"], "{name}");
        let json = text(&written(&document, Form::JsonLines));
        let lines: Vec<Value> =
            json.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        for (id, values) in expected["values"].as_object().unwrap() {
            let line = lines.iter().find(|line| line["id"].as_u64() == id.parse().ok()).unwrap();
            let (got, wanted) = match values.get("complex") {
                Some(parts) => (&line["complex"], parts),
                None => (&line["params"], values),
            };
            assert_eq!(comparable(got), comparable(wanted), "{name} #{id}");
        }
    }
}

#[test]
fn each_case_keeps_the_invariants() {
    for (number, name) in cases().keys().enumerate() {
        let bytes = bytes(name);
        println!("{name}");
        for chunk_size in [1, 7, 64].map(|size| size.max(bytes.len() / 2000)) {
            invariants::all_paths_agree(&bytes, Mode::Recover, chunk_size, 2);
        }
        invariants::modes_agree(&bytes);
        (0..5).for_each(|choice| invariants::rewrites_faithfully(&bytes, number + choice));
    }
}

#[test]
fn messages() {
    let mut command = p21();
    command.current_dir("fixtures/cases").arg("check");
    let said = cases().into_iter().filter(|(_, expected)| expected["verdict"] != "clean");
    let output = command.args(said.map(|(name, _)| name)).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    insta::assert_snapshot!(text(&output.stderr));
}
