//! Elementary functions in fixed point, which are several times faster than MPFR's up to 380 digits.
//!
//! Each function reduces its argument and calls one of [`FixedPoint`], whose error is below 2^`ERROR_BITS` units of
//! 2^(−64N) on N limbs. That error is absolute, so the result is used only if it is large enough for the error to be at
//! most u/2 of it, where u = 2^−bits. Otherwise more limbs are tried. With the final rounding, every result has a
//! relative error below 2u.
//!
//! The arguments are regular numbers, and a result has the `bits` that are asked for. A function returns `None` where it
//! does not apply, or where the most limbs are too few. The caller then uses MPFR's.

use std::f64::consts::{FRAC_PI_4, LN_2};

use super::Mpfr;
use super::fraction::Fraction;
use super::number::is_own_code_allowed;
use super::parts::Parts;
use super::reduced::{ERROR_BITS, FixedPoint};
use super::tables::Tables;

/// The tables for up to 6 limbs. They have one limb more, for the argument reduction.
static SHORT: Tables<7, 3> = Tables::new();
/// The tables for up to 20 limbs. They have more levels, which shorten the series.
static LONG: Tables<21, 6> = Tables::new();

/// An argument is reduced only if its binary exponent is below this. The multiple of ln 2 or π/4 then fits in 32 bits,
/// and the exponent of e^x is within the range of MPFR.
const MAX_EXPONENT: i64 = 28;

/// The bits that are needed beyond the precision and the error. With 3, [`Mixed::round`] accepts any result from ¼ up.
const SPARE_BITS: u32 = 3;

/// A type of number in which a result can be delivered.
pub(super) trait FromLimbs: Sized {
    /// The most limbs that are tried for it.
    const MOST_LIMBS: usize;

    /// The number, with a relative error of at most 2^−bits.
    fn from_limbs(parts: Parts, bits: u32) -> Self;
}

impl FromLimbs for Mpfr {
    const MOST_LIMBS: usize = 20;

    #[inline]
    fn from_limbs(parts: Parts, bits: u32) -> Self {
        Self::round(parts, bits).0
    }
}

/// Evaluates `$body` with `$functions` on the fewest limbs that give an absolute accuracy of 2^−`$bits`, and then on
/// more until it gives a result. That result, of the type `T`, is returned from the enclosing function.
macro_rules! with_fewest_limbs {
    ($bits:expr, $functions:ident => $body:expr) => {
        with_fewest_limbs!($bits, $functions => $body; SHORT: 2 3 4 5 6; LONG: 8 10 12 14 16 17 18 20)
    };
    ($bits:expr, $functions:ident => $body:expr; $($tables:ident: $($limbs:literal)*);*) => {{
        if !is_own_code_allowed() {
            return None;
        }
        let needed = $bits + i64::from(ERROR_BITS + SPARE_BITS);
        $($(if const { $limbs <= T::MOST_LIMBS } && needed <= 64 * $limbs {
            let $functions = FixedPoint::<$limbs, _, _>(&$tables);
            if let Some(result) = $body {
                return Some(result);
            }
        })*)*
        None
    }};
}

/// The mixed number whole + part. The integer may be negative, and the fraction is in [0, 1).
#[derive(Clone, Copy)]
struct Mixed<const N: usize> {
    whole: i64,
    part: Fraction<N>,
}

impl<const N: usize> Mixed<N> {
    fn new(whole: i64, part: Fraction<N>) -> Self {
        Self { whole, part }
    }

    /// `x`, to within one unit. Its exponent must be below 63.
    fn of(x: Parts) -> Self {
        let whole = if x.exponent > 0 { x.limbs[x.limbs.len() - 1] >> (64 - x.exponent) } else { 0 };
        Self::new(whole as i64, Fraction::of(x, 0)).negated_if(x.is_negative)
    }

    /// count · constant, to within 2 units. The constant has more than N limbs, and the first extra one keeps the error
    /// from growing with the count.
    fn multiple<const L: usize>(count: i64, constant: &Fraction<L>) -> Self {
        let carry = (u128::from(constant.0[L - N - 1]) * u128::from(count.unsigned_abs())) >> 64;
        let (whole, part) = Fraction::cut(&constant.0).times(count.unsigned_abs(), carry as u64);
        Self::new(whole as i64, part).negated_if(count < 0)
    }

    fn minus(self, other: Self) -> Self {
        let (part, borrow) = self.part.overflowing_sub(other.part);
        Self::new(self.whole - other.whole - i64::from(borrow), part)
    }

    fn negated_if(self, condition: bool) -> Self {
        if condition { Self::new(0, Fraction::ZERO).minus(self) } else { self }
    }

    /// (k, r) with self = k · constant + r to within 2 units, where r is at least 0 and below the first N limbs of the
    /// constant. `approximation` is the constant as a double, from which k is guessed.
    fn reduce<const L: usize>(self, constant: &Fraction<L>, approximation: f64) -> Option<(i64, Fraction<N>)> {
        // The conversion to an integer rounds towards 0. Adding 2^32 first makes it round down.
        let guess = ((self.whole as f64 + self.part.to_f64()) / approximation + (1u64 << 32) as f64) as i64 - (1 << 32);
        [guess, guess - 1, guess + 1].into_iter().find_map(|count| {
            let rest = self.minus(Self::multiple(count, constant));
            (rest.whole == 0 && rest.part.overflowing_sub(Fraction::cut(&constant.0)).1).then_some((count, rest.part))
        })
    }

    /// self · 2^exponent, rounded to `bits`. It is `None` if an error of 2^`ERROR_BITS` units could be more than
    /// 2^−(bits + 1) of self.
    #[inline]
    fn round<T: FromLimbs>(self, exponent: i64, bits: u32) -> Option<T> {
        let size = self.negated_if(self.whole < 0);
        let zeros = if size.whole > 0 { size.whole.leading_zeros() } else { 64 + size.part.leading_zeros() };
        // `zeros` counts from the top of the integer limb, so the size is at least 2^(63 − zeros). The error is below
        // 2^(ERROR_BITS − 64N), and must be at most 2^−(bits + 1) of that.
        if zeros + bits + ERROR_BITS + 2 > 64 * (N as u32 + 1) {
            return None;
        }
        let mut limbs = [[0; N]; 2];
        limbs[0] = size.part.0;
        limbs[1][0] = size.whole as u64;
        let source = Parts { is_negative: false, exponent: 0, limbs: &limbs.as_flattened()[..=N] };
        // Keeping N limbs drops less than 2^(1 − 64N) of the number, which is negligible beside u/2.
        let mantissa = Fraction::<N>::of(source, zeros.into());
        let exponent = exponent + 64 - i64::from(zeros);
        Some(T::from_limbs(Parts { is_negative: self.whole < 0, exponent, limbs: &mantissa.0 }, bits))
    }
}

impl<const N: usize, const L: usize, const LEVELS: usize> FixedPoint<N, L, LEVELS> {
    /// (k, m) with e^x = 2^k m and 1 ≤ m < 2.
    fn exp_parts(&self, x: Parts) -> Option<(i64, Mixed<N>)> {
        let (count, rest) = Mixed::of(x).reduce(&self.0.constants().ln_2, LN_2)?;
        Some((count, Mixed::new(1, self.exp_m1(rest))))
    }

    fn ln<T: FromLimbs>(&self, x: Parts, bits: u32) -> Option<T> {
        let rest = self.minus_ln(Fraction::of(x, -x.exponent))?;
        Mixed::multiple(x.exponent, &self.0.constants().ln_2).minus(Mixed::new(0, rest)).round(0, bits)
    }

    fn sin_cos<T: FromLimbs>(&self, x: Parts, bits: u32) -> Option<(T, T)> {
        let quarter_pi = &self.0.constants().quarter_pi;
        let (octant, rest) = Mixed::of(x).reduce(quarter_pi, FRAC_PI_4)?;
        // The angle is quadrant · π/2 ± a, with a ≤ π/4.
        let quadrant = (octant + 1) >> 1;
        let is_before = octant & 1 == 1;
        let [sin, versine] = self.sin_versine(if is_before { Fraction::cut(&quarter_pi.0) - rest } else { rest });
        let sin = Mixed::new(0, sin).negated_if(is_before);
        let cos = Mixed::new(1, Fraction::ZERO).minus(Mixed::new(0, versine));
        let (sin, cos) = if quadrant & 1 == 1 { (cos, sin.negated_if(true)) } else { (sin, cos) };
        let finish = |value: Mixed<N>| value.negated_if(quadrant & 2 == 2).round(0, bits);
        Some((finish(sin)?, finish(cos)?))
    }

    fn atan2<T: FromLimbs>(&self, y: Parts, x: Parts, bits: u32) -> Option<T> {
        // This shift puts the larger of |x| and |y| in [¼, ½).
        let shift = -x.exponent.max(y.exponent) - 1;
        let height = Fraction::of(y, shift);
        let width = Fraction::of(x, shift);
        let is_steep = width.overflowing_sub(height).1;
        let angle = Mixed::new(0, if is_steep { self.atan(width, height) } else { self.atan(height, width) }?);
        // The angle is measured from the nearest axis, which is this many times π/4.
        let axis = if is_steep { 2 } else { 4 * i64::from(x.is_negative) };
        let axis = Mixed::multiple(axis, &self.0.constants().quarter_pi);
        axis.minus(angle.negated_if(is_steep == x.is_negative)).negated_if(y.is_negative).round(0, bits)
    }
}

/// `x`, if it is small enough to be reduced.
fn reducible(x: Parts<'_>) -> Option<Parts<'_>> {
    (x.exponent < MAX_EXPONENT).then_some(x)
}

/// e^x.
///
/// - Method: with x = k ln 2 + r and 0 ≤ r < ln 2, e^x = 2^k (1 + (e^r − 1)).
/// - Special cases: `None` for |x| ≥ 2^27.
/// - Accuracy: a relative error below 2u. The factor of 2^k is at least 1, so nothing cancels.
pub(super) fn exp<T: FromLimbs>(x: Parts, bits: u32) -> Option<T> {
    let x = reducible(x)?;
    with_fewest_limbs!(i64::from(bits), functions => {
        functions.exp_parts(x).and_then(|(count, value)| value.round(count, bits))
    })
}

/// e^x − 1.
///
/// - Method: with e^x = 2^k m as in [`exp`], e^x − 1 = 2^k (m − 2^−k).
/// - Special cases: `None` for |x| ≥ 16. So |k| ≤ 24, and 2^−k is exact in fixed point.
/// - Accuracy: a relative error below 2u. For a small x the subtraction cancels about −log₂ |x| bits, and that many
///   more are used.
pub(super) fn exp_m1<T: FromLimbs>(x: Parts, bits: u32) -> Option<T> {
    if x.exponent > 4 {
        return None;
    }
    let accuracy = i64::from(bits) - x.exponent.min(0);
    with_fewest_limbs!(accuracy, functions => functions.exp_parts(x).and_then(|(count, value)| {
        let one = match count {
            1.. => Mixed::new(0, Fraction::from_top(1 << (64 - count))),
            _ => Mixed::new(1 << -count, Fraction::ZERO),
        };
        value.minus(one).round(count, bits)
    }))
}

/// ln x.
///
/// - Method: with x = f · 2^k and ½ ≤ f < 1, ln x = k ln 2 − (−ln f).
/// - Special cases: `None` for x < 0, and for x = 1, whose logarithm no absolute error can resolve.
/// - Accuracy: a relative error below 2u. The caller expects |ln x| to be about 2^−`zero_bits` or more. That only
///   chooses the first number of limbs to try.
pub(super) fn ln<T: FromLimbs>(x: Parts, bits: u32, zero_bits: i64) -> Option<T> {
    if x.is_negative {
        return None;
    }
    with_fewest_limbs!(i64::from(bits) + zero_bits, functions => functions.ln(x, bits))
}

/// (sin x, cos x).
///
/// - Method: x is reduced by multiples of π/4 to ±a from the nearest multiple of π/2, with 0 ≤ a ≤ π/4. Both results
///   are then sin a or cos a, with a sign.
/// - Special cases: `None` for |x| ≥ 2^27.
/// - Accuracy: a relative error below 2u in each. Next to a zero of either function that takes more limbs. For a small
///   x they are used from the start, and elsewhere after a first attempt.
pub(super) fn sin_cos<T: FromLimbs>(x: Parts, bits: u32) -> Option<(T, T)> {
    let x = reducible(x)?;
    // Two more bits let the first attempt succeed for results down to 1/16.
    with_fewest_limbs!(i64::from(bits) + 2 - x.exponent.min(0), functions => functions.sin_cos(x, bits))
}

/// The angle of the point (x, y), between −π and π.
///
/// - Method: the arctangent of the smaller of |x| and |y| over the larger is the angle from the nearest axis. The angle
///   of that axis is a multiple of π/2.
/// - Special cases: none.
/// - Accuracy: a relative error below 2u. Next to the positive x axis the angle is about y/x, and log₂ |x/y| more bits
///   are used.
pub(super) fn atan2<T: FromLimbs>(y: Parts, x: Parts, bits: u32) -> Option<T> {
    let zero_bits = if x.is_negative { 0 } else { (x.exponent - y.exponent).max(0) };
    with_fewest_limbs!(i64::from(bits) + 1 + zero_bits, functions => functions.atan2(y, x, bits))
}
