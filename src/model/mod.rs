//! The tempered stable models and their parameters.

mod builders;
mod input;
mod parameters;

pub use builders::{BilateralGamma, Cgmy, Kobol, Ts, TsMinus, TsPlus, VarianceGamma};
pub use input::Input;
pub(crate) use input::{Inputs, refuse_foreign};
pub use parameters::{Model, ModelKind};
