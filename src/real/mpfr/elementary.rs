//! Elementary functions in fixed point, which are several times faster than MPFR's up to 380 digits.
//!
//! A function reduces its argument and calls a kernel, whose error is absolute. The result is used only if
//! it is large enough for that error to be below half a rounding. Otherwise more limbs are tried, and then MPFR.

use std::f64::consts::{FRAC_PI_4, LN_2};

use super::Mpfr;
use super::fraction::Fraction;
use super::kernels::{ERROR_BITS, Kernel};
use super::number::Parts;
use super::tables::Tables;

static SHORT: Tables<7, 3> = Tables::new();
static LONG: Tables<21, 6> = Tables::new();

/// Arguments are reduced only below 2^this.
const MAX_EXPONENT: i64 = 28;

/// Runs `$body` with the shortest `$kernel` that has `$bits` bits to spare and gives a result.
macro_rules! with_kernel {
    ($bits:expr, $kernel:ident => $body:expr) => {
        with_kernel!($bits, $kernel => $body; SHORT: 2 3 4 5 6; LONG: 8 10 12 14 16 17 18 20)
    };
    ($bits:expr, $kernel:ident => $body:expr; $($tables:ident: $($limbs:literal)*);*) => {{
        let needed = $bits + i64::from(ERROR_BITS) + 3;
        $($(if needed <= 64 * $limbs {
            let $kernel = Kernel::<$limbs, _, _>(&$tables);
            if let Some(result) = $body {
                return Some(result);
            }
        })*)*
        None
    }};
}

/// whole + part.
#[derive(Clone, Copy)]
struct Mixed<const N: usize> {
    whole: i64,
    part: Fraction<N>,
}

impl<const N: usize> Mixed<N> {
    fn new(whole: i64, part: Fraction<N>) -> Self {
        Self { whole, part }
    }

    /// `x`, to a unit. Its exponent must be below 63.
    fn of(x: Parts) -> Self {
        let whole = if x.exponent > 0 { x.limbs[x.limbs.len() - 1] >> (64 - x.exponent) } else { 0 };
        Self::new(whole as i64, Fraction::of(x, 0)).negated_if(x.is_negative)
    }

    /// count · constant, to 2 units.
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

    /// (k, r) with self = k · constant + r, and r below the constant's leading limbs.
    fn reduce<const L: usize>(self, constant: &Fraction<L>, rough: f64) -> Option<(i64, Fraction<N>)> {
        let guess = ((self.whole as f64 + self.part.to_f64()) / rough + (1u64 << 32) as f64) as i64 - (1 << 32);
        [guess, guess - 1, guess + 1].into_iter().find_map(|count| {
            let rest = self.minus(Self::multiple(count, constant));
            (rest.whole == 0 && rest.part.overflowing_sub(Fraction::cut(&constant.0)).1).then_some((count, rest.part))
        })
    }

    /// self · 2^exponent at `bits`, unless a kernel's error could exceed 2^−(bits + 1) of it.
    fn round(self, exponent: i64, bits: u32) -> Option<Mpfr> {
        let size = self.negated_if(self.whole < 0);
        let zeros = if size.whole > 0 { size.whole.leading_zeros() } else { 64 + size.part.leading_zeros() };
        if zeros + bits + ERROR_BITS + 2 > 64 * (N as u32 + 1) {
            return None;
        }
        let mut limbs = [[0; N]; 2];
        (limbs[0], limbs[1][0]) = (size.part.0, size.whole as u64);
        let source = Parts { is_negative: false, exponent: 0, limbs: &limbs.as_flattened()[..=N] };
        // This drops less than 2^(1 − 64N) of the number.
        let mantissa = Fraction::<N>::of(source, zeros.into());
        let exponent = exponent + 64 - i64::from(zeros);
        Some(Mpfr::round(Parts { is_negative: self.whole < 0, exponent, limbs: &mantissa.0 }, bits).0)
    }
}

impl<const N: usize, const L: usize, const LEVELS: usize> Kernel<N, L, LEVELS> {
    /// (k, m) with e^x = 2^k m.
    fn exp_parts(&self, x: Parts) -> Option<(i64, Mixed<N>)> {
        let (count, rest) = Mixed::of(x).reduce(&self.0.constants().ln_2, LN_2)?;
        Some((count, Mixed::new(1, self.exp_m1(rest))))
    }

    fn ln(&self, x: Parts, bits: u32) -> Option<Mpfr> {
        let rest = self.minus_ln(Fraction::of(x, -x.exponent))?;
        Mixed::multiple(x.exponent, &self.0.constants().ln_2).minus(Mixed::new(0, rest)).round(0, bits)
    }

    fn sin_cos(&self, x: Parts, bits: u32) -> Option<(Mpfr, Mpfr)> {
        let quarter_pi = &self.0.constants().quarter_pi;
        let (octant, rest) = Mixed::of(x).reduce(quarter_pi, FRAC_PI_4)?;
        // The angle is quadrant · π/2 ± a, with a ≤ π/4.
        let (quadrant, is_before) = ((octant + 1) >> 1, octant & 1 == 1);
        let [sin, versine] = self.turn(if is_before { Fraction::cut(&quarter_pi.0) - rest } else { rest });
        let sin = Mixed::new(0, sin).negated_if(is_before);
        let cos = Mixed::new(1, Fraction::ZERO).minus(Mixed::new(0, versine));
        let (sin, cos) = if quadrant & 1 == 1 { (cos, sin.negated_if(true)) } else { (sin, cos) };
        let finish = |value: Mixed<N>| value.negated_if(quadrant & 2 == 2).round(0, bits);
        Some((finish(sin)?, finish(cos)?))
    }

    fn atan2(&self, y: Parts, x: Parts, bits: u32) -> Option<Mpfr> {
        let shift = -x.exponent.max(y.exponent) - 1;
        let (rise, run) = (Fraction::of(y, shift), Fraction::of(x, shift));
        let is_steep = run.overflowing_sub(rise).1;
        let angle = Mixed::new(0, if is_steep { self.atan(run, rise) } else { self.atan(rise, run) }?);
        // The angle is measured from the nearest axis, which is this many times π/4.
        let axis = if is_steep { 2 } else { 4 * i64::from(x.is_negative) };
        let axis = Mixed::multiple(axis, &self.0.constants().quarter_pi);
        axis.minus(angle.negated_if(is_steep == x.is_negative)).negated_if(y.is_negative).round(0, bits)
    }
}

fn moderate(x: &Mpfr) -> Option<Parts<'_>> {
    x.parts().filter(|parts| parts.exponent < MAX_EXPONENT)
}

pub(super) fn exp(x: &Mpfr) -> Option<Mpfr> {
    let (bits, x) = (x.precision(), moderate(x)?);
    with_kernel!(i64::from(bits), kernel => kernel.exp_parts(x).and_then(|(count, value)| value.round(count, bits)))
}

pub(super) fn exp_m1(x: &Mpfr) -> Option<Mpfr> {
    let (bits, x) = (x.precision(), x.parts().filter(|parts| parts.exponent <= 4)?);
    // e^x − 1 = 2^k (m − 2^−k), and |k| ≤ 24.
    with_kernel!(i64::from(bits) - x.exponent.min(0), kernel => kernel.exp_parts(x).and_then(|(count, value)| {
        let one = match count {
            1.. => Mixed::new(0, Fraction::from_top(1 << (64 - count))),
            _ => Mixed::new(1 << -count, Fraction::ZERO),
        };
        value.minus(one).round(count, bits)
    }))
}

/// ln x at `bits`, where the result is expected near 2^−smallness or above.
pub(super) fn ln(x: &Mpfr, bits: u32, smallness: i64) -> Option<Mpfr> {
    let x = x.parts().filter(|parts| !parts.is_negative)?;
    with_kernel!(i64::from(bits) + smallness, kernel => kernel.ln(x, bits))
}

pub(super) fn sin_cos(x: &Mpfr) -> Option<(Mpfr, Mpfr)> {
    let (bits, x) = (x.precision(), moderate(x)?);
    with_kernel!(i64::from(bits) + 2 - x.exponent.min(0), kernel => kernel.sin_cos(x, bits))
}

pub(super) fn atan2(y: &Mpfr, x: &Mpfr) -> Option<Mpfr> {
    let (bits, y, x) = (y.precision(), y.parts()?, x.parts()?);
    let smallness = if x.is_negative { 0 } else { (x.exponent - y.exponent).max(0) };
    with_kernel!(i64::from(bits) + 1 + smallness, kernel => kernel.atan2(y, x, bits))
}
