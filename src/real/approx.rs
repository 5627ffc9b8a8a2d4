//! Doubles with a running error bound, in the manner of Wilkinson.
//!
//! The bound is of first order in the unit roundoff, and takes the platform's functions at their usual accuracy. So
//! it is an estimate, and nothing that is called proved rests on it. It is many times cheaper than a ball.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Ball, Real};
use crate::exact::Exact;

/// The unit roundoff: the largest relative error of one rounding.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;
/// The roundings to allow for `exp_m1` and `ln_1p`, which C libraries compute to within one unit in the last place.
/// Their `exp`, `ln` and `pow` are within about half a unit, and count as one rounding.
const SHIFTED_FUNCTION_ROUNDINGS: f64 = 2.0;

/// A double, and an estimated bound on its distance from the number that it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Approx {
    pub value: f64,
    pub error: f64,
}

impl Approx {
    /// The double itself.
    #[inline]
    pub const fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// The result of one operation, with the error that its operands pass on.
    #[inline]
    fn rounded(value: f64, inherited: f64) -> Self {
        Self { value, error: inherited + UNIT * value.abs() }
    }

    /// The double nearest to an input.
    #[inline]
    pub fn from_exact(number: &Exact) -> Self {
        match number.to_f64() {
            value if value.is_normal() => Self::rounded(value, 0.0),
            _ if number.is_zero() => Self::exact(0.0),
            value => Self::rounded(value, f64::MIN_POSITIVE),
        }
    }

    /// The double nearest to the middle of a ball.
    pub fn from_ball<R: Real>(ball: &Ball<R>) -> Self {
        Self::rounded(ball.to_f64(), ball.radius().to_f64())
    }

    /// The relative error, as a number of roundings.
    #[inline]
    pub fn roundings(self) -> f64 {
        self.error / (UNIT * self.value.abs())
    }

    /// The error over the least size that the number may have. It is infinite if the number may be 0.
    #[inline]
    fn relative_error(self) -> f64 {
        self.error / (self.value.abs() - self.error).max(0.0)
    }

    #[inline]
    pub fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        Self::rounded(root, root * self.relative_error() / 2.0)
    }

    #[inline]
    pub fn exp(self) -> Self {
        let value = self.value.exp();
        Self::rounded(value, value * self.error)
    }

    #[inline]
    pub fn ln(self) -> Self {
        Self::rounded(self.value.ln(), self.relative_error())
    }

    #[inline]
    pub fn ln_1p(self) -> Self {
        let value = self.value.ln_1p();
        Self { value, error: self.error / (1.0 + self.value) + SHIFTED_FUNCTION_ROUNDINGS * UNIT * value.abs() }
    }

    /// self^exponent, for a positive number.
    #[inline]
    pub fn pow(self, exponent: Self) -> Self {
        // The binary exponent bounds |ln self| without a call to the logarithm.
        let binary_exponent = (self.value.to_bits() >> 52) as f64 - 1023.0;
        let logarithm = binary_exponent.abs().max((binary_exponent + 1.0).abs()) * std::f64::consts::LN_2;
        let value = self.value.powf(exponent.value);
        Self::rounded(value, value * (exponent.value.abs() * self.relative_error() + logarithm * exponent.error))
    }

    /// Γ(self), for a positive number.
    pub fn gamma(self) -> Self {
        // The logarithmic derivative of Γ at x is at most 1/x in size up to x = 2, and ln x ≤ x/2 from there on.
        let digamma = if self.value <= 2.0 { self.value.recip() } else { self.value / 2.0 };
        let value = pxfm::f_tgamma(self.value);
        Self::rounded(value, value * digamma * self.error)
    }

    /// Γ′(self) / Γ(self), for a positive number. Its derivative at x is at most 1/x + 1/x².
    pub fn digamma(self) -> Self {
        Self::rounded(pxfm::f_digamma(self.value), (1.0 + self.value.recip()) * self.relative_error())
    }

    /// The Box-Cox transform (u^power − 1) / power, where `self` is ln u.
    #[inline]
    pub fn box_cox(self, power: Self) -> Self {
        let growth = if power.value == 0.0 { 0.0 } else { (power.value * self.value).exp_m1() };
        let value = if growth == 0.0 { self.value } else { growth / power.value };
        // The derivative in ln u is u^power. That in the power is at most (ln u)²/2 times the larger of 1 and u^power.
        let by_logarithm = (growth + 1.0) * (self.error + UNIT * self.value.abs());
        let by_power = (growth + 1.0).max(1.0) * self.value * self.value / 2.0 * power.error;
        Self::rounded(value, by_logarithm + by_power + SHIFTED_FUNCTION_ROUNDINGS * UNIT * value.abs())
    }
}

impl Neg for Approx {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Add<&Self> for Approx {
    type Output = Self;
    #[inline]
    fn add(self, other: &Self) -> Self {
        let (value, inherited) = (self.value + other.value, self.error + other.error);
        // A sum is never off by more than its smaller term, and it is exact if it is no larger than that term.
        let smaller = self.value.abs().min(other.value.abs());
        let rounding = if value.abs() <= smaller { 0.0 } else { (UNIT * value.abs()).min(smaller) };
        Self { value, error: inherited + rounding }
    }
}

impl Sub<&Self> for Approx {
    type Output = Self;
    #[inline]
    fn sub(self, other: &Self) -> Self {
        self + &-*other
    }
}

impl Mul<&Self> for Approx {
    type Output = Self;
    #[inline]
    fn mul(self, other: &Self) -> Self {
        Self::rounded(self.value * other.value, self.value.abs() * other.error + other.value.abs() * self.error)
    }
}

impl Div<&Self> for Approx {
    type Output = Self;
    #[inline]
    fn div(self, other: &Self) -> Self {
        let value = self.value / other.value;
        let least_divisor = (other.value.abs() - other.error).max(0.0);
        Self::rounded(value, (self.error + value.abs() * other.error) / least_divisor)
    }
}

impl Add<i32> for Approx {
    type Output = Self;
    #[inline]
    fn add(self, n: i32) -> Self {
        self + &Self::exact(n.into())
    }
}

impl Sub<i32> for Approx {
    type Output = Self;
    #[inline]
    fn sub(self, n: i32) -> Self {
        self + -n
    }
}

impl Approx {
    /// The result of multiplying or dividing by `n`, which is exact for a power of two.
    #[inline]
    fn rescaled(value: f64, inherited: f64, n: i32) -> Self {
        if n.unsigned_abs().is_power_of_two() {
            Self { value, error: inherited }
        } else {
            Self::rounded(value, inherited)
        }
    }
}

impl Mul<i32> for Approx {
    type Output = Self;
    #[inline]
    fn mul(self, n: i32) -> Self {
        Self::rescaled(self.value * f64::from(n), self.error * f64::from(n).abs(), n)
    }
}

impl Div<i32> for Approx {
    type Output = Self;
    #[inline]
    fn div(self, n: i32) -> Self {
        Self::rescaled(self.value / f64::from(n), self.error / f64::from(n).abs(), n)
    }
}
