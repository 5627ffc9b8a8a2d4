//! The cumulant of one side, in a form that is stable for every 0 ≤ β < 2.
//!
//! With u = 1 − z/λ and curvature = αT Γ(2 − β), the side's T ψ(z) is
//!
//! ```text
//! curved(z) + slope · z,      curved(z) = height · u^shift · (u^bend − 1) / bend
//! ```
//!
//! where bend = β − shift, and the fraction is ln u when bend is 0. For β ≤ 0.9, shift and slope
//! are 0. Above that shift is 1, and the slope, which is huge near β = 1, never meets z: it cancels
//! out of a price, and is added to x for the law.

use super::law::Side;
use crate::Exact;
use crate::real::{Ball, Complex, Real};
use crate::special::Gamma;

/// The β above which the linear part is taken out.
pub(crate) const SHIFT_ABOVE: f64 = 0.9;

/// A side at some precision. Its argument z is measured in the direction of its jumps.
#[derive(Clone, Debug)]
pub(crate) struct Jumps<R> {
    /// 1 for upward jumps, −1 for downward ones.
    pub sign: i32,
    pub beta: Ball<R>,
    pub lambda: Ball<R>,
    /// αT Γ(2 − β). The second derivative of the cumulant is curvature · (λ − z)^(β − 2).
    pub curvature: Ball<R>,
    pub is_shifted: bool,
    pub bend: Ball<R>,
    /// Whether bend is exactly ½, so that a square root does the work of four functions.
    is_root: bool,
    pub height: Ball<R>,
}

impl<R: Real> Jumps<R> {
    pub fn new(sign: i32, side: &Side, gamma: &Gamma<R>, bits: u32) -> Self {
        let beta = Ball::from_exact(&side.beta, bits);
        let is_shifted = side.beta.to_f64() > SHIFT_ABOVE;
        let (bend, complement) = if is_shifted {
            let bend = &side.beta - &Exact::one();
            (Ball::from_exact(&bend, bits), Ball::from_exact(&(&Exact::one() - &bend), bits))
        } else {
            (beta.clone(), -&beta + 2)
        };
        let curvature = Ball::from_exact(&side.intensity, bits) * gamma.of(&complement);
        let is_root = (&bend * 2 - 1).is_zero();
        let lambda = side.tempering.evaluate(bits);
        let mut jumps = Self { sign, beta, lambda, curvature, is_shifted, bend, is_root, height: Ball::zero(53) };
        jumps.height = jumps.height_at(&jumps.lambda);
        jumps
    }

    fn height_at(&self, lambda: &Ball<R>) -> Ball<R> {
        let divisor = if self.is_shifted { self.beta.clone() } else { &self.beta - 1 };
        lambda.pow(&self.beta) * &self.curvature / divisor
    }

    /// The coefficient of z that `curved` leaves out.
    pub fn slope(&self) -> Ball<R> {
        if !self.is_shifted {
            Ball::zero(self.lambda.bits())
        } else if self.bend.is_zero() {
            -self.lambda.ln() * &self.curvature
        } else {
            -&self.height / &self.lambda / &self.bend
        }
    }

    /// (u^bend − 1) / bend, from ln u.
    fn bent(&self, ln_u: Ball<R>) -> Ball<R> {
        if self.bend.is_zero() { ln_u } else { (ln_u * &self.bend).exp_m1() / &self.bend }
    }

    /// ln u at a real z, which is at `distance` = λ − z from the branch point.
    fn ln_ratio(&self, z: &Ball<R>, distance: &Ball<R>) -> Ball<R> {
        let fraction = z / &self.lambda;
        if fraction.to_f64() < 0.5 { (-fraction).ln_1p() } else { (distance / &self.lambda).ln() }
    }

    /// curved(z) at a real z, which is at `distance` = λ − z from the branch point.
    pub fn curved(&self, z: &Ball<R>, distance: &Ball<R>) -> Ball<R> {
        let value = self.bent(self.ln_ratio(z, distance)) * &self.height;
        if self.is_shifted { value * distance / &self.lambda } else { value }
    }

    /// The same side seen from the real point z: its tempering is `distance` = λ − z. The ball is
    /// the `tilt` in curved(z + δ) = curved(z) + tilted.curved(δ) + tilt · δ.
    pub fn tilted(&self, z: &Ball<R>, distance: Ball<R>) -> (Self, Ball<R>) {
        let tilt = if self.is_shifted {
            -self.bent(self.ln_ratio(z, &distance)) * &self.height / &self.lambda
        } else {
            Ball::zero(z.bits())
        };
        (Self { height: self.height_at(&distance), lambda: distance, ..self.clone() }, tilt)
    }

    /// curved(z) at a complex z off the cut [λ, ∞), given `fraction` = −z/λ.
    pub fn curved_complex(&self, fraction: Complex<R>, scaled_height: &Ball<R>) -> Complex<R> {
        let bent = if self.bend.is_zero() {
            fraction.ln_1p()
        } else if self.is_root {
            fraction.sqrt_1p_m1()
        } else {
            (fraction.ln_1p() * &self.bend).exp_m1()
        };
        let value = bent * scaled_height;
        if self.is_shifted { value * &Complex { re: fraction.re + 1, im: fraction.im } } else { value }
    }

    /// height / bend, or the height where bend is 0: the factor that `curved_complex` takes.
    pub fn scaled_height(&self) -> Ball<R> {
        if self.bend.is_zero() { self.height.clone() } else { &self.height / &self.bend }
    }
}
