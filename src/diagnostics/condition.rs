//! Condition numbers, |∂ ln value / ∂ ln input|, as difference quotients of true values.
//!
//! No one step suits all cases: next to λ₊ = 1 or a singular strike, the value turns within 1e-17 of
//! the input. So the step is squared, on alternate sides, until two quotients agree.

use num_bigint::BigInt;

use super::reference::{Truth, finding, forward, plain, seconds, sums_per_value};
use crate::error::Result;
use crate::{Case, Engine, Exact, Input};

/// The relative steps, as negative powers of ten.
const STEPS: [u32; 5] = [6, 12, 24, 48, 96];
/// The relative gap at which two quotients agree. The later one is then far better than that.
const AGREEMENT: f64 = 1e-3;
/// A condition number below this is reported as 0.
const NEGLIGIBLE: f64 = 1e-20;

/// The condition number in each of `inputs`. It is `None` where the value is 0, infinite or missing,
/// where it has no derivative, or where the work is predicted to take more than `allowance` seconds.
pub(super) fn condition_numbers(
    engine: &Engine,
    case: &Case,
    inputs: &[Input],
    mut allowance: f64,
) -> Result<Vec<Option<f64>>> {
    let (mut settled, mut previous) = (vec![None; inputs.len()], vec![f64::NAN; inputs.len()]);
    for (stage, exponent) in STEPS.into_iter().enumerate() {
        let open: Vec<usize> = (0..inputs.len()).filter(|&index| settled[index].is_none()).collect();
        if open.is_empty() {
            break;
        }
        let (fine, bits) = (plain(engine, exponent + exponent.min(24) + 4), 8 * exponent + 96);
        if seconds(&fine, case) > allowance {
            break;
        }
        let Ok(value) = finding(fine.evaluate(case))? else { break };
        let Some(centre) = Truth::new(&value, bits) else { break };
        let each = forward(case, Some(&value)).map_or(0.0, |forward| seconds(&fine, &forward)) * sums_per_value(case);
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
            // Off an edge or a singular point, the neighbour costs more than the centre.
            let own =
                if each == 0.0 { forward(&moved, Some(&value)).map(|moved| seconds(&fine, &moved)) } else { None };
            allowance -= own.unwrap_or(each);
            if allowance < 0.0 {
                return Ok(settled);
            }
            let neighbour = finding(fine.evaluate(&moved))?.ok().and_then(|value| Truth::new(&value, bits));
            let Some(change) = neighbour.and_then(|neighbour| neighbour.ln_ratio(&centre)) else { continue };
            let (quotient, size) = (sign * change.to_f64() / step.to_f64(), change.upper().to_f64() / step.to_f64());
            if size < NEGLIGIBLE {
                settled[index] = Some(0.0);
            } else if change.accuracy_bits() > 12.0 {
                let agrees = (quotient - previous[index]).abs() < AGREEMENT * size;
                // Six digits are all that the quotient is sure of.
                settled[index] = format!("{:.5e}", quotient.abs()).parse().ok().filter(|_| agrees);
                previous[index] = quotient;
            }
        }
    }
    Ok(settled)
}
