//! Forecasts aliasing from the tails of the law.
//!
//! By Poisson's summation formula, the trapezoid rule with the step h adds to the wanted function its copies at all
//! multiples of the *period* 2π/h. The period must therefore reach past both tails, and Chernoff's bound tells how far
//! that is.

use super::transform::{PartialFraction, Transform};
use crate::law::Direction;

/// A line moves by at most this multiple of its decay frequency, which keeps a search finite if the strip has no end.
const MAX_SHIFT_IN_DECAY_FREQUENCIES: f64 = 1e4;
/// The search for Chernoff's parameter goes down to e^−this of the largest one that is allowed.
const LN_SEARCH_RANGE: f64 = 14.0;
/// The steps of that golden-section search. They place the parameter to about 2%.
const GOLDEN_SECTION_STEPS: usize = 14;
/// (√5 − 1)/2.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;

/// The farthest that it is worth moving from a line in one direction.
pub(super) fn largest_shift(transform: &Transform, line: f64, direction: Direction) -> f64 {
    transform.room(line, direction).min(MAX_SHIFT_IN_DECAY_FREQUENCIES * transform.decay_frequency(line))
}

/// Chernoff's bound for one value of its parameter.
struct ChernoffTrial {
    /// The logarithm of the parameter over the largest one that is allowed.
    ln_fraction: f64,
    extent: f64,
}

/// The distance from Y = 0, in one direction, beyond which at most e^−`ln_accuracy` of E e^(line · Y) lies.
///
/// By Chernoff's bound, (ln E e^(zY) + `ln_accuracy`)/d is such a distance for any z that is d away from the line in
/// that direction. We search for the least of these with d below `max_shift`.
pub(super) fn tail_extent(
    transform: &Transform,
    line: f64,
    direction: Direction,
    max_shift: f64,
    ln_accuracy: f64,
) -> f64 {
    let sign = f64::from(direction.sign());
    let largest = largest_shift(transform, line, direction).min(max_shift);
    let trial = |ln_fraction: f64| {
        let shift = largest * ln_fraction.exp();
        ChernoffTrial { ln_fraction, extent: (transform.cumulant(line + sign * shift) + ln_accuracy) / shift }
    };
    // The two ends of the bracket are named for their distance from the best trial, so they may change places.
    let mut farther_end = -LN_SEARCH_RANGE;
    let mut nearer_end = 0.0;
    let mut best = trial(farther_end + GOLDEN_SECTION * (nearer_end - farther_end));
    for _ in 0..GOLDEN_SECTION_STEPS {
        let next = trial(nearer_end + GOLDEN_SECTION * (farther_end - nearer_end));
        if next.extent < best.extent {
            nearer_end = best.ln_fraction;
            best = next;
        } else {
            farther_end = nearer_end;
            nearer_end = next.ln_fraction;
        }
    }
    best.extent
}

/// The period at which equal steps along a line have an aliasing error of e^−`ln_accuracy`. Those poles of `fractions`
/// that are off the line count as ends of the strip. The period is never shorter than the spread of the law.
pub(super) fn period(transform: &Transform, line: f64, fractions: &[PartialFraction], ln_accuracy: f64) -> f64 {
    let extent = |direction: Direction| {
        let offsets = fractions.iter().map(|fraction| f64::from(direction.sign()) * (fraction.pole - line));
        let to_next_pole = offsets.filter(|offset| *offset > 0.0).fold(f64::INFINITY, f64::min);
        tail_extent(transform, line, direction, to_next_pole, ln_accuracy)
    };
    extent(Direction::Down).max(extent(Direction::Up)).max(transform.decay_frequency(line).recip())
}
