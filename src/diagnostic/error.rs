//! The crate's one error type.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Diagnostics, Severity, quote};

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed.
///
/// Loading a schema gives a [`SchemaError`](crate::express::SchemaError), which also names the file
/// at fault, and `?` turns that into this type. An [`Id`](crate::Id) parses as an integer does.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Cause>);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{}{error}", prefix(path.as_deref()))]
    Io { error: io::Error, path: Option<PathBuf> },
    #[error("{}", first_error(.0))]
    Data(Diagnostics),
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Shared(Arc<InFile>),
}

/// An error with the file that it is about, if there is one.
#[derive(Debug, thiserror::Error)]
#[error("{}{error}", prefix(path.as_deref()))]
pub(crate) struct InFile {
    pub(crate) path: Option<PathBuf>,
    pub(crate) error: Error,
}

fn prefix(path: Option<&Path>) -> String {
    path.map(|path| quote::path(path) + ": ").unwrap_or_default()
}

fn first_error(diagnostics: &Diagnostics) -> String {
    let errors = diagnostics.count(Severity::Error);
    match diagnostics.iter().find(|found| found.severity() == Severity::Error) {
        Some(first) if errors > 1 => format!("{first}, and {} more", errors - 1),
        Some(first) => first.to_string(),
        None => format!("{errors} errors in the data"),
    }
}

/// Who is at fault for an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be opened, read or written: see [`Error::io_error`].
    Io,
    /// The data is at fault: see [`Error::diagnostics`].
    Data,
    /// The call is at fault, as with an id that is not there or a name that is no keyword.
    Usage,
}

impl Error {
    pub(crate) fn data(diagnostics: Diagnostics) -> Self {
        Error(Box::new(Cause::Data(diagnostics)))
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Error(Box::new(Cause::Usage(message.into())))
    }

    pub(crate) fn shared(error: Arc<InFile>) -> Self {
        Error(Box::new(Cause::Shared(error)))
    }

    /// The diagnostics, if the data is at fault.
    pub(crate) fn into_diagnostics(self) -> Result<Diagnostics> {
        match *self.0 {
            Cause::Data(diagnostics) => Ok(diagnostics),
            cause => Err(Error(Box::new(cause))),
        }
    }

    /// Names the file in an I/O error.
    pub(crate) fn at(mut self, file: &Path) -> Self {
        if let Cause::Io { path, .. } = &mut *self.0 {
            *path = Some(file.to_owned());
        }
        self
    }

    /// Who is at fault.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Cause::Io { .. } => ErrorKind::Io,
            Cause::Data(_) => ErrorKind::Data,
            Cause::Usage(_) => ErrorKind::Usage,
            Cause::Shared(shared) => shared.error.kind(),
        }
    }

    /// Every error and warning found in the data. Empty unless the kind is [`ErrorKind::Data`].
    pub fn diagnostics(&self) -> &Diagnostics {
        match &*self.0 {
            Cause::Data(diagnostics) => diagnostics,
            Cause::Shared(shared) => shared.error.diagnostics(),
            _ => Diagnostics::NONE,
        }
    }

    /// The operating system's error, if the kind is [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        match &*self.0 {
            Cause::Io { error, .. } => Some(error),
            Cause::Shared(shared) => shared.error.io_error(),
            _ => None,
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match *error.0 {
            Cause::Io { error, path: None } => error,
            cause => {
                let error = Error(Box::new(cause));
                io::Error::new(
                    error.io_error().map_or(io::ErrorKind::InvalidData, io::Error::kind),
                    error,
                )
            }
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Error(Box::new(Cause::Io { error, path: None }))
    }
}
