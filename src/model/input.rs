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
        /// β₊ < 2, the stability index of upward jumps.
        BetaP => "beta_p",
        /// λ₊ ≥ 0, the tempering of upward jumps. A contract needs λ₊ > 1.
        LambdaP => "lambda_p",
        /// α₋ > 0, the intensity of downward jumps.
        AlphaM => "alpha_m",
        /// β₋ < 2, the stability index of downward jumps.
        BetaM => "beta_m",
        /// λ₋ ≥ 0, the tempering of downward jumps.
        LambdaM => "lambda_m",
        /// KoBoL's stability index of both sides, β < 2; or the skew of a normal tempered stable law, |β| < α.
        Beta => "beta",
        /// CGMY's intensity of both sides, C > 0.
        C => "C",
        /// CGMY's tempering of downward jumps, G ≥ 0.
        G => "G",
        /// CGMY's tempering of upward jumps, M ≥ 0. A contract needs M > 1.
        M => "M",
        /// CGMY's stability index of both sides, Y < 2.
        Y => "Y",
        /// The volatility σ > 0, or the scale of the log-stable model. In Kou's and Merton's models it may be 0.
        Sigma => "sigma",
        /// Variance Gamma's drift θ.
        Theta => "theta",
        /// Variance Gamma's variance rate of the clock, ν > 0; or the index of a normal tempered stable law, 0 < ν < 2.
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
        /// The argument of a quantile or an expected shortfall, strictly between 0 and 1.
        Probability => "probability",
        /// The volatility σ ≥ 0 of a Brownian motion that is added to a model. It is optional.
        Diffusion => "diffusion",
        /// The steepness α > |β| of a normal tempered stable law; or the index of the log-stable model, 1 < α ≤ 2.
        Alpha => "alpha",
        /// The scale δ > 0 of a normal tempered stable law.
        Delta => "delta",
        /// The mean number of jumps in a year, at least 0.
        Intensity => "intensity",
        /// The mean of a jump in Merton's model.
        JumpMean => "jump_mean",
        /// The standard deviation of a jump in Merton's model, above 0.
        JumpStd => "jump_std",
        /// The probability that a jump in Kou's model is upwards.
        PUp => "p_up",
        /// η₊ > 0, the reciprocal of the mean upward jump in Kou's model. A contract needs η₊ > 1.
        EtaP => "eta_p",
        /// η₋ > 0, the reciprocal of the mean downward jump in Kou's model.
        EtaM => "eta_m",
        /// The exponent H > 0 of a Sato process, which at the maturity T has the law of T^H X₁. It is optional.
        Sato => "sato",
        /// A number that is added to X in a quantity of the law. It is optional.
        XShift => "x_shift",
        /// The mean to which X is moved in a quantity of the law. It is optional, and excludes `XShift`.
        XMean => "x_mean",
        /// The order of a cumulant, a whole number from 1 to 100.
        Order => "order",
    }
}

impl Input {
    /// Whether this is a parameter of some model.
    pub const fn is_parameter(self) -> bool {
        let is_of_contract = matches!(self, Self::Spot | Self::Strike | Self::Rate | Self::Dividend | Self::Maturity);
        let is_of_law = matches!(self, Self::X | Self::Probability | Self::XShift | Self::XMean | Self::Order);
        !(is_of_contract || is_of_law)
    }

    /// Converts a value, with an error that names this input.
    pub(crate) fn read(self, value: impl IntoExact) -> Result<Exact> {
        value.into_exact().map_err(|error| Error::invalid(self, format!("{self}: {error}")))
    }

    /// The error for an input that is not given, though `owner` needs it.
    pub(crate) fn missing(self, owner: &str) -> Error {
        Error::invalid(self, format!("{self} is missing: {owner} needs it"))
    }

    /// The error for a value with functions that no precision tells from `other`.
    pub(crate) fn undecided(self, value: &Exact, other: &str) -> Error {
        Error::invalid(self, format!("{self} is {}, which cannot be told from {other}", value.excerpt()))
    }

    /// The error for a value that breaks a rule, which completes "it must be …".
    pub(crate) fn out_of_range(self, value: &Exact, rule: &str) -> Error {
        Error::invalid(self, format!("{self} is {}, but it must be {rule}", value.excerpt()))
    }
}
