//! Balls and magnitudes against the same operations on points, with many more bits.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Ball, Coefficient, Coefficients, Complex, End, Form, Mag, Real, Sum, Wide};
use crate::{Exact, Summation};

#[cfg(feature = "mpfr")]
type Fine = super::Mpfr;
#[cfg(not(feature = "mpfr"))]
type Fine = super::Astro;

const FINE_BITS: u32 = 640;
/// A radius is at most this many times the error that occurs, plus one rounding.
const TIGHTNESS: f64 = 8.0;

const OPERATIONS: [&str; 23] = [
    "add",
    "sub",
    "mul",
    "div",
    "add_int",
    "mul_int",
    "div_int",
    "square",
    "sqrt",
    "exp",
    "exp_m1",
    "ln",
    "ln_1p",
    "pow",
    "sin",
    "cos",
    "atan2",
    "re_exp_m1",
    "im_exp_m1",
    "re_ln_1p",
    "im_ln_1p",
    "re_root",
    "im_root",
];
/// The operations before this one are not composed of others.
const PRIMITIVES: usize = 17;

fn apply<R: Real>(name: &str, a: &Ball<R>, b: &Ball<R>) -> Ball<R> {
    let complex = Complex { re: a.clone(), im: b.clone() };
    match name {
        "add" => a + b,
        "sub" => a - b,
        "mul" => a * b,
        "div" => a / b,
        "add_int" => a + 3,
        "mul_int" => a * -7,
        "div_int" => a / 11,
        "square" => a.square(),
        "sqrt" => a.abs().sqrt(),
        "exp" => a.exp(),
        "exp_m1" => a.exp_m1(),
        "ln" => a.abs().ln(),
        "ln_1p" => a.ln_1p(),
        "pow" => a.abs().pow(b),
        "sin" => a.sin_cos().0,
        "cos" => a.sin_cos().1,
        "atan2" => a.atan2(b),
        "re_exp_m1" => complex.exp_m1().re,
        "im_exp_m1" => complex.exp_m1().im,
        "re_ln_1p" => complex.ln_1p().re,
        "re_root" => complex.sqrt_1p_m1().re,
        "im_root" => complex.sqrt_1p_m1().im,
        _ => complex.ln_1p().im,
    }
}

/// A midpoint, and a relative radius.
fn operand() -> impl Strategy<Value = (f64, f64)> {
    let exponent = prop_oneof![4 => -2.0..1.5, 1 => -120.0..0.0];
    let radius = prop_oneof![Just(0.0), (-20.0..-0.1).prop_map(|digits: f64| 10f64.powf(digits))];
    ((exponent, any::<bool>()).prop_map(|(digits, sign)| 10f64.powf(digits) * if sign { 1.0 } else { -1.0 }), radius)
}

/// An operation's radius, and its largest error at the middles and ends of the operands.
fn radius_and_error<R: Real>(name: &str, operands: [(f64, f64); 2], bits: u32) -> Option<(Mag, Mag, Mag)> {
    // A third fills all the bits.
    let [a, b] = operands
        .map(|(mid, radius)| (Ball::<R>::from_f64(3.0 * mid, bits) / 3).midpoint().widened(Mag::new(mid * radius)));
    let result = apply(name, &a, &b);
    let points = |ball: &Ball<R>| {
        let radius = Ball::<Fine>::from_wide(ball.radius().to_wide(), FINE_BITS);
        [-1, 0, 1].map(|side| (ball.midpoint().convert::<Fine>(FINE_BITS) + &radius * side).midpoint())
    };
    let mut error = Mag::ZERO;
    for (a, b) in points(&a).iter().flat_map(|a| points(&b).map(|b| (a, b))) {
        error = error.max((apply(name, a, &b) - result.midpoint().convert::<Fine>(FINE_BITS)).lower());
    }
    result.is_finite().then(|| (result.radius(), error, result.rounding_error()))
}

fn check_containment<R: Real>(operands: [(f64, f64); 2], bits: u32) {
    for name in OPERATIONS {
        if let Some((radius, error, _)) = radius_and_error::<R>(name, operands, bits) {
            assert!(!radius.is_below(error), "{name} of {operands:?} at {bits} bits on {}", R::BACKEND);
        }
    }
}

/// Checks Σ yⁿ/(b)ₙ or Σ yⁿ/n! · (b)ₙ, cut after `limit` terms, against 150 terms at the ends of the balls. The
/// coefficients are all off in the same direction, by `spread` of their size.
fn check_rising_sum<R: Real>(is_quotient: bool, y: f64, (b, b_radius): (f64, f64), spread: f64, limit: usize) -> bool {
    let point = |value: f64| Ball::<Fine>::from_f64(value, FINE_BITS);
    let mut exact = vec![point(1.0)];
    for n in 1..150 {
        exact.push(&exact[n - 1] * point(y) / if is_quotient { 1 } else { n as i32 });
    }
    let coefficient = |(n, value): (usize, &Ball<Fine>)| {
        let value = value.convert::<R>(53).widened(value.upper() * Mag::new(spread));
        let later_growth = if is_quotient { Mag::new(y) } else { Mag::new(y) / Mag::new(n as f64 + 1.0) };
        Coefficient { majorant: value.upper(), value, later_growth }
    };
    let form = if is_quotient { Form::Quotient } else { Form::Product { least_ratio: y.abs() } };
    let table = Coefficients::new(exact.iter().enumerate().map(coefficient), form, false);
    let ball = Ball::<R>::from_f64(b, 53).widened(Mag::new(b_radius));
    let Some(sum) = table.sum(&ball, End { tolerance: None, limit }) else { return false };
    let enclosure = sum.value.widened(sum.rest).convert::<Fine>(FINE_BITS);
    for side in [-1, 1] {
        let b = point(b) + point(b_radius) * side;
        let nested = exact.iter().enumerate().rev().fold(point(0.0), |sum, (n, coefficient)| {
            let factor = &b + n as i32;
            (if is_quotient { sum / factor } else { sum * factor }) + coefficient
        });
        let truth = nested * (point(spread) * side + 1);
        assert!((truth - &enclosure).contains_zero(), "{is_quotient}, {y}, {b:?}, {spread}, {limit}");
    }
    enclosure.is_finite()
}

#[test]
fn a_rising_sum_holds_its_roundings_its_radii_and_its_rest() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut finite = 0;
    for index in 0..240 {
        let is_quotient = index % 2 == 0;
        let y = (2.0 * random.f64() - 1.0) * if is_quotient { 9.0 } else { 0.45 };
        let b = 24.0 * random.f64() - 12.0;
        // Each source of error has cases in which it is the largest.
        let (b_radius, spread, limit) =
            [(0.0, 0.0, 140), (1e-9, 0.0, 140), (0.0, 1e-9, 140), (0.0, 0.0, 14)][index / 2 % 4];
        finite += usize::from(check_rising_sum::<Wide>(is_quotient, y, (b, b_radius), spread, limit));
        finite += usize::from(check_rising_sum::<Fine>(is_quotient, y, (b, b_radius), spread, limit));
    }
    assert!(finite > 400, "{finite}");
}

fn fine(value: Mag) -> Ball<Fine> {
    Ball::from_wide(value.to_wide(), FINE_BITS)
}

fn assert_ordered(low: &Ball<Fine>, high: &Ball<Fine>) {
    assert!(!(high - low).is_negative(), "{} is above {}", low.to_f64(), high.to_f64());
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_ball_contains_the_result_at_every_point(a in operand(), b in operand(), bits in 53u32..400) {
        check_containment::<Wide>([a, b], 53);
        check_containment::<Fine>([a, b], bits);
        #[cfg(feature = "mpfr")]
        check_containment::<super::mpfr::Pair>([a, b], 96);
        #[cfg(all(feature = "mpfr", feature = "astro"))]
        check_containment::<super::Astro>([a, b], bits / 3);
    }

    #[test]
    fn a_narrow_ball_is_tight(a in 0.05..0.6, b in 1.5..9.0, digits in -25.0..-3.0f64, bits in 53u32..200) {
        let operands = [(a, 10f64.powf(digits)), (b, 10f64.powf(digits))];
        // The cosine is flat near 0, and its radius is that of the argument.
        for name in OPERATIONS[..PRIMITIVES].iter().filter(|name| !["cos", "pow"].contains(name)) {
            let (radius, error, rounding) = radius_and_error::<Fine>(name, operands, bits).unwrap();
            prop_assert!(radius.is_below((error + rounding) * Mag::new(TIGHTNESS)), "{name}");
        }
    }

    #[test]
    fn magnitudes_round_outwards(a in -700.0..700.0f64, b in -700.0..700.0f64, power in -2.0..2.0) {
        let x = Mag::exp(a);
        let y = Mag::exp(b);
        let exact_x = fine(x);
        let exact_y = fine(y);
        assert_ordered(&Ball::from_f64(a, FINE_BITS).exp(), &exact_x);
        for (low, exact, high) in [
            (x.add_down(y), &exact_x + &exact_y, x + y),
            (x.mul_down(y), &exact_x * &exact_y, x * y),
            (x.div_down(y), &exact_x / &exact_y, x / y),
            (x.sqrt_down(), exact_x.sqrt(), x.sqrt()),
            (x.max(y).sub_down(x.min(y)), (&exact_x - &exact_y).abs(), x.max(y)),
            (Mag::ZERO, exact_x.pow(&Ball::from_f64(power, 53)), x.powf((power, power))),
            (Mag::ZERO, fine(x.min(Mag::new(9.0))).exp_m1(), x.min(Mag::new(9.0)).exp_m1()),
        ] {
            assert_ordered(&fine(low), &exact);
            assert_ordered(&exact, &fine(high));
        }
        let (low, high) = x.ln_bounds();
        assert_ordered(&Ball::from_f64(low, 64), &exact_x.ln());
        assert_ordered(&exact_x.ln(), &Ball::from_f64(high, 64));
        prop_assert!(high - low < 1e-11);
    }

    #[test]
    fn an_input_lies_in_its_ball(top in 1u64.., bottom in 1u64.., tail in 60..200, bits in 53u32..300) {
        // The last one is a short binary number, but for a tail that only the radius can hold.
        for text in [format!("{top}/{bottom}"), format!("{top}*pi-e/{bottom}"), format!("{}+1e-{tail}", top % 100)] {
            let number: Exact = text.parse().unwrap();
            let enclosures = [
                super::Scaled::from(Ball::<Fine>::from_exact(&number, bits)).enclosure(),
                super::Scaled::from(Ball::<Wide>::from_exact(&number, 53)).enclosure(),
            ];
            prop_assert!(enclosures.iter().all(|enclosure| enclosure.as_ref().unwrap().contains(&number)), "{text}");
            prop_assert!(Ball::<Fine>::from_exact(&number, bits).accuracy_bits() > f64::from(bits) - 1.0);
        }
    }

    #[test]
    fn every_summation_contains_the_exact_sum(terms in prop::collection::vec(operand(), 1..60)) {
        let exact = terms.iter().fold(Ball::<Fine>::zero(FINE_BITS), |sum, (term, _)| sum + Ball::from_f64(*term, 53));
        for &method in Summation::ALL {
            let mut sum = Sum::<Wide>::new(method, 53);
            terms.iter().for_each(|(term, _)| sum.add(&Ball::from_f64(*term, 53)));
            prop_assert!((&exact - sum.finish().value.convert::<Fine>(FINE_BITS)).contains_zero(), "{method}");
        }
    }
}
