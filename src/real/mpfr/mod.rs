//! The MPFR backend. Every operation of arithmetic is rounded correctly, by MPFR or, on a few limbs, by `short.rs`. MPFR
//! also fills the tables of the elementary functions in fixed point, which are faster than its own.

mod backend;
mod elementary;
mod fraction;
mod number;
mod pair;
mod parts;
mod reduced;
mod short;
mod tables;
#[cfg(test)]
mod tests;

pub use number::Mpfr;
#[cfg(test)]
pub(super) use pair::Pair;
