//! What `proved` promises: at any number of digits, and as an enclosure.

use tempered_stable::{Backend, Engine, ErrorKind, Status};

use crate::support::{SERIES_GROUPS, assert_encloses, assert_matches, case, exact, groups, row, rows, series};

#[test]
fn every_reference_row_is_proved_at_3_and_17_digits() {
    for digits in [3, 17] {
        let engine = Engine::digits(digits);
        for (engine, rows) in [
            (&engine, rows("cases.csv")),
            (&engine, rows("known-traps.csv")),
            (&series(digits), groups(&SERIES_GROUPS)),
        ] {
            for (value, row) in assert_matches(engine, digits as usize, &rows).iter().zip(&rows) {
                assert_eq!(value.status(), Status::Proved);
                assert_encloses(value, &row.reference);
            }
        }
    }
}

#[test]
fn the_enclosure_contains_the_truth_and_little_else() {
    let row = row(1);
    let value = Engine::digits(20).evaluate(&row.case).unwrap();
    assert!(value.contains(&exact(&row.reference)));
    assert!(!value.contains(&exact(&format!("{}+1e-21", row.reference))));
    assert!(!value.contains(&exact(&format!("{}-1e-21", row.reference))));
}

#[test]
fn the_nearest_double_is_that_of_the_reference() {
    for row in rows("cases.csv") {
        assert_eq!(
            Engine::digits(3).nearest_f64(&row.case).unwrap(),
            row.reference.parse::<f64>().unwrap(),
            "{}",
            row.id
        );
    }
    assert_eq!(Engine::digits(3).evaluate(&row(1).case).unwrap().enclosure().nearest_f64(), None);
}

/// X is exponential with rate 2, so the put is worth (K − 50)² / K.
#[test]
fn a_put_next_to_the_end_of_a_half_line_is_resolved() {
    let put = case("model=ts-plus alpha_p=1 beta_p=0 lambda_p=2 spot=100 strike=50+1e-900 maturity=1 payoff=put");
    assert_eq!(Engine::digits(5).evaluate(&put).unwrap().to_string(), "2.0000e-1802");
}

#[test]
fn the_functions_of_mpfr_alone_give_the_same_text() {
    let cases: Vec<_> = rows("cases.csv").into_iter().step_by(3).map(|row| row.case).collect();
    for digits in [17, 50] {
        let [ours, mpfrs] = [false, true].map(|only| Engine::digits(digits).mpfr_functions(only).evaluate_many(&cases));
        let pairs: Vec<_> = ours.into_iter().zip(mpfrs).map(|(ours, mpfrs)| (ours.unwrap(), mpfrs.unwrap())).collect();
        assert!(
            pairs.iter().all(|(ours, mpfrs)| ours.to_string() == mpfrs.to_string() && mpfrs.status() == Status::Proved)
        );
    }
    let error = Engine::digits(5).backend(Backend::F64).mpfr_functions(true).validate().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidOption);
}
