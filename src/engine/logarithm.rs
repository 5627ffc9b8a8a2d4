//! The logarithm of a density or a tail. That of a tail near 1 is taken from the other tail.

use super::solver::{Attempt, Solver};
use super::value::Value;
use super::ziv;
use crate::error::Result;
use crate::integral::{ClosedForm, Form};
use crate::law::Scalar;
use crate::real::{Ball, Mag, Real, Scaled};

/// A tail above this gives way to the other one.
const LARGE_TAIL: f64 = 0.75;

/// The logarithm, where the `first` attempt at the solver's integral may already have been made.
pub(super) fn value_of<R: Real>(solver: &Solver, first: Option<Attempt<R>>) -> Result<Value> {
    let engine = solver.engine;
    if let Some(value) = exact_value::<R>(solver) {
        return value;
    }
    let first = first.map_or_else(|| solver.attempt::<R>(&engine.target(&engine.work_limit())), Ok)?;
    if solver.integral.payout.is_tail() && first.value.to_ball().to_f64() > LARGE_TAIL {
        let other = Solver::new::<R>(engine, solver.integral.other_tail())?;
        return exact_value::<R>(&other).unwrap_or_else(|| refine::<R>(&other, None));
    }
    refine(solver, Some(first))
}

/// The logarithm, if it is that of 0, of 1 or of infinity.
fn exact_value<R: Real>(solver: &Solver) -> Option<Result<Value>> {
    let is_one = match solver.closed_form.as_ref()? {
        ClosedForm::Infinite { .. } => return Some(ziv::infinity::<R>(solver.engine, false)),
        ClosedForm::Sum(terms) => match &terms[..] {
            [] => false,
            [term] if term.rate.is_zero() && (term.amount.clone() - 1).is_zero() => true,
            _ => return None,
        },
    };
    Some(match is_one == (solver.integral.payout.form == Form::Logarithm) {
        true => ziv::value_of_number::<R>(solver.engine, &0.into()),
        false => ziv::infinity::<R>(solver.engine, true),
    })
}

fn refine<R: Real>(solver: &Solver, mut first: Option<Attempt<R>>) -> Result<Value> {
    ziv::refine(solver.engine, |target| {
        let Attempt { value, method, .. } = first.take().map_or_else(|| solver.attempt(&solver.raised(target)), Ok)?;
        let value = match solver.integral.payout.form {
            Form::LogarithmOfComplement => ln_of_complement(&value),
            _ if value.ball.is_positive() => value.ln_abs().into(),
            _ => Ball::unknown(53).into(),
        };
        Ok(Attempt::new(value, method))
    })
}

/// ln(1 − c). For |c| ≤ ½ it is within c² of −c, which serves where c is too small for a ball.
fn ln_of_complement<R: Real>(tail: &Scaled<R>) -> Scaled<R> {
    let plain = tail.to_ball();
    if tail.exp10 == 0 || !plain.upper().is_below(Mag::new(0.5)) {
        return (-plain).ln_1p().into();
    }
    Scaled::new((-&tail.ball).widened(tail.ball.upper() * plain.upper()), tail.exp10)
}
