//! The integrand e^E(z) w(z), with E(z) = κ(z) − zx, seen from a real point z₀ of the strip.
//!
//! E(z₀ + δ) − E(z₀) is again a tempered stable exponent, whose temperings are the distances from
//! z₀ to the branch points. So a value of 1e-300 has an integrand of ordinary size.

use crate::contract::{LawSetup, Setup, Weight};
use crate::model::{Jumps, StripPoint};
use crate::real::{Ball, Complex, Real};

/// One side, seen from z₀.
#[derive(Clone)]
pub(super) struct Wing<R> {
    pub jumps: Jumps<R>,
    /// Two doubles between which β lies.
    pub beta: (f64, f64),
    /// −sign / distance.
    inverse_distance: Ball<R>,
    scaled_height: Ball<R>,
}

/// Theta's factor, constant − (Σ curved + slope · δ) / maturity.
#[derive(Clone)]
pub(super) struct Theta<R> {
    pub constant: Ball<R>,
    pub slope: Ball<R>,
    pub maturity: Ball<R>,
}

/// What the questions of a ladder share.
#[derive(Clone)]
pub(super) struct Integrand<R> {
    pub wings: Vec<Wing<R>>,
    /// The δ of z = 0 and of z = 1.
    pub poles: [Ball<R>; 2],
    pub weight: Weight,
    pub theta: Option<Theta<R>>,
    /// Σ curved(±z₀).
    curved: Ball<R>,
    /// What the sides' tilts take from the level.
    tilt: Ball<R>,
}

/// z₀ and its distances to the branch points. Whichever of the three is least is taken as exact.
fn locate<R: Real>(law: &LawSetup<R>, point: &StripPoint) -> (Ball<R>, Vec<Ball<R>>) {
    let nearest = usize::from(point.distances[1] < point.distances[0]);
    let anchor = (point.distances[nearest] < point.z.abs()).then_some(nearest);
    let offset = Ball::from_f64(point.distances[nearest], law.bits);
    let z = match anchor {
        Some(index) => (&law.sides[index].lambda - &offset) * law.sides[index].sign,
        None => Ball::from_f64(point.z, law.bits),
    };
    let distance = |(index, side): (usize, &Jumps<R>)| {
        if anchor == Some(index) { offset.clone() } else { &side.lambda - &z * side.sign }
    };
    let distances = law.sides.iter().enumerate().map(distance).collect();
    (z, distances)
}

impl<R: Real> Integrand<R> {
    /// `setup` matters only for theta, which is never shared.
    pub fn new(law: &LawSetup<R>, setup: &Setup<R>, weight: Weight, point: &StripPoint) -> Self {
        let (z, distances) = locate(law, point);
        let (mut wings, mut curved, mut tilt) = (Vec::new(), Ball::zero(law.bits), Ball::zero(law.bits));
        for (side, distance) in law.sides.iter().zip(distances) {
            let along = &z * side.sign;
            curved += &side.curved(&along, &distance);
            let (jumps, side_tilt) = side.tilted(&along, distance);
            tilt += &(side_tilt * side.sign);
            let (inverse_distance, scaled_height) = (jumps.lambda.recip() * -side.sign, jumps.scaled_height());
            wings.push(Wing { beta: jumps.beta.range(), jumps, inverse_distance, scaled_height });
        }
        let theta = weight.is_theta.then(|| Theta {
            constant: &setup.rate - (&z * &setup.drift + &curved) / &law.maturity,
            slope: &setup.drift + &tilt,
            maturity: law.maturity.clone(),
        });
        Self { wings, poles: [-&z, -z + 1], weight, theta, curved, tilt }
    }

    /// E(z₀).
    pub fn peak(&self, setup: &Setup<R>) -> Ball<R> {
        &self.poles[0] * &setup.level + &self.curved
    }

    /// The `level` in E(z₀ + δ) − E(z₀) = curved(δ) − level · δ.
    pub fn level(&self, setup: &Setup<R>) -> Ball<R> {
        &setup.level - &self.tilt
    }

    /// The sum of the tilted sides' curved parts, at the precision of δ.
    #[inline]
    pub fn curved(&self, delta: &Complex<R>) -> Complex<R> {
        let side =
            |wing: &Wing<R>| wing.jumps.curved_complex(delta.clone() * &wing.inverse_distance, &wing.scaled_height);
        self.wings[1..].iter().fold(side(&self.wings[0]), |sum, wing| sum + &side(wing))
    }

    /// factor · w(z₀ + δ), given curved(δ).
    #[inline]
    pub fn weighted(&self, mut factor: Complex<R>, delta: &Complex<R>, curved: &Complex<R>) -> Complex<R> {
        let mut divisor: Option<Complex<R>> = None;
        for (pole, power) in self.poles.iter().zip(self.weight.powers()) {
            let gap = || Complex { re: &delta.re - pole, im: delta.im.clone() };
            match power {
                1 => factor = factor * &gap(),
                -1 => divisor = Some(divisor.map_or_else(gap, |divisor| divisor * &gap())),
                _ => {}
            }
        }
        if let Some(theta) = &self.theta {
            let change = (delta.clone() * &theta.slope + curved) * &-theta.maturity.recip();
            factor = factor * &change.shifted(&theta.constant);
        }
        match divisor {
            Some(divisor) => factor / &divisor,
            None => factor,
        }
    }
}
