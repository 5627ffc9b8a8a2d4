//! A question turned so that x ≥ 0, and split into the sums that the series knows.
//!
//! By partial fractions the weight w is made of 1/z, 1/(z − 1) and 1. These give the tail beyond x,
//! the same under the share measure, and the density.

use std::cmp::Ordering;

use crate::contract::{Crossing, LawSetup, Question, Setup, Survey};
use crate::model::{Jumps, Side};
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
    /// The empty half line of a one-sided law is an edge, and never comes here.
    pub fn new(survey: &Survey) -> Self {
        let sides = &survey.sketch.sides;
        let near = usize::from(sides.len() == 2 && survey.x_sign == Some(Ordering::Less));
        Self { sign: sides[near].sign as i32, near, far: (sides.len() == 2).then_some(1 - near) }
    }

    /// The crossing whose integral the series gives.
    pub fn crossing(self) -> Crossing {
        if self.sign > 0 { Crossing::Right } else { Crossing::Left }
    }
}

/// One side of the frame.
pub(super) struct Flank<'a, R> {
    pub exact: &'a Side,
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

pub(super) struct Frame<'a, R> {
    pub near: Flank<'a, R>,
    pub far: Option<Flank<'a, R>>,
    /// |x|.
    pub x: Ball<R>,
    /// L = λ + μ, which is the same under both measures.
    pub length: Ball<R>,
    pub outputs: Vec<Output<R>>,
}

impl<'a, R: Real> Flank<'a, R> {
    fn new(exact: &'a Side, jumps: &Jumps<R>) -> Self {
        let amplitude = (!exact.beta.is_zero()).then(|| {
            let codegree = if jumps.is_shifted { -&jumps.bend } else { -&jumps.beta + 1 };
            &jumps.curvature / &jumps.beta / codegree
        });
        Self { exact, amplitude, beta: jumps.beta.clone() }
    }

    /// This side's part of ln(e^γ · the Gamma sides' weights), at the tempering `lambda`.
    fn ln_factor(&self, lambda: &Ball<R>) -> Ball<R> {
        match &self.amplitude {
            Some(amplitude) => lambda.pow(&self.beta) * amplitude,
            None => lambda.ln() * Ball::from_exact(&self.exact.intensity, lambda.bits()),
        }
    }
}

impl<'a, R: Real> Frame<'a, R> {
    pub fn new(question: &'a Question, orientation: Orientation, law: &LawSetup<R>, setup: &Setup<R>) -> Self {
        let exact: Vec<&Side> = question.law.sides().map(|(_, side)| side).collect();
        let flank = |index: usize| Flank::new(exact[index], &law.sides[index]);
        let (near, far) = (flank(orientation.near), orientation.far.map(flank));
        let x = &setup.x * orientation.sign;
        let output = |is_density: bool, is_tilted: bool, coefficient: Ball<R>| {
            let tempering =
                |index: usize| if is_tilted { &law.tilted_lambdas[index] } else { &law.sides[index].lambda }.clone();
            let (lambda, mu) = (tempering(orientation.near), orientation.far.map_or(Ball::zero(law.bits), tempering));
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
        let mut outputs: Vec<_> = question
            .weight
            .poles()
            .map(|pole| output(false, pole == 1, &setup.residues[pole] * orientation.sign))
            .collect();
        if question.weight.degree() == 0 {
            outputs.push(output(true, false, setup.scale.clone()));
        }
        let length = law.sides.iter().fold(Ball::zero(law.bits), |sum, side| sum + &side.lambda);
        Self { near, far, x, length, outputs }
    }
}
