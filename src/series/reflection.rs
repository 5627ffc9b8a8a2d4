//! An integral reflected so that x ≥ 0, and split into the sums that the series knows.
//!
//! By partial fractions the weight w is made of 1/z, 1/(z − 1) and 1. These give the tail beyond x,
//! the same under the share measure, and the density.

use std::cmp::Ordering;

use super::sides::SeriesSide;
use crate::integral::{Crossing, Integral, LawNumbers, PayoutNumbers, Pole};
use crate::law::parts::SideCumulant;
use crate::real::{Ball, Real};
use crate::special::LowerGamma;

/// Which side is near, by position in the law's list of sides.
#[derive(Clone, Copy, Debug)]
pub(super) struct Orientation {
    /// The sign of the near side's jumps.
    pub sign: i32,
    pub near: usize,
    pub far: Option<usize>,
}

impl Orientation {
    /// An x outside the half line of a one-sided law has a closed form, and never comes here.
    pub fn new(sides: &[SeriesSide], x_sign: Option<Ordering>) -> Self {
        let wanted = if x_sign == Some(Ordering::Less) { -1 } else { 1 };
        let near = sides.iter().position(|side| side.direction.sign() == wanted).unwrap_or(0);
        Self { sign: sides[near].direction.sign(), near, far: (sides.len() == 2).then_some(1 - near) }
    }

    /// The crossing whose integral the series gives.
    pub fn crossing(self) -> Crossing {
        if self.sign > 0 { Crossing::Right } else { Crossing::Left }
    }
}

/// One side of the reflected law.
pub(super) struct ReflectedSide<'a, R> {
    pub exact: &'a SeriesSide,
    /// A = −αT Γ(−β), or `None` for a Gamma side.
    pub amplitude: Option<Ball<R>>,
    pub beta: Ball<R>,
}

/// One of the sums that make up the value.
pub(super) struct Output<R> {
    pub is_density: bool,
    /// Everything that multiplies Σ weight · cell.
    pub coefficient: Ball<R>,
    /// The near and the far tempering under this sum's measure.
    pub lambda: Ball<R>,
    pub mu: Ball<R>,
    /// g at z = λx.
    pub lower_gamma: LowerGamma<R>,
}

pub(super) struct Reflection<'a, R> {
    pub near: ReflectedSide<'a, R>,
    pub far: Option<ReflectedSide<'a, R>>,
    /// |x|.
    pub x: Ball<R>,
    /// L = λ + μ, which is the same under both measures.
    pub length: Ball<R>,
    pub outputs: Vec<Output<R>>,
}

impl<'a, R: Real> ReflectedSide<'a, R> {
    fn new(exact: &'a SeriesSide, balls: &SideCumulant<Ball<R>>) -> Self {
        let amplitude = (!exact.is_gamma()).then(|| -&balls.coefficient / &balls.beta / &balls.beta_minus_one);
        Self { exact, amplitude, beta: balls.beta.clone() }
    }

    /// αT for a Gamma side. It is unknown for any other.
    pub fn gamma_shape(&self, bits: u32) -> Ball<R> {
        self.exact.gamma_shape.as_ref().map_or_else(|| Ball::unknown(bits), |shape| Ball::from_exact(shape, bits))
    }

    /// This side's part of ln(e^γ · the Gamma sides' weights), at the tempering `lambda`.
    fn ln_factor(&self, lambda: &Ball<R>) -> Ball<R> {
        match &self.amplitude {
            Some(amplitude) => lambda.pow(&self.beta) * amplitude,
            None => lambda.ln() * self.gamma_shape(lambda.bits()),
        }
    }
}

impl<'a, R: Real> Reflection<'a, R> {
    /// `sides` are those of the integral's law.
    pub fn new(
        integral: &Integral,
        (sides, orientation): (&'a [SeriesSide], Orientation),
        law: &LawNumbers<Ball<R>>,
        payout: &PayoutNumbers<Ball<R>>,
    ) -> Self {
        let balls = law.cumulant.as_sides().expect("a plan is made only for a law of sides");
        let side = |index: usize| ReflectedSide::new(&sides[index], balls[index]);
        let (near, far) = (side(orientation.near), orientation.far.map(side));
        let x = &payout.x * orientation.sign;
        let output = |is_density: bool, is_tilted: bool, coefficient: Ball<R>| {
            let tempering = |index: usize| match law.at_one.as_ref().filter(|_| is_tilted) {
                Some((one, _)) => one.distance(sides[index].direction).clone(),
                None => balls[index].lambda.clone(),
            };
            let (lambda, mu) = (tempering(orientation.near), orientation.far.map_or(Ball::zero(law.bits()), tempering));
            let lower_gamma = LowerGamma::new(&lambda * &x);
            let mut exponent = near.ln_factor(&lambda);
            if let Some(far) = &far {
                exponent += &far.ln_factor(&mu);
            }
            if is_density {
                exponent -= &(&lambda * &x);
            }
            Output { is_density, coefficient: coefficient * exponent.exp(), lambda, mu, lower_gamma }
        };
        let mut outputs: Vec<_> = integral
            .weight()
            .poles()
            .map(|pole| output(false, pole == Pole::One, payout.residue(pole) * orientation.sign))
            .collect();
        if integral.weight().degree() == 0 {
            outputs.push(output(true, false, payout.scale.clone()));
        }
        let length = balls.iter().fold(Ball::zero(law.bits()), |sum, side| sum + &side.lambda);
        Self { near, far, x, length, outputs }
    }
}
