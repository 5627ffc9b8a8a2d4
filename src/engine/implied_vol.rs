//! Black-Scholes implied volatility, from the option that is out of the money. `black_scholes.rs` has the symbols.

use std::f64::consts::LN_2;

use super::black_scholes::{self, first_guess};
use super::root::{Reading, RootSearch};
use super::settings::Engine;
use super::solver::{Attempt, Solver};
use super::value::Value;
use super::ziv;
use crate::contract::Case;
use crate::error::{Error, Result};
use crate::integral::{ClosedForm, Crossing, Discounted, Integral, Market, discounted_sum, ln_ratio, unwritable};
use crate::law::Formula;
use crate::real::{Ball, Real, Scaled};
use crate::special::mills_ratio;
use crate::target::Target;

/// The bits beyond the target for the model's price, and for the numbers that it is combined with.
const PRICE_BITS: f64 = 6.0;
const GUARD_BITS: u32 = 32;

pub(super) fn evaluate<R: Real>(engine: &Engine, case: &Case) -> Result<Value> {
    let integral = Integral::new(case);
    let market = integral.payout.market().expect("an implied volatility has a market");
    let maturity = &integral.payout.maturity;
    let is_call = log_moneyness::<R>(market, maturity, 128).is_positive();
    let solver = |crossing| Solver::new::<R>(engine, integral.crossing_at(crossing));
    let option = solver(if is_call { Crossing::Right } else { Crossing::Left })?;
    if matches!(&option.closed_form, Some(ClosedForm::Sum(terms)) if terms.is_empty()) {
        return ziv::value_of_number::<R>(engine, &0.into());
    }
    // A call is worth less than the asset, and a put less than the strike.
    let (amount, rate) = if is_call { (&market.spot, &market.dividend) } else { (&market.strike, &market.rate) };
    let upper_limit = [Discounted { amount: amount.clone(), rate: rate.clone() }];
    ziv::refine(engine, |target| {
        let finer = target.with_bits(R::FIXED_BITS.map_or(target.bits + PRICE_BITS, f64::from));
        let bits = target.bits as u32 + GUARD_BITS;
        let upper_limit = discounted_sum::<R>(&upper_limit, maturity, bits);
        let ln_share = |price: &Scaled<R>| Scaled::new(&price.ball / &upper_limit, price.exp10).ln_abs();
        let mut price = option.attempt::<R>(&finer).map_err(about_the_price)?;
        let is_complement = ln_share(&price.value).to_f64() > -LN_2;
        if is_complement {
            // Between the poles the integral is −E min(S, K), discounted.
            price = solver(Crossing::Between)?.attempt::<R>(&finer).map_err(about_the_price)?;
        }
        let theta = |bits| log_moneyness::<R>(market, maturity, bits) * if is_call { 1 } else { -1 };
        let total = total_volatility(theta, &ln_share(&price.value), is_complement, target)?;
        Ok(Attempt::new((total / maturity.enclose::<R>(bits).sqrt()).into(), price.method))
    })
}

/// An error of the price, such that it is not taken for a statement about the volatility.
fn about_the_price(error: Error) -> Error {
    if error != unwritable() {
        return error;
    }
    Error::new(error.kind(), "the price is within 10^(-1e18) of one of its limits, which is too near to be inverted")
}

/// ln(strike/forward).
fn log_moneyness<R: Real>(market: &Market, maturity: &Formula, bits: u32) -> Ball<R> {
    let enclose = |number: &Formula| number.enclose::<R>(bits);
    ln_ratio(&market.strike, &market.spot, &enclose) - enclose(&((market.rate.clone() - &market.dividend) * maturity))
}

/// The s at which ln c, or ln(1 − c), is `wanted`. `theta` gives θ at any precision.
fn total_volatility<R: Real>(
    theta: impl Fn(u32) -> Ball<R>,
    wanted: &Ball<R>,
    is_complement: bool,
    target: &Target,
) -> Result<Ball<R>> {
    if !wanted.is_finite() {
        return Ok(Ball::unknown(53));
    }
    let depth = (-2.0 * wanted.to_f64()).max(0.0).sqrt();
    let start = first_guess(theta(64).to_f64().abs(), wanted, is_complement, |number| Ball::from_f64(number, 53));
    let function = |s: &Ball<R>, goal: f64| {
        target.check_interrupt()?;
        // The two Mills' ratios agree in about this many bits.
        let cancelled = (2.0 * (1.0 + depth).ln() - s.to_wide().ln_abs().min(0.0)) / LN_2;
        let bits = (goal + cancelled) as u32 + 16;
        let root_two_pi = (Ball::pi(bits) * 2).sqrt();
        let logarithm =
            black_scholes::ln_share(&theta(bits), &s.with_bits(bits), is_complement, &root_two_pi, mills_ratio);
        Ok(Reading::Enclosed((logarithm - wanted) * if is_complement { -1 } else { 1 }))
    };
    RootSearch::new(function, target.bits, 0.0).enclose(&start, 0.25)
}
