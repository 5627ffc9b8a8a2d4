//! Looks for the hyperbola that needs the fewest nodes.
//!
//! A proposal is given by its two edges: where each crosses the real axis, and its angle. Wider angles allow a
//! longer step, until the integrand rises on an edge. We try a few shapes, and then move one coordinate at a time,
//! for as long as the nodes saved repay the search.
//!
//! The *depth* is −ln of the error to aim for, over the value. The *reach* is the height of the last node. The numbers
//! in this file were tuned on the reference cases. They affect the time, and never a digit.

use std::f64::consts::TAU;

use super::path::{Hyperbola, Path};
use super::profile::Profile;

/// No edge leans further from the vertical than this.
const MAX_ANGLE: f64 = 1.5;
/// The greatest reach that is looked for.
const MAX_REACH: f64 = 1e6;
/// The angles of the two edges to start from, for a positive x. The first suits an integrand that e^(−zx) brings
/// down, and the second one that the law does. The later ones are tried only while the search can afford them.
const ANGLES: [[f64; 2]; 10] = [
    [0.0, 1.2],
    [-0.55, 0.65],
    [0.0, 0.5],
    [-1.25, 1.25],
    [-0.2, 0.2],
    [-0.8, 0.0],
    [0.0, 0.1],
    [-0.1, 0.0],
    [-0.02, 0.02],
    [-0.001, 0.001],
];
/// The time for one look at the integrand, in nanoseconds.
const LOOK_COST: f64 = 130.0;
const MAX_LOOKS: usize = 200_000;
/// The share of the predicted time of the nodes that the search may take.
const SEARCH_SHARE: f64 = 0.12;
/// The logarithm of the factor from an edge's highest sample to the mass that its certificate will find.
const LN_MASS_OVER_PEAK: f64 = 2.5;
/// The most rounds of the compass search.
const MAX_ROUNDS: usize = 40;

/// The coordinates of a proposal: for each edge, the logarithm of its distance from z₀ (see `crossing`), and then
/// for each edge its angle.
type Coordinates = [f64; 4];

#[derive(Clone, Copy, Debug)]
pub(super) struct Proposal {
    pub path: Path,
    pub step: f64,
    pub reach: f64,
    /// The logarithm of the largest number that is rounded, over the value.
    pub ln_rounded: f64,
    /// The number of nodes, weighted by what their cancellation costs.
    score: f64,
}

pub(super) struct Search<'a> {
    profile: &'a Profile,
    depth: f64,
    /// The time of one node, in nanoseconds.
    node_cost: f64,
    /// Whether cancellation costs digits, as in doubles, and not just time.
    is_precision_fixed: bool,
    /// The looks at the integrand so far.
    looks: usize,
}

/// The next height to sample. Far out the integrand is smooth, so the spacing grows in proportion.
fn next_height(y: f64, spacing: f64) -> f64 {
    y + spacing + (y - 8.0).max(0.0) / 6.0
}

impl<'a> Search<'a> {
    pub fn new(profile: &'a Profile, depth: f64, node_cost: f64, is_precision_fixed: bool) -> Self {
        Self { profile, depth, node_cost, is_precision_fixed, looks: 0 }
    }

    /// Where an edge crosses the real axis. It is about e^ln_distance from z₀, but stays 1% short of the strip's end.
    fn crossing(&self, edge: usize, ln_distance: f64) -> f64 {
        let sign = if edge == 0 { -1.0 } else { 1.0 };
        sign / (1.01 / self.profile.room(edge) + (-ln_distance).exp())
    }

    /// The first coordinate of an edge: where the integrand has risen by a part of the depth, or the strip ends.
    fn first_ln_distance(&self, edge: usize, width: f64) -> f64 {
        let allowed_rise = if self.is_precision_fixed { 2.5 } else { 0.15 * self.depth + 1.0 };
        let limit = (6.0 * self.profile.room(edge)).ln();
        let mut ln_distance = width.ln().min(limit);
        while ln_distance < limit.min(width.ln() + 30.0)
            && self.profile.exponent_at(self.crossing(edge, ln_distance + 0.5)) < allowed_rise
        {
            ln_distance += 0.5;
        }
        ln_distance
    }

    /// The height beyond which the path is negligible, and the largest `ln_rounded` before it. It is `None` if there
    /// is no such height below `limit`.
    fn reach(&mut self, hyperbola: &Hyperbola<f64>, limit: f64) -> Option<(f64, f64)> {
        let mut y = 0.1;
        let mut last = self.profile.size(hyperbola, y);
        let mut ln_rounded = last.ln_rounded;
        while y < limit && last.ln_term < 3.0 * self.depth + MAX_REACH {
            let next_y = next_height(y, if y < 1.0 { 0.4 } else { 0.6 });
            let next = self.profile.size(hyperbola, next_y);
            self.looks += 1;
            // Terms that fall at this rate add up to the last one over the rate.
            let rate = (last.ln_term - next.ln_term) / (next_y - y);
            let floor = -self.depth + rate.min(1.0).ln() - 1.0;
            if next.ln_term < floor {
                return Some((self.height_at_floor(hyperbola, floor, y, next_y), ln_rounded));
            }
            y = next_y;
            last = next;
            ln_rounded = ln_rounded.max(next.ln_rounded);
        }
        None
    }

    /// The height between `low` and `high` at which the logarithm of the term falls below `floor`, by bisection.
    fn height_at_floor(&mut self, hyperbola: &Hyperbola<f64>, floor: f64, mut low: f64, mut high: f64) -> f64 {
        while high - low > 0.02 {
            self.looks += 1;
            let middle = (low + high) / 2.0;
            if self.profile.size(hyperbola, middle).ln_term < floor { high = middle } else { low = middle }
        }
        high
    }

    /// The logarithm of an edge's mass, over the value.
    fn ln_mass(&mut self, edge: &Hyperbola<f64>, reach: f64) -> f64 {
        // A flat hyperbola passes the singular points quickly, so it is sampled more densely.
        let spacing = 0.25 + 0.5 * edge.rise / edge.rise.hypot(edge.lean);
        let mut highest = self.profile.size(edge, reach).ln_term;
        let mut y = 0.0;
        while y < reach {
            let ln_term = self.profile.size(edge, y).ln_term;
            self.looks += 1;
            y = next_height(y, if ln_term < highest - 25.0 { 2.0 * spacing } else { spacing });
            highest = highest.max(ln_term);
        }
        highest + LN_MASS_OVER_PEAK
    }

    /// The proposal at these coordinates, if its score is below `to_beat`.
    fn assess(&mut self, coordinates: Coordinates, to_beat: f64) -> Option<Proposal> {
        let [left, right] = [0, 1].map(|edge| self.crossing(edge, coordinates[edge]));
        let angles = [coordinates[2], coordinates[3]];
        let opening = angles[1] - angles[0];
        if !(opening > 0.0 && angles[0] >= -MAX_ANGLE && angles[1] <= MAX_ANGLE) {
            return None;
        }
        let at_angle = Hyperbola::family([left, right], angles);
        let mut angle = (angles[0] + angles[1]) / 2.0;
        let limit = MAX_REACH.min(to_beat * TAU * opening / self.depth);
        let (mut reach, mut ln_rounded) = self.reach(&at_angle(angle), limit)?;
        // By how much each edge's mass must be damped. The last node may lie a little beyond the reach.
        let farthest = reach + (0.02 * reach).min(0.3);
        let ln_dampings = angles.map(|edge| (self.ln_mass(&at_angle(edge), farthest) + self.depth).max(3.0));

        // The edge with the larger mass gets the larger margin, unless that lengthens the path.
        let share = (ln_dampings[0] / (ln_dampings[0] + ln_dampings[1])).clamp(0.2, 0.8);
        if (share - 0.5).abs() > 0.03 && !self.is_precision_fixed {
            let moved = angles[0] + share * opening;
            if let Some(found) = self.reach(&at_angle(moved), limit).filter(|found| found.0 < 1.02 * reach) {
                angle = moved;
                (reach, ln_rounded) = found;
            }
        }
        let margins = [angle - angles[0], angles[1] - angle];
        let step = (TAU * margins[0] / ln_dampings[0]).min(TAU * margins[1] / ln_dampings[1]).min(1.0);
        let penalty = match self.is_precision_fixed {
            true => (1.0 + (ln_rounded - 4.0).min(200.0).exp()).powf(0.6),
            false => (1.0 + ln_rounded.max(0.0) / (self.depth + 60.0)).powf(1.5),
        };
        let score = (reach / step + 4.0) * penalty;
        let path = Path { hyperbola: at_angle(angle), margins };
        (score < to_beat).then_some(Proposal { path, step, reach, ln_rounded, score })
    }

    /// The best proposal found, if the integrand dies away on any. `width` is that of the saddle.
    pub fn run(&mut self, width: f64) -> Option<Proposal> {
        let [left, right] = [0, 1].map(|edge| self.first_ln_distance(edge, width));
        let is_mirrored = self.profile.middle().tilted_x.is_sign_negative();
        let mut best: Option<(Coordinates, Proposal)> = None;
        for (index, [low, high]) in ANGLES.into_iter().enumerate() {
            // The narrow shapes at the end of the list seldom win where any other works.
            let generosity = if index < 6 { 2.0 } else { 0.1 };
            if index >= 2 && best.is_some_and(|(_, best)| !self.can_afford(&best, generosity)) {
                break;
            }
            let coordinates = if is_mirrored { [left, right, -high, -low] } else { [left, right, low, high] };
            if let Some(found) = self.assess(coordinates, best.map_or(f64::INFINITY, |(_, best)| best.score)) {
                best = Some((coordinates, found));
            }
        }
        let (coordinates, best) = best?;
        Some(self.refine(coordinates, best))
    }

    fn can_afford(&self, best: &Proposal, generosity: f64) -> bool {
        let allowance = generosity * SEARCH_SHARE * best.score * self.node_cost;
        self.looks < MAX_LOOKS && (self.looks as f64) * LOOK_COST < allowance
    }

    /// A compass search, whose move in each coordinate grows on success, and turns and shrinks on failure.
    fn refine(&mut self, mut coordinates: Coordinates, mut best: Proposal) -> Proposal {
        let turn = 0.2 * (coordinates[3] - coordinates[2]);
        let mut moves = [0.8, 0.8, -turn, turn];
        for round in 0..MAX_ROUNDS {
            let least_turn = 0.01 * (coordinates[3] - coordinates[2]);
            let least_moves = [0.1, 0.1, least_turn, least_turn];
            for index in [3, 2, 0, 1] {
                if !self.can_afford(&best, 1.0) {
                    return best;
                }
                if moves[index].abs() < least_moves[index] {
                    continue;
                }
                let mut moved = coordinates;
                moved[index] += moves[index];
                match self.assess(moved, 0.998 * best.score) {
                    Some(found) => {
                        coordinates = moved;
                        best = found;
                        moves[index] *= 1.3;
                    }
                    None => moves[index] *= if round == 0 { -1.0 } else { -0.6 },
                }
            }
        }
        best
    }
}
