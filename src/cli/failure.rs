//! How a command ends, and what it says on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use crate::Error;
use crate::tasks::Failures;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Success = 0,
    /// A candidate failed its check, or a bound was found broken.
    Refuted = 1,
    Usage = 2,
    MissingValue = 3,
}

/// Why a command stopped early.
#[derive(Debug)]
pub(super) enum Failure {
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

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        Self::Message(message.into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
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
    let _ = writeln!(io::stderr(), "{message}");
}

pub(super) fn say_warnings(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| say(format_args!("warning: {warning}")));
}

/// Ends a command whose one case has no value.
pub(super) fn no_value(error: &Error) -> Exit {
    say(format_args!("error: {error}"));
    Exit::MissingValue
}

pub(super) fn report_failures(failures: &Failures) -> Exit {
    if failures.rows == 0 {
        say("warning: there are no rows");
    }
    if failures.failed == 0 {
        return Exit::Success;
    }
    failures.first_messages.iter().for_each(|message| say(format_args!("error: {message}")));
    say(format_args!("no value for {} of {} rows; the column `message` says why", failures.failed, failures.rows));
    Exit::MissingValue
}
