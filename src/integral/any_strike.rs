//! The numbers of a contract at many strikes.

use super::numbers::{LawNumbers, PayoutNumbers, ln_ratio};
use super::payout::{Market, Payout};
use super::weight::Pole;
use crate::contract::{Case, Payoff};
use crate::exact::Exact;
use crate::model::Input;
use crate::real::Approx;

/// A contract in doubles, with all that does not depend on its strike.
pub(crate) struct AnyStrike {
    /// The payout and its numbers at a strike of 1.
    pub payout: Payout<Approx>,
    numbers: PayoutNumbers<Approx>,
    spot: Approx,
    /// ln(forward/spot).
    carry: Approx,
    /// Whether the factor is proportional to the strike. Otherwise the payoff is cash, and there is no pole at 1.
    is_per_strike: bool,
}

impl AnyStrike {
    /// It is `None` for a case that is no contract.
    pub fn new(case: &Case, law: &LawNumbers<Approx>, convert: impl Fn(&Exact) -> Approx) -> Option<Self> {
        let payout =
            Payout::with_inputs(
                case,
                |input, number| if input == Input::Strike { Approx::exact(1.0) } else { convert(number) },
            );
        let Market { spot, rate, dividend, .. } = *payout.market()?;
        let is_per_strike = match case.payoff() {
            Payoff::Call | Payoff::Put | Payoff::AssetCall | Payoff::AssetPut => true,
            Payoff::CashCall | Payoff::CashPut => false,
        };
        let numbers = PayoutNumbers::new(&payout, law, false, &Approx::clone);
        Some(Self { carry: (rate - &dividend) * &payout.maturity, payout, numbers, spot, is_per_strike })
    }

    #[inline]
    pub fn at(&self, strike: Approx, law: &LawNumbers<Approx>) -> PayoutNumbers<Approx> {
        let PayoutNumbers { mut scale, mut residues, reduced_drift, .. } = self.numbers;
        if self.is_per_strike {
            scale = scale * &strike;
            residues[Pole::Zero as usize] = residues[Pole::Zero as usize] * &strike;
        }
        let log_strike = ln_ratio(&strike, &self.spot, &Approx::clone);
        let reduced_x = log_strike - &reduced_drift;
        let moneyness = Some(log_strike - &self.carry);
        PayoutNumbers { x: reduced_x + &law.linear_coefficient, reduced_x, scale, residues, reduced_drift, moneyness }
    }
}
