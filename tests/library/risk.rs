//! Expected shortfall, cumulants and logarithms, against closed forms.

use proptest::prelude::*;
use tempered_stable::{Backend, Engine, ErrorKind, Exact};

use crate::support::{assert_near, assert_refused, case, contour, distance, exact, seeded, series, value};

/// X is exponential, with the rate 2.
const EXPONENTIAL: &str = "model=ts-plus alpha_p=1 beta_p=0 lambda_p=2";
const LN_2: &str = "0.69314718055994530941723212145817656807550013436";

proptest! {
    #![proptest_config(seeded(20, 13))]

    /// It is σ² times the density at the quantile, over the probability, less the mean.
    #[test]
    fn the_shortfall_of_a_normal_law_has_its_closed_form(sigma in 1..300u32, mantissa in 1..10u32, decades in 1..40u32, is_upper: bool, mean in -9..9i32) {
        let law = format!("model=bs sigma={sigma}/100");
        let probability = format!("({}{mantissa}e-{decades})", if is_upper { "1-" } else { "" });
        let quantile = value(45, &format!("{law} quantity=quantile probability={probability}"));
        let density = value(40, &format!("{law} quantity=pdf x={quantile}"));
        let expected = format!("{sigma}*{sigma}/10000*{density}/{probability}-({mean})");
        let case = case(&format!("{law} x_shift={mean} quantity=expected-shortfall probability={probability}"));
        for engine in [series(30), contour(30)] {
            let found = engine.evaluate(&case).unwrap();
            prop_assert!(distance(&found, &expected) <= 1e-29 * found.to_f64().abs(), "{case}: {found}");
        }
    }
}

/// The sum of n jumps with the density e^(−|y|)/2 has E |S| = 2n C(2n, n) / 4ⁿ.
#[test]
fn a_shortfall_within_an_atom_is_the_mean_loss_over_the_probability() {
    let (mut sum, mut term) = (Exact::from(0), Exact::from(1));
    for n in 1..45 {
        // This is C(2n, n) / (4ⁿ n!).
        term = &term * &exact(&format!("(2*{n}-1)/(2*{n}*{n})"));
        sum = &sum + &(&term * &n.into());
    }
    let kou = "model=kou sigma=0 intensity=1 p_up=0.5 eta_p=1 eta_m=1 quantity=expected-shortfall";
    for probability in ["0.35", "0.5", "0.68"] {
        assert_near(&format!("{kou} probability={probability} x_mean=2"), &format!("({sum})/e/{probability}-2"));
    }
    // The atom 1/e is at one end of these two laws, and the mean of the second is −1/4.
    let rising = "model=ts-plus alpha_p=4 beta_p=-1 lambda_p=4 quantity=expected-shortfall probability=0.3";
    assert_eq!(value(5, rising).to_string(), "0");
    assert_near("model=ts-minus alpha_m=4 beta_m=-1 lambda_m=4 quantity=expected-shortfall probability=0.9", "1/3.6");
}

/// Minus an exponential variable has the shortfall (1 − ln p)/λ.
#[test]
fn a_shortfall_is_right_on_a_half_line_and_infinite_without_a_mean() {
    let falling = "model=ts-minus alpha_m=1 beta_m=0 lambda_m=2 quantity=expected-shortfall";
    assert_near(&format!("{falling} probability=1/e"), "1");
    assert_near(&format!("{falling} probability=0.5"), &format!("(1+{LN_2})/2"));
    assert_eq!(value(5, &format!("{falling} beta_m=0.9 lambda_m=0 probability=0.5")).to_string(), "inf");
}

#[test]
fn cumulants_have_their_closed_forms() {
    let laws: [(&str, [&str; 4]); 6] = [
        ("model=bs sigma=0.5 maturity=2 x_shift=3", ["3", "0.5", "0", "0"]),
        // θ, σ² + νθ², 2θ³ν² + 3σ²θν and 3σ⁴ν + 12σ²θ²ν² + 6θ⁴ν³.
        ("model=vg sigma=1 theta=-1 nu=2", ["-1", "3", "-14", "102"]),
        // With γ = 4: δβ/γ, δα²/γ³, 3δβα²/γ⁵ and 3δα² (α² + 4β²)/γ⁷.
        ("model=nig alpha=5 beta=3 delta=1", ["3/4", "25/64", "225/1024", "75*61/16384"]),
        ("model=merton sigma=1 intensity=2 jump_mean=-1 jump_std=2", ["-2", "11", "-26", "146"]),
        ("model=kou sigma=0 intensity=1 p_up=0.5 eta_p=1 eta_m=2 x_mean=7", ["7", "5/4", "21/8", "51/4"]),
        // A Sato process at T = 4 is twice that at T = 1.
        ("model=ts-plus alpha_p=1 beta_p=0 lambda_p=2 sato=0.5 maturity=4", ["1", "1", "2", "6"]),
    ];
    for (law, cumulants) in laws {
        for (order, expected) in (1..).zip(cumulants) {
            assert_near(&format!("{law} quantity=cumulant order={order}"), expected);
        }
    }
    let factorial = (1..100).fold(Exact::from(1), |product, n| &product * &n.into());
    let hundredth = value(200, &format!("{EXPONENTIAL} lambda_p=1 quantity=cumulant order=100"));
    assert_eq!(exact(&hundredth.to_string()), factorial);
    // At Y = 1 the mean is C ln(G/M).
    assert_near("model=cgmy C=1 G=2 M=1 Y=1 quantity=cumulant order=1", LN_2);
    let beside_one = case("model=cgmy C=1 G=2 M=1 Y=1-1e-15 quantity=cumulant order=1");
    assert!(distance(&Engine::default().backend(Backend::F64).evaluate(&beside_one).unwrap(), LN_2) < 1e-14);
}

#[test]
fn a_cumulant_of_a_power_tail_is_infinite_from_the_stability_index_on() {
    let texts =
        |law: &str| [1, 2, 3].map(|order| value(5, &format!("{law} quantity=cumulant order={order}")).to_string());
    assert_eq!(texts("model=fmls alpha=1.5 sigma=1"), ["0", "inf", "-inf"]);
    assert_eq!(texts("model=ts-plus alpha_p=1 beta_p=1 lambda_p=0"), ["inf", "inf", "inf"]);
    for (order, rule) in [("0", "at least 1"), ("101", "at most 100"), ("2.5", "a whole number")] {
        assert_refused(&format!("{EXPONENTIAL} quantity=cumulant order={order}"), ErrorKind::InvalidInput, rule);
    }
}

#[test]
fn a_logarithm_has_a_value_where_the_number_is_too_small_to_be_written() {
    for engine in [series(60), contour(60)] {
        let at = |pairs: &str| engine.evaluate(&case(pairs)).unwrap();
        // The normal density is e^(−x²/2)/√(2π), and ln √(2π) is 0.9189….
        let density = at("model=bs sigma=1 quantity=log-pdf x=1e10");
        assert!(distance(&density, "-5e19-0.91893853320467274178032973640561763986140") < 1e-39, "{density}");
    }
    assert!(distance(&value(60, &format!("{EXPONENTIAL} quantity=log-sf x=1e20")), "-2e20") < 1e-39);
    assert!(distance(&value(60, &format!("{EXPONENTIAL} quantity=log-pdf x=1e20")), &format!("{LN_2}-2e20")) < 1e-39);
    // The atom is exp(−α/λ).
    assert_eq!(
        value(3, "model=ts-plus alpha_p=1e30 beta_p=-1 lambda_p=4 quantity=log-cdf x=0").to_string(),
        "-2.50e29"
    );
}

#[test]
fn the_logarithm_of_a_tail_near_1_has_all_its_digits_in_every_backend() {
    // ln(1 − c) is −c to all these digits.
    for (x, digits) in [("50", 30), ("1e9", 30)] {
        let tail = value(digits, &format!("{EXPONENTIAL} quantity=sf x={x}"));
        assert_eq!(value(digits, &format!("{EXPONENTIAL} quantity=log-cdf x={x}")).to_string(), format!("-{tail}"));
    }
    let xs = ["1e-9", "0.01", "0.4", "3", "30", "1e4"];
    let cases = xs.map(|x| case(&format!("{EXPONENTIAL} quantity=log-sf x={x}")));
    for engine in [Engine::digits(20), Engine::default().backend(Backend::F64)] {
        for (x, found) in xs.iter().zip(engine.evaluate_many(&cases)) {
            let found = found.unwrap();
            assert!(distance(&found, &format!("-2*{x}")) < 1e-13 * found.to_f64().abs(), "{x}: {found}");
        }
    }
}

#[test]
fn the_logarithms_of_0_of_1_and_of_infinity_are_exact() {
    let text = |pairs: &str| value(5, &format!("{EXPONENTIAL} {pairs}")).to_string();
    assert_eq!(
        ["log-pdf", "log-cdf", "log-sf"].map(|name| text(&format!("quantity={name} x=-1"))),
        ["-inf", "-inf", "0"]
    );
    assert_eq!(text("quantity=log-pdf x=0 lambda_p=1"), "0");
    assert_eq!(text("quantity=log-pdf x=0 maturity=0.5"), "inf");
}

/// Next to 0 a Gamma law of the shape a has the cdf x^a / Γ(1 + a), so its mean below x is x · a/(1 + a).
#[test]
fn a_shortfall_has_a_value_where_its_quantile_is_tiny() {
    for probability in ["0.17", "0.1", "0.03"] {
        let law = format!("model=ts-plus alpha_p=0.01 beta_p=0 lambda_p=1 probability={probability}");
        let [quantile, shortfall] =
            ["quantile", "expected-shortfall"].map(|name| value(20, &format!("{law} quantity={name}")).to_f64());
        assert!((101.0 * shortfall / quantile + 1.0).abs() < 1e-14, "{quantile} {shortfall}");
    }
}
