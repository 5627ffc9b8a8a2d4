//! Carr and Madan (1999): the damped price, on a grid of log strikes, by one FFT.
//!
//! The grid is laid through the strike, so nothing is interpolated. The weights are the trapezoid's:
//! Simpson's, in the original, would halve the period and so double the points.

use std::f64::consts::{PI, TAU};

use super::settings::Settings;
use super::spectrum::Spectrum;
use super::transform::Transform;
use super::tuning::Tuned;
use super::tuning::{Balance, TARGET, period, rounded, rounded_at, useful_room};
use crate::error::Result;
use crate::{Error, ErrorKind};

/// The damping with the shortest period, on the call's side of the poles or on the put's.
fn best_damping(transform: &Transform, last_pole: f64) -> f64 {
    let first_pole = transform.poles.first().map_or(0.0, |&(pole, _)| pole);
    let candidates = [(last_pole, 1.0), (first_pole, -1.0)].into_iter().flat_map(|(pole, direction)| {
        let room = direction * useful_room(transform, pole, direction);
        // On a side without an end, the best line may be anywhere.
        let halvings = (2.0 * room.abs() / transform.width(pole).min(1.0)).log2().clamp(1.0, 20.0) as i32;
        (1..=halvings).map(move |halving| pole - last_pole + rounded(room * 0.5f64.powi(halving)))
    });
    let cost = |damping: f64| {
        let line = last_pole + damping;
        // Terms far above 1 would cancel.
        let cost = period(transform, line, &transform.poles, TARGET).ln() + (transform.exponent(line) - 4.0).max(0.0);
        (if cost.is_nan() { f64::INFINITY } else { cost }, damping)
    };
    let best = candidates.map(cost).min_by(|a, b| a.0.total_cmp(&b.0));
    // Adding the poles' distance has left noise in the last bits.
    best.map_or(f64::NAN, |(_, damping)| rounded_at(damping, 15))
}

pub(super) fn tune(transform: &Transform, given: &Settings) -> Result<Tuned> {
    let last_pole = transform.poles.last().map_or(0.0, |&(pole, _)| pole);
    let damping = given.damping.unwrap_or_else(|| best_damping(transform, last_pole));
    let line = last_pole + damping;
    if !damping.is_finite() {
        return Err(super::tuning::out_of_range());
    }
    let (lowest, highest) = (-transform.room(last_pole, -1.0), transform.room(last_pole, 1.0));
    if !(lowest < damping && damping < highest) || transform.poles.iter().any(|&(pole, _)| pole == line) {
        let message = format!(
            "the damped value has no transform: damping must lie between {lowest:.4} and {highest:.4}, \
             and off the payoff's poles"
        );
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let step = |depth| given.step.unwrap_or_else(|| TAU / period(transform, line, &transform.poles, depth));
    let ln_tail = |u| transform.ln_tail(line, u);
    let balance = Balance::new(given, transform.width(line), ln_tail, |cutoff, depth| cutoff / step(depth));
    let step = given.step.unwrap_or_else(|| rounded(step(balance.depth)));
    let spectrum = Spectrum::new(balance.points);
    let sum = move |transform: &Transform| {
        let strikes = spectrum.invert(|index| transform.integrand(line, index * step));
        transform.value(strikes[0].re * step / PI, line)
    };
    let settings = Settings { step: Some(step), damping: Some(damping), ..balance.settings() };
    Ok(Tuned { settings, balance, sum: Box::new(sum) })
}
