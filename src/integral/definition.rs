//! The integral of a case in exact terms, and the grouping of cases whose integrals can share their work.

use std::collections::HashMap;

use super::numbers::{LawNumbers, PayoutNumbers};
use super::payout::{Argument, Inverse, Payout};
use super::shifted_weight::{DerivativeFactor, ShiftedWeight};
use super::weight::{Crossing, Variable, Weight};
use crate::contract::Case;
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
}

impl Integral {
    /// The integral behind a case. See [`Inverse`] for a quantity that is no integral itself.
    pub fn new(case: &Case) -> Self {
        let payout = Payout::new(case, |number| number.into());
        Self { law: case.model().exact_law(case.maturity()), payout, model: case.model().clone() }
    }

    /// The same law with another payout, of the same maturity.
    pub fn with_payout(&self, payout: Payout) -> Self {
        Self { law: self.law.clone(), payout, model: self.model.clone() }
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
        let crossing = if self.payout.crossing == Crossing::Left { Crossing::Right } else { Crossing::Left };
        self.with_payout(Payout { crossing, factor: -self.payout.factor.clone(), ..self.payout.clone() })
    }

    pub fn weight(&self) -> Weight {
        self.payout.weight
    }

    /// Whether the two have the same integrand but for their x.
    pub fn can_share_nodes_with(&self, other: &Self) -> bool {
        self.law == other.law
            && self.weight() == other.weight()
            && self.weight().is_rational()
            && self.payout.market().is_some() == other.payout.market().is_some()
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
        });
        ShiftedWeight::new(self.weight(), derivative, Ball::zero(law.bits()))
    }

    /// rate − ∂(ψ(z) + z · reduced drift)/∂T.
    fn factor_of_theta<R: Real>(&self, payout: &PayoutNumbers<Ball<R>>, bits: u32) -> DerivativeFactor<Ball<R>> {
        let market = self.payout.market().expect("theta is a quantity of a contract");
        let constant = market.rate.enclose(bits);
        if self.is_levy_process() {
            let multiple = -self.payout.maturity.enclose::<R>(bits).recip();
            return DerivativeFactor { constant, slope: &payout.reduced_drift * &multiple, multiple, variation: None };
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
/// rational weight, so only the factor e^(−zx) differs between their integrands. An inverse is a ladder of its own.
pub(crate) fn ladders<'a>(cases: impl Iterator<Item = &'a Case>) -> Vec<Vec<usize>> {
    let mut ladders: Vec<(&Case, Vec<usize>)> = Vec::new();
    // The latest ladder whose inputs round to these doubles. It is only filled once a second ladder starts.
    let mut by_doubles: HashMap<_, usize> = HashMap::new();
    let key = |case: &Case| {
        let numbers = case.model().parameters().iter().map(|(_, value)| value).chain([case.maturity()]);
        let digest = numbers.fold(0u64, |digest, number| digest.rotate_left(21) ^ number.to_f64().to_bits());
        (case.model_kind(), case.quantity().has_payoff(), Weight::of(case), digest)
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
    let weight = Weight::of(first);
    weight == Weight::of(second)
        && weight.is_rational()
        && [first, second].iter().all(|case| Inverse::of(case.quantity()).is_none())
        && first.quantity().has_payoff() == second.quantity().has_payoff()
        && first.maturity() == second.maturity()
        && first.model() == second.model()
}
