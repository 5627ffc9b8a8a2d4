//! Batches. The members of a ladder share the contour's nodes, or the parts of the series that do not depend on x.

use super::settings::Engine;
use super::solver::{Attempt, MethodPlan, Solver};
use super::value::Value;
use super::{shared_path, single};
use crate::contract::Case;
use crate::error::Result;
use crate::integral::ladders;
use crate::options::Method;
use crate::real::Real;
use crate::{contour, parallel, series};

/// The most members on one contour. Beyond this the shared part is a small part of the work.
const MAX_MEMBERS: usize = 128;
/// The members that share parts of a series run one after another, so there are fewer of them.
const MAX_SERIES_MEMBERS: usize = 24;

/// Something that belongs to the case with this index.
type Indexed<T> = (usize, T);

/// The values of the cases, in order.
pub(super) fn evaluate_many<R: Real>(engine: &Engine, cases: &[&Case]) -> Vec<Result<Value>> {
    let ladders = match engine.terms {
        None => ladders(cases.iter().copied()),
        Some(_) => (0..cases.len()).map(|index| vec![index]).collect(),
    };
    let results = parallel::map(&ladders, |ladder| evaluate_ladder::<R>(engine, cases, ladder));
    let mut results: Vec<_> = results.into_iter().flatten().collect();
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn evaluate_ladder<R: Real>(engine: &Engine, cases: &[&Case], ladder: &[usize]) -> Vec<Indexed<Result<Value>>> {
    if let [index] = *ladder {
        return vec![(index, single::evaluate::<R>(engine, cases[index]))];
    }
    let mut results = Vec::new();
    let mut rungs = Vec::new();
    for &index in ladder {
        match Solver::of_case::<R>(engine, cases[index]) {
            Ok(solver) if solver.closed_form.is_none() && solver.integral.has_law_of_model() => {
                rungs.push((index, solver))
            }
            solver => results.push((index, solver.and_then(|solver| single::finish::<R>(&solver, None)))),
        }
    }
    let x = |rung: &Indexed<Solver>| rung.1.estimate.reduced_x;
    // A path is planned for the middle rung, which had better be a derivative if there are any.
    let is_derivative = |rung: &Indexed<Solver>| !rung.1.integral.weight().is_rational();
    rungs.sort_by(|a, b| x(a).total_cmp(&x(b)).then(is_derivative(a).cmp(&is_derivative(b))));
    // The sign of x decides which way the path leans.
    let sides: Vec<_> = rungs.chunk_by(|a, b| x(a).partial_cmp(&0.0) == x(b).partial_cmp(&0.0)).collect();
    results.extend(parallel::map(&sides, |side| evaluate_rungs::<R>(engine, side)).into_iter().flatten());
    results
}

/// The values of rungs that are in order of x. They are halved until one path suits them all.
fn evaluate_rungs<R: Real>(engine: &Engine, rungs: &[Indexed<Solver>]) -> Vec<Indexed<Result<Value>>> {
    let members: Vec<_> = rungs.iter().map(|(_, solver)| solver.member()).collect();
    let is_too_wide = match engine.method {
        Method::Series => rungs.len() > MAX_SERIES_MEMBERS,
        Method::Auto | Method::Contour => {
            rungs.len() > MAX_MEMBERS || !contour::Plan::can_share::<R>(&members, &engine.target(&engine.work_limit()))
        }
    };
    if rungs.len() > 1 && is_too_wide {
        let halves: [_; 2] = rungs.split_at(rungs.len() / 2).into();
        return parallel::map(&halves, |half| evaluate_rungs::<R>(engine, half)).into_iter().flatten().collect();
    }
    let shared = match engine.method {
        _ if rungs.len() == 1 => Vec::new(),
        Method::Series => by_series::<R>(engine, rungs),
        Method::Auto | Method::Contour => {
            match shared_path::attempts::<R>(&rungs[rungs.len() / 2].1, &members, &engine.target(&engine.work_limit()))
            {
                Some(attempts) => attempts.into_iter().map(Some).collect(),
                None => by_series::<R>(engine, rungs),
            }
        }
    };
    // A rung whose shared attempt is missing or poor goes on by itself.
    let positions: Vec<_> = (0..rungs.len()).collect();
    parallel::map(&positions, |&position| {
        let (index, solver) = &rungs[position];
        let first = shared.get(position).cloned().flatten();
        (*index, single::finish(solver, first.filter(|attempt| attempt.is_good(&engine.target(&engine.work_limit())))))
    })
}

/// The attempts of those rungs for which the series is the first choice. They share its parts that lack x.
fn by_series<R: Real>(engine: &Engine, rungs: &[Indexed<Solver>]) -> Vec<Option<Attempt<R>>> {
    // In doubles, the order of the terms is what users study.
    if R::FIXED_BITS.is_some() {
        return Vec::new();
    }
    let plan = |position: usize| match rungs[position].1.first_plan::<R>(&engine.target(&engine.work_limit())) {
        Ok(MethodPlan::Series(plan)) => Some((position, plan)),
        Ok(MethodPlan::Poisson(_) | MethodPlan::Contour(_)) | Err(_) => None,
    };
    let mut plans: Vec<_> = (0..rungs.len()).filter_map(plan).collect();
    // What is accurate enough for the most demanding serves the others.
    plans.sort_by(|a, b| b.1.bits.total_cmp(&a.1.bits));
    let shared = series::Shared::new();
    let mut attempts = vec![None; rungs.len()];
    for (position, plan) in plans {
        let Solver { integral, estimate, .. } = &rungs[position].1;
        let outcome =
            series::sum_sharing::<R>(integral, estimate, &plan, &engine.target(&engine.work_limit()), Some(&shared));
        attempts[position] = outcome.ok().map(|outcome| Attempt::new(outcome.tally.value.into(), Method::Series));
    }
    attempts
}
