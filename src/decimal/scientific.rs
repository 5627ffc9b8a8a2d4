//! Exact arithmetic on numbers whose decimal exponents may be too far apart to expand.

use std::cmp::{Ordering, Reverse};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::Enclosure;
use super::scaled::{Direction, Scaled};

/// A term this many decades below a sum is left out of it.
const NEGLIGIBLE_DECADES: i64 = 60;

/// `numerator / denominator · 10^exp10`, with a positive denominator.
#[derive(Clone, Debug)]
pub(crate) struct Scientific {
    numerator: BigInt,
    denominator: BigInt,
    exp10: i64,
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

    /// The ends of an enclosure, unless it is infinite.
    pub fn ends_of(enclosure: &Enclosure) -> Option<[Self; 2]> {
        let (lower, upper, exp10) = enclosure.bounds()?;
        Some([lower, upper].map(|end| Self { exp10, ..Self::of_rational(end) }))
    }

    fn scaled(&self) -> Scaled<'_> {
        Scaled { numerator: &self.numerator, denominator: &self.denominator, exp10: self.exp10 }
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

    pub fn compare(&self, other: &Self) -> Ordering {
        self.scaled().compare(other.scaled())
    }

    /// The sum of a few terms. Its sign is exact, and it is right to more than 50 digits.
    pub fn sum(terms: &[&Self]) -> Self {
        let mut terms: Vec<&Self> = terms.iter().copied().filter(|term| !term.is_zero()).collect();
        terms.sort_by_cached_key(|term| Reverse(term.decade()));
        let mut sum = Self::zero();
        for term in terms {
            if sum.is_zero() {
                sum = term.clone();
            } else if term.decade() >= sum.decade() - NEGLIGIBLE_DECADES {
                let exp10 = sum.exp10.min(term.exp10);
                let [(a, b), (c, d)] = [&sum, term].map(|number| number.scaled().in_units_of(exp10));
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
        self.exp10 + self.scaled().log10_of_ratio() as i64
    }

    /// log₁₀ |self|, and −∞ for 0.
    pub fn log10(&self) -> f64 {
        self.exp10 as f64 + self.scaled().log10_of_ratio()
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.scaled().to_f64()
    }

    /// Rounded to nearest at this many digits.
    pub fn text(&self, digits: u32) -> String {
        self.scaled().round(digits, Direction::Nearest).text()
    }

    /// Rounded up at two digits.
    pub fn bound_text(&self) -> String {
        self.scaled().round(2, Direction::Up).text()
    }
}
