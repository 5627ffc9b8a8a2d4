//! The Poisson sum of Merton's model, which is that model's series. docs/theory/poisson-sum.md derives it and proves its bound.
//!
//! Given the number n of its jumps, the law is normal, and the integral has a closed form J_n. So the value is
//! Σ P(n) J_n, for the Poisson probabilities P. The law is first tilted to its saddle, which makes the terms that
//! matter those next to the mode of P. A Brownian motion alone has the single term J₀.

mod plan;
mod sum;
#[cfg(all(test, feature = "mpfr"))]
mod tests;

pub(crate) use plan::Plan;
pub(crate) use sum::sum;
