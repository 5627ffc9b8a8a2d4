//! Complex functions in doubles that parts build their cumulants from.

use std::f64::consts::SQRT_2;

use num_complex::Complex;

use crate::real::{ComplexDoubles, Doubles, UNIT};

/// Within this distance of 1, in the 1-norm, the logarithm of |u| is formed from u − 1.
const NEAR_ONE: f64 = 0.5;
/// The roundings of ln u from forming |u|²: of |u − 1| near 1, where three operations give |u|² − 1, and otherwise of 1.
const NEAR_NORM_ROUNDINGS: f64 = 3.0;
const FAR_NORM_ROUNDINGS: f64 = 2.0;
/// The roundings of |ln u| from the logarithm and the arctangent themselves, and from a product with the result.
const LOGARITHM_ROUNDINGS: f64 = 2.0;

/// ln u and an estimated bound on its error, from u, from u − 1, and from the error that both have.
#[inline(always)]
pub(super) fn logarithm<D: Doubles>(u: Complex<D>, u_minus_one: Complex<D>, error: D) -> (Complex<D>, D) {
    let distance = u_minus_one.one_norm();
    let is_near_one = distance.is_below(error.splat(NEAR_ONE));
    let norm_minus_one = u_minus_one.re.fma(u_minus_one.re + 2.0, u.im * u.im);
    let norm = D::select(is_near_one, norm_minus_one + 1.0, u.squared_modulus());
    let inverse_norm = norm.recip();
    // Near 1, what the rounding of |u|² loses is known, and is put back into its logarithm.
    let lost = D::select(is_near_one, (norm_minus_one - (norm - 1.0)) * inverse_norm, error.splat(0.0));
    let ln_u = Complex::new((norm.ln() + lost) * 0.5, u.im.atan2(u.re));
    let norm_roundings =
        D::select(is_near_one, distance * inverse_norm * NEAR_NORM_ROUNDINGS, error.splat(FAR_NORM_ROUNDINGS));
    (ln_u, error * SQRT_2 / u.one_norm() + (ln_u.one_norm() * LOGARITHM_ROUNDINGS + norm_roundings) * UNIT)
}

/// e^w − 1, with a small relative error near 0, and |e^w|.
#[inline(always)]
pub(crate) fn exp_m1<D: Doubles>(w: Complex<D>) -> (Complex<D>, D) {
    // For w = a + ib, the real part is (e^a − 1) − 2 e^a sin²(b/2).
    let growth = w.re.exp_m1();
    let (sin, cos) = (w.im * 0.5).sin_cos();
    let modulus = growth + 1.0;
    let double_sine = sin * modulus * 2.0;
    (Complex::new((-sin).fma(double_sine, growth), cos * double_sine), modulus)
}

/// The principal square root of u, and its modulus. Its larger part has the size √((|u| + |Re u|)/2), and the product
/// of its two parts is Im u / 2.
#[inline(always)]
pub(super) fn square_root<D: Doubles>(u: Complex<D>) -> (Complex<D>, D) {
    let zero = u.re.splat(0.0);
    let modulus = u.squared_modulus().sqrt();
    let larger = ((modulus + u.re.abs()) * 0.5).sqrt();
    let smaller = u.im.abs() * 0.5 / larger;
    let is_left = u.re.is_below(zero);
    let rise = D::select(is_left, larger, smaller);
    (Complex::new(D::select(is_left, smaller, larger), D::select(u.im.is_below(zero), -rise, rise)), modulus.sqrt())
}
