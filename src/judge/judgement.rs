//! A verdict, and the size of the error behind it.

use std::fmt;

use super::CandidateValue;
use super::true_value::{TrueInterval, TrueValue};
use crate::Value;
use crate::decimal::Scientific;
use crate::names::names;

/// The significant digits to which an error is printed.
const ERROR_DIGITS: u32 = 6;
/// An error counts as measured once the width of the true interval is this many powers of ten below it, and below the
/// true value. That is two more than the digits that are printed.
const RESOLVED_DECADES: i64 = 8;

names! {
    /// The outcome of a check.
    pub enum Verdict("verdict", InvalidInput) {
        /// The candidate is certain to be within the tolerance.
        Pass => "pass",
        /// It is certain not to be, or it is no number.
        Fail => "fail",
        /// There is no true value, or the candidate cannot be placed on either side of the tolerance.
        Error => "error",
    }
}

/// The verdict on one candidate, with the size of its error. It displays as one line of those facts.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub(crate) value: Option<Value>,
    pub(crate) errors: ErrorSizes,
    pub(crate) verdict: Verdict,
    pub(crate) message: Option<String>,
}

/// The distance from a candidate to the true value. The errors are text, since they can be far outside the range of a
/// double.
#[derive(Clone, Debug, Default)]
pub(crate) struct ErrorSizes {
    pub abs_error: Option<String>,
    pub rel_error: Option<String>,
    /// −log₁₀ of the relative error, and at least 0. It is infinite for an exact candidate.
    pub correct_digits: Option<f64>,
    /// Whether the errors are only upper bounds.
    pub is_bound: bool,
    /// log₁₀ of the relative error, which also ranks candidates with no correct digit.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the summary of a table ranks candidates"))]
    pub log10_rel_error: Option<f64>,
}

impl Judgement {
    /// Whether the candidate passes.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The true value at the engine's digits, if there is one. The verdict may rest on more digits.
    pub fn true_value(&self) -> Option<&Value> {
        self.value.as_ref()
    }

    /// |candidate − true value| to six digits, if both are numbers. Beyond the range of doubles it is 0 or infinite.
    pub fn abs_error(&self) -> Option<f64> {
        self.errors.abs_error.as_ref()?.parse().ok()
    }

    /// The same relative to the true value, unless that is 0.
    pub fn rel_error(&self) -> Option<f64> {
        self.errors.rel_error.as_ref()?.parse().ok()
    }

    /// −log₁₀ of the relative error, to two decimals and at least 0. It is infinite for an exact candidate.
    pub fn correct_digits(&self) -> Option<f64> {
        self.errors.correct_digits
    }

    /// Why there is no verdict, or a caveat, such as that the errors are only upper bounds.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The names and texts of all that is known, for a person to read.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let facts = [
            ("true value", self.value.as_ref().map(Value::to_string)),
            ("abs error", self.errors.abs_error.clone()),
            ("rel error", self.errors.rel_error.clone()),
            ("correct digits", self.errors.correct_digits_text()),
            ("note", self.message.clone()),
        ];
        facts.into_iter().filter_map(|(name, text)| Some((name, text?))).collect()
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fact = |(name, text)| if name == "note" { text } else { format!("{name} {text}") };
        formatter.write_str(&self.facts().into_iter().map(fact).collect::<Vec<_>>().join(", "))
    }
}

impl ErrorSizes {
    pub(super) fn new(candidate: &CandidateValue, truth: &TrueValue) -> Self {
        match (candidate, truth) {
            (CandidateValue::Absent(_) | CandidateValue::Unclear(_), _) => Self::default(),
            (CandidateValue::Finite { number, .. }, TrueValue::Finite(interval)) => Self::of_finite(number, interval),
            (CandidateValue::Infinite { is_negative }, TrueValue::Infinite { is_negative: is_truth_negative })
                if is_negative == is_truth_negative =>
            {
                Self::of_texts("0".into(), Some(("0".into(), f64::NEG_INFINITY)))
            }
            _ => Self::of_texts("inf".into(), (!truth.is_zero()).then(|| ("inf".into(), f64::INFINITY))),
        }
    }

    /// The errors at their largest over the interval. There is no relative error if the interval holds 0.
    fn of_finite(candidate: &Scientific, interval: &TrueInterval) -> Self {
        let [lower, upper] = &interval.ends;
        let [below, above] = [lower, upper].map(|end| candidate.minus(end).abs());
        let error = std::cmp::max_by(below, above, Scientific::compare);
        let least = (!interval.holds(&Scientific::zero()))
            .then(|| std::cmp::min_by(lower.abs(), upper.abs(), Scientific::compare));
        let magnified_width = upper.minus(lower).times(&Scientific::new(1, RESOLVED_DECADES));
        let is_bound = least.iter().chain([&error]).any(|size| magnified_width.compare(size).is_gt());
        let text = |error: &Scientific| if is_bound { error.bound_text() } else { error.text(ERROR_DIGITS) };
        let relative = least.map(|least| error.over(&least)).map(|relative| (text(&relative), relative.log10()));
        Self { is_bound, ..Self::of_texts(text(&error), relative) }
    }

    /// The sizes from the text of the absolute error, and from the text and the log₁₀ of the relative error.
    fn of_texts(absolute: String, relative: Option<(String, f64)>) -> Self {
        let (rel_error, log10_rel_error) = relative.unzip();
        let correct_digits =
            log10_rel_error.map(|log10| if log10 < 0.0 { (-100.0 * log10).round() / 100.0 } else { 0.0 });
        Self { abs_error: Some(absolute), rel_error, correct_digits, is_bound: false, log10_rel_error }
    }

    pub fn correct_digits_text(&self) -> Option<String> {
        self.correct_digits.map(|digits| format!("{digits:.2}"))
    }
}
