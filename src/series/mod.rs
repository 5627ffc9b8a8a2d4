//! The residue series of Agazzotti and Aguilar, for 0 ≤ β < 1. docs/series.md derives it.
//!
//! For x > 0 the tail and the density are double sums over *cells*. A cell has the exponents
//! p = β₊ j and q = β₋ m, and the weight (−A)^j (−B)^m / (j! m!), where A = −αT Γ(−β) belongs to
//! the *near* side, whose jumps point towards x, and B to the *far* side. A Gamma side has the one
//! exponent −αT, and an absent far side the one exponent 0. So one kernel serves every model.

mod axis;
mod cell;
mod grid;
#[cfg(feature = "cli")]
mod magnitude;
mod plan;
mod poles;
mod reflection;
mod shared;
mod sides;
mod sum;
#[cfg(all(test, feature = "mpfr"))]
mod tests;
mod truncation;

pub(crate) use plan::Plan;
pub(crate) use shared::Shared;
#[cfg(feature = "cli")]
pub(crate) use sum::Outcome;
pub(crate) use sum::{sum, sum_sharing};
