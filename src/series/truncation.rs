//! Rigorous bounds on each cell, and on the sum of all the cells that are left out.
//!
//! Let I(p, q) = ∫ e^(−tx) t^p (L + t)^q dt over t > 0. There is a constant C for which
//!
//! ```text
//! size(j, m) = C · A^j B^m / (j! m!) · I(p, q)
//! ```
//!
//! bounds what the cell of row j and column m adds to the value, over all components together. From one cell to the
//! next, I grows by the mean of t^β₊ or of (L + t)^β₋ under its own integrand, and Jensen's inequality bounds that
//! mean. So no integral is ever computed. The proofs are in docs/theory/series.md.

use super::reflection::{Component, ReflectedSide, Reflection};
use crate::real::{Mag, Real};

/// A lower bound on π. A cell is its integral times sin(πp)/π, which is therefore at most 1 over this.
const BELOW_PI: f64 = 3.0;
/// The precision of a Gamma side's shape. Its ball goes into the bound, so any precision is valid.
const SHAPE_BITS: u32 = 64;
/// The fixed-point iteration in `row_mean` rises towards its root and would never pass it, so each step overshoots by
/// this factor. After `MAX_MEAN_STEPS` it gives up. The result is checked, so neither number is part of the proof.
const MEAN_OVERSHOOT: f64 = 1.02;
const MAX_MEAN_STEPS: usize = 2000;
/// Row j may leave out 1/(j + this) of the tolerance, so that all rows together leave out only a small multiple of it.
const ROW_TOLERANCE_OFFSET: f64 = 20.0;

/// Bounds on the parameters of a side with β > 0.
#[derive(Clone, Copy)]
struct SideBound {
    /// An upper bound on A or B.
    amplitude: Mag,
    beta_low: f64,
    beta_high: f64,
}

impl SideBound {
    /// A Gamma side has none.
    fn new<R: Real>(side: &ReflectedSide<R>) -> Option<Self> {
        // `SeriesSide::all` has checked that the exact β is in [0, 1), although its ball may reach outside.
        let (low, high) = side.beta.range();
        Some(Self { amplitude: side.amplitude.as_ref()?.upper(), beta_low: low.max(0.0), beta_high: high.min(1.0) })
    }

    /// An upper bound on the exponent β · index.
    fn exponent(self, index: usize) -> Mag {
        Mag::new(self.beta_high) * Mag::new(index as f64)
    }

    /// An upper bound on base^β.
    fn power(self, base: Mag) -> Mag {
        base.powf((self.beta_low, self.beta_high))
    }

    /// A bound on size(index + 1) / size(index), given a bound on the mean of what this side raises to β. The power is
    /// concave, so its mean is at most the power of the mean.
    fn ratio(self, index: usize, mean: Mag) -> Mag {
        self.amplitude * self.power(mean) / Mag::new(index as f64 + 1.0)
    }
}

/// The cells that are kept, and a bound on all others.
pub(super) struct Truncation {
    /// The size of each cell that is kept, row by row from j = 0.
    pub rows: Vec<Vec<Mag>>,
    /// A bound on the contribution of all other cells.
    pub remainder: Mag,
}

/// Upper bounds on size(j, m).
pub(super) struct CellBound {
    /// A side that is absent or Gamma has `None`.
    near: Option<SideBound>,
    far: Option<SideBound>,
    /// A lower bound on x.
    x: Mag,
    /// An upper bound on L, or on L + ρ for a Gamma near side.
    strip_width: Mag,
    /// size(0, 0) = C/x.
    first_size: Mag,
}

/// Two doubles that enclose the exponent −αT of a Gamma side.
fn gamma_exponent<R: Real>(side: &ReflectedSide<R>) -> (f64, f64) {
    (-side.gamma_shape(SHAPE_BITS)).range()
}

/// For a Gamma near side, the radius ρ of the circle on which the path goes around the branch point. The proof needs
/// only ρ ≤ λ/2. Within that limit we take αT/x, where ρ^(−αT) e^(ρx) is least.
fn circle_radius<R: Real>(reflection: &Reflection<R>, component: &Component<R>) -> Mag {
    let best = Mag::new(reflection.near.source.coefficient) / reflection.x.upper();
    component.lambda.lower().times_power_of_two(-1).min(best)
}

impl CellBound {
    /// It is `None` unless x > 0 for certain.
    pub fn new<R: Real>(reflection: &Reflection<R>) -> Option<Self> {
        if !reflection.x.is_positive() {
            return None;
        }
        let near = SideBound::new(&reflection.near);
        let far = reflection.far.as_ref().and_then(SideBound::new);
        // This becomes C.
        let mut constant = Mag::ZERO;
        let mut largest_radius = Mag::ZERO;
        for component in &reflection.components {
            let mut factor = component.prefactor.upper();
            if !component.is_density {
                // A tail's integrand has the further factor e^(−λx) / (λ + t).
                factor = factor * component.lower_gamma.decay().upper() / component.lambda.lower();
            }
            if near.is_some() {
                constant += factor / Mag::new(BELOW_PI);
            } else {
                // The cell is at most 2ρ^p (1 + ρx e^(ρx)) times I(0, q) with L + ρ in place of L. The 1 stands for
                // the banks of the cut and the rest for the circle. The 2 is from |z| ≥ λ/2 on the circle.
                let radius = circle_radius(reflection, component);
                let radius_times_x = radius * reflection.x.upper();
                let banks_and_circle = Mag::ONE + radius_times_x * Mag::exp(radius_times_x.to_f64());
                let radius_power = radius.powf(gamma_exponent(&reflection.near));
                constant += (factor * radius_power * banks_and_circle).times_power_of_two(1);
                largest_radius = largest_radius.max(radius);
            }
        }
        // A Gamma far side has q < 0, so (L + t)^q ≤ L^q. With that factor in C, q counts as 0 from here on.
        if let Some(side) = reflection.far.as_ref().filter(|_| far.is_none()) {
            constant = constant * reflection.strip_width.lower().powf(gamma_exponent(side));
        }
        let x = reflection.x.lower();
        let strip_width = reflection.strip_width.upper() + largest_radius;
        Some(Self { near, far, x, strip_width, first_size: constant / x })
    }

    /// The sizes of the cells to keep in one row, and a bound on the rest of that row. The row ends where that bound
    /// is below `tolerance`, or after `max_cells`. `first` bounds size(j, 0), and `p_plus_one` bounds p + 1.
    fn row(&self, first: Mag, p_plus_one: Mag, tolerance: Mag, max_cells: usize) -> (Vec<Mag>, Mag) {
        let Some(far) = self.far else { return (vec![first], Mag::ZERO) };
        let mut sizes = Vec::new();
        let mut size = first;
        loop {
            let m = sizes.len();
            // The mean of t is at most (p + 1 + q)/x. The ratio that follows from this falls as m grows, so a
            // geometric series bounds the rest.
            let ratio = far.ratio(m, self.strip_width + (p_plus_one + far.exponent(m)) / self.x);
            let rest = size.geometric_sum(ratio);
            if rest.is_below(tolerance) || m >= max_cells {
                return (sizes, rest);
            }
            sizes.push(size);
            size = size * ratio;
        }
    }

    /// A bound on the mean of t under the integrand of a whole row. Any τ with xτ ≥ p + 1 + B β₋ τ^β₋ is one.
    fn row_mean(&self, p_plus_one: Mag) -> Mag {
        let mut mean = p_plus_one / self.x;
        let Some(far) = self.far else { return mean };
        for _ in 0..MAX_MEAN_STEPS {
            let next = (p_plus_one + far.amplitude * Mag::new(far.beta_high) * far.power(mean)) / self.x;
            if next.is_below(mean) {
                return mean;
            }
            mean = next * Mag::new(MEAN_OVERSHOOT);
        }
        Mag::INFINITY
    }

    /// Keeps cells until the bound on all others is near `tolerance`, but no more than about `max_cells`.
    pub fn truncate(&self, tolerance: Mag, max_cells: usize) -> Truncation {
        let Some(near) = self.near else {
            // A Gamma near side has one row. Its ρ^p is part of C, so p counts as 0.
            let (sizes, remainder) = self.row(self.first_size, Mag::ONE, tolerance, max_cells);
            return Truncation { rows: vec![sizes], remainder };
        };
        // Row 0 has p = 0, and vanishes.
        let mut truncation = Truncation { rows: vec![Vec::new()], remainder: Mag::ZERO };
        // This is size(j, 0). In column 0, the mean of t is (p + 1)/x.
        let mut first = self.first_size * near.ratio(0, Mag::ONE / self.x);
        let mut cell_count = 0;
        for j in 1.. {
            let p_plus_one = near.exponent(j) + Mag::ONE;
            let row_tolerance = tolerance / Mag::new(j as f64 + ROW_TOLERANCE_OFFSET);
            let (sizes, rest) = self.row(first, p_plus_one, row_tolerance, max_cells);
            let whole_row = sizes.iter().copied().sum::<Mag>() + rest;
            if whole_row.is_below(tolerance) || cell_count >= max_cells {
                // The bound on the ratio of whole rows falls with j, so a geometric series bounds the rows from j on.
                let later_rows = whole_row.geometric_sum(near.ratio(j, self.row_mean(p_plus_one)));
                if later_rows.is_below(tolerance) || cell_count >= max_cells {
                    truncation.remainder += later_rows;
                    break;
                }
            }
            cell_count += sizes.len().max(1);
            truncation.rows.push(sizes);
            truncation.remainder += rest;
            first = first * near.ratio(j, p_plus_one / self.x);
        }
        truncation
    }
}
