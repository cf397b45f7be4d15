//! An assembly or a spatial structure, as nested objects.

use std::collections::HashMap;

use part21::graph::{Assembly, Component};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::classes::result;
use crate::errors::warn;
use crate::model::Model;

/// Every use of a subassembly shares one list of children, since nested repeats can make a small
/// file's tree larger than any memory. Nothing recurses, since it can also be very deep.
pub fn roots<'py>(py: Python<'py>, model: &Model) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let assembly = model.run(py, |editor| Ok(Assembly::new(editor.document())))?;
    warn(py, assembly.diagnostics(), model.0.file())?;

    let mut children = HashMap::new();
    let roots = PyList::empty(py);
    let mut unfilled: Vec<(_, Vec<(&Component, f64)>)> =
        vec![(roots.clone(), assembly.roots().map(|root| (root, 1.0)).collect())];
    while let Some((list, members)) = unfilled.pop() {
        for (it, quantity) in members {
            let own = children.entry(it.definition()).or_insert_with(|| {
                let own = PyList::empty(py);
                unfilled.push((own.clone(), assembly.components(it).collect()));
                own
            });
            let instance = model.0.instance(it.definition());
            let fields = (it.name(), it.part_number(), quantity, it.materials(), instance, &*own);
            list.append(result(py, "Component", fields)?)?;
        }
    }
    Ok(roots.iter().collect())
}
