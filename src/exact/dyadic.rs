//! Binary approximations with a rigorous error bound. Every exact number that is not a double reaches a many-digit
//! float through one of these.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::polynomial::Polynomial;
use super::rational;
use super::rational_function::RationalFunction;

/// The extra bits to which the two polynomials of a quotient are evaluated. Two relative errors of 2^−(bits+6) move a
/// mantissa of at most 2^(bits+2) by less than 1/4. Rounding moves it by at most 1/2, so the total stays below 1.
const QUOTIENT_GUARD_BITS: u64 = 6;

/// An approximation with |value − mantissa · 2^exponent| ≤ 2^exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dyadic {
    pub(crate) mantissa: BigInt,
    pub(crate) exponent: i64,
    /// Whether the error is zero. The mantissa is then odd or zero, and may have fewer bits than were asked for.
    pub(crate) is_exact: bool,
}

impl Dyadic {
    /// The quotient, rounded to nearest, with 2^bits ≤ |mantissa| ≤ 2^(bits+2) unless it is exact.
    pub(crate) fn of_quotient(numerator: &BigInt, denominator: &BigInt, bits: u64) -> Self {
        if numerator.is_zero() {
            return Self { mantissa: BigInt::zero(), exponent: 0, is_exact: true };
        }
        let sign = numerator.sign() * denominator.sign();
        let numerator = numerator.magnitude();
        let denominator = denominator.magnitude();
        let exponent = numerator.bits() as i64 - denominator.bits() as i64 - bits as i64 - 1;
        // The quotient is taken with one bit more than the mantissa has, and that bit decides the rounding.
        let (doubled, remainder) = if exponent <= 1 {
            (numerator << (1 - exponent)).div_rem(denominator)
        } else {
            numerator.div_rem(&(denominator << (exponent - 1)))
        };
        let is_exact = remainder.is_zero() && doubled.is_even();
        let mut mantissa = (doubled + 1u32) >> 1u32;
        let zeros = if is_exact { mantissa.trailing_zeros().unwrap_or(0) } else { 0 };
        mantissa >>= zeros;
        Self { mantissa: BigInt::from_biguint(sign, mantissa), exponent: exponent + zeros as i64, is_exact }
    }

    /// Rationals below and above the value.
    pub(super) fn ends(&self) -> [BigRational; 2] {
        let error = i32::from(!self.is_exact);
        [-error, error].map(|offset| rational::from_binary(&self.mantissa + offset, self.exponent))
    }
}

impl RationalFunction {
    /// An approximation with 2^bits ≤ |mantissa| ≤ 2^(bits+2), or an exact one with no more bits than that.
    pub(super) fn approximate(&self, bits: u64) -> Dyadic {
        match self {
            Self::Rational(value) => Dyadic::of_quotient(value.numer(), value.denom(), bits),
            Self::Symbolic { numerator, denominator } => {
                let (top, top_scale) = estimate(numerator, bits + QUOTIENT_GUARD_BITS);
                let (bottom, bottom_scale) = estimate(denominator, bits + QUOTIENT_GUARD_BITS);
                let Dyadic { mantissa, exponent, .. } = Dyadic::of_quotient(&top, &bottom, bits);
                // A quotient that happens to be exact has lost its trailing zeros. They are put back, since the last
                // bit of the mantissa is the bound on the error.
                let padding = (bits + 1).saturating_sub(mantissa.bits());
                let exponent = exponent - padding as i64 + bottom_scale as i64 - top_scale as i64;
                Dyadic { mantissa: mantissa << padding, exponent, is_exact: false }
            }
        }
    }

    pub(super) fn sign(&self) -> Ordering {
        self.step_function(|value| value.numer().sign().cmp(&Sign::NoSign))
    }

    /// Applies a monotone step function, such as the floor, whose steps lie at rationals.
    ///
    /// An irrational value lies on no step, so Ziv's loop ends: the bits are doubled until both ends of the
    /// approximation give the same result.
    pub(super) fn step_function<T: PartialEq>(&self, function: impl Fn(&BigRational) -> T) -> T {
        if let Self::Rational(value) = self {
            return function(value);
        }
        // This is enough to round to a double at the first attempt, unless the value is very near a tie.
        let mut bits = 72;
        loop {
            let [lower, upper] = self.approximate(bits).ends().map(|end| function(&end));
            if lower == upper {
                return lower;
            }
            bits *= 2;
        }
    }
}

/// `(m, scale)` with |polynomial · 2^scale − m| ≤ |m| · 2^−bits, for a polynomial that is not zero. Its terms may
/// cancel, so the guard bits grow until the enclosure is that narrow.
fn estimate(polynomial: &Polynomial, bits: u64) -> (BigInt, u64) {
    if polynomial.is_one() {
        return (BigInt::one(), 0);
    }
    let mut guard = 24;
    loop {
        let (lower, upper) = polynomial.enclose(bits + guard);
        if (upper - &lower).bits() + bits < lower.bits() {
            return (lower, bits + guard);
        }
        guard *= 3;
    }
}
