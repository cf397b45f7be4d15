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

/// A file whose only text outside ASCII is `name`.
fn file_with(name: &str, label: &str) -> Vec<u8> {
    encode(&file(&format!("#1=A('{}');", name.replace('\'', "''"))), label)
}

fn name_in(bytes: Vec<u8>) -> Option<String> {
    Some(Document::from_bytes(bytes).ok()?.get(1)?.param(0)?.as_text()?.into_owned())
}

fn warning(bytes: Vec<u8>) -> String {
    Document::from_bytes(bytes).unwrap().diagnostics().iter().next().unwrap().message().to_owned()
}

/// With `--nocapture` this prints the figures in `docs/encodings.md`.
#[test]
fn short_names_are_guessed_right() {
    for list in ["tuning", "held-out"] {
        let groups = std::fs::read_to_string(format!("fixtures/names/{list}.txt")).unwrap();
        for group in groups.split("\n[").skip(1) {
            let (heading, names) = group.split_once("]\n").unwrap();
            let (language, label) = heading.split_once(' ').unwrap();
            let mut wrong: Vec<&str> =
                names.split(['|', '\n']).filter(|it| !it.is_ascii()).collect();
            let count = wrong.len();
            wrong.retain(|&name| name_in(file_with(name, label)).as_deref() != Some(name));
            println!("{list} {heading}: {} of {count}", count - wrong.len());
            let allowed = match language {
                "zh" | "zh-Hant" | "ru" | "pl" | "cs" | "tr" => count / 20,
                "ja" => count / 19,
                "de" | "fr" | "es" | "it" | "sv" | "da" | "fi" | "el" | "signs" => 0,
                "pt" => 1,
                "ko" => count / 10,
                _ => count * 2 / 5,
            };
            assert!(wrong.len() <= allowed, "{list} {heading}: {wrong:?}");
        }
    }
}

#[test]
fn a_close_guess_shows_its_rival() {
    let close = warning(file_with("Prêt", "cp1252"));
    assert!(close.ends_with("if `Prêt` should be `Pręt`, pass --encoding windows-1250"), "{close}");
    let clear = warning(file_with("Корпус редуктора", "cp1251"));
    assert!(clear.ends_with("name the code page with --encoding"), "{clear}");
}

#[test]
fn a_late_letter_decides_between_code_pages() {
    let alike: Vec<String> = (0..2000).map(|number| format!("Díra{number}")).collect();
    let name = format!("{} Těleso", alike.join(" "));
    assert_eq!(name_in(file_with(&name, "cp1250")), Some(name));
}

#[test]
fn text_that_is_utf8_by_chance_is_read_in_its_code_page() {
    for (name, label) in
        [("凸台.1", "gbk"), ("墙", "gbk"), ("Plášť", "cp1250"), ("SPRĘŻYNA", "cp1250")]
    {
        let bytes = file_with(name, label);
        assert_eq!(name_in(bytes.clone()).unwrap(), name);
        assert!(warning(bytes.clone()).ends_with("--encoding UTF-8"));
        // Edition 3 says that it is UTF-8.
        let declared = String::from_utf8(bytes).unwrap().replace("2;1", "4;1");
        assert_eq!(codes(declared.parse::<Document>().unwrap().diagnostics()), [""; 0]);
    }
    for name in
        ["Қақпақ", "Ușă", "Pie\u{300}ce", "45˚", "Պատ", "קיר", "Kənar", "Ω", "mơ", "باب", "⌀8"]
    {
        assert_eq!(name_in(file_with(name, "utf-8")).unwrap(), name);
    }
}

#[test]
fn a_stream_guesses_as_a_whole_document_does() {
    for (name, label) in [("凸台", "gbk"), ("Zaokrąglenie1", "cp1250"), ("ﾌｨﾚｯﾄ1", "sjis")]
    {
        let data = format!("/*{}*/#1=A('{name}');", "plain ".repeat(1000));
        let bytes = encode(&file(&data), label);
        let whole = Document::from_bytes(bytes.clone()).unwrap();
        for size in [1, 100, 4096] {
            let summary = ReadOptions::new().chunk_size(size).check(&bytes[..]).unwrap();
            assert_eq!(summary.encoding(), whole.encoding());
        }
        assert_eq!(name_in(bytes).unwrap(), name);
    }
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
