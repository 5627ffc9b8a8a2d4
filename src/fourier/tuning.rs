//! Default settings. A method errs by cutting its integral off, and by sampling it too coarsely.
//! Both errors are forecast from the law as e^(−depth), and the points are spent so that they are equal.

use super::settings::Settings;
use super::transform::Transform;
use crate::error::{Error, ErrorKind};

/// The depth that the default number of points aims for: an error of 1e-10 of the strike or the payout.
pub(super) const TARGET: f64 = 23.0;
/// The depth of a double's rounding.
const DEEPEST: f64 = 37.0;
const DEFAULT_POINTS: (f64, f64) = (64.0, 131_072.0);

/// A method with all its settings chosen.
pub(crate) struct Tuned {
    pub(super) settings: Settings,
    pub(super) balance: Balance,
    pub(super) sum: Box<dyn Fn(&Transform) -> f64>,
}

pub(super) fn out_of_range() -> Error {
    Error::new(ErrorKind::Inaccurate, "the method leaves the range of a double here")
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Balance {
    pub points: usize,
    pub cutoff: f64,
    pub depth: f64,
    pub is_cut_short: bool,
}

impl Balance {
    /// `ln_error(cutoff)` falls from the frequency `width` on, and `needed(cutoff, depth)` is a number of points.
    pub fn new(given: &Settings, width: f64, ln_error: impl Fn(f64) -> f64, needed: impl Fn(f64, f64) -> f64) -> Self {
        let first_cutoff = |is_enough: &dyn Fn(f64) -> bool| {
            let (mut low, mut high) = (width / 2.0, width * 1e26);
            for _ in 0..11 {
                let middle = low.sqrt() * high.sqrt();
                if is_enough(middle) { high = middle } else { low = middle }
            }
            high
        };
        let depth = |cutoff| Some(-ln_error(cutoff)).filter(|depth| *depth > 1.0).map_or(1.0, |d| d.min(DEEPEST));
        let points = given.points.unwrap_or_else(|| {
            let wanted = needed(first_cutoff(&|cutoff| depth(cutoff) >= TARGET), TARGET);
            (wanted.clamp(DEFAULT_POINTS.0, DEFAULT_POINTS.1) as usize).next_power_of_two()
        });
        let cutoff = first_cutoff(&|cutoff| needed(cutoff, depth(cutoff)) >= points as f64);
        let depth = depth(cutoff);
        Self { points, cutoff, depth, is_cut_short: given.points.is_none() && depth < TARGET - 1.0 }
    }

    pub fn settings(&self) -> Settings {
        Settings { points: Some(self.points), ..Settings::default() }
    }
}

/// The farthest that it is worth moving from a line, in the direction ±1.
pub(super) fn useful_room(transform: &Transform, line: f64, direction: f64) -> f64 {
    transform.room(line, direction).min(1e4 * transform.width(line))
}

/// The y beyond which direction · Y leaves at most e^(−depth) of E e^(line · Y). By Chernoff's bound it is
/// the least (ln E e^(zY) + depth)/d over z = line + direction · d, here with d below `limit`.
fn reach(transform: &Transform, line: f64, direction: f64, limit: f64, depth: f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let farthest = useful_room(transform, line, direction).min(limit);
    let probe = |ln_share: f64| {
        let distance = farthest * ln_share.exp();
        (ln_share, (transform.exponent(line + direction * distance) + depth) / distance)
    };
    // A golden section search, in which the best probe is always nearer to `near` than to `far`.
    let (mut far, mut near) = (-14.0, 0.0);
    let mut best = probe(far + GOLDEN * (near - far));
    for _ in 0..14 {
        let next = probe(near + GOLDEN * (far - near));
        if next.1 < best.1 { (near, best) = (best.0, next) } else { (near, far) = (next.0, near) }
    }
    best.1
}

/// The period 2π/step at which equal steps along a line alias e^(−depth). Poles off the line count as
/// ends of the strip.
pub(super) fn period(transform: &Transform, line: f64, poles: &[(f64, f64)], depth: f64) -> f64 {
    let towards = |direction: f64| {
        let distances = poles.iter().map(|(pole, _)| direction * (pole - line)).filter(|distance| *distance > 0.0);
        reach(transform, line, direction, distances.fold(f64::INFINITY, f64::min), depth)
    };
    towards(-1.0).max(towards(1.0)).max(transform.width(line).recip())
}

/// The part of the line on which COS and PROJ expand the density of Y.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub centre: f64,
    pub half_width: f64,
}

impl Interval {
    /// It leaves out e^(−depth) of each tail. A given width is laid around the mean, as is usual.
    pub fn new(transform: &Transform, given: &Settings, depth: f64) -> Self {
        if let Some(half_width) = given.half_width {
            return Self { centre: given.centre.unwrap_or_else(|| transform.mean()), half_width };
        }
        let [low, high] =
            [-1.0, 1.0].map(|direction| direction * reach(transform, 0.0, direction, f64::INFINITY, depth));
        let centre = given.centre.unwrap_or(low.midpoint(high));
        Self { centre, half_width: (high - centre).max(centre - low) }
    }

    /// The balance and the interval of a method whose `ln_error` ends at the frequency
    /// points / (`density` · half-width).
    pub fn tuned(
        transform: &Transform,
        given: &Settings,
        density: f64,
        ln_error: impl Fn(f64) -> f64,
    ) -> (Balance, Self, Settings) {
        // A one-sided law has much of its mass at one end. Rounding must not cut that off, and a basis
        // function there rings for some 30 points.
        let margin = |points: f64| if given.half_width.is_some() { 1.0 } else { 1.02 + (64.0 / points).min(0.25) };
        let needed = |cutoff: f64, depth| {
            let points = cutoff * density * Self::new(transform, given, depth).half_width;
            points * margin(points)
        };
        let balance = Balance::new(given, transform.width(0.0), ln_error, needed);
        let exact = Self::new(transform, given, balance.depth);
        let margin = margin(balance.points as f64);
        let half_width = given.half_width.unwrap_or_else(|| rounded(margin * exact.half_width));
        let extra_digits = (exact.centre.abs().log10().floor() - half_width.log10().floor()).clamp(0.0, 14.0);
        let centre = given.centre.unwrap_or_else(|| rounded_at(exact.centre, 3 + extra_digits as usize));
        let settings = Settings { half_width: Some(half_width), centre: Some(centre), ..balance.settings() };
        (balance, Self { centre, half_width }, settings)
    }
}

pub(super) fn rounded_at(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// To three digits, so that a default is short enough to type again.
pub(super) fn rounded(number: f64) -> f64 {
    rounded_at(number, 3)
}
