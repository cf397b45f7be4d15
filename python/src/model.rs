//! `Model`: a file in memory.

use std::ops::Range;
use std::sync::Arc;

use part21::graph::{self, MergeOptions, TableOptions};
use part21::scripting::Editor;
use part21::{Document, Form, Id, WriteOptions};
use pyo3::exceptions::{PyKeyError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString, PyTuple};

use crate::errors::{self, exception, missing, refused, usage, warn, warn_of};
use crate::files::{self, wrong_type};
use crate::handle::{Instance, Shared};
use crate::header::{Header, strings};
use crate::threads::detached;
use crate::{from_python, table, tree};

/// A STEP or IFC file in memory. `part21.open` reads one, and `Model("IFC4")` makes an empty one.
///
/// Iterating gives its instances in file order. `model[12]` is the instance `#12`, and a string in
/// the brackets is a GlobalId. `bytes(model)` is what `save` would write.
#[pyclass(frozen, mapping, module = "part21")]
pub struct Model(pub Arc<Shared>);

impl From<Shared> for Model {
    fn from(shared: Shared) -> Model {
        Model(Arc::new(shared))
    }
}

impl Model {
    /// Runs `work` on the data as it is now, without the GIL.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Editor) -> part21::Result<T> + Send,
    ) -> PyResult<T> {
        let editor = self.0.snapshot();
        detached(py, || work(&editor)).map_err(|error| exception(py, error, self.0.file()))
    }

    /// A new model that `make` makes from this one.
    fn derive(
        &self,
        py: Python<'_>,
        make: impl FnOnce(&Document) -> part21::Result<Document> + Send,
    ) -> PyResult<Model> {
        let made = self.run(py, |editor| Ok(editor.derive(make(editor.document())?)))?;
        warn(py, made.document().diagnostics(), self.0.file())?;
        Ok(Shared::new(made).into())
    }

    /// The ids for the name of an entity, for an instance, or for an iterable of instances.
    fn select(&self, what: &Bound<'_, PyAny>) -> PyResult<Vec<Id>> {
        if let Ok(entity) = what.cast::<PyString>() {
            let entity = entity.to_str()?;
            return self.0.peek(|editor| editor.by_type(entity, true)).map_err(usage);
        }
        if what.is_instance_of::<Instance>() {
            return Ok(vec![self.existing(what)?]);
        }
        let mut ids = Vec::new();
        for instance in what.try_iter()? {
            what.py().check_signals()?;
            ids.push(self.existing(&instance?)?);
        }
        Ok(ids)
    }

    fn existing(&self, instance: &Bound<'_, PyAny>) -> PyResult<Id> {
        let id = self.0.id_of(instance)?;
        self.0
            .peek(|editor| editor.document().contains(id))
            .then_some(id)
            .ok_or_else(|| missing(id))
    }

    /// The instance for an id or a GlobalId.
    fn find(&self, key: &Bound<'_, PyAny>) -> PyResult<Option<Id>> {
        if let Ok(global_id) = key.cast::<PyString>() {
            let global_id = global_id.to_string_lossy();
            return Ok(self.0.peek(|editor| editor.by_global_id(&global_id)));
        }
        match key.extract::<u64>() {
            Ok(id) => Ok(self.0.peek(|editor| editor.document().get(id).map(|it| it.id()))),
            Err(error) if error.is_instance_of::<PyOverflowError>(key.py()) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(schema: &str) -> Model {
        Shared::new(Editor::new(Document::new(schema), None)).into()
    }

    /// The name of the schema that the header gives, in capitals, or None.
    #[getter]
    fn schema(&self) -> Option<String> {
        let names = self.0.peek(|editor| editor.document().header().schema_names());
        names.into_iter().find(|name| !name.is_empty())
    }

    /// The header, whose fields can be assigned.
    #[getter]
    fn header(&self) -> Header {
        Header(self.0.clone())
    }

    /// The warnings from reading, such as each repair.
    #[getter]
    fn diagnostics<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        errors::list(py, self.0.snapshot().document().diagnostics(), self.0.file())
    }

    /// The instances of an entity and of its subtypes, in file order.
    ///
    /// The name may be in any case. One that the schema does not have raises ValueError.
    #[pyo3(signature = (entity, /, *, subtypes=true))]
    fn by_type(&self, entity: &str, subtypes: bool) -> PyResult<Vec<Instance>> {
        Ok(self.0.instances(self.0.peek(|editor| editor.by_type(entity, subtypes)).map_err(usage)?))
    }

    /// The instances that refer to this one, in file order.
    #[pyo3(signature = (instance, /))]
    fn referrers(&self, instance: &Bound<'_, PyAny>) -> PyResult<Vec<Instance>> {
        let id = self.existing(instance)?;
        let known = self.0.peek(|editor| editor.knows_referrers().then(|| editor.referrers(id)));
        let first = || self.run(instance.py(), |editor| Ok(editor.referrers(id)));
        Ok(self.0.instances(known.map_or_else(first, Ok)?))
    }

    /// Adds an instance under a new id, and returns it.
    ///
    /// Give its parameters in order, its attributes by name, or both. An optional attribute that
    /// is left out has no value. For a complex instance, give a list such as `parts()` returns.
    #[pyo3(signature = (entity, /, *parameters, **attributes))]
    fn add(
        &self,
        entity: &Bound<'_, PyAny>,
        parameters: &Bound<'_, PyTuple>,
        attributes: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Instance> {
        let added = if let Ok(parts) = entity.cast::<PyList>() {
            if !parameters.is_empty() || attributes.is_some() {
                return Err(PyTypeError::new_err("a complex instance takes only its parts"));
            }
            let parts = entries(parts, |values| from_python::params(&self.0, values))?;
            self.0.edit(|editor| match &parts[..] {
                [(entity, only)] => editor.add(entity, only, &[]),
                parts => editor.add_complex(parts),
            })
        } else {
            let entity: String = entity.extract()?;
            let first = from_python::params(&self.0, parameters)?;
            let named =
                attributes.map(|all| entries(&all.items(), |it| from_python::param(&self.0, it)));
            let named = named.transpose()?.unwrap_or_default();
            self.0.edit(|editor| editor.add(&entity, &first, &named))
        };
        Ok(self.0.instance(added.map_err(|refusal| refused(refusal, PyValueError::new_err))?))
    }

    /// Removes an instance. References to it stay as they are, and `save` warns of them.
    #[pyo3(signature = (instance, /))]
    fn remove(&self, instance: &Bound<'_, PyAny>) -> PyResult<()> {
        let id = self.0.id_of(instance)?;
        self.0.edit(|editor| editor.remove(id)).map_err(|it| refused(it, PyValueError::new_err))
    }

    /// Writes to a path or a binary file object. Every byte that was not edited stays as it was.
    ///
    /// A file is replaced only once the new one is whole, and a name such as `.ifczip` or `.gz`
    /// packs it. `canonical` writes one fixed layout instead, as `p21 fmt` does.
    #[pyo3(signature = (target, *, canonical=false))]
    fn save(&self, target: &Bound<'_, PyAny>, canonical: bool) -> PyResult<()> {
        let (py, path, editor) = (target.py(), files::path(target)?, self.0.snapshot());
        if path.is_none() && !target.hasattr("write")? {
            return Err(wrong_type("a path or a file object", target));
        }
        let form = if canonical { Form::Canonical } else { Form::AsRead };
        let (options, mut bytes) = (WriteOptions::new().form(form), Vec::new());
        let (written, dangling) = detached(py, || {
            let written = match &path {
                Some(path) => options.save(editor.document(), path),
                None => options.write(editor.document(), &mut bytes),
            };
            (written, editor.references_to_removed())
        });
        drop(editor);
        let warnings = written.map_err(|error| exception(py, error, path.as_deref()))?;
        if path.is_none() {
            files::write_all(target, &bytes)?;
        }
        warn(py, &warnings, path.as_deref())?;
        let line = |(from, to): &(Id, Id)| format!("{from} refers to {to}, which was removed");
        warn_of(py, dangling.iter().map(line).collect())
    }

    /// A dict of columns, for `pandas.DataFrame` or `polars.DataFrame`.
    ///
    /// `what` is the name of an entity, or some instances. The columns are `id`, `type` and every
    /// attribute, or only `columns`, which may also have globs and properties as "SET.NAME".
    /// `properties` adds every IFC property and quantity. A reference is its id.
    #[pyo3(signature = (what, /, columns=None, *, properties=false))]
    fn table<'py>(
        &self,
        what: &Bound<'py, PyAny>,
        columns: Option<&Bound<'py, PyAny>>,
        properties: bool,
    ) -> PyResult<Bound<'py, PyDict>> {
        let columns = columns.map(strings).transpose()?.unwrap_or_default();
        let (ids, options) = (self.select(what)?, TableOptions::new().properties(properties));
        table::columns(what.py(), &self.0.snapshot(), ids, options, columns)
    }

    /// A NumPy array with a row of X, Y and Z for each point.
    ///
    /// `what` is the name of an entity, or some instances: points, directions or lists of points.
    /// Z is 0 in two dimensions. No placement or unit is applied.
    #[pyo3(signature = (what, /))]
    fn coordinates<'py>(&self, what: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, ids) = (what.py(), self.select(what)?);
        let rows =
            self.run(py, |editor| part21::scripting::coordinates(editor.document(), &ids))?;
        table::array(py, &rows)
    }

    /// The roots of the STEP assembly, or of the IFC spatial structure.
    fn tree<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        tree::roots(py, self)
    }

    /// A new model of some parts, elements or other instances, with all that they need.
    ///
    /// `what` is the name of an entity, or some instances. `bare` follows only references, and
    /// leaves out such things as a product's shape or an element's storey.
    #[pyo3(signature = (what, /, *, bare=false))]
    fn extract(&self, what: &Bound<'_, PyAny>, bare: bool) -> PyResult<Model> {
        let ids = self.select(what)?;
        if ids.is_empty() {
            return Err(PyValueError::new_err("there is no instance to extract"));
        }
        self.derive(what.py(), |document| match bare {
            true => graph::extract_bare(document, ids),
            false => graph::extract(document, ids),
        })
    }

    /// A new model with the same content in fewer bytes, and with new ids.
    fn minify(&self, py: Python<'_>) -> PyResult<Model> {
        self.derive(py, graph::minify)
    }

    fn __len__(&self) -> usize {
        self.0.peek(|editor| editor.document().len())
    }

    fn __iter__(&self) -> Instances {
        Instances { model: self.0.clone(), rows: self.0.peek(Editor::rows) }
    }

    fn __getitem__(&self, key: &Bound<'_, PyAny>) -> PyResult<Instance> {
        let found = self.find(key)?.ok_or_else(|| PyKeyError::new_err(key.clone().unbind()));
        Ok(self.0.instance(found?))
    }

    fn __contains__(&self, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        match key.is_instance_of::<Instance>() {
            true => Ok(self.existing(key).is_ok()),
            false => Ok(self.find(key)?.is_some()),
        }
    }

    fn __bytes__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        self.run(py, |editor| editor.document().write(&mut bytes))?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn __copy__(&self) -> Model {
        Shared::new(self.0.snapshot()).read_from(self.0.file.clone(), self.0.encoding).into()
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> Model {
        self.__copy__()
    }

    fn __repr__(&self) -> String {
        let file = self.0.file().map(|it| format!(" {it:?}")).unwrap_or_default();
        let schema = self.schema().map(|it| format!("{}, ", it.escape_debug())).unwrap_or_default();
        format!("<part21.Model{file}: {schema}{} instances>", self.__len__())
    }
}

/// Names with their converted values. Converting may change the list, so it is copied.
fn entries<T>(
    pairs: &Bound<'_, PyList>,
    convert: impl Fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<(String, T)>> {
    let entry = |pair: Bound<'_, PyAny>| {
        let (name, value): (String, Bound<'_, PyAny>) = pair.extract()?;
        Ok((name, convert(&value)?))
    };
    pairs.to_tuple().iter().map(entry).collect()
}

/// The instances that a model had when the loop began, less those that have been removed since.
#[pyclass(module = "part21")]
struct Instances {
    model: Arc<Shared>,
    rows: Range<usize>,
}

#[pymethods]
impl Instances {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&mut self) -> Option<Instance> {
        let id = self.model.peek(|editor| self.rows.find_map(|row| editor.id_at(row)))?;
        Some(self.model.instance(id))
    }
}

/// Joins models into a new one, with no clashing ids. The first gives the header and keeps its ids.
///
/// IFC models get one project. Models of different schemas are refused, unless `schema` gives a
/// name for the result; no instance is converted.
#[pyfunction]
#[pyo3(signature = (models, /, *, schema=None))]
pub fn merge(models: &Bound<'_, PyAny>, schema: Option<&str>) -> PyResult<Model> {
    let mut all = Vec::new();
    for model in models.try_iter()? {
        models.py().check_signals()?;
        all.push(model?.cast_into::<Model>()?);
    }
    let (first, others) =
        all.split_first().ok_or_else(|| PyValueError::new_err("there is no model to merge"))?;
    let others: Vec<_> = others.iter().map(|model| model.get().0.snapshot()).collect();
    let options = schema.into_iter().fold(MergeOptions::new(), MergeOptions::schema);
    first.get().derive(models.py(), |first| {
        options.merge([first].into_iter().chain(others.iter().map(|editor| editor.document())))
    })
}
