//! A power less its tangent at 1, in doubles and without cancellation. With L = ln u,
//!
//! ```text
//! (u^β − 1 − β (u − 1)) / (β (β − 1)) = Σ (1 + β + … + β^(n−2)) Lⁿ / n!     over n ≥ 2
//! ```
//!
//! The right side has no pole at β = 0 or 1. It is summed where s = |L| max(1, |β|) is at most 1, and its n-th term is
//! then at most (n − 1) |L|² / n!.

use num_complex::Complex;

use super::box_cox::DoubleArgument;
use super::complex_doubles::logarithm;
use crate::real::{Approx, ComplexDoubles, Doubles, UNIT};

/// The terms from n = 2 to 20. The rest is below 5e-19 |L|².
const TERMS: usize = 19;
/// The roundings of the sum, in units of the bound on the sizes of its terms. Its first term has those of three
/// products, and the later ones have more but are much smaller.
const ROUNDINGS: f64 = 6.0;

/// 1/2!, 1/3!, ….
const INVERSE_FACTORIALS: [f64; TERMS] = {
    let mut table = [0.0; TERMS];
    let mut factorial = 1.0;
    let mut index = 0;
    while index < TERMS {
        factorial *= (index + 2) as f64;
        table[index] = 1.0 / factorial;
        index += 1;
    }
    table
};

/// `factor` times the sum, and an estimated bound on its error, which is infinite where s is above 1.
#[inline(always)]
pub(super) fn centred_power<D: Doubles>(factor: Approx, beta: Approx, argument: DoubleArgument<D>) -> (Complex<D>, D) {
    let (ln_u, ln_u_error) = logarithm(argument.u, argument.u_minus_one, argument.error);
    let zero = ln_u_error.splat(0.0);
    let mut coefficients = INVERSE_FACTORIALS;
    let mut geometric_sum = 0.0;
    for coefficient in &mut coefficients {
        geometric_sum = geometric_sum * beta.value + 1.0;
        *coefficient *= geometric_sum;
    }
    let mut sum = Complex::new(zero, zero);
    for coefficient in coefficients.into_iter().rev() {
        sum = sum.times(ln_u);
        sum.re = sum.re + coefficient;
    }
    let value = sum.times(ln_u.times(ln_u)).scaled(zero.splat(factor.value));

    let length = ln_u.squared_modulus().sqrt();
    let spread = length * beta.value.abs().max(1.0);
    // For s ≤ 1 the sizes of the terms add up to at most |L|² (1 + s)/2. The derivative in L is at most |L| e^s, which is
    // below |L| (1 + 2s), and that in β is at most |L|³/2.
    let size = length * length * (spread + 1.0) * 0.5;
    let inherited = length * ((spread * 2.0 + 1.0) * ln_u_error + length * length * (0.5 * beta.error));
    let error = inherited * factor.value.abs() + size * (factor.error + ROUNDINGS * UNIT * factor.value.abs());
    (value, D::select(spread.is_below(zero.splat(1.0)), error, zero.splat(f64::INFINITY)))
}
