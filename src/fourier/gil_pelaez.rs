//! Gil-Pelaez (1951): each exercise probability is 1/2 + (1/π) ∫ Im φ(u)/u du, along the line through its pole.

use super::panels::Quadrature;
use super::settings::Settings;
use super::transform::Transform;
use super::tuning::Tuned;
use crate::error::Result;

/// The lines through the poles. A density is inverted along Re z = 0.
pub(super) fn lines(transform: &Transform) -> Vec<f64> {
    if transform.poles.is_empty() { vec![0.0] } else { transform.poles.iter().map(|&(pole, _)| pole).collect() }
}

/// The integrands of all the lines, added up.
pub(super) fn integrand(transform: &Transform, u: f64) -> f64 {
    if transform.poles.is_empty() {
        return transform.at(0.0, u).re;
    }
    transform.poles.iter().map(|&(pole, coefficient)| coefficient * transform.at(pole, u).im).sum::<f64>() / u
}

/// A principal value takes in half of each residue.
pub(super) fn value(transform: &Transform, integral: f64) -> f64 {
    transform.value_beside(integral, |_| 0.5)
}

/// Taken apart, the two probabilities of a call fall off more slowly than the call, by a factor |z|.
pub(super) fn ln_tail(transform: &Transform, lines: &[f64], u: f64) -> f64 {
    let worst = lines.iter().map(|&line| transform.ln_tail(line, u)).fold(f64::NEG_INFINITY, f64::max);
    worst + if lines.len() > 1 { u.hypot(1.0).ln() } else { 0.0 }
}

pub(super) fn tune(transform: &Transform, given: &Settings) -> Result<Tuned> {
    let lines = &lines(transform);
    let quadrature = Quadrature { lines, clearance: f64::INFINITY, ln_tail: &|u| ln_tail(transform, lines, u) };
    Ok(quadrature.tune(transform, given, integrand, value))
}
