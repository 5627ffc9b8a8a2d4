//! The special functions that the backends lack, written once over balls.

mod gamma;
mod hypergeometric;
mod incomplete_gamma;
mod laurent;
mod mills;
mod tangent_numbers;
#[cfg(all(test, feature = "mpfr"))]
pub(crate) mod tests;

pub(crate) use gamma::{Gamma, sin_pi_over_pi};
pub(crate) use hypergeometric::{Cut, Hypergeometric};
pub(crate) use incomplete_gamma::LowerGamma;
pub(crate) use laurent::{Laurent, Linear};
pub(crate) use mills::mills_ratio;
