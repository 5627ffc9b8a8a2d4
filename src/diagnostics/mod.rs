//! Tools that show how a value comes about, and how far the f64 path can be trusted.

mod cancellation;
pub(crate) mod check;
mod compare;
mod compare_curves;
mod conclusion;
mod condition;
mod explain;
mod explanation;
pub(crate) mod model_sample;
pub(crate) mod plot;
mod random;
mod reference;
pub(crate) mod sample;
mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod validate;

pub(crate) use cancellation::Cancellation;
pub(crate) use compare::{Benchmark, ComparedMethod, Measurement};
pub(crate) use conclusion::figure;
pub(crate) use explain::explain;
pub(crate) use explanation::Explanation;
pub(crate) use sweep::{Sweep, SweepPoint};
