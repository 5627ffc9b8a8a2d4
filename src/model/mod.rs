//! The tempered stable models and their parameters.

mod builders;
mod cumulant;
mod input;
mod law;
mod parameters;
mod rough;
mod sketch;

pub use builders::{BilateralGamma, Cgmy, Kobol, Ts, TsMinus, TsPlus, VarianceGamma};
pub(crate) use cumulant::{Jumps, SHIFT_ABOVE};
pub use input::Input;
pub(crate) use input::{Inputs, refuse_foreign};
pub(crate) use law::{Law, Side, Tempering};
pub use parameters::{Model, ModelKind};
pub(crate) use rough::RoughSide;
pub(crate) use sketch::{SideSketch, Sketch, StripPoint, Wing};
