//! `sweep`: the prediction beside the measurement, and the budget.

use crate::explain::{ONE_SIDED, PAPER};
use crate::support::{CONTRACT, Row, tempered};

fn sweep(arguments: &str) -> Vec<Row> {
    tempered(&format!("sweep --format csv {arguments}")).exits(0).rows()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// Asserts that the prediction is within a digit at each point that was measured, and counts those.
#[track_caller]
fn count_well_predicted(rows: &[Row]) -> usize {
    let measured = rows.iter().filter(|row| row["digits_lost_is_predicted"] == "false");
    let check = |row: &&Row| {
        assert!((number(row, "predicted_digits_lost") - number(row, "digits_lost")).abs() < 1.0, "{row:?}");
    };
    measured.inspect(check).count()
}

#[test]
fn the_prediction_holds_along_the_papers_sweep() {
    let rows = sweep(&format!("{PAPER} {CONTRACT} --beta-m 0.001 0.01 0.02 0.05 0.1:0.9:0.1 0.999"));
    assert!(count_well_predicted(&rows) >= 9);
}

#[test]
fn the_prediction_holds_for_densities_gamma_sides_and_both_signs_of_x() {
    let model = "--model ts --alpha-p 0.7 --lambda-p 2 --alpha-m 1.6 --lambda-m 3 --x -2 1.5";
    for betas in ["--beta-p 0 --beta-m 0.4", "--beta-p 0.1 --beta-m 0", "--beta-p 0 --beta-m 0"] {
        assert_eq!(count_well_predicted(&sweep(&format!("{model} {betas} --quantity pdf cdf sf"))), 6);
    }
}

#[test]
fn every_point_up_to_the_ends_of_beta_has_a_value_and_its_digits() {
    let rows = sweep(&format!("{ONE_SIDED} --beta-p 0.001 0.05:0.95:0.1 0.999"));
    for row in &rows {
        assert!(number(row, "value") > 0.0 && row["status"] != "failed");
        for summation in ["naive", "kahan", "neumaier", "pairwise"] {
            let left = (16.5 - number(row, "digits_lost")).max(0.0);
            assert!(
                (left - 4.5..=left + 1.0).contains(&number(row, &format!("correct_digits_{summation}"))),
                "{row:?}"
            );
        }
    }
    assert_eq!([&rows[0], &rows[11]].map(|row| &row["digits_lost_is_predicted"]), ["false", "true"]);
}

#[test]
fn without_a_budget_every_point_is_predicted() {
    let run = tempered(&format!("sweep {ONE_SIDED} --beta-p 0.3 0.4 --budget 0 --format json"));
    let rows: serde_json::Value = serde_json::from_str(&run.exits(0).says("predicted at 2 of 2").stdout).unwrap();
    assert_eq!(rows[0]["digits_lost_is_predicted"], true);
    assert!(rows[1]["digits_lost"].is_number() && rows[1]["digits_lost"] == rows[1]["predicted_digits_lost"]);
}

#[test]
fn a_refusal_is_a_finding_and_an_invalid_point_is_an_error() {
    let rows = sweep(&format!("{ONE_SIDED} --beta-p 0.5 1.5 --method series"));
    assert_eq!((&*rows[0]["method"], &*rows[1]["status"], &*rows[1]["digits_lost"]), ("series", "failed", ""));
    let run = tempered(&format!("sweep {ONE_SIDED} --beta-p 0.5 2 --format csv")).exits(3).says("beta_p is 2");
    assert_eq!(run.column("value"), [&*rows[0]["value"], ""]);
}

#[test]
fn bad_usage_names_its_cause_and_writes_nothing() {
    for (arguments, cause) in [
        ("", "several values"),
        ("--beta-p 0.6 --x 2 --alpha-p 1", "one or two flags"),
        ("--x 2 --budget nan", "budget"),
    ] {
        assert_eq!(tempered(&format!("sweep {ONE_SIDED} --beta-p 0.5 {arguments}")).exits(2).says(cause).stdout, "");
    }
}
