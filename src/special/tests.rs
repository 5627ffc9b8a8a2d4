//! Each special function against MPFR's own, at many more bits.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

use super::{Cut, Gamma, Hypergeometric, Laurent, Linear, LowerGamma, mills_ratio};
use crate::real::{Mag, Mpfr};

pub(crate) type Ball = crate::real::Ball<Mpfr>;

const MANY: u32 = 400;

/// The same `count` values in every run.
pub(crate) fn draws<S: Strategy>(count: usize, strategy: S) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// The distance from the midpoint to the far narrower ball `truth`.
pub(crate) fn error(ball: &Ball, truth: &Ball) -> Mag {
    (truth - ball.midpoint()).lower()
}

pub(crate) fn holds(ball: &Ball, truth: &Ball) -> bool {
    truth.is_finite() && !ball.radius().is_below(error(ball, truth))
}

/// The radius over the true error.
pub(crate) fn slack(ball: &Ball, truth: &Ball) -> f64 {
    (ball.radius() / error(ball, truth)).to_f64()
}

fn float(value: f64) -> Float {
    Float::with_val(MANY, value)
}

fn ball(value: &Float) -> Ball {
    let (mantissa, exponent) = value.to_integer_exp().unwrap();
    Ball::from_parts(&mantissa.to_string().parse().unwrap(), exponent.into(), MANY)
}

#[track_caller]
fn assert_encloses(found: &Ball, truth: &Float, input: impl std::fmt::Debug) {
    assert!(found.is_finite() && holds(found, &ball(truth)), "{input:?}: {found:?} misses {truth}");
}

/// z^(−a) (Γ(a) − Γ(a, z)).
fn lower_gamma(a: &Float, z: f64) -> Float {
    (a.clone().gamma() - a.clone().gamma_inc(&float(z))) / float(z).pow(a)
}

/// The ε⁰ coefficient of f(a + ε), to about 190 bits, where f has at most a simple pole.
fn finite_part(f: impl Fn(&Float) -> Float, a: f64) -> Float {
    let step = float(1.0) >> 96;
    (f(&(float(a) + &step)) + f(&(float(a) - &step))) / 2
}

fn mills(a: f64) -> Float {
    let scaled = float(a) / float(2.0).sqrt();
    scaled.clone().erfc() * scaled.square().exp() * (Float::with_val(MANY, Constant::Pi) / 2u8).sqrt()
}

/// g(first) from a recurrence of which only the last value is wanted.
fn descend(first: f64, slope: i32, z: f64, tolerance: f64) -> Ball {
    let first = Linear { value: Ball::from_f64(first, 128), slope };
    let mut found = Ball::unknown(53);
    LowerGamma::new(Ball::from_f64(z, 128))
        .descend(&first, &[Mag::ONE], Mag::new(tolerance), |_, g| found = g.clone().finite_part());
    found
}

#[test]
fn gamma_and_digamma_hold_their_values_at_both_ends_of_a_ball() {
    for (ln_x, bits, width) in draws(60, (-12.0..7.0f64, 53..200u32, 3..220i32)) {
        let x = ln_x.exp();
        let gamma = Gamma::new(bits);
        let radius = x * 2f64.powi(-width);
        let input = Ball::from_f64(x, bits).widened(Mag::new(radius));
        for end in [float(x) - radius, float(x) + radius] {
            assert_encloses(&gamma.of(&input), &end.clone().gamma(), (x, bits, width));
            assert_encloses(&gamma.digamma(&input), &end.digamma(), (x, bits, width));
        }
    }
}

#[test]
fn gamma_of_a_point_loses_at_most_sixteen_bits() {
    for (x, bits) in draws(40, (0.01..100.0, 53..300u32)) {
        let accuracy = Gamma::new(bits).of(&Ball::from_f64(x, bits)).accuracy_bits();
        assert!(accuracy > f64::from(bits) - 16.0, "{x} at {bits} bits has {accuracy}");
    }
}

/// Γ and ψ from a series that starts far too early, each with its true value.
fn starved_stirling() -> impl Iterator<Item = (Ball, Float)> {
    draws(30, (3.0..4.0, 0..2)).into_iter().flat_map(|(x, pairs)| {
        let gamma = Gamma::new(80);
        let input = Ball::from_f64(x, 80);
        let digamma = gamma.stirling_digamma(&input, 2 * pairs);
        [(gamma.stirling(&input, 2 * pairs), float(x).gamma()), (digamma, float(x).digamma())]
    })
}

#[test]
fn a_starved_stirling_series_holds_its_value() {
    starved_stirling().for_each(|(found, truth)| assert_encloses(&found, &truth, "Stirling"));
}

#[test]
fn stirlings_remainder_is_within_ten_times_the_error() {
    starved_stirling().for_each(|(found, truth)| assert!(slack(&found, &ball(&truth)) < 10.0, "{found:?}"));
}

#[test]
fn reflection_holds_on_and_between_the_poles() {
    let gamma = Gamma::new(100);
    for s in (-24..24).map(|quarters| f64::from(quarters) / 4.0) {
        let (rising, reciprocal) = gamma.pair(&Linear { value: Ball::from_f64(s, 100), slope: 1 });
        let truth = finite_part(|s| (s.clone() + 1u8).gamma(), s);
        // A result may be exact, and the reference is not.
        let allowing = |found: Laurent<Mpfr>| found.finite_part().widened(Mag::power_of_two(-170));
        assert_encloses(&allowing(rising), &truth, s);
        assert_encloses(&allowing(reciprocal.recip()), &finite_part(|s| (-s.clone()).gamma(), s), s);
    }
}

#[test]
fn a_starved_recurrence_holds_the_incomplete_gamma_function() {
    for (a, z, digits) in draws(60, (-6.0..6.0, 0.05..8.0, -3..25i32)) {
        assert_encloses(&descend(a, 0, z, 10f64.powi(-digits)), &lower_gamma(&float(a), z), (a, z, digits));
    }
}

#[test]
fn a_starved_recurrence_holds_the_finite_part_at_a_pole() {
    // At a small z the bounds at the top are nearly attained, that on g′ too.
    for (a, ln_z, digits) in draws(60, (-3..2i32, -6.0..1.5f64, -3..20i32)) {
        let z = ln_z.exp();
        let truth = finite_part(|a| lower_gamma(a, z), a.into());
        assert_encloses(&descend(a.into(), -1, z, 10f64.powi(-digits)), &truth, (a, z, digits));
    }
}

#[test]
fn the_recurrences_radius_is_within_twice_e_to_the_z_of_its_error() {
    for (a, z, digits) in draws(30, (0.1..6.0, 0.05..4.0f64, 0..20i32)) {
        let found = descend(a, 0, z, 10f64.powi(-digits));
        assert!(slack(&found, &ball(&lower_gamma(&float(a), z))) < 2.0 * z.exp(), "{a} {z} {digits}");
    }
}

#[test]
fn the_recurrence_knows_nothing_at_a_negative_argument() {
    assert!(!descend(1.5, 0, -3.0, 1.0).is_finite());
}

/// The first terms of e^z, or of (1 − z)^(−a), with the bound on the rest; and the true value.
fn starved_series() -> impl Iterator<Item = (Ball, Float)> {
    draws(60, (0.5..2.0f64, 0.05..0.45, 1..12usize, 0..2)).into_iter().map(|(a, z, limit, kind)| {
        let number = |value| Ball::from_f64(value, 128);
        let is_confluent = kind == 0;
        let series = Hypergeometric {
            term: Laurent::constant(number(1.0)),
            argument: &number(z),
            top: Linear::constant(number(if is_confluent { 1.0 } else { a })),
            bottom: Linear::constant(number(1.0)),
            is_confluent,
        };
        let mut sum = number(0.0);
        let rest =
            series.run(Cut::Converged { tolerance: Mag::ZERO, limit }, |term| sum += &term.clone().finite_part());
        (sum.widened(rest), if is_confluent { float(z).exp() } else { (float(1.0) - z).pow(-a) })
    })
}

#[test]
fn a_starved_hypergeometric_series_holds_its_sum() {
    starved_series().for_each(|(found, truth)| assert_encloses(&found, &truth, "series"));
}

#[test]
fn a_hypergeometric_tail_is_within_twice_the_error() {
    starved_series().for_each(|(found, truth)| assert!(slack(&found, &ball(&truth)) < 2.0, "{found:?}"));
}

#[test]
fn mills_ratio_holds_its_values_at_both_ends_of_a_ball() {
    for (eighths, bits, width) in draws(80, (-32..160, 53..200u32, 4..44i32)) {
        let a = f64::from(eighths) / 8.0;
        let radius = 2f64.powi(-width);
        let found = mills_ratio(&Ball::from_f64(a, bits).widened(Mag::new(radius)));
        assert_encloses(&found, &mills(a - radius), (a, bits, width));
        assert_encloses(&found, &mills(a + radius), (a, bits, width));
    }
}

#[test]
fn mills_ratio_of_a_point_holds_its_value_and_loses_at_most_eight_bits() {
    for (a, bits) in draws(80, (-1.0..20.0, 53..300u32)) {
        let found = mills_ratio(&Ball::from_f64(a, bits));
        assert_encloses(&found, &mills(a), (a, bits));
        assert!(found.accuracy_bits() > f64::from(bits) - 8.0, "{a} at {bits} bits: {found:?}");
    }
}
