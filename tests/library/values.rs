//! What a result holds, and that it is always the same.

use tempered_stable::{Backend, Value};

use crate::support::{exact, row, series};

#[test]
fn a_value_survives_a_round_trip_through_json() {
    // Row 72 is exactly 0.
    for id in [4, 72, 79] {
        let row = row(id);
        for backend in [Backend::default(), Backend::F64] {
            let value = series(30).backend(backend).evaluate(&row.case).unwrap();
            let copy: Value = serde_json::from_str(&serde_json::to_string(&value).unwrap()).unwrap();
            let facts = |value: &Value| {
                (value.to_string(), value.error_bound(), value.status(), value.method(), value.backend())
            };
            assert_eq!(facts(&copy), facts(&value));
            assert!(copy.enclosure().contains(&exact(&row.reference)));
        }
    }
}

/// The JSON holds the ends of the enclosure, which show any change in the order of adding.
#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let cases = [1, 4, 5, 84].map(|id| row(id).case);
    for backend in [Backend::default(), Backend::F64] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let results = pool.install(|| series(15).backend(backend).evaluate_many(&cases));
            let values: Vec<Value> = results.into_iter().map(Result::unwrap).collect();
            serde_json::to_string(&values).unwrap()
        });
        assert_eq!(one, three);
    }
}
