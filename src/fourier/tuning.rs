//! Chooses the default settings.
//!
//! A method has a *truncation error* from ending its integral at a cutoff, and a *discretisation error* from sampling
//! it at finitely many points. Both are forecast from the law, and the points are spent so that the two are equal.

use super::settings::FourierSettings;
use super::transform::Transform;
use crate::error::{Error, ErrorKind};

/// The default number of points aims for an error of e^−this, which is 1e-10.
pub(super) const DEFAULT_LN_ACCURACY: f64 = 23.0;
/// A default counts as cut short if its forecast error is e^this times that aim, or more.
const LN_TOLERATED_SHORTFALL: f64 = 1.0;
/// Every forecast is clamped to this range. It keeps the accuracy positive, and ends at the rounding of a double.
const LEAST_LN_ACCURACY: f64 = 1.0;
const MOST_LN_ACCURACY: f64 = 37.0;
/// The range of the default number of points.
const LEAST_DEFAULT_POINTS: f64 = 64.0;
const MOST_DEFAULT_POINTS: f64 = 131_072.0;
/// The search for a cutoff goes from half the decay frequency up to this multiple of it.
const MAX_CUTOFF_IN_DECAY_FREQUENCIES: f64 = 1e26;
/// The bisections of the logarithm of that range. They place the cutoff to 3%.
const CUTOFF_BISECTIONS: usize = 11;
/// A default setting has this many significant digits, so that it is short enough to type again.
pub(super) const SETTING_DIGITS: usize = 3;

/// A method with all its settings chosen.
pub(crate) struct TunedMethod {
    pub(super) settings: FourierSettings,
    pub(super) balance: ErrorBalance,
    /// Computes the value.
    pub(super) sum: Box<dyn Fn(&Transform) -> f64>,
}

/// The error for a setting or a value that has overflowed or underflowed.
pub(super) fn out_of_range() -> Error {
    Error::new(ErrorKind::Inaccurate, "the method leaves the range of a double here")
}

/// A number of points, and the cutoff at which it makes the two errors equal.
#[derive(Clone, Copy, Debug)]
pub(super) struct ErrorBalance {
    pub points: usize,
    pub cutoff: f64,
    /// Each of the two errors is forecast to be e^−this.
    pub ln_accuracy: f64,
    /// Whether the number of points is a default that misses its aim.
    pub is_cut_short: bool,
}

impl ErrorBalance {
    /// `ln_truncation_error(cutoff)` must fall from `decay_frequency` on. `points_needed(cutoff, ln_accuracy)` is the
    /// number of points that reach that cutoff with a discretisation error of e^−`ln_accuracy`.
    pub fn new(
        given: &FourierSettings,
        decay_frequency: f64,
        ln_truncation_error: impl Fn(f64) -> f64,
        points_needed: impl Fn(f64, f64) -> f64,
    ) -> Self {
        let ln_accuracy_at = |cutoff: f64| {
            let forecast = -ln_truncation_error(cutoff);
            // A forecast that is NaN fails the comparison, and gets the least accuracy.
            if forecast > LEAST_LN_ACCURACY { forecast.min(MOST_LN_ACCURACY) } else { LEAST_LN_ACCURACY }
        };
        let points = given.points.unwrap_or_else(|| {
            let cutoff = least_cutoff(decay_frequency, |cutoff| ln_accuracy_at(cutoff) >= DEFAULT_LN_ACCURACY);
            let wanted = points_needed(cutoff, DEFAULT_LN_ACCURACY);
            (wanted.clamp(LEAST_DEFAULT_POINTS, MOST_DEFAULT_POINTS) as usize).next_power_of_two()
        });
        let uses_all_points = |cutoff| points_needed(cutoff, ln_accuracy_at(cutoff)) >= points as f64;
        let cutoff = least_cutoff(decay_frequency, uses_all_points);
        let ln_accuracy = ln_accuracy_at(cutoff);
        let is_cut_short = given.points.is_none() && ln_accuracy < DEFAULT_LN_ACCURACY - LN_TOLERATED_SHORTFALL;
        Self { points, cutoff, ln_accuracy, is_cut_short }
    }

    /// The settings that hold only the number of points.
    pub fn settings(&self) -> FourierSettings {
        FourierSettings { points: Some(self.points), ..FourierSettings::default() }
    }
}

/// The least cutoff that `is_enough`, by bisection of its logarithm. If none is, it is the top of the range.
fn least_cutoff(decay_frequency: f64, is_enough: impl Fn(f64) -> bool) -> f64 {
    let mut low = decay_frequency / 2.0;
    let mut high = decay_frequency * MAX_CUTOFF_IN_DECAY_FREQUENCIES;
    for _ in 0..CUTOFF_BISECTIONS {
        let middle = low.sqrt() * high.sqrt();
        if is_enough(middle) { high = middle } else { low = middle }
    }
    high
}

/// The number rounded to this many significant decimal digits.
pub(super) fn round_to_digits(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The number rounded to the digits of a default setting.
pub(super) fn round_setting(number: f64) -> f64 {
    round_to_digits(number, SETTING_DIGITS)
}
