//! Runs work without the GIL, while the calling thread watches for signals.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::Interrupt;
use crate::cli::options::EngineFlags;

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
        None => Ok(Pool { process, threads, pool: EngineFlags::pool_of(threads)? }),
    }
}

/// The result of `work`, or the exception of a signal's handler.
///
/// The exception does not wait for the work to stop: at thousands of digits, one operation can take seconds.
pub(super) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<u16>,
    work: impl FnOnce(&Interrupt) -> T + Send + 'static,
) -> PyResult<T> {
    let (pool, interrupt, (sender, mut receiver)) = (take_pool(py, threads)?, Interrupt::new(), mpsc::channel());
    let switch = interrupt.clone();
    // After a signal, nobody is left to receive the result.
    pool.pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&switch))))));
    let outcome = loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(PATIENCE)) {
            Ok(outcome) => break outcome,
            Err(_) => py.check_signals().inspect_err(|_| interrupt.trigger())?,
        }
    };
    let mut idle = idle(py);
    if idle.len() == KEPT {
        idle.remove(0);
    }
    idle.push(pool);
    Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}
