//! The methods of `Instance`.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use part21::scripting::Key;
use pyo3::exceptions::{PyAttributeError, PyIndexError, PyKeyError, PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PySlice, PyString, PyTuple};

use crate::errors::refused;
use crate::handle::Instance;
use crate::{from_python, to_python};

/// How many characters of its line the `repr` of an instance shows.
const SHOWN: usize = 200;
/// What Python finds before the attributes of the schema.
const MEMBERS: [&str; 6] = ["id", "type", "line", "is_a", "attributes", "parts"];

type NoParameter = fn(String) -> PyErr;

impl Instance {
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.with(|editor, it| match it.is_complex() {
            false => to_python::tuple(py, &self.model, it.params()),
            true => {
                let values = editor.parts(it).into_iter().flat_map(|part| part.params());
                to_python::tuple(py, &self.model, values)
            }
        })
    }

    fn get<'py>(
        &self,
        py: Python<'py>,
        key: Key<'_>,
        lacking: NoParameter,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.with(|editor, it| {
            let value = editor.get(it, key).map_err(|refusal| refused(refusal, lacking))?;
            to_python::value(py, &self.model, value)
        })
    }

    fn set(&self, key: Key<'_>, value: &Bound<'_, PyAny>, lacking: NoParameter) -> PyResult<()> {
        if self.model.is_stream {
            return Err(PyTypeError::new_err("an instance from a stream cannot be changed"));
        }
        let param = from_python::param(&self.model, value)?;
        let done = self.model.edit(|editor| editor.set(self.id, key, &param));
        done.map_err(|refusal| refused(refusal, lacking))
    }

    /// What stands between square brackets.
    fn key<'a>(&self, key: &'a Bound<'_, PyAny>) -> PyResult<(Key<'a>, NoParameter)> {
        if let Ok(name) = key.cast::<PyString>() {
            return Ok((Key::Name(name.to_str()?), PyKeyError::new_err));
        }
        let position = match key.extract::<isize>() {
            Ok(back @ ..0) => self.__len__()?.checked_add_signed(back),
            Ok(index) => Some(index.cast_unsigned()),
            Err(error) if error.is_instance_of::<PyOverflowError>(key.py()) => None,
            Err(error) => return Err(error),
        };
        Ok((Key::Position(position.unwrap_or(usize::MAX)), PyIndexError::new_err))
    }
}

#[pymethods]
impl Instance {
    /// Its number in the file: 12 for `#12`. Even an instance that is not there has one.
    #[getter]
    fn id(&self) -> u64 {
        self.id.0
    }

    /// The name of its entity, in capitals. The parts of a complex instance are joined by `+`.
    #[getter(r#type)]
    fn entity<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        self.with(|_, it| Ok(PyString::new(py, it.type_name())))
    }

    /// The line of the file on which it starts, or None if it was not read from one.
    #[getter]
    fn line(&self) -> PyResult<Option<u64>> {
        self.with(|_, it| Ok(self.streamed.as_ref().map_or_else(|| it.line(), |copy| copy.line())))
    }

    /// Whether it is of this entity or of a subtype.
    #[pyo3(signature = (entity, /))]
    fn is_a(&self, entity: &str) -> PyResult<bool> {
        self.with(|editor, it| Ok(editor.is_a(it, entity)))
    }

    /// Its parameters by name. One whose name is unknown or taken has its position as its key.
    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.with(|editor, it| {
            let all = PyDict::new(py);
            for (position, field) in editor.fields(it).into_iter().enumerate() {
                let value = to_python::value(py, &self.model, field.value())?;
                match field.name() {
                    Some(name) if !all.contains(name)? => all.set_item(name, value)?,
                    _ => all.set_item(position, value)?,
                }
            }
            Ok(all)
        })
    }

    /// The name and the parameters of each part of a complex instance. A simple one has one part.
    fn parts<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Bound<'py, PyTuple>)>> {
        let pair = |part: part21::Part<'_>| {
            Ok((part.name().to_owned(), to_python::tuple(py, &self.model, part.params())?))
        };
        self.with(|editor, it| editor.parts(it).into_iter().map(pair).collect())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let values = self.values(py)?;
        self.len.store(values.len(), Ordering::Relaxed);
        values.try_iter()
    }

    fn __len__(&self) -> PyResult<usize> {
        match self.len.load(Ordering::Relaxed) {
            known @ 1.. if self.model.peek(|editor| editor.document().contains(self.id)) => {
                Ok(known)
            }
            _ => self.with(|_, it| Ok(it.parts().map(|part| part.params().len()).sum())),
        }
    }

    fn __bool__(&self) -> bool {
        true
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        if key.is_instance_of::<PySlice>() {
            return self.values(key.py())?.as_any().get_item(key);
        }
        let (found, lacking) = self.key(key)?;
        self.get(key.py(), found, lacking)
    }

    fn __setitem__(&self, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let (key, lacking) = self.key(key)?;
        self.set(key, value, lacking)
    }

    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        // Python and its libraries probe for such names, and expect nothing else than this.
        if name.starts_with('_') {
            return Err(PyAttributeError::new_err(format!(
                "an instance has no attribute `{name}`"
            )));
        }
        self.get(py, Key::Name(name), PyAttributeError::new_err)
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        if MEMBERS.contains(&name) {
            return Err(PyAttributeError::new_err(format!(
                "`{name}` cannot be set; the schema's attribute of that name is instance[\"{name}\"]"
            )));
        }
        self.set(Key::Name(name), value, PyAttributeError::new_err)
    }

    fn __dir__(&self) -> Vec<String> {
        let names = self.with(|editor, it| {
            Ok(editor.fields(it).iter().filter_map(|it| it.name().map(str::to_owned)).collect())
        });
        [MEMBERS.map(String::from).into(), names.unwrap_or_else(|_| Vec::new())].concat()
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.id == other.id && Arc::ptr_eq(&self.model, &other.model)
    }

    fn __hash__(&self) -> u64 {
        self.id.0
    }

    fn __str__(&self) -> PyResult<String> {
        self.with(|_, it| Ok(it.to_string()))
    }

    fn __repr__(&self) -> String {
        match self.__str__() {
            // The line is ASCII.
            Ok(line) => match line.get(..SHOWN).filter(|_| line.len() > SHOWN) {
                Some(start) => format!("{start}..."),
                None => line.trim_end_matches(';').to_owned(),
            },
            Err(_) if self.model.is_stream => self.id.to_string(),
            Err(_) => format!("<{}, not in the model>", self.id),
        }
    }
}
