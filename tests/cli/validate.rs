//! `validate`, on seeded samples and on files.

use crate::support::{CLEAN, Row, command, run, tempered};

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn a_seeded_sample_breaks_no_bound_under_any_method_or_summation() {
    let run = tempered("validate --samples 160 --seed 5 --method auto,series,contour --format csv");
    let rows = run.exits(0).says("no broken bound in 160 cases").rows();
    assert_eq!(rows.len(), (16 + 1) * 3 * 4);
    for row in rows.iter().filter(|row| row["region"] == "all") {
        let least = if row["method"] == "series" { 0.1 } else { 0.99 };
        assert!(number(row, "delivered") >= least * number(row, "in_range"), "{row:?}");
        assert!(number(row, "median_error") < 1e-13 && number(row, "worst_share_of_bound") <= 1.0, "{row:?}");
    }
}

#[test]
fn the_report_depends_on_the_seed_and_not_on_the_threads() {
    let report = |flags: &str| tempered(&format!("validate --samples 16 --summation kahan {flags}")).exits(0).stdout;
    assert_eq!(report("--seed 3 --threads 1"), report("--seed 3 --threads 2"));
    assert_ne!(report("--seed 3"), report("--seed 4"));
}

#[test]
fn a_tolerance_loosens_the_bounds_and_they_still_hold() {
    let rows = tempered("validate --samples 48 --summation naive --tolerance 1e-6 --format csv").exits(0).rows();
    assert!((1e-12..1e-6).contains(&number(rows.last().unwrap(), "median_bound")));
}

#[test]
fn a_file_is_reported_by_its_groups_or_else_by_beta() {
    let regions = |file: &str| {
        let json = run(&mut command("validate - --summation naive --format json"), file.as_bytes()).exits(0).stdout;
        let rows: Vec<serde_json::Value> = serde_json::from_str(&json).unwrap();
        rows.iter().map(|row| format!("{} {}", row["region"].as_str().unwrap(), row["delivered"])).collect::<Vec<_>>()
    };
    assert_eq!(regions(CLEAN), ["beta-0 2", "all 2"]);
    assert_eq!(regions(&CLEAN.replacen("id", "group", 1)), ["five 1", "six 1", "all 2"]);
}

#[test]
fn a_refusal_is_a_finding_but_a_bad_row_gives_status_3() {
    let validate = |file: &str| run(&mut command("validate - --method series --format csv"), file.as_bytes());
    let file = "model,C,G,M,Y,quantity,x\ncgmy,1,5,5,1.5,cdf,0.1\n";
    assert!(validate(file).exits(0).column("delivered").iter().all(|count| count == "0"));
    validate(&format!("{file}cgmy,-1,5,5,1.5,cdf,0.1\n")).exits(3).says("line 3").says("no broken bound in 1 cases");
}

#[test]
fn flags_that_would_be_ignored_are_refused() {
    tempered("validate cases.csv --samples 5").exits(2).says("--samples");
    tempered("validate --samples 5 --strike 100").exits(2).says("--strike goes with a FILE");
    tempered("validate --samples 0").exits(2).says("--samples");
    tempered("validate --tolerance 2").exits(2).says("tolerance must be");
}
