//! The MPFR backend. MPFR rounds every operation correctly, and fills the tables of our quicker functions.

mod backend;
mod elementary;
mod fraction;
mod kernels;
mod number;
mod tables;
#[cfg(test)]
mod tests;

pub use number::Mpfr;
