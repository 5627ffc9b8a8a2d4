//! The size of the integrand along a hyperbola, in doubles and logarithms, for planning.

use num_complex::Complex64;

use super::path::Hyperbola;
use crate::integral::Integrand;
use crate::law::{Direction, DoubleValue};
use crate::real::Approx;

/// Above this height a hyperbola is a straight line, and a point on it is kept as a double times e^stretch.
const STRAIGHT: f64 = 100.0;
/// The roundings that any node has, besides those of its exponent.
const NODE_ROUNDINGS: f64 = 4.0;

/// One of the integrals that share the path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sharer {
    /// Its tilted x, and the logarithm of the size of that, which holds even where the double has underflowed.
    pub tilted_x: f64,
    pub ln_tilted_x: f64,
    /// A guess at the logarithm of its value, in units of scale · e^E(z₀).
    pub ln_size: f64,
}

/// The logarithms of two sizes at one point, each over the value and for the worst of the sharers.
#[derive(Clone, Copy, Debug)]
pub(super) struct TermSize {
    /// Of the term |integrand · δ′(y)|.
    pub ln_term: f64,
    /// Of the same, times the size of the numbers that are rounded in its exponent.
    pub ln_rounded: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Profile {
    pub integrand: Integrand<Approx>,
    /// The size of the terms that are rounded when the reduced x is formed.
    pub reduced_x_terms: f64,
    /// The first, the middle and the last of a ladder, or all if there are no more.
    pub sharers: Vec<Sharer>,
}

impl Profile {
    /// The distance from z₀ to the end of the strip on the left (edge 0) or on the right (edge 1).
    pub fn room(&self, edge: usize) -> f64 {
        self.integrand.cumulant.strip.room(Direction::BOTH[edge])
    }

    pub fn middle(&self) -> &Sharer {
        &self.sharers[self.sharers.len() / 2]
    }

    /// ΔE at a real δ, for the middle sharer.
    pub fn exponent_at(&self, delta: f64) -> f64 {
        self.integrand.cumulant.at(delta.into(), 0.0).value.re - self.middle().tilted_x * delta
    }

    /// The sizes at the height y of a hyperbola.
    pub fn size(&self, hyperbola: &Hyperbola<f64>, y: f64) -> TermSize {
        let stretch = (y - STRAIGHT).max(0.0);
        let growth = y.min(STRAIGHT).exp();
        let (cosh, sinh) = ((growth + growth.recip()) / 2.0, (growth - growth.recip()) / 2.0);
        let delta = Complex64::new(hyperbola.crossing + hyperbola.lean * (cosh - 1.0), hyperbola.rise * sinh);
        let speed = Complex64::new(hyperbola.rise * cosh, hyperbola.lean * sinh);
        let DoubleValue { value: reduced, size: reduced_terms, headroom, .. } =
            self.integrand.cumulant.at(delta, stretch);
        let ln_weight = self.integrand.weight.ln_size_times(speed, delta, stretch, reduced);
        let ln_shared = reduced.re + headroom + ln_weight + stretch;

        // Re(δ · tilted x). Far out, the crossing would be stretched too, so it is left out.
        let linear = |sharer: &Sharer| match stretch > 0.0 {
            true if hyperbola.lean == 0.0 => 0.0,
            true => (sharer.ln_tilted_x + stretch).exp().copysign(sharer.tilted_x) * hyperbola.lean * cosh,
            false => sharer.tilted_x * delta.re,
        };
        let own = self.sharers.iter().map(|sharer| -linear(sharer) - sharer.ln_size).fold(f64::NEG_INFINITY, f64::max);
        let ln_term = if (ln_shared + own).is_nan() { f64::INFINITY } else { ln_shared + own };
        let ln_linear_terms = (self.reduced_x_terms * delta.l1_norm()).ln() + stretch;
        TermSize { ln_term, ln_rounded: ln_term + (NODE_ROUNDINGS + y + reduced_terms).ln().max(ln_linear_terms) }
    }
}
