//! The scaled lower incomplete gamma function g(a) = z^(−a) γ(a, z) at a, a + 1, …, by backward recurrence.
//!
//! For a > 0, g(a) is the integral of t^(a−1) e^(−zt) over (0, 1), so |g(a)| ≤ 1/a and |g′(a)| ≤ 1/a². The recurrence
//! starts at a large a, from balls around 0 with those radii. Each step down, g(a) = (z g(a + 1) + e^(−z)) / a,
//! multiplies the error by z/a. The same steps continue g analytically to a < 0.

use super::{Laurent, Linear};
use crate::real::{Ball, Mag, Real};

/// The function g for one z ≥ 0. If z may be negative, every value is an unknown ball.
pub(crate) struct LowerGamma<R> {
    z: Ball<R>,
    decay: Ball<R>,
}

/// The recurrence starts at most this many steps above the last value that is wanted. Starting too low only makes the
/// balls wider.
const MAX_EXTRA_STEPS: usize = 10_000_000;

impl<R: Real> LowerGamma<R> {
    pub fn new(z: Ball<R>) -> Self {
        Self { decay: (-&z).exp(), z }
    }

    /// e^(−z).
    pub fn decay(&self) -> &Ball<R> {
        &self.decay
    }

    /// Hands `take` each n and g(first + n), for n from `weights.len() − 1` down to 0.
    ///
    /// The caller will multiply the n-th value by about `weights[n]`. The recurrence starts high enough that Σ weight ·
    /// error stays near `tolerance`.
    pub fn descend(
        &self,
        first: &Linear<R>,
        weights: &[Mag],
        tolerance: Mag,
        mut take: impl FnMut(usize, &Laurent<R>),
    ) {
        if weights.is_empty() {
            return;
        }
        let top = self.start_index(first, weights, tolerance);
        let bits = first.value.bits();
        let reciprocal = match self.z.is_zero() || self.z.is_positive() {
            true => Mag::ONE / Linear::constant(&first.value + top as i32).clearance(),
            false => Mag::INFINITY,
        };
        let slope_bound = (first.slope != 0).then(|| Ball::within(reciprocal * reciprocal, bits));
        let mut g = Laurent::new(0, Ball::within(reciprocal, bits), slope_bound);
        for n in (0..top).rev() {
            g.scale(&self.z);
            g.add_constant(&self.decay);
            g.div_linear(&first.plus(n as i32));
            if n < weights.len() {
                take(n, &g);
            }
        }
    }

    /// The n at which the recurrence starts. It affects only the width of the results.
    fn start_index(&self, first: &Linear<R>, weights: &[Mag], tolerance: Mag) -> usize {
        let start = first.value.to_f64();
        let z = self.z.upper();
        // An error of 1 in g(first + top) changes the weighted sum by about `sensitivity`.
        let mut top = 0;
        let mut sensitivity = Mag::ZERO;
        loop {
            let a = start + top as f64;
            let is_enough = a > 1.0 && (sensitivity.is_below(tolerance) || !sensitivity.is_finite());
            if top >= weights.len() && (is_enough || top > weights.len() + MAX_EXTRA_STEPS) {
                return top;
            }
            // Next to the pole at 0, the double has lost its digits, so the size is taken from the ball.
            let size = if a.abs() > 0.01 { Mag::new(a) } else { first.plus(top as i32).norm() };
            sensitivity = (sensitivity + weights.get(top).copied().unwrap_or(Mag::ZERO)) * z / size;
            top += 1;
        }
    }
}
