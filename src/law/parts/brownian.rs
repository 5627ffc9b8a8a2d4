//! Brownian motion with no drift. Its cumulant is ψ(z) = v z²/2, for the variance v = σ²T, and its strip is the
//! whole plane. docs/theory/parts.md proves its bounds.

use crate::law::dual::Dual;
use crate::law::facts::Summand;
use crate::law::formula::Formula;
use crate::law::over::ComplexOver;
use crate::law::part::{
    Bounds, Decay, DoublePoint, Facts, InBalls, InDoubles, Mass, OnRealAxis, Parameters, Quotient, Rates, Support,
    Term, Tilted, Varying, rates_of_scale,
};
use crate::law::region::{Majorant, Region};
use crate::law::scalar::{Analytic, Scalar};
use crate::law::strip::{Point, Strip};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// The roundings of v |z|²/2 in each part of ψ(z): two in the square of z, and one in its product with v/2.
const SQUARE_ROUNDINGS: f64 = 3.0;

/// A normal law of mean 0. Its variance is above 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Brownian<N> {
    pub variance: N,
}

/// The cumulant v z²/2.
#[derive(Clone, Debug)]
pub(crate) struct BrownianCumulant<S> {
    pub variance: S,
}

impl<N> Brownian<N> {
    pub fn map<T>(&self, convert: &impl Fn(&N) -> T) -> Brownian<T> {
        Brownian { variance: convert(&self.variance) }
    }
}

impl<S> BrownianCumulant<S> {
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> BrownianCumulant<T> {
        BrownianCumulant { variance: convert(&self.variance) }
    }
}

impl<N: Scalar> Parameters<N> for Brownian<N> {
    type Reduced<S> = BrownianCumulant<S>;

    fn intensity(&mut self) -> &mut N {
        &mut self.variance
    }

    fn mirrored(&self) -> Self {
        self.clone()
    }

    fn dilated(self, factor: &N) -> Self {
        Self { variance: self.variance * &factor.square() }
    }

    fn strip(&self) -> Strip<N> {
        Strip::UNBOUNDED
    }

    fn reduced<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> BrownianCumulant<S> {
        BrownianCumulant { variance: convert(&self.variance) }
    }
}

impl Facts for Brownian<Formula> {
    fn support(&self) -> Option<Support> {
        Some(Support::WholeLine)
    }

    fn mass(&self) -> Option<Mass> {
        Some(Mass::Diffuse)
    }

    fn cumulant_of_order(&self, order: u32) -> Option<Formula> {
        Some(if order == 2 { self.variance.clone() } else { 0.into() })
    }

    fn cumulant_at_one(&self) -> Option<Vec<Summand>> {
        Some(vec![Summand::Constant(self.variance.clone() / 2)])
    }
}

impl<S: Analytic> Varying<S> for BrownianCumulant<Dual<S>> {
    fn rates(&self) -> Rates<S> {
        rates_of_scale(&self.variance)
    }
}

impl<S: Analytic> OnRealAxis<S> for BrownianCumulant<S> {
    fn linear_coefficient(&self) -> S {
        self.variance.integer(0)
    }

    fn value(&self, point: &Point<S>) -> S {
        point.z.square() * &self.variance / 2
    }

    fn derivatives(&self, point: &Point<S>) -> [S; 2] {
        [self.variance.clone() * &point.z, self.variance.clone()]
    }

    #[inline(always)]
    fn variation<C: ComplexOver<S>>(&self, [of_variance, ..]: &Rates<S>, _: &Quotient<C>, term: &Term<C>) -> C {
        term.value.clone().times_real(of_variance)
    }

    fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        Tilted { value: self.value(point), slope: self.variance.clone() * &point.z, reduced: self.clone() }
    }

    /// It has no branch point of its own, so the law's nearest one stands in. More than 1 would say nothing.
    fn activity(&self, point: &Point<S>) -> f64 {
        (self.variance.to_f64() * point.strip.least_room().powi(2)).min(1.0)
    }

    fn order(&self) -> f64 {
        2.0
    }
}

impl<R: Real> InBalls<R> for BrownianCumulant<Ball<R>> {
    fn at(&self, delta: &Complex<R>) -> Complex<R> {
        Complex { re: (delta.re.square() - delta.im.square()) / 2, im: &delta.re * &delta.im } * &self.variance
    }
}

impl InDoubles for BrownianCumulant<Approx> {
    #[inline(always)]
    fn at<D: Doubles>(&self, point: DoublePoint<D>) -> (num_complex::Complex<D>, D) {
        let z = if point.stretch > 0.0 { point.z.scaled(point.z.re.splat(point.stretch.exp())) } else { point.z };
        let variance = self.variance.value;
        // |ψ′| = v |z| passes on the error of z.
        let length = z.one_norm();
        let error_of_square = length * (0.5 * (self.variance.error + SQUARE_ROUNDINGS * UNIT * variance));
        (z.times(z).scaled(length.splat(0.5 * variance)), length * (point.error * variance + error_of_square))
    }

    fn scale(&self) -> f64 {
        self.variance.value
    }

    fn cost(&self) -> (f64, f64) {
        (0.0, 8.0)
    }
}

impl Bounds for BrownianCumulant<Interval> {
    fn size(&self, region: &Region) -> Majorant {
        let modulus = region.farthest(Interval::ZERO);
        modulus * modulus * self.variance.upper().times_power_of_two(-1)
    }

    fn variation_size(&self, [of_variance, ..]: &Rates<Interval>, region: &Region) -> Majorant {
        self.size(region) * of_variance.upper()
    }

    fn second_derivative(&self, _: &Region) -> Mag {
        self.variance.upper()
    }

    /// At the height t e^τ, Re ψ is a constant less v t² e^(2τ) / 2.
    fn decay_upwards(&self, start: &Region) -> Option<Decay> {
        let altitude = start.altitude();
        let rate = self.variance.lower().mul_down(altitude).mul_down(altitude);
        self.variance.is_positive().then_some(Decay { rate, power: Mag::new(2.0), rise: Mag::ZERO })
    }

    /// ψ′(δ) = vδ is unbounded. However small v is, e^ψ outgrows e^(−xδ) on a horizontal ray.
    fn slope_above(&self, _: Mag) -> Option<Mag> {
        None
    }
}
