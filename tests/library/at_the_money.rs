//! Gamma laws at x = 0, against closed forms. With a = α₊T, b = α₋T and L = λ₊ + λ₋,
//!
//! ```text
//! sf(0)  = 1 − I(λ₊/L; a, b)
//! pdf(0) = λ₊^a λ₋^b Γ(a + b − 1) / (Γ(a) Γ(b) L^(a + b − 1))
//! ```

use crate::support::{case, distance, exact, series};

fn assert_equals(pairs: &str, closed_form: &str) {
    let value = series(40).evaluate(&case(pairs)).unwrap();
    assert!(value.enclosure().contains(&exact(closed_form)), "{pairs}: {value}, not {closed_form}");
    assert!(distance(&value, closed_form) < 1e-39, "{pairs}: {value}");
}

fn bilateral_gamma(quantity: &str, [a, b, lambda_p, lambda_m]: [f64; 4]) -> String {
    format!("model=bg alpha_p={a} alpha_m={b} lambda_p={lambda_p} lambda_m={lambda_m} x=0 quantity={quantity}")
}

#[test]
fn the_tails_are_incomplete_beta_functions() {
    for (parameters, sf) in [
        ([2.0, 3.0, 2.0, 3.0], "297/625"),
        ([0.5, 0.5, 1.0, 3.0], "2/3"),
        ([0.5, 0.5, 3.0, 1.0], "1/3"),
        ([1.0, 0.5, 5.0, 4.0], "2/3"),
        ([0.25, 1.0, 1.0, 15.0], "1/2"),
    ] {
        assert_equals(&bilateral_gamma("sf", parameters), sf);
        assert_equals(&bilateral_gamma("cdf", parameters), &format!("1-{sf}"));
    }
}

#[test]
fn the_density_is_a_ratio_of_gamma_functions() {
    assert_equals(&bilateral_gamma("pdf", [2.0, 3.0, 2.0, 3.0]), "324/625");
    assert_equals(&bilateral_gamma("pdf", [1.5, 1.5, 1.0, 4.0]), "32/(25*pi)");
    assert_equals(&bilateral_gamma("pdf", [1.0, 0.5, 5.0, 4.0]), "10/3");
    assert_equals("model=vg sigma=0.2 theta=0 nu=0.5 maturity=0.75 quantity=pdf x=0", "10/pi");
}

#[test]
fn the_density_is_infinite_unless_the_shapes_add_up_to_more_than_one() {
    for shape in [0.25, 0.5] {
        let density = case(&bilateral_gamma("pdf", [0.5, shape, 2.0, 3.0]));
        assert_eq!(series(20).evaluate(&density).unwrap().to_string(), "inf");
    }
}

/// With a = T/ν and c = σ √(ν/2) = 1/10, x is 0 at K = S (1 − c²)^a. There the call is
/// K / (2 Γ(a)) · Σ Γ(n/2 + a) / Γ(n/2 + 1) · cⁿ over n ≥ 1, a geometric sum for integer a.
#[test]
fn the_symmetric_variance_gamma_call_is_a_power_series() {
    let model = "model=vg sigma=0.2 theta=0 nu=0.5 spot=100";
    assert_equals(&format!("{model} maturity=0.5 strike=99"), "99/18");
    assert_equals(&format!("{model} maturity=1 strike=98.01"), "98.01*7/81");
}
