//! Gauss-Legendre quadrature on panels that widen with the frequency, until oscillation stops them.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::settings::Settings;
use super::transform::Transform;
use super::tuning::Tuned;
use super::tuning::{Balance, rounded};

/// The most nodes in one panel.
pub(super) const ORDER: usize = 16;

/// The rule of an order up to [`ORDER`] on [0, 1], as (node, weight).
pub(super) fn gauss(order: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<Vec<Vec<(f64, f64)>>> = LazyLock::new(|| {
        (0..=ORDER).map(|order| (0..order).map(|index| legendre_root(order, index)).collect()).collect()
    });
    &RULES[order]
}

fn legendre_root(order: usize, index: usize) -> (f64, f64) {
    let n = order as f64;
    let (mut x, mut slope) = ((PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 1.0);
    for _ in 0..8 {
        let recur = |(before, last), k: f64| (last, ((2.0 * k - 1.0) * x * last - (k - 1.0) * before) / k);
        let (before, last) = (1..=order).map(|k| k as f64).fold((0.0, 1.0), recur);
        slope = n * (x * last - before) / (x * x - 1.0);
        x -= last / slope;
    }
    ((1.0 - x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
}

/// Panels of equal length in t(u) = asinh(u/width) + u · turning.
#[derive(Clone, Copy, Debug)]
struct Grading {
    /// The distance from u = 0 to the nearest singularity.
    width: f64,
    turning: f64,
}

impl Grading {
    fn new(transform: &Transform, lines: &[f64], width: f64, cutoff: f64) -> Self {
        let speeds = lines.iter().flat_map(|&line| [cutoff, cutoff / 8.0].map(|u| transform.speed(line, u)));
        // A panel of 16 nodes integrates 15 radians to the last bit.
        Self { width, turning: speeds.fold(0.0, f64::max) / 15.0 }
    }

    fn t(self, u: f64) -> f64 {
        (u / self.width).asinh() + u * self.turning
    }

    /// The inverse of `t`. It is concave, so Newton's steps rise to the root from any `u` below it.
    fn frequency(self, t: f64, mut u: f64) -> f64 {
        for _ in 0..100 {
            let step = (t - self.t(u)) / (u.hypot(self.width).recip() + self.turning);
            u += step;
            if step <= 1e-6 * u {
                break;
            }
        }
        u
    }

    /// ∫ integrand from 0 to `cutoff`, with exactly `points` nodes.
    fn integrate(self, points: usize, cutoff: f64, integrand: impl Fn(f64) -> f64) -> f64 {
        let count = points.div_ceil(ORDER);
        let (stride, mut start, mut sum) = (self.t(cutoff) / count as f64, 0.0, 0.0);
        for panel in 1..=count {
            let end = if panel == count { cutoff } else { self.frequency(stride * panel as f64, start) };
            let (rule, length) = (gauss((points + panel - 1) / count), end - start);
            sum += length * rule.iter().map(|(node, weight)| weight * integrand(start + length * node)).sum::<f64>();
            start = end;
        }
        sum
    }
}

/// An integral over the frequency u, of the transform along one or two lines.
pub(super) struct Quadrature<'a> {
    pub lines: &'a [f64],
    /// The distance from the lines to the nearest pole that is not on them.
    pub clearance: f64,
    pub ln_tail: &'a dyn Fn(f64) -> f64,
}

impl Quadrature<'_> {
    /// The method whose value is `finish` of (1/π) ∫ integrand du.
    pub fn tune(
        &self,
        transform: &Transform,
        given: &Settings,
        integrand: impl Fn(&Transform, f64) -> f64 + 'static,
        finish: impl Fn(&Transform, f64) -> f64 + 'static,
    ) -> Tuned {
        let decay = self.lines.iter().map(|&line| transform.width(line)).fold(f64::INFINITY, f64::min);
        let grading = |cutoff| Grading::new(transform, self.lines, decay.min(self.clearance), cutoff);
        // The error of a panel falls as the power 2 · ORDER of its length in t, and is e^(−36) at length 1.
        let needed = |cutoff: f64, depth: f64| {
            let (cutoff, order) = (given.cutoff.unwrap_or(cutoff), ORDER as f64);
            order * grading(cutoff).t(cutoff) * ((depth - 36.0) / (2.0 * order)).exp()
        };
        let balance = Balance::new(given, decay, self.ln_tail, needed);
        let cutoff = given.cutoff.unwrap_or_else(|| rounded(balance.cutoff));
        let grading = grading(cutoff);
        let sum = move |transform: &Transform| {
            finish(transform, grading.integrate(balance.points, cutoff, |u| integrand(transform, u)) / PI)
        };
        Tuned { settings: Settings { cutoff: Some(cutoff), ..balance.settings() }, balance, sum: Box::new(sum) }
    }
}
