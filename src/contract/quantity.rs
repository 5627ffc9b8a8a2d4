//! The quantities that can be computed, and the payoffs that they can be of.

use crate::error::Result;
use crate::exact::Exact;
use crate::model::{Input, Inputs};
use crate::names::names;

names! {
    /// What to compute: a figure of a contract, or of the law of the process X at maturity.
    #[derive(Default)]
    pub enum Quantity("quantity", InvalidInput) {
        /// The present value of the contract.
        #[default]
        Price => "price",
        /// ∂price/∂spot.
        Delta => "delta",
        /// ∂²price/∂spot².
        Gamma => "gamma",
        /// −∂price/∂maturity.
        Theta => "theta",
        /// ∂price/∂rate.
        Rho => "rho",
        /// The Black-Scholes volatility that gives the same price, for a call or a put.
        ImpliedVol => "implied-vol",
        /// The density of X at x.
        Pdf => "pdf",
        /// P(X ≤ x).
        Cdf => "cdf",
        /// P(X > x).
        Sf => "sf",
        /// The x at which the cdf equals a probability.
        Quantile => "quantile",
    }
}

impl Quantity {
    /// The inputs that it reads besides the model's parameters.
    pub const fn inputs(self) -> &'static [Input] {
        match self {
            Self::Pdf | Self::Cdf | Self::Sf => &[Input::Maturity, Input::X],
            Self::Quantile => &[Input::Maturity, Input::Probability],
            _ => &[Input::Spot, Input::Strike, Input::Rate, Input::Dividend, Input::Maturity],
        }
    }

    /// Whether it is a figure of a contract, as opposed to the law.
    pub const fn has_payoff(self) -> bool {
        !matches!(self, Self::Pdf | Self::Cdf | Self::Sf | Self::Quantile)
    }

    /// Looks up and checks its inputs, with defaults for those that have one.
    pub(super) fn gather(self, lookup: impl Fn(Input) -> Option<Exact>) -> Result<Inputs> {
        Inputs::gather(self.name(), self.inputs(), |input| {
            lookup(input).or_else(|| match input {
                Input::Rate | Input::Dividend => Some(Exact::zero()),
                Input::Maturity if !self.has_payoff() => Some(Exact::one()),
                _ => None,
            })
        })
    }
}

names! {
    /// What a European contract pays at maturity, when the asset is worth S and the strike is K.
    #[derive(Default)]
    pub enum Payoff("payoff", InvalidInput) {
        /// S − K if S > K.
        #[default]
        Call => "call",
        /// K − S if S < K.
        Put => "put",
        /// 1 if S > K.
        CashCall => "cash-call",
        /// 1 if S < K.
        CashPut => "cash-put",
        /// S if S > K.
        AssetCall => "asset-call",
        /// S if S < K.
        AssetPut => "asset-put",
    }
}
