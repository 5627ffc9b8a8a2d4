//! Rational functions of π and e, which are the values of the exact numbers that use no function.
//!
//! Equality is decided as if π and e were algebraically independent, which follows from Schanuel's conjecture. No digit
//! rests on that: an identity of polynomials is true anyway, and a value that is not identically zero gets its sign
//! from an interval that excludes zero.

use std::borrow::Cow;
use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::polynomial::{Polynomial, Powers};
use super::rational;

/// A quotient of two polynomials in π and e with rational coefficients.
#[derive(Clone, Debug)]
pub(super) enum RationalFunction {
    /// A constant, in lowest terms and with a positive denominator.
    Rational(BigRational),
    /// A quotient that is not constant. The denominator's leading coefficient is 1, but common factors may remain.
    Symbolic { numerator: Polynomial, denominator: Polynomial },
}

impl RationalFunction {
    pub(super) fn integer(integer: i32) -> Self {
        Self::Rational(BigRational::from_integer(integer.into()))
    }

    pub(super) fn pi() -> Self {
        Self::monomial([1, 0])
    }

    pub(super) fn e() -> Self {
        Self::monomial([0, 1])
    }

    fn monomial(powers: Powers) -> Self {
        Self::Symbolic { numerator: Polynomial::term(powers, BigRational::one()), denominator: Polynomial::one() }
    }

    /// The ratio, for a denominator whose leading coefficient is 1.
    fn ratio(mut numerator: Polynomial, mut denominator: Polynomial) -> Self {
        let Some(leading) = numerator.leading_coefficient() else {
            return Self::Rational(BigRational::zero());
        };
        if numerator.has_same_powers(&denominator) && numerator == denominator.scale(leading) {
            return Self::Rational(leading.clone());
        }
        let common = numerator.common_powers(&denominator);
        if common != [0, 0] {
            numerator = numerator.without_powers(common);
            denominator = denominator.without_powers(common);
        }
        Self::Symbolic { numerator, denominator }
    }

    fn parts(&self) -> [Cow<'_, Polynomial>; 2] {
        match self {
            Self::Rational(value) => [Polynomial::term([0, 0], value.clone()), Polynomial::one()].map(Cow::Owned),
            Self::Symbolic { numerator, denominator } => [numerator, denominator].map(Cow::Borrowed),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Rational(value) if value.is_zero())
    }

    pub(super) fn as_rational(&self) -> Option<&BigRational> {
        match self {
            Self::Rational(value) => Some(value),
            Self::Symbolic { .. } => None,
        }
    }

    /// The value with two large integers in place of π and e, which is the same for every form of one function.
    pub(super) fn fingerprint(&self) -> Option<BigRational> {
        const POINT: [u64; 2] = [3_141_592_653_589_793, 2_718_281_828_459_045];
        match self {
            Self::Rational(value) => Some(value.clone()),
            Self::Symbolic { numerator, denominator } => {
                let bottom = Some(denominator.at(POINT)).filter(|bottom| !bottom.is_zero())?;
                Some(rational::multiply(&numerator.at(POINT), &bottom.recip()))
            }
        }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            _ => self.add(&other.negate()).is_zero(),
        }
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        if let (Self::Rational(left), Self::Rational(right)) = (self, other) {
            return Self::Rational(rational::add(left, right));
        }
        let [a, b] = self.parts();
        let [c, d] = other.parts();
        if b == d {
            return Self::ratio(a.add(&c), b.into_owned());
        }
        Self::ratio(a.multiply(&d).add(&c.multiply(&b)), b.multiply(&d))
    }

    pub(super) fn multiply(&self, other: &Self) -> Self {
        if let (Self::Rational(left), Self::Rational(right)) = (self, other) {
            return Self::Rational(rational::multiply(left, right));
        }
        let [a, b] = self.parts();
        let [c, d] = other.parts();
        Self::ratio(a.multiply(&c), b.multiply(&d))
    }

    /// It is `None` for 0.
    pub(super) fn reciprocal(&self) -> Option<Self> {
        match self {
            Self::Rational(value) => (!value.is_zero()).then(|| Self::Rational(value.recip())),
            Self::Symbolic { numerator, denominator } => {
                let factor = numerator.leading_coefficient()?.recip();
                Some(Self::Symbolic { numerator: denominator.scale(&factor), denominator: numerator.scale(&factor) })
            }
        }
    }

    pub(super) fn negate(&self) -> Self {
        match self {
            Self::Rational(value) => Self::Rational(-value),
            Self::Symbolic { numerator, denominator } => {
                Self::Symbolic { numerator: numerator.scale(&-BigRational::one()), denominator: denominator.clone() }
            }
        }
    }

    pub(super) fn degree(&self) -> u32 {
        match self {
            Self::Rational(_) => 0,
            Self::Symbolic { numerator, denominator } => numerator.degree().max(denominator.degree()),
        }
    }

    /// The bits in all coefficients, plus 256 for each to stand for the fixed cost of handling it.
    pub(super) fn size(&self) -> u64 {
        let size = |value: &BigRational| value.numer().bits() + value.denom().bits() + 256;
        match self {
            Self::Rational(value) => size(value),
            Self::Symbolic { numerator, denominator } => {
                numerator.coefficients().chain(denominator.coefficients()).map(size).sum()
            }
        }
    }
}

impl fmt::Display for RationalFunction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rational(value) => match plain_decimal(value) {
                Some(text) => formatter.write_str(&text),
                None => write!(formatter, "{value}"),
            },
            Self::Symbolic { numerator, denominator } if denominator.is_one() => write!(formatter, "{numerator}"),
            Self::Symbolic { numerator, denominator } => write!(formatter, "({numerator})/({denominator})"),
        }
    }
}

/// All the decimal digits of a rational, if there are finitely many. That is so if its denominator is 2^twos · 5^fives.
fn plain_decimal(value: &BigRational) -> Option<String> {
    let twos = value.denom().trailing_zeros()?;
    let odd_part = value.denom() >> twos;
    // Only one power of five has as many bits as the odd part.
    let fives = ((odd_part.bits() - 1) as f64 / 5f64.log2()).ceil() as u64;
    if odd_part != num_traits::Pow::pow(BigInt::from(5), fives) {
        return None;
    }
    let places = twos.max(fives);
    let digits = (value.numer().abs() * (rational::power_of_ten(places) / value.denom())).to_string();
    let places = places as usize;
    let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    if value.is_negative() {
        text.insert(0, '-');
    }
    Some(text)
}
