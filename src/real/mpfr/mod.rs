//! The MPFR backend. MPFR rounds every operation correctly. It also fills the tables of the elementary functions in
//! fixed point, which are faster than its own.

mod backend;
mod elementary;
mod fraction;
mod number;
mod reduced;
mod tables;
#[cfg(test)]
mod tests;

pub use number::Mpfr;
