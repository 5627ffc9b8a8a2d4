//! The scaled lower incomplete gamma function g(a) = z^(−a) γ(a, z), along a ladder a, a + 1, ….
//!
//! For a > 0 it is the integral of t^(a−1) e^(−zt) over (0, 1), so |g(a)| ≤ 1/a and |g′(a)| ≤ 1/a².
//! Those crude bounds start the ladder at its top. Each step down, g(a) = (z g(a + 1) + e^(−z)) / a,
//! shrinks the error by z/a, and also continues g to a < 0.

use super::{Laurent, Linear};
use crate::real::{Ball, Mag, Real};

/// g at one argument z ≥ 0. Any other gives unknown balls.
pub(crate) struct LowerGamma<R> {
    z: Ball<R>,
    decay: Ball<R>,
}

/// A ladder is never taller than this above its last wanted rung. A lower one is only wider.
const MAX_HEADROOM: usize = 10_000_000;

impl<R: Real> LowerGamma<R> {
    pub fn new(z: Ball<R>) -> Self {
        Self { decay: (-&z).exp(), z }
    }

    /// e^(−z).
    pub fn decay(&self) -> &Ball<R> {
        &self.decay
    }

    /// Hands `take` each n and g(first + n), for n below the number of `weights`, last n first.
    /// The ladder starts high enough that Σ weight · error stays near `tolerance`.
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
        let (top, bits) = (self.height(first, weights, tolerance), first.value.bits());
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

    fn height(&self, first: &Linear<R>, weights: &[Mag], tolerance: Mag) -> usize {
        let (start, z) = (first.value.to_f64(), self.z.upper());
        let (mut top, mut sensitivity) = (0, Mag::ZERO);
        loop {
            let rung = start + top as f64;
            let is_enough = rung > 1.0 && (sensitivity.is_below(tolerance) || !sensitivity.is_finite());
            if top >= weights.len() && (is_enough || top > weights.len() + MAX_HEADROOM) {
                return top;
            }
            let size = if rung.abs() > 0.01 { Mag::new(rung) } else { first.plus(top as i32).norm() };
            sensitivity = (sensitivity + weights.get(top).copied().unwrap_or(Mag::ZERO)) * z / size;
            top += 1;
        }
    }
}
