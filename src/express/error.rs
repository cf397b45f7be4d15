//! Why a schema could not be loaded.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostics, Error, ErrorKind, Finding};

/// Why a schema could not be loaded. It displays as file, line and cause.
///
/// A schema may be spread over many files, so this says which one its diagnostics are about.
/// `?` turns it into an [`Error`] with the same message, kind and diagnostics.
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct SchemaError(Arc<Error>);

impl SchemaError {
    pub(super) fn new(path: Option<&Path>, error: Error) -> SchemaError {
        SchemaError(Arc::new(path.into_iter().fold(error, Error::at)))
    }

    pub(super) fn io(path: &Path, error: std::io::Error) -> SchemaError {
        SchemaError::new(Some(path), error.into())
    }

    /// For a schema that is not there, or is there twice.
    pub(super) fn unknown(message: String) -> SchemaError {
        SchemaError::new(None, Finding::error(Code::UnknownSchema, None, message).into_error(&[]))
    }

    /// [`ErrorKind::Io`] if a file could not be read, and otherwise [`ErrorKind::Data`].
    pub fn kind(&self) -> ErrorKind {
        self.0.kind()
    }

    /// The file at fault. There is none for a schema given as text, or one that was not found.
    pub fn path(&self) -> Option<&Path> {
        self.0.path()
    }

    /// The faults in that file.
    pub fn diagnostics(&self) -> &Diagnostics {
        self.0.diagnostics()
    }

    /// The operating system's error, if a file could not be read.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io_error()
    }
}

/// As for [`Error`].
impl std::fmt::Debug for SchemaError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Debug::fmt(&self.0, f)
    }
}

impl From<SchemaError> for Error {
    fn from(error: SchemaError) -> Error {
        Error::shared(error.0)
    }
}
