//! Numbers of 96 bits as the sum of two doubles. They stand in for MPFR's wherever those bits and an ordinary range
//! are enough, and are several times faster.
//!
//! With ε = 2^−53, an operation is off by at most 16ε² of its result, where a ball allows for 1,024ε².
//! docs/theory/arithmetic.md proves that.

use num_bigint::BigInt;

use super::Mpfr;
use super::elementary::{self, FromLimbs};
use super::fraction::Fraction;
use super::parts::Parts;
use super::short::Short;
use crate::Backend;
use crate::real::wide::{BLOCK, power_of_two};
use crate::real::{Arithmetic, Inexact, Real, Wide};

const BITS: u32 = 96;
/// The range of the sizes, which is that of block 0 of a [`Wide`]. A smaller result becomes 0, and a larger one NaN.
const LEAST: f64 = power_of_two(-BLOCK / 2);
const BEYOND: f64 = power_of_two(BLOCK / 2);

/// The number high + low, with |low| ≤ ε |high|.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    high: f64,
    low: f64,
}

/// The rounded sum and what it lost, exactly (Knuth).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let taken = sum - a;
    (sum, (a - (sum - taken)) + (b - taken))
}

/// The same, for |a| ≥ |b| (Dekker).
#[inline(always)]
fn ordered_two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    (sum, b - (sum - a))
}

/// The rounded product and what it lost, exactly (Dekker). Each factor is split into two halves of 26 bits.
#[inline(always)]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let halves = |value: f64| {
        let spread = value * (power_of_two(27) + 1.0);
        let high = spread - (spread - value);
        (high, value - high)
    };
    let (a_high, a_low) = halves(a);
    let (b_high, b_low) = halves(b);
    let product = a * b;
    (product, (((a_high * b_high - product) + a_high * b_low) + a_low * b_high) + a_low * b_low)
}

impl Pair {
    const ZERO: Self = Self { high: 0.0, low: 0.0 };
    const NAN: Self = Self { high: f64::NAN, low: 0.0 };

    /// Stores the result of an operation. An operation that gives 0 is exact, since every error is relative. One whose
    /// result is only stored as 0 is not.
    #[inline(always)]
    fn store(&mut self, (high, low): (f64, f64)) -> Inexact {
        *self = match high.abs() {
            LEAST..BEYOND => Self { high, low },
            ..LEAST => Self::ZERO,
            _ => Self::NAN,
        };
        high != 0.0
    }

    /// A number of MPFR with its last bits cut off, which is within 4ε² of it.
    pub(super) fn near(number: &Mpfr) -> (Self, Inexact) {
        match number.parts() {
            Some(parts) => (Self::from_limbs(parts, BITS), true),
            None => (if number.is_zero() { Self::ZERO } else { Self::NAN }, false),
        }
    }

    /// The same number for MPFR, exactly.
    pub(super) fn to_mpfr(self) -> Mpfr {
        let exponent = |value: f64| (value.to_bits() >> 52 & 0x7ff) as u32;
        let gap = if self.low == 0.0 { 0 } else { exponent(self.high).saturating_sub(exponent(self.low)) };
        let mut number = Mpfr::from_double(self.high, (gap + 55).max(BITS + 8));
        number.add(&Mpfr::from_double(self.low, 53));
        number
    }

    /// The number on three limbs, to within 2^−190 of itself. It is `None` for 0 and NaN.
    #[inline(always)]
    fn to_short(self) -> Option<Short<3>> {
        let high = Short::of_double(self.high)?;
        // A low part that is not normal is below 2^−766 of the number.
        Short::of_double(self.low).map_or(Some(high), |low| Some(high.plus(low)?.head))
    }

    /// A function in fixed point if that applies, and otherwise the one for MPFR's numbers.
    #[inline(always)]
    fn apply(&self, in_fixed_point: impl FnOnce(Short<3>) -> Option<Self>, general: fn(&Mpfr) -> Mpfr) -> Self {
        self.to_short().and_then(in_fixed_point).unwrap_or_else(|| Self::near(&general(&self.to_mpfr())).0)
    }
}

impl<const N: usize> Short<N> {
    /// It is `None` unless the double is normal.
    #[inline(always)]
    fn of_double(value: f64) -> Option<Self> {
        value.is_normal().then(|| Self {
            is_negative: value < 0.0,
            exponent: (value.to_bits() >> 52 & 0x7ff) as i64 - 1022,
            mantissa: Fraction::from_top(value.to_bits() << 11 | 1 << 63),
        })
    }
}

impl FromLimbs for Pair {
    /// On more limbs, the error of `to_short` would no longer be far below a unit of the fixed point.
    const MOST_LIMBS: usize = 2;

    /// The leading 106 bits.
    #[inline(always)]
    fn from_limbs(Parts { is_negative, exponent, limbs }: Parts, _: u32) -> Self {
        if exponent.abs() > BLOCK {
            return if exponent < 0 { Self::ZERO } else { Self::NAN };
        }
        let top = limbs[limbs.len() - 1];
        let next = limbs.len().checked_sub(2).map_or(0, |index| limbs[index]);
        let unit = if is_negative { -power_of_two(exponent - 53) } else { power_of_two(exponent - 53) };
        let high = (top >> 11) as i64 as f64 * unit;
        let low = ((top & 0x7ff) << 42 | next >> 22) as i64 as f64 * (unit * power_of_two(-53));
        let mut pair = Self::ZERO;
        pair.store(ordered_two_sum(high, low));
        pair
    }
}

impl Real for Pair {
    const BACKEND: Backend = Backend::Mpfr;
}

impl Arithmetic for Pair {
    type Light = Self;
    const IS_RIGOROUS: bool = true;
    const UNDERFLOW_EXPONENT: i64 = 1 - BLOCK / 2;

    fn costs(_: f64) -> (f64, f64) {
        (8.0, 70.0)
    }

    /// A double outside the range gives NaN, since this function may not round.
    #[inline(always)]
    fn from_f64(value: f64, _: u32) -> Self {
        if value == 0.0 || (LEAST..BEYOND).contains(&value.abs()) { Self { high: value, low: 0.0 } } else { Self::NAN }
    }

    fn from_parts(mantissa: &BigInt, exponent: i64, _: u32) -> (Self, Inexact) {
        Self::near(&Mpfr::from_parts(mantissa, exponent, 128).0)
    }

    fn to_parts(&self) -> (BigInt, i64) {
        self.to_mpfr().to_parts()
    }

    #[inline(always)]
    fn to_wide(&self) -> Wide {
        Wide { scaled: self.high, block: 0 }
    }

    #[inline(always)]
    fn bits(&self) -> u32 {
        BITS
    }

    #[inline(always)]
    fn with_bits(&self, _: u32) -> (Self, Inexact) {
        (*self, false)
    }

    fn pi(_: u32) -> Self {
        Self::near(&Mpfr::pi(128)).0
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) -> Inexact {
        let (highs, highs_error) = two_sum(self.high, other.high);
        let (lows, lows_error) = two_sum(self.low, other.low);
        let (sum, error) = two_sum(highs, highs_error + lows);
        self.store(two_sum(sum, error + lows_error))
    }

    #[inline(always)]
    fn sub(&mut self, other: &Self) -> Inexact {
        self.add(&Self { high: -other.high, low: -other.low })
    }

    #[inline(always)]
    fn mul(&mut self, other: &Self) -> Inexact {
        let (product, error) = two_product(self.high, other.high);
        self.store(ordered_two_sum(product, error + (self.high * other.low + self.low * other.high)))
    }

    #[inline(always)]
    fn div(&mut self, other: &Self) -> Inexact {
        let quotient = self.high / other.high;
        let (product, error) = two_product(quotient, other.high);
        let remainder = (self.high - product) - error + self.low - quotient * other.low;
        self.store(ordered_two_sum(quotient, remainder / other.high))
    }

    #[inline(always)]
    fn div_int(&mut self, n: i32) -> Inexact {
        if n == 2 { self.store((self.high / 2.0, self.low / 2.0)) } else { self.div(&Self::from_f64(n.into(), BITS)) }
    }

    #[inline(always)]
    fn negate(&mut self) {
        *self = Self { high: -self.high, low: -self.low };
    }

    fn sqrt(&self) -> Self {
        let root = self.high.sqrt();
        let (square, error) = two_product(root, root);
        let mut result = Self::ZERO;
        if root != 0.0 {
            result.store(ordered_two_sum(root, ((self.high - square) - error + self.low) / (2.0 * root)));
        }
        result
    }

    fn exp(&self) -> Self {
        self.apply(|x| elementary::exp(x.parts(), BITS), Mpfr::exp)
    }

    fn exp_m1(&self) -> Self {
        self.apply(|x| elementary::exp_m1(x.parts(), BITS), Mpfr::exp_m1)
    }

    fn ln(&self) -> Self {
        self.apply(|x| elementary::ln(x.parts(), BITS, 1), Mpfr::ln)
    }

    /// For |self| < ½, the sum 1 + self is formed to within 2^−190.
    fn ln_1p(&self) -> Self {
        let in_fixed_point = |x: Short<3>| {
            let sum = Short::of_double(1.0).filter(|_| x.exponent < 0)?.plus(x)?.head;
            elementary::ln(sum.parts(), BITS, 1 - x.exponent)
        };
        self.apply(in_fixed_point, Mpfr::ln_1p)
    }

    fn sin_cos(&self) -> (Self, Self) {
        self.to_short().and_then(|x| elementary::sin_cos(x.parts(), BITS)).unwrap_or_else(|| {
            let (sin, cos) = self.to_mpfr().sin_cos();
            (Self::near(&sin).0, Self::near(&cos).0)
        })
    }

    fn atan2(&self, x: &Self) -> Self {
        let in_fixed_point = || elementary::atan2(self.to_short()?.parts(), x.to_short()?.parts(), BITS);
        in_fixed_point().unwrap_or_else(|| Self::near(&self.to_mpfr().atan2(&x.to_mpfr())).0)
    }
}
