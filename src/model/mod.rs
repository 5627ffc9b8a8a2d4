//! The named models, their parameters, and the law that each gives.

pub mod builders;
mod catalogue;
mod conditions;
mod input;
mod inputs;
mod parameters;

pub use catalogue::ModelKind;
pub use input::Input;
pub(crate) use inputs::{Definition, Inputs, Range, Required, refuse_foreign, required};
pub use parameters::Model;
