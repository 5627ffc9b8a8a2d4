//! The cancellation at many points, within one budget of time.
//!
//! The cheapest points are measured and the others predicted. The split rests on predicted times,
//! never on a clock, so a sweep gives the same table on every machine.

use rayon::prelude::*;
use serde::Serialize;

use super::cancellation::{Cancellation, seconds_to_measure};
use super::condition::condition_numbers;
use super::reference::{Subject, check_settings, finding, forces_series, forward, plain, seconds, sums_per_value};
use crate::error::Result;
use crate::{Case, Engine, Input, Quantity, Value};

/// One point of a sweep.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Point {
    /// By the engine's own settings.
    pub value: Result<Value>,
    #[serde(flatten)]
    pub cancellation: Cancellation,
    /// One for each of the sweep's inputs.
    pub condition: Vec<Option<f64>>,
}

pub(crate) struct Sweep {
    engine: Engine,
    inputs: Vec<Input>,
    /// The most predicted seconds for the series of one point, and for its condition numbers.
    allowance: f64,
    condition_allowance: f64,
}

/// The predicted seconds to measure the series of a case.
fn price(engine: &Engine, case: &Case) -> Result<f64> {
    engine.effort().check()?;
    let root =
        if case.quantity() == Quantity::Quantile { finding(plain(engine, 3).evaluate(case))?.ok() } else { None };
    Ok(forward(case, root.as_ref()).map_or(0.0, |forward| {
        let forced = if forces_series(engine) { seconds(engine, &forward) } else { 0.0 };
        (seconds_to_measure(engine, &forward) + forced) * sums_per_value(case)
    }))
}

impl Sweep {
    /// The seconds of summing that a sweep gets by default.
    pub const BUDGET: f64 = 8.0;
    /// The size of a sample that is enough for [`Sweep::new`].
    pub const SAMPLE: usize = 2048;

    /// Shares `budget` seconds among `count` points, of which `sample` is all or a fair part.
    /// Each point gets a condition number in each of `inputs`.
    pub fn new(engine: &Engine, sample: &[Case], count: usize, inputs: &[Input], budget: f64) -> Result<Self> {
        check_settings(engine, budget)?;
        let mut prices = sample.par_iter().map(|case| price(engine, case)).collect::<Result<Vec<f64>>>()?;
        prices.sort_by(f64::total_cmp);
        let (weight, mut left) = (count as f64 / sample.len() as f64, budget);
        let first_unaffordable = prices.into_iter().find(|price| {
            left -= price * weight;
            left < 0.0
        });
        // No one point may take most of the time.
        let allowance = first_unaffordable.map_or(budget, |price| price * 0.999).min(budget / 4.0);
        let condition_allowance = budget.max(Self::BUDGET) / count as f64;
        Ok(Self { engine: engine.clone(), inputs: inputs.to_vec(), allowance, condition_allowance })
    }

    /// A method's refusal is part of the point. Only an interruption is an error.
    pub fn point(&self, case: &Case) -> Result<Point> {
        let subject = Subject::new(&self.engine, case, self.allowance)?;
        let cancellation = Cancellation::new(&self.engine, &subject, self.allowance, false)?;
        let condition = condition_numbers(&self.engine, case, &self.inputs, self.condition_allowance)?;
        Ok(Point { value: subject.value, cancellation, condition })
    }
}
