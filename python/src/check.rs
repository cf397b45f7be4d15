//! Checking a file or a model.

use std::path::Path;
use std::sync::Arc;

use part21::Severity;
use part21::express::{Library, RuleOptions, Schema};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::classes::result;
use crate::errors::{self, exception, schema_exception, warn, warn_of};
use crate::files::Source;
use crate::header::strings;
use crate::model::Model;
use crate::read;
use crate::threads::detached;

/// Finds every fault of a file or a model, and returns a `Report`. A faulty file does not raise.
///
/// Syntax, ids, references and the state model are always checked. `schema` is an EXPRESS file, or
/// a folder of them. `rules` also evaluates its WHERE clauses and global rules, except for those
/// that `waive` names; without `schema`, it uses the schemas of `p21 schema add`. `strict` makes
/// every warning an error. A model is checked as `save` would write it.
#[pyfunction]
#[pyo3(signature = (source, *, schema=None, rules=false, waive=None, strict=false, encoding=None))]
pub fn check<'py>(
    source: &Bound<'py, PyAny>,
    schema: Option<&Bound<'py, PyAny>>,
    rules: bool,
    waive: Option<&Bound<'py, PyAny>>,
    strict: bool,
    encoding: Option<&str>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, mut encoding) = (source.py(), read::code_page(encoding)?);
    let waive = waive.map(strings).transpose()?.unwrap_or_default();
    if !rules && !waive.is_empty() {
        return Err(PyValueError::new_err("`waive` needs rules=True"));
    }
    let rules = rules.then(|| waive.iter().fold(RuleOptions::new(), RuleOptions::waive));
    let library = library(py, read::schema_path(schema)?.as_deref(), rules.is_some())?;

    let (file, bytes): (_, Option<Arc<[u8]>>) = if let Ok(model) = source.cast::<Model>() {
        let (model, mut bytes) = (model.get(), Vec::new());
        model.run(py, |editor| editor.document().write(&mut bytes))?;
        encoding = encoding.or(model.0.encoding);
        (model.0.file.clone(), Some(bytes.into()))
    } else {
        let input = Source::new(source)?.input()?;
        (input.name, input.bytes.map(|bytes| bytes[..].into()))
    };
    let (file, options) = (file.as_deref(), read::options(strict, false, encoding)?);
    let schemas = library.as_ref().map(|library| (library, rules.as_ref()));
    let path = file.unwrap_or(Path::new(""));
    let checked = detached(py, || part21::scripting::check(&options, path, bytes, schemas));
    let checked = checked.map_err(|error| exception(py, error, file))?;

    let (mut names, skipped) = (Vec::new(), PyDict::new(py));
    if let Some(report) = &checked.report {
        if let Some(error) = report.schema_errors().iter().find(|it| it.path().is_some()) {
            return Err(schema_exception(py, error.clone()));
        }
        names.extend(report.schemas().iter().map(Schema::name));
        for (path, warnings) in report.schemas().iter().flat_map(Schema::warnings) {
            warn(py, warnings, path)?;
        }
        if let Some(rules) = report.rules() {
            for note in rules.not_evaluated().iter().chain(rules.waived()) {
                skipped.set_item(note.rule(), note.reason().unwrap_or("waived"))?;
            }
            let unknown = rules.unknown_waivers().iter();
            warn_of(
                py,
                unknown.map(|name| format!("there is no rule {name:?} to waive")).collect(),
            )?;
        }
    }
    let all = &checked.diagnostics;
    let [errors, warnings] = [Severity::Error, Severity::Warning].map(|it| all.count(it));
    result(py, "Report", (errors, warnings, names, errors::list(py, all, file)?, skipped))
}

fn library(py: Python<'_>, schema: Option<&Path>, has_rules: bool) -> PyResult<Option<Library>> {
    let library = detached(py, || match schema {
        Some(path) => Library::open(path).map(Some),
        None => has_rules.then(Library::installed).transpose(),
    });
    match library.map_err(|error| schema_exception(py, error))? {
        Some(installed) if schema.is_none() && installed.is_empty() => Err(PyValueError::new_err(
            "no schema is installed: pass schema=, run `p21 schema add PATH`, or set P21_SCHEMAS",
        )),
        library => Ok(library),
    }
}
