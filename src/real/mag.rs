//! Magnitudes: cheap non-negative bounds with a wide exponent.
//!
//! The operators round up, and the methods named `_down` round down. Nothing here calls the
//! platform's mathematical library, whose errors are not specified.

use std::f64::consts::{LN_2, SQRT_2};
use std::ops::{Add, AddAssign, Div, Mul};

use super::Wide;
use super::wide::power_of_two;

/// The factor that turns a rounded result into an upper bound. It outweighs a relative error of 2^−52 and the
/// rounding of the product with it, since (1 − 2^−52)(1 − 2^−53)(1 + 2^−51) > 1.
const INFLATE: f64 = 1.0 + power_of_two(-51);
/// The factor that turns a rounded result into a lower bound, in the same way.
const DEFLATE: f64 = 1.0 - power_of_two(-51);
/// The factor for several operations at once. It allows for 16 roundings of 2^−53. Its uses need at most 9: two for
/// each of two operands that are known to 2^−52, one for their rounded product, three for the operations, and one for
/// the product with this factor.
const INFLATE_FUSED: f64 = 1.0 + power_of_two(-49);
/// The allowance for the series in `exp` and `ln_bounds`, whose rounding and truncation errors are below 2^−47.
const SERIES_ERROR: f64 = power_of_two(-45);
/// The relative allowance for the multiple of ln 2 in `exp` and `ln_bounds`. It is 16 roundings of 2^−53, of which the
/// rounded ln 2, the product and the sum take one each. The rest are for roundings in the argument of `exp`.
const REDUCTION_ERROR: f64 = power_of_two(-49);
/// With fewer bits than this, the double in a [`Wide`] times 2^−bits is exact. That double is 0 or at least 2^−256,
/// so the product stays above the subnormals, which start at 2^−1022.
const EXACT_SHIFT_BITS: u32 = 700;
/// The same for a product of two such doubles, which is 0 or at least 2^−512.
const EXACT_PRODUCT_SHIFT_BITS: u32 = 500;

/// A non-negative number that serves as a bound. If it is not finite, nothing is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mag(Wide);

impl Mag {
    pub const ZERO: Self = Self(Wide::ZERO);
    pub const ONE: Self = Self(Wide { scaled: 1.0, block: 0 });
    pub const INFINITY: Self = Self(Wide { scaled: f64::INFINITY, block: 0 });

    /// |value|, exactly.
    #[inline]
    pub fn new(value: f64) -> Self {
        Self(Wide::new(value.abs()))
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::ONE.times_power_of_two(exponent)
    }

    /// An upper bound on the size of a number that `value` gives to a relative error of 2^-52.
    #[inline]
    pub fn above(value: Wide) -> Self {
        Self::up(value.scaled.abs(), value.block)
    }

    /// `above(value)` times 2^−bits.
    #[inline(always)]
    pub fn above_scaled(value: Wide, bits: u32) -> Self {
        match bits {
            0..EXACT_SHIFT_BITS => Self::up(value.scaled.abs() * power_of_two(-i64::from(bits)), value.block),
            _ => Self::above(value).times_power_of_two(-i64::from(bits)),
        }
    }

    /// self + `above_scaled(value, bits)` in one step. It is `None` unless both numbers are in block 0 of a [`Wide`]
    /// and the shift is exact, as they nearly always are.
    #[inline(always)]
    pub fn plus_scaled(self, value: Wide, bits: u32) -> Option<Self> {
        let is_ordinary = self.0.block | value.block == 0 && bits < EXACT_SHIFT_BITS && !value.is_zero();
        let sum = || self.0.scaled + value.scaled.abs() * power_of_two(-i64::from(bits));
        is_ordinary.then(|| Self(Wide::normalised(sum() * INFLATE_FUSED, 0)))
    }

    /// An upper bound on |a| β + α (|b| + β), the radius of the product of the balls a ± α and b ± β. The midpoints a
    /// and b may be off by a relative 2^−52.
    #[inline(always)]
    pub fn product_error(a: Wide, alpha: Self, b: Wide, beta: Self) -> Self {
        if a.block | b.block | alpha.0.block | beta.0.block != 0 {
            return Self::above(a) * beta + alpha * (Self::above(b) + beta);
        }
        let sum = a.scaled.abs() * beta.0.scaled + alpha.0.scaled * (b.scaled.abs() + beta.0.scaled);
        Self(Wide::normalised(sum * INFLATE_FUSED, 0))
    }

    /// `product_error` plus 2^−bits times the size of the rounded product, in one step. It is `None` unless all the
    /// numbers are in block 0 of a [`Wide`] and the shift is exact, as they nearly always are. It allows for no underflow.
    #[inline(always)]
    pub fn rounded_product_error(a: Wide, alpha: Self, b: Wide, beta: Self, bits: u32) -> Option<Self> {
        if a.block | b.block | alpha.0.block | beta.0.block != 0 || bits >= EXACT_PRODUCT_SHIFT_BITS {
            return None;
        }
        let (a, b) = (a.scaled.abs(), b.scaled.abs());
        let sum = a * (beta.0.scaled + b * power_of_two(-i64::from(bits))) + alpha.0.scaled * (b + beta.0.scaled);
        Some(Self(Wide::normalised(sum * INFLATE_FUSED, 0)))
    }

    /// A lower bound on the size of a number that `value` gives to a relative error of 2^−52.
    #[inline]
    pub fn below(value: Wide) -> Self {
        let size = if value.is_finite() { value.scaled.abs() } else { 0.0 };
        Self(Wide::normalised(size * DEFLATE, value.block))
    }

    /// An upper bound on a number that was rounded to the parts `scaled` and `block` of a [`Wide`].
    #[inline]
    fn up(scaled: f64, block: i64) -> Self {
        Self(Wide::normalised(scaled * INFLATE, block))
    }

    #[inline]
    pub fn to_wide(self) -> Wide {
        self.0
    }

    /// An upper bound as a double.
    pub fn to_f64(self) -> f64 {
        match self.0.to_f64() {
            _ if !self.is_finite() => f64::INFINITY,
            tiny if tiny < f64::MIN_POSITIVE && !self.is_zero() => tiny.next_up(),
            value => value,
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.0.is_zero()
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.0.is_finite()
    }

    /// Whether self < other for certain.
    #[inline]
    pub fn is_below(self, other: Self) -> bool {
        (self.0 - other.0).is_negative()
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if other.is_below(self) || !self.is_finite() { self } else { other }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if self.is_below(other) || !other.is_finite() { self } else { other }
    }

    #[inline]
    pub fn times_power_of_two(self, exponent: i64) -> Self {
        Self(self.0.times_power_of_two(exponent))
    }

    /// A lower bound on max(self − other, 0).
    #[inline]
    pub fn sub_down(self, other: Self) -> Self {
        let difference = self.0 - other.0;
        if difference.is_negative() { Self::ZERO } else { Self::below(difference) }
    }

    #[inline]
    pub fn add_down(self, other: Self) -> Self {
        Self::below(self.0 + other.0)
    }

    #[inline]
    pub fn mul_down(self, other: Self) -> Self {
        Self::below(self.0 * other.0)
    }

    /// A lower bound on self / other. For it to bound a true quotient, `other` must be an upper bound on the divisor.
    #[inline]
    pub fn div_down(self, other: Self) -> Self {
        Self::below(self.0 / other.0)
    }

    pub fn sqrt(self) -> Self {
        Self::above(self.0.square_root())
    }

    pub fn sqrt_down(self) -> Self {
        Self::below(self.0.square_root())
    }

    /// An upper bound on the geometric series self · (1 + ratio + ratio² + …). It is infinite unless ratio < 1.
    pub fn geometric_sum(self, ratio: Self) -> Self {
        if self.is_zero() { self } else { self / Self::ONE.sub_down(ratio) }
    }

    /// An upper bound on e^x, which allows for a few roundings in `x` itself. It writes x = exponent · ln 2 + rest, and
    /// sums 13 terms of Taylor's series for e^rest.
    pub fn exp(x: f64) -> Self {
        /// Up to this size of x, the errors of the reduction leave |rest| below 0.36.
        const LIMIT: f64 = power_of_two(44);
        if x.is_nan() || x > LIMIT {
            return Self::INFINITY;
        }
        let x = x.max(-LIMIT);
        let x = x + x.abs() * REDUCTION_ERROR;
        let exponent = (x / LN_2 + 0.5f64.copysign(x)) as i64;
        let rest = x - exponent as f64 * LN_2;
        // |rest| < 0.36, so the terms left out add up to less than 2^-51.
        let series = RECIPROCALS[1..13].iter().rev().fold(1.0, |sum, r| 1.0 + sum * (rest * r));
        Self(Wide::from_parts(series * (1.0 + SERIES_ERROR), exponent))
    }

    /// An upper bound on e^self − 1. For 0 ≤ r < 1, e^r − 1 ≤ r + r².
    #[inline]
    pub fn exp_m1(self) -> Self {
        if self.is_below(Self::ONE) { self + self * self } else { Self::exp(self.to_f64()) }
    }

    /// A lower and an upper bound on ln self. It writes self = f · 2^exponent with f between 1/√2 and √2, and sums 9
    /// terms of the series for ln f = 2 atanh t, where t = (f − 1)/(f + 1).
    pub fn ln_bounds(self) -> (f64, f64) {
        if !self.is_finite() {
            return (f64::NEG_INFINITY, f64::INFINITY);
        } else if self.is_zero() {
            return (f64::NEG_INFINITY, f64::NEG_INFINITY);
        }
        let (mantissa, exponent) = self.0.to_integer_parts();
        let fraction = mantissa as f64 * power_of_two(-52);
        let (fraction, exponent) =
            if fraction > SQRT_2 { (fraction / 2.0, exponent + 53) } else { (fraction, exponent + 52) };
        // Here |t| < 0.172, so the terms left out add up to less than 2^−51.
        let t = (fraction - 1.0) / (fraction + 1.0);
        let series = RECIPROCALS[1..].iter().step_by(2).rev().fold(0.0, |sum, r| r + sum * (t * t));
        let value = exponent as f64 * LN_2 + 2.0 * t * series;
        let error = SERIES_ERROR + value.abs() * REDUCTION_ERROR;
        (value - error, value + error)
    }

    /// ln self, roughly, for planning and reports.
    pub fn ln(self) -> f64 {
        if self.is_finite() { self.0.ln_abs() } else { f64::INFINITY }
    }

    /// An upper bound on self^p for every p between the two `exponents`.
    pub fn powf(self, exponents: (f64, f64)) -> Self {
        if exponents == (0.0, 0.0) {
            return Self::ONE;
        }
        let (low, high) = self.ln_bounds();
        let corners = [low * exponents.0, low * exponents.1, high * exponents.0, high * exponents.1];
        if corners.iter().any(|corner| corner.is_nan()) {
            return Self::INFINITY;
        }
        Self::exp(corners.into_iter().fold(f64::NEG_INFINITY, f64::max))
    }
}

/// 1/n, with a placeholder at n = 0.
const RECIPROCALS: [f64; 18] = {
    let mut table = [0.0; 18];
    let mut n = 1;
    while n < table.len() {
        table[n] = 1.0 / n as f64;
        n += 1;
    }
    table
};

impl Add for Mag {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        if self.0.block == other.0.block {
            Self::up(self.0.scaled + other.0.scaled, self.0.block)
        } else {
            Self::above(self.0 + other.0)
        }
    }
}

impl AddAssign for Mag {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Mag {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::up(self.0.scaled * other.0.scaled, self.0.block + other.0.block)
    }
}

impl Div for Mag {
    type Output = Self;
    /// An upper bound on self / other. For it to bound a true quotient, `other` must be a lower bound on the divisor.
    #[inline]
    fn div(self, other: Self) -> Self {
        if other.is_finite() {
            Self::up(self.0.scaled / other.0.scaled, self.0.block - other.0.block)
        } else {
            Self::INFINITY
        }
    }
}

impl std::iter::Sum for Mag {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
