//! A law as the parameters of its parts, and the exact facts that follow from theirs.

use super::cumulant::Cumulant;
use super::facts::Summand;
use super::formula::Formula;
use super::part::{Facts, Mass, Parameters, Support};
use super::parts::{OneOf, Part, Side, with_part};
use super::scalar::{Analytic, Scalar};
use super::strip::{Direction, Strip};

/// The law of a sum of independent parts, of which there is at least one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Law<N = Formula> {
    pub(super) parts: Vec<Part<N>>,
    /// Parts whose intensity is 0, but has a derivative in some variable. That derivative stands for the intensity.
    /// They add nothing to the cumulant, but its derivative has their strips and their supports.
    pub(super) emerging: Vec<Part<N>>,
}

impl<N> Law<N> {
    #[inline]
    pub(super) fn new(parts: Vec<Part<N>>) -> Self {
        Self { parts, emerging: Vec::new() }
    }
}

impl<N: Scalar> Law<N> {
    /// The law at `maturity` of the Lévy process that has these parts at the time 1.
    #[inline]
    pub fn of_levy_process(mut parts: Vec<Part<N>>, maturity: &N) -> Self {
        for part in &mut parts {
            let intensity = with_part!(part, part => part.intensity());
            *intensity = intensity.clone() * maturity;
        }
        Self::new(parts)
    }

    /// The law of a positive `factor` times the sum of these parts.
    pub fn dilated(parts: Vec<Part<N>>, factor: &N) -> Self {
        Self::new(parts.into_iter().map(|part| with_part!(part, part, wrap => wrap(part.dilated(factor)))).collect())
    }

    /// The distances from 0 to the ends of the strip.
    #[inline]
    pub fn strip(&self) -> Strip<N> {
        let parts = self.parts.iter().chain(&self.emerging);
        parts.map(|part| with_part!(part, part => part.strip())).fold(Strip::UNBOUNDED, Strip::intersect)
    }

    /// The sum of the emerging parts, if there are any.
    pub fn emerging(&self) -> Option<Self> {
        (!self.emerging.is_empty()).then(|| Self::new(self.emerging.clone()))
    }

    /// The mean number of jumps, if that is known to be finite.
    pub fn jump_count(&self) -> Option<N> {
        self.parts.iter().map(|part| with_part!(part, part => part.jump_count())).reduce(|a, b| Some(a? + &b?))?
    }

    /// The reduced cumulant, in the numbers that `convert` gives.
    #[inline]
    pub fn cumulant<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> Cumulant<S> {
        let parts = self.parts.iter().map(|part| with_part!(part, part, wrap => wrap(part.reduced(convert))));
        Cumulant::new(parts.collect(), self.strip().map(|_, distance| convert(distance)))
    }
}

impl<N: Scalar + PartialEq> Law<N> {
    /// Whether X and −X are known to have the same law.
    pub fn is_symmetric(&self) -> bool {
        self.is_mirror_image_of(self)
    }

    /// Whether X is known to have the law of minus the `other`.
    pub(super) fn is_mirror_image_of(&self, other: &Self) -> bool {
        let count = |law: &Self, wanted: &Part<N>| law.parts.iter().filter(|part| *part == wanted).count();
        let is_matched =
            |part: &Part<N>| count(other, &with_part!(part, part, wrap => wrap(part.mirrored()))) == count(self, part);
        self.parts.len() == other.parts.len() && self.parts.iter().all(is_matched)
    }
}

impl Law {
    /// The parts, if all are sides. This is how the series asks for the laws that it can do.
    pub fn as_sides(&self) -> Option<Vec<&Side<Formula>>> {
        self.parts.iter().map(|part| if let OneOf::Side(side) = part { Some(side) } else { None }).collect()
    }

    /// Where the law has its mass, if that is known of every part.
    pub fn support(&self) -> Option<Support> {
        let supports = self.parts.iter().chain(&self.emerging).map(|part| with_part!(part, part => part.support()));
        supports.reduce(|a, b| if a? == b? { a } else { Some(Support::WholeLine) })?
    }

    /// Whether the law has an atom, if that is known.
    pub fn mass(&self) -> Option<Mass> {
        let masses: Vec<_> = self.parts.iter().map(|part| with_part!(part, part => part.mass())).collect();
        if masses.iter().any(|mass| matches!(mass, Some(Mass::Diffuse))) {
            return Some(Mass::Diffuse);
        }
        let mut total = Formula::from(0);
        let mut limits = [Some(total.clone()), Some(total.clone())];
        for mass in masses {
            let Mass::CompoundPoisson { count, density_at_zero } = mass? else { return None };
            total = total + &count;
            for (limit, own) in limits.iter_mut().zip(density_at_zero) {
                *limit = limit.take().zip(own).map(|(limit, own)| limit + &own);
            }
        }
        Some(Mass::CompoundPoisson { count: total, density_at_zero: limits })
    }

    /// The derivative of the cumulant at 0, if it is finite. That of the order 1 may not be known as a formula.
    pub fn cumulant_of_order(&self, order: u32) -> Option<Formula> {
        if order % 2 == 1 && self.is_symmetric() {
            return Some(0.into());
        }
        let mut terms = self.parts.iter().map(|part| with_part!(part, part => part.cumulant_of_order(order)));
        terms.try_fold(Formula::from(0), |sum, term| Some(sum + &term?))
    }

    /// The mean, if it is known as a formula.
    pub fn mean(&self) -> Option<Formula> {
        self.cumulant_of_order(1)
    }

    /// The direction of a tail in which the moment of this order is infinite, if there is one.
    pub fn infinite_moment(&self, order: u32) -> Option<Direction> {
        let is_infinite = self.tail_index()?.compare_int(order.into())?.is_le();
        self.strip().ends().find(|(_, distance)| is_infinite && distance.is_zero()).map(|(direction, _)| direction)
    }

    /// If the strip ends at 0, one tail falls only as a power. This is then the least order of an infinite moment.
    pub fn tail_index(&self) -> Option<&Formula> {
        self.parts.iter().find_map(|part| with_part!(part, part => part.tail_index()))
    }

    /// The direction of a half line that is known to hold all the mass, apart from any atom at 0.
    pub fn half_line(&self) -> Option<Direction> {
        match self.support()? {
            Support::HalfLine(direction) => Some(direction),
            Support::WholeLine => None,
        }
    }

    /// The terms that add up to κ(1), if they are known.
    pub fn cumulant_at_one(&self) -> Option<Vec<Summand>> {
        let terms = self.parts.iter().map(|part| with_part!(part, part => part.cumulant_at_one()));
        Some(terms.collect::<Option<Vec<_>>>()?.concat())
    }

    /// The shape and the rate of each part that may have infinitely many jumps, if all those are known to be Gamma laws
    /// or their mirror images.
    pub fn gamma_laws(&self) -> Option<Vec<(&Formula, &Formula)>> {
        let is_finite =
            |part: &Part<Formula>| matches!(with_part!(part, part => part.mass()), Some(Mass::CompoundPoisson { .. }));
        self.parts
            .iter()
            .filter(|part| !is_finite(part))
            .map(|part| with_part!(part, part => part.gamma_law()))
            .collect()
    }
}
