use num_rational::BigRational;
use num_traits::Signed;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::true_value::{TrueInterval, TrueValue};
use super::*;
use crate::decimal::Scientific;
use crate::{Case, Cgmy, Engine, ErrorKind, Interrupt, Quantity};

fn number(text: &str) -> Scientific {
    match CandidateValue::read(text) {
        CandidateValue::Finite { number, .. } => number,
        other => panic!("{text} is read as {other:?}"),
    }
}

fn between(lower: &str, upper: &str) -> TrueInterval {
    TrueInterval { ends: [number(lower), number(upper)], is_nonzero: false }
}

#[test]
fn a_candidate_keeps_its_last_printed_place() {
    let forms = [("742.0640", -4), ("100", 0), ("1.2E+3", 2), ("-.5d-3", -4), ("0.123-105", -108), ("(1.5e1)/100", -2)];
    for (text, expected) in forms {
        assert!(
            matches!(CandidateValue::read(text), CandidateValue::Finite { place, .. } if place == Some(expected)),
            "{text}"
        );
    }
    for text in ["", "nan", ".", "-", "1e", "1.2.3", "1_0", "--1x", "#DIV/0!", "1.5€5"] {
        assert!(matches!(CandidateValue::read(text), CandidateValue::Absent(_)), "{text}");
    }
}

#[test]
fn an_exponent_is_read_in_every_notation_up_to_its_limit() {
    for text in ["-1.5e-105", "-1.5E-105", "-1.5D-105", "-1.5q-105", "-1.5-105", "-15.-106", "-.15-104"] {
        assert!(number(text).compare(&Scientific::new(-15, -106)).is_eq(), "{text}");
    }
    // Without a point, or with an exponent already, the sign is that of a difference.
    assert_eq!(["2-105", "2.0e1-105"].map(|text| number(text).to_f64()), [-103.0, -85.0]);
    assert!(number("1e4000000000000000000").compare(&Scientific::new(1, 4_000_000_000_000_000_000)).is_eq());
    for text in ["1e4000000000000000001", "1.25e-99999999999999999999", "(1.25e-9223372036854775807)/100"] {
        assert!(matches!(CandidateValue::read(text), CandidateValue::Unclear(_)), "{text}");
    }
}

#[test]
fn a_vanishing_term_decides_a_sum_whose_other_terms_cancel() {
    let zero = Scientific::zero();
    let atol = number("0.001");
    let tiny = between("1e-900000000000000000", "2e-900000000000000000");
    assert_eq!(tiny.is_within(&number("0.001"), &atol, &zero), Some(true));
    assert_eq!(tiny.is_within(&number("-0.001"), &atol, &zero), Some(false));
}

#[test]
fn steps_are_counted_across_zero_and_not_beyond_the_doubles() {
    let least = between("5e-324", "5e-324");
    assert_eq!([1, 2].map(|steps| least.is_within_ulps(&number("-5e-324"), steps)), [Some(false), Some(true)]);
    assert_eq!(between("1e400", "1e400").is_within_ulps(&number("2e400"), 9), Some(false));
    assert_eq!(between("1", "1.0000000000000002").is_within_ulps(&number("1"), 0), None);
}

#[test]
fn a_true_value_that_underflows_is_not_zero() {
    let is_met_by = |atol| {
        Tolerance::new(atol, None, None, false)
            .unwrap()
            .is_met_by(&CandidateValue::read("0"), &TrueValue::underflow(true))
    };
    assert_eq!([None, Some("1e-10000")].map(is_met_by), [Some(false), Some(true)]);
}

#[test]
fn an_interrupt_ends_the_whole_batch() {
    let model = Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build().unwrap();
    let case = Case::of_law(&model, Quantity::Pdf, 1, 1).unwrap();
    let interrupt = Interrupt::new();
    interrupt.trigger();
    let result = judge_many(
        &Engine::default().interrupt(&interrupt),
        &Tolerance::as_printed(),
        &[(&case, CandidateValue::read("1"))],
    );
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Interrupted);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::with_cases(2000) })]

    #[test]
    fn an_interval_has_a_verdict_just_where_all_its_points_agree(
        lower in -12..12, width in 0..8, candidate in -12..12, atol in 0..6, quarters in 0..9,
    ) {
        let ratio = |integer: i32| BigRational::from_integer(integer.into());
        let rtol = ratio(quarters) / ratio(4);
        let passes = |truth| (ratio(candidate) - ratio(truth)).abs() <= ratio(atol) + &rtol * ratio(truth).abs();
        let expected = (lower..=lower + width).all(|truth| passes(truth) == passes(lower)).then(|| passes(lower));
        let ends = [lower, lower + width].map(|end| Scientific::new(end * 100, -2));
        let interval = TrueInterval { ends, is_nonzero: false };
        let [candidate, atol] = [candidate, atol].map(|integer| Scientific::new(integer, 0));
        prop_assert_eq!(interval.is_within(&candidate, &atol, &Scientific::of_rational(rtol)), expected);
    }
}
