//! Zeros, infinities, a hidden x = 0 and ties. Each ends, with a value or a clear message.

use tempered_stable::{Engine, ErrorKind};

use crate::support::{LAPLACE, case, contour, distance, exact, value};

/// X > 0 and κ(1) < 0.1, so with a spot of 100 and no rates the share ends above 90.
const RISING: &str = "model=ts-plus alpha_p=0.05 beta_p=0.5 lambda_p=3 spot=100 maturity=1";
const FALLING: &str = "model=ts-minus alpha_m=0.05 beta_m=0.5 lambda_m=3 spot=100 maturity=1";

#[test]
fn an_option_that_cannot_pay_is_exactly_zero_with_all_its_greeks() {
    for (market, right) in [(format!("{RISING} strike=80"), "put"), (format!("{FALLING} strike=120"), "call")] {
        for kind in ["", "cash-", "asset-"] {
            for quantity in ["price", "delta", "gamma", "theta", "rho"] {
                let zero = value(30, &format!("{market} rate=0.01 payoff={kind}{right} quantity={quantity}"));
                assert_eq!((zero.to_string(), zero.error_bound()), ("0".to_owned(), "0".to_owned()));
            }
        }
    }
}

#[test]
fn an_option_that_must_pay_is_a_forward() {
    for (quantity, text) in [("price", "20.0"), ("delta", "1.00"), ("gamma", "0"), ("theta", "0"), ("rho", "80.0")] {
        assert_eq!(value(3, &format!("{RISING} strike=80 quantity={quantity}")).to_string(), text);
    }
}

#[test]
fn a_one_sided_law_has_nothing_on_the_other_half_line() {
    let law = "model=ts-plus alpha_p=1 beta_p=0.9 lambda_p=3";
    for x in ["0", "-1e-30", "-5"] {
        for (quantity, text) in [("pdf", "0"), ("cdf", "0"), ("sf", "1.00")] {
            assert_eq!(value(3, &format!("{law} quantity={quantity} x={x}")).to_string(), text);
        }
    }
}

#[test]
fn a_gamma_density_at_zero_is_infinite_lambda_or_zero() {
    for (shape, text) in [("0.99", "inf"), ("1", "3.00"), ("1.01", "0")] {
        let density = format!("model=ts-plus alpha_p={shape} beta_p=0 lambda_p=3 quantity=pdf x=0");
        assert_eq!(value(3, &density).to_string(), text);
    }
}

/// With G = M − 1 the cumulant vanishes at 1, so S = K and rate = dividend put x at 0.
const HIDDEN_ZERO: &str = "model=cgmy C=1 G=4 M=5 spot=100 strike=100 rate=0.03 dividend=0.03 maturity=0.25";

#[test]
fn at_a_hidden_zero_a_call_equals_its_put_and_lies_between_its_neighbours() {
    for beta in ["0", "0.1", "0.5", "1", "1.5"] {
        let price = |change: &str| value(30, &format!("{HIDDEN_ZERO} Y={beta} {change}"));
        assert_eq!(price("").to_string(), price("payoff=put").to_string());
        let [above, at, below] = ["strike=100-1e-20", "", "strike=100+1e-20"].map(|strike| price(strike).to_string());
        for (larger, smaller) in [(&above, &at), (&at, &below)] {
            let fall = (&exact(larger) - &exact(smaller)).to_f64();
            assert!(fall > 0.0 && fall < 1e-20, "{beta}: {larger}, then {smaller}");
        }
    }
}

#[test]
fn at_the_pole_of_the_density_a_calls_gamma_is_infinite_and_a_digitals_does_not_exist() {
    let gamma = format!("{HIDDEN_ZERO} Y=0 quantity=gamma");
    assert_eq!(value(30, &gamma).to_string(), "inf");
    let error = Engine::digits(30).evaluate(&case(&format!("{gamma} payoff=cash-call"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("x = 0"), "{error}");
}

#[test]
fn short_decimals_come_out_exactly_at_zero_and_far_out() {
    for (contract, closed_form) in [
        ("strike=1", "0.2"),
        ("strike=1 payoff=cash-call", "0.4"),
        ("strike=1 quantity=delta", "0.6"),
        ("strike=1 quantity=gamma", "1.2"),
        ("strike=2", "0.05"),
        ("strike=1e150", "2e-301"),
        ("strike=1e-1000 payoff=put", "2e-3001"),
    ] {
        for engine in [Engine::digits(30), contour(30)] {
            let value = engine.evaluate(&case(&format!("{LAPLACE} spot=1 {contract}"))).unwrap();
            assert_eq!(exact(&value.to_string()), exact(closed_form), "{contract}");
            assert!(value.is_correctly_rounded());
        }
    }
}

#[test]
fn a_symmetric_law_has_half_its_mass_below_zero() {
    for beta in ["0", "0.5", "1", "1.7"] {
        let law = format!("model=cgmy C=1 G=5 M=5 Y={beta}");
        assert_eq!(value(5, &format!("{law} quantity=cdf x=0")).to_string(), "0.50000");
        assert_eq!(value(5, &format!("{law} quantity=quantile probability=0.5")).to_string(), "0");
    }
}

#[test]
fn a_known_tie_rounds_to_even() {
    for (strike, text) in [("87.5", "12"), ("86.5", "14")] {
        let forward = value(2, &format!("{RISING} strike={strike}"));
        assert_eq!(forward.to_string(), text);
        assert!(forward.is_correctly_rounded());
    }
}

/// The put is exactly 0.025.
#[test]
fn a_tie_that_cannot_be_decided_is_within_one_unit_and_says_so() {
    let put = value(1, &format!("{LAPLACE} spot=1 strike=0.5 payoff=put"));
    assert!(distance(&put, "0.025") < 0.0051, "{put}");
    assert!(!put.is_correctly_rounded());
    assert!(put.message().is_some_and(|message| message.contains("rounding tie")), "{:?}", put.message());
}

#[test]
fn a_near_tie_is_decided() {
    for (strike, text) in [("0.5-1e-100", "0.02"), ("0.5+1e-100", "0.03")] {
        let put = value(1, &format!("{LAPLACE} spot=1 strike={strike} payoff=put"));
        assert_eq!(put.to_string(), text);
        assert!(put.is_correctly_rounded());
    }
}
