//! Where the series has no value, it says why.

use tempered_stable::{Error, ErrorKind};

use crate::support::{case, row, series};

const TAIL: &str = "model=cgmy C=1 G=5 M=5 Y=0.5 quantity=sf x=0.1";

fn refusal(changes: &str) -> Error {
    series(30).evaluate(&case(&format!("{TAIL} {changes}"))).unwrap_err()
}

#[test]
fn a_hopeless_series_predicts_its_terms_and_digits() {
    for changes in ["Y=0.95", "Y=1-1e-30", "Y=1e-6", "x=1e-9", "maturity=1e4"] {
        let error = refusal(changes);
        assert_eq!(error.kind(), ErrorKind::TooCostly, "{changes}: {error}");
        let message = error.to_string();
        assert!(message.contains(" terms at ") && message.contains(" digits"), "{message}");
    }
}

#[test]
fn there_is_no_series_at_the_money_or_from_beta_one() {
    for (changes, cause) in [
        ("x=0 M=6", "x = 0"),
        ("G=4 quantity=price spot=3 strike=3 maturity=1", "x = 0"),
        ("Y=1", "beta < 1"),
        ("Y=1.5", "beta < 1"),
    ] {
        let error = refusal(changes);
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{changes}: {error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_partial_sum_on_a_pole_is_refused() {
    for case in [case(&format!("{TAIL} Y=0.5")), row(89).case, row(91).case] {
        let error = series(15).terms(12).evaluate(&case).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("pole"), "{error}");
    }
}

#[test]
fn a_refusal_does_not_cost_the_other_cases() {
    let cases = [row(4).case, case(&format!("{TAIL} Y=0.99")), row(5).case];
    let delivered: Vec<bool> = series(20).evaluate_many(&cases).iter().map(Result::is_ok).collect();
    assert_eq!(delivered, [true, false, true]);
}

#[test]
fn settings_out_of_range_are_named() {
    for (engine, name) in [(series(0), "digits"), (series(10_001), "digits"), (series(9).terms(0), "terms")] {
        let error = engine.evaluate(&row(4).case).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidOption);
        assert!(error.to_string().starts_with(name), "{error}");
    }
}
