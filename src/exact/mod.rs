//! Exact inputs, which never pass through a double.

mod binary_ball;
mod constants;
mod convert;
mod dyadic;
mod expression;
#[cfg(test)]
mod function_tests;
mod functions;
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
mod transcendental;

pub use convert::IntoExact;
pub(crate) use literal::Literal;
pub use number::Exact;
#[cfg(feature = "cli")]
pub(crate) use parse::{check_syntax, is_constant, is_function};
