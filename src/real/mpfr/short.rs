//! Sums, products and roundings of numbers with a few limbs, where a call of MPFR costs more than the arithmetic.
//!
//! Each result is rounded to nearest, with ties to even, so it is MPFR's result to the last bit.

use super::fraction::{Fraction, multiply_add};
use super::parts::Parts;
use crate::real::Inexact;

/// The regular number ±mantissa · 2^exponent, whose mantissa has its top bit set.
#[derive(Clone, Copy)]
pub(super) struct Short<const N: usize> {
    pub is_negative: bool,
    pub exponent: i64,
    pub mantissa: Fraction<N>,
}

/// A result before it is rounded: its N leading limbs, the next limb, and whether anything comes after that.
#[derive(Clone, Copy)]
pub(super) struct Unrounded<const N: usize> {
    pub head: Short<N>,
    pub guard: u64,
    pub is_sticky: bool,
}

/// The limb that has the bits of `high` and `low` from `shift` on, for a shift below 64.
#[inline(always)]
fn funnel_right(high: u64, low: u64, shift: u32) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) >> (shift % 64)) as u64
}

/// The top limb of `high` and `low` after a shift to the left by less than 64.
#[inline(always)]
fn funnel_left(high: u64, low: u64, shift: u32) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) << (shift % 64) >> 64) as u64
}

impl<const N: usize> Short<N> {
    #[inline(always)]
    pub fn parts(&self) -> Parts<'_> {
        Parts { is_negative: self.is_negative, exponent: self.exponent, limbs: &self.mantissa.0 }
    }

    /// self × other.
    #[inline(always)]
    pub fn times(self, other: Self) -> Unrounded<N> {
        let mut halves = [[0; N]; 2];
        let product = halves.as_flattened_mut();
        for i in 0..N {
            let mut carry = 0;
            for j in 0..N {
                (product[i + j], carry) = multiply_add(self.mantissa.0[i], other.mantissa.0[j], product[i + j], carry);
            }
            product[i + N] = carry;
        }
        let [low, high] = halves;
        let head = Self {
            is_negative: self.is_negative != other.is_negative,
            exponent: self.exponent + other.exponent,
            mantissa: Fraction(high),
        };
        let is_sticky = low[..N - 1].iter().fold(0, |bits, limb| bits | limb) != 0;
        // The product of two mantissas is at least ¼.
        Unrounded { head, guard: low[N - 1], is_sticky }.shifted_left(u32::from(high[N - 1] >> 63 == 0))
    }

    /// self + other, or `None` if that is 0.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Option<Unrounded<N>> {
        let is_smaller = match self.exponent == other.exponent {
            true => self.mantissa.overflowing_sub(other.mantissa).1,
            false => self.exponent < other.exponent,
        };
        let (larger, smaller) = if is_smaller { (other, self) } else { (self, other) };
        let aligned = Unrounded { head: smaller, guard: 0, is_sticky: false }.with_exponent(larger.exponent);
        if larger.is_negative == smaller.is_negative {
            let (mantissa, carry) = larger.mantissa.overflowing_add(aligned.head.mantissa);
            let mut sum = Unrounded { head: Self { mantissa, ..larger }, ..aligned }.shifted_right(carry.into());
            sum.head.mantissa.0[N - 1] |= 1 << 63;
            return Some(sum);
        }
        // What lies beyond the guard limb is subtracted as a whole unit of that limb, less a positive rest.
        let (guard, mut borrow) = 0u64.borrowing_sub(aligned.guard, aligned.is_sticky);
        let mut mantissa = larger.mantissa;
        for (limb, other) in mantissa.0.iter_mut().zip(aligned.head.mantissa.0) {
            (*limb, borrow) = limb.borrowing_sub(other, borrow);
        }
        Unrounded { head: Self { mantissa, ..larger }, guard, is_sticky: aligned.is_sticky }.normalised()
    }
}

impl<const N: usize> Unrounded<N> {
    /// ±0.limbs · 2^exponent, for any number of limbs, of which the last has its top bit set.
    #[inline(always)]
    pub fn of_limbs(is_negative: bool, exponent: i64, limbs: &[u64]) -> Self {
        let from_top = |place: usize| limbs.len().checked_sub(place).map_or(0, |index| limbs[index]);
        let head = Short { is_negative, exponent, mantissa: Fraction(std::array::from_fn(|k| from_top(N - k))) };
        let is_sticky = limbs[..limbs.len().saturating_sub(N + 1)].iter().any(|limb| *limb != 0);
        Self { head, guard: from_top(N + 1), is_sticky }
    }

    /// The same number with its limbs moved up by less than 64 bits. No set bit may leave at the top.
    ///
    /// Bits from beyond the guard limb are not brought in. They are set only after a shift of at most 1, which leaves
    /// the guard limb's lowest bit unknown, and rounding needs only to know that they are there.
    #[inline(always)]
    fn shifted_left(mut self, shift: u32) -> Self {
        let mut below = self.guard;
        for limb in &mut self.head.mantissa.0 {
            (*limb, below) = (funnel_left(*limb, below, shift), *limb);
        }
        self.guard <<= shift % 64;
        self.head.exponent -= i64::from(shift);
        self
    }

    /// The same number with its limbs moved down by less than 64 bits.
    #[inline(always)]
    fn shifted_right(mut self, shift: u32) -> Self {
        let mut above = 0;
        for limb in self.head.mantissa.0.iter_mut().rev() {
            (*limb, above) = (funnel_right(above, *limb, shift), *limb);
        }
        self.is_sticky |= funnel_right(self.guard, 0, shift) != 0;
        self.guard = funnel_right(above, self.guard, shift);
        self.head.exponent += i64::from(shift);
        self
    }

    /// The same number with an `exponent` that is at least its own.
    #[inline(always)]
    fn with_exponent(mut self, exponent: i64) -> Self {
        let shift = (exponent - self.head.exponent) as u64;
        for _ in 0..(shift / 64).min(N as u64 + 1) {
            let limbs = self.head.mantissa.0;
            self.is_sticky |= self.guard != 0;
            self.guard = limbs[0];
            self.head.mantissa.0 = std::array::from_fn(|k| if k + 1 < N { limbs[k + 1] } else { 0 });
        }
        self = self.shifted_right((shift % 64) as u32);
        self.head.exponent = exponent;
        self
    }

    /// The same difference with its top bit set, or `None` if it is 0. A difference is sticky only if its operands'
    /// exponents are more than 64 apart, and then it has at most one leading zero.
    #[inline(always)]
    fn normalised(mut self) -> Option<Self> {
        for _ in 0..=N {
            let limbs = self.head.mantissa.0;
            if limbs[N - 1] != 0 {
                return Some(self.shifted_left(limbs[N - 1].leading_zeros()));
            }
            self.head.mantissa.0 = std::array::from_fn(|k| if k > 0 { limbs[k - 1] } else { self.guard });
            self.guard = 0;
            self.head.exponent -= 64;
        }
        None
    }

    /// The nearest number with `precision` bits, which must fill more than N − 1 limbs and at most N.
    #[inline(always)]
    pub fn rounded(self, precision: u32) -> (Short<N>, Inexact) {
        let Self { mut head, guard, is_sticky } = self;
        let unused = precision.wrapping_neg() % 64;
        let unit = 1u64 << unused;
        let lowest = head.mantissa.0[0];
        // The bits that are dropped, as a fraction of the unit in the last place.
        let dropped = funnel_right(lowest, guard, unused) | u64::from(is_sticky | (guard & (unit - 1) != 0));
        let is_odd = lowest & unit != 0;
        let mut step = Fraction::ZERO;
        step.0[0] = if dropped > (1 << 63) - u64::from(is_odd) { unit } else { 0 };
        head.mantissa.0[0] = lowest & !(unit - 1);
        let carry;
        (head.mantissa, carry) = head.mantissa.overflowing_add(step);
        head.mantissa.0[N - 1] |= 1 << 63;
        head.exponent += i64::from(carry);
        (head, dropped != 0)
    }
}
