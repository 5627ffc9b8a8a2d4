//! An MPFR number whose limbs are inline when they are few, so that arithmetic does not allocate.
//!
//! This is MPFR's custom interface, in which the caller owns the limbs, and all the crate's
//! `unsafe` for it is here. The invariant is that `limbs` has room for `precision` bits, and that
//! the fields are those of a valid number. MPFR never resizes or frees an operand.

use std::ffi::{c_int, c_long};
use std::ptr::NonNull;

use gmp_mpfr_sys::gmp::limb_t;
use gmp_mpfr_sys::mpfr::{self, mpfr_t, rnd_t};

use crate::real::{Environment, Inexact};

const _: () = assert!(limb_t::BITS == 64, "the MPFR backend needs a 64-bit target; the astro backend does not");

/// The most limbs that are stored inline. Their 384 bits are enough for 100 digits.
const INLINE: usize = 6;
/// MPFR's exponents stay below this in size. The codes of 0, NaN and infinity are beyond it.
const EXPONENT_LIMIT: i64 = 1 << 30;

pub(super) type Unary = unsafe extern "C" fn(*mut mpfr_t, *const mpfr_t, rnd_t) -> c_int;
pub(super) type Binary = unsafe extern "C" fn(*mut mpfr_t, *const mpfr_t, *const mpfr_t, rnd_t) -> c_int;
pub(super) type WithInteger = unsafe extern "C" fn(*mut mpfr_t, *const mpfr_t, c_long, rnd_t) -> c_int;

#[derive(Clone, Debug)]
enum Limbs {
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

/// A regular number: ±0.limbs · 2^exponent, with the last limb the highest and its top bit set.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub is_negative: bool,
    pub exponent: i64,
    pub limbs: &'a [u64],
}

impl Mpfr {
    /// Zero, at no less than 53 bits.
    #[inline]
    pub(super) fn zero(bits: u32) -> Self {
        let precision = bits.max(53);
        let count = bits.div_ceil(64) as usize;
        let limbs = if count <= INLINE { Limbs::Inline([0; INLINE]) } else { Limbs::Heap(vec![0; count].into()) };
        let mut number = Self { precision, sign: 1, exponent: 0, limbs };
        // SAFETY: this only fills in the fields of `raw`.
        number.write_fields(|raw| unsafe {
            mpfr::custom_init_set(raw, mpfr::ZERO_KIND, 0, (*raw).prec, (*raw).d.as_ptr().cast());
            0
        });
        number
    }

    #[inline]
    pub(super) fn from_double(value: f64, bits: u32) -> Self {
        let mut number = Self::zero(bits);
        if value.is_normal() {
            let top = number.count() - 1;
            number.limbs_mut()[top] = value.to_bits() << 11 | 1 << 63;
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
        let source = mpfr_t {
            prec: 64 * parts.limbs.len() as mpfr::prec_t,
            sign: if parts.is_negative { -1 } else { 1 },
            exp: parts.exponent as mpfr::exp_t,
            d: NonNull::from(parts.limbs).cast(),
        };
        let mut number = Self::zero(bits);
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
            Limbs::Inline(limbs) => limbs,
            Limbs::Heap(limbs) => limbs,
        }
    }

    #[inline]
    fn limbs_mut(&mut self) -> &mut [u64] {
        match &mut self.limbs {
            Limbs::Inline(limbs) => limbs,
            Limbs::Heap(limbs) => limbs,
        }
    }

    /// The sign, exponent and limbs, or `None` for 0, NaN and infinity.
    #[inline]
    #[allow(clippy::useless_conversion, reason = "an exponent has 32 bits on Windows")]
    pub(super) fn parts(&self) -> Option<Parts<'_>> {
        let exponent = i64::from(self.exponent);
        (exponent >= -EXPONENT_LIMIT).then(|| Parts {
            is_negative: self.sign < 0,
            exponent,
            limbs: &self.limbs()[..self.count()],
        })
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
    #[inline]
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
