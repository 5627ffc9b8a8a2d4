//! Condition numbers, |∂ ln value / ∂ ln input|. That of a parameter comes from the derivative in it, where the case has
//! one. The others are difference quotients of true values.
//!
//! No one step suits all cases: next to λ₊ = 1 or to a singular strike, the derivative changes completely within 1e-17
//! of the input. So the relative step is squared until two successive quotients agree. The steps go up and down in
//! turn, so that the quotients do not agree at a kink.

use num_bigint::BigInt;

use super::reference::{ReferenceBall, default_engine, forward, predicted_seconds, sums_per_value, unless_interrupted};
use crate::error::Result;
use crate::{Case, Engine, Exact, Input, Value};

/// The relative steps are 10^−k for these k.
const STEP_EXPONENTS: [u32; 5] = [6, 12, 24, 48, 96];
/// Two quotients agree if their relative difference is below this. The later one has the square of the step, so its own
/// error is far smaller.
const AGREEMENT: f64 = 1e-3;
/// A condition number below this is reported as 0.
const NEGLIGIBLE: f64 = 1e-20;
/// A quotient is used only if it has more correct bits than this, so that its own error is below a quarter of
/// `AGREEMENT`.
const MIN_QUOTIENT_BITS: f64 = 12.0;

/// The digits to which a derivative is computed, for a condition number of six.
const DERIVATIVE_DIGITS: u32 = 9;

fn six_digits(number: f64) -> Option<f64> {
    format!("{:.5e}", number.abs()).parse().ok()
}

/// The condition number in each of `inputs` in which the case has a finite derivative, if the `allowance` pays for them.
fn by_derivatives(engine: &Engine, case: &Case, inputs: &[Input], allowance: &mut f64) -> Result<Vec<Option<f64>>> {
    let engine = default_engine(engine, DERIVATIVE_DIGITS);
    let mut settled = vec![None; inputs.len()];
    if case.wrt().is_some() {
        return Ok(settled);
    }
    let derivative = |(index, input): (usize, &Input)| Some((index, case.with_wrt(*input).ok()?));
    let (indices, mut cases): (Vec<_>, Vec<_>) = inputs.iter().enumerate().filter_map(derivative).unzip();
    let seconds: f64 = cases.iter().map(|case| predicted_seconds(&engine, case)).sum();
    if cases.is_empty() || seconds > *allowance {
        return Ok(settled);
    }
    *allowance -= seconds;
    cases.push(case.clone());
    let mut values = engine.evaluate_many(&cases);
    engine.check_interrupt()?;
    let size = |value: &Value| ReferenceBall::new(value, 96);
    let Some(centre) = values.pop().and_then(Result::ok).as_ref().and_then(size) else { return Ok(settled) };
    for (index, derivative) in indices.into_iter().zip(values) {
        let Some((derivative, given)) = derivative.ok().as_ref().and_then(size).zip(case.input(inputs[index])) else {
            continue;
        };
        let number = derivative.ln_ratio_of_sizes(&centre).exp() * given.to_f64().abs();
        settled[index] =
            if number < NEGLIGIBLE { Some(0.0) } else { six_digits(number).filter(|number| number.is_finite()) };
    }
    Ok(settled)
}

/// The condition number in each of `inputs`. It is `None` where the value is 0, infinite or missing,
/// where it has no derivative, or where the work is predicted to take more than `allowance` seconds.
pub(super) fn condition_numbers(
    engine: &Engine,
    case: &Case,
    inputs: &[Input],
    mut allowance: f64,
) -> Result<Vec<Option<f64>>> {
    let mut settled = by_derivatives(engine, case, inputs, &mut allowance)?;
    let mut previous = vec![f64::NAN; inputs.len()];
    for (stage, exponent) in STEP_EXPONENTS.into_iter().enumerate() {
        let open: Vec<usize> = (0..inputs.len()).filter(|&index| settled[index].is_none()).collect();
        if open.is_empty() {
            break;
        }
        // The difference cancels `exponent` digits, and the values need enough more for the quotient. The bits hold all
        // those digits, with room to spare.
        let precise = default_engine(engine, exponent + exponent.min(24) + 4);
        let bits = 8 * exponent + 96;
        if predicted_seconds(&precise, case) > allowance {
            break;
        }
        let Ok(value) = unless_interrupted(precise.evaluate(case))? else { break };
        let Some(centre) = ReferenceBall::new(&value, bits) else { break };
        let seconds_each = forward(case, Some(&value)).map_or(0.0, |forward| predicted_seconds(&precise, &forward))
            * sums_per_value(case);
        let step = Exact::one().over(&BigInt::from(10).pow(exponent).into());
        for index in open {
            let Some(given) = case.input(inputs[index]) else { continue };
            if given.is_zero() {
                settled[index] = Some(0.0);
                continue;
            }
            let moved = |sign: i32| {
                let shifted = given + &(&(given * &step) * &sign.into());
                Some((case.with_input(inputs[index], shifted).ok()?, f64::from(sign)))
            };
            let sign = if stage % 2 == 0 { 1 } else { -1 };
            let Some((moved, sign)) = moved(sign).or_else(|| moved(-sign)) else { continue };
            // The value at the centre may be known in closed form and cost nothing, while that at its neighbour has to
            // be summed.
            let own = if seconds_each == 0.0 {
                forward(&moved, Some(&value)).map(|moved| predicted_seconds(&precise, &moved))
            } else {
                None
            };
            allowance -= own.unwrap_or(seconds_each);
            if allowance < 0.0 {
                return Ok(settled);
            }
            let neighbour =
                unless_interrupted(precise.evaluate(&moved))?.ok().and_then(|value| ReferenceBall::new(&value, bits));
            let Some(change) = neighbour.and_then(|neighbour| neighbour.ln_ratio(&centre)) else { continue };
            let quotient = sign * change.to_f64() / step.to_f64();
            let size = change.upper().to_f64() / step.to_f64();
            if size < NEGLIGIBLE {
                settled[index] = Some(0.0);
            } else if change.accuracy_bits() > MIN_QUOTIENT_BITS {
                let agrees = (quotient - previous[index]).abs() < AGREEMENT * size;
                // Six digits are all that the quotient is sure of.
                settled[index] = six_digits(quotient).filter(|_| agrees);
                previous[index] = quotient;
            }
        }
    }
    Ok(settled)
}
