//! A European contract with its market.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::quantity::{Payoff, Quantity};
use crate::error::{Error, Result};
use crate::exact::{Exact, IntoExact};
use crate::model::{Input, Inputs, refuse_foreign};

/// A European contract with valid terms. With serde it is a flat map of `payoff` and the inputs.
///
/// ```
/// use tempered_stable::{Contract, Exact, Input};
///
/// let call = Contract::call().spot(100).strike(100).rate("0.1").maturity("1/12").build()?;
/// assert_eq!(call.input(Input::Dividend), Some(&Exact::from(0)));
/// # Ok::<(), tempered_stable::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "ContractFields", try_from = "ContractFields")]
pub struct Contract {
    payoff: Payoff,
    inputs: Inputs,
}

impl Contract {
    /// Starts a contract with any payoff.
    #[expect(clippy::new_ret_no_self, reason = "the terms follow by name")]
    pub fn new(payoff: Payoff) -> ContractBuilder {
        ContractBuilder { payoff, inputs: BTreeMap::new() }
    }

    /// Starts a call.
    pub fn call() -> ContractBuilder {
        Self::new(Payoff::Call)
    }

    /// Starts a put.
    pub fn put() -> ContractBuilder {
        Self::new(Payoff::Put)
    }

    /// What the contract pays.
    pub fn payoff(&self) -> Payoff {
        self.payoff
    }

    /// The spot, strike, rate, dividend or maturity.
    pub fn input(&self, input: Input) -> Option<&Exact> {
        self.inputs.get(input)
    }
}

/// The terms of a [`Contract`], not yet checked. The spot, strike and maturity are required.
#[derive(Clone, Debug)]
#[must_use = "call `build` to get the contract"]
pub struct ContractBuilder {
    payoff: Payoff,
    inputs: BTreeMap<Input, Result<Exact>>,
}

impl ContractBuilder {
    /// The price of the asset today.
    pub fn spot(self, value: impl IntoExact) -> Self {
        self.set(Input::Spot, value)
    }

    /// The strike.
    pub fn strike(self, value: impl IntoExact) -> Self {
        self.set(Input::Strike, value)
    }

    /// The continuous interest rate, 0 by default.
    pub fn rate(self, value: impl IntoExact) -> Self {
        self.set(Input::Rate, value)
    }

    /// The continuous dividend yield, 0 by default.
    pub fn dividend(self, value: impl IntoExact) -> Self {
        self.set(Input::Dividend, value)
    }

    /// The time to expiry, in the unit of the rates and the model.
    pub fn maturity(self, value: impl IntoExact) -> Self {
        self.set(Input::Maturity, value)
    }

    fn set(mut self, input: Input, value: impl IntoExact) -> Self {
        self.inputs.insert(input, input.read(value));
        self
    }

    /// The contract with these terms.
    ///
    /// # Errors
    /// If a term is missing, not a number or out of range.
    pub fn build(self) -> Result<Contract> {
        let inputs = self.inputs.into_iter().map(|(input, value)| Ok((input, value?))).collect::<Result<_>>()?;
        ContractFields { payoff: self.payoff, inputs }.try_into()
    }
}

#[derive(Serialize, Deserialize)]
struct ContractFields {
    #[serde(default)]
    payoff: Payoff,
    #[serde(flatten)]
    inputs: BTreeMap<Input, Exact>,
}

impl From<Contract> for ContractFields {
    fn from(contract: Contract) -> Self {
        Self { payoff: contract.payoff, inputs: contract.inputs.to_map() }
    }
}

impl TryFrom<ContractFields> for Contract {
    type Error = Error;

    fn try_from(ContractFields { payoff, inputs }: ContractFields) -> Result<Self> {
        refuse_foreign("a contract", inputs.keys(), |input| Quantity::Price.inputs().contains(&input))?;
        Ok(Self { payoff, inputs: Quantity::Price.gather(&[], |input| inputs.get(&input).cloned())? })
    }
}
