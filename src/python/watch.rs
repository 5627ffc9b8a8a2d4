//! Runs work without the GIL, while the calling thread watches for signals.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::Interrupt;
use crate::cli::options::EngineFlags;

/// How long a signal may wait for its handler.
const PATIENCE: Duration = Duration::from_millis(50);
/// The most pools to keep between calls.
const KEPT: usize = 8;

/// Each call has a pool to itself, so that an interrupted call never waits for another's work.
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

/// The result of `work`, or the exception of a signal's handler, which first stops the work.
pub(super) fn run<T: Send>(
    py: Python<'_>,
    threads: Option<u16>,
    work: impl FnOnce(&Interrupt) -> T + Send,
) -> PyResult<T> {
    let (pool, interrupt) = (take_pool(py, threads)?, &Interrupt::new());
    let outcome = py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.pool.in_place_scope(|scope| {
            // The receiver outlives the scope, so sending cannot fail.
            scope.spawn(move |_| drop(sender.send(work(interrupt))));
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(result) => return Some(Ok(result)),
                    Err(RecvTimeoutError::Disconnected) => return None,
                    Err(RecvTimeoutError::Timeout) => {}
                }
                if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                    interrupt.trigger();
                    return Some(Err(error));
                }
            }
        })
    });
    let mut idle = idle(py);
    if idle.len() == KEPT {
        idle.remove(0);
    }
    idle.push(pool);
    outcome.expect("work that sends nothing has panicked, and the scope passes that on")
}
