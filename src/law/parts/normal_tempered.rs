//! The normal tempered stable part: Brownian motion with drift on a tempered stable clock.
//!
//! Its branch points are at a = α − β and −b = −(α + β). With P(z) = (a − z)(b + z) and the *power* p = ν/2, which is
//! between 0 and 1, its cumulant is `intensity` · (P(0)^p − P(z)^p). With u = 1 − z/a, v = 1 + z/b and the *coefficient*
//! c = `intensity` · p, that is
//!
//! ```text
//! ψ(z) = height · B(uv, p)        height = −c (ab)^p
//! ```
//!
//! for the Box-Cox transform B. Off the cuts the angles of u and v have opposite signs, so uv is never negative.
//! docs/theory/parts.md proves the bounds.

use crate::law::box_cox::{BoxCox, DoubleArgument, Extent, Shape, ln_room_left, logarithm_on_spiral};
use crate::law::dual::Dual;
use crate::law::facts::Summand;
use crate::law::formula::Formula;
use crate::law::over::ComplexOver;
use crate::law::part::{
    Bounds, Decay, DoublePoint, Facts, InBalls, InDoubles, Mass, OnRealAxis, Parameters, Quotient, Rates, SpiralPoint,
    SpiralValue, Support, Term, Tilted, Varying,
};
use crate::law::region::{Majorant, Region};
use crate::law::scalar::{Analytic, Scalar};
use crate::law::strip::Direction::{Down, Up};
use crate::law::strip::{Point, Strip};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// The roundings of uv and of uv − 1 in doubles, as multiples of |u − 1| |v| + |v − 1| |u|.
const PRODUCT_ROUNDINGS: f64 = 2.0;

/// At the maturity T, the intensity is δT.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NormalTempered<N> {
    pub intensity: N,
    pub power: N,
    /// a and b, which are both positive.
    pub up: N,
    pub down: N,
}

#[derive(Clone, Debug)]
pub(crate) struct NormalTemperedCumulant<S> {
    coefficient: S,
    up: S,
    down: S,
    term: BoxCox<S>,
    /// du/dz and dv/dz.
    slopes: [S; 2],
}

impl<N> NormalTempered<N> {
    pub fn map<T>(&self, convert: &impl Fn(&N) -> T) -> NormalTempered<T> {
        let Self { intensity, power, up, down } = self;
        NormalTempered { intensity: convert(intensity), power: convert(power), up: convert(up), down: convert(down) }
    }
}

impl<S> NormalTemperedCumulant<S> {
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> NormalTemperedCumulant<T> {
        NormalTemperedCumulant {
            coefficient: convert(&self.coefficient),
            up: convert(&self.up),
            down: convert(&self.down),
            term: self.term.map(convert),
            slopes: self.slopes.each_ref().map(convert),
        }
    }
}

impl<S: Analytic> NormalTemperedCumulant<S> {
    fn new(coefficient: S, power: S, up: S, down: S) -> Self {
        let height = -(up.clone() * &down).pow(&power) * &coefficient;
        Self { coefficient, term: BoxCox::new(height, power), slopes: [-up.recip(), down.recip()], up, down }
    }
}

impl<N: Scalar> Parameters<N> for NormalTempered<N> {
    type Reduced<S> = NormalTemperedCumulant<S>;

    fn intensity(&mut self) -> &mut N {
        &mut self.intensity
    }

    fn mirrored(&self) -> Self {
        Self { up: self.down.clone(), down: self.up.clone(), ..self.clone() }
    }

    fn dilated(self, factor: &N) -> Self {
        let intensity = self.intensity * &factor.square().pow(&self.power);
        Self { intensity, power: self.power, up: self.up / factor, down: self.down / factor }
    }

    fn strip(&self) -> Strip<N> {
        Strip::from_fn(|direction| Some(if direction == Up { &self.up } else { &self.down }.clone()))
    }

    fn reduced<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> NormalTemperedCumulant<S> {
        let power = convert(&self.power);
        NormalTemperedCumulant::new(convert(&self.intensity) * &power, power, convert(&self.up), convert(&self.down))
    }
}

impl Facts for NormalTempered<Formula> {
    fn support(&self) -> Option<Support> {
        Some(Support::WholeLine)
    }

    fn mass(&self) -> Option<Mass> {
        Some(Mass::Diffuse)
    }

    /// By Leibniz's rule on (a − z)^p (b + z)^p.
    fn cumulant_of_order(&self, order: u32) -> Option<Formula> {
        let n = order as i32;
        // The derivatives of y^p at y = 1.
        let falling = (0..=n).scan(Formula::from(1), |product, k| {
            Some(std::mem::replace(product, product.clone() * &(self.power.clone() - k)))
        });
        let falling: Vec<_> = falling.collect();
        let mut sum = Formula::from(0);
        let mut signed_ways = Formula::from(-1);
        for k in 0..=n {
            let scales = self.up.pow(&(-k).into()) * &self.down.pow(&(k - n).into());
            sum = sum + &(falling[k as usize].clone() * &falling[(n - k) as usize] * &signed_ways * &scales);
            signed_ways = signed_ways * (k - n) / (k + 1);
        }
        Some(sum * &(self.up.clone() * &self.down).pow(&self.power) * &self.intensity)
    }

    fn cumulant_at_one(&self) -> Option<Vec<Summand>> {
        let power_at = |z: i32| ((self.up.clone() - z) * &(self.down.clone() + z)).pow(&self.power);
        Some(vec![Summand::Constant((power_at(0) - &power_at(1)) * &self.intensity)])
    }
}

/// The rates are the derivatives of ln |height|, of −ln a, of −ln b and of p.
impl<S: Analytic> Varying<S> for NormalTemperedCumulant<Dual<S>> {
    fn rates(&self) -> Rates<S> {
        let [of_up, of_down] = [&self.up, &self.down].map(|distance| -distance.relative_derivative());
        [self.term.height.relative_derivative(), of_up, of_down, self.term.power.derivative.clone()]
    }
}

impl<S: Analytic> OnRealAxis<S> for NormalTemperedCumulant<S> {
    fn linear_coefficient(&self) -> S {
        self.up.integer(0)
    }

    fn value(&self, point: &Point<S>) -> S {
        self.term.at_real(&(ln_room_left(point, Up, &self.up) + &ln_room_left(point, Down, &self.down)))
    }

    /// ψ′ = −c P^(p−1) P′ and ψ″ = c P^(p−1) (2 + (1 − p) P′²/P).
    fn derivatives(&self, point: &Point<S>) -> [S; 2] {
        let product = point.distance(Up).clone() * point.distance(Down);
        let product_slope = point.distance(Up).clone() - point.distance(Down);
        let size = product.pow(&self.term.power) / &product * &self.coefficient;
        let bend = product_slope.square() / &product * &(-self.term.power.clone() + 1) + 2;
        [-product_slope * &size, bend * &size]
    }

    /// The derivative of ψ in ln u, and that in ln v, is height + pψ.
    #[inline(always)]
    fn variation<C: ComplexOver<S>>(
        &self,
        [of_height, of_up, of_down, of_power]: &Rates<S>,
        delta: &Quotient<C>,
        term: &Term<C>,
    ) -> C {
        let mut sum = term.value.clone().times_real(of_height);
        if !(of_up.is_zero() && of_down.is_zero()) {
            let of_logarithm = delta.relative_change(&self.slopes[0]).times_real(of_up)
                + &delta.relative_change(&self.slopes[1]).times_real(of_down);
            sum = term.value.clone().times_real(&self.term.power).plus_real(&self.term.height) * &of_logarithm + &sum;
        }
        if !of_power.is_zero() {
            let ln_uv = match &term.logarithm {
                Some(logarithm) => logarithm.clone(),
                None => {
                    let (u_minus_one, v_minus_one) = (delta.times(&self.slopes[0]), delta.times(&self.slopes[1]));
                    (u_minus_one.clone() * &v_minus_one + &u_minus_one + &v_minus_one).logarithm_1p()
                }
            };
            sum = self.term.slope_in_power(&ln_uv, None, &term.value).times_real(of_power) + &sum;
        }
        sum
    }

    /// Tilting only moves the two branch points.
    fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        let [up, down] = [Up, Down].map(|direction| point.distance(direction).clone());
        let reduced = Self::new(self.coefficient.clone(), self.term.power.clone(), up, down);
        Tilted { value: self.value(point), slope: self.up.integer(0), reduced }
    }

    fn activity(&self, point: &Point<S>) -> f64 {
        self.derivatives(point)[1].to_f64() * point.strip.least_room().powi(2)
    }

    fn order(&self) -> f64 {
        2.0 * self.term.power.to_f64()
    }
}

impl<R: Real> InBalls<R> for NormalTemperedCumulant<Ball<R>> {
    fn at(&self, delta: &Complex<R>) -> Complex<R> {
        let [u_minus_one, v_minus_one] = self.slopes.each_ref().map(|slope| delta.clone() * slope);
        let v = Complex { re: &v_minus_one.re + 1, im: v_minus_one.im.clone() };
        self.term.at(&(u_minus_one * &v + &v_minus_one))
    }

    fn on_spiral(&self, point: &SpiralPoint<R>) -> Option<SpiralValue<R>> {
        let [[ln_u, ln_u_slope], [ln_v, ln_v_slope]] =
            self.slopes.each_ref().map(|slope| logarithm_on_spiral(point, slope));
        let (term, slope) = self.term.continued([ln_u + &ln_v, ln_u_slope + &ln_v_slope]);
        Some(SpiralValue { term, slope, jumps: None })
    }
}

impl InDoubles for NormalTemperedCumulant<Approx> {
    #[inline(always)]
    fn at<D: Doubles>(&self, point: DoublePoint<D>) -> (num_complex::Complex<D>, D) {
        let [u_slope, v_slope] = self.slopes;
        let u_minus_one = point.z.scaled(point.error.splat(u_slope.value));
        let v_minus_one = point.z.scaled(point.error.splat(v_slope.value));
        let u = num_complex::Complex::new(u_minus_one.re + 1.0, u_minus_one.im);
        let v = num_complex::Complex::new(v_minus_one.re + 1.0, v_minus_one.im);
        let length = point.z.one_norm();
        let point_error = length.fma(length.splat(PRODUCT_ROUNDINGS * UNIT), point.error);
        let u_error = point_error * u_slope.value.abs() + length * u_slope.error;
        let v_error = point_error * v_slope.value.abs() + length * v_slope.error;
        self.term.in_doubles(DoubleArgument {
            u: u.times(v),
            u_minus_one: u_minus_one.times(v).plus(v_minus_one),
            error: u_error * v.one_norm() + v_error * u.one_norm(),
            stretch: 2.0 * point.stretch,
        })
    }

    fn scale(&self) -> f64 {
        self.coefficient.value
    }

    fn has_spiral(&self) -> bool {
        true
    }

    fn cost(&self) -> (f64, f64) {
        let (functions, multiplications) = self.term.cost();
        (functions, multiplications + 8.0)
    }
}

impl NormalTemperedCumulant<Interval> {
    /// Bounds on u and on v.
    fn extents(&self, region: &Region) -> [Extent; 2] {
        [self.up, -self.down].map(|branch_point| Extent::new(region, branch_point))
    }
}

impl Bounds for NormalTemperedCumulant<Interval> {
    fn size(&self, region: &Region) -> Majorant {
        let [u, v] = self.extents(region);
        self.term.size(&u.times(v))
    }

    fn variation_size(&self, [of_height, of_up, of_down, of_power]: &Rates<Interval>, region: &Region) -> Majorant {
        let [u, v] = self.extents(region);
        let size = self.size(region);
        let of_logarithm = u.relative_change() * of_up.upper() + v.relative_change() * of_down.upper();
        let by_logarithm = size * self.term.power.upper() + Majorant::constant(self.term.height.upper());
        size * of_height.upper() + by_logarithm * of_logarithm + size * u.times(v).half_logarithm(of_power)
    }

    /// As p < 1, both powers of P in ψ″ are largest where |P| is least.
    fn second_derivative(&self, region: &Region) -> Mag {
        if !(region.misses_cut(self.up, Up) && region.misses_cut(-self.down, Down)) {
            return Mag::INFINITY;
        }
        let product = region.nearest(self.up).mul_down(region.nearest(-self.down));
        // P′(δ) = 2 (m − δ), for the middle m of the strip.
        let middle = (self.up - self.down) * Interval::from_f64(0.5);
        let product_slope = region.farthest(middle).size.times_power_of_two(1);
        let complement = (Interval::from_f64(1.0) - self.term.power).upper();
        let bend = Mag::new(2.0) + complement * product_slope * product_slope / product;
        self.coefficient.upper() * product.powf(self.term.power.to_doubles()) / product * bend
    }

    /// Im ψ′(δ) ≥ 2c |P|^(p−1) Im δ, and |P| grows at most as e^(2τ).
    fn decay_upwards(&self, start: &Region) -> Option<Decay> {
        let (least_power, most_power) = self.term.power.to_doubles();
        let altitude = start.altitude();
        let product = start.farthest(self.up).size * start.farthest(-self.down).size;
        let reciprocal = product * product.powf((-most_power, -least_power));
        let rate = self.coefficient.lower().mul_down(altitude).mul_down(altitude).div_down(reciprocal);
        let power = self.term.power.lower().times_power_of_two(1);
        Some(Decay { rate: rate.times_power_of_two(1), power, rise: Mag::ZERO })
    }

    /// At the distance r from the nearer branch point, |ψ′| ≤ 2c r^(p−1) (r + a + b)^p. For p ≤ ½ that falls with r.
    fn slope_above(&self, altitude: Mag) -> Option<Mag> {
        let powers = self.term.power.to_doubles();
        let product = altitude * (altitude + self.up.upper() + self.down.upper());
        let slope = (self.coefficient.upper() * product.powf(powers) / altitude).times_power_of_two(1);
        (self.term.shape == Shape::SquareRoot || powers.1 <= 0.5).then_some(slope)
    }
}
