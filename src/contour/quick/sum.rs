//! Values for a ladder of levels: the plan, the nodes, the residues and the error bound.

use std::f64::consts::{PI, TAU};

use super::lanes::Instructions;
use super::law::{QuickLaw, UNIT};
use super::nodes::{Block, Integrand, Nodes, Terms};
use super::plan::{Plan, Planner, View};
use crate::contract::{Crossing, Weight};
use crate::model::{Sketch, StripPoint};

/// The largest size of the exponent at the saddle. Terms that matter are then far from underflow.
const MAX_EXPONENT: f64 = 500.0;
/// More than all the terms lose by underflow.
const UNDERFLOW: f64 = 1e-240;
/// The relative noise of a scale or a residue, before that of its discounting.
const FACTOR_NOISE: f64 = 12.0;

/// One question in doubles. See `Setup`.
#[derive(Clone, Copy)]
pub(crate) struct Rung {
    pub level: f64,
    pub level_noise: f64,
    pub crossing: Crossing,
    pub scale: f64,
    pub residues: [f64; 2],
    /// The relative noise that discounting adds to the scale and the residues.
    pub discount_noise: f64,
    /// The value and its error bound, once they meet the tolerance.
    pub result: Option<(f64, f64)>,
    /// The caller's own number for the question.
    pub index: usize,
}

pub(crate) struct Ladder<'a> {
    pub instructions: Instructions,
    pub law: &'a QuickLaw,
    pub weight: Weight,
    /// The relative error to aim for, and the largest to accept.
    pub aim: f64,
    pub tolerance: f64,
}

/// A pole's part in a value.
#[derive(Clone, Copy, Default)]
struct Share {
    /// What to multiply its residue by, for a crossing on its left and on its right.
    factors: [f64; 2],
    noise: f64,
}

impl Share {
    /// As in the general contour, the nodes pick up 1/(1 + e^(2π · turn / step)) of a pole between the edges.
    fn new(pole: f64, plan: &Plan) -> Self {
        if !(plan.crossings[0] < pole && pole < plan.crossings[1]) {
            return Self { factors: if pole <= plan.crossings[0] { [-1.0, 0.0] } else { [0.0, 1.0] }, noise: 0.0 };
        }
        let (curve, gap) = (&plan.curve, pole - plan.curve.crossing);
        let lean = curve.lean + gap;
        let rise = (curve.rise * curve.rise - (lean + curve.lean) * gap).sqrt();
        let along = rise * curve.rise + lean * curve.lean;
        // This is lean · curve.rise − rise · curve.lean, without its cancellation.
        let across = gap * (curve.rise + curve.lean * (lean + curve.lean) / (rise + curve.rise));
        let exponent = TAU * across.atan2(along) / plan.step;
        let growth = exponent.exp();
        let (taken, missed) = (1.0 / (1.0 + growth), 1.0 / (1.0 + growth.recip()));
        Self { factors: [-taken, missed], noise: 16.0 * exponent.abs() * taken * missed }
    }
}

impl Ladder<'_> {
    /// Fills in the result of each rung that it can. They must be in order of level.
    pub fn climb(&self, rungs: &mut [Rung]) {
        let mut sketch = Sketch { sides: self.law.sketches.clone(), level: 0.0 };
        let left = rungs.partition_point(|rung| rung.level < 0.0);
        let (negative, positive) = rungs.split_at_mut(left);
        for side in [negative, positive].into_iter().filter(|side| !side.is_empty()) {
            self.climb_side(side, &mut sketch, 0.0);
        }
    }

    /// `extra` is added to the depth, after a first try has shown the value to be smaller than was guessed.
    fn climb_side(&self, rungs: &mut [Rung], sketch: &mut Sketch, extra: f64) {
        let shortfall = self.try_together(rungs, sketch, extra);
        let Some(first) = rungs.iter().position(|rung| rung.result.is_none()) else { return };
        let count = rungs[first..].iter().rposition(|rung| rung.result.is_none()).unwrap_or(0) + 1;
        let rest = &mut rungs[first..first + count];
        match shortfall {
            Some(shortfall) if extra == 0.0 && shortfall > 0.0 => self.climb_side(rest, sketch, shortfall + 2.0),
            _ if count > 1 => rest.chunks_mut(count.div_ceil(2)).for_each(|half| self.climb_side(half, sketch, 0.0)),
            _ => {}
        }
    }

    /// A rung's saddle, and a guess at its value. Compare `Survey::ln_size`.
    fn view(&self, rung: &Rung, sketch: &mut Sketch) -> Option<(View, StripPoint, f64)> {
        sketch.level = rung.level;
        let saddle = sketch.saddle();
        let (exponent, side) = (sketch.exponent(&saddle), Crossing::at(saddle.z));
        let (width, activity) = (sketch.width(&saddle), sketch.activity(&saddle));
        let integral = exponent + self.weight.ln_integral(saddle.z, width, activity);
        let count = |pole| f64::from(i32::from(rung.crossing.is_right_of(pole)) - i32::from(side.is_right_of(pole)));
        let residues = (count(0) * rung.residues[0] + count(1) * rung.residues[1]) / rung.scale;
        let view = View { level: rung.level, ln_size: integral.max(residues.abs().ln() - 1.0) };
        (view.ln_size.abs() < MAX_EXPONENT && saddle.z.abs() < 1e15).then_some((view, saddle, activity))
    }

    /// One plan for all the rungs. It returns the most depth that a rung lacked, if more would help.
    fn try_together(&self, rungs: &mut [Rung], sketch: &mut Sketch, extra: f64) -> Option<f64> {
        let last = rungs.len() - 1;
        let (middle, saddle, activity) = self.view(&rungs[last / 2], sketch)?;
        let (depth, ln_room) = (3.0 + extra - self.aim.ln(), (self.tolerance / (1000.0 * UNIT)).ln());
        let crossings = self.crossings(&saddle, sketch, 2.5 + 0.5 * ln_room.max(0.0));
        let mut views = [middle; 3];
        if last > 0 {
            (views[0], views[2]) = (self.view(&rungs[0], sketch)?.0, self.view(&rungs[last], sketch)?.0);
        }
        let integrand = Integrand { sides: &self.law.sides, weight: self.weight };
        let planner = Planner {
            instructions: self.instructions,
            integrand,
            views: &views[..if last > 0 { 3 } else { 1 }],
            depth,
            ln_room,
        };
        let law_decides = activity > 0.3 * depth || sketch.sides.iter().any(|side| side.is_shifted);
        let plan = planner.plan(crossings, law_decides, rungs.len())?;
        let blocks =
            self.instructions.run(Nodes { integrand, curve: &plan.curve, blocks: plan.blocks, step: plan.step });
        let mut shares = [Share::default(); 2];
        self.weight.poles().for_each(|pole| shares[pole] = Share::new(pole as f64, &plan));

        // By Hölder's inequality, the logarithm of an edge's mass is convex in the level.
        let (lowest, span) = (rungs[0].level, rungs[last].level - rungs[0].level);
        let slope = if span > 0.0 { (plan.ln_errors[1] - plan.ln_errors[0]) / span } else { 0.0 };
        let mut shortfall = 1.0f64;
        for rung in rungs.iter_mut().filter(|rung| rung.result.is_none()) {
            let discretisation = (plan.ln_errors[0] + slope * (rung.level - lowest)).exp();
            let (value, rounding, tail) = self.value(rung, &plan, &blocks, &shares);
            let (truncation, size) = ((discretisation + tail) * rung.scale.abs(), value.abs());
            if rounding + truncation <= self.tolerance * size && (1e-290..1e290).contains(&size) {
                rung.result = Some((value, rounding + truncation));
            } else if rounding < 0.9 * self.tolerance * size {
                shortfall = shortfall.max(truncation / (self.tolerance * size - rounding));
            }
        }
        shortfall.is_finite().then(|| shortfall.ln())
    }

    /// Where the exponent has risen by about `rise` on each side of the saddle, short of the branch points.
    fn crossings(&self, saddle: &StripPoint, sketch: &Sketch, rise: f64) -> [f64; 2] {
        let sides = || sketch.sides.iter().zip(saddle.distances);
        let inverse_reach =
            (sides().map(|(side, distance)| side.derivatives(distance).1).sum::<f64>() / (2.0 * rise)).sqrt();
        [-1.0, 1.0].map(|sign| {
            let (own, other) = (sides().find(|(side, _)| side.sign == sign), saddle.distances[0]);
            let room = own.map_or(4.0 * other, |(_, distance)| 0.9 * distance);
            saddle.z + sign / (inverse_reach * inverse_reach + 1.0 / (room * room)).sqrt()
        })
    }

    /// The value, a bound on its rounding errors, and one on the dropped nodes over the scale.
    #[inline]
    fn value(&self, rung: &Rung, plan: &Plan, blocks: &[Block], shares: &[Share; 2]) -> (f64, f64, f64) {
        let total = self.instructions.run(Terms { blocks, level: rung.level });
        let (weight, factor_noise) = (plan.step / PI, FACTOR_NOISE + rung.discount_noise);
        let mut value = rung.scale * weight * total.sum;
        let mut noise = (rung.scale * weight).abs() * (total.noise + total.slope.abs() * rung.level_noise)
            + value.abs() * factor_noise;
        for (pole, (share, residue)) in shares.iter().zip(rung.residues).enumerate() {
            let part = residue * share.factors[usize::from(rung.crossing.is_right_of(pole))];
            value += part;
            noise += part.abs() * factor_noise + residue.abs() * share.noise;
        }
        let [before, last] = total.last;
        let tail = last * if last < 0.98 * before { 24.0 * (before / (before - last)) } else { 2000.0 };
        (value, noise * UNIT, tail * weight + UNDERFLOW)
    }
}
