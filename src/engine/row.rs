//! A value or its absence, in the form that tables, reports and Python show.

use serde::Serialize;

use super::value::Value;
use crate::{Backend, Method};

/// The names of the fields are those of the columns.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ResultRow {
    pub value: Option<String>,
    pub error_bound: Option<String>,
    pub status: &'static str,
    pub method: Option<Method>,
    pub backend: Option<Backend>,
    /// A caveat, or why there is no value.
    pub message: Option<String>,
}

impl ResultRow {
    /// The status of a row that has no value.
    pub const FAILED: &str = "failed";

    pub fn new(result: Result<&Value, impl ToString>) -> Self {
        let value = result.as_ref().ok();
        Self {
            value: value.map(|value| value.to_string()),
            error_bound: value.map(|value| value.error_bound()),
            status: value.map_or(Self::FAILED, |value| value.status().name()),
            method: value.map(|value| value.method()),
            backend: value.map(|value| value.backend()),
            message: match result {
                Ok(value) => value.message().map(str::to_owned),
                Err(reason) => Some(reason.to_string()),
            },
        }
    }
}
