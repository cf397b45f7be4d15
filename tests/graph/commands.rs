//! The commands that work across references, run as a program.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const TROLLEY: &str = "fixtures/exported/assembly.stp";

/// The exit status, standard output and standard error.
pub fn p21(args: &[&str], input: &str) -> (i32, String, String) {
    let output = cargo_bin_cmd!("p21").args(args).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
pub fn output(args: &[&str], input: &str) -> String {
    let (status, out, messages) = p21(args, input);
    assert_eq!(status, 0, "{messages}");
    out
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn show_follows_references_either_way() {
    let file = r"#1=A('caf\X\E9\X\1B',#2,#3); #2=B(#3,#4); #3=C(#1); #4=D();";
    assert_eq!(output(&["show", "-", "a", "#4"], file), "#1=A('café\\u{1b}',#2,#3);\n#4=D();\n");
    assert_eq!(
        output(&["show", "-", "2", "--depth", "1"], file),
        "#2=B(#3,#4);\n  #3=C(#1);\n  #4=D();\n"
    );
    assert_eq!(output(&["show", "-", "4", "--users"], file), "#4=D();\n  #2=B(#3,#4);\n");
    let lines =
        json_lines(&output(&["show", "-", "4", "--users", "--depth", "all", "--json"], file));
    assert_eq!(
        lines[3],
        json!({"id": 3, "type": "C", "params": [{"ref": 1}], "depth": 3, "from": 1})
    );
    assert_eq!(output(&["show", "-", "1"], "#1=A('','it''s');"), "#1=A('','it's');\n");
    for (selector, cause) in [("9", "no instance #9"), ("E", "of type E"), ("1x", "neither an id")]
    {
        let (status, _, messages) = p21(&["show", "-", selector], file);
        assert!(status == 2 && messages.contains(cause), "{messages}");
    }
}

#[test]
fn show_names_parameters_by_a_schema() {
    let (file, schema) = ("fixtures/express/workshop.stp", "fixtures/express/workshop.exp");
    assert_eq!(
        output(&["show", file, "3", "2", "--schema", schema], ""),
        "#3=PLACE(coordinates: (1.5,0.25));\n#2=(CORDLESS(volts: 18.) DRILL(chuck: 13.) \
         ITEM(name: 'combi drill') TOOL(code: $, power: *));\n"
    );
    let lines = json_lines(&output(&["show", file, "3", "--schema", schema, "--json"], ""));
    assert_eq!(lines[0]["attributes"], json!(["coordinates"]));
    assert_eq!(
        output(&["show", "-", "1", "--schema", schema], "#1=OTHER(1,2);"),
        "#1=OTHER(1, 2);\n"
    );
}

#[test]
fn diff_exits_as_diff_does() {
    let dense = output(&["renumber", "-"], &output(&["fmt", TROLLEY], ""));
    assert_eq!(output(&["diff", TROLLEY, "-", "--header"], &dense), "");
    let moved = dense.replacen("(0.,0.,0.)", "(0.,0.,0.001)", 1);
    let (status, out, _) = p21(&["diff", TROLLEY, "-"], &moved);
    assert_eq!(status, 1);
    assert!(
        out.ends_with("    parameter 2[3]: 0. -> 0.001\n1 changed, 0 removed, 0 added\n"),
        "{out}"
    );
    let lines = json_lines(&p21(&["diff", TROLLEY, "-", "--json"], &moved).1);
    assert_eq!(
        lines[0]["changes"],
        json!([{"place": "parameter 2[3]", "old": "0.", "new": "0.001"}])
    );
    assert_eq!(lines[1], json!({"verdict": "different", "changed": 1, "removed": 0, "added": 0}));
    assert_eq!(output(&["diff", TROLLEY, "-", "--tolerance", "0.01"], &moved), "");
    assert_eq!(p21(&["diff", TROLLEY, "-"], "#1=A(").0, 2);
    assert_eq!(p21(&["diff", TROLLEY, "missing.stp"], "").0, 2);
    assert_eq!(p21(&["diff", TROLLEY, TROLLEY, "--tolerance", "-1"], "").0, 2);
    assert_eq!(p21(&["diff", "-", "-"], "").0, 2);
}

#[test]
fn a_file_returns_through_json() {
    let back = output(&["from-json", "-"], &output(&["json", TROLLEY], ""));
    assert_eq!(output(&["diff", "--header", TROLLEY, "-"], &back), "");
    let (status, _, messages) = p21(&["from-json", "-"], "\n{\"id\":1,\"type\":7}");
    assert!(status == 1 && messages.contains("<stdin>:2:16"), "{messages}");
}

#[test]
fn merge_names_the_schemas_that_it_refuses() {
    let (status, out, messages) = p21(&["merge", TROLLEY, "fixtures/exported/wall.ifc"], "");
    assert_eq!((status, &*out), (1, ""));
    assert!(
        messages.contains("AP242_MANAGED") && messages.contains("(wall.ifc) follows IFC4"),
        "{messages}"
    );
}

#[test]
fn rewriting_in_place_keeps_the_container() {
    let folder = tempfile::tempdir().unwrap();
    let (packed, plain_name) = (folder.path().join("a.stp.gz"), folder.path().join("a.stp"));
    output(&["extract", TROLLEY, "37", "-o", packed.to_str().unwrap()], "");
    std::fs::rename(packed, &plain_name).unwrap();
    output(&["renumber", "--in-place", plain_name.to_str().unwrap()], "");
    let document = part21::Document::open(plain_name).unwrap();
    assert_eq!(document.container(), part21::Container::Gzip);
    assert_eq!(document.next_id().0, document.len() as u64 + 1);
}

#[test]
fn anonymizing_says_what_it_leaves() {
    let args = ["header", "fixtures/exported/slab-ifc2x3.ifc", "--anonymize", "--set", "name=x"];
    let (status, out, messages) = p21(&args, "");
    assert!(status == 0 && out.contains("FILE_NAME('x','',"), "{out}");
    assert!(
        messages.contains("instances are not touched") && messages.contains("=IFCPERSON("),
        "{messages}"
    );
}

#[test]
fn each_command_has_an_example_and_completes() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = output(&["completions", shell], "");
        assert!(script.contains("renumber") && script.contains("tolerance"));
    }
    for command in [
        "show",
        "table",
        "set",
        "tree",
        "diff",
        "extract",
        "merge",
        "renumber",
        "from-json",
        "completions",
    ] {
        let help = output(&[command, "--help"], "");
        assert!(help.split_once("Example").unwrap().1.contains(&format!("p21 {command} ")));
    }
}
