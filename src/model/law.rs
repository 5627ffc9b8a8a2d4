//! Every model as one or two sides of jumps, with exact parameters.

use super::{Input, Model, ModelKind};
use crate::Exact;
use crate::real::{Ball, Real};

/// The jumps of one sign up to the maturity, with Lévy density α e^(−λx) / x^(1+β).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Side {
    /// αT.
    pub intensity: Exact,
    pub beta: Exact,
    pub tempering: Tempering,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Tempering {
    /// λ itself.
    Given(Exact),
    /// Variance Gamma's 1/λ = √(skew² + spread) + skew, with skew = ±θν/2 and spread = σ²ν/2.
    Root { skew: Exact, spread: Exact },
}

/// The law of X, the process at the maturity. At least one side is present.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Law {
    pub plus: Option<Side>,
    pub minus: Option<Side>,
}

/// The inputs that are α, β and λ, for the plus side and the minus side. Variance Gamma has none.
#[inline]
pub(super) fn side_inputs(kind: ModelKind) -> Option<[[Input; 3]; 2]> {
    use Input::{AlphaM, AlphaP, Beta, BetaM, BetaP, C, G, LambdaM, LambdaP, M, Y};
    match kind {
        ModelKind::Ts | ModelKind::Bg | ModelKind::TsPlus | ModelKind::TsMinus => {
            Some([[AlphaP, BetaP, LambdaP], [AlphaM, BetaM, LambdaM]])
        }
        ModelKind::Kobol => Some([[AlphaP, Beta, LambdaP], [AlphaM, Beta, LambdaM]]),
        ModelKind::Cgmy => Some([[C, Y, M], [C, Y, G]]),
        ModelKind::Vg => None,
    }
}

impl Law {
    pub fn new(model: &Model, maturity: &Exact) -> Self {
        // Bilateral Gamma has no β among its parameters, and that means 0.
        let get = |input| model.parameter(input).cloned().unwrap_or_else(Exact::zero);
        let [plus, minus] = match side_inputs(model.kind()) {
            Some(sides) => sides.map(|[alpha, beta, lambda]| {
                let tempering = Tempering::Given(model.parameter(lambda)?.clone());
                Some(Side { intensity: &get(alpha) * maturity, beta: get(beta), tempering })
            }),
            None => {
                let (sigma, nu) = (get(Input::Sigma), get(Input::Nu));
                let half_nu = nu.over(&2.into());
                let (skew, spread) = (&get(Input::Theta) * &half_nu, &(&sigma * &sigma) * &half_nu);
                [skew.clone(), -&skew].map(|skew| {
                    let tempering = Tempering::Root { skew, spread: spread.clone() };
                    Some(Side { intensity: maturity.over(&nu), beta: Exact::zero(), tempering })
                })
            }
        };
        Self { plus, minus }
    }

    /// The sides that are present, each with the sign of its jumps.
    pub fn sides(&self) -> impl Iterator<Item = (i32, &Side)> {
        [(1, &self.plus), (-1, &self.minus)].into_iter().filter_map(|(sign, side)| Some((sign, side.as_ref()?)))
    }

    /// The sign of all of X, if it lives on a half line.
    pub fn half_line(&self) -> Option<i32> {
        match (&self.plus, &self.minus) {
            (Some(side), None) if side.has_finite_variation() => Some(1),
            (None, Some(side)) if side.has_finite_variation() => Some(-1),
            _ => None,
        }
    }

    /// Σ αT, if every side is Gamma. It is the power with which the transform decays.
    pub fn gamma_shape(&self) -> Option<Exact> {
        self.sides().try_fold(Exact::zero(), |sum, (_, side)| side.beta.is_zero().then(|| &sum + &side.intensity))
    }

    /// Whether X and −X have the same law.
    pub fn is_symmetric(&self) -> bool {
        self.plus == self.minus
    }
}

impl Side {
    /// Whether β < 1.
    pub fn has_finite_variation(&self) -> bool {
        self.beta.compare_int(1).is_lt()
    }
}

impl Tempering {
    /// λ.
    pub fn evaluate<R: Real>(&self, bits: u32) -> Ball<R> {
        match self {
            Self::Given(lambda) => Ball::from_exact(lambda, bits),
            Self::Root { skew, spread } => {
                root_tempering(&Ball::from_exact(skew, bits), &Ball::from_exact(spread, bits))
            }
        }
    }

    /// λ − sign, the tempering under the share measure, with no cancellation when λ is near 1.
    pub fn tilted<R: Real>(&self, sign: i32, bits: u32) -> Ball<R> {
        match self {
            Self::Given(lambda) if sign > 0 => Ball::from_exact(&(lambda - &Exact::one()), bits),
            // (1 − 1/λ₊)(1 + 1/λ₋) = 1 − θν − σ²ν/2, and 1/λ₋ = spread · λ₊.
            Self::Root { skew, spread } if sign > 0 => {
                let lambda = self.evaluate::<R>(bits);
                let margin = Ball::from_exact(&Self::margin(skew, spread), bits);
                margin * &lambda / (Ball::from_exact(spread, bits) * &lambda + 1)
            }
            _ => self.evaluate(bits) + 1,
        }
    }

    /// Variance Gamma's 1 − θν − σ²ν/2, from its plus side.
    pub fn margin(skew: &Exact, spread: &Exact) -> Exact {
        &(&Exact::one() - spread) - &(skew + skew)
    }
}

fn root_tempering<R: Real>(skew: &Ball<R>, spread: &Ball<R>) -> Ball<R> {
    let sum = (skew.square() + spread).sqrt() + skew.abs();
    if skew.is_negative() { sum / spread } else { sum.recip() }
}
