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
/// A power below this is taken as 0, which changes no double and keeps its products from underflowing.
const LEAST_POWER: f64 = 1e-60;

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
pub(super) fn exp_m1<D: Doubles>(w: Complex<D>) -> (Complex<D>, D) {
    // For w = a + ib, the real part is (e^a − 1) − 2 e^a sin²(b/2).
    let growth = w.re.exp_m1();
    let (sin, cos) = (w.im * 0.5).sin_cos();
    let modulus = growth + 1.0;
    let double_sine = sin * modulus * 2.0;
    (Complex::new((-sin).fma(double_sine, growth), cos * double_sine), modulus)
}

/// The Box-Cox transform (u^power − 1) / power from ln u, and |u^power|.
#[inline(always)]
pub(super) fn box_cox<D: Doubles>(ln_u: Complex<D>, power: f64) -> (Complex<D>, D) {
    if power.abs() < LEAST_POWER {
        return (ln_u, ln_u.re.splat(1.0));
    }
    let (change, modulus) = exp_m1(ln_u.scaled(ln_u.re.splat(power)));
    (change.scaled(modulus.splat(power.recip())), modulus)
}
