//! European option prices and distributions under tempered stable processes.

#![allow(dead_code)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod contour;
mod contract;
mod decimal;
mod effort;
mod engine;
mod error;
mod exact;
mod model;
mod names;
mod options;
pub mod real;
mod series;
mod special;
#[cfg(feature = "cli")]
mod table;

pub use contract::{Case, Contract, ContractBuilder, Payoff, Quantity};
pub use decimal::Enclosure;
pub use effort::Interrupt;
pub use engine::{Engine, Value};
pub use error::{Error, ErrorKind};
pub use exact::{Exact, IntoExact};
pub use model::{BilateralGamma, Cgmy, Input, Kobol, Model, ModelKind, Ts, TsMinus, TsPlus, VarianceGamma};
pub use options::{Backend, Method, Status, Summation};
