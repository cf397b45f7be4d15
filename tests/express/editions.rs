//! Choosing among the editions of a schema, and finding the family of a near name.

use part21::express::{Library, RuleOptions};
use part21::{Code, Document};

use crate::{exchange, folder, p21};

fn edition(remark: &str, entities: &str) -> String {
    let entities: String =
        entities.split(' ').map(|it| format!("ENTITY {it}; END_ENTITY;")).collect();
    format!("-- {remark}\nSCHEMA automotive_design; {entities} END_SCHEMA;")
}

fn editions() -> tempfile::TempDir {
    let version =
        |number| format!("{{ iso standard 10303 part(214) version({number}) object(1) }}");
    folder(&[
        ("e3.exp", &edition(&version(3), "a c")),
        ("old/e1.exp", &edition("no identifier", "a b x y")),
        ("old/e2.exp", &edition(&version(2), "a b")),
    ])
}

fn data(schema: &str, entities: &str) -> String {
    let records = entities.split(' ').zip(1..).map(|(name, id)| format!("#{id}={name}();"));
    exchange(&format!("'{schema}'"), &format!("DATA;{}ENDSEC;", records.collect::<String>()))
}

#[test]
fn the_identifier_decides_or_else_the_fit_and_what_passed_still_passes() {
    let files = editions();
    let library = Library::open(files.path()).unwrap();
    for (version, entities, with_rules, expected) in [
        ("2", "A", false, "ok"),
        ("2", "A", true, "ok e2 identified"),
        ("2", "B", false, "ok e2 identified"),
        ("2", "X", false, "failed e2 identified"),
        ("2", "C", true, "ok e3"),
        ("1", "A", true, "ok e1"),
        ("-1", "B", false, "ok e1"),
        ("9", "X Y C", false, "failed e1"),
        ("9", "C C B", false, "failed e3"),
    ] {
        let name = format!("AUTOMOTIVE_DESIGN {{ 1 0 10303 214 {version} 1 1 }}");
        let document: Document = data(&name, entities).parse().unwrap();
        let report = match with_rules {
            true => library.check_rules(&document, &RuleOptions::new()),
            false => library.check(&document),
        };
        let mut found = String::from(if report.is_ok() { "ok" } else { "failed" });
        for edition in report.editions() {
            found += &format!(" {}", edition.path().file_stem().unwrap().display());
            found += if edition.matches_identifier() { " identified" } else { "" };
        }
        assert_eq!(found, expected, "{version} {entities}");
    }
}

#[test]
fn a_near_name_finds_its_family_with_a_warning_and_the_summary_says_which() {
    let files = editions();
    let document = data("AUTOMOTIVE_DESIGN_CC2", "X");
    let report = Library::open(files.path()).unwrap().check(&document.parse().unwrap());
    let codes: Vec<_> = report.diagnostics().iter().map(|found| found.code()).collect();
    assert_eq!(codes, [Code::SchemaMismatch]);

    std::fs::write(files.path().join("a.stp"), document).unwrap();
    let (status, out, _) = p21(&files, &["check", "--schema", "old", "a.stp"]);
    assert!(status == 0 && out.contains("e1.exp, which fits best"), "{out}");

    std::fs::write(files.path().join("a.stp"), data("IFC4X3", "X")).unwrap();
    let (status, _, said) = p21(&files, &["check", "--schema", ".", "a.stp"]);
    assert!(status == 1 && said.contains("standards.buildingsmart.org"), "{said}");
}

#[test]
fn a_name_of_no_known_family_finds_one_with_the_same_stem() {
    let files = folder(&[
        ("mim.exp", "SCHEMA ap999_wiring_mim_lf; ENTITY a; END_ENTITY; END_SCHEMA;"),
        ("arm.exp", "SCHEMA ap999_wiring_arm_lf; ENTITY b; END_ENTITY; END_SCHEMA;"),
    ]);
    let library = Library::open(files.path()).unwrap();
    for (name, entity, expected) in [
        ("WIRING", "A", Code::SchemaMismatch),
        ("WIRING_CC2", "A", Code::SchemaMismatch),
        ("AP999_WIRING_ARM", "B", Code::SchemaMismatch),
        ("WIRING_PLAN", "A", Code::UnknownSchema),
    ] {
        let report = library.check(&data(name, entity).parse().unwrap());
        let codes: Vec<_> = report.diagnostics().iter().map(|found| found.code()).collect();
        assert_eq!(codes, [expected], "{name}");
    }
}
