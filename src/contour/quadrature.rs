//! The midpoint rule along the hyperbola, for several levels at once.

use super::certificate::Rule;
use super::integrand::Integrand;
use super::path::{Height, Hyperbola};
use super::plan::Plan;
use crate::effort::{Effort, map_tasks};
use crate::error::Result;
use crate::real::{Ball, Real, Sum, Tally};

/// Nodes come in blocks, which share a precision and one exponential, and go to one thread.
const BLOCK: usize = 8;
/// The most blocks whose sums are held at once.
const BLOCKS_HELD: usize = 256;

/// For each level, (step/π) Σ Re[ e^(curved − level · δ) w δ′/i ].
pub(super) fn integrate<R: Real>(
    integrand: &Integrand<R>,
    levels: &[Ball<R>],
    plan: &Plan,
    rule: Rule,
    effort: &Effort,
) -> Result<Vec<Tally<R>>> {
    let hyperbola = Hyperbola::new(&plan.path, 0.0, 53);
    let step_growth = Ball::<R>::from_f64(rule.step, plan.bits).exp_m1();
    let block = |index: usize| {
        effort.check()?;
        let nodes = index * BLOCK..rule.count.min((index + 1) * BLOCK);
        let y = |node: usize| (node as f64 + 0.5) * rule.step;
        let bits = if R::FIXED_BITS.is_some() { 53 } else { plan.bits_between(y(nodes.start), y(nodes.end - 1)) };
        let mut sums = vec![Sum::new(effort.summation, bits); levels.len()];
        let mut growth = Ball::zero(53);
        for node in nodes {
            // A double cannot afford the roundings of the recurrence for e^y − 1.
            growth = if node % BLOCK == 0 || R::FIXED_BITS.is_some() {
                Ball::from_f64(y(node), bits).exp_m1()
            } else {
                (&growth + 1) * &step_growth + growth
            };
            let height = Height::from_growth(&growth);
            let delta = hyperbola.at(&height);
            let curved = integrand.curved(&delta);
            let weight = integrand.weighted(hyperbola.speed(&height), &delta, &curved);
            for (sum, level) in sums.iter_mut().zip(levels) {
                let (sin, cos) = (-(&delta.im * level) + &curved.im).sin_cos();
                let size = (-(&delta.re * level) + &curved.re).exp();
                sum.add(&((cos * &weight.re - sin * &weight.im) * size));
            }
        }
        Ok(sums.into_iter().map(Sum::finish).collect::<Vec<_>>())
    };
    let blocks = rule.count.div_ceil(BLOCK);
    let mut totals = vec![Sum::new(effort.summation, plan.bits); levels.len()];
    for first in (0..blocks).step_by(BLOCKS_HELD) {
        let count = BLOCKS_HELD.min(blocks - first);
        for tallies in map_tasks(count, plan.cost * count as f64 / blocks as f64, |index| block(first + index))? {
            totals.iter_mut().zip(&tallies).for_each(|(total, tally)| total.merge(tally));
        }
    }
    let factor = Ball::from_f64(rule.step, plan.bits) / Ball::pi(plan.bits);
    Ok(totals.into_iter().map(|total| total.finish().scaled(&factor)).collect())
}
