//! From balls to values. At N digits this is Ziv's loop: compute a ball, and try again with more bits until both of
//! its ends round to the same digits. The f64 backend has no more bits, so it rounds the ball that it gets.

use num_rational::BigRational;
use num_traits::Zero;

use super::settings::Engine;
use super::solver::{Attempt, CLOSED_FORM_BITS, Solver};
use super::value::Value;
use crate::Method;
use crate::decimal::{Enclosure, format_bound};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Exact;
use crate::integral::{ClosedForm, unwritable};
use crate::law::{Formula, Scalar};
use crate::options::Status;
use crate::real::{Ball, Mag, Real};
use crate::target::Target;

/// The extra bits with which a value that looks like a rounding tie is tried again, one after the other.
const TIE_BITS: [f64; 3] = [48.0, 256.0, 1024.0];
/// A ball counts as a tie, and not as a poor attempt, if it is within this many bits of the first target.
const TIE_SHORTFALL: f64 = 6.0;
/// A value that is lost in cancellation gets twice its bits and this many more, before it is refused.
const MAX_EXTRA_BITS: f64 = 2000.0;
/// The bits to which an integral is computed when only its sign is wanted.
const SIGN_BITS: f64 = 24.0;
/// A double whose relative error bound is not below this has no correct digit.
const NO_DIGIT: f64 = 0.1;

/// The value of an integral, whose `first` attempt may already have been made.
pub(super) fn value_of<R: Real>(solver: &Solver, mut first: Option<Attempt<R>>) -> Result<Value> {
    let engine = solver.engine;
    if let Some(enclosure) = solver.closed_form.as_ref().and_then(exact_enclosure) {
        return round_exact::<R>(engine, enclosure);
    }
    if solver.integral.is_divergent() {
        return infinity::<R>(engine, is_negative::<R>(solver)?);
    }
    refine(engine, |target| first.take().map_or_else(|| solver.attempt(&solver.raised(target)), Ok))
}

/// Whether the integral is below 0.
fn is_negative<R: Real>(solver: &Solver) -> Result<bool> {
    let budget = solver.engine.work_limit();
    let unsettled =
        || Error::new(ErrorKind::Inaccurate, "the derivative may be infinite here, and its sign cannot be settled");
    let attempt = solver.insist::<R>(&solver.engine.target(&budget).with_bits(SIGN_BITS));
    let ball = attempt.map_err(|error| if error == unwritable() { unsettled() } else { error })?.value.ball;
    if ball.contains_zero() { Err(unsettled()) } else { Ok(ball.is_negative()) }
}

pub(super) fn infinity<R: Real>(engine: &Engine, is_negative: bool) -> Result<Value> {
    round_exact::<R>(engine, Enclosure::infinite(is_negative))
}

/// A closed form's value, if it is rational or infinite.
fn exact_enclosure(closed_form: &ClosedForm) -> Option<Enclosure> {
    match closed_form {
        ClosedForm::Infinite { is_negative } => Some(Enclosure::infinite(*is_negative)),
        ClosedForm::Sum(terms) => match &terms[..] {
            [] => Some(Enclosure::exact(BigRational::zero())),
            [term] if term.rate.is_zero() => Some(Enclosure::exact(term.amount.as_exact()?.as_rational()?.clone())),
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

/// A value that exact reasoning has shown to be this number.
pub(super) fn value_of_number<R: Real>(engine: &Engine, number: &Formula) -> Result<Value> {
    match number.as_exact().and_then(Exact::as_rational) {
        Some(rational) => round_exact::<R>(engine, Enclosure::exact(rational.clone())),
        None => refine(engine, |target| {
            let value = number.enclose::<R>(target.bits as u32 + CLOSED_FORM_BITS).into();
            Ok(Attempt::new(value, engine.closed_form_method()))
        }),
    }
}

fn round_exact<R: Real>(engine: &Engine, enclosure: Enclosure) -> Result<Value> {
    let (status, method) = (status::<R>(engine), engine.closed_form_method());
    if R::FIXED_BITS.is_none() {
        return Ok(Value::of_digits(enclosure.round(engine.digits), enclosure, status, method, R::BACKEND));
    }
    match enclosure.bounds() {
        Some((value, ..)) if !value.is_zero() => {
            to_double(&Attempt::new(Ball::<R>::from_exact(&value.into(), 53).into(), method), status)
        }
        _ => Ok(Value::of_double(enclosure.to_f64(), 0.0, status, method)),
    }
}

/// Calls `attempt` with higher and higher targets, until its ball settles the digits. All calls share one budget.
pub(super) fn refine<R: Real>(
    engine: &Engine,
    mut attempt: impl FnMut(&Target) -> Result<Attempt<R>>,
) -> Result<Value> {
    let budget = engine.work_limit();
    let mut target = engine.target(&budget);
    let status = status::<R>(engine);
    if let Some(all_bits) = R::FIXED_BITS.map(f64::from) {
        // A tolerance that was missed gets one more attempt, which aims for all that a double allows.
        let first = attempt(&target);
        let is_met = first.as_ref().is_ok_and(|first| first.accuracy_bits() >= target.bits - 1.0);
        let is_futile =
            engine.method == Method::Series && first.as_ref().is_ok_and(|first| first.is_limited_by_rounding);
        let last =
            if is_met || is_futile || target.bits >= all_bits { first } else { attempt(&target.with_bits(all_bits)) };
        return to_double(&last?, status);
    }
    let wanted = target.bits;
    let mut tie_bits = TIE_BITS.into_iter();
    // A value that is within one unit, to fall back on if the tie costs too much to decide.
    let mut undecided = None;
    loop {
        let found = match (attempt(&target), undecided.take()) {
            (Err(error), Some(value)) if error.kind() == ErrorKind::TooCostly => return Ok(value),
            (result, _) => result?,
        };
        let enclosure = found.value.enclosure();
        if let Some(enclosure) = &enclosure {
            let rounded = enclosure.round(engine.digits);
            if rounded.is_certain || (rounded.is_within_one_unit && found.accuracy_bits() > wanted - TIE_SHORTFALL) {
                let value = Value::of_digits(rounded, enclosure.clone(), status, found.method, R::BACKEND);
                let Some(extra) = tie_bits.next().filter(|_| !value.is_correctly_rounded()) else { return Ok(value) };
                target.bits += extra;
                undecided = Some(value);
                continue;
            }
        }
        if target.bits > 2.0 * wanted + MAX_EXTRA_BITS {
            return Err(unresolved(enclosure, target.bits));
        }
        target = target.after_shortfall(wanted, found.accuracy_bits());
    }
}

/// The refusal of a value that the most bits did not settle. It says only what the last ball showed.
fn unresolved(enclosure: Option<Enclosure>, bits: f64) -> Error {
    let message = match enclosure {
        Some(enclosure) if enclosure.sign().is_none() => {
            format!("with {bits:.0} bits the value is only known to lie in {enclosure}, and cannot be told from 0")
        }
        Some(enclosure) => format!("with {bits:.0} bits the value is only known to lie in {enclosure}"),
        None => format!("with {bits:.0} bits the error of the value still has no finite bound"),
    };
    Error::new(ErrorKind::Inaccurate, message)
}

/// The refusal of a double for a value whose size, given as a phrase between commas or not at all, no double has.
pub(super) fn outside_doubles(size: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the value{size} is outside the range of a double; use another backend"))
}

fn to_double<R: Real>(attempt: &Attempt<R>, status: Status) -> Result<Value> {
    let ball = &attempt.value.ball;
    if ball.is_zero() {
        return Ok(Value::of_double(0.0, 0.0, status, attempt.method));
    }
    let relative = (ball.radius() / ball.midpoint().lower()).to_f64();
    if relative >= NO_DIGIT {
        let size =
            if relative.is_finite() { format!("{} times its size", format_bound(relative)) } else { "infinite".into() };
        let message = format!(
            "the f64 {} has no correct digit here: its error bound is {size}; use another method or backend",
            attempt.method
        );
        return Err(Error::new(ErrorKind::Inaccurate, message));
    }
    let value = ball.to_f64();
    // The bound also covers the step to a subnormal double, and on to its shortest decimal.
    let spacing = value.abs().next_up() - value.abs();
    let bound = (ball.radius() + Mag::new(spacing).times_power_of_two(if value.is_normal() { -1 } else { 0 })).to_f64();
    if attempt.value.exp10 != 0 || !value.is_finite() || bound >= NO_DIGIT * value.abs() {
        let about = |enclosure: Enclosure| format!(", about {},", enclosure.round(1).text);
        return Err(outside_doubles(&attempt.value.enclosure().map(about).unwrap_or_default()));
    }
    Ok(Value::of_double(value, bound, status, attempt.method))
}
