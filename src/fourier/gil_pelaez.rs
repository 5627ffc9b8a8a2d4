//! Gil-Pelaez (1951): each exercise probability is 1/2 + (1/π) ∫ Im φ(u)/u du, where φ is the characteristic function
//! of Y under that probability's measure. It is a principal value on the line through one pole of p.

use super::panels::Quadrature;
use super::settings::FourierSettings;
use super::transform::Transform;
use super::tuning::TunedMethod;
use crate::error::Result;

/// Towards a branch point on the line, the panels shrink to this fraction of the decay frequency. The integrand is like
/// u^(β − 1) there, so the first panel holds this to the power β of the integral.
const FINEST_PANEL: f64 = 1e-40;

/// The lines through the poles. A density has no pole, and is inverted along Re z = 0.
pub(super) fn lines(transform: &Transform) -> Vec<f64> {
    if transform.fractions.is_empty() { vec![0.0] } else { transform.poles().collect() }
}

/// The sum of the integrands of all the lines.
pub(super) fn integrand(transform: &Transform, u: f64) -> f64 {
    if transform.fractions.is_empty() {
        return transform.at(0.0, u).re;
    }
    transform.fractions.iter().map(|fraction| fraction.coefficient * transform.at(fraction.pole, u).im).sum::<f64>() / u
}

/// The logarithm of the largest truncation error on any of the lines. Taken apart, the two probabilities of a call
/// fall off more slowly than the call, by a factor |z|.
pub(super) fn ln_truncation_error(transform: &Transform, lines: &[f64], cutoff: f64) -> f64 {
    let worst = lines.iter().map(|&line| transform.ln_truncation_error(line, cutoff)).fold(f64::NEG_INFINITY, f64::max);
    worst + if lines.len() > 1 { cutoff.hypot(1.0).ln() } else { 0.0 }
}

pub(super) fn tune(transform: &Transform, given: &FourierSettings) -> Result<TunedMethod> {
    let lines = &lines(transform);
    let quadrature = Quadrature {
        lines,
        // Each line's integrand has only the pole on that line, and its real part is regular there, unless that is also
        // a branch point.
        pole_distance: if transform.is_branch_point(lines[0]) {
            FINEST_PANEL * transform.decay_frequency(lines[0])
        } else {
            f64::INFINITY
        },
        ln_truncation_error: &|cutoff| ln_truncation_error(transform, lines, cutoff),
    };
    Ok(quadrature.tune(transform, given, integrand, Transform::value_from_principal_value))
}
