//! The MPFR backend, whose every operation is correctly rounded.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use rug::float::{Constant, Round};
use rug::integer::Order;
use rug::ops::{AddAssignRound, DivAssignRound, MulAssignRound, NegAssign, SubAssignRound};
use rug::{Float, Integer};

use super::{Arithmetic, Real, Rounded, Wide};
use crate::Backend;

/// The number type of the MPFR backend.
#[derive(Clone, Debug)]
pub struct Mpfr(Float);

impl Real for Mpfr {
    const BACKEND: Backend = Backend::Mpfr;
}

impl Mpfr {
    fn like<T>(&self, value: T) -> Self
    where
        Float: rug::Assign<T>,
    {
        Self(Float::with_val(self.bits(), value))
    }
}

impl Arithmetic for Mpfr {
    const IS_RIGOROUS: bool = true;

    fn costs(bits: f64) -> (f64, f64) {
        let limbs = bits / 64.0;
        let multiplication = 30.0 + 1.6 * limbs.powf(1.6);
        (multiplication, multiplication * (45.0 + 5.0 * limbs.sqrt()))
    }

    fn from_f64(value: f64, bits: u32) -> Self {
        Self(Float::with_val(bits.max(53), value))
    }

    fn from_parts(mantissa: &BigInt, exponent: i64, bits: u32) -> (Self, Rounded) {
        let (sign, digits) = mantissa.to_u64_digits();
        let size = Integer::from_digits(&digits, Order::Lsf);
        let integer = if sign == Sign::Minus { -size } else { size };
        let (value, order) = Float::with_val_round(bits.max(53), integer, Round::Nearest);
        (Self(value << exponent as isize), order != Ordering::Equal)
    }

    fn to_parts(&self) -> (BigInt, i64) {
        let Some((integer, exponent)) = self.0.to_integer_exp().filter(|_| !self.0.is_zero()) else {
            return (BigInt::ZERO, 0);
        };
        let sign = if integer.is_negative() { Sign::Minus } else { Sign::Plus };
        (BigInt::new(sign, integer.to_digits(Order::Lsf)), exponent.into())
    }

    #[inline]
    fn to_wide(&self) -> Wide {
        let (fraction, exponent) = self.0.to_f64_exp();
        Wide::from_parts(fraction, exponent.into())
    }

    #[inline]
    fn bits(&self) -> u32 {
        self.0.prec()
    }

    fn with_bits(&self, bits: u32) -> (Self, Rounded) {
        let (value, order) = Float::with_val_round(bits.max(53), &self.0, Round::Nearest);
        (Self(value), order != Ordering::Equal)
    }

    fn pi(bits: u32) -> Self {
        Self(Float::with_val(bits.max(53), Constant::Pi))
    }

    fn add(&mut self, other: &Self) -> Rounded {
        self.0.add_assign_round(&other.0, Round::Nearest) != Ordering::Equal
    }

    fn sub(&mut self, other: &Self) -> Rounded {
        self.0.sub_assign_round(&other.0, Round::Nearest) != Ordering::Equal
    }

    fn mul(&mut self, other: &Self) -> Rounded {
        self.0.mul_assign_round(&other.0, Round::Nearest) != Ordering::Equal
    }

    fn div(&mut self, other: &Self) -> Rounded {
        self.0.div_assign_round(&other.0, Round::Nearest) != Ordering::Equal
    }

    fn add_int(&mut self, n: i32) -> Rounded {
        self.0.add_assign_round(n, Round::Nearest) != Ordering::Equal
    }

    fn mul_int(&mut self, n: i32) -> Rounded {
        self.0.mul_assign_round(n, Round::Nearest) != Ordering::Equal
    }

    fn div_int(&mut self, n: i32) -> Rounded {
        self.0.div_assign_round(n, Round::Nearest) != Ordering::Equal
    }

    fn negate(&mut self) {
        self.0.neg_assign();
    }

    fn sqrt(&self) -> Self {
        self.like(self.0.sqrt_ref())
    }

    fn exp(&self) -> Self {
        self.like(self.0.exp_ref())
    }

    fn exp_m1(&self) -> Self {
        self.like(self.0.exp_m1_ref())
    }

    fn ln(&self) -> Self {
        self.like(self.0.ln_ref())
    }

    fn ln_1p(&self) -> Self {
        self.like(self.0.ln_1p_ref())
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.0.clone().sin_cos(Float::new(self.bits()));
        (Self(sin), Self(cos))
    }

    fn atan2(&self, x: &Self) -> Self {
        self.like(self.0.atan2_ref(&x.0))
    }
}
