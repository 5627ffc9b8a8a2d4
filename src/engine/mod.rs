//! The choice of method, the precision loop, inverses and batches.

mod backend;
mod cumulant;
mod evaluate;
mod implied_vol;
mod ladder;
mod logarithm;
#[cfg(feature = "measure")]
pub mod measure;
mod quantile;
mod quick;
mod root;
mod settings;
mod shortfall;
mod single;
mod solver;
#[cfg(test)]
mod tests;
mod value;
mod ziv;

pub(crate) use backend::on_backend;
pub use settings::Engine;
#[cfg(feature = "cli")]
pub(crate) use solver::{MethodPlan, Solver};
pub use value::Value;
