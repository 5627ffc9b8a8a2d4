//! Default settings against the Arb oracle, for all 0 ≤ β < 2.

use tempered_stable::{Engine, Status, Value};

use crate::support::{Row, assert_matches, rows};

/// One-sided laws so near the end of their support that the value is below 10^(−10^18).
const UNWRITABLE: [&str; 3] = ["246", "327", "667"];

fn assert_proved(value: &Value) {
    assert!(value.is_correctly_rounded(), "{value}");
    assert_eq!(value.status() == Status::Proved, cfg!(feature = "mpfr"));
}

#[test]
fn every_reference_case_is_correctly_rounded_at_50_digits() {
    assert_matches(&Engine::digits(50), 50, &rows("cases.csv")).iter().for_each(assert_proved);
}

#[test]
fn every_known_trap_is_correctly_rounded_at_50_digits() {
    assert_matches(&Engine::digits(50), 50, &rows("known-traps.csv")).iter().for_each(assert_proved);
}

fn wide_draw(has_reference: bool) -> Vec<Row> {
    rows("wide.csv").into_iter().filter(|row| row.reference.is_empty() != has_reference).collect()
}

#[test]
fn the_wide_draw_is_correctly_rounded_at_30_digits() {
    assert_matches(&Engine::digits(30), 30, &wide_draw(true)).iter().for_each(assert_proved);
}

/// Another number of digits takes another path, so a bound that is too small would show.
#[test]
fn the_wide_draw_has_consistent_values_where_the_oracle_has_none() {
    let rows = wide_draw(false);
    assert!(!rows.is_empty());
    for Row { id, case, .. } in rows {
        let results = [30, 12].map(|digits| Engine::digits(digits).evaluate(&case));
        if UNWRITABLE.contains(&id.as_str()) {
            assert!(
                results
                    .iter()
                    .all(|result| result.as_ref().is_err_and(|error| error.to_string().contains("too near 0")))
            );
            continue;
        }
        let [long, short] = results.map(|result| result.unwrap_or_else(|error| panic!("{case}: {error}")));
        assert_proved(&long);
        assert!(long.enclosure().overlaps(&short.enclosure()), "{case}: {long} and {short}");
    }
}
