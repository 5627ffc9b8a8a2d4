//! What all cells of one row, or of one column, share.

use super::poles::Proximity;
use super::reflection::ReflectedSide;
use crate::real::{Ball, Real};
use crate::special::{Gamma, Laurent, Linear, sin_pi_over_pi};

/// The weights (−A)^index / index! of a side, for the indices below `count`.
pub(super) fn weights<R: Real>(side: Option<&ReflectedSide<R>>, count: usize, bits: u32) -> Vec<Ball<R>> {
    let amplitude = side.and_then(|side| side.amplitude.as_ref());
    let mut weights = vec![Ball::one(bits)];
    if let Some(amplitude) = amplitude {
        for index in 1..count {
            weights.push(&weights[index - 1] * amplitude / -(index as i32));
        }
    }
    weights
}

/// The logarithms of the numbers that one side's exponent is put on.
pub(super) struct Bases<R> {
    pub inverse_x: Ball<R>,
    /// Absent for a one-sided law.
    pub length: Option<Ball<R>>,
    /// This side's tempering, for each tail among the outputs.
    pub temperings: Vec<Ball<R>>,
}

/// A row or a column. Below, e is its exponent, p or q.
pub(super) struct Axis<R> {
    pub index: usize,
    pub exponent: Ball<R>,
    pub proximity: Proximity,
    /// 1/Γ(−e).
    pub reciprocal_gamma: Laurent<R>,
    /// 1/Γ(−e − ε), for a column of a grid with poles.
    pub perturbed_gamma: Option<Laurent<R>>,
    /// sin(πe)/π, for a two-sided law.
    pub sine: Laurent<R>,
    /// x^(−e).
    pub x_power: Ball<R>,
    /// L^e, for a two-sided law.
    pub length_power: Ball<R>,
    /// λ^e, for each tail.
    pub tempering_powers: Vec<Ball<R>>,
}

/// How to build the axes of one side.
pub(super) struct AxisMaker<'a, R> {
    pub side: Option<&'a ReflectedSide<'a, R>>,
    pub bases: Bases<R>,
    pub gamma: &'a Gamma<R>,
    pub is_perturbed: bool,
}

impl<R: Real> AxisMaker<'_, R> {
    pub fn make(&self, index: usize, proximity: Proximity, bits: u32) -> Axis<R> {
        let exponent = proximity.snap(match self.side {
            Some(ReflectedSide { amplitude: Some(_), beta, .. }) => beta.with_bits(bits) * index as i32,
            Some(side) => -side.gamma_shape(bits),
            None => Ball::zero(bits),
        });
        let power =
            |logarithm: &Ball<R>| if exponent.is_zero() { Ball::one(bits) } else { (&exponent * logarithm).exp() };
        let reciprocal_gamma = |slope| self.gamma.pair(&Linear { value: exponent.clone(), slope }).1;
        let perturbed_gamma = self.is_perturbed.then(|| reciprocal_gamma(1));
        let unused = || Ball::unknown(53);
        Axis {
            index,
            proximity,
            reciprocal_gamma: match &perturbed_gamma {
                Some(perturbed) => Laurent::constant(perturbed.clone().finite_part()),
                None => reciprocal_gamma(0),
            },
            perturbed_gamma,
            sine: match self.bases.length {
                Some(_) => sin_pi_over_pi(&Linear::constant(exponent.clone())),
                None => Laurent::constant(unused()),
            },
            x_power: power(&self.bases.inverse_x),
            length_power: self.bases.length.as_ref().map_or_else(unused, power),
            tempering_powers: self.bases.temperings.iter().map(power).collect(),
            exponent,
        }
    }
}
