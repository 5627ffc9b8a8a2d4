//! How many digits the series loses to cancellation, and how many each summation keeps in doubles.
//!
//! The loss is log₁₀(Σ |term| / |value|). Nothing cancels in Σ |term|, so doubles can measure it even where their sum
//! has no correct digit. The value is computed separately, with more bits and by whichever method is cheaper.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;

use serde::Serialize;

use super::reference::{EvaluatedCase, ReferenceBall, default_engine, is_inverse, sums_per_value, unless_interrupted};
use crate::engine::Solver;
use crate::error::Result;
use crate::integral::{Integral, SaddleEstimate};
use crate::real::{Ball, DefaultReal, Mag, Real, RealBall, Tally, Wide};
use crate::series::{Outcome, Plan};
use crate::target::{Budget, Target};
use crate::{Backend, Case, Engine, Error, ErrorKind, Method, Summation, Value, series};

/// The most correct digits that a double is credited with. It takes 17 to tell all doubles apart.
const ALL_DIGITS: f64 = 17.0;
/// The correct digits of the series in doubles when nothing cancels, which is about 53 log₁₀ 2.
const USUAL_DIGITS: f64 = 16.0;
/// If this many digits are predicted to be lost, no summation in doubles keeps any. It is 4 more than a double has, to
/// allow for the error of the prediction.
const TOTAL_LOSS: f64 = 20.0;
/// If more digits than this are lost within cells, doubles may not even give the sizes of the cells, and the series is
/// measured with more bits.
const MAX_LOSS_WITHIN_CELLS: f64 = 11.0;
/// A reported figure is capped at this, so that it stays a finite double. It then means "this much or more".
pub(super) const SATURATED: f64 = 1e300;
/// The precision at which doubles are compared with the true value. It is three times their own.
const REFERENCE_BITS: u32 = 160;

/// The result of one way of computing a value in doubles, and its accuracy.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct F64Result {
    /// The result, even if it is all noise. It is text, since noise can be beyond the range of doubles.
    pub value: Option<String>,
    /// −log₁₀ of the relative error, from 0 to 17.
    pub correct_digits: Option<f64>,
    /// Whether `correct_digits` is a prediction, because the sum was not run.
    pub is_predicted: bool,
    /// The distance from the true value, relative to that.
    pub relative_error: Option<f64>,
    /// The distance from the exact sum of the same terms, relative to the true value.
    pub adding_error: Option<f64>,
}

/// The cancellation in the series of one case. If the case has no series, only `series_message` is set.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Cancellation {
    /// log₁₀(Σ |term| / |Σ term|), measured if that is affordable.
    pub digits_lost: Option<f64>,
    /// The further digits that are lost when the terms of the inner sums of each cell count one by one.
    pub digits_lost_within_cells: Option<f64>,
    /// Whether the series cost too much to measure.
    pub digits_lost_is_predicted: bool,
    /// What the plan predicted for `digits_lost`.
    pub predicted_digits_lost: Option<f64>,
    /// The number of cells that 16 digits need.
    pub cells: Option<f64>,
    /// The size of the largest term. It is text, since it can be beyond the range of doubles.
    pub largest_term: Option<String>,
    /// The least distance from the exponent β₊j + β₋m of a cell to an integer, where its terms have a pole.
    pub pole_distance: Option<f64>,
    /// What the series gives in doubles, for each summation.
    pub f64_series: BTreeMap<Summation, F64Result>,
    /// The relative error of the exact sum of the doubles' terms. No summation can remove it.
    pub f64_term_error: Option<f64>,
    /// Why there is no series, or none in doubles.
    pub series_message: Option<String>,
}

/// A number of digits as it is reported: at least 0, and to three decimals.
fn round_digit_count(digits: f64) -> f64 {
    if digits < 1e12 { (digits.max(0.0) * 1e3).round() / 1e3 } else { digits.min(SATURATED) }
}

/// −log₁₀ of a relative error, from 0 to 17.
pub(super) fn correct_digits(relative_error: f64) -> f64 {
    if relative_error < 1.0 { round_digit_count((-relative_error.log10()).min(ALL_DIGITS)) } else { 0.0 }
}

/// The number as a double prints it, or to `digits` digits if that is fewer or it is out of range.
fn text(number: Wide, digits: u32) -> Option<String> {
    number.is_finite().then(|| RealBall(Ball::point(number)).texts(digits).0)
}

impl F64Result {
    fn measured(number: Wide, truth: &ReferenceBall) -> Self {
        let error = if number.is_finite() { truth.relative_error(&[number]) } else { f64::INFINITY };
        Self {
            value: text(number, 17),
            correct_digits: Some(correct_digits(error)),
            relative_error: Some(error.min(SATURATED)),
            ..Self::default()
        }
    }

    /// What an engine delivered. A refusal has no correct digit.
    pub(super) fn delivered(result: &Result<Value>, truth: Option<&Value>) -> Self {
        match (result, truth.map(|truth| (truth, ReferenceBall::new(truth, REFERENCE_BITS)))) {
            (Err(_), _) => Self { correct_digits: Some(0.0), ..Self::default() },
            (Ok(value), Some((_, Some(truth)))) => Self::measured(Wide::new(value.to_f64()), &truth),
            (Ok(value), truth) => {
                let is_equal = truth.is_some_and(|(truth, _)| truth.to_f64() == value.to_f64());
                Self {
                    value: Some(value.to_string()),
                    correct_digits: is_equal.then_some(ALL_DIGITS),
                    ..Self::default()
                }
            }
        }
    }
}

/// The plan of the residue series, whatever it costs.
pub(super) fn plan_series<R: Real>(solver: &Solver, target: &Target) -> Result<Plan> {
    if solver.closed_form.is_some() {
        return Err(Error::new(ErrorKind::Unsupported, "the value is known in closed form, and nothing is summed"));
    }
    Plan::new::<R>(&solver.integral, &solver.estimate, target, solver.engine.terms)
}

/// A series that is ready to be summed.
struct PlannedSeries {
    integral: Integral,
    estimate: SaddleEstimate,
    plan: Plan,
}

impl PlannedSeries {
    fn new<R: Real>(engine: &Engine, case: &Case) -> Result<Self> {
        let solver = Solver::new::<R>(engine, Integral::new(case))?;
        let plan = plan_series::<R>(&solver, &Self::target(engine, &engine.work_limit()))?;
        Ok(Self { integral: solver.integral, estimate: solver.estimate, plan })
    }

    /// All that a double allows.
    fn target<'a>(engine: &'a Engine, budget: &'a Budget) -> Target<'a> {
        engine.target(budget).with_bits(53.0)
    }

    /// The sum, or the refusal to give one. The outer error is an interruption.
    fn sum<R: Real>(&self, engine: &Engine, summation: Summation) -> Result<Result<Outcome<R>>> {
        // The caller has weighed the cost against the user's own budget.
        let budget = Budget::new(f64::INFINITY);
        let target = Target { summation, ..Self::target(engine, &budget) };
        unless_interrupted(
            engine.environment.run(|| series::sum::<R>(&self.integral, &self.estimate, &self.plan, &target)),
        )
    }

    /// The same series, with each tail of a cell as a term of its own, which is how its cancellation is measured.
    fn with_components_apart(&self) -> Self {
        let mut plan = self.plan.clone();
        plan.keeps_components_apart = true;
        Self { integral: self.integral.clone(), estimate: self.estimate.clone(), plan }
    }

    fn seconds(&self) -> f64 {
        self.plan.cost / 1e9
    }

    /// The predicted log₁₀(Σ |term| / |value|), where `log10_size` is log₁₀ |value|.
    fn predicted_loss(&self, log10_size: f64) -> f64 {
        self.plan.ln_magnitude(&self.integral, &self.estimate) / LN_10 - log10_size
    }

    /// The predicted seconds to measure the series in doubles. All four summations are run, unless every digit will be
    /// lost, in which case one is enough to get the sizes of the terms.
    fn seconds_in_doubles(&self) -> f64 {
        let loses_all_digits =
            self.plan.order.is_none() && self.predicted_loss(self.estimate.ln_size() / LN_10) > TOTAL_LOSS;
        self.seconds() * if loses_all_digits { 1.0 } else { Summation::ALL.len() as f64 }
    }
}

/// The predicted seconds that [`Cancellation::new`] needs to measure a forward case.
pub(super) fn seconds_to_measure(engine: &Engine, case: &Case) -> f64 {
    let in_fine = || PlannedSeries::new::<DefaultReal>(engine, case).map_or(0.0, |fine| fine.seconds());
    PlannedSeries::new::<Wide>(engine, case).map_or_else(
        |_| in_fine(),
        |doubles| {
            doubles.seconds_in_doubles()
                + if doubles.plan.digits_lost_within_cells > MAX_LOSS_WITHIN_CELLS { in_fine() } else { 0.0 }
        },
    )
}

impl Cancellation {
    /// Measures what is predicted to take at most `allowance` seconds, and predicts the rest.
    ///
    /// With `is_thorough` it measures two more things: the summations that cannot get a correct digit, and, where a
    /// whole root search would cost too much, the one sum at the root.
    pub(super) fn new(engine: &Engine, evaluated: &EvaluatedCase, allowance: f64, is_thorough: bool) -> Result<Self> {
        let f64_series = Summation::ALL.iter().map(|&summation| (summation, F64Result::default())).collect();
        let mut report = Self { f64_series, ..Self::default() };
        let Some(case) = &evaluated.forward else {
            return Ok(Self { series_message: Some("there is no root at which to sum it".into()), ..report });
        };
        let fine = match PlannedSeries::new::<DefaultReal>(engine, case) {
            Ok(fine) => fine,
            Err(error) => return Ok(Self { series_message: Some(error.to_string()), ..report }),
        };
        let truth = match is_inverse(evaluated.case) {
            true if engine.terms.is_none() => unless_interrupted(default_engine(engine, 20).evaluate(case))?.ok(),
            _ => evaluated.truth.clone(),
        };
        let truth = truth.and_then(|truth| ReferenceBall::new(&truth, REFERENCE_BITS));
        if engine.terms.is_none() {
            report.predict(&fine, truth.as_ref());
        }
        let Some(truth) = truth else {
            return Ok(Self { series_message: Some("there is no true value to measure it against".into()), ..report });
        };
        let seconds = seconds_to_measure(engine, case);
        let can_invert = seconds * sums_per_value(evaluated.case) <= allowance;
        if seconds > allowance || !(can_invert || is_thorough) {
            return Ok(report);
        }
        match PlannedSeries::new::<Wide>(engine, case) {
            Ok(doubles) => {
                let forecast = report.f64_series.clone();
                let is_cheap = doubles.seconds() * Summation::ALL.len() as f64 <= allowance;
                report.sum_in_doubles(engine, &doubles, &truth, is_thorough && is_cheap)?;
                if !can_invert {
                    report.f64_series = forecast;
                } else if is_inverse(evaluated.case) {
                    report.invert_in_doubles(engine, evaluated)?;
                }
            }
            Err(error) => report.refuse_doubles(&error),
        }
        if report.largest_term.is_none()
            && fine.seconds() <= allowance
            && let Ok(outcome) = fine.with_components_apart().sum::<DefaultReal>(engine, engine.summation)?
        {
            report.measure(&outcome, &truth);
        }
        Ok(report)
    }

    /// Fills in the figures that follow from the plan, without summing.
    fn predict(&mut self, series: &PlannedSeries, truth: Option<&ReferenceBall>) {
        let log10_size = truth.map_or_else(|| series.estimate.ln_size() / LN_10, ReferenceBall::log10);
        let lost = series.predicted_loss(log10_size).max(0.0);
        let within = series.plan.digits_lost_within_cells;
        self.predicted_digits_lost = Some(round_digit_count(lost));
        self.digits_lost = Some(round_digit_count(lost));
        self.digits_lost_within_cells = Some(round_digit_count(within));
        self.digits_lost_is_predicted = true;
        self.cells = Some(series.plan.ln_cells.exp().round().min(SATURATED));
        let correct_digits = Some(round_digit_count(USUAL_DIGITS - lost - within));
        for double in self.f64_series.values_mut() {
            *double = F64Result { correct_digits, is_predicted: true, ..F64Result::default() };
        }
    }

    /// Takes the sizes of the terms from a sum, if its radius is below a thousandth of Σ |term|.
    fn measure<R: Real>(&mut self, outcome: &Outcome<R>, truth: &ReferenceBall) {
        let Tally { value, magnitude, opened_magnitude, largest, .. } = &outcome.tally;
        self.pole_distance = Some(outcome.pole_distance);
        if value.radius().is_below(*magnitude * Mag::new(1e-3)) {
            self.digits_lost = Some(round_digit_count(magnitude.ln() / LN_10 - truth.log10()));
            self.digits_lost_within_cells = Some(round_digit_count((opened_magnitude.ln() - magnitude.ln()) / LN_10));
            self.digits_lost_is_predicted = false;
            self.cells = Some(outcome.cells as f64);
            self.largest_term = text(largest.to_wide(), 4);
        }
    }

    fn refuse_doubles(&mut self, error: &Error) {
        self.series_message = Some(format!("in doubles, {error}"));
        self.f64_series.values_mut().for_each(|double| *double = F64Result::delivered(&Err(error.clone()), None));
    }

    /// Measures the series with Neumaier's summation, and with the others if they can keep a digit or if
    /// `runs_all_summations` is set.
    fn sum_in_doubles(
        &mut self,
        engine: &Engine,
        series: &PlannedSeries,
        truth: &ReferenceBall,
        runs_all_summations: bool,
    ) -> Result<()> {
        let best = match series.sum::<Wide>(engine, Summation::Neumaier)? {
            Ok(best) => best,
            Err(error) => {
                self.refuse_doubles(&error);
                return Ok(());
            }
        };
        match series.plan.joins_components() {
            true => self.measure(&series.with_components_apart().sum::<Wide>(engine, Summation::Neumaier)??, truth),
            false => self.measure(&best, truth),
        }
        let total = best.tally.value.to_wide();
        let leftover = best.tally.leftover;
        let is_finite = total.is_finite() && leftover.is_finite();
        self.f64_term_error = is_finite.then(|| truth.relative_error(&[total, leftover]).min(SATURATED));
        let is_worthwhile = runs_all_summations || series.seconds_in_doubles() > series.seconds();
        for (&summation, double) in &mut self.f64_series {
            let number = match summation {
                Summation::Neumaier => total,
                _ if is_worthwhile => series.sum::<Wide>(engine, summation)??.tally.value.to_wide(),
                _ => continue,
            };
            let gap = (is_finite && number.is_finite()).then(|| (number - total - leftover).ln_abs() / LN_10);
            let adding_error = gap.map(|gap| 10f64.powf(gap - truth.log10()).min(SATURATED));
            *double = F64Result { adding_error, ..F64Result::measured(number, truth) };
        }
        Ok(())
    }

    /// For a quantile or an implied volatility, reports the root that each summation finds in place of its sum.
    fn invert_in_doubles(&mut self, engine: &Engine, evaluated: &EvaluatedCase) -> Result<()> {
        let doubles = default_engine(engine, 17).moved_to(Backend::F64).method(Method::Series);
        for (&summation, double) in self.f64_series.iter_mut().filter(|(_, double)| !double.is_predicted) {
            *double = match double.correct_digits {
                Some(0.0) => F64Result { correct_digits: Some(0.0), ..F64Result::default() },
                _ => {
                    let root = unless_interrupted(doubles.clone().summation(summation).evaluate(evaluated.case))?;
                    F64Result::delivered(&root, evaluated.truth.as_ref())
                }
            };
        }
        Ok(())
    }
}
