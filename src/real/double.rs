//! The f64 backend. Its elementary functions are `pxfm`'s, which are measured at half an ulp.

use std::f64::consts::{LN_2, PI};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::wide::BLOCK;
use super::{Arithmetic, Real, Rounded, Wide};
use crate::Backend;

/// ln 2 − `LN_2`.
pub(crate) const LN_2_TAIL: f64 = 2.319_046_813_846_299_6e-17;

impl Real for Wide {
    const BACKEND: Backend = Backend::F64;
}

impl Wide {
    /// Whether f(x) = x (1 + O(x)) rounds to x.
    fn is_negligible(self) -> bool {
        self.block < 0
    }

    fn significant_bits(self) -> u32 {
        53 - (self.scaled.to_bits() | 1 << 52).trailing_zeros()
    }
}

impl Arithmetic for Wide {
    const IS_RIGOROUS: bool = false;
    const FIXED_BITS: Option<u32> = Some(53);

    fn costs(_: f64) -> (f64, f64) {
        (9.0, 35.0)
    }

    #[inline]
    fn from_f64(value: f64, _: u32) -> Self {
        Self::new(value)
    }

    fn from_parts(mantissa: &BigInt, exponent: i64, _: u32) -> (Self, Rounded) {
        let zeros = mantissa.trailing_zeros().unwrap_or(0);
        // Keep 64 bits, the last of them sticky, so that one rounding to 53 remains.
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
    fn with_bits(&self, _: u32) -> (Self, Rounded) {
        (*self, false)
    }

    fn pi(_: u32) -> Self {
        Self::new(PI)
    }

    #[inline]
    fn add(&mut self, other: &Self) -> Rounded {
        let before = *self;
        *self = before + *other;
        // Subtracting the larger operand from the sum is exact, so one test or the other tells.
        *self - before != *other || *self - *other != before
    }

    #[inline]
    fn sub(&mut self, other: &Self) -> Rounded {
        Arithmetic::add(self, &-*other)
    }

    #[inline]
    fn mul(&mut self, other: &Self) -> Rounded {
        let lengths = (self.significant_bits(), other.significant_bits());
        *self = *self * *other;
        lengths.0 + lengths.1 > 53 && lengths.0.min(lengths.1) > 1
    }

    #[inline]
    fn div(&mut self, other: &Self) -> Rounded {
        *self = *self / *other;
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
        if x.abs() < 700.0 {
            return Self::new(pxfm::f_exp(x));
        }
        let halvings = (x / LN_2).round();
        let rest = (-halvings).mul_add(LN_2, x) - halvings * LN_2_TAIL;
        Self::from_parts(pxfm::f_exp(rest), halvings as i64)
    }

    fn exp_m1(&self) -> Self {
        match self.to_f64() {
            _ if self.is_negligible() => *self,
            x if x < 700.0 => Self::new(pxfm::f_expm1(x)),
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
        (self.block == 0 && self.scaled < 170.0).then(|| Self::new(pxfm::f_tgamma(self.scaled)))
    }
}
