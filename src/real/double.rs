//! The f64 backend. Its elementary functions are `pxfm`'s, which are measured at half an ulp.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::wide::BLOCK;
use super::{Arithmetic, Inexact, Real, Wide};
use crate::Backend;

/// The part of ln 2 that the double `LN_2` misses.
pub(crate) const LN_2_TAIL: f64 = 2.319_046_813_846_299_6e-17;

/// Up to this size of x, e^x is a normal double. It overflows at 709.8, and is subnormal below −708.4.
const MAX_EXP_ARGUMENT: f64 = 700.0;
/// Below this x, Γ(x) is a finite double. It overflows at 171.6.
const MAX_GAMMA_ARGUMENT: f64 = 170.0;

impl Real for Wide {
    const BACKEND: Backend = Backend::F64;
}

impl Wide {
    /// Whether |self| < 2^−256, so that a function f(x) = x (1 + O(x)) rounds to x.
    fn is_negligible(self) -> bool {
        self.block < 0
    }

    /// The number of bits from the first to the last 1 of the mantissa.
    fn significant_bits(self) -> u32 {
        53 - (self.scaled.to_bits() | 1 << 52).trailing_zeros()
    }
}

impl Arithmetic for Wide {
    type Light = Self;
    const IS_RIGOROUS: bool = false;
    const FIXED_BITS: Option<u32> = Some(53);

    fn costs(_: f64) -> (f64, f64) {
        (9.0, 35.0)
    }

    #[inline]
    fn from_f64(value: f64, _: u32) -> Self {
        Self::new(value)
    }

    fn from_parts(mantissa: &BigInt, exponent: i64, _: u32) -> (Self, Inexact) {
        let zeros = mantissa.trailing_zeros().unwrap_or(0);
        // The leading 64 bits are kept, and the last of them is set if any later bit is. Rounding those to 53 bits then
        // gives the same result as rounding the whole mantissa.
        let shift = mantissa.bits().saturating_sub(64);
        let top = (mantissa.magnitude() >> shift).to_u64().unwrap_or(0) | u64::from(zeros < shift);
        let size = Self::from_parts(top as f64, exponent + shift as i64);
        let is_negative = mantissa.sign() == num_bigint::Sign::Minus;
        (if is_negative { -size } else { size }, mantissa.bits() - zeros > 53)
    }

    fn to_parts(&self) -> (BigInt, i64) {
        let (mantissa, exponent) = self.to_integer_parts();
        (mantissa.into(), exponent)
    }

    #[inline]
    fn to_wide(&self) -> Wide {
        *self
    }

    #[inline]
    fn bits(&self) -> u32 {
        53
    }

    #[inline]
    fn with_bits(&self, _: u32) -> (Self, Inexact) {
        (*self, false)
    }

    fn pi(_: u32) -> Self {
        Self::new(PI)
    }

    #[inline]
    fn add(&mut self, other: &Self) -> Inexact {
        let before = *self;
        *self = before + *other;
        // Subtracting the larger operand from the rounded sum is exact (Dekker), so if the sum was rounded, one of
        // these two tests shows it.
        if before.block == other.block {
            let sum = before.scaled + other.scaled;
            return sum - before.scaled != other.scaled || sum - other.scaled != before.scaled;
        }
        *self - before != *other || *self - *other != before
    }

    #[inline]
    fn add_ignoring_flag(&mut self, other: &Self) {
        *self = *self + *other;
    }

    #[inline]
    fn sub(&mut self, other: &Self) -> Inexact {
        Arithmetic::add(self, &-*other)
    }

    #[inline]
    fn mul(&mut self, other: &Self) -> Inexact {
        let lengths = (self.significant_bits(), other.significant_bits());
        *self = *self * *other;
        // The product is exact if its bits fit in a mantissa, or if one factor is a power of two.
        lengths.0 + lengths.1 > 53 && lengths.0.min(lengths.1) > 1
    }

    #[inline]
    fn div(&mut self, other: &Self) -> Inexact {
        *self = *self / *other;
        // Only a division of 0, or by a power of two, is known to be exact.
        other.significant_bits() > 1 && !self.is_zero()
    }

    #[inline]
    fn negate(&mut self) {
        *self = -*self;
    }

    fn sqrt(&self) -> Self {
        self.square_root()
    }

    fn exp(&self) -> Self {
        let x = self.to_f64();
        if x.abs() < MAX_EXP_ARGUMENT {
            return Self::new(pxfm::f_exp(x));
        }
        // With x = exponent · ln 2 + rest, the power of two goes into the wide exponent.
        let exponent = (x / LN_2).round();
        let rest = (-exponent).mul_add(LN_2, x) - exponent * LN_2_TAIL;
        Self::from_parts(pxfm::f_exp(rest), exponent as i64)
    }

    fn exp_m1(&self) -> Self {
        match self.to_f64() {
            _ if self.is_negligible() => *self,
            x if x < MAX_EXP_ARGUMENT => Self::new(pxfm::f_expm1(x)),
            _ => self.exp(),
        }
    }

    fn ln(&self) -> Self {
        if self.block.abs() <= 1 {
            return Self::new(pxfm::f_log(self.to_f64()));
        }
        let exponent = (self.block * BLOCK) as f64;
        Self::new(exponent.mul_add(LN_2, exponent * LN_2_TAIL + pxfm::f_log(self.scaled)))
    }

    fn ln_1p(&self) -> Self {
        match self.block {
            0 => Self::new(pxfm::f_log1p(self.scaled)),
            _ if self.is_negligible() => *self,
            _ => self.ln(),
        }
    }

    fn sin_cos(&self) -> (Self, Self) {
        if self.is_negligible() {
            return (*self, Self::new(1.0));
        }
        let (sin, cos) = pxfm::f_sincos(self.to_f64());
        (Self::new(sin), Self::new(cos))
    }

    fn atan2(&self, x: &Self) -> Self {
        let slope = *self / *x;
        if slope.is_negligible() && !x.is_negative() {
            return slope;
        }
        let block = if x.is_zero() { self.block } else { x.block };
        let shifted = |value: &Self| value.times_power_of_two(-block * BLOCK).to_f64();
        Self::new(pxfm::f_atan2(shifted(self), shifted(x)))
    }

    fn gamma(&self) -> Option<Self> {
        (self.block == 0 && self.scaled < MAX_GAMMA_ARGUMENT).then(|| Self::new(pxfm::f_tgamma(self.scaled)))
    }
}
