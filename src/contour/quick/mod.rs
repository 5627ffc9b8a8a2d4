//! The contour in plain doubles, eight nodes at a time. docs/theory/doubles.md says when it is used.
//!
//! It has the same kind of path and the same rule as the general contour, but its error bound is an estimate that costs
//! far less: rounding errors are carried to first order, and the edges are sampled. Whatever it cannot do to the
//! tolerance is left to the general contour.

mod correction;
mod ladder;
mod nodes;
mod plan;

pub(crate) use ladder::{Goal, QuickLadder, Rung};
