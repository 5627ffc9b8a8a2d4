//! Lewis (2001): one integral along Re z = 1/2, between the payoff's poles.

use super::panels::Quadrature;
use super::settings::Settings;
use super::transform::Transform;
use super::tuning::Tuned;
use crate::error::Result;

pub(super) fn tune(transform: &Transform, given: &Settings) -> Result<Tuned> {
    // Without a price to keep it in bounds, e^(z Y) may have no mean at 1/2, or a huge one.
    let is_tame = transform.room(0.0, 1.0) > 1.0 && transform.exponent(0.5) < 5.0;
    let line = if is_tame { 0.5 } else { 0.5 / transform.width(0.0).recip().max(transform.mean()).max(1.0) };
    let quadrature = Quadrature { lines: &[line], clearance: line, ln_tail: &|u| transform.ln_tail(line, u) };
    Ok(quadrature.tune(
        transform,
        given,
        move |transform, u| transform.integrand(line, u).re,
        move |transform, integral| transform.value(integral, line),
    ))
}
