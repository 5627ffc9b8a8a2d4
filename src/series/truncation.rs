//! Rigorous bounds on the cells, and on all the cells that are left out.
//!
//! Let I(p, q) = ∫ e^(−tx) t^p (L + t)^q dt over t > 0. Every output's cell is at most a constant
//! times I, and I grows from one cell to the next by a factor that Jensen's inequality bounds.
//! docs/error-bounds-series.md has the proofs.

use super::reflection::{Output, ReflectedSide, Reflection};
use crate::real::{Mag, Real};

/// A side with a sum of its own.
#[derive(Clone, Copy)]
struct Growth {
    amplitude: Mag,
    beta: (f64, f64),
}

impl Growth {
    fn new<R: Real>(side: &ReflectedSide<R>) -> Option<Self> {
        // The exact β is at least 0 and below 1, although doubles may not tell it from 1.
        let (low, high) = side.beta.range();
        Some(Self { amplitude: side.amplitude.as_ref()?.upper(), beta: (low.max(0.0), high.min(1.0)) })
    }

    fn exponent(self, index: usize) -> Mag {
        Mag::new(self.beta.1) * Mag::new(index as f64)
    }

    /// A bound on size(index + 1) / size(index), given a bound on the mean of what is raised to β.
    fn step(self, index: usize, mean: Mag) -> Mag {
        self.amplitude * mean.powf(self.beta) / Mag::new(index as f64 + 1.0)
    }
}

/// The sizes of the cells to sum, each a bound on its contribution to the value.
pub(super) struct Truncation {
    /// By row, from j = 0.
    pub rows: Vec<Vec<Mag>>,
    /// A bound on the contribution of all other cells.
    pub remainder: Mag,
}

pub(super) struct Majorant {
    near: Option<Growth>,
    far: Option<Growth>,
    /// A lower bound on x.
    x: Mag,
    length: Mag,
    /// The size of the cell j = m = 0.
    corner: Mag,
}

/// For a Gamma near side, the radius ρ of the circle around the branch point.
fn circle_radius<R: Real>(reflection: &Reflection<R>, output: &Output<R>) -> Mag {
    let best = Mag::new(reflection.near.exact.coefficient) / reflection.x.upper();
    output.lambda.lower().times_power_of_two(-1).min(best)
}

impl Majorant {
    /// `None` unless x > 0.
    pub fn new<R: Real>(reflection: &Reflection<R>) -> Option<Self> {
        let (near, far) = (Growth::new(&reflection.near), reflection.far.as_ref().and_then(Growth::new));
        if !reflection.x.is_positive() {
            return None;
        }
        let gamma_exponent = |side: &ReflectedSide<R>| (-side.gamma_shape(64)).range();
        let (x, mut widening, mut corner) = (reflection.x.lower(), Mag::ZERO, Mag::ZERO);
        for output in &reflection.outputs {
            let mut size = output.coefficient.upper();
            if !output.is_density {
                size = size * output.lower_gamma.decay().upper() / output.lambda.lower();
            }
            if near.is_some() {
                corner += size / Mag::new(3.0);
            } else {
                let radius = circle_radius(reflection, output);
                let turn = radius * reflection.x.upper();
                let circle = Mag::ONE + turn * Mag::exp(turn.to_f64());
                corner += (size * radius.powf(gamma_exponent(&reflection.near)) * circle).times_power_of_two(1);
                widening = widening.max(radius);
            }
        }
        if let Some(side) = reflection.far.as_ref().filter(|_| far.is_none()) {
            corner = corner * reflection.length.lower().powf(gamma_exponent(side));
        }
        Some(Self { near, far, x, length: reflection.length.upper() + widening, corner: corner / x })
    }

    /// The cells of a row down to `tolerance`, and a bound on the rest of it. `degree` bounds p + 1.
    fn row(&self, first: Mag, degree: Mag, tolerance: Mag, limit: usize) -> (Vec<Mag>, Mag) {
        let Some(far) = self.far else { return (vec![first], Mag::ZERO) };
        let (mut sizes, mut size) = (Vec::new(), first);
        loop {
            let m = sizes.len();
            // This ratio falls as m grows.
            let ratio = far.step(m, self.length + (degree + far.exponent(m)) / self.x);
            let rest = size.geometric_sum(ratio);
            if rest.is_below(tolerance) || m >= limit {
                return (sizes, rest);
            }
            sizes.push(size);
            size = size * ratio;
        }
    }

    /// A bound on the mean of t over a whole row: a τ with xτ ≥ degree + B β₋ τ^β₋.
    fn row_mean(&self, degree: Mag) -> Mag {
        let Some(far) = self.far else { return degree / self.x };
        let image = |mean: Mag| (degree + far.amplitude * Mag::new(far.beta.1) * mean.powf(far.beta)) / self.x;
        let mut mean = degree / self.x;
        for _ in 0..2000 {
            let next = image(mean);
            if next.is_below(mean) {
                return mean;
            }
            mean = next * Mag::new(1.02);
        }
        Mag::INFINITY
    }

    /// Keeps cells until the rest is near `tolerance`, but no more than about `limit`.
    pub fn truncate(&self, tolerance: Mag, limit: usize) -> Truncation {
        let Some(near) = self.near else {
            let (sizes, remainder) = self.row(self.corner, Mag::ONE, tolerance, limit);
            return Truncation { rows: vec![sizes], remainder };
        };
        // Row 0 vanishes.
        let mut truncation = Truncation { rows: vec![Vec::new()], remainder: Mag::ZERO };
        let (mut first, mut count) = (self.corner * near.step(0, Mag::ONE / self.x), 0);
        for j in 1.. {
            let degree = near.exponent(j) + Mag::ONE;
            let (sizes, rest) = self.row(first, degree, tolerance / Mag::new(j as f64 + 20.0), limit);
            let whole_row = sizes.iter().copied().sum::<Mag>() + rest;
            if whole_row.is_below(tolerance) || count >= limit {
                // The ratio of whole rows falls as j grows.
                let later_rows = whole_row.geometric_sum(near.step(j, self.row_mean(degree)));
                if later_rows.is_below(tolerance) || count >= limit {
                    truncation.remainder += later_rows;
                    break;
                }
            }
            count += sizes.len().max(1);
            truncation.rows.push(sizes);
            truncation.remainder += rest;
            first = first * near.step(j, degree / self.x);
        }
        truncation
    }
}
