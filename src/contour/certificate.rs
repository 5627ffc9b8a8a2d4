//! Bounds the error of the midpoint rule, and chooses the step and the number of nodes from it.
//!
//! By the residue theorem on the rectangle of turns and heights |y| ≤ reach, the rule with step h
//! is off by at most 1/π times
//!
//! ```text
//! Σ over both edges of  mass / (e^(2π · margin / h) − 1)  +  cap  +  tail
//! ```
//!
//! A `mass` is ∫ |e^ΔE w| |dδ| along an edge for 0 ≤ y ≤ reach. The `cap` is the same across the
//! top, weighted by e^(−2π |turn| / h). The `tail` goes on from the top to infinity.

use std::f64::consts::{PI, TAU};

use super::path::{Height, Hyperbola, Path};
use super::piece::{Arc, Gauge, Sample};
use super::plan::Plan;
use crate::real::{Complex, Mag, Real};

/// A piece whose bound is within this factor of its size at the ends is not split.
const TIGHT: f64 = 6.0;
/// The length in y, and the width in angle, of the pieces to start from.
const EDGE_PIECE: f64 = 1.2;
const CAP_PIECE: f64 = 0.4;
/// The most halvings of a piece.
const MAX_DEPTH: u32 = 44;

/// The nodes y = (k + ½) step, for k below `count`. Every such y is an exact double.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub step: f64,
    pub count: usize,
}

impl Rule {
    /// The step is rounded down to 12 bits.
    pub fn new(step: f64, reach: f64) -> Self {
        let step = f64::from_bits(step.to_bits() & !((1 << 41) - 1));
        Self { step, count: (reach / step).ceil().max(1.0) as usize }
    }

    pub fn reach(self) -> f64 {
        self.step * self.count as f64
    }

    /// Whether the step is positive, and every node and the reach are exact doubles.
    fn is_exact(self) -> bool {
        self.step > 1e-290 && self.reach().is_finite() && (self.count as u64) < 1 << 40
    }

    /// An upper bound on e^(−2π · turn / step).
    fn damping(self, turn: f64) -> Mag {
        Mag::exp(-TAU * turn.abs() / self.step)
    }
}

/// A curve to bound piece by piece.
trait Curve<R> {
    fn sample(&self, parameter: f64) -> Sample<R>;
    fn arc(&self, width: f64, chord: &Complex<R>) -> Arc;
}

struct Edge<'a, R> {
    gauge: &'a Gauge<'a, R>,
    hyperbola: Hyperbola<R>,
}

impl<R: Real> Curve<R> for Edge<'_, R> {
    fn sample(&self, y: f64) -> Sample<R> {
        self.gauge.sample(self.hyperbola.at(&Height::new(y, self.hyperbola.rise.bits())))
    }

    /// The arc is monotone in both coordinates. Its farthest point from the chord makes a triangle
    /// with it of twice the area |lean · rise| · 2 sinh t (cosh t − 1), where t is half the width.
    fn arc(&self, width: f64, chord: &Complex<R>) -> Arc {
        let half = Mag::new(width).times_power_of_two(-1) * Mag::new(1.0 + 1e-9);
        let shape = half * half * half * Mag::exp((half * half).to_f64() / 4.0);
        let sagitta = self.hyperbola.lean.upper() * self.hyperbola.rise.upper() * shape / chord.lower();
        Arc { sagitta, slack: Mag::ZERO, length: chord.re.upper() + chord.im.upper(), is_uniform: false }
    }
}

struct Cap<'a, R> {
    gauge: &'a Gauge<'a, R>,
    path: &'a Path,
    rule: Rule,
    height: Height<R>,
}

impl<R: Real> Curve<R> for Cap<'_, R> {
    /// The damping's logarithm is linear in the turn on either side of 0, and the arc is uniform,
    /// so the damping can join the size.
    fn sample(&self, turn: f64) -> Sample<R> {
        let mut sample = self.gauge.sample(Hyperbola::new(self.path, turn, self.height.sinh.bits()).at(&self.height));
        sample.size = sample.size * self.rule.damping(turn);
        sample
    }

    /// On this ellipse both derivatives of δ in the angle are at most b cosh y.
    fn arc(&self, width: f64, _: &Complex<R>) -> Arc {
        let (lean, rise, width) = (Mag::new(self.path.lean), Mag::new(self.path.rise), Mag::new(width * (1.0 + 1e-9)));
        let length = (lean * lean + rise * rise).sqrt() * (self.height.cosh_m1.upper() + Mag::ONE) * width;
        let sagitta = (length * width).times_power_of_two(-3);
        Arc { sagitta, slack: sagitta, length, is_uniform: true }
    }
}

/// Halves pieces until each is tight or does not matter.
struct Bisection<'a, R> {
    gauge: &'a Gauge<'a, R>,
    /// A piece below this does not matter.
    negligible: Mag,
    /// How many more pieces may be split.
    budget: usize,
}

impl<R: Real> Bisection<'_, R> {
    fn integral(&mut self, curve: &impl Curve<R>, end: f64, width: f64) -> Mag {
        let count = (end.abs() / width).ceil().max(1.0) as usize;
        let (mut total, mut last) = (Mag::ZERO, (0.0, curve.sample(0.0)));
        for index in 1..=count {
            let parameter = if index == count { end } else { end * index as f64 / count as f64 };
            let next = (parameter, curve.sample(parameter));
            total += self.piece(curve, &last, &next, 0);
            last = next;
        }
        total
    }

    fn piece(&mut self, curve: &impl Curve<R>, a: &(f64, Sample<R>), b: &(f64, Sample<R>), depth: u32) -> Mag {
        let chord = a.1.chord(&b.1);
        let arc = curve.arc((b.0 - a.0).abs(), &chord);
        let bound = self.gauge.piece(&a.1, &b.1, &chord, &arc);
        if bound.is_below(self.negligible) || depth >= MAX_DEPTH || self.budget == 0 {
            return bound;
        }
        let at_ends = self.gauge.size_at(&a.1).max(self.gauge.size_at(&b.1)) * arc.length;
        if bound.is_below(at_ends * arc.mean(a.1.size, b.1.size) * Mag::new(TIGHT)) || !at_ends.is_finite() {
            return bound;
        }
        self.budget -= 1;
        let parameter = (a.0 + b.0) / 2.0;
        let middle = (parameter, curve.sample(parameter));
        self.piece(curve, a, &middle, depth + 1) + self.piece(curve, &middle, b, depth + 1)
    }
}

/// Bounds on ∫ |e^ΔE w| |dδ| along the left and the right edge, for 0 ≤ y ≤ reach.
#[derive(Clone, Copy)]
pub(super) struct Masses {
    edges: [Mag; 2],
    reach: f64,
}

/// Bounds for one question on one path.
pub(super) struct Certifier<'a, R> {
    pub gauge: Gauge<'a, R>,
    pub plan: &'a Plan,
    /// The error to aim for.
    pub tolerance: Mag,
}

impl<R: Real> Certifier<'_, R> {
    fn bisection(&self, negligible: Mag) -> Bisection<'_, R> {
        Bisection { gauge: &self.gauge, negligible, budget: 400 + self.plan.nodes as usize }
    }

    /// A bound on the tail after `rule`, over π.
    pub fn tail(&self, rule: Rule) -> Mag {
        let bits = self.plan.coarse_bits;
        let start = self.gauge.sample(Hyperbola::new(&self.plan.path, 0.0, bits).at(&Height::new(rule.reach(), bits)));
        start.size * self.gauge.tail(&start.place) / Mag::new(PI)
    }

    /// The masses of both edges up to `reach`. They are infinite unless the edges lie on either side
    /// of the path, open upwards, and cross inside the strip, which the first piece checks.
    pub fn masses(&self, reach: f64) -> Masses {
        let path = &self.plan.path;
        let edges = [0, 1].map(|edge| {
            let (turn, margin) = (path.turn(edge), path.margins[edge]);
            let hyperbola = Hyperbola::new(path, turn, self.plan.coarse_bits);
            if !(hyperbola.rise.is_positive() && path.rise > 0.0 && margin > 0.0 && margin < PI) {
                return Mag::INFINITY;
            }
            let allowed = self.tolerance * Mag::exp(TAU * turn.abs() / self.plan.step * 1.01);
            self.bisection(allowed).integral(&Edge { gauge: &self.gauge, hyperbola }, reach, EDGE_PIECE)
        });
        Masses { edges, reach }
    }

    /// The longest step at which edges of these masses cost no more than the tolerance.
    pub fn step_for(&self, masses: Masses) -> f64 {
        let step =
            |edge: usize| TAU * self.plan.path.margins[edge] / (masses.edges[edge] / self.tolerance).ln().max(2.0);
        step(0).min(step(1))
    }

    /// A bound on the error that the edges and the cap cause.
    pub fn discretisation(&self, rule: Rule, masses: Masses) -> Mag {
        if !(rule.is_exact() && rule.reach() <= masses.reach && masses.edges.iter().all(|mass| mass.is_finite())) {
            return Mag::INFINITY;
        }
        let path = &self.plan.path;
        let cap = Cap { gauge: &self.gauge, path, rule, height: Height::new(rule.reach(), self.plan.coarse_bits) };
        let side = |edge: usize| {
            let damping = rule.damping(path.turn(edge));
            (masses.edges[edge] * damping).geometric_sum(damping)
                + self.bisection(self.tolerance).integral(&cap, path.turn(edge), CAP_PIECE)
        };
        (side(0) + side(1)) / Mag::new(PI)
    }
}
