//! `compare`.

use crate::support::{CONTRACT, MODEL, Row, command, reference, run, tempered};

const FOURIER: [&str; 6] = ["lewis", "carr-madan", "gil-pelaez", "hilbert", "cos", "proj"];

/// Case 1 of the reference data, with [`CONTRACT`].
const PAPER: &str =
    "--model ts --alpha-p 0.44 --beta-p 0.1+e/10 --lambda-p 1.4 --alpha-m 0.35 --beta-m 0.5-pi/100 --lambda-m 0.4";

fn compare(flags: &str) -> Vec<Row> {
    tempered(&format!("compare {flags} --format csv")).exits(0).rows()
}

fn fourier(flags: &str) -> Vec<Row> {
    compare(&format!("{flags} --only {}", FOURIER.join(" ")))
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("no {column} in {row:?}"))
}

#[test]
fn every_method_prices_the_papers_call_within_1e_8_at_its_defaults() {
    for (model, id) in [(PAPER, 1), (MODEL, 5)] {
        let rows = compare(&format!("{model} {CONTRACT} --digits 20"));
        let methods: Vec<_> = rows.iter().map(|row| row["method"].as_str()).collect();
        assert_eq!(methods, [&["series", "contour"][..], &FOURIER].concat());
        assert_eq!([&rows[0]["value"], &rows[1]["value"]], [&reference(id); 2]);
        for row in &rows {
            let error = (number(row, "value") - reference(id).parse::<f64>().unwrap()).abs();
            assert!(error < 1e-8, "{row:?}");
            assert!((number(row, "abs_error") - error).abs() < 1e-3 * error + 1e-16, "{row:?}");
            assert!(number(row, "seconds") > 0.0 && !row["settings"].is_empty());
        }
    }
}

#[test]
fn the_defaults_serve_every_payoff_and_greek_on_both_sides_of_beta_1() {
    let rows = fourier(
        "--model cgmy --C 1 --G 4 --M 7 --Y 0.6 1-1e-9 1.7 --spot 1 --strike 0.8 --rate 0.05 --dividend 0.01 \
         --maturity 1 --payoff call put cash-call cash-put asset-call asset-put --quantity price delta gamma theta rho",
    );
    assert_eq!(rows.len(), 3 * 6 * 5 * 6);
    rows.iter().for_each(|row| assert!(number(row, "abs_error") < 1e-8, "{row:?}"));
}

#[test]
fn the_defaults_serve_one_sided_laws_up_to_their_edge() {
    for flags in [
        "--model ts-plus --alpha-p 2 --beta-p 0.5 1 --lambda-p 0.3 --x 2 --quantity pdf cdf sf",
        "--model ts-minus --alpha-m 0.166 --beta-m 0.732 --lambda-m 8.55 --spot 1 --strike 0.92 1.2 --maturity 2/252",
    ] {
        fourier(flags).iter().for_each(|row| assert!(number(row, "abs_error") < 1e-8, "{row:?}"));
    }
}

#[test]
fn more_points_make_every_method_more_accurate() {
    for rows in fourier(&format!("{PAPER} {CONTRACT} --points 17 100 16384")).chunks(3) {
        let errors: Vec<_> = rows.iter().map(|row| number(row, "abs_error")).collect();
        assert!(errors[0] > 1e-6 && errors[0] > errors[1] && errors[2] < 1e-13, "{rows:?}");
        assert!(rows[1]["settings"].starts_with("points=100 "));
    }
}

#[test]
fn the_settings_shown_give_the_same_value_as_flags() {
    for row in fourier(&format!("{PAPER} {CONTRACT} --points 64")) {
        let flags = row["settings"].replace(' ', " --");
        let again = compare(&format!("{PAPER} {CONTRACT} --only {} --{flags}", row["method"]));
        assert_eq!((&again[0]["value"], &again[0]["settings"]), (&row["value"], &row["settings"]));
    }
}

#[test]
fn a_narrow_interval_leaves_proj_with_the_error_that_the_paper_prints() {
    // Agazzotti and Aguilar's comparison table has 2.29678e-01, with digits cut, at their default width.
    let rows = compare(&format!("{PAPER} {CONTRACT} --only proj --half-width 20.33 --points 16384"));
    assert!(rows[0]["value"].starts_with("0.229678"), "{rows:?}");
}

#[test]
fn what_a_method_cannot_do_is_a_finding() {
    for (flags, method, cause) in [
        (format!("{MODEL} {CONTRACT} --damping 0.5"), "carr-madan", "damping must lie between -1.4"),
        (format!("{MODEL} {CONTRACT} --damping -1"), "carr-madan", "poles"),
        (format!("{MODEL} --quantity quantile --probability 0.3"), "cos", "root"),
        (format!("--model cgmy --C 1 --G 5 --M 5 --Y 1.5 {CONTRACT}"), "series", "beta < 1"),
        (format!("{PAPER} {CONTRACT} --budget 0"), "series", "budget"),
    ] {
        let row = &compare(&format!("{flags} --only {method}"))[0];
        assert!(row["value"].is_empty() && row["message"].contains(cause), "{row:?}");
    }
    let slow = &compare(&format!("{MODEL} --quantity pdf --x 0.1 --maturity 0.01 --only cos"))[0];
    assert!(slow["message"].contains("outlasts"), "{slow:?}");
}

#[test]
fn extreme_laws_and_settings_give_a_finite_value_or_a_message() {
    let laws = "--model cgmy --C 1e-100 1e30 --G 1e-100 1e100 --M 1+1e-30 --Y 0 1.999 --spot 1 --strike 1e-200 1 \
                --maturity 1 --points 2 33";
    let settings = ["1e-320", "1e308"].map(|size| {
        format!("{MODEL} {CONTRACT} --points 9 --cutoff {size} --step {size} --half-width {size} --centre -{size}")
    });
    for row in [laws, &settings[0], &settings[1]].into_iter().flat_map(fourier) {
        let is_sound =
            if row["value"].is_empty() { !row["message"].is_empty() } else { number(&row, "value").is_finite() };
        assert!(is_sound && !format!("{row:?}").contains("NaN"), "{row:?}");
    }
}

#[test]
fn bad_settings_are_usage_errors_and_a_bad_case_has_no_value() {
    for (flags, cause) in [
        ("--points 1", "points must be from 2"),
        ("--points 1000000000", "points must be from 2"),
        ("--step -1", "step must be positive"),
        ("--damping nan", "damping must be finite"),
        ("--method series", "only"),
        ("--payoff call put --plot methods.svg", "one case"),
    ] {
        tempered(&format!("compare {MODEL} {CONTRACT} {flags}")).exits(2).says(cause);
    }
    tempered(&format!("compare {MODEL} --spot 1 --strike -1 --maturity 1")).exits(3).says("strike");
}

#[test]
fn the_plot_has_a_marker_for_each_number_of_points() {
    let folder = tempfile::tempdir().unwrap();
    let flags = format!("compare {MODEL} {CONTRACT} --only hilbert --points 32 64 128 --plot methods.svg");
    run(command(&flags).current_dir(&folder), b"").exits(0);
    let svg = std::fs::read_to_string(folder.path().join("methods.svg")).unwrap();
    // One more stands in the legend.
    assert_eq!(svg.matches("<circle").count(), 4);
    assert!(svg.contains("hilbert"));
}
