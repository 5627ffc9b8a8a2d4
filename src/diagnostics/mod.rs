//! How a value comes about, and how far doubles can be trusted with it.
//!
//! | To | Call | It returns |
//! |---|---|---|
//! | See the method, the cancellation and the condition of one case | [`Engine::explain`] | An [`Explanation`] |
//! | Follow the cancellation along an input | [`Engine::sweep`] | A [`SweepPoint`] for each case |
//! | Look at the series cell by cell | [`Engine::series`] | A [`Series`] |
//! | Set the classical Fourier methods beside the true value | [`Engine::compare`] | A [`Comparison`] |
//! | Test the f64 backend, on your cases or on a [`sample`] | [`Engine::validate_f64`] | An [`F64Report`] |
//!
//! All but the series need true values, and so the feature `mpfr` or `astro`.

mod cancellation;
mod compare;
mod conclusion;
mod condition;
mod explain;
mod explanation;
mod model_sample;
mod random;
mod reference;
mod regime_sample;
mod report;
mod series;
mod sweep;
#[cfg(test)]
mod tests;
mod validate;

pub use cancellation::{Cancellation, F64Result};
pub use compare::{ComparedMethod, Comparison, Measurement};
pub use explanation::{Explanation, F64Auto, MethodWork};
pub use series::{Cell, Series};
pub use sweep::SweepPoint;
pub use validate::{BrokenBound, F64Report, LabelledCase, RegionSummary, sample};
#[cfg(feature = "cli")]
pub(crate) use {compare::Benchmark, sweep::Sweep, validate::Validation};

#[cfg(doc)]
use crate::Engine;
pub use crate::fourier::FourierSettings;
