//! The choice of method, the precision loop, and batches.

mod delivery;
mod implied_vol;
mod ladder;
#[cfg(feature = "measure")]
pub mod measure;
mod quantile;
mod quick;
mod root;
mod solver;
#[cfg(all(test, any(feature = "mpfr", feature = "astro")))]
mod tests;
mod value;

#[cfg(feature = "cli")]
pub(crate) use solver::{Plan, Solver};
pub use value::Value;

use crate::effort::Effort;
use crate::error::Result;
use crate::real::Real;
use crate::{Backend, Case, Contract, Error, ErrorKind, Interrupt, IntoExact, Method, Model, Quantity, Summation};

/// Runs `$body` with `$R` as the number type of a backend. The backend must be in this build.
macro_rules! on_backend {
    ($backend:expr, $R:ident => $body:expr) => {
        match $backend {
            #[cfg(feature = "mpfr")]
            $crate::Backend::Mpfr => {
                type $R = $crate::real::Mpfr;
                $body
            }
            #[cfg(feature = "astro")]
            $crate::Backend::Astro => {
                type $R = $crate::real::Astro;
                $body
            }
            _ => {
                type $R = $crate::real::Wide;
                $body
            }
        }
    };
}

#[cfg(feature = "cli")]
pub(crate) use on_backend;

/// Computes values. It holds only settings, so it is cheap to make, to clone and to share.
///
/// ```
/// use tempered_stable::{Cgmy, Contract, Engine};
///
/// let model = Cgmy { c: "0.2", g: 2, m: 3, y: "0.3" }.build()?;
/// let call = Contract::call().spot(100).strike(150).maturity(1).build()?;
/// let (short, long) = (Engine::digits(5).price(&model, &call)?, Engine::digits(20).price(&model, &call)?);
/// assert!(short.enclosure().overlaps(&long.enclosure()));
/// # Ok::<(), tempered_stable::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Engine {
    pub(crate) digits: u32,
    pub(crate) method: Method,
    pub(crate) backend: Backend,
    pub(crate) terms: Option<u32>,
    pub(crate) summation: Summation,
    pub(crate) tolerance: Option<f64>,
    pub(crate) interrupt: Option<Interrupt>,
}

impl Default for Engine {
    fn default() -> Self {
        Self::digits(30)
    }
}

impl Engine {
    /// The most significant digits that can be asked for.
    pub const MAX_DIGITS: u32 = 10_000;

    /// An engine that rounds every value to nearest at this many significant digits.
    pub fn digits(digits: u32) -> Self {
        Self {
            digits,
            method: Method::default(),
            backend: Backend::default(),
            terms: None,
            summation: Summation::default(),
            tolerance: None,
            interrupt: None,
        }
    }

    /// Forces a method. A forced method never falls back to the other.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Chooses the arithmetic. [`Backend::F64`] ignores the number of digits.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Chooses the arithmetic by its number type, for code that is generic over [`Real`].
    #[must_use]
    pub fn on<R: Real>(self) -> Self {
        self.backend(R::BACKEND)
    }

    /// Gives the paper's partial sum at this truncation order, in place of the limit.
    #[must_use]
    pub fn terms(self, order: u32) -> Self {
        Self { terms: Some(order), ..self }
    }

    /// Chooses how the f64 backend adds terms.
    #[must_use]
    pub fn summation(self, summation: Summation) -> Self {
        Self { summation, ..self }
    }

    /// The relative error for the f64 backend to aim for. The default is all that a double allows.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Lets another thread stop this engine's computations.
    #[must_use]
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: Some(interrupt.clone()), ..self }
    }

    /// Checks the settings. Every evaluation does so too.
    ///
    /// # Errors
    /// If a setting is out of range, contradicts another, or names a backend that was not built.
    pub fn validate(&self) -> Result<()> {
        let message = if !(1..=Self::MAX_DIGITS).contains(&self.digits) {
            format!("digits must be from 1 to {}, not {}", Self::MAX_DIGITS, self.digits)
        } else if self.terms == Some(0) {
            "terms must be at least 1".to_owned()
        } else if self.terms.is_some() && self.method == Method::Contour {
            "terms is the truncation order of the series, and does not go with the contour method".to_owned()
        } else if let Some(tolerance) = self.tolerance.filter(|tolerance| !(*tolerance > 0.0 && *tolerance < 1.0)) {
            format!("tolerance must be above 0 and below 1, not {tolerance}")
        } else if self.tolerance.is_some() && self.backend != Backend::F64 {
            format!("tolerance is for the f64 backend; with {} give digits", self.backend)
        } else if on_backend!(self.backend, R => R::BACKEND) != self.backend {
            format!("this build has no {0} backend: build it with the feature '{0}'", self.backend)
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::InvalidOption, message))
    }

    /// The value of a case.
    ///
    /// # Errors
    /// If the settings are invalid, the value does not exist, or it cannot be had within the limits.
    pub fn evaluate(&self, case: &Case) -> Result<Value> {
        self.validate()?;
        if let Some(value) = quick::evaluate_many(self, std::slice::from_ref(case)).pop().flatten() {
            return Ok(value);
        }
        on_backend!(self.backend, R => delivery::evaluate::<R>(self, case))
    }

    /// The values of many cases, in order, on the current `rayon` pool. One failure costs no other.
    ///
    /// Cases with the same model and maturity, such as a ladder of strikes, share most of their work.
    pub fn evaluate_many(&self, cases: &[Case]) -> Vec<Result<Value>> {
        if let Err(error) = self.validate() {
            return vec![Err(error); cases.len()];
        }
        let values = quick::evaluate_many(self, cases);
        let rest: Vec<_> =
            cases.iter().zip(&values).filter_map(|(case, value)| value.is_none().then_some(case)).collect();
        let mut rest = on_backend!(self.backend, R => ladder::evaluate_many::<R>(self, &rest)).into_iter();
        values.into_iter().filter_map(|value| value.map(Ok).or_else(|| rest.next())).collect()
    }

    /// The double nearest to the true value, with as many digits computed as it takes to be certain.
    ///
    /// # Errors
    /// As [`Engine::evaluate`], or if the value cannot be told from a tie between two doubles.
    pub fn nearest_f64(&self, case: &Case) -> Result<f64> {
        let backend = if self.backend == Backend::F64 { Backend::default() } else { self.backend };
        for digits in [18, 40, 400] {
            let value = Self { digits, backend, tolerance: None, ..self.clone() }.evaluate(case)?;
            if let Some(double) = value.enclosure().nearest_f64() {
                return Ok(double);
            }
        }
        Err(Error::new(ErrorKind::Inaccurate, "the value cannot be told from a tie between two doubles"))
    }

    /// The price of a contract.
    ///
    /// # Errors
    /// As [`Case::of_contract`] and [`Engine::evaluate`].
    pub fn price(&self, model: &Model, contract: &Contract) -> Result<Value> {
        self.evaluate(&Case::of_contract(model, contract, Quantity::Price)?)
    }

    /// The density at `x` of the process at `maturity`.
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn pdf(&self, model: &Model, maturity: impl IntoExact, x: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::Pdf, maturity, x)?)
    }

    /// P(X ≤ x), where X is the process at `maturity`.
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn cdf(&self, model: &Model, maturity: impl IntoExact, x: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::Cdf, maturity, x)?)
    }

    /// P(X > x), where X is the process at `maturity`.
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn sf(&self, model: &Model, maturity: impl IntoExact, x: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::Sf, maturity, x)?)
    }

    /// The x at which [`Engine::cdf`] equals `probability`.
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn quantile(&self, model: &Model, maturity: impl IntoExact, probability: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::Quantile, maturity, probability)?)
    }

    /// The method to report for an edge, which is a series of no terms.
    pub(crate) fn edge_method(&self) -> Method {
        if self.method == Method::Auto { Method::Series } else { self.method }
    }

    /// The first attempt at a value.
    pub(crate) fn effort(&self) -> Effort<'_> {
        let goal = match self.backend {
            Backend::F64 => self.tolerance.map_or(53.0, |tolerance| (1.0 - tolerance.log2()).clamp(8.0, 53.0)),
            // With these spare bits, about one value in 500 is too near a rounding boundary.
            _ => f64::from(self.digits) * std::f64::consts::LOG2_10 + 9.0,
        };
        Effort { goal, summation: self.summation, interrupt: self.interrupt.as_ref() }
    }

    /// The most predicted time for one attempt, in nanoseconds.
    pub(crate) fn work_limit(&self) -> f64 {
        if self.backend == Backend::F64 { 5e9 } else { 6e10 * (f64::from(self.digits) / 100.0).max(1.0).powf(1.5) }
    }
}
