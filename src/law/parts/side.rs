//! A side: the jumps of one direction, with the Lévy density α e^(−λx) / x^(1+β) for jumps of size x > 0.
//!
//! Let s be 1 for upward jumps and −1 for downward ones, and let u = 1 − sz/λ. The cumulant is α Γ(−β) λ^β (u^β − 1),
//! which has removable or real singularities at β = 0 and β = 1. With the Box-Cox transform B(u, p) = (u^p − 1)/p and
//! the *coefficient* c = α Γ(2 − β), we use one of two forms that have none:
//!
//! ```text
//! plain, for β ≤ 0.9:      ψ(z) = height · B(u, β)             height = c λ^β / (β − 1)
//! shifted, for β > 0.9:    ψ(z) = height · u · B(u, β − 1)     height = c λ^β / β
//! ```
//!
//! The plain form is the whole cumulant. The shifted one leaves out a linear term, which is huge near β = 1. In both,
//! ψ″(z) = c (λ − sz)^(β − 2). docs/error-bounds-parts.md proves the bounds.

use crate::law::complex_doubles::{box_cox, logarithm};
use crate::law::facts::Summand;
use crate::law::formula::Formula;
use crate::law::part::{
    Bounds, Decay, DoublePoint, Facts, InBalls, InDoubles, OnRealAxis, Parameters, SpiralPoint, Support, Tilted,
};
use crate::law::region::{Majorant, Region};
use crate::law::scalar::{Analytic, Scalar};
use crate::law::strip::{Direction, Point, Strip};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// The β above which the shifted form is used.
const SHIFT_ABOVE: f64 = 0.9;
/// An upper bound on π, and so on the imaginary part of a logarithm.
const ABOVE_PI: f64 = 3.2;

/// The jumps of one direction. After `at_maturity`, α stands for αT.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Side<N> {
    pub direction: Direction,
    pub alpha: N,
    pub beta: N,
    pub lambda: N,
}

/// The reduced cumulant of a side, in the terms of the top of this file.
#[derive(Clone, Debug)]
pub(crate) struct SideCumulant<S> {
    pub direction: Direction,
    pub beta: S,
    /// β − 1, with a small relative error also where it is tiny.
    pub beta_minus_one: S,
    pub lambda: S,
    pub coefficient: S,
    is_shifted: bool,
    /// Whether the power is exactly ½, so that one square root does the work of four functions.
    is_square_root: bool,
    height: S,
    /// height / power, or the height where the power is 0.
    height_over_power: S,
    /// du/dz = −s/λ.
    u_slope: S,
}

impl<S> SideCumulant<S> {
    /// The second argument of the Box-Cox transform.
    #[inline(always)]
    fn power(&self) -> &S {
        if self.is_shifted { &self.beta_minus_one } else { &self.beta }
    }

    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> SideCumulant<T> {
        SideCumulant {
            direction: self.direction,
            beta: convert(&self.beta),
            beta_minus_one: convert(&self.beta_minus_one),
            lambda: convert(&self.lambda),
            coefficient: convert(&self.coefficient),
            is_shifted: self.is_shifted,
            is_square_root: self.is_square_root,
            height: convert(&self.height),
            height_over_power: convert(&self.height_over_power),
            u_slope: convert(&self.u_slope),
        }
    }
}

impl<S: Analytic> SideCumulant<S> {
    #[inline]
    fn new(direction: Direction, [beta, beta_minus_one]: [S; 2], lambda: S, coefficient: S) -> Self {
        let is_shifted = beta.to_f64() > SHIFT_ABOVE;
        let (power, divisor) = if is_shifted { (&beta_minus_one, &beta) } else { (&beta, &beta_minus_one) };
        let height = lambda.pow(&beta) * &coefficient / divisor;
        Self {
            direction,
            is_shifted,
            is_square_root: (power.clone() * 2 - 1).is_zero(),
            height_over_power: if power.is_zero() { height.clone() } else { height.clone() / power },
            height,
            u_slope: lambda.recip() * -direction.sign(),
            beta,
            beta_minus_one,
            lambda,
            coefficient,
        }
    }

    /// ln u at a real point, with a small relative error both near z = 0 and near the branch point.
    #[inline]
    fn ln_u(&self, point: &Point<S>) -> S {
        let fraction = point.z.clone() * self.direction.sign() / &self.lambda;
        if fraction.to_f64() < 0.5 {
            (-fraction).ln_1p()
        } else {
            (point.distance(self.direction).clone() / &self.lambda).ln()
        }
    }

    /// height · B(u, power) at a real point.
    #[inline]
    fn box_cox_term(&self, point: &Point<S>) -> S {
        self.ln_u(point).box_cox(self.power()) * &self.height
    }

    /// ψ at a real point, from its `box_cox_term`.
    #[inline]
    fn value_from(&self, term: S, point: &Point<S>) -> S {
        if self.is_shifted { term * point.distance(self.direction) / &self.lambda } else { term }
    }
}

impl<N: Scalar> Parameters<N> for Side<N> {
    type Reduced<S> = SideCumulant<S>;

    #[inline]
    fn at_maturity(self, maturity: &N) -> Self {
        Self { alpha: self.alpha * maturity, ..self }
    }

    #[inline]
    fn strip(&self) -> Strip<N> {
        Strip::from_fn(|direction| (direction == self.direction).then(|| self.lambda.clone()))
    }

    #[inline]
    fn reduced<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> SideCumulant<S> {
        let beta = convert(&self.beta);
        let (beta_minus_one, two_minus_beta) = if beta.to_f64() > SHIFT_ABOVE {
            (convert(&(self.beta.clone() - 1)), convert(&(-self.beta.clone() + 2)))
        } else {
            (beta.clone() - 1, -beta.clone() + 2)
        };
        let coefficient = convert(&self.alpha) * &two_minus_beta.gamma();
        SideCumulant::new(self.direction, [beta, beta_minus_one], convert(&self.lambda), coefficient)
    }
}

impl Facts for Side<Formula> {
    /// For 0 ≤ β < 1 the side is the plain sum of infinitely many jumps. From β = 1 on that sum diverges, and the
    /// drift that makes up for it reaches the whole line.
    fn support(&self) -> Option<Support> {
        let support =
            if self.beta.compare_int(1)?.is_lt() { Support::HalfLine(self.direction) } else { Support::WholeLine };
        self.beta.compare_int(0)?.is_ge().then_some(support)
    }

    fn mirrored(&self) -> Option<Self> {
        Some(Self { direction: self.direction.opposite(), ..self.clone() })
    }

    fn cumulant_at_one(&self) -> Option<Vec<Summand>> {
        let Self { direction, alpha, beta, lambda } = self;
        let tilted = lambda.clone() - direction.sign();
        let logarithm = |coefficient, numerator: &Formula, denominator: &Formula| Summand::Logarithm {
            coefficient,
            numerator: numerator.clone(),
            denominator: denominator.clone(),
        };
        let power =
            |coefficient, base: &Formula| Summand::Power { coefficient, base: base.clone(), exponent: beta.clone() };
        Some(if beta.is_zero() {
            vec![logarithm(alpha.clone(), lambda, &tilted)]
        } else if beta.compare_int(1)?.is_eq() {
            let one = Formula::from(1);
            vec![logarithm(alpha.clone() * &tilted, &tilted, &one), logarithm(alpha.clone() * lambda, &one, lambda)]
        } else {
            vec![power(alpha.clone(), &tilted), power(-alpha.clone(), lambda)]
        })
    }

    fn gamma_law(&self) -> Option<(&Formula, &Formula)> {
        self.beta.is_zero().then_some((&self.alpha, &self.lambda))
    }
}

impl<S: Analytic> OnRealAxis<S> for SideCumulant<S> {
    #[inline]
    fn linear_coefficient(&self) -> S {
        if !self.is_shifted {
            self.lambda.integer(0)
        } else if self.beta_minus_one.is_zero() {
            // At β = 1 the cumulant is defined as α ((λ − sz) ln(λ − sz) − λ ln λ).
            self.lambda.ln() * &self.coefficient * -self.direction.sign()
        } else {
            self.height_over_power.clone() * &self.u_slope
        }
    }

    #[inline]
    fn value(&self, point: &Point<S>) -> S {
        self.value_from(self.box_cox_term(point), point)
    }

    #[inline]
    fn derivatives(&self, point: &Point<S>) -> [S; 2] {
        let distance = point.distance(self.direction);
        let size = distance.pow(&self.beta_minus_one) * &self.coefficient;
        let outward_slope = if self.is_shifted {
            ((-self.ln_u(point)).box_cox(self.power()) - 1) * &size / &self.beta
        } else {
            -size.clone() / &self.beta_minus_one
        };
        [outward_slope * self.direction.sign(), size / distance]
    }

    /// The tilted side has the same α and β, and its λ is the distance from the point to the branch point.
    fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        let term = self.box_cox_term(point);
        let slope = if self.is_shifted { term.clone() * &self.u_slope } else { term.integer(0) };
        let betas = [self.beta.clone(), self.beta_minus_one.clone()];
        let reduced =
            Self::new(self.direction, betas, point.distance(self.direction).clone(), self.coefficient.clone());
        Tilted { value: self.value_from(term, point), slope, reduced }
    }

    #[inline]
    fn activity(&self, point: &Point<S>) -> f64 {
        self.coefficient.to_f64() * point.distance(self.direction).to_f64().powf(self.beta.to_f64())
    }

    #[inline]
    fn order(&self) -> f64 {
        if self.is_shifted { self.beta.to_f64().max(1.0) } else { self.beta.to_f64() }
    }
}

impl<R: Real> InBalls<R> for SideCumulant<Ball<R>> {
    #[inline]
    fn at(&self, delta: &Complex<R>) -> Complex<R> {
        let u_minus_one = delta.clone() * &self.u_slope;
        // This is u^power − 1, or ln u where the power is 0.
        let change = if self.power().is_zero() {
            u_minus_one.ln_1p()
        } else if self.is_square_root {
            u_minus_one.sqrt_1p_m1()
        } else {
            (u_minus_one.ln_1p() * self.power()).exp_m1()
        };
        let term = change * &self.height_over_power;
        if self.is_shifted { term * &Complex { re: u_minus_one.re + 1, im: u_minus_one.im } } else { term }
    }

    /// With q = ray · du/dz, u = e^y (1 + (q − 1)(1 − e^(−y))). The second factor is never 0 or negative, so its
    /// principal logarithm continues ln u − y.
    fn on_spiral(&self, point: &SpiralPoint<R>) -> Option<[Complex<R>; 2]> {
        if self.is_shifted {
            return None;
        }
        let one = Ball::one(point.y.re.bits());
        let q = point.ray.clone() * &self.u_slope;
        let factor_minus_one = q.clone().shifted(&-&one) * point.saturation;
        let ln_u = factor_minus_one.ln_1p() + point.y;
        let ln_u_slope = q / &factor_minus_one.shifted(&one) * &self.height;
        if self.beta.is_zero() {
            return Some([ln_u * &self.height, ln_u_slope]);
        }
        let change = (ln_u * &self.beta).exp_m1();
        Some([change.clone() * &self.height_over_power, change.shifted(&one) * &ln_u_slope])
    }
}

/// The roundings of the Box-Cox term: three for the exponential or the sine, and three for the products around them.
const TERM_ROUNDINGS: f64 = 6.0;

impl InDoubles for SideCumulant<Approx> {
    #[inline(always)]
    fn at<D: Doubles>(&self, point: DoublePoint<D>) -> (num_complex::Complex<D>, D) {
        let one = point.error.splat(1.0);
        let u_minus_one = point.z.scaled(one.splat(self.u_slope.value));
        let u = num_complex::Complex::new(point.z.re.fma(one.splat(self.u_slope.value), one), u_minus_one.im);
        let u_error = point.error * self.u_slope.value.abs() + point.z.one_norm() * self.u_slope.error;
        let (mut ln_u, ln_u_error) = logarithm(u, u_minus_one, u_error);
        ln_u.re = ln_u.re + point.stretch;

        let (box_cox, modulus) = box_cox(ln_u, self.power().value);
        let term = box_cox.scaled(one.splat(self.height.value));
        // The derivatives of B in ln u and in the power are at most 1 and |ln u|²/2, times max(1, |u|^power).
        let by_power = ln_u.one_norm() * ln_u.one_norm() * (0.5 * self.power().error);
        let term_error = (ln_u_error + by_power) * modulus.at_least(1.0) * self.height.value.abs()
            + term.one_norm() * (UNIT * (self.height.roundings() + TERM_ROUNDINGS));
        if !self.is_shifted {
            return (term, term_error);
        }
        let u = if point.stretch > 0.0 { u.scaled(one.splat(point.stretch.exp())) } else { u };
        (term.times(u), term_error.fma(u.one_norm(), term.one_norm() * u_error))
    }

    fn scale(&self) -> f64 {
        self.coefficient.value
    }

    fn cost(&self) -> (f64, f64) {
        match self.power().value {
            0.0 => (2.4, 12.0),
            0.5 => (0.0, 26.0),
            _ => (4.6, 26.0),
        }
    }
}

impl SideCumulant<Interval> {
    fn branch_point(&self) -> Interval {
        match self.direction {
            Direction::Up => self.lambda,
            Direction::Down => -self.lambda,
        }
    }
}

impl Bounds for SideCumulant<Interval> {
    /// |B(u, p)| ≤ |ln u| · max(1, |u|^p).
    fn size(&self, region: &Region) -> Majorant {
        let largest_u = region.farthest(self.branch_point()) * (Mag::ONE / self.lambda.lower());
        let least_u = region.nearest(self.branch_point()).div_down(self.lambda.upper());
        let change = region.farthest(Interval::ZERO).size / self.lambda.lower();
        let logarithm = if region.is_box() && change.is_below(Mag::new(0.5)) {
            // |ln u| ≤ |u − 1| / (1 − |u − 1|).
            change.times_power_of_two(1)
        } else {
            Mag::new(largest_u.size.ln_bounds().1).max(Mag::new(least_u.ln_bounds().0)) + Mag::new(ABOVE_PI)
        };
        let power = self.power().to_doubles();
        let modulus = Mag::ONE.max(largest_u.size.powf(power)).max(least_u.powf(power));
        let term = Majorant {
            size: self.height.upper() * logarithm * modulus,
            degree: u32::from(!region.is_box()),
            growth: largest_u.growth * Mag::new(power.1.max(0.0)),
        };
        if self.is_shifted { term * largest_u } else { term }
    }

    fn second_derivative(&self, region: &Region) -> Mag {
        if !region.misses_cut(self.branch_point(), self.direction) {
            return Mag::INFINITY;
        }
        // As β ≤ 2, |ψ″| is largest where the distance is least.
        let distance = region.nearest(self.branch_point());
        self.coefficient.upper() * distance.powf(self.beta.to_doubles()) / distance.mul_down(distance)
    }

    /// At the distance r from the branch point, Im ψ′(δ) ≥ c r^(β − 2) Im δ. This needs |1 − β| ≤ 1.
    fn decay_upwards(&self, start: &Region) -> Option<Decay> {
        let (least_beta, most_beta) = self.beta.to_doubles();
        if least_beta < 0.0 {
            return None;
        }
        let distance = start.farthest(self.branch_point()).size;
        let sine = start.altitude().div_down(distance);
        let power = Mag::ONE.div_down(distance.powf((-most_beta, -least_beta)));
        let rate = self.coefficient.lower().mul_down(power).mul_down(sine).mul_down(sine);
        Some(Decay { rate, power: self.beta.lower() })
    }

    /// In the plain form, |ψ′| = c r^(β − 1) / (1 − β) at the distance r from the branch point.
    fn slope_above(&self, altitude: Mag) -> Option<Mag> {
        let power = || altitude.powf(self.beta.to_doubles()) / altitude;
        (!self.is_shifted).then(|| self.coefficient.upper() * power() / self.beta_minus_one.lower())
    }
}
