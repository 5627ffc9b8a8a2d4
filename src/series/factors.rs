//! The factors of a cell that depend on its row alone or on its column alone, and so are computed only once.

use super::poles::Proximity;
use super::reflection::ReflectedSide;
use crate::real::{Ball, Real};
use crate::special::{Gamma, Laurent, Linear, sin_pi_over_pi};

/// The first `count` Taylor coefficients (−A)^j / j! of e^(−Ay), for a side's amplitude A. A side that is absent or
/// Gamma has the single coefficient 1.
pub(super) fn taylor_coefficients<R: Real>(side: Option<&ReflectedSide<R>>, count: usize, bits: u32) -> Vec<Ball<R>> {
    let amplitude = side.and_then(|side| side.amplitude.as_ref());
    let mut coefficients = vec![Ball::one(bits)];
    if let Some(amplitude) = amplitude {
        for index in 1..count {
            coefficients.push(&coefficients[index - 1] * amplitude / -(index as i32));
        }
    }
    coefficients
}

/// The factors of one row or one column. Below, e stands for its exponent, p or q.
pub(super) struct ExponentFactors<R> {
    /// j or m.
    pub index: usize,
    pub exponent: Ball<R>,
    pub proximity: Proximity,
    /// 1/Γ(−e).
    pub reciprocal_gamma: Laurent<R>,
    /// 1/Γ(−e − ε), for a column if any cell is on a pole.
    pub perturbed_reciprocal_gamma: Option<Laurent<R>>,
    /// sin(πe)/π. It is an unknown ball for a one-sided law, which does not need it.
    pub sine: Laurent<R>,
    /// x^(−e).
    pub x_power: Ball<R>,
    /// L^e. It too is an unknown ball for a one-sided law.
    pub strip_width_power: Ball<R>,
    /// This side's tempering to the power e, under the measure of each tail.
    pub tempering_powers: Vec<Ball<R>>,
}

/// Computes the factors of all rows, or those of all columns.
pub(super) struct FactorMaker<'a, R> {
    pub side: Option<&'a ReflectedSide<'a, R>>,
    pub gamma: &'a Gamma<R>,
    /// Whether 1/Γ(−e − ε) is needed.
    pub is_perturbed: bool,
    /// −ln x.
    pub ln_inverse_x: Ball<R>,
    /// ln L, or `None` for a one-sided law.
    pub ln_strip_width: Option<Ball<R>>,
    /// The logarithm of this side's tempering, under the measure of each tail.
    pub ln_temperings: Vec<Ball<R>>,
}

impl<R: Real> FactorMaker<'_, R> {
    /// The factors of the row or column `index`, whose exponent has this `proximity` to the integers.
    pub fn make(&self, index: usize, proximity: Proximity, bits: u32) -> ExponentFactors<R> {
        let exponent = proximity.snap(match self.side {
            Some(ReflectedSide { amplitude: Some(_), beta, .. }) => beta.with_bits(bits) * index as i32,
            Some(side) => -side.gamma_shape(bits),
            None => Ball::zero(bits),
        });
        let power = |ln_base: &Ball<R>| if exponent.is_zero() { Ball::one(bits) } else { (&exponent * ln_base).exp() };
        let reciprocal_gamma = |slope| self.gamma.pair(&Linear { value: exponent.clone(), slope }).1;
        let perturbed_reciprocal_gamma = self.is_perturbed.then(|| reciprocal_gamma(1));
        let unused = || Ball::unknown(53);
        ExponentFactors {
            index,
            proximity,
            reciprocal_gamma: match &perturbed_reciprocal_gamma {
                Some(perturbed) => Laurent::constant(perturbed.clone().finite_part()),
                None => reciprocal_gamma(0),
            },
            perturbed_reciprocal_gamma,
            sine: match self.ln_strip_width {
                Some(_) => sin_pi_over_pi(&Linear::constant(exponent.clone())),
                None => Laurent::constant(unused()),
            },
            x_power: power(&self.ln_inverse_x),
            strip_width_power: self.ln_strip_width.as_ref().map_or_else(unused, power),
            tempering_powers: self.ln_temperings.iter().map(power).collect(),
            exponent,
        }
    }
}
