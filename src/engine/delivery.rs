//! From balls to values: the precision loop, and the single rounding of the f64 backend.

use num_rational::BigRational;
use num_traits::Zero;

use super::solver::{Estimate, Solver};
use super::{Engine, Value, implied_vol, quantile};
use crate::contract::{Edge, Question};
use crate::decimal::format_bound;
use crate::effort::Effort;
use crate::error::Result;
use crate::real::{Ball, Mag, Real};
use crate::{Case, Enclosure, Error, ErrorKind, Method, Quantity, Status};

/// The extra bits with which a value that looks like a rounding tie is tried again.
const TIE_BITS: [f64; 3] = [48.0, 256.0, 1024.0];
/// The most extra bits that go into a value that is lost in cancellation.
const MAX_EXTRA_BITS: f64 = 2000.0;
/// A double whose relative error bound is not below this has no correct digit.
const NO_DIGIT: f64 = 0.1;

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    match case.quantity() {
        Quantity::Quantile | Quantity::ImpliedVol if engine.terms.is_some() => {
            let message = format!("{} has no partial sum, so it does not go with terms", case.quantity());
            Err(Error::new(ErrorKind::Unsupported, message))
        }
        Quantity::Quantile => quantile::evaluate::<R>(engine, case),
        Quantity::ImpliedVol => implied_vol::evaluate::<R>(engine, case),
        _ => answer::<R>(&Solver::new::<R>(engine, Question::new(case))?, None),
    }
}

/// The value of a question, whose `first` estimate may already be known.
pub(super) fn answer<R: Real>(solver: &Solver, mut first: Option<Estimate<R>>) -> Result<Value> {
    let engine = solver.engine;
    match solver.edge.as_ref().and_then(exact_enclosure) {
        Some(enclosure) => deliver_exact::<R>(engine, enclosure, engine.edge_method()),
        None => deliver(engine, |effort| {
            // Next to the end of a half line a value can be as small as x², which the cap on bits must not hide.
            let goal = effort.goal + 2.0 * (solver.survey.x_loss - 500.0).max(0.0);
            first.take().map_or_else(|| solver.estimate(&Effort { goal, ..*effort }), Ok)
        }),
    }
}

/// An edge's value, if it is rational or infinite.
fn exact_enclosure(edge: &Edge) -> Option<Enclosure> {
    match edge {
        Edge::Infinite { is_negative } => Some(Enclosure::infinite(*is_negative)),
        Edge::Discounted(terms) => match &terms[..] {
            [] => Some(Enclosure::exact(BigRational::zero())),
            [(amount, rate)] if rate.is_zero() => Some(Enclosure::exact(amount.as_rational()?.clone())),
            _ => None,
        },
    }
}

fn status<R: Real>(engine: &Engine) -> Status {
    match engine.terms {
        Some(_) => Status::Partial,
        None if R::IS_RIGOROUS => Status::Proved,
        None => Status::Estimated,
    }
}

/// The value of something that is known exactly.
pub(super) fn deliver_exact<R: Real>(engine: &Engine, enclosure: Enclosure, method: Method) -> Result<Value> {
    let status = status::<R>(engine);
    if R::FIXED_BITS.is_none() {
        return Ok(Value::of_digits(enclosure.round(engine.digits), enclosure, status, method, R::BACKEND));
    }
    match enclosure.bounds() {
        Some((value, ..)) if !value.is_zero() => {
            to_double(&Estimate { value: Ball::<R>::from_exact(&value.into(), 53).into(), method }, status)
        }
        _ => Ok(Value::of_double(enclosure.to_f64(), 0.0, status, method)),
    }
}

/// Calls `attempt` with more and more effort, until both ends of its ball round to the same digits.
pub(super) fn deliver<R: Real>(
    engine: &Engine,
    mut attempt: impl FnMut(&Effort) -> Result<Estimate<R>>,
) -> Result<Value> {
    let (mut effort, status) = (engine.effort(), status::<R>(engine));
    if let Some(bits) = R::FIXED_BITS.map(f64::from) {
        let estimate = attempt(&effort);
        let is_met = |estimate: &Estimate<R>| estimate.value.ball.accuracy_bits() >= effort.goal - 1.0;
        let is_final = effort.goal >= bits || estimate.as_ref().is_ok_and(is_met);
        return to_double(&if is_final { estimate } else { attempt(&Effort { goal: bits, ..effort }) }?, status);
    }
    let (wanted, mut tie_bits, mut undecided) = (effort.goal, TIE_BITS.into_iter(), None);
    loop {
        let estimate = match (attempt(&effort), undecided.take()) {
            (Err(error), Some(value)) if error.kind() == ErrorKind::TooCostly => return Ok(value),
            (result, _) => result?,
        };
        let (enclosure, accuracy) = (estimate.value.enclosure(), estimate.value.ball.accuracy_bits());
        if let Some(enclosure) = &enclosure {
            let rounded = enclosure.round(engine.digits);
            if rounded.is_certain || (rounded.is_within_one_unit && accuracy > wanted - 6.0) {
                let value = Value::of_digits(rounded, enclosure.clone(), status, estimate.method, R::BACKEND);
                let Some(extra) = tie_bits.next().filter(|_| !value.is_correctly_rounded()) else { return Ok(value) };
                (effort.goal, undecided) = (effort.goal + extra, Some(value));
                continue;
            }
        }
        if effort.goal > 2.0 * wanted + MAX_EXTRA_BITS {
            return Err(unresolved(enclosure, effort.goal));
        }
        effort = effort.after_shortfall(wanted, accuracy);
    }
}

fn unresolved(enclosure: Option<Enclosure>, bits: f64) -> Error {
    let message = match enclosure {
        Some(enclosure) => format!(
            "with {bits:.0} bits the value is only known to lie in {enclosure}; it may be exactly 0, \
             which no precision can show"
        ),
        None => format!("with {bits:.0} bits the error of the value still has no finite bound"),
    };
    Error::new(ErrorKind::Inaccurate, message)
}

fn to_double<R: Real>(estimate: &Estimate<R>, status: Status) -> Result<Value> {
    let ball = &estimate.value.ball;
    let relative = (ball.radius() / ball.midpoint().lower()).to_f64();
    if relative >= NO_DIGIT && !ball.is_zero() {
        let size = if relative.is_finite() {
            format!("{} times its size", format_bound(relative))
        } else {
            "infinite".to_owned()
        };
        let message = format!(
            "the f64 {} has no correct digit here: its error bound is {size}; use another method or backend",
            estimate.method
        );
        return Err(Error::new(ErrorKind::Inaccurate, message));
    }
    let value = ball.to_f64();
    // The bound also covers the step to a subnormal double, and on to its shortest decimal.
    let spacing = if ball.is_zero() { 0.0 } else { value.abs().next_up() - value.abs() };
    let bound = (ball.radius() + Mag::new(spacing).times_power_of_two(if value.is_normal() { -1 } else { 0 })).to_f64();
    if !ball.is_zero() && (estimate.value.exp10 != 0 || !value.is_finite() || bound >= NO_DIGIT * value.abs()) {
        let size = estimate
            .value
            .enclosure()
            .map_or_else(String::new, |enclosure| format!(", about {},", enclosure.round(1).text));
        let message = format!("the value{size} is outside the range of a double; use another backend");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(Value::of_double(value, bound, status, estimate.method))
}
