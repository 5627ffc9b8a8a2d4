//! The real numbers of an integral, evaluated in balls of one precision or in doubles.

use super::payout::{Argument, Payout};
use super::shifted_weight::{DerivativeFactor, ShiftedWeight};
use super::weight::Pole;
use crate::law::{Analytic, Cumulant, Law, Point, Scalar};
use crate::real::Approx;

/// The numbers that depend only on the law, which the integrals of a ladder share.
pub(crate) struct LawNumbers<S> {
    pub cumulant: Cumulant<S>,
    /// The coefficient c in κ(z) = ψ(z) + cz.
    pub linear_coefficient: S,
    /// The point z = 1 and ψ(1), which only a contract needs.
    pub at_one: Option<(Point<S>, S)>,
}

/// The point z = 1 and ψ(1), for a law and its cumulant.
#[inline]
pub(super) fn at_one<N: Scalar, S: Analytic>(
    law: &Law<N>,
    cumulant: &Cumulant<S>,
    convert: &impl Fn(&N) -> S,
) -> (Point<S>, S) {
    // The distances are formed before they are rounded, since the strip may end just beyond 1.
    let strip = law.strip().map(|direction, distance| convert(&(distance.clone() - direction.sign())));
    let point = Point { z: cumulant.integer(1), strip };
    let value = cumulant.value(&point);
    (point, value)
}

impl<S: Analytic> LawNumbers<S> {
    /// `convert` rounds a number of the law's own type.
    #[inline]
    pub fn new<N: Scalar>(law: &Law<N>, has_market: bool, convert: &impl Fn(&N) -> S) -> Self {
        let cumulant = law.cumulant(convert);
        let linear_coefficient = cumulant.linear_coefficient();
        let at_one = has_market.then(|| at_one(law, &cumulant, convert));
        Self { cumulant, linear_coefficient, at_one }
    }

    /// The mean of X, where that is finite.
    pub fn mean(&self) -> S {
        self.cumulant.slope_at_zero() + &self.linear_coefficient
    }
}

/// The numbers that depend on the payout too.
pub(crate) struct PayoutNumbers<S> {
    pub x: S,
    /// x − c, so that the exponent is ψ(z) − z · reduced_x.
    pub reduced_x: S,
    /// factor · e^(−rate · T), which multiplies the integral.
    pub scale: S,
    /// The residue at each pole, or 0 where there is none.
    pub(super) residues: [S; 2],
    /// The drift plus c, so that κ(z) + z · drift = ψ(z) + z · reduced_drift. It is 0 without a market.
    pub(super) reduced_drift: S,
    /// ln(strike/forward), for a market whose x is not known to be 0.
    pub moneyness: Option<S>,
}

impl<S: Analytic> PayoutNumbers<S> {
    /// `is_x_zero` says that x is known to be exactly 0.
    #[inline]
    pub fn new<N: Scalar>(
        payout: &Payout<N>,
        law: &LawNumbers<S>,
        is_x_zero: bool,
        convert: &impl Fn(&N) -> S,
    ) -> Self {
        let (c, maturity) = (&law.linear_coefficient, convert(&payout.maturity));
        let zero = || maturity.integer(0);
        let mut moneyness = None;
        let (x, reduced_x, reduced_drift) = match &payout.argument {
            Argument::Given(x) => (convert(x), convert(x) - c, zero()),
            Argument::Centred(_) if is_x_zero => (zero(), -c.clone(), zero()),
            Argument::Centred(offset) => {
                let reduced_x = convert(offset) + &law.cumulant.slope_at_zero();
                (reduced_x.clone() + c, reduced_x, zero())
            }
            Argument::Market(market) => {
                let log_strike = ln_ratio(&market.strike, &market.spot, convert);
                if is_x_zero {
                    (zero(), -c.clone(), log_strike + c)
                } else {
                    let (_, reduced_at_one) = law.at_one.as_ref().expect("the law was evaluated for a market");
                    let carry = convert(&(market.rate.clone() - &market.dividend)) * &maturity;
                    moneyness = Some(log_strike.clone() - &carry);
                    let reduced_drift = carry - reduced_at_one;
                    let reduced_x = log_strike - &reduced_drift;
                    (reduced_x.clone() + c, reduced_x, reduced_drift)
                }
            }
        };
        let discount = |pole| {
            let rate = payout.discount_rate(pole);
            (!rate.is_zero()).then(|| (-convert(&rate) * &maturity).exp())
        };
        let times = |amount: &N, discount: &Option<S>| match discount {
            Some(discount) => convert(amount) * discount,
            None => convert(amount),
        };
        let cash_discount = discount(Pole::Zero);
        let mut residues = [zero(), zero()];
        for pole in payout.weight.poles() {
            if payout.weight.has_double_pole() {
                // The residue is the derivative of the exponential at 0, which is the mean of X less x.
                residues[pole as usize] = (law.cumulant.slope_at_zero() - &reduced_x) * &convert(&payout.factor);
                continue;
            }
            let own_discount = if pole == Pole::Zero { &cash_discount } else { &discount(pole) };
            residues[pole as usize] = times(&payout.residue(pole).amount, own_discount);
        }
        Self { x, reduced_x, scale: times(&payout.factor, &cash_discount), residues, reduced_drift, moneyness }
    }

    /// What the value gains when the path moves to the right across a pole.
    #[inline]
    pub fn residue(&self, pole: Pole) -> &S {
        &self.residues[pole as usize]
    }
}

impl PayoutNumbers<Approx> {
    /// The weight of theta for a Lévy process, as a function of z.
    pub fn weight_of_theta(&self, payout: &Payout<Approx>) -> ShiftedWeight<Approx> {
        let factor =
            DerivativeFactor::of_theta(payout.discount_rate(Pole::Zero), &payout.maturity, &self.reduced_drift);
        ShiftedWeight::new(payout.weight, Some(factor), Approx::exact(0.0))
    }
}

/// ln(top/bottom), with a small relative error also where the two are close.
#[inline]
pub(crate) fn ln_ratio<N: Scalar, S: Analytic>(top: &N, bottom: &N, convert: &impl Fn(&N) -> S) -> S {
    let ratio = top.clone() / bottom;
    if (ratio.to_f64() - 1.0).abs() < 0.5 { convert(&(ratio - 1)).ln_1p() } else { convert(&ratio).ln() }
}
