//! A verdict, and the size of the error behind it.

use serde::Serialize;

use super::Candidate;
use super::truth::{Range, Truth};
use crate::Value;
use crate::decimal::Scientific;
use crate::names::names;

/// The significant digits of an error.
const ERROR_DIGITS: u32 = 6;
/// An error is known well enough once its doubt is this many decades below it.
const SHARP_DECADES: i64 = 8;

names! {
    pub(crate) enum Verdict("verdict", InvalidInput) {
        Pass => "pass",
        Fail => "fail",
        /// There is no true value, or the candidate cannot be placed on either side of the tolerance.
        Error => "error",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Judgement {
    /// The true value at the digits that were asked for. The verdict may rest on more.
    pub value: Option<Value>,
    #[serde(flatten)]
    pub errors: Errors,
    pub verdict: Verdict,
    pub message: Option<String>,
}

/// The errors are text, since they can be far outside the range of a double.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Errors {
    pub abs_error: Option<String>,
    pub rel_error: Option<String>,
    /// −log₁₀ of the relative error, and at least 0. It is infinite for an exact candidate.
    pub correct_digits: Option<f64>,
    /// Whether the errors are only upper bounds.
    pub is_bound: bool,
    /// log₁₀ of the relative error, which also ranks candidates with no correct digit.
    #[serde(skip)]
    pub size: Option<f64>,
}

impl Judgement {
    pub fn without_value(message: String) -> Self {
        Self { value: None, errors: Errors::default(), verdict: Verdict::Error, message: Some(message) }
    }

    /// The names and texts of all that is known, for a person to read.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let facts = [
            ("true value", self.value.as_ref().map(Value::to_string)),
            ("abs error", self.errors.abs_error.clone()),
            ("rel error", self.errors.rel_error.clone()),
            ("correct digits", self.errors.correct_digits_text()),
            ("note", self.message.clone()),
        ];
        facts.into_iter().filter_map(|(name, text)| Some((name, text?))).collect()
    }

    /// The facts on one line.
    pub fn outline(&self) -> String {
        let fact = |(name, text)| if name == "note" { text } else { format!("{name} {text}") };
        self.facts().into_iter().map(fact).collect::<Vec<_>>().join(", ")
    }
}

impl Errors {
    pub(super) fn new(candidate: &Candidate, truth: &Truth) -> Self {
        match (candidate, truth) {
            (Candidate::Absent(_) | Candidate::Unclear(_), _) => Self::default(),
            (Candidate::Finite { number, .. }, Truth::Finite(range)) => Self::of_finite(number, range),
            (Candidate::Infinite { is_negative }, Truth::Infinite { is_negative: truly }) if is_negative == truly => {
                Self::of_texts("0".into(), Some(("0".into(), f64::NEG_INFINITY)))
            }
            _ => Self::of_texts("inf".into(), (!truth.is_zero()).then(|| ("inf".into(), f64::INFINITY))),
        }
    }

    fn of_finite(candidate: &Scientific, range: &Range) -> Self {
        let [lower, upper] = &range.ends;
        let [below, above] = [lower, upper].map(|end| candidate.minus(end).abs());
        let error = std::cmp::max_by(below, above, Scientific::compare);
        let least = (!range.holds(&Scientific::zero()))
            .then(|| std::cmp::min_by(lower.abs(), upper.abs(), Scientific::compare));
        let doubt = upper.minus(lower).times(&Scientific::new(1, SHARP_DECADES));
        let is_bound = least.iter().chain([&error]).any(|size| doubt.compare(size).is_gt());
        let text = |error: &Scientific| if is_bound { error.bound_text() } else { error.text(ERROR_DIGITS) };
        let relative = least.map(|least| error.over(&least)).map(|relative| (text(&relative), relative.log10()));
        Self { is_bound, ..Self::of_texts(text(&error), relative) }
    }

    /// `relative` is the relative error with its logarithm.
    fn of_texts(absolute: String, relative: Option<(String, f64)>) -> Self {
        let (rel_error, size) = relative.unzip();
        let correct_digits = size.map(|size| if size < 0.0 { (-100.0 * size).round() / 100.0 } else { 0.0 });
        Self { abs_error: Some(absolute), rel_error, correct_digits, is_bound: false, size }
    }

    pub fn correct_digits_text(&self) -> Option<String> {
        self.correct_digits.map(|digits| format!("{digits:.2}"))
    }
}
