//! The f64 path against many-digit values: its errors, its refusals, and whether its bounds hold.

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;

use super::model_sample::sample_of_models;
use super::reference::{TRUE_DIGITS, check_settings, default_engine};
use super::regime_sample::sample_of_regimes;
use crate::error::Result;
use crate::integral::Integral;
use crate::{Backend, Case, Engine, Error, Exact, Input, Method, ModelKind, Summation, Value};

/// The name of the region that holds every case.
const ALL_REGIONS: &str = "all";

/// A case to validate. One that is made from a [`Case`] has a region that goes by its β.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelledCase {
    /// The name of the cases that it is summarised with.
    pub region: String,
    /// What a report calls the case.
    pub label: String,
    /// The case itself.
    pub case: Case,
}

impl From<Case> for LabelledCase {
    fn from(case: Case) -> Self {
        Self { region: region_of(&case).into(), label: case.to_string(), case }
    }
}

/// An endless draw of cases, which is the same on every platform.
///
/// The `models` take turns, with typical parameters. Without any, the cases are tempered stable ones from 16 regimes in
/// turn, such as β near 0 or a far tail, and a seed gives the same cases in every release too.
pub fn sample(seed: u64, models: &[ModelKind]) -> impl Iterator<Item = LabelledCase> + use<> {
    let models = models.to_vec();
    (0..).map(move |index| {
        let (region, case) = if models.is_empty() {
            let drawn = sample_of_regimes(seed, index);
            (drawn.regime.name(), drawn.case)
        } else {
            let case = sample_of_models(&models, seed, index);
            (case.model_kind().name(), case)
        };
        LabelledCase { region: region.into(), label: case.to_string(), case }
    })
}

/// The figures of one region, method and summation. Errors and bounds are relative, and absent without values.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionSummary {
    /// The region of the cases, or `all`.
    pub region: String,
    /// The method that the f64 backend was asked to use.
    pub method: Method,
    /// The way in which it added terms.
    pub summation: Summation,
    /// The cases that have a true value.
    pub cases: u64,
    /// Those whose true value a double can hold: 0, infinite or in the normal range.
    pub in_range: u64,
    /// Those in range to which f64 gave a value. The errors and bounds are of these.
    pub delivered: u64,
    /// The median of the errors.
    pub median_error: Option<f64>,
    /// The largest error.
    pub worst_error: Option<f64>,
    /// The median of the error bounds.
    pub median_bound: Option<f64>,
    /// The largest error as a share of its bound.
    pub worst_share_of_bound: Option<f64>,
    /// The number of values that are farther from the truth than their bounds.
    pub broken_bounds: u64,
    /// The label of the case with the largest error.
    pub worst_case: Option<String>,
}

/// A double that is farther from the truth than its bound. It displays as a sentence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BrokenBound {
    /// The label of the case.
    pub label: String,
    /// The method that the f64 backend was asked to use.
    pub method: Method,
    /// The way in which it added terms.
    pub summation: Summation,
    /// What it gave.
    pub value: Value,
    /// The true value.
    pub truth: Value,
}

impl fmt::Display for BrokenBound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { label, method, summation, value, truth } = self;
        write!(formatter, "{label}: {method} with {summation} gives {value} ± {}, not {truth}", value.error_bound())
    }
}

/// All that a validation found. All is well if there are no `broken_bounds`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct F64Report {
    /// The regions in order of appearance, and then `all`.
    pub summaries: Vec<RegionSummary>,
    /// Every bound that was broken.
    pub broken_bounds: Vec<BrokenBound>,
    /// The label of each case without a true value, and why it has none.
    pub unjudged: Vec<(String, Error)>,
}

impl Engine {
    /// Tests the f64 backend, with this engine's method, summation and tolerance, against true values.
    ///
    /// # Errors
    /// If the settings are invalid, or the engine is interrupted. A refusal of a case is counted in the report.
    pub fn validate_f64(&self, cases: impl IntoIterator<Item = impl Into<LabelledCase>>) -> Result<F64Report> {
        let mut validation = Validation::new(self, &[self.method], &[self.summation])?;
        let mut cases = cases.into_iter().map(Into::into).peekable();
        while cases.peek().is_some() {
            validation.add(&cases.by_ref().take(Validation::BATCH).collect::<Vec<_>>())?;
        }
        Ok(validation.report())
    }
}

/// The error of a double and its bound, both relative to the true value, and whether the bound is broken.
#[derive(Clone, Copy, Debug)]
struct Accuracy {
    error: f64,
    bound: f64,
    is_broken: bool,
}

impl Accuracy {
    /// The bound holds only if both the double and its printed text are within it. Where the true value is 0, infinite
    /// or outside the normal range, the error counts as 0 if the doubles are equal and as 1 if not.
    fn new(value: &Value, truth: &Value) -> Self {
        let are_disjoint = !value.enclosure().overlaps(&truth.enclosure());
        let read = |text: String| text.parse::<Exact>().ok();
        let relative = || {
            let exact = truth.to_f64().is_normal().then(|| read(truth.to_string()))??;
            let share = |number: &Exact| number.over(&exact).to_f64().abs();
            let error = share(&(&read(value.to_string())? - &exact));
            Some((error, share(&read(value.error_bound())?), share(&read(truth.error_bound())?)))
        };
        match relative() {
            Some((error, bound, truth_bound)) => {
                Self { error, bound, is_broken: are_disjoint || error > bound + truth_bound }
            }
            None => {
                let error = if value.to_f64() == truth.to_f64() { 0.0 } else { 1.0 };
                Self { error, bound: error, is_broken: are_disjoint }
            }
        }
    }
}

/// The counts and errors of one region under one engine, as they are gathered.
#[derive(Clone, Default)]
struct Accumulator {
    cases: u64,
    in_range: u64,
    broken_bounds: u64,
    accuracies: Vec<Accuracy>,
    worst: Option<(f64, String)>,
}

impl Accumulator {
    fn add(&mut self, label: &str, is_in_range: bool, accuracy: Option<Accuracy>) {
        self.cases += 1;
        self.in_range += u64::from(is_in_range);
        self.broken_bounds += u64::from(accuracy.is_some_and(|accuracy| accuracy.is_broken));
        let Some(accuracy) = accuracy.filter(|_| is_in_range) else { return };
        self.accuracies.push(accuracy);
        if self.worst.as_ref().is_none_or(|(error, _)| accuracy.error > *error) {
            self.worst = Some((accuracy.error, label.to_owned()));
        }
    }

    fn summary(&self, region: &str, engine: &Engine) -> RegionSummary {
        let median = |figure: fn(&Accuracy) -> f64| {
            let mut figures: Vec<_> = self.accuracies.iter().map(figure).collect();
            figures.sort_by(f64::total_cmp);
            figures.get(figures.len() / 2).copied()
        };
        let share = |accuracy: &Accuracy| if accuracy.error == 0.0 { 0.0 } else { accuracy.error / accuracy.bound };
        let (worst_error, worst_case) = self.worst.clone().unzip();
        RegionSummary {
            region: region.to_owned(),
            method: engine.method,
            summation: engine.summation,
            cases: self.cases,
            in_range: self.in_range,
            delivered: self.accuracies.len() as u64,
            median_error: median(|accuracy| accuracy.error),
            worst_error,
            median_bound: median(|accuracy| accuracy.bound),
            worst_share_of_bound: self.accuracies.iter().map(share).reduce(f64::max),
            broken_bounds: self.broken_bounds,
            worst_case,
        }
    }
}

/// A validation in progress. Give it cases in batches of any size, then ask for the report.
pub(crate) struct Validation {
    truth: Engine,
    engines: Vec<Engine>,
    /// For each region, an accumulator for each engine.
    regions: Vec<(String, Vec<Accumulator>)>,
    total: Vec<Accumulator>,
    broken_bounds: Vec<BrokenBound>,
    unjudged: Vec<(String, Error)>,
}

impl Validation {
    /// The number of cases to add at a time.
    pub const BATCH: usize = 256;

    /// A validation of every method with every summation. The other settings are those of `engine`.
    pub fn new(engine: &Engine, methods: &[Method], summations: &[Summation]) -> Result<Self> {
        let truth = Engine { terms: engine.terms, ..default_engine(engine, TRUE_DIGITS) };
        check_settings(&truth)?;
        let double = engine.moved_to(Backend::F64);
        double.validate()?;
        let engine = |method, summation| double.clone().method(method).summation(summation);
        let engines: Vec<_> =
            methods.iter().flat_map(|&method| summations.iter().map(move |&way| engine(method, way))).collect();
        let total = vec![Accumulator::default(); engines.len()];
        Ok(Self { truth, engines, regions: Vec::new(), total, broken_bounds: Vec::new(), unjudged: Vec::new() })
    }

    /// Validates a batch of cases on the current `rayon` pool. The only error is an interruption.
    pub fn add(&mut self, batch: &[LabelledCase]) -> Result<()> {
        // The cases are evaluated together, as `table` does it, so that strikes which share their work there do so
        // here.
        let cases: Vec<_> = batch.iter().map(|labelled| labelled.case.clone()).collect();
        let (truths, values): (_, Vec<_>) = rayon::join(
            || self.truth.evaluate_many(&cases),
            || self.engines.par_iter().map(|engine| engine.evaluate_many(&cases)).collect(),
        );
        self.truth.check_interrupt()?;
        for (index, (labelled, truth)) in batch.iter().zip(truths).enumerate() {
            match truth {
                Ok(truth) => self.record(labelled, &truth, values.iter().map(|values| values[index].as_ref().ok())),
                Err(error) => self.unjudged.push((labelled.label.clone(), error)),
            }
        }
        Ok(())
    }

    /// Records each engine's value of one case.
    fn record<'a>(&mut self, labelled: &LabelledCase, truth: &Value, values: impl Iterator<Item = Option<&'a Value>>) {
        let known = self.regions.iter().position(|(name, _)| *name == labelled.region);
        let region = known.unwrap_or_else(|| {
            self.regions.push((labelled.region.clone(), vec![Accumulator::default(); self.engines.len()]));
            self.regions.len() - 1
        });
        let is_in_range = truth.to_f64().is_normal() || matches!(truth.to_string().as_str(), "0" | "inf" | "-inf");
        for (index, value) in values.enumerate() {
            let accuracy = value.map(|value| Accuracy::new(value, truth));
            for accumulator in [&mut self.regions[region].1[index], &mut self.total[index]] {
                accumulator.add(&labelled.label, is_in_range, accuracy);
            }
            if let Some(value) = value.filter(|_| accuracy.is_some_and(|accuracy| accuracy.is_broken)) {
                let Engine { method, summation, .. } = self.engines[index];
                let label = labelled.label.clone();
                let value = value.clone();
                let truth = truth.clone();
                self.broken_bounds.push(BrokenBound { label, method, summation, value, truth });
            }
        }
    }

    /// What was found so far.
    pub fn report(&self) -> F64Report {
        let regions = self.regions.iter().map(|(region, accumulators)| (region.as_str(), accumulators));
        let mut summaries = Vec::new();
        for (region, accumulators) in regions.chain([(ALL_REGIONS, &self.total)]) {
            let each = accumulators.iter().zip(&self.engines);
            summaries.extend(each.map(|(accumulator, engine)| accumulator.summary(region, engine)));
        }
        F64Report { summaries, broken_bounds: self.broken_bounds.clone(), unjudged: self.unjudged.clone() }
    }
}

/// A region for a case that comes with none. For jumps alone it goes by β, which matters most to cancellation.
fn region_of(case: &Case) -> &'static str {
    let betas = [Input::BetaP, Input::BetaM, Input::Beta, Input::Y].map(|input| case.input(input).map(Exact::to_f64));
    let has = |test: fn(f64) -> bool| betas.into_iter().flatten().any(test);
    if Integral::new(case).law.as_sides().is_none() {
        "diffusion"
    } else if has(|beta| (beta - 1.0).abs() < 0.05) {
        "beta-near-1"
    } else if has(|beta| beta > 1.0) {
        "beta-above-1"
    } else if has(|beta| beta > 0.0 && beta < 0.05) {
        "beta-near-0"
    } else if has(|beta| beta > 0.0) {
        "beta-below-1"
    } else {
        "beta-0"
    }
}

#[cfg(all(test, any(feature = "mpfr", feature = "astro")))]
mod tests {
    use super::*;
    use crate::{BilateralGamma, ErrorKind, Interrupt, Quantity, Status};

    /// The difference of exponentials of rates 3 and 2 is negative with probability 3/5.
    fn labelled() -> LabelledCase {
        let model = BilateralGamma { alpha_p: 1, lambda_p: 3, alpha_m: 1, lambda_m: 2 }.build().unwrap();
        LabelledCase {
            region: "here".into(),
            label: "it".into(),
            case: Case::of_law(&model, Quantity::Cdf, 1, 0).unwrap(),
        }
    }

    fn validation(interrupt: &Interrupt) -> Validation {
        Validation::new(&Engine::default().interrupt(interrupt), &[Method::Auto], &[Summation::Naive]).unwrap()
    }

    #[test]
    fn an_error_beyond_its_bound_is_reported_and_one_within_it_is_not() {
        let truth = Engine::digits(TRUE_DIGITS).evaluate(&labelled().case).unwrap();
        // The double nearest to 0.6 is 2.2e-17 below it, although its text is exact.
        for (double, bound, broken) in
            [(0.6 + 1e-12, 1.1e-12, 0), (0.6 + 1e-12, 9e-13, 1), (0.6, 1e-17, 1), (0.0, 0.0, 1)]
        {
            let mut validation = validation(&Interrupt::new());
            let value = Value::of_double(double, bound, Status::Estimated, Method::Series);
            validation.record(&labelled(), &truth, [Some(&value)].into_iter());
            let report = validation.report();
            assert_eq!(report.broken_bounds.len() as u64, broken, "{double} ± {bound}");
            for summary in report.summaries {
                assert_eq!((summary.delivered, summary.broken_bounds), (1, broken));
                assert!((summary.worst_error.unwrap() - (double / 0.6 - 1.0).abs()).abs() < 1e-15);
            }
        }
    }

    #[test]
    fn an_interruption_is_an_error_and_not_a_refusal() {
        let interrupt = Interrupt::new();
        interrupt.trigger();
        assert_eq!(validation(&interrupt).add(&[labelled()]).unwrap_err().kind(), ErrorKind::Interrupted);
    }
}
