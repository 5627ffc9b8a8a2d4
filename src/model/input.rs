//! The names of the numeric inputs.

use crate::error::{Error, Result};
use crate::exact::{Exact, IntoExact};
use crate::names::names;

names! {
    /// A numeric input. Its name is that of its column.
    // New variants go last, since programs may have stored their order.
    pub enum Input("input", InvalidInput) {
        /// α₊ > 0, the intensity of upward jumps.
        AlphaP => "alpha_p",
        /// 0 ≤ β₊ < 2, the stability index of upward jumps.
        BetaP => "beta_p",
        /// λ₊ > 0, the tempering of upward jumps. A contract needs λ₊ > 1.
        LambdaP => "lambda_p",
        /// α₋ > 0, the intensity of downward jumps.
        AlphaM => "alpha_m",
        /// 0 ≤ β₋ < 2, the stability index of downward jumps.
        BetaM => "beta_m",
        /// λ₋ > 0, the tempering of downward jumps.
        LambdaM => "lambda_m",
        /// KoBoL's stability index of both sides, 0 ≤ β < 2.
        Beta => "beta",
        /// CGMY's intensity of both sides, C > 0.
        C => "C",
        /// CGMY's tempering of downward jumps, G > 0.
        G => "G",
        /// CGMY's tempering of upward jumps, M > 0. A contract needs M > 1.
        M => "M",
        /// CGMY's stability index of both sides, 0 ≤ Y < 2.
        Y => "Y",
        /// The volatility σ > 0 of Variance Gamma or of Black and Scholes.
        Sigma => "sigma",
        /// Variance Gamma's drift θ.
        Theta => "theta",
        /// Variance Gamma's variance rate of the clock, ν > 0.
        Nu => "nu",
        /// The price of the asset today, above 0.
        Spot => "spot",
        /// The strike, above 0.
        Strike => "strike",
        /// The continuous interest rate, 0 by default.
        Rate => "rate",
        /// The continuous dividend yield, 0 by default.
        Dividend => "dividend",
        /// The time to expiry, above 0. For the law it is 1 by default.
        Maturity => "maturity",
        /// The argument of a density or a tail.
        X => "x",
        /// The argument of a quantile, strictly between 0 and 1.
        Probability => "probability",
        /// The volatility σ ≥ 0 of a Brownian motion that is added to a model. It is optional.
        Diffusion => "diffusion",
    }
}

impl Input {
    /// Whether this is a parameter of some model.
    pub const fn is_parameter(self) -> bool {
        !matches!(
            self,
            Self::Spot | Self::Strike | Self::Rate | Self::Dividend | Self::Maturity | Self::X | Self::Probability
        )
    }

    /// Converts a value, with an error that names this input.
    pub(crate) fn read(self, value: impl IntoExact) -> Result<Exact> {
        value.into_exact().map_err(|error| Error::invalid(self, format!("{self}: {error}")))
    }

    /// The error for a value that breaks a rule, which completes "it must be …".
    pub(crate) fn out_of_range(self, value: &Exact, rule: &str) -> Error {
        Error::invalid(self, format!("{self} is {}, but it must be {rule}", value.excerpt()))
    }
}
