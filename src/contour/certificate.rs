//! Bounds the error of the midpoint rule on a hyperbola, and chooses the step and the number of nodes from it.
//!
//! By the residue theorem on the rectangle of turns and heights |y| ≤ reach, the rule with step h is off by at most
//! 1/π times
//!
//! ```text
//! Σ over both edges of ( mass / (e^(2π · margin / h) − 1)  +  cap )  +  tail
//! ```
//!
//! A `mass` is ∫ |e^ΔE w| |dδ| along an edge for 0 ≤ y ≤ reach. A `cap` is the same across the top, from the path to
//! that edge, weighted by e^(−2π |turn| / h). The `tail` goes on from the top of the path to infinity.

use std::f64::consts::{PI, TAU};

use super::bisection::{Bisection, Curve};
use super::bound::{Arc, IntegrandBound, Sample};
use super::path::{Height, Hyperbola, Path};
use super::plan::HyperbolaPlan;
use super::rule::{Rule, step_for};
use super::rungs::Rungs;
use crate::integral::Integrand;
use crate::real::{Ball, Complex, Mag, Real};

/// The length in y, and the width in angle, of the pieces to start from.
const EDGE_PIECE: f64 = 1.2;
const CAP_PIECE: f64 = 0.4;
/// A width is a difference of two doubles. This factor more than covers its rounding.
const WIDTH_ROUNDING: f64 = 1.0 + 1e-9;
/// The splits that a bisection gets besides one for each node, so that the bound never costs much more than the sum.
const SPARE_SPLITS: usize = 400;
/// How often the reach is extended while the tail is too large.
const MAX_EXTENSIONS: i32 = 24;
/// The step is at most this many times shorter than planned, and at most this many times longer.
const MAX_SHORTENING: f64 = 16.0;
const MAX_LENGTHENING: f64 = 1.25;

/// The bound on the piece of a curve between two samples, and its estimate from their sizes alone.
fn piece_between<'s, R: Real>(
    bound: &'s IntegrandBound<'s, R>,
    [a, b]: [&'s Sample<R>; 2],
    arc: impl FnOnce(&Complex<R>) -> Arc,
) -> (Mag, impl FnOnce() -> Mag) {
    let chord = a.chord(b);
    let arc = arc(&chord);
    let piece = bound.piece(a, b, &chord, &arc);
    (piece, move || bound.size_at(a).max(bound.size_at(b)) * arc.length * arc.mean(a.size, b.size))
}

/// An edge, with the height y as its parameter.
struct Edge<'a, R> {
    bound: &'a IntegrandBound<'a, R>,
    hyperbola: Hyperbola<Ball<R>>,
}

impl<R: Real> Curve for Edge<'_, R> {
    type End = Sample<R>;

    fn end(&self, y: f64) -> Sample<R> {
        self.bound.sample(self.hyperbola.at(&Height::new(y, self.hyperbola.rise.bits())))
    }

    /// The arc is monotone in both coordinates. Its farthest point from the chord makes a triangle with the chord of
    /// twice the area |lean · rise| · 2 sinh t (cosh t − 1) ≤ |lean · rise| t³ e^(t²/4), where t is half the width.
    fn piece<'s>(&'s self, a: &'s (f64, Sample<R>), b: &'s (f64, Sample<R>)) -> (Mag, impl FnOnce() -> Mag) {
        let t = Mag::new(b.0 - a.0).times_power_of_two(-1) * Mag::new(WIDTH_ROUNDING);
        let shape = t * t * t * Mag::exp((t * t).to_f64() / 4.0);
        let double_area = self.hyperbola.lean.upper() * self.hyperbola.rise.upper() * shape;
        piece_between(self.bound, [&a.1, &b.1], move |chord| Arc {
            sagitta: double_area / chord.lower(),
            slack: Mag::ZERO,
            length: chord.re.upper() + chord.im.upper(),
            is_uniform: false,
        })
    }
}

/// The top of the rectangle, with the turn as its parameter.
struct Cap<'a, R> {
    bound: &'a IntegrandBound<'a, R>,
    path: &'a Path,
    rule: Rule,
    height: Height<R>,
}

impl<R: Real> Curve for Cap<'_, R> {
    type End = Sample<R>;

    /// The damping's logarithm is linear in the turn on either side of 0, and the arc is uniform, so the damping can
    /// join the size.
    fn end(&self, turn: f64) -> Sample<R> {
        let mut sample = self.bound.sample(Hyperbola::new(self.path, turn, self.height.sinh.bits()).at(&self.height));
        sample.size = sample.size * self.rule.damping(turn);
        sample
    }

    /// On this ellipse both derivatives of δ in the angle are at most b cosh y.
    fn piece<'s>(&'s self, a: &'s (f64, Sample<R>), b: &'s (f64, Sample<R>)) -> (Mag, impl FnOnce() -> Mag) {
        let [lean, rise] = [self.path.hyperbola.lean, self.path.hyperbola.rise].map(Mag::new);
        let width = Mag::new((b.0 - a.0) * WIDTH_ROUNDING);
        let length = (lean * lean + rise * rise).sqrt() * (self.height.cosh_m1.upper() + Mag::ONE) * width;
        let sagitta = (length * width).times_power_of_two(-3);
        piece_between(self.bound, [&a.1, &b.1], move |_| Arc { sagitta, slack: sagitta, length, is_uniform: true })
    }
}

/// Bounds on ∫ |e^ΔE w| |dδ| along the left and the right edge, for 0 ≤ y ≤ reach.
#[derive(Clone, Copy)]
pub(super) struct Masses {
    edges: [Mag; 2],
    reach: f64,
}

/// The bounds for one integral on one path.
pub(super) struct Certifier<'a, R> {
    pub bound: IntegrandBound<'a, R>,
    pub plan: &'a HyperbolaPlan,
    /// The error to aim for.
    pub tolerance: Mag,
}

impl<R: Real> Certifier<'_, R> {
    fn bisection(&self, negligible: Mag) -> Bisection {
        Bisection { negligible, splits_left: SPARE_SPLITS + self.plan.nodes() as usize }
    }

    /// A bound on the tail after `rule`, over π. The double nearest to π is below π.
    pub fn tail(&self, rule: Rule) -> Mag {
        let bits = self.plan.coarse_bits;
        let start = self.bound.sample(Hyperbola::new(&self.plan.path, 0.0, bits).at(&Height::new(rule.reach(), bits)));
        start.size * self.bound.tail(&start.region) / Mag::new(PI)
    }

    /// The masses of both edges up to `reach`. They are infinite unless the edges lie on either side of the path,
    /// open upwards, and cross the real axis inside the strip. The first piece of each checks the last condition.
    pub fn masses(&self, reach: f64) -> Masses {
        let path = &self.plan.path;
        let edges = [0, 1].map(|edge| {
            let (turn, margin) = (path.turn(edge), path.margins[edge]);
            let hyperbola = Hyperbola::new(path, turn, self.plan.coarse_bits);
            if !(hyperbola.rise.is_positive() && path.hyperbola.rise > 0.0 && margin > 0.0 && margin < PI) {
                return Mag::INFINITY;
            }
            // A piece does not matter if a step 1% shorter than planned would damp it to the tolerance.
            let negligible = self.tolerance * Mag::exp(TAU * margin / self.plan.step * 1.01);
            self.bisection(negligible).integral(&Edge { bound: &self.bound, hyperbola }, 0.0, reach, EDGE_PIECE)
        });
        Masses { edges, reach }
    }

    /// The longest step at which edges of these masses cost no more than the tolerance.
    fn step_for(&self, masses: Masses) -> f64 {
        let step = |edge: usize| step_for(masses.edges[edge], self.plan.path.margins[edge], self.tolerance);
        step(0).min(step(1))
    }

    /// A bound on the error that the edges and the caps cause.
    pub fn discretisation(&self, rule: Rule, masses: Masses) -> Mag {
        if !(rule.is_exact() && rule.reach() <= masses.reach && masses.edges.iter().all(|mass| mass.is_finite())) {
            return Mag::INFINITY;
        }
        let path = &self.plan.path;
        let cap = Cap { bound: &self.bound, path, rule, height: Height::new(rule.reach(), self.plan.coarse_bits) };
        let side = |edge: usize| {
            rule.edge_error(masses.edges[edge], path.turn(edge))
                + self.bisection(self.tolerance).integral(&cap, 0.0, path.turn(edge), CAP_PIECE)
        };
        (side(0) + side(1)) / Mag::new(PI)
    }
}

/// The rule to use, and a bound on its error for the envelope of the `rungs` at each of their x.
pub(super) fn certify<R: Real>(
    integrand: &Integrand<Ball<R>>,
    rungs: &Rungs<R>,
    plan: &HyperbolaPlan,
) -> (Rule, Vec<Mag>) {
    let (mut rule, tilted_xs) = (Rule::new(plan.step, plan.reach), &rungs.tilted_xs);
    if !R::IS_TRACKED {
        return (rule, vec![Mag::ZERO; tilted_xs.len()]);
    }
    let (intervals, tolerances) = (rungs.envelope(integrand), rungs.tolerances(&plan.ln_tolerances));
    let certifier = |index: usize| Certifier {
        bound: IntegrandBound { balls: integrand, intervals: &intervals, tilted_x: &tilted_xs[index] },
        plan,
        tolerance: tolerances[index],
    };
    // Only the first and the last member of a ladder get edges of their own.
    let last = tilted_xs.len() - 1;
    let outer: Vec<_> = [0, last].into_iter().take(tilted_xs.len()).map(certifier).collect();
    let mut farthest = rule.reach();
    if !plan.is_fixed {
        rule = extended(rule, &outer, plan.nodes());
        // A new step rounds the reach up. An edge may grow fast beyond it, so go no further than that.
        farthest = rule.reach() + 1.001 * MAX_LENGTHENING * plan.step;
    }
    let masses: Vec<_> = outer.iter().map(|member| member.masses(farthest)).collect();
    if !plan.is_fixed {
        let steps = outer.iter().zip(&masses).map(|(member, masses)| member.step_for(*masses));
        let step = steps.fold(MAX_LENGTHENING * plan.step, f64::min);
        rule = Rule::new(step.max(plan.step / MAX_SHORTENING), rule.reach());
    }
    let outer_errors: Vec<_> = outer.iter().zip(masses).map(|(own, masses)| own.discretisation(rule, masses)).collect();
    let error = |index: usize| {
        let discretisation = match index {
            0 => outer_errors[0],
            _ if index == last => outer_errors[1],
            _ => interpolate(&tilted_xs[index], [&tilted_xs[0], &tilted_xs[last]], [outer_errors[0], outer_errors[1]]),
        };
        discretisation + certifier(index).tail(rule)
    };
    (rule, (0..=last).map(error).collect())
}

/// The rule with more nodes, in growing numbers, until each tail is within 4 times its tolerance.
fn extended<R: Real>(mut rule: Rule, members: &[Certifier<R>], planned_nodes: f64) -> Rule {
    for extension in 0..MAX_EXTENSIONS {
        if members.iter().all(|member| member.tail(rule).is_below(member.tolerance.times_power_of_two(2))) {
            break;
        }
        rule.count += (1.5f64.powi(extension) * (1.0 + planned_nodes / 200.0)).min(planned_nodes / 2.0 + 8.0) as usize;
    }
    rule
}

/// The bound at `x` from those at two `ends`. By Hölder's inequality, the logarithm of ∫ |…| e^(−x Re δ) is convex in x.
fn interpolate<R: Real>(x: &Ball<R>, ends: [&Ball<R>; 2], bounds: [Mag; 2]) -> Mag {
    let (low, high) = ((x - ends[0]) / (ends[1] - ends[0])).range();
    if low >= 0.0 && high <= 1.0 { bounds[0] * (bounds[1] / bounds[0]).powf((low, high)) } else { Mag::INFINITY }
}
