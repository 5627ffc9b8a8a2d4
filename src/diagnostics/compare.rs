//! The engine's two methods and the classical Fourier methods on one case: value, true error and time.

use std::hint::black_box;
use std::time::Instant;

use serde::Serialize;

use super::reference::{
    check_settings, default_engine, forward, predicted_seconds, sums_per_value, unless_interrupted,
};
use crate::decimal::format_double;
use crate::error::Result;
use crate::fourier::{self, FourierSettings, Pricer, Scheme};
use crate::names::names;
use crate::{Backend, Case, Engine, Error, Exact, Method, Value};

names! {
    /// A method that can be compared.
    pub enum ComparedMethod("method", InvalidOption) {
        /// The engine's series.
        Series => "series",
        /// The engine's contour.
        Contour => "contour",
        /// Lewis's integral along a vertical line.
        Lewis => "lewis",
        /// The damped transform of Carr and Madan, by FFT.
        CarrMadan => "carr-madan",
        /// The inversion formula of Gil-Pelaez.
        GilPelaez => "gil-pelaez",
        /// The discrete Hilbert transform.
        Hilbert => "hilbert",
        /// The cosine expansion of Fang and Oosterlee.
        Cos => "cos",
        /// Kirkby's projection on splines.
        Proj => "proj",
    }
}

impl ComparedMethod {
    pub(crate) fn is_fourier(self) -> bool {
        self.scheme().is_some()
    }

    /// The Fourier scheme, or `None` for the engine's own methods.
    fn scheme(self) -> Option<Scheme> {
        match self {
            Self::Series | Self::Contour => None,
            Self::Lewis => Some(fourier::LEWIS),
            Self::CarrMadan => Some(fourier::CARR_MADAN),
            Self::GilPelaez => Some(fourier::GIL_PELAEZ),
            Self::Hilbert => Some(fourier::HILBERT),
            Self::Cos => Some(fourier::COS),
            Self::Proj => Some(fourier::PROJ),
        }
    }
}

/// The value, error and time of one method with one choice of settings. If there is no value, `message` says why.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The method that was run.
    pub method: ComparedMethod,
    /// Its value, with every digit that it gave.
    pub value: Option<String>,
    /// |value − truth|, if the truth is known and finite.
    pub abs_error: Option<f64>,
    /// The same, relative to the truth.
    pub rel_error: Option<f64>,
    /// The settings that it ran with, each as `name=value`.
    pub settings: String,
    /// The whole time from the case to the value.
    pub seconds: Option<f64>,
    /// For a Fourier method, the time that is left once its settings are chosen.
    pub sum_seconds: Option<f64>,
    /// A caveat, or why there is no value.
    pub message: Option<String>,
}

impl Measurement {
    pub(crate) fn refused(method: ComparedMethod, settings: String, message: String) -> Self {
        let value = None;
        let message = Some(message);
        Self { method, value, abs_error: None, rel_error: None, settings, seconds: None, sum_seconds: None, message }
    }
}

/// Several methods on one case.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The true value, to more digits than any entry has.
    pub truth: Result<Value>,
    /// The methods in the order in which they were asked for.
    pub entries: Vec<Measurement>,
}

impl Engine {
    /// Runs each of the `methods` on a case, and measures its error and its time.
    ///
    /// The series and the contour have this engine's settings, and a series that would pass the [`budget`](Self::budget)
    /// is not summed. A Fourier method runs once with each of the `settings`, or with its defaults if there are none.
    ///
    /// # Errors
    /// If any settings are invalid, or the engine is interrupted. A method's refusal is part of the comparison.
    pub fn compare(&self, case: &Case, methods: &[ComparedMethod], settings: &[FourierSettings]) -> Result<Comparison> {
        self.check_comparable(settings)?;
        let digits = (self.digits + 10).clamp(40, Self::MAX_DIGITS);
        let truth = unless_interrupted(default_engine(self, digits).evaluate(case))?;
        let benchmark = Benchmark { case, truth: truth.as_ref().ok() };
        let defaults = [FourierSettings::default()];
        let mut entries = Vec::new();
        for &method in methods {
            let settings = if settings.is_empty() || !method.is_fourier() { &defaults } else { settings };
            for settings in settings {
                entries.push(benchmark.run(self, method, settings)?);
            }
        }
        Ok(Comparison { truth, entries })
    }

    /// Refuses settings with which no case can be compared.
    pub(crate) fn check_comparable(&self, settings: &[FourierSettings]) -> Result<()> {
        if self.method != Method::Auto {
            return Err(Error::in_option("method", "compare runs every method; choose among them with 'only'"));
        }
        check_settings(self)?;
        settings.iter().try_for_each(FourierSettings::validate)
    }
}

/// Runs methods on one case, and measures them against its true value.
pub(crate) struct Benchmark<'a> {
    pub case: &'a Case,
    pub truth: Option<&'a Value>,
}

impl Benchmark<'_> {
    /// The most predicted seconds for a series, unless the engine has a budget of its own.
    const BUDGET: f64 = 5.0;

    /// The series and the contour take their settings from `engine`, and the other methods from `given`.
    pub fn run(&self, engine: &Engine, method: ComparedMethod, given: &FourierSettings) -> Result<Measurement> {
        engine.check_interrupt()?;
        match method.scheme() {
            Some(scheme) => Ok(self.fourier(method, scheme, given)),
            None => self.engine_method(method, engine),
        }
    }

    /// Runs the series or the contour.
    fn engine_method(&self, method: ComparedMethod, engine: &Engine) -> Result<Measurement> {
        let is_series = method == ComparedMethod::Series;
        let engine = Engine { terms: engine.terms.filter(|_| is_series), ..engine.clone() };
        let engine = engine.method(if is_series { Method::Series } else { Method::Contour });
        let mut settings = format!("backend={}", engine.backend);
        settings.extend((engine.backend != Backend::F64).then(|| format!(" digits={}", engine.digits)));
        settings.extend(engine.tolerance.map(|tolerance| format!(" tolerance={tolerance:e}")));
        settings.extend(engine.terms.map(|terms| format!(" terms={terms}")));
        let forward = forward(self.case, self.truth).filter(|_| is_series);
        let forecast = forward.map_or(0.0, |forward| predicted_seconds(&engine, &forward) * sums_per_value(self.case));
        if forecast > engine.budget.unwrap_or(Self::BUDGET) {
            let message = format!("the series would take about {forecast:.1e} s here; raise the budget to sum it");
            return Ok(Measurement::refused(method, settings, message));
        }
        let (value, seconds) = timed(|| engine.evaluate(self.case));
        Ok(match unless_interrupted(value)? {
            Ok(value) => {
                let message = value.message().map(str::to_owned);
                Measurement { message, ..self.measured(method, settings, value.to_string(), seconds) }
            }
            Err(error) => Measurement::refused(method, settings, error.to_string()),
        })
    }

    /// Runs a Fourier method. It chooses the settings that are not `given`.
    fn fourier(&self, method: ComparedMethod, scheme: Scheme, given: &FourierSettings) -> Measurement {
        let (pricer, tuning_seconds) = timed(|| Pricer::new(scheme, self.case, given));
        let pricer = match pricer {
            Ok(pricer) => pricer,
            Err(error) => return Measurement::refused(method, String::new(), error.to_string()),
        };
        let settings = pricer.settings().to_string();
        let (value, sum_seconds) = timed(|| pricer.value());
        let message = pricer.is_cut_short().then(|| "the integrand outlasts the default points".to_owned());
        match value {
            Ok(value) => Measurement {
                sum_seconds: Some(sum_seconds),
                message,
                ..self.measured(method, settings, format_double(value), tuning_seconds + sum_seconds)
            },
            Err(error) => Measurement::refused(method, settings, error.to_string()),
        }
    }

    fn measured(&self, method: ComparedMethod, settings: String, value: String, seconds: f64) -> Measurement {
        let (abs_error, rel_error) = self.truth.map_or((None, None), |truth| errors(&value, truth));
        let value = Some(value);
        let seconds = Some(seconds);
        Measurement { method, value, abs_error, rel_error, settings, seconds, sum_seconds: None, message: None }
    }
}

/// The absolute and the relative error of a printed value, where they are finite.
fn errors(value: &str, truth: &Value) -> (Option<f64>, Option<f64>) {
    let finite = |error: f64| error.is_finite().then_some(error.abs());
    let (Ok(value), Ok(truth)) = (value.parse::<Exact>(), truth.to_string().parse::<Exact>()) else {
        // One of them is infinite, or too far from 1 to write out.
        return (value.parse().ok().and_then(|value: f64| finite(value - truth.to_f64())), None);
    };
    let error = &value - &truth;
    (finite(error.to_f64()), error.checked_div(&truth).and_then(|ratio| finite(ratio.to_f64())))
}

/// The result of `job`, and the least time that it took in several runs. A slow job runs only once.
fn timed<T>(job: impl Fn() -> T) -> (T, f64) {
    const MAX_RUNS: u32 = 20;
    const ENOUGH_SECONDS: f64 = 0.01;
    let mut runs = 0;
    let mut spent = 0.0;
    let mut least = f64::INFINITY;
    loop {
        let start = Instant::now();
        let result = black_box(job());
        let seconds = start.elapsed().as_secs_f64();
        runs += 1;
        spent += seconds;
        least = least.min(seconds);
        if runs == MAX_RUNS || spent > ENOUGH_SECONDS {
            return (result, least);
        }
    }
}
