//! A ball times a power of ten, for values far beyond the range of any backend.

use super::{Ball, Real};
use crate::Enclosure;

/// A value with |ln |value|| below this is kept in the ball alone, with no power of ten taken out.
const MAX_LN_UNSCALED: f64 = 20_000.0;
/// The largest decimal exponent of a value.
pub(crate) const MAX_EXP10: f64 = 1e18;

/// ball · 10^exp10, times e^`ln_factor` for a value of which only the logarithm is wanted.
#[derive(Clone, Debug)]
pub(crate) struct Scaled<R> {
    pub ball: Ball<R>,
    pub exp10: i64,
    ln_factor: Option<Ball<R>>,
}

impl<R: Real> From<Ball<R>> for Scaled<R> {
    fn from(ball: Ball<R>) -> Self {
        Self::new(ball, 0)
    }
}

/// exp10 · ln 10.
fn ln_power_of_ten<R: Real>(exp10: i64, bits: u32) -> Ball<R> {
    Ball::from_f64(10.0, bits).ln() * Ball::from_parts(&exp10.into(), 0, 64)
}

impl<R: Real> Scaled<R> {
    pub fn new(ball: Ball<R>, exp10: i64) -> Self {
        Self { ball, exp10, ln_factor: None }
    }

    /// factor · e^exponent, with no limit on its size. It has no `enclosure`.
    pub fn for_logarithm(factor: Ball<R>, exponent: &Ball<R>) -> Self {
        Self { ball: factor, exp10: 0, ln_factor: Some(exponent.clone()) }
    }

    /// factor · e^exponent, or `None` if its decimal exponent is beyond [`MAX_EXP10`].
    pub fn from_exponent(factor: Ball<R>, exponent: &Ball<R>) -> Option<Self> {
        let size = exponent.to_f64();
        if size.abs() < MAX_LN_UNSCALED || size.is_nan() {
            return Some((factor * exponent.exp()).into());
        }
        let decades = size / std::f64::consts::LN_10;
        let exp10 = (decades.abs() < MAX_EXP10).then_some(decades as i64)?;
        let rest = exponent - ln_power_of_ten(exp10, exponent.bits());
        Some(Self::new(factor * rest.exp(), exp10))
    }

    /// ln |value|.
    pub fn ln_abs(&self) -> Ball<R> {
        let logarithm = self.ln_factor.iter().fold(self.ball.abs().ln(), |sum, term| sum + term);
        if self.exp10 == 0 { logarithm } else { logarithm + ln_power_of_ten(self.exp10, self.ball.bits()) }
    }

    /// The value as a ball with no power of ten. If it is too small for the backend, that is a ball around 0.
    pub fn to_ball(&self) -> Ball<R> {
        if let Some(exponent) = &self.ln_factor {
            &self.ball * exponent.exp()
        } else if self.exp10 == 0 {
            self.ball.clone()
        } else {
            &self.ball * ln_power_of_ten(self.exp10, self.ball.bits()).exp()
        }
    }

    /// The value as an interval with exact ends, or `None` if the ball is not finite.
    pub fn enclosure(&self) -> Option<Enclosure> {
        if !self.ball.is_finite() || self.ln_factor.is_some() {
            return None;
        }
        let mut ball = self.ball.clone();
        let mut exp10 = self.exp10;
        let size = ball.upper().ln();
        // An enclosure writes out its power of two, so an extreme one is first traded for a power of ten. The exponent
        // of that has up to 64 bits, which the logarithm needs on top of its own.
        if size.abs() > 2.0 * MAX_LN_UNSCALED && !ball.is_zero() {
            let decades = (size / std::f64::consts::LN_10) as i64;
            ball *= &(-ln_power_of_ten(decades, ball.bits() + 64)).exp();
            exp10 += decades;
            if !ball.is_finite() || ball.upper().ln().abs() > MAX_LN_UNSCALED {
                return None;
            }
        }
        let (mantissa, exponent) = ball.to_parts();
        let (radius, radius_exponent) = ball.radius().to_wide().to_integer_parts();
        Some(Enclosure::from_binary(mantissa, exponent, radius.unsigned_abs(), radius_exponent, exp10))
    }
}
