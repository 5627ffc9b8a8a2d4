//! From intervals to decimal digits.

mod enclosure;
mod interval;
mod layout;
mod rounding;
mod scientific;
#[cfg(test)]
mod tests;
mod text;

pub use enclosure::Enclosure;
pub(crate) use enclosure::read_decimal;
pub(crate) use rounding::Rounded;
pub(crate) use scientific::Scientific;
pub(crate) use text::{format_bound, format_double};
