//! The library's errors and diagnostics, as exceptions and warnings.

use std::path::Path;

use part21::express::SchemaError;
use part21::scripting::Refusal;
use part21::{Diagnostic, Diagnostics, Error, ErrorKind, Id, Severity};
use pyo3::exceptions::{PyOSError, PyReferenceError, PyValueError};
use pyo3::prelude::*;

use crate::classes::result;

/// The exception for an error, which is about `file` unless it names one itself.
pub fn exception(py: Python<'_>, error: Error, file: Option<&Path>) -> PyErr {
    let file = error.path().or(file);
    match (error.kind(), error.io_error()) {
        (ErrorKind::Data, _) => faulty(py, error.diagnostics(), file).unwrap_or_else(|other| other),
        (_, Some(cause)) => match cause.raw_os_error().filter(|_| cfg!(unix)) {
            // With a number, Python chooses the subclass.
            Some(number) => {
                let text = cause.to_string().replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, text, file.map(|it| it.as_os_str().to_owned())))
            }
            None => std::io::Error::new(cause.kind(), error.to_string()).into(),
        },
        _ => usage(error),
    }
}

/// The exception for an error that can only be the caller's.
pub fn usage(error: Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn schema_exception(py: Python<'_>, error: SchemaError) -> PyErr {
    exception(py, error.into(), None)
}

pub fn missing(id: Id) -> PyErr {
    PyReferenceError::new_err(format!("{id} was removed, or was never in the model"))
}

/// The exception for a refusal. `no_parameter` makes the one that suits the kind of access.
pub fn refused(refusal: Refusal, no_parameter: fn(String) -> PyErr) -> PyErr {
    match refusal {
        Refusal::Missing(id) => missing(id),
        Refusal::NoParameter(message) => no_parameter(message),
        Refusal::Other(error) => usage(error),
    }
}

fn faulty(py: Python<'_>, all: &Diagnostics, file: Option<&Path>) -> PyResult<PyErr> {
    let mut found = list(py, all, file)?;
    let first = all.iter().position(|it| it.severity() == Severity::Error).unwrap_or(0);
    let Some(shown) = all.iter().nth(first) else {
        return Ok(PyValueError::new_err("the data is at fault"));
    };
    let name = file.map_or("<input>".into(), Path::to_string_lossy);
    let mut message = shown.render(&name).to_string().trim_end().to_owned();
    if let more @ 1.. = all.count(Severity::Error).saturating_sub(1) {
        message += &format!("\nand {more} more, which are in `diagnostics`");
    }
    found[..=first].rotate_right(1);
    Ok(PyErr::from_value(result(py, "Error", (message, found))?))
}

pub fn list<'a, 'py>(
    py: Python<'py>,
    all: impl IntoIterator<Item = &'a Diagnostic>,
    file: Option<&Path>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let one = |it: &Diagnostic| {
        let fields = (
            it.severity().to_string(),
            it.code().to_string(),
            it.message(),
            file.map(Path::as_os_str),
            it.place().map(|place| place.line()),
            it.place().map(|place| place.column()),
            it.instance().map(u64::from),
            it.rule(),
            it.is_loss(),
        );
        result(py, "Diagnostic", fields)
    };
    all.into_iter().map(one).collect()
}

/// Issues one Python warning for these diagnostics, if there are any.
pub fn warn<'a>(
    py: Python<'_>,
    all: impl IntoIterator<Item = &'a Diagnostic>,
    file: Option<&Path>,
) -> PyResult<()> {
    let line = |found: Bound<'_, PyAny>| Ok(found.str()?.to_string_lossy().into_owned());
    warn_of(py, list(py, all, file)?.into_iter().map(line).collect::<PyResult<_>>()?)
}

/// Issues one Python warning with these lines, if there are any.
pub fn warn_of(py: Python<'_>, lines: Vec<String>) -> PyResult<()> {
    if lines.is_empty() { Ok(()) } else { result(py, "warn", (lines,)).map(drop) }
}
