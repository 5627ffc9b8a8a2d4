//! The one characteristic function behind all the methods.
//!
//! With Y = X − x, an [`Integral`] is scale · (1/2πi) ∫ G(z) p(z) dz. G is E e^(zY) times the factors
//! that a Greek adds, and p, the payoff's transform, is 1/(z(z − 1)), 1/z, 1/(z − 1) or 1.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::contract::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::integral::{Indirect, Integral, Pole, Power, Saddle, SaddleEstimate};
use crate::law::Direction;
use crate::real::{Approx, Wide};

/// An exponential is 0 in doubles if the real part of its argument is below this, even if the phase has overflowed.
const LN_UNDERFLOW: f64 = -746.0;
/// A frequency at which G is G(0) to the last bit, and whose square is still a normal double.
const NEXT_TO_ZERO: f64 = 1e-150;
/// The step of the finite difference in `rate_of_change`, as a fraction of the frequency.
const RELATIVE_STEP: f64 = 0.05;

/// The term coefficient/(z − pole) of p. The pole is 0 or 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct PartialFraction {
    pub pole: f64,
    pub coefficient: f64,
}

/// The functions G and p of one case.
pub(crate) struct Transform {
    integral: Integral,
    estimate: SaddleEstimate,
    /// The terms of p, with their poles from left to right. There are none where p = 1, as for a density.
    pub(super) fractions: Vec<PartialFraction>,
}

impl Transform {
    pub(super) fn new(case: &Case) -> Result<Self> {
        let quantity = case.quantity();
        let refuse = |reason: &str| Err(Error::new(ErrorKind::Unsupported, format!("{quantity} {reason}")));
        match Indirect::of(quantity) {
            None if quantity.logarithm_of().is_none() => {}
            Some(Indirect::Quantile | Indirect::ImpliedVolatility) => {
                return refuse("is the root of an equation, not a Fourier integral");
            }
            Some(Indirect::Shortfall | Indirect::Cumulant) | None => return refuse("is not a Fourier integral"),
        }
        let integral = Integral::new(case);
        let estimate = SaddleEstimate::new::<Wide>(&integral)?;
        if case.wrt().is_some() && estimate.cumulant.strip.least_room() == 0.0 {
            return refuse("is not differentiated by the Fourier methods where a side is untempered");
        }
        let fraction = |pole, coefficient| PartialFraction { pole, coefficient };
        let fractions = match integral.weight().powers {
            [Power::Reciprocal, Power::Reciprocal] => vec![fraction(0.0, -1.0), fraction(1.0, 1.0)],
            [Power::Reciprocal, Power::Absent | Power::Linear] => vec![fraction(0.0, 1.0)],
            [Power::Absent | Power::Linear, Power::Reciprocal] => vec![fraction(1.0, 1.0)],
            [Power::Absent | Power::Linear, Power::Absent | Power::Linear] => Vec::new(),
            [Power::ReciprocalSquared, _] | [_, Power::ReciprocalSquared] => return refuse("has a double pole"),
        };
        Ok(Self { integral, estimate, fractions })
    }

    /// The poles of p, from left to right.
    pub(super) fn poles(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.fractions.iter().map(|fraction| fraction.pole)
    }

    /// ln E e^(zY), and the factor by which G(z) differs from E e^(zY).
    fn exponent_and_factor(&self, z: Complex64) -> (Complex64, Complex64) {
        let SaddleEstimate { cumulant, weight, .. } = &self.estimate;
        // An untempered side has a branch point at 0, where its formula takes a logarithm of 0.
        let z = if z == Complex64::ZERO { Complex64::new(0.0, NEXT_TO_ZERO) } else { z };
        let reduced = cumulant.value_at(z);
        let factor = weight.factor_at(cumulant, z).unwrap_or(Complex64::ONE);
        let factor = self.integral.weight().without_poles().times_powers(factor, |pole| z - pole.position());
        (reduced - z * self.estimate.reduced_x, factor)
    }

    /// G(line + iu).
    pub(super) fn at(&self, line: f64, u: f64) -> Complex64 {
        let (exponent, factor) = self.exponent_and_factor(Complex64::new(line, u));
        if exponent.re < LN_UNDERFLOW { Complex64::ZERO } else { exponent.exp() * factor }
    }

    /// 1/p(line + iu).
    fn payoff_denominator(&self, line: f64, u: f64) -> Complex64 {
        self.poles().map(|pole| Complex64::new(line - pole, u)).product()
    }

    /// G p at line + iu.
    pub(super) fn integrand(&self, line: f64, u: f64) -> Complex64 {
        self.at(line, u) / self.payoff_denominator(line, u)
    }

    /// The case's value, from the integral along a line that meets no pole.
    pub(super) fn value_from_line(&self, integral: f64, line: f64) -> f64 {
        self.value_with_residues(integral, |pole| f64::from(line > pole))
    }

    /// The case's value, from a principal value on lines through the poles. That includes half of each residue.
    pub(super) fn value_from_principal_value(&self, integral: f64) -> f64 {
        self.value_with_residues(integral, |_| 0.5)
    }

    /// The case's value by put-call parity, from the mean of the payoff −Σ coefficient · e^(pole · Y) on Y < 0. Like
    /// a put's, that payoff is bounded. If p has no pole, `mean` is the density of Y at 0.
    pub(super) fn value_by_parity(&self, mean: f64) -> f64 {
        self.value_with_residues(mean, |_| 0.0)
    }

    /// The case's value, from an integral that already includes the multiple `included(pole)` of each residue.
    fn value_with_residues(&self, integral: f64, included: impl Fn(f64) -> f64) -> f64 {
        let missing =
            |pole: Pole| f64::from(self.integral.payout.crossing.is_right_of(pole)) - included(pole.position());
        let residues = self.integral.weight().poles().map(|pole| missing(pole) * self.estimate.residue(pole).to_f64());
        self.estimate.scale.to_f64() * integral + residues.sum::<f64>()
    }

    /// The cumulant of Y, ln E e^(zY), at a real z.
    pub(super) fn cumulant(&self, z: f64) -> f64 {
        let cumulant = &self.estimate.cumulant;
        cumulant.value(&cumulant.strip.point(Approx::exact(z))).value - z * self.estimate.reduced_x
    }

    /// E Y. In a law with a power tail, which may have no mean, it is the mean after a tilt by the decay frequency.
    pub(super) fn mean(&self) -> f64 {
        let cumulant = &self.estimate.cumulant;
        let [mean, _] = cumulant.derivatives(&cumulant.strip.point(Approx::exact(self.line_near_zero())));
        mean.value - self.estimate.reduced_x
    }

    /// 0, or a line just inside the strip if that ends at 0.
    pub(super) fn line_near_zero(&self) -> f64 {
        let Some(end) = Direction::BOTH.into_iter().find(|&direction| self.room(0.0, direction) == 0.0) else {
            return 0.0;
        };
        -f64::from(end.sign()) * self.decay_frequency(0.0).min(self.room(0.0, end.opposite()) / 2.0)
    }

    /// The frequency at which |G| starts to fall along a line.
    pub(super) fn decay_frequency(&self, line: f64) -> f64 {
        if !self.is_branch_point(line) {
            return Saddle::width_at(&self.estimate.cumulant, line);
        }
        // There is no second derivative to go by, so we look for the power of 2 at which |G| has fallen by a factor e.
        let mut frequencies = std::iter::successors(Some(NEXT_TO_ZERO), |u| Some(2.0 * u).filter(|u| u.is_finite()));
        frequencies.find(|&u| self.exponent_and_factor(Complex64::new(line, u)).0.re < -1.0).unwrap_or(f64::NAN)
    }

    /// Whether the strip ends at this line. It ends at 0 for a law with a tail that falls only as a power.
    pub(super) fn is_branch_point(&self, line: f64) -> bool {
        Direction::BOTH.into_iter().any(|direction| self.room(line, direction) == 0.0)
    }

    /// Refuses to choose a setting that would have to reach past a tail that falls only as a power.
    pub(super) fn check_tails_for(&self, setting: &str, given: Option<f64>) -> Result<()> {
        if given.is_some() || !self.is_branch_point(0.0) {
            return Ok(());
        }
        let message =
            format!("one tail of this law falls only as a power, so no {setting} suits it by default; give one");
        Err(Error::new(ErrorKind::Unsupported, message))
    }

    /// The distance from a line to the end of the strip in one direction. It is infinite where there is no end.
    pub(super) fn room(&self, line: f64, direction: Direction) -> f64 {
        self.estimate.cumulant.strip.room(direction) - f64::from(direction.sign()) * line
    }

    /// About |d ln G / du| at the frequency u. It takes in both the oscillation of G and its decay.
    pub(super) fn rate_of_change(&self, line: f64, u: f64) -> f64 {
        let exponent = |u| self.exponent_and_factor(Complex64::new(line, u)).0;
        (exponent((1.0 + RELATIVE_STEP) * u) - exponent(u)).norm() / (RELATIVE_STEP * u)
    }

    /// About ln |(1/π) ∫ G p du| from `cutoff` upwards. By one integration by parts, that integral is about the
    /// integrand at the cutoff over its logarithmic derivative, to which p adds about 1/u.
    pub(super) fn ln_truncation_error(&self, line: f64, cutoff: f64) -> f64 {
        let (exponent, factor) = self.exponent_and_factor(Complex64::new(line, cutoff));
        let rate = self.rate_of_change(line, cutoff) + cutoff.recip();
        exponent.re + (factor.norm() / self.payoff_denominator(line, cutoff).norm() / rate / PI).ln()
    }
}
