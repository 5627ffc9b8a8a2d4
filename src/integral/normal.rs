//! The integral in closed form where the law is normal, or is a single point.
//!
//! For a variance V, it is (1/2πi) ∫ exp(Vδ²/2 − xδ) w(δ) dδ up the imaginary axis. The weight is a polynomial over its
//! poles. With a = x/√V and the normal density φ, the power δ^k gives a Hermite polynomial He_k(a) φ(a) / V^((k+1)/2),
//! and a pole gives a normal tail.

use super::shifted_weight::ShiftedWeight;
use super::weight::{Pole, Power};
use crate::real::{Ball, Real};
use crate::special::mills_ratio;

/// The quotient of a polynomial by δ − `root`, and the remainder. Coefficients go from that of δ⁰ upwards.
fn divide<R: Real>(coefficients: &[Ball<R>], root: &Ball<R>) -> (Vec<Ball<R>>, Ball<R>) {
    let mut quotient = Vec::with_capacity(coefficients.len());
    let mut remainder = Ball::zero(root.bits());
    for coefficient in coefficients.iter().rev() {
        quotient.push(remainder.clone());
        remainder = remainder * root + coefficient;
    }
    (quotient.into_iter().skip(1).rev().collect(), remainder)
}

impl<R: Real> ShiftedWeight<Ball<R>> {
    /// The integral for the weight with this [`numerator`](Self::numerator). For a variance that is exactly 0 it leaves
    /// out what is concentrated at x = 0, and at that point it is the limit from the right.
    pub fn integral_of_normal(&self, numerator: &[Ball<R>], variance: &Ball<R>, x: &Ball<R>) -> Ball<R> {
        let bits = x.bits().max(variance.bits());
        if variance.is_zero() && x.contains_zero() && !x.is_zero() {
            return Ball::unknown(bits);
        }
        let deviation = (!variance.is_zero()).then(|| variance.sqrt());
        let density =
            deviation.as_ref().map(|deviation| (-(x / deviation).square() / 2).exp() / (Ball::pi(bits) * 2).sqrt());
        let normal = deviation.as_ref().zip(density.as_ref());

        let mut sum = Ball::zero(bits);
        let mut polynomial = numerator.to_vec();
        for pole in self.kind.poles() {
            let p = self.pole(pole);
            if self.kind.has_double_pole() {
                // By parts, the integrand is (Vδ − x)/(δ − p) times the exponential. The numerator is a constant.
                let smooth = normal.map_or(Ball::zero(bits), |(deviation, density)| deviation * density);
                return ((variance * p - x) * integral_of_pole(p, variance, x, normal) + smooth) * &numerator[0];
            }
            // The other pole is 1 away, so its factor is −1 at z = 0 and 1 at z = 1.
            let sign = if pole == Pole::Zero && self.kind.power(Pole::One) == Power::Reciprocal { -1 } else { 1 };
            sum += &(divide(numerator, p).1 * sign * integral_of_pole(p, variance, x, normal));
            polynomial = divide(&polynomial, p).0;
        }
        if let Some((deviation, density)) = normal {
            // Each of these is a Hermite polynomial's term, by the recurrence He_(k+1) = a He_k − k He_(k−1).
            let mut previous = Ball::zero(bits);
            let mut current = density / deviation;
            for (k, coefficient) in (0..).zip(&polynomial) {
                sum += &(coefficient * &current);
                let next = (&current * x - previous * k) / variance;
                previous = std::mem::replace(&mut current, next);
            }
        }
        sum
    }
}

/// The integral for the weight 1/(δ − p). `normal` is √V and φ(a), unless V is 0.
///
/// On a path to the right of the pole it is φ(a) M(b), for Mills' ratio M and b = (x − Vp)/√V. On a path to its left it
/// is −φ(a) M(−b). The two differ by the residue, so we take the one in which M has a positive argument.
fn integral_of_pole<R: Real>(
    p: &Ball<R>,
    variance: &Ball<R>,
    x: &Ball<R>,
    normal: Option<(&Ball<R>, &Ball<R>)>,
) -> Ball<R> {
    if p.contains_zero() {
        return Ball::unknown(p.bits());
    }
    let gap = x - variance * p;
    let side = if gap.to_wide().is_negative() { -1 } else { 1 };
    let tail = normal
        .map_or(Ball::zero(p.bits()), |(deviation, density)| mills_ratio(&(gap * side / deviation)) * density * side);
    if p.is_negative() == (side > 0) { tail } else { tail - ((variance * p / 2 - x) * p).exp() * side }
}
