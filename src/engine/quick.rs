//! Hands cases to the quick contour. It needs only their inputs as doubles, whose rounding its error bound allows for.

use super::settings::Engine;
use super::solver::CLEAR_OF_ZERO;
use super::value::Value;
use crate::contour::{QuickLadder, Rung};
use crate::contract::Case;
use crate::exact::Exact;
use crate::integral::{Form, Indirect, LawNumbers, Payout, PayoutNumbers, Sensitivity, ShiftedWeight, Weight, ladders};
use crate::options::{Backend, Method, Status, Summation};
use crate::parallel;
use crate::real::{Approx, Instructions, UNIT};

/// The cases that one thread takes at a time. Ladders form within these.
const BATCH: usize = 1024;
/// A relative bound that the general contour would not improve by enough to repay its time.
const GOOD_BOUND: f64 = 9e-14;
/// The loosest relative error that is aimed for. The estimates in the bound assume that the rule has begun to converge.
const LOOSEST_AIM: f64 = 1e-3;
/// Inputs must be 0 or lie between 1/this and this in size, so that no product of a few of them leaves the doubles.
const LARGEST_INPUT: f64 = 1e30;
/// Likewise for the scale of each part and the distances to the ends of the strip, which the nodes raise to powers.
const LARGEST_SCALE: f64 = 1e24;
/// Likewise for the factor that multiplies the integral, which has been discounted.
const LARGEST_FACTOR: f64 = 1e150;

/// Whether the settings leave the choice of kernel open.
fn is_allowed(engine: &Engine) -> bool {
    engine.backend == Backend::F64
        && engine.method != Method::Series
        && engine.terms.is_none()
        && engine.summation == Summation::default()
        && engine.check_interrupt().is_ok()
}

/// The value of each case that the quick contour gets to the tolerance.
pub(super) fn evaluate_many(engine: &Engine, cases: &[Case]) -> Vec<Option<Value>> {
    if !is_allowed(engine) {
        vec![None; cases.len()]
    } else if cases.len() <= BATCH {
        evaluate_with(Instructions::best(), engine.tolerance, cases)
    } else {
        let batches: Vec<_> = cases.chunks(BATCH).collect();
        let values = parallel::map(&batches, |batch| evaluate_with(Instructions::best(), engine.tolerance, batch));
        values.into_iter().flatten().collect()
    }
}

#[inline]
fn is_within(size: f64, largest: f64) -> bool {
    size < largest && size * largest > 1.0
}

/// An input as a double. One that is too large or too small becomes NaN, and so fails every later test.
#[inline]
fn input(number: &Exact) -> Approx {
    let double = Approx::from_exact(number);
    if is_within(double.value.abs(), LARGEST_INPUT) || double.error == 0.0 {
        double
    } else {
        Approx { value: f64::NAN, error: f64::NAN }
    }
}

/// Whether the integral is a tail that reaches past the mean.
fn is_larger_tail(payout: &Payout<Approx>, numbers: &PayoutNumbers<Approx>, law: &LawNumbers<Approx>) -> bool {
    payout.is_tail() && (numbers.reduced_x.value - law.cumulant.slope_at_zero().value) * payout.factor.value < 0.0
}

/// The index among `known` of the weight of a derivative in a parameter, if the quick contour can take it.
fn find_or_add(known: &mut Vec<ShiftedWeight<Approx>>, case: &Case, payout: &Payout<Approx>) -> Option<usize> {
    if let Some(index) = known.iter().position(|weight| weight.kind == payout.weight) {
        return Some(index);
    }
    let (sensitivity, law) = Sensitivity::new(case.model().moving_law(&payout.maturity, case.wrt()?, input));
    known.push(sensitivity.weight_in_doubles(&law, payout)?);
    Some(known.len() - 1)
}

pub(super) fn evaluate_with(instructions: Instructions, tolerance: Option<f64>, cases: &[Case]) -> Vec<Option<Value>> {
    let aim = tolerance.unwrap_or(0.0).clamp(2.0 * UNIT, LOOSEST_AIM);
    let tolerance = tolerance.unwrap_or(0.0).max(GOOD_BOUND);
    let mut values = vec![None; cases.len()];
    let mut rungs = Vec::with_capacity(cases.len());
    for ladder in ladders(cases.iter()) {
        let first = &cases[ladder[0]];
        let weight = Weight::of(first);
        if !(weight.is_rational() || weight.wrt().is_some()) || Indirect::of(first.quantity()).is_some() {
            continue;
        }
        let law = first.model().law(&input(first.maturity()), input);
        let law = LawNumbers::new(&law, first.quantity().has_payoff(), &Approx::clone);
        if !law.cumulant.is_within(LARGEST_SCALE) {
            continue;
        }
        // A value jumps at an atom, so there the side that x is on must be certain.
        let least_x_in_errors = if law.cumulant.atom().is_some() { CLEAR_OF_ZERO } else { 0.0 };
        rungs.clear();
        // The cases whose logarithm is taken from the other tail.
        let mut complements = Vec::new();
        let mut derivatives = Vec::new();
        for index in ladder {
            let mut payout = Payout::new(&cases[index], input);
            let mut numbers = PayoutNumbers::new(&payout, &law, false, &Approx::clone);
            if payout.form == Form::Logarithm && is_larger_tail(&payout, &numbers, &law) {
                payout = payout.other_tail();
                numbers = PayoutNumbers::new(&payout, &law, false, &Approx::clone);
                complements.push(index);
            }
            let derivative = payout.weight.wrt().map(|_| find_or_add(&mut derivatives, &cases[index], &payout));
            let is_x_clear = numbers.reduced_x.value.abs() >= least_x_in_errors * numbers.reduced_x.error;
            if is_x_clear && derivative != Some(None) && is_within(numbers.scale.value.abs(), LARGEST_FACTOR) {
                rungs.push(Rung::new(&payout, &numbers, derivative.flatten(), index));
            }
        }
        QuickLadder { instructions, cumulant: &law.cumulant, weight, derivatives: &derivatives, aim, tolerance }
            .evaluate(&mut rungs);
        complements.sort_unstable();
        for rung in &rungs {
            let mut result = rung.result;
            if cases[rung.index].quantity().logarithm_of().is_some() {
                let is_complement = complements.binary_search(&rung.index).is_ok();
                result = result.map(|value| if is_complement { (-value).ln_1p() } else { value.ln() });
                result = result.filter(|logarithm| logarithm.error <= tolerance * logarithm.value.abs());
            }
            // The last rounding covers the step to the shortest decimal.
            values[rung.index] = result.map(|Approx { value, error }| {
                Value::of_double(value, error + UNIT * value.abs(), Status::Estimated, Method::Contour)
            });
        }
    }
    values
}
