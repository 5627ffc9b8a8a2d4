//! The kinds of number in which a formula of real numbers can be evaluated, so that each formula is written once.
//!
//! | Type | Serves |
//! |---|---|
//! | `Formula` | Exact facts, and inputs that are evaluated afresh at each precision |
//! | `Ball<R>` | Values and their proofs |
//! | `Approx` | Plans, and the quick contour |
//! | `Dual` of any of those | Derivatives in a parameter |

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::over::derivative_in_power;
use crate::real::{Approx, Ball, Real};
use crate::special::Gamma;

/// A number from which a model computes the parameters of its parts.
pub(crate) trait Scalar:
    Clone
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + Add<i32, Output = Self>
    + Sub<i32, Output = Self>
    + Mul<i32, Output = Self>
    + Div<i32, Output = Self>
{
    /// The integer `n`, at the precision of `self`.
    fn integer(&self, n: i32) -> Self;

    /// A nearby double, for choices that cannot make a result wrong.
    fn to_f64(&self) -> f64;

    /// Whether the number is known to be exactly 0.
    fn is_zero(&self) -> bool;

    /// The same for its value alone, whatever derivative it carries.
    #[inline]
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    /// Whether the two numbers are known to be equal.
    #[inline]
    fn is_same(&self, other: &Self) -> bool {
        (self.clone() - other).is_zero()
    }

    /// Whether the number is known to be below 0.
    fn is_negative(&self) -> bool;

    /// The square root of a number that is not negative.
    fn sqrt(&self) -> Self;

    fn ln(&self) -> Self;

    /// self^exponent, for a positive number.
    fn pow(&self, exponent: &Self) -> Self;

    /// Γ(self), for a positive number.
    fn gamma(&self) -> Self;

    /// Γ′(self) / Γ(self), for a positive number.
    fn digamma(&self) -> Self;

    /// The positive root t of a t² + 2b t = 1, for a > 0, without cancellation for either sign of b.
    #[inline]
    fn positive_root(a: &Self, b: &Self) -> Self {
        let root = (b.square() + a).sqrt();
        if b.to_f64() < 0.0 { (root - b) / a } else { (root + b).recip() }
    }

    #[inline]
    fn square(&self) -> Self {
        self.clone() * self
    }

    #[inline]
    fn recip(&self) -> Self {
        self.integer(1) / self
    }
}

/// A number in which a cumulant can be evaluated at a real point.
pub(crate) trait Analytic: Scalar {
    fn exp(&self) -> Self;

    /// ln(1 + self), with a small relative error near 0.
    fn ln_1p(&self) -> Self;

    /// The Box-Cox transform (u^power − 1) / power, where `self` is ln u. At a power of 0 it is ln u.
    fn box_cox(&self, power: &Self) -> Self;

    /// The derivative of that `transform` in the power.
    fn box_cox_slope(&self, power: &Self, transform: &Self) -> Self;
}

impl<R: Real> Scalar for Ball<R> {
    fn integer(&self, n: i32) -> Self {
        Self::from_f64(n.into(), self.bits())
    }

    fn to_f64(&self) -> f64 {
        Self::to_f64(self)
    }

    fn is_zero(&self) -> bool {
        Self::is_zero(self)
    }

    fn is_negative(&self) -> bool {
        Self::is_negative(self)
    }

    fn sqrt(&self) -> Self {
        Self::sqrt(self)
    }

    fn ln(&self) -> Self {
        Self::ln(self)
    }

    fn pow(&self, exponent: &Self) -> Self {
        Self::pow(self, exponent)
    }

    fn gamma(&self) -> Self {
        Gamma::remembered(self)
    }

    fn digamma(&self) -> Self {
        Gamma::new(self.bits()).digamma(self)
    }
}

impl<R: Real> Analytic for Ball<R> {
    fn exp(&self) -> Self {
        Self::exp(self)
    }

    fn ln_1p(&self) -> Self {
        Self::ln_1p(self)
    }

    fn box_cox(&self, power: &Self) -> Self {
        if power.is_zero() { self.clone() } else { (self * power).exp_m1() / power }
    }

    fn box_cox_slope(&self, power: &Self, transform: &Self) -> Self {
        derivative_in_power(self, (power, power.to_f64()), self.clone(), transform)
    }
}

impl Scalar for Approx {
    #[inline]
    fn integer(&self, n: i32) -> Self {
        Self::exact(n.into())
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        self.value
    }

    #[inline]
    fn is_zero(&self) -> bool {
        *self == Self::exact(0.0)
    }

    #[inline]
    fn is_negative(&self) -> bool {
        self.value < -self.error
    }

    #[inline]
    fn sqrt(&self) -> Self {
        Self::sqrt(*self)
    }

    #[inline]
    fn ln(&self) -> Self {
        Self::ln(*self)
    }

    #[inline]
    fn pow(&self, exponent: &Self) -> Self {
        Self::pow(*self, *exponent)
    }

    #[inline]
    fn gamma(&self) -> Self {
        Self::gamma(*self)
    }

    fn digamma(&self) -> Self {
        Self::digamma(*self)
    }
}

impl Analytic for Approx {
    #[inline]
    fn exp(&self) -> Self {
        Self::exp(*self)
    }

    #[inline]
    fn ln_1p(&self) -> Self {
        Self::ln_1p(*self)
    }

    #[inline]
    fn box_cox(&self, power: &Self) -> Self {
        Self::box_cox(*self, *power)
    }

    fn box_cox_slope(&self, power: &Self, transform: &Self) -> Self {
        derivative_in_power(self, (power, power.value), *self, transform)
    }
}

/// Implements the four operations with an `i32` on the right, through [`Scalar::integer`].
macro_rules! operations_with_integers {
    ([$($generics:tt)*] $Type:ty) => {
        operations_with_integers!(@one [$($generics)*] $Type, Add add);
        operations_with_integers!(@one [$($generics)*] $Type, Sub sub);
        operations_with_integers!(@one [$($generics)*] $Type, Mul mul);
        operations_with_integers!(@one [$($generics)*] $Type, Div div);
    };
    (@one [$($generics:tt)*] $Type:ty, $Trait:ident $method:ident) => {
        impl<$($generics)*> $Trait<i32> for $Type {
            type Output = Self;

            fn $method(self, n: i32) -> Self {
                let number = self.integer(n);
                self.$method(&number)
            }
        }
    };
}

pub(super) use operations_with_integers;
