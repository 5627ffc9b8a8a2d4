//! The values of a ladder in doubles: the plan, the nodes, the residues and the error bound.
//!
//! The bound is the sum of three estimates: the rounding errors to first order, the error of the step from the sampled
//! edges, and the dropped nodes from the last two terms.

use std::f64::consts::{PI, TAU};

use super::nodes::{Block, Factor, Points, SharedFactor, Terms};
use super::plan::{Guess, Planner, QuickPlan};
use crate::integral::{Crossing, Payout, PayoutNumbers, Pole, Saddle, ShiftedWeight, Weight};
use crate::law::{Cumulant, Direction};
use crate::real::{Approx, Instructions, UNIT};

/// The largest size of the logarithm of a value over its scale. Terms that matter are then far from underflow.
const MAX_LN_SIZE: f64 = 500.0;
/// More than all the terms lose by underflow, since the exponential stops at e^−700 and no weight is above 1e50.
const UNDERFLOW: f64 = 1e-240;
/// A value outside this range is left to the general contour, whose exponents are wider.
const SAFE_SIZES: std::ops::Range<f64> = 1e-290..1e290;
/// The largest error of the exponent at the saddle for which a bound of first order is trusted. This also keeps out an x
/// that doubles cannot tell from the end of a half line, since the saddle then lies beyond 1/|x|.
const MAX_EXPONENT_ERROR: f64 = 1e-3;
/// The farthest saddle. The squares of the nodes around it are far from overflow.
const MAX_SADDLE: f64 = 1e15;
/// The roundings between the sum of the terms and the value: of step/π, of two products, of adding the lanes, and of
/// adding the residues.
const FINAL_ROUNDINGS: f64 = 8.0;
/// The roundings of the exponent 2πθ/step in a pole's share, of which most are those of the angle θ.
const SHARE_ROUNDINGS: f64 = 16.0;
/// The dropped terms are taken to fall geometrically, at the rate of the last two, and their sum is multiplied by this.
/// The fall speeds up on a hyperbola, so the factor is a margin for the cap of the rectangle, which is not sampled.
const TAIL_SAFETY: f64 = 24.0;
/// Terms that fall by less than 2% show no rate. The dropped ones then count as `TAIL_WITHOUT_RATE` times the last,
/// which is more than the 1,200 that the slowest rate gives.
const SLOWEST_FALL: f64 = 0.98;
const TAIL_WITHOUT_RATE: f64 = 2000.0;
/// Allows for a guess at the value that is too high by a factor of e to this power.
const GUESS_MARGIN: f64 = 3.0;
/// The roundings that a term's error is expected to come to, for judging how much cancellation a tolerance allows.
const EXPECTED_ROUNDINGS: f64 = 1000.0;

/// A derivative's factor changes sign, and more cancels in its integral. So its plan aims lower by a factor of e to this
/// power, and the general contour would not improve on the second of these bounds by enough to repay its time.
const DERIVATIVE_DEPTH: f64 = 4.0;
const GOOD_DERIVATIVE: f64 = 2e-12;

/// One integral of a ladder.
#[derive(Clone, Copy)]
pub(crate) struct Rung {
    reduced_x: Approx,
    crossing: Crossing,
    scale: Approx,
    residues: [Approx; 2],
    /// For a derivative in a parameter, the index of its weight among the ladder's `derivatives`.
    derivative: Option<usize>,
    /// The value and its error bound, once they meet the tolerance.
    pub result: Option<Approx>,
    /// The caller's own number for the integral.
    pub index: usize,
}

impl Rung {
    #[inline]
    pub fn new(
        payout: &Payout<Approx>,
        numbers: &PayoutNumbers<Approx>,
        derivative: Option<usize>,
        index: usize,
    ) -> Self {
        let residues = Pole::BOTH.map(|pole| *numbers.residue(pole));
        Self {
            reduced_x: numbers.reduced_x,
            crossing: payout.crossing,
            scale: numbers.scale,
            residues,
            derivative,
            result: None,
            index,
        }
    }
}

/// The law and the powers of the weight that some rungs share.
pub(crate) struct QuickLadder<'a> {
    pub instructions: Instructions,
    pub cumulant: &'a Cumulant<Approx>,
    pub weight: Weight,
    pub derivatives: &'a [ShiftedWeight<Approx>],
    /// The relative error to aim for, and the largest to accept.
    pub aim: f64,
    pub tolerance: f64,
}

/// The part of a pole's residue that a value needs besides the sum over the nodes.
#[derive(Clone, Copy, Default)]
struct Correction {
    /// What to multiply the residue by, for a value whose path is on the left of the pole, and on its right.
    multiples: [f64; 2],
    /// The error of either.
    error: f64,
}

impl Correction {
    /// As in the general contour, the nodes pick up 1/(1 + e^(2πθ / step)) of a pole between the edges, where θ is
    /// the turn that takes the path through it.
    fn new(pole: f64, plan: &QuickPlan) -> Self {
        if !(plan.crossings[0] < pole && pole < plan.crossings[1]) {
            return Self { multiples: if pole <= plan.crossings[0] { [-1.0, 0.0] } else { [0.0, 1.0] }, error: 0.0 };
        }
        let path = &plan.hyperbola;
        let gap = pole - path.crossing;
        // The lean and the rise of the hyperbola through the pole.
        let lean = path.lean + gap;
        let rise = (path.rise * path.rise - (lean + path.lean) * gap).sqrt();
        let cosine = rise * path.rise + lean * path.lean;
        // This is lean · path.rise − rise · path.lean, without its cancellation.
        let sine = gap * (path.rise + path.lean * (lean + path.lean) / (rise + path.rise));
        let exponent = TAU * sine.atan2(cosine) / plan.step;
        let growth = exponent.exp();
        let (taken, missed) = (1.0 / (1.0 + growth), 1.0 / (1.0 + growth.recip()));
        Self { multiples: [-taken, missed], error: SHARE_ROUNDINGS * UNIT * exponent.abs() * taken * missed }
    }
}

impl QuickLadder<'_> {
    /// Fills in the result of each rung that can be had to the tolerance. It reorders the rungs.
    pub fn evaluate(&self, rungs: &mut [Rung]) {
        rungs.sort_by(|a, b| a.reduced_x.value.total_cmp(&b.reduced_x.value));
        // The sign of x decides which way the path leans.
        let (negative, positive) = rungs.split_at_mut(rungs.partition_point(|rung| rung.reduced_x.value < 0.0));
        for side in [negative, positive].into_iter().filter(|side| !side.is_empty()) {
            self.evaluate_or_split(side, 0.0);
        }
    }

    /// Tries one path for all the rungs. Those that miss are tried again with more depth, or else in two halves.
    fn evaluate_or_split(&self, rungs: &mut [Rung], extra_depth: f64) {
        let shortfall = self.try_one_path(rungs, extra_depth);
        let Some(first) = rungs.iter().position(|rung| rung.result.is_none()) else { return };
        let count = rungs[first..].iter().rposition(|rung| rung.result.is_none()).unwrap_or(0) + 1;
        let rest = &mut rungs[first..first + count];
        match shortfall {
            Some(shortfall) if extra_depth == 0.0 && shortfall > 0.0 => self.evaluate_or_split(rest, shortfall + 2.0),
            _ if count > 1 => rest.chunks_mut(count.div_ceil(2)).for_each(|half| self.evaluate_or_split(half, 0.0)),
            _ => {}
        }
    }

    /// A guess at a rung's value, with its saddle and the law's activity there. It is `None` beyond the safe sizes.
    fn guess(&self, rung: &Rung) -> Option<(Guess, Saddle, f64)> {
        let saddle = Saddle::find(self.cumulant, rung.reduced_x);
        let z = saddle.point.z.value;
        let exponent = self.cumulant.value(&saddle.point).value - z * rung.reduced_x.value;
        let activity = self.cumulant.activity(&saddle.point);
        let ln_integral = exponent + saddle.ln_integral(self.weight, z, activity);
        let residue =
            |pole: Pole| f64::from(rung.crossing.passes(pole, Crossing::at(z))) * rung.residues[pole as usize].value;
        let residues = (residue(Pole::Zero) + residue(Pole::One)) / rung.scale.value;
        let guess = Guess { reduced_x: rung.reduced_x.value, ln_size: ln_integral.max(residues.abs().ln() - 1.0) };
        let is_safe = guess.ln_size.abs() < MAX_LN_SIZE
            && z.abs() < MAX_SADDLE
            && z.abs() * rung.reduced_x.error < MAX_EXPONENT_ERROR;
        is_safe.then_some((guess, saddle, activity))
    }

    /// One plan for all the rungs. It returns the most depth that a rung lacked, if more would help.
    fn try_one_path(&self, rungs: &mut [Rung], extra_depth: f64) -> Option<f64> {
        let last = rungs.len() - 1;
        let (middle, saddle, activity) = self.guess(&rungs[last / 2])?;
        let mut guesses = [middle; 3];
        let is_spread = rungs[0].reduced_x != rungs[last].reduced_x;
        if is_spread {
            guesses[0] = self.guess(&rungs[0])?.0;
            guesses[2] = self.guess(&rungs[last])?.0;
        }
        let envelope = (!self.derivatives.is_empty()).then_some([saddle.point.z.value, saddle.width]);
        let extra_depth = extra_depth + envelope.map_or(0.0, |_| DERIVATIVE_DEPTH);
        let depth = GUESS_MARGIN + extra_depth - self.aim.ln();
        let ln_room = (self.tolerance / (EXPECTED_ROUNDINGS * UNIT)).ln();
        let factor = SharedFactor { cumulant: self.cumulant, weight: self.weight, envelope };
        let guesses = &guesses[..if is_spread { 3 } else { 1 }];
        let planner = Planner { instructions: self.instructions, factor, guesses, depth, ln_room };
        let law_decides = activity > 0.3 * depth || self.cumulant.order() >= 1.0;
        let plan = planner.plan(crossings(&saddle, 2.5 + 0.5 * ln_room.max(0.0)), law_decides, rungs.len())?;
        let mut blocks = vec![Block::default(); plan.blocks];
        let (hyperbola, step) = (&plan.hyperbola, plan.step);
        let mut stored = Vec::with_capacity(envelope.map_or(0, |_| 4 * plan.blocks));
        let terms = envelope.map(|_| &mut stored);
        self.instructions.run(Points {
            factor,
            hyperbola,
            first: 0,
            step,
            is_for_plan: false,
            blocks: &mut blocks,
            terms,
        });
        let with_factor = |weight| {
            let mut blocks = blocks.clone();
            let size =
                self.instructions.run(Factor { cumulant: self.cumulant, weight, terms: &stored, blocks: &mut blocks });
            (blocks, size)
        };
        let derivatives: Vec<_> = self.derivatives.iter().map(with_factor).collect();
        let mut corrections = [Correction::default(); 2];
        for pole in self.weight.poles() {
            corrections[pole as usize] = Correction::new(pole.position(), &plan);
        }

        // By Hölder's inequality, the logarithm of an edge's mass is convex in x, so the chord lies above it.
        let lowest = rungs[0].reduced_x.value;
        let span = rungs[last].reduced_x.value - lowest;
        let slope = if span > 0.0 { (plan.ln_errors[1] - plan.ln_errors[0]) / span } else { 0.0 };
        let mut shortfall = 1.0f64;
        for rung in rungs.iter_mut().filter(|rung| rung.result.is_none()) {
            let (blocks, factor_size) =
                rung.derivative.map_or((&blocks, 1.0), |own| (&derivatives[own].0, derivatives[own].1));
            let discretisation = factor_size * (plan.ln_errors[0] + slope * (rung.reduced_x.value - lowest)).exp();
            let (Approx { value, error: rounding }, tail) = self.value(rung, &plan, blocks, &corrections);
            let truncation = (discretisation + tail) * rung.scale.value.abs();
            let tolerance =
                if rung.derivative.is_some() { self.tolerance.max(GOOD_DERIVATIVE) } else { self.tolerance };
            let allowed = tolerance * value.abs();
            if rounding + truncation <= allowed && SAFE_SIZES.contains(&value.abs()) {
                rung.result = Some(Approx { value, error: rounding + truncation });
            } else if rounding < 0.9 * allowed {
                shortfall = shortfall.max(truncation / (allowed - rounding));
            }
        }
        shortfall.is_finite().then(|| shortfall.ln())
    }

    /// The value with a bound on its rounding errors, and a bound on the dropped nodes over the scale.
    #[inline]
    fn value(&self, rung: &Rung, plan: &QuickPlan, blocks: &[Block], corrections: &[Correction; 2]) -> (Approx, f64) {
        let total = self.instructions.run(Terms { blocks, reduced_x: rung.reduced_x.value });
        let node_weight = plan.step / PI;
        let integral = node_weight * total.sum;
        let integral_error = node_weight * (total.error + total.slope.abs() * rung.reduced_x.error);
        let mut value = rung.scale.value * integral;
        let mut error = rung.scale.value.abs() * integral_error
            + rung.scale.error * integral.abs()
            + FINAL_ROUNDINGS * UNIT * value.abs();
        for ((pole, correction), residue) in Pole::BOTH.into_iter().zip(corrections).zip(rung.residues) {
            let multiple = correction.multiples[usize::from(rung.crossing.is_right_of(pole))];
            value += residue.value * multiple;
            error += (residue.error + FINAL_ROUNDINGS * UNIT * residue.value.abs()) * multiple.abs()
                + residue.value.abs() * correction.error;
        }
        let [before, last] = total.last;
        let dropped =
            if last < SLOWEST_FALL * before { TAIL_SAFETY * before / (before - last) } else { TAIL_WITHOUT_RATE };
        (Approx { value, error }, dropped * last * node_weight + UNDERFLOW)
    }
}

/// Where the exponent has risen by about `rise` on each side of the saddle, short of the branch points.
fn crossings(saddle: &Saddle, rise: f64) -> [f64; 2] {
    let strip = &saddle.point.strip;
    Direction::BOTH.map(|direction| {
        // Where the strip has no end, the parabola holds only for a few times the distance to the other end.
        let room = strip.end(direction).map_or(4.0 * strip.least_room(), |distance| 0.9 * distance.value);
        let by_parabola = saddle.variance / (2.0 * rise) + saddle.steepness * saddle.steepness;
        saddle.point.z.value + f64::from(direction.sign()) / (by_parabola + room.powi(-2)).sqrt()
    })
}
