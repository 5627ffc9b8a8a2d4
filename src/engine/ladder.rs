//! Batches. Cases with the same law and weight form a ladder, whose members share the contour's nodes.

use std::collections::HashMap;

use rayon::prelude::*;

use super::solver::{Estimate, Solver};
use super::{Engine, Value, delivery};
use crate::contract::{Question, Weight};
use crate::effort::Effort;
use crate::error::Result;
use crate::real::Real;
use crate::{Case, Input, Method, Quantity, contour};

/// The most members of a ladder. Beyond this the shared part is a small part of the work.
const MAX_MEMBERS: usize = 128;

/// The values of the cases, in order.
pub(super) fn evaluate_many<R: Real>(engine: &Engine, cases: &[&Case]) -> Vec<Result<Value>> {
    if cases.is_empty() {
        return Vec::new();
    }
    let can_share = engine.method != Method::Series && engine.terms.is_none();
    let groups = if can_share { groups(cases) } else { (0..cases.len()).map(|index| vec![index]).collect() };
    let mut results: Vec<_> =
        groups.par_iter().with_max_len(1).flat_map_iter(|group| evaluate_group::<R>(engine, cases, group)).collect();
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The indices of the cases, by model, maturity and weight.
fn groups(cases: &[&Case]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut latest = HashMap::new();
    for (index, case) in cases.iter().enumerate() {
        if matches!(case.quantity(), Quantity::Theta | Quantity::ImpliedVol | Quantity::Quantile) {
            groups.push(vec![index]);
            continue;
        }
        let law = case.inputs().filter(|(input, _)| input.is_parameter() || *input == Input::Maturity);
        let doubles: Vec<u64> = law.map(|(_, value)| value.to_f64().to_bits()).collect();
        let slot = latest
            .entry((case.model_kind(), case.quantity().has_payoff(), Weight::of(case), doubles))
            .or_insert(usize::MAX);
        let is_same =
            |other: &Case| other.model() == case.model() && other.input(Input::Maturity) == case.input(Input::Maturity);
        match groups.get_mut(*slot).filter(|group| is_same(cases[group[0]])) {
            Some(group) => group.push(index),
            None => {
                *slot = groups.len();
                groups.push(vec![index]);
            }
        }
    }
    groups
}

fn evaluate_group<R: Real>(engine: &Engine, cases: &[&Case], group: &[usize]) -> Vec<(usize, Result<Value>)> {
    if let [index] = *group {
        return vec![(index, delivery::evaluate::<R>(engine, cases[index]))];
    }
    let (mut results, mut rungs) = (Vec::new(), Vec::new());
    for &index in group {
        match Solver::new::<R>(engine, Question::new(cases[index])) {
            Ok(solver) if solver.edge.is_none() => rungs.push((index, solver)),
            solver => results.push((index, solver.and_then(|solver| delivery::answer::<R>(&solver, None)))),
        }
    }
    let level = |rung: &(usize, Solver)| rung.1.survey.sketch.level;
    rungs.sort_by(|a, b| level(a).total_cmp(&level(b)));
    // The sign of the level decides which way the path leans.
    let sides = rungs.chunk_by(|a, b| level(a).partial_cmp(&0.0) == level(b).partial_cmp(&0.0));
    let sides: Vec<_> = sides.collect();
    results.par_extend(sides.into_par_iter().flat_map_iter(|side| climb::<R>(side, &engine.effort())));
    results
}

/// The values of rungs in order of level, in as few ladders as suit them.
fn climb<R: Real>(rungs: &[(usize, Solver)], effort: &Effort) -> Vec<(usize, Result<Value>)> {
    let members: Vec<_> = rungs.iter().map(|(_, solver)| solver.member()).collect();
    if rungs.len() > MAX_MEMBERS || (rungs.len() > 1 && !contour::Plan::can_share::<R>(&members, effort)) {
        let (lower, upper) = rungs.split_at(rungs.len() / 2);
        let (mut results, rest) = rayon::join(|| climb::<R>(lower, effort), || climb::<R>(upper, effort));
        results.extend(rest);
        return results;
    }
    let mut shared = shared_estimates::<R>(&rungs[rungs.len() / 2].1, &members, effort);
    shared.resize_with(rungs.len(), || None);
    rungs.par_iter().zip(shared).map(|((index, solver), first)| (*index, delivery::answer(solver, first))).collect()
}

/// The members' estimates from one set of nodes, or none if they are better off alone.
fn shared_estimates<R: Real>(
    middle: &Solver,
    members: &[contour::Member],
    effort: &Effort,
) -> Vec<Option<Estimate<R>>> {
    let is_worthwhile = |plan: &contour::Plan| {
        let prefers_series = middle.engine.method == Method::Auto
            && R::FIXED_BITS.is_none()
            && middle.series_plan::<R>(effort).is_ok_and(|series| series.cost * (members.len() as f64) < plan.cost);
        plan.cost < middle.engine.work_limit() && !prefers_series
    };
    let plan =
        (members.len() > 1).then(|| contour::Plan::new::<R>(members, effort).ok()).flatten().filter(is_worthwhile);
    let outcomes = plan.and_then(|plan| contour::sum::<R>(members, &plan, effort).ok()).unwrap_or_default();
    let estimate = |outcome: contour::Outcome<R>| Estimate { value: outcome.value, method: Method::Contour };
    outcomes.into_iter().map(estimate).map(|estimate| estimate.is_good(effort).then_some(estimate)).collect()
}
