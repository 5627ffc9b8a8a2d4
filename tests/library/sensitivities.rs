//! Derivatives in a parameter, against the oracle, identities and their limits at the ends of a range.

use proptest::prelude::*;
use proptest::sample::select;
use tempered_stable::{Backend, Case, Engine, ErrorKind, Input, Value};

use crate::support::{
    assert_encloses, assert_matches, assert_near, assert_refused, case, contour, distance, rows, rows_where, seeded,
    series, value,
};

const CALL: &str = "spot=100 strike=105 rate=0.03 dividend=0.01 maturity=0.5";
const CGMY: &str = "model=cgmy C=1 G=5 M=7";
const KOU: &str = "model=kou eta_p=4 eta_m=3";

/// Asserts that two expressions in values of 30 digits agree to 25.
#[track_caller]
fn assert_agree(found: &Value, expected: &str) {
    assert!(distance(found, expected) <= 1e-25 * (1.0 + found.to_f64().abs()), "{found}, not {expected}");
}

#[cfg(feature = "mpfr")]
#[test]
fn the_reference_rows_are_proved_and_correctly_rounded_at_50_digits() {
    let rows = rows_where("family.csv", |group| ["sensitivity", "shortfall"].contains(&group));
    let values = assert_matches(&Engine::digits(50), 50, &rows);
    assert_eq!(values.len(), 45);
    assert!(
        values.iter().all(|value| value.status() == tempered_stable::Status::Proved && value.is_correctly_rounded())
    );
}

#[test]
fn a_wide_draw_agrees_with_the_oracle_at_30_digits_and_in_doubles() {
    let mut drawn = rows("wide-risk.csv");
    drawn.retain(|row| !row.reference.is_empty());
    assert!(drawn.len() >= 300);
    assert_matches(&Engine::digits(30), 30, &drawn);
    drawn.retain(|row| row.reference.parse::<f64>().unwrap().is_normal());
    let cases: Vec<_> = drawn.iter().map(|row| row.case.clone()).collect();
    let doubles = Engine::default().backend(Backend::F64).evaluate_many(&cases);
    let delivered: Vec<_> = drawn.iter().zip(doubles).filter_map(|(row, double)| Some((row, double.ok()?))).collect();
    delivered.iter().for_each(|(row, double)| assert_encloses(double, &row.reference));
    assert!(100 * delivered.len() >= 97 * drawn.len(), "{} of {}", delivered.len(), drawn.len());
}

#[cfg(feature = "astro")]
#[test]
fn astro_gives_the_same_digits() {
    let rows = rows_where("family.csv", |group| ["sensitivity", "shortfall"].contains(&group));
    assert_matches(&Engine::digits(15).backend(Backend::Astro), 15, &rows.into_iter().step_by(4).collect::<Vec<_>>());
}

fn laws() -> impl Strategy<Value = String> {
    let index = select(&["-1.5", "-1e-12", "0", "0.4", "1-1e-12", "1", "1.6"][..]);
    (2..200u32, 5..150u32, 15..300u32, index)
        .prop_map(|(c, g, m, y)| format!("model=cgmy C={c}/100 G={g}/10 M={m}/10 Y={y}"))
}

proptest! {
    #![proptest_config(seeded(24, 13))]

    /// The law depends only on C times the maturity.
    #[test]
    fn the_derivative_in_the_intensity_is_that_in_the_maturity(law in laws(), strike in 70..140u32, months in 1..30u32) {
        let contract = format!("{law} spot=100 strike={strike} maturity={months}/12");
        let c = case(&contract).input(Input::C).unwrap().to_string();
        let theta = value(30, &format!("{contract} quantity=theta"));
        assert_agree(&value(30, &format!("{contract} wrt=C")), &format!("-({theta})*{months}/12/({c})"));
    }

    /// No parameter moves the forward, or the total probability.
    #[test]
    fn derivatives_keep_parity(law in laws(), strike in 70..140i32, wrt in select(&["C", "G", "M", "Y"][..])) {
        let at = |question: &str| value(30, &format!("{law} {CALL} strike={strike} x=({strike}-100.5)/50 wrt={wrt} {question}"));
        assert_agree(&at("payoff=call"), &at("payoff=put").to_string());
        assert_agree(&at("payoff=call"), &format!("{}-{strike}*({})", at("payoff=asset-call"), at("payoff=cash-call")));
        assert_agree(&at("payoff=cash-put"), &format!("-({})", at("payoff=cash-call")));
        assert_agree(&at("quantity=cdf"), &format!("-({})", at("quantity=sf")));
    }

    /// Vega is σ T S² times gamma, for every payoff, and for an added diffusion too.
    #[test]
    fn vega_is_a_multiple_of_gamma(sigma in 1..90u32, strike in 50..200u32, payoff in select(&["call", "cash-put", "asset-call"][..])) {
        for (law, wrt) in [("model=bs".to_owned(), "sigma"), (format!("{CGMY} Y=0.5"), "diffusion")] {
            let contract = format!("{law} {wrt}={sigma}/100 {CALL} strike={strike} payoff={payoff}");
            let gamma = value(30, &format!("{contract} quantity=gamma"));
            assert_agree(&value(30, &format!("{contract} wrt={wrt}")), &format!("{gamma}*{sigma}/100*0.5*10000"));
        }
    }
}

/// With d₁ = 1 and T = 1, vega is S e^(−1/2) / √(2π). Its square is rational in π and e.
#[test]
fn the_vega_of_black_and_scholes_has_its_closed_form_by_both_methods() {
    let case = case("model=bs sigma=2 spot=1 strike=1 maturity=1 wrt=sigma");
    for engine in [series(45), contour(45)] {
        let vega = engine.evaluate(&case).unwrap();
        assert_agree(&vega, &format!("1/(2*pi*e*{vega})"));
    }
}

#[test]
fn derivatives_that_share_a_path_have_the_digits_that_they_have_alone() {
    let strikes =
        [90, 95, 100, 105].map(|strike| case(&format!("{CGMY} Y=1.2 diffusion=0.1 sato=0.6 {CALL} strike={strike}")));
    let inputs = [Input::C, Input::G, Input::M, Input::Y, Input::Diffusion, Input::Sato];
    let derivatives = strikes.iter().flat_map(|case| inputs.map(|input| case.with_wrt(input).unwrap()));
    let cases: Vec<Case> = derivatives.chain(strikes.clone()).collect();
    let engine = Engine::digits(25);
    let doubles = engine.clone().backend(Backend::F64).tolerance(1e-9).evaluate_many(&cases);
    for ((case, shared), double) in cases.iter().zip(engine.evaluate_many(&cases)).zip(doubles) {
        let alone = engine.evaluate(case).unwrap();
        assert_eq!(shared.unwrap().to_string(), alone.to_string(), "{case}");
        assert!(double.unwrap().enclosure().overlaps(&alone.enclosure()), "{case}");
    }
}

#[test]
fn the_derivative_in_the_stability_index_loses_nothing_at_or_beside_0_and_1() {
    for centre in ["0", "1"] {
        for question in [CALL, "quantity=pdf x=0.1", "quantity=sf x=0.3 x_mean=0"] {
            let at = |offset: &str| format!("{CGMY} Y={centre}{offset} {question}");
            let (above, below) = (value(70, &at("+1e-20")), value(70, &at("-1e-20")));
            for offset in ["", "+1e-40", "-1e-40"] {
                assert_near(&format!("{} wrt=Y", at(offset)), &format!("({above}-{below})/2e-20"));
            }
            for offset in ["", "+1e-12", "-1e-7", "+1e-3"] {
                let case = case(&format!("{} wrt=Y", at(offset)));
                let double = Engine::default().backend(Backend::F64).evaluate(&case).unwrap();
                let truth = Engine::digits(20).evaluate(&case).unwrap();
                assert!(distance(&double, &truth.to_string()) < 1e-12 * truth.to_f64().abs(), "{case}: {double}");
            }
        }
    }
}

#[test]
fn at_the_end_of_a_range_a_derivative_is_the_limit_of_quotients_from_inside() {
    let merton = "model=merton sigma=0.2 jump_mean=-0.1 jump_std=0.2";
    let ends = [
        (format!("{KOU} sigma=0.2 p_up=0.3"), "intensity", "0", "+"),
        (format!("{KOU} sigma=0 intensity=1"), "p_up", "0", "+"),
        (format!("{KOU} sigma=0.1 intensity=1"), "p_up", "1", "-"),
        (merton.to_owned(), "intensity", "0", "+"),
        ("model=fmls sigma=0.2".to_owned(), "alpha", "2", "-"),
        (format!("{CGMY} Y=1.9"), "G", "0", "+"),
    ];
    for (law, wrt, end, sign) in ends {
        for question in [CALL, "quantity=cdf x=0.2", "quantity=pdf x=-0.9"] {
            let at = |place: &str| value(65, &format!("{law} {question} {wrt}={place}"));
            let quotient = format!("{sign}({}-{})/1e-30", at(&format!("{end}{sign}1e-30")), at(end));
            let derivative = value(30, &format!("{law} {question} {wrt}={end} wrt={wrt}"));
            assert!(distance(&derivative, &quotient) < 1e-22, "{law} {question}: {derivative}, not {quotient}");
        }
    }
}

#[test]
fn an_infinite_derivative_has_the_sign_of_a_small_step() {
    let questions = [
        format!("Y=0.5 {CALL}"),
        format!("Y=1 {CALL} payoff=cash-call"),
        "Y=0.5 quantity=cdf x=0.1".to_owned(),
        "Y=1.5 quantity=pdf x=-3 x_mean=0".to_owned(),
        "Y=1.5 quantity=pdf x=3 x_mean=0".to_owned(),
    ];
    for question in questions {
        let at = |inputs: &str| value(20, &format!("{CGMY} {question} {inputs}"));
        let step = at("G=1e-12").to_f64() - at("G=0").to_f64();
        assert_eq!(at("G=0 wrt=G").to_string(), if step > 0.0 { "inf" } else { "-inf" }, "{question}");
    }
}

#[test]
fn at_an_atom_a_tail_has_the_derivatives_that_it_has_just_above() {
    for (law, wrt) in [(format!("{KOU} sigma=0 intensity=1 p_up=0.3"), "eta_p"), (format!("{CGMY} Y=-1.5"), "Y")] {
        let at = |x: &str| value(15, &format!("{law} quantity=cdf wrt={wrt} x={x}")).to_string();
        assert_eq!(at("0"), at("1e-25"), "{law}");
    }
    // The cdf at 0 is the atom, exp(−α/λ).
    assert_near("model=ts-plus alpha_p=4 beta_p=-1 lambda_p=4 quantity=cdf x=0 wrt=alpha_p", "-1/(4*e)");
}

#[test]
fn a_derivative_that_is_exactly_0_is_known_to_be() {
    let zeros = [
        format!("{CGMY} Y=0.5 {CALL} wrt=diffusion"),
        format!("{CGMY} Y=0.5 {CALL} maturity=1 sato=0.6 wrt=sato"),
        format!("{KOU} sigma=0 intensity=1 p_up=0.3 {CALL} wrt=sigma"),
        format!("{KOU} sigma=0.2 intensity=1 p_up=0 {CALL} wrt=eta_p"),
        format!("{CGMY} M=5 Y=0.5 quantity=cdf x=0 wrt=Y"),
        "model=vg sigma=0.2 theta=0 nu=0.3 quantity=pdf x=0 wrt=theta".to_owned(),
        "model=nig alpha=3 beta=0 delta=1 quantity=pdf x=0 wrt=beta".to_owned(),
        "model=ts-plus alpha_p=1 beta_p=0.5 lambda_p=2 quantity=sf x=-1 wrt=beta_p".to_owned(),
    ];
    for pairs in zeros {
        assert_eq!(value(10, &pairs).to_string(), "0", "{pairs}");
    }
}

#[test]
fn a_derivative_that_does_not_exist_or_is_not_defined_is_refused_with_the_reason() {
    let unsupported = [
        (
            "model=ts-plus alpha_p=1 beta_p=1 lambda_p=2 quantity=cdf x=0.1 wrt=beta_p".to_owned(),
            "x_mean would hold the mean still",
        ),
        (format!("{KOU} sigma=0.2 intensity=1 p_up=0 eta_p=0.5 {CALL} wrt=p_up"), "no finite forward"),
        (format!("{KOU} sigma=0 intensity=1 p_up=0.3 quantity=cdf x=0 wrt=sigma"), "atom"),
        (format!("{CGMY} Y=0 maturity=0.25 quantity=pdf x=0 wrt=C"), "not smooth"),
    ];
    for (pairs, words) in unsupported {
        assert_refused(&pairs, ErrorKind::Unsupported, words);
    }
    let invalid = [
        ("wrt=sato", "sato is not given"),
        ("wrt=sigma", "one of C, G, M, Y, diffusion, sato"),
        ("wrt=spot", "must be a parameter of cgmy"),
        ("wrt=C quantity=delta", "only price, pdf, cdf and sf"),
    ];
    for (pairs, words) in invalid {
        assert_refused(&format!("{CGMY} Y=0.5 {CALL} {pairs}"), ErrorKind::InvalidInput, words);
    }
}

#[test]
fn a_case_keeps_its_derivative_through_serde_and_changes() {
    let case = case(&format!("{CGMY} Y=0.5 quantity=sf x=1 wrt=M"));
    assert_eq!(serde_json::from_str::<Case>(&serde_json::to_string(&case).unwrap()).unwrap(), case);
    let changed = case.with_input(Input::C, 2.into()).unwrap().with_x_shift(1).unwrap();
    assert_eq!(changed.to_string(), "model=cgmy C=2 G=5 M=7 Y=0.5 quantity=sf wrt=M maturity=1 x=1 x_shift=1");
}

#[test]
fn a_derivative_is_0_at_a_singular_point_where_the_value_is_even_or_constant_in_the_parameter() {
    for pairs in [
        "model=vg sigma=0.2 theta=0 nu=1.25 quantity=pdf x=0 wrt=theta",
        "model=merton sigma=0 intensity=1 jump_mean=0 jump_std=0.2 quantity=pdf x=0 wrt=jump_mean",
        "model=kou sigma=0 intensity=2 p_up=1 eta_p=5 eta_m=3 quantity=cdf x=0 wrt=eta_m",
    ] {
        assert_eq!(value(10, pairs).to_string(), "0", "{pairs}");
    }
}
