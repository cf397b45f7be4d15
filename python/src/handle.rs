//! What a model and its instances share, and how threads share it.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use part21::scripting::{Editor, OwnedInstance};
use part21::{Encoding, Id};
use pyo3::exceptions::{PyReferenceError, PyValueError};
use pyo3::prelude::*;

use crate::errors::missing;
use crate::files::wrong_type;

/// The data of a model.
///
/// A reader takes a snapshot, and an edit copies the table only if a snapshot is still in use. The
/// lock is held only under the GIL and never while Python code runs, so nothing waits for it: not
/// another thread, not a callback, and not a forked child.
pub struct Shared {
    editor: Mutex<Arc<Editor>>,
    pub file: Option<PathBuf>,
    /// The code page, if the caller named one.
    pub encoding: Option<Encoding>,
    /// That of a stream has only its header.
    pub is_stream: bool,
}

impl Shared {
    pub fn new(editor: impl Into<Arc<Editor>>) -> Shared {
        Shared { editor: Mutex::new(editor.into()), file: None, encoding: None, is_stream: false }
    }

    #[must_use]
    pub fn read_from(self, file: Option<PathBuf>, encoding: Option<Encoding>) -> Shared {
        Shared { file, encoding, ..self }
    }

    fn lock(&self) -> MutexGuard<'_, Arc<Editor>> {
        self.editor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The data as it is now. Drop it before an edit, or that edit costs a copy.
    pub fn snapshot(&self) -> Arc<Editor> {
        self.lock().clone()
    }

    /// `work` must not call Python.
    pub fn peek<T>(&self, work: impl FnOnce(&Editor) -> T) -> T {
        work(&self.lock())
    }

    /// `edit` must not call Python.
    pub fn edit<T>(&self, edit: impl FnOnce(&mut Editor) -> T) -> T {
        edit(Arc::make_mut(&mut self.lock()))
    }

    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub fn instance(self: &Arc<Self>, id: Id) -> Instance {
        Instance { model: self.clone(), id, streamed: None, len: AtomicUsize::new(0) }
    }

    pub fn instances(self: &Arc<Self>, ids: impl IntoIterator<Item = Id>) -> Vec<Instance> {
        ids.into_iter().map(|id| self.instance(id)).collect()
    }

    /// The id of an instance of this model, which may have been removed.
    pub fn id_of(self: &Arc<Self>, object: &Bound<'_, PyAny>) -> PyResult<Id> {
        let instance = object.cast::<Instance>().map_err(|_| wrong_type("an instance", object))?;
        let Instance { model, id, .. } = instance.get();
        match Arc::ptr_eq(self, model) {
            true => Ok(*id),
            false => Err(PyValueError::new_err(format!("{id} belongs to another model"))),
        }
    }
}

/// One instance of a model.
///
/// Its attributes are Python attributes, in any case, as in `wall.Name`. Iterating gives its
/// parameters, and `instance[0]` or `instance["id"]` gives one. Any of these can be assigned.
/// `str(instance)` is its line of Part 21.
#[pyclass(frozen, mapping, module = "part21")]
pub struct Instance {
    pub model: Arc<Shared>,
    pub id: Id,
    pub streamed: Option<Box<OwnedInstance>>,
    /// How many parameters iterating it gave, or else 0. No edit changes that, and `tuple()` asks
    /// for it right afterwards.
    pub len: AtomicUsize,
}

impl Instance {
    /// Calls `work` with the instance as it is now.
    #[inline]
    pub fn with<T>(
        &self,
        work: impl FnOnce(&Editor, part21::Instance<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        let editor = self.model.snapshot();
        let streamed = self.streamed.as_ref().map(|owned| owned.get());
        match streamed.or_else(|| editor.document().get(self.id)) {
            Some(instance) => work(&editor, instance),
            None if self.model.is_stream => Err(PyReferenceError::new_err(format!(
                "a stream cannot follow the reference to {}; use its `id`, or part21.open",
                self.id
            ))),
            None => Err(missing(self.id)),
        }
    }
}
