//! Gauss-Legendre quadrature on panels that widen with the frequency, as far as the oscillation of G allows.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::settings::FourierSettings;
use super::transform::Transform;
use super::tuning::{ErrorBalance, TunedMethod, round_setting};

/// The most nodes in one panel.
pub(super) const PANEL_NODES: usize = 16;
/// A panel with that many nodes integrates an oscillation through this many radians to the last bit.
const RADIANS_PER_PANEL: f64 = 15.0;
/// So a panel of length 1 in the variable t of a [`GradedMesh`] is taken to have an error of e^−this, or about 2^−52.
const UNIT_PANEL_LN_ACCURACY: f64 = 36.0;
/// The rate of change of G is sampled at the cutoff, and at the cutoff over this.
const LOWER_SAMPLE_DIVISOR: f64 = 8.0;
/// The steps of Newton's method for a root of a Legendre polynomial. They are more than a double needs.
const LEGENDRE_NEWTON_STEPS: usize = 8;
/// Newton's method for the end of a panel stops at this relative step, or after `MAX_MESH_NEWTON_STEPS`. The next
/// panel starts wherever this one ends, so the ends need not be accurate.
const MESH_TOLERANCE: f64 = 1e-6;
const MAX_MESH_NEWTON_STEPS: usize = 100;

/// The nodes and weights of the Gauss-Legendre rule on [0, 1], for a `count` of nodes up to [`PANEL_NODES`].
pub(super) fn gauss_legendre(count: usize) -> &'static [(f64, f64)] {
    static RULES: LazyLock<Vec<Vec<(f64, f64)>>> = LazyLock::new(|| {
        (0..=PANEL_NODES).map(|count| (0..count).map(|index| node_and_weight(count, index)).collect()).collect()
    });
    &RULES[count]
}

/// The Legendre polynomial of this degree and its derivative at x, by the three-term recurrence.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let mut previous = 0.0;
    let mut value = 1.0;
    for k in (1..=degree).map(|k| k as f64) {
        let next = ((2.0 * k - 1.0) * x * value - (k - 1.0) * previous) / k;
        previous = value;
        value = next;
    }
    (value, degree as f64 * (x * value - previous) / (x * x - 1.0))
}

/// One node of the rule with `count` nodes, and its weight.
fn node_and_weight(count: usize, index: usize) -> (f64, f64) {
    // Newton's method starts from the leading term of the root's asymptotic expansion.
    let mut x = (PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
    let mut last_derivative = 1.0;
    for _ in 0..LEGENDRE_NEWTON_STEPS {
        let (value, derivative) = legendre(count, x);
        x -= value / derivative;
        last_derivative = derivative;
    }
    ((1.0 - x) / 2.0, 1.0 / ((1.0 - x * x) * last_derivative * last_derivative))
}

/// Panels of equal length in t(u) = asinh(u / `singularity_distance`) + u · `panels_per_frequency`. The first term
/// makes them widen geometrically away from the singularity, and the second limits the oscillation in each.
#[derive(Clone, Copy, Debug)]
struct GradedMesh {
    /// The distance from u = 0 to the nearest singularity, or the decay frequency if that is less.
    singularity_distance: f64,
    /// The panels that the oscillation needs for each unit of frequency.
    panels_per_frequency: f64,
}

impl GradedMesh {
    fn new(transform: &Transform, lines: &[f64], singularity_distance: f64, cutoff: f64) -> Self {
        let samples = [cutoff, cutoff / LOWER_SAMPLE_DIVISOR];
        let rates = lines.iter().flat_map(|&line| samples.map(|u| transform.rate_of_change(line, u)));
        Self { singularity_distance, panels_per_frequency: rates.fold(0.0, f64::max) / RADIANS_PER_PANEL }
    }

    fn t(self, u: f64) -> f64 {
        (u / self.singularity_distance).asinh() + u * self.panels_per_frequency
    }

    /// The frequency at which t has a given value. The function t is concave, so Newton's steps rise to the root from
    /// any `u` below it.
    fn frequency(self, t: f64, mut u: f64) -> f64 {
        for _ in 0..MAX_MESH_NEWTON_STEPS {
            let step = (t - self.t(u)) / (u.hypot(self.singularity_distance).recip() + self.panels_per_frequency);
            u += step;
            if step <= MESH_TOLERANCE * u {
                break;
            }
        }
        u
    }

    /// ∫ integrand du from 0 to `cutoff`, with exactly `points` nodes.
    fn integrate(self, points: usize, cutoff: f64, integrand: impl Fn(f64) -> f64) -> f64 {
        let panels = points.div_ceil(PANEL_NODES);
        let length_in_t = self.t(cutoff) / panels as f64;
        let mut start = 0.0;
        let mut sum = 0.0;
        for panel in 1..=panels {
            let end = if panel == panels { cutoff } else { self.frequency(length_in_t * panel as f64, start) };
            let length = end - start;
            // These counts differ by at most 1, and add up to `points`.
            let rule = gauss_legendre((points + panel - 1) / panels);
            sum += length * rule.iter().map(|(node, weight)| weight * integrand(start + length * node)).sum::<f64>();
            start = end;
        }
        sum
    }
}

/// An integral over the frequency u, of the transform along one or two lines.
pub(super) struct Quadrature<'a> {
    pub lines: &'a [f64],
    /// The distance from the lines to the nearest pole of their integrands that is not on them.
    pub pole_distance: f64,
    /// The logarithm of the error from ending the integral at a given cutoff.
    pub ln_truncation_error: &'a dyn Fn(f64) -> f64,
}

impl Quadrature<'_> {
    /// The method that computes (1/π) ∫ integrand du, and hands it to `to_value`.
    pub fn tune(
        &self,
        transform: &Transform,
        given: &FourierSettings,
        integrand: impl Fn(&Transform, f64) -> f64 + 'static,
        to_value: impl Fn(&Transform, f64) -> f64 + 'static,
    ) -> TunedMethod {
        let decay_frequency =
            self.lines.iter().map(|&line| transform.decay_frequency(line)).fold(f64::INFINITY, f64::min);
        let mesh_for = |cutoff| GradedMesh::new(transform, self.lines, decay_frequency.min(self.pole_distance), cutoff);
        // The error of a panel with n nodes is proportional to the power 2n of its length in t.
        let points_needed = |cutoff: f64, ln_accuracy: f64| {
            let cutoff = given.cutoff.unwrap_or(cutoff);
            let nodes = PANEL_NODES as f64;
            let panels_per_unit_t = ((ln_accuracy - UNIT_PANEL_LN_ACCURACY) / (2.0 * nodes)).exp();
            nodes * mesh_for(cutoff).t(cutoff) * panels_per_unit_t
        };
        let balance = ErrorBalance::new(given, decay_frequency, self.ln_truncation_error, points_needed);
        let cutoff = given.cutoff.unwrap_or_else(|| round_setting(balance.cutoff));
        let mesh = mesh_for(cutoff);
        let sum = move |transform: &Transform| {
            to_value(transform, mesh.integrate(balance.points, cutoff, |u| integrand(transform, u)) / PI)
        };
        TunedMethod {
            settings: FourierSettings { cutoff: Some(cutoff), ..balance.settings() },
            balance,
            sum: Box::new(sum),
        }
    }
}
