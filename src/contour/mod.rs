//! The sinh-accelerated contour of Boyarchenko and Levendorskii, for all 0 ≤ β < 2.
//! docs/contour.md describes it, and docs/error-bounds-contour.md proves its bounds.
//!
//! The exponent is expanded around its real saddle z₀, with z = z₀ + δ. The path is a hyperbola
//! δ(y), and the midpoint rule in y converges geometrically, at a rate that is set by how far the
//! hyperbola can be turned either way.
//!
//! Planning (`outline`, `search`, `plan`) is heuristic work in doubles. The result (`quadrature`)
//! and its error (`piece`, `tail`, `certificate`) hold for any plan: a bad one gives a wide ball.

mod certificate;
mod integrand;
mod outline;
mod path;
mod piece;
mod plan;
mod quadrature;
mod quick;
mod search;
mod sum;
mod tail;
#[cfg(all(test, feature = "mpfr"))]
mod tests;

pub(crate) use plan::{Member, Plan};
pub(crate) use quick::{Instructions, Ladder, QuickLaw, Rung, UNIT};
pub(crate) use sum::{out_of_range, sum};
