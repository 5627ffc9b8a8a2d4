//! The nodes on a window, their sum, and the bound on its error.

use super::spiral::{Course, MAX_MARGIN, Spiral, SpiralTerms};
use super::window::{Window, predicted_counts};
use crate::contour::bound::IntegrandBound;
use crate::contour::rule::{Rule, step_for};
use crate::error::{Error, ErrorKind, Result};
use crate::parallel;
use crate::real::{Ball, Mag, Real, Sum};
use crate::target::Target;

/// The nodes that go to one thread at a time.
const BLOCK: usize = 64;
/// A window has at least this many nodes, and no step is longer than `LONGEST_STEP`.
const LEAST_NODES: f64 = 16.0;
const LONGEST_STEP: f64 = 0.25;

/// The integral `sum` · e^`ln_unit`, with all its errors.
pub(crate) struct Found<R> {
    pub sum: Ball<R>,
    pub ln_unit: f64,
    pub nodes: usize,
}

/// The nodes (first + k + ½) · step, for k below the rule's count. `first` is an integer.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShiftedRule {
    pub rule: Rule,
    pub first: f64,
}

impl ShiftedRule {
    /// The nodes that cover `ends`, with about this step.
    pub fn new(step: f64, ends: [f64; 2]) -> Self {
        let step = Rule::new(step, 1.0).step;
        let first = (ends[0] / step).floor();
        Self { rule: Rule::new(step, ends[1] - first * step), first }
    }

    /// Where the cells of the first and the last node end.
    fn ends(self) -> [f64; 2] {
        [self.first, self.first + self.rule.count as f64].map(|steps| steps * self.rule.step)
    }

    /// Whether every node and both ends are exact doubles.
    fn is_exact(self) -> bool {
        Rule { count: self.rule.count.saturating_add(self.first.abs() as usize), ..self.rule }.is_exact()
    }
}

/// Bounds on ∫ |g| along the two edges Im v = ±margin, for Re v between two `ends`.
pub(super) struct Edges {
    margin: f64,
    ends: [f64; 2],
    masses: [Mag; 2],
}

impl Window {
    fn longest_step(&self) -> f64 {
        ((self.ends[1] - self.ends[0]) / LEAST_NODES).min(LONGEST_STEP)
    }

    /// The longest step that meets the tolerance.
    pub fn step(&self, edges: &Edges) -> f64 {
        step_for(edges.masses[0].max(edges.masses[1]), self.margin, self.tolerance).min(self.longest_step())
    }
}

impl<R: Real> Spiral<'_, R> {
    /// The edges of a window. They go two steps beyond it, which is farther than any rule on it does.
    pub fn edges(&self, window: &Window) -> Edges {
        let ends = [window.ends[0] - 2.0 * window.longest_step(), window.ends[1] + 2.0 * window.longest_step()];
        let negligible = Mag::exp(window.ln_peak - 3.0);
        let masses =
            [-window.margin, window.margin].map(|offset| self.mass(Course::Along { offset }, ends, negligible));
        Edges { margin: window.margin, ends, masses }
    }

    /// A bound on the distance from the rule's sum to the integral between its ends: the two edges and the four caps.
    pub fn discretisation(&self, nodes: ShiftedRule, edges: &Edges, tolerance: Mag) -> Mag {
        let (rule, ends, margin) = (nodes.rule, nodes.ends(), edges.margin);
        if !(nodes.is_exact()
            && margin > 0.0
            && margin <= MAX_MARGIN
            && edges.ends[0] <= ends[0]
            && ends[1] <= edges.ends[1])
        {
            return Mag::INFINITY;
        }
        let cap = |end, offset| self.mass(Course::Across { end, rule }, [0.0, offset], tolerance);
        let caps = ends.into_iter().flat_map(|end| [cap(end, -margin), cap(end, margin)]);
        caps.chain(edges.masses.map(|mass| rule.edge_error(mass, margin))).sum()
    }

    /// A bound on the integral outside the rule's ends.
    pub fn outside(&self, nodes: ShiftedRule, window: &Window) -> Mag {
        let [start, end] = nodes.ends();
        let (lowest, highest) = (window.outermost[0].min(start), window.outermost[1].max(end));
        let on_axis = |ends| self.mass(Course::Along { offset: 0.0 }, ends, window.tolerance.times_power_of_two(-4));
        self.head(lowest) + on_axis([lowest, start]) + on_axis([end, highest]) + self.tail(highest)
    }

    /// (step/π) Σ Im g over the nodes, widened by `error`/π, plus what was removed from the integrand. It is in units of
    /// e^`ln_unit`, and takes about `cost` nanoseconds.
    pub fn sum(
        &self,
        nodes: ShiftedRule,
        error: Mag,
        ln_unit: f64,
        (bits, cost): (u32, f64),
        target: &Target,
    ) -> Result<Ball<R>> {
        let ShiftedRule { rule, first } = nodes;
        let shift = Ball::from_f64(-ln_unit, 53);
        let term = |index: usize| {
            let [y, speed] = self.height([(first + index as f64 + 0.5) * rule.step, 0.0], bits);
            let Some(SpiralTerms { exponent, factor, .. }) = self.terms(&y) else { return Ball::unknown(bits) };
            (exponent.shifted(&shift).exp() * &factor).im * &speed.re
        };
        let blocks = parallel::map_if_costly(rule.count.div_ceil(BLOCK), cost, |block| {
            target.check_interrupt()?;
            let mut sum = Sum::new(target.summation, bits);
            (block * BLOCK..rule.count.min((block + 1) * BLOCK)).for_each(|index| sum.add(&term(index)));
            Ok(sum.finish())
        })?;
        let mut total = Sum::new(target.summation, bits);
        blocks.iter().for_each(|block| total.merge(block));
        let sum = (total.finish().value * Ball::from_f64(rule.step, 53)).widened(error * Mag::exp(-ln_unit));
        Ok(self.removed(ln_unit).into_iter().fold(sum / Ball::pi(bits), |sum, removed| sum + removed))
    }
}

/// The integral through z₀, in units of e^E(z₀), to a relative error of about e^−depth. The predicted nodes have been
/// paid for, at `node_cost` nanoseconds each.
pub(crate) fn integrate<R: Real>(
    bound: &IntegrandBound<R>,
    depth: f64,
    bits: u32,
    node_cost: f64,
    target: &Target,
) -> Result<Found<R>> {
    let spiral = Spiral::new(bound, depth, bits);
    let window = spiral.window(depth).ok_or_else(|| {
        let message = "the contour finds no bound on its tail below |z| = exp(1e13), the farthest that it goes";
        Error::new(ErrorKind::Unsupported, message)
    })?;
    let edges = spiral.edges(&window);
    let nodes = ShiftedRule::new(window.step(&edges), window.ends);
    let error = spiral.discretisation(nodes, &edges, window.tolerance) + spiral.outside(nodes, &window);
    if !error.is_finite() {
        return Ok(Found { sum: Ball::unknown(bits), ln_unit: 0.0, nodes: 0 });
    }
    let count = nodes.rule.count as f64;
    target.budget.spend(node_cost * (count - predicted_counts(depth).0).max(0.0))?;
    let ln_unit = window.ln_peak.round();
    Ok(Found {
        sum: spiral.sum(nodes, error, ln_unit, (bits, node_cost * count), target)?,
        ln_unit,
        nodes: nodes.rule.count,
    })
}
