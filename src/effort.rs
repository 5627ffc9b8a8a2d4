//! How hard a method should try, and when it must give up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::Result;
use crate::{Error, ErrorKind, Summation};

/// A switch that stops running computations from another thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every engine that holds this switch return [`ErrorKind::Interrupted`] soon.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// An error if the switch is on.
    pub(crate) fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::new(ErrorKind::Interrupted, "interrupted")) } else { Ok(()) }
    }
}

/// What the engine asks of a method in one attempt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort<'a> {
    /// The relative accuracy to aim for, in bits. A method that misses it returns a wider ball.
    pub goal: f64,
    pub summation: Summation,
    pub interrupt: Option<&'a Interrupt>,
}

impl Effort<'_> {
    /// The logarithm of the relative error to aim for.
    pub fn ln_tolerance(&self) -> f64 {
        -self.goal * std::f64::consts::LN_2
    }

    /// The next attempt, after this one gave `accuracy` bits where `wanted` were needed.
    pub fn after_shortfall(self, wanted: f64, accuracy: f64) -> Self {
        // A ball that holds 0 says little about how much is missing.
        let extra = if accuracy > 1.0 { (wanted - accuracy).max(0.0) + 16.0 } else { self.goal.max(64.0) };
        Self { goal: self.goal + extra, ..self }
    }

    /// An error if the user has asked to stop.
    pub fn check(&self) -> Result<()> {
        self.interrupt.map_or(Ok(()), Interrupt::check)
    }
}

/// The least predicted time, in nanoseconds, that is worth handing to another thread.
const GRAIN: f64 = 4e5;

/// `task` of 0, 1, …, count − 1, in order, on several threads if the predicted `cost` in
/// nanoseconds repays them. The results do not depend on the number of threads.
pub(crate) fn map_tasks<T: Send>(
    count: usize,
    cost: f64,
    task: impl Fn(usize) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    use rayon::prelude::*;
    if cost < 8.0 * GRAIN || rayon::current_num_threads() == 1 {
        return (0..count).map(task).collect();
    }
    let batch = (count as f64 * GRAIN / cost).ceil() as usize;
    (0..count).into_par_iter().with_max_len(batch.max(1)).map(task).collect()
}
