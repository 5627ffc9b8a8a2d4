//! The constants of the fixed-point functions. MPFR computes each when it is first needed.
//!
//! Every entry is a fraction that is below its true value, by less than 2 units.

use std::sync::OnceLock;

use gmp_mpfr_sys::mpfr;

use super::Mpfr;
use super::fraction::Fraction;
use crate::real::Arithmetic;

/// The most terms of a series, which is more than any needs.
pub(super) const TERMS: usize = 48;

/// Constants with L limbs. An argument's leading bits are looked up a byte at a time, in `LEVELS` steps.
pub(super) struct Tables<const L: usize, const LEVELS: usize> {
    growths: [[OnceLock<Fraction<L>>; 256]; LEVELS],
    turns: [[OnceLock<[Fraction<L>; 2]>; 256]; LEVELS],
    constants: OnceLock<Constants<L>>,
}

pub(super) struct Constants<const L: usize> {
    pub ln_2: Fraction<L>,
    pub quarter_pi: Fraction<L>,
    /// 1/n! and 1/n, from n = 2.
    pub factorials: [Fraction<L>; TERMS],
    pub reciprocals: [Fraction<L>; TERMS],
}

impl<const L: usize, const LEVELS: usize> Tables<L, LEVELS> {
    /// MPFR's errors at this precision are far below a unit.
    const BITS: u32 = 64 * L as u32 + 32;

    pub const fn new() -> Self {
        Self {
            growths: [const { [const { OnceLock::new() }; 256] }; LEVELS],
            turns: [const { [const { OnceLock::new() }; 256] }; LEVELS],
            constants: OnceLock::new(),
        }
    }

    /// A value in [0, 1) whose error is below 2^−20 units.
    fn entry(mut value: Mpfr) -> Fraction<L> {
        if value.is_zero() {
            return Fraction::ZERO;
        }
        value.sub(&Mpfr::from_parts(&1.into(), -64 * L as i64 - 16, 64).0);
        Fraction::of(value.parts().expect("an entry is positive"), 0)
    }

    /// digit / 256^(level + 1).
    fn argument(level: usize, digit: u8) -> Mpfr {
        Mpfr::from_f64(f64::from(digit) / (1u64 << (8 * level + 8)) as f64, Self::BITS)
    }

    /// e^a − 1 for the argument a < ln 2.
    #[inline]
    pub fn growth(&self, level: usize, digit: u8) -> &Fraction<L> {
        let compute = || Self::entry(Self::argument(level, digit).apply(mpfr::expm1, Self::BITS).0);
        self.growths[level][usize::from(digit)].get_or_init(compute)
    }

    /// sin a and 1 − cos a.
    #[inline]
    pub fn turn(&self, level: usize, digit: u8) -> &[Fraction<L>; 2] {
        self.turns[level][usize::from(digit)].get_or_init(|| {
            let (sin, mut versine) = Self::argument(level, digit).apply_sin_cos(Self::BITS);
            versine.negate();
            versine.add_int(1);
            [sin, versine].map(Self::entry)
        })
    }

    #[inline]
    pub fn constants(&self) -> &Constants<L> {
        self.constants.get_or_init(|| {
            let quotient = |mut value: Mpfr, divisor: usize| {
                value.div_int(divisor as i32);
                value
            };
            let one = Mpfr::from_f64(1.0, Self::BITS);
            let mut factorial = one.clone();
            Constants {
                ln_2: Self::entry(Mpfr::from_f64(2.0, 53).apply(mpfr::log, Self::BITS).0),
                quarter_pi: Self::entry(quotient(Mpfr::pi(Self::BITS), 4)),
                factorials: std::array::from_fn(|n| {
                    factorial = quotient(factorial.clone(), n + 2);
                    Self::entry(factorial.clone())
                }),
                reciprocals: std::array::from_fn(|n| Self::entry(quotient(one.clone(), n + 2))),
            }
        })
    }
}
