//! One row of a table: a model, a quantity and all that it reads.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::quantity::{Payoff, Quantity};
use super::terms::Contract;
use crate::error::{Error, Result};
use crate::exact::{Exact, IntoExact};
use crate::model::{Definition, Input, Inputs, Model, ModelKind, refuse_foreign};

/// Everything that defines one value, known to be valid.
///
/// With serde it is a flat map by column name. It displays as one line of `name=value`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "CaseFields", try_from = "CaseFields")]
pub struct Case {
    model: Model,
    quantity: Quantity,
    payoff: Payoff,
    inputs: Inputs,
    wrt: Option<Input>,
}

impl Case {
    /// A case whose inputs are supplied by `lookup`, which is asked only for [`ModelKind::parameters`] and
    /// [`Quantity::inputs`]. [`Case::with_input`] adds an optional input, such as [`Input::Diffusion`].
    ///
    /// The rate and the dividend default to 0. For the law, the maturity defaults to 1 and the
    /// payoff is ignored.
    ///
    /// # Errors
    /// If an input is missing or out of range, or the payoff has no such quantity.
    pub fn new(
        model: ModelKind,
        quantity: Quantity,
        payoff: Payoff,
        lookup: impl Fn(Input) -> Option<Exact>,
    ) -> Result<Self> {
        Self::gather(Model::new(model, &lookup)?, quantity, payoff, &[], lookup)
    }

    /// As [`Self::new`], but `lookup` is asked for the optional inputs too.
    pub(crate) fn with_optional(
        model: ModelKind,
        quantity: Quantity,
        payoff: Payoff,
        lookup: impl Fn(Input) -> Option<Exact>,
    ) -> Result<Self> {
        Self::of_model(Model::with_optional(model, &lookup)?, quantity, payoff, lookup)
    }

    /// Whether a case of this model and quantity reads the input, as a required or an optional one.
    pub(crate) fn reads(model: ModelKind, quantity: Quantity, input: Input) -> bool {
        model.reads(input) || quantity.definitions().any(|definition| definition.input == input)
    }

    /// A case with any optional inputs that `lookup` has.
    fn of_model(
        model: Model,
        quantity: Quantity,
        payoff: Payoff,
        lookup: impl Fn(Input) -> Option<Exact>,
    ) -> Result<Self> {
        Self::gather(model, quantity, payoff, quantity.optional(), lookup)
    }

    fn gather(
        model: Model,
        quantity: Quantity,
        payoff: Payoff,
        optional: &[Definition],
        lookup: impl Fn(Input) -> Option<Exact>,
    ) -> Result<Self> {
        if quantity == Quantity::ImpliedVol && !matches!(payoff, Payoff::Call | Payoff::Put) {
            return Err(Error::invalid(
                "payoff",
                format!("payoff is {payoff}, but it must be call or put for {quantity}"),
            ));
        }
        let inputs = quantity.gather(optional, lookup)?;
        if quantity.has_payoff() {
            model.check_forward(inputs.required(Input::Maturity))?;
        } else if inputs.get(Input::XMean).is_some() {
            model.check_mean()?;
        }
        Ok(Self {
            model,
            quantity,
            payoff: if quantity.has_payoff() { payoff } else { Payoff::default() },
            inputs,
            wrt: None,
        })
    }

    /// The price, a Greek or the implied volatility of a contract.
    ///
    /// # Errors
    /// If the contract has no such quantity, or the model gives it no price.
    pub fn of_contract(model: &Model, contract: &Contract, quantity: Quantity) -> Result<Self> {
        if !quantity.has_payoff() {
            return Err(Error::invalid("quantity", format!("{quantity} is a quantity of the law, not of a contract")));
        }
        Self::of_model(model.clone(), quantity, contract.payoff(), |input| contract.input(input).cloned())
    }

    /// A quantity of the law. The `argument` is its x, its probability or, for a cumulant, its order.
    ///
    /// # Errors
    /// If the quantity is that of a contract, or a number is unreadable or out of range.
    pub fn of_law(
        model: &Model,
        quantity: Quantity,
        maturity: impl IntoExact,
        argument: impl IntoExact,
    ) -> Result<Self> {
        let &[Input::Maturity, argument_name] = quantity.inputs() else {
            return Err(Error::invalid("quantity", format!("{quantity} is a quantity of a contract, not of the law")));
        };
        let (maturity, argument) = (Input::Maturity.read(maturity)?, argument_name.read(argument)?);
        Self::gather(model.clone(), quantity, Payoff::default(), &[], |input| {
            Some(if input == Input::Maturity { &maturity } else { &argument }.clone())
        })
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model's family.
    pub fn model_kind(&self) -> ModelKind {
        self.model.kind()
    }

    /// What is computed.
    pub fn quantity(&self) -> Quantity {
        self.quantity
    }

    /// The parameter in which the quantity is differentiated, if it is.
    pub fn wrt(&self) -> Option<Input> {
        self.wrt
    }

    /// The derivative of the same price, pdf, cdf or sf in a parameter of the model, in place of any other derivative.
    /// At an end of the parameter's range it is one-sided.
    ///
    /// ```
    /// use tempered_stable::{BlackScholes, Case, Contract, Engine, Input, Quantity};
    ///
    /// let call = Contract::call().spot(100).strike(100).maturity(1).build()?;
    /// let price = Case::of_contract(&BlackScholes { sigma: "0.2" }.build()?, &call, Quantity::Price)?;
    /// let vega = Engine::digits(6).evaluate(&price.with_wrt(Input::Sigma)?)?;
    /// assert_eq!(vega.to_string(), "39.6953");
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the quantity is another one, or the model has no such parameter. [`Input::Diffusion`] may be absent, and is
    /// then 0. [`Input::Sato`] may not.
    pub fn with_wrt(&self, parameter: Input) -> Result<Self> {
        self.clone().differentiated(Some(parameter))
    }

    /// The case with this derivative, or with none.
    pub(crate) fn differentiated(self, wrt: Option<Input>) -> Result<Self> {
        let (quantity, model) = (self.quantity, self.model_kind());
        let rule = match wrt {
            Some(_) if !quantity.takes_wrt() => {
                format!("only price, pdf, cdf and sf take wrt, and the quantity is {quantity}")
            }
            Some(input) if !model.reads(input) => {
                let names: Vec<_> = model.definitions().map(|definition| definition.input.name()).collect();
                format!("it must be a parameter of {model}: one of {}", names.join(", "))
            }
            Some(Input::Sato) if self.input(Input::Sato).is_none() => {
                "sato is not given, so this is no Sato process".into()
            }
            Some(_) | None => return Ok(Self { wrt, ..self }),
        };
        Err(Error::invalid("wrt", format!("wrt is {}, but {rule}", wrt.map_or("", Input::name))))
    }

    /// The payoff. For a quantity of the law it is the default, and means nothing.
    pub fn payoff(&self) -> Payoff {
        self.payoff
    }

    /// The value of a parameter or another input, if the case reads it.
    pub fn input(&self, input: Input) -> Option<&Exact> {
        if input.is_parameter() { self.model.parameter(input) } else { self.inputs.get(input) }
    }

    /// Every input that the case reads, with its value, starting with the model's parameters.
    pub fn inputs(&self) -> impl Iterator<Item = (Input, &Exact)> {
        self.model.parameters().iter().chain(self.inputs.iter())
    }

    /// Whether both are the same quantity of the same contract, but for its strike.
    #[inline]
    pub(crate) fn is_same_but_for_strike(&self, other: &Self) -> bool {
        let is_same = |((name, own), (_, others))| name == Input::Strike || own == others;
        (self.quantity, self.payoff, self.wrt) == (other.quantity, other.payoff, other.wrt)
            && self.quantity.has_payoff()
            && self.model == other.model
            && self.inputs.iter().zip(other.inputs.iter()).all(is_same)
    }

    /// The time at which the law is taken.
    pub(crate) fn maturity(&self) -> &Exact {
        self.required(Input::Maturity)
    }

    /// One of [`Quantity::inputs`].
    #[inline]
    pub(crate) fn required(&self, input: Input) -> &Exact {
        self.inputs.required(input)
    }

    /// The same case with one input changed, or with an optional one added.
    ///
    /// # Errors
    /// If the case does not read that input, or the value is out of range.
    pub fn with_input(&self, input: Input, value: Exact) -> Result<Self> {
        self.refuse_foreign([&input])?;
        let lookup = |wanted| {
            if wanted == input { Some(value.clone()) } else { self.input(wanted).cloned() }
        };
        let model = if input.is_parameter() { self.model.with_parameter(input, &value)? } else { self.model.clone() };
        Self::of_model(model, self.quantity, self.payoff, lookup)?.differentiated(self.wrt)
    }

    /// The same quantity of the law of X + `shift`, in place of any location that the case had.
    ///
    /// # Errors
    /// If the shift is not a number, or the quantity is that of a contract.
    pub fn with_x_shift(&self, shift: impl IntoExact) -> Result<Self> {
        self.without_location()?.with_input(Input::XShift, Input::XShift.read(shift)?)
    }

    /// The same quantity of the law of X, once that has been moved to have this mean.
    ///
    /// ```
    /// use tempered_stable::{Case, Cgmy, Engine, Quantity};
    ///
    /// let model = Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build()?;
    /// let median = Case::of_law(&model, Quantity::Quantile, 1, "0.5")?.with_x_mean("0.25")?;
    /// assert_eq!(Engine::digits(5).evaluate(&median)?.to_f64(), 0.25);
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the mean is not a number, the quantity is that of a contract, or the law has no mean.
    pub fn with_x_mean(&self, mean: impl IntoExact) -> Result<Self> {
        self.without_location()?.with_input(Input::XMean, Input::XMean.read(mean)?)
    }

    fn without_location(&self) -> Result<Self> {
        Self::gather(self.model.clone(), self.quantity, self.payoff, &[], |input| self.input(input).cloned())?
            .differentiated(self.wrt)
    }

    /// The `quantity` at `x` of the same law, at the same maturity and with the same location.
    pub(crate) fn at_x(&self, quantity: Quantity, x: &Exact) -> Result<Self> {
        let lookup = |input| if input == Input::X { Some(x) } else { self.input(input) }.cloned();
        Self::of_model(self.model.clone(), quantity, self.payoff, lookup)
    }

    /// The same case with another quantity.
    ///
    /// # Errors
    /// If that quantity needs an input that the case lacks, does not exist for the payoff, or cannot take the case's `wrt`.
    pub fn with_quantity(&self, quantity: Quantity) -> Result<Self> {
        Self::of_model(self.model.clone(), quantity, self.payoff, |input| self.input(input).cloned())?
            .differentiated(self.wrt)
    }

    /// The same case with another payoff.
    ///
    /// # Errors
    /// If the quantity does not exist for that payoff.
    pub fn with_payoff(&self, payoff: Payoff) -> Result<Self> {
        Self::of_model(self.model.clone(), self.quantity, payoff, |input| self.input(input).cloned())?
            .differentiated(self.wrt)
    }

    fn refuse_foreign<'a>(&self, given: impl IntoIterator<Item = &'a Input>) -> Result<()> {
        let (quantity, model) = (self.quantity, self.model_kind());
        refuse_foreign(format_args!("{quantity} under {model}"), given, |input| Self::reads(model, quantity, input))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} quantity={}", self.model, self.quantity)?;
        if let Some(parameter) = self.wrt {
            write!(formatter, " wrt={parameter}")?;
        }
        if self.quantity.has_payoff() {
            write!(formatter, " payoff={}", self.payoff)?;
        }
        self.inputs.iter().try_for_each(|(input, value)| write!(formatter, " {input}={value}"))
    }
}

#[derive(Serialize, Deserialize)]
struct CaseFields {
    model: ModelKind,
    #[serde(default)]
    quantity: Quantity,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    payoff: Option<Payoff>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    wrt: Option<Input>,
    #[serde(flatten)]
    inputs: BTreeMap<Input, Exact>,
}

impl From<Case> for CaseFields {
    fn from(case: Case) -> Self {
        Self {
            model: case.model_kind(),
            quantity: case.quantity,
            payoff: case.quantity.has_payoff().then_some(case.payoff),
            wrt: case.wrt,
            inputs: case.inputs().map(|(input, value)| (input, value.clone())).collect(),
        }
    }
}

impl TryFrom<CaseFields> for Case {
    type Error = Error;

    fn try_from(CaseFields { model, quantity, payoff, wrt, inputs }: CaseFields) -> Result<Self> {
        let case =
            Self::with_optional(model, quantity, payoff.unwrap_or_default(), |input| inputs.get(&input).cloned())?;
        case.refuse_foreign(inputs.keys())?;
        case.differentiated(wrt)
    }
}
