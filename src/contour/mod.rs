//! The sinh-accelerated contour of Boyarchenko and Levendorskii, for any law and any weight.
//! docs/theory/contour.md describes it, and proves its bounds.
//!
//! The exponent is expanded around its real saddle z₀, with z = z₀ + δ, and ΔE(δ) is E(z) − E(z₀). The path is a
//! hyperbola δ(y), and the midpoint rule in y converges geometrically, at a rate that is set by how far the hyperbola
//! can be turned either way. An integrand that hardly decays is summed on a logarithmic scale instead.
//!
//! Planning (`profile`, `search`, `plan`) is heuristic work in doubles. The result (`quadrature`, `logarithmic`) and
//! its error (`bound`, `tail`, `certificate`) hold for any plan: a bad one only gives a wide ball.

mod bisection;
mod bound;
#[cfg(all(test, feature = "mpfr"))]
mod bound_tests;
mod certificate;
mod logarithmic;
mod path;
mod plan;
mod profile;
mod quadrature;
mod quick;
mod residues;
mod rule;
mod rungs;
mod search;
#[cfg(all(test, feature = "mpfr"))]
mod subjects;
mod sum;
mod tail;
#[cfg(all(test, feature = "mpfr"))]
mod tests;

pub(crate) use plan::{Member, Plan};
pub(crate) use quick::{Goal, QuickLadder, Rung};
pub(crate) use sum::sum;
