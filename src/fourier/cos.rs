//! COS (Fang and Oosterlee, 2008): the density as a cosine series on an interval. A call comes from
//! the put by parity, since its own payoff would magnify the error at the upper end.

use std::f64::consts::{FRAC_2_PI, PI};

use num_complex::Complex64;

use super::settings::Settings;
use super::transform::Transform;
use super::tuning::Interval;
use super::tuning::Tuned;
use crate::error::Result;

pub(super) fn tune(transform: &Transform, given: &Settings) -> Result<Tuned> {
    let (balance, interval, settings) = Interval::tuned(transform, given, FRAC_2_PI, |u| transform.ln_tail(0.0, u));
    Ok(Tuned { settings, balance, sum: Box::new(move |transform| sum(transform, interval, balance.points)) })
}

fn sum(transform: &Transform, Interval { centre, half_width }: Interval, points: usize) -> f64 {
    let (low, high) = (centre - half_width, centre + half_width);
    if low >= 0.0 || (high <= 0.0 && transform.poles.is_empty()) {
        return transform.value_by_parity(0.0);
    }
    let end = high.min(0.0);
    let (at_low, at_end) = (low.exp(), end.exp());
    let term = |index: usize| {
        let u = index as f64 * PI / (2.0 * half_width);
        let shift = Complex64::cis(-u * low);
        let turn = if end == 0.0 { shift } else { Complex64::cis(u * (end - low)) };
        // ∫ e^(pole · y) cos(u (y − low)) dy from low to end.
        let moment = |pole: f64| match (pole, index) {
            (0.0, 0) => end - low,
            (0.0, _) => turn.im / u,
            _ => (at_end * (turn.re + u * turn.im) - at_low) / (1.0 + u * u),
        };
        let payoff = if transform.poles.is_empty() {
            shift.re
        } else {
            transform.poles.iter().map(|&(pole, coefficient)| -coefficient * moment(pole)).sum()
        };
        (transform.at(0.0, u) * shift).re * payoff
    };
    transform.value_by_parity(((1..points).rev().map(term).sum::<f64>() + term(0) / 2.0) / half_width)
}
