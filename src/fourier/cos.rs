//! COS (Fang and Oosterlee, 2008): the density as a cosine series on an interval. A call comes from
//! the put by parity, since its own payoff would magnify the error at the upper end.

use std::f64::consts::{FRAC_2_PI, PI};

use num_complex::Complex64;

use super::settings::FourierSettings;
use super::transform::Transform;
use super::truncation_range::TruncationRange;
use super::tuning::TunedMethod;
use crate::error::Result;

/// The frequencies are π/(2 · half-width) apart, so it takes this many times cutoff · half-width to reach a cutoff.
const POINTS_PER_RADIAN: f64 = FRAC_2_PI;

pub(super) fn tune(transform: &Transform, given: &FourierSettings) -> Result<TunedMethod> {
    transform.check_tails_for("half-width", given.half_width)?;
    let ln_truncation_error = |cutoff| transform.ln_truncation_error(0.0, cutoff);
    let (balance, range) = TruncationRange::tune(transform, given, POINTS_PER_RADIAN, ln_truncation_error);
    let sum = move |transform: &Transform| sum(transform, range, balance.points);
    Ok(TunedMethod { settings: range.settings(&balance), balance, sum: Box::new(sum) })
}

fn sum(transform: &Transform, TruncationRange { centre, half_width }: TruncationRange, points: usize) -> f64 {
    let low = centre - half_width;
    let high = centre + half_width;
    // A put pays on Y < 0, and a density is wanted at Y = 0. The range may miss that altogether.
    if low >= 0.0 || (high <= 0.0 && transform.fractions.is_empty()) {
        return transform.value_by_parity(0.0);
    }
    // The payoff is integrated from `low` to `end`.
    let end = high.min(0.0);
    let exp_low = low.exp();
    let exp_end = end.exp();
    let term = |index: usize| {
        let u = index as f64 * PI / (2.0 * half_width);
        // These are e^(iu (y − low)) at y = 0 and at y = end.
        let phase_at_zero = Complex64::cis(-u * low);
        let phase_at_end = if end == 0.0 { phase_at_zero } else { Complex64::cis(u * (end - low)) };
        // This is ∫ e^(pole · y) cos(u (y − low)) dy, for the pole 0 or 1.
        let cosine_integral = |pole: f64| match (pole, index) {
            (0.0, 0) => end - low,
            (0.0, _) => phase_at_end.im / u,
            _ => (exp_end * (phase_at_end.re + u * phase_at_end.im) - exp_low) / (1.0 + u * u),
        };
        let payoff_coefficient = if transform.fractions.is_empty() {
            phase_at_zero.re
        } else {
            transform.fractions.iter().map(|fraction| -fraction.coefficient * cosine_integral(fraction.pole)).sum()
        };
        (transform.at(0.0, u) * phase_at_zero).re * payoff_coefficient
    };
    // The smallest terms are added first, which rounds less.
    transform.value_by_parity(((1..points).rev().map(term).sum::<f64>() + term(0) / 2.0) / half_width)
}
