//! Mills' ratio M(a) = Φ(−a) / φ(a), where Φ and φ are the standard normal distribution function and density. Unlike
//! Φ(−a), it stays of ordinary size far in the tail.

use std::f64::consts::{LN_2, LOG2_E};

use super::{Cut, Hypergeometric, Laurent, Linear};
use crate::real::{Ball, Mag, Real};

/// The bits that the power series carries beyond those that cancel, for the roundings of its terms.
const GUARD_BITS: u32 = 16;
/// |M′(a)| ≤ this · e^(a²) for every a. Since |a| t ≤ a² + t²/4, the integral for |M′| is at most e^(a²) times
/// ∫ t e^(−t²/4) dt = 2, so there is a factor of 2 to spare.
const DERIVATIVE_FACTOR: f64 = 4.0;

/// M(a), at the precision of `a`. It is accurate unless `a` is far below 0.
pub(crate) fn mills_ratio<R: Real>(a: &Ball<R>) -> Ball<R> {
    let size = a.to_f64();
    let bits = a.bits();
    // The continued fraction converges faster as a grows, and the power series cancels more. Both give an enclosure, so
    // these thresholds affect only the time and the width.
    let is_large = if R::FIXED_BITS.is_some() { size > 0.8 } else { size * size > 0.4 * f64::from(bits) };
    if is_large && a.is_positive() { by_continued_fraction(a) } else { by_series(a) }
}

/// M(a) = √(π/2) e^(a²/2) − Σ a^(2n+1) / (2n+1)!! over n ≥ 0. For a > 0 the two parts cancel to about e^(−a²/2) of
/// their size, so the precision is raised by that many bits.
fn by_series<R: Real>(a: &Ball<R>) -> Ball<R> {
    let cancelled = (a.to_f64().powi(2) / 2.0 * LOG2_E).min(f64::from(a.bits()));
    let wanted = a.bits();
    let bits = a.bits() + cancelled as u32 + GUARD_BITS;
    // The series is summed at the midpoint. Each of its two parts would magnify the radius far more than M does, so the
    // radius is carried over by a bound on M′ below.
    let point = a.midpoint().with_bits(bits);
    let half_square = point.square() / 2;
    let series = Hypergeometric {
        term: Laurent::constant(point),
        argument: &half_square,
        top: Linear::constant(Ball::one(bits)),
        bottom: Linear::constant(Ball::from_f64(1.5, bits)),
        is_confluent: true,
    };
    // The tail is made 8 bits smaller than the result can show. Whatever it is, its bound goes into the radius.
    let cut = Cut::Converged { tolerance: Mag::power_of_two(-i64::from(wanted) - 8), limit: 8 * bits as usize };
    let mut sum = Ball::zero(bits);
    let rest = series.run(cut, |term| sum += &term.clone().finite_part());
    let value = (Ball::pi(bits) / 2).sqrt() * half_square.exp() - sum.widened(rest);
    // |M′(a)| is the integral of t e^(−at − t²/2) over t > 0, which is at most 1 for a ≥ 0.
    let below_zero = (-a).supremum().max(0.0);
    let derivative_bound =
        if below_zero == 0.0 { Mag::ONE } else { Mag::new(DERIVATIVE_FACTOR) * Mag::exp(below_zero * below_zero) };
    value.widened(a.radius() * derivative_bound).with_bits(wanted)
}

/// Laplace's continued fraction M(a) = 1/(a + 1/(a + 2/(a + …))), for a > 0. Its terms are positive, so two successive
/// convergents enclose it.
fn by_continued_fraction<R: Real>(a: &Ball<R>) -> Ball<R> {
    let size = a.to_f64();
    let bits = a.bits();
    // The depth is chosen for an error 4 bits below the precision. At depth n the tail of the fraction is about the
    // positive root y of y (a + y) = n, and that level multiplies the error by about y/(a + y).
    let mut depth = 0;
    let mut ln_error = 0.0;
    while ln_error > -f64::from(bits + 4) * LN_2 {
        depth += 1;
        let tail = 2.0 * f64::from(depth) / (size + size.hypot(2.0 * f64::from(depth).sqrt()));
        ln_error += (tail / (size + tail)).ln();
    }
    let convergent =
        |depth: i32| (1..=depth).rev().fold(a.clone(), |below, n| Ball::from_f64(n.into(), bits) / below + a).recip();
    convergent(depth).union(&convergent(depth + 1))
}
