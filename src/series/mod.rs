//! The residue series of Agazzotti and Aguilar, for 0 ≤ β < 1. docs/theory/series.md derives it.
//!
//! The law is first reflected, if need be, so that x ≥ 0. The *near* side is the one whose jumps then point upwards,
//! towards x, and the other is the *far* side. All files in this folder use these symbols:
//!
//! | Near side | Far side | |
//! |---|---|---|
//! | β₊ | β₋ | the stability index |
//! | λ | μ | the tempering; L = λ + μ is the width of the strip |
//! | A | B | the *amplitude* −αT Γ(−β), which is positive |
//! | j | m | the index of a *row* and of a *column* |
//! | p = β₊ j | q = β₋ m | the exponent of that row or column; s = p + q |
//!
//! With γ = A λ^β₊ + B μ^β₋, the tail probability and the density are double sums of *cells* H and G:
//!
//! ```text
//! sf(x)  = e^γ        Σ (−A)^j (−B)^m / (j! m!) · H(p, q)
//! pdf(x) = e^(γ − λx) Σ (−A)^j (−B)^m / (j! m!) · G(p, q)
//! ```
//!
//! Each cell is made of the *inner series* u, v and w, which `cell.rs` defines and sums term by term. Most cells of a
//! double sum come faster from `tables.rs`. A Gamma side, which is one with β = 0,
//! has the single exponent −αT, and the factor λ^(αT) in place of its part of e^γ. An absent far side has the single
//! exponent 0. So the same code serves every model.

mod cell;
mod cost;
mod factors;
mod forecast;
mod grid;
mod magnitude;
mod plan;
mod poles;
mod reflection;
mod shared;
mod sides;
mod size_exponent;
mod sum;
mod table_lengths;
mod tables;
mod tabulated_cell;
#[cfg(all(test, feature = "mpfr"))]
mod tests;
mod truncation;

pub(crate) use plan::Plan;
pub(crate) use shared::Shared;
pub(crate) use sum::Outcome;
pub(crate) use sum::{cells, sum, sum_sharing};
