//! The one characteristic function behind all the methods.
//!
//! With Y = X − x, a [`Question`] is scale · (1/2πi) ∫ G(z) p(z) dz. G is E e^(zY) times the factors
//! that a Greek adds, and p, the payoff's transform, is 1/(z(z − 1)), 1/z, 1/(z − 1) or 1.

use num_complex::Complex64;

use crate::contract::{Question, Survey};
use crate::error::Result;
use crate::model::{StripPoint, Wing};
use crate::real::Wide;
use crate::{Case, Error, ErrorKind, Quantity};

/// Below this, e^E is 0 in doubles, whatever has become of its phase.
const UNDERFLOW: f64 = -746.0;

pub(crate) struct Transform {
    question: Question,
    survey: Survey,
    wings: Vec<Wing>,
    rate: f64,
    /// p in partial fractions, as (pole, coefficient).
    pub(super) poles: Vec<(f64, f64)>,
}

impl Transform {
    pub(super) fn new(case: &Case) -> Result<Self> {
        if matches!(case.quantity(), Quantity::Quantile | Quantity::ImpliedVol) {
            let message = format!("{} is the root of an equation, not a Fourier integral", case.quantity());
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let question = Question::new(case);
        let survey = Survey::new::<Wide>(&question)?;
        let wings = survey.sketch.sides.iter().map(|side| Wing::new(side, side.lambda)).collect();
        let rate = question.market().map_or(0.0, |market| market.rate.to_f64());
        let poles = match question.weight.powers() {
            [..0, ..0] => vec![(0.0, -1.0), (1.0, 1.0)],
            _ => question.weight.poles().map(|pole| (pole as f64, 1.0)).collect(),
        };
        Ok(Self { question, survey, wings, rate, poles })
    }

    /// ln E e^(zY), and G over its exponential.
    fn parts(&self, z: Complex64) -> (Complex64, Complex64) {
        let (weight, survey) = (self.question.weight, &self.survey);
        let curved: Complex64 = self.wings.iter().map(|wing| wing.curved(z, 0.0)).sum();
        let mut factor =
            if weight.is_theta { self.rate - (curved + z * survey.drift) / survey.maturity } else { Complex64::ONE };
        if weight.at_zero > 0 {
            factor *= z;
        }
        if weight.at_one > 0 {
            factor *= z - 1.0;
        }
        (curved - z * survey.sketch.level, factor)
    }

    /// G(line + iu).
    pub(super) fn at(&self, line: f64, u: f64) -> Complex64 {
        let (exponent, factor) = self.parts(Complex64::new(line, u));
        if exponent.re < UNDERFLOW { Complex64::ZERO } else { exponent.exp() * factor }
    }

    /// 1/p(line + iu).
    fn divisor(&self, line: f64, u: f64) -> Complex64 {
        self.poles.iter().map(|(pole, _)| Complex64::new(line - pole, u)).product()
    }

    /// G p at line + iu.
    pub(super) fn integrand(&self, line: f64, u: f64) -> Complex64 {
        self.at(line, u) / self.divisor(line, u)
    }

    /// The value, from an integral along a line that meets no pole.
    pub(super) fn value(&self, integral: f64, line: f64) -> f64 {
        self.value_beside(integral, |pole| f64::from(line > pole))
    }

    /// The value, from an integral that has taken in the part `share(pole)` of each residue.
    pub(super) fn value_beside(&self, integral: f64, share: impl Fn(f64) -> f64) -> f64 {
        let crossing = self.question.crossing;
        let missing = |pole: usize| f64::from(crossing.is_right_of(pole)) - share(pole as f64);
        let residues = self.question.weight.poles().map(|pole| missing(pole) * self.survey.residues[pole].to_f64());
        self.survey.scale.to_f64() * integral + residues.sum::<f64>()
    }

    /// The value, from the mean of the put-like payoff −Σ coefficient · e^(pole · Y) on Y < 0, which is
    /// bounded. Without poles it is from the density at 0.
    pub(super) fn value_by_parity(&self, mean: f64) -> f64 {
        self.value_beside(mean, |_| 0.0)
    }

    fn point(&self, z: f64) -> StripPoint {
        let mut distances = [0.0; 2];
        for (distance, side) in distances.iter_mut().zip(&self.survey.sketch.sides) {
            *distance = side.lambda - side.sign * z;
        }
        StripPoint { z, distances }
    }

    /// ln E e^(zY) at a real z.
    pub(super) fn exponent(&self, z: f64) -> f64 {
        self.survey.sketch.exponent(&self.point(z))
    }

    pub(super) fn mean(&self) -> f64 {
        self.survey.sketch.moments().0
    }

    /// The frequency at which |G| starts to fall along a line.
    pub(super) fn width(&self, line: f64) -> f64 {
        self.survey.sketch.width(&self.point(line))
    }

    /// The distance from a line to the end of the strip, in the direction ±1.
    pub(super) fn room(&self, line: f64, direction: f64) -> f64 {
        let side = self.survey.sketch.sides.iter().find(|side| side.sign == direction);
        side.map_or(f64::INFINITY, |side| side.lambda - direction * line)
    }

    /// How fast ln G turns or falls at the frequency u.
    pub(super) fn speed(&self, line: f64, u: f64) -> f64 {
        let exponent = |u| self.parts(Complex64::new(line, u)).0;
        (exponent(1.05 * u) - exponent(u)).norm() / (0.05 * u)
    }

    /// About ln |(1/π) ∫ G p| from u upwards: by parts, it is the integrand over its speed.
    pub(super) fn ln_tail(&self, line: f64, u: f64) -> f64 {
        let (exponent, factor) = self.parts(Complex64::new(line, u));
        let speed = self.speed(line, u) + u.recip();
        exponent.re + (factor.norm() / self.divisor(line, u).norm() / speed / std::f64::consts::PI).ln()
    }
}
