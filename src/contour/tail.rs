//! A rigorous bound on the integral from the end of the last node to infinity.
//!
//! The path may go on in any direction in which the integral converges. We take the better of two straight rays, one
//! upwards and one sideways. Along each, with a parameter τ ≥ 0, |dδ| and |w| grow at most exponentially in τ, times
//! a power of 1 + τ, and Re ΔE falls at least linearly.

use super::bound::IntegrandBound;
use crate::law::{Decay, Majorant, Region};
use crate::real::{Interval, Mag, Real};

/// A bound on ∫ (1 + τ)^degree e^(−rate · τ) dτ over τ ≥ 0. Integrating by parts lowers the degree by one.
fn decaying_integral(rate: Mag, degree: u32) -> Mag {
    (1..=degree).fold(Mag::ONE / rate, |lower, degree| (Mag::ONE + lower * Mag::new(degree.into())) / rate)
}

impl<R: Real> IntegrandBound<'_, R> {
    /// A bound on |∫ e^ΔE w dδ| from any point of the box `start` to infinity, in units of |e^ΔE| at that point.
    pub fn tail(&self, start: &Region) -> Mag {
        if start.altitude().is_zero() {
            return Mag::INFINITY;
        }
        let weight = self.intervals.weight.size(&start.rays(), &self.intervals.cumulant);
        let integral = self.upwards(start, weight).min(self.sideways(start, weight));
        // At τ = 0, |dδ/dτ| is the height on either ray.
        weight.size * start.im.upper() * integral
    }

    /// The integral over τ straight up, where Im δ = t e^τ, in units of the integrand's bound at τ = 0.
    fn upwards(&self, start: &Region, weight: Majorant) -> Mag {
        let Some(decays) = self.intervals.cumulant.decays_upwards(start) else { return Mag::INFINITY };
        // |dδ/dτ| grows as e^τ.
        let growth = weight.growth + Mag::ONE;
        let total_rate = decays.iter().fold(self.intervals.weight.decay_upwards(), |sum, own| sum.add_down(own.rate));
        let by_all = decaying_integral(total_rate.sub_down(growth), weight.degree);
        let by_one = |decay: &Decay| {
            // From τ = onset on, this part's rate alone exceeds growth + 1.
            let onset = Mag::new(((growth + Mag::ONE) / decay.rate).ln_bounds().1.max(0.0)) / decay.power;
            let polynomial = (0..weight.degree).fold(Mag::ONE, |product, _| product * (onset + Mag::ONE));
            Mag::exp((growth * onset).to_f64()) * polynomial * (onset + decaying_integral(Mag::ONE, weight.degree))
        };
        decays.iter().map(by_one).fold(by_all, Mag::min)
    }

    /// The same along the ray on which Re δ moves by tτ towards the sign of the tilted x. There e^(−xδ) wins, if
    /// |x| is above the slope of the reduced cumulant.
    fn sideways(&self, start: &Region, weight: Majorant) -> Mag {
        let altitude = start.altitude();
        let Some(slope) = self.intervals.cumulant.slope_above(altitude) else { return Mag::INFINITY };
        let rate = Interval::around(self.tilted_x).lower().sub_down(slope).mul_down(altitude);
        decaying_integral(rate.sub_down(weight.growth), weight.degree)
    }

    /// A bound on the whole integral along the vertical through z₀, from δ = 0 upwards. On that line e^ΔE is a
    /// characteristic function, so |e^ΔE| ≤ 1. The tail may start at any of `heights`.
    pub fn whole_vertical(&self, heights: impl Iterator<Item = f64>) -> Mag {
        let bound = |height: f64| {
            let top = Region::new(Interval::ZERO, Interval::point(Mag::new(height).to_wide()));
            let segment = Region::new(Interval::ZERO, top.im.hull(Interval::ZERO));
            self.weight(&segment) * Mag::new(height) + self.tail(&top)
        };
        heights.map(bound).fold(Mag::INFINITY, Mag::min)
    }
}
