//! The cancellation at many points, within one budget of time.
//!
//! The cheapest points are measured and the others predicted. The split rests on predicted times,
//! never on a clock, so a sweep gives the same table on every machine.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::cancellation::{Cancellation, seconds_to_measure};
use super::condition::condition_numbers;
use super::reference::{
    EvaluatedCase, check_settings, default_engine, forces_series, forward, predicted_seconds, sums_per_value,
    unless_interrupted,
};
use crate::error::Result;
use crate::{Case, Engine, Input, Quantity, Value};

/// One point of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The value by the engine's own settings.
    pub value: Result<Value>,
    /// What cancels in the series.
    pub cancellation: Cancellation,
    /// The condition number in each input that varies, |input × ∂value/∂input / value|, where one was found.
    pub condition: BTreeMap<Input, Option<f64>>,
}

impl Engine {
    /// Measures the cancellation in many cases, such as those that [`Case::with_input`] makes along one input.
    ///
    /// The cheapest points are measured, as far as the [`budget`](Self::budget) goes, and the others are predicted.
    ///
    /// # Errors
    /// If the settings are invalid, or the engine is interrupted. A refusal of a case is part of its point.
    pub fn sweep(&self, cases: &[Case]) -> Result<Vec<SweepPoint>> {
        let varies = |input: &Input| cases.iter().any(|case| case.input(*input) != cases[0].input(*input));
        let inputs = Input::ALL.iter().copied().filter(varies).collect();
        let sweep = Sweep::new(self, cases.iter().cloned(), cases.len(), inputs)?;
        sweep.points(&cases.iter().collect::<Vec<_>>())
    }
}

/// The settings of a sweep, with the share of the budget that each point may use.
pub(crate) struct Sweep {
    engine: Engine,
    pub inputs: Vec<Input>,
    /// A point's series is measured if that is predicted to take at most this many seconds.
    allowance: f64,
    /// The most predicted seconds for the condition numbers of one point.
    condition_allowance: f64,
}

/// The predicted seconds to measure the series of a case.
fn cost(engine: &Engine, case: &Case) -> Result<f64> {
    engine.check_interrupt()?;
    let root = if case.quantity() == Quantity::Quantile {
        unless_interrupted(default_engine(engine, 3).evaluate(case))?.ok()
    } else {
        None
    };
    Ok(forward(case, root.as_ref()).map_or(0.0, |forward| {
        let forced = if forces_series(engine) { predicted_seconds(engine, &forward) } else { 0.0 };
        (seconds_to_measure(engine, &forward) + forced) * sums_per_value(case)
    }))
}

impl Sweep {
    /// The seconds of summing that a sweep gets by default.
    const BUDGET: f64 = 8.0;
    /// The size of a sample that is enough for [`Sweep::new`].
    const SAMPLE: usize = 2048;

    /// Shares the engine's budget among the `cases`, of which there are at most `most`. Their cost is estimated from a
    /// sample. Each point gets a condition number in each of `inputs`.
    pub fn new(engine: &Engine, cases: impl Iterator<Item = Case>, most: usize, inputs: Vec<Input>) -> Result<Self> {
        check_settings(engine)?;
        let budget = engine.budget.unwrap_or(Self::BUDGET);
        let share = Self::SAMPLE as f64 / most as f64;
        let mut sample = Vec::new();
        let mut count = 0;
        for case in cases {
            // Unlike a fixed stride, multiples of an irrational never keep step with an axis.
            sample.extend(((count as f64 * std::f64::consts::SQRT_2).fract() < share).then_some(case));
            count += 1;
        }
        let mut costs = sample.par_iter().map(|case| cost(engine, case)).collect::<Result<Vec<f64>>>()?;
        costs.sort_by(f64::total_cmp);
        let weight = count as f64 / sample.len() as f64;
        let mut left = budget;
        let first_unaffordable = costs.into_iter().find(|cost| {
            left -= cost * weight;
            left < 0.0
        });
        // The allowance is just below the cost of the first point that the budget cannot pay for. No one point may take
        // more than a quarter of the budget.
        let allowance = first_unaffordable.map_or(budget, |cost| cost * 0.999).min(budget / 4.0);
        let condition_allowance = budget.max(Self::BUDGET) / count as f64;
        Ok(Self { engine: engine.clone(), inputs, allowance, condition_allowance })
    }

    /// A method's refusal is part of its point. Only an interruption is an error.
    pub fn points(&self, cases: &[&Case]) -> Result<Vec<SweepPoint>> {
        cases.par_iter().with_max_len(1).map(|case| self.point(case)).collect()
    }

    fn point(&self, case: &Case) -> Result<SweepPoint> {
        let evaluated = EvaluatedCase::new(&self.engine, case, self.allowance)?;
        let cancellation = Cancellation::new(&self.engine, &evaluated, self.allowance, false)?;
        let condition = condition_numbers(&self.engine, case, &self.inputs, self.condition_allowance)?;
        let condition = self.inputs.iter().copied().zip(condition).collect();
        Ok(SweepPoint { value: evaluated.value, cancellation, condition })
    }
}
