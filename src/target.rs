//! What one attempt at a value aims for, and when it must give up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::error::{Error, ErrorKind, Result};
use crate::options::Summation;

/// The bits to add to a shortfall, so that the next attempt is not short again.
const SPARE_BITS: f64 = 16.0;
/// The fewest bits to add after an attempt that gave no correct bit.
const LEAST_BLIND_BITS: f64 = 64.0;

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

/// The work that one value may take, over all its attempts and all the steps of a root search.
///
/// Work is counted in predicted nanoseconds and not by a clock, so that a refusal does not depend on the machine.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: f64,
    spent: AtomicU64,
}

impl Budget {
    pub const fn new(limit: f64) -> Self {
        Self { limit, spent: AtomicU64::new(0) }
    }

    /// Whether work of this cost fits into what is left.
    pub fn allows(&self, cost: f64) -> bool {
        self.spent.load(Ordering::Relaxed) as f64 + cost < self.limit
    }

    /// Takes work out of the budget before it is done, or refuses it.
    pub fn spend(&self, cost: f64) -> Result<()> {
        if !self.allows(cost) {
            return Err(self.exhausted());
        }
        self.spent.fetch_add(cost as u64, Ordering::Relaxed);
        Ok(())
    }

    /// The refusal of work that does not fit into what is left.
    pub fn exhausted(&self) -> Error {
        let seconds = self.limit / 1e9;
        let message = format!("the work for this value is predicted to pass the limit of {seconds:.0} s");
        Error::new(ErrorKind::TooCostly, message)
    }
}

/// What the engine asks of a method in one attempt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target<'a> {
    /// The relative accuracy to aim for, in bits. A method that misses it returns a wider ball.
    pub bits: f64,
    pub summation: Summation,
    pub interrupt: Option<&'a Interrupt>,
    pub budget: &'a Budget,
}

impl Target<'_> {
    /// The same target with another accuracy.
    pub fn with_bits(self, bits: f64) -> Self {
        Self { bits, ..self }
    }

    /// The natural logarithm of the relative error to aim for.
    pub fn ln_tolerance(&self) -> f64 {
        -self.bits * std::f64::consts::LN_2
    }

    /// The target of the next attempt, after this one gave `accuracy` bits where `wanted` were needed.
    pub fn after_shortfall(self, wanted: f64, accuracy: f64) -> Self {
        // A ball that holds 0 says little about how much is missing, so then the bits are doubled.
        let extra =
            if accuracy > 1.0 { (wanted - accuracy).max(0.0) + SPARE_BITS } else { self.bits.max(LEAST_BLIND_BITS) };
        self.with_bits(self.bits + extra)
    }

    /// An error if the user has asked to stop.
    pub fn check_interrupt(&self) -> Result<()> {
        self.interrupt.map_or(Ok(()), Interrupt::check)
    }
}

#[cfg(all(test, feature = "mpfr"))]
impl Target<'static> {
    /// A target with no limit on work, for tests of one method.
    pub const fn unlimited(bits: f64) -> Self {
        static UNLIMITED: Budget = Budget::new(f64::INFINITY);
        Self { bits, summation: Summation::Naive, interrupt: None, budget: &UNLIMITED }
    }
}
