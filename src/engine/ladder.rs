//! Batches. Cases with the same law and weight form a ladder, whose members share the contour's nodes, or the
//! parts of the series that do not depend on the strike.

use std::collections::HashMap;

use rayon::prelude::*;

use super::solver::{Estimate, Plan, Solver};
use super::{Engine, Value, delivery};
use crate::contract::{Question, Weight};
use crate::effort::Effort;
use crate::error::Result;
use crate::real::Real;
use crate::{Case, Input, Method, Quantity, contour, series};

/// The most members of a ladder. Beyond this the shared part is a small part of the work.
const MAX_MEMBERS: usize = 128;
/// The members of a series' ladder run one after another, so these ladders are shorter.
const MAX_SERIES_MEMBERS: usize = 24;

/// The values of the cases, in order.
pub(super) fn evaluate_many<R: Real>(engine: &Engine, cases: &[&Case]) -> Vec<Result<Value>> {
    if cases.is_empty() {
        return Vec::new();
    }
    let can_share = engine.terms.is_none();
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
    let middle = &rungs[rungs.len() / 2].1;
    let members: Vec<_> = rungs.iter().map(|(_, solver)| solver.member()).collect();
    let is_too_wide = match middle.engine.method {
        Method::Series => rungs.len() > MAX_SERIES_MEMBERS,
        _ => rungs.len() > MAX_MEMBERS || !contour::Plan::can_share::<R>(&members, effort),
    };
    if rungs.len() > 1 && is_too_wide {
        let (lower, upper) = rungs.split_at(rungs.len() / 2);
        let (mut results, rest) = rayon::join(|| climb::<R>(lower, effort), || climb::<R>(upper, effort));
        results.extend(rest);
        return results;
    }
    let mut shared = match middle.engine.method {
        _ if rungs.len() == 1 => Vec::new(),
        Method::Series => by_series::<R>(rungs, effort),
        _ => by_contour::<R>(middle, &members, effort).unwrap_or_else(|| by_series::<R>(rungs, effort)),
    };
    shared.resize_with(rungs.len(), || None);
    let answer = |((index, solver), first): (&(usize, Solver), Option<Estimate<R>>)| {
        (*index, delivery::answer(solver, first.filter(|estimate| estimate.is_good(effort))))
    };
    rungs.par_iter().zip(shared).map(answer).collect()
}

/// The members' estimates from one set of nodes, as far as there are any. It is `None` if the series is cheaper.
fn by_contour<R: Real>(
    middle: &Solver,
    members: &[contour::Member],
    effort: &Effort,
) -> Option<Vec<Option<Estimate<R>>>> {
    let plan = contour::Plan::new::<R>(members, effort).ok().filter(|plan| plan.cost < middle.engine.work_limit());
    let Some(plan) = plan else { return Some(Vec::new()) };
    let is_cheaper = |series: series::Plan| series.cost * (members.len() as f64) < plan.cost;
    if middle.engine.method == Method::Auto
        && R::FIXED_BITS.is_none()
        && middle.series_plan::<R>(effort).is_ok_and(is_cheaper)
    {
        return None;
    }
    let outcomes = contour::sum::<R>(members, &plan, effort).unwrap_or_default();
    Some(outcomes.into_iter().map(|outcome| Some(Estimate { value: outcome.value, method: Method::Contour })).collect())
}

/// The estimates of those rungs for which the series is the first choice. They share its parts that lack x.
fn by_series<R: Real>(rungs: &[(usize, Solver)], effort: &Effort) -> Vec<Option<Estimate<R>>> {
    // In doubles, the order of the terms is what users study.
    if R::FIXED_BITS.is_some() {
        return Vec::new();
    }
    let plan = |(index, (_, solver)): (usize, &(usize, Solver))| match solver.first_plan::<R>(effort) {
        Ok(Plan::Series(plan)) => Some((index, plan)),
        _ => None,
    };
    let mut plans: Vec<_> = rungs.iter().enumerate().filter_map(plan).collect();
    // What is accurate enough for the most demanding serves the others.
    plans.sort_by(|a, b| b.1.bits.total_cmp(&a.1.bits));
    let (shared, mut estimates) = (series::Shared::new(), rungs.iter().map(|_| None).collect::<Vec<_>>());
    for (index, plan) in plans {
        let Solver { question, survey, .. } = &rungs[index].1;
        let outcome = series::sum_sharing::<R>(question, survey, &plan, effort, Some(&shared)).ok();
        estimates[index] =
            outcome.map(|outcome| Estimate { value: outcome.tally.value.into(), method: Method::Series });
    }
    estimates
}
