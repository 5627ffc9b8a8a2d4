//! The price of Black and Scholes, in the form in which it is inverted.
//!
//! Let θ = |ln(forward/strike)| and s = σ√T, and let the *share* c be the price of the option that is out of the money,
//! over its upper limit.
//! With a = θ/s − s/2 and Mills' ratio M,
//!
//! ```text
//! c = φ(a) (M(a) − M(a + s))          1 − c = φ(a) (M(−a) + M(a + s))
//! ```
//!
//! We match the logarithm of the smaller of the two, so a price of 1e-300 loses nothing.

use std::f64::consts::TAU;

use crate::law::Analytic;

/// A number near the s at which ln c, or ln(1 − c), is `wanted`.
///
/// It solves ±a = √(−2 wanted), which takes only φ(a) into account. Near the money, c is about s / √(2π).
pub(super) fn first_guess<S: Analytic>(theta: f64, wanted: &S, is_complement: bool, number: impl Fn(f64) -> S) -> S {
    let depth = (-2.0 * wanted.to_f64()).max(0.0).sqrt();
    let root = (depth * depth + 2.0 * theta).sqrt() + depth;
    if is_complement { number(root) } else { wanted.exp() * &number(TAU.sqrt()) + &number(2.0 * theta / root) }
}

/// ln c, or ln(1 − c).
pub(super) fn ln_share<S: Analytic>(
    theta: &S,
    s: &S,
    is_complement: bool,
    root_two_pi: &S,
    mills_ratio: fn(&S) -> S,
) -> S {
    let (ratio, half) = (theta.clone() / s, s.clone() / 2);
    let (a, b) = (ratio.clone() - &half, ratio + &half);
    // Mills' ratio is large at a negative argument, so there we take what is left of 1.
    let is_direct = if is_complement { a.to_f64() < 0.5 } else { a.to_f64() > -0.5 };
    let ratios = match is_complement == is_direct {
        true => mills_ratio(&-a.clone()) + &mills_ratio(&b),
        false => mills_ratio(&a) - &mills_ratio(&b),
    };
    let logarithm = (ratios / root_two_pi).ln() - &(a.square() / 2);
    if is_direct { logarithm } else { (-logarithm.exp()).ln_1p() }
}
