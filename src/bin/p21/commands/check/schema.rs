//! A schema's part in `check`.

use std::path::{Path, PathBuf};

use part21::Document;
use part21::express::{Library, Report, Schema};
use serde_json::json;

use super::Verdict;
use crate::commands::schema::{open, render, render_warnings};
use crate::support::{Outcome, ReadArgs, text};

#[derive(clap::Args)]
pub(super) struct SchemaArgs {
    /// Also check against an EXPRESS schema: a file, or a folder in which FILE_SCHEMA finds it
    #[arg(long, value_name = "PATH")]
    schema: Option<PathBuf>,
}

pub(super) struct Checker(Library);

impl SchemaArgs {
    pub(super) fn path(&self) -> Option<&Path> {
        self.schema.as_deref()
    }

    pub(super) fn load(&self, read: &ReadArgs) -> Outcome<Option<Checker>> {
        let Some(path) = &self.schema else { return Ok(None) };
        Ok(Some(Checker(open(path, read.encoding)?)))
    }
}

impl Checker {
    pub(super) fn check(
        &self,
        document: &Document,
        read: &ReadArgs,
        verdict: &mut Verdict,
    ) -> part21::Result<()> {
        let mut report = self.0.check(document);
        if read.strict {
            report = report.strict();
        }
        for error in report.schema_errors() {
            if let Some(cause) = error.io_error() {
                return Err(std::io::Error::new(cause.kind(), error.clone()).into());
            }
            if error.path().is_some() {
                verdict.messages += &render(error);
            }
        }
        verdict.messages.extend(report.schemas().iter().map(render_warnings));
        verdict.diagnostics.merge(report.diagnostics().clone());
        add_remarks(&report, verdict);
        Ok(())
    }
}

/// Says what was checked and what was not, so that nobody takes a pass for more than it is.
fn add_remarks(report: &Report, verdict: &mut Verdict) {
    let names: Vec<_> = report.schemas().iter().map(Schema::name).collect();
    if names.is_empty() {
        return verdict.remarks.push(("schemas", json!([]), "checked against no schema".into()));
    }
    verdict.remarks.push((
        "schemas",
        json!(names),
        format!("checked against {}", names.join(", ")),
    ));

    let left = report.unevaluated();
    let count = |count: usize, noun| text::count(count as u64, noun);
    let mut kinds =
        vec![count(left.where_rules(), "WHERE clause"), count(left.global_rules(), "global rule")];
    if left.computed() > 0 {
        kinds.push(count(left.computed(), "computed constraint"));
    }
    let json = json!({
        "where_rules": left.where_rules(),
        "global_rules": left.global_rules(),
        "computed": left.computed(),
    });
    verdict.remarks.push(("not_evaluated", json, format!("not evaluated: {}", kinds.join(", "))));
}
