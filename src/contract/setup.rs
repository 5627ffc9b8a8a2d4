//! A question's inputs, enclosed in balls at one precision.

use super::question::{Argument, Crossing, Question};
use crate::Exact;
use crate::model::Jumps;
use crate::real::{Ball, Real};
use crate::special::Gamma;

/// The law at one precision. Questions that differ only in their market can share it.
pub(crate) struct LawSetup<R> {
    pub bits: u32,
    pub gamma: Gamma<R>,
    /// The plus side first.
    pub sides: Vec<Jumps<R>>,
    /// Each side's λ ∓ 1. It is empty for a question without a market.
    pub tilted_lambdas: Vec<Ball<R>>,
    /// The curved part of κ(1), for a question with a market.
    convexity: Ball<R>,
    pub maturity: Ball<R>,
}

impl<R: Real> LawSetup<R> {
    pub fn new(question: &Question, bits: u32) -> Self {
        let gamma = Gamma::new(bits);
        let sides: Vec<_> = question.law.sides().map(|(sign, side)| Jumps::new(sign, side, &gamma, bits)).collect();
        let tilted = question.law.sides().map(|(sign, side)| side.tempering.tilted(sign, bits));
        let tilted_lambdas: Vec<_> = if question.market().is_some() { tilted.collect() } else { Vec::new() };
        let convexity = sides.iter().zip(&tilted_lambdas).fold(Ball::zero(bits), |sum, (side, distance)| {
            sum + side.curved(&Ball::from_f64(side.sign.into(), bits), distance)
        });
        Self { bits, gamma, sides, tilted_lambdas, convexity, maturity: Ball::from_exact(&question.maturity, bits) }
    }

    /// The coefficient of z in κ(z) that the curved parts leave out.
    pub fn slope(&self) -> Ball<R> {
        let shifted = self.sides.iter().filter(|side| side.is_shifted);
        shifted.fold(Ball::zero(self.bits), |sum, side| sum + side.slope() * side.sign)
    }

    /// amount · e^(−rate T).
    pub fn discounted(&self, amount: &Exact, rate: &Exact) -> Ball<R> {
        let amount = Ball::from_exact(amount, self.bits);
        if rate.is_zero() { amount } else { amount * (-Ball::from_exact(rate, self.bits) * &self.maturity).exp() }
    }
}

/// The rest of a question at one precision.
pub(crate) struct Setup<R> {
    /// x less the law's slope, so that κ(z) − zx = Σ curved(±z) − z · level.
    pub level: Ball<R>,
    /// The drift plus the law's slope, so that κ(z) + z · drift becomes Σ curved(±z) + z · this.
    pub drift: Ball<R>,
    pub rate: Ball<R>,
    /// factor · e^(−rate T).
    pub scale: Ball<R>,
    /// The residues at 0 and 1, or 0 where there is no pole.
    pub residues: [Ball<R>; 2],
    pub x: Ball<R>,
}

impl<R: Real> Setup<R> {
    /// `is_x_zero` says that x is known to be exactly 0.
    pub fn new(question: &Question, law: &LawSetup<R>, is_x_zero: bool) -> Self {
        let bits = law.bits;
        let (slope, zero) = (law.slope(), Ball::zero(bits));
        let (x, level, drift, rate) = match &question.argument {
            Argument::Given(x) => {
                let x = Ball::from_exact(x, bits);
                (x.clone(), x - slope, zero, Exact::zero())
            }
            Argument::Market(market) => {
                let log_strike = ln_ratio(&market.strike, &market.spot, bits);
                if is_x_zero {
                    (zero, -&slope, log_strike + slope, market.rate.clone())
                } else {
                    let carry = Ball::from_exact(&(&market.rate - &market.dividend), bits) * &law.maturity;
                    let drift = carry - &law.convexity;
                    let level = log_strike - &drift;
                    (slope + &level, level, drift, market.rate.clone())
                }
            }
        };
        let mut residues = [Ball::zero(bits), Ball::zero(bits)];
        for pole in question.weight.poles() {
            let (amount, rate) = question.residue(pole);
            residues[pole] = law.discounted(&amount, &rate);
        }
        let scale = law.discounted(&question.factor, &rate);
        Self { level, drift, rate: Ball::from_exact(&rate, bits), scale, residues, x }
    }

    /// The terms that make up the value less the integral that crosses at `other`.
    pub fn residues_from(&self, question: &Question, other: Crossing) -> impl Iterator<Item = Ball<R>> {
        question.residues_from(other).map(|(pole, count)| &self.residues[pole] * count)
    }
}

/// ln(top/bottom), with a small relative error also where the two are close.
pub(crate) fn ln_ratio<R: Real>(top: &Exact, bottom: &Exact, bits: u32) -> Ball<R> {
    let ratio = top.over(bottom);
    if (ratio.to_f64() - 1.0).abs() < 0.5 {
        Ball::from_exact(&(&ratio - &Exact::one()), bits).ln_1p()
    } else {
        Ball::from_exact(&ratio, bits).ln()
    }
}
