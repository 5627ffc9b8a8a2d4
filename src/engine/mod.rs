//! The choice of method, the precision loop, inverses and batches.

mod backend;
mod black_scholes;
mod cumulant;
mod evaluate;
mod implied_vol;
mod ladder;
mod logarithm;
#[cfg(feature = "measure")]
pub mod measure;
mod numbers;
mod quantile;
mod quick;
mod refinement;
mod root;
mod row;
mod settings;
mod shared_path;
mod shortfall;
mod single;
mod solver;
#[cfg(all(test, feature = "mpfr"))]
mod tests;
mod value;
mod ziv;

pub(crate) use backend::on_backend;
pub(crate) use row::ResultRow;
pub use settings::Engine;
pub(crate) use solver::{MethodPlan, Solver};
pub use value::Value;
