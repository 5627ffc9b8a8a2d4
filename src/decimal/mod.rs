//! From intervals to decimal digits.

mod enclosure;
mod rounding;
mod scaled;
#[cfg(test)]
mod tests;
mod text;

pub use enclosure::Enclosure;
#[allow(unused_imports)]
pub(crate) use rounding::Rounded;
#[allow(unused_imports)]
pub(crate) use text::{format_bound, format_double};
