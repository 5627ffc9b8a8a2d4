//! Powers that are exact numbers themselves, as 0.25^0.5 is.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive};

use super::number::Exact;

impl Exact {
    /// self^exponent, if both are rational, the number is positive, and the power is a rational of a manageable size.
    pub(crate) fn exact_power(&self, exponent: &Self) -> Option<Self> {
        /// The most bits in the numerator or the denominator of the result.
        const MAX_BITS: u64 = 20_000;
        let base = self.as_rational().filter(|base| base.is_positive())?;
        let exponent = exponent.as_rational()?;
        let power = exponent.numer().to_i32()?;
        let degree = exponent.denom().to_u32()?;
        // Both are in lowest terms, so the power is rational only if both parts of the base have whole roots.
        let root = |integer: &BigInt| {
            let root = integer.nth_root(degree);
            let is_manageable = root.bits() * u64::from(power.unsigned_abs()) <= MAX_BITS;
            (is_manageable && Pow::pow(&root, degree) == *integer).then_some(root)
        };
        Some(Pow::pow(BigRational::new_raw(root(base.numer())?, root(base.denom())?), power).into())
    }
}
