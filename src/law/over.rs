//! Real and complex numbers that real ones act on, so that the derivative of a cumulant is written once for balls, for
//! doubles and for vectors of doubles. Every function here that doubles use must be `#[inline(always)]`.

use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul};

use num_complex::Complex as DoubleComplex;

use super::complex_doubles::logarithm;
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Real, UNIT};

/// A number that carries its own error, and to which a real number of the type `S` can be added or applied.
pub(crate) trait Over<S>:
    Clone + for<'a> Add<&'a Self, Output = Self> + for<'a> Mul<&'a Self, Output = Self>
{
    fn plus_real(self, term: &S) -> Self;

    fn times_real(self, factor: &S) -> Self;

    /// The number times numerator / denominator.
    fn times_ratio(self, numerator: i32, denominator: i32) -> Self;

    fn over_real(self, divisor: &S) -> Self;

    /// An upper bound on its size.
    fn largest(&self) -> f64;

    /// The number with the size of `other` added to its error.
    fn widened_by(self, other: &Self) -> Self;

    /// The bits of a number of its kind, if they are fixed, and its own.
    fn precision(&self) -> (Option<u32>, u32);
}

/// A complex number whose parts are numbers of the type `S`, or have their precision.
pub(crate) trait ComplexOver<S>: Over<S> + for<'a> Div<&'a Self, Output = Self> {
    /// The principal value of ln(1 + self).
    fn logarithm_1p(&self) -> Self;
}

/// A power below this in size is not divided by, at a fixed precision and at one that has guard bits.
const LEAST_FIXED_DIVISOR: f64 = 1.0 / 8.0;
const LEAST_DIVISOR: f64 = 1.0 / 256.0;
/// The largest |p ln u| for which the series is summed.
const LARGEST_ARGUMENT: f64 = 2.0;

/// The derivative in p of `value` = k · B(u, p), for the Box-Cox transform B and any factor k. `scaled` is k ln u,
/// and the power p comes with a double that is near it.
///
/// It is `value` · ln u + (k ln u − `value`)/p, which cancels for a small t = p ln u. There we take the series
/// k ln² u · Σ (n + 1) tⁿ / (n + 2)!. The ratio of its term n to the one before is below |t|/n, so once that is at most ½
/// the last term bounds the rest.
#[inline(always)]
pub(super) fn derivative_in_power<S, C: Over<S>>(ln_u: &C, (power, near): (&S, f64), scaled: C, value: &C) -> C {
    let t = ln_u.clone().times_real(power);
    let (size, (fixed_bits, bits)) = (t.largest(), ln_u.precision());
    let least_divisor = if fixed_bits.is_some() { LEAST_FIXED_DIVISOR } else { LEAST_DIVISOR };
    if near.abs() >= least_divisor || size > LARGEST_ARGUMENT || size.is_nan() {
        return (scaled + &value.clone().times_ratio(-1, 1)).over_real(power) + &(value.clone() * ln_u);
    }
    let mut term = (scaled * ln_u).times_ratio(1, 2);
    let mut sum = term.clone();
    let (ln_size, mut ln_fall) = (size.ln(), 0.0);
    let mut n = 0;
    while ln_fall > -LN_2 * f64::from(bits) || 2.0 * size > f64::from(n + 1) {
        n += 1;
        term = (term * &t).times_ratio(n + 1, n + 2).times_ratio(1, n);
        sum = sum + &term;
        // The binary logarithm of n, rounded down, spares a call to the logarithm.
        ln_fall += ln_size - LN_2 * f64::from(n.ilog2());
    }
    sum.widened_by(&term)
}

impl<R: Real> Over<Self> for Ball<R> {
    fn plus_real(self, term: &Self) -> Self {
        self + term
    }

    fn times_real(self, factor: &Self) -> Self {
        self * factor
    }

    fn times_ratio(self, numerator: i32, denominator: i32) -> Self {
        match (numerator, denominator) {
            (-1, 1) => -self,
            (1, _) => self / denominator,
            _ => self * numerator / denominator,
        }
    }

    fn over_real(self, divisor: &Self) -> Self {
        self / divisor
    }

    fn largest(&self) -> f64 {
        self.upper().to_f64()
    }

    fn widened_by(self, other: &Self) -> Self {
        self.widened(other.upper())
    }

    fn precision(&self) -> (Option<u32>, u32) {
        (R::FIXED_BITS, self.bits())
    }
}

impl<R: Real> Over<Ball<R>> for Complex<R> {
    fn plus_real(self, term: &Ball<R>) -> Self {
        self.shifted(term)
    }

    fn times_real(self, factor: &Ball<R>) -> Self {
        self * factor
    }

    fn times_ratio(self, numerator: i32, denominator: i32) -> Self {
        Self { re: self.re.times_ratio(numerator, denominator), im: self.im.times_ratio(numerator, denominator) }
    }

    fn over_real(self, divisor: &Ball<R>) -> Self {
        Self { re: self.re / divisor, im: self.im / divisor }
    }

    fn largest(&self) -> f64 {
        self.upper().to_f64()
    }

    fn widened_by(self, other: &Self) -> Self {
        Self { re: self.re.widened(other.upper()), im: self.im.widened(other.upper()) }
    }

    fn precision(&self) -> (Option<u32>, u32) {
        self.re.precision()
    }
}

impl<R: Real> ComplexOver<Ball<R>> for Complex<R> {
    fn logarithm_1p(&self) -> Self {
        self.ln_1p()
    }
}

impl Over<Self> for Approx {
    fn plus_real(self, term: &Self) -> Self {
        self + term
    }

    fn times_real(self, factor: &Self) -> Self {
        self * factor
    }

    fn times_ratio(self, numerator: i32, denominator: i32) -> Self {
        self * numerator / denominator
    }

    fn over_real(self, divisor: &Self) -> Self {
        self / divisor
    }

    #[inline]
    fn largest(&self) -> f64 {
        self.value.abs() + self.error
    }

    fn widened_by(self, other: &Self) -> Self {
        Self { error: self.error + other.largest(), ..self }
    }

    fn precision(&self) -> (Option<u32>, u32) {
        (Some(f64::MANTISSA_DIGITS), f64::MANTISSA_DIGITS)
    }
}

/// The roundings of a complex product and of a quotient, as multiples of the size of the result.
const PRODUCT_ROUNDINGS: f64 = 2.0;
const QUOTIENT_ROUNDINGS: f64 = 4.0;

/// A complex number in doubles, or one in each lane of a vector, with an estimated bound on its error.
#[derive(Clone, Copy)]
pub(crate) struct ComplexApprox<D> {
    pub value: DoubleComplex<D>,
    pub error: D,
}

impl<D: Doubles> ComplexApprox<D> {
    /// The result of an operation with this many roundings, and with the error that its operands pass on.
    #[inline(always)]
    fn rounded(value: DoubleComplex<D>, inherited: D, roundings: f64) -> Self {
        Self { value, error: value.one_norm().fma(inherited.splat(roundings * UNIT), inherited) }
    }
}

impl<D: Doubles> Add<&Self> for ComplexApprox<D> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: &Self) -> Self {
        Self::rounded(self.value.plus(other.value), self.error + other.error, 1.0)
    }
}

impl<D: Doubles> Mul<&Self> for ComplexApprox<D> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: &Self) -> Self {
        let inherited = self.error.fma(other.value.one_norm(), other.error * self.value.one_norm());
        Self::rounded(self.value.times(other.value), inherited, PRODUCT_ROUNDINGS)
    }
}

impl<D: Doubles> Div<&Self> for ComplexApprox<D> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: &Self) -> Self {
        let inverse_norm = other.value.squared_modulus().recip();
        let value = self.value.times(DoubleComplex::new(other.value.re, -other.value.im).scaled(inverse_norm));
        let inherited = other.error.fma(value.one_norm(), self.error) * other.value.one_norm() * inverse_norm;
        Self::rounded(value, inherited, QUOTIENT_ROUNDINGS)
    }
}

impl<D: Doubles> Over<Approx> for ComplexApprox<D> {
    #[inline(always)]
    fn plus_real(self, term: &Approx) -> Self {
        Self::rounded(DoubleComplex::new(self.value.re + term.value, self.value.im), self.error + term.error, 1.0)
    }

    #[inline(always)]
    fn times_real(self, factor: &Approx) -> Self {
        let own = self.value.one_norm() * (factor.error + UNIT * factor.value.abs());
        Self { value: self.value.scaled(own.splat(factor.value)), error: self.error * factor.value.abs() + own }
    }

    #[inline(always)]
    fn times_ratio(self, numerator: i32, denominator: i32) -> Self {
        self.times_real(&(Approx::exact(numerator.into()) / denominator))
    }

    #[inline(always)]
    fn over_real(self, divisor: &Approx) -> Self {
        self.times_real(&(Approx::exact(1.0) / divisor))
    }

    #[inline(always)]
    fn largest(&self) -> f64 {
        (self.value.one_norm() + self.error).largest_lane()
    }

    #[inline(always)]
    fn widened_by(self, other: &Self) -> Self {
        Self { error: self.error + other.value.one_norm(), ..self }
    }

    #[inline(always)]
    fn precision(&self) -> (Option<u32>, u32) {
        (Some(f64::MANTISSA_DIGITS), f64::MANTISSA_DIGITS)
    }
}

impl<D: Doubles> ComplexOver<Approx> for ComplexApprox<D> {
    #[inline(always)]
    fn logarithm_1p(&self) -> Self {
        let (value, error) = logarithm(DoubleComplex::new(self.value.re + 1.0, self.value.im), self.value, self.error);
        Self { value, error }
    }
}
