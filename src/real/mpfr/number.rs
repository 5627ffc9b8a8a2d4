//! An MPFR number whose limbs are inline when they are few, so that arithmetic does not allocate.
//!
//! This is MPFR's custom interface, in which the caller owns the limbs, and all the crate's
//! `unsafe` for it is here. The invariant is that `limbs` has room for `precision` bits, and that
//! the fields are those of a valid number. MPFR never resizes or frees an operand.

use std::ffi::{c_int, c_long};
use std::ptr::NonNull;

use gmp_mpfr_sys::gmp::limb_t;
use gmp_mpfr_sys::mpfr::{self, mpfr_t, rnd_t};

use super::fraction::Fraction;
use super::parts::Parts;
use super::short::{Short, Unrounded};
use crate::real::{Environment, Inexact, Wide};

const _: () = assert!(limb_t::BITS == 64, "the MPFR backend needs a 64-bit target; the astro backend does not");

/// The most limbs that are stored inline. Their 384 bits are enough for 100 digits.
const INLINE: usize = 6;
/// MPFR's exponents stay below this in size. The codes of 0, NaN and infinity are beyond it.
const EXPONENT_LIMIT: i64 = 1 << 30;
/// With exponents below this in size, no sum or product can leave MPFR's range.
const SAFE_EXPONENT: u64 = 1 << 28;

/// Evaluates `$body` with the constant `$n` set to `$count`, which must be from 1 to `INLINE`.
macro_rules! with_limbs {
    ($count:expr, $n:ident => $body:expr) => {
        with_limbs!($count, $n => $body; 1 2 3 4 5)
    };
    ($count:expr, $n:ident => $body:expr; $($limbs:literal)*) => {
        match $count {
            $($limbs => {
                const $n: usize = $limbs;
                $body
            })*
            _ => {
                const $n: usize = INLINE;
                $body
            }
        }
    };
}

pub(super) type Unary = unsafe extern "C" fn(*mut mpfr_t, *const mpfr_t, rnd_t) -> c_int;
pub(super) type Binary = unsafe extern "C" fn(*mut mpfr_t, *const mpfr_t, *const mpfr_t, rnd_t) -> c_int;
pub(super) type WithInteger = unsafe extern "C" fn(*mut mpfr_t, *const mpfr_t, c_long, rnd_t) -> c_int;

#[derive(Clone, Debug)]
enum Limbs {
    /// The limbs in use are the last ones, and the others are 0. So the number can be read with any more limbs.
    Inline([u64; INLINE]),
    Heap(Box<[u64]>),
}

/// The number type of the MPFR backend.
#[derive(Clone, Debug)]
pub struct Mpfr {
    precision: u32,
    sign: c_int,
    exponent: mpfr::exp_t,
    limbs: Limbs,
}

impl Mpfr {
    /// Zero, at no less than 53 bits.
    #[inline]
    pub(super) fn zero(bits: u32) -> Self {
        let precision = bits.max(53);
        let count = bits.div_ceil(64) as usize;
        let limbs = if count <= INLINE { Limbs::Inline([0; INLINE]) } else { Limbs::Heap(vec![0; count].into()) };
        let mut raw = mpfr_t { prec: 53, sign: 1, exp: 0, d: NonNull::dangling() };
        // SAFETY: this only fills in the fields of `raw`, to learn the exponent that stands for 0.
        unsafe { mpfr::custom_init_set(&mut raw, mpfr::ZERO_KIND, 0, raw.prec, raw.d.as_ptr().cast()) };
        Self { precision, sign: 1, exponent: raw.exp, limbs }
    }

    #[inline(always)]
    pub(super) fn from_double(value: f64, bits: u32) -> Self {
        let mut number = Self::zero(bits);
        if value.is_normal() {
            let top = value.to_bits() << 11 | 1 << 63;
            match &mut number.limbs {
                Limbs::Inline(limbs) => limbs[INLINE - 1] = top,
                Limbs::Heap(limbs) => limbs[limbs.len() - 1] = top,
            }
            number.exponent = (value.to_bits() >> 52 & 0x7ff) as mpfr::exp_t - 1022;
            number.sign = if value < 0.0 { -1 } else { 1 };
        } else if value != 0.0 {
            // SAFETY: `raw` is valid.
            number.write(|raw| unsafe { mpfr::set_d(raw, value, rnd_t::RNDN) });
        }
        number
    }

    /// `parts`, rounded to `bits`.
    #[inline]
    pub(super) fn round(parts: Parts, bits: u32) -> (Self, Inexact) {
        assert!(parts.limbs.last().is_some_and(|top| top >> 63 == 1) && parts.exponent.abs() < EXPONENT_LIMIT);
        let mut number = Self::zero(bits);
        if number.count() <= INLINE && parts.exponent.unsigned_abs() < SAFE_EXPONENT && is_own_code_allowed() {
            let inexact = number.store_parts(parts, false);
            return (number, inexact);
        }
        let source = mpfr_t {
            prec: 64 * parts.limbs.len() as mpfr::prec_t,
            sign: if parts.is_negative { -1 } else { 1 },
            exp: parts.exponent as mpfr::exp_t,
            d: NonNull::from(parts.limbs).cast(),
        };
        // SAFETY: the assertion makes `source` a valid number, and MPFR only reads it.
        let inexact = number.write(|raw| unsafe { mpfr::set(raw, &source, rnd_t::RNDN) });
        (number, inexact)
    }

    pub(super) fn constant_pi(bits: u32) -> Self {
        let mut number = Self::zero(bits);
        // SAFETY: `raw` is valid.
        number.write(|raw| unsafe { mpfr::const_pi(raw, rnd_t::RNDN) });
        number
    }

    #[inline]
    pub(super) fn precision(&self) -> u32 {
        self.precision
    }

    /// The number of limbs in use.
    #[inline]
    fn count(&self) -> usize {
        self.precision.div_ceil(64) as usize
    }

    #[inline]
    fn limbs(&self) -> &[u64] {
        match &self.limbs {
            Limbs::Inline(limbs) => &limbs[INLINE.saturating_sub(self.count())..],
            Limbs::Heap(limbs) => limbs,
        }
    }

    #[inline]
    fn limbs_mut(&mut self) -> &mut [u64] {
        let first = INLINE.saturating_sub(self.count());
        match &mut self.limbs {
            Limbs::Inline(limbs) => &mut limbs[first..],
            Limbs::Heap(limbs) => limbs,
        }
    }

    /// The sign, exponent and limbs, or `None` for 0, NaN and infinity.
    #[inline]
    #[allow(clippy::useless_conversion, reason = "an exponent has 32 bits on Windows")]
    pub(super) fn parts(&self) -> Option<Parts<'_>> {
        let exponent = i64::from(self.exponent);
        (exponent >= -EXPONENT_LIMIT).then(|| Parts { is_negative: self.sign < 0, exponent, limbs: self.limbs() })
    }

    /// The leading 53 bits.
    #[inline(always)]
    #[allow(clippy::useless_conversion, reason = "an exponent has 32 bits on Windows")]
    pub(super) fn leading_bits(&self) -> Wide {
        let top = match &self.limbs {
            Limbs::Inline(limbs) => limbs[INLINE - 1],
            Limbs::Heap(limbs) => limbs.last().copied().unwrap_or(0),
        };
        match i64::from(self.exponent) {
            exponent if exponent >= -EXPONENT_LIMIT => Wide::from_top_bits(top, exponent, self.sign < 0),
            _ if self.is_zero() => Wide::ZERO,
            _ => Wide::new(f64::NAN),
        }
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        // SAFETY: the number is valid.
        unsafe { mpfr::zero_p(&self.raw()) != 0 }
    }

    #[inline]
    pub(super) fn flip_sign(&mut self) {
        self.sign = -self.sign;
    }

    /// A view for MPFR to read, which is valid while `self` is borrowed.
    #[inline]
    fn raw(&self) -> mpfr_t {
        let prec = self.precision as mpfr::prec_t;
        let d = NonNull::from(self.limbs()).cast();
        mpfr_t { prec, sign: self.sign, exp: self.exponent, d }
    }

    /// Lets `operation` overwrite the number. The operation returns MPFR's ternary value, which is 0 if it was exact.
    ///
    /// Every operation of MPFR comes through here, and none runs with the host's range of exponents. The engine enters
    /// an environment once for a whole value. Any other caller gets one for each operation, which is only slower.
    #[inline]
    fn write(&mut self, operation: impl FnOnce(*mut mpfr_t) -> c_int) -> Inexact {
        let _own_environment = Environment::current().is_none().then(Environment::enter_default);
        self.write_fields(operation)
    }

    /// As `write`, for an operation that does not depend on MPFR's state.
    #[inline]
    fn write_fields(&mut self, operation: impl FnOnce(*mut mpfr_t) -> c_int) -> Inexact {
        let mut raw = self.raw();
        raw.d = NonNull::from(self.limbs_mut()).cast();
        let ternary = operation(&mut raw);
        self.sign = raw.sign;
        self.exponent = raw.exp;
        ternary != 0
    }

    /// Replaces self by operation(self, other).
    #[inline(never)]
    pub(super) fn combine(&mut self, operation: Binary, other: &Self) -> Inexact {
        // SAFETY: both numbers are valid, and MPFR lets the result be an operand.
        self.write(|raw| unsafe { operation(raw, raw, &other.raw(), rnd_t::RNDN) })
    }

    /// Replaces self by operation(self, n).
    #[inline]
    pub(super) fn combine_with_integer(&mut self, operation: WithInteger, n: i32) -> Inexact {
        // SAFETY: as in `combine`.
        self.write(|raw| unsafe { operation(raw, raw, n.into(), rnd_t::RNDN) })
    }

    /// function(self), rounded to `bits`.
    #[inline]
    pub(super) fn apply(&self, function: Unary, bits: u32) -> (Self, Inexact) {
        let mut result = Self::zero(bits);
        // SAFETY: both numbers are valid.
        let inexact = result.write(|raw| unsafe { function(raw, &self.raw(), rnd_t::RNDN) });
        (result, inexact)
    }

    /// The sine and the cosine, rounded to `bits`.
    pub(super) fn apply_sin_cos(&self, bits: u32) -> (Self, Self) {
        let mut sin = Self::zero(bits);
        let mut cos = Self::zero(bits);
        // SAFETY: the three numbers are valid and distinct.
        sin.write(|sin| cos.write(|cos| unsafe { mpfr::sin_cos(sin, cos, &self.raw(), rnd_t::RNDN) }).into());
        (sin, cos)
    }
}

/// Whether this thread may use our own code in place of MPFR's.
#[inline(always)]
pub(super) fn is_own_code_allowed() -> bool {
    !Environment::current().is_some_and(|environment| environment.only_mpfr_functions)
}

/// The arithmetic on a few limbs. It applies where both operands are inline, regular and far from MPFR's limits.
#[allow(clippy::useless_conversion, reason = "an exponent has 32 bits on Windows")]
impl Mpfr {
    /// Replaces self by self × other.
    #[inline]
    pub(super) fn multiply(&mut self, other: &Self) -> Inexact {
        match self.common_limbs(other) {
            Some(count) => with_limbs!(count, N => self.multiply_on::<N>(other)),
            None => self.combine(mpfr::mul, other),
        }
    }

    /// Replaces self by self + other, or by self − other if it `subtracts`.
    #[inline]
    pub(super) fn add_or_subtract(&mut self, other: &Self, subtracts: bool) -> Inexact {
        match self.common_limbs(other) {
            Some(count) => with_limbs!(count, N => self.add_on::<N>(other, subtracts)),
            None => self.combine(if subtracts { mpfr::sub } else { mpfr::add }, other),
        }
    }

    /// Multiplies by 2^`power` for a small power, and returns true, unless that is a case for MPFR.
    #[inline]
    pub(super) fn try_shift(&mut self, power: i32) -> bool {
        let is_ordinary = self.is_ordinary();
        if is_ordinary {
            self.exponent += mpfr::exp_t::from(power);
        }
        is_ordinary
    }

    /// A copy, rounded to `bits`.
    #[inline]
    pub(super) fn rounded_to(&self, bits: u32) -> (Self, Inexact) {
        match self.parts() {
            _ if bits == self.precision => (self.clone(), false),
            Some(parts) => Self::round(parts, bits),
            None => self.apply(mpfr::set, bits),
        }
    }

    #[inline(always)]
    fn is_ordinary(&self) -> bool {
        (-(SAFE_EXPONENT as i64)..SAFE_EXPONENT as i64).contains(&i64::from(self.exponent))
    }

    /// The number of limbs that hold both numbers, if the arithmetic on a few limbs applies.
    #[inline(always)]
    fn common_limbs(&self, other: &Self) -> Option<usize> {
        let count = self.precision.max(other.precision).div_ceil(64) as usize;
        (count <= INLINE && self.is_ordinary() && other.is_ordinary() && is_own_code_allowed()).then_some(count)
    }

    #[inline(always)]
    fn short<const N: usize>(&self) -> Short<N> {
        let Limbs::Inline(limbs) = &self.limbs else { unreachable!("a short number is inline") };
        Short { is_negative: self.sign < 0, exponent: self.exponent.into(), mantissa: Fraction::cut(limbs) }
    }

    #[inline(never)]
    fn multiply_on<const N: usize>(&mut self, other: &Self) -> Inexact {
        self.store(self.short::<N>().times(other.short()))
    }

    #[inline(never)]
    fn add_on<const N: usize>(&mut self, other: &Self, subtracts: bool) -> Inexact {
        let mut other = other.short::<N>();
        other.is_negative ^= subtracts;
        match self.short().plus(other) {
            Some(sum) => self.store(sum),
            None => {
                *self = Self::zero(self.precision);
                false
            }
        }
    }

    /// Rounds `result` into self, which has at most N limbs.
    #[inline(always)]
    fn store<const N: usize>(&mut self, result: Unrounded<N>) -> Inexact {
        if N == 1 || self.precision > 64 * (N as u32 - 1) {
            return self.store_same_length(result);
        }
        self.store_parts(result.head.parts(), result.is_sticky || result.guard != 0)
    }

    /// Rounds `parts` into self, which is inline. If it `is_sticky`, set bits follow its limbs, and it has more limbs
    /// than self.
    #[inline(never)]
    fn store_parts(&mut self, Parts { is_negative, exponent, limbs }: Parts, is_sticky: bool) -> Inexact {
        with_limbs!(self.count(), N => {
            let mut result = Unrounded::<N>::of_limbs(is_negative, exponent, limbs);
            result.is_sticky |= is_sticky;
            self.store_same_length(result)
        })
    }

    #[inline(always)]
    fn store_same_length<const N: usize>(&mut self, result: Unrounded<N>) -> Inexact {
        let (Short { is_negative, exponent, mantissa }, inexact) = result.rounded(self.precision);
        let Limbs::Inline(limbs) = &mut self.limbs else { unreachable!("a short number is inline") };
        limbs[INLINE - N..].copy_from_slice(&mantissa.0);
        self.sign = if is_negative { -1 } else { 1 };
        self.exponent = exponent as mpfr::exp_t;
        inexact
    }
}
