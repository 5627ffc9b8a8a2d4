//! Spreads the engine's work over the current `rayon` pool. Results come in order, whatever the number of threads.
//!
//! Each task runs in the caller's [`Environment`]. A thread that waits for tasks may meanwhile run jobs that the host
//! program has put in the same pool, so it leaves that environment while it waits.

use std::sync::Mutex;

use rayon::prelude::*;

use crate::error::Result;
use crate::real::Environment;

/// The least predicted time, in nanoseconds, that is worth handing to another thread.
const GRAIN: f64 = 4e5;
/// Work of fewer grains than this stays on the calling thread.
const LEAST_GRAINS: f64 = 8.0;

/// Runs `task` for 0, 1, …, count − 1. A thread takes at most `batch` of them at a time. It is not generic, so that
/// rayon's code is compiled only once.
fn for_each_in_batches(count: usize, batch: usize, task: &(dyn Fn(usize) + Sync)) {
    let environment = Environment::current().unwrap_or_default();
    let indices = (0..count).into_par_iter().with_max_len(batch);
    Environment::suspend(|| indices.for_each(|index| environment.run(|| task(index))));
}

/// The same, with the results.
fn map_in_batches<T: Send>(count: usize, batch: usize, task: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    let slots: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    for_each_in_batches(count, batch, &|index| {
        let result = task(index);
        *slots[index].lock().expect("only this task holds the slot") = Some(result);
    });
    slots.into_iter().map(|slot| slot.into_inner().ok().flatten().expect("every task has run")).collect()
}

/// The results of `task` for each of `items`.
pub(crate) fn map<I: Sync, T: Send>(items: &[I], task: impl Fn(&I) -> T + Sync + Send) -> Vec<T> {
    match items {
        [] | [_] => items.iter().map(task).collect(),
        _ => map_in_batches(items.len(), 1, |index| task(&items[index])),
    }
}

/// The results of `task` for 0, 1, …, count − 1, or the first error. It uses other threads only if `cost`, the
/// predicted time of all the tasks in nanoseconds, repays them.
pub(crate) fn map_if_costly<T: Send>(
    count: usize,
    cost: f64,
    task: impl Fn(usize) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    if cost < LEAST_GRAINS * GRAIN || rayon::current_num_threads() == 1 {
        return (0..count).map(task).collect();
    }
    let batch = (count as f64 * GRAIN / cost).ceil() as usize;
    map_in_batches(count, batch.max(1), task).into_iter().collect()
}

#[cfg(test)]
mod tests {
    use crate::real::Environment;

    #[test]
    fn every_task_runs_in_the_environment_of_the_caller() {
        for only_mpfr_functions in [false, true] {
            let look = |_: &u8| Environment::current().map(|environment| environment.only_mpfr_functions);
            let seen = Environment { only_mpfr_functions }.run(|| super::map(&[0; 16], look));
            assert_eq!(seen, [Some(only_mpfr_functions); 16]);
        }
    }
}
