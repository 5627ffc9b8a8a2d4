//! The midpoint rule along the hyperbola, for several values of x and several weights at once.

use std::ops::Range;
use std::sync::OnceLock;

use super::path::{Height, Hyperbola};
use super::plan::{HyperbolaPlan, Plan};
use super::rule::Rule;
use super::rungs::{Light, Rungs};
use crate::error::Result;
use crate::integral::Integrand;
use crate::real::{Ball, Mag, Real, Sum};
use crate::target::Target;
use crate::{Summation, parallel};

/// Nodes come in blocks, which share a precision and one exponential, and go to one thread.
const BLOCK: usize = 8;
/// The most blocks whose sums are held at once.
const BLOCKS_HELD: usize = 256;
/// At a higher precision, the nodes that need few bits are too small for the range of a light type.
const MAX_BITS_WITH_LIGHT_NODES: u32 = 280;

/// For each of the `rungs`, (step/π) Σ Re[ e^ΔE · w · δ′/i ] over the nodes of `rule`. The blocks that need few bits are
/// summed in the `light` type, if there is one.
pub(super) fn integrate<R: Real>(
    integrand: &Integrand<Ball<R>>,
    rungs: &Rungs<R>,
    light: Option<&Light<R::Light>>,
    (plan, route): (&Plan, &HyperbolaPlan),
    rule: Rule,
    target: &Target,
) -> Result<Vec<Ball<R>>> {
    let all_nodes = Nodes::new(integrand, rungs, route, rule, plan.bits);
    let light_nodes = (light.filter(|_| plan.bits <= MAX_BITS_WITH_LIGHT_NODES))
        .map(|light| Nodes::new(&light.integrand, &light.rungs, route, rule, light.integrand.origin.bits()));
    let allowed: Vec<Mag> = route.ln_tolerances.iter().map(|ln| Mag::exp(*ln) / Mag::new(rule.step)).collect();
    let block = |index: usize| -> Result<Vec<Ball<R>>> {
        target.check_interrupt()?;
        let nodes = index * BLOCK..rule.count.min((index + 1) * BLOCK);
        let bits = match (R::FIXED_BITS, &light_nodes) {
            (Some(bits), _) => bits,
            (None, Some(light)) if plan.bits <= light.bits => plan.bits,
            (None, _) => route.bits_between(rule.node(nodes.start), rule.node(nodes.end - 1)).min(plan.bits),
        };
        if let Some(light) = light_nodes.as_ref().filter(|light| bits <= light.bits) {
            let sums = light.sum(nodes.clone(), light.bits, target.summation);
            // A number that left the light type's range has made its ball wide.
            if sums.iter().zip(&allowed).all(|(sum, allowed)| sum.is_finite() && sum.radius().is_below(*allowed)) {
                return Ok(sums.iter().map(Ball::from_light).collect());
            }
        }
        Ok(all_nodes.sum(nodes, bits, target.summation))
    };
    let blocks = rule.count.div_ceil(BLOCK);
    let mut totals = vec![Sum::new(target.summation, plan.bits); rungs.rungs.len()];
    for first in (0..blocks).step_by(BLOCKS_HELD) {
        let count = BLOCKS_HELD.min(blocks - first);
        let cost = plan.cost * count as f64 / blocks as f64;
        for sums in parallel::map_if_costly(count, cost, |index| block(first + index))? {
            totals.iter_mut().zip(&sums).for_each(|(total, sum)| total.add(sum));
        }
    }
    let factor = Ball::from_f64(rule.step, plan.bits) / Ball::pi(plan.bits);
    Ok(totals.into_iter().map(|total| total.finish().value * &factor).collect())
}

/// The nodes of a rule in one number type.
struct Nodes<'a, R> {
    integrand: &'a Integrand<Ball<R>>,
    rungs: &'a Rungs<R>,
    hyperbola: Hyperbola<Ball<R>>,
    rule: Rule,
    /// The most bits of any node.
    bits: u32,
    /// e^step − 1.
    step_growth: OnceLock<Ball<R>>,
}

impl<'a, R: Real> Nodes<'a, R> {
    fn new(
        integrand: &'a Integrand<Ball<R>>,
        rungs: &'a Rungs<R>,
        route: &HyperbolaPlan,
        rule: Rule,
        bits: u32,
    ) -> Self {
        let hyperbola = Hyperbola::new(&route.path, 0.0, 53);
        Self { integrand, rungs, hyperbola, rule, bits, step_growth: OnceLock::new() }
    }

    /// For each rung, the sum of its terms at the `nodes` of one block.
    fn sum(&self, nodes: Range<usize>, bits: u32, summation: Summation) -> Vec<Ball<R>> {
        let Self { integrand, rungs, rule, .. } = *self;
        let step_growth = self.step_growth.get_or_init(|| Ball::from_f64(rule.step, self.bits).exp_m1());
        let mut sums = vec![Sum::new(summation, bits); rungs.rungs.len()];
        let mut factors = Vec::with_capacity(rungs.weights.len());
        // This is e^y − 1.
        let mut growth = Ball::zero(53);
        for node in nodes {
            // A double cannot afford the roundings of the recurrence.
            growth = if node % BLOCK == 0 || R::FIXED_BITS.is_some() {
                Ball::from_f64(rule.node(node), bits).exp_m1()
            } else {
                (&growth + 1) * step_growth + growth
            };
            let height = Height::from_growth(&growth);
            let delta = self.hyperbola.at(&height);
            let reduced = integrand.at(&delta, &rungs.weights, &mut factors);
            // All the weights have the same powers.
            let powers = integrand.weight.times_powers(self.hyperbola.speed(&height), &delta);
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
        sums.into_iter().map(|sum| sum.finish().value).collect()
    }
}
