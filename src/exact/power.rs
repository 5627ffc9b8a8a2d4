//! Powers that are rationals themselves, as 0.25^0.5 is.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive};

/// base^exponent, if the base is positive and the power is a rational with about `max_bits` or fewer in each part.
pub(super) fn rational_power(base: &BigRational, exponent: &BigRational, max_bits: u64) -> Option<BigRational> {
    if !base.is_positive() {
        return None;
    }
    let power = exponent.numer().to_i32()?;
    let degree = exponent.denom().to_u32()?;
    // Both are in lowest terms, so the power is rational only if both parts of the base have whole roots.
    let root = |integer: &BigInt| {
        let root = integer.nth_root(degree);
        let is_manageable = root.bits() * u64::from(power.unsigned_abs()) <= max_bits;
        (is_manageable && Pow::pow(&root, degree) == *integer).then_some(root)
    };
    Some(Pow::pow(BigRational::new_raw(root(base.numer())?, root(base.denom())?), power))
}
