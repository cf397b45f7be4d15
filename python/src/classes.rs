//! The classes that are written in Python.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

/// Those for values, which are looked up once since every parameter may need one.
pub struct Classes {
    pub derived: Py<PyAny>,
    pub enumeration: Py<PyAny>,
    pub literal: Py<PyAny>,
    pub long_real: Py<PyAny>,
    pub typed: Py<PyAny>,
    /// `object.__new__`, which makes an object without running its `__init__`.
    pub allocate: Py<PyAny>,
    /// Items of enumerations by name. They are immutable, so one object serves every use.
    pub items: Py<PyDict>,
}

pub fn classes(py: Python<'_>) -> PyResult<&Classes> {
    static CLASSES: PyOnceLock<Classes> = PyOnceLock::new();
    if let Some(classes) = CLASSES.get(py) {
        return Ok(classes);
    }
    // Importing runs Python, which may come back here, so it is done outside the lock.
    let module = py.import("part21._values")?;
    let get = |name: &str| module.getattr(name).map(Bound::unbind);
    let classes = Classes {
        derived: get("DERIVED")?,
        enumeration: get("Enum")?,
        literal: get("Literal")?,
        long_real: get("LongReal")?,
        typed: get("Typed")?,
        allocate: py.get_type::<PyAny>().getattr("__new__")?.unbind(),
        items: PyDict::new(py).unbind(),
    };
    Ok(CLASSES.get_or_init(py, || classes))
}

/// An object of one of the classes in `_results.py`.
pub fn result<'py>(
    py: Python<'py>,
    class: &str,
    fields: impl PyCallArgs<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    py.import("part21._results")?.getattr(class)?.call1(fields)
}
