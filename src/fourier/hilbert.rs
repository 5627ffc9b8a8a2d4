//! The Hilbert transform by its sinc expansion (Feng and Linetsky, 2008). At the origin that is the midpoint
//! rule on Gil-Pelaez's integrals, whose error falls exponentially with 1/step.

use std::f64::consts::{PI, TAU};

use super::aliasing::period;
use super::gil_pelaez::{integrand, lines, ln_truncation_error};
use super::settings::FourierSettings;
use super::transform::Transform;
use super::tuning::{ErrorBalance, TunedMethod, round_setting};
use crate::error::Result;

pub(super) fn tune(transform: &Transform, given: &FourierSettings) -> Result<TunedMethod> {
    let lines = lines(transform);
    if lines[0] == 0.0 {
        transform.check_tails_for("step", given.step)?;
    }
    let longest_period =
        |ln_accuracy| lines.iter().map(|&line| period(transform, line, &[], ln_accuracy)).fold(0.0, f64::max);
    let step_for = |ln_accuracy| given.step.unwrap_or_else(|| TAU / longest_period(ln_accuracy));
    let balance = ErrorBalance::new(
        given,
        transform.decay_frequency(lines[0]),
        |cutoff| ln_truncation_error(transform, &lines, cutoff),
        |cutoff, ln_accuracy| cutoff / step_for(ln_accuracy),
    );
    let step = given.step.unwrap_or_else(|| round_setting(step_for(balance.ln_accuracy)));
    let sum = move |transform: &Transform| {
        // The smallest terms are added first, which rounds less.
        let terms = (0..balance.points).rev().map(|index| integrand(transform, (index as f64 + 0.5) * step));
        transform.value_from_principal_value(terms.sum::<f64>() * step / PI)
    };
    Ok(TunedMethod {
        settings: FourierSettings { step: Some(step), ..balance.settings() },
        balance,
        sum: Box::new(sum),
    })
}
