//! Finds the real saddle of the exponent, in doubles. Nothing here is rigorous.
//!
//! The exponent E is convex on the real segment of the strip, but its least value may be at an end. So we minimise
//! E plus a logarithmic barrier, −Σ ln(distance to each end), which keeps the point inside.

use super::weight::Weight;
use crate::law::{Cumulant, Direction, Point, Strip};
use crate::real::Approx;

/// How far the coordinate t may go from its start. A distance then changes by at most a factor of about 1e143.
const COORDINATE_RANGE: f64 = 330.0;
const MAX_STEPS: usize = 200;
/// The search ends within √this of a width from the minimum.
const CLOSE_ENOUGH: f64 = 1e-3;
/// The longest Newton step in t that is taken as it is. Where E′ is exponential in t, Newton's steps stall at a
/// length near 1, so longer ones give way to strides that grow by `STRIDE_GROWTH`.
const LONGEST_NEWTON_STEP: f64 = 0.4;
const STRIDE_GROWTH: f64 = 1.5;
/// Two Newton steps in one direction show no progress if the shorter is more than this fraction of the longer.
const STALLED: f64 = 0.7;
/// 1/√(2π), which is the integral through a Gaussian saddle of width 1, over 2π.
const GAUSSIAN_INTEGRAL: f64 = 0.4;

/// The saddle, and the shape of e^E around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Saddle {
    pub point: Point<Approx>,
    /// The distance over which e^E changes by a modest factor, or the strip ends.
    pub width: f64,
    /// The second derivative of E, which is the variance of the tilted law.
    pub variance: f64,
    /// See `Cumulant::steepness`.
    pub steepness: f64,
    /// How far the true minimum may be from the point, in widths. It is large if doubles cannot resolve the saddle.
    pub doubt: f64,
}

impl Saddle {
    /// How things look at a point that need not be the saddle, and the slope there of E plus the barrier.
    #[inline]
    fn look(cumulant: &Cumulant<Approx>, reduced_x: Approx, point: Point<Approx>) -> (Self, f64) {
        let [mean, variance] = cumulant.derivatives(&point);
        let excess = mean - &reduced_x;
        let (slope, second) = point.strip.ends().fold((excess.value, variance.value), |sums, (direction, distance)| {
            (sums.0 + f64::from(direction.sign()) / distance.value, sums.1 + distance.value.powi(-2))
        });
        let steepness = cumulant.steepness(&point);
        let width = (second + steepness * steepness).sqrt().recip();
        (Self { point, width, variance: variance.value, steepness, doubt: (slope.abs() + excess.error) * width }, slope)
    }

    /// The `width` at any real point of the strip.
    pub fn width_at(cumulant: &Cumulant<Approx>, z: f64) -> f64 {
        Self::look(cumulant, Approx::exact(0.0), cumulant.strip.point(Approx::exact(z))).0.width
    }

    /// The saddle of ψ(z) − z · `reduced_x`, by Newton's method inside a bracket.
    pub fn find(cumulant: &Cumulant<Approx>, reduced_x: Approx) -> Self {
        let chart = Chart::new(cumulant);
        let mut t = chart.middle();
        let mut low = t - COORDINATE_RANGE;
        let mut high = t + COORDINATE_RANGE;
        let mut stride = 1.0;
        let mut last_newton_step = f64::INFINITY;
        let mut steps = 0;
        loop {
            let (point, speed) = chart.point(t);
            let (saddle, slope) = Self::look(cumulant, reduced_x, point);
            steps += 1;
            if ((slope * saddle.width).powi(2) < CLOSE_ENOUGH && saddle.width > 0.0) || steps == MAX_STEPS {
                return saddle;
            }
            *(if slope > 0.0 { &mut high } else { &mut low }) = t;
            let newton_step = -slope * saddle.width * saddle.width / speed;
            // Where E′ is doubly exponential, as with normal jumps, even short steps stall.
            let is_stalled =
                saddle.steepness > 0.0 && (STALLED..1.0 / STALLED).contains(&(newton_step / last_newton_step));
            last_newton_step = newton_step;
            let next = if newton_step.abs() < LONGEST_NEWTON_STEP && saddle.width > 0.0 && !is_stalled {
                t + newton_step
            } else {
                stride *= STRIDE_GROWTH;
                t - (stride / STRIDE_GROWTH).copysign(slope)
            };
            t = if low < next && next < high { next } else { (low + high) / 2.0 };
        }
    }

    /// A guess at the logarithm of the integral through the saddle, over e^E there. The saddle is at `z`, and the law
    /// has this `activity` there: with few jumps e^κ is nearly constant, and a constant has the integral 0.
    #[inline]
    pub fn ln_integral(&self, weight: Weight, z: f64, activity: f64) -> f64 {
        weight.ln_size_near(z, self.width) + (GAUSSIAN_INTEGRAL * self.width * activity.min(1.0)).ln()
    }
}

/// A coordinate t that runs over all real numbers as z runs over the strip, with t = 0 at z = 0 unless the strip
/// ends there. Near an end the distance to it is exponential in t.
enum Chart {
    /// The distances to the upper and to the lower end are in the ratio up : down · e^t.
    TwoEnds { down: f64, up: f64 },
    /// The distance to the end is `distance` · e^(∓t).
    OneEnd { direction: Direction, distance: f64 },
    /// The strip ends at 0 in this direction. The distances to that end and to the other are in the ratio e^(∓t).
    /// Without another end, the first is e^(∓t).
    EndAtZero { direction: Direction, length: Option<f64> },
    /// z = `unit` · sinh t.
    NoEnd { unit: f64 },
}

impl Chart {
    #[inline]
    fn new(cumulant: &Cumulant<Approx>) -> Self {
        if let Some((direction, _)) = cumulant.strip.ends().find(|(_, distance)| distance.value == 0.0) {
            return Self::EndAtZero {
                direction,
                length: cumulant.strip.end(direction.opposite()).map(|end| end.value),
            };
        }
        match Direction::BOTH.map(|direction| cumulant.strip.end(direction)) {
            [Some(down), Some(up)] => Self::TwoEnds { down: down.value, up: up.value },
            [Some(down), None] => Self::OneEnd { direction: Direction::Down, distance: down.value },
            [None, Some(up)] => Self::OneEnd { direction: Direction::Up, distance: up.value },
            [None, None] => Self::NoEnd { unit: Saddle::width_at(cumulant, 0.0) },
        }
    }

    /// The coordinate of the middle of the strip, or 0 if it has none.
    #[inline]
    fn middle(&self) -> f64 {
        match *self {
            Self::TwoEnds { down, up } => (up / down).ln(),
            Self::OneEnd { .. } | Self::EndAtZero { .. } | Self::NoEnd { .. } => 0.0,
        }
    }

    /// The point with the coordinate t, and dz/dt there.
    #[inline]
    fn point(&self, t: f64) -> (Point<Approx>, f64) {
        let (z, distances, speed) = match *self {
            Self::TwoEnds { down, up } => {
                let length = down + up;
                let growth = if t.abs() < 1.0 { t.exp_m1() } else { f64::NAN };
                // This is down · e^t / up, in an order that cannot overflow.
                let odds = if t.abs() < 1.0 { down / up * (growth + 1.0) } else { (t - self.middle()).exp() };
                let (to_up, to_down) = (length / (1.0 + odds), length / (1.0 + odds.recip()));
                let z = match t {
                    ..=-1.0 => to_down - down,
                    1.0.. => up - to_up,
                    _ => to_up * (down / length) * growth,
                };
                (z, [Some(to_down), Some(to_up)], to_up * (to_down / length))
            }
            Self::OneEnd { direction, distance } => {
                let sign = f64::from(direction.sign());
                let room = distance * (-sign * t).exp();
                let z = if t.abs() < 1.0 { -sign * distance * (-sign * t).exp_m1() } else { sign * (distance - room) };
                (z, Direction::BOTH.map(|end| (end == direction).then_some(room)), room)
            }
            Self::EndAtZero { direction, length } => {
                let sign = f64::from(direction.sign());
                let odds = (-sign * t).exp();
                let to_zero = length.map_or(odds, |length| length / (1.0 + odds.recip()));
                let to_other = length.map(|length| length / (1.0 + odds));
                let distances = Direction::BOTH.map(|end| if end == direction { Some(to_zero) } else { to_other });
                (-sign * to_zero, distances, length.map_or(odds, |_| to_zero / (1.0 + odds)))
            }
            Self::NoEnd { unit } => (unit * t.sinh(), [None, None], unit * t.cosh()),
        };
        let strip = Strip::from_fn(|direction| distances[direction as usize].map(Approx::exact));
        (Point { z: Approx::exact(z), strip }, speed)
    }
}
