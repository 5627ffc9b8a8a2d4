//! Explains one case: which method is used and why, what cancels, and how accurate doubles are.

use super::cancellation::{Cancellation, F64Result};
use super::conclusion::{conclusion, figure};
use super::condition::condition_numbers;
use super::explanation::{Explanation, F64Auto, MethodWork};
use super::reference::{EvaluatedCase, TRUE_DIGITS, check_settings, default_engine, is_inverse, unless_interrupted};
use crate::engine::{MethodPlan, ResultRow, Solver, on_backend};
use crate::error::Result;
use crate::integral::Integral;
use crate::real::Real;
use crate::{Backend, Case, Engine, Input, Method, Value, contour, poisson, series};

impl Engine {
    /// Explains a case: which method is used and why, what cancels in the series, how the value depends on its inputs,
    /// and what doubles would get. A sum that would pass the [`budget`](Self::budget) is predicted.
    ///
    /// ```
    /// # #[cfg(any(feature = "mpfr", feature = "astro"))] {
    /// use tempered_stable::{Case, Engine, Quantity, TsPlus};
    ///
    /// let model = TsPlus { alpha_p: "0.44", beta_p: "0.8", lambda_p: "1.4" }.build()?;
    /// let case = Case::of_law(&model, Quantity::Sf, "1.2", 1)?;
    /// let lost: Option<f64> = Engine::digits(20).explain(&case)?.digits_lost();
    /// assert!(lost > Some(8.0));
    /// # }
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the settings are invalid, or the engine is interrupted. A refusal of the case is part of the explanation.
    pub fn explain(&self, case: &Case) -> Result<Explanation> {
        check_settings(self)?;
        explain(self, case, self.budget.unwrap_or(Explanation::BUDGET))
    }
}

fn explain(engine: &Engine, case: &Case, budget: f64) -> Result<Explanation> {
    let evaluated = EvaluatedCase::new(engine, case, budget)?;
    let inputs: Vec<Input> = case.inputs().map(|(input, _)| input).collect();
    let value = evaluated.value.as_ref();
    let (cancellation, condition) = rayon::join(
        || Cancellation::new(engine, &evaluated, budget, true),
        || condition_numbers(engine, case, &inputs, budget.max(Explanation::BUDGET)),
    );
    let method = value.map(Value::method).ok();
    let work = match (&evaluated.forward, method) {
        (Some(forward), Some(method)) => {
            on_backend!(engine.backend, R => engine.environment.run(|| work::<R>(engine, forward, method, budget)))?
        }
        (None, Some(_)) => MethodWork { reason: "this quantity is not one sum".into(), ..MethodWork::default() },
        _ => MethodWork { reason: "no value was delivered".into(), ..MethodWork::default() },
    };
    let mut explanation = Explanation {
        case: case.clone(),
        value: evaluated.value.clone(),
        row: ResultRow { backend: Some(engine.backend), ..ResultRow::new(value) },
        work,
        forward_case: evaluated.forward.clone().filter(|_| is_inverse(case)),
        cancellation: cancellation?,
        f64_auto: f64_auto(engine, &evaluated)?,
        condition: inputs.into_iter().zip(condition?).collect(),
        verdict: String::new(),
    };
    explanation.verdict = conclusion(&explanation);
    Ok(explanation)
}

/// Runs the f64 backend with its default settings. It computes the limit of the series, so it is compared with that
/// even if a partial sum was asked for.
fn f64_auto(engine: &Engine, evaluated: &EvaluatedCase) -> Result<F64Auto> {
    let fine = default_engine(engine, TRUE_DIGITS);
    let limit = if engine.terms.is_some() {
        unless_interrupted(fine.evaluate(evaluated.case))?.ok()
    } else {
        evaluated.truth.clone()
    };
    let result = unless_interrupted(fine.moved_to(Backend::F64).evaluate(evaluated.case))?;
    Ok(F64Auto {
        double: F64Result::delivered(&result, limit.as_ref()),
        method: result.as_ref().map(Value::method).ok(),
        error_bound: result.as_ref().map(Value::error_bound).ok(),
        message: result.err().map(|error| error.to_string()),
    })
}

/// Counts the terms or nodes of `method` by running it again, if that takes at most a quarter of the budget. Otherwise
/// the counts are those of its plan.
fn work<R: Real>(engine: &Engine, case: &Case, method: Method, budget: f64) -> Result<MethodWork> {
    let work_limit = engine.work_limit();
    let target = engine.target(&work_limit);
    let Some(solver) = Solver::new::<R>(engine, Integral::new(case)).ok().filter(|solver| solver.closed_form.is_none())
    else {
        return Ok(MethodWork { reason: "exact reasoning settles the value".into(), ..MethodWork::default() });
    };
    let series = solver.series_plan::<R>(&target);
    let contour = solver.contour_plan::<R>(&target).map(MethodPlan::Contour);
    let (own, other) = if method == Method::Series { (series, contour) } else { (contour, series) };
    let mut work = MethodWork { reason: reason::<R>(&solver, &own, &other), ..MethodWork::default() };
    let Ok(plan) = own else { return Ok(work) };
    let is_affordable = plan.cost() / 1e9 <= budget / 4.0;
    match &plan {
        MethodPlan::Series(plan) => {
            let sum = || unless_interrupted(series::sum::<R>(&solver.integral, &solver.estimate, plan, &target));
            let outcome = is_affordable.then(sum).transpose()?.and_then(Result::ok);
            let predicted = ((3.0 * plan.inner_terms * plan.ln_cells.exp()) as u64, plan.bits as u32);
            let (terms, bits) = outcome.as_ref().map_or(predicted, |outcome| (outcome.tally.terms, outcome.bits));
            work.terms = Some(terms);
            work.working_bits = Some(bits);
            work.work_is_predicted = outcome.is_none();
        }
        MethodPlan::Poisson(plan) => {
            let sum = || unless_interrupted(poisson::sum::<R>(&solver.integral, &solver.estimate, plan, &target));
            let outcome = is_affordable.then(sum).transpose()?.and_then(Result::ok);
            work.terms = Some(outcome.as_ref().map_or(plan.terms as u64, |outcome| outcome.terms));
            work.working_bits = Some(plan.bits);
            work.work_is_predicted = outcome.is_none();
        }
        MethodPlan::Contour(plan) => {
            let sum = || unless_interrupted(contour::sum::<R>(&[solver.member()], plan, &target));
            let outcomes = is_affordable.then(sum).transpose()?.and_then(Result::ok);
            let nodes = outcomes.as_ref().map_or(plan.nodes as u64, |outcomes| outcomes[0].nodes as u64);
            work.nodes = Some(nodes);
            work.working_bits = Some(plan.bits);
            work.work_is_predicted = outcomes.is_none();
        }
    }
    work.working_bits = R::FIXED_BITS.or(work.working_bits);
    Ok(work)
}

/// Why the method with the plan `own` gave the value, and not the one with the plan `other`.
fn reason<R: Real>(solver: &Solver, own: &Result<MethodPlan>, other: &Result<MethodPlan>) -> String {
    let engine = solver.engine;
    let first = solver.first_plan::<R>(&engine.target(&engine.work_limit())).map(|plan| plan.method());
    let time = |plan: &MethodPlan| format!("{} ms", figure(plan.cost() / 1e6));
    match (own, other) {
        _ if engine.terms.is_some() => "a partial sum of the series was asked for".into(),
        _ if engine.method != Method::Auto => "it was asked for".into(),
        (_, Err(error)) => error.to_string(),
        (Ok(own), Ok(other)) if first == Ok(own.method()) => match R::FIXED_BITS {
            Some(_) if own.method() == Method::Contour => {
                "in doubles the contour goes first, since little cancels in it".into()
            }
            _ => format!("it is predicted to take {}, and the {} {}", time(own), other.method(), time(other)),
        },
        (_, Ok(other)) => format!("the {} was tried first, and was less accurate", other.method()),
    }
}
