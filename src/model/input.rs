//! The numeric inputs, and the range of each.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::exact::{Exact, IntoExact};
use crate::names::names;

names! {
    /// A numeric input. Its name is that of its column.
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
        /// Variance Gamma's volatility, σ > 0.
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

    fn check_range(self, value: &Exact) -> Result<()> {
        let (holds, rule) = match self {
            Self::Theta | Self::Rate | Self::Dividend | Self::X => return Ok(()),
            Self::BetaP | Self::BetaM | Self::Beta | Self::Y => {
                (value.signum() >= 0 && value.compare_int(2).is_lt(), "at least 0 and less than 2")
            }
            Self::Probability => (value.signum() > 0 && value.compare_int(1).is_lt(), "greater than 0 and less than 1"),
            _ => (value.signum() > 0, "greater than 0"),
        };
        if holds { Ok(()) } else { Err(self.out_of_range(value, rule)) }
    }
}

/// Some inputs with their values, each within its range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Inputs {
    names: &'static [Input],
    values: std::sync::Arc<[Exact]>,
}

impl Inputs {
    /// Looks up all of `names`. A message calls whatever needs them `owner`.
    pub(crate) fn gather(
        owner: &str,
        names: &'static [Input],
        lookup: impl Fn(Input) -> Option<Exact>,
    ) -> Result<Self> {
        let mut values = Vec::with_capacity(names.len());
        for &input in names {
            let value =
                lookup(input).ok_or_else(|| Error::invalid(input, format!("{input} is missing: {owner} needs it")))?;
            input.check_range(&value)?;
            values.push(value);
        }
        Ok(Self { names, values: values.into() })
    }

    pub(crate) fn get(&self, input: Input) -> Option<&Exact> {
        self.iter().find_map(|(name, value)| (name == input).then_some(value))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Input, &Exact)> {
        self.names.iter().copied().zip(self.values.iter())
    }

    pub(crate) fn to_map(&self) -> BTreeMap<Input, Exact> {
        self.iter().map(|(input, value)| (input, value.clone())).collect()
    }
}

/// Refuses an input that `owner` does not read, so that it is not silently dropped.
pub(crate) fn refuse_foreign<'a>(
    owner: impl std::fmt::Display,
    given: impl IntoIterator<Item = &'a Input>,
    is_read: impl Fn(Input) -> bool,
) -> Result<()> {
    match given.into_iter().find(|input| !is_read(**input)) {
        Some(input) => Err(Error::invalid(input, format!("{input} is not an input of {owner}"))),
        None => Ok(()),
    }
}
