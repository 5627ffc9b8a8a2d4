//! Seeded cases from every regime of the reference data, with short decimals for inputs.
//!
//! A seed gives the same cases on every platform and in every release. The draws use integers and the operations that
//! IEEE 754 rounds correctly, and the one transcendental step, placing a strike, is taken with many spare bits.
//!
//! Below, x is the point at which the law is evaluated. For a contract it is the logarithm of the strike over the
//! forward, corrected for the drift.

use super::random::SplitMix64;
use crate::integral::{Integral, SaddleEstimate};
use crate::names::names;
use crate::real::{Ball, DefaultReal};
use crate::{Case, Exact, Input, ModelKind, Payoff, Quantity};

/// A case is drawn again if the natural logarithm of its value is estimated to be below this.
const LN_SMALLEST: f64 = -1e5;

names! {
    /// A part of the domain. The names are the groups of reference-data/cases.csv.
    pub(crate) enum Regime("regime", InvalidOption) {
        /// Around the example of Agazzotti and Aguilar.
        Paper => "paper",
        /// That example, with β₋ anywhere in [0, 2).
        BetaSweep => "beta-sweep",
        /// The strike is at the forward, or x is exactly 0.
        AtMoney => "at-money",
        /// Few small jumps and a strike away from the money, which suit the series.
        Series => "series",
        /// The same with round numbers, which put the series on its poles.
        SeriesPoles => "series-poles",
        /// β from 1e-12 to 0.01.
        BetaNear0 => "beta-near-0",
        /// Parameters of the size that calibration gives.
        Market => "market",
        /// β within 1e-12 to 0.05 of 1, or at 1.
        BetaNear1 => "beta-near-1",
        /// Infinite variation.
        BetaAbove1 => "beta-above-1",
        /// |x| from 1e-10 to 0.001.
        NearMoney => "near-money",
        /// From an hour to a week.
        Short => "short",
        /// From 10 to 50 years.
        Long => "long",
        /// Strikes up to 1000 times above or below the spot.
        FarTail => "far-tail",
        /// One λ next to its limit, or huge.
        Tempering => "tempering",
        /// Densities, tails and quantiles.
        Law => "law",
        /// Greeks and implied volatilities.
        Greeks => "greeks",
    }
}

/// A drawn case.
pub(crate) struct DrawnCase {
    pub regime: Regime,
    pub case: Case,
}

/// Case number `index` of the endless draw of `seed`. The regimes take turns, so any 16 in a row have them all.
pub(crate) fn sample_of_regimes(seed: u64, index: u64) -> DrawnCase {
    let regime = Regime::ALL[(index % Regime::ALL.len() as u64) as usize];
    let mut sampler = Sampler { random: SplitMix64::new(seed, index), regime, inputs: Vec::new() };
    // A case is drawn again if it is invalid, as a Variance Gamma law without a finite forward is, or if its value is
    // vanishingly small, as in the thin tail of a one-sided law.
    loop {
        if let Some(case) = sampler.case().filter(is_representable) {
            return DrawnCase { regime, case };
        }
    }
}

/// Whether the value is known in closed form, or is estimated to be above e^`LN_SMALLEST`.
pub(super) fn is_representable(case: &Case) -> bool {
    let integral = Integral::new(case);
    SaddleEstimate::new::<DefaultReal>(&integral).is_ok_and(|estimate| {
        let closed_form = integral.closed_form(estimate.x.sign);
        closed_form.is_ok_and(|closed_form| closed_form.is_some() || estimate.ln_size() > LN_SMALLEST)
    })
}

/// The state of drawing one case.
struct Sampler {
    random: SplitMix64,
    regime: Regime,
    /// The texts of the inputs drawn so far. If an input has several, the last one counts.
    inputs: Vec<(Input, String)>,
}

impl Sampler {
    /// Draws a case, or `None` if the inputs that were drawn do not make one.
    fn case(&mut self) -> Option<Case> {
        self.inputs.clear();
        let model = self.model();
        let quantity = self.quantity();
        let payoff = self.random.pick(&Payoff::ALL[..if quantity == Quantity::ImpliedVol { 2 } else { 6 }]);
        for &input in model.parameters().iter().chain(quantity.inputs()) {
            let text = self.text(input, model);
            self.inputs.push((input, text));
        }
        self.adjust(model);
        let lookup = |wanted| self.inputs.iter().rfind(|(input, _)| *input == wanted)?.1.parse().ok();
        let case = Case::new(model, quantity, payoff, lookup).ok()?;
        let (size, digits) = match self.regime {
            Regime::NearMoney => (self.random.log_uniform(1e-10, 1e-3), 14),
            Regime::Series | Regime::SeriesPoles => (self.random.log_uniform(0.08, 0.6), 5),
            _ => return Some(case),
        };
        let x = size * self.side(model);
        if quantity.has_payoff() {
            case.with_input(Input::Strike, strike_at(&case, x, digits)?).ok()
        } else {
            case.with_input(Input::X, to_digits(x, 3).parse().ok()?).ok()
        }
    }

    fn model(&mut self) -> ModelKind {
        use ModelKind::{Bg, Cgmy, Kobol, Ts, TsMinus, TsPlus, Vg};
        self.random.pick(match self.regime {
            Regime::Paper => &[Ts, Ts, Kobol, Cgmy, Bg, TsPlus, TsMinus],
            Regime::BetaSweep | Regime::Tempering => &[Ts],
            Regime::AtMoney => &[Cgmy, Cgmy, Ts, Kobol, Bg, Vg],
            Regime::BetaNear0 | Regime::BetaNear1 | Regime::BetaAbove1 => &[Ts, Ts, Kobol, Cgmy, TsPlus, TsMinus],
            _ => &[Ts, Ts, Kobol, Cgmy, Cgmy, Bg, Vg, TsPlus, TsMinus],
        })
    }

    fn quantity(&mut self) -> Quantity {
        use Quantity::{Cdf, Delta, Gamma, ImpliedVol, Pdf, Price, Quantile, Rho, Sf, Theta};
        self.random.pick(match self.regime {
            Regime::Law => &[Pdf, Pdf, Cdf, Cdf, Sf, Sf, Quantile],
            Regime::Greeks => &[Delta, Gamma, Theta, Rho, ImpliedVol],
            Regime::AtMoney => &[Price, Price, Price, Pdf, Cdf, Sf],
            Regime::Series | Regime::SeriesPoles => &[Price, Price, Price, Price, Delta, Rho, Pdf, Cdf, Sf],
            _ => &[Price],
        })
    }

    /// A sign for x, on the side where a one-sided law mostly has its mass.
    fn side(&mut self, model: ModelKind) -> f64 {
        let is_up = match model {
            ModelKind::TsPlus => self.random.below(8) > 0,
            ModelKind::TsMinus => self.random.below(8) == 0,
            _ => self.random.below(2) == 0,
        };
        if is_up { 1.0 } else { -1.0 }
    }

    fn log_uniform(&mut self, low: f64, high: f64) -> String {
        to_digits(self.random.log_uniform(low, high), 3)
    }

    fn uniform(&mut self, low: f64, high: f64) -> String {
        to_digits(self.random.uniform(low, high), 3)
    }

    fn one_of(&mut self, texts: &[&str]) -> String {
        self.random.pick(texts).to_owned()
    }

    /// Draws the text of one input.
    fn text(&mut self, input: Input, model: ModelKind) -> String {
        use Regime::{BetaAbove1, BetaNear1, BetaSweep, FarTail, Long, Paper, Series, SeriesPoles, Short};
        let is_gamma = model == ModelKind::Bg;
        match (input, self.regime) {
            (Input::AlphaP | Input::AlphaM | Input::C, regime) => match regime {
                Paper | BetaSweep => self.uniform(0.25, 0.55),
                SeriesPoles if is_gamma => self.one_of(&["0.5", "1", "2", "3"]),
                _ if is_gamma => self.log_uniform(0.2, 20.0),
                Series | SeriesPoles | BetaNear1 | BetaAbove1 => self.log_uniform(0.02, 0.4),
                _ => self.log_uniform(0.02, 2.0),
            },
            (Input::BetaP | Input::BetaM | Input::Beta | Input::Y, _) => self.beta(input),
            (Input::LambdaP | Input::M, Paper | BetaSweep) => self.uniform(1.2, 2.0),
            (Input::LambdaM | Input::G, Paper | BetaSweep) => self.uniform(0.3, 1.0),
            (Input::LambdaP | Input::M, Series | SeriesPoles) => self.log_uniform(1.3, 8.0),
            (Input::LambdaM | Input::G, Series | SeriesPoles) => self.log_uniform(0.4, 8.0),
            (Input::LambdaP | Input::M, _) => self.log_uniform(1.5, 45.0),
            (Input::LambdaM | Input::G, _) => self.log_uniform(0.5, 30.0),
            (Input::Sigma, _) => self.uniform(0.08, 0.45),
            (Input::Theta, _) => self.uniform(-0.4, 0.1),
            (Input::Nu, SeriesPoles) => self.one_of(&["0.1", "0.25", "0.5", "1"]),
            (Input::Nu, _) => self.log_uniform(0.03, 1.0),
            (Input::Spot, _) => "100".to_owned(),
            (Input::Strike, Paper | BetaSweep) => self.log_uniform(50.0, 500.0),
            (Input::Strike, Short) => to_digits(self.random.uniform(90.0, 110.0), 4),
            (Input::Strike, FarTail) if self.side(model) > 0.0 => self.log_uniform(300.0, 1e5),
            (Input::Strike, FarTail) => self.log_uniform(0.1, 30.0),
            (Input::Strike, _) => to_digits(self.random.log_uniform(60.0, 165.0), 4),
            (Input::Rate, _) => to_digits(self.random.uniform(-0.01, 0.08), 2),
            (Input::Dividend, _) if self.random.below(2) == 0 => "0".to_owned(),
            (Input::Dividend, _) => to_digits(self.random.uniform(0.0, 0.05), 2),
            (Input::Maturity, Short) => self.one_of(&["1/8760", "1/365", "2/252", "1/52"]),
            (Input::Maturity, Long) => self.one_of(&["10", "20", "30", "50"]),
            (Input::Maturity, SeriesPoles) => self.one_of(&["0.25", "0.5", "1", "2"]),
            (Input::Maturity, Paper | BetaSweep | Series) => self.log_uniform(0.1, 1.3),
            (Input::Maturity, _) => self.log_uniform(0.05, 3.0),
            (Input::X, _) => to_digits(self.random.log_uniform(0.003, 3.0) * self.side(model), 3),
            (Input::Probability, _) => self.one_of(&["", "1-"]) + &self.log_uniform(1e-6, 0.5),
            _ => unreachable!("the models and quantities of the regimes read no other input"),
        }
    }

    fn beta(&mut self, input: Input) -> String {
        match self.regime {
            Regime::BetaSweep if input == Input::BetaM => match self.random.below(4) {
                0 => self.one_of(&["0", "1e-12", "0.001", "0.5", "0.999", "1-1e-12", "1", "1.5"]),
                _ => self.uniform(0.0, 1.9),
            },
            Regime::Paper | Regime::BetaSweep => self.uniform(0.3, 0.5),
            Regime::AtMoney => self.one_of(&["0", "0.25", "0.5", "0.8", "1", "1.5"]),
            Regime::Series => self.uniform(0.05, 0.55),
            Regime::SeriesPoles => self.one_of(&["0", "0.1", "0.2", "0.25", "0.3", "1/3", "0.5"]),
            // A law with two indices may have only one of them in the regime.
            _ if input == Input::BetaM && self.has(Input::BetaP) && self.random.below(3) == 0 => {
                self.uniform(0.05, 0.85)
            }
            Regime::BetaNear0 => self.log_uniform(1e-12, 0.01),
            Regime::BetaNear1 if self.random.below(8) == 0 => "1".to_owned(),
            Regime::BetaNear1 => self.one_of(&["1-", "1+"]) + &self.log_uniform(1e-12, 0.05),
            Regime::BetaAbove1 => self.uniform(1.05, 1.95),
            _ => self.uniform(0.05, 0.85),
        }
    }

    fn has(&self, wanted: Input) -> bool {
        self.inputs.iter().any(|(input, _)| *input == wanted)
    }

    /// Sets the inputs that a regime ties to each other, or of which it changes only one.
    fn adjust(&mut self, model: ModelKind) {
        match self.regime {
            Regime::Tempering => {
                let change = match self.random.below(4) {
                    0 => (Input::LambdaP, format!("1+{}", self.log_uniform(1e-6, 0.1))),
                    1 => (Input::LambdaM, self.log_uniform(1e-6, 0.1)),
                    2 => (Input::LambdaP, self.log_uniform(100.0, 2000.0)),
                    _ => (Input::LambdaM, self.log_uniform(100.0, 2000.0)),
                };
                self.inputs.push(change);
            }
            Regime::AtMoney => {
                let rate = self.one_of(&["0", "0.01", "0.03"]);
                let at_money =
                    [(Input::X, "0"), (Input::Strike, "100"), (Input::Rate, &rate), (Input::Dividend, &rate)];
                self.inputs.extend(at_money.map(|(input, text)| (input, text.to_owned())));
                if model == ModelKind::Cgmy {
                    // With M = G + 1 the cumulant vanishes at 1, which puts x at 0 for a contract too.
                    let g = 1 + self.random.below(20);
                    self.inputs.extend([(Input::G, g.to_string()), (Input::M, (g + 1).to_string())]);
                }
            }
            _ => {}
        }
    }
}

/// The strike, to `digits` digits, at which the contract evaluates its law at about `x`.
fn strike_at(case: &Case, x: f64, digits: usize) -> Option<Exact> {
    const BITS: u32 = 128;
    let integral = Integral::new(case);
    let now = integral.payout_balls(&integral.law_balls::<DefaultReal>(BITS), false).x;
    let strike = (Ball::from_f64(x, BITS) - now).exp() * Ball::from_exact(case.input(Input::Strike)?, BITS);
    to_digits(strike.to_f64(), digits).parse().ok()
}

/// A number rounded to `digits` significant digits.
pub(super) fn to_digits(number: f64, digits: usize) -> String {
    let rounded = format!("{number:.*e}", digits - 1);
    rounded.parse().map_or(rounded, crate::decimal::format_double)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn a_draw_has_every_group_payoff_and_quantity_and_the_seven_models_of_jumps_alone() {
        let samples: Vec<_> = (0..800).map(|index| sample_of_regimes(1, index)).collect();
        let count =
            |key: fn(&Case) -> &'static str| samples.iter().map(|s| key(&s.case)).collect::<BTreeSet<_>>().len();
        assert_eq!(count(|case| case.model_kind().name()), 7);
        assert_eq!(count(|case| case.payoff().name()), Payoff::ALL.len());
        assert_eq!(count(|case| case.quantity().name()), 10, "the stream keeps to the quantities of the first release");
        let reference = include_str!("../../reference-data/cases.csv");
        let groups: BTreeSet<_> = reference.lines().skip(1).filter_map(|line| line.split(',').nth(1)).collect();
        assert_eq!(samples.iter().map(|sample| sample.regime.name()).collect::<BTreeSet<_>>(), groups);
    }

    #[test]
    fn a_strike_near_the_money_is_near_it() {
        for DrawnCase { case, .. } in
            (0..320).map(|index| sample_of_regimes(2, index)).filter(|s| s.regime == Regime::NearMoney)
        {
            let x = SaddleEstimate::new::<DefaultReal>(&Integral::new(&case)).unwrap().x.value.to_f64().abs();
            assert!((9e-11..1.1e-3).contains(&x), "{case}: {x}");
        }
    }
}
