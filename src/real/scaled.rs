//! A ball times a power of ten, for values far beyond the range of any backend.

use super::{Ball, Real};
use crate::Enclosure;

/// The size of a natural logarithm up to which a value stays in the ball.
const LN_PLAIN: f64 = 20_000.0;
/// The largest decimal exponent of a value.
pub(crate) const MAX_EXP10: f64 = 1e18;

/// ball · 10^exp10.
#[derive(Clone, Debug)]
pub(crate) struct Scaled<R> {
    pub ball: Ball<R>,
    pub exp10: i64,
}

impl<R: Real> From<Ball<R>> for Scaled<R> {
    fn from(ball: Ball<R>) -> Self {
        Self { ball, exp10: 0 }
    }
}

/// exp10 · ln 10.
fn ln_power_of_ten<R: Real>(exp10: i64, bits: u32) -> Ball<R> {
    Ball::from_f64(10.0, bits).ln() * Ball::from_parts(&exp10.into(), 0, 64)
}

impl<R: Real> Scaled<R> {
    /// factor · e^exponent, or `None` if its decimal exponent is beyond [`MAX_EXP10`].
    pub fn from_exponent(factor: Ball<R>, exponent: &Ball<R>) -> Option<Self> {
        let size = exponent.to_f64();
        if size.abs() < LN_PLAIN || size.is_nan() {
            return Some((factor * exponent.exp()).into());
        }
        let decades = size / std::f64::consts::LN_10;
        let exp10 = (decades.abs() < MAX_EXP10).then_some(decades as i64)?;
        let rest = exponent - ln_power_of_ten(exp10, exponent.bits());
        Some(Self { ball: factor * rest.exp(), exp10 })
    }

    /// ln |value|.
    pub fn ln_abs(&self) -> Ball<R> {
        let logarithm = self.ball.abs().ln();
        if self.exp10 == 0 { logarithm } else { logarithm + ln_power_of_ten(self.exp10, self.ball.bits()) }
    }

    /// The value as a plain ball, which is only a bound if the value is too small for one.
    pub fn to_ball(&self) -> Ball<R> {
        if self.exp10 == 0 {
            self.ball.clone()
        } else {
            &self.ball * ln_power_of_ten(self.exp10, self.ball.bits()).exp()
        }
    }

    /// `None` if the ball is not finite.
    pub fn enclosure(&self) -> Option<Enclosure> {
        if !self.ball.is_finite() {
            return None;
        }
        let (mut ball, mut exp10) = (self.ball.clone(), self.exp10);
        let size = ball.upper().ln();
        if size.abs() > 2.0 * LN_PLAIN && !ball.is_zero() {
            let decades = (size / std::f64::consts::LN_10) as i64;
            ball *= &(-ln_power_of_ten(decades, ball.bits() + 64)).exp();
            exp10 += decades;
            if !ball.is_finite() || ball.upper().ln().abs() > LN_PLAIN {
                return None;
            }
        }
        let ((mantissa, exponent), (radius, radius_exponent)) =
            (ball.to_parts(), ball.radius().to_wide().to_integer_parts());
        Some(Enclosure::from_binary(mantissa, exponent, radius.unsigned_abs(), radius_exponent, exp10))
    }
}
