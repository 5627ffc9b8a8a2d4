//! Looks for the hyperbola that needs the fewest nodes.
//!
//! A candidate is its two edges: where each crosses the real axis, and its angle. Wider angles
//! allow a longer step, until the integrand rises on an edge. We try a few shapes, and then move
//! one coordinate at a time, for as long as the nodes saved repay the search.

use std::f64::consts::TAU;

use super::outline::{Curve, Outline};
use super::path::Path;

/// No edge leans further from the vertical than this.
const MAX_ANGLE: f64 = 1.5;
/// The greatest height y that a path may need.
const MAX_REACH: f64 = 1e6;
/// The edges' angles to start from, for a positive level. The last few lean the other way.
const SHAPES: [(f64, f64); 10] = [
    (0.0, 1.2),
    (-0.55, 0.65),
    (0.0, 0.5),
    (-1.25, 1.25),
    (-0.2, 0.2),
    (-0.8, 0.0),
    (0.0, 0.1),
    (-0.1, 0.0),
    (-0.02, 0.02),
    (-0.001, 0.001),
];
/// The time for one look at the integrand, in nanoseconds.
const LOOK_COST: f64 = 130.0;
/// The share of the predicted time of the nodes that the search may take.
const SEARCH_SHARE: f64 = 0.12;

/// The logarithms of the edges' distances from z₀ (see `crossing`), then their angles.
type Shape = [f64; 4];

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub path: Path,
    pub step: f64,
    pub reach: f64,
    /// The logarithm of the largest rounded quantity, over the value.
    pub ln_noise: f64,
    /// The nodes, weighted by what their cancellation costs.
    score: f64,
}

pub(super) struct Search<'a> {
    pub outline: &'a Outline,
    /// −ln of the error to aim for, over the value.
    pub depth: f64,
    /// The time of one node, in nanoseconds.
    pub node_cost: f64,
    /// Whether cancellation costs digits, as in doubles, and not just time.
    pub is_precision_fixed: bool,
    pub looks: usize,
}

fn next_height(y: f64, step: f64) -> f64 {
    y + step + (y - 8.0).max(0.0) / 6.0
}

impl Search<'_> {
    /// Where an edge crosses. It never leaves the strip.
    fn crossing(&self, edge: usize, ln_distance: f64) -> f64 {
        (2.0 * edge as f64 - 1.0) / (1.01 / self.outline.room(edge) + (-ln_distance).exp())
    }

    /// The coordinate at which the integrand has risen by a part of the depth, or the strip ends.
    fn first_crossing(&self, edge: usize, width: f64) -> f64 {
        let rise = if self.is_precision_fixed { 2.5 } else { 0.15 * self.depth + 1.0 };
        let limit = (6.0 * self.outline.room(edge)).ln();
        let mut ln_distance = width.ln().min(limit);
        while ln_distance < limit.min(width.ln() + 30.0)
            && self.outline.rise_at(self.crossing(edge, ln_distance + 0.5)) < rise
        {
            ln_distance += 0.5;
        }
        ln_distance
    }

    /// The height at which the rest of the path is negligible, and the largest noise before it.
    fn reach(&mut self, curve: &Curve, limit: f64) -> Option<(f64, f64)> {
        let (mut y, mut last) = (0.1, self.outline.size(curve, 0.1));
        let mut ln_noise = last.ln_noise;
        while y < limit && last.ln_term < 3.0 * self.depth + MAX_REACH {
            let next_y = next_height(y, if y < 1.0 { 0.4 } else { 0.6 });
            let next = self.outline.size(curve, next_y);
            self.looks += 1;
            let slope = (last.ln_term - next.ln_term) / (next_y - y);
            let floor = -self.depth + slope.min(1.0).ln() - 1.0;
            if next.ln_term < floor {
                let (mut low, mut high) = (y, next_y);
                while high - low > 0.02 {
                    self.looks += 1;
                    let middle = (low + high) / 2.0;
                    if self.outline.size(curve, middle).ln_term < floor { high = middle } else { low = middle }
                }
                return Some((high, ln_noise));
            }
            (y, last, ln_noise) = (next_y, next, ln_noise.max(next.ln_noise));
        }
        None
    }

    /// The logarithm of an edge's mass, over the value.
    fn ln_mass(&mut self, curve: &Curve, reach: f64) -> f64 {
        // A flat hyperbola passes the singular points quickly.
        let step = 0.25 + 0.5 * curve.rise / curve.rise.hypot(curve.lean);
        let (mut y, mut most) = (0.0, self.outline.size(curve, reach).ln_term);
        while y < reach {
            let size = self.outline.size(curve, y).ln_term;
            (y, most) = (next_height(y, if size < most - 25.0 { 2.0 * step } else { step }), most.max(size));
            self.looks += 1;
        }
        most + 2.5
    }

    fn assess(&mut self, shape: Shape, to_beat: f64) -> Option<Candidate> {
        let [left, right] = [0, 1].map(|edge| self.crossing(edge, shape[edge]));
        let angles = [shape[2], shape[3]];
        let opening = angles[1] - angles[0];
        if !(opening > 0.0 && angles[0] >= -MAX_ANGLE && angles[1] <= MAX_ANGLE) {
            return None;
        }
        let radius = (right - left) / (angles[1].sin() - angles[0].sin());
        let curve = |angle: f64| {
            let (sin, cos) = angle.sin_cos();
            Curve { crossing: left + radius * (sin - angles[0].sin()), lean: radius * sin, rise: radius * cos }
        };
        let mut angle = (angles[0] + angles[1]) / 2.0;
        let limit = MAX_REACH.min(to_beat * TAU * opening / self.depth);
        let (mut reach, mut ln_noise) = self.reach(&curve(angle), limit)?;
        let needs =
            angles.map(|edge| (self.ln_mass(&curve(edge), reach + (0.02 * reach).min(0.3)) + self.depth).max(3.0));
        // The edge with the larger mass gets the larger margin.
        let share = (needs[0] / (needs[0] + needs[1])).clamp(0.2, 0.8);
        if (share - 0.5).abs() > 0.03 && !self.is_precision_fixed {
            let moved = angles[0] + share * opening;
            if let Some(found) = self.reach(&curve(moved), limit).filter(|found| found.0 < 1.02 * reach) {
                (angle, (reach, ln_noise)) = (moved, found);
            }
        }
        let margins = [angle - angles[0], angles[1] - angle];
        let step = (TAU * margins[0] / needs[0]).min(TAU * margins[1] / needs[1]).min(1.0);
        let penalty = match self.is_precision_fixed {
            true => (1.0 + (ln_noise - 4.0).min(200.0).exp()).powf(0.6),
            false => (1.0 + ln_noise.max(0.0) / (self.depth + 60.0)).powf(1.5),
        };
        let Curve { crossing, lean, rise } = curve(angle);
        let score = (reach / step + 4.0) * penalty;
        (score < to_beat).then_some(Candidate {
            path: Path { crossing, lean, rise, margins },
            step,
            reach,
            ln_noise,
            score,
        })
    }

    /// The best candidate found, if the integrand dies away on any. `width` is that of the saddle.
    pub fn run(&mut self, width: f64) -> Option<Candidate> {
        let crossings = [0, 1].map(|edge| self.first_crossing(edge, width));
        let level = self.outline.views[self.outline.views.len() / 2].level;
        let mut best: Option<(Shape, Candidate)> = None;
        for (index, (first, second)) in SHAPES.into_iter().enumerate() {
            if index >= 2 && best.is_some_and(|(_, best)| !self.can_afford(&best, if index < 6 { 2.0 } else { 0.1 })) {
                break;
            }
            let angles = if level.is_sign_negative() { (-second, -first) } else { (first, second) };
            let shape = [crossings[0], crossings[1], angles.0, angles.1];
            if let Some(found) = self.assess(shape, best.map_or(f64::INFINITY, |(_, best)| best.score)) {
                best = Some((shape, found));
            }
        }
        let (shape, best) = best?;
        Some(self.refine(shape, best))
    }

    fn can_afford(&self, best: &Candidate, generosity: f64) -> bool {
        let allowance = generosity * SEARCH_SHARE * best.score * self.node_cost;
        self.looks < 200_000 && (self.looks as f64) * LOOK_COST < allowance
    }

    /// A compass search, whose step in each coordinate grows on success and turns on failure.
    fn refine(&mut self, mut shape: Shape, mut best: Candidate) -> Candidate {
        let turn = 0.2 * (shape[3] - shape[2]);
        let mut steps = [0.8, 0.8, -turn, turn];
        for round in 0..40 {
            let smallest = [0.1, 0.1, 0.01 * (shape[3] - shape[2]), 0.01 * (shape[3] - shape[2])];
            for coordinate in [3, 2, 0, 1] {
                if !self.can_afford(&best, 1.0) {
                    return best;
                }
                if steps[coordinate].abs() < smallest[coordinate] {
                    continue;
                }
                let mut moved = shape;
                moved[coordinate] += steps[coordinate];
                match self.assess(moved, 0.998 * best.score) {
                    Some(found) => (shape, best, steps[coordinate]) = (moved, found, 1.3 * steps[coordinate]),
                    None => steps[coordinate] *= if round == 0 { -1.0 } else { -0.6 },
                }
            }
        }
        best
    }
}
