//! Fixed-point numbers in [0, 1) with a constant number of limbs.
//!
//! Errors are counted in *units* of 2^(−64 N). Sums are exact modulo 1, and everything else rounds down.

use std::ops::{Add, Mul, Sub};

use super::parts::Parts;

/// The number Σ limbᵢ · 2^(64 (i − N)), so the lowest limb comes first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fraction<const N: usize>(pub [u64; N]);

/// a b + addend + carry, as its low and its high limb. It cannot overflow.
#[inline(always)]
pub(super) fn multiply_add(a: u64, b: u64, addend: u64, carry: u64) -> (u64, u64) {
    let wide = u128::from(a) * u128::from(b) + u128::from(addend) + u128::from(carry);
    (wide as u64, (wide >> 64) as u64)
}

impl<const N: usize> Fraction<N> {
    pub const ZERO: Self = Self([0; N]);

    /// The N leading limbs of a longer fraction, which are less than a unit too low.
    #[inline(always)]
    pub fn cut(limbs: &[u64]) -> Self {
        Self(*limbs.last_chunk().expect("tables are as long as any fraction"))
    }

    /// The fractional part of |parts| · 2^shift, less than a unit too low.
    #[inline(always)]
    pub fn of(parts: Parts, shift: i64) -> Self {
        // Bit 0 of the result is this bit of the limbs.
        let first = 64 * (parts.limbs.len() as i64 - N as i64) - parts.exponent - shift;
        let index = first >> 6;
        let offset = first & 63;
        let limb = |index: i64| u128::from(parts.limbs.get(index as usize).copied().unwrap_or(0));
        Self(std::array::from_fn(|k| ((limb(index + k as i64 + 1) << 64 | limb(index + k as i64)) >> offset) as u64))
    }

    /// top / 2^64.
    #[inline(always)]
    pub fn from_top(top: u64) -> Self {
        let mut limbs = [0; N];
        limbs[N - 1] = top;
        Self(limbs)
    }

    #[inline(always)]
    pub fn top(self) -> u64 {
        self.0[N - 1]
    }

    /// The value, to 2^−53.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        (self.top() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    #[inline(always)]
    pub fn leading_zeros(self) -> u32 {
        match self.0.iter().rposition(|limb| *limb != 0) {
            Some(index) => 64 * (N - 1 - index) as u32 + self.0[index].leading_zeros(),
            None => 64 * N as u32,
        }
    }

    /// The sum modulo 1, and whether it reached 1.
    #[inline(always)]
    pub fn overflowing_add(mut self, other: Self) -> (Self, bool) {
        let mut carry = false;
        for (limb, other) in self.0.iter_mut().zip(other.0) {
            (*limb, carry) = limb.carrying_add(other, carry);
        }
        (self, carry)
    }

    /// The difference modulo 1, and whether it is negative.
    #[inline(always)]
    pub fn overflowing_sub(mut self, other: Self) -> (Self, bool) {
        let mut borrow = false;
        for (limb, other) in self.0.iter_mut().zip(other.0) {
            (*limb, borrow) = limb.borrowing_sub(other, borrow);
        }
        (self, borrow)
    }

    /// The integer and the fractional part of self · factor + carry units, exactly.
    #[inline(always)]
    pub fn times(mut self, factor: u64, mut carry: u64) -> (u64, Self) {
        for limb in &mut self.0 {
            (*limb, carry) = multiply_add(*limb, factor, 0, carry);
        }
        (carry, self)
    }

    /// The product, less than 2N · 2^(64 · skipped) units too low. Its lowest `skipped` limbs are not computed, and are
    /// 0.
    ///
    /// Each of the N rows of the schoolbook product drops the limbs below the last one kept, and so loses less than 2
    /// of that limb.
    #[inline(always)]
    pub fn product(&self, other: &Self, skipped: usize) -> Self {
        let mut result = [0; N];
        for i in skipped..N {
            // Limbs i and j meet at limb i + j − N of the result.
            let first = N - 1 - i + skipped;
            let mut carry = multiply_add(self.0[i], other.0[first], 0, 0).1;
            for (limb, factor) in result[skipped..i].iter_mut().zip(&other.0[first + 1..]) {
                (*limb, carry) = multiply_add(self.0[i], *factor, *limb, carry);
            }
            result[i] = carry;
        }
        Self(result)
    }
}

impl<const N: usize> Add for Fraction<N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.overflowing_add(other).0
    }
}

impl<const N: usize> Sub for Fraction<N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.overflowing_sub(other).0
    }
}

impl<const N: usize> Mul for Fraction<N> {
    type Output = Self;
    /// The product, less than 2N units too low.
    #[inline]
    fn mul(self, other: Self) -> Self {
        self.product(&other, 0)
    }
}
