//! Identities that hold for all parameters, on seeded random ones.

use proptest::prelude::*;
use proptest::sample::select;
use tempered_stable::Value;

use crate::support::{bound, case, distance, rounded, seeded, series};

const DIGITS: u32 = 20;

#[derive(Clone, Copy, Debug)]
struct Side {
    alpha_in_hundredths: u32,
    beta: &'static str,
    lambda: u32,
}

/// Light sides keep |κ(1)| below 0.3, so that the strikes below stay away from the money.
fn side() -> impl Strategy<Value = Side> {
    let beta = select(&["0", "0", "0.137", "1/4", "1/3", "pi/7", "0.5", "0.5-1e-15"][..]);
    (3..20u32, beta, 2..6u32).prop_map(|(alpha_in_hundredths, beta, lambda)| Side { alpha_in_hundredths, beta, lambda })
}

fn model(up: Side, down: Side) -> String {
    let pairs = |side: Side, sign: char| {
        let Side { alpha_in_hundredths: alpha, beta, lambda } = side;
        format!("alpha_{sign}={alpha}/100 beta_{sign}={beta} lambda_{sign}={lambda}")
    };
    format!("model=ts {} {}", pairs(up, 'p'), pairs(down, 'm'))
}

fn strike() -> impl Strategy<Value = u32> {
    prop_oneof![25..45u32, 220..400u32]
}

fn argument() -> impl Strategy<Value = f64> {
    prop_oneof![-200..-50, 50..200].prop_map(|hundredths| f64::from(hundredths) / 100.0)
}

fn evaluate(digits: u32, pairs: &str) -> Value {
    series(digits).evaluate(&case(pairs)).unwrap()
}

proptest! {
    #![proptest_config(seeded(24, 2))]

    /// With rate · maturity = 1, the discount factor is exactly 1/e.
    #[test]
    fn a_call_less_a_put_is_the_forward(up in side(), down in side(), strike in strike()) {
        let market = format!("{} spot=100 strike={strike}*e rate=2 maturity=0.5", model(up, down));
        let [call, put] = ["call", "put"].map(|payoff| evaluate(DIGITS, &format!("{market} payoff={payoff}")));
        let gap = distance(&call, &format!("{put}+100-{strike}"));
        prop_assert!(gap <= bound(&call) + bound(&put));
    }

    #[test]
    fn swapping_the_sides_mirrors_the_law(up in side(), down in side(), x in argument()) {
        for (quantity, mirrored) in [("pdf", "pdf"), ("sf", "cdf")] {
            let value = evaluate(DIGITS, &format!("{} quantity={quantity} x={x}", model(up, down)));
            let image = evaluate(DIGITS, &format!("{} quantity={mirrored} x={}", model(down, up), -x));
            prop_assert_eq!(value.to_string(), image.to_string());
        }
    }

    /// With the share as numeraire, a call on it is a put on cash, under the mirrored and tilted law.
    #[test]
    fn a_call_is_a_put_under_the_dual_law(up in side(), down in side(), strike in strike()) {
        let dual = model(Side { lambda: down.lambda + 1, ..down }, Side { lambda: up.lambda - 1, ..up });
        let call = format!("{} spot=100 strike={strike} rate=0.05 dividend=0.01 maturity=0.7", model(up, down));
        let put = format!("{dual} payoff=put spot={strike} strike=100 rate=0.01 dividend=0.05 maturity=0.7");
        prop_assert_eq!(evaluate(DIGITS, &call).to_string(), evaluate(DIGITS, &put).to_string());
    }

    #[test]
    fn fewer_digits_are_the_rounding_of_more(up in side(), down in side(), strike in strike(), digits in 1..25u32) {
        let call = format!("{} spot=100 strike={strike} rate=0.03 maturity=0.4", model(up, down));
        let (short, long) = (evaluate(digits, &call), evaluate(digits + 12, &call));
        prop_assert_eq!(short.to_string(), rounded(&long.to_string(), digits as usize));
        prop_assert!(short.enclosure().overlaps(&long.enclosure()));
    }
}
