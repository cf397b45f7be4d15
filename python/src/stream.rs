//! Reading instances one by one.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{Cursor, Read};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, TryLockError};

use part21::scripting::{Editor, OwnedInstance};
use part21::{Diagnostics, Document};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::errors::{self, exception, warn};
use crate::files::{Reader, Source};
use crate::handle::{Instance, Shared};
use crate::header::Header;
use crate::read;
use crate::threads::detached;

/// How many instances are read for each release of the GIL. Beside a busy thread, getting it back
/// takes milliseconds.
const BATCH: usize = 2048;

type Input = Box<dyn Read + Send>;

/// The instances of a file, one by one. `part21.stream` makes one.
#[pyclass(frozen, module = "part21")]
pub struct Stream {
    model: Arc<Shared>,
    progress: Mutex<Progress>,
    failure: Arc<OnceLock<PyErr>>,
    diagnostics: OnceLock<Diagnostics>,
}

#[derive(Default)]
struct Progress {
    rest: Option<part21::Stream<Input>>,
    ready: VecDeque<OwnedInstance>,
    /// How the file ended, to be told after what is ready.
    end: Option<part21::Result<Diagnostics>>,
}

impl Progress {
    fn fill(&mut self) {
        while let Some(rest) = self.rest.as_mut().filter(|_| self.ready.len() < BATCH) {
            match rest.next_instance() {
                Ok(Some(instance)) => self.ready.push_back(instance.into()),
                Ok(None) => {
                    let summary = self.rest.take().map(part21::Stream::finish);
                    self.end = summary.map(|summary| Ok(summary?.diagnostics().clone()));
                }
                Err(error) => (self.rest, self.end) = (None, Some(Err(error))),
            }
        }
    }
}

impl Stream {
    /// It never waits: the holder may be this very thread, or one that needs the GIL.
    fn progress(&self) -> PyResult<MutexGuard<'_, Progress>> {
        self.progress.try_lock().or_else(|error| match error {
            TryLockError::Poisoned(guard) => Ok(guard.into_inner()),
            TryLockError::WouldBlock => {
                Err(PyValueError::new_err("the stream is already being read"))
            }
        })
    }
}

#[pymethods]
impl Stream {
    /// The header, which is read before the first instance.
    #[getter]
    fn header(&self) -> Header {
        Header(self.model.clone())
    }

    /// The warnings from reading. They are known only after the last instance.
    #[getter]
    fn diagnostics<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        errors::list(py, self.diagnostics.get().into_iter().flatten(), self.model.file())
    }

    /// Stops reading. A file object that was passed in stays open.
    fn close(&self) -> PyResult<()> {
        let old = std::mem::take(&mut *self.progress()?);
        drop(old);
        Ok(())
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_details))]
    fn __exit__(&self, _details: &Bound<'_, PyTuple>) -> PyResult<()> {
        self.close()
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Instance>> {
        let mut guard = self.progress()?;
        let progress = &mut *guard;
        if progress.ready.is_empty() && progress.rest.is_some() {
            py.check_signals()?;
            detached(py, || progress.fill());
        }
        if let Some(owned) = progress.ready.pop_front() {
            let handle = self.model.instance(owned.get().id());
            return Ok(Some(Instance { streamed: Some(Box::new(owned)), ..handle }));
        }
        let Some(end) = progress.end.take() else { return Ok(None) };
        drop(guard);
        if let Some(failure) = self.failure.get() {
            return Err(failure.clone_ref(py));
        }
        let diagnostics = end.map_err(|error| exception(py, error, self.model.file()))?;
        let losses = self.diagnostics.get_or_init(|| diagnostics).iter().filter(|it| it.is_loss());
        warn(py, losses, self.model.file()).map(|()| None)
    }

    fn __repr__(&self) -> String {
        let file = self.model.file().map(|it| format!(" {it:?}")).unwrap_or_default();
        format!("<part21.Stream{file}>")
    }
}

/// Reads the instances of a file one by one, without holding the file in memory.
///
/// The arguments are those of `open`. The instances cannot be changed, and a reference has only its
/// `id`. A fault raises `part21.Error` when the loop gets to it.
#[pyfunction]
#[pyo3(signature = (source, *, strict=false, recover=false, encoding=None, schema=None))]
pub fn stream(
    source: &Bound<'_, PyAny>,
    strict: bool,
    recover: bool,
    encoding: Option<&str>,
    schema: Option<&Bound<'_, PyAny>>,
) -> PyResult<Stream> {
    let (py, options) = (source.py(), read::options(strict, recover, read::code_page(encoding)?)?);
    let (source, failure) = (Source::new(source)?, Arc::<OnceLock<PyErr>>::default());
    let name = source.name();
    let input: std::io::Result<Input> = match source {
        Source::Path(path) => detached(py, || Ok(Box::new(File::open(path)?) as Input)),
        Source::Bytes(bytes) => Ok(Box::new(Cursor::new(bytes))),
        Source::File(file) => Ok(Box::new(Reader::new(file, failure.clone()))),
    };
    let rest = detached(py, || options.stream(input?)).map_err(|error| match failure.get() {
        Some(failure) => failure.clone_ref(py),
        None => exception(py, error, name.as_deref()),
    })?;

    let mut document = Document::default();
    *document.header_mut() = rest.header().clone();
    let vocabulary = read::vocabulary(py, schema, &document)?;
    let mut model = Shared::new(Editor::new(document, vocabulary)).read_from(name, None);
    model.is_stream = true;
    let progress = Mutex::new(Progress { rest: Some(rest), ..Progress::default() });
    Ok(Stream { model: Arc::new(model), progress, failure, diagnostics: OnceLock::new() })
}
