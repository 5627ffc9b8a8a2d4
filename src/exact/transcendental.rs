//! exp, ln and Γ of a [`BinaryBall`]. Each is `None` if the ball is too wide for it. docs/theory/inputs.md has the proofs.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::binary_ball::BinaryBall;
use super::dyadic::Dyadic;
use super::rational;

/// The bits that make up for the rounding of all the terms of a series.
const GUARD_BITS: u64 = 32;
/// The argument of exp is below 2 to this power. No number within the limits has a logarithm so large.
const MAX_EXP_TOP: i64 = 24;
/// The most steps by which the argument of Γ is moved into [1, 2). The limit on sizes allows fewer.
const MAX_GAMMA_STEPS: i64 = 10_000;

fn integer(integer: impl Into<BigInt>) -> BinaryBall {
    BinaryBall::integer(integer)
}

/// Taylor's series at x / 2^k, squared k times.
pub(super) fn exp(x: &BinaryBall, bits: u64) -> Option<BinaryBall> {
    if x.top() > MAX_EXP_TOP {
        return None;
    }
    let halvings = (x.top() + bits.isqrt() as i64 + 1).max(0);
    let bits = bits + halvings as u64 + GUARD_BITS;
    let reduced = x.clone().times_power_of_two(-halvings);
    let mut sum = exp_series(&reduced, bits.div_ceil(reduced.top().unsigned_abs()), bits)?;
    for _ in 0..halvings {
        // The square of a ball around 0 may grow without bound.
        sum.sign()?;
        sum = sum.multiply(&sum, bits);
    }
    Some(sum)
}

/// exp(x) for |x| ≤ 1/2, from at least one term after the 1. The rest is no larger than the last term.
pub(super) fn exp_series(x: &BinaryBall, terms: u64, bits: u64) -> Option<BinaryBall> {
    let (mut sum, mut term) = (integer(1), integer(1));
    for n in 1..=terms {
        term = term.multiply(x, bits).divide(&integer(n), bits)?;
        sum = sum.add(&term, bits);
    }
    Some(sum.add(&term.centred(), bits))
}

/// With a guess g from doubles, ln x = g + 2 atanh t, where t = (x − e^g) / (x + e^g) is small.
pub(super) fn ln(x: &BinaryBall, bits: u64) -> Option<BinaryBall> {
    x.sign().filter(|sign| sign.is_gt())?;
    let bits = bits + GUARD_BITS;
    let guess = rational::from_f64(x.ln_estimate());
    let guess = BinaryBall::from(Dyadic::of_quotient(guess.numer(), guess.denom(), 64)).midpoint();
    let near = exp(&guess, bits)?;
    let t = x.add(&near.negate(), bits).divide(&x.add(&near, bits), bits)?;
    if t.top() > -1 {
        return None;
    }
    let atanh = atanh_series(&t, bits.div_ceil(2 * t.top().unsigned_abs()), bits)?;
    Some(atanh.times_power_of_two(1).add(&guess, bits))
}

/// atanh(t) for |t| ≤ 1/2, from this many terms after t. The rest is no larger than the last power.
pub(super) fn atanh_series(t: &BinaryBall, terms: u64, bits: u64) -> Option<BinaryBall> {
    let square = t.multiply(t, bits);
    let (mut sum, mut power) = (t.clone(), t.clone());
    for n in 1..=terms {
        power = power.multiply(&square, bits);
        sum = sum.add(&power.divide(&integer(2 * n + 1), bits)?, bits);
    }
    Some(sum.add(&power.centred(), bits))
}

/// Γ(`numerator` / `denominator`). With a short fraction, every product of its series has one short factor.
pub(super) fn gamma(numerator: &BinaryBall, denominator: &BigInt, bits: u64) -> Option<BinaryBall> {
    let bits = bits + GUARD_BITS;
    let x = numerator.divide(&integer(denominator.clone()), bits)?;
    let steps = (x.floor() - 1u32).to_i64().filter(|steps| steps.abs() <= MAX_GAMMA_STEPS)?;
    // The numerator of f + k, where f = x − steps is about between 1 and 2.
    let shifted = |k: i64| numerator.add(&integer(denominator * (k - steps)), bits);
    let denominator = &integer(denominator.clone());
    let rising = |range: std::ops::Range<i64>| {
        range
            .into_iter()
            .try_fold(integer(1), |product, k| product.multiply(&shifted(k), bits).divide(denominator, bits))
    };
    // e^−0.7 is below 1/2.
    let gamma = gamma_near_one(shifted, denominator, (7 * bits / 10) as i64, bits)?;
    if steps >= 0 { Some(gamma.multiply(&rising(0..steps)?, bits)) } else { gamma.divide(&rising(steps..0)?, bits) }
}

/// Γ(f) for 0 < f < 3, where f + k is `shifted(k)` / `denominator`. The `cut` is a whole number N ≥ 3.
///
/// The integral of t^(f−1) e^−t up to N is N^f e^−N Σ Nᵏ / (f (f + 1) … (f + k)), and the rest is below 2N² e^−N.
pub(super) fn gamma_near_one(
    shifted: impl Fn(i64) -> BinaryBall,
    denominator: &BinaryBall,
    cut: i64,
    bits: u64,
) -> Option<BinaryBall> {
    let f = shifted(0).divide(denominator, bits)?;
    (f.sign()?.is_gt() && f.add(&integer(-3), bits).sign()?.is_lt()).then_some(())?;
    let cut_ball = integer(cut);
    // Horner's rule on a fraction, which needs no division. From the term 3N on, the sum is within 1 of 0.
    let (mut top, mut bottom) = (integer(1).centred(), integer(1));
    for k in (0..3 * cut).rev() {
        top = top.multiply(&cut_ball, bits).add(&bottom, bits).multiply(denominator, bits);
        bottom = bottom.multiply(&shifted(k), bits);
    }
    let power = exp(&f.multiply(&ln(&cut_ball, bits)?, bits), bits)?;
    let scaled = power.multiply(&top.divide(&bottom, bits)?, bits).add(&integer(2 * cut * cut).centred(), bits);
    Some(scaled.multiply(&exp(&cut_ball.negate(), bits)?, bits))
}
