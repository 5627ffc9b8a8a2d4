//! Quantiles. We solve for |x| in the logarithm of the smaller tail over its probability, which we call the *excess*.

use std::cell::Cell;
use std::f64::consts::LN_2;

use super::root::{Reading, RootSearch, bits_below_one};
use super::settings::Engine;
use super::solver::{Attempt, Solver};
use super::value::Value;
use super::ziv;
use crate::contour;
use crate::contract::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Exact;
use crate::integral::{Crossing, Integral, Payout};
use crate::model::Input;
use crate::options::Method;
use crate::real::{Ball, Mag, Real};
use crate::target::Target;

/// The precisions at which the tail at 0 is compared with the probability.
const SIGN_BITS: [f64; 4] = [24.0, 100.0, 400.0, 1600.0];
/// The binary exponent of an |x| that is below nearly every quantile.
const NEXT_TO_ZERO: i64 = -200;
/// The binary exponent of the least positive double.
const LEAST_DOUBLE: i64 = -1074;
/// The bits to which the other method finds the starting point of a forced series.
const HINT_BITS: f64 = 30.0;

struct Equation<'a> {
    engine: &'a Engine,
    /// The smaller tail, at x = 0, and the probability that it must have.
    tail: Integral,
    probability: Exact,
    /// 1 for the cdf, and −1 for the sf, which falls.
    direction: i32,
    /// The method of the last evaluation.
    method: Cell<Method>,
}

/// Where the search begins.
struct Start<R> {
    /// The likely sign of the quantile. The bracket proves it.
    sign: i32,
    /// |x|, and its uncertainty in ln |x|.
    size: Ball<R>,
    stride: f64,
    /// −log₂ of the excess at 0. If that is tiny, so is its slope in ln |x| at the root.
    flatness: f64,
}

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    let cdf = Integral::new(case);
    let below = case.required(Input::Probability).clone();
    let above = &Exact::one() - &below;
    if below == above && cdf.law.is_symmetric() {
        return ziv::exact_zero::<R>(engine);
    }
    let (tail, probability, direction) = if below.compare(&above).is_le() {
        (cdf, below, 1)
    } else {
        (cdf.with_payout(Payout { crossing: Crossing::Right, factor: 1.into(), ..cdf.payout.clone() }), above, -1)
    };
    let equation = Equation { engine, tail, probability, direction, method: engine.closed_form_method().into() };
    ziv::refine(engine, |target| {
        Ok(Attempt { value: equation.solve::<R>(target)?.into(), method: equation.method.get() })
    })
}

impl Equation<'_> {
    /// ±ln(tail(x) / probability), with the sign that makes it rise with x.
    fn excess<R: Real>(&self, x: Exact, target: &Target) -> Result<Reading<R>> {
        let solver = Solver::new::<R>(self.engine, self.tail.at(x))?;
        let probability = Ball::<R>::from_exact(&self.probability, target.bits as u32 + 16);
        let guess = |reason| {
            let is_larger = solver.estimate.ln_size() > probability.to_wide().ln_abs();
            Ok(Reading::Guessed { is_above: is_larger == (self.direction > 0), reason })
        };
        let Attempt { value, method } = match solver.insist::<R>(target) {
            Ok(attempt) => attempt,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            // Such a tail has been shown to be far below any probability that can be written.
            Err(error) if error == contour::unwritable() => {
                return Ok(Reading::Enclosed(Ball::one(53) * -self.direction));
            }
            Err(error) => return guess(error),
        };
        self.method.set(method);
        let ratio = value.to_ball() / &probability;
        let excess = if ratio.is_positive() {
            ratio.ln()
        } else if value.ball.is_positive() {
            value.ln_abs() - probability.ln()
        } else if ratio.radius().is_below(Mag::ONE) {
            // This has the same sign and the same root.
            ratio - 1
        } else {
            return guess(Error::new(ErrorKind::Inaccurate, "the tail has no known digit near the quantile"));
        };
        Ok(Reading::Enclosed(excess * self.direction))
    }

    /// The excess at x = sign · 2^exponent times that sign, if there is a ball for it. It is negative if the quantile
    /// lies beyond that x, and positive if the quantile lies short of it or on the other side of 0.
    fn outward_excess<R: Real>(&self, sign: i32, exponent: i64, target: &Target) -> Result<Option<Ball<R>>> {
        Ok(match self.excess::<R>(Exact::from_binary(sign.into(), exponent), &target.with_bits(SIGN_BITS[0]))? {
            Reading::Enclosed(excess) => Some(excess * sign),
            Reading::Guessed { .. } => None,
        })
    }

    /// The likely sign of the quantile, and −log₂ of the excess at 0.
    fn side<R: Real>(&self, target: &Target) -> Result<(i32, f64)> {
        if let Some(direction) = self.tail.law.half_line() {
            return Ok((direction.sign(), 0.0));
        }
        // With few jumps the tail is cheaper next to 0 than at it.
        for sign in [1, -1] {
            if let Some(excess) = self.outward_excess::<R>(sign, NEXT_TO_ZERO, target)?.filter(Ball::is_negative) {
                return Ok((sign, bits_below_one(&excess)));
            }
        }
        if R::FIXED_BITS.is_some() {
            let is_short_of =
                |sign| Ok(self.outward_excess::<R>(sign, LEAST_DOUBLE, target)?.is_some_and(|e| e.is_positive()));
            if is_short_of(1)? && is_short_of(-1)? {
                return Err(ziv::outside_doubles(", whose size is below 5e-324,"));
            }
        }
        let fixed_bits = R::FIXED_BITS.map(|bits| [f64::from(bits)]);
        for &bits in fixed_bits.as_ref().map_or(&SIGN_BITS[..], |bits| bits) {
            match self.excess::<R>(Exact::zero(), &target.with_bits(bits))? {
                Reading::Enclosed(excess) if excess.contains_zero() => {}
                Reading::Enclosed(excess) => {
                    return Ok((if excess.is_positive() { -1 } else { 1 }, bits_below_one(&excess)));
                }
                Reading::Guessed { is_above, .. } => return Ok((if is_above { -1 } else { 1 }, 0.0)),
            }
        }
        let message = "the probability cannot be told from the cdf at 0, so the quantile has no known digit";
        Err(Error::new(ErrorKind::Inaccurate, message))
    }

    /// A start from the normal law with the same mean and variance.
    fn start_from_moments<R: Real>(&self, target: &Target) -> Result<Start<R>> {
        let (sign, flatness) = self.side::<R>(target)?;
        let (mean, variance) = Solver::new::<R>(self.engine, self.tail.clone())?.estimate.moments();
        let ln_probability = Ball::<R>::from_exact(&self.probability, 53).to_wide().ln_abs();
        let deviations = (-2.0 * (ln_probability + LN_2)).max(0.0).sqrt() * f64::from(-self.direction);
        let size = ((mean + deviations * variance.sqrt()) * f64::from(sign)).max(0.3 * variance.sqrt());
        Ok(Start { sign, size: Ball::from_f64(size, 53), stride: (variance.sqrt() / size).clamp(1e-14, 0.7), flatness })
    }

    /// A start from a first search by either method. A search by the series alone would stray to where that is hopeless.
    fn start_from_hint<R: Real>(&self, target: &Target) -> Result<Start<R>> {
        let engine = self.engine.clone().method(Method::Auto);
        let (tail, probability) = (self.tail.clone(), self.probability.clone());
        let unforced = Equation { engine: &engine, tail, probability, method: self.method.clone(), ..*self };
        let hint = unforced.solve::<R>(&target.with_bits(HINT_BITS))?;
        let sign = if hint.is_negative() { -1 } else { 1 };
        Ok(Start { sign, size: hint.abs(), stride: (4.0 - HINT_BITS).exp2(), flatness: 0.0 })
    }

    fn solve<R: Real>(&self, target: &Target) -> Result<Ball<R>> {
        let is_series_forced = self.engine.method == Method::Series;
        let Start { sign, size, stride, flatness } =
            if is_series_forced { self.start_from_hint::<R>(target) } else { self.start_from_moments(target) }?;
        let function = |size: &Ball<R>, bits: f64| {
            let (mantissa, exponent) = size.to_parts();
            let bits = R::FIXED_BITS.map_or(bits, |most| bits.min(most.into()));
            Ok(match self.excess(Exact::from_binary(mantissa * sign, exponent), &target.with_bits(bits))? {
                Reading::Enclosed(excess) => Reading::Enclosed(excess * sign),
                Reading::Guessed { reason, .. } if is_series_forced => return Err(reason),
                Reading::Guessed { is_above, reason } => Reading::Guessed { is_above: is_above == (sign > 0), reason },
            })
        };
        Ok(RootSearch::new(function, target.bits, flatness).enclose(&size, stride)? * sign)
    }
}
