//! A rigorous bound on the integral from the last node's end to infinity.
//!
//! The path may go on in any direction in which the integral converges. We take the better of two
//! straight ones. Along each, with a parameter τ ≥ 0, |dδ| and |w| grow at most exponentially in τ
//! (times 1 + τ for theta), and Re E falls at least linearly.

use super::piece::{Gauge, Place};
use crate::real::{Mag, Real};

/// |w| ≤ size · (1 + τ) · e^(growth · τ) on both paths, before the gain from poles.
struct WeightBound {
    size: Mag,
    growth: Mag,
}

/// A bound on ∫ (1 + τ) e^(−rate · τ) dτ, or on the same without 1 + τ.
fn decaying_integral(rate: Mag, is_theta: bool) -> Mag {
    let plain = Mag::ONE / rate;
    if is_theta { plain + plain * plain } else { plain }
}

impl<R: Real> Gauge<'_, R> {
    /// A bound on |∫ e^ΔE w dδ| from `place` to infinity, in units of |e^ΔE| at its start.
    pub fn tail(&self, place: &Place) -> Mag {
        if place.altitude().is_zero() {
            return Mag::INFINITY;
        }
        let weight = self.weight_bound(place);
        let integral = self.upwards(place, weight.growth).min(self.sideways(place, weight.growth));
        weight.size * place.farthest(place.origin) * integral
    }

    fn weight_bound(&self, place: &Place) -> WeightBound {
        let (mut size, mut growth) = (Mag::ONE, Mag::ZERO);
        for (power, gap) in self.integrand.weight.powers().into_iter().zip(place.poles) {
            match power {
                1 => (size, growth) = (size * place.farthest(gap), growth + Mag::ONE),
                -1 => size = size / place.altitude(),
                _ => {}
            }
        }
        if let Some(theta) = &self.integrand.theta {
            let mut change = theta.slope.upper() * place.farthest(place.origin);
            let mut power = if theta.slope.is_zero() { Mag::ZERO } else { Mag::ONE };
            for (wing, gap) in self.integrand.wings.iter().zip(place.branches) {
                // |(u^bend − 1) / bend| ≤ |ln u| max(1, |u|^bend).
                let jumps = &wing.jumps;
                let (most, least) =
                    (place.farthest(gap) / jumps.lambda.lower(), place.altitude().div_down(jumps.lambda.upper()));
                let logarithm = Mag::new(most.ln_bounds().1).max(Mag::new(least.ln_bounds().0)) + Mag::new(3.2);
                let bent = Mag::ONE.max(most.powf(jumps.bend.range())).max(least.powf(jumps.bend.range()));
                change += jumps.height.upper() * logarithm * bent * if jumps.is_shifted { most } else { Mag::ONE };
                power = power.max(jumps.beta.upper()).max(if jumps.is_shifted { Mag::ONE } else { Mag::ZERO });
            }
            (size, growth) = (size * (theta.constant.upper() + change / theta.maturity.lower()), growth + power);
        }
        WeightBound { size, growth }
    }

    /// Straight up, with Im δ = t e^τ. Each side makes Re E fall at a rate of at least
    /// curvature · t² · distance^(β − 2) · e^(βτ), and each pole gains e^(−τ).
    fn upwards(&self, place: &Place, growth: Mag) -> Mag {
        let (weight, altitude) = (self.integrand.weight, place.altitude());
        let (growth, mut rate) = (growth + Mag::ONE, Mag::new(weight.poles().count() as f64));
        let mut best = Mag::INFINITY;
        for (wing, gap) in self.integrand.wings.iter().zip(place.branches) {
            let distance = place.farthest(gap);
            let sine = altitude.div_down(distance);
            let power = Mag::ONE.div_down(distance.powf((-wing.beta.1, -wing.beta.0)));
            let own = wing.jumps.curvature.lower().mul_down(power).mul_down(sine).mul_down(sine);
            rate = rate.add_down(own);
            // Past τ = onset this side's rate alone exceeds growth + 1.
            let onset = Mag::new(((growth + Mag::ONE) / own).ln_bounds().1.max(0.0)) / wing.jumps.beta.lower();
            let span = onset + Mag::new(2.0);
            best = best.min(Mag::exp((growth * onset).to_f64()) * span * span);
        }
        best.min(decaying_integral(rate.sub_down(growth), weight.is_theta))
    }

    /// Level with the start, towards the sign of x, with Re δ moving by t τ. This needs every β < 1.
    /// Then |κ′| ≤ Σ curvature · t^(β − 1) / (1 − β), and −zx wins if |x| is larger.
    fn sideways(&self, place: &Place, growth: Mag) -> Mag {
        let altitude = place.altitude();
        let mut rate = self.level.lower().mul_down(altitude).sub_down(growth);
        for wing in &self.integrand.wings {
            if wing.jumps.is_shifted {
                return Mag::INFINITY;
            }
            let codegree = Mag::ONE.sub_down(wing.jumps.beta.upper());
            rate = rate.sub_down(wing.jumps.curvature.upper() * altitude.powf(wing.beta) / codegree);
        }
        decaying_integral(rate, self.integrand.weight.is_theta)
    }
}
