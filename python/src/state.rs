//! The state model as plain values, which `state.py` gives their classes.

use std::time::Duration;

use part21::scripting::{Editor, describe_state};
use part21::state::{self, DateOrder, Evidence, ImportOptions, Moment, Schema, Sheet};
use part21::{Id, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{exception, usage, warn, warn_of};
use crate::files::Source;
use crate::handle::Shared;
use crate::model::Model;
use crate::threads::detached;
use crate::{read, to_python};

/// The choice that a word stands for.
fn choose<T: Copy>(word: &str, choices: [(&str, T); 3]) -> PyResult<T> {
    choices.iter().find(|it| it.0 == word).map(|it| it.1).ok_or_else(|| {
        PyValueError::new_err(format!("{word:?} is none of {:?}", choices.map(|it| it.0)))
    })
}

#[pyfunction]
pub fn state_import(
    py: Python<'_>,
    sheets: [Option<Bound<'_, PyAny>>; 3],
    into: Option<&Model>,
    schema: &str,
    dates: Option<&str>,
    zone: Option<&str>,
    encoding: Option<&str>,
) -> PyResult<Model> {
    use {DateOrder::*, Schema::*};
    let orders = [("day-first", DayFirst), ("month-first", MonthFirst), ("year-first", YearFirst)];
    let schema =
        choose(schema, [("ap239", Ap239Arm), ("ap239-mim", Ap239Mim), ("ap233", Ap233Arm)])?;
    let order = dates.map(|word| choose(word, orders)).transpose()?;
    let options = order.into_iter().fold(ImportOptions::new(), ImportOptions::dates);
    let options = read::code_page(encoding)?.into_iter().fold(options, ImportOptions::encoding);
    let options = zone.into_iter().try_fold(options, ImportOptions::zone).map_err(usage)?;

    let mut states = match into {
        Some(model) => model.run(py, |editor| state::Model::read(editor.document().clone()))?,
        None => state::Model::new(schema),
    };
    let kinds = [Sheet::States, Sheet::Relations, Sheet::Observations];
    for (sheet, source) in kinds.into_iter().zip(sheets) {
        let Some(source) = source else { continue };
        let input = Source::new(&source)?.input()?;
        let done = detached(py, || match &input.bytes {
            Some(bytes) => states.import(sheet, bytes, &options),
            None => states.import(sheet, std::fs::read(input.path())?, &options),
        });
        let file = input.name.as_deref();
        warn(py, &done.map_err(|error| exception(py, error, file))?.warnings, file)?;
    }
    let document = detached(py, || states.document().map(|it| it.into_owned()));
    let document = document.map_err(|error| exception(py, error, None))?;
    let encoding = into.and_then(|model| model.0.encoding);
    Ok(Shared::new(Editor::new(document, None)).read_from(None, encoding).into())
}

/// The id, the entity, the label and the attributes of each state entity.
#[pyfunction]
pub fn state_entities<'py>(py: Python<'py>, model: &Model) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let editor = model.0.snapshot();
    let states = detached(py, || state::Model::read(editor.document()));
    let states = states.map_err(|error| exception(py, error, model.0.file()))?;
    let all = states.binding().document().instances().map(|it| it.id());
    let mut ids: Vec<Id> = all.filter(|&id| states.is_state_entity(id)).collect();
    ids.sort();

    // A MIM file is shown in the terms of the ARM, so these are not the model's own instances.
    let plain = |value: Value<'_>| match value {
        Value::Ref(id) => id.0.into_bound_py_any(py),
        Value::List(list) => {
            let mut ids = Vec::from_iter(list.iter().filter_map(Value::as_id).map(u64::from));
            ids.sort();
            ids.into_bound_py_any(py)
        }
        other => to_python::value(py, &model.0, other),
    };
    let entry = |id: Id| {
        let ((entity, values), attributes) = (describe_state(&states, id), PyDict::new(py));
        values
            .into_iter()
            .try_for_each(|(name, value)| attributes.set_item(name, plain(value)?))?;
        (id.0, entity, states.label(id), attributes).into_bound_py_any(py)
    };
    ids.into_iter().map(entry).collect()
}

type Period = (String, String, Option<String>, Option<String>, Option<Duration>, String, bool, u64);

#[pyfunction]
pub fn state_history(py: Python<'_>, model: &Model, item: Option<&str>) -> PyResult<Vec<Period>> {
    model.run(py, |editor| {
        let states = state::Model::read(editor.document())?;
        let history = match item {
            Some(name) => states.history(states.find_item(name)?),
            None => states.whole_history(),
        };
        let period = |it: &state::Period| {
            let [start, end] = [it.start(), it.end()].map(|at| at.map(|at| at.to_string()));
            let (item, label) = (history.name(it.item()).into(), history.label(it).into());
            let (how, has_ended) = (it.certainty().to_string(), it.ended_by().is_some());
            (item, label, start, end, it.duration(), how, has_ended, it.state().id().0)
        };
        Ok(history.periods().iter().map(period).collect())
    })
}

type Conclusion = (Option<String>, String, String, u64, Vec<u64>, Vec<u64>);
/// The relationships that cannot be met, and the states that stand against them.
type Contradiction = (Vec<u64>, Vec<u64>);

#[pyfunction]
pub fn state_diagnose(
    py: Python<'_>,
    model: &Model,
    present: Vec<String>,
    absent: Vec<String>,
    item: Option<&str>,
    at: Option<&str>,
) -> PyResult<(Vec<Conclusion>, Option<Contradiction>)> {
    let at: Option<Moment> = at.map(str::parse).transpose().map_err(usage)?;
    let (diagnosis, labels) = model.run(py, |editor| {
        let states = state::Model::read(editor.document())?;
        let mut evidence = match (item.map(|name| states.find_item(name)).transpose()?, at) {
            (Some(item), Some(at)) => states.evidence_at(item, at),
            (Some(item), None) => states.evidence(item),
            (None, _) => Evidence::new(),
        };
        for name in &present {
            evidence = evidence.present(states.find_definition(name)?);
        }
        for name in &absent {
            evidence = evidence.absent(states.find_definition(name)?);
        }
        let diagnosis = states.diagnose(&evidence)?;
        let labels =
            Vec::from_iter(diagnosis.conclusions().iter().map(|it| states.label(it.state())));
        Ok((diagnosis, labels))
    })?;
    if !diagnosis.is_exhaustive() {
        let words = "the model is too tangled to examine every case: more states may be settled";
        warn_of(py, vec![words.to_owned()])?;
    }

    let basis = |via: &[Id], premises: &[part21::bind::Ref<state::StateDefinition>]| {
        (via.iter().map(|id| id.0).collect(), premises.iter().map(|it| it.id().0).collect())
    };
    let conclusions = diagnosis.conclusions().iter().zip(labels).map(|(it, label)| {
        let (via, premises) = basis(it.via(), it.premises());
        (label, it.verdict().to_string(), it.reason().to_string(), it.state().id().0, via, premises)
    });
    Ok((conclusions.collect(), diagnosis.contradiction().map(|it| basis(it.via(), it.premises()))))
}
