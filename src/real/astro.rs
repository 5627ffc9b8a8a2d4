//! The pure Rust backend, on `astro-float`.

use std::cell::RefCell;

use astro_float::{BigFloat, Consts, RoundingMode, Sign, WORD_BIT_SIZE, Word};
use num_bigint::{BigInt, BigUint};

use super::{Arithmetic, Inexact, Real, Wide};
use crate::Backend;

const NEAREST: RoundingMode = RoundingMode::ToEven;
/// The extra precision of a function that is composed of several operations. Their roundings are then negligible beside
/// the final one.
const GUARD_BITS: u32 = 64;

thread_local! {
    /// `astro-float`'s cache of π and ln 2, which cannot be shared between threads.
    static CONSTANTS: RefCell<Option<Consts>> = RefCell::new(Consts::new().ok());
}

/// The number type of the `astro-float` backend.
#[derive(Clone, Debug)]
pub struct Astro {
    value: BigFloat,
    bits: u32,
}

impl Real for Astro {
    const BACKEND: Backend = Backend::Astro;
}

/// `astro-float` keeps whole words, so a precision is raised to a multiple of 64 bits.
fn round_up_to_words(bits: u32) -> u32 {
    bits.max(64).next_multiple_of(64)
}

impl Astro {
    /// Takes over `value`, and returns its inexact flag. The flag is then cleared, since `astro-float` would otherwise
    /// distrust the last bits of the value in later operations.
    fn new(mut value: BigFloat, bits: u32) -> (Self, Inexact) {
        let inexact = value.inexact();
        value.set_inexact(false);
        (Self { value, bits }, inexact)
    }

    /// Replaces self by op(self, other).
    fn update(&mut self, other: &Self, op: fn(&BigFloat, &BigFloat, usize, RoundingMode) -> BigFloat) -> Inexact {
        let inexact;
        (*self, inexact) = Self::new(op(&self.value, &other.value, self.bits as usize, NEAREST), self.bits);
        inexact
    }

    /// op(self), for a function that may need the cached constants.
    fn apply(&self, op: impl Fn(&BigFloat, usize, RoundingMode, &mut Consts) -> BigFloat) -> Self {
        let value = CONSTANTS.with_borrow_mut(|constants| {
            constants.as_mut().map(|constants| op(&self.value, self.bits as usize, NEAREST, constants))
        });
        Self::new(value.unwrap_or(astro_float::NAN), self.bits).0
    }

    /// f(self), for a function f(x) = x + O(x²) whose formula cancels against 1. The precision is raised by the bits
    /// that cancel. If |x| < 2^−(bits+2), then x itself is within a rounding of f(x).
    fn near_identity(&self, f: impl Fn(Self) -> Self) -> Self {
        let cancelled = self.value.exponent().map_or(0, |exponent| exponent.min(0).unsigned_abs());
        if self.value.is_zero() || cancelled > self.bits + 2 {
            return self.clone();
        }
        f(self.with_bits(self.bits + cancelled + GUARD_BITS).0).with_bits(self.bits).0
    }
}

impl Arithmetic for Astro {
    type Light = Self;
    const IS_RIGOROUS: bool = false;

    fn costs(bits: f64) -> (f64, f64) {
        let limbs = bits / 64.0;
        let multiplication = 90.0 + 3.0 * limbs.powf(1.7);
        (multiplication, multiplication * (250.0 + 20.0 * limbs.sqrt()))
    }

    fn from_f64(value: f64, bits: u32) -> Self {
        let value = Wide::new(value);
        if !value.is_finite() {
            return Self { value: astro_float::NAN, bits: round_up_to_words(bits) };
        }
        let (mantissa, exponent) = value.to_parts();
        Self::from_parts(&mantissa, exponent, bits).0
    }

    fn from_parts(mantissa: &BigInt, exponent: i64, bits: u32) -> (Self, Inexact) {
        let bytes = mantissa.magnitude().to_bytes_le();
        let words: Vec<Word> = bytes
            .chunks(WORD_BIT_SIZE / 8)
            .map(|chunk| chunk.iter().rev().fold(0, |word, &byte| word << 8 | Word::from(byte)))
            .collect();
        let sign = if mantissa.sign() == num_bigint::Sign::Minus { Sign::Neg } else { Sign::Pos };
        let top = i32::try_from(exponent + (words.len() * WORD_BIT_SIZE) as i64);
        let value = top.map_or(astro_float::NAN, |top| BigFloat::from_words(&words, sign, top));
        Self { value, bits }.with_bits(bits)
    }

    fn to_parts(&self) -> (BigInt, i64) {
        let Some((words, _, sign, top, _)) = self.value.as_raw_parts() else {
            return (BigInt::ZERO, 0);
        };
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let size = BigInt::from(BigUint::from_bytes_le(&bytes));
        let exponent = i64::from(top) - (words.len() * WORD_BIT_SIZE) as i64;
        (if sign == Sign::Neg { -size } else { size }, exponent)
    }

    fn to_wide(&self) -> Wide {
        let Some((words, _, sign, top, _)) = self.value.as_raw_parts() else {
            return Wide::new(f64::NAN);
        };
        let leading = &words[words.len().saturating_sub(64 / WORD_BIT_SIZE)..];
        let fraction = leading.iter().fold(0.0, |low, &word| (low + word as f64) / (Word::MAX as f64 + 1.0));
        Wide::from_parts(if sign == Sign::Neg { -fraction } else { fraction }, top.into())
    }

    fn bits(&self) -> u32 {
        self.bits
    }

    fn with_bits(&self, bits: u32) -> (Self, Inexact) {
        let bits = round_up_to_words(bits);
        let mut value = self.value.clone();
        if value.set_precision(bits as usize, NEAREST).is_err() {
            value = astro_float::NAN;
        }
        Self::new(value, bits)
    }

    fn pi(bits: u32) -> Self {
        Self::from_f64(0.0, bits).apply(|_, bits, mode, constants| constants.pi(bits, mode))
    }

    fn add(&mut self, other: &Self) -> Inexact {
        self.update(other, BigFloat::add)
    }

    fn sub(&mut self, other: &Self) -> Inexact {
        self.update(other, BigFloat::sub)
    }

    fn mul(&mut self, other: &Self) -> Inexact {
        self.update(other, BigFloat::mul)
    }

    fn div(&mut self, other: &Self) -> Inexact {
        self.update(other, BigFloat::div)
    }

    fn negate(&mut self) {
        self.value.inv_sign();
    }

    fn sqrt(&self) -> Self {
        self.apply(|x, bits, mode, _| x.sqrt(bits, mode))
    }

    fn exp(&self) -> Self {
        self.apply(BigFloat::exp)
    }

    fn exp_m1(&self) -> Self {
        self.near_identity(|x| {
            let mut value = x.exp();
            value.add_int(-1);
            value
        })
    }

    fn ln(&self) -> Self {
        self.apply(BigFloat::ln)
    }

    fn ln_1p(&self) -> Self {
        self.near_identity(|mut x| {
            x.add_int(1);
            x.ln()
        })
    }

    fn sin_cos(&self) -> (Self, Self) {
        (self.apply(BigFloat::sin), self.apply(BigFloat::cos))
    }

    /// The angle is measured from the nearest axis, so that the arctangent is taken of a slope of at most 1.
    fn atan2(&self, x: &Self) -> Self {
        let bits = self.bits + GUARD_BITS;
        let is_steep = (x.to_wide().abs() - self.to_wide().abs()).is_negative();
        let (top, bottom) = if is_steep { (x, self) } else { (self, x) };
        let mut slope = top.with_bits(bits).0;
        slope.div(bottom);
        let mut angle = slope.apply(BigFloat::atan);
        let mut axis_angle = Self::pi(bits);
        if self.to_wide().is_negative() {
            axis_angle.negate();
        }
        if is_steep {
            angle.negate();
            axis_angle.div_int(2);
        }
        if is_steep || x.to_wide().is_negative() {
            angle.add(&axis_angle);
        }
        angle.with_bits(self.bits).0
    }
}
