//! A law's sides in doubles, with no exact arithmetic.

use super::law::side_inputs;
use super::{Input, Model};
use crate::Exact;

/// A `Side` in doubles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoughSide {
    pub sign: f64,
    pub intensity: f64,
    pub beta: f64,
    pub lambda: f64,
    /// The relative error of λ, in roundings.
    pub roundings: f64,
}

impl RoughSide {
    /// The plus side and the minus side.
    #[inline]
    pub fn of(model: &Model, maturity: f64) -> [Option<Self>; 2] {
        let find = |input| model.parameter(input).map(Exact::to_f64);
        let get = |input| find(input).unwrap_or(0.0);
        let Some([plus, minus]) = side_inputs(model.kind()) else {
            let (sigma, nu) = (get(Input::Sigma), get(Input::Nu));
            let (skew, spread) = (get(Input::Theta) * nu / 2.0, sigma * sigma * nu / 2.0);
            let sum = (skew * skew + spread).sqrt() + skew.abs();
            return [1.0, -1.0].map(|sign| {
                let lambda = if skew * sign < 0.0 { sum / spread } else { sum.recip() };
                Some(Self { sign, intensity: maturity / nu, beta: 0.0, lambda, roundings: 12.0 })
            });
        };
        [(1.0, plus), (-1.0, minus)].map(|(sign, [alpha, beta, lambda])| {
            Some(Self {
                sign,
                intensity: get(alpha) * maturity,
                beta: get(beta),
                lambda: find(lambda)?,
                roundings: 1.0,
            })
        })
    }
}
