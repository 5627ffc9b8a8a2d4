//! Elementary functions with no branch and no table, so that loops over them become SIMD code.
//!
//! Each is a Taylor polynomial after a reduction. The tests hold them to 3 roundings.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_8, LN_2, LOG2_E, PI, SQRT_2};

/// Adding this rounds to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// ln 2 in two parts, of which the first has room to be multiplied by an exponent.
const LN_2_HEAD: f64 = f64::from_bits(LN_2.to_bits() & !0xfff);
const LN_2_TAIL: f64 = (LN_2 - LN_2_HEAD) + crate::real::LN_2_TAIL;
const TAN_EIGHTH_PI: f64 = SQRT_2 - 1.0;

/// sign^k / n!, or sign^k / n, for n = first + k · stride.
const fn coefficients<const N: usize>(first: usize, stride: usize, sign: f64, is_factorial: bool) -> [f64; N] {
    let (mut table, mut k, mut power) = ([0.0; N], 0, 1.0);
    while k < N {
        let mut n = first + k * stride;
        let mut divisor = n as f64;
        while is_factorial && n > 1 {
            n -= 1;
            divisor *= n as f64;
        }
        (table[k], power, k) = (power / divisor, power * sign, k + 1);
    }
    table
}

/// The functions, with or without fused multiply-add.
pub(super) struct Math<const FUSED: bool>;

impl<const FUSED: bool> Math<FUSED> {
    /// a · b + c.
    #[inline(always)]
    pub fn fma(a: f64, b: f64, c: f64) -> f64 {
        if FUSED { a.mul_add(b, c) } else { a * b + c }
    }

    /// Horner's rule on the even and the odd terms apart, which halves the chain of operations. N is even.
    #[inline(always)]
    fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
        let (square, mut even, mut odd, mut k) = (x * x, coefficients[N - 2], coefficients[N - 1], N - 2);
        while k > 0 {
            k -= 2;
            (even, odd) = (Self::fma(even, square, coefficients[k]), Self::fma(odd, square, coefficients[k + 1]));
        }
        Self::fma(odd, x, even)
    }

    /// (2^k, e^r − 1) with x = k ln 2 + r. Beyond ±700, x is taken as ±700.
    #[inline(always)]
    fn exp_parts(x: f64) -> (f64, f64) {
        let x = x.clamp(-700.0, 700.0);
        let shifted = Self::fma(x, LOG2_E, ROUNDER);
        let k = shifted - ROUNDER;
        let r = Self::fma(k, -LN_2_TAIL, Self::fma(k, -LN_2_HEAD, x));
        let rest = Self::polynomial(r, const { coefficients::<12>(2, 1, 1.0, true) });
        (f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52), Self::fma(r * r, rest, r))
    }

    #[inline(always)]
    pub fn exp(x: f64) -> f64 {
        let (power, growth) = Self::exp_parts(x);
        Self::fma(power, growth, power)
    }

    #[inline(always)]
    pub fn exp_m1(x: f64) -> f64 {
        let (power, growth) = Self::exp_parts(x);
        Self::fma(power, growth, power - 1.0)
    }

    /// ln x, for a positive normal x.
    #[inline(always)]
    pub fn ln(x: f64) -> f64 {
        // x = 2^k m with √½ ≤ m < √2, and ln m = 2 atanh s.
        let bits = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
        let k = f64::from_bits(ROUNDER.to_bits() | bits >> 52) - (ROUNDER + 1023.0);
        let m = f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
        let s = (m - 1.0) / (m + 1.0);
        let rest = Self::polynomial(s * s, const { coefficients::<10>(3, 2, 1.0, false) });
        // 2s = (m − 1) − s (m − 1), and the first part is exact.
        let small = Self::fma(s, Self::fma(2.0 * s * s, rest, 1.0 - m), k * LN_2_TAIL);
        Self::fma(k, LN_2_HEAD, m - 1.0 + small)
    }

    /// (sin x, cos x). The error is absolute and grows with x, but for the sine when |x| < π/2.
    #[inline(always)]
    pub fn sin_cos(x: f64) -> (f64, f64) {
        let shifted = Self::fma(x, FRAC_1_PI, ROUNDER);
        let r = Self::fma(shifted - ROUNDER, -PI, x);
        let (square, flip) = (r * r, shifted.to_bits() << 63);
        let sin = Self::fma(-r * square, Self::polynomial(square, const { coefficients::<10>(3, 2, -1.0, true) }), r);
        let cos = Self::fma(-square, Self::polynomial(square, const { coefficients::<10>(2, 2, -1.0, true) }), 1.0);
        (f64::from_bits(sin.to_bits() ^ flip), f64::from_bits(cos.to_bits() ^ flip))
    }

    /// The angle of the point (x, y), which is not the origin.
    #[inline(always)]
    pub fn atan2(y: f64, x: f64) -> f64 {
        let is_steep = y.abs() > x.abs();
        let (low, high) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
        // Turn back by the nearest multiple of π/8.
        let (slope, base) = if low > 0.2 * high { (TAN_EIGHTH_PI, FRAC_PI_8) } else { (0.0, 0.0) };
        let (slope, base) = if low > 0.668 * high { (1.0, 2.0 * FRAC_PI_8) } else { (slope, base) };
        let t = Self::fma(-slope, high, low) / Self::fma(slope, low, high);
        let rest = Self::polynomial(t * t, const { coefficients::<10>(3, 2, -1.0, false) });
        let angle = base + Self::fma(-t * t * t, rest, t);
        let angle = if is_steep { FRAC_PI_2 - angle } else { angle };
        (if x < 0.0 { PI - angle } else { angle }).copysign(y)
    }
}
