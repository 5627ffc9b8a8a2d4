//! What is asked of a model: contracts, quantities and whole cases.

mod case;
mod edges;
mod quantity;
mod question;
mod setup;
mod survey;
mod terms;

pub use case::Case;
pub(crate) use edges::Edge;
pub use quantity::{Payoff, Quantity};
pub(crate) use question::{Argument, Crossing, Market, Question, Weight};
pub(crate) use setup::{LawSetup, Setup, ln_ratio};
pub(crate) use survey::Survey;
pub use terms::{Contract, ContractBuilder};
