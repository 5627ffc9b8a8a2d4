//! Real numbers that are computed from exact inputs, and can be enclosed at any precision.
//!
//! Most are exact numbers themselves. One square root, as Variance Gamma has, is kept in a form in which sums and
//! products stay exact. Anything else is kept as the operations that lead to it. Then the only identity that is known
//! is that exact multiples of one such number add up.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;

use super::scalar::{Scalar, operations_with_integers};
use crate::exact::Exact;
use crate::real::{Ball, DefaultReal, Real, Wide};

/// The precisions at which a sign is looked for, after doubles.
const SIGN_BITS: [u32; 3] = [256, 2048, 16_384];
/// A ball of doubles is trusted with a sign if it has this many correct bits.
const CLEAR_SIGN_BITS: f64 = 10.0;
/// The largest n for which Γ(n) is kept as an exact number.
const MAX_EXACT_GAMMA: i64 = 200;

/// A real number. Two that compare as equal are equal, but two that do not may be equal too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Exact(Exact),
    Surd(Surd),
    Operation(Arc<Operation>),
}

/// The number `whole` + `coefficient` · √`radicand`, whose coefficient is not 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Surd {
    whole: Exact,
    coefficient: Exact,
    radicand: Exact,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Operation {
    Sum(Formula, Formula),
    Product(Formula, Formula),
    Quotient(Formula, Formula),
    SquareRoot(Formula),
    Power(Formula, Formula),
    Logarithm(Formula),
    Gamma(Formula),
    Digamma(Formula),
}

impl From<Exact> for Formula {
    fn from(number: Exact) -> Self {
        Self::Exact(number)
    }
}

impl From<&Exact> for Formula {
    fn from(number: &Exact) -> Self {
        Self::Exact(number.clone())
    }
}

impl From<i32> for Formula {
    fn from(n: i32) -> Self {
        Self::Exact(n.into())
    }
}

impl From<Operation> for Formula {
    fn from(operation: Operation) -> Self {
        Self::Operation(Arc::new(operation))
    }
}

impl Surd {
    /// The number with the same radicand and these two terms.
    fn with_terms(&self, whole: Exact, coefficient: Exact) -> Formula {
        if coefficient.is_zero() {
            return whole.into();
        }
        Formula::Surd(Self { whole, coefficient, radicand: self.radicand.clone() })
    }

    fn enclose<R: Real>(&self, bits: u32) -> Ball<R> {
        let whole = Ball::<R>::from_exact(&self.whole, bits);
        let root = Ball::from_exact(&self.radicand, bits).sqrt() * Ball::from_exact(&self.coefficient, bits);
        let sum = &whole + &root;
        if whole.upper().is_below(sum.lower().times_power_of_two(1)) {
            return sum;
        }
        // The terms cancel. Their difference does not, and its product with their sum is an exact number.
        let product = &(&self.whole * &self.whole) - &(&(&self.coefficient * &self.coefficient) * &self.radicand);
        Ball::from_exact(&product, bits) / (whole - root)
    }
}

impl Formula {
    /// The number, if it is an exact one.
    pub fn as_exact(&self) -> Option<&Exact> {
        match self {
            Self::Exact(number) => Some(number),
            Self::Surd(_) | Self::Operation(_) => None,
        }
    }

    /// How the number stands to `n`, if that is known exactly.
    pub fn compare_int(&self, n: i64) -> Option<Ordering> {
        self.as_exact()?.compare_int(n)
    }

    /// The sign of the number, unless no precision within reach tells it from 0.
    pub fn sign(&self) -> Option<Ordering> {
        fn of_ball<R: Real>(ball: &Ball<R>) -> Option<Ordering> {
            let sign = if ball.is_positive() { Ordering::Greater } else { Ordering::Less };
            (ball.accuracy_bits() > CLEAR_SIGN_BITS && !ball.contains_zero()).then_some(sign)
        }
        if let Some(number) = self.as_exact() {
            return number.sign();
        }
        of_ball(&self.enclose::<Wide>(53))
            .or_else(|| SIGN_BITS.into_iter().find_map(|bits| of_ball(&self.enclose::<DefaultReal>(bits))))
    }

    fn is_integer(&self, n: i64) -> bool {
        self.as_exact().and_then(Exact::as_i64) == Some(n)
    }

    /// The number as an exact coefficient times the rest, which is `None` for an exact number.
    fn split_coefficient(&self) -> (Exact, Option<&Self>) {
        match self {
            Self::Exact(number) => (number.clone(), None),
            Self::Operation(operation) if let Operation::Product(rest, Self::Exact(number)) = &**operation => {
                (number.clone(), Some(rest))
            }
            Self::Surd(_) | Self::Operation(_) => (Exact::one(), Some(self)),
        }
    }

    /// The number times an exact one, in the form that `split_coefficient` takes apart.
    fn with_coefficient(rest: Self, coefficient: Exact) -> Self {
        match coefficient.as_i64() {
            Some(0) => coefficient.into(),
            Some(1) => rest,
            _ => Operation::Product(rest, coefficient.into()).into(),
        }
    }

    /// A ball around the number.
    pub fn enclose<R: Real>(&self, bits: u32) -> Ball<R> {
        match self {
            Self::Exact(number) => Ball::from_exact(number, bits),
            Self::Surd(surd) => surd.enclose(bits),
            Self::Operation(operation) => match &**operation {
                Operation::Sum(left, right) => left.enclose(bits) + right.enclose(bits),
                Operation::Product(left, right) => left.enclose(bits) * right.enclose(bits),
                Operation::Quotient(left, right) => left.enclose(bits) / right.enclose(bits),
                Operation::SquareRoot(square) => square.enclose(bits).sqrt(),
                Operation::Power(base, exponent) => base.enclose(bits).pow(&exponent.enclose(bits)),
                Operation::Logarithm(argument) => argument.enclose(bits).ln(),
                Operation::Gamma(argument) => argument.enclose(bits).gamma(),
                Operation::Digamma(argument) => argument.enclose(bits).digamma(),
            },
        }
    }
}

impl Scalar for Formula {
    fn integer(&self, n: i32) -> Self {
        n.into()
    }

    fn to_f64(&self) -> f64 {
        self.as_exact().map_or_else(|| self.enclose::<Wide>(53).to_f64(), Exact::to_f64)
    }

    fn is_zero(&self) -> bool {
        self.as_exact().is_some_and(Exact::is_zero)
    }

    fn is_same(&self, other: &Self) -> bool {
        self == other
    }

    fn is_negative(&self) -> bool {
        self.sign().is_some_and(Ordering::is_lt)
    }

    fn sqrt(&self) -> Self {
        match self.as_exact() {
            Some(radicand) => {
                Self::Surd(Surd { whole: Exact::zero(), coefficient: Exact::one(), radicand: radicand.clone() })
            }
            None => Operation::SquareRoot(self.clone()).into(),
        }
    }

    fn ln(&self) -> Self {
        if self.is_integer(1) { 0.into() } else { Operation::Logarithm(self.clone()).into() }
    }

    fn pow(&self, exponent: &Self) -> Self {
        let exact = self.as_exact().zip(exponent.as_exact()).and_then(|(base, exponent)| base.exact_power(exponent));
        match exact {
            Some(power) => power.into(),
            None if self.is_integer(1) || exponent.is_zero() => 1.into(),
            None if exponent.is_integer(1) => self.clone(),
            None if (exponent.clone() * 2).is_integer(1) => self.sqrt(),
            None => Operation::Power(self.clone(), exponent.clone()).into(),
        }
    }

    fn gamma(&self) -> Self {
        match self.as_exact().and_then(Exact::as_i64) {
            Some(n @ 1..=MAX_EXACT_GAMMA) => Exact::from((1..n).product::<BigInt>()).into(),
            _ => Operation::Gamma(self.clone()).into(),
        }
    }

    fn digamma(&self) -> Self {
        Operation::Digamma(self.clone()).into()
    }

    /// A surd guards against cancellation when it is enclosed, so one form serves both signs.
    fn positive_root(a: &Self, b: &Self) -> Self {
        ((b.square() + a).sqrt() - b) / a
    }
}

impl Add<&Self> for Formula {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        match (&self, other) {
            (Self::Exact(left), Self::Exact(right)) => (left + right).into(),
            (Self::Surd(surd), Self::Exact(number)) | (Self::Exact(number), Self::Surd(surd)) => {
                surd.with_terms(&surd.whole + number, surd.coefficient.clone())
            }
            (Self::Surd(left), Self::Surd(right)) if left.radicand == right.radicand => {
                left.with_terms(&left.whole + &right.whole, &left.coefficient + &right.coefficient)
            }
            _ if other.is_zero() => self,
            _ if self.is_zero() => other.clone(),
            _ => match (self.split_coefficient(), other.split_coefficient()) {
                ((left, Some(rest)), (right, Some(other_rest))) if rest == other_rest => {
                    Self::with_coefficient(rest.clone(), &left + &right)
                }
                _ => Operation::Sum(self, other.clone()).into(),
            },
        }
    }
}

impl Mul<&Self> for Formula {
    type Output = Self;

    fn mul(self, other: &Self) -> Self {
        match (&self, other) {
            (Self::Exact(left), Self::Exact(right)) => (left * right).into(),
            (Self::Surd(surd), Self::Exact(number)) | (Self::Exact(number), Self::Surd(surd)) => {
                surd.with_terms(&surd.whole * number, &surd.coefficient * number)
            }
            (Self::Surd(left), Self::Surd(right)) if left.radicand == right.radicand => left.with_terms(
                &(&left.whole * &right.whole) + &(&(&left.coefficient * &right.coefficient) * &left.radicand),
                &(&left.whole * &right.coefficient) + &(&left.coefficient * &right.whole),
            ),
            _ => {
                let ((left, rest), (right, other_rest)) = (self.split_coefficient(), other.split_coefficient());
                let factors = rest.into_iter().chain(other_rest).cloned();
                let product = factors.reduce(|left, right| Operation::Product(left, right).into());
                Self::with_coefficient(product.expect("one factor is not exact"), &left * &right)
            }
        }
    }
}

impl Div<&Self> for Formula {
    type Output = Self;

    /// A quotient by 0 is kept as it is, and its ball is infinite.
    fn div(self, other: &Self) -> Self {
        let is_divisor = |number: &Exact| number.sign().is_some_and(Ordering::is_ne);
        match (&self, other) {
            (Self::Exact(left), Self::Exact(right)) if let Some(quotient) = left.checked_div(right) => quotient.into(),
            (Self::Surd(surd), Self::Exact(number)) if is_divisor(number) => {
                surd.with_terms(surd.whole.over(number), surd.coefficient.over(number))
            }
            (Self::Operation(_), Self::Exact(number)) if is_divisor(number) => {
                self.mul(&Exact::one().over(number).into())
            }
            (_, Self::Surd(_) | Self::Operation(_)) if self.is_zero() => self,
            _ => Operation::Quotient(self, other.clone()).into(),
        }
    }
}

impl Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        match &self {
            Self::Exact(number) => (-number).into(),
            Self::Surd(_) | Self::Operation(_) => self * &Self::from(-1),
        }
    }
}

impl Sub<&Self> for Formula {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        self + &-other.clone()
    }
}

operations_with_integers!([] Formula);
