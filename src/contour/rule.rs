//! The equally spaced nodes of the midpoint rule.

use std::f64::consts::TAU;

use crate::real::Mag;

/// The significant bits of a step.
const STEP_BITS: u32 = 12;
/// With this many nodes and no more, k + ½ has 41 bits, and its product with a step is an exact double.
const MAX_NODES: u64 = 1 << 40;
/// A step above this has no product that underflows.
const LEAST_STEP: f64 = 1e-290;

/// The nodes (k + ½) · step, for k below `count`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub step: f64,
    pub count: usize,
}

impl Rule {
    /// A rule that goes at least as far as `reach`. Its step is rounded down to 12 bits.
    pub fn new(step: f64, reach: f64) -> Self {
        let step = f64::from_bits(step.to_bits() & !((1 << (f64::MANTISSA_DIGITS - STEP_BITS)) - 1));
        Self { step, count: (reach / step).ceil().max(1.0) as usize }
    }

    pub fn node(self, index: usize) -> f64 {
        (index as f64 + 0.5) * self.step
    }

    /// Where the last node's cell ends.
    pub fn reach(self) -> f64 {
        self.step * self.count as f64
    }

    /// Whether the step is positive, and every node and the reach are exact doubles.
    pub fn is_exact(self) -> bool {
        self.step > LEAST_STEP && self.reach().is_finite() && (self.count as u64) < MAX_NODES
    }

    /// An upper bound on e^(−2π |offset| / step), which is how the rule damps a point at that imaginary offset.
    pub fn damping(self, offset: f64) -> Mag {
        Mag::exp(-TAU * offset.abs() / self.step)
    }

    /// A bound on the error that an edge of this mass causes at that offset: mass / (e^(2π |offset| / step) − 1).
    pub fn edge_error(self, mass: Mag, offset: f64) -> Mag {
        let damping = self.damping(offset);
        (mass * damping).geometric_sum(damping)
    }
}

/// The longest step at which an edge of this mass, at this offset, causes no more than the tolerance.
pub(super) fn step_for(mass: Mag, offset: f64, tolerance: Mag) -> f64 {
    TAU * offset.abs() / (mass / tolerance).ln().max(2.0)
}
