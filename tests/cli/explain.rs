//! `explain`: digits lost, the errors of doubles, and condition numbers.

use serde_json::Value;

use crate::support::{CONTRACT, MODEL, reference, tempered};

/// The model of Agazzotti and Aguilar, without β₋.
pub const PAPER: &str = "--model ts --alpha-p 0.44 --beta-p 0.1+e/10 --lambda-p 1.4 --alpha-m 0.35 --lambda-m 0.4";
/// A tail of its upward side, without β₊.
pub const ONE_SIDED: &str = "--model ts-plus --alpha-p 0.44 --lambda-p 1.4 --maturity 1.2 --quantity sf --x 1";
const SUMMATIONS: [&str; 4] = ["naive", "kahan", "neumaier", "pairwise"];

fn explain(arguments: &str) -> Value {
    serde_json::from_str(&tempered(&format!("explain --format json {arguments}")).exits(0).stdout).unwrap()
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_str().map_or(value.as_f64(), |text| text.parse().ok()).unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
fn assert_close(value: &Value, expected: f64) {
    assert!((number(value) / expected - 1.0).abs() < 1e-5, "{value} is not {expected}");
}

fn verdict(report: &Value) -> &str {
    report["verdict"].as_str().unwrap()
}

/// The figures are from a separate sum of the cells in many digits.
#[test]
fn digits_lost_match_an_independent_table() {
    let betas = [("0.005", 91.49), ("0.02", 22.68), ("0.1+e/10", 0.92), ("0.7", 1.09), ("0.8", 9.28), ("0.83", 44.78)];
    let one_sided = betas.map(|(beta, lost)| (format!("{ONE_SIDED} --beta-p {beta}"), lost));
    let two_sided = [("sf --x 0.5", 3.65), ("cdf --x -0.5", 3.46)]
        .map(|(tail, lost)| (format!("{PAPER} --beta-m 0.5-pi/100 --maturity 1.2 --quantity {tail}"), lost));
    for (arguments, lost) in one_sided.into_iter().chain(two_sided) {
        let report = explain(&arguments);
        assert_eq!(report["digits_lost_is_predicted"], false, "{arguments}");
        assert!((number(&report["digits_lost"]) - lost).abs() <= 0.01, "{arguments}: {}", report["digits_lost"]);
    }
}

#[test]
fn a_price_that_no_summation_saves_is_reported_so() {
    let report = explain(&format!("{PAPER} --beta-m 0.02 {CONTRACT}"));
    for summation in SUMMATIONS {
        let double = &report["f64_series"][summation];
        assert_eq!(double["correct_digits"], 0.0);
        assert!((number(&double["value"]) / number(&report["value"]) - 1.0).abs() > 1.0);
    }
    assert!(number(&report["f64_term_error"]) > 1.0);
    assert!(verdict(&report).contains("no summation saves it"));
    assert!(number(&report["condition"]["beta_m"]) < 1.0 && number(&report["f64_auto"]["correct_digits"]) > 12.0);
}

#[test]
fn compensation_removes_the_error_of_adding_and_leaves_that_of_the_terms() {
    let report = explain(&format!("{PAPER} --beta-m 0.5-pi/100 {CONTRACT}"));
    let (doubles, within) = (&report["f64_series"], number(&report["f64_term_error"]));
    assert!(number(&doubles["neumaier"]["adding_error"]) < number(&doubles["naive"]["adding_error"]) / 10.0);
    for summation in SUMMATIONS {
        let [error, adding] = ["relative_error", "adding_error"].map(|key| number(&doubles[summation][key]));
        let gap = [within + adding, (within - adding).abs()].map(|total| (total - error).abs());
        assert!(gap[0].min(gap[1]) < 1e-6 * (within + adding), "{summation}");
        let seen = number(&doubles[summation]["value"]) / reference(1).parse::<f64>().unwrap() - 1.0;
        assert!((seen.abs() - error).abs() < 3e-16, "{summation}");
    }
}

#[test]
fn a_hopeless_series_is_predicted_and_its_refusal_is_a_finding() {
    let report = explain(&format!("{ONE_SIDED} --beta-p 0.9 --method series"));
    // (1 − β) n / ln 10, for a peak at n = (A β^β)^(1/(1−β)) with A = αT Γ(0.1)/0.9.
    let peak = (0.44 * 1.2 * 9.513_507_698_668_732 / 0.9 * 0.9f64.powf(0.9)).powi(10);
    assert!((number(&report["digits_lost"]) / (0.1 * peak / 10f64.ln()) - 1.0).abs() < 1e-3);
    assert_eq!((&report["digits_lost_is_predicted"], &report["value"]), (&true.into(), &Value::Null));
    assert!(verdict(&report).contains("hopeless"));
}

#[test]
fn where_there_is_no_series_its_figures_are_null() {
    let cgmy = "--model cgmy --C 1 --G 5 --M 5";
    for arguments in [
        format!("{cgmy} --Y 1.5 {CONTRACT}"),
        format!("{cgmy} --Y 0.5 {CONTRACT} --quantity theta"),
        format!("{cgmy} --Y 0.5 --quantity pdf --x 0"),
        "--model ts-plus --alpha-p 1 --beta-p 0.5 --lambda-p 2 --quantity cdf --x -1".into(),
    ] {
        let report = explain(&arguments);
        assert!(report["value"].is_string() && report["series_message"].is_string(), "{arguments}");
        assert!(report["digits_lost"].is_null() && report["digits_lost_within_cells"].is_null(), "{arguments}");
    }
}

#[test]
fn inverses_and_partial_sums_are_measured_against_their_own_values() {
    for arguments in ["--quantity quantile --probability 0.9".into(), format!("--quantity implied-vol {CONTRACT}")]
        .into_iter()
        .chain([format!("--terms 5 {CONTRACT}")])
    {
        let report = explain(&format!("{MODEL} {arguments}"));
        let double = &report["f64_series"]["neumaier"];
        assert!((number(&double["value"]) / number(&report["value"]) - 1.0).abs() < 1e-11, "{arguments}");
        assert!(number(&double["correct_digits"]) > 11.0 && report["digits_lost_is_predicted"] == false, "{arguments}");
    }
}

#[test]
fn condition_numbers_are_the_greeks_as_elasticities() {
    let report = explain(&format!("{MODEL} {CONTRACT}"));
    for (input, size, greek) in [("spot", 1.0, "delta"), ("rate", 0.02, "rho"), ("maturity", 1.2, "theta")] {
        let greek: f64 =
            tempered(&format!("price {MODEL} {CONTRACT} --quantity {greek}")).stdout.trim().parse().unwrap();
        assert_close(&report["condition"][input], (size * greek / number(&report["value"])).abs());
    }
}

/// With β = 0 and αT = 1 the law is exponential.
#[test]
fn condition_numbers_hold_at_the_ends_of_a_range() {
    let exponential = "--model ts-plus --alpha-p 1 --beta-p 0";
    let tail = explain(&format!("{exponential} --lambda-p 2 --quantity sf --x 1e6"));
    assert_close(&tail["condition"]["x"], 2e6);
    assert_eq!(tail["condition"]["beta_p"], 0.0);
    let near_one = explain(&format!("{exponential} --lambda-p 2 --quantity cdf --x 20"));
    assert_close(&near_one["condition"]["x"], 40.0 * (-40f64).exp());
    // The quantile is −ln(1 − p)/λ.
    let quantile = explain(&format!("{exponential} --lambda-p 2 --quantity quantile --probability 1-1e-15"));
    assert_close(&quantile["condition"]["probability"], 1e15 / 1e15f64.ln());
    // This digital is ((λ − 1)/λ)^λ.
    let digital =
        explain(&format!("{exponential} --lambda-p 1+1e-20 --payoff cash-call --spot 1 --strike 1 --maturity 1"));
    assert_close(&digital["condition"]["lambda_p"], 1e20);
    assert_eq!(digital["condition"]["rate"], 0.0);
}

/// These two are the only reference cases that doubles miss by more than 1e-12.
/// With `astro`, the condition numbers of case 210 are over the default budget.
#[cfg(feature = "mpfr")]
#[test]
fn the_condition_number_explains_the_worst_reference_cases() {
    for row in crate::support::reference_rows().iter().filter(|row| ["210", "212"].contains(&row["id"].as_str())) {
        let inputs = row
            .iter()
            .filter(|(name, cell)| !cell.is_empty() && !["id", "group", "reference"].contains(&name.as_str()));
        let report = explain(&inputs.map(|(name, cell)| format!("--{name} {cell} ")).collect::<String>());
        let error = (number(&report["f64_auto"]["value"]) / row["reference"].parse::<f64>().unwrap() - 1.0).abs();
        let allowed = number(&report["condition"]["strike"]) * f64::EPSILON / 2.0;
        assert!(1e-12 < error && error < allowed, "case {}: {error} against {allowed}", row["id"]);
        assert!(verdict(&report).contains("ill-conditioned"));
    }
}

#[test]
fn the_report_names_the_method_and_ends_with_a_verdict() {
    let text = tempered(&format!("explain {MODEL} {CONTRACT} --digits 20 --method contour")).exits(0).stdout;
    let parts = [&reference(5), "contour: it was asked for", "nodes", "digits lost", "neumaier", "strike", "\nVerdict"];
    let places = parts.map(|part| text.find(part).unwrap_or_else(|| panic!("`{part}` is not in: {text}")));
    assert!(places.is_sorted());
}

#[test]
fn bad_usage_names_its_cause() {
    tempered(&format!("explain {ONE_SIDED} --beta-p 0.1 0.2")).exits(2).says("use sweep");
    tempered(&format!("explain {ONE_SIDED} --beta-p 0.1 --budget -1")).exits(2).says("budget");
    tempered(&format!("explain {ONE_SIDED} --beta-p 2")).exits(3).says("beta_p is 2");
}
