//! The tables and constants of the functions in fixed point. MPFR computes each entry when it is first needed.
//!
//! Every entry is a fraction of L limbs that is below its true value by less than 2 units of 2^(−64L).

use std::sync::OnceLock;

use gmp_mpfr_sys::mpfr;

use super::Mpfr;
use super::fraction::Fraction;
use crate::real::Arithmetic;

/// The number of coefficients that are kept for a series, which is more than any of them needs.
pub(super) const TERMS: usize = 48;

/// Constants with L limbs. An argument's leading bits are looked up a byte at a time, in `LEVELS` steps.
pub(super) struct Tables<const L: usize, const LEVELS: usize> {
    exp_m1: [[OnceLock<Fraction<L>>; 256]; LEVELS],
    sin_versine: [[OnceLock<[Fraction<L>; 2]>; 256]; LEVELS],
    constants: OnceLock<Constants<L>>,
}

pub(super) struct Constants<const L: usize> {
    pub ln_2: Fraction<L>,
    pub quarter_pi: Fraction<L>,
    /// 1/n!, from n = 2.
    pub inverse_factorials: [Fraction<L>; TERMS],
    /// 1/n, from n = 2.
    pub reciprocals: [Fraction<L>; TERMS],
}

impl<const L: usize, const LEVELS: usize> Tables<L, LEVELS> {
    /// The precision at which entries are computed. With 32 bits beyond the limbs, the few dozen roundings behind an
    /// entry add up to less than 2^−20 units.
    const BITS: u32 = 64 * L as u32 + 32;

    pub const fn new() -> Self {
        Self {
            exp_m1: [const { [const { OnceLock::new() }; 256] }; LEVELS],
            sin_versine: [const { [const { OnceLock::new() }; 256] }; LEVELS],
            constants: OnceLock::new(),
        }
    }

    /// The entry for a value in [0, 1) whose error is below 2^−20 units. Subtracting 2^−16 units puts the value below
    /// the truth, and cutting it to L limbs loses less than one unit more.
    fn entry(mut value: Mpfr) -> Fraction<L> {
        if value.is_zero() {
            return Fraction::ZERO;
        }
        value.sub(&Mpfr::from_parts(&1.into(), -64 * L as i64 - 16, 64).0);
        Fraction::of(value.parts().expect("an entry is positive"), 0)
    }

    /// The number a = byte / 256^(level + 1) that a byte of an argument stands for.
    fn argument(level: usize, byte: u8) -> Mpfr {
        Mpfr::from_f64(f64::from(byte) / (1u64 << (8 * level + 8)) as f64, Self::BITS)
    }

    /// e^a − 1 for the [`argument`](Self::argument) a, which must be below ln 2.
    #[inline]
    pub fn exp_m1(&self, level: usize, byte: u8) -> &Fraction<L> {
        let compute = || Self::entry(Self::argument(level, byte).apply(mpfr::expm1, Self::BITS).0);
        self.exp_m1[level][usize::from(byte)].get_or_init(compute)
    }

    /// sin a and 1 − cos a for the [`argument`](Self::argument) a.
    #[inline]
    pub fn sin_versine(&self, level: usize, byte: u8) -> &[Fraction<L>; 2] {
        self.sin_versine[level][usize::from(byte)].get_or_init(|| {
            let (sin, mut versine) = Self::argument(level, byte).apply_sin_cos(Self::BITS);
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
                inverse_factorials: std::array::from_fn(|n| {
                    factorial = quotient(factorial.clone(), n + 2);
                    Self::entry(factorial.clone())
                }),
                reciprocals: std::array::from_fn(|n| Self::entry(quotient(one.clone(), n + 2))),
            }
        })
    }
}
