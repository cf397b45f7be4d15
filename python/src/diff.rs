//! Comparing two models.

use part21::Id;
use part21::graph::{self, Change, DiffOptions, Item, Verdict};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::classes::result;
use crate::model::Model;
use crate::threads::detached;

/// A difference that no longer borrows the documents.
struct Entry {
    /// Whether each file has the item, and its id there if it is an instance.
    sides: [Option<Option<Id>>; 2],
    changes: Vec<Change>,
    text: String,
}

fn entries(diff: &graph::Diff<'_>, by_object: bool) -> Vec<Entry> {
    if by_object {
        let entry = |it: &graph::ObjectDifference<'_>| Entry {
            sides: [it.before(), it.after()].map(|side| side.map(|found| Some(found.id()))),
            changes: it.changes().to_vec(),
            text: it.to_string(),
        };
        return diff.by_object().differences().iter().map(entry).collect();
    }
    let id = |item: Item<'_>| item.instance().map(|found| found.id());
    let entry = |it: graph::Difference<'_>| Entry {
        sides: [it.before(), it.after()].map(|side| side.map(id)),
        changes: it.changes(),
        text: it.to_string(),
    };
    diff.differences().map(entry).collect()
}

/// Compares the data of two models, whatever their layout, order or numbering.
///
/// Reals may differ by up to `tolerance`. With `header`, the headers count too. `by_object` lists
/// the products and IFC objects that differ, in place of the instances.
#[pyfunction]
#[pyo3(signature = (old, new, *, tolerance=None, header=false, by_object=false))]
pub fn diff<'py>(
    py: Python<'py>,
    old: &Model,
    new: &Model,
    tolerance: Option<f64>,
    header: bool,
    by_object: bool,
) -> PyResult<Bound<'py, PyAny>> {
    if tolerance.is_some_and(|most| !most.is_finite() || most < 0.0) {
        return Err(PyValueError::new_err("the tolerance must be finite, and not negative"));
    }
    let options = tolerance.into_iter().fold(DiffOptions::new(), DiffOptions::tolerance);
    let (before, after) = (old.0.snapshot(), new.0.snapshot());
    let (verdict, entries) = detached(py, || {
        let diff = options.header(header).compare(before.document(), after.document());
        (diff.verdict(), entries(&diff, by_object))
    });

    let difference = |Entry { sides: [before, after], changes, text }| {
        let kind = match (before, after) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        };
        let change = |it: Change| result(py, "Change", (it.place, it.before, it.after));
        let changes = changes.into_iter().map(change).collect::<PyResult<Vec<_>>>()?;
        let before = before.flatten().map(|id| old.0.instance(id));
        let after = after.flatten().map(|id| new.0.instance(id));
        result(py, "Difference", (kind, before, after, changes, text))
    };
    let verdict = match verdict {
        Verdict::Same => "same",
        Verdict::Different => "different",
        Verdict::Undecided => "undecided",
    };
    let differences = entries.into_iter().map(difference).collect::<PyResult<Vec<_>>>()?;
    result(py, "Diff", (verdict, differences))
}
