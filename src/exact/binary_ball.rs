//! Balls of big integers, in which the functions of an input are evaluated.
//!
//! An input is the same number for every backend, and `f64` has no arithmetic of many digits, so these use none of them.
//! docs/theory/inputs.md proves their bounds.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::dyadic::Dyadic;
use super::rational;

/// The bits that a radius keeps. The midpoint's bits below those are noise.
const RADIUS_BITS: u64 = 40;

/// The numbers within `radius` · 2^`exponent` of `mid` · 2^`exponent`.
///
/// An operation gives a ball that holds its result for all numbers of its operands. It keeps at most `bits` bits.
#[derive(Clone, Debug)]
pub(super) struct BinaryBall {
    mid: BigInt,
    radius: BigInt,
    exponent: i64,
}

impl From<Dyadic> for BinaryBall {
    fn from(Dyadic { mantissa, exponent, is_exact }: Dyadic) -> Self {
        Self { mid: mantissa, radius: i32::from(!is_exact).into(), exponent }
    }
}

impl BinaryBall {
    pub fn integer(integer: impl Into<BigInt>) -> Self {
        Self { mid: integer.into(), radius: BigInt::zero(), exponent: 0 }
    }

    /// The numbers that are no larger in size than those of this ball.
    pub fn centred(&self) -> Self {
        Self { mid: BigInt::zero(), radius: self.mid.abs() + &self.radius, exponent: self.exponent }
    }

    /// The midpoint alone.
    pub fn midpoint(&self) -> Self {
        Self { radius: BigInt::zero(), ..self.clone() }
    }

    pub fn times_power_of_two(mut self, power: i64) -> Self {
        self.exponent += power;
        self
    }

    fn is_zero(&self) -> bool {
        self.mid.is_zero() && self.radius.is_zero()
    }

    /// An n for which every number of the ball is below 2ⁿ in size.
    pub fn top(&self) -> i64 {
        (self.mid.magnitude() + self.radius.magnitude()).bits() as i64 + self.exponent
    }

    /// The sign that all its numbers have, if they have one.
    pub fn sign(&self) -> Option<Ordering> {
        (self.is_zero() || self.mid.magnitude() > self.radius.magnitude()).then(|| self.mid.cmp(&BigInt::zero()))
    }

    /// The bits of the midpoint that lie above the radius.
    pub fn accuracy(&self) -> u64 {
        if self.radius.is_zero() { u64::MAX } else { self.mid.bits().saturating_sub(self.radius.bits()) }
    }

    /// Roughly the natural logarithm of the midpoint's size.
    pub fn ln_estimate(&self) -> f64 {
        let leading = self.mid.abs() << 64u32 >> self.mid.bits();
        let fraction = leading.to_f64().unwrap_or(f64::NAN) / 2f64.powi(64);
        fraction.ln() + (self.mid.bits() as i64 + self.exponent) as f64 * std::f64::consts::LN_2
    }

    /// The floor of the midpoint.
    pub fn floor(&self) -> BigInt {
        if self.exponent >= 0 { &self.mid << self.exponent } else { &self.mid >> -self.exponent }
    }

    pub fn ends(&self) -> [BigRational; 2] {
        [&self.mid - &self.radius, &self.mid + &self.radius].map(|end| rational::from_binary(end, self.exponent))
    }

    /// An approximation whose unit is at least the whole error. Its mantissa has at most `bits` bits, and fewer if
    /// fewer are known.
    pub fn to_dyadic(&self, bits: u64) -> Dyadic {
        let padding = bits.saturating_sub(self.mid.bits()) + 1;
        let (mid, radius) = (&self.mid << padding, &self.radius << padding);
        // The radius and the rounding are each at most half a unit.
        let shift = (mid.bits().saturating_sub(bits)).max(radius.bits() + 1);
        let mantissa = ((mid >> (shift - 1)) + 1u32) >> 1u32;
        Dyadic { mantissa, exponent: self.exponent - padding as i64 + shift as i64, is_exact: false }
    }

    /// The same numbers, or more, in units of 2^`exponent`.
    fn in_units(&self, exponent: i64) -> Self {
        let shift = exponent.abs_diff(self.exponent);
        if exponent <= self.exponent {
            return Self { mid: &self.mid << shift, radius: &self.radius << shift, exponent };
        }
        // Each of the two shifts drops less than one unit.
        Self { mid: &self.mid >> shift, radius: (&self.radius >> shift) + 2u32, exponent }
    }

    fn trimmed(self, bits: u64) -> Self {
        match self.mid.bits().saturating_sub(bits).max(self.radius.bits().saturating_sub(RADIUS_BITS)) {
            0 => self,
            excess => self.in_units(self.exponent + excess as i64),
        }
    }

    pub fn negate(&self) -> Self {
        Self { mid: -&self.mid, ..self.clone() }
    }

    pub fn add(&self, other: &Self, bits: u64) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone().trimmed(bits);
        }
        let exponent = self.exponent.min(other.exponent).max(self.top().max(other.top()) - bits as i64 - 2);
        let (left, right) = (self.in_units(exponent), other.in_units(exponent));
        Self { mid: left.mid + right.mid, radius: left.radius + right.radius, exponent }.trimmed(bits)
    }

    pub fn multiply(&self, other: &Self, bits: u64) -> Self {
        let radius = self.mid.abs() * &other.radius + (other.mid.abs() + &other.radius) * &self.radius;
        Self { mid: &self.mid * &other.mid, radius, exponent: self.exponent + other.exponent }.trimmed(bits)
    }

    /// The quotient, unless the divisor holds 0.
    pub fn divide(&self, divisor: &Self, bits: u64) -> Option<Self> {
        let least_divisor = Some(divisor.mid.abs() - &divisor.radius).filter(Signed::is_positive)?;
        let shift = (bits + divisor.mid.bits()).saturating_sub(self.mid.bits());
        let mid = (&self.mid << shift) / &divisor.mid;
        let spread = (&self.radius << shift) + (mid.abs() + 1u32) * &divisor.radius;
        let radius = spread.div_ceil(&least_divisor) + 1u32;
        Some(Self { mid, radius, exponent: self.exponent - shift as i64 - divisor.exponent }.trimmed(bits))
    }

    /// The square root, if all the numbers are positive.
    pub fn sqrt(&self, bits: u64) -> Option<Self> {
        self.sign().filter(|sign| sign.is_gt())?;
        let exponent = (self.exponent - (2 * bits).saturating_sub(self.mid.bits()) as i64).div_euclid(2);
        let square = self.in_units(2 * exponent);
        let mid = square.mid.sqrt();
        let radius = square.radius.div_ceil(&mid) + 1u32;
        Some(Self { mid, radius, exponent }.trimmed(bits))
    }
}
