//! Expected shortfall at the probability p. It is the least value of the convex function h(x) = E (x − X)⁺ / p − x, which
//! h takes at the quantile. The slope of h is cdf(x)/p − 1, so half the digits of the quantile are enough.

use super::quantile::Equation;
use super::settings::Engine;
use super::solver::{Attempt, CLOSED_FORM_BITS, Solver};
use super::value::Value;
use super::ziv;
use crate::contract::{Case, Quantity};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Exact;
use crate::integral::{Integral, unwritable};
use crate::law::{Direction, Formula};
use crate::model::Input;
use crate::real::{Ball, Mag, Real};
use crate::target::Target;

/// The bits of the quantile and of the slope, beyond half of the target's.
const EXTRA_BITS: f64 = 10.0;

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    let put = Integral::new(case);
    if put.law.infinite_moment(1) == Some(Direction::Down) {
        return ziv::infinity::<R>(engine, false);
    }
    let equation = Equation::new::<R>(engine, &case.with_quantity(Quantity::Quantile)?)?;
    let probability = case.required(Input::Probability);
    // If the quantile is the end of a half line, E (−X)⁺ is 0 or minus the mean.
    let exact_put = put.law.half_line().filter(|_| equation.is_root_zero()).and_then(|direction| match direction {
        Direction::Up => Some(Formula::from(0)),
        Direction::Down => put.law.mean().map(|mean| -mean),
    });
    if let Some((put, offset)) = exact_put.zip(equation.exact_offset()) {
        return ziv::value_of_number::<R>(engine, &(put / &probability.into() - &offset));
    }
    ziv::refine(engine, |target| {
        let bits = target.bits as u32 + CLOSED_FORM_BITS;
        let coarse = target.with_bits(target.bits / 2.0 + EXTRA_BITS);
        let root = equation.root::<R>(&coarse).or_else(|error| equation.root_next_to_zero(target, error))?;
        let (mantissa, exponent) = root.to_parts();
        let x = Exact::from_binary(mantissa, exponent);
        let solver = Solver::new::<R>(engine, put.at(equation.argument(x.clone())))?;
        let Attempt { value, method, .. } = solver.insist::<R>(target).map_err(about_the_put)?;
        let probability = Ball::<R>::from_exact(probability, bits);
        let mut shortfall = value.to_ball() / &probability - root.midpoint() - equation.offset(bits);
        if !root.radius().is_zero() {
            shortfall.widen(gap::<R>(&equation, x, &coarse)? / probability.lower() * root.radius());
        }
        Ok(Attempt::new(shortfall.into(), method))
    })
}

/// A bound on |cdf(x) − p|.
fn gap<R: Real>(equation: &Equation, x: Exact, target: &Target) -> Result<Mag> {
    let tail = equation.solver::<R>(x)?.insist_on_ball::<R>(target)?;
    Ok((tail - Ball::from_exact(&equation.probability, target.bits as u32 + CLOSED_FORM_BITS)).upper())
}

/// An error of the integral, such that it is not taken for a statement about the shortfall.
fn about_the_put(error: Error) -> Error {
    if error != unwritable() {
        return error;
    }
    Error::new(ErrorKind::Unsupported, "the mean loss beyond the quantile is too near 0 to be computed with")
}
