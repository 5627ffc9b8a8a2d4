//! The wider family in each command, and the columns whose names its parameters share.

use crate::support::{CONTRACT, MODEL, command, reference, run, table, tempered};

const NIG: &str = "--model nig --alpha 9 --beta -3 --delta 0.4";
const LAWS: [&str; 5] = [
    NIG,
    "--model nts --alpha 9 --beta -3 --delta 0.4 --nu 1.3 --sato 0.6",
    "--model kou --sigma 0.15 --intensity 2 --p-up 0.3 --eta-p 12 --eta-m 7",
    "--model merton --sigma 0.15 --intensity 2 --jump-mean -0.1 --jump-std 0.1",
    "--model cgmy --C 3 --G 5 --M 9 --Y -0.5 --diffusion 0.2",
];
const MARKET: &str = "--spot 100 --strike 105 --rate 0.03 --maturity 0.7";

fn price(law: &str) -> String {
    tempered(&format!("price {law} {MARKET} --digits 20")).exits(0).stdout.trim().to_owned()
}

#[test]
fn a_column_called_delta_is_read_only_in_the_rows_of_a_model_that_has_one() {
    let file = "model,Alpha,beta,Delta,sigma\nbs,high,,0.50,0.2\nnig,9,-3,0.40,\n";
    let run = table(file, MARKET).exits(0).says("reading column `Delta` as delta");
    assert!(run.stdout.starts_with("model,Alpha,beta,Delta,sigma,"), "{}", run.stdout);
    assert!(run.stdout.contains("\nbs,high,,0.50,0.2,") && !run.stderr.contains("not an input"), "{}", run.stdout);
    assert_eq!(run.column("value"), [price("--model bs --sigma 0.2"), price(NIG)]);
    assert_eq!(table(&run.stdout, "").exits(0).column("value"), run.column("value"));
}

#[test]
fn two_columns_called_delta_collide_only_where_a_row_needs_one() {
    let run = table("id,delta,Delta,mean\na,1,2,3\n", &format!("{MODEL} {CONTRACT}")).exits(0);
    assert!(run.stdout.starts_with("id,delta,Delta,mean,") && !run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(run.column("value"), [reference(5)]);
    let file = "model,alpha,beta,delta,Delta\nnig,9,-3,0.4,0.55\n";
    assert!(table(file, MARKET).exits(3).column("message")[0].contains("both give delta"));
    assert_eq!(table(file, &format!("{MARKET} --ignore Delta")).exits(0).column("value"), [price(NIG)]);
}

#[test]
fn a_delta_in_both_a_column_and_a_flag_gets_a_warning() {
    table("id,Delta\na,0.55\n", &format!("{NIG} {MARKET}")).exits(0).says("--delta applies only where");
}

#[test]
fn every_fourier_method_takes_every_part() {
    for law in LAWS {
        for quantity in ["price", "theta"] {
            let rows = tempered(&format!("compare {law} {MARKET} --quantity {quantity} --format csv")).exits(0).rows();
            let errors: Vec<f64> = rows[2..].iter().map(|row| row["abs_error"].parse().unwrap()).collect();
            assert!(errors.len() == 6 && errors.iter().all(|error| *error < 1e-6), "{law} {quantity}: {errors:?}");
        }
    }
}

#[test]
fn in_a_power_tail_the_methods_with_a_strip_work_and_the_others_say_why_not() {
    let rows = tempered(&format!("compare --model fmls --alpha 1.6 --sigma 0.15 {MARKET} --format csv")).rows();
    for row in &rows[2..] {
        let is_right = row["abs_error"].parse::<f64>().is_ok_and(|error| error < 1e-6);
        let works = ["lewis", "carr-madan", "gil-pelaez"].contains(&row["method"].as_str());
        assert!(if works { is_right } else { row["message"].contains("falls only as a power") }, "{row:?}");
    }
}

#[test]
fn explain_sweep_and_check_take_the_new_inputs() {
    let report = tempered(&format!("explain {} {MARKET} --method series --format json", LAWS[3])).exits(0).stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert!(report["terms"].as_u64().unwrap() > 10 && report["condition"]["jump_std"].is_f64(), "{report}");

    let sweep = format!("sweep --model vg --sigma 0.2 --theta -0.1 --nu 0.6 --sato 0.4 0.6 {MARKET} --format csv");
    let rows = tempered(&sweep).exits(0).rows();
    assert!(rows.len() == 2 && rows.iter().all(|row| row["digits_lost"].parse::<f64>().is_ok()), "{rows:?}");

    // The median of a symmetric law is its location.
    let check = "check - --format csv --model nig --alpha 9 --beta 0 --delta 0.4 --quantity quantile --probability 0.5 --x-shift 0.25";
    assert_eq!(run(&mut command(check), b"candidate\n0.25\n0\n").exits(1).column("verdict"), ["pass", "fail"]);
}
