//! Python objects as parameters.

use std::collections::HashMap;
use std::sync::Arc;

use part21::{Param, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::classes::classes;
use crate::errors::usage;
use crate::files::wrong_type;
use crate::handle::{Instance, Shared};

/// As deep as a file may nest. It also stops a list that contains itself.
const DEEPEST: usize = 64;
/// A list that holds the same list many times can stand for more than any memory holds.
const MOST_BYTES: usize = 1 << 30;
const BYTES_A_VALUE: usize = 16;
const LARGE_LIST: usize = 4096;

/// The parameter for an object. This may run any Python code.
pub fn param(model: &Arc<Shared>, object: &Bound<'_, PyAny>) -> PyResult<Param> {
    Conversion::new(model).param(object, 0)
}

pub fn params(model: &Arc<Shared>, objects: &Bound<'_, PyAny>) -> PyResult<Vec<Param>> {
    if !is_list(objects) {
        return Err(wrong_type("a tuple of parameters", objects));
    }
    Conversion::new(model).members(objects, 0)
}

fn is_list(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyTuple>() || object.is_instance_of::<PyList>()
}

struct Conversion<'a> {
    model: &'a Arc<Shared>,
    /// About how large the result has become.
    bytes: usize,
    /// Each large list by its address and depth, with its size. Holding it keeps the address its own.
    lists: HashMap<(usize, usize), (Py<PyAny>, Param, usize)>,
}

impl<'a> Conversion<'a> {
    fn new(model: &'a Arc<Shared>) -> Self {
        Conversion { model, bytes: 0, lists: HashMap::new() }
    }

    fn param(&mut self, object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Param> {
        let (py, classes) = (object.py(), classes(object.py())?);
        let is = |class: &Py<PyAny>| object.get_type().is_subclass(class.bind(py));
        if depth > DEEPEST {
            return Err(PyValueError::new_err(format!("a value nests more than {DEEPEST} deep")));
        }
        self.count(BYTES_A_VALUE)?;

        if object.is_none() {
            Ok(Param::unset())
        } else if let Ok(truth) = object.cast::<PyBool>() {
            Ok(truth.is_true().into())
        } else if object.is_instance_of::<Instance>() {
            Ok(self.model.id_of(object)?.into())
        } else if let Ok(number) = object.cast::<PyFloat>() {
            match number.value() {
                _ if is(&classes.long_real)? => self.parse(&object.getattr("text")?, is_real),
                number if number.is_finite() => Ok(number.into()),
                _ => Err(not_finite()),
            }
        } else if object.is_instance_of::<PyInt>() {
            object.extract::<i64>().map(Param::from).or_else(|_| {
                let digits = py.get_type::<PyInt>().call_method1("__repr__", (object,))?;
                self.parse(&digits, |_| true)
            })
        } else if let Ok(text) = object.cast::<PyString>() {
            let text = text.to_str()?;
            self.count(text.len())?;
            Ok(if is(&classes.enumeration)? { Param::enumeration(text) } else { text.into() })
        } else if is_list(object) {
            self.list(object, depth)
        } else if object.is(&classes.derived) {
            Ok(Param::derived())
        } else if is(&classes.typed)? {
            let name: String = object.getattr("type")?.extract()?;
            self.count(name.len())?;
            Ok(Param::typed(&name, self.param(&object.getattr("value")?, depth + 1)?))
        } else if is(&classes.literal)? {
            self.parse(&object.getattr("text")?, is_literal)
        } else if object.get_type().hasattr("tolist")? {
            // NumPy's arrays and numbers.
            self.param(&object.call_method0("tolist")?, depth + 1)
        } else if is(&py.import("decimal")?.getattr("Decimal")?.unbind())? {
            if !object.call_method0("is_finite")?.is_truthy()? {
                return Err(not_finite());
            }
            let text = object.call_method1("__format__", ("E",))?;
            let has_point = text.contains(".")?;
            let text = if has_point { text } else { text.call_method1("replace", ("E", ".E"))? };
            self.parse(&text, is_real)
        } else {
            Err(wrong_type("a value that Part 21 can hold", object))
        }
    }

    /// A large list is converted only once, so that the limit is soon reached if it is repeated.
    fn list(&mut self, list: &Bound<'_, PyAny>, depth: usize) -> PyResult<Param> {
        let (key, start) = ((list.as_ptr().addr(), depth), self.bytes);
        if let Some(&(_, _, bytes)) = self.lists.get(&key) {
            return self.count(bytes).map(|()| self.lists[&key].1.clone());
        }
        let param = Param::list(self.members(list, depth + 1)?);
        if depth > 0 && self.bytes - start > LARGE_LIST {
            self.lists.insert(key, (list.clone().unbind(), param.clone(), self.bytes - start));
        }
        Ok(param)
    }

    fn members(&mut self, list: &Bound<'_, PyAny>, depth: usize) -> PyResult<Vec<Param>> {
        list.py().check_signals()?;
        let mut members = Vec::new();
        for member in list.try_iter()? {
            members.push(self.param(&member?, depth)?);
        }
        Ok(members)
    }

    /// Reads Part 21, which must be a value that passes `test`.
    fn parse(&mut self, text: &Bound<'_, PyAny>, test: fn(Value<'_>) -> bool) -> PyResult<Param> {
        let text = text.cast::<PyString>()?.to_str()?;
        self.count(text.len())?;
        let param: Param = text.parse().map_err(usage)?;
        match test(param.value().map_err(usage)?) {
            true => Ok(param),
            false => Err(PyValueError::new_err(
                "a Literal holds a binary, a value instance, a constant or a resource",
            )),
        }
    }

    fn count(&mut self, bytes: usize) -> PyResult<()> {
        self.bytes += bytes;
        match self.bytes > MOST_BYTES {
            true => Err(PyValueError::new_err("a value would take more than 1 GiB")),
            false => Ok(()),
        }
    }
}

fn not_finite() -> PyErr {
    PyValueError::new_err("Part 21 has no NaN and no infinity; None stands for no value")
}

fn is_real(value: Value<'_>) -> bool {
    matches!(value, Value::Real(_))
}

fn is_literal(value: Value<'_>) -> bool {
    matches!(value, Value::Binary(_) | Value::ValueRef(_) | Value::Constant(_) | Value::Resource(_))
}
