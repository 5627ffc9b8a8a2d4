//! Chooses among a few hyperbolas, from samples along each and along its two edges.

use std::f64::consts::TAU;

use super::nodes::{Block, Points, SharedFactor};
use crate::contour::path::Hyperbola;
use crate::real::{Instructions, LANES};

/// The angles of the two edges for a positive x. The first pair suits an integrand that e^(−zx) brings down, and the
/// second one that the law does.
const ANGLES: [[f64; 2]; 6] = [[0.0, 1.25], [-0.6, 0.7], [-0.35, 1.0], [0.0, 0.6], [-0.3, 0.3], [-0.8, 0.1]];
/// The distance in y between samples.
const SPACING: f64 = 0.4;
const MAX_SAMPLES: usize = 96;
const MAX_BLOCKS: usize = 100;
/// The logarithm of the factor, about 20, from the highest point of the two edges to the bound on their masses over π.
/// It allows for two edges, each as high as that over a length of 30 in y.
const LN_MASS_OVER_PEAK: f64 = 3.0;
/// The least damping of the edges, as a logarithm. It keeps the step short where they happen to be low.
const LEAST_LN_DAMPING: f64 = 8.0;
/// A path is given up once its terms pass the cancellation that there is room for by a factor of e to this power.
const HOPELESS_EXCESS: f64 = 10.0;

/// The first, the middle or the last integral of a ladder.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub reduced_x: f64,
    /// A guess at the logarithm of its value, over its scale.
    pub ln_size: f64,
}

#[derive(Clone, Copy)]
pub(super) struct QuickPlan {
    pub hyperbola: Hyperbola<f64>,
    /// Where the two edges cross the real axis.
    pub crossings: [f64; 2],
    pub step: f64,
    pub blocks: usize,
    /// The logarithm of the error that the step causes, for the first guess and for the last.
    pub ln_errors: [f64; 2],
    /// The logarithm of the largest term over the value.
    ln_cancellation: f64,
}

pub(super) struct Planner<'a> {
    pub instructions: Instructions,
    pub factor: SharedFactor<'a>,
    /// In order of their reduced x.
    pub guesses: &'a [Guess],
    /// −ln of the relative error to aim for.
    pub depth: f64,
    /// The logarithm of the cancellation that the tolerance leaves room for.
    pub ln_room: f64,
}

/// Re z and the logarithm of the shared factor's size, at the heights (k + ½) · `SPACING` of a hyperbola.
struct Samples {
    re: [f64; MAX_SAMPLES],
    ln_sizes: [f64; MAX_SAMPLES],
    count: usize,
}

/// The larger number, or NaN if either is.
fn larger(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}

impl Samples {
    fn new() -> Self {
        Self { re: [0.0; MAX_SAMPLES], ln_sizes: [0.0; MAX_SAMPLES], count: 0 }
    }

    /// The logarithm of the integrand's size at one sample.
    fn ln_size(&self, index: usize, reduced_x: f64) -> f64 {
        self.ln_sizes[index] - reduced_x * self.re[index]
    }

    /// The highest `ln_size` up to the height `reach`, also between the samples.
    fn highest(&self, reduced_x: f64, reach: f64) -> f64 {
        let position = reach / SPACING - 0.5;
        let mut here = self.ln_size(0, reduced_x);
        let mut before = here;
        let mut highest = here;
        for index in 0..=position as usize {
            let after = self.ln_size(index + 1, reduced_x);
            // A parabola rises above its highest sample by at most an eighth of its second difference. We allow twice that.
            highest = larger(highest, here + larger(0.0, 2.0 * here - before - after) / 4.0);
            before = here;
            here = after;
        }
        // At the reach itself we take the chord, which lies above a rise that speeds up.
        larger(highest, before + (here - before) * position.fract())
    }
}

impl Planner<'_> {
    /// Takes one more block of samples, unless there is no room for it.
    fn extend(&self, samples: &mut Samples, hyperbola: &Hyperbola<f64>) -> Option<()> {
        let first = samples.count;
        let blocks = &mut [Block::default()];
        self.instructions.run(Points {
            factor: self.factor,
            hyperbola,
            first,
            step: SPACING,
            is_for_plan: true,
            blocks,
            terms: None,
        });
        samples.re.get_mut(first..first + LANES)?.copy_from_slice(&blocks[0].z[0]);
        samples.ln_sizes[first..first + LANES].copy_from_slice(&blocks[0].ln_size);
        samples.count += LANES;
        Some(())
    }

    /// The height past which the terms are negligible, and the logarithm of the largest term over the value.
    fn reach(&self, hyperbola: &Hyperbola<f64>) -> Option<(f64, f64)> {
        let mut samples = Samples::new();
        let mut last = f64::NEG_INFINITY;
        let mut largest = f64::NEG_INFINITY;
        let floor = -self.depth - 1.0;
        for index in 0.. {
            if index == samples.count {
                self.extend(&mut samples, hyperbola)?;
            }
            let sizes = self.guesses.iter().map(|guess| samples.ln_size(index, guess.reduced_x) - guess.ln_size);
            let size = sizes.fold(f64::NEG_INFINITY, larger);
            if size < floor && size < last {
                // The fall speeds up, so the chord reaches the floor too soon, and we add a tenth of a spacing.
                let share = ((last - floor) / (last - size)).clamp(0.0, 1.0);
                return Some(((index as f64 - 0.4 + share) * SPACING, largest));
            } else if size > self.ln_room + HOPELESS_EXCESS || size.is_nan() {
                break;
            }
            last = size;
            largest = larger(largest, size);
        }
        None
    }

    /// The plan whose edges have these crossings and angles, if it has few enough nodes.
    fn assess(&self, crossings: [f64; 2], angles: [f64; 2]) -> Option<QuickPlan> {
        let margin = (angles[1] - angles[0]) / 2.0;
        let at_angle = Hyperbola::family(crossings, angles);
        let hyperbola = at_angle(angles[0] + margin);
        let (reach, ln_cancellation) = self.reach(&hyperbola)?;
        let mut ln_masses = [f64::NEG_INFINITY; 3];
        for edge in angles.map(at_angle) {
            let mut samples = Samples::new();
            while (samples.count as f64 - 0.5) * SPACING <= reach + 1e-9 {
                self.extend(&mut samples, &edge)?;
            }
            for (ln_mass, guess) in ln_masses.iter_mut().zip(self.guesses) {
                *ln_mass = larger(*ln_mass, samples.highest(guess.reduced_x, reach) + LN_MASS_OVER_PEAK);
            }
        }
        let ln_dampings =
            ln_masses.iter().zip(self.guesses).map(|(ln_mass, guess)| ln_mass - guess.ln_size + self.depth);
        let blocks = (reach * ln_dampings.fold(LEAST_LN_DAMPING, larger) / (TAU * margin * LANES as f64)).ceil();
        if !(1.0..=MAX_BLOCKS as f64).contains(&blocks) {
            return None;
        }
        // A step whose last 20 bits are 0 makes every node an exact double.
        let step = f64::from_bits((reach / (blocks * LANES as f64)).to_bits() & !((1 << 20) - 1));
        // The last two terms say little of the dropped ones if they may lie in a dip. Then the plan's aim stands for those.
        let ln_dropped = |guess: Guess| {
            if self.factor.cumulant.oscillates() { guess.ln_size - self.depth } else { f64::NEG_INFINITY }
        };
        let ln_error = |index: usize| larger(ln_masses[index] - TAU * margin / step, ln_dropped(self.guesses[index]));
        let ln_errors = [0, self.guesses.len() - 1].map(ln_error);
        Some(QuickPlan { hyperbola, crossings, step, blocks: blocks as usize, ln_errors, ln_cancellation })
    }

    /// The best plan among `ANGLES`, or the first whose nodes for all `members` cost less than looking further.
    /// `law_decides` says that the law, and not e^(−zx), is likely to bring the integrand down.
    pub fn plan(&self, crossings: [f64; 2], law_decides: bool, members: usize) -> Option<QuickPlan> {
        // The blocks, with a penalty for cancellation that the tolerance has no room for.
        let score =
            |plan: &QuickPlan| plan.blocks as f64 * (1.0 + 4.0 * larger(0.0, plan.ln_cancellation - self.ln_room));
        let is_mirrored = self.guesses[self.guesses.len() / 2].reduced_x < 0.0;
        let mut best: Option<QuickPlan> = None;
        for tried in 0..ANGLES.len() {
            let [low, high] = ANGLES[if tried < 2 && law_decides { 1 - tried } else { tried }];
            let found = self.assess(crossings, if is_mirrored { [-high, -low] } else { [low, high] });
            best = best.into_iter().chain(found).min_by(|a, b| score(a).total_cmp(&score(b)));
            // No plan has much fewer than 4 blocks, a member adds a quarter to a block's time, and a look costs 20.
            let possible_saving = |best: &QuickPlan| (score(best) - 4.0) * (1.0 + members as f64 / 4.0);
            if best.is_some_and(|best| possible_saving(&best) < 20.0 * (tried + 1) as f64) {
                break;
            }
        }
        best
    }
}
