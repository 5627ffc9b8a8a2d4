//! The integrals that share one hyperbola, as their distinct weights and their distinct x.

use std::cell::Cell;

use super::plan::Member;
use crate::integral::{Integrand, LawNumbers, PayoutNumbers, ShiftedWeight};
use crate::law::Point;
use crate::real::{Ball, Interval, Mag, Real};

/// One member, by the indices of its x and of its weight.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    pub x: usize,
    pub weight: usize,
}

pub(super) struct Rungs<R> {
    /// In order.
    pub tilted_xs: Vec<Ball<R>>,
    pub weights: Vec<ShiftedWeight<Ball<R>>>,
    /// For each weight, a rough size of its factor. The one bound for all weights is in these units.
    units: Vec<Mag>,
    /// In the order of their x.
    pub rungs: Vec<Rung>,
}

/// An integrand and its rungs in a backend's light type `L`.
pub(super) struct Light<L> {
    pub integrand: Integrand<Ball<L>>,
    pub rungs: Rungs<L>,
}

impl<R: Real> Rungs<R> {
    /// `integrand` is that of the first member, seen from `origin`.
    pub fn new(
        members: &[Member],
        law: &LawNumbers<Ball<R>>,
        payouts: &[PayoutNumbers<Ball<R>>],
        integrand: &Integrand<Ball<R>>,
        origin: &Point<Ball<R>>,
    ) -> Self {
        let weights = vec![integrand.weight.clone()];
        let units = vec![Mag::exp(members[0].estimate.ln_gain)];
        let mut all = Self { tilted_xs: Vec::new(), weights, units, rungs: Vec::new() };
        for (index, (Member { integral, estimate }, payout)) in members.iter().zip(payouts).enumerate() {
            if index == 0 || members[index - 1].integral.payout.argument != integral.payout.argument {
                all.tilted_xs.push(integrand.tilted_x(&payout.reduced_x));
            }
            let weight = all.weights.iter().position(|known| known.kind == integral.weight()).unwrap_or_else(|| {
                all.weights.push(integrand.shift(&integral.weight_balls(law, payout), origin));
                all.units.push(Mag::exp(estimate.ln_gain));
                all.weights.len() - 1
            });
            all.rungs.push(Rung { x: all.tilted_xs.len() - 1, weight });
        }
        if let [only] = &mut all.units[..] {
            *only = Mag::ONE;
        }
        all
    }

    /// The integrand and the rungs in the backend's light type, if it has one and all their numbers are in its range.
    pub fn to_light(&self, integrand: &Integrand<Ball<R>>) -> Option<Light<R::Light>> {
        let is_in_range = Cell::new(true);
        let convert = |ball: &Ball<R>| {
            ball.to_light().unwrap_or_else(|| {
                is_in_range.set(false);
                Ball::unknown(53)
            })
        };
        let tilted_xs = self.tilted_xs.iter().map(Ball::to_light).collect::<Option<_>>()?;
        let weights = self.weights.iter().map(|weight| weight.map(&convert)).collect();
        let rungs = Rungs { tilted_xs, weights, units: self.units.clone(), rungs: self.rungs.clone() };
        let light = Light { integrand: integrand.map(&convert), rungs };
        is_in_range.get().then_some(light)
    }

    /// The integrand in intervals, with a weight whose bounds hold for every weight in its unit.
    pub fn envelope(&self, integrand: &Integrand<Ball<R>>) -> Integrand<Interval> {
        let mut intervals = integrand.map(&Interval::around);
        if self.weights.len() > 1 {
            let weights = self.weights.iter().map(|weight| weight.map(&Interval::around));
            intervals.weight = ShiftedWeight::envelope(weights.zip(self.units.iter().copied()));
        }
        intervals
    }

    /// For each x, the error that the envelope must keep to, so that each member keeps to its own.
    pub fn tolerances(&self, ln_tolerances: &[f64]) -> Vec<Mag> {
        let mut least = vec![Mag::INFINITY; self.tilted_xs.len()];
        for (rung, ln_tolerance) in self.rungs.iter().zip(ln_tolerances) {
            least[rung.x] = least[rung.x].min(Mag::exp(*ln_tolerance) / self.units[rung.weight]);
        }
        least
    }

    /// Each member's error, from that of the envelope at each x.
    pub fn errors(&self, of_envelope: &[Mag]) -> impl Iterator<Item = Mag> {
        self.rungs.iter().map(|rung| of_envelope[rung.x] * self.units[rung.weight])
    }
}
