//! Arithmetic on rationals in lowest terms.
//!
//! `num-rational` reduces with a bit-by-bit gcd of big integers, which dominates both for numbers of
//! one word and for numbers of thousands. Here a gcd is taken of the smallest operands that will do
//! (Knuth, TAOCP 4.5.1), in machine words where they fit and by Lehmer's method otherwise.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub(super) fn add(left: &BigRational, right: &BigRational) -> BigRational {
    if let Some([a, b, c, d]) = words(left, right) {
        return reduce_words(a * d + c * b, b * d);
    }
    let common = gcd(left.denom(), right.denom());
    let left_part = left.denom() / &common;
    let right_part = right.denom() / &common;
    let numerator = left.numer() * right_part + right.numer() * &left_part;
    if numerator.is_zero() {
        return BigRational::zero();
    }
    let factor = gcd(&numerator, &common);
    BigRational::new_raw(numerator / &factor, left_part * (right.denom() / &factor))
}

pub(super) fn multiply(left: &BigRational, right: &BigRational) -> BigRational {
    if let Some([a, b, c, d]) = words(left, right) {
        return reduce_words(a * c, b * d);
    }
    let down = gcd(left.numer(), right.denom());
    let up = gcd(right.numer(), left.denom());
    BigRational::new_raw((left.numer() / &down) * (right.numer() / &up), (left.denom() / &up) * (right.denom() / &down))
}

/// `numerator / denominator` in lowest terms, for a denominator that is not zero.
pub(crate) fn reduce(numerator: BigInt, denominator: BigInt) -> BigRational {
    let factor = gcd(&numerator, &denominator) * denominator.signum();
    if factor.is_one() {
        return BigRational::new_raw(numerator, denominator);
    }
    BigRational::new_raw(numerator / &factor, denominator / &factor)
}

/// `mantissa · 2^exponent` in lowest terms.
pub(crate) fn from_binary(mantissa: BigInt, exponent: i64) -> BigRational {
    let shift = exponent.unsigned_abs();
    if exponent >= 0 {
        return BigRational::from_integer(mantissa << shift);
    }
    let cancelled = mantissa.trailing_zeros().map_or(shift, |zeros| zeros.min(shift));
    BigRational::new_raw(mantissa >> cancelled, BigInt::one() << (shift - cancelled))
}

/// The value of a finite double.
pub(crate) fn from_f64(double: f64) -> BigRational {
    let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(double);
    from_binary(BigInt::from(mantissa) * sign, exponent.into())
}

pub(crate) fn power_of_ten(exponent: u64) -> BigInt {
    num_traits::Pow::pow(BigInt::from(5), exponent) << exponent
}

/// The nearest double, with ties to even.
pub(crate) fn to_f64(value: &BigRational) -> f64 {
    // The conversion fails only on 0/0. Adding 0 turns -0 into 0.
    value.to_f64().map_or(f64::NAN, |double| double + 0.0)
}

/// The numerator and denominator of `left`, then those of `right`, if each fits an `i64`. A sum of two of their
/// products then fits an `i128`.
fn words(left: &BigRational, right: &BigRational) -> Option<[i128; 4]> {
    let word = |integer: &BigInt| integer.to_i64().map(i128::from);
    Some([word(left.numer())?, word(left.denom())?, word(right.numer())?, word(right.denom())?])
}

fn reduce_words(numerator: i128, denominator: i128) -> BigRational {
    if let (Ok(numerator), Ok(denominator)) = (i64::try_from(numerator), i64::try_from(denominator)) {
        let factor = numerator.unsigned_abs().gcd(&denominator.unsigned_abs()).cast_signed();
        return BigRational::new_raw((numerator / factor).into(), (denominator / factor).into());
    }
    let factor = numerator.gcd(&denominator);
    BigRational::new_raw((numerator / factor).into(), (denominator / factor).into())
}

fn gcd(left: &BigInt, right: &BigInt) -> BigInt {
    if let (Some(left), Some(right)) = (left.magnitude().to_u64(), right.magnitude().to_u64()) {
        return left.gcd(&right).into();
    }
    let mut large = left.abs();
    let mut small = right.abs();
    if large < small {
        std::mem::swap(&mut large, &mut small);
    }
    while !small.is_zero() {
        if let (Some(large), Some(small)) = (large.to_u128(), small.to_u128()) {
            return large.gcd(&small).into();
        }
        (large, small) = match lehmer_matrix(large.magnitude(), small.magnitude()) {
            Some([a, b, c, d]) => (&large * a + &small * b, &large * c + &small * d),
            None => {
                let remainder = &large % &small;
                (small, remainder)
            }
        };
    }
    large
}

/// The matrix [a, b, c, d] of those steps of Euclid's algorithm that the leading bits decide, or `None` if they decide
/// no step. The steps take (large, small) to (a large + b small, c large + d small). This is Algorithm L of TAOCP
/// 4.5.2.
fn lehmer_matrix(large: &BigUint, small: &BigUint) -> Option<[i64; 4]> {
    // With 61 leading bits, the sums below cannot overflow an `i64`.
    let shift = large.bits().saturating_sub(61);
    let mut x = (large >> shift).to_i64()?;
    let mut y = (small >> shift).to_i64()?;
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while y + c != 0 && y + d != 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) {
            break;
        }
        [a, b, c, d] = [c, d, a - quotient * c, b - quotient * d];
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([a, b, c, d])
}
