//! A regression test catches a mis-tuned COS pricer: `cargo run --example catch_cos` ends in a failed assertion.

use std::f64::consts::PI;

use num_complex::Complex64;
use tempered_stable::{Case, Contract, Error, Quantity, VarianceGamma, assert_accurate};

const SIGMA: f64 = 0.12;
const THETA: f64 = -0.14;
const NU: f64 = 0.2;
const SPOT: f64 = 100.0;
const RATE: f64 = 0.05;
const MATURITY: f64 = 1.0;

/// The pricer under test: a Variance Gamma put by the COS method of Fang and Oosterlee (2008).
/// It cuts the law off at `width` standard deviations.
fn cos_put(strike: f64, width: f64) -> f64 {
    let cumulant = |z: Complex64| -(1.0 - THETA * NU * z - SIGMA * SIGMA * NU / 2.0 * z * z).ln() * MATURITY / NU;
    // ln(S_T / strike) = shift + X.
    let shift = (SPOT / strike).ln() + RATE * MATURITY - cumulant(1.0.into()).re;
    let reach = width * ((SIGMA * SIGMA + NU * THETA * THETA) * MATURITY).sqrt();
    let start = shift + THETA * MATURITY - reach;
    let term = |k: u32| {
        let u = f64::from(k) * PI / (2.0 * reach);
        let (z, (sin, cos)) = (Complex64::new(0.0, u), (-u * start).sin_cos());
        let payoff = if k == 0 { -start } else { sin / u } - (cos + u * sin - start.exp()) / (1.0 + u * u);
        (cumulant(z) + z * (shift - start)).exp().re * payoff * if k == 0 { 0.5 } else { 1.0 }
    };
    strike * (-RATE * MATURITY).exp() / reach * (0..1024).map(term).sum::<f64>()
}

fn test_pricer(width: f64) -> Result<(), Error> {
    // As text the inputs read well in a failure. An f64 would mean that very double.
    let model = VarianceGamma { sigma: SIGMA.to_string(), theta: THETA.to_string(), nu: NU.to_string() }.build()?;
    for strike in [80.0, 100.0, 120.0] {
        let put = Contract::put().spot(SPOT).strike(strike).rate(RATE.to_string()).maturity(MATURITY).build()?;
        let case = Case::of_contract(&model, &put, Quantity::Price)?;
        assert_accurate!(cos_put(strike, width), case, rtol = 1e-9);
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    test_pricer(14.0)?;
    println!("A range of 14 standard deviations passes. One of 5 is too narrow for these tails:");
    test_pricer(5.0)
}

#[test]
fn a_wide_range_passes() -> Result<(), Error> {
    test_pricer(14.0)
}

#[test]
#[should_panic(expected = "`cos_put(strike, width)` is not accurate")]
fn a_narrow_range_is_caught() {
    test_pricer(5.0).unwrap();
}
