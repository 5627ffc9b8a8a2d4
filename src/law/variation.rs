//! The derivative of a reduced cumulant in one variable, such as the maturity of a Sato process.

use super::cumulant::Cumulant;
use super::dual::Dual;
use super::part::{Bounds, OnRealAxis, Quotient, Rates, Tilted, Varying};
use super::parts::{OneOf, with_part};
use super::region::{Majorant, Region};
use super::scalar::{Analytic, ComplexOver};
use super::strip::Point;
use crate::real::{Approx, Interval};

/// The function ∂ψ(δ), where the variable moves the law's parameters and δ stays where it is.
#[derive(Clone, Debug)]
pub(crate) struct Variation<S> {
    cumulant: Cumulant<Dual<S>>,
    /// One for each part.
    rates: Vec<Rates<S>>,
}

impl<S> Variation<S> {
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> Variation<T> {
        Variation {
            cumulant: self.cumulant.map(&|number: &Dual<S>| number.map(convert)),
            rates: self.rates.iter().map(|rates| rates.each_ref().map(convert)).collect(),
        }
    }
}

impl<S: Analytic> Variation<S> {
    pub fn new(cumulant: Cumulant<Dual<S>>) -> Self {
        Self { rates: cumulant.parts.iter().map(|part| with_part!(part, part => part.rates())).collect(), cumulant }
    }

    /// The same function seen from a real point, which does not move with the variable. The strip's ends do.
    pub fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        let strip = self.cumulant.strip.map(|direction, end| Dual {
            value: point.distance(direction).clone(),
            derivative: end.derivative.clone(),
        });
        let Tilted { value, slope, reduced } =
            self.cumulant.tilted(&Point { z: Dual::constant(point.z.clone()), strip });
        Tilted { value: value.derivative, slope: slope.derivative, reduced: Self::new(reduced) }
    }

    /// ∂ψ(δ), where the parts of `cumulant`, which is ψ itself, have these `values`.
    pub fn at<C: ComplexOver<S>>(&self, cumulant: &Cumulant<S>, delta: &Quotient<C>, values: &[C]) -> C {
        let parts = cumulant.parts.iter().zip(&self.rates).zip(values);
        let terms = parts.map(|((part, rates), value)| with_part!(part, part => part.variation(rates, delta, value)));
        terms.reduce(|sum, term| sum + &term).expect("a law has a part")
    }
}

impl Variation<Interval> {
    /// A bound on |∂ψ| over a region, where `cumulant` is ψ itself.
    pub fn size(&self, cumulant: &Cumulant<Interval>, region: &Region) -> Majorant {
        let parts = cumulant.parts.iter().zip(&self.rates);
        let sizes = parts.map(|(part, rates)| with_part!(part, part => part.variation_size(rates, region)));
        sizes.reduce(|sum, size| sum + size).expect("a law has a part")
    }
}

impl Variation<Approx> {
    /// Roughly |∂ψ| / |ψ|, for plans.
    pub fn relative_size(&self) -> f64 {
        self.rates.iter().flatten().map(|rate| rate.value.abs()).fold(0.0, f64::max)
    }
}
