//! A batch shares work between strikes, and gives what each case gives alone.

use tempered_stable::{Backend, Case, Engine};

use crate::support::{bound, case, contour, distance};

const MODELS: [&str; 5] = [
    "model=cgmy C=1 G=5 M=5 Y=0.5 maturity=1",
    "model=cgmy C=0.1 G=3 M=9 Y=1.5 maturity=1/52",
    "model=ts alpha_p=0.3 beta_p=1 lambda_p=1+1e-6 alpha_m=0.5 beta_m=0 lambda_m=2 maturity=0.5",
    "model=vg sigma=0.12 theta=-0.14 nu=0.2 maturity=0.025",
    "model=ts-minus alpha_m=0.4 beta_m=0.6 lambda_m=3 maturity=0.5",
];
/// Out of order, with a duplicate, near neighbours and both far wings.
const STRIKES: [&str; 14] =
    ["100", "90", "110", "95", "105", "100", "100+1e-20", "80", "125", "50", "200", "1e-3", "1e5", "99.5"];

fn ladder(model: &str, contracts: &[&str]) -> Vec<Case> {
    let rung =
        |strike| contracts.iter().map(move |contract| format!("{model} spot=100 rate=0.03 strike={strike} {contract}"));
    STRIKES.iter().flat_map(rung).map(|pairs| case(&pairs)).collect()
}

fn assert_same_text(engine: &Engine, cases: &[Case]) {
    let batch = engine.evaluate_many(cases);
    assert_eq!(batch.len(), cases.len());
    for (case, shared) in cases.iter().zip(batch) {
        assert_eq!(shared.unwrap().to_string(), engine.evaluate(case).unwrap().to_string(), "{case}");
    }
}

#[test]
fn calls_and_puts_of_several_models_keep_their_digits_and_their_order() {
    let mut cases: Vec<Case> = MODELS.iter().flat_map(|model| ladder(model, &["payoff=call", "payoff=put"])).collect();
    cases.sort_by_key(|case| case.payoff().to_string());
    assert_same_text(&Engine::digits(25), &cases);
}

#[test]
fn digitals_and_greeks_keep_their_digits() {
    let contracts =
        ["payoff=cash-call", "payoff=asset-put", "quantity=delta", "quantity=gamma", "quantity=theta", "quantity=rho"];
    assert_same_text(&contour(20), &ladder(MODELS[0], &contracts));
}

#[test]
fn spots_and_rates_may_differ_along_a_ladder() {
    assert_same_text(&contour(20), &ladder(MODELS[1], &["spot=101 rate=-0.01", "spot=7 dividend=0.2 payoff=put"]));
}

#[test]
fn the_law_keeps_its_digits_across_zero() {
    let points = ["-30", "-1", "-0.2", "-0.1", "-1e-14", "0", "1e-14", "0.1", "0.2", "1", "30"];
    let row = |quantity| points.map(|x| case(&format!("{} quantity={quantity} x={x}", MODELS[0])));
    assert_same_text(&contour(20), ["pdf", "cdf", "sf"].map(row).as_flattened());
}

#[test]
fn a_ladder_of_hundreds_of_strikes_keeps_its_digits() {
    let cases: Vec<Case> = (0..300).map(|step| case(&format!("{} spot=100 strike=100+{step}/7", MODELS[0]))).collect();
    assert_same_text(&Engine::digits(12), &cases);
}

#[cfg(feature = "astro")]
#[test]
fn a_ladder_on_astro_keeps_its_digits() {
    assert_same_text(&contour(12).backend(Backend::Astro), &ladder(MODELS[3], &["payoff=call", "payoff=put"]));
}

/// Other nodes round otherwise, so doubles may differ in their last bits.
#[test]
fn a_ladder_in_doubles_is_accurate_and_within_its_bounds() {
    for model in MODELS {
        let cases = ladder(model, &["payoff=call", "payoff=put"]);
        let doubles = Engine::default().backend(Backend::F64).evaluate_many(&cases);
        for ((case, double), truth) in cases.iter().zip(doubles).zip(Engine::digits(25).evaluate_many(&cases)) {
            let truth = truth.unwrap();
            if truth.to_f64() == 0.0 && truth.to_string() != "0" {
                assert!(double.is_err(), "{case} is below the range of a double");
                continue;
            }
            let double = double.unwrap_or_else(|error| panic!("{case}: {error}"));
            assert!(distance(&double, &truth.to_string()) <= bound(&double) + bound(&truth), "{case}: {double}");
            assert!(bound(&double) <= 1e-9 * truth.to_f64(), "{case}: {double} ± {}", double.error_bound());
        }
    }
}

#[test]
fn a_ladder_on_the_series_keeps_its_digits_on_both_sides_of_the_money() {
    let cases = |model: &str| {
        let rung = |strike| {
            ["call", "put"]
                .map(|payoff| case(&format!("{model} spot=100 strike={strike} maturity=0.3 payoff={payoff}")))
        };
        [45, 55, 60, 150, 170, 171, 240].into_iter().flat_map(rung).collect::<Vec<_>>()
    };
    for model in [
        "model=cgmy C=0.1 G=2 M=3 Y=0.5",
        "model=ts alpha_p=0.1 beta_p=0 lambda_p=4 alpha_m=0.2 beta_m=0.31 lambda_m=2",
        "model=vg sigma=0.3 theta=-0.14 nu=0.15",
    ] {
        let (cases, engine) = (cases(model), Engine::digits(20));
        for (shared, case) in crate::support::series(20).evaluate_many(&cases).into_iter().zip(&cases) {
            assert_eq!(shared.unwrap().to_string(), engine.evaluate(case).unwrap().to_string(), "{case}");
        }
    }
}
