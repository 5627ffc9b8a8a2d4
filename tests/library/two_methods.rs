//! The series and the contour are independent, so each checks the other beyond the references' digits.

use tempered_stable::{Case, Engine, Method};

use crate::support::{assert_matches, case, contour, groups, row, series, value};

fn assert_agree(digits: u32, case: &Case) {
    let [by_series, by_contour] = [series(digits), contour(digits)].map(|engine| engine.evaluate(case).unwrap());
    assert_eq!((by_series.method(), by_contour.method()), (Method::Series, Method::Contour));
    assert_eq!(by_series.to_string(), by_contour.to_string(), "{case}");
}

#[test]
fn they_agree_to_100_digits_on_the_series_groups() {
    for row in groups(&["series", "series-poles"]) {
        assert_agree(100, &row.case);
    }
}

#[test]
fn they_agree_to_1000_digits_on_bilateral_gamma() {
    let model = "model=bg alpha_p=0.44 lambda_p=1.4 alpha_m=0.35 lambda_m=0.4";
    assert_agree(1000, &case(&format!("{model} spot=1 strike=1.5 rate=0.02 dividend=0.05 maturity=1.2")));
}

#[test]
fn they_agree_to_1000_digits_on_one_side() {
    let model = "model=ts-plus alpha_p=0.44 beta_p=0.1+e/10 lambda_p=1.4";
    assert_agree(1000, &case(&format!("{model} spot=1 strike=1.5 rate=0.02 dividend=0.05 maturity=1.2")));
}

#[test]
fn a_forced_contour_rounds_the_papers_cases_correctly() {
    for value in assert_matches(&contour(50), 50, &groups(&["paper"])) {
        assert_eq!(value.method(), Method::Contour);
    }
}

#[test]
fn auto_takes_the_much_cheaper_method() {
    assert_eq!(Engine::digits(50).evaluate(&row(1).case).unwrap().method(), Method::Contour);
    let gamma_tail = "model=ts-plus alpha_p=0.44 beta_p=0 lambda_p=1.4 quantity=sf x=1";
    assert_eq!(value(300, gamma_tail).method(), Method::Series);
}
