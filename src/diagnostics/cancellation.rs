//! How many digits the series loses, and what each summation makes of it in doubles.
//!
//! Σ |term| needs few digits, so doubles measure it even where their sum is noise. The true value
//! comes from the other method.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;

use serde::Serialize;

use super::reference::{Fine, Subject, Truth, finding, is_inverse, plain, sums_per_value};
use crate::contract::{Question, Survey};
use crate::decimal::format_double;
use crate::effort::Effort;
use crate::engine::Solver;
use crate::error::Result;
use crate::real::{Ball, Mag, Real, Scaled, Tally, Wide};
use crate::series::{Outcome, Plan};
use crate::{Backend, Case, Engine, Error, ErrorKind, Method, Summation, Value, series};

/// The correct digits of a double that has no error to speak of.
const ALL_DIGITS: f64 = 17.0;
/// What the series gets in doubles when nothing cancels.
const USUAL_DIGITS: f64 = 16.0;
/// With this many digits lost, doubles keep none.
const HOPELESS: f64 = 20.0;
/// With this many digits lost within cells, doubles may not even give the cells' sizes.
const OPAQUE_CELLS: f64 = 11.0;
/// It stands for itself and for all counts above, which a double may not hold.
pub(super) const COUNTLESS: f64 = 1e300;
const TRUTH_BITS: u32 = 160;

/// What one way of computing gets in doubles.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Double {
    /// The result, even if it is all noise.
    pub value: Option<String>,
    /// −log₁₀ of the relative error, from 0 to 17.
    pub correct_digits: Option<f64>,
    pub is_predicted: bool,
    pub relative_error: Option<f64>,
    /// The distance from the exact sum of the same terms, relative to the true value.
    pub adding_error: Option<f64>,
}

/// The series of one case. Where there is none, only `series_message` is set.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Cancellation {
    /// log₁₀(Σ |term| / |Σ term|), measured if that is affordable.
    pub digits_lost: Option<f64>,
    /// The further loss when each cell is opened into its own terms.
    pub digits_lost_within_cells: Option<f64>,
    pub digits_lost_is_predicted: bool,
    pub predicted_digits_lost: Option<f64>,
    /// The cells that 16 digits need.
    pub cells: Option<f64>,
    pub largest_term: Option<String>,
    /// The least distance from an exponent s to an integer.
    pub pole_distance: Option<f64>,
    pub f64_series: BTreeMap<Summation, Double>,
    /// The relative error of the exact sum of the doubles' terms. No summation can remove it.
    pub f64_term_error: Option<f64>,
    /// Why there is no series, or none in doubles.
    pub series_message: Option<String>,
}

fn rounded(digits: f64) -> f64 {
    if digits < 1e12 { (digits.max(0.0) * 1e3).round() / 1e3 } else { digits.min(COUNTLESS) }
}

pub(super) fn correct_digits(relative_error: f64) -> f64 {
    if relative_error < 1.0 { rounded((-relative_error.log10()).min(ALL_DIGITS)) } else { 0.0 }
}

/// The number as a double prints it, or to `digits` digits if that is fewer or it is out of range.
fn text(number: Wide, digits: u32) -> Option<String> {
    if digits >= 17 && number.to_f64().is_normal() {
        return Some(format_double(number.to_f64()));
    }
    let ball = number.is_finite().then(|| Ball::<Fine>::from_wide(number, TRUTH_BITS))?;
    Some(Scaled::from(ball).enclosure()?.round(digits).text)
}

impl Double {
    fn measured(number: Wide, truth: &Truth) -> Self {
        let error = if number.is_finite() { truth.relative_error(&[number]) } else { f64::INFINITY };
        Self {
            value: text(number, 17),
            correct_digits: Some(correct_digits(error)),
            relative_error: Some(error.min(COUNTLESS)),
            ..Self::default()
        }
    }

    /// What an engine delivered. A refusal has no correct digit.
    pub(super) fn delivered(result: &Result<Value>, truth: Option<&Value>) -> Self {
        match (result, truth.map(|truth| (truth, Truth::new(truth, TRUTH_BITS)))) {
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

/// A series that is ready to be summed.
struct Series {
    question: Question,
    survey: Survey,
    plan: Plan,
}

impl Series {
    fn new<R: Real>(engine: &Engine, case: &Case) -> Result<Self> {
        let Solver { question, survey, edge, .. } = Solver::new::<R>(engine, Question::new(case))?;
        if edge.is_some() {
            return Err(Error::new(ErrorKind::Unsupported, "the value is known in closed form, and nothing is summed"));
        }
        let plan = Plan::new::<R>(&question, &survey, &Self::effort(engine, engine.summation), engine.terms)?;
        Ok(Self { question, survey, plan })
    }

    fn effort(engine: &Engine, summation: Summation) -> Effort<'_> {
        Effort { goal: 53.0, summation, ..engine.effort() }
    }

    fn sum<R: Real>(&self, engine: &Engine, summation: Summation) -> Result<Result<Outcome<R>>> {
        finding(series::sum::<R>(&self.question, &self.survey, &self.plan, &Self::effort(engine, summation)))
    }

    fn seconds(&self) -> f64 {
        self.plan.cost / 1e9
    }

    fn predicted_loss(&self, log10_size: f64) -> f64 {
        self.plan.ln_magnitude(&self.question, &self.survey) / LN_10 - log10_size
    }

    /// The predicted seconds that doubles take to measure it, with all four summations unless they are hopeless.
    fn seconds_in_doubles(&self) -> f64 {
        let is_hopeless =
            self.plan.order.is_none() && self.predicted_loss(self.survey.ln_size(&self.question) / LN_10) > HOPELESS;
        self.seconds() * if is_hopeless { 1.0 } else { Summation::ALL.len() as f64 }
    }
}

/// The predicted seconds that [`Cancellation::new`] needs to measure a forward case.
pub(super) fn seconds_to_measure(engine: &Engine, case: &Case) -> f64 {
    let in_fine = || Series::new::<Fine>(engine, case).map_or(0.0, |fine| fine.seconds());
    Series::new::<Wide>(engine, case).map_or_else(
        |_| in_fine(),
        |doubles| {
            doubles.seconds_in_doubles()
                + if doubles.plan.digits_lost_within_cells > OPAQUE_CELLS { in_fine() } else { 0.0 }
        },
    )
}

impl Cancellation {
    /// Measures what is predicted to take at most `allowance` seconds, and predicts the rest.
    /// If it `is_thorough`, it also runs the summations that cannot get a digit, and the one sum
    /// behind a root that is too costly to find.
    pub(super) fn new(engine: &Engine, subject: &Subject, allowance: f64, is_thorough: bool) -> Result<Self> {
        let f64_series = Summation::ALL.iter().map(|&summation| (summation, Double::default())).collect();
        let mut report = Self { f64_series, ..Self::default() };
        let Some(case) = &subject.forward else {
            return Ok(Self { series_message: Some("there is no root at which to sum it".into()), ..report });
        };
        let fine = match Series::new::<Fine>(engine, case) {
            Ok(fine) => fine,
            Err(error) => return Ok(Self { series_message: Some(error.to_string()), ..report }),
        };
        let truth = match is_inverse(subject.case) {
            true if engine.terms.is_none() => finding(plain(engine, 20).evaluate(case))?.ok(),
            _ => subject.truth.clone(),
        };
        let truth = truth.and_then(|truth| Truth::new(&truth, TRUTH_BITS));
        if engine.terms.is_none() {
            report.predict(&fine, truth.as_ref());
        }
        let Some(truth) = truth else {
            return Ok(Self { series_message: Some("there is no true value to measure it against".into()), ..report });
        };
        let price = seconds_to_measure(engine, case);
        let can_invert = price * sums_per_value(subject.case) <= allowance;
        if price > allowance || !(can_invert || is_thorough) {
            return Ok(report);
        }
        match Series::new::<Wide>(engine, case) {
            Ok(doubles) => {
                let (forecast, is_cheap) =
                    (report.f64_series.clone(), doubles.seconds() * Summation::ALL.len() as f64 <= allowance);
                report.sum_in_doubles(engine, &doubles, &truth, is_thorough && is_cheap)?;
                if !can_invert {
                    report.f64_series = forecast;
                } else if is_inverse(subject.case) {
                    report.invert_in_doubles(engine, subject)?;
                }
            }
            Err(error) => report.refuse_doubles(&error),
        }
        if report.largest_term.is_none()
            && fine.seconds() <= allowance
            && let Ok(outcome) = fine.sum::<Fine>(engine, engine.summation)?
        {
            report.measure(&outcome, &truth);
        }
        Ok(report)
    }

    fn predict(&mut self, series: &Series, truth: Option<&Truth>) {
        let log10_size = truth.map_or_else(|| series.survey.ln_size(&series.question) / LN_10, Truth::log10);
        let (lost, within) = (series.predicted_loss(log10_size).max(0.0), series.plan.digits_lost_within_cells);
        self.predicted_digits_lost = Some(rounded(lost));
        (self.digits_lost, self.digits_lost_within_cells) = (Some(rounded(lost)), Some(rounded(within)));
        self.digits_lost_is_predicted = true;
        self.cells = Some(series.plan.ln_cells.exp().round().min(COUNTLESS));
        let correct_digits = Some(rounded(USUAL_DIGITS - lost - within));
        for double in self.f64_series.values_mut() {
            *double = Double { correct_digits, is_predicted: true, ..Double::default() };
        }
    }

    /// Takes the sizes of the terms from a sum, if it knows them well enough.
    fn measure<R: Real>(&mut self, outcome: &Outcome<R>, truth: &Truth) {
        let Tally { value, magnitude, opened_magnitude, largest, .. } = &outcome.tally;
        self.pole_distance = Some(outcome.pole_distance);
        if value.radius().is_below(*magnitude * Mag::new(1e-3)) {
            self.digits_lost = Some(rounded(magnitude.ln() / LN_10 - truth.log10()));
            self.digits_lost_within_cells = Some(rounded((opened_magnitude.ln() - magnitude.ln()) / LN_10));
            self.digits_lost_is_predicted = false;
            (self.cells, self.largest_term) = (Some(outcome.cells as f64), text(largest.to_wide(), 4));
        }
    }

    fn refuse_doubles(&mut self, error: &Error) {
        self.series_message = Some(format!("in doubles, {error}"));
        self.f64_series.values_mut().for_each(|double| *double = Double::delivered(&Err(error.clone()), None));
    }

    fn sum_in_doubles(&mut self, engine: &Engine, series: &Series, truth: &Truth, wants_noise: bool) -> Result<()> {
        let best = match series.sum::<Wide>(engine, Summation::Neumaier)? {
            Ok(best) => best,
            Err(error) => {
                self.refuse_doubles(&error);
                return Ok(());
            }
        };
        self.measure(&best, truth);
        let (total, leftover) = (best.tally.value.to_wide(), best.tally.leftover);
        let is_finite = total.is_finite() && leftover.is_finite();
        self.f64_term_error = is_finite.then(|| truth.relative_error(&[total, leftover]).min(COUNTLESS));
        let is_worthwhile = wants_noise || series.seconds_in_doubles() > series.seconds();
        for (&summation, double) in &mut self.f64_series {
            let number = match summation {
                Summation::Neumaier => total,
                _ if is_worthwhile => series.sum::<Wide>(engine, summation)??.tally.value.to_wide(),
                _ => continue,
            };
            let gap = (is_finite && number.is_finite()).then(|| (number - total - leftover).ln_abs() / LN_10);
            let adding_error = gap.map(|gap| 10f64.powf(gap - truth.log10()).min(COUNTLESS));
            *double = Double { adding_error, ..Double::measured(number, truth) };
        }
        Ok(())
    }

    /// For an inverse, puts the root that each summation finds in place of its forward sum.
    fn invert_in_doubles(&mut self, engine: &Engine, subject: &Subject) -> Result<()> {
        let doubles = plain(engine, 17).backend(Backend::F64).method(Method::Series);
        for (&summation, double) in self.f64_series.iter_mut().filter(|(_, double)| !double.is_predicted) {
            *double = match double.correct_digits {
                Some(0.0) => Double { correct_digits: Some(0.0), ..Double::default() },
                _ => {
                    let root = finding(doubles.clone().summation(summation).evaluate(subject.case))?;
                    Double::delivered(&root, subject.truth.as_ref())
                }
            };
        }
        Ok(())
    }
}
