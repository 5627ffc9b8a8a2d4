//! The figures of Agazzotti and Aguilar, "Fast and explicit European option pricing under Tempered
//! Stable processes".

use tempered_stable::{Input, Status};

use crate::support::{Row, distance, exact, row, series};

const TOLERANCES: [f64; 5] = [1e-5, 1e-6, 1e-7, 1e-8, 1e-9];

/// The absolute error of the partial sum at a truncation order.
fn truncation_error(row: &Row, order: u32) -> f64 {
    let value = series(13).terms(order).evaluate(&row.case).unwrap();
    assert_eq!(value.status(), Status::Partial);
    distance(&value, &row.reference)
}

/// The first order that meets each tolerance.
fn first_orders(row: &Row) -> [Option<u32>; 5] {
    TOLERANCES.map(|tolerance| (1..100).find(|order| truncation_error(row, *order) < tolerance))
}

/// A partial sum has order³ terms, so only the order before each printed one is tried with it.
#[test]
fn the_two_sided_call_meets_each_tolerance_at_the_printed_order() {
    let call = row(1);
    for (tolerance, order) in TOLERANCES.into_iter().zip([33, 41, 49, 58, 66]) {
        assert!(truncation_error(&call, order - 1) >= tolerance, "order {order}");
        assert!(truncation_error(&call, order) < tolerance, "order {order}");
    }
}

#[test]
fn the_one_sided_call_needs_the_printed_orders() {
    assert_eq!(first_orders(&row(7)), [11, 13, 13, 17, 19].map(Some));
}

/// The paper prints 32, 41, 49, 58 and 67, which belong to a sum with one more expansion.
#[test]
fn the_bilateral_gamma_call_needs_the_orders_of_its_single_cell() {
    assert_eq!(first_orders(&row(5)), [39, 48, 57, 66, 74].map(Some));
}

/// The paper cuts its digits, and does not round them.
#[test]
fn the_table_of_six_models_is_reproduced() {
    for (id, name, printed) in [
        (1, "TS", "0.229685"),
        (2, "KoBoL", "0.229775"),
        (3, "CGMY", "0.242660"),
        (4, "TS+", "0.187698"),
        (5, "BG", "0.259919"),
        (6, "VG", "0.271774"),
    ] {
        let value = series(12).evaluate(&row(id).case).unwrap();
        assert!(value.to_string().starts_with(printed), "{name}: {value}");
    }
}

#[test]
fn the_price_at_one_half_minus_pi_over_n_nears_that_at_one_half_like_one_over_n() {
    let limit = row(9);
    let scaled_gaps = ["1e4", "1e10", "1e16"].map(|n| {
        let case = limit.case.with_input(Input::BetaM, exact(&format!("1/2-pi/{n}"))).unwrap();
        distance(&series(25).evaluate(&case).unwrap(), &limit.reference) * exact(n).to_f64()
    });
    // n · gap tends to π |∂price/∂β₋|, with a correction of order 1/n.
    let [coarse, fine, finest] = scaled_gaps;
    assert!((coarse / finest - 1.0).abs() < 1e-2, "{scaled_gaps:?}");
    assert!((fine / finest - 1.0).abs() < 1e-7, "{scaled_gaps:?}");
}
