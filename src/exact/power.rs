//! Powers that are rationals themselves, as 0.25^0.5 is.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive};

/// The root of a positive integer if that is whole, and otherwise a number near it. It is `None` if that would take long.
fn root_if_whole(integer: &BigInt, degree: u32) -> Option<BigInt> {
    /// Above this degree, Newton's method takes too many steps from its first guess.
    const MAX_NEWTON_DEGREE: u32 = 64;
    /// Doubles find a root of this many bits.
    const MAX_GUESSED_BITS: f64 = 40.0;
    if degree <= MAX_NEWTON_DEGREE {
        return Some(integer.nth_root(degree));
    }
    let shift = integer.bits().saturating_sub(64);
    let bits = ((integer >> shift).to_f64()?.log2() + shift as f64) / f64::from(degree);
    (bits <= MAX_GUESSED_BITS).then(|| BigInt::from(bits.exp2().round() as u64))
}

/// base^exponent, if the base is positive and the power is a rational with about `max_bits` or fewer in each part.
pub(super) fn rational_power(base: &BigRational, exponent: &BigRational, max_bits: u64) -> Option<BigRational> {
    if !base.is_positive() {
        return None;
    }
    let power = exponent.numer().to_i32()?;
    let degree = exponent.denom().to_u32()?;
    // Both are in lowest terms, so the power is rational only if both parts of the base have whole roots.
    let root = |integer: &BigInt| {
        let root = root_if_whole(integer, degree)?;
        let is_manageable = root.bits() * u64::from(power.unsigned_abs()) <= max_bits;
        (is_manageable && Pow::pow(&root, degree) == *integer).then_some(root)
    };
    Some(Pow::pow(BigRational::new_raw(root(base.numer())?, root(base.denom())?), power))
}
