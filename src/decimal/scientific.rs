//! A rational times a power of ten. The power may be far too large to expand, so it is kept apart.

use std::borrow::Borrow;
use std::cmp::{Ordering, Reverse};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::layout::layout;
use crate::exact::rational::{self, power_of_ten};

/// A term that is this many powers of ten below a sum is left out of it. It cannot change the sign of the sum, and
/// adding it might take a power of ten that is too large to write out.
const NEGLIGIBLE_DECADES: i64 = 60;

/// A number below 10^this rounds to the double 0. The least double is 4.9e-324, and the margin covers the error of
/// the logarithm that is compared with this.
const UNDERFLOW_DECADE: f64 = -330.0;
/// A number above 10^this rounds to infinity. The largest double is 1.8e308, and the margin is for the same reason.
const OVERFLOW_DECADE: f64 = 310.0;

/// `numerator / denominator · 10^exp10`, with a positive denominator.
///
/// With `&BigInt` for `I` it borrows its integers, so that the ends of an interval are rounded without being copied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scientific<I = BigInt> {
    pub(super) numerator: I,
    pub(super) denominator: I,
    pub(super) exp10: i64,
}

/// The direction of a rounding. `Down` is towards −∞, and `Up` towards +∞.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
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

impl<'a> Scientific<&'a BigInt> {
    pub(super) fn borrowing(value: &'a BigRational) -> Self {
        Self { numerator: value.numer(), denominator: value.denom(), exp10: 0 }
    }
}

impl<I: Borrow<BigInt>> Scientific<I> {
    fn numerator(&self) -> &BigInt {
        self.numerator.borrow()
    }

    fn denominator(&self) -> &BigInt {
        self.denominator.borrow()
    }

    /// About log₁₀ |numerator / denominator|.
    fn log10_of_ratio(&self) -> f64 {
        log10(self.numerator()) - log10(self.denominator())
    }

    /// The numerator and denominator of self / 10^place. Ten to the distance from `place` to `exp10` is written out, so
    /// the two must be near each other.
    pub(super) fn in_units_of(&self, place: i64) -> (BigInt, BigInt) {
        let power = power_of_ten(self.exp10.abs_diff(place));
        if self.exp10 >= place {
            (self.numerator() * power, self.denominator().clone())
        } else {
            (self.numerator().clone(), self.denominator() * power)
        }
    }

    /// The exact order of two numbers, however far apart their exponents are.
    pub fn compare(&self, other: &Scientific<impl Borrow<BigInt>>) -> Ordering {
        let by_sign = self.numerator().sign().cmp(&other.numerator().sign());
        if by_sign.is_ne() || self.numerator().is_zero() {
            return by_sign;
        }
        let decades = self.exp10.saturating_sub(other.exp10) as f64 + self.log10_of_ratio() - other.log10_of_ratio();
        // The logarithms are good to far less than a decade, so they decide unless the numbers are close.
        if decades.abs() > 1.0 {
            let is_greater = (decades > 0.0) == self.numerator().is_positive();
            return if is_greater { Ordering::Greater } else { Ordering::Less };
        }
        let (numerator, denominator) = self.in_units_of(other.exp10);
        (numerator * other.denominator()).cmp(&(other.numerator() * denominator))
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        let decade = self.exp10 as f64 + self.log10_of_ratio();
        if decade < UNDERFLOW_DECADE {
            return 0.0;
        }
        if decade > OVERFLOW_DECADE {
            return if self.numerator().is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
        }
        let (numerator, denominator) = self.in_units_of(0);
        rational::to_f64(&BigRational::new_raw(numerator, denominator))
    }

    /// Rounds to `digits` significant digits, at least one.
    pub(super) fn round(&self, digits: u32, direction: Rounding) -> Decimal {
        if self.numerator().is_zero() {
            return Decimal { significand: BigInt::zero(), place: self.exp10 };
        }
        let digits = digits.max(1);
        let smallest = power_of_ten(u64::from(digits - 1));
        let limit = &smallest * 10u32;
        // The logarithm may miss the place by one. The loop corrects it until the quotient has exactly `digits` digits.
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
            Rounding::Down => remainder.is_negative(),
            Rounding::Up => remainder.is_positive(),
            Rounding::Nearest => match (remainder.magnitude() << 1u32).cmp(denominator.magnitude()) {
                Ordering::Equal => significand.is_odd(),
                order => order.is_gt(),
            },
        };
        if is_away_from_zero {
            significand += remainder.signum();
        }
        // Rounding has carried into a new digit, as from 999 to 1000.
        if significand.magnitude() == limit.magnitude() {
            significand /= 10u32;
            place += 1;
        }
        Decimal { significand, place }
    }
}

impl Scientific {
    /// The largest size of an exponent. A product or quotient of two such numbers still fits.
    pub const MAX_EXPONENT: u64 = 4_000_000_000_000_000_000;

    pub fn new(significand: impl Into<BigInt>, exp10: i64) -> Self {
        Self { numerator: significand.into(), denominator: BigInt::one(), exp10 }
    }

    pub fn zero() -> Self {
        Self::new(0, 0)
    }

    pub fn of_rational(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self { numerator, denominator, exp10: 0 }
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    pub fn abs(&self) -> Self {
        Self { numerator: self.numerator.abs(), ..self.clone() }
    }

    pub fn negated(&self) -> Self {
        Self { numerator: -&self.numerator, ..self.clone() }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            numerator: &self.numerator * &other.numerator,
            denominator: &self.denominator * &other.denominator,
            exp10: self.exp10 + other.exp10,
        }
    }

    /// self / divisor, for a positive divisor.
    pub fn over(&self, divisor: &Self) -> Self {
        let Self { numerator, denominator, exp10 } = divisor.clone();
        self.times(&Self { numerator: denominator, denominator: numerator, exp10: -exp10 })
    }

    /// The sum of a few terms, added from the largest down. Its sign is exact, and it is right to more than 50 digits.
    pub fn sum(terms: &[&Self]) -> Self {
        let mut terms: Vec<&Self> = terms.iter().copied().filter(|term| !term.is_zero()).collect();
        terms.sort_by_cached_key(|term| Reverse(term.decade()));
        let mut sum = Self::zero();
        for term in terms {
            if sum.is_zero() {
                sum = term.clone();
            } else if term.decade() >= sum.decade() - NEGLIGIBLE_DECADES {
                let exp10 = sum.exp10.min(term.exp10);
                let [(a, b), (c, d)] = [&sum, term].map(|number| number.in_units_of(exp10));
                sum = Self { numerator: a * &d + c * &b, denominator: b * d, exp10 };
            }
        }
        sum
    }

    /// self − other, as [`Self::sum`] gives it.
    pub fn minus(&self, other: &Self) -> Self {
        Self::sum(&[self, &other.negated()])
    }

    /// log₁₀ |self| to within 2, for a number that is not 0.
    fn decade(&self) -> i64 {
        self.exp10 + self.log10_of_ratio() as i64
    }

    /// log₁₀ |self|, and −∞ for 0.
    pub fn log10(&self) -> f64 {
        self.exp10 as f64 + self.log10_of_ratio()
    }

    /// The text of the number, rounded to nearest at `digits` significant digits.
    pub fn text(&self, digits: u32) -> String {
        self.round(digits, Rounding::Nearest).text()
    }

    /// The text of the number as an upper bound, rounded up at two significant digits.
    pub fn bound_text(&self) -> String {
        self.round(2, Rounding::Up).text()
    }
}

/// log₁₀ |integer| from its leading bits, and −∞ for zero.
fn log10(integer: &BigInt) -> f64 {
    let dropped = integer.bits().saturating_sub(64);
    let leading = (integer.magnitude() >> dropped).to_u64().unwrap_or(u64::MAX);
    (leading as f64).log10() + dropped as f64 * std::f64::consts::LOG10_2
}
