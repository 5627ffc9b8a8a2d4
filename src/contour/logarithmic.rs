//! The midpoint rule on a doubly logarithmic scale, for an integrand that hardly decays.
//!
//! With few jumps and x at or next to 0, the integrand falls only as a small power of |δ|, out to |δ| = e^(10⁶) and
//! beyond. A hyperbola's nodes are evenly spaced in ln |δ|, so it would need millions. Here the path is a ray,
//!
//! ```text
//! δ = ray · (e^y − 1),        y = 1 / (e^(−v) + 1/Y),
//! ```
//!
//! and the nodes are evenly spaced in v, so they thin out where nothing happens. Y is infinite for x = 0. Otherwise it
//! is a height at which e^(−xδ) has ended the integrand, and the nodes crowd again as they come near it.
//!
//! The integral is Im ∫ g(v) dv / π with g = e^ΔE w dδ/dv. It is summed over a window of v. The errors are bounds on
//! ∫ |g| along the real axis outside the window, and around a rectangle of half height `margin` on the window.

use std::f64::consts::PI;

use super::bisection::{Bisection, Curve};
use super::bound::IntegrandBound;
use super::rule::{Rule, step_for};
use crate::error::{Error, ErrorKind, Result};
use crate::integral::Integrand;
use crate::law::{Region, SpiralPoint};
use crate::parallel;
use crate::real::{Approx, Ball, Complex, Interval, Mag, Real, Sum, Wide};
use crate::target::Target;

/// The largest v that is looked at. It gives y = 1e13, near the limit of the exponential of a `Mag`.
const MAX_V: f64 = 30.0;
/// The bits that a height of that size costs in an exponent.
pub(super) const HEIGHT_BITS: u32 = 44;
/// The largest margin for which the proof shows g to be analytic on the rectangle.
const MAX_MARGIN: f64 = 0.25;
/// The ray is at least this many times as long as the distance to any pole or branch point. The proof needs 4.
const RAY_FACTOR: f64 = 4.25;
/// The width in v of the pieces to start from.
const PIECE: f64 = 0.5;
/// The nodes that go to one thread at a time.
const BLOCK: usize = 64;

/// The integral `sum` · e^`ln_unit`, with all its errors.
pub(super) struct Found<R> {
    pub sum: Ball<R>,
    pub ln_unit: f64,
    pub nodes: usize,
}

/// The numbers of nodes and of pieces that a relative error of e^−depth takes, roughly. The window is `depth` long
/// to the left of the integrand's bulk, and seldom more than 35 over it.
pub(super) fn predicted_counts(depth: f64) -> (f64, f64) {
    let length = depth + 35.0;
    (length * depth / (2.0 * PI * MAX_MARGIN), 8.0 * length)
}

/// A step along the real axis that takes the origin well away from the weight's poles, and not too near a branch point.
pub(super) fn step_away_from_poles(integrand: &Integrand<Approx>) -> f64 {
    let room = integrand.cumulant.strip.least_room();
    let clearance = |step: f64| {
        let gaps = integrand.weight.kind.poles().map(|pole| (integrand.weight.pole(pole).value - step).abs());
        gaps.fold(room - step.abs(), f64::min)
    };
    let steps = [-0.5, 0.5, -0.2, 0.2, 0.0].map(|share| share * room);
    steps.into_iter().max_by(|a, b| clearance(*a).total_cmp(&clearance(*b))).unwrap_or(0.0)
}

fn exp<R: Real>(z: &Complex<R>) -> Complex<R> {
    let (sin, cos) = z.im.sin_cos();
    Complex { re: cos, im: sin } * &z.re.exp()
}

fn negated<R: Real>(z: &Complex<R>) -> Complex<R> {
    Complex { re: -&z.re, im: -&z.im }
}

/// The integrand in y, as factor · e^exponent. The powers of e^y are all in the exponent, so the factor is modest.
struct Terms<R> {
    exponent: Complex<R>,
    /// The derivative of the exponent in y.
    slope: Complex<R>,
    factor: Complex<R>,
}

/// The integrand along the ray, continued analytically in y.
pub(super) struct Spiral<'a, R> {
    bound: &'a IntegrandBound<'a, R>,
    ray: [f64; 2],
    /// 1/Y.
    inverse_end: f64,
    /// The precision of the bounds.
    coarse_bits: u32,
}

impl<'a, R: Real> Spiral<'a, R> {
    /// The ray is vertical for x = 0. Otherwise it leans by π/4 to the side on which e^(−xδ) falls.
    pub fn new(bound: &'a IntegrandBound<'a, R>, depth: f64, bits: u32) -> Self {
        let Integrand { cumulant, weight, .. } = bound.intervals;
        let ends = cumulant.strip.ends().map(|(_, distance)| distance.upper());
        let farthest = ends.chain(weight.kind.poles().map(|pole| weight.pole(pole).upper())).fold(Mag::ZERO, Mag::max);
        let length = (farthest * Mag::new(RAY_FACTOR)).to_f64();
        let x = bound.tilted_x.to_wide();
        let (ray, inverse_end) = if x.is_zero() {
            ([0.0, length], 0.0)
        } else {
            // At Y, Re(xδ) is three times the depth.
            let end = (3.0 * (depth + 10.0) / length).ln() - x.ln_abs();
            ([if x.is_negative() { -length } else { length }, length], end.max(5.0).recip())
        };
        Self { bound, ray, inverse_end, coarse_bits: bits.min(bits.saturating_sub(depth as u32).max(80 + HEIGHT_BITS)) }
    }

    /// y and dy/dv at v.
    fn height(&self, v: [f64; 2], bits: u32) -> [Complex<R>; 2] {
        let decay = exp(&Complex { re: Ball::from_f64(-v[0], bits), im: Ball::from_f64(-v[1], bits) });
        let y = Complex::real(Ball::one(bits)) / &decay.clone().shifted(&Ball::from_f64(self.inverse_end, bits));
        let speed = decay * &y * &y;
        [y, speed]
    }

    fn ray(&self, bits: u32) -> Complex<R> {
        Complex { re: Ball::from_f64(self.ray[0], bits), im: Ball::from_f64(self.ray[1], bits) }
    }

    /// e^(−y) and 1 − e^(−y), each with a small relative error.
    fn decay_and_saturation(y: &Complex<R>) -> [Complex<R>; 2] {
        let one = Ball::one(y.re.bits());
        if y.re.to_f64() < 0.5 {
            let change = negated(y).exp_m1();
            [change.clone().shifted(&one), negated(&change)]
        } else {
            let decay = exp(&negated(y));
            [decay.clone(), negated(&decay).shifted(&one)]
        }
    }

    /// The integrand at y, or `None` if some part of the law cannot be continued.
    fn terms(&self, y: &Complex<R>) -> Option<Terms<R>> {
        let (Integrand { cumulant, weight, .. }, bits) = (self.bound.balls, y.re.bits());
        let ray = self.ray(bits);
        let [decay, saturation] = Self::decay_and_saturation(y);
        let [reduced, reduced_slope] = cumulant.on_spiral(&SpiralPoint { ray: &ray, y, saturation: &saturation })?;
        // δ − p = e^y (ray · saturation − p e^(−y)), and dδ/dy = ray · e^y.
        let shrunk_delta = ray.clone() * &saturation;
        let gap = |pole| shrunk_delta.clone() - &(decay.clone() * weight.pole(pole));
        let factor = weight.times_derivative_factor(ray.clone(), || exp(y) * &shrunk_delta, &reduced);
        let degree = Ball::from_f64(f64::from(weight.kind.degree() + 1), bits);
        let mut terms = Terms {
            exponent: y.clone() * &degree + &reduced,
            slope: reduced_slope.shifted(&degree),
            factor: weight.kind.times_powers(factor, gap),
        };
        if !self.bound.tilted_x.is_zero() {
            let growth = exp(y) * self.bound.tilted_x;
            terms.exponent = terms.exponent - &(shrunk_delta * &growth);
            terms.slope = terms.slope - &(ray * &growth);
        }
        Some(terms)
    }

    /// Roughly ln |g(v)|.
    fn ln_size(&self, v: [f64; 2]) -> f64 {
        let [y, speed] = self.height(v, self.coarse_bits);
        self.terms(&y).map_or(f64::NAN, |terms| terms.exponent.re.to_f64() + (terms.factor * &speed).upper().ln())
    }

    /// A bound on the integrand in y along any curve that leaves `centre` and is at most `length` long, and its size
    /// at the centre. The bound is the mean value theorem for the exponent, with the slope taken over a box.
    fn supremum(&self, centre: &Complex<R>, length: Mag) -> (Mag, Mag) {
        let around = Complex { re: centre.re.clone().widened(length), im: centre.im.clone().widened(length) };
        let Some((here, around)) = self.terms(centre).zip(self.terms(&around)) else {
            return (Mag::INFINITY, Mag::INFINITY);
        };
        let size = Mag::exp(here.exponent.re.supremum());
        (size * Mag::exp((length * around.slope.upper()).to_f64()) * around.factor.upper(), size * here.factor.upper())
    }

    /// A bound on ∫ |g| over all real v below `v`, which is 0 ≤ y ≤ y(v).
    fn head(&self, v: f64) -> Mag {
        let [y, _] = self.height([v, 0.0], self.coarse_bits);
        self.supremum(&y, y.upper()).0 * y.upper()
    }

    /// A bound on the integral from the point at a real `v` to infinity.
    fn tail(&self, v: f64) -> Mag {
        let [y, _] = self.height([v, 0.0], self.coarse_bits);
        let Some(terms) = self.terms(&y) else { return Mag::INFINITY };
        let [_, saturation] = Self::decay_and_saturation(&y);
        let shrunk = Region::around(&(self.ray(self.coarse_bits) * &saturation));
        let height = Interval::around(&y.re);
        let start = Region::new(shrunk.re.times_exp(height), shrunk.im.times_exp(height));
        let exponent = terms.exponent.re - y.re * (self.bound.balls.weight.kind.degree() + 1);
        Mag::exp(exponent.supremum()) * self.bound.tail(&start)
    }
}

/// A segment in the plane of v.
struct Segment<'a, R> {
    spiral: &'a Spiral<'a, R>,
    course: Course,
}

enum Course {
    /// Parallel to the real axis at this offset. The parameter is Re v.
    Along { offset: f64 },
    /// Across the real axis at this end of a rule, with the rule's damping. The parameter is Im v, and keeps its sign.
    Across { end: f64, rule: Rule },
}

impl<R: Real> Curve for Segment<'_, R> {
    type End = ();

    fn end(&self, _: f64) {}

    /// The derivative of ln(dy/dv) is at most 1 in size, so the speed on the piece is at most e^radius times that at
    /// its centre.
    fn piece<'s>(&'s self, &(a, ()): &'s (f64, ()), &(b, ()): &'s (f64, ())) -> (Mag, impl FnOnce() -> Mag) {
        let middle = (a + b) / 2.0;
        let radius = Mag::above(Wide::new((middle - a).abs().max((b - middle).abs())));
        let (centre, dampings) = match self.course {
            Course::Along { offset } => ([middle, offset], [Mag::ONE; 2]),
            Course::Across { end, rule } => ([end, middle], [rule.damping(a.abs().min(b.abs())), rule.damping(middle)]),
        };
        let [y, speed] = self.spiral.height(centre, self.spiral.coarse_bits);
        let half_length = speed.upper() * Mag::exp(radius.to_f64()) * radius;
        let (supremum, at_centre) = self.spiral.supremum(&y, half_length);
        let length = half_length.times_power_of_two(1);
        (supremum * length * dampings[0], move || at_centre * length * dampings[1])
    }
}

/// The stretch of real v on which g matters. Its doubles are exact parameters, and any others would give a valid ball.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    /// Below the first of these and above the second, the integral is bounded in one piece.
    pub outermost: [f64; 2],
    /// The nodes cover at least this.
    pub ends: [f64; 2],
    pub margin: f64,
    /// The logarithm of the largest |g|, and the error to aim for.
    pub ln_peak: f64,
    pub tolerance: Mag,
}

/// The point between `inside` and `outside` at which `is_inside` changes, by bisection.
fn boundary(mut inside: f64, mut outside: f64, is_inside: impl Fn(f64) -> bool) -> f64 {
    let start = inside;
    for _ in 0..40 {
        if (outside - inside).abs() < 0.02 * (inside - start).abs().max(1e-9) {
            break;
        }
        let middle = (inside + outside) / 2.0;
        if is_inside(middle) { inside = middle } else { outside = middle }
    }
    outside
}

impl<R: Real> Spiral<'_, R> {
    /// Samples ln |g| at whole steps of v, until the tail is negligible. It is `None` if the tail never is.
    fn scan(&self, depth: f64) -> Option<Vec<(f64, f64)>> {
        let Integrand { cumulant, weight, .. } = self.bound.intervals;
        let ends = cumulant.strip.ends().map(|(_, distance)| distance.lower());
        let nearest =
            ends.chain(weight.kind.poles().map(|pole| weight.pole(pole).lower())).fold(Mag::INFINITY, Mag::min);
        // Below this v, |δ| is less than e^−depth of the distance to anything.
        let mut v = (nearest.ln() - self.ray[1].ln() - depth - 5.0).floor();
        let mut samples = Vec::new();
        let mut ln_peak = f64::NEG_INFINITY;
        while v.is_finite() && v <= MAX_V {
            let ln_size = self.ln_size([v, 0.0]);
            samples.push((v, ln_size));
            ln_peak = ln_peak.max(ln_size);
            if v >= 0.0 && self.tail(v).ln() < ln_peak - depth - 15.0 {
                return Some(samples);
            }
            v += 1.0;
        }
        None
    }

    /// The highest point of ln |g| within 1 of `v`, by a ternary search. The peak may be narrower than 1e-6.
    fn peak_near(&self, v: f64) -> (f64, f64) {
        let (mut low, mut high) = (v - 1.0, v + 1.0);
        let mut best = (v, self.ln_size([v, 0.0]));
        for _ in 0..60 {
            let probes = [(2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0].map(|v| (v, self.ln_size([v, 0.0])));
            best = probes.into_iter().fold(best, |best, probe| if probe.1 > best.1 { probe } else { best });
            if probes.iter().all(|probe| probe.1 > best.1 - 0.5) && self.ln_size([low, 0.0]) > best.1 - 2.0 {
                break;
            }
            if probes[0].1 < probes[1].1 { low = probes[0].0 } else { high = probes[1].0 }
        }
        best
    }

    /// The window for a relative error of e^−depth.
    pub fn window(&self, depth: f64) -> Option<Window> {
        let mut samples = self.scan(depth)?;
        let outermost = [samples[0].0, samples[samples.len() - 1].0];
        let highest = samples.iter().filter(|sample| !sample.1.is_nan()).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let (peak, ln_peak) = self.peak_near(highest.0.clamp(outermost[0] + 1.0, outermost[1] - 1.0));
        samples.insert(samples.partition_point(|sample| sample.0 < peak), (peak, ln_peak));
        let floor = ln_peak - depth - 2.0;
        let is_inside = |v: f64| self.ln_size([v, 0.0]) > floor;
        let first = samples.iter().position(|sample| sample.1 > floor)?;
        let last = samples.iter().rposition(|sample| sample.1 > floor)?;
        let ends = [(first, first.saturating_sub(1)), (last, (last + 1).min(samples.len() - 1))]
            .map(|(inside, outside)| boundary(samples[inside].0, samples[outside].0, is_inside));
        // Off the real axis a narrow peak grows as fast as it falls along it.
        let mut margin = MAX_MARGIN;
        while margin > 1e-12 && [margin, -margin].iter().any(|&offset| self.ln_size([peak, offset]) > ln_peak + depth) {
            margin /= 2.0;
        }
        let tolerance = Mag::exp(ln_peak - depth) * Mag::new(((ends[1] - ends[0]) / 8.0).min(1.0));
        Some(Window { outermost, ends, margin, ln_peak, tolerance })
    }

    fn mass(&self, course: Course, [start, end]: [f64; 2], negligible: Mag) -> Mag {
        const SPLITS: usize = 4000;
        let splits_left = SPLITS + 16 * ((end - start).abs() / PIECE) as usize;
        Bisection { negligible, splits_left }.integral(&Segment { spiral: self, course }, start, end, PIECE)
    }

    /// The rule, the index of its first node, and a bound on its error. The nodes are (first + k + ½) · step.
    /// The step is the longest that meets the tolerance, times `coarsening`.
    pub fn certify(&self, window: &Window, coarsening: f64) -> (Rule, f64, Mag) {
        let Window { outermost, ends, margin, tolerance, .. } = *window;
        // The nodes reach beyond the window by less than two steps.
        let longest_step = ((ends[1] - ends[0]) / 16.0).min(0.25);
        let span = [ends[0] - 2.0 * longest_step, ends[1] + 2.0 * longest_step];
        let offsets = [-margin, margin];
        let masses = offsets.map(|offset| self.mass(Course::Along { offset }, span, Mag::exp(window.ln_peak - 3.0)));
        let step = (coarsening * step_for(masses[0].max(masses[1]), margin, tolerance)).min(longest_step);
        let step = Rule::new(step, 1.0).step;
        let first = (ends[0] / step).floor();
        let rule = Rule::new(step, ends[1] - first * step);
        let covered = [first * step, (first + rule.count as f64) * step];
        let is_exact =
            rule.is_exact() && Rule { step, count: rule.count.saturating_add(first.abs() as usize) }.is_exact();
        if !(is_exact && margin > 0.0 && margin <= MAX_MARGIN && span[0] <= covered[0] && covered[1] <= span[1]) {
            return (Rule { step, count: 0 }, 0.0, Mag::INFINITY);
        }

        let edges: Mag = masses.into_iter().map(|mass| rule.edge_error(mass, margin)).sum();
        let cap = |end, offset| self.mass(Course::Across { end, rule }, [0.0, offset], tolerance);
        let caps: Mag = covered.into_iter().flat_map(|end| offsets.map(|offset| cap(end, offset))).sum();
        let [lowest, highest] = [outermost[0].min(covered[0]), outermost[1].max(covered[1])];
        let on_axis = |span| self.mass(Course::Along { offset: 0.0 }, span, tolerance / Mag::new(16.0));
        let outside =
            self.head(lowest) + on_axis([lowest, covered[0]]) + on_axis([covered[1], highest]) + self.tail(highest);
        (rule, first, edges + caps + outside)
    }

    /// The integral, from the nodes and the bound that `certify` gave. Each node takes about `node_cost` nanoseconds.
    pub fn sum(
        &self,
        (rule, first, error): (Rule, f64, Mag),
        ln_unit: f64,
        bits: u32,
        node_cost: f64,
        target: &Target,
    ) -> Result<Found<R>> {
        let ln_unit_ball = Ball::from_f64(ln_unit, 53);
        let term = |index: usize| {
            let [y, speed] = self.height([(first + index as f64 + 0.5) * rule.step, 0.0], bits);
            let Some(Terms { exponent, factor, .. }) = self.terms(&y) else { return Ball::unknown(bits) };
            (exp(&exponent.shifted(&-&ln_unit_ball)) * &factor).im * &speed.re
        };
        let blocks = parallel::map_if_costly(rule.count.div_ceil(BLOCK), node_cost * rule.count as f64, |block| {
            target.check_interrupt()?;
            let mut sum = Sum::new(target.summation, bits);
            (block * BLOCK..rule.count.min((block + 1) * BLOCK)).for_each(|index| sum.add(&term(index)));
            Ok(sum.finish())
        })?;
        let mut total = Sum::new(target.summation, bits);
        blocks.iter().for_each(|block| total.merge(block));
        let sum = (total.finish().value * Ball::from_f64(rule.step, 53)).widened(error * Mag::exp(-ln_unit));
        Ok(Found { sum: sum / Ball::pi(bits), ln_unit, nodes: rule.count })
    }
}

/// The integral through z₀, in units of e^E(z₀), to a relative error of about e^−depth.
pub(super) fn integrate<R: Real>(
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
    let certified = spiral.certify(&window, 1.0);
    let (predicted_nodes, _) = predicted_counts(depth);
    target.budget.spend(node_cost * (certified.0.count as f64 - predicted_nodes).max(0.0))?;
    spiral.sum(certified, window.ln_peak.round(), bits, node_cost, target)
}
