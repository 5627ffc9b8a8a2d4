//! One contour for integrals that differ only in x or in a derivative's factor.

use super::solver::{Attempt, Solver};
use crate::contour;
use crate::options::Method;
use crate::real::Real;
use crate::target::Target;

/// The members' attempts from one set of nodes, or none if that fails. It is `None` if the series is cheaper.
pub(super) fn attempts<R: Real>(
    middle: &Solver,
    members: &[contour::Member],
    target: &Target,
) -> Option<Vec<Attempt<R>>> {
    let Ok(plan) = contour::Plan::new::<R>(members, target) else { return Some(Vec::new()) };
    // The members' own plans may be cheaper than any shared one: by the series, or on a logarithmic scale.
    let is_cheaper_alone = |cost: f64| cost * (members.len() as f64) < plan.cost;
    if middle.engine.method == Method::Auto
        && R::FIXED_BITS.is_none()
        && middle.series_plan::<R>(target).is_ok_and(|series| is_cheaper_alone(series.cost()))
    {
        return None;
    }
    if contour::Plan::logarithmic::<R>(&middle.estimate, target).is_some_and(|alone| is_cheaper_alone(alone.cost)) {
        return Some(Vec::new());
    }
    let outcomes = contour::sum::<R>(members, &plan, target).unwrap_or_default();
    Some(outcomes.into_iter().map(|outcome| Attempt::new(outcome.value, Method::Contour)).collect())
}
