//! The cumulants of X, which need no integral.

use super::settings::Engine;
use super::solver::{Attempt, CLOSED_FORM_BITS};
use super::value::Value;
use super::ziv;
use crate::contract::Case;
use crate::error::Result;
use crate::integral::Integral;
use crate::law::{Direction, Formula};
use crate::model::Input;
use crate::real::Real;

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    let order = case.required(Input::Order).to_f64() as u32;
    if let Some(mean) = case.input(Input::XMean).filter(|_| order == 1) {
        return ziv::value_of_number::<R>(engine, &mean.into());
    }
    let integral = Integral::new(case);
    if let Some(direction) = integral.law.infinite_moment(order) {
        return ziv::infinity::<R>(engine, direction == Direction::Down && order % 2 == 1);
    }
    let shift = case.input(Input::XShift).filter(|_| order == 1).map_or(0.into(), Formula::from);
    // Near β = 1 the means of two sides cancel in a formula, but not in the reduced cumulant.
    match integral.law.cumulant_of_order(order).filter(|cumulant| order > 1 || cumulant.as_exact().is_some()) {
        Some(cumulant) => ziv::value_of_number::<R>(engine, &(cumulant + &shift)),
        None => ziv::refine(engine, |target| {
            let bits = target.bits as u32 + CLOSED_FORM_BITS;
            let mean = integral.law_balls::<R>(bits).mean() + shift.enclose(bits);
            Ok(Attempt::new(mean.into(), engine.closed_form_method()))
        }),
    }
}
