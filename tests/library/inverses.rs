//! Quantiles and implied volatilities, against closed forms that mpmath inverted by bisection at 90 digits.

use tempered_stable::{Backend, Engine, ErrorKind};

use crate::support::{LAPLACE, bound, case, contour, distance, rounded, series, try_case, value};

fn assert_inverse(pairs: &str, expected: &str) {
    for engine in [Engine::digits(40), contour(40)] {
        let value = engine.evaluate(&case(pairs)).unwrap_or_else(|error| panic!("{pairs}: {error}"));
        assert_eq!(value.to_string(), rounded(expected, 40), "{pairs}");
    }
    #[cfg(feature = "astro")]
    {
        let value = Engine::digits(15).backend(Backend::Astro).evaluate(&case(pairs)).unwrap();
        assert_eq!(value.to_string(), rounded(expected, 15), "{pairs}");
    }
    let double = Engine::default().backend(Backend::F64).evaluate(&case(pairs));
    let double = double.unwrap_or_else(|error| panic!("{pairs} in doubles: {error}"));
    assert!(distance(&double, expected) <= bound(&double), "{pairs}: {double}");
    assert!(bound(&double) < 1e-9 * double.to_f64().abs(), "{pairs}: {double} ± {}", double.error_bound());
}

#[test]
fn gamma_quantiles_invert_the_incomplete_gamma_function() {
    for (shape, probability, quantile) in [
        ("2.5", "0.5", "0.7252433651825878861930179627707624469809501899"),
        ("2.5", "1e-300", "5.389012967638547245372205836050801231943373284e-121"),
        ("2.5", "1-1e-300", "233.4400976088378116549020033045964837588002912"),
        ("0.01", "0.3", "9.724723972486240338109151294391784645409778708e-54"),
        ("400", "0.99", "149.3307092762527259265207128035556314610923158"),
    ] {
        let up = format!("model=ts-plus alpha_p={shape} beta_p=0 lambda_p=3 probability={probability}");
        assert_inverse(&format!("{up} quantity=quantile"), quantile);
        let down = format!("model=ts-minus alpha_m={shape} beta_m=0 lambda_m=3 probability=1-({probability})");
        assert_eq!(value(40, &format!("{down} quantity=quantile")).to_string(), rounded(&format!("-{quantile}"), 40));
    }
}

/// With β = ½ the law is inverse Gaussian, here with mean √(π/2) and shape 2π.
const INVERSE_GAUSSIAN: &str = "model=ts-plus alpha_p=1 beta_p=0.5 lambda_p=2 quantity=quantile";
const LOWER_QUARTILE: &str = "0.8523949813569702267671111981155744363097836658";

#[test]
fn inverse_gaussian_quantiles_are_right_far_into_both_wings() {
    for (probability, quantile) in [
        ("0.25", LOWER_QUARTILE),
        ("1e-200", "0.006801815458978783966357178909200905681012394777"),
        ("1-1e-200", "228.3369468002160074061184503687694413450992764"),
    ] {
        assert_inverse(&format!("{INVERSE_GAUSSIAN} probability={probability}"), quantile);
    }
}

#[test]
fn a_forced_series_gives_a_quantile() {
    let quantile = series(40).evaluate(&case(&format!("{INVERSE_GAUSSIAN} probability=0.25"))).unwrap();
    assert_eq!(quantile.to_string(), rounded(LOWER_QUARTILE, 40));
}

/// The cdf is 0.6 e^(2x) below 0, and the sf is 0.4 e^(−3x) above.
#[test]
fn a_quantile_keeps_its_digits_next_to_zero() {
    for (probability, quantile) in [("0.6/e", "-0.5"), ("1-0.4/(e*e*e)", "1"), ("0.6+1.2e-60", "1e-60")] {
        let value = value(30, &format!("{LAPLACE} quantity=quantile probability={probability}"));
        assert_eq!(distance(&value, quantile), 0.0, "{probability}: {value}");
    }
}

#[test]
fn a_probability_outside_the_open_unit_interval_is_named() {
    for probability in ["0", "1", "-0.1", "1.5"] {
        let error = try_case(&format!("{INVERSE_GAUSSIAN} probability={probability}")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert!(error.to_string().contains("probability"), "{error}");
    }
}

/// Deep in the money, the time value is 1e-201 of the price or less.
#[test]
fn calls_and_puts_have_the_same_implied_volatility_far_into_both_wings() {
    for (strike, volatility) in [
        ("1", "0.5066942062715995975963923628484878775744214126"),
        ("0.5", "0.5978040936309792999053742289566549594575540361"),
        ("1.2", "0.5196534775049363177781335401153662049761565767"),
        ("1e100", "6.847495196211225945925318053589075405592844948"),
        ("1e-100", "6.847495196211225945925318053589075405592844948"),
    ] {
        for payoff in ["call", "put"] {
            assert_inverse(
                &format!("{LAPLACE} quantity=implied-vol payoff={payoff} spot=1 strike={strike}"),
                volatility,
            );
        }
    }
}

#[test]
fn an_option_with_no_time_value_has_no_volatility() {
    let call = "model=ts-minus alpha_m=0.05 beta_m=0.5 lambda_m=3 spot=100 strike=120 maturity=1";
    for payoff in ["call", "put"] {
        assert_eq!(value(30, &format!("{call} quantity=implied-vol payoff={payoff}")).to_string(), "0");
    }
}
