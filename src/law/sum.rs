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
    parts: Vec<Part<N>>,
}

impl<N: Scalar> Law<N> {
    /// The law at `maturity` of the Lévy process that has these parts at the time 1.
    #[inline]
    pub fn of_levy_process(parts: Vec<Part<N>>, maturity: &N) -> Self {
        let at_maturity = |part: Part<N>| with_part!(part, part, wrap => wrap(part.at_maturity(maturity)));
        Self { parts: parts.into_iter().map(at_maturity).collect() }
    }

    /// The law of a positive `factor` times the sum of these parts.
    pub fn dilated(parts: Vec<Part<N>>, factor: &N) -> Self {
        Self {
            parts: parts.into_iter().map(|part| with_part!(part, part, wrap => wrap(part.dilated(factor)))).collect(),
        }
    }

    /// The distances from 0 to the ends of the strip.
    #[inline]
    pub fn strip(&self) -> Strip<N> {
        self.parts.iter().map(|part| with_part!(part, part => part.strip())).fold(Strip::UNBOUNDED, Strip::intersect)
    }

    /// The reduced cumulant, in the numbers that `convert` gives.
    #[inline]
    pub fn cumulant<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> Cumulant<S> {
        let parts = self.parts.iter().map(|part| with_part!(part, part, wrap => wrap(part.reduced(convert))));
        Cumulant::new(parts.collect(), self.strip().map(|_, distance| convert(distance)))
    }
}

impl Law {
    /// The parts, if all are sides. This is how the series asks for the laws that it can do.
    pub fn as_sides(&self) -> Option<Vec<&Side<Formula>>> {
        self.parts.iter().map(|part| if let OneOf::Side(side) = part { Some(side) } else { None }).collect()
    }

    /// Where the law has its mass, if that is known of every part.
    pub fn support(&self) -> Option<Support> {
        let supports = self.parts.iter().map(|part| with_part!(part, part => part.support()));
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

    /// The mean, if it is known as a formula.
    pub fn mean(&self) -> Option<Formula> {
        if self.is_symmetric() {
            return Some(0.into());
        }
        self.parts.iter().try_fold(Formula::from(0), |sum, part| Some(sum + &with_part!(part, part => part.mean())?))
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

    /// Whether X and −X are known to have the same law.
    pub fn is_symmetric(&self) -> bool {
        let count = |wanted: &Part<Formula>| self.parts.iter().filter(|part| *part == wanted).count();
        self.parts.iter().all(|part| {
            let mirrored: Option<Part<Formula>> = with_part!(part, part, wrap => part.mirrored().map(wrap));
            mirrored.is_some_and(|mirrored| count(&mirrored) == count(part))
        })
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
