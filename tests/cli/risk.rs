//! Derivatives in a parameter, shortfalls, cumulants and logarithms, in each command.

use crate::support::{command, run, table, tempered};

const NORMAL: &str = "--model bs --sigma 2";
const CALL: &str = "--model cgmy --C 1 --G 5 --M 7 --Y 0.5 --spot 100 --strike 105 --maturity 0.5";

#[test]
fn wrt_is_a_flag_with_several_values_and_a_column() {
    let grid = tempered(&format!("price {CALL} --wrt C G m Y --format csv --digits 20")).exits(0);
    assert_eq!(grid.column("wrt"), ["C", "G", "M", "Y"]);
    assert_eq!(table(&grid.stdout, "").exits(0).column("value"), grid.column("value"));
    let values = table("id,wrt\na,G\nb,\n", CALL).exits(0).column("value");
    assert_eq!(
        values,
        [grid.column("value")[1].as_str(), tempered(&format!("price {CALL} --digits 20")).stdout.trim()]
    );
}

#[test]
fn a_row_that_cannot_take_its_wrt_fails_and_is_not_given_the_plain_value() {
    let run = table("quantity,wrt\ndelta,C\nprice,sigma\nprice,volatility\n", CALL).exits(3);
    for (message, words) in run.column("message").iter().zip(["only price", "a parameter of cgmy", "not a parameter"]) {
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_column_called_order_is_read_only_for_a_cumulant() {
    let run = table("Order,quantity,x\nA-17,cdf,0\n2,cumulant,\n", NORMAL).exits(0);
    assert_eq!(
        [run.column("Order"), run.column("value")],
        [["A-17", "2"], ["0.50000000000000000000", "4.0000000000000000000"]]
    );
    let unread = table("Order,x\n1.5,0\n", &format!("{NORMAL} --quantity cdf")).exits(0).says("note:");
    assert!(!unread.stderr.contains("warning"));
}

/// The candidates are 2 √(2/π), the variance, −ln(2 √(2π)), −ln 2, and the derivative −1/(4 √(2π)) of the density.
#[test]
fn check_judges_every_new_quantity() {
    let file = "quantity,wrt,probability,order,x,candidate\nexpected-shortfall,,0.5,,,1.59576912161\ncumulant,,,2,,4\n\
                log-pdf,,,,0,-1.61208571376\nlog-sf,,,,0,-0.69314718056\npdf,sigma,,,0,-0.0997355701\nlog-cdf,,,,0,-0.7\n";
    let verdicts =
        run(&mut command(&format!("check - {NORMAL} --format csv")), file.as_bytes()).exits(1).column("verdict");
    assert_eq!(verdicts, ["pass", "pass", "pass", "pass", "pass", "fail"]);
}

#[test]
fn explain_takes_its_condition_numbers_from_the_derivatives() {
    let json = |arguments: &str| -> serde_json::Value {
        serde_json::from_str(&tempered(&format!("explain {arguments} --format json")).exits(0).stdout).unwrap()
    };
    // The condition number of the normal density in σ is |x²/σ² − 1|.
    assert_eq!(json(&format!("{NORMAL} --quantity pdf --x 6"))["condition"]["sigma"], 8.0);
    for question in
        ["expected-shortfall --probability 0.1", "cumulant --order 2", "log-cdf --x 1", "cdf --x 1 --wrt sigma"]
    {
        let report = json(&format!("{NORMAL} --quantity {question}"));
        assert!(report["status"] != "failed" && report["condition"]["sigma"].is_f64(), "{report}");
    }
}

#[test]
fn the_fourier_methods_take_a_derivative() {
    let rows = tempered(&format!("compare {CALL} --wrt Y --format csv")).exits(0).rows();
    assert!(rows[1..].iter().all(|row| row["abs_error"].parse::<f64>().unwrap() < 1e-6), "{rows:?}");
}
