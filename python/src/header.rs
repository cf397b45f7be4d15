//! The header of a model or of a stream.

use std::sync::Arc;

use part21::HeaderField;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::handle::Shared;

/// The header of a file. Each field can be read and assigned.
///
/// `description`, `author`, `organization` and `schema` are tuples of strings.
/// `implementation_level`, `name`, `time_stamp`, `preprocessor_version`, `originating_system` and
/// `authorization` are strings.
#[pyclass(frozen, module = "part21")]
pub struct Header(pub Arc<Shared>);

fn field(name: &str) -> PyResult<HeaderField> {
    name.parse().map_err(|error: part21::Error| PyAttributeError::new_err(error.to_string()))
}

/// The strings of an iterable, or one string.
pub fn strings(object: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    if object.is_instance_of::<PyString>() {
        return Ok(vec![object.extract()?]);
    }
    let mut all = Vec::new();
    for text in object.try_iter()? {
        object.py().check_signals()?;
        all.push(text?.extract()?);
    }
    Ok(all)
}

#[pymethods]
impl Header {
    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let field = field(name)?;
        let texts = self.0.peek(|editor| editor.document().header().get(field));
        match field.is_list() {
            true => PyTuple::new(py, texts).map(Bound::into_any),
            false => texts.join(" ").into_bound_py_any(py),
        }
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let field = field(name)?;
        if self.0.is_stream {
            return Err(PyAttributeError::new_err("the header of a stream cannot be changed"));
        }
        let texts = if field.is_list() { strings(value)? } else { vec![value.extract()?] };
        self.0.edit(|editor| editor.set_header(field, &texts));
        Ok(())
    }

    fn __dir__(&self) -> Vec<&'static str> {
        HeaderField::ALL.iter().map(|field| field.as_str()).collect()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let shown = |name| Ok(format!("{name}={}", self.__getattr__(py, name)?.repr()?));
        let fields = self.__dir__().into_iter().map(shown).collect::<PyResult<Vec<_>>>()?;
        Ok(format!("Header({})", fields.join(", ")))
    }
}
