//! The cumulant of `model/cumulant.rs` in doubles, with a count of its roundings.
//!
//! A *noise* is a bound on an absolute error, in units of `UNIT`. It includes the rounding of the inputs.

use super::functions::Math;
use crate::model::{RoughSide, SHIFT_ABOVE, SideSketch};

/// The largest relative error of one rounding.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;
/// Stands for a bend of 0. So small a power changes nothing, and (u^bend − 1)/bend needs no second formula.
const LEAST_BEND: f64 = 1e-60;
/// The range of λ and of the curvature in which nothing overflows.
const ORDINARY: std::ops::Range<f64> = 1e-12..1e12;

#[derive(Clone, Copy)]
pub(super) struct Side {
    /// −sign / λ.
    inverse_lambda: f64,
    bend: f64,
    /// 1 if the side is shifted, or else 0.
    shift: f64,
    height: f64,
    scaled_height: f64,
    /// The relative noises of the height and of λ.
    height_noise: f64,
    lambda_noise: f64,
}

impl Side {
    /// curved(z) as (re, im, noise). z is known to 3 roundings of `extent`.
    #[inline(always)]
    pub fn curved<const FUSED: bool>(&self, z: (f64, f64), extent: f64) -> (f64, f64, f64) {
        let fma = Math::<FUSED>::fma;
        let u = (fma(z.0, self.inverse_lambda, 1.0), z.1 * self.inverse_lambda);
        // Near u = 1, what the rounding of |u|² loses is known, and is put back.
        let (fraction, rise) = (z.0 * self.inverse_lambda, u.1 * u.1);
        let (excess, distance) = (fma(fraction, 2.0 + fraction, rise), fraction.abs() + u.1.abs());
        let norm = if distance < 0.5 { 1.0 + excess } else { fma(u.0, u.0, rise) };
        let lost = if distance < 0.5 { (excess - (norm - 1.0)) / norm } else { 0.0 };
        let ln_u = (0.5 * (Math::<FUSED>::ln(norm) + lost), Math::<FUSED>::atan2(u.1, u.0));
        let growth = Math::<FUSED>::exp_m1(self.bend * ln_u.0);
        let (sin, cos) = Math::<FUSED>::sin_cos(0.5 * self.bend * ln_u.1);
        let power = growth + 1.0;
        let bent =
            (fma(-2.0 * sin * sin, power, growth) * self.scaled_height, 2.0 * sin * cos * power * self.scaled_height);
        let factor = (fma(self.shift, u.0, 1.0 - self.shift), self.shift * u.1);
        let value = (fma(bent.0, factor.0, -bent.1 * factor.1), fma(bent.0, factor.1, bent.1 * factor.0));

        // The error of u, then those of ln u and of β, then those of the functions and the height.
        let (size, logarithm) = (u.0.abs() + u.1.abs(), ln_u.0.abs() + ln_u.1.abs());
        let drift = extent * self.inverse_lambda.abs() * self.lambda_noise;
        let ln_noise = 1.4 * drift / size
            + if distance < 0.5 { 3.0 * distance / norm } else { 2.0 }
            + logarithm * fma(0.5 * self.shift, logarithm, 2.0);
        let bent_size = bent.0.abs() + bent.1.abs();
        let bent_noise =
            fma(self.height.abs() * ln_noise, if power > 1.0 { power } else { 1.0 }, bent_size * self.height_noise);
        (value.0, value.1, fma(bent_noise, fma(self.shift, size, 1.0 - self.shift), self.shift * bent_size * drift))
    }
}

/// A law whose parameters are of ordinary size.
pub(crate) struct QuickLaw {
    pub(super) sides: Vec<Side>,
    pub(super) sketches: Vec<SideSketch>,
}

impl QuickLaw {
    pub fn new(rough_sides: impl Iterator<Item = RoughSide>) -> Option<Self> {
        let mut law = Self { sides: Vec::with_capacity(2), sketches: Vec::with_capacity(2) };
        let mut gamma = (0.0, 1.0);
        for RoughSide { sign, intensity, beta, lambda, roundings } in rough_sides {
            if beta != gamma.0 {
                gamma = (beta, pxfm::f_tgamma(2.0 - beta));
            }
            let (curvature, is_shifted) = (intensity * gamma.1, beta > SHIFT_ABOVE);
            if !(ORDINARY.contains(&lambda) && ORDINARY.contains(&curvature)) {
                return None;
            }
            let shift = f64::from(u8::from(is_shifted));
            let sketch = SideSketch { sign, beta, lambda, curvature, is_shifted, bend: beta - shift };
            let (height, bend) =
                (sketch.height(lambda), if sketch.bend.abs() < LEAST_BEND { LEAST_BEND } else { sketch.bend });
            // β ∂/∂β of ln height, from Γ(2 − β), λ^β and the divisor.
            let by_beta = beta * (1.0 / (2.0 - beta) + 1.0 + lambda.ln().abs())
                + if is_shifted { 1.0 } else { beta / (1.0 - beta) };
            law.sides.push(Side {
                inverse_lambda: -sign / lambda,
                bend,
                shift,
                height,
                scaled_height: height / bend,
                height_noise: 12.0 + beta * roundings + by_beta,
                lambda_noise: 4.0 + roundings,
            });
            law.sketches.push(sketch);
        }
        Some(law)
    }

    /// The curved part of κ(1), and its noise. It is `None` if λ₊ is too near 1.
    pub fn convexity(&self) -> Option<(f64, f64)> {
        self.sides.iter().try_fold((0.0, 0.0), |(sum, noise), side| {
            // 1 is exact, which an extent of ½ allows for.
            let (value, _, own) = side.curved::<false>((1.0, 0.0), 0.5 + 0.1 * (side.lambda_noise - 5.0));
            (side.inverse_lambda > -0.999_999).then_some((sum + value, noise + own))
        })
    }

    /// The coefficient of z that the curved parts leave out, and its noise. It is `None` next to β = 1.
    pub fn slope(&self) -> Option<(f64, f64)> {
        self.sides.iter().filter(|side| side.shift > 0.0).try_fold((0.0, 0.0), |(sum, noise), side| {
            let slope = side.scaled_height * side.inverse_lambda;
            let own = slope.abs() * (side.height_noise + side.lambda_noise + 2.0 / side.bend.abs());
            (side.bend.abs() > 1e-6).then_some((sum + slope, noise + own))
        })
    }

    /// The sign of all of X, if it may live on a half line.
    pub fn half_line(&self) -> Option<f64> {
        match self.sketches[..] {
            [side] if side.beta <= 1.0 => Some(side.sign),
            _ => None,
        }
    }
}
