use num_bigint::BigInt;
use num_traits::float::FloatCore;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Enclosure, format_bound, format_double};
use crate::exact::Exact;

const FAR: i64 = 1_000_000_000_000_000_000;

fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

fn point(text: &str) -> Enclosure {
    Enclosure::exact(exact(text).as_rational().unwrap().clone())
}

/// `(mid ± rad) · 10^exp10`.
fn ball(mid: i64, rad: u64, exp10: i64) -> Enclosure {
    Enclosure::from_binary(mid.into(), 0, rad, 0, exp10)
}

fn around(double: f64, rad: u64, rad_exp: i64) -> Enclosure {
    let (mantissa, exponent, sign) = double.integer_decode();
    Enclosure::from_binary(BigInt::from(mantissa) * sign, exponent.into(), rad, rad_exp, 0)
}

#[test]
fn exact_values_are_written_like_percent_g() {
    for (value, digits, text, bound) in [
        ("0", 5, "0", "0"),
        ("0.00123", 3, "0.00123", "0"),
        ("0.0001", 2, "0.00010", "0"),
        ("0.00001", 1, "1e-5", "0"),
        ("1.23e-7", 3, "1.23e-7", "0"),
        ("12300", 3, "1.23e4", "0"),
        ("12300", 5, "12300", "0"),
        ("-1", 4, "-1.000", "0"),
        ("2/3", 6, "0.666667", "5e-7"),
        ("0.125", 2, "0.12", "0.005"),
        ("-0.135", 2, "-0.14", "0.005"),
        ("999.5", 3, "1.00e3", "5"),
        ("0.99999999999999999999", 20, "0.99999999999999999999", "0"),
    ] {
        let rounded = point(value).round(digits);
        assert_eq!((rounded.text.as_str(), rounded.error_bound.as_str()), (text, bound));
        assert!(rounded.is_certain && rounded.is_within_one_unit);
    }
    assert_eq!(point("1/3").round(10_000).text, format!("0.{}", "3".repeat(10_000)));
    assert_eq!(Enclosure::infinite(true).round(5).text, "-inf");
}

#[test]
fn the_bound_grows_from_half_a_unit_with_the_radius() {
    for (enclosure, text, bound, is_certain, is_within_one_unit) in [
        (ball(12_320, 29, -10), "1.23e-6", "5e-9", true, true),
        (ball(12_320, 31, -10), "1.23e-6", "1e-8", false, true),
        (ball(12_320, 80, -10), "1.23e-6", "1e-8", false, true),
        (ball(12_320, 81, -10), "1.23e-6", "1.1e-8", false, false),
        (ball(0, 123, -10), "0", "1.3e-8", false, false),
        (ball(0, 1, -10), "0", "1.0e-10", false, false),
        (ball(-1, 5, 0), "-1.00", "5.0", false, false),
    ] {
        let rounded = enclosure.round(3);
        assert_eq!((rounded.text.as_str(), rounded.error_bound.as_str()), (text, bound));
        assert_eq!((rounded.is_certain, rounded.is_within_one_unit), (is_certain, is_within_one_unit));
    }
}

#[test]
fn a_far_power_of_ten_is_never_expanded() {
    let tiny = ball(12_340, 1, -FAR);
    let huge = ball(-12_340, 1, FAR);
    assert_eq!(tiny.round(3).text, "1.23e-999999999999999996");
    assert_eq!(huge.lower(), "-1.2341e1000000000000000004");
    assert_eq!((tiny.nearest_f64(), huge.to_f64()), (Some(0.0), f64::NEG_INFINITY));
    assert!(!tiny.overlaps(&huge) && !tiny.overlaps(&point("0")) && !tiny.contains(&exact("pi")));
    assert!(tiny.overlaps(&ball(1234, 0, 1 - FAR)) && tiny.overlaps(&ball(0, 1, FAR)));
}

#[test]
fn a_radius_far_from_the_midpoint_in_size_is_kept() {
    let narrow = around(0.125, 1, -1_000_000);
    assert!(narrow.round(10_000).is_certain && !narrow.is_exact());
    assert!(!narrow.round(2).is_certain, "a tie is not decided by dropping the radius");
    let wide = around(0.125, 1, 100_000);
    assert!(wide.contains(&Exact::from(BigInt::from(1) << 100_000)));
    assert!(wide.contains(&(&exact("0.125") - &Exact::from(BigInt::from(1) << 100_000))));
    assert_eq!(wide.sign(), None);
}

#[test]
fn containment_is_closed_and_exact() {
    let enclosure = ball(314_159_265, 1, -8);
    assert_eq!(enclosure.to_string(), "[3.14159264, 3.14159266]");
    assert!(["pi", "3.14159264", "3.14159266"].iter().all(|text| enclosure.contains(&exact(text))));
    assert!(["e", "3.14159266+1e-900", "3.14159264-pi*1e-900"].iter().all(|text| !enclosure.contains(&exact(text))));
    assert!(enclosure.overlaps(&ball(314_159_267, 1, -8)) && !enclosure.overlaps(&ball(314_159_268, 1, -8)));
    let (lower, upper, exp10) = enclosure.bounds().unwrap();
    assert_eq!((lower.to_integer(), upper.to_integer(), exp10), (314_159_264.into(), 314_159_266.into(), -8));
}

#[test]
fn a_sign_or_a_double_is_given_only_if_all_points_share_it() {
    let signs = [ball(2, 1, 0), ball(-2, 1, 0), ball(0, 0, 7), ball(1, 1, 0)].map(|ball| ball.sign());
    assert_eq!(signs, [Some(1), Some(-1), Some(0), None]);
    assert_eq!(around(1.0, 1, -55).nearest_f64(), Some(1.0));
    assert_eq!(around(1.0, 1, -53).nearest_f64(), None);
    for text in
        ["2.4703282292062327e-324", "2.4703282292062328e-324", "1.7976931348623158e308", "1.7976931348623159e308"]
    {
        assert_eq!(point(text).to_f64(), text.parse::<f64>().unwrap());
    }
}

#[test]
fn serde_keeps_the_ends_and_refuses_a_reversed_interval() {
    for enclosure in
        [ball(5, 5, -FAR), ball(95, 10, 0), ball(-3, 40, -2), point("0"), point("0.1"), Enclosure::infinite(false)]
    {
        let json = serde_json::to_string(&enclosure).unwrap();
        assert_eq!(serde_json::from_str::<Enclosure>(&json).unwrap().to_string(), enclosure.to_string());
    }
    assert_eq!(serde_json::to_string(&ball(15, 1, -1)).unwrap(), r#"{"lower":"1.4","upper":"1.6"}"#);
    assert!(serde_json::from_str::<Enclosure>(r#"{"lower":"2","upper":"1"}"#).is_err());
}

#[test]
fn doubles_and_bounds_are_written_in_the_same_style() {
    let doubles = [-0.0, 100.0, 1e-4, 1.5e-7, 1e15, 1e16, f64::INFINITY].map(format_double);
    assert_eq!(doubles, ["0", "100", "0.0001", "1.5e-7", "1000000000000000", "1e16", "inf"]);
    // The double nearest to 0.1 lies above it.
    let bounds = [0.0, 0.5, 0.1, 1.234e-9, 99.1, 5e-324].map(format_bound);
    assert_eq!(bounds, ["0", "0.50", "0.11", "1.3e-9", "1.0e2", "5.0e-324"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..ProptestConfig::default() })]

    #[test]
    fn digits_agree_with_the_standard_library(double in any::<f64>(), digits in 1..60usize) {
        let enclosure = around(double, 0, 0);
        prop_assert_eq!(exact(&enclosure.round(digits as u32).text), exact(&format!("{double:.*e}", digits - 1)));
        prop_assert_eq!(enclosure.to_f64(), double);
        prop_assert_eq!(exact(&enclosure.lower()), Exact::from_f64(double).unwrap());
    }

    #[test]
    fn printed_ends_and_bounds_cover_the_interval(mid in -1e6..1e6f64, rad in 1..1000u64, rad_exp in -90..20i64, digits in 1..25u32) {
        let enclosure = around(mid, rad, rad_exp);
        let [mid, rad] = [mid, rad as f64 * 2f64.powi(rad_exp as i32)].map(|double| Exact::from_f64(double).unwrap());
        let rounded = enclosure.round(digits);
        let value = exact(&rounded.text);
        let bound = exact(&rounded.error_bound);
        for (lower, upper) in [(&value - &bound, &value + &bound), (exact(&enclosure.lower()), exact(&enclosure.upper()))] {
            prop_assert!(lower.compare(&(&mid - &rad)).unwrap().is_le() && upper.compare(&(&mid + &rad)).unwrap().is_ge());
        }
    }

    #[test]
    fn a_bound_is_rounded_up_by_at_most_a_tenth(bound in prop::num::f64::POSITIVE | prop::num::f64::NORMAL) {
        let printed = exact(&format_bound(bound));
        let bound = Exact::from_f64(bound).unwrap();
        prop_assert!(printed.compare(&bound).unwrap().is_ge() && printed.compare(&(&bound * &exact("1.1"))).unwrap().is_le());
    }
}
