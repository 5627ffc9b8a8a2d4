//! The engine's methods that compute values.

use super::backend::on_backend;
use super::settings::Engine;
use super::value::Value;
use super::{ladder, quick, single};
use crate::contract::{Case, Contract, Quantity};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::IntoExact;
use crate::model::Model;
use crate::options::Backend;

impl Engine {
    /// The value of a case.
    ///
    /// # Errors
    /// If the settings are invalid, the value does not exist, or it cannot be had within the limits.
    pub fn evaluate(&self, case: &Case) -> Result<Value> {
        self.validate()?;
        if let Some(value) = quick::evaluate_many(self, std::slice::from_ref(case)).pop().flatten() {
            return Ok(value);
        }
        self.environment.run(|| on_backend!(self.backend, R => single::evaluate::<R>(self, case)))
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
        let rest = self.environment.run(|| on_backend!(self.backend, R => ladder::evaluate_many::<R>(self, &rest)));
        let mut rest = rest.into_iter();
        values.into_iter().filter_map(|value| value.map(Ok).or_else(|| rest.next())).collect()
    }

    /// The double nearest to the true value, with as many digits computed as it takes to be certain.
    ///
    /// # Errors
    /// As [`Engine::evaluate`], or if the value cannot be told from a tie between two doubles.
    pub fn nearest_f64(&self, case: &Case) -> Result<f64> {
        let backend = if self.backend == Backend::F64 { Backend::default() } else { self.backend };
        for digits in [18, 40, 400] {
            let value = Self { digits, ..self.moved_to(backend) }.evaluate(case)?;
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

    /// The derivative of the price in the spot.
    ///
    /// # Errors
    /// As [`Case::of_contract`] and [`Engine::evaluate`].
    pub fn delta(&self, model: &Model, contract: &Contract) -> Result<Value> {
        self.evaluate(&Case::of_contract(model, contract, Quantity::Delta)?)
    }

    /// The second derivative of the price in the spot.
    ///
    /// # Errors
    /// As [`Case::of_contract`] and [`Engine::evaluate`].
    pub fn gamma(&self, model: &Model, contract: &Contract) -> Result<Value> {
        self.evaluate(&Case::of_contract(model, contract, Quantity::Gamma)?)
    }

    /// Minus the derivative of the price in the maturity.
    ///
    /// # Errors
    /// As [`Case::of_contract`] and [`Engine::evaluate`].
    pub fn theta(&self, model: &Model, contract: &Contract) -> Result<Value> {
        self.evaluate(&Case::of_contract(model, contract, Quantity::Theta)?)
    }

    /// The derivative of the price in the rate.
    ///
    /// # Errors
    /// As [`Case::of_contract`] and [`Engine::evaluate`].
    pub fn rho(&self, model: &Model, contract: &Contract) -> Result<Value> {
        self.evaluate(&Case::of_contract(model, contract, Quantity::Rho)?)
    }

    /// The Black-Scholes volatility that gives the same price, for a call or a put.
    ///
    /// # Errors
    /// As [`Case::of_contract`] and [`Engine::evaluate`].
    pub fn implied_vol(&self, model: &Model, contract: &Contract) -> Result<Value> {
        self.evaluate(&Case::of_contract(model, contract, Quantity::ImpliedVol)?)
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

    /// Minus the mean of X below its [`Engine::quantile`] at `probability`.
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn expected_shortfall(
        &self,
        model: &Model,
        maturity: impl IntoExact,
        probability: impl IntoExact,
    ) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::ExpectedShortfall, maturity, probability)?)
    }

    /// The cumulant of X of this `order`, from 1 to 100.
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn cumulant(&self, model: &Model, maturity: impl IntoExact, order: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::Cumulant, maturity, order)?)
    }

    /// The natural logarithm of [`Engine::pdf`].
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn log_pdf(&self, model: &Model, maturity: impl IntoExact, x: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::LogPdf, maturity, x)?)
    }

    /// The natural logarithm of [`Engine::cdf`].
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn log_cdf(&self, model: &Model, maturity: impl IntoExact, x: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::LogCdf, maturity, x)?)
    }

    /// The natural logarithm of [`Engine::sf`].
    ///
    /// # Errors
    /// As [`Case::of_law`] and [`Engine::evaluate`].
    pub fn log_sf(&self, model: &Model, maturity: impl IntoExact, x: impl IntoExact) -> Result<Value> {
        self.evaluate(&Case::of_law(model, Quantity::LogSf, maturity, x)?)
    }
}
