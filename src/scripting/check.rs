//! Every check of one file in one call.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Diagnostics, Error, ErrorKind, Result};
use crate::express::{Library, Report, RuleOptions};
use crate::read::{Mode, ReadOptions};
use crate::state;

/// What [`check`] found.
pub struct Checked {
    /// The faults of syntax, of the schema and of the state model together.
    pub diagnostics: Diagnostics,
    /// The check against a schema, if one was asked for and the file could be read.
    pub report: Option<Report>,
}

/// Checks the file at `path`, or `bytes` in its place. It is held in memory only if a schema or the
/// state model needs that. An error means that the check itself failed.
pub fn check(
    options: &ReadOptions,
    path: &Path,
    bytes: Option<Arc<[u8]>>,
    schemas: Option<(&Library, Option<&RuleOptions>)>,
) -> Result<Checked> {
    // A pipe can be read only once.
    let bytes = match bytes {
        None if !path.is_file() => {
            Some(std::fs::read(path).map_err(|it| Error::from(it).at(path))?.into())
        }
        bytes => bytes,
    };
    let has_states = |header: &_, is_fragment| is_fragment || state::Schema::of(header).is_some();
    if schemas.is_none() && bytes.is_none() {
        let summary = options.check_file(path)?;
        if !summary.is_ok() || !has_states(summary.header(), summary.is_fragment()) {
            return Ok(Checked { diagnostics: summary.diagnostics().clone(), report: None });
        }
    }
    let document = match bytes.map_or_else(|| options.open(path), |it| options.read_bytes(it)) {
        Err(error) if error.kind() == ErrorKind::Data => {
            return Ok(Checked { diagnostics: error.diagnostics().clone(), report: None });
        }
        read => read?,
    };
    let mut diagnostics = document.diagnostics().clone();
    let mut report = schemas.map(|(library, rules)| match rules {
        Some(rules) => library.check_rules(&document, rules),
        None => library.check(&document),
    });
    if options.mode == Mode::Strict {
        report = report.map(Report::strict);
    }
    report.iter().for_each(|report| diagnostics.merge(report.diagnostics().clone()));
    if has_states(document.header(), document.is_fragment()) {
        diagnostics.merge(state::check(&document));
    }
    Ok(Checked { diagnostics, report })
}
