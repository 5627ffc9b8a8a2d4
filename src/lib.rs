//! European option prices and distributions under tempered stable processes.

#![allow(dead_code)]

mod contract;
mod decimal;
mod error;
mod exact;
mod model;
mod names;
mod options;

pub use contract::{Case, Contract, ContractBuilder, Payoff, Quantity};
pub use decimal::Enclosure;
pub use error::{Error, ErrorKind};
pub use exact::{Exact, IntoExact};
pub use model::{
    BilateralGamma, Cgmy, Input, Kobol, Model, ModelKind, Ts, TsMinus, TsPlus, VarianceGamma,
};
pub use options::{Backend, Method, Status, Summation};
