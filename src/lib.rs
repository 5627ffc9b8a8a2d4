//! European option prices and distributions under tempered stable processes, to any number of digits.
//!
//! Build a [`Model`] and a [`Contract`], and ask an [`Engine`] for the digits that you want. It picks
//! the truncation and the working precision, and returns a correctly rounded [`Value`] or an [`Error`]
//! that names the cause.
//!
//! ```
//! use tempered_stable::{BilateralGamma, Contract, Engine};
//!
//! let model = BilateralGamma { alpha_p: "0.44", lambda_p: "1.4", alpha_m: "0.35", lambda_m: "0.4" }.build()?;
//! let call = Contract::call().spot(1).strike("1.5").rate("0.02").dividend("0.05").maturity("1.2").build()?;
//! let price = Engine::digits(30).price(&model, &call)?;
//! assert_eq!(price.to_string(), "0.259919117456262041577140401436");
//! assert!((price.to_f64() - 0.259919117456262).abs() < 1e-15);
//! # Ok::<(), tempered_stable::Error>(())
//! ```
//!
//! Inputs are [`Exact`]. The text `"0.1"` is one tenth, and `"1/365"` and `"0.5-pi/100"` are exact too.
//!
//! | To get | Use |
//! |---|---|
//! | A model | The struct of its [family](ModelKind), such as [`Cgmy`] or [`VarianceGamma`], and perhaps [`Model::with_diffusion`] |
//! | The law of the process | [`Engine::pdf`], [`Engine::cdf`], [`Engine::sf`] |
//! | Any [`Quantity`], or many at once | A [`Case`], with [`Engine::evaluate`] or [`Engine::evaluate_many`] |
//! | An interval around the true value | [`Value::enclosure`] |
//! | A Greek or an implied volatility | [`Engine::delta`], [`Engine::gamma`], [`Engine::theta`], [`Engine::rho`], [`Engine::implied_vol`] |
//! | A value as a number | [`Value::to_f64`], [`Value::to_rational`], or with `mpfr` `Value::to_float` |
//! | The cancellation, the series cell by cell, or a test of doubles | [`diagnostics`] |
//! | A test of your own pricer | [`Engine::check`], [`assert_accurate!`], or the macros of [`approx`] on a [`Value`] and an `f64` |
//! | Another arithmetic | [`Engine::backend`], or [`Engine::on`] with a type from [`real`] |
//!
//! # Features
//!
//! All are on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `mpfr` | The MPFR backend, whose results are proved. Up to 380 digits its elementary functions are this crate's own, unless [`Engine::mpfr_functions`] is set. It needs a C compiler, `make` and `m4` |
//! | `astro` | A backend in pure Rust |
//! | `cli` | The `tempered` program |

#![warn(missing_docs)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod contour;
mod contract;
mod decimal;
pub mod diagnostics;
mod engine;
mod error;
mod exact;
mod fourier;
#[cfg(test)]
mod fuzzing;
mod integral;
mod judge;
mod law;
mod model;
mod names;
mod options;
mod parallel;
#[cfg(feature = "cli")]
mod plot;
mod poisson;
#[cfg(feature = "python")]
mod python;
pub mod real;
#[cfg(test)]
mod reference_rows;
mod series;
mod special;
#[cfg(feature = "cli")]
mod table;
mod target;
#[cfg(feature = "cli")]
mod tasks;

/// The version of `approx` whose traits compare a [`Value`] with an `f64`.
pub use approx;
pub use contract::{Case, Contract, ContractBuilder, Payoff, Quantity};
pub use decimal::Enclosure;
#[cfg(feature = "measure")]
#[doc(hidden)]
pub use engine::measure;
pub use engine::{Engine, Value};
pub use error::{Error, ErrorKind};
pub use exact::{Exact, IntoExact};
#[doc(hidden)]
pub use judge::Assertion;
pub use judge::{Candidate, Judgement, Tolerance, Verdict};
pub use model::builders::*;
pub use model::{Input, Model, ModelKind};
/// The version of `num-rational` in which numbers go in and come out.
pub use num_rational;
pub use options::{Backend, Method, Status, Summation};
/// The version of `rug` whose floats a [`Value`] gives.
#[cfg(feature = "mpfr")]
pub use rug;
pub use target::Interrupt;

#[cfg(all(doctest, any(feature = "mpfr", feature = "astro")))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, any(feature = "mpfr", feature = "astro")))]
#[doc = include_str!("../docs/rust.md")]
struct Guide;
