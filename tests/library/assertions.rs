//! Testing another pricer from Rust.

use std::panic::catch_unwind;

use tempered_stable::approx::{
    abs_diff_eq, assert_abs_diff_eq, assert_relative_eq, assert_relative_ne, assert_ulps_eq, assert_ulps_ne,
};
use tempered_stable::assert_accurate;

use crate::support::{case, value};

const CALL: &str = "model=bg alpha_p=0.44 lambda_p=1.4 alpha_m=0.35 lambda_m=0.4 \
                    spot=1 strike=1.5 rate=0.02 dividend=0.05 maturity=1.2";
const HALF: &str = "model=cgmy C=1 G=5 M=5 Y=0.5 quantity=cdf x=0";

/// The double nearest to case 5 of the reference data.
fn price() -> f64 {
    "0.259919117456262041577140401435512".parse().unwrap()
}

fn complaint(assertion: fn()) -> String {
    *catch_unwind(assertion).unwrap_err().downcast().unwrap()
}

#[test]
fn approx_compares_a_value_and_a_double_in_either_order() {
    let (value, price) = (value(30, CALL), price());
    assert_relative_eq!(value, price);
    assert_relative_eq!(0.26, value, max_relative = 3.2e-4);
    assert_relative_ne!(0.26, value, max_relative = 3.1e-4);
    assert_abs_diff_eq!(value, 0.26, epsilon = 8.1e-5);
    assert_ulps_eq!(price.next_up(), value, epsilon = 0.0, max_ulps = 1);
    assert_ulps_ne!(value, price.next_up(), epsilon = 0.0, max_ulps = 0);
    assert!(value != price && !abs_diff_eq!(value, f64::NAN, epsilon = f64::INFINITY));
}

#[test]
fn on_an_exact_value_approx_answers_as_it_does_for_two_doubles() {
    use tempered_stable::approx::{relative_eq, ulps_eq};
    let half = value(30, HALF);
    for other in [0.5, 0.25, 1.0, -0.5, 0.0, 0.5f64.next_down(), f64::INFINITY, f64::NAN] {
        assert_eq!(half == other, other == 0.5);
        for size in [0.0, 0.25, 0.5, 1.0, 2.0] {
            assert_eq!(abs_diff_eq!(half, other, epsilon = size), abs_diff_eq!(0.5, other, epsilon = size));
            assert_eq!(relative_eq!(other, half, max_relative = size), relative_eq!(other, 0.5, max_relative = size));
            assert_eq!(ulps_eq!(half, other, epsilon = size), ulps_eq!(0.5, other, epsilon = size));
        }
    }
}

#[test]
fn a_value_of_few_digits_vouches_for_no_more() {
    let rough = value(2, CALL);
    assert!(!abs_diff_eq!(rough, rough.to_f64(), epsilon = 1e-30));
}

#[test]
fn a_failed_assertion_shows_the_inputs_the_truth_and_the_correct_digits() {
    assert_accurate!(price(), case(CALL), ulps = 0);
    assert_accurate!(0.26, &case(CALL), atol = 8.1e-5, rtol = 0.0);
    let message = complaint(|| assert_accurate!(0.26, case(CALL)));
    for part in ["lambda_m=0.4", "strike=1.5", "0.259919117456262041577140401436", "correct digits: 3.51"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn an_assertion_that_cannot_be_judged_fails() {
    assert!(complaint(|| assert_accurate!(f64::NAN, case(HALF))).contains("NaN"));
    assert!(complaint(|| assert_accurate!(0.5, case(HALF), rtol = -1.0)).contains("at least 0"));
    assert!(complaint(|| assert_accurate!(0.5, case(HALF), rtol = 0.1, ulps = 1)).contains("one kind"));
}
