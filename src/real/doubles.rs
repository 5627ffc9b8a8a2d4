//! One double or several side by side, behind one trait, so that a formula serves both a plan and SIMD code.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex;

/// One double, or one in each lane of a SIMD vector. Every operation acts on each lane by itself.
///
/// A function that is generic over this trait must be `#[inline(always)]`, so that it is compiled for the instruction
/// set of its caller.
pub(crate) trait Doubles:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// The outcome of a comparison in each lane.
    type Mask: Copy;

    /// `value` in each lane. `self` only says which instructions there are.
    fn splat(self, value: f64) -> Self;
    fn is_below(self, other: Self) -> Self::Mask;
    /// `yes` in the lanes where the comparison held, and `no` in the others.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// self · factor + term, with one rounding where the processor can fuse them.
    fn fma(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn exp(self) -> Self;
    /// e^self − 1, with a small relative error near 0.
    fn exp_m1(self) -> Self;
    fn ln(self) -> Self;
    fn sin_cos(self) -> (Self, Self);
    /// The angle of the point (x, self).
    fn atan2(self, x: Self) -> Self;
    fn largest_lane(self) -> f64;

    #[inline(always)]
    fn at_least(self, floor: f64) -> Self {
        Self::select(self.is_below(self.splat(floor)), self.splat(floor), self)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        self.splat(1.0) / self
    }
}

/// The arithmetic of complex numbers whose parts are [`Doubles`].
pub(crate) trait ComplexDoubles<D>: Copy {
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn over(self, divisor: Self) -> Self;
    /// The product with a real number.
    fn scaled(self, factor: D) -> Self;
    /// |self|².
    fn squared_modulus(self) -> D;
    /// |Re| + |Im|, which is from 1 to √2 times the modulus.
    fn one_norm(self) -> D;
}

impl<D: Doubles> ComplexDoubles<D> for Complex<D> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self::new(self.re.fma(other.re, -(self.im * other.im)), self.re.fma(other.im, self.im * other.re))
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        self.times(Self::new(divisor.re, -divisor.im).scaled(divisor.squared_modulus().recip()))
    }

    #[inline(always)]
    fn scaled(self, factor: D) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    #[inline(always)]
    fn squared_modulus(self) -> D {
        self.re.fma(self.re, self.im * self.im)
    }

    #[inline(always)]
    fn one_norm(self) -> D {
        self.re.abs() + self.im.abs()
    }
}

/// One double, with the C library's functions, which take any argument.
impl Doubles for f64 {
    type Mask = bool;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }

    #[inline(always)]
    fn fma(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn exp(self) -> Self {
        self.exp()
    }

    /// The plain exponential is faster, and away from 0 it is as accurate.
    #[inline(always)]
    fn exp_m1(self) -> Self {
        if self.abs() > 0.5 { self.exp() - 1.0 } else { self.exp_m1() }
    }

    #[inline(always)]
    fn ln(self) -> Self {
        self.ln()
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        self.sin_cos()
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        self.atan2(x)
    }

    #[inline(always)]
    fn largest_lane(self) -> f64 {
        self
    }
}
