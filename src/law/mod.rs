//! The law of X, the process at the maturity, as a sum of independent parts.
//!
//! The cumulant κ(z) = ln E e^(zX) is the sum of the parts' cumulants. It is analytic in a vertical *strip* around
//! the imaginary axis, and in the upper and the lower half plane. Its only singularities are *cuts* that run outwards
//! along the real axis from the ends of the strip.
//!
//! The methods work with the *reduced cumulant*: κ(z) less a linear term that each part chooses for itself, so that
//! nothing large cancels in what is left. The linear term is taken from x once, before anything multiplies it.
//!
//! `part.rs` says what a part must supply, and `parts/` has one file for each. [`Law`] and [`Cumulant`] add them up.

mod box_cox;
mod centred_power;
mod complex_doubles;
mod cumulant;
mod dual;
mod facts;
mod formula;
mod moving;
mod over;
mod part;
pub(crate) mod parts;
mod region;
mod scalar;
mod strip;
mod sum;
mod variation;

pub(crate) use complex_doubles::exp_m1;
pub(crate) use cumulant::{Cumulant, DoubleValue};
pub(crate) use dual::Dual;
pub(crate) use facts::{Summand, is_sum_zero};
pub(crate) use formula::Formula;
pub(crate) use over::{ComplexApprox, ComplexOver};
pub(crate) use part::{Atom, Decay, DoublePoint, JumpDecay, Mass, Quotient, SpiralPoint, Support, Term, Tilted};
pub(crate) use region::{Majorant, Ray, Region};
pub(crate) use scalar::{Analytic, Scalar};
pub(crate) use strip::{Direction, Point, Strip};
pub(crate) use sum::Law;
pub(crate) use variation::Variation;
