//! The contour in plain doubles, eight nodes at a time. docs/f64.md says when it is used.
//!
//! It has the same path and rule as the general contour, but its error bound is cheaper: rounding is counted in
//! advance, and the edges are sampled. Whatever it cannot do to the tolerance is left to the general contour.

mod functions;
mod lanes;
mod law;
mod nodes;
mod plan;
mod sum;
#[cfg(test)]
mod tests;

pub(crate) use lanes::Instructions;
pub(crate) use law::{QuickLaw, UNIT};
pub(crate) use sum::{Ladder, Rung};
