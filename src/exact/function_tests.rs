use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::binary_ball::BinaryBall;
use super::dyadic::Dyadic;
use super::tests::{exact, refusal};
use super::{rational, transcendental};

/// Values to 60 digits, from mpmath 1.3 at 400.
const VALUES: [(&str, &str); 16] = [
    ("sqrt(2)", "1.41421356237309504880168872420969807856967187537694807317668"),
    ("sqrt(pi/3)", "1.02332670794648848847955162488926486070737643775097448453640"),
    ("exp(-0.05)", "0.951229424500714009091425319779652160657087449340373134530250"),
    ("exp(1000.5)", "3.24809815047180275963096753169417728047654410757393982402511e434"),
    ("ln(1.05)", "0.0487901641694320030653744042231646586079736644155824100400766"),
    ("ln(1e-300)", "-690.775527898213705205397436405309262280330446588631892809998"),
    ("gamma(1/3)", "2.67893853470774763365569294097467764412868937795730110095043"),
    ("gamma(-2.5)", "-0.945308720482941881225689324448610764158693043265273135047364"),
    ("gamma(1e-20-7)", "-19841269841269841.2702411987059435734120183418177000055381822"),
    ("gamma(100*sqrt(2))", "1.08223433997434469605574977558567331963672088006324409119410e242"),
    ("5^-1.3", "0.123406772544001927314131032385579614845013368496618070551637"),
    ("(1-sqrt(3))^3", "-0.392304845413263761164678049035234201656831522862283768334842"),
    ("pi^e", "22.4591577183610454734271522045437350275893151339966922492030"),
    ("(1+1e-40)^1e40", "2.71828182845904523536028747135266249775711117960853662270520"),
    ("sqrt(1+1e-100)-1", "5.00000000000000000000000000000000000000000000000000000000000e-101"),
    ("1/(gamma(2-0.7)*(4^(0.7-2)+6^(0.7-2)))", "4.24791157472125704333510637592326039196778971253460042477059"),
];

#[test]
fn approximations_hold_the_values_of_mpmath() {
    for (text, digits) in VALUES {
        let (number, truth) = (exact(text), exact(digits));
        assert_eq!(number.to_f64(), truth.to_f64(), "{text}");
        for bits in [0, 1, 24, 53, 64, 100, 180] {
            let near = number.approximate(bits).unwrap();
            let [lower, upper] = near.ends();
            assert!((&lower..=&upper).contains(&truth.as_rational().unwrap()), "{text} at {bits} bits");
            assert!(near.mantissa.bits() > u64::from(bits), "{text} at {bits} bits");
        }
    }
}

#[test]
fn identities_hold_to_thousands_of_bits() {
    for (text, value) in [
        ("gamma(1/2)^2", "pi"),
        ("gamma(1/3)*gamma(2/3)*sqrt(3)/2", "pi"),
        ("gamma(sqrt(2)+3)/gamma(sqrt(2)+1)-3*sqrt(2)", "4"),
        ("exp(1)", "e"),
        ("exp(ln(7)/3)^3", "7"),
        ("ln(1e-4000)/ln(0.01)", "2000"),
    ] {
        let [[lower, upper], [low, high]] = [text, value].map(|text| exact(text).approximate(3000).unwrap().ends());
        assert!(lower <= high && low <= upper, "{text}");
        assert!((upper - lower) * rational::from_binary(1.into(), 2998) < high, "{text}");
    }
}

#[test]
fn what_is_rational_stays_exact() {
    for (text, value) in [
        ("2^-3", "0.125"),
        ("sqrt(0.04)", "0.2"),
        ("gamma(5)", "24"),
        ("-2^2", "-4"),
        ("(-2)**3", "-8"),
        ("2^3^2", "512"),
        ("2*3^2/6", "3"),
        ("(8/27)^(-2/3)", "2.25"),
        ("exp(0) + ln(1) + sqrt(0) + 0^2 + pi^0 + 1^pi", "3"),
        ("ln(e^-2)", "-2"),
        ("(1+pi)^2 - pi*pi - 2*pi", "1"),
        ("10^-10000", "1e-10000"),
        ("SQRT (9)", "3"),
        ("(12345^1001)^(2/1001)", "152399025"),
        ("sqrt((pi^2-1)/(pi+1)) - sqrt(pi-1)", "0"),
        ("(ln(2) + sqrt(3)) - ln(2) - 3^0.5", "0"),
        ("(3*ln(2)*sqrt(5)) / (sqrt(5)*ln(2)/2)", "6"),
    ] {
        assert_eq!(exact(text).as_rational(), exact(value).as_rational(), "{text}");
    }
}

#[test]
fn numbers_that_cannot_be_told_apart_are_equal_only_as_expressions() {
    let hidden_one = exact("sqrt(2)^2/2");
    assert_eq!((hidden_one.to_f64(), hidden_one.compare_int(1)), (1.0, None));
    assert_ne!(hidden_one, exact("1"));
    assert_eq!(hidden_one, exact("0.5 * sqrt(4/2)**2"));
    assert_ne!(exact("2^pi"), exact("pi^2.0000"));
    assert_ne!(exact("ln(2)/ln(3)"), exact("ln(3)/ln(2)"));
    assert_ne!(exact("sqrt(pi)"), exact("sqrt(e)"));
    assert!(exact("sqrt(2)^2/2 + 1e-1000").compare_int(1).unwrap().is_gt());
    let [lower, upper] = exact("sqrt(2)^2 - 2").approximate(64).unwrap().ends();
    assert!(lower.is_negative() && upper.is_positive() && &upper < exact("1e-1000").as_rational().unwrap());
}

#[test]
fn a_function_outside_its_domain_or_the_limits_is_refused_with_its_cause() {
    for (text, cause) in [
        ("10^10^10", "a power in it is not between"),
        ("10^-10001", "a power in it is not between"),
        ("pi^1e9", "a power in it is not between"),
        ("exp(exp(exp(10)))", "exp in it is not between"),
        ("gamma(1e9)", "argument of gamma must lie between"),
        ("gamma(-3)", "pole at -3"),
        ("gamma(sqrt(2)^2-3)", "cannot be told from its pole at -1"),
        ("sqrt(1-pi)", "negative"),
        ("ln(0)", "not positive"),
        ("ln(sqrt(2)^2-2)", "cannot be told from 0"),
        ("1/(sqrt(2)^2-2)", "cannot be told from 0"),
        ("(-8)^(1/3)", "whole exponent"),
        ("(-2)^(sqrt(2)^2)", "without functions"),
        ("exp((1+1e-2000)^1e2000)", "too many digits cancel"),
        ("gamma(1+1e1500*(sqrt(2)^2-2))", "too many digits cancel"),
        ("2*(1+1e-2000)^1e2000", "too many digits cancel"),
        ("0^0", "positive exponent"),
        ("0^-1", "positive exponent"),
        ("sqrt(2)^2/2 + 2^-53", "halfway"),
        ("log(2)", "no function log"),
        ("sqrt 2", "at 'sqrt 2'"),
        ("2^", "at the end"),
        ("2***2", "at '*2'"),
        (&"sqrt(".repeat(65), "nested"),
        (&["1"; 70].join("^"), "nested"),
        (&["ln(2)"; 257].join("*"), "more than 256 functions"),
        (&["gamma(pi)"; 17].join("+"), "more than 256 functions"),
        (&["exp(23000)"; 20].join("*"), "bits"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
    assert_eq!(exact(&format!("{}2{}", "sqrt(".repeat(64), ")".repeat(64))).to_f64(), 1.0);
}

#[test]
fn a_computed_number_reads_back_as_the_same_expression() {
    let long_product = ["ln(3)"; 100].join("*");
    for text in VALUES.map(|(text, _)| text).into_iter().chain([long_product.as_str()]) {
        let computed = &(&exact(text) * &exact("pi - ln(3)/7")) - &exact("2/3*exp(0.1)");
        assert_eq!(exact(&computed.to_string()), computed, "{computed}");
    }
}

/// The ball with a unit radius around mantissa · 2^exponent, and exact balls at its two ends.
fn ball_and_ends((mantissa, exponent): (i64, i64)) -> (BinaryBall, [BinaryBall; 2]) {
    let ends = [-1, 1].map(|offset| BinaryBall::integer(mantissa + offset).times_power_of_two(exponent));
    (Dyadic { mantissa: mantissa.into(), exponent, is_exact: false }.into(), ends)
}

fn holds(outer: &BinaryBall, inner: &[BigRational; 2]) -> bool {
    let [lower, upper] = outer.ends();
    lower <= inner[0] && inner[1] <= upper
}

/// The ball (mid ± radius) · 2^exponent.
fn ball(mid: i64, radius: i64, exponent: i64) -> BinaryBall {
    BinaryBall::integer(mid).add(&BinaryBall::integer(radius).centred(), 200).times_power_of_two(exponent)
}

#[test]
fn every_small_ball_keeps_its_promises() {
    for (mid, radius) in (-40..=40i64).flat_map(|mid| (0..=9).map(move |radius| (mid, radius))) {
        let a = ball(mid, radius, 0);
        let [least, most] = a.ends();
        let size = least.abs().max(most.abs());
        assert!(holds(&a.centred(), &[-size.clone(), size.clone()]));
        assert!(size < rational::from_binary(1.into(), a.top()));
        assert_eq!(a.sign().is_some(), mid.abs() > radius || (mid, radius) == (0, 0));
        for bits in 1..5 {
            let [lower, upper] = a.to_dyadic(bits).ends();
            assert!(lower <= least && most <= upper);
            if let Some([lower, upper]) = a.sqrt(bits).map(|root| root.ends()) {
                assert!((lower.is_negative() || &lower * &lower <= least) && most <= &upper * &upper);
            }
            for top in 1..8 {
                let Some(ratio) = BinaryBall::integer(top).divide(&a, bits) else { continue };
                assert!(holds(&ratio, &[&most, &least].map(|end| end.recip() * BigInt::from(top))));
            }
        }
    }
}

#[test]
fn a_series_that_is_cut_short_still_holds_its_sum() {
    let truth = |text: &str| exact(text).approximate(150).unwrap().ends();
    for terms in 1..4 {
        assert!(holds(&transcendental::exp_series(&ball(1, 0, -1), terms, 100).unwrap(), &truth("exp(0.5)")));
        assert!(holds(&transcendental::atanh_series(&ball(1, 0, -1), terms, 100).unwrap(), &truth("ln(3)/2")));
    }
    // The first needs the radius of the recurrence's start, and the second the rest of the integral.
    let gamma = |f: i64| transcendental::gamma_near_one(|k| ball(f + 1024 * k, 0, 0), &ball(1024, 0, 0), 3, 100);
    for f in [1, 3071] {
        assert!(holds(&gamma(f).unwrap(), &truth(&format!("gamma({f}/1024)"))));
    }
    assert!(gamma(3073).is_none());
}

#[test]
fn a_function_declines_a_ball_that_its_proof_does_not_cover() {
    assert!(transcendental::ln(&ball(16, 15, 0), 60).is_none());
    assert!(transcendental::exp(&ball(0, 1000, 0), 60).is_none());
    assert!(transcendental::exp(&ball(1, 0, 24), 60).is_none());
}

fn number() -> impl Strategy<Value = (i64, i64)> {
    (prop_oneof![-9..9i64, -1i64 << 50..1 << 50], -90..40i64)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 400, ..ProptestConfig::default() })]

    #[test]
    fn arithmetic_with_few_bits_holds_the_exact_results(a in number(), b in number(), bits in 1..70u64) {
        let ((a, a_ends), (b, _)) = (ball_and_ends(a), ball_and_ends(b));
        // Exact operands leave only the rounding, and the others mostly their radii.
        for (a, b) in [(a.midpoint(), b.midpoint()), (a.clone(), b)] {
            for (x, y) in a.ends().into_iter().flat_map(|x| b.ends().map(|y| (x.clone(), y))) {
                prop_assert!(holds(&a.add(&b, bits), &[&x + &y, &x + &y]));
                prop_assert!(holds(&a.multiply(&b, bits), &[&x * &y, &x * &y]));
                prop_assert!(a.divide(&b, bits).is_none_or(|ratio| holds(&ratio, &[&x / &y, &x / &y])));
            }
            if let Some(root) = a.sqrt(bits) {
                let ([lower, upper], [least, most]) = (root.ends(), a.ends());
                prop_assert!((lower.is_negative() || &lower * &lower <= least) && most <= &upper * &upper);
            }
        }
        let [lower, upper] = a.to_dyadic(bits).ends();
        prop_assert!(lower <= a_ends[0].ends()[0] && a_ends[1].ends()[0] <= upper);
    }

    #[test]
    fn a_function_of_a_ball_holds_its_values_at_the_ends(mantissa in -5000..5000i64, exponent in -14..-5i64, bits in 1..60u64) {
        let (ball, ends) = ball_and_ends((mantissa, exponent));
        let gamma = |x: &BinaryBall, bits| transcendental::gamma(x, &BigInt::from(1), bits);
        for function in [transcendental::exp, transcendental::ln, gamma] {
            for end in &ends {
                let Some(fine) = function(end, 150).map(|fine| fine.ends()) else { continue };
                prop_assert!(function(&ball, bits).is_none_or(|wide| holds(&wide, &fine)));
                prop_assert!(function(end, bits).is_none_or(|coarse| holds(&coarse, &fine)));
            }
        }
    }
}
