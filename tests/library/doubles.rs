//! The f64 backend: its bounds hold, they are tight, and it refuses only what it must.

use tempered_stable::{Backend, Engine, ErrorKind, Summation, Value};

use crate::support::{bound, case, distance, rows, series};

fn double() -> Engine {
    Engine::default().backend(Backend::F64)
}

/// The relative error and bound of a value, once the bound is seen to hold.
fn judge(value: &Value, reference: &str, name: &dyn std::fmt::Display) -> (f64, f64) {
    let (error, size) = (distance(value, reference), reference.parse::<f64>().unwrap().abs());
    assert!(error <= bound(value), "{name}: {value} ± {}, not {reference}", value.error_bound());
    if size == 0.0 { (error, bound(value)) } else { (error / size, bound(value) / size) }
}

fn is_in_range(reference: &str) -> bool {
    reference == "0" || reference.parse().is_ok_and(f64::is_normal)
}

#[test]
fn the_reference_cases_are_within_their_bounds_and_nearly_all_within_1e_minus_12() {
    let mut rows = rows("cases.csv");
    rows.retain(|row| is_in_range(&row.reference));
    let cases: Vec<_> = rows.iter().map(|row| row.case.clone()).collect();
    let values = double().evaluate_many(&cases);
    let (errors, mut bounds): (Vec<f64>, Vec<f64>) =
        rows.iter().zip(values).map(|(row, value)| judge(&value.expect(&row.id), &row.reference, &row.case)).unzip();
    bounds.sort_by(f64::total_cmp);
    assert!(100 * errors.iter().filter(|error| **error <= 1e-12).count() >= 95 * rows.len());
    assert!(bounds[bounds.len() / 2] < 1e-13, "the median bound is {}", bounds[bounds.len() / 2]);
}

#[test]
fn the_bounds_hold_at_the_extremes_of_the_domain() {
    let rows = rows("wide.csv").into_iter().filter(|row| is_in_range(&row.reference));
    let judged = |row: crate::support::Row| Some(judge(&double().evaluate(&row.case).ok()?, &row.reference, &row.case));
    assert!(rows.filter_map(judged).count() > 900);
}

/// Each strike puts x within rounding of 0. The first two have an empty half line on one side.
#[test]
fn a_price_is_delivered_where_doubles_cannot_tell_x_from_0() {
    for pairs in [
        "model=ts-plus alpha_p=0.713 beta_p=0.553 lambda_p=11 strike=98.883594969278272228944951247649115 \
         rate=-0.005 maturity=0.0225",
        "model=ts-plus alpha_p=0.343 beta_p=0.741 lambda_p=6.31 strike=24.792385099178516347814404503170027 \
         rate=0.01 maturity=1.86 payoff=asset-call",
        "model=bg alpha_p=1.04 lambda_p=5.17 alpha_m=0.559 lambda_m=5.23 strike=93.5247835554444255884314239207955 \
         rate=-0.005 maturity=0.512 payoff=cash-call",
    ] {
        let case = case(&format!("spot=100 {pairs}"));
        let truth = Engine::digits(25).evaluate(&case).unwrap().to_string();
        assert!(judge(&double().evaluate(&case).unwrap(), &truth, &case).1 < 1e-9, "{case}");
    }
}

#[test]
fn with_few_jumps_auto_keeps_its_digits() {
    for law in
        ["model=cgmy C=1e-7 G=5 M=8 Y=0.5 maturity=1", "model=ts-plus alpha_p=1e-9 beta_p=0.3 lambda_p=4 maturity=1"]
    {
        let case = case(&format!("{law} spot=100 strike=105"));
        let (value, truth) = (double().evaluate(&case).unwrap(), Engine::digits(25).evaluate(&case).unwrap());
        assert!(judge(&value, &truth.to_string(), &case).1 < 1e-11, "{case}: ± {}", value.error_bound());
    }
}

#[test]
fn a_series_that_would_keep_no_digit_is_refused_on_its_prediction() {
    let case = case("model=cgmy C=1 G=5 M=5 Y=0.5 spot=100 strike=150 maturity=1");
    for &summation in Summation::ALL {
        let error = series(15).backend(Backend::F64).summation(summation).evaluate(&case).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Inaccurate, "{error}");
        assert!(error.to_string().contains("digits would cancel"), "{error}");
    }
}

/// The digital calls are worth about 1e-290 and 1e-168, and share their nodes with puts that are worth about 1.
#[test]
fn tiny_values_in_a_ladder_keep_their_bounds() {
    for law in [
        "model=ts-plus alpha_p=12.9 beta_p=1.999 lambda_p=6.56 maturity=0.412",
        "model=ts-plus alpha_p=12.9 beta_p=1.999 lambda_p=6.56 maturity=0.238",
    ] {
        let rung = |(strike, payoff)| case(&format!("{law} spot=100 strike={strike} payoff=cash-{payoff}"));
        let cases: Vec<_> = (98..103).zip(["put", "call"].into_iter().cycle()).map(rung).collect();
        for tolerance in [1e-2, 1e-6, 1e-10] {
            let values = Engine::default().backend(Backend::F64).tolerance(tolerance).evaluate_many(&cases);
            for (value, truth) in values.into_iter().zip(Engine::digits(20).evaluate_many(&cases)) {
                assert!(value.unwrap().enclosure().overlaps(&truth.unwrap().enclosure()), "{law} at {tolerance}");
            }
        }
    }
}

/// The edges of a path may pass such a pole in a peak that is narrower than the distance between samples.
#[test]
fn the_bound_holds_beside_a_pole_of_high_order() {
    let mut cases = vec![
        case("model=cgmy C=0.02754 G=1.679 M=2.208 Y=-5.62 quantity=cdf x=-0.688"),
        case("model=cgmy C=1.544 G=9.16 M=6.424 Y=-12.43 quantity=sf x=0.03295"),
        case("model=cgmy C=1.88e-19 G=1.061 M=3.901 Y=-21.12 quantity=cdf x=0.4385"),
    ];
    let mut random = fastrand::Rng::with_seed(5);
    cases.extend((0..60).map(|_| {
        let (c, y, x) = (10f64.powf(-3.0 * random.f64()), -5.0 * random.f64(), 2.0 * random.f64() - 1.0);
        case(&format!("model=cgmy C={c:.5} G=1.7 M=2.2 Y={y:.3} quantity=cdf x={x:.4}"))
    }));
    for (case, truth) in cases.iter().zip(Engine::digits(25).evaluate_many(&cases)) {
        let truth = truth.unwrap().to_string();
        for engine in [double(), double().tolerance(1e-7)] {
            judge(&engine.evaluate(case).unwrap(), &truth, case);
        }
    }
}

/// Such a law has fewer parts than its model, and a derivative must still go with its own part.
#[test]
fn a_derivative_is_right_where_another_part_vanishes() {
    let kou = "model=kou sigma=0.09 intensity=0.127 eta_p=1.75 eta_m=2.68 payoff=put spot=100 strike=124 maturity=0.3";
    for p_up in ["0", "1", "1-1e-20"] {
        for wrt in ["sigma", "intensity", "p_up", if p_up == "0" { "eta_m" } else { "eta_p" }] {
            let case = case(&format!("{kou} p_up={p_up} wrt={wrt}"));
            let truth = Engine::digits(25).evaluate(&case).unwrap().to_string();
            assert!(judge(&double().evaluate(&case).unwrap(), &truth, &case).1 < 1e-9, "{case}");
        }
    }
}

/// With no mean, the smaller tail cannot be told from the side of the mean that x is on.
#[test]
fn the_logarithm_of_a_tiny_tail_is_finite_where_the_law_has_no_mean() {
    let law = "model=ts-minus alpha_m=0.0217 beta_m=0.972 lambda_m=0 diffusion=0.00882 maturity=1.25";
    let case = case(&format!("{law} quantity=log-sf x=-0.464"));
    let truth = Engine::digits(25).evaluate(&case).unwrap().to_string();
    assert!(judge(&double().evaluate(&case).unwrap(), &truth, &case).1 < 1e-9);
}
