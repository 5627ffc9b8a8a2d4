//! A rigorous bound on ∫ |e^ΔE w| |dδ| over a short curve, from the two ends alone.
//!
//! On a convex box where |E″| ≤ bending, E differs from its linear interpolant along the chord by
//! at most bending · chord² / 8, and |E′| ≤ |E(b) − E(a)| / chord + bending · diameter. The curve
//! stays within `sagitta` of the chord.

use super::integrand::{Integrand, Wing};
use crate::real::{Ball, Complex, Mag, Real};

/// Re δ less a fixed real number.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// 0 where the sign is not known.
    sign: i32,
    lower: Mag,
    upper: Mag,
}

impl Gap {
    fn new<R: Real>(difference: &Ball<R>) -> Self {
        let sign = i32::from(difference.is_positive()) - i32::from(difference.is_negative());
        Self { sign, lower: difference.lower(), upper: difference.upper() }
    }

    /// The gap over the interval between two samples, widened by `slack`.
    fn hull(self, other: Self, slack: Mag) -> Self {
        let lower = if self.sign == other.sign { self.lower.min(other.lower).sub_down(slack) } else { Mag::ZERO };
        Self { sign: if lower.is_zero() { 0 } else { self.sign }, lower, upper: self.upper.max(other.upper) + slack }
    }
}

/// Where a point or a box is, relative to all singular points.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub height: Gap,
    pub poles: [Gap; 2],
    pub branches: [Gap; 2],
    pub origin: Gap,
}

impl Place {
    pub fn nearest(&self, gap: Gap) -> Mag {
        gap.lower.mul_down(gap.lower).add_down(self.height.lower.mul_down(self.height.lower)).sqrt_down()
    }

    pub fn farthest(&self, gap: Gap) -> Mag {
        (gap.upper * gap.upper + self.height.upper * self.height.upper).sqrt()
    }

    /// A lower bound on Im δ, or zero.
    pub fn altitude(&self) -> Mag {
        if self.height.sign > 0 { self.height.lower } else { Mag::ZERO }
    }

    pub fn hull(&self, other: &Self, slack: Mag) -> Self {
        let pair = |a: [Gap; 2], b: [Gap; 2]| [a[0].hull(b[0], slack), a[1].hull(b[1], slack)];
        Self {
            height: self.height.hull(other.height, slack),
            poles: pair(self.poles, other.poles),
            branches: pair(self.branches, other.branches),
            origin: self.origin.hull(other.origin, slack),
        }
    }
}

/// The exponent at one point.
pub(super) struct Sample<R> {
    delta: Complex<R>,
    /// ΔE = curved − level · δ.
    exponent: Complex<R>,
    pub place: Place,
    /// A bound on |e^ΔE|, times any weight that is exponential in the curve's parameter.
    pub size: Mag,
}

/// The shape of a curve between two samples.
pub(super) struct Arc {
    /// A bound on the distance from the curve to the chord.
    pub sagitta: Mag,
    /// A bound on how far the curve leaves the box that the samples span.
    pub slack: Mag,
    pub length: Mag,
    /// Whether, for a parameter from 0 to 1, `length` bounds the speed, and `sagitta` the distance
    /// to the chord's point of the same parameter.
    pub is_uniform: bool,
}

impl Arc {
    /// A bound on the mean, along the curve, of the geometric interpolant between two sizes, in units
    /// of the larger.
    pub fn mean(&self, a: Mag, b: Mag) -> Mag {
        if !self.is_uniform {
            return Mag::ONE;
        }
        let fall = a.max(b).div_down(a.min(b)).ln_bounds().0;
        Mag::ONE / Mag::new(fall.max(1.0))
    }
}

/// The integrand of one question, for bounding it at a low precision.
pub(super) struct Gauge<'a, R> {
    pub integrand: &'a Integrand<R>,
    pub level: &'a Ball<R>,
}

impl<R: Real> Sample<R> {
    pub fn chord(&self, other: &Self) -> Complex<R> {
        self.delta.clone() - &other.delta
    }
}

impl<R: Real> Gauge<'_, R> {
    pub fn place(&self, delta: &Complex<R>) -> Place {
        let wings = &self.integrand.wings;
        let branch = |index: usize| {
            let jumps = &wings[index.min(wings.len() - 1)].jumps;
            Gap::new(&(&delta.re * jumps.sign - &jumps.lambda))
        };
        let poles = self.integrand.poles.each_ref().map(|pole| Gap::new(&(&delta.re - pole)));
        Place { height: Gap::new(&delta.im), poles, branches: [branch(0), branch(1)], origin: Gap::new(&delta.re) }
    }

    pub fn sample(&self, delta: Complex<R>) -> Sample<R> {
        let exponent = self.integrand.curved(&delta) - &(delta.clone() * self.level);
        Sample { place: self.place(&delta), size: Mag::exp(exponent.re.supremum()), delta, exponent }
    }

    /// A bound on |E″| over a box, or infinity if the box touches a cut.
    fn bending(&self, place: &Place) -> Mag {
        let side = |(wing, gap): (&Wing<R>, Gap)| {
            if gap.sign >= 0 && place.altitude().is_zero() {
                return Mag::INFINITY;
            }
            let distance = place.nearest(gap);
            wing.jumps.curvature.upper() * distance.powf(wing.beta) / distance.mul_down(distance)
        };
        self.integrand.wings.iter().zip(place.branches).map(side).sum()
    }

    /// A bound on |w| over a box, leaving theta's factor aside.
    fn rational_weight(&self, place: &Place) -> Mag {
        self.integrand.weight.powers().into_iter().zip(place.poles).fold(Mag::ONE, |size, (power, gap)| match power {
            1 => size * place.farthest(gap),
            -1 => size / place.nearest(gap),
            _ => size,
        })
    }

    /// A bound on |w| over a box on which |ΔE| ≤ `exponent`.
    fn weight(&self, place: &Place, exponent: impl FnOnce() -> Mag) -> Mag {
        let Some(theta) = &self.integrand.theta else { return self.rational_weight(place) };
        let linear = (&theta.slope + self.level).upper() * place.farthest(place.origin);
        self.rational_weight(place) * (theta.constant.upper() + (exponent() + linear) / theta.maturity.lower())
    }

    /// A bound on |w| over a convex box that holds δ = 0, from no samples.
    pub fn crude_weight(&self, place: &Place) -> Mag {
        // |ΔE′(0)| ≤ |level| + Σ |height| / distance.
        let wings = self.integrand.wings.iter().map(|wing| wing.jumps.height.upper() / wing.jumps.lambda.lower());
        let (slope, reach) = (self.level.upper() + wings.sum(), place.farthest(place.origin));
        self.weight(place, || (slope + self.bending(place) * reach) * reach)
    }

    /// The integrand's size at a sample.
    pub fn size_at(&self, sample: &Sample<R>) -> Mag {
        sample.size * self.weight(&sample.place, || sample.exponent.upper())
    }

    /// A bound on ∫ |e^ΔE w| |dδ| over a curve from `a` to `b`.
    pub fn piece(&self, a: &Sample<R>, b: &Sample<R>, chord: &Complex<R>, arc: &Arc) -> Mag {
        let place = a.place.hull(&b.place, arc.slack);
        let (bending, span) = (self.bending(&place), chord.upper());
        let diameter = span + arc.slack * Mag::new(3.0);
        let slope = (a.exponent.clone() - &b.exponent).upper() / chord.lower() + bending * diameter;
        let excess = (bending * span * span).times_power_of_two(-3) + slope * arc.sagitta;
        let weight = self.weight(&place, || a.exponent.upper().max(b.exponent.upper()) + excess);
        a.size.max(b.size) * arc.mean(a.size, b.size) * Mag::exp(excess.to_f64()) * weight * arc.length
    }
}
