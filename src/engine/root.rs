//! Encloses the root u > 0 of an increasing function g, by the secant method in ln u inside a bracket.
//!
//! The search has three stages. It strides outwards until g has shown both signs. It then takes secant steps, or halves
//! the bracket where a secant is no good, and asks for more bits as the steps get shorter. Last, it looks at a point just
//! either side of its best guess. All of this is heuristic: the result rests only on the signs of the balls around g at
//! the two ends of the last bracket.
//!
//! Small lengths are measured in bits: `bits_below_one(d)` is −log₂ |d|, so a larger number is a shorter length.

use std::f64::consts::LN_2;

use crate::error::{Error, ErrorKind, Result};
use crate::real::{Ball, Mag, Real};

/// The bits with which a sign is first looked at.
const FIRST_BITS: f64 = 24.0;
/// The bits beyond the goal with which g is computed at the most, and with which the points are held.
const GUARD_BITS: f64 = 6.0;
const POINT_BITS: u32 = 48;
/// After a secant step of b bits, g is computed to this many times b more bits. The step after the next is about 2.6 b
/// bits long, and a value's error shows in both of the next two secants.
const BITS_PER_STEP_BIT: f64 = 3.3;
/// The factor by which the strides outwards grow.
const STRIDE_GROWTH: f64 = 2.5;
/// The largest |ln u|. It is a little more than 200,000 decades.
const LN_RANGE: f64 = 5e5;
/// A bracket is good enough if it is within this many bits of the goal.
const BRACKET_SLACK: f64 = 1.5;
const MAX_PROBES: usize = 400;
/// The most bits that go into making up for a flat g.
const MAX_FLATNESS: f64 = 4000.0;

/// What is known of g at a point.
pub(super) enum Reading<R> {
    Enclosed(Ball<R>),
    /// There is no value, for this reason. The likely sign may steer the search, and proves nothing.
    Guessed {
        is_above: bool,
        reason: Error,
    },
}

/// A point at which g was looked at.
#[derive(Clone)]
struct Probe<R> {
    u: Ball<R>,
    /// It is not finite for a guess.
    g: Ball<R>,
}

/// The secant through the last two points at which the change in g stood clear of its errors.
struct Secant<R> {
    /// dg / d ln u.
    slope: Ball<R>,
    /// The distance between its points in ln u, in bits.
    length_bits: f64,
}

/// The lengths of the last two steps, in bits. A secant step is taken only if it is under half of the older one, as in
/// Brent's method, so that the search is never much slower than bisection.
#[derive(Clone, Copy)]
struct Progress {
    older: f64,
    newer: f64,
}

pub(super) struct RootSearch<R, F> {
    /// g at a point, with an absolute error near 2^−bits.
    function: F,
    /// The relative accuracy to aim for, in bits.
    goal: f64,
    /// The last points at which g was negative and positive.
    ends: [Option<Probe<R>>; 2],
    last: Option<Probe<R>>,
    secant: Option<Secant<R>>,
    /// The caller's guess at −log₂ of the slope. A flat g needs that many more bits for the same accuracy in u.
    expected_flatness: f64,
    /// Why the latest point that had no value had none.
    obstacle: Option<Error>,
}

/// The point u · e^step.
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
pub(super) fn bits_below_one<R: Real>(ball: &Ball<R>) -> f64 {
    -ball.to_wide().ln_abs() / LN_2
}

/// A point near 2^−bits.
fn power_of_half<R: Real>(bits: f64) -> Ball<R> {
    Ball::from_f64(-bits * LN_2, 53).exp().midpoint()
}

impl<R: Real, F: FnMut(&Ball<R>, f64) -> Result<Reading<R>>> RootSearch<R, F> {
    /// `flatness` is a first guess at −log₂ (dg / d ln u).
    pub fn new(function: F, goal: f64, flatness: f64) -> Self {
        Self {
            function,
            goal: R::FIXED_BITS.map_or(goal, |bits| goal.min(f64::from(bits) - 2.0)),
            ends: [None, None],
            last: None,
            secant: None,
            expected_flatness: flatness.max(0.0),
            obstacle: None,
        }
    }

    /// Searches from `start`, where g changes much over `stride` in ln u.
    pub fn enclose(mut self, start: &Ball<R>, mut stride: f64) -> Result<Ball<R>> {
        // Lengths count as short or long by comparison with the first stride.
        let stride_bits = -stride.log2().min(0.0);
        let mut u = start.midpoint().with_bits((self.goal + stride_bits) as u32 + POINT_BITS).midpoint();
        let mut bits = FIRST_BITS;
        let mut progress = Progress { older: f64::NEG_INFINITY, newer: f64::NEG_INFINITY };
        for _ in 0..MAX_PROBES {
            if !self.probe(&u, bits)? {
                return self.bracket_around(&u);
            }
            let [Some(low), Some(high)] = &self.ends else {
                u = self.stride_outwards(&u, stride)?;
                stride *= STRIDE_GROWTH;
                continue;
            };
            let width = distance(&low.u, &high.u);
            if bits_below_one(&width) > self.goal - BRACKET_SLACK && low.g.is_finite() && high.g.is_finite() {
                return Ok(low.u.union(&high.u));
            }
            let secant_bits = self.secant.as_ref().map_or(0.0, |secant| secant.length_bits) - stride_bits;
            // A slope from distant points cannot be trusted with a tiny step.
            let most_step_bits = stride_bits + 30.0 + 4.0 * secant_bits.max(0.0);
            let is_inside = |next: &Ball<R>| !(next - &low.u).is_negative() && !(&high.u - next).is_negative();
            let is_good = |(next, step_bits): &(Ball<R>, f64)| is_inside(next) && *step_bits > progress.older + 1.0;
            match self.secant_point(&u, most_step_bits).filter(is_good) {
                // The error after a secant step is about the product of the step and the secant's length.
                Some((next, step_bits)) if secant_bits > 2.0 && step_bits + secant_bits > self.goal + 4.0 => {
                    return self.bracket_around(&next);
                }
                Some((next, step_bits)) => {
                    u = next;
                    bits = FIRST_BITS + BITS_PER_STEP_BIT * step_bits.max(0.0);
                    progress = Progress { older: progress.newer, newer: step_bits };
                }
                None => {
                    let width_bits = bits_below_one(&width);
                    u = moved(&low.u, &(width / 2));
                    bits = FIRST_BITS + width_bits.max(0.0);
                    progress = Progress { older: width_bits, newer: width_bits + 1.0 };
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

    /// The end of the bracket below (0) or above (1) the root, if a ball has shown its sign.
    fn proved_end(&self, side: usize) -> Option<&Probe<R>> {
        self.ends[side].as_ref().filter(|end| end.g.is_finite())
    }

    /// The next point while the root has been seen from one side only.
    fn stride_outwards(&mut self, u: &Ball<R>, stride: f64) -> Result<Ball<R>> {
        let (side, direction) = if self.ends[0].is_some() { (0, 1.0) } else { (1, -1.0) };
        let room = LN_RANGE - direction * u.to_wide().ln_abs();
        if room >= 1.0 {
            Ok(moved(u, &Ball::from_f64(direction * stride.min(room), 53)))
        } else if self.proved_end(side).is_some() {
            let message = "no root lies within the decimal exponents ±200000, and none is looked for beyond them";
            Err(Error::new(ErrorKind::Unsupported, message))
        } else {
            Err(self.failure())
        }
    }

    /// The step in ln u from the last point to the root of the secant.
    fn secant_step(&self) -> Option<Ball<R>> {
        let last = self.last.as_ref().filter(|last| last.g.is_finite())?;
        Some((-last.g.midpoint().with_bits(last.u.bits()) / &self.secant.as_ref()?.slope).midpoint())
    }

    /// The point that the secant leads to from `u`, and the length of that step in bits, which is at most `most_bits`.
    fn secant_point(&self, u: &Ball<R>, most_bits: f64) -> Option<(Ball<R>, f64)> {
        let step = self.secant_step()?;
        Some(match bits_below_one(&step) {
            bits if bits < most_bits => (moved(u, &step), bits),
            _ => (moved(u, &(power_of_half(most_bits) * if step.is_negative() { -1 } else { 1 })), most_bits),
        })
    }

    /// g(u), with more than `bits` if that is what its sign takes, and whether it is above 0 if that is known or guessed.
    fn read(&mut self, u: &Ball<R>, bits: f64) -> Result<(Ball<R>, Option<bool>)> {
        let most_bits = self.goal + GUARD_BITS;
        let seen_flatness = self.secant.as_ref().map_or(0.0, |secant| bits_below_one(&secant.slope).min(MAX_FLATNESS));
        let flatness = self.expected_flatness.max(seen_flatness);
        let mut bits = if R::FIXED_BITS.is_some() { most_bits } else { bits.min(most_bits) };
        loop {
            match (self.function)(u, bits + flatness)? {
                Reading::Enclosed(g) if g.accuracy_bits() < 3.0 && bits < most_bits => bits = most_bits.min(2.0 * bits),
                Reading::Enclosed(g) => {
                    let is_above = (!g.contains_zero()).then(|| g.is_positive());
                    return Ok((g, is_above));
                }
                Reading::Guessed { is_above, reason } => {
                    // Where values were had on one side only, the search retreats towards them.
                    let is_above = match [0, 1].map(|side| self.proved_end(side).is_some()) {
                        [true, true] => return Err(reason),
                        [false, false] => is_above,
                        [has_low_end, _] => has_low_end,
                    };
                    self.obstacle = Some(reason);
                    return Ok((Ball::unknown(53), Some(is_above)));
                }
            }
        }
    }

    /// Looks at g(u), and updates the secant and the bracket. It is false if the sign stays unknown.
    fn probe(&mut self, u: &Ball<R>, bits: f64) -> Result<bool> {
        let (g, is_above) = self.read(u, bits)?;
        let probe = Probe { u: u.clone(), g };
        if let Some(last) = self.last.replace(probe.clone()) {
            let length = distance(&last.u, u);
            let slope = (probe.g.with_bits(u.bits()) - &last.g) / &length;
            if slope.is_positive() && slope.accuracy_bits() > 6.0 {
                self.secant = Some(Secant { slope: slope.midpoint(), length_bits: bits_below_one(&length) });
            }
        }
        if let Some(is_above) = is_above {
            self.ends[usize::from(is_above)] = Some(probe);
        }
        Ok(is_above.is_some())
    }

    /// A ball around a root that is believed to be at `u`.
    fn bracket_around(mut self, u: &Ball<R>) -> Result<Ball<R>> {
        let mut centre = u.clone();
        let mut offset_bits = self.goal;
        if let (Some(last), Some(secant), Some(step)) = (&self.last, &self.secant, self.secant_step()) {
            if last.g.contains_zero() {
                centre = moved(&last.u, &step);
            }
            // No sign can be had so near the root that g is below its own error.
            if last.g.contains_zero() || R::FIXED_BITS.is_some() {
                offset_bits = offset_bits.min((secant.slope.to_wide().ln_abs() - last.g.radius().ln()) / LN_2 - 0.5);
            }
        }
        let mut radius = Mag::ZERO;
        for side in [0, 1] {
            radius = radius.max((self.end_near(&centre, side, offset_bits)? - &centre).upper());
        }
        Ok(centre.widened(radius))
    }

    /// A proved end of the bracket, about `offset_bits` from the centre. Where g does not show the sign that is
    /// needed there, it goes further out by growing amounts.
    fn end_near(&mut self, centre: &Ball<R>, side: usize, mut offset_bits: f64) -> Result<Ball<R>> {
        let sign = if side == 0 { -1 } else { 1 };
        let mut retreat = 1.0;
        loop {
            let is_near = |end: &&Probe<R>| bits_below_one(&distance(centre, &end.u)) > offset_bits - BRACKET_SLACK;
            if let Some(end) = self.proved_end(side).filter(is_near) {
                return Ok(end.u.clone());
            } else if offset_bits < -4.0 {
                return Err(self.failure());
            }
            self.probe(&moved(centre, &(power_of_half(offset_bits) * sign)), self.goal + GUARD_BITS)?;
            offset_bits -= retreat;
            retreat *= 1.5;
        }
    }
}
