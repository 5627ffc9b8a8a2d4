//! Exact inputs, which never pass through a double.

mod constants;
mod convert;
mod dyadic;
#[cfg(test)]
mod fuzz;
mod literal;
mod number;
mod parse;
mod polynomial;
mod power;
pub(crate) mod rational;
mod rational_function;
#[cfg(test)]
mod tests;

pub use convert::IntoExact;
pub(crate) use literal::Literal;
pub use number::Exact;
