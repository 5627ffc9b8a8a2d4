//! What a case's payoff and quantity make of the integral: its weight, its path, its factor and its residues.

use super::weight::{Crossing, Pole, Power, Variable, Weight};
use crate::contract::{Case, Payoff, Quantity};
use crate::exact::Exact;
use crate::law::{Formula, Scalar};
use crate::model::Input;
use crate::real::{Ball, Real};

/// The terms of a contract.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Market<N = Formula> {
    pub spot: N,
    pub strike: N,
    pub rate: N,
    pub dividend: N,
}

/// Where x comes from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Argument<N = Formula> {
    Given(N),
    /// x is the mean of X plus this.
    Centred(N),
    /// x = ln(strike/spot) − drift, with drift = (rate − dividend) T − κ(1).
    Market(Market<N>),
}

/// A quantity that is not the value of one integral, or its logarithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indirect {
    /// The integral is the price.
    ImpliedVolatility,
    /// The integral is the cdf of X itself, at x = 0 to begin with.
    Quantile,
    /// The integral is E (x − X)⁺, likewise.
    Shortfall,
    /// Only the integral's law matters.
    Cumulant,
}

/// What is made of the integral's value v.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    /// ln v.
    Logarithm,
    /// ln(1 − v), which is the logarithm of the other tail.
    LogarithmOfComplement,
}

/// The number amount · e^(−rate · T).
#[derive(Clone, Debug)]
pub(crate) struct Discounted<N = Formula> {
    pub amount: N,
    pub rate: N,
}

/// All of an integral but its law, in numbers of the type `N`.
#[derive(Clone, Debug)]
pub(crate) struct Payout<N = Formula> {
    pub weight: Weight,
    pub crossing: Crossing,
    pub factor: N,
    pub maturity: N,
    pub argument: Argument<N>,
    /// Whether the value is a derivative of a price. It then may not exist where the price has a kink or a jump.
    pub is_greek: bool,
    pub form: Form,
}

impl Indirect {
    /// What a quantity is, unless it is direct.
    pub fn of(quantity: Quantity) -> Option<Self> {
        use Quantity::{Cdf, Delta, Gamma, LogCdf, LogPdf, LogSf, Pdf, Price, Rho, Sf, Theta};
        match quantity {
            Price | Delta | Gamma | Theta | Rho | Pdf | Cdf | Sf | LogPdf | LogCdf | LogSf => None,
            Quantity::ImpliedVol => Some(Self::ImpliedVolatility),
            Quantity::Quantile => Some(Self::Quantile),
            Quantity::ExpectedShortfall => Some(Self::Shortfall),
            Quantity::Cumulant => Some(Self::Cumulant),
        }
    }
}

impl Weight {
    /// The weight of a case. For an indirect quantity it is that of the integral behind it.
    #[inline]
    pub fn of(case: &Case) -> Self {
        use Power::{Absent, Linear, Reciprocal, ReciprocalSquared};
        // Whether the payoff's own transform has a pole at 0 and at 1.
        let poles = match case.payoff() {
            Payoff::Call | Payoff::Put => [true, true],
            Payoff::CashCall | Payoff::CashPut => [true, false],
            Payoff::AssetCall | Payoff::AssetPut => [false, true],
        };
        // The payoff's transform, times z and times z − 1 where `factors` says so.
        let times = |factors: [bool; 2]| {
            [0, 1].map(|index| match (poles[index], factors[index]) {
                (true, false) => Reciprocal,
                (true, true) | (false, false) => Absent,
                (false, true) => Linear,
            })
        };
        let (powers, derivative) = match case.quantity() {
            Quantity::Price | Quantity::ImpliedVol => (times([false, false]), None),
            Quantity::Delta => (times([true, false]), None),
            Quantity::Gamma => (times([true, true]), None),
            Quantity::Rho => (times([false, true]), None),
            Quantity::Theta => (times([false, false]), Some(Variable::Maturity)),
            Quantity::Pdf | Quantity::LogPdf | Quantity::Cumulant => ([Absent, Absent], None),
            Quantity::Cdf | Quantity::Sf | Quantity::LogCdf | Quantity::LogSf | Quantity::Quantile => {
                ([Reciprocal, Absent], None)
            }
            Quantity::ExpectedShortfall => ([ReciprocalSquared, Absent], None),
        };
        Self { powers, derivative: derivative.or(case.wrt().map(Variable::Parameter)) }
    }
}

impl<N: Scalar> Payout<N> {
    /// The payout of a case, in the numbers that `convert` gives.
    #[inline]
    pub fn new(case: &Case, convert: impl Fn(&Exact) -> N) -> Self {
        Self::with_inputs(case, |_, number| convert(number))
    }

    /// The same, where `convert` is also told which input it has.
    #[inline]
    pub fn with_inputs(case: &Case, convert: impl Fn(Input, &Exact) -> N) -> Self {
        let get = |input| convert(input, case.required(input));
        let maturity = get(Input::Maturity);
        let one = maturity.integer(1);
        // A path to the left of the poles changes the sign once for each pole of the payoff's own transform.
        let of_contract = |per_unit: &dyn Fn(N, &Market<N>) -> N| {
            let [spot, strike, rate, dividend] = [Input::Spot, Input::Strike, Input::Rate, Input::Dividend].map(get);
            let (crossing, size) = match case.payoff() {
                Payoff::Call | Payoff::AssetCall => (Crossing::Right, strike.clone()),
                Payoff::Put => (Crossing::Left, strike.clone()),
                Payoff::AssetPut => (Crossing::Left, -strike.clone()),
                Payoff::CashCall => (Crossing::Right, one.clone()),
                Payoff::CashPut => (Crossing::Left, -one.clone()),
            };
            let market = Market { spot, strike, rate, dividend };
            (crossing, per_unit(size, &market), Argument::Market(market))
        };
        let located = |x: N| match (case.input(Input::XShift), case.input(Input::XMean)) {
            (Some(shift), _) => Argument::Given(x - &convert(Input::XShift, shift)),
            (None, Some(mean)) => Argument::Centred(x - &convert(Input::XMean, mean)),
            (None, None) => Argument::Given(x),
        };
        let (crossing, factor, argument) = match case.quantity() {
            Quantity::Price | Quantity::ImpliedVol | Quantity::Theta => of_contract(&|size, _| size),
            Quantity::Delta => of_contract(&|size, market| size / &market.spot),
            Quantity::Gamma => of_contract(&|size, market| size / &market.spot.square()),
            Quantity::Rho => of_contract(&|size, _| size * &maturity),
            Quantity::Pdf | Quantity::Sf | Quantity::LogPdf | Quantity::LogSf => {
                (Crossing::Right, one, located(get(Input::X)))
            }
            Quantity::Cdf | Quantity::LogCdf => (Crossing::Left, -one, located(get(Input::X))),
            Quantity::Quantile => (Crossing::Left, -one, Argument::Given(maturity.integer(0))),
            Quantity::ExpectedShortfall | Quantity::Cumulant => {
                (Crossing::Left, one, Argument::Given(maturity.integer(0)))
            }
        };
        let is_greek =
            case.quantity().has_payoff() && !matches!(case.quantity(), Quantity::Price | Quantity::ImpliedVol);
        let form = if case.quantity().logarithm_of().is_some() { Form::Logarithm } else { Form::Plain };
        Self { weight: Weight::of(case), crossing, factor, maturity, argument, is_greek, form }
    }

    /// The sf, if this is the cdf, or the other way round. A logarithm stays that of the same tail.
    pub fn other_tail(self) -> Self {
        let crossing = if self.crossing == Crossing::Left { Crossing::Right } else { Crossing::Left };
        let form = match self.form {
            Form::Plain => Form::Plain,
            Form::Logarithm => Form::LogarithmOfComplement,
            Form::LogarithmOfComplement => Form::Logarithm,
        };
        Self { crossing, factor: -self.factor, form, ..self }
    }

    /// Whether the integral is the cdf or the sf, or a derivative of one.
    #[inline]
    pub fn is_tail(&self) -> bool {
        self.market().is_none() && self.weight.degree() == -1
    }

    #[inline]
    pub fn market(&self) -> Option<&Market<N>> {
        match &self.argument {
            Argument::Given(_) | Argument::Centred(_) => None,
            Argument::Market(market) => Some(market),
        }
    }

    /// The rate that discounts the residue at a pole. That at 0 also discounts the integral.
    #[inline]
    pub fn discount_rate(&self, pole: Pole) -> N {
        match (self.market(), pole) {
            (None, _) => self.maturity.integer(0),
            (Some(market), Pole::Zero) => market.rate.clone(),
            (Some(market), Pole::One) => market.dividend.clone(),
        }
    }

    /// What the value gains when the path moves to the right across a simple pole of the weight.
    #[inline]
    pub fn residue(&self, pole: Pole) -> Discounted<N> {
        let amount = match (pole, self.market()) {
            // At z = 0 the exponential is 1, and any power of z − 1 is −1.
            (Pole::Zero, _) => match self.weight.power(Pole::One) {
                Power::Absent => self.factor.clone(),
                Power::Reciprocal | Power::ReciprocalSquared | Power::Linear => -self.factor.clone(),
            },
            // At z = 1 the exponential is the forward over the strike, and any power of z is 1.
            (Pole::One, Some(market)) => self.factor.clone() * &market.spot / &market.strike,
            (Pole::One, None) => unreachable!("only a contract has a pole at 1"),
        };
        let rate = self.discount_rate(pole);
        match self.weight.derivative {
            None => Discounted { amount, rate },
            Some(Variable::Maturity) => Discounted { amount: amount * &rate, rate },
            Some(Variable::Parameter(_)) => Discounted { amount: rate.integer(0), rate },
        }
    }

    /// The poles whose residues make up the value less the integral that crosses at `other`, each with its sign.
    #[inline]
    pub fn poles_from(&self, other: Crossing) -> impl Iterator<Item = (Pole, i32)> + use<N> {
        let own = self.crossing;
        self.weight.poles().map(move |pole| (pole, own.passes(pole, other))).filter(|&(_, sign)| sign != 0)
    }
}

impl Payout {
    /// The value less the integral that crosses at `other`. Residues with one rate are added exactly, so no amount is
    /// 0 and no two rates are equal. The residue at a double pole is no such number, and is left out.
    pub fn residues_from(&self, other: Crossing) -> Vec<Discounted> {
        let mut terms: Vec<Discounted> = Vec::new();
        for (pole, sign) in self.poles_from(other).filter(|_| !self.weight.has_double_pole()) {
            let Discounted { amount, rate } = self.residue(pole);
            let amount = if sign < 0 { -amount } else { amount };
            match terms.last_mut() {
                Some(last) if last.rate == rate => last.amount = amount + &last.amount,
                _ => terms.push(Discounted { amount, rate }),
            }
        }
        terms.retain(|term| !term.amount.is_zero());
        terms
    }
}

/// A ball around the sum of `terms`, discounted over `maturity`.
pub(crate) fn discounted_sum<R: Real>(terms: &[Discounted], maturity: &Formula, bits: u32) -> Ball<R> {
    let exponent = |rate: &Formula| -rate.enclose::<R>(bits) * maturity.enclose(bits);
    let value = |term: &Discounted| exponent(&term.rate).exp() * term.amount.enclose(bits);
    if let [first, second] = terms
        && first.amount == -second.amount.clone()
    {
        // The two cancel where their rates are close, as 1 and the atom of a law with few jumps do.
        let change = exponent(&(first.rate.clone() - &second.rate));
        if change.to_f64().abs() < 1.0 {
            return -value(second) * change.exp_m1();
        }
    }
    terms.iter().fold(Ball::zero(bits), |sum, term| sum + value(term))
}
