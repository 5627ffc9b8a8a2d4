//! Mills' ratio M(a) = Φ(−a) / φ(a) of the normal law, which stays of ordinary size far in the tail.

use std::f64::consts::{LN_2, LOG2_E};

use super::{Cut, Hypergeometric, Laurent, Linear};
use crate::real::{Ball, Mag, Real};

/// M(a), at the precision of `a`. It is accurate unless `a` is far below 0.
pub(crate) fn mills_ratio<R: Real>(a: &Ball<R>) -> Ball<R> {
    let (size, bits) = (a.to_f64(), a.bits());
    let is_large = if R::FIXED_BITS.is_some() { size > 0.8 } else { size * size > 0.4 * f64::from(bits) };
    if is_large && a.is_positive() { by_fraction(a) } else { by_series(a) }
}

/// √(π/2) e^(a²/2) − Σ a^(2n+1) / (2n+1)!!.
fn by_series<R: Real>(a: &Ball<R>) -> Ball<R> {
    let cancelled = (a.to_f64().powi(2) / 2.0 * LOG2_E).min(f64::from(a.bits()));
    let (wanted, bits) = (a.bits(), a.bits() + cancelled as u32 + 16);
    // The two parts would each pass on the radius, which |M′| = |aM − 1| does not warrant.
    let point = a.midpoint().with_bits(bits);
    let half_square = point.square() / 2;
    let series = Hypergeometric {
        term: Laurent::constant(point),
        argument: &half_square,
        top: Linear::constant(Ball::one(bits)),
        bottom: Linear::constant(Ball::from_f64(1.5, bits)),
        is_confluent: true,
    };
    let cut = Cut::Converged { tolerance: Mag::power_of_two(-i64::from(wanted) - 8), limit: 8 * bits as usize };
    let mut sum = Ball::zero(bits);
    let rest = series.run(cut, |term| sum += &term.clone().finite_part());
    let value = (Ball::pi(bits) / 2).sqrt() * half_square.exp() - sum.widened(rest);
    // |M′| = ∫ t e^(−at − t²/2) dt over t > 0 is at most 1 for a ≥ 0, and 4 e^(a²) anywhere.
    let depth = (-a).supremum().max(0.0);
    let slope = if depth == 0.0 { Mag::ONE } else { Mag::new(4.0) * Mag::exp(depth * depth) };
    value.widened(a.radius() * slope).with_bits(wanted)
}

/// 1/(a + 1/(a + 2/(a + …))). Its terms are positive, so two successive convergents enclose it.
fn by_fraction<R: Real>(a: &Ball<R>) -> Ball<R> {
    let (size, bits) = (a.to_f64(), a.bits());
    let (mut depth, mut ln_error) = (0, 0.0);
    while ln_error > -f64::from(bits + 4) * LN_2 {
        depth += 1;
        let tail = 2.0 * f64::from(depth) / (size + size.hypot(2.0 * f64::from(depth).sqrt()));
        ln_error += (tail / (size + tail)).ln();
    }
    let convergent =
        |depth: i32| (1..=depth).rev().fold(a.clone(), |below, n| Ball::from_f64(n.into(), bits) / below + a).recip();
    convergent(depth).union(&convergent(depth + 1))
}
