//! A double with a wide exponent.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// The exponent of a [`Wide`] is split into that of a double and a number of blocks, each of this many bits. The double
/// is kept between `LOW` and `HIGH`, so a product or a quotient of two cannot overflow or underflow.
pub(super) const BLOCK: i64 = 512;
const LOW: f64 = power_of_two(-BLOCK / 2);
const HIGH: f64 = power_of_two(BLOCK / 2);
const UP: f64 = power_of_two(BLOCK);
const DOWN: f64 = power_of_two(-BLOCK);
/// The largest size of a block. Sums of blocks, and their products with `BLOCK`, then fit in an `i64`.
const MAX_BLOCK: i64 = 1 << 52;

/// 2^exponent, for an exponent from −1022 to 1023.
pub(super) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The number type of the f64 backend: an `f64` that neither overflows nor underflows.
///
/// It rounds exactly as a double does. The series' terms pass 1e308 long before its sum does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wide {
    // The value is scaled · 2^(BLOCK · block). Either LOW ≤ |scaled| < HIGH, or block is 0 and
    // scaled is zero or not finite. Everyday numbers have block 0 and take the quick branches.
    pub(super) scaled: f64,
    pub(super) block: i64,
}

impl Wide {
    pub(crate) const ZERO: Self = Self { scaled: 0.0, block: 0 };

    #[inline]
    pub(crate) fn new(value: f64) -> Self {
        Self::normalised(value, 0)
    }

    /// value · 2^exponent, exactly.
    #[inline]
    pub(crate) fn from_parts(value: f64, exponent: i64) -> Self {
        Self::new(value).times_power_of_two(exponent)
    }

    /// ±0.top · 2^exponent, cut to 53 bits. The highest bit of `top` must be set.
    #[cfg(feature = "mpfr")]
    #[inline(always)]
    pub(super) fn from_top_bits(top: u64, exponent: i64, is_negative: bool) -> Self {
        let block = (exponent - 1 + BLOCK / 2) >> BLOCK.ilog2();
        let biased = (exponent - block * BLOCK + 1022) as u64;
        Self { scaled: f64::from_bits(u64::from(is_negative) << 63 | biased << 52 | top << 1 >> 12), block }
    }

    /// scaled · 2^(BLOCK · block), with whole blocks moved out of `scaled` until it is between `LOW` and `HIGH`.
    #[inline]
    pub(super) fn normalised(scaled: f64, block: i64) -> Self {
        if (LOW..HIGH).contains(&scaled.abs()) {
            Self { scaled, block }
        } else if scaled == 0.0 {
            Self::ZERO
        } else {
            Self::shift_blocks(scaled, block)
        }
    }

    #[cold]
    fn shift_blocks(mut scaled: f64, mut block: i64) -> Self {
        if !scaled.is_finite() || block > MAX_BLOCK {
            return Self { scaled: scaled * f64::INFINITY, block: 0 };
        }
        while scaled.abs() >= HIGH {
            scaled *= DOWN;
            block += 1;
        }
        while scaled.abs() < LOW {
            scaled *= UP;
            block -= 1;
        }
        // A number below the lowest block is raised to it, so an upper bound stays one.
        Self { scaled, block: block.max(-MAX_BLOCK) }
    }

    #[inline]
    pub(crate) fn times_power_of_two(self, exponent: i64) -> Self {
        let blocks = (exponent + BLOCK / 2).div_euclid(BLOCK);
        let scaled = self.scaled * power_of_two(exponent - blocks * BLOCK);
        Self::normalised(scaled, self.block + blocks)
    }

    /// (mantissa, exponent) with the value mantissa · 2^exponent, for a finite number.
    pub(crate) fn to_integer_parts(self) -> (i64, i64) {
        if self.is_zero() {
            return (0, 0);
        }
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(self.scaled);
        (mantissa as i64 * i64::from(sign), i64::from(exponent) + self.block * BLOCK)
    }

    /// The nearest double, which may be zero or infinite.
    #[inline]
    pub(crate) fn to_f64(self) -> f64 {
        // Three blocks take any number beyond the range of doubles.
        let step = if self.block < 0 { DOWN } else { UP };
        (0..self.block.abs().min(3)).fold(self.scaled, |value, _| value * step)
    }

    /// ln |self|, roughly.
    pub(crate) fn ln_abs(self) -> f64 {
        self.scaled.abs().ln() + (self.block * BLOCK) as f64 * std::f64::consts::LN_2
    }

    #[cfg(feature = "astro")]
    #[inline]
    pub(crate) fn abs(self) -> Self {
        Self { scaled: self.scaled.abs(), ..self }
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.scaled == 0.0
    }

    #[inline]
    pub(crate) fn is_finite(self) -> bool {
        self.scaled.is_finite()
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self.scaled < 0.0
    }

    pub(crate) fn square_root(self) -> Self {
        let odd = self.block.rem_euclid(2);
        let scaled = if odd == 1 { self.scaled * UP } else { self.scaled };
        Self::normalised(scaled.sqrt(), (self.block - odd) / 2)
    }

    /// The sum of two numbers in different blocks. If they are two or more blocks apart, the smaller is below 2^−512 of
    /// the larger, and the sum rounds to the larger.
    #[cold]
    fn add_across_blocks(self, other: Self) -> Self {
        if !(self.is_finite() && other.is_finite()) {
            return Self::new(self.scaled + other.scaled);
        }
        let (high, low) = if self.block > other.block { (self, other) } else { (other, self) };
        if high.is_zero() {
            low
        } else if high.block - low.block == 1 {
            Self::normalised(high.scaled + low.scaled * DOWN, high.block)
        } else {
            high
        }
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.block == other.block {
            Self::normalised(self.scaled + other.scaled, self.block)
        } else {
            self.add_across_blocks(other)
        }
    }
}

impl Sub for Wide {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Wide {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { scaled: -self.scaled, ..self }
    }
}

impl Mul for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::normalised(self.scaled * other.scaled, self.block + other.block)
    }
}

impl Div for Wide {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::normalised(self.scaled / other.scaled, self.block - other.block)
    }
}
