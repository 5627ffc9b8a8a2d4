//! Quantiles, as the root in |x| of the logarithm of the smaller tail over its probability.

use std::cell::Cell;
use std::f64::consts::LN_2;

use num_rational::BigRational;
use num_traits::Zero;

use super::delivery::{deliver, deliver_exact};
use super::root::{Reading, Root};
use super::solver::{Estimate, Solver};
use super::{Engine, Value};
use crate::contract::Question;
use crate::effort::Effort;
use crate::error::Result;
use crate::real::{Ball, Mag, Real};
use crate::{Case, Enclosure, Error, ErrorKind, Exact, Input, Method};

/// The precisions at which the tail at 0 is compared with the probability.
const SIGN_BITS: [f64; 4] = [24.0, 100.0, 400.0, 1600.0];
/// The binary exponent of an |x| that is below nearly every quantile.
const NEXT_TO_ZERO: i64 = -200;
/// The bits to which another method finds the starting point of a forced series.
const HINT_BITS: f64 = 30.0;

struct Quantile<'a> {
    engine: &'a Engine,
    /// The smaller tail, at x = 0.
    question: Question,
    probability: Exact,
    /// 1 for the cdf, and −1 for the sf, which falls.
    direction: i32,
    /// The method of the last evaluation.
    method: Cell<Method>,
}

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    let probability = case.input(Input::Probability).expect("a quantile has a probability");
    let (lower, rest) = (Question::new(case), &Exact::one() - probability);
    if *probability == rest && lower.law.is_symmetric() {
        return deliver_exact::<R>(engine, Enclosure::exact(BigRational::zero()), engine.edge_method());
    }
    let (question, probability, direction) = if probability.compare(&rest).is_le() {
        (lower, probability.clone(), 1)
    } else {
        (lower.upper_tail(), rest, -1)
    };
    let quantile = Quantile { engine, question, probability, direction, method: engine.edge_method().into() };
    deliver(engine, |effort| {
        Ok(Estimate { value: quantile.enclose::<R>(effort)?.into(), method: quantile.method.get() })
    })
}

impl Quantile<'_> {
    /// ±ln(tail(x) / probability), which rises with x.
    fn excess<R: Real>(&self, x: Exact, effort: &Effort) -> Result<Reading<R>> {
        let solver = Solver::new::<R>(self.engine, self.question.at(x))?;
        let probability = Ball::<R>::from_exact(&self.probability, effort.goal as u32 + 16);
        let guess = |reason| {
            let is_larger = solver.survey.ln_size(&solver.question) > probability.to_wide().ln_abs();
            Ok(Reading::Guessed { is_above: is_larger == (self.direction > 0), reason })
        };
        let Estimate { value, method } = match solver.insist::<R>(effort) {
            Ok(estimate) => estimate,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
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

    /// The likely sign of the quantile, and −log₂ of the excess at 0. The bracket proves the sign.
    fn side<R: Real>(&self, effort: &Effort) -> Result<(i32, f64)> {
        if let Some(sign) = self.question.law.half_line() {
            return Ok((sign, 0.0));
        }
        // With few jumps the tail is much cheaper next to 0 than at it.
        let rough = Effort { goal: SIGN_BITS[0], ..*effort };
        for sign in [1, -1] {
            if let Reading::Enclosed(excess) =
                self.excess::<R>(Exact::from_binary(sign.into(), NEXT_TO_ZERO), &rough)?
                && (&excess * sign).is_negative()
            {
                return Ok((sign, -excess.to_wide().ln_abs() / LN_2));
            }
        }
        for goal in &SIGN_BITS[..if R::FIXED_BITS.is_some() { 1 } else { SIGN_BITS.len() }] {
            let goal = R::FIXED_BITS.map_or(*goal, f64::from);
            match self.excess::<R>(Exact::zero(), &Effort { goal, ..*effort })? {
                Reading::Enclosed(excess) if excess.contains_zero() => {}
                Reading::Enclosed(excess) => {
                    return Ok((if excess.is_positive() { -1 } else { 1 }, -excess.to_wide().ln_abs() / LN_2));
                }
                Reading::Guessed { is_above, .. } => return Ok((if is_above { -1 } else { 1 }, 0.0)),
            }
        }
        let message = "the probability cannot be told from the cdf at 0, so the quantile has no known digit; \
                       it may be exactly 0, which no precision can show";
        Err(Error::new(ErrorKind::Inaccurate, message))
    }

    /// |x| and its uncertainty in ln |x|, from the normal law with the same mean and variance.
    fn start<R: Real>(&self, sign: i32) -> Result<(Ball<R>, f64)> {
        let (mean, variance) = Solver::new::<R>(self.engine, self.question.clone())?.survey.sketch.moments();
        let ln_probability = Ball::<R>::from_exact(&self.probability, 53).to_wide().ln_abs();
        let deviations = (-2.0 * (ln_probability + LN_2)).max(0.0).sqrt() * f64::from(-self.direction);
        let size = ((mean + deviations * variance.sqrt()) * f64::from(sign)).max(0.3 * variance.sqrt());
        Ok((Ball::from_f64(size, 53), (variance.sqrt() / size).clamp(1e-14, 0.7)))
    }

    fn enclose<R: Real>(&self, effort: &Effort) -> Result<Ball<R>> {
        let (sign, flatness, start, stride) = if self.engine.method == Method::Series {
            // A search would stray to where the series is hopeless.
            let engine = self.engine.clone().method(Method::Auto);
            let (question, probability) = (self.question.clone(), self.probability.clone());
            let scout = Quantile { engine: &engine, question, probability, method: self.method.clone(), ..*self };
            let hint = scout.enclose::<R>(&Effort { goal: HINT_BITS, ..*effort })?;
            (if hint.is_negative() { -1 } else { 1 }, 0.0, hint.abs(), (4.0 - HINT_BITS).exp2())
        } else {
            let (sign, flatness) = self.side::<R>(effort)?;
            let (start, stride) = self.start(sign)?;
            (sign, flatness, start, stride)
        };
        let function = |size: &Ball<R>, goal: f64| {
            let (mantissa, exponent) = size.to_parts();
            let goal = R::FIXED_BITS.map_or(goal, |bits| goal.min(bits.into()));
            Ok(match self.excess(Exact::from_binary(mantissa * sign, exponent), &Effort { goal, ..*effort })? {
                Reading::Enclosed(excess) => Reading::Enclosed(excess * sign),
                Reading::Guessed { reason, .. } if self.engine.method == Method::Series => return Err(reason),
                Reading::Guessed { is_above, reason } => Reading::Guessed { is_above: is_above == (sign > 0), reason },
            })
        };
        Ok(Root::new(function, effort.goal, flatness).enclose(&start, stride)? * sign)
    }
}
