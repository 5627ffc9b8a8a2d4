//! One series on every backend.

use tempered_stable::{Backend, Status};

use crate::support::{bound, distance, row, series};

/// Every model, and poles, near-poles and Gamma sides among them.
#[cfg(feature = "astro")]
#[test]
fn astro_rounds_correctly_at_25_digits() {
    let rows = [4, 5, 7, 15, 36, 72, 79, 83, 84, 87, 88, 89, 90, 91].map(row);
    for value in crate::support::assert_matches(&series(25).backend(Backend::Astro), 25, &rows) {
        assert_eq!(value.backend(), Backend::Astro);
    }
}

#[test]
fn f64_gets_the_papers_call_to_1e_minus_10_and_within_its_bound() {
    let call = row(1);
    let value = series(15).backend(Backend::F64).evaluate(&call.case).unwrap();
    let error = distance(&value, &call.reference);
    assert!(error < 1e-10, "{value}");
    assert!(error <= bound(&value));
    assert_eq!((value.backend(), value.status()), (Backend::F64, Status::Estimated));
}
