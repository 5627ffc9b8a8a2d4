//! Carr and Madan (1999): the damped price, on a grid of log strikes, by one FFT.
//!
//! The grid is laid through the strike, so nothing is interpolated. We use the trapezoid rule, because Simpson's rule,
//! which the original has, would halve the period and so double the points.

use std::f64::consts::{PI, TAU};

use super::aliasing::{largest_shift, period};
use super::fft::TrapezoidFft;
use super::settings::FourierSettings;
use super::transform::Transform;
use super::tuning::{DEFAULT_LN_ACCURACY, ErrorBalance, TunedMethod, out_of_range, round_setting, round_to_digits};
use crate::error::{Error, ErrorKind, Result};
use crate::law::Direction;

/// The most lines that are tried on each side of the poles.
const MAX_LINES_TRIED: f64 = 20.0;
/// Terms up to e^this lose few digits when they cancel. A line with larger terms is penalised by the excess.
const LN_HARMLESS_TERM: f64 = 4.0;
/// Adding the distance between the poles leaves noise in a damping's last bits. Rounding to these digits removes it.
const NOISELESS_DIGITS: usize = 15;

/// The damping with the shortest period, on the call's side of the poles or on the put's.
fn best_damping(transform: &Transform, last_pole: f64) -> f64 {
    let first_pole = transform.poles().next().unwrap_or(0.0);
    let dampings_beyond = |pole: f64, direction: Direction| {
        let shift = f64::from(direction.sign()) * largest_shift(transform, pole, direction);
        // If the strip has no end, the best line may be at any scale. So the shift is halved again and again, down to
        // about half of the decay frequency or of 1, whichever is less.
        let least_scale = transform.decay_frequency(pole).min(1.0);
        let halvings = (2.0 * shift.abs() / least_scale).log2().clamp(1.0, MAX_LINES_TRIED) as i32;
        (1..=halvings).map(move |halving| pole - last_pole + round_setting(shift * 0.5f64.powi(halving)))
    };
    let cost = |damping: f64| {
        let line = last_pole + damping;
        let ln_period = period(transform, line, &transform.fractions, DEFAULT_LN_ACCURACY).ln();
        let cost = ln_period + (transform.cumulant(line) - LN_HARMLESS_TERM).max(0.0);
        if cost.is_nan() { f64::INFINITY } else { cost }
    };
    let sides = [(last_pole, Direction::Up), (first_pole, Direction::Down)];
    let open_sides = sides.into_iter().filter(|&(pole, direction)| transform.room(pole, direction) > 0.0);
    let candidates = open_sides.flat_map(|(pole, direction)| dampings_beyond(pole, direction));
    let best = candidates.map(|damping| (cost(damping), damping)).min_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(f64::NAN, |(_, damping)| round_to_digits(damping, NOISELESS_DIGITS))
}

/// Refuses a damping whose line is outside the strip or on a pole.
fn check_damping(transform: &Transform, last_pole: f64, damping: f64) -> Result<()> {
    if !damping.is_finite() {
        return Err(out_of_range());
    }
    let lowest = -transform.room(last_pole, Direction::Down);
    let highest = transform.room(last_pole, Direction::Up);
    if !(lowest < damping && damping < highest) || transform.poles().any(|pole| pole == last_pole + damping) {
        let message = format!(
            "the damped value has no transform: damping must lie between {lowest:.4} and {highest:.4}, \
             and off the payoff's poles"
        );
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(())
}

pub(super) fn tune(transform: &Transform, given: &FourierSettings) -> Result<TunedMethod> {
    let last_pole = transform.poles().next_back().unwrap_or(0.0);
    let damping = given.damping.unwrap_or_else(|| best_damping(transform, last_pole));
    check_damping(transform, last_pole, damping)?;
    let line = last_pole + damping;
    let step_for =
        |ln_accuracy| given.step.unwrap_or_else(|| TAU / period(transform, line, &transform.fractions, ln_accuracy));
    let balance = ErrorBalance::new(
        given,
        transform.decay_frequency(line),
        |cutoff| transform.ln_truncation_error(line, cutoff),
        |cutoff, ln_accuracy| cutoff / step_for(ln_accuracy),
    );
    let step = given.step.unwrap_or_else(|| round_setting(step_for(balance.ln_accuracy)));
    let fft = TrapezoidFft::new(balance.points);
    let sum = move |transform: &Transform| {
        // The first point of the grid is the case's own strike.
        let by_strike = fft.sums(|index| transform.integrand(line, index * step));
        transform.value_from_line(by_strike[0].re * step / PI, line)
    };
    let settings = FourierSettings { step: Some(step), damping: Some(damping), ..balance.settings() };
    Ok(TunedMethod { settings, balance, sum: Box::new(sum) })
}
