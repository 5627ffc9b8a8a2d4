//! Takes the atom of a law with finitely many jumps out of the integrand, which would otherwise not decay.
//!
//! With the jump transform φ, e^ψ = e^(−Λ) (1 + φ + φ²/2 + …), where the term φ^n / n! is that of n jumps. The first
//! term is removed. For the density at x = 0 the second is too, since φ may fall as slowly as 1/δ.

use crate::contour::bound::IntegrandBound;
use crate::law::Atom;
use crate::real::{Ball, Complex, Mag, Real};

/// Below this size of φ, the terms from φ²/2 on are summed one by one. Above it, their closed form cancels 12 bits at most.
const SMALL_TRANSFORM: f64 = 1.0 / 32.0;
/// A φ with more than this relative radius stands for a box, and not for a point.
const BOX_RADIUS: f64 = 1e-6;

/// The terms that are removed from an integrand.
pub(super) struct Removal<R> {
    atom: Atom<Ball<R>>,
    /// How many terms: 1 or 2.
    pub terms: u32,
}

/// e^(−φ), which may be far too small for a midpoint.
fn decay<R: Real>(jumps: &Complex<R>) -> Complex<R> {
    let (bits, most) = (jumps.re.bits(), (-&jumps.re).supremum());
    if most < -2.0 * f64::from(bits) {
        Complex { re: Ball::within(Mag::exp(most), bits), im: Ball::within(Mag::exp(most), bits) }
    } else {
        (-jumps).exp()
    }
}

/// Σ φ^n / n! over n ≥ 2, for |φ| ≤ ½. The terms then fall at least by half, so the last one bounds the rest.
fn exponential_series<R: Real>(jumps: &Complex<R>) -> Complex<R> {
    let bits = jumps.re.bits();
    let next = |term: Complex<R>, n: i32| term * jumps * &(Ball::one(bits) / n);
    let mut term = next(jumps.clone(), 2);
    let mut sum = term.clone();
    let negligible = term.upper().times_power_of_two(-i64::from(bits)).max(sum.re.radius());
    for n in 3.. {
        term = next(term, n);
        sum = sum + &term;
        if !negligible.is_below(term.upper()) || term.upper().is_zero() {
            break;
        }
    }
    Complex { re: sum.re.widened(term.upper()), im: sum.im.widened(term.upper()) }
}

impl<R: Real> Removal<R> {
    /// What to remove, if the law has an atom.
    pub fn new(bound: &IntegrandBound<R>) -> Option<Self> {
        let weight = &bound.balls.weight;
        let is_density_at_zero = bound.tilted_x.is_zero() && weight.kind.degree() == 0 && weight.kind.is_rational();
        Some(Self { atom: bound.balls.cumulant.atom()?, terms: if is_density_at_zero { 2 } else { 1 } })
    }

    /// What multiplies e^ψ and the weight's powers in the integrand that is left, where the jump transform is `jumps`.
    /// `derivative` is any derivative's factor there, and by how much that exceeds the atom's own.
    pub fn factor(&self, jumps: &Complex<R>, derivative: Option<[&Complex<R>; 2]>) -> Complex<R> {
        let one = Ball::one(jumps.re.bits());
        let decay = decay(jumps);
        let size = jumps.upper();
        // Over a box, nothing but the series keeps the second order.
        let is_box = Mag::new(BOX_RADIUS).is_below(jumps.re.radius() / size);
        let left = if self.terms == 1 && size.is_below(Mag::ONE) {
            -&(-jumps).exp_m1()
        } else if size.is_below(Mag::new(if is_box { 0.5 } else { SMALL_TRANSFORM })) {
            exponential_series(jumps) * &decay
        } else if self.terms == 1 {
            (-&decay).shifted(&one)
        } else {
            (-&(jumps.clone().shifted(&one) * &decay)).shifted(&one)
        };
        match derivative {
            None => left,
            Some([factor, excess]) => left * factor + &(decay * excess),
        }
    }

    /// The integral of the terms that were removed, in units of e^`ln_unit`.
    pub fn integral(&self, bound: &IntegrandBound<R>, ln_unit: f64) -> Ball<R> {
        let (weight, count) = (&bound.balls.weight, &self.atom.count);
        let (zero, unknown) = (Ball::zero(count.bits()), || Ball::unknown(count.bits()));
        let numerator = weight.numerator_of_atom(&bound.balls.cumulant, count);
        let mut sum =
            numerator.map_or_else(unknown, |numerator| weight.integral_of_normal(&numerator, &zero, bound.tilted_x));
        if self.terms == 2 {
            sum += &self.atom.density_at_zero.clone().unwrap_or_else(unknown);
        }
        sum * decay(&Complex::real(count + Ball::from_f64(ln_unit, 53))).re
    }
}
