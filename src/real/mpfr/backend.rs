//! The operations of the MPFR backend. Each elementary function tries fixed point first, and then MPFR's own.

use gmp_mpfr_sys::mpfr;
use num_bigint::{BigInt, BigUint, Sign};

use super::elementary;
use super::number::{Mpfr, is_own_code_allowed};
use super::pair::Pair;
use super::parts::Parts;
use crate::Backend;
use crate::real::{Arithmetic, Inexact, Real, Wide};

impl Real for Mpfr {
    const BACKEND: Backend = Backend::Mpfr;
}

impl Arithmetic for Mpfr {
    type Light = Pair;
    const IS_RIGOROUS: bool = true;

    fn to_light(&self) -> Option<(Pair, Inexact)> {
        let (pair, inexact) = Pair::near(self);
        let is_in_range = pair.to_wide().is_finite() && pair.to_wide().is_zero() == self.is_zero();
        (is_in_range && is_own_code_allowed()).then_some((pair, inexact))
    }

    fn from_light(light: &Pair) -> Option<Self> {
        Some(light.to_mpfr())
    }

    /// Up to about 1,260 bits the functions run in fixed point, and beyond that they are MPFR's.
    fn costs(bits: f64) -> (f64, f64) {
        let limbs = bits / 64.0;
        let multiplication = 20.0 + 1.6 * limbs.powf(1.6);
        let function =
            if bits < 1260.0 { 70.0 + 13.0 * limbs.powf(1.9) } else { multiplication * (45.0 + 5.0 * limbs.sqrt()) };
        (multiplication, function)
    }

    #[inline]
    fn from_f64(value: f64, bits: u32) -> Self {
        Self::from_double(value, bits)
    }

    fn from_parts(mantissa: &BigInt, exponent: i64, bits: u32) -> (Self, Inexact) {
        let length = mantissa.bits();
        if length == 0 {
            return (Self::zero(bits), false);
        }
        let limbs = (mantissa.magnitude() << (length.next_multiple_of(64) - length)).to_u64_digits();
        let is_negative = mantissa.sign() == Sign::Minus;
        Self::round(Parts { is_negative, exponent: exponent + length as i64, limbs: &limbs }, bits)
    }

    fn to_parts(&self) -> (BigInt, i64) {
        let Some(Parts { is_negative, exponent, limbs }) = self.parts() else { return (BigInt::ZERO, 0) };
        let size = BigUint::new(limbs.iter().flat_map(|limb| [*limb as u32, (limb >> 32) as u32]).collect());
        (
            BigInt::from_biguint(if is_negative { Sign::Minus } else { Sign::Plus }, size),
            exponent - 64 * limbs.len() as i64,
        )
    }

    #[inline(always)]
    fn to_wide(&self) -> Wide {
        self.leading_bits()
    }

    #[inline]
    fn bits(&self) -> u32 {
        self.precision()
    }

    #[inline]
    fn with_bits(&self, bits: u32) -> (Self, Inexact) {
        self.rounded_to(bits)
    }

    fn pi(bits: u32) -> Self {
        Self::constant_pi(bits)
    }

    #[inline]
    fn add(&mut self, other: &Self) -> Inexact {
        self.add_or_subtract(other, false)
    }

    #[inline]
    fn sub(&mut self, other: &Self) -> Inexact {
        self.add_or_subtract(other, true)
    }

    #[inline]
    fn mul(&mut self, other: &Self) -> Inexact {
        self.multiply(other)
    }

    #[inline]
    fn div(&mut self, other: &Self) -> Inexact {
        self.combine(mpfr::div, other)
    }

    #[inline]
    fn add_int(&mut self, n: i32) -> Inexact {
        self.add_or_subtract(&Self::from_double(n.into(), 53), false)
    }

    #[inline]
    fn mul_int(&mut self, n: i32) -> Inexact {
        !(n == 2 && self.try_shift(1)) && self.combine_with_integer(mpfr::mul_si, n)
    }

    #[inline]
    fn div_int(&mut self, n: i32) -> Inexact {
        !(n == 2 && self.try_shift(-1)) && self.combine_with_integer(mpfr::div_si, n)
    }

    #[inline]
    fn negate(&mut self) {
        self.flip_sign();
    }

    /// MPFR's square root, which is correctly rounded.
    fn sqrt(&self) -> Self {
        self.apply(mpfr::sqrt, self.bits()).0
    }

    fn exp(&self) -> Self {
        self.parts()
            .and_then(|x| elementary::exp(x, self.bits()))
            .unwrap_or_else(|| self.apply(mpfr::exp, self.bits()).0)
    }

    fn exp_m1(&self) -> Self {
        self.parts()
            .and_then(|x| elementary::exp_m1(x, self.bits()))
            .unwrap_or_else(|| self.apply(mpfr::expm1, self.bits()).0)
    }

    fn ln(&self) -> Self {
        self.parts()
            .and_then(|x| elementary::ln(x, self.bits(), 1))
            .unwrap_or_else(|| self.apply(mpfr::log, self.bits()).0)
    }

    /// ln(1 + self).
    ///
    /// - Method: 1 + self is formed exactly, with as many more bits as self has zeros after the point. Its logarithm is
    ///   taken in fixed point.
    /// - Special cases: MPFR's own is used for 0, NaN, infinity and |self| < 2^−1000, if the sum is not exact, and
    ///   wherever [`elementary::ln`] does not apply.
    /// - Accuracy: a relative error below 2u, as for the logarithm.
    fn ln_1p(&self) -> Self {
        let in_fixed_point = |zero_bits: i64| {
            let mut sum = Self::from_f64(1.0, self.bits() + zero_bits as u32 + 2);
            if sum.add(self) { None } else { elementary::ln(sum.parts()?, self.bits(), zero_bits + 1) }
        };
        let zero_bits = self.parts().map(|parts| (-parts.exponent).max(0)).filter(|zero_bits| *zero_bits < 1000);
        zero_bits.and_then(in_fixed_point).unwrap_or_else(|| self.apply(mpfr::log1p, self.bits()).0)
    }

    fn sin_cos(&self) -> (Self, Self) {
        self.parts()
            .and_then(|x| elementary::sin_cos(x, self.bits()))
            .unwrap_or_else(|| self.apply_sin_cos(self.bits()))
    }

    fn atan2(&self, x: &Self) -> Self {
        let in_fixed_point = || elementary::atan2(self.parts()?, x.parts()?, self.bits());
        in_fixed_point().unwrap_or_else(|| {
            let mut angle = self.clone();
            angle.combine(mpfr::atan2, x);
            angle
        })
    }
}
