//! Parameters as Python objects.

use std::sync::Arc;

use part21::Value;
use part21::scripting::outgrows_f64;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

use crate::classes::classes;
use crate::handle::Shared;

/// How many items of enumerations are kept for reuse.
const KEPT_ITEMS: usize = 4096;

/// This recurses on brackets, which the reader bounds.
#[inline]
pub fn value<'py>(
    py: Python<'py>,
    model: &Arc<Shared>,
    value: Value<'_>,
) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Unset => Ok(py.None().into_bound(py)),
        Value::Ref(id) => model.instance(id).into_bound_py_any(py),
        Value::String(text) => Ok(PyString::new(py, &text.decode()).into_any()),
        Value::Real(real) => match real.to_f64() {
            nearest @ Some(number) if !outgrows_f64(real, nearest) => {
                Ok(PyFloat::new(py, number).into_any())
            }
            _ => classes(py)?.long_real.bind(py).call1((real.to_string(),)),
        },
        Value::Integer(integer) => match integer.to_i64() {
            Some(number) => number.into_bound_py_any(py),
            None => py.get_type::<PyInt>().call1((integer.to_string(),)),
        },
        Value::List(list) => tuple(py, model, list).map(Bound::into_any),
        Value::Enum(name @ ("T" | "F")) => (name == "T").into_bound_py_any(py),
        Value::Enum(name) => item(py, name),
        Value::Derived => Ok(classes(py)?.derived.bind(py).clone()),
        Value::Typed(typed) => {
            let inner = self::value(py, model, typed.value())?;
            // The name is in capitals already, and `__init__` would take most of the time.
            let classes = classes(py)?;
            let made = classes.allocate.bind(py).call1((&classes.typed,))?;
            made.setattr(intern!(py, "_fields"), (typed.name(), inner))?;
            Ok(made)
        }
        other => classes(py)?.literal.bind(py).call1((other.to_string(),)),
    }
}

pub fn tuple<'py, 'a>(
    py: Python<'py>,
    model: &Arc<Shared>,
    values: impl IntoIterator<Item = Value<'a>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let mut members = Vec::with_capacity(12);
    for member in values {
        members.push(value(py, model, member)?);
    }
    PyTuple::new(py, members)
}

fn item<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    let (classes, name) = (classes(py)?, PyString::new(py, name));
    let items = classes.items.bind(py);
    if let Some(known) = items.get_item(&name)? {
        return Ok(known);
    }
    let item = classes.enumeration.bind(py).call1((&name,))?;
    if items.len() < KEPT_ITEMS {
        items.set_item(name, &item)?;
    }
    Ok(item)
}
