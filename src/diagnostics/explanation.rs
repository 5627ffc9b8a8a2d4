//! What `explain` reports of one case. The names of the fields are the keys of its JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::cancellation::{Cancellation, F64Result};
use crate::engine::ResultRow;
use crate::{Case, Error, Input, Method, Value};

/// The work of the method that was chosen, in its first attempt.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct MethodWork {
    /// Why this method was chosen.
    pub reason: String,
    /// The number of terms of the series, with those of the inner sums counted one by one.
    pub terms: Option<u64>,
    /// The number of nodes of the contour.
    pub nodes: Option<u64>,
    /// The highest precision that it works at.
    pub working_bits: Option<u32>,
    /// Whether the counts are the plan's, because a second run would cost too much.
    pub work_is_predicted: bool,
}

/// What the f64 backend delivers when it chooses its method.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct F64Auto {
    /// Its value, and how accurate that is.
    #[serde(flatten)]
    pub double: F64Result,
    /// The method that it chose.
    pub method: Option<Method>,
    /// The bound that it gave, as [`Value::error_bound`] writes it.
    pub error_bound: Option<String>,
    /// Why it gave no value.
    pub message: Option<String>,
}

/// How the value of one case comes about. It displays as a report, and with serde it is one flat map.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The case that is explained.
    pub case: Case,
    /// Its value with the engine's settings, or the refusal.
    #[serde(skip)]
    pub value: Result<Value, Error>,
    #[serde(flatten)]
    pub(super) row: ResultRow,
    /// Why the value's method was chosen, and what it took.
    #[serde(flatten)]
    pub work: MethodWork,
    /// For a quantile, an implied volatility or a logarithm, the case whose work and cancellation are reported.
    pub forward_case: Option<Case>,
    /// What cancels in the series, whichever method gave the value.
    #[serde(flatten)]
    pub cancellation: Cancellation,
    /// What the f64 backend makes of the case.
    pub f64_auto: F64Auto,
    /// The condition number in each input, |input × ∂value/∂input / value|, where one was found.
    pub condition: BTreeMap<Input, Option<f64>>,
    /// The conclusion, in a few sentences.
    pub verdict: String,
}

impl Explanation {
    /// The seconds of summing that one case gets by default.
    pub(crate) const BUDGET: f64 = 2.0;

    /// The digits that cancel in the series, log₁₀(Σ |term| / |value|), or `None` if the case has no series.
    pub fn digits_lost(&self) -> Option<f64> {
        self.cancellation.digits_lost
    }
}
