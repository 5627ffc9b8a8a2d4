//! The interval of Y on which COS and PROJ expand the density, and the choice of their settings.

use super::aliasing::tail_extent;
use super::settings::FourierSettings;
use super::transform::Transform;
use super::tuning::{ErrorBalance, SETTING_DIGITS, round_setting, round_to_digits};
use crate::law::Direction;

/// A one-sided law has much of its mass at one end of the range. A default range is widened by this factor, so that
/// the rounding of its settings cannot cut that mass off.
const ROUNDING_MARGIN: f64 = 1.02;
/// The expansion also oscillates for some 30 points beyond such an end. So the range gets this many more points, half
/// of them at each end, but they widen it by no more than `MAX_OSCILLATION_MARGIN` of its length.
const OSCILLATION_POINTS: f64 = 64.0;
const MAX_OSCILLATION_MARGIN: f64 = 0.25;
/// The centre gets at most this many more digits than other settings, which makes the 17 that identify a double.
const MAX_EXTRA_CENTRE_DIGITS: f64 = 14.0;

/// The interval outside which the density of Y is taken to be 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct TruncationRange {
    pub centre: f64,
    pub half_width: f64,
}

impl TruncationRange {
    /// The range that leaves out e^−`ln_accuracy` of each tail, unless a half-width is given. A half-width that is
    /// given without a centre is laid around the mean, as is usual.
    fn new(transform: &Transform, given: &FourierSettings, ln_accuracy: f64) -> Self {
        if let Some(half_width) = given.half_width {
            return Self { centre: given.centre.unwrap_or_else(|| transform.mean()), half_width };
        }
        let extent = |direction| tail_extent(transform, 0.0, direction, f64::INFINITY, ln_accuracy);
        let low = -extent(Direction::Down);
        let high = extent(Direction::Up);
        let centre = given.centre.unwrap_or(low.midpoint(high));
        Self { centre, half_width: (high - centre).max(centre - low) }
    }

    /// The balance of errors and the range, for a method that needs `points_per_radian` · cutoff · half-width points
    /// to reach a cutoff.
    pub fn tune(
        transform: &Transform,
        given: &FourierSettings,
        points_per_radian: f64,
        ln_truncation_error: impl Fn(f64) -> f64,
    ) -> (ErrorBalance, Self) {
        let margin = |points: f64| match given.half_width {
            Some(_) => 1.0,
            None => ROUNDING_MARGIN + (OSCILLATION_POINTS / points).min(MAX_OSCILLATION_MARGIN),
        };
        let points_needed = |cutoff: f64, ln_accuracy| {
            let points = cutoff * points_per_radian * Self::new(transform, given, ln_accuracy).half_width;
            points * margin(points)
        };
        let balance = ErrorBalance::new(given, transform.decay_frequency(0.0), ln_truncation_error, points_needed);
        let tight = Self::new(transform, given, balance.ln_accuracy);
        let half_width =
            given.half_width.unwrap_or_else(|| round_setting(margin(balance.points as f64) * tight.half_width));
        // A centre that is larger than the half-width is rounded at the same decimal place as the half-width.
        let extra_digits =
            (tight.centre.abs().log10().floor() - half_width.log10().floor()).clamp(0.0, MAX_EXTRA_CENTRE_DIGITS);
        let centre =
            given.centre.unwrap_or_else(|| round_to_digits(tight.centre, SETTING_DIGITS + extra_digits as usize));
        (balance, Self { centre, half_width })
    }

    /// The settings that give this range and the points of `balance`.
    pub fn settings(self, balance: &ErrorBalance) -> FourierSettings {
        FourierSettings { half_width: Some(self.half_width), centre: Some(self.centre), ..balance.settings() }
    }
}
