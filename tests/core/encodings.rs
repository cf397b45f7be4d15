//! Code pages, and the spellings of every kind of text input.

use part21::express::{Library, Schema};
use part21::state::{self, Model};
use part21::{Document, Header, Mode, ReadOptions, graph};

use crate::{codes, file, lines, p21, text};

fn encode(text: &str, label: &str) -> Vec<u8> {
    let (bytes, _, has_gaps) =
        encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text);
    assert!(!has_gaps, "{label} cannot spell {text}");
    bytes.into_owned()
}

/// A text in each encoding that needs no guess, with each line end, and with old padding.
fn spellings(text: &str) -> Vec<Vec<u8>> {
    let mut all = vec![format!("{text}\x1a").into_bytes(), format!("{text}\0\0").into_bytes()];
    for (mark, end) in
        ["", "\u{feff}"].into_iter().flat_map(|it| [(it, "\n"), (it, "\r\n"), (it, "\r")])
    {
        let text = format!("{mark}{}", text.replace('\n', end));
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(text.into_bytes());
    }
    all
}

const CALLS: &str = "-- first\n/representing_state_type(sd_class_name='Изношенная\nдеталь')/ -- second\n\
    /representing_state_type(sd_class_name='New')/\n";
const SCHEMA: &str =
    "(* Инструменты для сборки *)\nSCHEMA s; -- one\nENTITY tool;\nEND_ENTITY;\nEND_SCHEMA;\n";
const JSON: &str = "{\"id\":1,\"type\":\"A\",\"params\":[\"Корпус редуктора\"]}\n\n\
    {\"id\":2,\"type\":\"B\",\"params\":[]}\n";

#[test]
fn calls_read_alike_in_every_spelling() {
    for bytes in spellings(CALLS) {
        let (calls, warnings) = ReadOptions::new().read_text(&bytes[..]).unwrap();
        assert_eq!((calls.as_str(), codes(&warnings)), (CALLS, vec![]));
    }
    let calls = Model::new(state::Schema::Ap239Arm).apply(&CALLS.replace('\n', "\r")).unwrap();
    assert_eq!(calls.len(), 2);
}

#[test]
fn schemas_read_alike_in_every_spelling() {
    let folder = tempfile::tempdir().unwrap();
    for bytes in spellings(SCHEMA) {
        std::fs::write(folder.path().join("any.exp"), bytes).unwrap();
        let schema = Library::open(folder.path()).unwrap().schema("s").unwrap();
        assert!(schema.entity("tool").is_some());
        assert_eq!(schema.warnings().count(), 0);
    }
    for bytes in spellings(&SCHEMA.replace("END_ENTITY", "END")) {
        let error = Schema::from_bytes(bytes).unwrap_err().to_string();
        assert!(error.starts_with("line 4,"), "{error}");
    }
}

#[test]
fn json_lines_read_alike_in_every_spelling() {
    let read = |bytes: &[u8]| ReadOptions::new().read_json(bytes);
    let expected = lines(&read(JSON.as_bytes()).unwrap());
    for bytes in spellings(JSON).into_iter().chain([encode(JSON, "cp1251")]) {
        assert_eq!(lines(&read(&bytes).unwrap()), expected);
    }
    for bytes in spellings(&JSON.replace("[]", "[}")) {
        let error = read(&bytes).unwrap_err().to_string();
        assert!(error.starts_with("line 3,"), "{error}");
    }
}

#[test]
fn every_command_warns_of_a_guess_and_takes_the_flag() {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in [("calls.txt", CALLS), ("s.exp", SCHEMA), ("a.jsonl", JSON)] {
        std::fs::write(folder.path().join(name), encode(content, "cp1251")).unwrap();
    }
    std::fs::write(folder.path().join("a.stp"), file("#1=TOOL();")).unwrap();
    for command in [
        "state apply --calls calls.txt",
        "schema s.exp",
        "check --schema s.exp a.stp",
        "show --schema . a.stp 1",
        "from-json a.jsonl",
    ] {
        let run = |more: &[&str]| {
            let done = p21().current_dir(&folder).args(command.split(' ')).args(more).assert();
            let output = done.success().get_output().clone();
            text(&[output.stdout, output.stderr].concat())
        };
        assert!(run(&[]).contains("read as windows-1251 by a guess"), "{command}");
        assert!(!run(&["--encoding", "cp1251"]).contains("guess"), "{command}");
    }
    let strict = ReadOptions::new().mode(Mode::Strict).read_text(&encode(CALLS, "cp1251")[..]);
    assert_eq!(codes(strict.unwrap_err().diagnostics()), ["encoding"]);
}

#[test]
fn the_code_page_of_a_file_does_not_overrule_calls_in_utf8() {
    let folder = tempfile::tempdir().unwrap();
    let into = file("").replace("'S'", "'AP239'");
    std::fs::write(folder.path().join("a.stp"), into).unwrap();
    let args = ["state", "apply", "--into", "a.stp", "--calls", "-", "--encoding", "gbk"];
    let done = p21().current_dir(&folder).args(args).write_stdin(CALLS).assert().success();
    assert!(text(&done.get_output().stdout).contains("\\X2\\04180437"));
}

#[test]
fn strays_around_a_schema_name_do_not_count() {
    for identifier in ["s.", "S. {1 0}", "S;", "\"S\"", " S,", "S\t{1 0}", "S.{1 0}.", "(S)"] {
        assert_eq!(Header::new(identifier).schema_names(), ["S"], "{identifier}");
    }
    assert_eq!(Header::new("IFC4.3").schema_names(), ["IFC4.3"]);

    let documents = ["'S {1 0 }'", "'S. { 1 0}'"].map(|name| {
        let text = file("#1=A();").replace("DATA;", "DATA('a',('S'));").replace("2;1", "3;1");
        text.replace("'S'", name).parse::<Document>().unwrap()
    });
    assert_eq!(codes(graph::merge(&documents).unwrap().diagnostics()), [""; 0]);
}
