//! The f64 backend: its bounds hold, they are tight, and it refuses only what it must.

use tempered_stable::{Backend, Engine, ErrorKind, Method, Summation, Value};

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
