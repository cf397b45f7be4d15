//! Opening a file, and the arguments of everything that reads.

use std::path::Path;

use part21::express::{Library, SchemaError, Vocabulary};
use part21::scripting::Editor;
use part21::{Document, Encoding, Mode, ReadOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{exception, schema_exception, usage, warn};
use crate::files::{self, Source, wrong_type};
use crate::handle::Shared;
use crate::model::Model;
use crate::threads::detached;

pub fn options(strict: bool, recover: bool, encoding: Option<Encoding>) -> PyResult<ReadOptions> {
    let mode = match (strict, recover) {
        (true, true) => return Err(PyValueError::new_err("choose either strict or recover")),
        (true, _) => Mode::Strict,
        (_, true) => Mode::Recover,
        _ => Mode::Tolerant,
    };
    Ok(encoding.into_iter().fold(ReadOptions::new().mode(mode), ReadOptions::encoding))
}

pub fn code_page(label: Option<&str>) -> PyResult<Option<Encoding>> {
    label.map(str::parse).transpose().map_err(usage)
}

pub fn schema_path(schema: Option<&Bound<'_, PyAny>>) -> PyResult<Option<std::path::PathBuf>> {
    schema
        .map(|it| files::path(it)?.ok_or_else(|| wrong_type("a path for the schema", it)))
        .transpose()
}

/// The vocabulary of an EXPRESS file or folder, or else a built-in one by name.
pub fn vocabulary(
    py: Python<'_>,
    schema: Option<&Bound<'_, PyAny>>,
    document: &Document,
) -> PyResult<Option<Vocabulary>> {
    let load = |path: &Path| -> Result<_, SchemaError> {
        let is_name = |name: &&str| !name.contains(['.', '/', '\\']) && !path.exists();
        match path.to_str().filter(is_name).and_then(Vocabulary::named) {
            Some(built_in) => Ok(built_in),
            None => Ok(Vocabulary::from(&Library::open(path)?.schema_for(document)?)),
        }
    };
    let loaded = schema_path(schema)?.map(|path| detached(py, || load(&path)));
    loaded.transpose().map_err(|error| schema_exception(py, error))
}

/// Reads a file from a path, from bytes or from a file object. gzip and zip are unpacked.
///
/// A faulty file raises `part21.Error`. `strict` refuses every departure from the standard.
/// `recover` keeps the whole instances of a damaged file, and warns of what is lost. `encoding`
/// names a legacy code page in place of a guess. `schema` gives attribute names and subtypes where
/// the file's schema is not built in: an EXPRESS file or folder, or a name such as "IFC4".
#[pyfunction]
#[pyo3(signature = (source, *, strict=false, recover=false, encoding=None, schema=None))]
pub fn open(
    source: &Bound<'_, PyAny>,
    strict: bool,
    recover: bool,
    encoding: Option<&str>,
    schema: Option<&Bound<'_, PyAny>>,
) -> PyResult<Model> {
    let (py, encoding) = (source.py(), code_page(encoding)?);
    let options = options(strict, recover, encoding)?;
    let mut input = Source::new(source)?.input()?;
    let read = detached(py, || match input.bytes.take() {
        Some(bytes) => options.read_bytes(bytes),
        None => options.open(input.path()),
    });
    let document = read.map_err(|error| exception(py, error, input.name.as_deref()))?;
    warn(py, document.diagnostics().iter().filter(|it| it.is_loss()), input.name.as_deref())?;
    let vocabulary = vocabulary(py, schema, &document)?;
    Ok(Shared::new(Editor::new(document, vocabulary)).read_from(input.name, encoding).into())
}
