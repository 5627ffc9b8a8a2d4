//! Every price, Greek, density and tail as one question about the law:
//!
//! ```text
//! value = factor · e^(−rate T) · (1/2πi) ∫ exp(κ(z) − zx) w(z) dz
//! ```
//!
//! upwards across the strip −λ₋ < Re z < λ₊. No method knows what a strike is.

use super::{Case, Payoff, Quantity};
use crate::Exact;
use crate::model::{Input, Law};

/// w(z) = z^at_zero (z − 1)^at_one, times rate − (κ(z) + z · drift)/T for theta.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Weight {
    pub at_zero: i32,
    pub at_one: i32,
    pub is_theta: bool,
}

impl Weight {
    pub fn of(case: &Case) -> Self {
        let quantity = case.quantity();
        let (at_zero, at_one) = match case.payoff() {
            _ if !quantity.has_payoff() => (-i32::from(quantity != Quantity::Pdf), 0),
            Payoff::Call | Payoff::Put => (-1, -1),
            Payoff::CashCall | Payoff::CashPut => (-1, 0),
            Payoff::AssetCall | Payoff::AssetPut => (0, -1),
        };
        Self {
            at_zero: at_zero + i32::from(matches!(quantity, Quantity::Delta | Quantity::Gamma)),
            at_one: at_one + i32::from(matches!(quantity, Quantity::Gamma | Quantity::Rho)),
            is_theta: quantity == Quantity::Theta,
        }
    }

    /// The power of z with which w grows, leaving theta's factor aside.
    pub fn degree(self) -> i32 {
        self.at_zero + self.at_one
    }

    /// The powers of z and of z − 1.
    pub fn powers(self) -> [i32; 2] {
        [self.at_zero, self.at_one]
    }

    /// A guess at ln of the integral over e^E, through a saddle at z. It leaves theta's factor aside.
    pub fn ln_integral(self, z: f64, width: f64, activity: f64) -> f64 {
        let gap = |pole: f64| (z - pole) * (z - pole) + width * width;
        let logarithm = |pole: f64, power: i32| if power == 0 { 0.0 } else { f64::from(power) * gap(pole).ln() / 2.0 };
        logarithm(0.0, self.at_zero) + logarithm(1.0, self.at_one) + (0.4 * width * activity.min(1.0)).ln()
    }

    /// The poles of w, which are among 0 and 1.
    pub fn poles(self) -> impl Iterator<Item = usize> {
        self.powers().into_iter().enumerate().filter_map(|(pole, power)| (power < 0).then_some(pole))
    }
}

/// Where the path crosses the real axis, relative to the points 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Crossing {
    Left,
    Between,
    Right,
}

impl Crossing {
    pub fn of_payoff(payoff: Payoff) -> Self {
        match payoff {
            Payoff::Call | Payoff::CashCall | Payoff::AssetCall => Self::Right,
            Payoff::Put | Payoff::CashPut | Payoff::AssetPut => Self::Left,
        }
    }

    /// The crossing at a real z.
    pub fn at(z: f64) -> Self {
        match z {
            ..0.0 => Self::Left,
            ..1.0 => Self::Between,
            _ => Self::Right,
        }
    }

    pub fn is_right_of(self, pole: usize) -> bool {
        self as usize > pole
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Market {
    pub spot: Exact,
    pub strike: Exact,
    pub rate: Exact,
    pub dividend: Exact,
}

/// Where x comes from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Argument {
    Given(Exact),
    /// x = ln(strike/spot) − drift, with drift = (rate − dividend) T − κ(1).
    Market(Market),
}

#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub law: Law,
    pub maturity: Exact,
    pub argument: Argument,
    pub weight: Weight,
    pub crossing: Crossing,
    pub factor: Exact,
}

impl Question {
    /// The question behind a case. For an inverse, it is the forward one: a price, or the cdf.
    pub fn new(case: &Case) -> Self {
        let get = |input| case.input(input).cloned().unwrap_or_else(Exact::zero);
        let (maturity, quantity) = (get(Input::Maturity), case.quantity());
        let (law, weight) = (Law::new(case.model(), &maturity), Weight::of(case));
        if !quantity.has_payoff() {
            let is_lower = matches!(quantity, Quantity::Cdf | Quantity::Quantile);
            let (crossing, sign) = if is_lower { (Crossing::Left, -1) } else { (Crossing::Right, 1) };
            let argument = Argument::Given(get(Input::X));
            return Self { law, maturity, argument, weight, crossing, factor: sign.into() };
        }
        let payoff = case.payoff();
        let (spot, strike) = (get(Input::Spot), get(Input::Strike));
        let size = match payoff {
            Payoff::CashCall => Exact::one(),
            Payoff::CashPut => (-1).into(),
            Payoff::AssetPut => -&strike,
            Payoff::Call | Payoff::Put | Payoff::AssetCall => strike.clone(),
        };
        let factor = match quantity {
            Quantity::Delta => size.over(&spot),
            Quantity::Gamma => size.over(&(&spot * &spot)),
            Quantity::Rho => &size * &maturity,
            _ => size,
        };
        let market = Market { spot, strike, rate: get(Input::Rate), dividend: get(Input::Dividend) };
        let crossing = Crossing::of_payoff(payoff);
        Self { law, maturity, argument: Argument::Market(market), weight, crossing, factor }
    }

    /// The same question about the law, at another x.
    pub fn at(&self, x: Exact) -> Self {
        Self { argument: Argument::Given(x), ..self.clone() }
    }

    /// The sf, from the cdf.
    pub fn upper_tail(self) -> Self {
        Self { crossing: Crossing::Right, factor: Exact::one(), ..self }
    }

    pub fn market(&self) -> Option<&Market> {
        match &self.argument {
            Argument::Given(_) => None,
            Argument::Market(market) => Some(market),
        }
    }

    /// What the value gains when the path moves to the right across `pole`, as (amount, rate) for
    /// amount · e^(−rate T).
    pub fn residue(&self, pole: usize) -> (Exact, Exact) {
        let (amount, rate) = match (self.market(), pole) {
            (None, _) => (self.factor.clone(), Exact::zero()),
            (Some(market), 0) if self.weight.at_one == 0 => (self.factor.clone(), market.rate.clone()),
            (Some(market), 0) => (-&self.factor, market.rate.clone()),
            // exp(κ(1) − x) is the forward over the strike.
            (Some(market), _) => ((&self.factor * &market.spot).over(&market.strike), market.dividend.clone()),
        };
        (if self.weight.is_theta { &amount * &rate } else { amount }, rate)
    }

    /// The value less the integral that crosses at `other`, as a count of each pole's residue.
    pub fn residues_from(&self, other: Crossing) -> impl Iterator<Item = (usize, i32)> + use<> {
        let own = self.crossing;
        let count = move |pole| i32::from(own.is_right_of(pole)) - i32::from(other.is_right_of(pole));
        self.weight.poles().map(move |pole| (pole, count(pole))).filter(|&(_, count)| count != 0)
    }
}
