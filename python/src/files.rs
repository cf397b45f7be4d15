//! Paths, bytes and file objects.
//!
//! A file object is Python code that may do anything, so it is never called under a lock that
//! another call would wait for.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::{PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PyString};

/// How much is passed to a file object at a time.
const BLOCK: usize = 1 << 20;

pub enum Source<'py> {
    Path(PathBuf),
    Bytes(PyBackedBytes),
    File(Bound<'py, PyAny>),
}

/// A source that can be read without the GIL.
pub struct Input {
    /// The path, or the name of a file object.
    pub name: Option<PathBuf>,
    /// The content, unless it is to be read from that path.
    pub bytes: Option<PyBackedBytes>,
}

impl Input {
    pub fn path(&self) -> &Path {
        self.name.as_deref().unwrap_or(Path::new(""))
    }
}

impl<'py> Source<'py> {
    pub fn new(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        if let Some(path) = path(object)? {
            Ok(Source::Path(path))
        } else if let Some(bytes) = bytes(object)? {
            Ok(Source::Bytes(bytes))
        } else if object.hasattr("read")? {
            Ok(Source::File(object.clone()))
        } else {
            Err(wrong_type("a path, bytes or a file object", object))
        }
    }

    pub fn name(&self) -> Option<PathBuf> {
        match self {
            Source::Path(path) => Some(path.clone()),
            Source::Bytes(_) => None,
            Source::File(file) => path(&file.getattr("name").ok()?).ok()?,
        }
    }

    pub fn input(self) -> PyResult<Input> {
        let name = self.name();
        let bytes = match self {
            Source::Path(_) => None,
            Source::Bytes(bytes) => Some(bytes),
            Source::File(file) => Some(content(&file.call_method0("read")?)?),
        };
        Ok(Input { name, bytes })
    }
}

pub fn wrong_type(wanted: &str, object: &Bound<'_, PyAny>) -> PyErr {
    let name = object.get_type().name();
    name.map_or_else(
        |error| error,
        |it| PyTypeError::new_err(format!("expected {wanted}, not {it}")),
    )
}

pub fn path(object: &Bound<'_, PyAny>) -> PyResult<Option<PathBuf>> {
    if !object.is_instance_of::<PyString>() && !object.get_type().hasattr("__fspath__")? {
        return Ok(None);
    }
    // A name that the system cannot encode must fail here, and not in the conversion below.
    let os = object.py().import("os")?;
    let name = os.call_method1("fsdecode", (os.call_method1("fsencode", (object,))?,))?;
    name.extract().map(Some)
}

/// The content of a bytes-like object. What could change is copied.
fn bytes(object: &Bound<'_, PyAny>) -> PyResult<Option<PyBackedBytes>> {
    if let Ok(bytes) = object.cast::<PyBytes>() {
        return Ok(Some(bytes.clone().into()));
    }
    if !object.is_instance_of::<PyByteArray>() && !object.is_instance_of::<PyMemoryView>() {
        return Ok(None);
    }
    Ok(Some(object.py().get_type::<PyBytes>().call1((object,))?.cast_into::<PyBytes>()?.into()))
}

/// What `read` gave. Text is taken as UTF-8.
fn content(read: &Bound<'_, PyAny>) -> PyResult<PyBackedBytes> {
    if let Ok(text) = read.cast::<PyString>() {
        return Ok(text.encode_utf8()?.into());
    }
    bytes(read)?.ok_or_else(|| wrong_type("bytes from read()", read))
}

/// Writes all of `bytes`, also to a file that takes only some at a time.
pub fn write_all(file: &Bound<'_, PyAny>, mut bytes: &[u8]) -> PyResult<()> {
    let py = file.py();
    let is_raw = file.is_instance(&py.import("io")?.getattr("RawIOBase")?)?;
    while !bytes.is_empty() {
        let block = &bytes[..bytes.len().min(BLOCK)];
        let written = file.call_method1("write", (PyBytes::new(py, block),))?;
        // From a raw file, None means that it would block. Others need not count.
        match written.extract().unwrap_or(if is_raw { 0 } else { block.len() }) {
            0 => return Err(PyOSError::new_err("the file object takes no more bytes")),
            count => bytes = &bytes[count.min(block.len())..],
        }
        py.check_signals()?;
    }
    Ok(())
}

/// A file object for a thread that has let go of the GIL.
pub struct Reader {
    file: Py<PyAny>,
    /// `read` may give more than was asked for, as it does for text.
    ahead: io::Cursor<Vec<u8>>,
    /// What `read` raised. The library would report it as a fault of its own.
    failure: Arc<OnceLock<PyErr>>,
}

impl Reader {
    pub fn new(file: Bound<'_, PyAny>, failure: Arc<OnceLock<PyErr>>) -> Reader {
        Reader { file: file.unbind(), ahead: io::Cursor::default(), failure }
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ahead.position() == self.ahead.get_ref().len() as u64 && !buffer.is_empty() {
            let read = |py: Python<'_>| {
                py.check_signals()?;
                Ok(content(&self.file.bind(py).call_method1("read", (buffer.len(),))?)?.to_vec())
            };
            let failed = || io::Error::other("the file object failed");
            let is_sound = self.failure.get().is_none();
            let block = is_sound.then(|| Python::try_attach(read)).flatten().ok_or_else(failed)?;
            self.ahead = io::Cursor::new(block.map_err(|error: PyErr| {
                _ = self.failure.set(error);
                failed()
            })?);
        }
        self.ahead.read(buffer)
    }
}
