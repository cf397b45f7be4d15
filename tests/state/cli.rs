//! The `p21 state` commands, run as a program.

use std::fs;

use serde_json::{Value, json};

const ENGINE: &str = "fixtures/state/engine-arm.stp";
const CALL: &str =
    "/representing_state_type(sd_class_name='Engine_overheated', sd_ecl_id='urn:plcs:rdl:sample')/";

/// Runs `p21`, which must exit so, and gives its output and its messages.
fn p21(status: i32, args: &[&str]) -> (String, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_p21")).args(args).output().unwrap();
    let [out, messages] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(output.status.code(), Some(status), "{args:?}: {messages}");
    (out, messages)
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn apply_writes_the_published_example_once() {
    let (once, _) = p21(0, &["state", "apply", CALL]);
    let expected = "FILE_SCHEMA(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));\nENDSEC;\nDATA;
#1=STATE_DEFINITION('/IGNORE','/IGNORE');
#2=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:sample','/IGNORE');
#3=EXTERNAL_CLASS('/NULL','Engine_overheated','/IGNORE',#2);
#4=CLASSIFICATION_ASSIGNMENT(#3,(#1),'/IGNORE');\nENDSEC;\nEND-ISO-10303-21;\n";
    assert!(once.ends_with(expected) && once.parse::<part21::Document>().unwrap().is_canonical());
    assert_eq!(p21(0, &["state", "apply", CALL, CALL]).0, once);
    for file in [ENGINE, "fixtures/state/engine-mim.stp"] {
        assert_eq!(
            p21(0, &["state", "apply", CALL, "--into", file]).0,
            fs::read_to_string(file).unwrap()
        );
    }
}

#[test]
fn apply_edits_in_place_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let [file, calls] = ["a.stp", "calls"].map(|it| folder.path().join(it).display().to_string());
    let before = "/* mine */\n#1 = PART('p', $, $);\n#2 = ODD(1.50);\n";
    fs::write(&file, before).unwrap();
    fs::write(&calls, "/asg_asd_state(state_class_name='Worn', assigned_to='#1')/\n").unwrap();
    let args = ["state", "apply", "--into", &file, "--in-place", "--calls", &calls];
    let (_, messages) = p21(1, &[&args[..], &["/asg_rd(items='#99', class_name='X')/"]].concat());
    assert!(messages.contains("<call 1>:1:2") && fs::read_to_string(&file).unwrap() == before);
    p21(0, &args);
    let after = fs::read_to_string(&file).unwrap();
    assert!(after.starts_with(before) && after.contains("STATE_ASSESSMENT"), "{after}");
    p21(2, &["state", "apply", "--in-place", CALL]);
}

#[test]
fn list_is_the_same_at_either_level() {
    let list = |file| p21(0, &["state", "list", "--json", "--all", file]).0;
    assert_eq!(list(ENGINE), list("fixtures/state/engine-mim.stp"));
    let lines = json_lines(&list(ENGINE));
    let start = json!({"id": 18, "entity": "State_transition_definition", "name": "start",
        "description": null, "end_state": [8], "start_state": [7]});
    assert_eq!((&lines[17], &lines[25]["label"]), (&start, &json!("Engine_overheated")));
    assert_eq!((&lines[0]["id"], &lines[0]["identifier"]), (&json!(1), &json!("DE-240")));
    assert!(
        p21(0, &["state", "list", ENGINE]).0.contains("#26 State_definition <Engine_overheated>\n")
    );
    let calls = json_lines(&p21(0, &["state", "list", "--templates", "--json", ENGINE]).0);
    assert_eq!(calls[1]["outputs"], json!({"state_def": 26}));
}

#[test]
fn a_faulty_file_is_checked_and_listed_but_not_used() {
    let faulty = "fixtures/state/faulty-arm.stp";
    let report = &json_lines(&p21(1, &["check", "--json", faulty]).0)[0];
    assert_eq!((&report["errors"], &report["warnings"]), (&json!(14), &json!(0)));
    assert_eq!(p21(1, &["state", "list", faulty]).0.lines().count(), 81);
    assert_eq!(p21(1, &["state", "graph", faulty]).0, "");
    assert_eq!(p21(1, &["state", "convert", "--to", "mim", faulty]).0, "");
}

#[test]
fn convert_names_every_type_that_it_refuses() {
    let args = ["state", "convert", "--to", "mim", "fixtures/state/pump-ap233.stp"];
    let (out, messages) = p21(1, &args);
    assert!(out.is_empty() && messages.contains("--drop-unmapped"));
    assert_eq!(messages.matches("error[unmapped]").count(), 14);
    let (out, messages) = p21(0, &[&args[..], &["--drop-unmapped"]].concat());
    assert!(
        out.contains("STATE_TYPE('Pumping'") && messages.matches("warning[unmapped]").count() == 14
    );
}

#[test]
fn graph_takes_its_format_from_the_output_name() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("a.svg", "<svg"), ("a.dot", "digraph"), ("a.mmd", "flowchart")] {
        let path = folder.path().join(name).display().to_string();
        p21(
            0,
            &["state", "graph", "fixtures/state/pump-ap233.stp", "--machine", "M1", "-o", &path],
        );
        let text = fs::read_to_string(path).unwrap();
        assert!(text.starts_with(start) && text.contains("open valve"));
    }
}

#[test]
fn diagnose_gives_each_verdict_with_its_chain() {
    let args = ["state", "diagnose", ENGINE, "--json", "--present", "Engine_overheated"];
    let lines = json_lines(
        &p21(0, &[&args[..], &["--absent", "Coolant low", "--absent", "35"]].concat()).0,
    );
    let expected = json!({"id": 32, "label": "Oil pressure low", "verdict": "confirmed", "reason": "or",
        "via": [44], "premises": [26, 31], "chain": [26, 33, 35, 34, 31, 32], "chain_complete": true});
    assert!(lines.contains(&expected), "{lines:#?}");

    let (out, _) = p21(1, &[&args[..], &["--absent", "Installed"]].concat());
    assert!(
        json_lines(&out).last().unwrap()["contradiction"]["via"]
            .as_array()
            .unwrap()
            .contains(&json!(50))
    );
    assert!(
        p21(2, &[&args[..], &["--absent", "Rusty"]].concat()).1.contains("no state definition")
    );
}

#[test]
fn import_writes_nothing_unless_every_sheet_is_sound() {
    let folder = tempfile::tempdir().unwrap();
    let [log, file] = ["log.csv", "a.stp"].map(|it| folder.path().join(it).display().to_string());
    let args = [
        "state",
        "import",
        "--states",
        "fixtures/sheets/states.csv",
        "--observations",
        &log,
        "-o",
        &file,
    ];
    fs::write(&log, "item;state;start\nP;Running;1/2/2026\nP;Triped;3/2/2026").unwrap();
    let (_, messages) = p21(1, &args);
    assert!(
        ["log.csv:3:3", "the nearest is Tripped", "--dates"].iter().all(|it| messages.contains(it))
    );
    assert!(!fs::exists(&file).unwrap());
    fs::write(&log, "item;state;start\nP;Running;1/2/2026").unwrap();
    p21(0, &[&args[..], &["--dates", "day-first"]].concat());
    let line = &json_lines(&p21(0, &["state", "history", "--json", &file]).0)[0];
    assert_eq!(
        (&line["item"], &line["start"], &line["end"]),
        (&json!("P"), &json!("2026-02-01"), &Value::Null)
    );
    p21(2, &["state", "import", "--observations", &log, "-o", &log]);
}

#[test]
fn a_picture_too_large_to_read_is_refused_with_the_flags_that_help() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.stp").display().to_string();
    fs::write(
        &file,
        (1..150).map(|id| format!("#{id}=STATE_DEFINITION('s{id}',$);")).collect::<String>(),
    )
    .unwrap();
    let (out, messages) = p21(2, &["state", "graph", &file]);
    assert!(
        out.is_empty()
            && ["--around", "--modes", "--faults"].iter().all(|it| messages.contains(it))
    );
    for flags in [&["--around", "s7"][..], &["--any-size"], &["--format", "dot"]] {
        assert!(p21(0, &[&["state", "graph", &file], flags].concat()).0.contains("s7"));
    }
}

#[test]
fn recovery_leaves_a_faulty_instance_out_and_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.stp").display().to_string();
    let damaged = fs::read_to_string(ENGINE)
        .unwrap()
        .replace("'Off',$)", "'Off',,$)")
        .replace("'Oil leak',$", "7,$");
    fs::write(&file, damaged).unwrap();
    for command in [&["graph"][..], &["diagnose", "--item", "SN-4711"], &["history"]] {
        let args = [&["state"], command, &[&file]].concat();
        p21(1, &args);
        let (out, messages) = p21(0, &[&args[..], &["--recover"]].concat());
        assert!(
            out.contains("Engine_overheated") && messages.contains("this #38 is left out"),
            "{messages}"
        );
    }
}
