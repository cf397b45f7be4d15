//! `p21` as a user meets it.

use serde_json::{Value, json};

use crate::{file, p21, text};

const MINIMAL: &str = "fixtures/cases/minimal.stp";

fn stdout(args: &[&str], status: i32) -> String {
    text(&p21().args(args).assert().code(status).get_output().stdout)
}

fn json_lines(args: &[&str], status: i32) -> Vec<Value> {
    stdout(args, status).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn what_the_reporting_commands_print() {
    let optional = "fixtures/cases/header-optional-entities.stp";
    let calls: [&[&str]; 7] = [
        &["info", MINIMAL, "fixtures/cases/archive-gzip.stpZ"],
        &["info", "--json", MINIMAL],
        &["info", "--header", optional],
        &["header", optional],
        &["header", "--json", optional],
        &["check", "--json", "fixtures/cases/reference-dangling.stp"],
        &["check", MINIMAL, "fixtures/cases/id-zero.stp"],
    ];
    insta::assert_snapshot!(
        calls.map(|args| format!("$ p21 {}\n{}", args.join(" "), stdout(args, 0))).join("\n")
    );
}

#[test]
fn exit_statuses() {
    let (tolerated, damaged) =
        ("fixtures/cases/id-zero.stp", "fixtures/cases/parameter-missing.stp");
    for (args, status) in [
        (&["check", tolerated][..], 0),
        (&["check", "--strict", tolerated], 1),
        (&["check", damaged], 1),
        (&["info", damaged], 1),
        (&["json", damaged], 1),
        (&["fmt", "--recover", damaged], 0),
        (&["fmt", "--check", MINIMAL], 0),
        (&["fmt", "--check", "fixtures/cases/save-crlf.stp"], 1),
        (&["check", "no-such-file.stp", damaged], 2),
        (&["fmt", "no-such-file.stp"], 2),
        (&["fmt", "fixtures"], 2),
        (&["fmt", MINIMAL, "-o", "no-such-folder/a.stp"], 2),
        (&["fmt", "--in-place", "-"], 2),
        (&["fmt", "--strict", "--recover", MINIMAL], 2),
        (&["fmt", "--encoding", "klingon", MINIMAL], 2),
        (&["header", "--set", "colour=red", MINIMAL], 2),
    ] {
        assert_eq!(p21().args(args).output().unwrap().status.code(), Some(status), "{args:?}");
    }
}

#[test]
fn a_folder_gives_one_line_a_file_in_name_order_whatever_fails() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("b")).unwrap();
    let mut names: Vec<String> = (0..30).map(|number| format!("b/{number:02}.STEP")).collect();
    names.insert(0, "a.ifc".into());
    for name in names.iter().map(String::as_str).chain(["notes.txt"]) {
        let content = if name.starts_with("b/") { file("#1=A();") } else { "junk".into() };
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let root = folder.path().to_str().unwrap();
    let lines = json_lines(&["check", "--json", "--threads", "3", root, "missing.stp"], 2);
    let seen: Vec<_> = lines
        .iter()
        .map(|line| (line["file"].as_str().unwrap().to_owned(), line["ok"] == true))
        .collect();
    let expected =
        names.iter().map(|name| (folder.path().join(name).display().to_string(), name != "a.ifc"));
    assert_eq!(seen, expected.chain([("missing.stp".into(), false)]).collect::<Vec<_>>());
}

#[test]
fn repeats_are_summed_up_but_each_loss_is_listed() {
    let input = file(&(1..=20).map(|id| format!("#{id}=A(,);\n")).collect::<String>());
    let run =
        |args: &[&str]| p21().args(args).arg("-").write_stdin(input.clone()).output().unwrap();
    let shown = |args: &[&str]| text(&run(args).stderr).matches("-->").count();
    assert_eq!(
        [shown(&["check"]), shown(&["check", "--limit", "2"]), shown(&["check", "--limit", "0"])],
        [5, 2, 20]
    );
    assert_eq!(shown(&["fmt", "--recover"]), 20);
    let line: Value = serde_json::from_slice(&run(&["check", "--json"]).stdout).unwrap();
    assert_eq!(
        line["omitted"],
        json!([{"severity": "error", "code": "missing-parameter", "count": 15}])
    );
}

#[test]
fn control_characters_from_a_file_are_never_printed_raw() {
    let input = file("#1=A('\x1b[2J\u{9b}',\x1b[31m);")
        .replace("FILE_NAME(''", "FILE_NAME('\\X\\1B[2J\\X\\9B\\X\\0A'");
    for args in [
        &["check"][..],
        &["check", "--json"],
        &["info", "--recover"],
        &["header"],
        &["json", "--recover"],
    ] {
        let output = p21().args(args).arg("-").write_stdin(input.clone()).output().unwrap();
        let printed = text(&output.stdout) + &text(&output.stderr);
        assert!(
            !printed.is_empty() && printed.chars().all(|c| c == '\n' || !c.is_control()),
            "{printed:?}"
        );
    }
}

#[test]
fn setting_header_fields_changes_nothing_else() {
    let source = std::fs::read_to_string(MINIMAL).unwrap();
    let result = stdout(
        &["header", MINIMAL, "--set", "name=it's=é", "--set", "author=a", "--set", "author=b"],
        0,
    );
    assert_eq!(
        result,
        source.replace("'case.stp'", r"'it''s=\X2\00E9\X0\'").replacen("('')", "('a','b')", 1)
    );
}

#[test]
fn generated_data_conforms_has_its_size_and_follows_its_seed() {
    for (kind, ids) in [("states", "shuffled"), ("brep", "ascending"), ("mesh", "sparse")] {
        let generate = |seed| {
            stdout(
                &["generate", "--size", "0.3MB", "--kind", kind, "--ids", ids, "--seed", seed],
                0,
            )
        };
        let data = generate("7");
        assert!((300_000..330_000).contains(&data.len()), "{kind}: {}", data.len());
        assert!(
            data == generate("7")
                && data.split_once("DATA;").unwrap().1
                    != generate("8").split_once("DATA;").unwrap().1
        );
        p21().args(["check", "--strict", "-"]).write_stdin(data).assert().success().stderr("");
    }
}

#[test]
fn bench_measures_each_step_that_applies_and_goes_on_past_a_bad_file() {
    let files = ["fixtures/cases/parameter-missing.stp", MINIMAL, "fixtures/state/engine-arm.stp"];
    let lines = json_lines(&[&["bench", "--json", "--runs", "1"], &files[..]].concat(), 1);
    let measured = |line: &Value| {
        ["check", "read", "decode", "bind", "write"].map(|step| line[step]["seconds"].is_f64())
    };
    assert_eq!(
        lines.iter().map(measured).collect::<Vec<_>>(),
        [[false; 5], [true, true, true, false, true], [true; 5]]
    );
}

#[test]
fn a_draft_of_ap233_is_not_held_to_the_state_model() {
    for (schema, status) in [("AP233_PBR_ALPHA1", 0), ("AP233_SYSTEMS_ENGINEERING_ARM_LF", 1)] {
        let input = file("#1=PRODUCT('too few');").replace("'S'", &format!("'{schema}'"));
        p21().args(["check", "-"]).write_stdin(input).assert().code(status);
    }
}

#[test]
fn every_command_has_an_example_in_its_help() {
    fn check(path: &[&str]) {
        let help = stdout(&[path, &["--help"]].concat(), 0);
        let listed = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .take_while(|line| !line.is_empty());
        let names: Vec<&str> = listed
            .filter(|line| !line.starts_with("   "))
            .filter_map(|line| line.split_whitespace().next())
            .collect();
        assert!(
            !names.is_empty()
                || help.contains(&format!("  p21 {}", path.join(" ")))
                || help.contains(&format!("| p21 {}", path.join(" "))),
            "{help}"
        );
        names
            .into_iter()
            .filter(|name| *name != "help")
            .for_each(|name| check(&[path, &[name]].concat()));
    }
    check(&[]);
}

#[test]
fn the_library_renders_a_diagnostic_as_the_program_prints_it() {
    let input = file("#1=A('é',(1,2;");
    let error = input.parse::<part21::Document>().unwrap_err();
    let found = error.diagnostics().iter().find(|found| found.related().is_some()).unwrap();
    let output = p21().args(["check", "-"]).write_stdin(input).output().unwrap();
    assert!(text(&output.stderr).contains(&found.render("<stdin>").to_string()));
    assert!(!found.render("\x1b[2J").to_string().contains('\x1b'));
    assert!(found.render("a.stp").color(true).to_string().contains("\x1b[31merror"));
}
