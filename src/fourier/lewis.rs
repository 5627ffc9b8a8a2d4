//! Lewis (2001): one integral along Re z = 1/2, between the payoff's poles.

use super::panels::Quadrature;
use super::settings::FourierSettings;
use super::transform::Transform;
use super::tuning::TunedMethod;
use crate::error::Result;
use crate::law::Direction;

/// The line halfway between the poles 0 and 1.
const USUAL_LINE: f64 = 0.5;
/// That line is used only if its terms are below e^this, so that few digits cancel.
const LN_LARGEST_TERM: f64 = 5.0;

/// The line of integration. For a quantity of the law alone, E e^(Y/2) may be huge or infinite. The line is then
/// divided by the spread or the mean of Y, whichever is larger, if that brings it nearer to 0. It stays inside a strip
/// that ends at 0.
fn choose_line(transform: &Transform) -> f64 {
    if transform.room(0.0, Direction::Up) > 1.0 && transform.cumulant(USUAL_LINE) < LN_LARGEST_TERM {
        return USUAL_LINE;
    }
    let spread = transform.decay_frequency(0.0).recip();
    let line = USUAL_LINE / spread.max(transform.mean()).max(1.0);
    match transform.line_near_zero() {
        0.0 => line,
        inside => inside.clamp(-line, line),
    }
}

pub(super) fn tune(transform: &Transform, given: &FourierSettings) -> Result<TunedMethod> {
    let line = choose_line(transform);
    let quadrature = Quadrature {
        lines: &[line],
        pole_distance: line.abs(),
        ln_truncation_error: &|cutoff| transform.ln_truncation_error(line, cutoff),
    };
    Ok(quadrature.tune(
        transform,
        given,
        move |transform, u| transform.integrand(line, u).re,
        move |transform, integral| transform.value_from_line(integral, line),
    ))
}
