//! What `explain` reports of one case. The names of the fields are the keys of its JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use super::cancellation::{Cancellation, Double};
use crate::{Backend, Case, Input, Method};

/// The work of the method that was chosen, in its first attempt.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Work {
    /// Why this method.
    pub reason: String,
    /// Of the series, with every cell opened.
    pub terms: Option<u64>,
    /// Of the contour.
    pub nodes: Option<u64>,
    pub working_bits: Option<u32>,
    /// Whether the counts are the plan's, because a second run would cost too much.
    pub work_is_predicted: bool,
}

/// What `--backend f64` delivers when it chooses its method.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Delivery {
    #[serde(flatten)]
    pub double: Double,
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
    pub work: Work,
    /// For an inverse, the forward case whose work and cancellation are reported.
    pub forward_case: Option<Case>,
    #[serde(flatten)]
    pub cancellation: Cancellation,
    pub f64_auto: Delivery,
    /// |input × ∂value/∂input / value|.
    pub condition: BTreeMap<Input, Option<f64>>,
    pub verdict: String,
}

impl Explanation {
    /// The seconds of summing that one case gets by default.
    pub const BUDGET: f64 = 2.0;
}
