//! What a report says, and waivers.

use part21::express::{Report, RuleOptions};

use super::{check, check_with, faults};

fn messages(report: &Report) -> Vec<&str> {
    report.diagnostics().iter().map(|fault| fault.message()).collect()
}

#[test]
fn a_violation_has_the_text_of_its_rule_and_the_values() {
    let body = "TYPE month = INTEGER; WHERE real_month : {1 <= SELF <= 12}; END_TYPE;
        ENTITY span; first : month; last : OPTIONAL month; note : STRING;
        WHERE ordered : first (* not after *) <=
            last; -- or absent
            plain : note = ''; END_ENTITY;
        RULE closed FOR (span); WHERE all : SIZEOF(QUERY(s <* span | NOT EXISTS(s.last))) = 0; END_RULE;";
    let data = "#1=SPAN(13,2,'');\n#2=SPAN(1,$,'\\X\\1B[0m');\n#3=SPAN(1,$,'');";
    let report = check(body, data);
    let expected = [
        "#1 breaks span.ordered: first <= last; here first is 13, last is 2",
        "#1 span.first breaks month.real_month: {1 <= SELF <= 12}; here SELF is 13",
        "#2 breaks span.plain: note = ''; here note is '␛[0m'",
        "the file breaks closed.all: SIZEOF(QUERY(s <* span | NOT EXISTS(s.last))) = 0; \
         here QUERY(s <* ...) is [#2, #3]",
    ];
    let mut found = messages(&report);
    found.sort_unstable();
    assert_eq!(found, expected);
    let lines = report.diagnostics().iter().map(|fault| fault.place().unwrap().line());
    assert_eq!(lines.collect::<Vec<_>>(), [1, 1, 2, 2]);
}

#[test]
fn a_waiver_names_a_clause_or_its_owner() {
    let body = "TYPE t = INTEGER; WHERE w : FALSE; END_TYPE;
        ENTITY a; v : t; WHERE x : FALSE; y : FALSE; END_ENTITY;
        ENTITY absent; WHERE x : FALSE; END_ENTITY;
        RULE r FOR (a); WHERE x : FALSE; y : FALSE; END_RULE;";
    let waivers = ["A.X", "r", "t.w", "absent", "a.z"];
    let report = check_with(
        body,
        "#1=A(1);",
        &waivers.into_iter().fold(RuleOptions::new(), RuleOptions::waive),
    );
    assert_eq!(faults(&report), ["1 a.y"]);
    let rules = report.rules().unwrap();
    let waived: Vec<_> = rules.waived().iter().map(|note| note.rule()).collect();
    assert_eq!(
        (waived, rules.unknown_waivers()),
        (vec!["r.x", "r.y", "t.w", "a.x"], &["a.z".to_owned()][..])
    );
}

#[test]
fn a_rule_that_is_wrong_as_published_is_left_out_only_where_the_mistake_is() {
    let body =
        |name| format!("ENTITY retention; WHERE wr1 : '{name}.X' IN TYPEOF(SELF); END_ENTITY;");
    let (data, broken) = ("#1=RETENTION();", ["1 retention.wr1"]);
    let report = check(&body("ACTIVITY"), data);
    assert!(report.is_ok());
    assert_eq!(report.rules().unwrap().waived()[0].reason(), Some("it names the wrong schema"));
    assert_eq!(
        faults(&check_with(&body("ACTIVITY"), data, &RuleOptions::new().as_published(true))),
        broken
    );
    assert_eq!(faults(&check(&body("S"), data)), broken);
}
