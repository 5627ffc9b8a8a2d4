//! PROJ (Kirkby, 2015): the density's orthogonal projection on cubic B-splines, whose coefficients come
//! from one FFT. A knot lies on the strike, and a call comes from the put by parity.

use std::f64::consts::{FRAC_1_PI, PI, TAU};

use super::panels::{ORDER, gauss};
use super::settings::Settings;
use super::spectrum::Spectrum;
use super::transform::Transform;
use super::tuning::Interval;
use super::tuning::Tuned;
use crate::error::Result;

pub(super) fn tune(transform: &Transform, given: &Settings) -> Result<Tuned> {
    // Projection moves the share (u/cutoff)⁴ of each frequency u to the cutoff, where the payoff picks it up.
    let order = 4.0 + transform.poles.len() as f64;
    let ln_error = |cutoff: f64| {
        let lower = (0..12).map(f64::from).map(|fall| (cutoff * (-fall).exp(), fall));
        let felt = lower.take_while(|&(u, fall)| fall == 0.0 || u > transform.width(0.0));
        felt.map(|(u, fall)| transform.ln_tail(0.0, u) - order * fall).fold(f64::NEG_INFINITY, f64::max) + 1.0
    };
    let (balance, interval, settings) = Interval::tuned(transform, given, FRAC_1_PI, ln_error);
    let spectrum = Spectrum::new(balance.points);
    Ok(Tuned { settings, balance, sum: Box::new(move |transform| sum(transform, &spectrum, interval, balance.points)) })
}

/// The cubic B-spline with knots at −2, …, 2.
fn spline(t: f64) -> f64 {
    let cube = |from: f64| (from - t.abs()).max(0.0).powi(3);
    (cube(2.0) - 4.0 * cube(1.0)) / 6.0
}

/// The transform of the dual basis: the spline's, over that of its Gram sequence.
fn dual(angle: f64) -> f64 {
    let sine = (angle / 2.0).sin();
    let (sinc, square) = (if angle == 0.0 { 1.0 } else { 2.0 * sine / angle }, sine * sine);
    sinc.powi(4) / (1.0 - square * (4.0 / 3.0 - square * (2.0 / 5.0 - square * 4.0 / 315.0)))
}

/// ∫ e^(growth · t) spline(t − knot) dt over t < 0.
fn moment(growth: f64, knot: f64) -> f64 {
    let piece = |start: f64| -> f64 {
        let at = |t: f64| (growth * t).exp() * spline(t - knot);
        gauss(ORDER).iter().map(|(node, weight)| weight * at(start + node)).sum()
    };
    [-2.0, -1.0, 0.0, 1.0].into_iter().map(|offset| knot + offset).filter(|start| *start < 0.0).map(piece).sum()
}

fn sum(transform: &Transform, spectrum: &Spectrum, Interval { centre, half_width }: Interval, points: usize) -> f64 {
    let count = points as f64;
    let (spacing, step) = (2.0 * half_width / count, PI / half_width);
    let coefficients = spectrum.invert(|index| transform.at(0.0, index * step) * dual(TAU * index / count));
    // The splines that lie wholly below the strike differ only by a factor.
    let whole = [moment(0.0, -2.0), moment(spacing, -2.0)];
    let payoff = |knot: f64| {
        let of_pole = |pole: f64| match (knot <= -2.0, pole) {
            (true, 0.0) => whole[0],
            (true, _) => whole[1] * ((knot + 2.0) * spacing).exp(),
            (false, _) => moment(pole * spacing, knot),
        };
        if transform.poles.is_empty() {
            return spline(knot);
        }
        -spacing * transform.poles.iter().map(|&(pole, coefficient)| coefficient * of_pole(pole)).sum::<f64>()
    };
    // The FFT is periodic, so the knot m has its coefficient at m modulo the number of points.
    let first = ((centre - half_width) / spacing).round();
    let wrapped = coefficients.iter().cycle().skip(first.rem_euclid(count) as usize % points).take(points);
    let knots = wrapped.enumerate().map(|(index, coefficient)| (first + index as f64, coefficient.re));
    let terms = knots.take_while(|&(knot, _)| knot < 2.0).map(|(knot, coefficient)| coefficient * payoff(knot));
    transform.value_by_parity(terms.sum::<f64>() * step / PI)
}
