//! What `explain` reports of one case. The names of the fields are the keys of its JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::cancellation::{Cancellation, F64Result};
use crate::{Backend, Case, Input, Method};

/// The work of the method that was chosen, in its first attempt.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct MethodWork {
    /// Why this method was chosen.
    pub reason: String,
    /// The number of terms of the series, with those of the inner sums counted one by one.
    pub terms: Option<u64>,
    /// The number of nodes of the contour.
    pub nodes: Option<u64>,
    pub working_bits: Option<u32>,
    /// Whether the counts are the plan's, because a second run would cost too much.
    pub work_is_predicted: bool,
}

/// What `--backend f64` delivers when it chooses its method.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct F64Auto {
    #[serde(flatten)]
    pub double: F64Result,
    pub method: Option<Method>,
    pub error_bound: Option<String>,
    pub message: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Explanation {
    pub case: Case,
    pub value: Option<String>,
    pub error_bound: Option<String>,
    pub status: &'static str,
    pub method: Option<Method>,
    pub backend: Backend,
    pub message: Option<String>,
    #[serde(flatten)]
    pub work: MethodWork,
    /// For an inverse, the forward case whose work and cancellation are reported.
    pub forward_case: Option<Case>,
    #[serde(flatten)]
    pub cancellation: Cancellation,
    pub f64_auto: F64Auto,
    /// The condition number in each input, |input × ∂value/∂input / value|.
    pub condition: BTreeMap<Input, Option<f64>>,
    /// The conclusion, in a few sentences.
    pub verdict: String,
}

impl Explanation {
    /// The seconds of summing that one case gets by default.
    pub const BUDGET: f64 = 2.0;
}
