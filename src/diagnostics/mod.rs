//! Tools that show how a value comes about, and how far the f64 path can be trusted.

mod cancellation;
pub(crate) mod check;
mod compare;
mod compare_curves;
mod condition;
mod explain;
mod explanation;
pub(crate) mod plot;
mod reference;
pub(crate) mod sample;
mod sample_dice;
mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod validate;
mod verdict;

pub(crate) use cancellation::Cancellation;
pub(crate) use compare::{Contest, Entry, Rival};
pub(crate) use explain::explain;
pub(crate) use explanation::Explanation;
pub(crate) use sweep::{Point, Sweep};
pub(crate) use verdict::figure;
