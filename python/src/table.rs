//! Columns for a data frame, and coordinates for NumPy.

use part21::Id;
use part21::graph::{Cell, TableOptions};
use part21::scripting::Editor;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyList};

use crate::errors::usage;
use crate::threads::detached;

pub fn columns<'py>(
    py: Python<'py>,
    editor: &Editor,
    ids: Vec<Id>,
    options: TableOptions,
    names: Vec<String>,
) -> PyResult<Bound<'py, PyDict>> {
    let columns = detached(py, || {
        // With no row, nothing says which columns there are.
        if ids.is_empty() && !names.is_empty() {
            return Ok(names.into_iter().map(|name| (name, Vec::new())).collect());
        }
        let options = options.columns(names).vocabulary(editor.vocabulary().clone());
        let table = options.table(editor.document(), ids)?;
        Ok(table.columns().map(str::to_owned).zip(table.cells()).collect::<Vec<_>>())
    });
    let all = PyDict::new(py);
    for (name, cells) in columns.map_err(usage)? {
        all.set_item(name, list(py, &cells)?)?;
    }
    Ok(all)
}

fn list<'py>(py: Python<'py>, cells: &[Cell<'_>]) -> PyResult<Bound<'py, PyAny>> {
    let one = |cell: &Cell<'_>| match cell {
        Cell::Empty => py.None().into_bound_py_any(py),
        Cell::Bool(truth) => truth.into_bound_py_any(py),
        Cell::Integer(number) => number.into_bound_py_any(py),
        Cell::Real(number) => number.into_bound_py_any(py),
        Cell::Text(text) => text.into_bound_py_any(py),
        Cell::List(members) => list(py, members),
    };
    PyList::new(py, cells.iter().map(one).collect::<PyResult<Vec<_>>>()?).map(Bound::into_any)
}

pub fn array<'py>(py: Python<'py>, rows: &[[f64; 3]]) -> PyResult<Bound<'py, PyAny>> {
    let bytes = PyByteArray::new_with(py, size_of_val(rows), |bytes| {
        let places = bytes.as_chunks_mut().0.iter_mut();
        places.zip(rows.as_flattened()).for_each(|(place, number)| *place = number.to_ne_bytes());
        Ok(())
    })?;
    let flat = py.import("numpy")?.call_method1("frombuffer", (bytes, "float64"))?;
    flat.call_method1("reshape", (rows.len(), 3))
}
