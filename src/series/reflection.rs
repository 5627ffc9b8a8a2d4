//! An integral reflected so that x ≥ 0, and split into the components for which there is a series.
//!
//! By partial fractions the weight is a linear combination of 1/z, 1/(z − 1) and 1. These give the tail probability
//! beyond x, the same under the share measure, and the density. The share measure is the Esscher tilt by z = 1.

use std::cmp::Ordering;

use super::sides::SeriesSide;
use crate::integral::{Crossing, Integral, LawNumbers, PayoutNumbers, Pole};
use crate::law::parts::SideCumulant;
use crate::real::{Ball, Real};
use crate::special::LowerGamma;

/// Which side is near and which is far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Orientation {
    /// The sign of the near side's jumps before the reflection.
    pub sign: i32,
    /// The positions of the two sides in the law's list of sides.
    pub near: usize,
    pub far: Option<usize>,
}

impl Orientation {
    /// The near side is the one whose jumps have the sign of x. A one-sided law may have no such side, but then the
    /// value has a closed form, and no series is planned.
    pub fn new(sides: &[SeriesSide], x_sign: Option<Ordering>) -> Self {
        let wanted = if x_sign == Some(Ordering::Less) { -1 } else { 1 };
        let near = sides.iter().position(|side| side.direction.sign() == wanted).unwrap_or(0);
        Self { sign: sides[near].direction.sign(), near, far: (sides.len() == 2).then_some(1 - near) }
    }

    /// Where the path crosses the real axis in the integral that the series gives. It is between the weight's poles
    /// and the near side's branch point.
    pub fn crossing(self) -> Crossing {
        if self.sign > 0 { Crossing::Right } else { Crossing::Left }
    }
}

/// One side of the reflected law, in balls.
pub(super) struct ReflectedSide<'a, R> {
    /// The same side in exact numbers and doubles.
    pub source: &'a SeriesSide,
    /// −αT Γ(−β), or `None` for a Gamma side.
    pub amplitude: Option<Ball<R>>,
    pub beta: Ball<R>,
}

impl<'a, R: Real> ReflectedSide<'a, R> {
    fn new(source: &'a SeriesSide, balls: &SideCumulant<Ball<R>>) -> Self {
        let amplitude = (!source.is_gamma()).then(|| -&balls.coefficient / &balls.beta / &balls.beta_minus_one);
        Self { source, amplitude, beta: balls.beta.clone() }
    }

    /// αT for a Gamma side. For any other it is an unknown ball.
    pub fn gamma_shape(&self, bits: u32) -> Ball<R> {
        self.source.gamma_shape.as_ref().map_or_else(|| Ball::unknown(bits), |shape| Ball::from_exact(shape, bits))
    }

    /// This side's part of γ at the tempering `lambda`, or ln λ^(αT) for a Gamma side.
    fn ln_factor(&self, lambda: &Ball<R>) -> Ball<R> {
        match &self.amplitude {
            Some(amplitude) => lambda.pow(&self.beta) * amplitude,
            None => lambda.ln() * self.gamma_shape(lambda.bits()),
        }
    }
}

/// A multiple of a tail probability or of the density. The integral is the sum of its components.
pub(super) struct Component<R> {
    pub is_density: bool,
    /// Everything that multiplies the sum over j and m.
    pub prefactor: Ball<R>,
    /// The near and the far tempering under this component's measure. Without a far side, μ is 0.
    pub lambda: Ball<R>,
    pub mu: Ball<R>,
    /// The scaled incomplete gamma function g(a) = z^(−a) γ(a, z) at z = λx.
    pub lower_gamma: LowerGamma<R>,
}

/// The reflected integral, in balls of one precision.
pub(super) struct Reflection<'a, R> {
    pub near: ReflectedSide<'a, R>,
    pub far: Option<ReflectedSide<'a, R>>,
    /// |x|.
    pub x: Ball<R>,
    /// L = λ + μ. For two sides it is the same under both measures, and for one side no cell depends on it.
    pub strip_width: Ball<R>,
    /// The tails come first, and then the density if there is one.
    pub components: Vec<Component<R>>,
}

impl<'a, R: Real> Reflection<'a, R> {
    /// `sides` are those of the integral's law.
    pub fn new(
        integral: &Integral,
        sides: &'a [SeriesSide],
        orientation: Orientation,
        law: &LawNumbers<Ball<R>>,
        payout: &PayoutNumbers<Ball<R>>,
    ) -> Self {
        let balls = law.cumulant.as_sides().expect("a plan is made only for a law of sides");
        let side = |index: usize| ReflectedSide::new(&sides[index], balls[index]);
        let near = side(orientation.near);
        let far = orientation.far.map(side);
        let x = &payout.x * orientation.sign;
        let component = |is_density: bool, is_share_measure: bool, multiple: Ball<R>| {
            let tempering = |index: usize| match law.at_one.as_ref().filter(|_| is_share_measure) {
                Some((one, _)) => one.distance(sides[index].direction).clone(),
                None => balls[index].lambda.clone(),
            };
            let lambda = tempering(orientation.near);
            let mu = orientation.far.map_or(Ball::zero(law.bits()), tempering);
            let lower_gamma = LowerGamma::new(&lambda * &x);
            let mut ln_factor = near.ln_factor(&lambda);
            if let Some(far) = &far {
                ln_factor += &far.ln_factor(&mu);
            }
            if is_density {
                ln_factor -= &(&lambda * &x);
            }
            Component { is_density, prefactor: multiple * ln_factor.exp(), lambda, mu, lower_gamma }
        };
        let tail = |pole| component(false, pole == Pole::One, payout.residue(pole) * orientation.sign);
        let mut components: Vec<_> = integral.weight().poles().map(tail).collect();
        // A weight of degree 0 tends to 1 at infinity, and that constant gives the density.
        if integral.weight().degree() == 0 {
            components.push(component(true, false, payout.scale.clone()));
        }
        let strip_width = balls.iter().fold(Ball::zero(law.bits()), |sum, side| sum + &side.lambda);
        Self { near, far, x, strip_width, components }
    }

    /// The components that are tail probabilities.
    pub fn tails(&self) -> impl Iterator<Item = &Component<R>> {
        self.components.iter().filter(|component| !component.is_density)
    }
}
