//! The inline numbers and the fixed-point functions against MPFR through `rug`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rug::float::Constant;
use rug::{Float, Integer};

use super::{Mpfr, Pair, elementary};
use crate::real::{Arithmetic, Environment};

const FINE: u32 = 2000;

fn to_rug(number: &Mpfr) -> Float {
    let (mantissa, exponent) = number.to_parts();
    Float::with_val(number.bits(), mantissa.to_string().parse::<Integer>().unwrap()) << exponent as i32
}

fn from_rug(value: &Float, bits: u32) -> Mpfr {
    let (mantissa, exponent) = value.to_integer_exp().unwrap();
    Mpfr::from_parts(&mantissa.to_string().parse().unwrap(), exponent.into(), bits).0
}

/// Ordinary numbers, and those at or next to where a reduction or a table changes.
fn argument() -> impl Strategy<Value = Float> {
    let anchor = (0..5, -300..300, 0..7).prop_map(|(kind, count, level): (i32, i32, i32)| match kind {
        0 => Float::with_val(FINE, Constant::Log2) * (count / 10),
        1 => Float::with_val(FINE, Constant::Pi) * (count / 10) / 4u32,
        2 => Float::with_val(FINE, count) >> (8 * level),
        3 => (Float::with_val(FINE, count) >> (8 * level + 8)).exp(),
        _ => Float::with_val(FINE, count % 2),
    });
    let scale = prop_oneof![3 => -4..6, 1 => -1400..34, 1 => -70..30];
    (anchor, -1.0..1.0f64, scale, 0..8).prop_map(|(anchor, offset, scale, keep): (Float, f64, i32, i32)| {
        anchor + ((Float::with_val(FINE, offset) / 3u32 * keep.min(1)) << scale)
    })
}

fn precision() -> impl Strategy<Value = u32> {
    prop_oneof![3 => 53u32..400, 1 => 400u32..1400]
}

fn assert_close(name: &str, value: &Mpfr, truth: Float, x: &Float) {
    let error = Float::with_val(FINE, to_rug(value) - &truth).abs() << value.bits();
    assert!(
        error <= truth.abs() * 1.6,
        "{name}({}) at {} bits is off by {} roundings",
        x.to_f64(),
        value.bits(),
        error.to_f64()
    );
}

/// How many of the five functions in fixed point give a result.
fn answers_in_fixed_point(x: &Mpfr) -> usize {
    let (bits, x) = (x.bits(), x.parts().unwrap());
    let reals: [Option<Mpfr>; 4] = [
        elementary::exp(x, bits),
        elementary::exp_m1(x, bits),
        elementary::ln(x, bits, 0),
        elementary::atan2(x, x, bits),
    ];
    reals.iter().flatten().count() + usize::from(elementary::sin_cos::<Mpfr>(x, bits).is_some())
}

#[test]
fn our_own_code_steps_aside_where_only_that_of_mpfr_is_wanted() {
    let x = from_rug(&Float::with_val(FINE, 0.7), 100);
    let answers = |only_mpfr_functions| {
        Environment { only_mpfr_functions }.run(|| (answers_in_fixed_point(&x), x.to_light().is_some()))
    };
    assert_eq!(answers(false), (5, true));
    assert_eq!(answers(true), (0, false));
}

/// Numbers made of runs of equal bits, whose sums and products meet ties, long carries and cancellation.
fn runs_of_bits() -> impl Strategy<Value = Float> {
    let place = prop_oneof![0..400, (0..7, -2..3).prop_map(|(limb, offset): (i32, i32)| 64 * limb + offset)];
    let exponent = prop_oneof![3 => -1..2, 1 => -470..470, 1 => (-7..8).prop_map(|limb: i32| 64 * limb)];
    (prop::collection::vec((place, any::<bool>()), 0..4), exponent, any::<bool>()).prop_map(
        |(places, exponent, sign)| {
            let term =
                |(place, is_negative): (i32, bool)| Float::with_val(FINE, if is_negative { -1 } else { 1 }) >> place;
            (places.into_iter().fold(term((0, sign)), |sum, place| sum + term(place))) << exponent
        },
    )
}

fn short_precision() -> impl Strategy<Value = u32> {
    prop_oneof![53u32..=384, (1u32..7, 0u32..3).prop_map(|(limbs, less)| 64 * limbs - less)]
}

/// Asserts that a pair is within `roundings` of 2^−106 of the truth, if that is well within the pairs' range.
fn assert_pair_is_close(name: &str, value: Pair, truth: Float, roundings: f64) {
    if truth.is_zero() || truth.get_exp().is_some_and(|exponent| exponent.abs() < 250) {
        let error = Float::with_val(FINE, to_rug(&value.to_mpfr()) - &truth).abs() << 106u32;
        assert!(error <= truth.clone().abs() * roundings, "{name} is {value:?}, not {truth:.40}");
    }
}

#[test]
fn a_pair_beyond_its_range_is_zero_or_unknown() {
    let square = |value: f64| {
        let mut pair = Pair::from_f64(value, 96);
        let inexact = pair.mul(&pair.clone());
        (pair.to_wide().to_f64(), inexact)
    };
    assert_eq!(square(1e-60), (0.0, true));
    assert!(square(1e60).0.is_nan());
    assert!([1e-80, 1e80].iter().all(|value| Mpfr::from_f64(*value, 53).to_light().is_none()));
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn functions_are_within_two_roundings(x in argument(), y in argument(), bits in precision()) {
        let x = from_rug(&x, bits);
        let y = from_rug(&y, bits);
        let a = Float::with_val(FINE, to_rug(&x));
        let b = Float::with_val(FINE, to_rug(&y));
        if a.clone().abs() < 1e8 {
            assert_close("exp", &x.exp(), a.clone().exp(), &a);
            assert_close("exp_m1", &x.exp_m1(), a.clone().exp_m1(), &a);
        }
        if a > 0 {
            assert_close("ln", &x.ln(), a.clone().ln(), &a);
        }
        if a > -1 {
            assert_close("ln_1p", &x.ln_1p(), a.clone().ln_1p(), &a);
        }
        let (sin, cos) = x.sin_cos();
        assert_close("sin", &sin, a.clone().sin(), &a);
        assert_close("cos", &cos, a.clone().cos(), &a);
        assert_close("atan2", &x.atan2(&y), a.clone().atan2(&b), &a);
    }

    #[test]
    fn pairs_keep_to_their_bounds(x in prop_oneof![argument(), runs_of_bits()], y in prop_oneof![argument(), runs_of_bits()]) {
        let [x, y] = [x, y].map(|value| from_rug(&value, 400).to_light().map_or(Pair::pi(96), |(pair, _)| pair));
        let [a, b] = [x, y].map(|pair| Float::with_val(FINE, to_rug(&pair.to_mpfr())));
        let result = |operation: fn(&mut Pair, &Pair) -> bool| {
            let mut result = x;
            operation(&mut result, &y);
            result
        };
        assert_pair_is_close("add", result(Pair::add), a.clone() + &b, 16.0);
        assert_pair_is_close("sub", result(Pair::sub), a.clone() - &b, 16.0);
        assert_pair_is_close("mul", result(Pair::mul), a.clone() * &b, 16.0);
        assert_pair_is_close("div", result(Pair::div), a.clone() / &b, 16.0);
        assert_pair_is_close("sqrt", x.sqrt(), a.clone().sqrt(), 16.0);
        let (sin, cos) = x.sin_cos();
        for (name, value, truth) in [
            ("sin", sin, a.clone().sin()),
            ("cos", cos, a.clone().cos()),
            ("ln", x.ln(), a.clone().ln()),
            ("ln_1p", x.ln_1p(), a.clone().ln_1p()),
            ("atan2", x.atan2(&y), a.clone().atan2(&b)),
        ] {
            assert_pair_is_close(name, value, truth, 1024.0);
        }
        if a.clone().abs() < 1e8 {
            assert_pair_is_close("exp", x.exp(), a.clone().exp(), 1024.0);
            assert_pair_is_close("exp_m1", x.exp_m1(), a.exp_m1(), 1024.0);
        }
    }

    #[test]
    fn arithmetic_on_a_few_limbs_rounds_as_mpfr_does(
        operands in prop::collection::vec((prop_oneof![4 => runs_of_bits(), 1 => argument()], short_precision()), 5),
    ) {
        for (first, bits) in &operands {
            let x = from_rug(first, *bits);
            let a = to_rug(&x);
            prop_assert_eq!(&a, &Float::with_val(*bits, first));
            for (second, other_bits) in &operands {
                let y = from_rug(second, *other_bits);
                let b = to_rug(&y);
                let operations: [fn(&mut Mpfr, &Mpfr) -> bool; 3] = [Mpfr::add, Mpfr::sub, Mpfr::mul];
                let exact = [Float::with_val(2 * FINE, &a + &b), Float::with_val(2 * FINE, &a - &b), Float::with_val(2 * FINE, &a * &b)];
                for (operation, exact) in operations.into_iter().zip(exact) {
                    let mut result = x.clone();
                    let inexact = operation(&mut result, &y);
                    let expected = Float::with_val(*bits, &exact);
                    prop_assert_eq!(inexact, expected != exact);
                    prop_assert_eq!(to_rug(&result), expected);
                }
            }
        }
    }

    #[test]
    fn arithmetic_equals_that_of_rug(x in argument(), y in argument(), bits in [precision(), precision()], n in -99..99) {
        let x = from_rug(&x, bits[0]);
        let y = from_rug(&y, bits[1]);
        let a = to_rug(&x);
        let b = to_rug(&y);
        let mut result = x.clone();
        let rounded = [result.mul(&y), result.add(&x), result.add_int(n), result.sub(&y), result.mul_int(n)];
        let expected = (a.clone() * &b + &a + n - &b) * n;
        prop_assert_eq!(to_rug(&result), expected);
        prop_assert_eq!(rounded[0], a.clone() * &b != Float::with_val(2 * FINE, &a * &b));
        prop_assert_eq!(to_rug(&Mpfr::from_f64(a.to_f64(), bits[1])), a.to_f64());
        prop_assert!((x.to_wide().to_f64() - a.to_f64()).abs() <= a.to_f64().abs() * f64::EPSILON + 5e-324);
    }
}

#[test]
fn ordinary_arguments_take_the_fixed_point_path() {
    for (index, bits) in (53..1240).step_by(13).enumerate() {
        let x = from_rug(&(Float::with_val(FINE, index + 1) / 7.3), bits);
        assert_eq!(answers_in_fixed_point(&x), 5);
    }
}
