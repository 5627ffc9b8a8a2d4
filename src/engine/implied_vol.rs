//! Black-Scholes implied volatility, from the option that is out of the money.
//!
//! Let θ = |ln(forward/strike)| and s = σ√T, and let c be that option's price over its upper limit.
//! With a = θ/s − s/2 and Mills' ratio M,
//!
//! ```text
//! c = φ(a) (M(a) − M(a + s))          1 − c = φ(a) (M(−a) + M(a + s))
//! ```
//!
//! We match the logarithm of the smaller of the two, so a price of 1e-300 loses nothing.

use std::f64::consts::{LN_2, TAU};

use num_rational::BigRational;
use num_traits::Zero;

use super::delivery::{deliver, deliver_exact};
use super::root::{Reading, Root};
use super::solver::{Estimate, Solver};
use super::{Engine, Value};
use crate::contract::{Crossing, Edge, Market, Question, ln_ratio};
use crate::effort::Effort;
use crate::error::Result;
use crate::real::{Ball, Real, Scaled};
use crate::special::mills_ratio;
use crate::{Case, Enclosure, Exact};

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    let question = Question::new(case);
    let market = question.market().expect("an implied volatility has a market");
    let is_call = log_moneyness::<R>(market, &question.maturity, 128).is_positive();
    let solver = |crossing| Solver::new::<R>(engine, Question { crossing, ..question.clone() });
    let option = solver(if is_call { Crossing::Right } else { Crossing::Left })?;
    if matches!(&option.edge, Some(Edge::Discounted(terms)) if terms.is_empty()) {
        return deliver_exact::<R>(engine, Enclosure::exact(BigRational::zero()), engine.edge_method());
    }
    deliver(engine, |effort| {
        let (finer, bits) =
            (Effort { goal: R::FIXED_BITS.map_or(effort.goal + 6.0, f64::from), ..*effort }, effort.goal as u32 + 32);
        let (amount, rate) = if is_call { (&market.spot, &market.dividend) } else { (&market.strike, &market.rate) };
        let limit = Ball::<R>::from_exact(amount, bits) * (-Ball::from_exact(&(rate * &question.maturity), bits)).exp();
        let share = |price: &Scaled<R>| Scaled { ball: &price.ball / &limit, exp10: price.exp10 }.ln_abs();
        let mut price = option.estimate::<R>(&finer)?;
        let is_complement = share(&price.value).to_f64() > -LN_2;
        if is_complement {
            // Between the poles the integral is −E min(S, K), discounted.
            price = solver(Crossing::Between)?.estimate::<R>(&finer)?;
        }
        let theta = |bits| log_moneyness::<R>(market, &question.maturity, bits) * if is_call { 1 } else { -1 };
        let total = total_volatility(theta, &share(&price.value), is_complement, effort)?;
        Ok(Estimate { value: (total / Ball::from_exact(&question.maturity, bits).sqrt()).into(), method: price.method })
    })
}

/// ln(strike/forward).
fn log_moneyness<R: Real>(market: &Market, maturity: &Exact, bits: u32) -> Ball<R> {
    ln_ratio(&market.strike, &market.spot, bits)
        - Ball::from_exact(&(&(&market.rate - &market.dividend) * maturity), bits)
}

/// The s at which ln c, or ln(1 − c), is `target`. `theta` gives θ at any precision.
fn total_volatility<R: Real>(
    theta: impl Fn(u32) -> Ball<R>,
    target: &Ball<R>,
    is_complement: bool,
    effort: &Effort,
) -> Result<Ball<R>> {
    if !target.is_finite() {
        return Ok(Ball::unknown(53));
    }
    let (depth, rough_theta) = ((-2.0 * target.to_f64()).max(0.0).sqrt(), theta(64).to_f64().abs());
    // These solve ±a = depth. Near the money, c is about s / √(2π).
    let root = (depth * depth + 2.0 * rough_theta).sqrt() + depth;
    let start = match is_complement {
        true => Ball::from_f64(root, 53),
        false => target.exp() * Ball::from_f64(TAU.sqrt(), 53) + Ball::from_f64(2.0 * rough_theta / root, 53),
    };
    let function = |s: &Ball<R>, goal: f64| {
        effort.check()?;
        let cancelled = (2.0 * (1.0 + depth).ln() - s.to_wide().ln_abs().min(0.0)) / LN_2;
        let bits = (goal + cancelled) as u32 + 16;
        let logarithm = ln_share(&theta(bits), &s.with_bits(bits), is_complement);
        Ok(Reading::Enclosed((logarithm - target) * if is_complement { -1 } else { 1 }))
    };
    Root::new(function, effort.goal, 0.0).enclose(&start, 0.25)
}

/// ln c, or ln(1 − c).
fn ln_share<R: Real>(theta: &Ball<R>, s: &Ball<R>, is_complement: bool) -> Ball<R> {
    let (ratio, half) = (theta / s, s / 2);
    let (a, b) = (&ratio - &half, ratio + half);
    // Mills' ratio is large at a negative argument, so there we take what is left of 1.
    let is_direct = if is_complement { a.to_f64() < 0.5 } else { a.to_f64() > -0.5 };
    let ratios = match is_complement == is_direct {
        true => mills_ratio(&-&a) + mills_ratio(&b),
        false => mills_ratio(&a) - mills_ratio(&b),
    };
    let logarithm = (ratios / (Ball::pi(s.bits()) * 2).sqrt()).ln() - a.square() / 2;
    if is_direct { logarithm } else { (-logarithm.exp()).ln_1p() }
}
