//! How a command ends.

use std::io;

use part21::ErrorKind;

use super::report;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// The data is at fault.
    Faulty = 1,
    /// A wrong call, or a file that could not be opened or written.
    Trouble = 2,
}

pub type Outcome<T = Status> = Result<T, Failure>;

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// All has been said.
    Quiet(Status),
    Say(Status, String),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::Say(Status::Trouble, message.into())
    }

    pub fn report(self) -> Status {
        match self {
            Failure::Quiet(status) => status,
            Failure::Say(status, message) => {
                report::to_stderr(&report::error(&message));
                status
            }
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        part21::Error::from(error).into()
    }
}

impl From<part21::Error> for Failure {
    fn from(error: part21::Error) -> Failure {
        match (error.kind(), error.io_error().map(io::Error::kind)) {
            (_, Some(io::ErrorKind::BrokenPipe)) => Failure::Quiet(Status::Done),
            (ErrorKind::Data, _) => Failure::Say(Status::Faulty, error.to_string()),
            _ => Failure::usage(error.to_string()),
        }
    }
}
