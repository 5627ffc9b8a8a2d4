//! `series`, and the library's diagnostics beside the program's.

use tempered_stable::{Case, Engine, Quantity, TsPlus};

use crate::support::tempered;

const TAIL: &str = "--model ts-plus --alpha-p 0.44 --beta-p 0.7 --lambda-p 1.4 --quantity sf --x 1 --maturity 1.2";

#[test]
fn the_last_partial_sum_is_the_value_by_the_contour() {
    let value = tempered(&format!("price {TAIL} --digits 20 --method contour")).exits(0).stdout;
    let run = tempered(&format!("series {TAIL} --digits 20 --format csv")).exits(0);
    let (terms, sums) = (run.column("term"), run.column("partial_sum"));
    assert_eq!([&terms[0], &terms[1], &terms[terms.len() - 1]], ["constant", "cell", "remainder"]);
    assert_eq!(sums[sums.len() - 1], value.trim());
}

#[test]
fn the_papers_partial_sum_has_a_square_of_cells_in_order() {
    let law = "--model cgmy --C 0.2 --G 2 --M 3 --Y 0.31 --quantity sf --x 1 --terms 3 --digits 12";
    let run = tempered(&format!("series {law} --format csv")).exits(0);
    assert_eq!((run.column("row").concat(), run.column("column").concat()), ("000111222".into(), "012012012".into()));
    assert_eq!(run.column("partial_sum")[10], tempered(&format!("price {law}")).exits(0).stdout.trim());
}

#[test]
fn a_case_without_a_series_or_several_cases_are_refused() {
    tempered("series --model bs --sigma 1 --quantity sf --x 1").exits(3).says("exists only for");
    tempered(&format!("series {TAIL} --x 2")).exits(2).says("takes one case");
}

#[test]
fn the_library_gives_the_report_of_explain() {
    let model = TsPlus { alpha_p: "0.44", beta_p: "0.7", lambda_p: "1.4" }.build().unwrap();
    let explanation = Engine::digits(20).explain(&Case::of_law(&model, Quantity::Sf, "1.2", 1).unwrap()).unwrap();
    let json = tempered(&format!("explain {TAIL} --digits 20 --format json")).exits(0).stdout;
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap()["digits_lost"].as_f64(),
        explanation.digits_lost()
    );
    assert_eq!(tempered(&format!("explain {TAIL} --digits 20")).stdout, explanation.to_string());
}
