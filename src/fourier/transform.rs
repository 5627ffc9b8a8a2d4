//! The one characteristic function behind all the methods.
//!
//! With Y = X − x, an [`Integral`] is scale · (1/2πi) ∫ G(z) p(z) dz. G is E e^(zY) times the factors
//! that a Greek adds, and p, the payoff's transform, is 1/(z(z − 1)), 1/z, 1/(z − 1) or 1.

use num_complex::Complex64;

use crate::contract::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::integral::{Integral, Inverse, Pole, Power, Saddle, SaddleEstimate};
use crate::law::Direction;
use crate::real::{Approx, Wide};

/// Below this, e^E is 0 in doubles, whatever has become of its phase.
const UNDERFLOW: f64 = -746.0;

pub(crate) struct Transform {
    integral: Integral,
    estimate: SaddleEstimate,
    /// p in partial fractions, as (pole, coefficient).
    pub(super) poles: Vec<(f64, f64)>,
}

impl Transform {
    pub(super) fn new(case: &Case) -> Result<Self> {
        if Inverse::of(case.quantity()).is_some() {
            let message = format!("{} is the root of an equation, not a Fourier integral", case.quantity());
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let integral = Integral::new(case);
        let estimate = SaddleEstimate::new::<Wide>(&integral)?;
        let poles = match integral.weight().powers {
            [Power::Reciprocal, Power::Reciprocal] => vec![(0.0, -1.0), (1.0, 1.0)],
            [Power::Reciprocal, Power::Absent | Power::Linear] => vec![(0.0, 1.0)],
            [Power::Absent | Power::Linear, Power::Reciprocal] => vec![(1.0, 1.0)],
            [Power::Absent | Power::Linear, Power::Absent | Power::Linear] => Vec::new(),
        };
        Ok(Self { integral, estimate, poles })
    }

    /// ln E e^(zY), and G over its exponential.
    fn parts(&self, z: Complex64) -> (Complex64, Complex64) {
        let (reduced, _) = self.estimate.cumulant.at(z, 0.0);
        let factor = self.estimate.weight.derivative_factor(z, reduced);
        let factor = self.integral.weight().without_poles().times_powers(factor, |pole| z - pole.position());
        (reduced - z * self.estimate.reduced_x, factor)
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
        let missing = |pole: Pole| f64::from(self.integral.payout.crossing.is_right_of(pole)) - share(pole.position());
        let residues = self.integral.weight().poles().map(|pole| missing(pole) * self.estimate.residue(pole).to_f64());
        self.estimate.scale.to_f64() * integral + residues.sum::<f64>()
    }

    /// The value, from the mean of the put-like payoff −Σ coefficient · e^(pole · Y) on Y < 0, which is
    /// bounded. Without poles it is from the density at 0.
    pub(super) fn value_by_parity(&self, mean: f64) -> f64 {
        self.value_beside(mean, |_| 0.0)
    }

    /// ln E e^(zY) at a real z.
    pub(super) fn exponent(&self, z: f64) -> f64 {
        let cumulant = &self.estimate.cumulant;
        cumulant.value(&cumulant.strip.point(Approx::exact(z))).value - z * self.estimate.reduced_x
    }

    pub(super) fn mean(&self) -> f64 {
        self.estimate.moments().0
    }

    /// The frequency at which |G| starts to fall along a line.
    pub(super) fn width(&self, line: f64) -> f64 {
        Saddle::width_at(&self.estimate.cumulant, line)
    }

    /// The distance from a line to the end of the strip, in the direction ±1.
    pub(super) fn room(&self, line: f64, direction: f64) -> f64 {
        self.estimate.cumulant.strip.room(if direction > 0.0 { Direction::Up } else { Direction::Down })
            - direction * line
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
