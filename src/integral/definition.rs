//! The integral of a case in exact terms, and the grouping of cases whose integrals can share their work.

use std::collections::HashMap;
use std::sync::Arc;

use super::numbers::{LawNumbers, PayoutNumbers};
use super::payout::{Argument, Indirect, Payout};
use super::sensitivity::Sensitivity;
use super::shifted_weight::{DerivativeFactor, ShiftedWeight};
use super::weight::{Crossing, Variable, Weight};
use crate::contract::{Case, Quantity};
use crate::law::{Dual, Formula, Law, Variation};
use crate::model::{Input, Model};
use crate::real::{Ball, Real};

/// A law and a payout, with exact parameters.
#[derive(Clone, Debug)]
pub(crate) struct Integral {
    pub law: Law,
    pub payout: Payout,
    /// The model that the law came from, so that a message can name an input.
    pub(super) model: Model,
    /// For a derivative in a parameter, how the law moves.
    pub(super) sensitivity: Option<Arc<Sensitivity>>,
}

impl Integral {
    /// The integral behind a case. See [`Indirect`] for a quantity that is no integral itself.
    pub fn new(case: &Case) -> Self {
        let payout = Payout::new(case, |number| number.into());
        let model = case.model().clone();
        let Some(wrt) = case.wrt() else {
            return Self { law: model.exact_law(case.maturity()), payout, model, sensitivity: None };
        };
        let (sensitivity, law) = Sensitivity::new(model.moving_law(&payout.maturity, wrt, |number| number.into()));
        Self { law, payout, model, sensitivity: Some(sensitivity.into()) }
    }

    /// The same law with another payout, of the same maturity.
    pub fn with_payout(&self, payout: Payout) -> Self {
        Self { law: self.law.clone(), payout, model: self.model.clone(), sensitivity: self.sensitivity.clone() }
    }

    /// The same integral at another x.
    pub fn at(&self, argument: Argument) -> Self {
        self.with_payout(Payout { argument, ..self.payout.clone() })
    }

    /// The same integral along a path that crosses the real axis elsewhere.
    pub fn crossing_at(&self, crossing: Crossing) -> Self {
        self.with_payout(Payout { crossing, ..self.payout.clone() })
    }

    /// The sf, if this is the cdf, or the other way round.
    pub fn other_tail(&self) -> Self {
        self.with_payout(self.payout.clone().other_tail())
    }

    pub fn weight(&self) -> Weight {
        self.payout.weight
    }

    /// Whether the two have the same integrand, but for their x and the parameter in which each is differentiated.
    pub fn can_share_nodes_with(&self, other: &Self) -> bool {
        let (own, others) = (&self.payout, &other.payout);
        // The factor of a parameter depends on what x is measured from.
        let is_same_argument = std::mem::discriminant(&own.argument) == std::mem::discriminant(&others.argument);
        // Two models may have one law and different derivatives.
        let is_same_process = || self.model == other.model && own.maturity == others.maturity;
        self.law == other.law
            && own.weight.can_share_nodes_with(others.weight)
            && own.market().is_some() == others.market().is_some()
            && (own.weight.is_rational() && others.weight.is_rational() || is_same_argument && is_same_process())
            && (own.weight == others.weight || self.law.emerging().is_none())
    }

    /// Whether its law is the model's own. At an end of a parameter's range, a derivative may need another form of it.
    pub fn has_law_of_model(&self) -> bool {
        let own = || self.payout.maturity.as_exact().is_some_and(|maturity| self.law == self.model.exact_law(maturity));
        self.sensitivity.is_none() || own()
    }

    /// Whether the value is infinity times the integral, which then only gives its sign.
    pub fn is_divergent(&self) -> bool {
        self.sensitivity.as_ref().is_some_and(|own| own.divergent_factor(&self.payout.argument).is_some())
    }

    /// Whether the cumulant is proportional to the maturity.
    pub(super) fn is_levy_process(&self) -> bool {
        self.model.parameter(Input::Sato).is_none()
    }

    /// The law's numbers as balls.
    pub fn law_balls<R: Real>(&self, bits: u32) -> LawNumbers<Ball<R>> {
        LawNumbers::new(&self.law, self.payout.market().is_some(), &|number: &Formula| number.enclose(bits))
    }

    /// The payout's numbers, at the precision of `law`. `is_x_zero` says that x is known to be exactly 0.
    pub fn payout_balls<R: Real>(&self, law: &LawNumbers<Ball<R>>, is_x_zero: bool) -> PayoutNumbers<Ball<R>> {
        PayoutNumbers::new(&self.payout, law, is_x_zero, &|number: &Formula| number.enclose(law.bits()))
    }

    /// The weight as a function of z, at the precision of `law`.
    pub fn weight_balls<R: Real>(
        &self,
        law: &LawNumbers<Ball<R>>,
        payout: &PayoutNumbers<Ball<R>>,
    ) -> ShiftedWeight<Ball<R>> {
        let derivative = self.weight().derivative.map(|variable| match variable {
            Variable::Maturity => self.factor_of_theta(payout, law.bits()),
            Variable::Parameter(_) => self.factor_of_parameter(law.bits()),
        });
        ShiftedWeight::new(self.weight(), derivative, Ball::zero(law.bits()))
    }

    fn factor_of_parameter<R: Real>(&self, bits: u32) -> DerivativeFactor<Ball<R>> {
        let sensitivity = self.sensitivity.as_ref().expect("an integral with such a weight has a sensitivity");
        let Some(coefficients) = sensitivity.divergent_factor(&self.payout.argument) else {
            return sensitivity.factor(&self.law, &self.payout.argument, &|number: &Formula| number.enclose(bits));
        };
        let [constant, slope] = coefficients.map(|n| Ball::from_f64(n.into(), bits));
        DerivativeFactor { constant, slope, multiple: Ball::zero(bits), variation: None }
    }

    /// rate − ∂(ψ(z) + z · reduced drift)/∂T.
    fn factor_of_theta<R: Real>(&self, payout: &PayoutNumbers<Ball<R>>, bits: u32) -> DerivativeFactor<Ball<R>> {
        let market = self.payout.market().expect("theta is a quantity of a contract");
        let constant = market.rate.enclose(bits);
        if self.is_levy_process() {
            return DerivativeFactor::of_theta(constant, &self.payout.maturity.enclose(bits), &payout.reduced_drift);
        }
        // The variable is −T.
        let maturity = Dual { value: self.payout.maturity.clone(), derivative: Formula::from(-1) };
        let law = self.model.law(&maturity, |number| Dual::constant(number.into()));
        let law = LawNumbers::new(&law, true, &|number: &Dual<Formula>| number.map(|part| part.enclose::<R>(bits)));
        let (_, at_one) = law.at_one.expect("the law was evaluated for a market");
        let slope = (market.dividend.clone() - &market.rate).enclose::<R>(bits) - at_one.derivative;
        DerivativeFactor { constant, slope, multiple: Ball::zero(bits), variation: Some(Variation::new(law.cumulant)) }
    }
}

impl<R: Real> LawNumbers<Ball<R>> {
    /// The precision.
    pub fn bits(&self) -> u32 {
        self.linear_coefficient.bits()
    }
}

/// Sorts cases into *ladders*, and gives the indices of each. The cases of a ladder have the same law and the same
/// powers in their weights, so their integrands differ only in e^(−zx) and in the factor of any derivative in a
/// parameter. Theta and an indirect quantity are each a ladder of their own.
pub(crate) fn ladders<'a>(cases: impl Iterator<Item = &'a Case>) -> Vec<Vec<usize>> {
    let mut ladders: Vec<(&Case, Vec<usize>)> = Vec::new();
    // The latest ladder whose inputs round to these doubles. It is only filled once a second ladder starts.
    let mut by_doubles: HashMap<_, usize> = HashMap::new();
    let key = |case: &Case| {
        let numbers = case.model().parameters().iter().map(|(_, value)| value).chain([case.maturity()]);
        let digest = numbers.fold(0u64, |digest, number| digest.rotate_left(21) ^ number.to_f64().to_bits());
        (case.model_kind(), case.quantity().has_payoff(), Weight::of(case).powers, digest)
    };
    let mut latest = 0;
    for (index, case) in cases.enumerate() {
        let fits = |ladder: usize| ladders.get(ladder).is_some_and(|(first, _)| is_same_ladder(first, case));
        if !fits(latest) {
            if let [(first, _)] = ladders[..] {
                by_doubles.insert(key(first), 0);
            }
            let known = if ladders.is_empty() { None } else { by_doubles.get(&key(case)).copied() };
            latest = known.filter(|&ladder| fits(ladder)).unwrap_or(ladders.len());
        }
        if latest == ladders.len() {
            if latest > 0 {
                by_doubles.insert(key(case), latest);
            }
            ladders.push((case, Vec::new()));
        }
        ladders[latest].1.push(index);
    }
    ladders.into_iter().map(|(_, indices)| indices).collect()
}

#[inline]
fn is_same_ladder(first: &Case, second: &Case) -> bool {
    if first.quantity() == Quantity::Price && first.is_same_but_for_strike(second) {
        return true;
    }
    let is_centred = |case: &Case| case.input(Input::XMean).is_some();
    Weight::of(first).can_share_nodes_with(Weight::of(second))
        && (first.quantity().has_payoff() || is_centred(first) == is_centred(second))
        && [first, second].iter().all(|case| Indirect::of(case.quantity()).is_none())
        && first.quantity().has_payoff() == second.quantity().has_payoff()
        && first.maturity() == second.maturity()
        && first.model() == second.model()
}
