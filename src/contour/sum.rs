//! Carries out a plan: the integral with its error bound, and the residues that complete each value.

use super::bound::IntegrandBound;
use super::certificate::certify;
use super::logarithmic;
use super::plan::{Member, Plan, Route};
use super::quadrature::integrate;
use super::residues::passage_of_rule;
use super::rungs::Rungs;
use crate::error::{Error, ErrorKind, Result};
use crate::integral::{Integrand, Passage};
use crate::real::{Ball, Interval, Real, Scaled};
use crate::target::Target;

/// On a longer path, the squares of the last points would leave the range of a light type.
const MAX_LIGHT_REACH: f64 = 60.0;

/// One integral's value by the contour.
pub(crate) struct Outcome<R> {
    pub value: Scaled<R>,
    pub nodes: usize,
}

/// The values of integrals that can share their nodes, in order of their reduced x.
pub(crate) fn sum<R: Real>(members: &[Member], plan: &Plan, target: &Target) -> Result<Vec<Outcome<R>>> {
    let first = members[0].integral;
    let has_nodes_to_share = matches!(plan.route, Route::Hyperbola(_));
    if !members[1..].iter().all(|member| has_nodes_to_share && member.integral.can_share_nodes_with(first)) {
        return Err(Error::new(ErrorKind::Unsupported, "these values cannot share one contour"));
    }
    target.budget.spend(plan.cost)?;
    let law = first.law_balls::<R>(plan.bits);
    let payouts: Vec<_> =
        members.iter().map(|member| member.integral.payout_balls(&law, member.estimate.is_x_zero())).collect();
    let origin = plan.origin.locate(&law.cumulant.strip, plan.bits);
    if !origin.strip.ends().all(|(_, distance)| distance.is_positive()) {
        return Ok(members.iter().map(|_| Outcome { value: Ball::unknown(53).into(), nodes: 0 }).collect());
    }
    let integrand = Integrand::new(&law.cumulant, &first.weight_balls(&law, &payouts[0]), &origin);
    let rungs = Rungs::new(members, &law, &payouts, &integrand, &origin);
    let tilted_xs = &rungs.tilted_xs;
    // The outcome of a member whose integral is `sum` · e^`ln_unit`, in units of scale · e^E(z₀).
    let outcome = |index: usize, passage: &Passage<R>, sum: Ball<R>, ln_unit: f64, nodes: usize| {
        let exponent = integrand.exponent_at_origin(&payouts[index].reduced_x) + Ball::from_f64(ln_unit, 53);
        Ok(Outcome { value: passage.complete(members[index].integral, &payouts[index], sum, &exponent)?, nodes })
    };

    match &plan.route {
        Route::Hyperbola(route) => {
            let light = rungs.to_light(&integrand).filter(|_| route.reach < MAX_LIGHT_REACH);
            let (rule, errors) = (light.as_ref())
                .filter(|light| route.coarse_bits <= light.integrand.origin.bits())
                .map(|light| certify(&light.integrand, &light.rungs, route))
                .filter(|(_, errors)| errors.iter().all(|error| error.is_finite()))
                .unwrap_or_else(|| certify(&integrand, &rungs, route));
            target.budget.spend(plan.cost * (rule.count as f64 / plan.nodes - 1.0).max(0.0))?;
            let passage = passage_of_rule(&integrand.weight, route, rule, plan.bits);
            let sums = integrate(&integrand, &rungs, light.as_ref(), (plan, route), rule, target)?;
            let sums = sums.into_iter().zip(rungs.errors(&errors)).map(|(sum, error)| sum.widened(error));
            sums.enumerate().map(|(index, sum)| outcome(index, &passage, sum, 0.0, rule.count)).collect()
        }
        Route::Negligible => {
            let intervals = integrand.map(&Interval::around);
            let bound = IntegrandBound { balls: &integrand, intervals: &intervals, tilted_x: &tilted_xs[0] };
            let sum = Ball::within(bound.whole_vertical(tail_heights(&members[0])), plan.bits);
            Ok(vec![outcome(0, &Passage::through_origin(&integrand.weight), sum, 0.0, 0)?])
        }
        Route::Logarithmic { depth } => {
            let intervals = integrand.map(&Interval::around);
            let bound = IntegrandBound { balls: &integrand, intervals: &intervals, tilted_x: &tilted_xs[0] };
            let found = logarithmic::integrate(&bound, *depth, plan.bits, plan.cost / plan.nodes, target)?;
            Ok(vec![outcome(0, &Passage::through_origin(&integrand.weight), found.sum, found.ln_unit, found.nodes)?])
        }
    }
}

/// Some heights on the vertical through the saddle at which the integrand is likely to have begun to decay.
fn tail_heights(member: &Member) -> impl Iterator<Item = f64> {
    let estimate = member.estimate;
    let distances = estimate.integrand.cumulant.strip.ends().map(|(_, distance)| distance.value);
    let by_x = (1.0 + estimate.activity) * 10.0 / estimate.tilted_x.abs();
    distances.chain([estimate.width, by_x]).filter(|height| height.is_normal())
}
