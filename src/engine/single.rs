//! The value of one case, by the general kernels.

use super::settings::Engine;
use super::solver::Solver;
use super::value::Value;
use super::{implied_vol, quantile, ziv};
use crate::contract::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::integral::{Integral, Inverse};
use crate::real::Real;

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    match Inverse::of(case.quantity()) {
        None => ziv::value_of::<R>(&Solver::new::<R>(engine, Integral::new(case))?, None),
        Some(_) if engine.terms.is_some() => {
            let message = format!("{} has no partial sum, so it does not go with terms", case.quantity());
            Err(Error::new(ErrorKind::Unsupported, message))
        }
        Some(Inverse::Quantile) => quantile::evaluate::<R>(engine, case),
        Some(Inverse::ImpliedVolatility) => implied_vol::evaluate::<R>(engine, case),
    }
}
