//! A law as the parameters of its parts, and the exact facts that follow from theirs.

use super::cumulant::Cumulant;
use super::facts::Summand;
use super::formula::Formula;
use super::part::{Facts, Parameters, Support};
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

    /// The direction of a half line that is known to hold all the mass, with none of it at 0.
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

    /// The shape and the rate of each part, if all are known to be Gamma laws or their mirror images.
    pub fn gamma_laws(&self) -> Option<Vec<(&Formula, &Formula)>> {
        self.parts.iter().map(|part| with_part!(part, part => part.gamma_law())).collect()
    }
}
