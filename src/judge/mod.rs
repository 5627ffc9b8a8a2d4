//! Verdicts on other programs' numbers, for `check` and for Rust tests.
//!
//! A verdict holds for every point of an enclosure, and is reached in exact arithmetic.

mod approx_eq;
mod assertion;
mod candidate;
mod judgement;
mod referee;
#[cfg(test)]
mod tests;
mod tolerance;
mod truth;

pub use assertion::Assertion;
pub(crate) use candidate::Candidate;
#[cfg(feature = "cli")]
pub(crate) use judgement::Judgement;
pub(crate) use judgement::Verdict;
pub(crate) use referee::judge_many;
pub(crate) use tolerance::Tolerance;
