//! Real balls: a midpoint and a radius that enclose a true value.
//!
//! Every operation returns a ball that holds the exact result for all points of its operands, at
//! the precision of the left one. A ball that is not finite holds everything.

use std::ops::{AddAssign, DivAssign, MulAssign, SubAssign};

use num_bigint::BigInt;

use super::{Mag, Real, Rounded, Wide};
use crate::Exact;

/// The backends underflow near 2^-(2^30). A result in a lower block than this may have done so.
const LOWEST_BLOCK: i64 = -(1 << 20);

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

    pub fn unknown(bits: u32) -> Self {
        Self { radius: Mag::INFINITY, ..Self::zero(bits) }
    }

    /// mantissa · 2^exponent.
    pub fn from_parts(mantissa: &BigInt, exponent: i64, bits: u32) -> Self {
        if exponent.abs() > 1 << 28 {
            return Self::unknown(bits);
        }
        Self::rounded(R::from_parts(mantissa, exponent, bits), Mag::ZERO)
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
            return Self::rounded((R::from_f64(value.to_f64(), bits), true), Mag::ZERO);
        }
        let near = value.approximate(bits.max(64) + 4);
        let error = if near.is_exact { Mag::ZERO } else { Mag::power_of_two(near.exponent) };
        Self::from_parts(&near.mantissa, near.exponent, bits).widened(error)
    }

    #[inline]
    fn rounded((mid, rounded): (R, Rounded), radius: Mag) -> Self {
        let mut ball = Self { mid, radius };
        ball.finish(rounded, |radius| radius);
        ball
    }

    /// Sets the radius after an operation: what the operands' radii cause, and the rounding.
    #[inline(always)]
    pub(super) fn finish(&mut self, rounded: Rounded, propagate: impl FnOnce(Mag) -> Mag) {
        if R::IS_TRACKED {
            self.radius = propagate(self.radius);
            if rounded {
                let quick = self.radius.plus_scaled(self.mid.to_wide(), self.bits());
                self.radius = quick.unwrap_or_else(|| self.radius + self.rounding_error());
            }
        }
    }

    /// 2^-bits |mid|, or a bound on what an underflow loses.
    #[inline(always)]
    pub(super) fn rounding_error(&self) -> Mag {
        let mid = self.mid.to_wide();
        if R::FIXED_BITS.is_none() && (mid.is_zero() || mid.block < LOWEST_BLOCK) {
            return Mag::power_of_two(LOWEST_BLOCK * super::wide::BLOCK);
        }
        Mag::above_scaled(mid, self.bits())
    }

    #[inline]
    pub fn bits(&self) -> u32 {
        self.mid.bits()
    }

    #[inline]
    pub fn with_bits(&self, bits: u32) -> Self {
        Self::rounded(self.mid.with_bits(bits), self.radius)
    }

    /// The same ball on another backend.
    pub fn convert<S: Real>(&self, bits: u32) -> Ball<S> {
        if !self.is_finite() {
            return Ball::unknown(bits);
        }
        let (mantissa, exponent) = self.mid.to_parts();
        Ball::from_parts(&mantissa, exponent, bits).widened(self.radius)
    }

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

    /// The midpoint, roughly.
    #[inline]
    pub fn to_wide(&self) -> Wide {
        self.mid.to_wide()
    }

    /// The midpoint, roughly. It may be zero or infinite.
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

    pub fn is_positive(&self) -> bool {
        !self.contains_zero() && !self.to_wide().is_negative()
    }

    pub fn is_negative(&self) -> bool {
        !self.contains_zero() && self.to_wide().is_negative()
    }

    /// −log₂(radius / |midpoint|), roughly.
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
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        let rounded = self.mid.add(&other.mid);
        self.finish(rounded, |radius| radius + other.radius);
    }
}

impl<R: Real> SubAssign<&Self> for Ball<R> {
    #[inline]
    fn sub_assign(&mut self, other: &Self) {
        let rounded = self.mid.sub(&other.mid);
        self.finish(rounded, |radius| radius + other.radius);
    }
}

impl<R: Real> MulAssign<&Self> for Ball<R> {
    /// |(a + α)(b + β) − ab| ≤ |a| |β| + |α| (|b| + |β|).
    #[inline]
    fn mul_assign(&mut self, other: &Self) {
        let before = self.to_wide();
        let rounded = self.mid.mul(&other.mid);
        self.finish(rounded, |radius| Mag::product_error(before, radius, other.to_wide(), other.radius));
    }
}

impl<R: Real> DivAssign<&Self> for Ball<R> {
    /// |(a + α)/(b + β) − a/b| ≤ (|α| + |a/b| |β|) / (|b| − |β|).
    #[inline]
    fn div_assign(&mut self, other: &Self) {
        let (before, divisor) = (self.to_wide(), other.to_wide());
        let rounded = self.mid.div(&other.mid);
        self.finish(rounded, |radius| {
            (radius + Mag::above(before) / Mag::below(divisor) * other.radius) / other.lower()
        });
    }
}

impl<R: Real> AddAssign<i32> for Ball<R> {
    #[inline]
    fn add_assign(&mut self, n: i32) {
        let rounded = self.mid.add_int(n);
        self.finish(rounded, |radius| radius);
    }
}

impl<R: Real> SubAssign<i32> for Ball<R> {
    #[inline]
    fn sub_assign(&mut self, n: i32) {
        *self += -n;
    }
}

impl<R: Real> MulAssign<i32> for Ball<R> {
    #[inline]
    fn mul_assign(&mut self, n: i32) {
        let rounded = self.mid.mul_int(n);
        self.finish(rounded, |radius| radius * Mag::new(n.into()));
    }
}

impl<R: Real> DivAssign<i32> for Ball<R> {
    #[inline]
    fn div_assign(&mut self, n: i32) {
        let rounded = self.mid.div_int(n);
        self.finish(rounded, |radius| radius / Mag::new(n.into()));
    }
}
