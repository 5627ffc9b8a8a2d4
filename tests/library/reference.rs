//! The series against values from elsewhere.

use tempered_stable::{Method, Status};

use crate::support::{SERIES_GROUPS, assert_matches, case, distance, groups, rounded, rows, series};

#[test]
fn the_series_rounds_its_groups_correctly_at_50_digits() {
    for value in assert_matches(&series(50), 50, &groups(&SERIES_GROUPS)) {
        assert_eq!(value.method(), Method::Series);
        assert!(value.is_correctly_rounded());
        assert_eq!(value.status() == Status::Proved, cfg!(feature = "mpfr"));
    }
}

#[test]
fn the_series_gives_tails_greeks_and_gamma_sides() {
    assert_matches(&series(30), 30, &rows("series-extras.csv"));
}

/// The figures are from QuantLib's test-suite/variancegamma.cpp. It prints four decimals, of which
/// only two hold for its second model.
#[test]
fn variance_gamma_agrees_with_quantlib() {
    let market = "model=vg theta=-0.5 spot=6000 rate=0.05 maturity=1";
    let (first, second) = ("sigma=0.2 nu=0.05", "sigma=0.15 nu=0.01 dividend=0.02");
    for (model, contract, published, tolerance) in [
        (first, "strike=5550", "955.1637", 5e-5),
        (first, "strike=6000", "687.2032", 5e-5),
        (first, "strike=6550", "433.7400", 5e-5),
        (first, "strike=5550 payoff=put", "234.4870", 5e-5),
        (second, "strike=6000", "457.9064", 5e-3),
        (second, "strike=6550", "228.4057", 5e-3),
    ] {
        let value = series(50).evaluate(&case(&format!("{market} {model} {contract}"))).unwrap();
        assert!(distance(&value, published) < tolerance, "{value}, not {published}");
    }
}

#[test]
fn the_expected_text_is_rounded_as_by_hand() {
    for (decimal, digits, text) in [
        ("0.0012349", 3, "0.00123"),
        ("-0.000012951", 3, "-1.30e-5"),
        ("9.9961e-5", 3, "0.000100"),
        ("999.51", 3, "1.00e3"),
        ("120.49", 3, "120"),
        ("19.96", 3, "20.0"),
        ("0", 3, "0"),
    ] {
        assert_eq!(rounded(decimal, digits), text);
    }
}
