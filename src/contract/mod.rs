//! What is asked of a model: contracts, quantities and whole cases.

mod case;
mod quantity;
mod terms;

pub use case::Case;
pub use quantity::{Payoff, Quantity};
pub use terms::{Contract, ContractBuilder};
