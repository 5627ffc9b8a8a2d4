//! The operations that a backend supplies. [`Arithmetic`] is not exported, which seals [`Real`].

use num_bigint::BigInt;

use super::Wide;
use crate::Backend;

/// A floating-point type on which the series and the contour can run.
///
/// The trait is sealed: [`Wide`] (f64), `Mpfr` and `Astro` implement it.
pub trait Real: Arithmetic {
    /// The backend that computes with this type.
    const BACKEND: Backend;
}

/// The inexact flag of IEEE 754: whether an operation may have had to round its result.
pub(crate) type Inexact = bool;

/// The operations of a backend. They work in place and keep the precision of `self`.
///
/// Let u = 2^−bits be the unit roundoff. An arithmetic operation is off by at most u |result|, and is exact if it
/// returns false. An elementary function is off by at most 2u |result|.
///
/// Outside a type's range that gives way: a result that is too small is rounded to 0, as `UNDERFLOW_EXPONENT` allows for,
/// and one that is too large is not finite. The light type of MPFR, a pair of doubles, meets both ends in ordinary use.
pub trait Arithmetic: Clone + std::fmt::Debug + Send + Sync + 'static {
    /// A faster type of fewer bits and a smaller range, for the work that needs no more. A backend that has none names
    /// itself.
    type Light: Real;
    /// Whether the error bounds above are guaranteed, and not merely observed.
    const IS_RIGOROUS: bool;
    /// The precision of a type that has only one.
    const FIXED_BITS: Option<u32> = None;
    /// A result that is rounded to 0 is below 2 to this power.
    const UNDERFLOW_EXPONENT: i64 = -(1 << 29);
    /// Whether balls keep their radii. It is false only in the benchmark that measures what proving costs.
    const IS_TRACKED: bool = true;
    /// The time of a multiplication and of an elementary function, in nanoseconds, for planning.
    fn costs(bits: f64) -> (f64, f64);

    /// The number in the light type, if there is one and it is in that type's range.
    fn to_light(&self) -> Option<(Self::Light, Inexact)> {
        None
    }
    /// A light number in this type, exactly, if there is a light type.
    fn from_light(_: &Self::Light) -> Option<Self> {
        None
    }

    /// The double itself, at no less than `bits` and no less than 53 bits.
    fn from_f64(value: f64, bits: u32) -> Self;
    /// mantissa · 2^exponent.
    fn from_parts(mantissa: &BigInt, exponent: i64, bits: u32) -> (Self, Inexact);
    /// The mantissa and exponent of a finite number.
    fn to_parts(&self) -> (BigInt, i64);
    /// The value as a [`Wide`], to a relative error of 2^−52. It is zero only if the value is.
    fn to_wide(&self) -> Wide;
    /// The precision, in bits.
    fn bits(&self) -> u32;
    /// A copy at another precision.
    fn with_bits(&self, bits: u32) -> (Self, Inexact);
    /// π, as accurate as an elementary function.
    fn pi(bits: u32) -> Self;

    /// self + other.
    fn add(&mut self, other: &Self) -> Inexact;
    /// The same, where it would take time to find out whether the sum was rounded.
    #[inline]
    fn add_ignoring_flag(&mut self, other: &Self) {
        self.add(other);
    }
    /// self − other.
    fn sub(&mut self, other: &Self) -> Inexact;
    /// self × other.
    fn mul(&mut self, other: &Self) -> Inexact;
    /// self / other.
    fn div(&mut self, other: &Self) -> Inexact;
    /// self + n.
    fn add_int(&mut self, n: i32) -> Inexact {
        self.add(&Self::from_f64(n.into(), 53))
    }
    /// self × n.
    fn mul_int(&mut self, n: i32) -> Inexact {
        self.mul(&Self::from_f64(n.into(), 53))
    }
    /// self / n.
    fn div_int(&mut self, n: i32) -> Inexact {
        self.div(&Self::from_f64(n.into(), 53))
    }
    /// −self, exactly.
    fn negate(&mut self);

    /// √self.
    fn sqrt(&self) -> Self;
    /// e^self.
    fn exp(&self) -> Self;
    /// e^self − 1.
    fn exp_m1(&self) -> Self;
    /// ln self.
    fn ln(&self) -> Self;
    /// ln(1 + self).
    fn ln_1p(&self) -> Self;
    /// (sin self, cos self).
    fn sin_cos(&self) -> (Self, Self);
    /// The angle of the point (x, self).
    fn atan2(&self, x: &Self) -> Self;
    /// Γ(self) for positive `self`, where the backend has a better one than Stirling's series.
    fn gamma(&self) -> Option<Self> {
        None
    }
}
