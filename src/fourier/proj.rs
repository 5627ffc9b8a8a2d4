//! PROJ (Kirkby, 2015): the density's orthogonal projection on cubic B-splines, whose coefficients come
//! from one FFT. A knot lies on the strike, and a call comes from the put by parity.
//!
//! Below, t is Y in units of the spacing of the knots, so the knots are the integers and the strike is at t = 0.

use std::f64::consts::{FRAC_1_PI, PI, TAU};

use super::fft::TrapezoidFft;
use super::panels::{PANEL_NODES, gauss_legendre};
use super::settings::FourierSettings;
use super::transform::Transform;
use super::truncation_range::TruncationRange;
use super::tuning::TunedMethod;
use crate::error::Result;

/// The frequencies are π/half-width apart, so it takes this many times cutoff · half-width to reach a cutoff.
const POINTS_PER_RADIAN: f64 = FRAC_1_PI;
/// The order of approximation of cubic splines.
const SPLINE_ORDER: f64 = 4.0;
/// A cubic B-spline is 0 beyond this many knots from its centre.
const SPLINE_RADIUS: f64 = 2.0;
/// The error is forecast from at most this many frequencies, each a factor of e below the last.
const FREQUENCIES_SAMPLED: i32 = 12;
/// The error from all frequencies together is taken to be e^this times the largest from any one of those.
const LN_TOTAL_OVER_LARGEST: f64 = 1.0;

pub(super) fn tune(transform: &Transform, given: &FourierSettings) -> Result<TunedMethod> {
    transform.check_tails_for("half-width", given.half_width)?;
    let ln_error = |cutoff| ln_projection_error(transform, cutoff);
    let (balance, range) = TruncationRange::tune(transform, given, POINTS_PER_RADIAN, ln_error);
    let fft = TrapezoidFft::new(balance.points);
    let sum = move |transform: &Transform| sum(transform, &fft, range, balance.points);
    Ok(TunedMethod { settings: range.settings(&balance), balance, sum: Box::new(sum) })
}

/// The logarithm of the error of the projection, which takes the place of the truncation error.
///
/// The projection moves the fraction (u/cutoff)⁴ of each frequency u to near the cutoff. There the payoff's transform
/// is smaller, by a further factor u/cutoff for each of its poles.
fn ln_projection_error(transform: &Transform, cutoff: f64) -> f64 {
    let power = SPLINE_ORDER + transform.fractions.len() as f64;
    let mut ln_largest = f64::NEG_INFINITY;
    for ln_ratio in (0..FREQUENCIES_SAMPLED).map(f64::from) {
        let u = cutoff * (-ln_ratio).exp();
        // Below the decay frequency G is about constant, so the contributions only get smaller.
        let is_relevant = ln_ratio == 0.0 || u > transform.decay_frequency(0.0);
        if !is_relevant {
            break;
        }
        ln_largest = ln_largest.max(transform.ln_truncation_error(0.0, u) - power * ln_ratio);
    }
    ln_largest + LN_TOTAL_OVER_LARGEST
}

/// The cubic B-spline with knots at −2, …, 2.
fn spline(t: f64) -> f64 {
    let truncated_cube = |knot: f64| (knot - t.abs()).max(0.0).powi(3);
    (truncated_cube(2.0) - 4.0 * truncated_cube(1.0)) / 6.0
}

/// The Fourier transform of the dual basis function. It is the spline's transform, sinc⁴(angle/2), over that of the
/// splines' Gram sequence, which is a cubic in sin²(angle/2).
fn dual_transform(angle: f64) -> f64 {
    let sine = (angle / 2.0).sin();
    let sinc = if angle == 0.0 { 1.0 } else { 2.0 * sine / angle };
    let square = sine * sine;
    sinc.powi(4) / (1.0 - square * (4.0 / 3.0 - square * (2.0 / 5.0 - square * 4.0 / 315.0)))
}

/// ∫ e^(rate · t) spline(t − knot) dt over t < 0, by one Gauss-Legendre panel for each piece of the spline.
fn spline_integral(rate: f64, knot: f64) -> f64 {
    let integrand = |t: f64| (rate * t).exp() * spline(t - knot);
    let piece = |start: f64| -> f64 {
        gauss_legendre(PANEL_NODES).iter().map(|(node, weight)| weight * integrand(start + node)).sum()
    };
    [-2.0, -1.0, 0.0, 1.0].into_iter().map(|offset| knot + offset).filter(|start| *start < 0.0).map(piece).sum()
}

fn sum(transform: &Transform, fft: &TrapezoidFft, range: TruncationRange, points: usize) -> f64 {
    let count = points as f64;
    let spacing = 2.0 * range.half_width / count;
    let step = PI / range.half_width;
    let coefficients = fft.sums(|index| transform.at(0.0, index * step) * dual_transform(TAU * index / count));

    // The integrals of the splines that lie wholly below the strike are multiples of that of the last such spline.
    let last_whole_at_pole_zero = spline_integral(0.0, -SPLINE_RADIUS);
    let last_whole_at_pole_one = spline_integral(spacing, -SPLINE_RADIUS);
    let payoff_coefficient = |knot: f64| {
        if transform.fractions.is_empty() {
            return spline(knot);
        }
        let is_whole = knot <= -SPLINE_RADIUS;
        let integral = |pole: f64| match (is_whole, pole) {
            (true, 0.0) => last_whole_at_pole_zero,
            (true, _) => last_whole_at_pole_one * ((knot + SPLINE_RADIUS) * spacing).exp(),
            (false, _) => spline_integral(pole * spacing, knot),
        };
        let terms = transform.fractions.iter().map(|fraction| fraction.coefficient * integral(fraction.pole));
        -spacing * terms.sum::<f64>()
    };

    // The FFT is periodic, so the knot m has its coefficient at m modulo the number of points.
    let first_knot = ((range.centre - range.half_width) / spacing).round();
    let wrapped = coefficients.iter().cycle().skip(first_knot.rem_euclid(count) as usize % points).take(points);
    let knots = wrapped.enumerate().map(|(index, coefficient)| (first_knot + index as f64, coefficient.re));
    // The splines that lie wholly above the strike add nothing.
    let paying = knots.take_while(|&(knot, _)| knot < SPLINE_RADIUS);
    let terms = paying.map(|(knot, coefficient)| coefficient * payoff_coefficient(knot));
    transform.value_by_parity(terms.sum::<f64>() * step / PI)
}
