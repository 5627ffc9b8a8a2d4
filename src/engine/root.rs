//! Encloses the root u > 0 of an increasing function g, by secants in ln u inside a bracket.
//!
//! The search is heuristic and uses few bits until it is near. The result rests only on the signs
//! of the balls around g at the two ends of the last bracket.

use std::f64::consts::LN_2;

use crate::error::Result;
use crate::real::{Ball, Mag, Real};
use crate::{Error, ErrorKind};

/// The bits with which a sign is first looked at.
const ROUGH_BITS: f64 = 24.0;
/// The largest |ln u|.
const LN_RANGE: f64 = 5e5;
const MAX_PROBES: usize = 400;

/// What is known of g at a point.
pub(super) enum Reading<R> {
    Enclosed(Ball<R>),
    /// There is no value, for this reason. The likely sign may steer the search, and proves nothing.
    Guessed {
        is_above: bool,
        reason: Error,
    },
}

#[derive(Clone)]
struct Probe<R> {
    u: Ball<R>,
    /// It is not finite for a guess.
    g: Ball<R>,
}

pub(super) struct Root<R, F> {
    /// g at a point, with an error near 2^−bits.
    function: F,
    /// The relative accuracy to aim for, in bits.
    goal: f64,
    /// The last points at which g was negative and positive.
    ends: [Option<Probe<R>>; 2],
    last: Option<Probe<R>>,
    /// The last secant's slope that stood clear of the noise.
    slope: Option<Ball<R>>,
    /// The smallness of that secant's length.
    span: f64,
    /// The bits by which g is flatter than ln u: as the caller expects, and as last seen.
    flatness: [f64; 2],
    obstacle: Option<Error>,
}

/// u · e^step, as a point.
fn moved<R: Real>(u: &Ball<R>, step: &Ball<R>) -> Ball<R> {
    let step = step.with_bits(u.bits());
    if step.to_f64().abs() < 1.0 { u + step.exp_m1() * u } else { u * step.exp() }.midpoint()
}

/// ln(to/from).
fn distance<R: Real>(from: &Ball<R>, to: &Ball<R>) -> Ball<R> {
    let change = (to - from) / from;
    if change.to_f64().abs() < 0.5 { change.ln_1p() } else { (to / from).ln() }.midpoint()
}

/// −log₂ |ball|, roughly.
fn smallness<R: Real>(ball: &Ball<R>) -> f64 {
    -ball.to_wide().ln_abs() / LN_2
}

/// The point near 2^−bits.
fn power_of_half<R: Real>(bits: f64) -> Ball<R> {
    Ball::from_f64(-bits * LN_2, 53).exp().midpoint()
}

impl<R: Real, F: FnMut(&Ball<R>, f64) -> Result<Reading<R>>> Root<R, F> {
    /// `flatness` is a first guess at −log₂ (dg / d ln u).
    pub fn new(function: F, goal: f64, flatness: f64) -> Self {
        let goal = R::FIXED_BITS.map_or(goal, |bits| goal.min(f64::from(bits) - 2.0));
        Self {
            function,
            goal,
            ends: [None, None],
            last: None,
            slope: None,
            span: 0.0,
            flatness: [flatness.max(0.0), 0.0],
            obstacle: None,
        }
    }

    /// Searches from `start`, where g changes much over `stride` in ln u.
    pub fn enclose(mut self, start: &Ball<R>, mut stride: f64) -> Result<Ball<R>> {
        let sharpness = -stride.log2().min(0.0);
        let mut u = start.midpoint().with_bits((self.goal + sharpness) as u32 + 48).midpoint();
        // The smallness of the last two steps.
        let (mut bits, mut steps) = (ROUGH_BITS, [f64::NEG_INFINITY; 2]);
        for _ in 0..MAX_PROBES {
            if !self.probe(&u, bits)? {
                return self.pinch(&u);
            }
            let [Some(low), Some(high)] = &self.ends else {
                u = self.outwards(&u, stride)?;
                stride *= 2.5;
                continue;
            };
            let width = distance(&low.u, &high.u);
            if smallness(&width) > self.goal - 1.5 && low.g.is_finite() && high.g.is_finite() {
                return Ok(low.u.union(&high.u));
            }
            let is_inside = |next: &Ball<R>| !(next - &low.u).is_negative() && !(&high.u - next).is_negative();
            // A slope from distant points cannot be trusted with a tiny step.
            let span = self.span - sharpness;
            let finest = sharpness + 30.0 + 4.0 * span.max(0.0);
            let secant = self.secant().map(|step| match smallness(&step) {
                size if size < finest => (moved(&u, &step), size),
                _ => (moved(&u, &(power_of_half(finest) * if step.is_negative() { -1 } else { 1 })), finest),
            });
            match secant.filter(|(next, step)| is_inside(next) && *step > steps[0] + 1.0) {
                Some((next, step)) if span > 2.0 && step + span > self.goal + 4.0 => {
                    return self.pinch(&next);
                }
                // A value's error shows in the next two secants.
                Some((next, step)) => (u, bits, steps) = (next, ROUGH_BITS + 3.3 * step.max(0.0), [steps[1], step]),
                None => {
                    let step = smallness(&width);
                    (u, bits, steps) = (moved(&low.u, &(width / 2)), ROUGH_BITS + step.max(0.0), [step, step + 1.0]);
                }
            }
        }
        Err(self.failure())
    }

    fn failure(&mut self) -> Error {
        self.obstacle.take().unwrap_or_else(|| {
            Error::new(ErrorKind::Inaccurate, "the root cannot be bracketed at this precision; use another backend")
        })
    }

    /// The next point while the root has been seen from one side only.
    fn outwards(&self, u: &Ball<R>, stride: f64) -> Result<Ball<R>> {
        let (ln_u, direction) = (u.to_wide().ln_abs(), if self.ends[0].is_some() { 1.0 } else { -1.0 });
        let room = LN_RANGE - direction * ln_u;
        if room < 1.0 {
            let message = "the value's decimal exponent is beyond ±200000, where no root is looked for";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(moved(u, &Ball::from_f64(direction * stride.min(room), 53)))
    }

    /// The step in ln u from the last point to the root of the secant.
    fn secant(&self) -> Option<Ball<R>> {
        let last = self.last.as_ref().filter(|last| last.g.is_finite())?;
        Some((-last.g.midpoint().with_bits(last.u.bits()) / self.slope.as_ref()?).midpoint())
    }

    /// Looks at g(u) and narrows the bracket. It is false if the sign stays unknown.
    fn probe(&mut self, u: &Ball<R>, bits: f64) -> Result<bool> {
        let (most, flatness) = (self.goal + 6.0, self.flatness[0].max(self.flatness[1]));
        let mut bits = if R::FIXED_BITS.is_some() { most } else { bits.min(most) };
        let (g, side) = loop {
            match (self.function)(u, bits + flatness)? {
                Reading::Enclosed(g) if g.accuracy_bits() < 3.0 && bits < most => bits = most.min(2.0 * bits),
                Reading::Enclosed(g) => break (g.clone(), (!g.contains_zero()).then(|| g.is_positive())),
                Reading::Guessed { is_above, reason } => {
                    // Where values were had on one side only, the search retreats towards them.
                    let is_known = |side: usize| self.ends[side].as_ref().is_some_and(|end| end.g.is_finite());
                    let is_above = match (is_known(0), is_known(1)) {
                        (true, true) => return Err(reason),
                        (false, false) => is_above,
                        (is_low_known, _) => is_low_known,
                    };
                    self.obstacle = Some(reason);
                    break (Ball::unknown(53), Some(is_above));
                }
            }
        };
        let probe = Probe { u: u.clone(), g };
        if let Some(last) = self.last.replace(probe.clone()) {
            let length = distance(&last.u, u);
            let slope = (probe.g.with_bits(u.bits()) - &last.g) / &length;
            if slope.is_positive() && slope.accuracy_bits() > 6.0 {
                self.span = smallness(&length);
                (self.flatness[1], self.slope) = (smallness(&slope).min(4000.0), Some(slope.midpoint()));
            }
        }
        if let Some(is_above) = side {
            self.ends[usize::from(is_above)] = Some(probe);
        }
        Ok(side.is_some())
    }

    /// Brackets a root that is believed to be at `u`, going further out where a sign is not as needed.
    fn pinch(mut self, u: &Ball<R>) -> Result<Ball<R>> {
        let (mut centre, mut first) = (u.clone(), self.goal);
        if let (Some(last), Some(slope), Some(step)) = (&self.last, &self.slope, self.secant()) {
            if last.g.contains_zero() {
                centre = moved(&last.u, &step);
            }
            if last.g.contains_zero() || R::FIXED_BITS.is_some() {
                first = first.min((slope.to_wide().ln_abs() - last.g.radius().ln()) / LN_2 - 0.5);
            }
        }
        let mut radius = Mag::ZERO;
        for (side, sign) in [(0, -1), (1, 1)] {
            let (mut closeness, mut retreat) = (first, 1.0);
            let end = loop {
                let end = self.ends[side].as_ref().filter(|end| end.g.is_finite());
                if let Some(end) = end.filter(|end| smallness(&distance(&centre, &end.u)) > closeness - 1.5) {
                    break end.u.clone();
                } else if closeness < -4.0 {
                    return Err(self.failure());
                }
                self.probe(&moved(&centre, &(power_of_half(closeness) * sign)), self.goal + 6.0)?;
                (closeness, retreat) = (closeness - retreat, 1.5 * retreat);
            };
            radius = radius.max((end - &centre).upper());
        }
        Ok(centre.widened(radius))
    }
}
