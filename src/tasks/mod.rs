//! The library's functions applied to the rows of a table, with the options and the columns of each.
//!
//! The program and the Python package both run these tasks. Each gathers the options in its own way, opens a table, and
//! writes or converts the rows that come back.

mod check;
mod check_junit;
mod check_summary;
mod compare;
mod compare_plot;
mod engine_options;
mod series;
mod sweep;
mod sweep_plot;
mod task;
mod validate;
mod values;

pub(crate) use check::{Check, CheckOptions};
pub(crate) use check_summary::{CheckSummary, ReportedRow};
pub(crate) use compare::{Compare, CompareOptions};
pub(crate) use engine_options::{EngineOptions, thread_pool};
pub(crate) use series::series_table;
pub(crate) use sweep::{SweepOptions, SweepTask};
pub(crate) use task::{Failures, Task};
pub(crate) use validate::{Validate, ValidateOptions};
pub(crate) use values::Values;
