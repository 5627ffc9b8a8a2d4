//! The inline numbers and the fixed-point functions against MPFR through `rug`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rug::float::Constant;
use rug::{Float, Integer};

use super::{Mpfr, elementary};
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

#[test]
fn our_functions_step_aside_where_only_those_of_mpfr_are_wanted() {
    let x = from_rug(&Float::with_val(FINE, 0.7), 100);
    let answers = |only_mpfr_functions| {
        let answer = || {
            let reals =
                [elementary::exp(&x), elementary::exp_m1(&x), elementary::ln(&x, 100, 0), elementary::atan2(&x, &x)];
            reals.iter().flatten().count() + usize::from(elementary::sin_cos(&x).is_some())
        };
        Environment { only_mpfr_functions }.run(answer)
    };
    assert_eq!(answers(false), 5);
    assert_eq!(answers(true), 0);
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
        let one = Mpfr::from_f64(1.0, bits);
        assert!(elementary::exp(&x).and(elementary::exp_m1(&x)).and(elementary::ln(&x, bits, 0)).is_some());
        assert!(elementary::sin_cos(&x).is_some() && elementary::atan2(&x, &one).is_some());
    }
}
