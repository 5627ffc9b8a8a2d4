//! The type of an exact number, with its comparisons and its arithmetic.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::dyadic::Dyadic;
use super::expression::{Expression, FIRST_LOOK_BITS};
use super::literal::Literal;
use super::power::rational_power;
use super::rational;
use crate::error::{Error, ErrorKind, Result, excerpt};

/// An exact real number: a decimal, or an expression in `+ - * / ^ ( )`, `pi`, `e`, `sqrt`, `exp`, `ln` and `gamma`.
///
/// `0.1` is one tenth, not the nearest double, and a clone is cheap. Numbers are equal if their values are. Where a
/// function has an irrational value that cannot always be decided, and they are equal only if their expressions are.
///
/// ```
/// use tempered_stable::Exact;
///
/// assert_eq!("pi/7 + (1 - pi/7)".parse::<Exact>()?, Exact::from(1));
/// assert_eq!("sqrt(0.04) + 2^-3".parse::<Exact>()?, "0.325".parse()?);
/// assert_ne!("sqrt(2)^2".parse::<Exact>()?, Exact::from(2));
/// assert_ne!("0.1".parse::<Exact>()?, Exact::from_f64(0.1)?);
/// # Ok::<(), tempered_stable::Error>(())
/// ```
#[derive(Clone)]
pub struct Exact(Arc<Inner>);

/// What all clones of an [`Exact`] share.
struct Inner {
    provenance: Provenance,
    /// The exact value. For a decimal or a double it is built on demand, since the `f64` backend seldom needs it.
    value: OnceLock<Box<Expression>>,
    /// The nearest double, once it has been asked for.
    double: OnceLock<f64>,
}

/// Where a number came from. Its text is kept, so that it displays as the user wrote it.
pub(super) enum Provenance {
    /// One literal with an optional sign.
    Decimal(Box<str>),
    /// Any other text that was read.
    Expression(Box<str>),
    Double(f64),
    /// The result of arithmetic, which has no text.
    Computed,
}

impl Exact {
    /// The most characters in the text of a number.
    pub const MAX_LENGTH: usize = 25_000;
    /// The deepest nesting of brackets and powers.
    pub const MAX_NESTING: usize = 64;
    /// The largest size of a written exponent, as in `1e-10000`, and of that of a power or a value of `exp`.
    pub const MAX_EXPONENT: u32 = 10_000;
    /// The highest degree of an expression in π and e.
    pub const MAX_DEGREE: u32 = 16;
    /// The most bits in all numerators and denominators that meet in one operation of an expression.
    pub const MAX_BITS: u64 = 400_000;

    pub(super) fn new(provenance: Provenance, value: Option<Expression>) -> Self {
        let value = value.map_or_else(OnceLock::new, |value| Box::new(value).into());
        Self(Arc::new(Inner { provenance, value, double: OnceLock::new() }))
    }

    pub(super) fn computed(value: Expression) -> Self {
        Self::new(Provenance::Computed, Some(value))
    }

    /// That very double, so `from_f64(0.1)` is slightly more than one tenth.
    ///
    /// # Errors
    /// If the double is infinite or NaN.
    pub fn from_f64(double: f64) -> Result<Self> {
        if !double.is_finite() {
            return Err(Error::new(ErrorKind::InvalidInput, format!("{double} is not a finite number")));
        }
        // Adding 0 turns -0 into 0.
        Ok(Self::new(Provenance::Double(double + 0.0), None))
    }

    /// The nearest double, with ties to even. It is infinite beyond the range of doubles.
    ///
    /// It is NaN if arithmetic on functions has given a number that cannot be told from a tie. Text is never read as one.
    pub fn to_f64(&self) -> f64 {
        match &self.0.provenance {
            Provenance::Double(double) => *double,
            provenance => *self.0.double.get_or_init(|| {
                let parsed = if let Provenance::Decimal(text) = provenance { text.parse::<f64>().ok() } else { None };
                let rounded = || self.value().step_function(FIRST_LOOK_BITS, rational::to_f64).unwrap_or(f64::NAN);
                parsed.map_or_else(rounded, |double| double + 0.0)
            }),
        }
    }

    /// The nearest double as an exact number: what a program that works in doubles receives.
    ///
    /// # Errors
    /// If the number is beyond the range of doubles.
    pub fn nearest_double(&self) -> Result<Self> {
        Self::from_f64(self.to_f64())
            .map_err(|_| Error::new(ErrorKind::InvalidInput, format!("{} is too large for a double", self.excerpt())))
    }

    /// The text, short enough to quote in a message.
    pub(crate) fn excerpt(&self) -> String {
        excerpt(&self.to_string())
    }

    /// mantissa · 2^exponent.
    pub(crate) fn from_binary(mantissa: BigInt, exponent: i64) -> Self {
        Self::computed(rational::from_binary(mantissa, exponent).into())
    }

    pub(crate) fn zero() -> Self {
        Self::from(0)
    }

    pub(crate) fn one() -> Self {
        Self::from(1)
    }

    /// The text that the number was read from.
    pub(super) fn text(&self) -> Option<&str> {
        match &self.0.provenance {
            Provenance::Decimal(text) | Provenance::Expression(text) => Some(text),
            Provenance::Double(_) | Provenance::Computed => None,
        }
    }

    /// Whether the number is negative, and its literal, if it was written as a plain decimal.
    fn literal(&self) -> Option<(bool, Literal<'_>)> {
        match &self.0.provenance {
            Provenance::Decimal(text) => Literal::scan_signed(text),
            _ => None,
        }
    }

    pub(super) fn value(&self) -> &Expression {
        self.0.value.get_or_init(|| {
            Box::new(Expression::from(match self.literal() {
                Some((true, literal)) => -literal.to_rational(),
                Some((false, literal)) => literal.to_rational(),
                None => rational::from_f64(self.to_f64()),
            }))
        })
    }

    /// The quotient, unless the divisor is 0 or cannot be told from it.
    pub(crate) fn checked_div(&self, divisor: &Self) -> Option<Self> {
        self.value().divide(divisor.value()).map(Self::computed)
    }

    /// self / divisor, for a divisor that validation has shown not to be 0.
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        self.checked_div(divisor).expect("the divisor is not 0")
    }

    /// The value in lowest terms, if it is rational.
    pub(crate) fn as_rational(&self) -> Option<&BigRational> {
        self.value().as_rational()
    }

    /// self^exponent, if both are rational, the number is positive, and the power is a rational of a manageable size.
    pub(crate) fn exact_power(&self, exponent: &Self) -> Option<Self> {
        /// The most bits in the numerator or the denominator of the result.
        const MAX_BITS: u64 = 20_000;
        rational_power(self.as_rational()?, exponent.as_rational()?, MAX_BITS).map(Self::from)
    }

    /// The value, if it is an integer that fits.
    pub(crate) fn as_i64(&self) -> Option<i64> {
        if let Some(double) = self.known_double() {
            if double.fract() != 0.0 {
                return None;
            }
            if self.is_double() {
                return double.to_i64();
            }
        }
        self.as_rational().filter(|value| value.is_integer())?.numer().to_i64()
    }

    /// Whether the number is known to be 0. One with functions may be 0 without that: see [`Self::sign`].
    pub(crate) fn is_zero(&self) -> bool {
        match self.known_double() {
            Some(double) => double == 0.0 && self.is_double(),
            None => self.value().is_zero(),
        }
    }

    /// Whether [`Self::to_f64`] is exact.
    pub(crate) fn is_double(&self) -> bool {
        matches!(self.0.provenance, Provenance::Double(_))
            || self.literal().and_then(|(_, literal)| literal.is_double()).unwrap_or_else(|| {
                self.as_rational().is_some_and(|value| {
                    value.denom().magnitude().count_ones() == 1
                        && self.to_f64().is_finite()
                        && *value == rational::from_f64(self.to_f64())
                })
            })
    }

    /// The nearest double, if it is cached or can be found without big integers. Most comparisons need nothing more.
    fn known_double(&self) -> Option<f64> {
        match self.0.provenance {
            Provenance::Decimal(_) | Provenance::Double(_) => Some(self.to_f64()),
            Provenance::Expression(_) | Provenance::Computed => {
                self.0.double.get().copied().filter(|double| !double.is_nan())
            }
        }
    }

    /// The sign. Like the comparisons, it is `None` only for a number with functions that no precision tells from 0.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        match self.known_double() {
            Some(double) if double != 0.0 => Some(double.total_cmp(&0.0)),
            _ if self.is_zero() => Some(Ordering::Equal),
            _ => self.value().sign(),
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        if let (Some(left), Some(right)) = (self.known_double(), other.known_double()) {
            // Rounding is monotone, so doubles that differ are in the order of the exact values.
            if left != right || (self.is_double() && other.is_double()) {
                return Some(left.total_cmp(&right));
            }
        }
        self.value().subtract(other.value()).sign()
    }

    pub(crate) fn compare_int(&self, integer: i64) -> Option<Ordering> {
        match self.known_double() {
            Some(double) if double != integer as f64 => Some(double.total_cmp(&(integer as f64))),
            _ if self.as_i64() == Some(integer) => Some(Ordering::Equal),
            _ => self.compare(&integer.into()),
        }
    }

    /// Applies a monotone step function, such as a rounding, whose steps lie at rationals of about this many bits. It is
    /// `None` if the number cannot be told from a step.
    pub(crate) fn step_function<T: PartialEq>(&self, bits: u64, function: impl Fn(&BigRational) -> T) -> Option<T> {
        self.value().step_function(bits, function)
    }

    #[cfg(any(feature = "cli", test))]
    pub(crate) fn floor(&self) -> Option<BigInt> {
        let floor = |value: &BigRational| num_integer::div_floor(value.numer().clone(), value.denom().clone());
        self.step_function(FIRST_LOOK_BITS, floor)
    }

    /// A binary approximation with 2^bits ≤ |mantissa| ≤ 2^(bits+2), or an exact one with no more bits than that.
    ///
    /// Where functions cancel beyond the limit, the mantissa is shorter or 0, or there is no approximation at all.
    pub(crate) fn approximate(&self, bits: u32) -> Option<Dyadic> {
        self.value().approximate(bits.into())
    }
}

impl PartialEq for Exact {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0.provenance, &other.0.provenance) {
            _ if Arc::ptr_eq(&self.0, &other.0) => true,
            (Provenance::Double(left), Provenance::Double(right)) => left == right,
            (Provenance::Decimal(left), Provenance::Decimal(right)) if left == right => true,
            _ => self.has_value_of(other),
        }
    }
}

impl Exact {
    fn has_value_of(&self, other: &Self) -> bool {
        if let (Some(left), Some(right)) = (self.known_double(), other.known_double()) {
            if left != right {
                return false;
            }
            if self.text().is_some_and(|text| other.text() == Some(text)) || (self.is_double() && other.is_double()) {
                return true;
            }
        }
        self.value().is_same(other.value())
    }
}

impl Eq for Exact {}

macro_rules! operator {
    ($Trait:ident, $method:ident, $operation:ident) => {
        impl $Trait for &Exact {
            type Output = Exact;

            fn $method(self, other: Self) -> Exact {
                Exact::computed(self.value().$operation(other.value()))
            }
        }
    };
}

operator!(Add, add, add);
operator!(Sub, sub, subtract);
operator!(Mul, mul, multiply);

impl Neg for &Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        if let Provenance::Double(double) = self.0.provenance {
            return Exact::new(Provenance::Double(0.0 - double), None);
        }
        Exact::computed(self.value().negate())
    }
}
