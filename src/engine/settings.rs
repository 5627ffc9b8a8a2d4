//! The engine's settings, and what follows from them alone.

use super::backend::on_backend;
use crate::error::{Error, Result};
use crate::options::{Backend, Method, Summation};
use crate::real::{Environment, Real};
use crate::target::{Budget, Interrupt, Target};

/// The bits beyond the digits asked for in a first attempt. With them, about one value in 500 is too near a rounding
/// boundary and needs another.
const SPARE_BITS: f64 = 9.0;
/// The limits on the predicted work for one value, in nanoseconds: in doubles, and at up to 100 digits.
const DOUBLE_WORK_LIMIT: f64 = 5e9;
const WORK_LIMIT: f64 = 6e10;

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
    pub(crate) budget: Option<f64>,
    pub(crate) interrupt: Option<Interrupt>,
    pub(crate) environment: Environment,
}

impl Default for Engine {
    fn default() -> Self {
        Self::digits(30)
    }
}

impl Engine {
    /// The most significant digits that can be asked for.
    pub const MAX_DIGITS: u32 = 10_000;
    /// The largest budget of a diagnostic, in seconds.
    pub(crate) const MAX_BUDGET: f64 = 1e6;

    /// An engine that rounds every value to nearest at this many significant digits.
    pub fn digits(digits: u32) -> Self {
        Self {
            digits,
            method: Method::default(),
            backend: Backend::default(),
            terms: None,
            summation: Summation::default(),
            tolerance: None,
            budget: None,
            interrupt: None,
            environment: Environment::default(),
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

    /// Makes the MPFR backend take every operation and function from MPFR at every precision.
    ///
    /// By default, up to about 380 digits, it takes many of them from this crate's own code, which is several times
    /// faster. The digits are the same either way, but this way their proof rests on less of our code.
    #[must_use]
    pub fn mpfr_functions(self, only_mpfr_functions: bool) -> Self {
        Self { environment: Environment { only_mpfr_functions }, ..self }
    }

    /// The predicted seconds that a diagnostic may spend on summing series. What would take longer is predicted and not
    /// measured. The default is 2 for [`explain`](Self::explain), 8 for a whole [`sweep`](Self::sweep), and 5 for
    /// [`compare`](Self::compare).
    #[must_use]
    pub fn budget(self, seconds: f64) -> Self {
        Self { budget: Some(seconds), ..self }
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
        let (option, message) = if !(1..=Self::MAX_DIGITS).contains(&self.digits) {
            ("digits", format!("digits must be from 1 to {}, not {}", Self::MAX_DIGITS, self.digits))
        } else if self.terms == Some(0) {
            ("terms", "terms must be at least 1".to_owned())
        } else if self.terms.is_some() && self.method == Method::Contour {
            ("terms", "terms is the truncation order of the series, and does not go with the contour method".to_owned())
        } else if let Some(tolerance) = self.tolerance.filter(|tolerance| !(*tolerance > 0.0 && *tolerance < 1.0)) {
            ("tolerance", format!("tolerance must be above 0 and below 1, not {tolerance}"))
        } else if self.tolerance.is_some() && self.backend != Backend::F64 {
            ("tolerance", format!("tolerance is for the f64 backend; with {} give digits", self.backend))
        } else if let Some(budget) = self.budget.filter(|budget| !(0.0..=Self::MAX_BUDGET).contains(budget)) {
            ("budget", format!("budget must be from 0 to {} seconds, not {budget}", Self::MAX_BUDGET))
        } else if self.environment.only_mpfr_functions && self.backend != Backend::Mpfr {
            ("mpfr_functions", format!("MPFR's functions are for the mpfr backend, not for {}", self.backend))
        } else if on_backend!(self.backend, R => R::BACKEND) != self.backend {
            ("backend", format!("this build has no {0} backend: build it with the feature '{0}'", self.backend))
        } else {
            return Ok(());
        };
        Err(Error::in_option(option, message))
    }

    /// The same settings on another backend, less those that it does not take.
    pub(crate) fn moved_to(&self, backend: Backend) -> Self {
        Self {
            backend,
            tolerance: self.tolerance.filter(|_| backend == Backend::F64),
            environment: if backend == Backend::Mpfr { self.environment } else { Environment::default() },
            ..self.clone()
        }
    }

    /// The method to report for a closed form, which is a series of no terms.
    pub(crate) fn closed_form_method(&self) -> Method {
        if self.method == Method::Auto { Method::Series } else { self.method }
    }

    /// An error if the user has asked to stop.
    pub(crate) fn check_interrupt(&self) -> Result<()> {
        self.interrupt.as_ref().map_or(Ok(()), Interrupt::check)
    }

    /// All the work that one value may take.
    pub(crate) fn work_limit(&self) -> Budget {
        Budget::new(match self.backend {
            Backend::F64 => DOUBLE_WORK_LIMIT,
            Backend::Mpfr | Backend::Astro => WORK_LIMIT * (f64::from(self.digits) / 100.0).max(1.0).powf(1.5),
        })
    }

    /// The target of the first attempt at a value.
    pub(crate) fn target<'a>(&'a self, budget: &'a Budget) -> Target<'a> {
        let bits = match self.backend {
            Backend::F64 => self.tolerance.map_or(53.0, |tolerance| (1.0 - tolerance.log2()).clamp(8.0, 53.0)),
            Backend::Mpfr | Backend::Astro => f64::from(self.digits) * std::f64::consts::LOG2_10 + SPARE_BITS,
        };
        Target { bits, summation: self.summation, interrupt: self.interrupt.as_ref(), budget }
    }
}
