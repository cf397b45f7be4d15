//! The crate's one error type.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use super::{Diagnostics, Severity, quote};

/// How many faults of one kind `Debug` shows, as `p21` does.
const SHOWN: usize = 5;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed.
///
/// `Display` gives one line, with the file and the first fault. `Debug`, which Rust prints for an
/// error that `main` returns, shows the faults over excerpts of the file, as `p21` does.
///
/// ```
/// let error = part21::Document::open("missing.stp").unwrap_err();
/// assert!(error.to_string().starts_with("missing.stp: "));
///
/// let error = "#1=A(1,,2);".parse::<part21::Document>().unwrap_err();
/// assert!(format!("{error:?}").contains("1 | #1=A(1,,2);"));
/// ```
///
/// Loading a schema gives a [`SchemaError`](crate::express::SchemaError), and `?` turns that into
/// this type. An [`Id`](crate::Id) parses as an integer does.
#[derive(thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Cause>);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{}{error}", prefix(path.as_deref()))]
    Io { error: io::Error, path: Option<PathBuf> },
    #[error("{}{}", prefix(.0.path()), first_error(.0))]
    Data(Diagnostics),
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Shared(Arc<Error>),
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

    pub(crate) fn shared(error: Arc<Error>) -> Self {
        Error(Box::new(Cause::Shared(error)))
    }

    /// The diagnostics, if the data is at fault.
    pub(crate) fn into_diagnostics(self) -> Result<Diagnostics> {
        match *self.0 {
            Cause::Data(diagnostics) => Ok(diagnostics),
            cause => Err(Error(Box::new(cause))),
        }
    }

    /// Names the file that could not be used, or whose data is at fault.
    pub(crate) fn at(mut self, file: &Path) -> Self {
        match &mut *self.0 {
            Cause::Io { path, .. } => *path = Some(file.to_owned()),
            Cause::Data(diagnostics) => diagnostics.set_path(Some(file.into())),
            Cause::Usage(_) | Cause::Shared(_) => {}
        }
        self
    }

    /// The file that could not be used or whose data is at fault, as the caller named it. Data
    /// that came from memory or from a reader has none.
    pub fn path(&self) -> Option<&Path> {
        match &*self.0 {
            Cause::Io { path, .. } => path.as_deref(),
            Cause::Data(diagnostics) => diagnostics.path(),
            Cause::Usage(_) => None,
            Cause::Shared(shared) => shared.path(),
        }
    }

    /// Who is at fault.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Cause::Io { .. } => ErrorKind::Io,
            Cause::Data(_) => ErrorKind::Data,
            Cause::Usage(_) => ErrorKind::Usage,
            Cause::Shared(shared) => shared.kind(),
        }
    }

    /// Every error and warning found in the data. Empty unless the kind is [`ErrorKind::Data`].
    pub fn diagnostics(&self) -> &Diagnostics {
        match &*self.0 {
            Cause::Data(diagnostics) => diagnostics,
            Cause::Shared(shared) => shared.diagnostics(),
            _ => Diagnostics::NONE,
        }
    }

    /// The operating system's error, if the kind is [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        match &*self.0 {
            Cause::Io { error, .. } => Some(error),
            Cause::Shared(shared) => shared.io_error(),
            _ => None,
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let diagnostics = self.diagnostics();
        let is_bare = |found: &super::Diagnostic| found.place().is_none();
        if diagnostics.len() <= 1 && diagnostics.iter().all(is_bare) {
            return write!(f, "{self}");
        }
        // Rust puts `Error: ` before the first line, so that line is not yet a fault's own.
        let errors = diagnostics.count(Severity::Error);
        let plural = if errors == 1 { "" } else { "s" };
        write!(f, "{errors} error{plural} in {}\n\n", diagnostics.file_name())?;
        f.write_str(&diagnostics.report(SHOWN))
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
