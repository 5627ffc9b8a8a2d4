//! A rigorous bound on the integral from the end of the last node to infinity.
//!
//! The path may go on in any direction in which the integral converges. We take the better of two straight rays, one
//! upwards and one sideways. Along each, with a parameter τ ≥ 0, |dδ| and |w| grow at most exponentially in τ, times
//! a power of 1 + τ, and Re ΔE falls at least linearly. For a law with an atom there is a third way: the atom's share of
//! the integrand goes sideways, and the rest upwards.

use super::bound::IntegrandBound;
use crate::integral::Integrand;
use crate::law::{Decay, JumpDecay, Majorant, Ray, Region};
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
        let Integrand { cumulant, weight, .. } = self.intervals;
        let size = |ray| weight.size(&start.rays(ray), cumulant);
        let upwards = self.upwards(start, size(Ray::Upwards));
        let sideways =
            cumulant.slope_above(start.altitude()).map(|slope| self.sideways(start, size(Ray::Sideways), slope));
        let apart = cumulant.jump_decay(start).map(|jumps| self.atom_apart(start, jumps));
        // At τ = 0, |dδ/dτ| is the height on either ray.
        sideways.into_iter().chain(apart).fold(upwards, Mag::min) * start.im.upper()
    }

    /// The same for a law with an atom, once the first `removed` terms of e^ψ = e^(−Λ) (1 + φ + φ²/2 + …) have been
    /// taken out of the integrand. It is in units of |e^(−xδ)| at the starting point.
    pub fn tail_of_jumps(&self, start: &Region, removed: u32) -> Mag {
        let Some(jumps) = self.intervals.cumulant.jump_decay(start) else { return Mag::INFINITY };
        let size = (0..removed).fold(jumps.share, |size, _| size * jumps.size.min(Mag::ONE));
        size * self.jumps_upwards(start, jumps, removed) * start.im.upper()
    }

    /// The same for the first of those terms alone, less its factor e^(−Λ), which is below 1.
    pub fn tail_of_atom(&self, start: &Region) -> Mag {
        let jumps = self.intervals.cumulant.jump_decay(start);
        jumps.map_or(Mag::INFINITY, |jumps| self.atom_sideways(start, jumps) * start.im.upper())
    }

    /// The integral over τ of the atom's own weight sideways, where e^(−xδ) is all that falls.
    fn atom_sideways(&self, start: &Region, jumps: JumpDecay) -> Mag {
        let Integrand { cumulant, weight, .. } = self.intervals;
        self.sideways(start, weight.size_of_atom(&start.rays(Ray::Sideways), cumulant, jumps.count), Mag::ZERO)
    }

    /// The integral over τ of what is left of e^φ w straight up, in units of what is left of e^Φ.
    fn jumps_upwards(&self, start: &Region, jumps: JumpDecay, removed: u32) -> Mag {
        let Integrand { cumulant, weight, .. } = self.intervals;
        let size = weight.size_beside_atom(&start.rays(Ray::Upwards), cumulant, jumps.count + jumps.size);
        let rate = jumps.rate.mul_down(Mag::new(removed.into()));
        // The weight's growth and its decay are whole numbers, so nothing is lost if a tiny rate is all that is left.
        let rate = match weight.kind.repeated_poles().count() as f64 - size.growth.to_f64().round() - 1.0 {
            gain @ 0.0.. => rate.add_down(Mag::new(gain)),
            loss => rate.sub_down(Mag::new(loss)),
        };
        size.size * decaying_integral(rate, size.degree)
    }

    /// The integral over τ with the atom's share on one ray and the rest on the other, in units of |e^ΔE| at the start.
    /// There |e^ψ| is at least e^(−Λ − Φ).
    fn atom_apart(&self, start: &Region, jumps: JumpDecay) -> Mag {
        let rest = jumps.size.exp_m1() * self.jumps_upwards(start, jumps, 1);
        Mag::exp(jumps.size.to_f64()) * (self.atom_sideways(start, jumps) + rest)
    }

    /// The integral over τ straight up, where Im δ = t e^τ, for a weight with this bound.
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
        let rise: Mag = decays.iter().map(|decay| decay.rise).sum();
        let integral = weight.size * decays.iter().map(by_one).fold(by_all, Mag::min);
        if rise.is_zero() { integral } else { integral * Mag::exp(rise.to_f64()) }
    }

    /// The same along the ray on which Re δ moves by tτ towards the sign of the tilted x. There e^(−xδ) wins, if
    /// |x| is above a bound on the `slope` of the reduced cumulant.
    fn sideways(&self, start: &Region, weight: Majorant, slope: Mag) -> Mag {
        let rate = Interval::around(self.tilted_x).lower().sub_down(slope).mul_down(start.altitude());
        weight.size * decaying_integral(rate.sub_down(weight.growth), weight.degree)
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
