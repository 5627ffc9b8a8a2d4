//! MPFR with no radii and no certificate, against which a benchmark measures what proving costs.

use num_bigint::BigInt;

use super::{Arithmetic, Inexact, Mpfr, Real, Wide};
use crate::Backend;

#[derive(Clone, Debug)]
pub(crate) struct Unproved(Mpfr);

impl Real for Unproved {
    const BACKEND: Backend = Backend::Mpfr;
}

/// Methods that only pass their arguments on.
macro_rules! forward {
    (in_place $($name:ident)*; with_integer $($integer:ident)*; functions $($function:ident)*) => {
        $(#[inline] fn $name(&mut self, other: &Self) -> Inexact { self.0.$name(&other.0) })*
        $(#[inline] fn $integer(&mut self, n: i32) -> Inexact { self.0.$integer(n) })*
        $(#[inline] fn $function(&self) -> Self { Self(self.0.$function()) })*
    };
}

fn wrap((number, inexact): (Mpfr, Inexact)) -> (Unproved, Inexact) {
    (Unproved(number), inexact)
}

impl Arithmetic for Unproved {
    type Light = Self;
    const IS_RIGOROUS: bool = false;
    const IS_TRACKED: bool = false;

    forward!(in_place add sub mul div; with_integer add_int mul_int div_int; functions sqrt exp exp_m1 ln ln_1p);

    fn costs(bits: f64) -> (f64, f64) {
        Mpfr::costs(bits)
    }

    #[inline]
    fn from_f64(value: f64, bits: u32) -> Self {
        Self(Mpfr::from_f64(value, bits))
    }

    fn from_parts(mantissa: &BigInt, exponent: i64, bits: u32) -> (Self, Inexact) {
        wrap(Mpfr::from_parts(mantissa, exponent, bits))
    }

    fn to_parts(&self) -> (BigInt, i64) {
        self.0.to_parts()
    }

    #[inline]
    fn to_wide(&self) -> Wide {
        self.0.to_wide()
    }

    #[inline]
    fn bits(&self) -> u32 {
        self.0.bits()
    }

    #[inline]
    fn with_bits(&self, bits: u32) -> (Self, Inexact) {
        wrap(self.0.with_bits(bits))
    }

    fn pi(bits: u32) -> Self {
        Self(Mpfr::pi(bits))
    }

    #[inline]
    fn negate(&mut self) {
        self.0.negate();
    }

    fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.0.sin_cos();
        (Self(sin), Self(cos))
    }

    fn atan2(&self, x: &Self) -> Self {
        Self(self.0.atan2(&x.0))
    }
}
