//! How a command ends, and what it says on standard error.

use std::fmt::Display;
use std::io::{self, Write};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Success = 0,
    /// A candidate failed its check, or a bound was found broken.
    Refuted = 1,
    Usage = 2,
    MissingValue = 3,
}

/// Why a command stopped early.
#[derive(Debug)]
pub(crate) enum Failure {
    /// Wrong usage, or a file that cannot be read or written.
    Message(String),
    /// Whoever read the output has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn report(self) -> Exit {
        match self {
            Self::Message(message) => {
                say(format_args!("error: {message}"));
                Exit::Usage
            }
            Self::ClosedPipe => Exit::Success,
        }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::Message(error.to_string())
    }
}

/// For errors in writing. Those in reading arrive as messages that name their file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Message(format!("cannot write the output: {error}")),
        }
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(super) fn say(message: impl Display) {
    if super::host::with(|host| host.notes.push(message.to_string())).is_none() {
        let _ = writeln!(io::stderr(), "{message}");
    }
}
