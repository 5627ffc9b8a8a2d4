//! Identities and inequalities for all 0 ≤ β < 2, on seeded random cases with default settings.

use std::f64::consts::{PI, SQRT_2};

use proptest::prelude::*;
use proptest::sample::select;
use tempered_stable::{Engine, Exact};

use crate::support::{bound, case, distance, exact, seeded, value};

const BETAS: [&str; 11] = ["0", "1e-12", "0.2", "0.5", "pi/4", "1-1e-12", "1", "1+1e-12", "1.3", "1.7", "1.95"];
const PAYOFFS: [&str; 6] = ["call", "put", "cash-call", "cash-put", "asset-call", "asset-put"];

fn side(sign: char) -> impl Strategy<Value = String> {
    (2..60u32, select(&BETAS[..]), 11..150u32).prop_map(move |(alpha, beta, lambda)| {
        format!("alpha_{sign}={alpha}/100 beta_{sign}={beta} lambda_{sign}={lambda}/10")
    })
}

/// Its support is the whole line.
fn two_sided() -> impl Strategy<Value = String> {
    (side('p'), side('m')).prop_map(|(up, down)| format!("model=ts {up} {down}"))
}

fn model() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => two_sided(),
        1 => side('p').prop_map(|up| format!("model=ts-plus {up}")),
        1 => side('m').prop_map(|down| format!("model=ts-minus {down}")),
    ]
}

fn maturity() -> impl Strategy<Value = &'static str> {
    select(&["1/8760", "1/52", "0.5", "3"][..])
}

/// The digits of a value, for exact arithmetic, and their error bound.
fn number(digits: u32, pairs: &str) -> (Exact, f64) {
    let value = value(digits, pairs);
    (exact(&value.to_string()), bound(&value))
}

/// As [`number`], with 0 for the far tail of a one-sided law, which may be too small to read or to write.
fn number_or_zero(digits: u32, pairs: &str) -> (Exact, f64) {
    match Engine::digits(digits).evaluate(&case(pairs)) {
        Ok(value) if value.to_f64() != 0.0 => (exact(&value.to_string()), bound(&value)),
        Err(error) if !error.to_string().contains("too near 0") => panic!("{pairs}: {error}"),
        _ => (exact("0"), f64::MIN_POSITIVE),
    }
}

/// The first and second central differences of the price in one input, each with its rounding error.
fn differences(pairs: &str, input: &str, at: &str) -> [(Exact, f64); 2] {
    let [down, middle, up] = ["-1e-16", "", "+1e-16"].map(|step| number(60, &format!("{pairs} {input}={at}{step}")));
    let noise = down.1 + 2.0 * middle.1 + up.1;
    let (rise, fall) = (&up.0 - &middle.0, &middle.0 - &down.0);
    [(&(&rise + &fall) * &exact("5e15"), noise * 5e15), (&(&rise - &fall) * &exact("1e32"), noise * 1e32)]
}

/// The normal cdf, by its Taylor series for erf with positive terms, to about 1e-15 absolutely.
fn normal_cdf(d: f64) -> f64 {
    let z = (d / SQRT_2).clamp(-7.0, 7.0);
    let terms = (0..300).scan(z, |term, n| Some(std::mem::replace(term, *term * 2.0 * z * z / f64::from(2 * n + 3))));
    0.5 + terms.sum::<f64>() * (-z * z).exp() / PI.sqrt()
}

proptest! {
    #![proptest_config(seeded(32, 3))]

    /// With rate · maturity = 1, the discount factor is exactly 1/e.
    #[test]
    fn every_payoff_has_its_parity(model in model(), maturity in maturity(), strike in 40..250u32) {
        let market = format!("{model} spot=100 strike={strike}*e rate=1/({maturity}) maturity={maturity}");
        for (kind, sign, total) in [("", '+', format!("100-{strike}")), ("cash-", '-', "1/e".into()), ("asset-", '-', "100".into())] {
            let [call, put] = ["call", "put"].map(|right| number_or_zero(25, &format!("{market} payoff={kind}{right}")));
            let gap = (&exact(&format!("{total}{sign}({})", put.0)) - &call.0).to_f64().abs();
            prop_assert!(gap <= call.1 + put.1, "{kind}: {} and {}", call.0, put.0);
        }
    }

    #[test]
    fn prices_are_monotone_and_convex_in_the_strike(
        model in two_sided(), maturity in maturity(), strike in 70..150u32, step in select(&["1e-9", "0.1", "10"][..]),
    ) {
        for (payoff, direction) in [("call", -1.0), ("put", 1.0)] {
            let market = format!("{model} payoff={payoff} spot=100 rate=0.02 maturity={maturity}");
            let [low, middle, high] = [-1, 0, 1].map(|steps| number(45, &format!("{market} strike={strike}+({steps})*{step}")).0);
            let (first, second) = (&middle - &low, &high - &middle);
            prop_assert!(direction * first.to_f64() > 0.0 && direction * second.to_f64() > 0.0);
            prop_assert!((&second - &first).to_f64() > 0.0);
        }
    }

    /// The price is smooth in β, so a step of 1e-12 moves it a million times as far as one of 1e-18.
    #[test]
    fn the_price_is_continuous_across_beta_zero_and_one(
        model in two_sided(), maturity in maturity(), strike in 70..150u32, sign in select(&['p', 'm'][..]),
    ) {
        let price = |beta: &str| number(45, &format!("{model} beta_{sign}={beta} spot=100 strike={strike} maturity={maturity}")).0;
        for towards in ["0+", "1+", "1-"] {
            let limit = price(&towards[..1]);
            let [far, near] = ["1e-12", "1e-18"].map(|step| (&price(&format!("{towards}{step}")) - &limit).to_f64());
            prop_assert!(far.abs() < 1e-9 * limit.to_f64(), "{towards}: {far}");
            prop_assert!((far / near / 1e6 - 1.0).abs() < 1e-6, "{towards}: {far} and {near}");
        }
    }

    #[test]
    fn the_greeks_are_the_limits_of_differences(
        model in two_sided(), payoff in select(&PAYOFFS[..]), maturity in maturity(), strike in 70..150u32,
    ) {
        let pairs = format!("{model} payoff={payoff} spot=100 strike={strike} rate=0.03 dividend=0.01 maturity={maturity}");
        let [delta, gamma] = differences(&pairs, "spot", "100");
        let [rho, _] = differences(&pairs, "rate", "0.03");
        let [(growth, noise), _] = differences(&pairs, "maturity", maturity);
        for (name, (difference, noise)) in [("delta", delta), ("gamma", gamma), ("rho", rho), ("theta", (-&growth, noise))] {
            let (greek, _) = number(25, &format!("{pairs} quantity={name}"));
            let gap = (&greek - &difference).to_f64().abs();
            prop_assert!(gap <= 1e-20 * greek.to_f64().abs() + noise, "{name}: {greek}, not {difference}");
        }
    }

    #[test]
    fn the_tails_either_side_of_a_quantile_bracket_its_probability(
        model in model(), maturity in select(&["1/52", "0.5", "3"][..]),
        tail in select(&["0.4", "0.01", "1e-9", "1e-200"][..]), is_upper in any::<bool>(),
    ) {
        let law = format!("{model} maturity={maturity}");
        let (prefix, quantity) = if is_upper { ("1-", "sf") } else { ("", "cdf") };
        let quantile = value(35, &format!("{law} quantity=quantile probability={prefix}{tail}"));
        let Ok(x) = quantile.to_string().parse::<Exact>() else {
            // With hardly any jumps, a quantile can be below the least number that can be written as an input.
            prop_assume!(quantile.to_f64() != 0.0);
            panic!("{quantile} is no number");
        };
        let [inner, outer] = ["1-1e-34", "1+1e-34"].map(|factor| {
            let (probability, _) = number(45, &format!("{law} quantity={quantity} x=({x})*({factor})"));
            (&(&probability * &exact(&format!("1/{tail}"))) - &exact("1")).to_f64()
        });
        prop_assert!(inner * outer < 0.0, "{quantile}: {inner} and {outer}");
    }

    /// Only doubles are at hand for the normal law here. `wide.csv` holds the round trip to 30 digits.
    #[test]
    fn black_scholes_at_the_implied_volatility_gives_the_price_back(
        model in two_sided(), maturity in maturity(), strike in 70..150u32,
    ) {
        let call = format!("{model} spot=100 strike={strike} rate=0.03 dividend=0.01 maturity={maturity}");
        let time = exact(maturity).to_f64();
        let spread = value(20, &format!("{call} quantity=implied-vol")).to_f64() * time.sqrt();
        let (share, cash) = (100.0 * (-0.01 * time).exp(), f64::from(strike) * (-0.03 * time).exp());
        let d = (share / cash).ln() / spread;
        let price = share * normal_cdf(d + spread / 2.0) - cash * normal_cdf(d - spread / 2.0);
        prop_assert!(distance(&value(20, &call), &price.to_string()) < 1e-12, "{price}");
    }
}
