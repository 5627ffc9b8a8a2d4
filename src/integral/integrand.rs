//! The integrand e^E(z) w(z), seen from a real point z₀ of the strip.
//!
//! With z = z₀ + δ, the change E(z) − E(z₀) is again a reduced cumulant less a linear term: that of the Esscher
//! tilt of the law by z₀. So a value of 1e-300 has an integrand of ordinary size.

use super::shifted_weight::ShiftedWeight;
use crate::law::{Analytic, Cumulant, Point, Quotient, Tilted};
use crate::real::{Ball, Complex, Real};

/// The part of the integrand that does not depend on x, as a function of δ. The integrals of a ladder share it.
#[derive(Clone, Debug)]
pub(crate) struct Integrand<S> {
    /// The reduced cumulant of the tilted law.
    pub cumulant: Cumulant<S>,
    pub weight: ShiftedWeight<S>,
    /// z₀.
    pub origin: S,
    /// The value of the law's own reduced cumulant at z₀.
    pub(super) value: S,
    /// The linear term that the tilt has taken out of the reduced cumulant.
    pub(super) slope: S,
}

impl<S: Analytic> Integrand<S> {
    /// `cumulant` and `weight` are functions of z, and `origin` is z₀.
    pub fn new(cumulant: &Cumulant<S>, weight: &ShiftedWeight<S>, origin: &Point<S>) -> Self {
        let Tilted { value, slope, reduced } = cumulant.tilted(origin);
        let weight = weight.shifted(origin, &value, &slope);
        Self { cumulant: reduced, weight, origin: origin.z.clone(), value, slope }
    }

    /// Another weight as a function of the same δ.
    pub fn shift(&self, weight: &ShiftedWeight<S>, origin: &Point<S>) -> ShiftedWeight<S> {
        weight.shifted(origin, &self.value, &self.slope)
    }

    /// E(z₀), for the integral that has this reduced x.
    pub fn exponent_at_origin(&self, reduced_x: &S) -> S {
        -self.origin.clone() * reduced_x + &self.value
    }

    /// The *tilted x* of the integral that has this reduced x: E(z₀ + δ) − E(z₀) = cumulant(δ) − δ · tilted x.
    pub fn tilted_x(&self, reduced_x: &S) -> S {
        reduced_x.clone() - &self.slope
    }
}

impl<R: Real> Integrand<Ball<R>> {
    /// The reduced cumulant at δ. For each of `weights`, `factors` gets its derivative's factor there, if it has one.
    #[inline]
    pub fn at(
        &self,
        delta: &Complex<R>,
        weights: &[ShiftedWeight<Ball<R>>],
        factors: &mut Vec<Option<Complex<R>>>,
    ) -> Complex<R> {
        factors.clear();
        if let [only] = weights
            && only.kind.is_rational()
        {
            factors.push(None);
            return self.cumulant.at(delta);
        }
        let terms = self.cumulant.terms(delta);
        factors.extend(weights.iter().map(|weight| {
            let factor =
                weight.derivative_factor(&self.cumulant, &Quotient { numerator: delta, denominator: None }, &terms);
            let factor = factor.into_iter().chain(weight.emerging().map(|emerging| emerging.at(delta)));
            factor.reduce(|sum, term| sum + &term)
        }));
        terms.into_iter().map(|term| term.value).reduce(|sum, term| sum + &term).expect("a law has a part")
    }
}

impl<S> Integrand<S> {
    /// The same integrand in another kind of number.
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> Integrand<T> {
        Integrand {
            cumulant: self.cumulant.map(convert),
            weight: self.weight.map(convert),
            origin: convert(&self.origin),
            value: convert(&self.value),
            slope: convert(&self.slope),
        }
    }
}
