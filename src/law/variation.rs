//! The derivative of a reduced cumulant in one variable: a parameter, or the maturity of a Sato process.

use super::cumulant::Cumulant;
use super::dual::Dual;
use super::over::ComplexOver;
use super::part::{Bounds, OnRealAxis, Quotient, Rates, Term, Tilted, Varying};
use super::parts::{OneOf, PartCumulant, with_part};
use super::region::{Majorant, Region};
use super::scalar::Analytic;
use super::strip::Point;
use crate::real::{Approx, Interval, Mag};

/// The function ∂ψ(δ), where the variable moves the law's parameters and δ stays where it is.
#[derive(Clone, Debug)]
pub(crate) struct Variation<S> {
    /// One for each part.
    rates: Vec<Rates<S>>,
    /// The cumulant of the law's emerging parts. It is a further term of ∂ψ, which `add_to` leaves out.
    pub emerging: Option<Cumulant<S>>,
    /// For each part, whether it is in `moving`.
    is_moving: Vec<bool>,
    /// The parts of ψ that have a derivative, in dual numbers. They are only kept until the tilt.
    moving: Option<Cumulant<Dual<S>>>,
}

impl<S> Variation<S> {
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> Variation<T> {
        Variation {
            rates: self.rates.iter().map(|rates| rates.each_ref().map(convert)).collect(),
            is_moving: self.is_moving.clone(),
            emerging: self.emerging.as_ref().map(|cumulant| cumulant.map(convert)),
            moving: self.moving.as_ref().map(|cumulant| cumulant.map(&|number: &Dual<S>| number.map(convert))),
        }
    }

    /// Each part of `cumulant`, which is ψ itself, with its rates.
    fn parts<'a>(&'a self, cumulant: &'a Cumulant<S>) -> impl Iterator<Item = (&'a PartCumulant<S>, &'a Rates<S>)> {
        cumulant.parts.iter().zip(&self.rates)
    }
}

/// The rates of every part, where `moving` has only those for which `is_moving` is true.
fn rates_of<S: Analytic>(moving: &Cumulant<Dual<S>>, is_moving: &[bool]) -> Vec<Rates<S>> {
    let mut rates: Vec<_> = moving.parts.iter().map(|part| with_part!(part, part => part.rates())).collect();
    for index in (0..is_moving.len()).filter(|&index| !is_moving[index]) {
        rates.insert(index, std::array::from_fn(|_| rates[0][0].integer(0)));
    }
    rates
}

impl<S: Analytic> Variation<S> {
    /// The variation of a law all of whose parts are in `moving`.
    pub fn new(moving: Cumulant<Dual<S>>) -> Self {
        let is_moving = vec![true; moving.parts.len()];
        Self::of_some_parts(moving, is_moving, None)
    }

    /// `moving` has only the parts for which `is_moving` is true.
    pub fn of_some_parts(moving: Cumulant<Dual<S>>, is_moving: Vec<bool>, emerging: Option<Cumulant<S>>) -> Self {
        Self { rates: rates_of(&moving, &is_moving), is_moving, emerging, moving: Some(moving) }
    }

    /// The same function seen from a real point, which does not move with the variable. The strip's ends do.
    pub fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        let moving = self.moving.as_ref().expect("a variation is tilted only once");
        let strip = moving.strip.map(|direction, end| Dual {
            value: point.distance(direction).clone(),
            derivative: end.derivative.clone(),
        });
        let Tilted { value, slope, reduced } = moving.tilted(&Point { z: Dual::constant(point.z.clone()), strip });
        let (mut value, mut slope) = (value.derivative, slope.derivative);
        let emerging = self.emerging.as_ref().map(|cumulant| cumulant.tilted(point));
        if let Some(emerging) = &emerging {
            value = value + &emerging.value;
            slope = slope + &emerging.slope;
        }
        let emerging = emerging.map(|tilted| tilted.reduced);
        Tilted {
            value,
            slope,
            reduced: Self { rates: rates_of(&reduced, &self.is_moving), is_moving: Vec::new(), emerging, moving: None },
        }
    }

    /// `sum` + ∂ψ(δ), without any emerging parts. The parts of `cumulant`, which is ψ itself, have these `terms` there.
    #[inline(always)]
    pub fn add_to<C: ComplexOver<S>>(
        &self,
        mut sum: C,
        cumulant: &Cumulant<S>,
        delta: &Quotient<C>,
        terms: &[Term<C>],
    ) -> C {
        for ((part, rates), term) in self.parts(cumulant).zip(terms) {
            if !rates.iter().all(S::is_zero) {
                sum = sum + &with_part!(part, part => part.variation(rates, delta, term));
            }
        }
        sum
    }

    /// ∂φ(δ) on a spiral, where the parts have these `terms` and jump transforms. It is `None` unless all have one.
    pub fn of_jumps<C: ComplexOver<S>>(
        &self,
        cumulant: &Cumulant<S>,
        delta: &Quotient<C>,
        terms: &[Term<C>],
        jumps: &[C],
    ) -> Option<C> {
        let parts = self.parts(cumulant).zip(terms).zip(jumps);
        let products = parts.map(|(((part, rates), term), jumps)| {
            Some(with_part!(part, part => part.jump_variation(rates, delta, term))? * jumps)
        });
        products.reduce(|sum, product| Some(sum? + &product?))?.filter(|_| self.emerging.is_none())
    }

    /// ∂Λ, if every part has finitely many jumps.
    pub fn of_count(&self, cumulant: &Cumulant<S>) -> Option<S> {
        let own = |(part, rates): (&PartCumulant<S>, _)| with_part!(part, part => Some(part.count_variation(rates)? * &part.atom()?.count));
        self.parts(cumulant).map(own).reduce(|sum, own| Some(sum? + &own?))?.filter(|_| self.emerging.is_none())
    }

    /// The coefficients of 1, δ and δ² that stand for ∂ψ in the term of `jumps` jumps of a Poisson sum, if the law has one.
    /// A factor φ turns the term before into `jumps` times this one.
    pub fn in_poisson_term(&self, cumulant: &Cumulant<S>, jumps: &S) -> Option<[S; 3]> {
        let [mut constant, mut linear, mut quadratic] = [0; 3].map(|zero| jumps.integer(zero));
        for (part, [of_intensity, of_mean, of_variance, _]) in self.parts(cumulant) {
            match part {
                OneOf::Brownian(brownian) => quadratic = quadratic + &(brownian.variance.clone() * of_intensity / 2),
                OneOf::NormalJumps(own) => {
                    constant = constant + &((jumps.clone() - &own.count) * of_intensity);
                    linear = linear + &(jumps.clone() * of_mean);
                    quadratic = quadratic + &(jumps.clone() * of_variance / 2);
                }
                _ => return None,
            }
        }
        self.emerging.is_none().then_some([constant, linear, quadratic])
    }
}

impl Variation<Interval> {
    /// A bound on |∂ψ| over a region, where `cumulant` is ψ itself. It is infinite on a box that may meet the cut of
    /// an emerging part.
    pub fn size(&self, cumulant: &Cumulant<Interval>, region: &Region) -> Majorant {
        let of_emerging = match &self.emerging {
            None => Majorant::constant(Mag::ZERO),
            Some(emerging) if emerging.second_derivative(region).is_finite() || !region.is_box() => {
                emerging.size(region)
            }
            Some(_) => Majorant::constant(Mag::INFINITY),
        };
        let moving = self.parts(cumulant).filter(|(_, rates)| rates.iter().any(|rate| !rate.upper().is_zero()));
        moving
            .fold(of_emerging, |sum, (part, rates)| sum + with_part!(part, part => part.variation_size(rates, region)))
    }

    /// A bound on the derivatives of ln Λ and of ln φ for every part at once.
    pub fn size_for_jumps(&self, cumulant: &Cumulant<Interval>, region: &Region) -> Majorant {
        let start = Majorant::constant(if self.emerging.is_some() { Mag::INFINITY } else { Mag::ZERO });
        let parts = self.parts(cumulant);
        parts.fold(start, |sum, (part, rates)| sum + with_part!(part, part => part.jump_variation_size(rates, region)))
    }

    /// The variation in which each rate has been `merged` with that of the `other`.
    pub fn merged(mut self, other: &Self, merged: impl Fn(Interval, Interval) -> Interval) -> Self {
        for (rate, other) in self.rates.iter_mut().flatten().zip(other.rates.iter().flatten()) {
            *rate = merged(*rate, *other);
        }
        self
    }
}

impl Variation<Approx> {
    /// Roughly |∂ψ| / |ψ|, for plans.
    pub fn relative_size(&self) -> f64 {
        self.rates.iter().flatten().map(|rate| rate.value.abs()).fold(0.0, f64::max)
    }
}
