//! Completes a value from its integral along the path, with the residues of the poles that the path has passed on
//! the other side.

use std::f64::consts::LN_10;

use super::definition::Integral;
use super::numbers::PayoutNumbers;
use super::payout::{Discounted, Form, discounted_sum};
use super::shifted_weight::ShiftedWeight;
use super::weight::{Crossing, Pole};
use crate::error::{Error, ErrorKind, Result};
use crate::real::{Ball, MAX_EXP10, Real, Scaled};

/// Where the computed integral has passed the weight's poles.
pub(crate) struct Passage<R> {
    /// The sum over the nodes is the integral that crosses here, plus the `corrections`.
    crossing: Crossing,
    /// For a pole between the edges, the multiple of its residue that the nodes have picked up beyond that. It is
    /// unknown for a pole that cannot be placed.
    corrections: Vec<(Pole, Correction<R>)>,
}

/// The share of a residue that the nodes have picked up.
pub(crate) struct Correction<R> {
    pub share: Ball<R>,
    /// The derivative of the share in the position of the pole. It only matters at a double pole.
    pub slope: Ball<R>,
}

impl<R: Real> Correction<R> {
    pub fn unknown() -> Self {
        Self { share: Ball::unknown(53), slope: Ball::unknown(53) }
    }
}

impl<R: Real> Passage<R> {
    /// `place` says whether the path is to the right of a pole with this δ, and gives any correction.
    pub fn new(weight: &ShiftedWeight<Ball<R>>, place: impl Fn(&Ball<R>) -> (bool, Option<Correction<R>>)) -> Self {
        let mut passage = Self { crossing: Crossing::Left, corrections: Vec::new() };
        let mut has_left_one_behind = false;
        for pole in weight.kind.poles() {
            let (is_right, correction) = place(weight.pole(pole));
            // A path cannot be to the right of 1 and to the left of 0, whatever wide balls may suggest. The crossing
            // would then misplace the pole at 0.
            if is_right && has_left_one_behind {
                passage.corrections.push((Pole::Zero, Correction::unknown()));
            }
            has_left_one_behind |= !is_right;
            if is_right {
                passage.crossing = Crossing::just_right_of(pole);
            }
            passage.corrections.extend(correction.map(|correction| (pole, correction)));
        }
        passage
    }

    /// For an integral that crosses the real axis at z₀, and is computed without any effect of the poles.
    pub fn through_origin(weight: &ShiftedWeight<Ball<R>>) -> Self {
        Self::new(weight, |pole| (pole.is_negative(), pole.contains_zero().then(Correction::unknown)))
    }

    /// The value, given that the integral along the path is `sum` · scale · e^`exponent`.
    pub fn complete(
        &self,
        integral: &Integral,
        numbers: &PayoutNumbers<Ball<R>>,
        sum: Ball<R>,
        exponent: &Ball<R>,
    ) -> Result<Scaled<R>> {
        let whole = integral.payout.residues_from(self.crossing);
        let whole = (!whole.is_empty()).then(|| discounted_sum(&whole, &integral.payout.maturity, exponent.bits()));
        let corrections = self.corrections.iter().filter(|(pole, _)| !numbers.residue(*pole).is_zero());
        let mut residues: Vec<_> =
            corrections.map(|(pole, own)| -(numbers.residue(*pole) * &own.share)).chain(whole).collect();
        if integral.weight().has_double_pole() {
            residues.extend(self.corrections.iter().map(|(_, own)| -(&numbers.scale * &own.slope)));
            residues.extend(integral.payout.poles_from(self.crossing).map(|(pole, sign)| numbers.residue(pole) * sign));
        }
        let sum = sum * &numbers.scale;
        match residues.into_iter().reduce(|total, residue| total + residue) {
            Some(residues) => Ok((sum * exponent.exp() + residues).into()),
            None => integral.times_exponential(sum, exponent),
        }
    }
}

impl Integral {
    /// The value that is the sum of these terms. A single one, such as an atom, may be tiny beyond any backend's range.
    pub fn value_of_terms<R: Real>(&self, terms: &[Discounted], bits: u32) -> Result<Scaled<R>> {
        /// The bits before the point in the exponent of a value that can be written.
        const EXPONENT_BITS: u32 = 64;
        match terms {
            [Discounted { amount, rate }] => {
                let exponent = -(rate.clone() * &self.payout.maturity).enclose::<R>(bits + EXPONENT_BITS);
                self.times_exponential(amount.enclose(bits), &exponent)
            }
            _ => Ok(discounted_sum(terms, &self.payout.maturity, bits).into()),
        }
    }

    /// factor · e^exponent, as the value of the integral.
    fn times_exponential<R: Real>(&self, factor: Ball<R>, exponent: &Ball<R>) -> Result<Scaled<R>> {
        if self.payout.form == Form::Logarithm {
            return Ok(Scaled::for_logarithm(factor, exponent));
        } else if is_unwritable(&factor, exponent) {
            return Err(unwritable());
        }
        Ok(Scaled::from_exponent(factor, exponent).unwrap_or_else(|| Ball::unknown(53).into()))
    }
}

/// Whether the balls show that |factor| · e^exponent is below 10^−`MAX_EXP10`.
fn is_unwritable<R: Real>(factor: &Ball<R>, exponent: &Ball<R>) -> bool {
    /// It more than covers the roundings of the sum and of the limit.
    const MARGIN: f64 = 1.0 + 1e-12;
    factor.is_finite() && factor.upper().ln_bounds().1.max(0.0) + exponent.supremum() < -MARGIN * MAX_EXP10 * LN_10
}

/// The refusal of a value that has been shown to be below 10^−`MAX_EXP10` in size.
pub(crate) fn unwritable() -> Error {
    Error::new(ErrorKind::Unsupported, "the value is too near 0 to be written: its size is below 10^(-1e18)")
}
