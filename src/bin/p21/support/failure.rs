//! How a command ends.

use std::io;

use part21::ErrorKind;

use super::report;

/// The exit status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Done = 0,
    /// The data is at fault.
    Faulty = 1,
    /// A wrong call, or a file that could not be opened or written.
    Trouble = 2,
}

impl Status {
    pub fn faulty_if(is_faulty: bool) -> Status {
        if is_faulty { Status::Faulty } else { Status::Done }
    }
}

pub type Outcome<T = Status> = Result<T, Failure>;

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// The cause has been printed.
    Reported(Status),
    /// The cause is still to be printed.
    Message(Status, String),
    /// Whoever read the output has stopped, as `head` does.
    PipeClosed,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::Message(Status::Trouble, message.into())
    }

    /// Turns a closed pipe into the default result.
    pub fn unless_closed<T: Default>(outcome: Outcome<T>) -> Outcome<T> {
        if let Err(Failure::PipeClosed) = outcome { Ok(T::default()) } else { outcome }
    }

    pub fn report(self) -> Status {
        match self {
            Failure::PipeClosed => Status::Done,
            Failure::Reported(status) => status,
            Failure::Message(status, message) => {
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
            (_, Some(io::ErrorKind::BrokenPipe)) => Failure::PipeClosed,
            (ErrorKind::Data, _) => Failure::Message(Status::Faulty, error.to_string()),
            _ => Failure::usage(error.to_string()),
        }
    }
}
