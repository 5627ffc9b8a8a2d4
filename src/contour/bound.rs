//! A rigorous bound on ∫ |e^ΔE w| |dδ| over a short curve, from its two ends alone.
//!
//! On a convex box where |ΔE″| ≤ M, ΔE differs from its linear interpolant along the chord by at most M · chord²/8,
//! and |ΔE′| ≤ |ΔE(b) − ΔE(a)| / chord + M · diameter. The curve stays within `sagitta` of the chord.

use crate::integral::Integrand;
use crate::law::Region;
use crate::real::{Ball, Complex, Interval, Mag, Real};

/// An upper bound on 2√2, the factor by which widening a box on all sides lengthens its diagonal.
const DIAGONAL_FACTOR: f64 = 3.0;

/// The exponent at one point.
pub(crate) struct Sample<R> {
    delta: Complex<R>,
    /// ΔE.
    exponent: Complex<R>,
    /// A box around the point.
    pub region: Region,
    /// A bound on |e^ΔE|, times any factor that is exponential in the curve's parameter.
    pub size: Mag,
}

impl<R: Real> Sample<R> {
    pub fn chord(&self, other: &Self) -> Complex<R> {
        self.delta.clone() - &other.delta
    }
}

/// The shape of a curve between two samples.
pub(crate) struct Arc {
    /// A bound on the distance from the curve to the chord.
    pub sagitta: Mag,
    /// A bound on how far the curve leaves the box that the samples span.
    pub slack: Mag,
    pub length: Mag,
    /// Whether, for a parameter from 0 to 1, `length` bounds the speed, and `sagitta` the distance to the chord's
    /// point of the same parameter.
    pub is_uniform: bool,
}

impl Arc {
    /// A bound on the mean, along the curve, of the geometric interpolant between two sizes, in units of the larger.
    pub fn mean(&self, a: Mag, b: Mag) -> Mag {
        if !self.is_uniform {
            return Mag::ONE;
        }
        let fall = a.max(b).div_down(a.min(b)).ln_bounds().0;
        Mag::ONE / Mag::new(fall.max(1.0))
    }
}

/// The integrand of one integral, for bounding it.
pub(crate) struct IntegrandBound<'a, R> {
    pub balls: &'a Integrand<Ball<R>>,
    /// The same in intervals.
    pub intervals: &'a Integrand<Interval>,
    pub tilted_x: &'a Ball<R>,
}

impl<R: Real> IntegrandBound<'_, R> {
    /// The exponent at δ, at the precision of δ.
    pub fn sample(&self, delta: Complex<R>) -> Sample<R> {
        let exponent = self.balls.cumulant.at(&delta) - &(delta.clone() * self.tilted_x);
        Sample { region: Region::around(&delta), size: Mag::exp(exponent.re.supremum()), delta, exponent }
    }

    /// A bound on |w| over a box.
    pub fn weight(&self, region: &Region) -> Mag {
        self.intervals.weight.size(region, &self.intervals.cumulant).size
    }

    /// A bound on the integrand's size at a sample.
    pub fn size_at(&self, sample: &Sample<R>) -> Mag {
        sample.size * self.weight(&sample.region)
    }

    /// A bound on ∫ |e^ΔE w| |dδ| over a curve from `a` to `b`.
    pub fn piece(&self, a: &Sample<R>, b: &Sample<R>, chord: &Complex<R>, arc: &Arc) -> Mag {
        let region = a.region.hull(&b.region, arc.slack);
        let second_derivative = self.intervals.cumulant.second_derivative(&region);
        let span = chord.upper();
        let diameter = span + arc.slack * Mag::new(DIAGONAL_FACTOR);
        let slope = (a.exponent.clone() - &b.exponent).upper() / chord.lower() + second_derivative * diameter;
        let excess = (second_derivative * span * span).times_power_of_two(-3) + slope * arc.sagitta;
        a.size.max(b.size) * arc.mean(a.size, b.size) * Mag::exp(excess.to_f64()) * self.weight(&region) * arc.length
    }
}
