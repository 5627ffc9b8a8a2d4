//! The values of many cases, ladder by ladder.

use super::kernel::{Kernel, input, is_within, law_in_doubles, parameter};
use super::{implied_vol, quantile};
use crate::contour::{QuickLadder, Rung};
use crate::contract::{Case, Quantity};
use crate::engine::settings::Engine;
use crate::engine::solver::CLEAR_OF_ZERO;
use crate::engine::value::Value;
use crate::integral::{
    AnyStrike, Form, Indirect, LawNumbers, Payout, PayoutNumbers, Sensitivity, ShiftedWeight, Weight, ladders,
};
use crate::model::Input;
use crate::options::{Backend, Method, Status};
use crate::parallel;
use crate::real::{Approx, Instructions, UNIT};

/// The cases that one thread takes at a time. Ladders form within these.
const BATCH: usize = 1024;
/// The factor that multiplies the integral, which has been discounted, must lie between 1/this and this in size.
const LARGEST_FACTOR: f64 = 1e150;

/// The value of each case that the quick contour gets well enough, if the settings leave the choice of kernel open.
pub(crate) fn evaluate_many(engine: &Engine, cases: &[Case]) -> Vec<Option<Value>> {
    let is_allowed = engine.backend == Backend::F64 && engine.method != Method::Series && engine.terms.is_none();
    if !is_allowed || engine.check_interrupt().is_err() {
        return vec![None; cases.len()];
    }
    let kernel = Kernel::new(Instructions::best(), engine.summation, engine.tolerance);
    if cases.len() <= BATCH {
        return evaluate_with(kernel, cases);
    }
    let batches: Vec<_> = cases.chunks(BATCH).collect();
    parallel::map(&batches, |batch| evaluate_with(kernel, batch)).into_iter().flatten().collect()
}

pub(super) fn evaluate_with(kernel: Kernel, cases: &[Case]) -> Vec<Option<Value>> {
    let mut values = vec![None; cases.len()];
    // The last rounding covers the step to the shortest decimal.
    let mut deliver = |index: usize, Approx { value, error }| {
        values[index] = Some(Value::of_double(value, error + UNIT * value.abs(), Status::Estimated, Method::Contour));
    };
    for ladder in ladders(cases.iter()) {
        let first = &cases[ladder[0]];
        let Some(law) = law_in_doubles(first) else { continue };
        let inverse = match Indirect::of(first.quantity()) {
            None => {
                evaluate_ladder(kernel, &law, cases, &ladder, &mut deliver);
                None
            }
            Some(Indirect::ImpliedVolatility) => implied_vol::evaluate(kernel, &law, first),
            Some(Indirect::Quantile) => quantile::evaluate(kernel, &law, first),
            Some(Indirect::Shortfall | Indirect::Cumulant) => None,
        };
        inverse.into_iter().for_each(|value| deliver(ladder[0], value));
    }
    values
}

/// Whether the integral is a tail that reaches past the mean.
fn is_larger_tail(payout: &Payout<Approx>, numbers: &PayoutNumbers<Approx>, law: &LawNumbers<Approx>) -> bool {
    payout.is_tail() && (numbers.reduced_x.value - law.cumulant.slope_at_zero().value) * payout.factor.value < 0.0
}

/// The index among `known` of the weight of a derivative, if the quick contour can take it.
fn find_or_add(
    known: &mut Vec<ShiftedWeight<Approx>>,
    case: &Case,
    payout: &Payout<Approx>,
    numbers: &PayoutNumbers<Approx>,
) -> Option<usize> {
    if case.quantity() == Quantity::Theta {
        known.push(case.input(Input::Sato).is_none().then(|| numbers.weight_of_theta(payout))?);
    } else if let Some(index) = known.iter().position(|weight| weight.kind == payout.weight) {
        return Some(index);
    } else {
        // The parameters are rounded as for the ladder's law, so that the same parts vanish.
        let (sensitivity, law) = Sensitivity::new(case.model().moving_law(&payout.maturity, case.wrt()?, parameter));
        known.push(sensitivity.weight_in_doubles(&law, payout)?);
    }
    Some(known.len() - 1)
}

/// Delivers the value of each case of a `ladder` that is within the kernel's goal, with its index.
fn evaluate_ladder(
    kernel: Kernel,
    law: &LawNumbers<Approx>,
    cases: &[Case],
    ladder: &[usize],
    deliver: &mut impl FnMut(usize, Approx),
) {
    // A value jumps at an atom, so there the side that x is on must be certain.
    let least_x_in_errors = if law.cumulant.atom().is_some() { CLEAR_OF_ZERO } else { 0.0 };
    let mut rungs = Vec::with_capacity(ladder.len());
    // The cases whose logarithm is taken from the other tail.
    let mut complements = Vec::new();
    let mut derivatives = Vec::new();
    let mut add = |index: usize, payout: &Payout<Approx>, numbers: &PayoutNumbers<Approx>| {
        let derivative =
            payout.weight.derivative.map(|_| find_or_add(&mut derivatives, &cases[index], payout, numbers));
        let is_x_clear = numbers.reduced_x.value.abs() >= least_x_in_errors * numbers.reduced_x.error;
        if is_x_clear && derivative != Some(None) && is_within(numbers.scale.value.abs(), LARGEST_FACTOR) {
            rungs.push(Rung::new(payout, numbers, derivative.flatten(), index));
        }
    };
    for run in ladder.chunk_by(|&one, &next| cases[one].is_same_but_for_strike(&cases[next])) {
        let first = &cases[run[0]];
        if let Some(contract) = (run.len() > 1).then(|| AnyStrike::new(first, law, input)).flatten() {
            for &index in run {
                add(index, &contract.payout, &contract.at(input(cases[index].required(Input::Strike)), law));
            }
            continue;
        }
        let mut payout = Payout::new(first, input);
        let mut numbers = PayoutNumbers::new(&payout, law, false, &Approx::clone);
        if payout.form == Form::Logarithm && is_larger_tail(&payout, &numbers, law) {
            payout = payout.other_tail();
            numbers = PayoutNumbers::new(&payout, law, false, &Approx::clone);
            complements.push(run[0]);
        }
        add(run[0], &payout, &numbers);
    }
    let has_wrt = derivatives.iter().any(|weight| weight.kind.wrt().is_some());
    let goal = if has_wrt { kernel.goal.of_derivative() } else { kernel.goal };
    QuickLadder { derivatives: &derivatives, goal, ..kernel.ladder(law, Weight::of(&cases[ladder[0]])) }
        .evaluate(&mut rungs);
    complements.sort_unstable();
    for rung in &rungs {
        let case = &cases[rung.index];
        let acceptable = match case.quantity() {
            // The general contour has a tighter bound for theta.
            Quantity::Theta => kernel.goal.tolerance,
            _ if case.wrt().is_some() => goal.acceptable,
            _ => kernel.goal.acceptable,
        };
        let Some(mut value) = rung.value_within(acceptable) else { continue };
        if case.quantity().logarithm_of().is_some() {
            value = if complements.binary_search(&rung.index).is_ok() { (-value).ln_1p() } else { value.ln() };
        }
        if value.value.is_finite() && value.error <= acceptable * value.value.abs() {
            deliver(rung.index, value);
        }
    }
}
