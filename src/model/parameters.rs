//! A model with parameters that are known to be in range.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::input::{Input, Inputs, refuse_foreign};
use crate::error::{Error, Result};
use crate::exact::Exact;
use crate::names::names;

names! {
    /// A family of tempered stable processes. Each side has the Lévy density α e^(−λx) / x^(1+β).
    pub enum ModelKind("model", InvalidInput) {
        /// Two sides, each with its own α, β and λ.
        Ts => "ts",
        /// Two sides with one β.
        Kobol => "kobol",
        /// Two sides with one α = C and one β = Y, with λ₋ = G and λ₊ = M.
        Cgmy => "cgmy",
        /// Bilateral Gamma: two sides with β = 0.
        Bg => "bg",
        /// Variance Gamma: Brownian motion with drift on a Gamma clock.
        Vg => "vg",
        /// Upward jumps only.
        TsPlus => "ts-plus",
        /// Downward jumps only.
        TsMinus => "ts-minus",
    }
}

impl ModelKind {
    /// The parameters of this family.
    pub const fn parameters(self) -> &'static [Input] {
        use Input::{AlphaM, AlphaP, Beta, BetaM, BetaP, C, G, LambdaM, LambdaP, M, Nu, Sigma, Theta, Y};
        match self {
            Self::Ts => &[AlphaP, BetaP, LambdaP, AlphaM, BetaM, LambdaM],
            Self::Kobol => &[AlphaP, LambdaP, AlphaM, LambdaM, Beta],
            Self::Cgmy => &[C, G, M, Y],
            Self::Bg => &[AlphaP, LambdaP, AlphaM, LambdaM],
            Self::Vg => &[Sigma, Theta, Nu],
            Self::TsPlus => &[AlphaP, BetaP, LambdaP],
            Self::TsMinus => &[AlphaM, BetaM, LambdaM],
        }
    }
}

/// A model with valid parameters. Build one by name, as with [`Cgmy`](crate::Cgmy).
///
/// A clone is cheap. With serde it is a flat map of `model` and the parameters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "ModelFields", try_from = "ModelFields")]
pub struct Model {
    kind: ModelKind,
    parameters: Inputs,
}

impl Model {
    /// A model whose parameters are supplied by `lookup`.
    ///
    /// # Errors
    /// If a parameter is missing or out of range.
    pub fn new(kind: ModelKind, lookup: impl Fn(Input) -> Option<Exact>) -> Result<Self> {
        Ok(Self { kind, parameters: Inputs::gather(kind.name(), kind.parameters(), lookup)? })
    }

    /// The family.
    pub fn kind(&self) -> ModelKind {
        self.kind
    }

    /// The value of a parameter, if the family has it.
    pub fn parameter(&self, input: Input) -> Option<&Exact> {
        self.parameters.get(input)
    }

    pub(crate) fn parameters(&self) -> &Inputs {
        &self.parameters
    }

    /// A contract needs E e^X to be finite with room to spare, which is λ₊ > 1.
    pub(crate) fn check_prices_exist(&self) -> Result<()> {
        for input in [Input::LambdaP, Input::M] {
            if let Some(tempering) = self.parameter(input).filter(|value| value.compare_int(1).is_le()) {
                return Err(input.out_of_range(tempering, "greater than 1 to price a contract"));
            }
        }
        match [Input::Sigma, Input::Theta, Input::Nu].map(|input| self.parameter(input)) {
            [Some(sigma), Some(theta), Some(nu)] if !variance_gamma_has_forward(sigma, theta, nu) => {
                let [sigma, theta, nu] = [sigma, theta, nu].map(Exact::excerpt);
                let rule = "1 - theta*nu - sigma^2*nu/2 must be greater than 0 to price a contract";
                Err(Error::invalid(Input::Nu, format!("sigma is {sigma}, theta is {theta} and nu is {nu}, but {rule}")))
            }
            _ => Ok(()),
        }
    }
}

/// Whether θν + σ²ν/2 < 1.
fn variance_gamma_has_forward(sigma: &Exact, theta: &Exact, nu: &Exact) -> bool {
    // Doubles settle all but the close cases: the margin is a thousand times their rounding error.
    let drift = theta.to_f64() * nu.to_f64();
    let variance = sigma.to_f64().powi(2) * nu.to_f64() / 2.0;
    1.0 - drift - variance > 1e-12 * (1.0 + drift.abs() + variance)
        || (&(&(theta + theta) + &(sigma * sigma)) * nu).compare_int(2).is_lt()
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "model={}", self.kind)?;
        self.parameters.iter().try_for_each(|(input, value)| write!(formatter, " {input}={value}"))
    }
}

#[derive(Serialize, Deserialize)]
struct ModelFields {
    model: ModelKind,
    #[serde(flatten)]
    parameters: BTreeMap<Input, Exact>,
}

impl From<Model> for ModelFields {
    fn from(model: Model) -> Self {
        Self { model: model.kind, parameters: model.parameters.to_map() }
    }
}

impl TryFrom<ModelFields> for Model {
    type Error = Error;

    fn try_from(ModelFields { model, parameters }: ModelFields) -> Result<Self> {
        refuse_foreign(model, parameters.keys(), |input| model.parameters().contains(&input))?;
        Self::new(model, |input| parameters.get(&input).cloned())
    }
}
