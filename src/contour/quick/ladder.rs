//! The values of a ladder in doubles: the plan, the nodes, the residues and the error bound.
//!
//! The bound is the sum of three estimates: the rounding errors to first order, the error of the step from the sampled
//! edges, and the dropped nodes from the last two terms.

use std::f64::consts::PI;

use super::correction::Correction;
use super::nodes::{Block, Factor, Form, Points, SharedFactor, Terms, Total};
use super::plan::{Guess, Planner, QuickPlan};
use crate::Summation;
use crate::integral::{Crossing, LawNumbers, Payout, PayoutNumbers, Pole, Saddle, ShiftedWeight, Weight};
use crate::law::Direction;
use crate::real::{Approx, Ball, Instructions, Sum, UNIT, Wide};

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
/// The logarithm of the usual size of that factor's envelope at the largest terms, which is no cancellation.
const LN_ENVELOPE: f64 = 2.0;
/// A derivative in a parameter that cannot be had to that is still worth keeping within this.
const ACCEPTABLE_DERIVATIVE: f64 = 2e-11;

/// An edge crosses the real axis at most this share of the way from the saddle to a branch point.
const LARGEST_SHARE_OF_ROOM: f64 = 0.9;
/// Where ψ has a pole there, it may grow by at most this factor on the way. More would make a peak on the edge that is
/// too narrow for the plan's samples to see. A pole above `LARGEST_POLE_ORDER` makes such peaks wherever an edge passes it.
const LARGEST_GROWTH: f64 = 4.0;
const LARGEST_POLE_ORDER: f64 = 4.0;

/// A law has few jumps if its activity at the saddle is below the first of these, and many if it is above the second.
const FEW_JUMPS: f64 = 1.5;
const MANY_JUMPS: f64 = 4.0;
/// From this tolerance up, the plain form is nearly always enough, and is tried first because it is faster.
const LOOSE_TOLERANCE: f64 = 5e-12;
/// A ladder this short is not split for the sake of values that are already acceptable.
const SHORT_LADDER: usize = 8;

/// One integral of a ladder.
#[derive(Clone, Copy)]
pub(crate) struct Rung {
    pub reduced_x: Approx,
    /// For a contract, ln(strike/forward). It gives x less the mean more accurately than the reduced x does.
    moneyness: Option<Approx>,
    crossing: Crossing,
    scale: Approx,
    residues: [Approx; 2],
    /// For a derivative, the index of its weight among the ladder's `derivatives`.
    derivative: Option<usize>,
    /// The best value so far, with its error bound. That is infinite if there is none.
    pub value: Approx,
    /// The value's derivative in x with its residues held fixed, which for a tail is the density up to its sign.
    pub slope: f64,
    is_done: bool,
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
        Self {
            reduced_x: numbers.reduced_x,
            moneyness: numbers.moneyness,
            crossing: payout.crossing,
            scale: numbers.scale,
            residues: Pole::BOTH.map(|pole| *numbers.residue(pole)),
            derivative,
            value: Approx { value: 0.0, error: f64::INFINITY },
            slope: 0.0,
            is_done: false,
            index,
        }
    }

    /// The value, if its relative error bound is within `tolerance`.
    #[inline]
    pub fn value_within(&self, tolerance: f64) -> Option<Approx> {
        (self.value.error <= tolerance * self.value.value.abs()).then_some(self.value)
    }
}

/// The relative errors that steer the quick contour.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// The step and the reach are planned for this.
    pub aim: f64,
    /// A value within this is done.
    pub tolerance: f64,
    /// A value within this, which is not less than the tolerance, is worth little more work.
    pub acceptable: f64,
}

impl Goal {
    /// The same for a ladder that has derivatives in a parameter.
    pub fn of_derivative(self) -> Self {
        if self.tolerance >= GOOD_DERIVATIVE {
            return self;
        }
        Self { tolerance: GOOD_DERIVATIVE, acceptable: self.acceptable.max(ACCEPTABLE_DERIVATIVE), ..self }
    }
}

/// The law and the powers of the weight that some rungs share.
#[derive(Clone, Copy)]
pub(crate) struct QuickLadder<'a> {
    pub instructions: Instructions,
    pub law: &'a LawNumbers<Approx>,
    pub weight: Weight,
    pub derivatives: &'a [ShiftedWeight<Approx>],
    pub summation: Summation,
    pub goal: Goal,
}

impl QuickLadder<'_> {
    /// Gives each rung the best value that it can. It reorders the rungs.
    pub fn evaluate(&self, rungs: &mut [Rung]) {
        if self.law.cumulant.pole_order() > LARGEST_POLE_ORDER {
            return;
        }
        rungs.sort_by(|a, b| a.reduced_x.value.total_cmp(&b.reduced_x.value));
        // The sign of x decides which way the path leans.
        let (negative, positive) = rungs.split_at_mut(rungs.partition_point(|rung| rung.reduced_x.value < 0.0));
        for side in [negative, positive].into_iter().filter(|side| !side.is_empty()) {
            self.evaluate_or_split(side, 0.0);
        }
    }

    /// Tries one path for all the rungs. Those that miss are tried again with more depth, or else in two halves.
    fn evaluate_or_split(&self, rungs: &mut [Rung], extra_depth: f64) {
        let is_plain = self.goal.tolerance >= LOOSE_TOLERANCE;
        let shortfall = self.try_one_path(rungs, extra_depth, is_plain);
        let Some(first) = rungs.iter().position(|rung| !rung.is_done) else { return };
        let count = rungs[first..].iter().rposition(|rung| !rung.is_done).unwrap_or(0) + 1;
        let rest = &mut rungs[first..first + count];
        let is_acceptable = |rung: &Rung| rung.is_done || rung.value_within(self.goal.acceptable).is_some();
        match shortfall {
            Some(shortfall) if extra_depth == 0.0 && shortfall > 0.0 => self.evaluate_or_split(rest, shortfall + 2.0),
            _ if count <= SHORT_LADDER && rest.iter().all(is_acceptable) => {}
            _ if count > 1 => rest.chunks_mut(count.div_ceil(2)).for_each(|half| self.evaluate_or_split(half, 0.0)),
            _ => drop(self.try_one_path(rest, extra_depth, !is_plain)),
        }
    }

    /// The form in which least cancels, for a law with this `activity` at the saddle. A derivative needs the plain one.
    fn best_form(&self, rungs: &[Rung], saddle: &Saddle, activity: f64) -> Form {
        let cumulant = &self.law.cumulant;
        let is_x_clear = |rung: &Rung| rung.reduced_x.value.abs() > 2.0 * rung.reduced_x.error;
        if !self.derivatives.is_empty() {
            Form::Plain
        } else if activity < FEW_JUMPS && rungs.iter().all(is_x_clear) {
            Form::LessConstant(cumulant.value(&saddle.point).value)
        } else if activity > MANY_JUMPS && cumulant.strip.least_room() > 0.0 {
            Form::Centred
        } else {
            Form::Plain
        }
    }

    /// The corrections of both poles. The rungs' x all have one sign.
    fn corrections(&self, plan: &QuickPlan, form: Form, is_x_positive: bool) -> [Correction; 2] {
        let mut corrections = [Correction::default(); 2];
        for pole in self.weight.poles() {
            let mut correction = Correction::new(pole.position(), plan);
            if let Form::LessConstant(constant) = form {
                let at_pole = self.law.at_one.as_ref().filter(|_| pole == Pole::One).map(|(_, value)| *value);
                let gap = Approx::exact(constant) - &at_pole.unwrap_or(Approx::exact(0.0));
                correction = correction.less_constant(is_x_positive, || -gap.box_cox(Approx::exact(1.0)));
            }
            corrections[pole as usize] = correction;
        }
        corrections
    }

    /// A guess at a rung's value, with its saddle and the law's activity there. It is `None` beyond the safe sizes.
    fn guess(&self, rung: &Rung) -> Option<(Guess, Saddle, f64)> {
        let saddle = Saddle::find(&self.law.cumulant, rung.reduced_x);
        let z = saddle.point.z.value;
        let exponent = self.law.cumulant.value(&saddle.point).value - z * rung.reduced_x.value;
        let activity = self.law.cumulant.activity(&saddle.point);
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
    fn try_one_path(&self, rungs: &mut [Rung], extra_depth: f64, is_plain: bool) -> Option<f64> {
        let cumulant = &self.law.cumulant;
        let last = rungs.len() - 1;
        let Some((middle, saddle, activity)) = self.guess(&rungs[last / 2]) else {
            // No path can serve a rung that has no guess, so it is not tried again.
            rungs[last / 2].is_done = true;
            return None;
        };
        let mut guesses = [middle; 3];
        let is_spread = rungs[0].reduced_x != rungs[last].reduced_x;
        if is_spread {
            guesses[0] = self.guess(&rungs[0])?.0;
            guesses[2] = self.guess(&rungs[last])?.0;
        }
        let envelope = (!self.derivatives.is_empty()).then_some([saddle.point.z.value, saddle.width]);
        let extra_depth = extra_depth + envelope.map_or(0.0, |_| DERIVATIVE_DEPTH);
        let depth = GUESS_MARGIN + extra_depth - self.goal.aim.ln();
        let ln_room = (self.goal.tolerance / (EXPECTED_ROUNDINGS * UNIT)).ln();
        let form = if is_plain { Form::Plain } else { self.best_form(rungs, &saddle, activity) };
        let factor = SharedFactor { cumulant, weight: self.weight, form, envelope };
        let guesses = &guesses[..if is_spread { 3 } else { 1 }];
        let room_for_envelope = envelope.map_or(0.0, |_| LN_ENVELOPE);
        let planner =
            Planner { instructions: self.instructions, factor, guesses, depth, ln_room: ln_room + room_for_envelope };
        let law_decides = !matches!(form, Form::LessConstant(_)) && (activity > 0.3 * depth || cumulant.order() >= 1.0);
        let crossings = crossings(&saddle, 2.5 + 0.5 * ln_room.max(0.0), cumulant.pole_order());
        let plan = planner.plan(crossings, law_decides, rungs.len())?;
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
            let size = self.instructions.run(Factor { cumulant, weight, terms: &stored, blocks: &mut blocks });
            (blocks, size)
        };
        let derivatives: Vec<_> = self.derivatives.iter().map(with_factor).collect();
        let corrections = self.corrections(&plan, form, middle.reduced_x > 0.0);
        // What the centred form adds to a contract's moneyness, or else to the reduced x.
        let centring = (form == Form::Centred).then(|| match &self.law.at_one {
            Some((_, at_one)) => cumulant.centred_at_one(*at_one),
            None => -cumulant.slope_at_zero(),
        });

        // By Hölder's inequality, the logarithm of an edge's mass is convex in x, so the chord lies above it.
        let lowest = rungs[0].reduced_x.value;
        let span = rungs[last].reduced_x.value - lowest;
        let slope = if span > 0.0 { (plan.ln_errors[1] - plan.ln_errors[0]) / span } else { 0.0 };
        let mut shortfall = 1.0f64;
        for rung in rungs.iter_mut().filter(|rung| !rung.is_done) {
            let (blocks, factor_size) =
                rung.derivative.map_or((&blocks, 1.0), |own| (&derivatives[own].0, derivatives[own].1));
            let discretisation = factor_size * (plan.ln_errors[0] + slope * (rung.reduced_x.value - lowest)).exp();
            let x = centring.map_or(rung.reduced_x, |centring| rung.moneyness.unwrap_or(rung.reduced_x) + &centring);
            let total = self.total(blocks, x.value);
            let (Approx { value, error: rounding }, tail) = rung.value_of(&total, x.error, &plan, &corrections);
            let truncation = (discretisation + tail) * rung.scale.value.abs();
            let allowed = self.goal.tolerance * value.abs();
            if rounding + truncation < rung.value.error && SAFE_SIZES.contains(&value.abs()) {
                rung.value = Approx { value, error: rounding + truncation };
                rung.slope = -total.slope * rung.scale.value * plan.step / PI;
                rung.is_done = rung.value.error <= allowed;
            }
            if !rung.is_done && rounding < 0.9 * allowed {
                shortfall = shortfall.max(truncation / (allowed - rounding));
            }
        }
        shortfall.is_finite().then(|| shortfall.ln())
    }

    /// The sum over the nodes, by the summation that was asked for.
    #[inline]
    fn total(&self, blocks: &[Block], reduced_x: f64) -> Total {
        let mut kept = (self.summation != Summation::Neumaier).then(Vec::new);
        let total = self.instructions.run(Terms { blocks, reduced_x, terms: kept.as_mut() });
        let Some(terms) = kept else { return total };
        let mut sum = Sum::<Wide>::new(self.summation, 53);
        terms.into_iter().for_each(|term| sum.add(&Ball::from_f64(term, 53)));
        let sum = sum.finish().value;
        Total { sum: sum.to_f64(), error: total.error + sum.radius().to_f64(), ..total }
    }
}

impl Rung {
    /// The value with a bound on its rounding errors, and a bound on the dropped nodes over the scale.
    #[inline]
    fn value_of(&self, total: &Total, x_error: f64, plan: &QuickPlan, corrections: &[Correction; 2]) -> (Approx, f64) {
        let node_weight = plan.step / PI;
        let integral = node_weight * total.sum;
        let integral_error = node_weight * (total.error + total.slope.abs() * x_error);
        let mut value = self.scale.value * integral;
        let mut error = self.scale.value.abs() * integral_error
            + self.scale.error * integral.abs()
            + FINAL_ROUNDINGS * UNIT * value.abs();
        for ((pole, correction), residue) in Pole::BOTH.into_iter().zip(corrections).zip(self.residues) {
            let multiple = correction.multiples[usize::from(self.crossing.is_right_of(pole))];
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
fn crossings(saddle: &Saddle, rise: f64, pole_order: f64) -> [f64; 2] {
    let share_by_pole = if pole_order > 0.0 { 1.0 - LARGEST_GROWTH.powf(-pole_order.recip()) } else { 1.0 };
    let share = share_by_pole.min(LARGEST_SHARE_OF_ROOM);
    let strip = &saddle.point.strip;
    Direction::BOTH.map(|direction| {
        // Where the strip has no end, the parabola holds only for a few times the distance to the other end.
        let room = strip.end(direction).map_or(4.0 * strip.least_room(), |distance| share * distance.value);
        let by_parabola = saddle.variance / (2.0 * rise) + saddle.steepness * saddle.steepness;
        saddle.point.z.value + f64::from(direction.sign()) / (by_parabola + room.powi(-2)).sqrt()
    })
}
