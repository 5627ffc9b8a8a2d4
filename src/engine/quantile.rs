//! Quantiles. We solve for |x| in the logarithm of the smaller tail over its probability, which we call the *excess*.
//!
//! The quantile is the least x at which the cdf reaches the probability, so it is exactly 0 for all those within an
//! atom. A location is added at the end.

use std::cell::Cell;
use std::cmp::Ordering;
use std::f64::consts::LN_2;

use super::quick::{Kernel, root_in_doubles};
use super::refinement::refine_root;
use super::root::{Reading, RootSearch, bits_below_one};
use super::settings::Engine;
use super::solver::{Attempt, CLOSED_FORM_BITS, Solver};
use super::value::Value;
use super::{shared_path, ziv};
use crate::contract::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Exact;
use crate::integral::{Argument, Integral, unwritable};
use crate::law::{Direction, Formula, Mass};
use crate::model::Input;
use crate::options::{Method, Summation};
use crate::real::{Approx, Ball, Instructions, Mag, Real, Wide};
use crate::target::Target;

/// The precisions at which the tail at 0 is compared with the probability.
const SIGN_BITS: [f64; 4] = [24.0, 100.0, 400.0, 1600.0];
/// The binary exponent of an |x| that is below nearly every quantile.
const NEXT_TO_ZERO: i64 = -200;
/// The binary exponent of the least positive double.
const LEAST_DOUBLE: i64 = -1074;
/// The bits to which the other method finds the starting point of a forced series.
const HINT_BITS: f64 = 30.0;

/// Those of `SIGN_BITS` that a backend has.
fn sign_bits<R: Real>() -> Vec<f64> {
    R::FIXED_BITS.map_or(SIGN_BITS.to_vec(), |bits| vec![bits.into()])
}

/// The equation for the quantile of X, or of X less its mean. Its root and its `offset` add up to the case's quantile.
pub(super) struct Equation<'a> {
    engine: &'a Engine,
    /// The smaller tail, at x = 0, and the probability that it must have.
    tail: Integral,
    pub probability: Exact,
    /// The case's x_shift or x_mean, and whether it is the second.
    location: Formula,
    has_mean: bool,
    /// Whether x is measured from the mean, and not from 0.
    is_centred: bool,
    /// 1 for the cdf, and −1 for the sf, which falls.
    direction: i32,
    /// What the search for an atom has shown of the quantile.
    place: Place,
    /// The root in doubles, if the quick contour has found it.
    guess: Option<Approx>,
    /// The method of the last evaluation.
    method: Cell<Method>,
}

/// Where the quantile lies.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Unknown,
    /// At an atom, or at the median of a symmetric law.
    AtZero,
    /// On this side of 0, and with this −log₂ of the excess next to 0.
    Beside(i32, f64),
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
    let equation = Equation::new::<R>(engine, case)?;
    if let Some(offset) = equation.exact_offset().filter(|_| equation.is_root_zero()) {
        return ziv::value_of_number::<R>(engine, &offset);
    }
    ziv::refine(engine, |target| {
        let quantile = equation.root::<R>(target)? + equation.offset(target.bits as u32 + CLOSED_FORM_BITS);
        Ok(Attempt::new(quantile.into(), equation.method.get()))
    })
}

impl<'a> Equation<'a> {
    /// The equation of a case whose quantity is the quantile.
    pub fn new<R: Real>(engine: &'a Engine, case: &Case) -> Result<Self> {
        let cdf = Integral::new(case);
        let location = Formula::from(case.input(Input::XShift).or(case.input(Input::XMean)).unwrap_or(&Exact::zero()));
        let below = case.required(Input::Probability).clone();
        let above = &Exact::one() - &below;
        let place = if below == above && cdf.law.is_symmetric() { Place::AtZero } else { Place::Unknown };
        // Near β = 1 the mean is huge, and the search keeps to it. A law with a singular point is searched around that.
        let has_mean = case.input(Input::XMean).is_some();
        let is_centred = has_mean && cdf.law_balls::<Wide>(53).cumulant.order() >= 1.0;
        let (tail, probability, direction) = if below.compare(&above) == Some(Ordering::Greater) {
            (cdf.other_tail(), above, -1)
        } else {
            (cdf, below, 1)
        };
        let method = engine.closed_form_method().into();
        let mut equation =
            Self { engine, tail, probability, location, has_mean, is_centred, direction, place, guess: None, method };
        if place == Place::Unknown {
            equation.place = equation.place_beside_atom::<R>(&engine.target(&engine.work_limit()))?;
        }
        if R::FIXED_BITS.is_none() && engine.method != Method::Series && !equation.is_root_zero() {
            let kernel = Kernel::new(Instructions::best(), Summation::default(), None);
            equation.guess = root_in_doubles(kernel, case, is_centred);
        }
        Ok(equation)
    }

    pub fn is_root_zero(&self) -> bool {
        self.place == Place::AtZero
    }

    pub fn root<R: Real>(&self, target: &Target) -> Result<Ball<R>> {
        if self.is_root_zero() { Ok(Ball::zero(target.bits as u32 + CLOSED_FORM_BITS)) } else { self.solve(target) }
    }

    /// After the search has ended in an `error`, a ball around 0 if the root is too near 0 to matter beside 1.
    pub fn root_next_to_zero<R: Real>(&self, target: &Target, error: Error) -> Result<Ball<R>> {
        let exponent = NEXT_TO_ZERO - target.bits as i64;
        for sign in [1, -1] {
            if !self.outward_excess::<R>(sign, exponent, target)?.is_some_and(|excess| excess.is_positive()) {
                return Err(error);
            }
        }
        Ok(Ball::within(Mag::power_of_two(exponent), target.bits as u32 + CLOSED_FORM_BITS))
    }

    /// What is added to the root, if it is known as a formula.
    pub fn exact_offset(&self) -> Option<Formula> {
        let mean = if self.has_mean && !self.is_centred { self.tail.law.mean()? } else { 0.into() };
        Some(self.location.clone() - &mean)
    }

    pub fn offset<R: Real>(&self, bits: u32) -> Ball<R> {
        let location = self.location.enclose(bits);
        if self.has_mean && !self.is_centred { location - self.tail.law_balls::<R>(bits).mean() } else { location }
    }

    /// The point at which the root would be x.
    pub fn argument(&self, x: Exact) -> Argument {
        if self.is_centred { Argument::Centred(x.into()) } else { Argument::Given(x.into()) }
    }

    /// The smaller tail there.
    pub fn solver<R: Real>(&self, x: Exact) -> Result<Solver<'_>> {
        Solver::new::<R>(self.engine, self.tail.at(self.argument(x)))
    }

    /// If the law has an atom, whether the tail jumps past the probability there, or on which side it reaches it.
    fn place_beside_atom<R: Real>(&self, target: &Target) -> Result<Place> {
        let Some(Mass::CompoundPoisson { count, .. }) = self.tail.law.mass() else { return Ok(Place::Unknown) };
        // A forced method may have no value at the atom, and is not needed here.
        let engine = self.engine.clone().method(Method::Auto);
        let own = Solver::new::<R>(&engine, self.tail.clone())?;
        let other = Solver::new::<R>(&engine, self.tail.other_tail())?;
        let verdict = |tail: Ball<R>, bits: f64| {
            let fine = bits as u32 + CLOSED_FORM_BITS;
            // The cdf less the probability, at 0 and just below it.
            let at_zero = (tail - Ball::from_exact(&self.probability, fine)) * self.direction;
            let just_below = match self.tail.law.half_line() {
                Some(Direction::Up) => -Ball::one(53),
                Some(Direction::Down) | None => &at_zero - (-count.enclose::<R>(fine)).exp(),
            };
            let flatness = |gap: Ball<R>| bits_below_one(&(gap / Ball::from_exact(&self.probability, 53)));
            if at_zero.is_negative() {
                Some(Place::Beside(1, flatness(at_zero)))
            } else if just_below.is_positive() {
                Some(Place::Beside(-1, flatness(just_below)))
            } else {
                (at_zero.is_positive() && just_below.is_negative()).then_some(Place::AtZero)
            }
        };
        // A tiny tail may cost far more than its complement, and a tail at 0 far more than one beside it.
        let first_bits = sign_bits::<R>()[0];
        let look =
            |solver: &Solver| solver.attempt::<R>(&target.with_bits(first_bits)).map(|tail| tail.value.to_ball());
        let is_own_larger = own.estimate.ln_size() > other.estimate.ln_size();
        let tail = if is_own_larger { look(&own) } else { look(&other).map(|other| -other + 1) };
        if let Some(place) = tail.ok().and_then(|tail| verdict(tail, first_bits)) {
            return Ok(place);
        } else if let Some((sign, flatness)) = self.side_beyond_zero::<R>(target)? {
            return Ok(Place::Beside(sign, flatness));
        }
        for bits in sign_bits::<R>() {
            let tail = own.insist_on_ball::<R>(&target.with_bits(bits))?;
            if let Some(place) = verdict(tail, bits) {
                return Ok(place);
            }
        }
        let message = "the probability cannot be told from the cdf at an end of the law's atom, so the quantile has no known digit";
        Err(Error::new(ErrorKind::Inaccurate, message))
    }

    /// ±ln(tail(x) / probability), with the sign that makes it rise with x.
    fn excess<R: Real>(&self, x: Exact, target: &Target) -> Result<Reading<R>> {
        let is_positive = x.sign() == Some(Ordering::Greater);
        let solver = match self.solver::<R>(x) {
            Ok(solver) => solver,
            // A search in a heavy tail may stride beyond the largest x that can be computed with.
            Err(reason) if self.tail.law.tail_index().is_some() => {
                return Ok(Reading::Guessed { is_above: is_positive, reason });
            }
            Err(error) => return Err(error),
        };
        let probability = Ball::<R>::from_exact(&self.probability, target.bits as u32 + 16);
        let guess = |reason| {
            let is_larger = solver.estimate.ln_size() > probability.to_wide().ln_abs();
            Ok(Reading::Guessed { is_above: is_larger == (self.direction > 0), reason })
        };
        let Attempt { value, method, .. } = match solver.insist::<R>(target) {
            Ok(attempt) => attempt,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            // Such a tail has been shown to be far below any probability that can be written.
            Err(error) if error == unwritable() => {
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

    /// ±(tail(x) − probability), with the sign that makes it rise with x, at points that are near enough to share their
    /// work. They are in rising order.
    fn gaps<R: Real>(&self, points: &[Ball<R>], target: &Target) -> Option<Vec<Ball<R>>> {
        let solver = |point: &Ball<R>| {
            let (mantissa, exponent) = point.to_parts();
            self.solver::<R>(Exact::from_binary(mantissa, exponent)).ok().filter(|solver| solver.closed_form.is_none())
        };
        let solvers: Vec<_> = points.iter().map(solver).collect::<Option<_>>()?;
        let members: Vec<_> = solvers.iter().map(Solver::member).collect();
        let shared = shared_path::attempts::<R>(&solvers[solvers.len() / 2], &members, target).unwrap_or_default();
        let mut shared = shared.into_iter();
        let probability = Ball::<R>::from_exact(&self.probability, target.bits as u32 + CLOSED_FORM_BITS);
        let gap = |solver: &Solver| {
            let attempt = shared.next().filter(|attempt| attempt.is_good(target));
            let Attempt { value, method, .. } = attempt.or_else(|| solver.insist(target).ok())?;
            self.method.set(method);
            Some((value.to_ball() - &probability) * self.direction)
        };
        solvers.iter().map(gap).collect()
    }

    /// The excess at x = sign · 2^exponent times that sign, if there is a ball for it. It is negative if the quantile
    /// lies beyond that x, and positive if the quantile lies short of it or on the other side of 0.
    fn outward_excess<R: Real>(&self, sign: i32, exponent: i64, target: &Target) -> Result<Option<Ball<R>>> {
        Ok(match self.excess::<R>(Exact::from_binary(sign.into(), exponent), &target.with_bits(SIGN_BITS[0]))? {
            Reading::Enclosed(excess) => Some(excess * sign),
            Reading::Guessed { .. } => None,
        })
    }

    /// The sign of the quantile and −log₂ of the excess next to 0, if that excess shows the quantile to lie beyond.
    fn side_beyond_zero<R: Real>(&self, target: &Target) -> Result<Option<(i32, f64)>> {
        for sign in [1, -1] {
            if let Some(excess) = self.outward_excess::<R>(sign, NEXT_TO_ZERO, target)?.filter(Ball::is_negative) {
                return Ok(Some((sign, bits_below_one(&excess))));
            }
        }
        Ok(None)
    }

    /// The likely sign of the quantile, and −log₂ of the excess at 0.
    fn side<R: Real>(&self, target: &Target) -> Result<(i32, f64)> {
        if let Place::Beside(sign, flatness) = self.place {
            return Ok((sign, flatness));
        } else if let Some(direction) = self.tail.law.half_line().filter(|_| !self.is_centred) {
            return Ok((direction.sign(), 0.0));
        }
        // With few jumps the tail is cheaper next to 0 than at it.
        if let Some(side) = self.side_beyond_zero::<R>(target)? {
            return Ok(side);
        }
        if R::FIXED_BITS.is_some() {
            let is_short_of = |sign| {
                Ok::<_, Error>(self.outward_excess::<R>(sign, LEAST_DOUBLE, target)?.is_some_and(|e| e.is_positive()))
            };
            if is_short_of(1)? && is_short_of(-1)? {
                return Err(ziv::outside_doubles(", whose size is below 5e-324,"));
            }
        }
        for bits in sign_bits::<R>() {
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

    /// A start from the normal law with the same mean and variance, or from 1 if those are not finite.
    fn start_from_moments<R: Real>(&self, target: &Target) -> Result<Start<R>> {
        let (sign, flatness) = self.side::<R>(target)?;
        let (mean, variance) = self.solver::<R>(Exact::zero())?.estimate.moments();
        if !(mean + variance).is_finite() {
            return Ok(Start { sign, size: Ball::one(53), stride: 1.0, flatness });
        }
        let ln_probability = Ball::<R>::from_exact(&self.probability, 53).to_wide().ln_abs();
        let deviations = (-2.0 * (ln_probability + LN_2)).max(0.0).sqrt() * f64::from(-self.direction);
        let size = ((mean + deviations * variance.sqrt()) * f64::from(sign)).max(0.3 * variance.sqrt());
        Ok(Start { sign, size: Ball::from_f64(size, 53), stride: (variance.sqrt() / size).clamp(1e-14, 0.7), flatness })
    }

    /// A start from a first search by either method. A search by the series alone would stray to where that is hopeless.
    fn start_from_hint<R: Real>(&self, target: &Target) -> Result<Start<R>> {
        let engine = self.engine.clone().method(Method::Auto);
        let (tail, probability, location) = (self.tail.clone(), self.probability.clone(), self.location.clone());
        let unforced = Equation { engine: &engine, tail, probability, location, method: self.method.clone(), ..*self };
        let hint = unforced.solve::<R>(&target.with_bits(HINT_BITS))?;
        let sign = if hint.is_negative() { -1 } else { 1 };
        Ok(Start { sign, size: hint.abs(), stride: (4.0 - HINT_BITS).exp2(), flatness: 0.0 })
    }

    fn solve<R: Real>(&self, target: &Target) -> Result<Ball<R>> {
        let is_series_forced = self.engine.method == Method::Series;
        let gaps = |points: &[Ball<R>], bits: f64| self.gaps(points, &target.with_bits(bits));
        if let Some(root) = self.guess.and_then(|guess| refine_root(guess, target.bits, gaps)) {
            return Ok(root);
        }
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
