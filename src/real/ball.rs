//! Real balls: a midpoint and a radius that enclose a true value.
//!
//! Every operation returns a ball that holds the exact result for all points of its operands, at
//! the precision of the left one. A ball that is not finite holds everything.

use std::ops::{AddAssign, DivAssign, MulAssign, SubAssign};

use num_bigint::BigInt;

use super::{Inexact, Mag, Real, Wide};
use crate::Exact;

/// The backends underflow near 2^−(2^30). This block of a [`Wide`] stands for 2^−(2^29), so a result in a lower one is
/// treated as if it had underflowed.
const LOWEST_BLOCK: i64 = -(1 << 20);

/// The largest size of a binary exponent from which a ball is built. The backends' exponents reach 2^30.
const MAX_BINARY_EXPONENT: i64 = 1 << 28;
/// An exact input is approximated with this many more bits than its ball is asked to have. The relative error of the
/// approximation is then at most a sixteenth of 2^−bits.
const INPUT_GUARD_BITS: u32 = 4;

/// The interval mid ± radius.
#[derive(Clone, Debug)]
pub(crate) struct Ball<R> {
    pub(super) mid: R,
    pub(super) radius: Mag,
}

impl<R: Real> Ball<R> {
    /// The number itself, with no error.
    #[inline]
    pub fn point(mid: R) -> Self {
        Self { mid, radius: Mag::ZERO }
    }

    #[inline]
    pub fn from_f64(value: f64, bits: u32) -> Self {
        Self::point(R::from_f64(value, bits))
    }

    #[inline]
    pub fn zero(bits: u32) -> Self {
        Self::from_f64(0.0, bits)
    }

    #[inline]
    pub fn one(bits: u32) -> Self {
        Self::from_f64(1.0, bits)
    }

    /// The ball of the given radius around zero.
    pub fn within(radius: Mag, bits: u32) -> Self {
        Self::zero(bits).widened(radius)
    }

    /// The ball that holds every number.
    pub fn unknown(bits: u32) -> Self {
        Self { radius: Mag::INFINITY, ..Self::zero(bits) }
    }

    /// mantissa · 2^exponent.
    pub fn from_parts(mantissa: &BigInt, exponent: i64, bits: u32) -> Self {
        if exponent.abs() > MAX_BINARY_EXPONENT {
            return Self::unknown(bits);
        }
        Self::of_result(R::from_parts(mantissa, exponent, bits), Mag::ZERO)
    }

    pub fn from_wide(value: Wide, bits: u32) -> Self {
        let (mantissa, exponent) = match value.block {
            _ if !value.is_finite() => return Self::unknown(bits),
            0 => return Self::from_f64(value.scaled, bits),
            _ => value.to_integer_parts(),
        };
        Self::from_parts(&mantissa.into(), exponent, bits)
    }

    /// Encloses an exact input.
    pub fn from_exact(value: &Exact, bits: u32) -> Self {
        if value.is_double() {
            return Self::from_f64(value.to_f64(), bits);
        }
        if R::FIXED_BITS == Some(53) && value.to_f64().is_normal() {
            return Self::of_result((R::from_f64(value.to_f64(), bits), true), Mag::ZERO);
        }
        let Some(near) = value.approximate(bits.max(64) + INPUT_GUARD_BITS) else { return Self::unknown(bits) };
        let error = if near.is_exact { Mag::ZERO } else { Mag::power_of_two(near.exponent) };
        Self::from_parts(&near.mantissa, near.exponent, bits).widened(error)
    }

    /// The ball around the result of a backend's operation. `radius` is the error that the operands already had.
    #[inline]
    fn of_result((mid, inexact): (R, Inexact), radius: Mag) -> Self {
        let mut ball = Self { mid, radius };
        ball.update_radius(inexact, |radius| radius);
        ball
    }

    /// Sets the radius after an operation on the midpoint. `propagate` maps the old radius to the error that the
    /// operands' radii cause, and the rounding error is added if the operation was `inexact`.
    #[inline(always)]
    pub(super) fn update_radius(&mut self, inexact: Inexact, propagate: impl FnOnce(Mag) -> Mag) {
        if R::IS_TRACKED {
            self.radius = propagate(self.radius);
            if inexact {
                let fused = self.radius.plus_scaled(self.mid.to_wide(), self.bits());
                self.radius = fused.unwrap_or_else(|| self.radius + self.rounding_error());
            }
        }
    }

    /// A bound on the error of rounding to the midpoint: 2^−bits |mid|, or what an underflow may have lost.
    #[inline(always)]
    pub(super) fn rounding_error(&self) -> Mag {
        let mid = self.mid.to_wide();
        if R::FIXED_BITS.is_none() && (mid.is_zero() || mid.block < LOWEST_BLOCK) {
            return Mag::power_of_two(R::UNDERFLOW_EXPONENT);
        }
        Mag::above_scaled(mid, self.bits())
    }

    #[inline]
    pub fn bits(&self) -> u32 {
        self.mid.bits()
    }

    #[inline]
    pub fn with_bits(&self, bits: u32) -> Self {
        Self::of_result(self.mid.with_bits(bits), self.radius)
    }

    /// The same ball on another backend.
    pub fn convert<S: Real>(&self, bits: u32) -> Ball<S> {
        if !self.is_finite() {
            return Ball::unknown(bits);
        }
        let (mantissa, exponent) = self.mid.to_parts();
        Ball::from_parts(&mantissa, exponent, bits).widened(self.radius)
    }

    /// The same ball in the backend's light type, if it has one that reaches so far.
    pub fn to_light(&self) -> Option<Ball<R::Light>> {
        Some(Ball::of_result(self.mid.to_light()?, self.radius))
    }

    /// A light ball in the backend's own type.
    pub fn from_light(light: &Ball<R::Light>) -> Self {
        R::from_light(&light.mid).map_or_else(|| Self::unknown(53), |mid| Self { mid, radius: light.radius })
    }

    /// The ball with `error` added to its radius.
    #[inline]
    pub fn widened(mut self, error: Mag) -> Self {
        self.widen(error);
        self
    }

    #[inline]
    pub fn widen(&mut self, error: Mag) {
        if R::IS_TRACKED {
            self.radius += error;
        }
    }

    #[inline]
    pub fn radius(&self) -> Mag {
        self.radius
    }

    /// The midpoint as a ball of its own.
    pub fn midpoint(&self) -> Self {
        Self::point(self.mid.clone())
    }

    /// The midpoint as mantissa · 2^exponent.
    pub fn to_parts(&self) -> (BigInt, i64) {
        self.mid.to_parts()
    }

    /// The midpoint, to a relative error of 2^−52.
    #[inline]
    pub fn to_wide(&self) -> Wide {
        self.mid.to_wide()
    }

    /// The midpoint as a double, which may underflow to zero or overflow to infinity.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        self.to_wide().to_f64()
    }

    /// An upper bound on the midpoint's size.
    #[inline]
    pub(super) fn mid_size(&self) -> Mag {
        Mag::above(self.to_wide())
    }

    /// An upper bound on |x| over the ball.
    #[inline]
    pub fn upper(&self) -> Mag {
        self.mid_size() + self.radius
    }

    /// A lower bound on |x| over the ball.
    #[inline]
    pub fn lower(&self) -> Mag {
        Mag::below(self.to_wide()).sub_down(self.radius)
    }

    /// A double that no point of the ball exceeds.
    pub fn supremum(&self) -> f64 {
        let mid = self.to_wide();
        if !self.is_finite() {
            f64::INFINITY
        } else if !mid.is_negative() {
            self.upper().to_f64()
        } else if self.contains_zero() {
            self.radius.to_f64()
        } else {
            let distance = self.lower().to_wide().to_f64();
            if distance < f64::MIN_POSITIVE { 0.0 } else { -distance.min(f64::MAX) }
        }
    }

    /// Two doubles between which the ball lies.
    pub fn range(&self) -> (f64, f64) {
        (-(-self).supremum(), self.supremum())
    }

    pub fn is_finite(&self) -> bool {
        self.radius.is_finite() && self.to_wide().is_finite()
    }

    /// Whether the ball is the single point 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.radius.is_zero() && self.to_wide().is_zero()
    }

    /// The integer that the ball is, if it is exactly one.
    pub fn to_integer(&self) -> Option<i32> {
        let nearest = self.to_f64().round() as i32;
        (self.radius.is_zero() && (self - Self::from_f64(nearest.into(), 53)).is_zero()).then_some(nearest)
    }

    /// False only if zero is certainly outside the ball.
    pub fn contains_zero(&self) -> bool {
        self.lower().is_zero()
    }

    /// Whether every point of the ball is positive.
    pub fn is_positive(&self) -> bool {
        !self.contains_zero() && !self.to_wide().is_negative()
    }

    /// Whether every point of the ball is negative.
    pub fn is_negative(&self) -> bool {
        !self.contains_zero() && self.to_wide().is_negative()
    }

    /// The approximate number of correct bits, −log₂(radius / |midpoint|).
    pub fn accuracy_bits(&self) -> f64 {
        match self.radius {
            _ if !self.is_finite() => f64::NEG_INFINITY,
            radius if radius.is_zero() => f64::INFINITY,
            radius => (self.to_wide().ln_abs() - radius.ln()) / std::f64::consts::LN_2,
        }
    }

    /// A ball that holds both.
    pub fn union(&self, other: &Self) -> Self {
        let mid = ((self + other) / 2).midpoint();
        let radius = (self - &mid).upper().max((other - &mid).upper());
        mid.widened(radius)
    }

    /// The ball or its negative, whichever has a midpoint that is not negative.
    pub fn abs(&self) -> Self {
        if self.to_wide().is_negative() { -self } else { self.clone() }
    }

    #[inline]
    pub fn square(&self) -> Self {
        self * self
    }

    pub fn recip(&self) -> Self {
        Self::one(self.bits()) / self
    }
}

impl<R: Real> AddAssign<&Self> for Ball<R> {
    fn add_assign(&mut self, other: &Self) {
        let inexact = self.mid.add(&other.mid);
        self.update_radius(inexact, |radius| radius + other.radius);
    }
}

impl<R: Real> SubAssign<&Self> for Ball<R> {
    fn sub_assign(&mut self, other: &Self) {
        let inexact = self.mid.sub(&other.mid);
        self.update_radius(inexact, |radius| radius + other.radius);
    }
}

impl<R: Real> MulAssign<&Self> for Ball<R> {
    /// For the balls a ± α and b ± β, the product moves by at most |a| β + α (|b| + β).
    fn mul_assign(&mut self, other: &Self) {
        let before = self.to_wide();
        let inexact = self.mid.mul(&other.mid);
        if R::IS_TRACKED
            && inexact
            && (R::UNDERFLOW_EXPONENT < -super::wide::BLOCK || !self.to_wide().is_zero())
            && let Some(radius) =
                Mag::rounded_product_error(before, self.radius, other.to_wide(), other.radius, self.bits())
        {
            self.radius = radius;
            return;
        }
        self.update_radius(inexact, |radius| Mag::product_error(before, radius, other.to_wide(), other.radius));
    }
}

impl<R: Real> DivAssign<&Self> for Ball<R> {
    /// For the balls a ± α and b ± β, the quotient moves by at most (α + |a/b| β) / (|b| − β).
    fn div_assign(&mut self, other: &Self) {
        let before = self.to_wide();
        let divisor = other.to_wide();
        let inexact = self.mid.div(&other.mid);
        self.update_radius(inexact, |radius| {
            (radius + Mag::above(before) / Mag::below(divisor) * other.radius) / other.lower()
        });
    }
}

impl<R: Real> AddAssign<i32> for Ball<R> {
    fn add_assign(&mut self, n: i32) {
        let inexact = self.mid.add_int(n);
        self.update_radius(inexact, |radius| radius);
    }
}

impl<R: Real> SubAssign<i32> for Ball<R> {
    fn sub_assign(&mut self, n: i32) {
        *self += -n;
    }
}

impl<R: Real> MulAssign<i32> for Ball<R> {
    fn mul_assign(&mut self, n: i32) {
        let inexact = self.mid.mul_int(n);
        self.update_radius(inexact, |radius| radius * Mag::new(n.into()));
    }
}

impl<R: Real> DivAssign<i32> for Ball<R> {
    fn div_assign(&mut self, n: i32) {
        let inexact = self.mid.div_int(n);
        self.update_radius(inexact, |radius| radius / Mag::new(n.into()));
    }
}
