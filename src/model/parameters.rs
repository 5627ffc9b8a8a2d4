//! A model with parameters that are known to be in range.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::catalogue::{Forward, ModelKind, brownian, row};
use super::input::Input;
use super::inputs::{Inputs, refuse_foreign};
use crate::error::{Error, Result};
use crate::exact::{Exact, IntoExact};
use crate::law::{Direction, Dual, Formula, Law, Scalar};
use crate::real::Approx;

/// A number in doubles that is this many times its error bound has the sign that it shows.
const CLEAR_MARGIN: f64 = 1000.0;

/// A model with valid parameters. Build one by name, as with [`Cgmy`](crate::Cgmy).
///
/// A clone is cheap. With serde it is a flat map of `model` and the parameters that it has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "ModelFields", try_from = "ModelFields")]
pub struct Model {
    kind: ModelKind,
    parameters: Inputs,
}

impl Model {
    /// A model whose parameters are supplied by `lookup`, which is asked only for [`ModelKind::parameters`].
    ///
    /// # Errors
    /// If a parameter is missing or out of range.
    pub fn new(kind: ModelKind, lookup: impl Fn(Input) -> Option<Exact>) -> Result<Self> {
        Self::checked(kind, Inputs::gather(kind.name(), row::<Formula>(kind).required, &[], lookup)?)
    }

    /// As [`Self::new`], but `lookup` is asked for the optional parameters too.
    pub(crate) fn with_optional(kind: ModelKind, lookup: impl Fn(Input) -> Option<Exact>) -> Result<Self> {
        let row = row::<Formula>(kind);
        Self::checked(kind, Inputs::gather(kind.name(), row.required, row.optional, lookup)?)
    }

    fn checked(kind: ModelKind, parameters: Inputs) -> Result<Self> {
        (row::<Formula>(kind).condition)(&parameters)?;
        Ok(Self { kind, parameters })
    }

    /// The same model with an independent Brownian motion of this volatility, in place of any that it had.
    ///
    /// ```
    /// let model = tempered_stable::Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build()?.with_diffusion("0.1")?;
    /// assert_eq!(model.to_string(), "model=cgmy C=1 G=5 M=5 Y=0.5 diffusion=0.1");
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the volatility is negative or not a number, or the family has a Brownian motion of its own.
    pub fn with_diffusion(&self, volatility: impl IntoExact) -> Result<Self> {
        self.with_parameter(Input::Diffusion, &Input::Diffusion.read(volatility)?)
    }

    /// The Sato process with this exponent H, which at the maturity T has the law of T^H X₁. Here X₁ is the value of
    /// this model's Lévy process at the time 1.
    ///
    /// ```
    /// let model = tempered_stable::VarianceGamma { sigma: "0.2", theta: "-0.1", nu: "0.6" }.build()?.with_sato("0.5")?;
    /// assert_eq!(model.to_string(), "model=vg sigma=0.2 theta=-0.1 nu=0.6 sato=0.5");
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the exponent is not a positive number, or the model has a part with finitely many jumps.
    pub fn with_sato(&self, exponent: impl IntoExact) -> Result<Self> {
        self.with_parameter(Input::Sato, &Input::Sato.read(exponent)?)
    }

    /// The same model with one parameter changed, or with an optional one added.
    pub(crate) fn with_parameter(&self, input: Input, value: &Exact) -> Result<Self> {
        refuse_foreign(self.kind, [&input], |input| self.kind.reads(input))?;
        Self::with_optional(self.kind, |wanted| {
            if wanted == input { Some(value) } else { self.parameter(wanted) }.cloned()
        })
    }

    /// The family.
    pub fn kind(&self) -> ModelKind {
        self.kind
    }

    /// The value of a parameter, if the model has it.
    pub fn parameter(&self, input: Input) -> Option<&Exact> {
        self.parameters.get(input)
    }

    pub(crate) fn parameters(&self) -> &Inputs {
        &self.parameters
    }

    #[inline]
    fn required(&self, input: Input) -> &Exact {
        self.parameters.required(input)
    }

    /// The law of the process at `maturity`, in the numbers that `convert` gives.
    #[inline]
    pub(crate) fn law<N: Scalar>(&self, maturity: &N, convert: impl Fn(&Exact) -> N) -> Law<N> {
        self.law_from(maturity, |input| self.parameter(input).map(&convert))
    }

    /// The same with the derivative of each number in one parameter. An absent diffusion is taken to be 0.
    pub(crate) fn moving_law<N: Scalar>(
        &self,
        maturity: &N,
        wrt: Input,
        convert: impl Fn(&Exact) -> N,
    ) -> Law<Dual<N>> {
        self.law_from(&Dual::constant(maturity.clone()), |input| {
            let value = self.parameter(input).map(&convert).or_else(|| (input == wrt).then(|| maturity.integer(0)))?;
            Some(Dual { value, derivative: maturity.integer((input == wrt).into()) })
        })
    }

    #[inline]
    fn law_from<N: Scalar>(&self, maturity: &N, parameter: impl Fn(Input) -> Option<N>) -> Law<N> {
        let mut parts =
            (row::<N>(self.kind).parts)(&|input| parameter(input).expect("the parameter is a required one"));
        if let Some(volatility) = parameter(Input::Diffusion).filter(|volatility| !volatility.is_zero()) {
            parts.push(brownian(&volatility));
        }
        match parameter(Input::Sato) {
            None => Law::of_levy_process(parts, maturity),
            Some(exponent) => Law::dilated(parts, &maturity.pow(&exponent)),
        }
    }

    /// The law at `maturity`, in exact terms.
    pub(crate) fn exact_law(&self, maturity: &Exact) -> Law {
        self.law(&maturity.into(), |number| number.into())
    }

    /// Refuses a model whose asset has no finite forward, and which therefore prices no contract.
    pub(crate) fn check_forward(&self, maturity: &Exact) -> Result<()> {
        match self.parameter(Input::Sato) {
            None => self.check_forward_of_levy_process(),
            Some(exponent) => self.check_forward_of_sato_process(exponent, maturity),
        }
    }

    fn check_forward_of_sato_process(&self, exponent: &Exact, maturity: &Exact) -> Result<()> {
        let strip = self.exact_law(maturity).strip();
        let Some(end) = strip.end(Direction::Up) else { return Ok(()) };
        let verdict = match (end.clone() - 1).sign() {
            Some(Ordering::Greater) => return Ok(()),
            Some(Ordering::Equal | Ordering::Less) => "is not",
            None => "cannot be shown to be",
        };
        let power = Formula::from(maturity).pow(&exponent.into());
        let message = format!(
            "the tempering of upward jumps, about {:.6}, {verdict} greater than maturity^sato, about {:.6}, as it must \
             be to price a contract",
            (end.clone() * &power).to_f64(),
            power.to_f64()
        );
        Err(Error::invalid(Input::Maturity, message))
    }

    /// Refuses a model whose law has no mean.
    pub(crate) fn check_mean(&self) -> Result<()> {
        if self.exact_law(&Exact::one()).infinite_moment(1).is_none() {
            return Ok(());
        }
        let message = "x_mean needs a law with a mean, but an untempered side has one only if its stability index is \
                       greater than 1; use x_shift";
        Err(Error::invalid(Input::XMean, message))
    }

    fn check_forward_of_levy_process(&self) -> Result<()> {
        // Doubles settle all but the close cases, at a small part of the cost.
        if let Forward::Positive { margin, .. } = row::<Approx>(self.kind).forward {
            let margin = margin(&|input| Approx::from_exact(self.required(input)));
            if margin.value > CLEAR_MARGIN * margin.error {
                return Ok(());
            }
        }
        match row::<Formula>(self.kind).forward {
            Forward::Always => Ok(()),
            Forward::AboveOne(input) if self.required(input).compare_int(1) == Some(Ordering::Greater) => Ok(()),
            // Kou's model may have no upward jumps at all.
            Forward::AboveOne(_) if self.exact_law(&Exact::one()).strip().end(Direction::Up).is_none() => Ok(()),
            Forward::AboveOne(input) if self.required(input).compare_int(1).is_none() => {
                Err(input.undecided(self.required(input), "1, and it must be greater than 1 to price a contract"))
            }
            Forward::AboveOne(input) => {
                Err(input.out_of_range(self.required(input), "greater than 1 to price a contract"))
            }
            Forward::Positive { inputs, text, margin } => {
                let rule = match margin(&|input| self.required(input).into()).compare_int(0) {
                    Some(Ordering::Greater) => return Ok(()),
                    Some(_) => format!("{text} must be greater than 0 to price a contract"),
                    None => format!("{text} cannot be told from 0, and must be greater to price a contract"),
                };
                Err(Error::invalid(inputs[inputs.len() - 1], format!("{}, but {rule}", self.describe(inputs))))
            }
        }
    }

    /// Some parameters in words, such as "sigma is 2, theta is 0 and nu is 1".
    fn describe(&self, inputs: &[Input]) -> String {
        let mut clauses: Vec<_> =
            inputs.iter().map(|&input| format!("{input} is {}", self.required(input).excerpt())).collect();
        let last = clauses.pop().unwrap_or_default();
        if clauses.is_empty() { last } else { format!("{} and {last}", clauses.join(", ")) }
    }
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
        refuse_foreign(model, parameters.keys(), |input| model.reads(input))?;
        Self::with_optional(model, |input| parameters.get(&input).cloned())
    }
}
