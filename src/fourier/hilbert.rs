//! The Hilbert transform by its sinc expansion (Feng and Linetsky, 2008). At the origin that is the midpoint
//! rule on Gil-Pelaez's integrals, whose error falls exponentially with 1/step.

use std::f64::consts::{PI, TAU};

use super::gil_pelaez::{integrand, lines, ln_tail, value};
use super::settings::Settings;
use super::transform::Transform;
use super::tuning::Tuned;
use super::tuning::{Balance, period, rounded};
use crate::error::Result;

pub(super) fn tune(transform: &Transform, given: &Settings) -> Result<Tuned> {
    let lines = lines(transform);
    let step = |depth| {
        let longest = || lines.iter().map(|&line| period(transform, line, &[], depth)).fold(0.0, f64::max);
        given.step.unwrap_or_else(|| TAU / longest())
    };
    let width = transform.width(lines[0]);
    let balance = Balance::new(given, width, |u| ln_tail(transform, &lines, u), |cutoff, depth| cutoff / step(depth));
    let step = given.step.unwrap_or_else(|| rounded(step(balance.depth)));
    let sum = move |transform: &Transform| {
        // From the smallest terms up, which rounds less.
        let terms = (0..balance.points).rev().map(|index| integrand(transform, (index as f64 + 0.5) * step));
        value(transform, terms.sum::<f64>() * step / PI)
    };
    Ok(Tuned { settings: Settings { step: Some(step), ..balance.settings() }, balance, sum: Box::new(sum) })
}
