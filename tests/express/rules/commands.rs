//! `p21 check --rules`, and finding schemas without `--schema`.

use std::path::Path;

use serde_json::{Value, json};

use crate::{exchange, folder, p21};

const DATES: &str = "SCHEMA dates; USE FROM numbers;
    ENTITY date; m : month; WHERE odd : ODD(m); strange : unheard_of; END_ENTITY;
    RULE one FOR (date); WHERE only : SIZEOF(date) = 1; END_RULE; END_SCHEMA;";
const NUMBERS: &str =
    "SCHEMA numbers; TYPE month = INTEGER; WHERE real_month : SELF <= 12; END_TYPE; END_SCHEMA;";

fn files() -> tempfile::TempDir {
    let data: String =
        (1..=8).map(|id| format!("#{id}=DATE({});\n", if id < 8 { 2 } else { 13 })).collect();
    let data = exchange("'DATES'", &format!("DATA;\n{data}ENDSEC;"));
    folder(&[("s/dates.exp", DATES), ("s/numbers.exp", NUMBERS), ("a.stp", &data)])
}

#[test]
fn the_summary_lists_each_rule_and_no_rule_hides_another() {
    let files = files();
    let args = ["check", "--rules", "--schema", "s", "--limit", "1", "--waive", "one,two", "a.stp"];
    let (status, out, said) = p21(&files, &args);
    assert_eq!(status, 1);
    insta::assert_snapshot!("rules", said + &out);
    assert_eq!(p21(&files, &["check", "--schema", "s", "a.stp"]).0, 0);
    assert_eq!(p21(&files, &["check", "--schema", "s", "--waive", "one", "a.stp"]).0, 2);
}

#[test]
fn json_names_the_rule_of_each_violation() {
    let files = files();
    let (_, out, _) = p21(&files, &["check", "--rules", "--schema", "s", "--json", "a.stp"]);
    let line: Value = serde_json::from_str(&out).unwrap();
    let all = line["diagnostics"].as_array().unwrap();
    let of = |rule: &str| all.iter().find(|found| found["rule"] == rule).unwrap();
    let month = of("month.real_month");
    assert_eq!(
        [&month["code"], &month["instance"], &month["line"]],
        [&json!("rule-violated"), &json!(8), &json!(15)]
    );
    assert!(of("one.only").get("instance").is_none());
    assert_eq!(line["rules"]["violated"][0], json!({"rule": "date.odd", "count": 7}));
    assert_eq!(line["rules"]["not_evaluated"][0]["rule"], "date.strange");
    assert_eq!(line["not_evaluated"], json!({"where_rules": 1, "global_rules": 0, "computed": 0}));
}

/// Runs `p21` with `folder` as its home.
fn at_home(folder: &Path, schemas: &str, args: &[&str]) -> (i32, String) {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("p21");
    command.env("HOME", folder).env_remove("XDG_DATA_HOME").env("P21_SCHEMAS", schemas);
    let done = command.current_dir(folder).args(args).output().unwrap();
    (done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

#[test]
#[cfg_attr(windows, ignore = "the data folder cannot be moved")]
fn added_schemas_and_the_variable_spare_the_flag() {
    let files = files();
    let run = |schemas, args: &[&str]| at_home(files.path(), schemas, args);
    let check = |schemas| run(schemas, &["check", "--rules", "a.stp"]);
    let (status, said) = check("");
    assert!(status == 1 && said.contains("p21 schema add") && said.contains("https://"), "{said}");
    assert!(check("s").1.contains("3 rules broken"));
    assert_eq!(check("nowhere").0, 2);
    assert!(!run("s", &["check", "a.stp"]).1.contains("checked against"));

    let (status, added) = run("", &["schema", "add", "s/dates.exp"]);
    assert_eq!((status, added.lines().count()), (0, 2), "{added}");
    assert!(check("").1.contains("3 rules broken"));
    assert_eq!(run("", &["schema", "add", "s"]).1, added);

    std::fs::write(files.path().join("s/dates.exp"), DATES.replace("ODD", "NOT ODD")).unwrap();
    assert!(run("", &["schema", "add", "s/dates.exp"]).1.contains("dates-2.exp"));
    assert_eq!(run("", &["schema", "add", "a.stp"]).0, 1);
    assert_eq!(run("", &["schema", "add"]).0, 2);
}
