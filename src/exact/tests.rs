use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Exact, constants, rational};

/// The first 60 places of each constant, from OEIS A000796 and A001113.
const PI: &str = "3.141592653589793238462643383279502884197169399375105820974944";
const E: &str = "2.718281828459045235360287471352662497757247093699959574966967";

pub(super) fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

pub(super) fn refusal(text: &str) -> String {
    text.parse::<Exact>().unwrap_err().to_string()
}

/// Checks the promise of `approximate` against a rational that is far closer to the number.
fn assert_approximates(number: &Exact, bits: u32, truth: &BigRational) {
    let dyadic = number.approximate(bits).unwrap();
    let error = rational::from_binary(dyadic.mantissa.clone(), dyadic.exponent) - truth;
    assert_eq!(dyadic.is_exact, error.is_zero(), "{number}");
    assert!(error.abs() <= rational::from_binary(1.into(), dyadic.exponent), "{number}");
    assert!(dyadic.is_exact || dyadic.mantissa.bits() > u64::from(bits), "{number}");
}

#[test]
fn spellings_of_one_value_are_equal() {
    for (left, right) in [
        ("1e3", "1000"),
        ("+.5", "1/2"),
        ("5.", " 5 "),
        ("2e+1", "2E1"),
        ("-0", "0e5"),
        ("1 - 2 - 3", "-4"),
        ("8/4/2 + 2*-3", "--+-5"),
        ("pi/7 + (1 - pi/7)", "1"),
        ("(2*pi)/pi", "2"),
        ("(pi*pi - e*e)/(pi + e)", "pi - e"),
        ("1/pi + 1/e", "(pi + e)/(pi*e)"),
    ] {
        assert_eq!(exact(left), exact(right));
    }
    assert_eq!(exact("(3*pi + 3)/(pi + 1)").as_i64(), Some(3));
    assert_eq!(exact("2*e").to_f64(), 2.0 * std::f64::consts::E);
}

#[test]
fn numbers_that_share_a_double_are_still_told_apart() {
    for (smaller, larger) in [
        ("1", "1.00000000000000000001"),
        ("0", "1e-400"),
        ("-1e-400", "0"),
        ("1e400", "2e400"),
        ("9007199254740992", "9007199254740993"),
        (PI, "pi"),
        ("-e", &format!("-{E}")),
    ] {
        let smaller = exact(smaller);
        let larger = exact(larger);
        assert_eq!(smaller.to_f64(), larger.to_f64());
        assert!(smaller.compare(&larger).unwrap().is_lt() && larger.compare(&smaller).unwrap().is_gt());
        assert_ne!(smaller, larger);
    }
    assert!(exact("1.99999999999999999999").compare_int(2).unwrap().is_lt());
    assert!(exact("9007199254740992").compare_int(9_007_199_254_740_993).unwrap().is_lt());
    assert!(exact("-1e-400").sign().unwrap().is_lt());
    assert_eq!(exact("1.00000000000000000001").as_i64(), None);
    assert_eq!(exact("9223372036854775808").as_i64(), None);
    assert_eq!(exact("9223372036854775807").as_i64(), Some(i64::MAX));
}

#[test]
fn bad_text_is_refused_with_its_cause() {
    let too_costly = format!("1e10000{}", "*1".repeat(10_000));
    for (text, cause) in [
        ("", "empty"),
        ("NaN", "at 'NaN'"),
        ("inf", "at 'inf'"),
        ("2e", "at 'e'"),
        ("1 2", "at '2'"),
        ("1,5", "at ',5'"),
        (".", "at '.'"),
        ("(1", "')' at the end"),
        ("1/0", "divides by zero"),
        ("1/(pi-pi)", "divides by zero"),
        ("1e999999999", "exponent"),
        ("1+1e-99999999999999999999", "exponent"),
        (&"(".repeat(20_000), "nested"),
        (&"1".repeat(25_001), "longer than"),
        (&["pi"; 17].join("*"), "degree"),
        (&format!("({0})*({0})", ["1e10000"; 7].join("*")), "bits"),
        (&too_costly, "too many operations"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
        assert!(refusal(text).len() < 250);
    }
    assert!(Exact::from_f64(f64::NAN).is_err() && Exact::from_f64(f64::INFINITY).is_err());
    assert!(exact("1e400").nearest_double().is_err());
}

#[test]
fn text_at_the_limits_is_accepted() {
    assert_eq!(exact(&format!("{}1{}", "(".repeat(64), ")".repeat(64))), Exact::one());
    assert_eq!(exact(&("-".repeat(24_998) + "1")), Exact::one());
    assert_eq!(exact(&["1"; 12_500].join("+")), Exact::from(12_500));
    assert_eq!(exact("1e10000*1e-10000"), Exact::one());
}

#[test]
fn approximations_hold_under_cancellation() {
    for (template, bits) in
        [("X", 150), ("0.1+Y/10", 150), ("(X*X-Y)/(1-X*Y)", 150), ("1e-900/(X-3.14159265358979323846)", 100)]
    {
        let fill = |pi, e| exact(&template.replace('X', pi).replace('Y', e));
        for bits in 0..bits {
            assert_approximates(&fill("pi", "e"), bits, fill(PI, E).as_rational().unwrap());
        }
    }
}

#[test]
fn pi_has_six_nines_from_place_762() {
    let digits = (&exact("pi") * &exact("1e770")).floor().unwrap().to_string();
    assert_eq!(digits.find("999999"), Some(762));
    assert_eq!(exact("-pi").floor(), Some(BigInt::from(-4)));
}

#[test]
fn e_matches_its_continued_fraction_to_many_bits() {
    // e = [2; 1, 2, 1, 1, 4, 1, …], and these terms give more than 20,000 bits.
    let terms = (1..1500u32).flat_map(|k| [1, 2 * k, 1]);
    let mut previous = [1, 0].map(BigInt::from);
    let mut current = [2, 1].map(BigInt::from);
    for term in terms {
        let next = [0, 1].map(|index| &current[index] * term + &previous[index]);
        previous = std::mem::replace(&mut current, next);
    }
    assert_eq!(constants::E.floor(20_000), (&current[0] << 20_000) / &current[1]);
}

#[test]
fn display_keeps_the_source_or_reads_back() {
    assert_eq!(exact(" 0.10 ").to_string(), "0.10");
    assert_eq!((&exact("-1/8") * &exact("0.1")).to_string(), "-0.0125");
    assert_eq!((&exact("1/3") + &exact("1")).to_string(), "4/3");
    for text in ["1/(2*pi) - e/3", "-pi", "(1-pi*e*e)/(e-7/3)", "0.5-pi/100"] {
        let computed = -&exact(text);
        assert_eq!(exact(&computed.to_string()), computed);
    }
}

#[test]
fn serde_takes_strings_and_integers_but_no_floats() {
    assert_eq!(serde_json::to_string(&exact("1/3")).unwrap(), r#""1/3""#);
    let numbers: Vec<Exact> = serde_json::from_str(r#"["0.1", -3, 18446744073709551615]"#).unwrap();
    assert_eq!(numbers, [exact("1/10"), exact("-3"), exact("18446744073709551615")]);
    assert!(serde_json::from_str::<Exact>("0.1").is_err());
}

fn integer() -> impl Strategy<Value = BigInt> {
    let long = prop::collection::vec(any::<u8>(), 1..60).prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes));
    prop_oneof![(-9..9).prop_map(BigInt::from), any::<i64>().prop_map(BigInt::from), Just(i64::MIN.into()), long]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..ProptestConfig::default() })]

    #[test]
    fn arithmetic_gives_the_lowest_terms_of_num_rational([a, b, c, d, common] in prop::array::uniform5(integer())) {
        prop_assume!(!(&b * &c * &d * &common).is_zero());
        let left = Exact::from(BigRational::new_raw(&a * &c, &b * &common * &c));
        let x = BigRational::new(a, b * &common);
        let y = BigRational::new(c, d * common);
        let right = Exact::from(y.clone());
        let results = [&left + &right, &left - &right, &left * &right, left.checked_div(&right).unwrap()];
        for (result, expected) in results.iter().zip([&x + &y, &x - &y, &x * &y, &x / &y]) {
            prop_assert_eq!(result.as_rational().unwrap().clone().into_raw(), expected.into_raw());
        }
        prop_assert_eq!(left.compare(&right), Some(x.cmp(&y)));
        prop_assert_eq!(left.floor(), Some(x.floor().to_integer()));
    }

    #[test]
    fn rationals_are_approximated_as_promised(a in integer(), b in integer(), bits in 0..300u32) {
        prop_assume!(!b.is_zero());
        let value = BigRational::new(a, b);
        assert_approximates(&value.clone().into(), bits, &value);
    }

    #[test]
    fn the_quick_paths_of_a_decimal_agree_with_its_rational(text in "-?[0-9]{1,18}(\\.(5|25|125|0|[0-9]{0,9}))?(e-?([0-9]|2[0-9]|3[0-3][0-9]))?") {
        let decimal = exact(&text);
        let expression = exact(&format!("({text})"));
        prop_assert_eq!(decimal.as_i64(), expression.as_i64());
        prop_assert_eq!(decimal.sign(), expression.sign());
        prop_assert_eq!(decimal.is_double(), expression.is_double());
        prop_assert_eq!(decimal.to_f64().to_bits(), expression.to_f64().to_bits());
    }

    #[test]
    fn a_double_survives_its_text(double in any::<f64>()) {
        let text = exact(&Exact::from_f64(double).unwrap().to_string());
        prop_assert_eq!(text.as_rational().cloned(), BigRational::from_float(double));
        prop_assert!(text.is_double());
    }

    #[test]
    fn any_text_is_refused_or_equals_its_computed_form(text in "([-+*/(). ]|pi|e|[0-9]|π|é){0,12}") {
        match text.parse::<Exact>() {
            Ok(number) => prop_assert_eq!(exact(&(&number * &Exact::one()).to_string()), number),
            Err(error) => prop_assert!(error.to_string().starts_with("cannot read")),
        }
    }
}
