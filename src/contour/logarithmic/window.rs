//! Finds where the integrand matters, and how far it can be left for the sides. Nothing here is rigorous.

use std::f64::consts::PI;

use super::spiral::{MAX_MARGIN, MAX_V, Spiral};
use crate::real::{Mag, Real};

/// The numbers of nodes and of pieces that a relative error of e^−depth takes, roughly. The window is `depth` long
/// to the left of the integrand's bulk, and seldom more than 35 over it.
pub(crate) fn predicted_counts(depth: f64) -> (f64, f64) {
    let length = depth + 35.0;
    (length * depth / (2.0 * PI * MAX_MARGIN), 8.0 * length)
}

/// The stretch of real v on which g matters. Its doubles are exact parameters, and any others would give a valid ball.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    /// Below the first of these and above the second, the integral is bounded in one piece.
    pub outermost: [f64; 2],
    /// The nodes cover at least this.
    pub ends: [f64; 2],
    pub margin: f64,
    /// The logarithm of the largest |g|, and the error to aim for.
    pub ln_peak: f64,
    pub tolerance: Mag,
}

/// The point between `inside` and `outside` at which `is_inside` changes, by bisection.
fn boundary(mut inside: f64, mut outside: f64, is_inside: impl Fn(f64) -> bool) -> f64 {
    let start = inside;
    for _ in 0..40 {
        if (outside - inside).abs() < 0.02 * (inside - start).abs().max(1e-9) {
            break;
        }
        let middle = (inside + outside) / 2.0;
        if is_inside(middle) { inside = middle } else { outside = middle }
    }
    outside
}

impl<R: Real> Spiral<'_, R> {
    /// Samples ln |g| at whole steps of v, until the tail is negligible. It is `None` if the tail never is.
    fn scan(&self, depth: f64) -> Option<Vec<(f64, f64)>> {
        let mut v = self.lowest_v(depth + 5.0).floor();
        let mut samples = Vec::new();
        let mut ln_peak = f64::NEG_INFINITY;
        while v.is_finite() && v <= MAX_V {
            let ln_size = self.ln_size([v, 0.0]);
            samples.push((v, ln_size));
            ln_peak = ln_peak.max(ln_size);
            if v >= 0.0 && self.tail(v).ln() < ln_peak - depth - 15.0 {
                return Some(samples);
            }
            v += 1.0;
        }
        None
    }

    /// The highest point of ln |g| within 1 of `v`, by a ternary search. The peak may be narrower than 1e-6.
    fn peak_near(&self, v: f64) -> (f64, f64) {
        let (mut low, mut high) = (v - 1.0, v + 1.0);
        let mut best = (v, self.ln_size([v, 0.0]));
        for _ in 0..60 {
            let probes = [(2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0].map(|v| (v, self.ln_size([v, 0.0])));
            best = probes.into_iter().fold(best, |best, probe| if probe.1 > best.1 { probe } else { best });
            if probes.iter().all(|probe| probe.1 > best.1 - 0.5) && self.ln_size([low, 0.0]) > best.1 - 2.0 {
                break;
            }
            if probes[0].1 < probes[1].1 { low = probes[0].0 } else { high = probes[1].0 }
        }
        best
    }

    /// The window for a relative error of e^−depth.
    pub fn window(&self, depth: f64) -> Option<Window> {
        let mut samples = self.scan(depth)?;
        let outermost = [samples[0].0, samples[samples.len() - 1].0];
        let highest = samples.iter().filter(|sample| !sample.1.is_nan()).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let (peak, ln_peak) = self.peak_near(highest.0.clamp(outermost[0] + 1.0, outermost[1] - 1.0));
        samples.insert(samples.partition_point(|sample| sample.0 < peak), (peak, ln_peak));
        let floor = ln_peak - depth - 2.0;
        let is_inside = |v: f64| self.ln_size([v, 0.0]) > floor;
        let first = samples.iter().position(|sample| sample.1 > floor)?;
        let last = samples.iter().rposition(|sample| sample.1 > floor)?;
        let ends = [(first, first.saturating_sub(1)), (last, (last + 1).min(samples.len() - 1))]
            .map(|(inside, outside)| boundary(samples[inside].0, samples[outside].0, is_inside));
        // Off the real axis a narrow peak grows as fast as it falls along it.
        let mut margin = MAX_MARGIN;
        while margin > 1e-12 && [margin, -margin].iter().any(|&offset| self.ln_size([peak, offset]) > ln_peak + depth) {
            margin /= 2.0;
        }
        let tolerance = Mag::exp(ln_peak - depth) * Mag::new(((ends[1] - ends[0]) / 8.0).min(1.0));
        Some(Window { outermost, ends, margin, ln_peak, tolerance })
    }
}
