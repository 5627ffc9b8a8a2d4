//! The midpoint rule along the hyperbola, for several values of x and several weights at once.

use super::path::{Height, Hyperbola};
use super::plan::{HyperbolaPlan, Plan};
use super::rule::Rule;
use super::rungs::Rungs;
use crate::error::Result;
use crate::integral::Integrand;
use crate::parallel;
use crate::real::{Ball, Real, Sum, Tally};
use crate::target::Target;

/// Nodes come in blocks, which share a precision and one exponential, and go to one thread.
const BLOCK: usize = 8;
/// The most blocks whose sums are held at once.
const BLOCKS_HELD: usize = 256;

/// For each of the `rungs`, (step/π) Σ Re[ e^ΔE · w · δ′/i ] over the nodes of `rule`.
pub(super) fn integrate<R: Real>(
    integrand: &Integrand<Ball<R>>,
    rungs: &Rungs<R>,
    (plan, route): (&Plan, &HyperbolaPlan),
    rule: Rule,
    target: &Target,
) -> Result<Vec<Ball<R>>> {
    let hyperbola = Hyperbola::new(&route.path, 0.0, 53);
    let step_growth = Ball::<R>::from_f64(rule.step, plan.bits).exp_m1();
    let block = |index: usize| -> Result<Vec<Tally<R>>> {
        target.check_interrupt()?;
        let nodes = index * BLOCK..rule.count.min((index + 1) * BLOCK);
        let bits = R::FIXED_BITS
            .unwrap_or_else(|| route.bits_between(rule.node(nodes.start), rule.node(nodes.end - 1)).min(plan.bits));
        let mut sums = vec![Sum::new(target.summation, bits); rungs.rungs.len()];
        let mut factors = Vec::with_capacity(rungs.weights.len());
        // This is e^y − 1.
        let mut growth = Ball::zero(53);
        for node in nodes {
            // A double cannot afford the roundings of the recurrence.
            growth = if node % BLOCK == 0 || R::FIXED_BITS.is_some() {
                Ball::from_f64(rule.node(node), bits).exp_m1()
            } else {
                (&growth + 1) * &step_growth + growth
            };
            let height = Height::from_growth(&growth);
            let delta = hyperbola.at(&height);
            let reduced = integrand.at(&delta, &rungs.weights, &mut factors);
            // All the weights have the same powers.
            let powers = integrand.weight.times_powers(hyperbola.speed(&height), &delta);
            let mut sums = sums.iter_mut();
            for same_x in rungs.rungs.chunk_by(|a, b| a.x == b.x) {
                let x = &rungs.tilted_xs[same_x[0].x];
                let (sin, cos) = (-(&delta.im * x) + &reduced.im).sin_cos();
                let size = (-(&delta.re * x) + &reduced.re).exp();
                let re = (&cos * &powers.re - &sin * &powers.im) * &size;
                let mut im = None;
                for (rung, sum) in same_x.iter().zip(&mut sums) {
                    match &factors[rung.weight] {
                        None => sum.add(&re),
                        Some(factor) => {
                            let im = im.get_or_insert_with(|| (&cos * &powers.im + &sin * &powers.re) * &size);
                            sum.add(&(&re * &factor.re - &*im * &factor.im));
                        }
                    }
                }
            }
        }
        Ok(sums.into_iter().map(Sum::finish).collect())
    };
    let blocks = rule.count.div_ceil(BLOCK);
    let mut totals = vec![Sum::new(target.summation, plan.bits); rungs.rungs.len()];
    for first in (0..blocks).step_by(BLOCKS_HELD) {
        let count = BLOCKS_HELD.min(blocks - first);
        let cost = plan.cost * count as f64 / blocks as f64;
        for tallies in parallel::map_if_costly(count, cost, |index| block(first + index))? {
            totals.iter_mut().zip(&tallies).for_each(|(total, tally)| total.merge(tally));
        }
    }
    let factor = Ball::from_f64(rule.step, plan.bits) / Ball::pi(plan.bits);
    Ok(totals.into_iter().map(|total| total.finish().value * &factor).collect())
}
