//! Chooses among a few hyperbolas, from samples along each and along its two edges.

use std::f64::consts::TAU;

use super::lanes::{Instructions, LANES};
use super::nodes::{Integrand, Sizes};
use crate::contour::outline::Curve;

/// The edges' angles for a positive level: where the level makes the integrand die, where the law does, and others.
const SHAPES: [[f64; 2]; 6] = [[0.0, 1.25], [-0.6, 0.7], [-0.35, 1.0], [0.0, 0.6], [-0.3, 0.3], [-0.8, 0.1]];
/// The distance in y between samples.
const SPACING: f64 = 0.4;
const MAX_SAMPLES: usize = 96;
const MAX_BLOCKS: usize = 100;
/// The logarithm of the factor from an edge's highest point to a safe bound on its mass over π.
const SAFETY: f64 = 3.0;

/// An end of a ladder, or its middle.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub level: f64,
    /// A guess at the logarithm of the value, over its scale.
    pub ln_size: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub curve: Curve,
    /// Where the two edges cross the real axis.
    pub crossings: [f64; 2],
    pub step: f64,
    pub blocks: usize,
    /// The logarithm of the error that the step causes, for the first view and the last.
    pub ln_errors: [f64; 2],
    /// The logarithm of the largest term over the value.
    ln_cancellation: f64,
}

pub(super) struct Planner<'a> {
    pub instructions: Instructions,
    pub integrand: Integrand<'a>,
    /// In order of level.
    pub views: &'a [View],
    /// −ln of the relative error to aim for.
    pub depth: f64,
    /// The logarithm of the cancellation that the tolerance leaves room for.
    pub ln_room: f64,
}

/// Re z and the logarithm of the size, along a curve.
struct Profile {
    runs: [f64; MAX_SAMPLES],
    sizes: [f64; MAX_SAMPLES],
    count: usize,
}

/// The larger number, or NaN if the second is.
fn larger(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}

impl Profile {
    fn new() -> Self {
        Self { runs: [0.0; MAX_SAMPLES], sizes: [0.0; MAX_SAMPLES], count: 0 }
    }

    fn at(&self, index: usize, level: f64) -> f64 {
        self.sizes[index] - level * self.runs[index]
    }

    /// The highest point up to `reach`. A bend between samples may hide a peak, so it counts too.
    fn highest(&self, level: f64, reach: f64) -> f64 {
        let (position, first) = (reach / SPACING - 0.5, self.at(0, level));
        let (mut before, mut here, mut highest) = (first, first, first);
        for index in 0..=position as usize {
            let after = self.at(index + 1, level);
            let peak = here + larger(0.0, 2.0 * here - before - after) / 4.0;
            (before, here, highest) = (here, after, larger(highest, peak));
        }
        // This is above a rise that speeds up.
        larger(highest, before + (here - before) * position.fract())
    }
}

impl Planner<'_> {
    /// Samples one more block.
    fn extend(&self, profile: &mut Profile, curve: &Curve) -> Option<()> {
        let first = profile.count;
        let [runs, sizes] = self.instructions.run(Sizes { integrand: self.integrand, curve, first, step: SPACING });
        profile.runs.get_mut(first..first + LANES)?.copy_from_slice(&runs);
        profile.sizes[first..first + LANES].copy_from_slice(&sizes);
        profile.count += LANES;
        Some(())
    }

    /// The y past which the terms are negligible, and the largest term over the value.
    fn reach(&self, curve: &Curve) -> Option<(f64, f64)> {
        let (mut profile, mut last, mut largest) = (Profile::new(), f64::NEG_INFINITY, f64::NEG_INFINITY);
        let floor = -self.depth - 1.0;
        for index in 0.. {
            if index == profile.count {
                self.extend(&mut profile, curve)?;
            }
            let sizes = self.views.iter().map(|view| profile.at(index, view.level) - view.ln_size);
            let size = sizes.fold(f64::NEG_INFINITY, larger);
            if size < floor && size < last {
                // The fall speeds up, so the chord reaches the floor too soon.
                let share = ((last - floor) / (last - size)).clamp(0.0, 1.0);
                return Some(((index as f64 - 0.4 + share) * SPACING, largest));
            } else if size > self.ln_room + 10.0 || size.is_nan() {
                break;
            }
            (last, largest) = (size, larger(largest, size));
        }
        None
    }

    fn assess(&self, crossings: [f64; 2], angles: [f64; 2]) -> Option<Plan> {
        let margin = (angles[1] - angles[0]) / 2.0;
        let [left, middle, right] = [angles[0], angles[0] + margin, angles[1]].map(f64::sin_cos);
        let radius = (crossings[1] - crossings[0]) / (right.0 - left.0);
        let curve = |(sin, cos): (f64, f64)| Curve {
            crossing: crossings[0] + radius * (sin - left.0),
            lean: radius * sin,
            rise: radius * cos,
        };
        let (reach, ln_cancellation) = self.reach(&curve(middle))?;
        let mut masses = [f64::NEG_INFINITY; 3];
        for edge in [left, right] {
            let mut profile = Profile::new();
            while (profile.count as f64 - 0.5) * SPACING <= reach + 1e-9 {
                self.extend(&mut profile, &curve(edge))?;
            }
            for (mass, view) in masses.iter_mut().zip(self.views) {
                *mass = larger(*mass, profile.highest(view.level, reach) + SAFETY);
            }
        }
        let need = masses.iter().zip(self.views).map(|(mass, view)| mass - view.ln_size + self.depth).fold(8.0, larger);
        let blocks = (reach * need / (TAU * margin * LANES as f64)).ceil();
        if !(1.0..=MAX_BLOCKS as f64).contains(&blocks) {
            return None;
        }
        // A step of few bits makes every y exact.
        let step = f64::from_bits((reach / (blocks * LANES as f64)).to_bits() & !((1 << 20) - 1));
        let ln_errors = [0, self.views.len() - 1].map(|index| masses[index] - TAU * margin / step);
        Some(Plan { curve: curve(middle), crossings, step, blocks: blocks as usize, ln_errors, ln_cancellation })
    }

    /// The best shape, or the first whose nodes for all `members` cost less than looking further.
    pub fn plan(&self, crossings: [f64; 2], law_decides: bool, members: usize) -> Option<Plan> {
        let score = |plan: &Plan| plan.blocks as f64 * (1.0 + 4.0 * larger(0.0, plan.ln_cancellation - self.ln_room));
        let is_mirrored = self.views[self.views.len() / 2].level < 0.0;
        let mut best: Option<Plan> = None;
        for tried in 0..SHAPES.len() {
            let [low, high] = SHAPES[if tried < 2 && law_decides { 1 - tried } else { tried }];
            let found = self.assess(crossings, if is_mirrored { [-high, -low] } else { [low, high] });
            best = best.into_iter().chain(found).min_by(|a, b| score(a).total_cmp(&score(b)));
            if best.is_some_and(|best| (score(&best) - 4.0) * (1.0 + members as f64 / 4.0) < 20.0 * (tried + 1) as f64)
            {
                break;
            }
        }
        best
    }
}
