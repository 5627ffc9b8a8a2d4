//! Eight doubles in a SIMD vector, with elementary functions that have no branch and no table.
//!
//! Each function is a Taylor polynomial after a reduction of the argument. Errors are counted in roundings, that is,
//! in units of 2⁻⁵³. They are measured by the test at the end of this file, and not proved.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_8, LN_2, LOG2_E, PI, SQRT_2};

use fearless_simd::{Level, Select, Simd, SimdBase, SimdFloat, f64x8, mask64x8};

use super::double::LN_2_TAIL;
use super::doubles::Doubles;

/// The number of doubles in a vector.
pub(crate) const LANES: usize = 8;
/// The doubles of a vector, in memory.
pub(crate) type Lanes = [f64; LANES];

/// A vector of [`LANES`] doubles.
pub(crate) trait Vector: Doubles {
    /// The vector of `lanes`. `self` only says which instructions there are.
    fn load(self, lanes: &Lanes) -> Self;
    fn store(self) -> Lanes;
}

/// Work on vectors, which is compiled once for each instruction set.
pub(crate) trait VectorWork {
    type Output;

    /// `zero` is a vector of zeros, from which the others are made. An implementation must be `#[inline(always)]`.
    fn run<V: Vector>(self, zero: V) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instructions(Level);

impl Instructions {
    pub fn best() -> Self {
        Self(Level::new())
    }

    /// The best set, the baseline of the target, and those between them that differ in how they round.
    #[cfg(test)]
    pub fn available() -> Vec<Self> {
        let mut levels = vec![Level::new(), Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(Level::new().as_avx2().map(Level::Avx2));
        levels.into_iter().map(Self).collect()
    }

    #[inline]
    pub fn run<W: VectorWork>(self, work: W) -> W::Output {
        // SSE 4.2 would add little to the baseline but the time to compile another copy.
        #[cfg(target_arch = "x86_64")]
        return match (self.0.as_avx512(), self.0.as_avx2(), self.0.as_sse2()) {
            (Some(simd), ..) => run_with(simd, work),
            (_, Some(simd), _) => run_with(simd, work),
            (.., simd) => run_with(simd.expect("every x86-64 processor has SSE2"), work),
        };
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(self.0, simd => run_with(simd, work))
    }
}

#[inline(always)]
fn run_with<S: Simd, W: VectorWork>(simd: S, work: W) -> W::Output {
    simd.vectorize(
        #[inline(always)]
        || work.run(f64x8::load_array(simd, [0.0; LANES])),
    )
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

/// Horner's rule on the even and the odd terms apart, which halves the chain of operations. N must be even.
#[inline(always)]
fn polynomial<D: Doubles, const N: usize>(x: D, coefficients: [f64; N]) -> D {
    let square = x * x;
    let mut even = x.splat(coefficients[N - 2]);
    let mut odd = x.splat(coefficients[N - 1]);
    let mut k = N - 2;
    while k > 0 {
        k -= 2;
        even = even.fma(square, x.splat(coefficients[k]));
        odd = odd.fma(square, x.splat(coefficients[k + 1]));
    }
    odd.fma(x, even)
}

/// (2^k, e^r − 1), where x = k ln 2 + r and |r| ≤ ½ ln 2. The second is Taylor's polynomial of degree 13.
#[inline(always)]
fn exp_parts<S: Simd>(x: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let x = -(-x.at_least(-EXP_LIMIT)).at_least(-EXP_LIMIT);
    let shifted = x.mul_add(LOG2_E, ROUNDER);
    let k = shifted - ROUNDER;
    let r = k.mul_add(-LN_2_REST, k.mul_add(-LN_2_HEAD, x));
    let rest = polynomial(r, const { coefficients::<12>(2, 1, 1.0, true) });
    (f64x8::from_bits((shifted.to_bits() + 1023) << 52), (r * r).mul_add(rest, r))
}

impl<S: Simd> Vector for f64x8<S> {
    #[inline(always)]
    fn load(self, lanes: &Lanes) -> Self {
        Self::load_array_ref(self.simd, lanes)
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        self.to_array()
    }
}

impl<S: Simd> Doubles for f64x8<S> {
    type Mask = mask64x8<S>;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        <Self as SimdBase<S>>::splat(self.simd, value)
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> mask64x8<S> {
        self.simd_lt(other)
    }

    #[inline(always)]
    fn select(mask: mask64x8<S>, yes: Self, no: Self) -> Self {
        mask.select(yes, no)
    }

    #[inline(always)]
    fn fma(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        SimdBase::abs(self)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        SimdFloat::sqrt(self)
    }

    /// Method: see `exp_parts`. Special cases: an x beyond ±700 is taken as ±700. Accuracy: 3 roundings.
    #[inline(always)]
    fn exp(self) -> Self {
        let (power, growth) = exp_parts(self);
        power.mul_add(growth, power)
    }

    /// The method, the special cases and the accuracy are those of `exp`.
    #[inline(always)]
    fn exp_m1(self) -> Self {
        let (power, growth) = exp_parts(self);
        power.mul_add(growth, power - 1.0)
    }

    /// Method: x = 2^k m with √½ ≤ m < √2, and ln m = 2 atanh s with s = (m − 1)/(m + 1), to the power s²¹.
    /// Special cases: none is handled, so x must be positive and normal. Accuracy: 3 roundings.
    #[inline(always)]
    fn ln(self) -> Self {
        let bits = self.to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
        let k = Self::from_bits((bits >> 52) | ROUNDER.to_bits()) - (ROUNDER + 1023.0);
        let m = Self::from_bits((bits & ((1u64 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
        let s = (m - 1.0) / (m + 1.0);
        let rest = polynomial(s * s, const { coefficients::<10>(3, 2, 1.0, false) });
        // 2s = (m − 1) − s (m − 1), and the first term is exact.
        let small = s.mul_add((s * s * 2.0).mul_add(rest, -m + 1.0), k * LN_2_REST);
        k.mul_add(LN_2_HEAD, m - 1.0 + small)
    }

    /// Method: x = kπ + r with |r| ≤ π/2, where π is one double, and Taylor's polynomials of degree 21 and 20.
    /// Special cases: none is handled, so |x| must be below 2⁵¹. Accuracy: the sine is off by at most 3 roundings
    /// of |x|, and the cosine by 3 roundings of 1 + |x|.
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let shifted = self.mul_add(FRAC_1_PI, ROUNDER);
        let r = (shifted - ROUNDER).mul_add(-PI, self);
        let square = r * r;
        let sin = (-r * square).mul_add(polynomial(square, const { coefficients::<10>(3, 2, -1.0, true) }), r);
        let cos = (-square).mul_add(polynomial(square, const { coefficients::<10>(2, 2, -1.0, true) }), 1.0);
        // Both change sign where k is odd.
        let flip = shifted.to_bits() << 63;
        (Self::from_bits(sin.to_bits() ^ flip), Self::from_bits(cos.to_bits() ^ flip))
    }

    /// Method: the point is reflected into the first octant and turned back by the nearest multiple of π/8, and the
    /// arctangent of what is left is Taylor's polynomial of degree 21. Special cases: the origin gives NaN.
    /// Accuracy: 3 roundings of the angle or of ½, whichever is larger.
    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        let (rise, run) = (Doubles::abs(self), Doubles::abs(x));
        let is_steep = run.simd_lt(rise);
        let (low, high) = (is_steep.select(run, rise), is_steep.select(rise, run));
        let mut slope = self.splat(0.0);
        let mut base = slope;
        for (halfway, tangent, angle) in
            [(HALFWAY_SLOPES[0], TAN_EIGHTH_PI, FRAC_PI_8), (HALFWAY_SLOPES[1], 1.0, 2.0 * FRAC_PI_8)]
        {
            let is_beyond = low.simd_gt(high * halfway);
            slope = is_beyond.select(self.splat(tangent), slope);
            base = is_beyond.select(self.splat(angle), base);
        }
        let t = (-slope).mul_add(high, low) / slope.mul_add(low, high);
        let rest = polynomial(t * t, const { coefficients::<10>(3, 2, -1.0, false) });
        let angle = base + (-t * t * t).mul_add(rest, t);
        let angle = is_steep.select(-angle + FRAC_PI_2, angle);
        x.simd_lt(0.0).select(-angle + PI, angle).copysign(self)
    }

    #[inline(always)]
    fn largest_lane(self) -> f64 {
        self.to_array().into_iter().fold(f64::NEG_INFINITY, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::{Instructions, Vector, VectorWork};

    /// Gives exp, exp_m1, ln, sin, cos and atan2 at one point.
    struct AllFunctions(f64, f64);

    impl VectorWork for AllFunctions {
        type Output = [f64; 6];

        #[inline(always)]
        fn run<V: Vector>(self, zero: V) -> [f64; 6] {
            let (x, y) = (zero.splat(self.0), zero.splat(self.1));
            let (sin, cos) = x.sin_cos();
            [x.exp(), x.exp_m1(), x.abs().ln(), sin, cos, y.atan2(x)].map(|vector| vector.store()[3])
        }
    }

    fn number() -> impl Strategy<Value = f64> {
        prop_oneof![-4.0..4.0, -690.0..690.0, (-80.0..0.0).prop_map(f64::exp)]
    }

    proptest! {
        #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

        #[test]
        fn functions_are_within_three_roundings(x in number(), y in number()) {
            // Each correctly rounded value, with the least size that its error is measured against.
            let truths = [
                ("exp", pxfm::f_exp(x), 0.0),
                ("exp_m1", pxfm::f_expm1(x), 0.0),
                ("ln", pxfm::f_log(x.abs()), 0.0),
                ("sin", pxfm::f_sin(x), x.abs()),
                ("cos", pxfm::f_cos(x), 1.0 + x.abs()),
                ("atan2", pxfm::f_atan2(y, x), 0.5),
            ];
            for instructions in Instructions::available() {
                for (value, (name, truth, scale)) in instructions.run(AllFunctions(x, y)).into_iter().zip(truths) {
                    // The reference is rounded once too.
                    let allowed = 4.0 * (f64::EPSILON / 2.0) * truth.abs().max(scale);
                    prop_assert!((value - truth).abs() <= allowed, "{name}({x}): {value}, not {truth}");
                }
            }
        }
    }
}
