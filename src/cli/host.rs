//! Lets another language run a command in its own process, and stand in for the terminal.
//!
//! A command talks to its surroundings only from the thread that called it, so the host is kept there.

use std::cell::RefCell;
use std::io::{self, Write};

use crate::table::{Cells, Record};
use crate::{Error, Interrupt};

/// The surroundings of a command.
#[derive(Default)]
pub(crate) struct Host {
    pub interrupt: Interrupt,
    /// A header and its rows, which are read in place of the command's FILE.
    pub table: Option<(Cells, Vec<Record>)>,
    /// What would go to standard output.
    pub output: Vec<u8>,
    /// The lines that would go to standard error.
    pub notes: Vec<String>,
}

thread_local! {
    static HOST: RefCell<Option<Host>> = const { RefCell::new(None) };
}

/// Runs `command` with `host` in place of the terminal. Returns the host, which then holds the command's output.
#[cfg(feature = "python")]
pub(super) fn hosting<T>(host: Host, command: impl FnOnce() -> T) -> (T, Host) {
    HOST.set(Some(host));
    let outcome = command();
    (outcome, HOST.take().unwrap_or_default())
}

/// Acts on the host, if there is one.
pub(super) fn with<T>(action: impl FnOnce(&mut Host) -> T) -> Option<T> {
    HOST.with_borrow_mut(|host| host.as_mut().map(action))
}

pub(super) fn interrupt() -> Option<Interrupt> {
    with(|host| host.interrupt.clone())
}

pub(super) fn check_interrupt() -> Result<(), Error> {
    with(|host| host.interrupt.check()).unwrap_or(Ok(()))
}

pub(super) fn standard_output() -> Box<dyn Write> {
    if with(|_| ()).is_some() { Box::new(Capture) } else { Box::new(io::stdout()) }
}

struct Capture;

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        with(|host| host.output.extend_from_slice(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
