//! The exponent E(z) = κ(z) − zx in plain doubles, for planning. Nothing here is rigorous.

use num_complex::Complex64;

use super::cumulant::Jumps;
use crate::real::Real;

/// A side in doubles. See [`Jumps`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct SideSketch {
    pub sign: f64,
    pub beta: f64,
    pub lambda: f64,
    pub curvature: f64,
    pub is_shifted: bool,
    pub bend: f64,
}

impl SideSketch {
    pub fn new<R: Real>(jumps: &Jumps<R>) -> Self {
        Self {
            sign: jumps.sign.into(),
            beta: jumps.beta.to_f64(),
            lambda: jumps.lambda.to_f64(),
            curvature: jumps.curvature.to_f64(),
            is_shifted: jumps.is_shifted,
            bend: jumps.bend.to_f64(),
        }
    }

    /// 1 − β, accurate also where it is tiny.
    pub fn codegree(&self) -> f64 {
        if self.is_shifted { -self.bend } else { 1.0 - self.beta }
    }

    /// (u^bend − 1) / bend.
    pub fn bent(&self, ln_u: f64) -> f64 {
        if self.bend == 0.0 { ln_u } else { (self.bend * ln_u).exp_m1() / self.bend }
    }

    /// The height of this side if its tempering were `distance`.
    pub fn height(&self, distance: f64) -> f64 {
        self.curvature * distance.powf(self.beta) / if self.is_shifted { self.beta } else { self.beta - 1.0 }
    }

    /// curved(z) at `distance` from the branch point.
    pub fn curved(&self, distance: f64) -> f64 {
        let u = distance / self.lambda;
        self.height(self.lambda) * self.bent(u.ln()) * if self.is_shifted { u } else { 1.0 }
    }

    /// The derivative of `curved` in the direction of the jumps, and the second derivative.
    pub fn derivatives(&self, distance: f64) -> (f64, f64) {
        let power = self.curvature * distance.powf(-self.codegree());
        let first = if self.is_shifted {
            -power * (1.0 - self.bent((self.lambda / distance).ln())) / self.beta
        } else {
            power / self.codegree()
        };
        (first, power / distance)
    }
}

/// A side seen from a real point of the strip, for complex steps δ from there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wing {
    pub side: SideSketch,
    /// −sign / distance.
    pub inverse_distance: f64,
    /// height / bend, or the height where bend is 0.
    scaled_height: f64,
}

impl Wing {
    /// The point is at `distance` from the side's branch point.
    pub fn new(side: &SideSketch, distance: f64) -> Self {
        let scaled_height = side.height(distance) / if side.bend == 0.0 { 1.0 } else { side.bend };
        Self { side: *side, inverse_distance: -side.sign / distance, scaled_height }
    }

    /// The tilted side's `curved` at δ · e^stretch. A stretch is only for a δ far beyond the distance.
    pub fn curved(&self, delta: Complex64, stretch: f64) -> Complex64 {
        let fraction = delta * self.inverse_distance;
        let ln_u = ln_1p(fraction) + stretch;
        let value = self.scaled_height * if self.side.bend == 0.0 { ln_u } else { exp_m1(ln_u * self.side.bend) };
        if self.side.is_shifted { value * ((fraction + 1.0) * stretch.exp()) } else { value }
    }
}

fn ln_1p(w: Complex64) -> Complex64 {
    let ln_norm =
        if w.l1_norm() < 0.5 { (w.re * (2.0 + w.re) + w.im * w.im).ln_1p() } else { (w + 1.0).norm_sqr().ln() };
    Complex64::new(ln_norm / 2.0, w.im.atan2(1.0 + w.re))
}

fn exp_m1(w: Complex64) -> Complex64 {
    if w.l1_norm() > 0.5 {
        return w.exp() - 1.0;
    }
    let (growth, (sine, cosine)) = (w.re.exp_m1(), (w.im / 2.0).sin_cos());
    Complex64::new(growth, 0.0) + 2.0 * sine * (growth + 1.0) * Complex64::new(-sine, cosine)
}

/// A real point of the strip. Each distance is accurate even where it is tiny beside z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StripPoint {
    pub z: f64,
    /// To the branch point of each side, in the order of the sides.
    pub distances: [f64; 2],
}

/// E(z) = Σ curved(±z) − z · level.
#[derive(Clone, Debug)]
pub(crate) struct Sketch {
    pub sides: Vec<SideSketch>,
    pub level: f64,
}

impl Sketch {
    fn each(&self, point: &StripPoint) -> impl Iterator<Item = (&SideSketch, f64)> {
        self.sides.iter().zip(point.distances)
    }

    pub fn exponent(&self, point: &StripPoint) -> f64 {
        self.each(point).map(|(side, distance)| side.curved(distance)).sum::<f64>() - point.z * self.level
    }

    /// The mean of X − x, and the variance.
    pub fn moments(&self) -> (f64, f64) {
        self.sides.iter().fold((-self.level, 0.0), |(mean, variance), side| {
            let (first, second) = side.derivatives(side.lambda);
            (mean + side.sign * first, variance + second)
        })
    }

    /// The sum of the sizes of the exponent's terms.
    pub fn exponent_size(&self, point: &StripPoint) -> f64 {
        let curved: f64 = self.each(point).map(|(side, distance)| side.curved(distance).abs()).sum();
        curved + self.activity(point) + (point.z * self.level).abs()
    }

    /// What the sides' tilts take from the level, seen from the point.
    pub fn tilt(&self, point: &StripPoint) -> f64 {
        let tilt = |(side, distance): (&SideSketch, f64)| {
            -side.sign * side.bent((distance / side.lambda).ln()) * side.height(side.lambda) / side.lambda
        };
        self.each(point).filter(|(side, _)| side.is_shifted).map(tilt).sum()
    }

    /// The distance from the point over which e^E changes by a modest factor, or a side ends.
    pub fn width(&self, point: &StripPoint) -> f64 {
        self.barrier_derivatives(point).1.sqrt().recip()
    }

    /// Σ curvature · distance^β, which is small when e^κ is nearly constant around the point.
    pub fn activity(&self, point: &StripPoint) -> f64 {
        self.each(point).map(|(side, distance)| side.curvature * distance.powf(side.beta)).sum()
    }

    /// The first two derivatives of E − Σ ln distance.
    fn barrier_derivatives(&self, point: &StripPoint) -> (f64, f64) {
        self.each(point).fold((-self.level, 0.0), |(first, second), (side, distance)| {
            let (slope, curvature) = side.derivatives(distance);
            (first + side.sign * (slope + 1.0 / distance), second + curvature + distance.powi(-2))
        })
    }

    /// The point with coordinate t, which runs over all reals, and dz/dt.
    fn point(&self, t: f64) -> (StripPoint, f64) {
        if let [plus, minus] = self.sides[..] {
            let length = plus.lambda + minus.lambda;
            let distances = [length / (1.0 + t.exp()), length / (1.0 + (-t).exp())];
            let z = if t > 0.0 { plus.lambda - distances[0] } else { distances[1] - minus.lambda };
            return (StripPoint { z, distances }, distances[0] * (distances[1] / length));
        }
        let side = &self.sides[0];
        let distance = side.lambda * (-side.sign * t).exp();
        (StripPoint { z: side.sign * (side.lambda - distance), distances: [distance; 2] }, distance)
    }

    /// The minimum of E − Σ ln distance: the saddle of e^E, kept away from the branch points.
    pub fn saddle(&self) -> StripPoint {
        let (mut low, mut high, mut t, mut reach) = (-330.0, 330.0, 0.0, 2.0);
        for _ in 0..200 {
            let (point, speed) = self.point(t);
            let (first, second) = self.barrier_derivatives(&point);
            if first * first < 1e-3 * second && second.is_finite() {
                break;
            }
            if first > 0.0 {
                high = t
            } else {
                low = t
            }
            // Newton's steps stall at a length near 1 where E′ is exponential in t.
            let step = -first / (second * speed);
            let next = if step.abs() < 0.4 {
                t + step
            } else {
                reach *= 1.5;
                t - (reach / 3.0f64).copysign(first)
            };
            t = if low < next && next < high { next } else { (low + high) / 2.0 };
        }
        self.point(t).0
    }
}
