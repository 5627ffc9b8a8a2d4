//! Verdicts on other programs' numbers, for `check` and for Rust tests.
//!
//! The number under test is the *candidate*. A verdict holds for every point of an enclosure of the true value, and is
//! reached in exact arithmetic.

mod approx_eq;
mod assertion;
mod candidate;
mod judgement;
mod refinement;
#[cfg(test)]
mod tests;
mod tolerance;
mod true_value;

pub use assertion::Assertion;
pub use candidate::Candidate;
pub(crate) use candidate::CandidateValue;
#[cfg(feature = "cli")]
pub(crate) use judgement::ErrorSizes;
pub use judgement::{Judgement, Verdict};
use refinement::judge_many;
pub use tolerance::Tolerance;
