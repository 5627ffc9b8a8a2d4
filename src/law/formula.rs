//! Real numbers that are computed from exact inputs, and can be enclosed at any precision.
//!
//! Most are exact numbers themselves. One square root, as Variance Gamma has, is kept in a form in which sums and
//! products stay exact. Anything else is kept as the operations that lead to it, and then no identity is known.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use super::scalar::Scalar;
use crate::exact::Exact;
use crate::real::{Ball, Real, Wide};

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
        self.as_exact().map(|number| number.compare_int(n))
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

    fn sqrt(&self) -> Self {
        match self.as_exact() {
            Some(radicand) => {
                Self::Surd(Surd { whole: Exact::zero(), coefficient: Exact::one(), radicand: radicand.clone() })
            }
            None => Operation::SquareRoot(self.clone()).into(),
        }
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
            _ => Operation::Sum(self, other.clone()).into(),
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
            _ => Operation::Product(self, other.clone()).into(),
        }
    }
}

impl Div<&Self> for Formula {
    type Output = Self;

    /// A quotient by 0 is kept as it is, and its ball is infinite.
    fn div(self, other: &Self) -> Self {
        match (&self, other) {
            (Self::Exact(left), Self::Exact(right)) if !right.is_zero() => left.over(right).into(),
            (Self::Surd(surd), Self::Exact(number)) if !number.is_zero() => {
                surd.with_terms(surd.whole.over(number), surd.coefficient.over(number))
            }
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

macro_rules! with_integer {
    ($($Trait:ident $method:ident),+) => {$(
        impl $Trait<i32> for Formula {
            type Output = Self;

            fn $method(self, n: i32) -> Self {
                self.$method(&Self::from(n))
            }
        }
    )+};
}

with_integer!(Add add, Sub sub, Mul mul, Div div);
