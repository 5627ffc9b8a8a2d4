//! Chooses the tilt and the precision of a Poisson sum, and predicts its time. Nothing here is rigorous.

use std::f64::consts::E;

use crate::error::{Error, ErrorKind, Result};
use crate::integral::{Crossing, Integral, Origin, SaddleEstimate};
use crate::law::Point;
use crate::real::{Approx, Real};
use crate::target::Target;

/// The largest mean number of jumps. The factorial of twice that is within the range of a midpoint.
pub(super) const MAX_MEAN: f64 = 1e7;
/// The bits beyond the target that cover the roundings within a term.
const GUARD_BITS: f64 = 16.0;
/// The terms that are left out aim for this many bits beyond the target.
const REMAINDER_BITS: f64 = 3.0;
/// Mills' ratio takes about this many multiplications for each bit.
const MILLS_MULTIPLICATIONS_PER_BIT: f64 = 2.0;
/// The elementary functions and the multiplications of a term besides those, and the functions before the first term.
const TERM_FUNCTIONS: f64 = 3.0;
const TERM_MULTIPLICATIONS: f64 = 60.0;
const SETUP_FUNCTIONS: f64 = 20.0;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(super) origin: Origin,
    /// The number of terms, if a partial sum is wanted.
    pub(super) order: Option<u32>,
    /// The accuracy to aim for with the terms that are left out, in bits.
    pub(super) remainder_bits: f64,
    /// A guess at the logarithm of the residues that complete the value, in the units of the sum.
    pub(super) ln_residues: f64,
    /// The working precision.
    pub bits: u32,
    /// The predicted number of terms.
    pub terms: f64,
    /// The predicted time in nanoseconds.
    pub cost: f64,
}

/// About how many terms of a Poisson law with this mean are above e^−depth of the largest.
fn terms_above(mean: f64, depth: f64) -> f64 {
    let spread = (2.0 * mean * depth).sqrt();
    1.0 + spread.min(mean) + spread + depth / (E + depth / mean).ln()
}

/// A point half a unit from the nearest pole.
fn point_at(estimate: &SaddleEstimate, crossing: Crossing) -> Point<Approx> {
    let z = match crossing {
        Crossing::Left => -0.5,
        Crossing::Between => 0.5,
        Crossing::Right => 1.5,
    };
    estimate.cumulant.strip.point(Approx::exact(z))
}

/// The side of the poles on which the exponent is least, if the estimate is near them. With rare jumps the exponent is
/// so flat that any point passes for the saddle, but a residue would swamp a value that needs an unlikely jump.
fn overlooked_side(estimate: &SaddleEstimate) -> Option<Crossing> {
    let slope = |crossing| estimate.cumulant.derivatives(&point_at(estimate, crossing))[0].value - estimate.reduced_x;
    let is_near_poles = (estimate.integrand.origin.value - 0.5).abs() < estimate.width + 1.0;
    let sides = [(Crossing::Left, slope(Crossing::Left) > 0.0), (Crossing::Right, slope(Crossing::Right) < 0.0)];
    sides.into_iter().find_map(|(side, is_least)| (is_near_poles && is_least).then_some(side))
}

impl Plan {
    /// Whether the law of an integral is a Poisson mixture of normal laws.
    pub fn applies_to(estimate: &SaddleEstimate) -> bool {
        estimate.cumulant.as_normal_mixture().is_some() && estimate.weight.emerging().is_none()
    }

    /// The plan for the whole sum, or for its first `order` terms.
    ///
    /// # Errors
    /// If the integral has no Poisson sum. A plan that is merely too costly is not an error here.
    pub fn new<R: Real>(
        integral: &Integral,
        estimate: &SaddleEstimate,
        target: &Target,
        order: Option<u32>,
    ) -> Result<Self> {
        let Some((_, jumps)) = estimate.cumulant.as_normal_mixture().filter(|_| Self::applies_to(estimate)) else {
            let message =
                "there is no Poisson sum for the derivative in an intensity of 0; the contour method has no such limit";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        // A partial sum has residues of its own, so it is taken on the value's own side of the poles.
        let crossing = order.map(|_| integral.payout.crossing).or_else(|| overlooked_side(estimate));
        let origin = match crossing {
            Some(crossing) => Origin::new(&point_at(estimate, crossing)),
            None => estimate.origin.clone().moved(estimate.integrand.weight.step_away_from_poles(estimate.width)),
        };
        let mean = jumps.map(|jumps| jumps.count.value * jumps.exponent(&estimate.integrand.origin).value.exp());
        if order.is_none() && mean.is_some_and(|mean| mean > MAX_MEAN) {
            let message = "the Poisson sum is not made for more than 1e7 jumps; the contour method has no such limit";
            return Err(Error::new(ErrorKind::TooCostly, message));
        }
        let terms = mean.map_or(1.0, |mean| order.map_or_else(|| terms_above(mean, -target.ln_tolerance()), f64::from));
        // The two tails of an option cancel to about the reciprocal of the saddle's distance from the poles.
        let cancelled =
            (2.0 + estimate.exponent_terms) * (1.0 + estimate.width + estimate.integrand.origin.value.abs());
        let bits = target.bits + GUARD_BITS + (cancelled * terms).log2().min(4000.0) + estimate.x.bits_lost;

        let working_bits = R::FIXED_BITS.map_or(bits, f64::from);
        let (multiplication, function) = R::costs(working_bits);
        let tails = integral.weight().poles().count() as f64;
        let multiplications = TERM_MULTIPLICATIONS + tails * MILLS_MULTIPLICATIONS_PER_BIT * working_bits;
        let term_cost = (TERM_FUNCTIONS + tails) * function + multiplications * multiplication;
        let cost = terms * term_cost + SETUP_FUNCTIONS * function;
        Ok(Self {
            origin,
            order,
            remainder_bits: target.bits + REMAINDER_BITS,
            ln_residues: crossing
                .map_or(estimate.ln_residues_over_peak(), |side| integral.ln_residues(side) - estimate.ln_peak()),
            bits: bits as u32,
            terms,
            cost: if cost.is_nan() { f64::INFINITY } else { cost },
        })
    }

    /// The refusal of a plan that costs too much.
    pub fn too_costly(&self) -> Error {
        let message = format!(
            "the Poisson sum is predicted to pass the limit on work here, with about {:.1e} terms; the contour method \
             has no such limit",
            self.terms
        );
        Error::new(ErrorKind::TooCostly, message)
    }
}
