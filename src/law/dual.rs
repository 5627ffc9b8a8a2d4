//! Dual numbers, which carry a derivative through every formula that is generic over [`Scalar`].

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::scalar::{Analytic, Scalar, operations_with_integers};

/// A number, and its derivative in one variable.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dual<S> {
    pub value: S,
    pub derivative: S,
}

impl<S> Dual<S> {
    pub fn map<T>(&self, convert: impl Fn(&S) -> T) -> Dual<T> {
        Dual { value: convert(&self.value), derivative: convert(&self.derivative) }
    }
}

impl<S: Scalar> Dual<S> {
    /// A number that does not depend on the variable.
    pub fn constant(value: S) -> Self {
        Self { derivative: value.integer(0), value }
    }

    /// The derivative of the logarithm.
    pub fn relative_derivative(&self) -> S {
        self.chain(|| self.value.recip())
    }

    /// The derivative times an `outer` one. That is not computed for a constant, where it may well be infinite.
    fn chain(&self, outer: impl FnOnce() -> S) -> S {
        if self.derivative.is_zero() { self.derivative.clone() } else { outer() * &self.derivative }
    }
}

impl<S: Scalar> Scalar for Dual<S> {
    fn integer(&self, n: i32) -> Self {
        Self::constant(self.value.integer(n))
    }

    fn to_f64(&self) -> f64 {
        self.value.to_f64()
    }

    fn is_zero(&self) -> bool {
        self.value.is_zero() && self.derivative.is_zero()
    }

    fn vanishes(&self) -> bool {
        self.value.is_zero()
    }

    fn is_same(&self, other: &Self) -> bool {
        self.value.is_same(&other.value) && self.derivative.is_same(&other.derivative)
    }

    fn is_negative(&self) -> bool {
        self.value.is_negative()
    }

    fn sqrt(&self) -> Self {
        let value = self.value.sqrt();
        Self { derivative: self.chain(|| value.recip() / 2), value }
    }

    fn ln(&self) -> Self {
        Self { value: self.value.ln(), derivative: self.relative_derivative() }
    }

    fn pow(&self, exponent: &Self) -> Self {
        let value = self.value.pow(&exponent.value);
        let of_logarithm = self.relative_derivative() * &exponent.value + &exponent.chain(|| self.value.ln());
        Self { derivative: of_logarithm * &value, value }
    }

    fn gamma(&self) -> Self {
        let value = self.value.gamma();
        Self { derivative: self.chain(|| self.value.digamma() * &value), value }
    }

    /// This would be a second derivative of Γ, which nothing asks for. So its derivative is 1/0, an unknown number.
    fn digamma(&self) -> Self {
        Self { value: self.value.digamma(), derivative: self.chain(|| self.value.integer(0).recip()) }
    }

    /// At the root, at + b is √(b² + a). Its reciprocal is written so that a formula keeps it exact.
    fn positive_root(a: &Self, b: &Self) -> Self {
        let value = S::positive_root(&a.value, &b.value);
        let radicand = b.value.square() + &a.value;
        let change = (a.derivative.clone() * &value / 2 + &b.derivative) * &value;
        Self { derivative: -change * &radicand.sqrt() / &radicand, value }
    }
}

impl<S: Analytic> Analytic for Dual<S> {
    fn exp(&self) -> Self {
        let value = self.value.exp();
        Self { derivative: self.chain(|| value.clone()), value }
    }

    fn ln_1p(&self) -> Self {
        Self { value: self.value.ln_1p(), derivative: self.chain(|| (self.value.clone() + 1).recip()) }
    }

    fn box_cox(&self, power: &Self) -> Self {
        let (ln_u, p) = (&self.value, &power.value);
        let value = ln_u.box_cox(p);
        let u_to_the_p = || (ln_u.clone() * p).exp();
        Self { derivative: self.chain(u_to_the_p) + &power.chain(|| ln_u.box_cox_slope(p, &value)), value }
    }

    /// As for `digamma`, the derivative of this derivative is an unknown number.
    fn box_cox_slope(&self, power: &Self, transform: &Self) -> Self {
        let value = self.value.box_cox_slope(&power.value, &transform.value);
        Self { derivative: value.integer(0).recip(), value }
    }
}

impl<S: Scalar> Neg for Dual<S> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, derivative: -self.derivative }
    }
}

impl<S: Scalar> Add<&Self> for Dual<S> {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        Self { value: self.value + &other.value, derivative: self.derivative + &other.derivative }
    }
}

impl<S: Scalar> Sub<&Self> for Dual<S> {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        Self { value: self.value - &other.value, derivative: self.derivative - &other.derivative }
    }
}

impl<S: Scalar> Mul<&Self> for Dual<S> {
    type Output = Self;

    fn mul(self, other: &Self) -> Self {
        let derivative = self.chain(|| other.value.clone()) + &other.chain(|| self.value.clone());
        Self { value: self.value * &other.value, derivative }
    }
}

impl<S: Scalar> Div<&Self> for Dual<S> {
    type Output = Self;

    fn div(self, other: &Self) -> Self {
        let value = self.value / &other.value;
        Self { derivative: (self.derivative - &other.chain(|| value.clone())) / &other.value, value }
    }
}

operations_with_integers!([S: Scalar] Dual<S>);
