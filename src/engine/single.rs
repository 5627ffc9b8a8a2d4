//! The value of one case, by the general kernels.

use super::settings::Engine;
use super::solver::{Attempt, Solver};
use super::value::Value;
use super::{cumulant, implied_vol, logarithm, quantile, shortfall, ziv};
use crate::contract::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::integral::{Form, Indirect};
use crate::real::Real;

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    match Indirect::of(case.quantity()) {
        None => finish::<R>(&Solver::of_case::<R>(engine, case)?, None),
        Some(_) if engine.terms.is_some() => {
            let message = format!("{} has no partial sum, so it does not go with terms", case.quantity());
            Err(Error::new(ErrorKind::Unsupported, message))
        }
        Some(Indirect::Quantile) => quantile::evaluate::<R>(engine, case),
        Some(Indirect::ImpliedVolatility) => implied_vol::evaluate::<R>(engine, case),
        Some(Indirect::Shortfall) => shortfall::evaluate::<R>(engine, case),
        Some(Indirect::Cumulant) => cumulant::evaluate::<R>(engine, case),
    }
}

/// The value of a case that is an integral or its logarithm. The `first` attempt may already have been made.
pub(super) fn finish<R: Real>(solver: &Solver, first: Option<Attempt<R>>) -> Result<Value> {
    match solver.integral.payout.form {
        Form::Plain => ziv::value_of(solver, first),
        Form::Logarithm | Form::LogarithmOfComplement => logarithm::value_of(solver, first),
    }
}
