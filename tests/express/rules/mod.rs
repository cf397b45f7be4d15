//! Evaluating rules. The expected values are model-labelled.

mod budgets;
mod commands;
mod expressions;
mod instances;
mod reports;
mod shortcuts;
mod statements;

use part21::Document;
use part21::express::{Report, RuleOptions};

use crate::schema;

fn check_with(body: &str, data: &str, options: &RuleOptions) -> Report {
    let document: Document = data.parse().unwrap_or_else(|error| panic!("{error}"));
    schema(body).check_rules(&document, options)
}

fn check(body: &str, data: &str) -> Report {
    check_with(body, data, &RuleOptions::new())
}

/// Each fault as its instance, or 0, and its rule or else its code.
fn faults(report: &Report) -> Vec<String> {
    let named = report.diagnostics().iter().map(|fault| {
        let id = fault.instance().map_or(0, |id| id.0);
        format!("{id} {}", fault.rule().unwrap_or(fault.code().as_str()))
    });
    named.collect()
}

/// Each rule that was not evaluated, with how often and why.
fn left_out(report: &Report) -> Vec<String> {
    let notes = report.rules().unwrap().not_evaluated().iter();
    notes
        .map(|note| format!("{} x{}: {}", note.rule(), note.count(), note.reason().unwrap()))
        .collect()
}

/// Holds that each line of `cases`, such as `1 + 1 => 2`, has the value that a report would show.
///
/// The expressions stand in an entity that has `attributes` and is instance #1 of `data`.
fn assert_values_in(declarations: &str, attributes: &str, data: &str, cases: &str) {
    let cases = cases.lines().map(str::trim).filter(|line| !line.is_empty());
    let cases: Vec<_> = cases.map(|line| line.rsplit_once(" => ").expect(line)).collect();
    let (mut derived, mut clauses) = (String::new(), String::new());
    for (number, (expression, _)) in cases.iter().enumerate() {
        derived += &format!("v{number} : GENERIC := {expression};");
        clauses += &format!("w{number} : EXISTS(v{number}) AND FALSE;");
    }
    let body = format!(
        "{declarations} ENTITY subject; {attributes} DERIVE {derived} WHERE {clauses} END_ENTITY;"
    );
    let report = check(&body, data);
    let mut wrong = Vec::new();
    for (number, (expression, expected)) in cases.into_iter().enumerate() {
        let rule = format!("subject.w{number}");
        let shown = report.diagnostics().iter().find(|fault| fault.rule() == Some(&rule));
        let mut notes = report.rules().unwrap().not_evaluated().iter();
        let found = match (shown, notes.find(|note| note.rule() == rule)) {
            (Some(fault), _) => fault.message().split_once(" is ").unwrap().1.to_owned(),
            (_, note) => format!("stops: {}", note.and_then(|it| it.reason()).unwrap()),
        };
        if found != expected && !(expected.starts_with("stops") && found.starts_with(expected)) {
            wrong.push(format!("{expression} => {found}, not {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn assert_values(declarations: &str, cases: &str) {
    assert_values_in(declarations, "", "#1=SUBJECT();", cases);
}
