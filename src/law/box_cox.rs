//! The function height · B(u, p), for the Box-Cox transform B(u, p) = (u^p − 1)/p, which is ln u at p = 0.
//!
//! It is the cumulant of a side, where u is linear in z, and of a normal tempered stable part, where u is quadratic.

use num_complex::Complex as DoubleComplex;

use super::complex_doubles::{exp_m1, logarithm, square_root};
use super::over::{Over, derivative_in_power};
use super::part::{SpiralPoint, Term};
use super::region::{Majorant, Region};
use super::scalar::Analytic;
use super::strip::{Direction, Point};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// An upper bound on π, and so on the imaginary part of a logarithm.
const ABOVE_PI: f64 = 3.2;
/// A power below this is taken as 0, which changes no double and keeps its products from underflowing.
const LEAST_POWER: f64 = 1e-60;
/// The roundings of the function in doubles: three for the exponential, the sine or the root, and three for the
/// products around them.
const ROUNDINGS: f64 = 6.0;

/// The exact powers that need fewer elementary functions than others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// p = 0.
    Logarithm,
    /// p = ½.
    SquareRoot,
    /// p = −1.
    Reciprocal,
    General,
}

#[derive(Clone, Debug)]
pub(super) struct BoxCox<S> {
    pub height: S,
    pub power: S,
    /// height / p, or the height where p is 0.
    pub height_over_power: S,
    pub shape: Shape,
}

impl<S> BoxCox<S> {
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> BoxCox<T> {
        BoxCox {
            height: convert(&self.height),
            power: convert(&self.power),
            height_over_power: convert(&self.height_over_power),
            shape: self.shape,
        }
    }
}

impl<S: Analytic> BoxCox<S> {
    #[inline]
    pub fn new(height: S, power: S) -> Self {
        let shape = match power.to_f64() {
            0.0 if power.vanishes() => Shape::Logarithm,
            0.5 if (power.clone() * 2 - 1).is_zero() => Shape::SquareRoot,
            -1.0 if (power.clone() + 1).is_zero() => Shape::Reciprocal,
            _ => Shape::General,
        };
        let height_over_power = if shape == Shape::Logarithm { height.clone() } else { height.clone() / &power };
        Self { height, power, height_over_power, shape }
    }

    /// The function at a positive u.
    #[inline]
    pub fn at_real(&self, ln_u: &S) -> S {
        ln_u.box_cox(&self.power) * &self.height
    }

    /// The derivative in p of a `value` that is the function times any `factor`.
    #[inline(always)]
    pub fn slope_in_power<C: Over<S>>(&self, ln_u: &C, factor: Option<&C>, value: &C) -> C {
        let mut scaled = ln_u.clone().times_real(&self.height);
        if let Some(factor) = factor {
            scaled = scaled * factor;
        }
        derivative_in_power(ln_u, (&self.power, self.power.to_f64()), scaled, value)
    }
}

/// ln u at a real point, where u is its distance to the branch point in `direction`, over the distance `room` from 0
/// to that branch point. The relative error is small both near 0 and near the branch point.
#[inline]
pub(super) fn ln_room_left<S: Analytic>(point: &Point<S>, direction: Direction, room: &S) -> S {
    let fraction = point.z.clone() * direction.sign() / room;
    if fraction.to_f64() < 0.5 { (-fraction).ln_1p() } else { (point.distance(direction).clone() / room).ln() }
}

/// ln u on a spiral and its derivative in y, for u = 1 + `slope` · δ.
///
/// With q = ray · slope, u = e^y (1 + (q − 1)(1 − e^(−y))). The second factor is never 0 or negative, so its principal
/// logarithm continues ln u − y.
pub(super) fn logarithm_on_spiral<R: Real>(point: &SpiralPoint<R>, slope: &Ball<R>) -> [Complex<R>; 2] {
    let one = Ball::one(point.y.re.bits());
    let q = point.ray.clone() * slope;
    let factor_minus_one = q.clone().shifted(&-&one) * point.saturation;
    [factor_minus_one.ln_1p() + point.y, q / &factor_minus_one.shifted(&one)]
}

impl<R: Real> BoxCox<Ball<R>> {
    /// The function at a u that is off the negative axis.
    #[inline]
    pub fn at(&self, u_minus_one: &Complex<R>) -> Complex<R> {
        // This is u^p − 1, or ln u where p is 0.
        let change = match self.shape {
            Shape::Logarithm => u_minus_one.ln_1p(),
            Shape::SquareRoot => u_minus_one.sqrt_1p_m1(),
            Shape::Reciprocal => u_minus_one.clone() / &Complex { re: -&u_minus_one.re - 1, im: -&u_minus_one.im },
            Shape::General => (u_minus_one.ln_1p() * &self.power).exp_m1(),
        };
        change * &self.height_over_power
    }

    /// The function and its derivative in some variable, from those of any branch of ln u.
    pub fn continued(&self, [ln_u, ln_u_slope]: [Complex<R>; 2]) -> (Term<Complex<R>>, Complex<R>) {
        let (slope, logarithm) = (ln_u_slope * &self.height, Some(ln_u.clone()));
        if self.shape == Shape::Logarithm {
            return (Term { value: ln_u * &self.height, logarithm }, slope);
        }
        let one = Ball::one(ln_u.re.bits());
        let change = (ln_u * &self.power).exp_m1();
        (Term { value: change.clone() * &self.height_over_power, logarithm }, change.shifted(&one) * &slope)
    }
}

/// The argument u of the function in doubles.
#[derive(Clone, Copy)]
pub(super) struct DoubleArgument<D> {
    pub u: DoubleComplex<D>,
    pub u_minus_one: DoubleComplex<D>,
    /// An estimated bound on the error of both.
    pub error: D,
    /// The argument is u · e^stretch.
    pub stretch: f64,
}

impl BoxCox<Approx> {
    /// The function, and an estimated bound on its error.
    #[inline(always)]
    pub fn in_doubles<D: Doubles>(&self, argument: DoubleArgument<D>) -> (DoubleComplex<D>, D) {
        let DoubleArgument { u, u_minus_one, error, stretch } = argument;
        let power = self.power.value;
        let (transform, inherited) = match self.shape {
            // B = 2 (u − 1)/(√u + 1), and |dB/du| = 1/|√u|.
            Shape::SquareRoot if stretch == 0.0 => {
                let (root, modulus) = square_root(u);
                let halved = DoubleComplex::new(root.re + 1.0, root.im).scaled(error.splat(0.5));
                (u_minus_one.over(halved), error / modulus)
            }
            // B = (u − 1)/u, and |dB/du| = 1/|u|².
            Shape::Reciprocal if stretch == 0.0 => (u_minus_one.over(u), error / u.squared_modulus()),
            Shape::Logarithm | Shape::SquareRoot | Shape::Reciprocal | Shape::General => {
                let (mut ln_u, ln_u_error) = logarithm(u, u_minus_one, error);
                ln_u.re = ln_u.re + stretch;
                // The derivatives of B in ln u and in p are at most 1 and |ln u|²/2, times max(1, |u|^p).
                let inherited = ln_u_error + ln_u.one_norm() * ln_u.one_norm() * (0.5 * self.power.error);
                if power.abs() < LEAST_POWER {
                    (ln_u, inherited)
                } else {
                    let (change, modulus) = exp_m1(ln_u.scaled(error.splat(power)));
                    (change.scaled(error.splat(power.recip())), inherited * modulus.at_least(1.0))
                }
            }
        };
        let value = transform.scaled(error.splat(self.height.value));
        (value, inherited * self.height.value.abs() + value.one_norm() * (UNIT * (self.height.roundings() + ROUNDINGS)))
    }

    /// The numbers of elementary functions and of multiplications in `at`.
    pub fn cost(&self) -> (f64, f64) {
        match self.shape {
            Shape::Logarithm => (2.4, 12.0),
            Shape::SquareRoot => (0.0, 26.0),
            Shape::Reciprocal => (0.0, 14.0),
            Shape::General => (4.6, 26.0),
        }
    }
}

/// Bounds on a complex u over a region.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// A lower and an upper bound on |u|.
    pub least: Mag,
    pub largest: Majorant,
    /// An upper bound on |u − 1|.
    pub change: Majorant,
    is_box: bool,
}

impl Extent {
    /// Of u = 1 − δ/`branch_point`.
    pub fn new(region: &Region, branch_point: Interval) -> Self {
        let reciprocal = Mag::ONE / branch_point.lower();
        Self {
            least: region.nearest(branch_point).div_down(branch_point.upper()),
            largest: region.farthest(branch_point) * reciprocal,
            change: region.farthest(Interval::ZERO) * reciprocal,
            is_box: region.is_box(),
        }
    }

    /// Of the product of the two numbers.
    pub fn times(self, other: Self) -> Self {
        let change = self.change + other.change + self.change * other.change;
        Self { least: self.least.mul_down(other.least), largest: self.largest * other.largest, change, ..self }
    }

    /// A bound on |ln u|. Along a ray, ln |u| may grow by up to 3τ.
    pub fn logarithm(&self) -> Majorant {
        let size = if self.is_box && self.change.size.is_below(Mag::new(0.5)) {
            // |ln u| ≤ |u − 1| / (1 − |u − 1|).
            self.change.size.times_power_of_two(1)
        } else {
            Mag::new(self.largest.size.ln_bounds().1).max(Mag::new(self.least.ln_bounds().0)) + Mag::new(ABOVE_PI)
        };
        Majorant { size, degree: u32::from(!self.is_box), growth: Mag::ZERO }
    }

    /// A bound on |`rate` · ln u| / 2. Times the bound on the function, it bounds `rate` times the derivative in p.
    pub fn half_logarithm(&self, rate: &Interval) -> Majorant {
        match rate.upper() {
            size if size.is_zero() => Majorant::constant(size),
            size => self.logarithm() * size.times_power_of_two(-1),
        }
    }

    /// A bound on |(u − 1)/u|.
    pub fn relative_change(&self) -> Mag {
        let far = Mag::ONE + Mag::ONE / self.least;
        if self.is_box { far.min(self.change.size / self.least) } else { far }
    }
}

impl BoxCox<Interval> {
    /// A bound on the function, from |B(u, p)| ≤ |ln u| · max(1, |u|^p).
    pub fn size(&self, u: &Extent) -> Majorant {
        let logarithm = u.logarithm();
        let power = self.power.to_doubles();
        let modulus = Mag::ONE.max(u.largest.size.powf(power)).max(u.least.powf(power));
        Majorant {
            size: self.height.upper() * logarithm.size * modulus,
            degree: logarithm.degree,
            growth: u.largest.growth * Mag::new(power.1.max(0.0)),
        }
    }
}
