//! A rational times a power of ten that may be far too large to expand.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::text::layout;
use crate::exact::rational::{self, power_of_ten};

/// `numerator / denominator · 10^exp10`, with a positive denominator.
#[derive(Clone, Copy)]
pub(super) struct Scaled<'a> {
    pub(super) numerator: &'a BigInt,
    pub(super) denominator: &'a BigInt,
    pub(super) exp10: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Down,
    /// Ties go to even.
    Nearest,
    Up,
}

/// `significand · 10^place`, where the significand's trailing zeros count as digits.
#[derive(PartialEq, Eq)]
pub(super) struct Decimal {
    pub(super) significand: BigInt,
    pub(super) place: i64,
}

impl Decimal {
    pub(super) fn text(&self) -> String {
        if self.significand.is_zero() {
            return "0".into();
        }
        layout(self.significand.is_negative(), &self.significand.magnitude().to_string(), self.place)
    }
}

impl<'a> Scaled<'a> {
    pub(super) fn of_rational(value: &'a BigRational) -> Self {
        Self { numerator: value.numer(), denominator: value.denom(), exp10: 0 }
    }

    /// About log₁₀ |numerator / denominator|.
    pub(super) fn log10_of_ratio(self) -> f64 {
        log10(self.numerator) - log10(self.denominator)
    }

    /// The numerator and denominator of the value over 10^place, for a place near `exp10`.
    pub(super) fn in_units_of(self, place: i64) -> (BigInt, BigInt) {
        let power = power_of_ten(self.exp10.abs_diff(place));
        if self.exp10 >= place {
            (self.numerator * power, self.denominator.clone())
        } else {
            (self.numerator.clone(), self.denominator * power)
        }
    }

    pub(super) fn compare(self, other: Scaled<'_>) -> Ordering {
        let by_sign = self.numerator.sign().cmp(&other.numerator.sign());
        if by_sign.is_ne() || self.numerator.is_zero() {
            return by_sign;
        }
        let decades = self.exp10.saturating_sub(other.exp10) as f64 + self.log10_of_ratio() - other.log10_of_ratio();
        if decades.abs() > 1.0 {
            let is_greater = (decades > 0.0) == self.numerator.is_positive();
            return if is_greater { Ordering::Greater } else { Ordering::Less };
        }
        let (numerator, denominator) = self.in_units_of(other.exp10);
        (numerator * other.denominator).cmp(&(other.numerator * denominator))
    }

    /// The nearest double.
    pub(super) fn to_f64(self) -> f64 {
        let decade = self.exp10 as f64 + self.log10_of_ratio();
        if decade < -330.0 {
            return 0.0;
        }
        if decade > 310.0 {
            return if self.numerator.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
        }
        let (numerator, denominator) = self.in_units_of(0);
        rational::to_f64(&BigRational::new_raw(numerator, denominator))
    }

    /// Rounds to `digits` significant digits, at least one.
    pub(super) fn round(self, digits: u32, direction: Direction) -> Decimal {
        if self.numerator.is_zero() {
            return Decimal { significand: BigInt::zero(), place: self.exp10 };
        }
        let digits = digits.max(1);
        let smallest = power_of_ten(u64::from(digits - 1));
        let limit = &smallest * 10u32;
        let mut place = self.exp10 + self.log10_of_ratio().floor() as i64 - i64::from(digits - 1);
        let (mut significand, remainder, denominator) = loop {
            let (numerator, denominator) = self.in_units_of(place);
            let (quotient, remainder) = numerator.div_rem(&denominator);
            if quotient.magnitude() < smallest.magnitude() {
                place -= 1;
            } else if quotient.magnitude() >= limit.magnitude() {
                place += 1;
            } else {
                break (quotient, remainder, denominator);
            }
        };
        let is_away_from_zero = match direction {
            Direction::Down => remainder.is_negative(),
            Direction::Up => remainder.is_positive(),
            Direction::Nearest => match (remainder.magnitude() << 1u32).cmp(denominator.magnitude()) {
                Ordering::Equal => significand.is_odd(),
                order => order.is_gt(),
            },
        };
        if is_away_from_zero {
            significand += remainder.signum();
        }
        if significand.magnitude() == limit.magnitude() {
            significand /= 10u32;
            place += 1;
        }
        Decimal { significand, place }
    }
}

/// log₁₀ |integer| from its leading bits, and −∞ for zero.
fn log10(integer: &BigInt) -> f64 {
    let dropped = integer.bits().saturating_sub(64);
    let leading = (integer.magnitude() >> dropped).to_u64().unwrap_or(u64::MAX);
    (leading as f64).log10() + dropped as f64 * std::f64::consts::LOG10_2
}
