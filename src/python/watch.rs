//! Runs work without the GIL, while the calling thread watches for signals.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::ThreadPool;

use super::errors::exception;
use crate::tasks::thread_pool;
use crate::{Error, Interrupt};

/// How long a signal may wait for its handler.
const PATIENCE: Duration = Duration::from_millis(50);
/// The most pools to keep between calls.
const KEPT: usize = 8;

/// Each call has a pool to itself, so that it never waits for the work of another, interrupted or not.
struct Pool {
    process: u32,
    threads: Option<u16>,
    pool: ThreadPool,
}

/// The pools that no call is using. Python forks with the GIL held, so a child never finds them locked.
fn idle(_gil: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take_pool(py: Python<'_>, threads: Option<u16>) -> PyResult<Pool> {
    let (process, mut idle) = (std::process::id(), idle(py));
    // A parent's threads do not exist after a fork, and dropping their pool would wait on their locks.
    idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
    match idle.iter().rposition(|pool| pool.threads == threads) {
        Some(index) => Ok(idle.remove(index)),
        None => Ok(Pool { process, threads, pool: thread_pool(threads).map_err(exception)? }),
    }
}

/// The rows that are done, and the rows in all if that is known.
type Progress = (u64, Option<u64>);

/// What a running computation shares with the thread that watches it.
#[derive(Clone, Default)]
pub(super) struct Watch {
    pub interrupt: Interrupt,
    /// The latest progress, until it has been shown.
    progress: Arc<Mutex<Option<Progress>>>,
}

impl Watch {
    pub fn report(&self, done: u64, total: Option<u64>) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some((done, total));
    }

    fn show(&self, py: Python<'_>, callback: Option<&Py<PyAny>>) -> PyResult<()> {
        let progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner).take();
        callback.zip(progress).map_or(Ok(()), |(callback, progress)| callback.call1(py, progress).map(drop))
    }
}

/// The result of `work`, or the exception of a signal's handler or of the function that is told the `progress`.
///
/// The exception does not wait for the work to stop: at thousands of digits, one operation can take seconds.
pub(super) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<u16>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&Watch) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (pool, watch, (sender, mut receiver)) = (take_pool(py, threads)?, Watch::default(), mpsc::channel());
    let shared = watch.clone();
    // After a signal, nobody is left to receive the result.
    pool.pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&shared))))));
    let outcome = loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(PATIENCE)) {
            Ok(outcome) => break outcome,
            Err(_) => py
                .check_signals()
                .and_then(|()| watch.show(py, progress.as_ref()))
                .inspect_err(|_| watch.interrupt.trigger())?,
        }
    };
    watch.show(py, progress.as_ref())?;
    let mut idle = idle(py);
    if idle.len() == KEPT {
        idle.remove(0);
    }
    idle.push(pool);
    outcome.unwrap_or_else(|panic| resume_unwind(panic)).map_err(exception)
}
