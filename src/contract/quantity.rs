//! The quantities that can be computed, and the payoffs that they can be of.

use std::ops::Bound::{Excluded, Included};

use crate::error::{Error, Result};
use crate::exact::Exact;
use crate::model::{Definition, Input, Inputs, Range, Required, required};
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
        /// Minus the mean of the quantile over all probabilities below a given one. With no atom, −E[X | X ≤ quantile].
        ExpectedShortfall => "expected-shortfall",
        /// The cumulant of X of a given order: the mean for 1, the variance for 2, and so on.
        Cumulant => "cumulant",
        /// The natural logarithm of the density.
        LogPdf => "log-pdf",
        /// The natural logarithm of the cdf.
        LogCdf => "log-cdf",
        /// The natural logarithm of the sf.
        LogSf => "log-sf",
    }
}

const SPOT: Definition = Definition::new(Input::Spot, Range::POSITIVE, [100.0, 100.0], "Price of the asset today");
const STRIKE: Definition = Definition::new(Input::Strike, Range::POSITIVE, [60.0, 165.0], "Strike price");
const RATE: Definition = Definition::new(Input::Rate, Range::ANY, [-0.01, 0.08], "Continuous interest rate");
const DIVIDEND: Definition = Definition::new(Input::Dividend, Range::ANY, [0.0, 0.05], "Continuous dividend yield");
const MATURITY: Definition = Definition::new(Input::Maturity, Range::POSITIVE, [0.05, 3.0], "Time to expiry in years");
const X: Definition =
    Definition::new(Input::X, Range::ANY, [-1.0, 1.0], "Argument of pdf, cdf, sf and their logarithms");
const PROBABILITY: Definition = Definition::new(
    Input::Probability,
    Range(Excluded(0), Excluded(1)),
    [0.001, 0.999],
    "Argument of quantile and expected-shortfall",
);
const ORDER: Definition =
    Definition::new(Input::Order, Range(Included(1), Included(100)), [1.0, 12.0], "Order of a cumulant");
const LOCATIONS: [Definition; 2] = [
    Definition::new(
        Input::XShift,
        Range::ANY,
        [-0.4, 0.4],
        "Number that is added to X in a quantity of its distribution",
    ),
    Definition::new(
        Input::XMean,
        Range::ANY,
        [-0.4, 0.4],
        "Mean to which X is moved in a quantity of its distribution",
    ),
];

impl Quantity {
    const fn required(self) -> Required {
        match self {
            Self::Price | Self::Delta | Self::Gamma | Self::Theta | Self::Rho | Self::ImpliedVol => {
                required![SPOT, STRIKE, RATE, DIVIDEND, MATURITY]
            }
            Self::Pdf | Self::Cdf | Self::Sf | Self::LogPdf | Self::LogCdf | Self::LogSf => required![MATURITY, X],
            Self::Quantile | Self::ExpectedShortfall => required![MATURITY, PROBABILITY],
            Self::Cumulant => required![MATURITY, ORDER],
        }
    }

    pub(super) const fn optional(self) -> &'static [Definition] {
        if self.has_payoff() { &[] } else { &LOCATIONS }
    }

    /// The inputs that it reads besides the model's parameters. An optional one, such as [`Input::XShift`], is not
    /// among them.
    pub const fn inputs(self) -> &'static [Input] {
        self.required().names
    }

    /// The definitions of those inputs, and then of the optional ones.
    pub(crate) fn definitions(self) -> impl Iterator<Item = &'static Definition> {
        self.required().definitions.iter().chain(self.optional())
    }

    /// Whether it is a figure of a contract, as opposed to the law.
    pub const fn has_payoff(self) -> bool {
        matches!(self.inputs(), [Input::Spot, ..])
    }

    /// Whether it can be differentiated in a parameter.
    pub(crate) const fn takes_wrt(self) -> bool {
        matches!(self, Self::Price | Self::Pdf | Self::Cdf | Self::Sf)
    }

    /// The quantity whose logarithm it is, if it is one.
    pub(crate) const fn logarithm_of(self) -> Option<Self> {
        match self {
            Self::LogPdf => Some(Self::Pdf),
            Self::LogCdf => Some(Self::Cdf),
            Self::LogSf => Some(Self::Sf),
            _ => None,
        }
    }

    /// The value that an input takes if it is not given.
    pub(crate) fn default_of(self, input: Input) -> Option<i32> {
        match input {
            Input::Rate | Input::Dividend => Some(0),
            Input::Maturity if !self.has_payoff() => Some(1),
            _ => None,
        }
    }

    /// Looks up and checks its inputs and the `optional` ones, with defaults for those that have one.
    pub(super) fn gather(self, optional: &[Definition], lookup: impl Fn(Input) -> Option<Exact>) -> Result<Inputs> {
        let with_default = |input| lookup(input).or_else(|| self.default_of(input).map(Exact::from));
        let inputs = Inputs::gather(self.name(), self.required(), optional, with_default)?;
        if !optional.is_empty() && LOCATIONS.iter().all(|location| inputs.get(location.input).is_some()) {
            return Err(Error::invalid(Input::XMean, "x_shift and x_mean both say where X is; give only one"));
        }
        match inputs.get(Input::Order) {
            Some(order) if order.as_i64().is_none() => {
                Err(Input::Order.out_of_range(order, "a whole number, written without functions"))
            }
            Some(_) | None => Ok(inputs),
        }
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
        /// 1 if S ≤ K.
        CashPut => "cash-put",
        /// S if S > K.
        AssetCall => "asset-call",
        /// S if S ≤ K.
        AssetPut => "asset-put",
    }
}
