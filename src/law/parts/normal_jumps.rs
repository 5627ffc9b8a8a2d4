//! Normal jumps, as Merton's model has: a Poisson number of them, Λ on average, each of mean m and variance v.
//!
//! With q(z) = mz + v z²/2, the cumulant is ψ(z) = Λ (e^q − 1), and the jump transform is Λ e^q. It has no branch point,
//! but it explodes more than π/4 from the vertical. docs/theory/parts.md proves the bounds.

use crate::law::complex_doubles::exp_m1;
use crate::law::dual::Dual;
use crate::law::facts::Summand;
use crate::law::formula::Formula;
use crate::law::over::ComplexOver;
use crate::law::part::{
    Atom, Bounds, Decay, DoublePoint, Facts, InBalls, InDoubles, JumpDecay, Mass, OnRealAxis, Parameters, Quotient,
    Rates, Support, Term, Tilted, Varying,
};
use crate::law::region::{Majorant, Region};
use crate::law::scalar::{Analytic, Scalar};
use crate::law::strip::{Point, Strip};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// The roundings of q in doubles, as multiples of the size of its terms: three from forming it, and three from reducing
/// the arguments of the exponential and the sine.
const EXPONENT_ROUNDINGS: f64 = 6.0;
/// The roundings of Λ (e^q − 1) at a given q: three for the functions, and three for the products around them.
const VALUE_ROUNDINGS: f64 = 6.0;

/// Both the parameters and the cumulant, which needs no other numbers. The count and the variance are above 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NormalJumps<N> {
    pub count: N,
    pub mean: N,
    pub variance: N,
}

impl<S> NormalJumps<S> {
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> NormalJumps<T> {
        NormalJumps { count: convert(&self.count), mean: convert(&self.mean), variance: convert(&self.variance) }
    }
}

impl<S: Scalar> NormalJumps<S> {
    /// q at a real z.
    pub fn exponent(&self, z: &S) -> S {
        (self.variance.clone() * z / 2 + &self.mean) * z
    }
}

impl<S: Analytic> NormalJumps<S> {
    /// The jumps under the tilt by a real z.
    fn at_tilt(&self, z: &S) -> Self {
        let count = self.exponent(z).exp() * &self.count;
        Self { count, mean: self.variance.clone() * z + &self.mean, variance: self.variance.clone() }
    }
}

impl<N: Scalar> Parameters<N> for NormalJumps<N> {
    type Reduced<S> = NormalJumps<S>;

    fn intensity(&mut self) -> &mut N {
        &mut self.count
    }

    fn mirrored(&self) -> Self {
        Self { mean: -self.mean.clone(), ..self.clone() }
    }

    fn jump_count(&self) -> Option<N> {
        Some(self.count.clone())
    }

    fn dilated(self, factor: &N) -> Self {
        Self { count: self.count, mean: self.mean * factor, variance: self.variance * &factor.square() }
    }

    fn strip(&self) -> Strip<N> {
        Strip::UNBOUNDED
    }

    fn reduced<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> NormalJumps<S> {
        self.map(convert)
    }
}

impl Facts for NormalJumps<Formula> {
    fn support(&self) -> Option<Support> {
        Some(Support::WholeLine)
    }

    /// The density of a jump is continuous.
    fn mass(&self) -> Option<Mass> {
        Some(Mass::CompoundPoisson { count: self.count.clone(), density_at_zero: [Some(0.into()), Some(0.into())] })
    }

    /// It is Λ times the moment of one jump, Σ n! / ((n − 2k)! k! 2^k) · m^(n − 2k) v^k.
    fn cumulant_of_order(&self, order: u32) -> Option<Formula> {
        let n = order as i32;
        let sign = if self.mean.is_negative() { -1 } else { 1 };
        let power_of_mean = |power: i32| match power {
            0 => 1.into(),
            _ if self.mean.is_zero() => 0.into(),
            _ => (self.mean.clone() * sign).pow(&power.into()) * if power % 2 == 0 { 1 } else { sign },
        };
        let mut moment = Formula::from(0);
        let mut ways = Formula::from(1);
        for k in 0..=n / 2 {
            moment = moment + &(power_of_mean(n - 2 * k) * &self.variance.pow(&k.into()) * &ways);
            ways = ways * ((n - 2 * k) * (n - 2 * k - 1)) / (2 * k + 2);
        }
        Some(moment * &self.count)
    }

    fn cumulant_at_one(&self) -> Option<Vec<Summand>> {
        self.exponent(&1.into()).is_zero().then(Vec::new)
    }
}

/// The rates are the derivatives of ln Λ, of m and of v.
impl<S: Analytic> Varying<S> for NormalJumps<Dual<S>> {
    fn rates(&self) -> Rates<S> {
        [
            self.count.relative_derivative(),
            self.mean.derivative.clone(),
            self.variance.derivative.clone(),
            self.mean.value.integer(0),
        ]
    }
}

impl<S: Analytic> OnRealAxis<S> for NormalJumps<S> {
    fn linear_coefficient(&self) -> S {
        self.count.integer(0)
    }

    /// At the power 1, the Box-Cox transform of e^q is e^q − 1.
    fn value(&self, point: &Point<S>) -> S {
        self.exponent(&point.z).box_cox(&self.count.integer(1)) * &self.count
    }

    fn derivatives(&self, point: &Point<S>) -> [S; 2] {
        let Self { count, mean, variance } = self.at_tilt(&point.z);
        [mean.clone() * &count, (mean.square() + &variance) * &count]
    }

    fn atom(&self) -> Option<Atom<S>> {
        Some(Atom { count: self.count.clone(), density_at_zero: None })
    }

    #[inline(always)]
    fn variation<C: ComplexOver<S>>(
        &self,
        [of_count, of_mean, of_variance, _]: &Rates<S>,
        delta: &Quotient<C>,
        term: &Term<C>,
    ) -> C {
        let of_exponent =
            delta.times(&(of_variance.clone() / 2)).plus_real(of_mean) * &delta.times(&of_mean.integer(1));
        term.value.clone().plus_real(&self.count) * &of_exponent + &term.value.clone().times_real(of_count)
    }

    fn count_variation(&self, [of_count, ..]: &Rates<S>) -> Option<S> {
        Some(of_count.clone())
    }

    fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        Tilted { value: self.value(point), slope: self.count.integer(0), reduced: self.at_tilt(&point.z) }
    }

    fn activity(&self, point: &Point<S>) -> f64 {
        self.at_tilt(&point.z).count.to_f64()
    }

    /// q changes by about 1 over the reciprocal of this.
    fn steepness(&self, point: &Point<S>) -> f64 {
        let variance = self.variance.to_f64();
        (self.mean.to_f64() + variance * point.z.to_f64()).hypot(variance.sqrt())
    }

    /// Within π/4 of the vertical, ψ is bounded.
    fn order(&self) -> f64 {
        0.0
    }
}

impl<R: Real> InBalls<R> for NormalJumps<Ball<R>> {
    fn at(&self, delta: &Complex<R>) -> Complex<R> {
        ((delta.clone() * &(&self.variance / 2)).shifted(&self.mean) * delta).exp_m1() * &self.count
    }
}

impl InDoubles for NormalJumps<Approx> {
    /// A point that has a stretch is so far away that e^q is 0 or infinite without it too.
    #[inline(always)]
    fn at<D: Doubles>(&self, point: DoublePoint<D>) -> (num_complex::Complex<D>, D) {
        let Self { count, mean, variance } = self;
        let length = point.z.one_norm();
        let mut ratio = point.z.scaled(length.splat(0.5 * variance.value));
        ratio.re = ratio.re + mean.value;
        let (change, modulus) = exp_m1(ratio.times(point.z));
        let value = change.scaled(length.splat(count.value));
        let slope = length * variance.value + mean.value.abs();
        let by_parameters = length * (length * (0.5 * variance.error) + mean.error);
        let exponent_error = slope * (point.error + length * (EXPONENT_ROUNDINGS * UNIT)) + by_parameters;
        let own_error = value.one_norm() * (UNIT * (count.roundings() + VALUE_ROUNDINGS));
        (value, exponent_error * modulus * count.value + own_error)
    }

    /// Narrow jumps are as extreme as few or many.
    fn scale(&self) -> f64 {
        let sizes = [self.count.value, self.variance.value];
        if sizes[0].ln().abs() > sizes[1].ln().abs() { sizes[0] } else { sizes[1] }
    }

    #[inline(always)]
    fn oscillating_jumps(&self) -> Option<f64> {
        Some(self.count.value)
    }

    fn cost(&self) -> (f64, f64) {
        (2.2, 18.0)
    }
}

impl NormalJumps<Interval> {
    /// A bound on the jump transform over a box, and on the upward rays from a box above the real axis.
    fn largest_transform(&self, region: &Region) -> Mag {
        let Region { re, im, .. } = *region;
        let exponent = self.mean * re + self.variance * Interval::from_f64(0.5) * (re - im) * (re + im);
        self.count.upper() * Mag::exp(exponent.to_doubles().1)
    }
}

impl Bounds for NormalJumps<Interval> {
    fn size(&self, region: &Region) -> Majorant {
        let transform = if region.goes_sideways() { Mag::INFINITY } else { self.largest_transform(region) };
        Majorant::constant(transform + self.count.upper())
    }

    fn variation_size(&self, rates: &Rates<Interval>, region: &Region) -> Majorant {
        self.size(region) * self.jump_variation_size(rates, region)
    }

    fn jump_variation_size(&self, [of_count, of_mean, of_variance, _]: &Rates<Interval>, region: &Region) -> Majorant {
        let length = region.farthest(Interval::ZERO);
        let of_exponent = length * of_mean.upper() + length * length * of_variance.upper().times_power_of_two(-1);
        Majorant::constant(of_count.upper()) + of_exponent
    }

    /// ψ″ = Λ e^q (v + (m + vδ)²).
    fn second_derivative(&self, region: &Region) -> Mag {
        let run = (self.mean + self.variance * region.re).upper();
        let rise = (self.variance * region.im).upper();
        self.largest_transform(region) * (self.variance.upper() + run * run + rise * rise)
    }

    /// Re ψ = Re φ − Λ, and |φ| only falls.
    fn decay_upwards(&self, start: &Region) -> Option<Decay> {
        Some(Decay { rate: Mag::ZERO, power: Mag::ZERO, rise: self.largest_transform(start).times_power_of_two(1) })
    }

    /// Re q falls by v t² (e^(2τ) − 1)/2, which is at least v t² τ.
    fn jump_decay(&self, start: &Region) -> Option<JumpDecay> {
        let size = self.largest_transform(start);
        let share = Mag::exp((Interval::point(size.to_wide()) - self.count).to_doubles().1);
        let rate = self.variance.lower().mul_down(start.altitude()).mul_down(start.altitude());
        Some(JumpDecay { count: self.count.upper(), size, share, rate })
    }

    fn slope_above(&self, _: Mag) -> Option<Mag> {
        None
    }
}
