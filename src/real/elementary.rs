//! Elementary functions of plain doubles, in two versions behind one trait.
//!
//! [`Polynomials`] has no branch and no table, so that a loop over its functions becomes SIMD code. [`Platform`] is
//! the C library's, which is faster for one argument and takes any. Errors below are counted in roundings, that is,
//! in units of 2⁻⁵³. They are measured by the tests of this file, and not proved.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_8, LN_2, LOG2_E, PI, SQRT_2};

use super::double::LN_2_TAIL;

/// The functions from which a part computes its cumulant in doubles.
pub(crate) trait Elementary {
    /// Whether the caller loops over SIMD lanes, so that it must not branch either.
    const IS_BRANCH_FREE: bool;
    /// a · b + c.
    fn fma(a: f64, b: f64, c: f64) -> f64;
    /// e^x.
    fn exp(x: f64) -> f64;
    /// e^x − 1.
    fn exp_m1(x: f64) -> f64;
    /// ln x.
    fn ln(x: f64) -> f64;
    /// (sin x, cos x).
    fn sin_cos(x: f64) -> (f64, f64);
    /// The angle of the point (x, y).
    fn atan2(y: f64, x: f64) -> f64;
}

/// The C library's functions.
pub(crate) struct Platform;

impl Elementary for Platform {
    const IS_BRANCH_FREE: bool = false;

    #[inline]
    fn fma(a: f64, b: f64, c: f64) -> f64 {
        a * b + c
    }

    #[inline]
    fn exp(x: f64) -> f64 {
        x.exp()
    }

    #[inline]
    fn exp_m1(x: f64) -> f64 {
        // The plain exponential is faster, and away from 0 it is as accurate.
        if x.abs() > 0.5 { x.exp() - 1.0 } else { x.exp_m1() }
    }

    #[inline]
    fn ln(x: f64) -> f64 {
        x.ln()
    }

    #[inline]
    fn sin_cos(x: f64) -> (f64, f64) {
        x.sin_cos()
    }

    #[inline]
    fn atan2(y: f64, x: f64) -> f64 {
        y.atan2(x)
    }
}

/// Adding this to a double below 2⁵¹ rounds it to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// ln 2 in two parts. The first ends in 12 zero bits, so its product with a binary exponent is exact.
const LN_2_HEAD: f64 = f64::from_bits(LN_2.to_bits() & !0xfff);
const LN_2_REST: f64 = (LN_2 - LN_2_HEAD) + LN_2_TAIL;
/// The largest |x| for which e^x is computed. It keeps the power of two a normal double.
const EXP_LIMIT: f64 = 700.0;
const TAN_EIGHTH_PI: f64 = SQRT_2 - 1.0;
/// tan(π/16) and tan(3π/16), roughly: the slopes halfway between the multiples of π/8.
const HALFWAY_SLOPES: [f64; 2] = [0.2, 0.668];

/// The N coefficients sign^k / n!, or sign^k / n, for n = first + k · stride.
const fn coefficients<const N: usize>(first: usize, stride: usize, sign: f64, is_factorial: bool) -> [f64; N] {
    let mut table = [0.0; N];
    let mut numerator = 1.0;
    let mut k = 0;
    while k < N {
        let mut n = first + k * stride;
        let mut divisor = n as f64;
        while is_factorial && n > 1 {
            n -= 1;
            divisor *= n as f64;
        }
        table[k] = numerator / divisor;
        numerator *= sign;
        k += 1;
    }
    table
}

/// Taylor polynomials after a reduction of the argument, with or without fused multiply-add.
pub(crate) struct Polynomials<const FUSED: bool>;

impl<const FUSED: bool> Polynomials<FUSED> {
    /// Horner's rule on the even and the odd terms apart, which halves the chain of operations. N must be even.
    #[inline(always)]
    fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
        let square = x * x;
        let mut even = coefficients[N - 2];
        let mut odd = coefficients[N - 1];
        let mut k = N - 2;
        while k > 0 {
            k -= 2;
            even = Self::fma(even, square, coefficients[k]);
            odd = Self::fma(odd, square, coefficients[k + 1]);
        }
        Self::fma(odd, x, even)
    }

    /// (2^k, e^r − 1), where x = k ln 2 + r and |r| ≤ ½ ln 2. The second is Taylor's polynomial of degree 13.
    #[inline(always)]
    fn exp_parts(x: f64) -> (f64, f64) {
        let x = x.clamp(-EXP_LIMIT, EXP_LIMIT);
        let shifted = Self::fma(x, LOG2_E, ROUNDER);
        let k = shifted - ROUNDER;
        let r = Self::fma(k, -LN_2_REST, Self::fma(k, -LN_2_HEAD, x));
        let rest = Self::polynomial(r, const { coefficients::<12>(2, 1, 1.0, true) });
        (f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52), Self::fma(r * r, rest, r))
    }
}

impl<const FUSED: bool> Elementary for Polynomials<FUSED> {
    const IS_BRANCH_FREE: bool = true;

    #[inline(always)]
    fn fma(a: f64, b: f64, c: f64) -> f64 {
        if FUSED { a.mul_add(b, c) } else { a * b + c }
    }

    /// Method: see `exp_parts`. Special cases: an x beyond ±700 is taken as ±700. Accuracy: 3 roundings.
    #[inline(always)]
    fn exp(x: f64) -> f64 {
        let (power, growth) = Self::exp_parts(x);
        Self::fma(power, growth, power)
    }

    /// The method, the special cases and the accuracy are those of `exp`.
    #[inline(always)]
    fn exp_m1(x: f64) -> f64 {
        let (power, growth) = Self::exp_parts(x);
        Self::fma(power, growth, power - 1.0)
    }

    /// Method: x = 2^k m with √½ ≤ m < √2, and ln m = 2 atanh s with s = (m − 1)/(m + 1), to the power s²¹.
    /// Special cases: none is handled, so x must be positive and normal. Accuracy: 3 roundings.
    #[inline(always)]
    fn ln(x: f64) -> f64 {
        let bits = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
        let k = f64::from_bits(ROUNDER.to_bits() | bits >> 52) - (ROUNDER + 1023.0);
        let m = f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
        let s = (m - 1.0) / (m + 1.0);
        let rest = Self::polynomial(s * s, const { coefficients::<10>(3, 2, 1.0, false) });
        // 2s = (m − 1) − s (m − 1), and the first term is exact.
        let small = Self::fma(s, Self::fma(2.0 * s * s, rest, 1.0 - m), k * LN_2_REST);
        Self::fma(k, LN_2_HEAD, m - 1.0 + small)
    }

    /// Method: x = kπ + r with |r| ≤ π/2, where π is one double, and Taylor's polynomials of degree 21 and 20.
    /// Special cases: none is handled, so |x| must be below 2⁵¹. Accuracy: the sine is off by at most 3 roundings
    /// of |x|, and the cosine by 3 roundings of 1 + |x|.
    #[inline(always)]
    fn sin_cos(x: f64) -> (f64, f64) {
        let shifted = Self::fma(x, FRAC_1_PI, ROUNDER);
        let r = Self::fma(shifted - ROUNDER, -PI, x);
        let square = r * r;
        let sin = Self::fma(-r * square, Self::polynomial(square, const { coefficients::<10>(3, 2, -1.0, true) }), r);
        let cos = Self::fma(-square, Self::polynomial(square, const { coefficients::<10>(2, 2, -1.0, true) }), 1.0);
        // Both change sign where k is odd.
        let flip = shifted.to_bits() << 63;
        (f64::from_bits(sin.to_bits() ^ flip), f64::from_bits(cos.to_bits() ^ flip))
    }

    /// Method: the point is reflected into the first octant and turned back by the nearest multiple of π/8, and the
    /// arctangent of what is left is Taylor's polynomial of degree 21. Special cases: the origin gives NaN.
    /// Accuracy: 3 roundings of the angle or of ½, whichever is larger.
    #[inline(always)]
    fn atan2(y: f64, x: f64) -> f64 {
        let is_steep = y.abs() > x.abs();
        let (low, high) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
        let (slope, base) = if low > HALFWAY_SLOPES[0] * high { (TAN_EIGHTH_PI, FRAC_PI_8) } else { (0.0, 0.0) };
        let (slope, base) = if low > HALFWAY_SLOPES[1] * high { (1.0, 2.0 * FRAC_PI_8) } else { (slope, base) };
        let t = Self::fma(-slope, high, low) / Self::fma(slope, low, high);
        let rest = Self::polynomial(t * t, const { coefficients::<10>(3, 2, -1.0, false) });
        let angle = base + Self::fma(-t * t * t, rest, t);
        let angle = if is_steep { FRAC_PI_2 - angle } else { angle };
        (if x < 0.0 { PI - angle } else { angle }).copysign(y)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::{Elementary, Polynomials};

    /// Compares each function with a correctly rounded one.
    fn check_functions<F: Elementary>(x: f64, y: f64) {
        let (sin, cos) = F::sin_cos(x);
        for (name, value, truth, scale) in [
            ("exp", F::exp(x), pxfm::f_exp(x), 0.0),
            ("exp_m1", F::exp_m1(x), pxfm::f_expm1(x), 0.0),
            ("ln", F::ln(x.abs()), pxfm::f_log(x.abs()), 0.0),
            ("sin", sin, pxfm::f_sin(x), x.abs()),
            ("cos", cos, pxfm::f_cos(x), 1.0 + x.abs()),
            ("atan2", F::atan2(y, x), pxfm::f_atan2(y, x), 0.5),
        ] {
            // The reference is rounded once too.
            let allowed = 4.0 * (f64::EPSILON / 2.0) * truth.abs().max(scale);
            assert!((value - truth).abs() <= allowed, "{name}({x}): {value}, not {truth}");
        }
    }

    fn number() -> impl Strategy<Value = f64> {
        prop_oneof![-4.0..4.0, -690.0..690.0, (-80.0..0.0).prop_map(f64::exp)]
    }

    proptest! {
        #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

        #[test]
        fn functions_are_within_three_roundings(x in number(), y in number()) {
            check_functions::<Polynomials<true>>(x, y);
            check_functions::<Polynomials<false>>(x, y);
        }
    }
}
