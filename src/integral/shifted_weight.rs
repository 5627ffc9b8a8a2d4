//! A weight with its numbers, as a function of δ = z − z₀ for some real z₀: its values and its bounds.

use std::cmp::Ordering;
use std::ops::Mul;

use num_complex::Complex64;

use super::weight::{Pole, Power, Weight};
use crate::law::{Analytic, ComplexOver, Cumulant, Majorant, Point, Quotient, Region, Variation};
use crate::real::{Approx, Ball, Complex, Interval, Mag, Real};

/// The factor that a derivative brings down:
///
/// ```text
/// constant + slope · δ + multiple · ψ(δ) + variation(δ)
/// ```
///
/// Here ψ is the reduced cumulant seen from z₀. A derivative of ψ that is no multiple of it is a variation.
#[derive(Clone, Debug)]
pub(super) struct DerivativeFactor<S> {
    pub constant: S,
    pub slope: S,
    pub multiple: S,
    pub variation: Option<Variation<S>>,
}

impl<S: Analytic> DerivativeFactor<S> {
    /// The same function, after ψ(z + δ) has been written as value + slope · δ + a new ψ(δ), for the z of the point.
    fn shifted(&self, point: &Point<S>, value: &S, slope: &S) -> Self {
        let mut constant = self.slope.clone() * &point.z + &(value.clone() * &self.multiple) + &self.constant;
        let mut slope = slope.clone() * &self.multiple + &self.slope;
        let tilted = self.variation.as_ref().map(|variation| variation.tilted(point));
        if let Some(tilted) = &tilted {
            constant = constant + &tilted.value;
            slope = slope + &tilted.slope;
        }
        Self { constant, slope, multiple: self.multiple.clone(), variation: tilted.map(|tilted| tilted.reduced) }
    }
}

/// A weight in numbers of the type `S`.
#[derive(Clone, Debug)]
pub(crate) struct ShiftedWeight<S> {
    pub kind: Weight,
    /// The δ of z = 0 and of z = 1.
    poles: [S; 2],
    derivative: Option<DerivativeFactor<S>>,
}

impl<S> ShiftedWeight<S> {
    /// The δ of a point at which the weight may have a pole.
    pub fn pole(&self, pole: Pole) -> &S {
        &self.poles[pole as usize]
    }

    /// The multiple of ψ in the derivative's factor, if there is such a factor.
    pub fn multiple(&self) -> Option<&S> {
        self.derivative.as_ref().map(|factor| &factor.multiple)
    }

    /// Whether the weight depends on the law in any other way than through that multiple.
    pub fn has_variation(&self) -> bool {
        self.derivative.as_ref().is_some_and(|factor| factor.variation.is_some())
    }

    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> ShiftedWeight<T> {
        let derivative = self.derivative.as_ref().map(|factor| DerivativeFactor {
            constant: convert(&factor.constant),
            slope: convert(&factor.slope),
            multiple: convert(&factor.multiple),
            variation: factor.variation.as_ref().map(|variation| variation.map(convert)),
        });
        ShiftedWeight { kind: self.kind, poles: self.poles.each_ref().map(convert), derivative }
    }
}

impl<S: Analytic> ShiftedWeight<S> {
    /// The weight with z₀ = 0.
    pub(super) fn new(kind: Weight, derivative: Option<DerivativeFactor<S>>, zero: S) -> Self {
        Self { kind, poles: [zero.clone(), zero + 1], derivative }
    }

    /// The weight seen from a point at which the reduced cumulant has this value and gives up this slope.
    pub(super) fn shifted(&self, point: &Point<S>, value: &S, slope: &S) -> Self {
        Self {
            kind: self.kind,
            poles: self.poles.each_ref().map(|pole| -point.z.clone() + pole),
            derivative: self.derivative.as_ref().map(|factor| factor.shifted(point, value, slope)),
        }
    }

    /// The derivative's factor at δ, if there is one. The parts of `cumulant` have the values `terms` there.
    pub fn derivative_factor<C: ComplexOver<S>>(
        &self,
        cumulant: &Cumulant<S>,
        delta: &Quotient<C>,
        terms: &[C],
    ) -> Option<C> {
        let DerivativeFactor { constant, slope, multiple, variation } = self.derivative.as_ref()?;
        let reduced = terms.iter().cloned().reduce(|sum, term| sum + &term)?;
        let linear = (!slope.is_zero()).then(|| delta.times(slope));
        let variation = variation.as_ref().map(|variation| variation.at(cumulant, delta, terms));
        Some(
            linear
                .iter()
                .chain(&variation)
                .fold(reduced.times_real(multiple).plus_real(constant), |sum, term| sum + term),
        )
    }

    /// The coefficients of the weight times its poles' factors, from that of δ⁰ upwards, if ψ(δ) is taken to be
    /// `reduced[0]` + `reduced[1]` · δ². It is `None` if there is a variation.
    pub fn numerator(&self, reduced: [&S; 2]) -> Option<Vec<S>> {
        let zero = self.poles[0].integer(0);
        let mut coefficients = match &self.derivative {
            None => vec![zero.integer(1)],
            Some(DerivativeFactor { variation: Some(_), .. }) => return None,
            Some(DerivativeFactor { constant, slope, multiple, variation: None }) => {
                vec![multiple.clone() * reduced[0] + constant, slope.clone(), multiple.clone() * reduced[1]]
            }
        };
        for (pole, power) in self.kind.factors() {
            match power {
                Power::Reciprocal | Power::Absent => {}
                Power::Linear => {
                    coefficients.insert(0, zero.clone());
                    for index in 1..coefficients.len() {
                        let product = coefficients[index].clone() * self.pole(pole);
                        coefficients[index - 1] = -product + &coefficients[index - 1];
                    }
                }
            }
        }
        Some(coefficients)
    }
}

impl<R: Real> ShiftedWeight<Ball<R>> {
    /// `value` times the two powers at δ.
    #[inline]
    pub(super) fn times_powers(&self, value: Complex<R>, delta: &Complex<R>) -> Complex<R> {
        self.kind.times_powers(value, |pole| Complex { re: &delta.re - self.pole(pole), im: delta.im.clone() })
    }

    /// The sign of the derivative's term in δ, if there is one that is clear of 0.
    pub(super) fn sign_of_slope(&self) -> Option<Ordering> {
        let slope = &self.derivative.as_ref()?.slope;
        (!slope.contains_zero()).then(|| if slope.is_positive() { Ordering::Greater } else { Ordering::Less })
    }

    /// The weight in doubles, once `slope` · δ has been taken out of ψ.
    pub(super) fn in_doubles_without(&self, slope: &Ball<R>) -> ShiftedWeight<Approx> {
        let mut weight = self.map(&Approx::from_ball);
        if let Some((double, ball)) = weight.derivative.as_mut().zip(self.derivative.as_ref()) {
            double.slope = Approx::from_ball(&(slope * &ball.multiple + &ball.slope));
        }
        weight
    }
}

impl DerivativeFactor<Approx> {
    /// Roughly the size of the last two terms over that of ψ.
    fn relative_size(&self) -> f64 {
        self.multiple.value.abs() + self.variation.as_ref().map_or(0.0, Variation::relative_size)
    }
}

impl ShiftedWeight<Approx> {
    /// Roughly the logarithm of the size of `value` times the weight at δ · e^stretch, where the reduced cumulant is
    /// `reduced`. The terms of the derivative's factor are taken by size, so that a chance zero does not mislead a plan.
    #[inline]
    pub fn ln_size_times(&self, value: Complex64, delta: Complex64, stretch: f64, reduced: Complex64) -> f64 {
        let norm = |(pole, power): (Pole, Power)| (delta - self.pole(pole).value).norm_sqr().powi(power.exponent());
        let ln_powers = self.kind.factors().map(norm).fold(value.norm_sqr(), Mul::mul).ln() / 2.0;
        let ln_factor = self.derivative.as_ref().map_or(0.0, |factor| {
            let rest = factor.constant.value.abs() + factor.relative_size() * reduced.l1_norm();
            rest.ln().max((factor.slope.value.abs() * delta.l1_norm()).ln() + stretch)
        });
        ln_powers + f64::from(self.kind.degree()) * stretch + ln_factor
    }

    /// A guess at the logarithm of what the derivative's factor does to the integral, for a law of this activity.
    /// It is on the low side, because the factor changes sign along the path.
    pub fn ln_derivative_gain(&self, activity: f64) -> f64 {
        const CAUTION: f64 = 2.0;
        let gain = |factor: &DerivativeFactor<Approx>| (activity.max(1.0).sqrt() * factor.relative_size()).ln();
        self.derivative.as_ref().map_or(0.0, |factor| gain(factor) - CAUTION)
    }

    /// A step along the real axis that takes z₀ well away from the poles, and not near the distance `room`.
    pub fn step_away_from_poles(&self, room: f64) -> f64 {
        let clearance = |step: f64| {
            let gaps = self.kind.poles().map(|pole| (self.pole(pole).value - step).abs());
            gaps.fold(room - step.abs(), f64::min)
        };
        let steps = [-0.5, 0.5, -0.2, 0.2, 0.0].map(|share| share * room);
        steps.into_iter().max_by(|a, b| clearance(*a).total_cmp(&clearance(*b))).unwrap_or(0.0)
    }
}

impl ShiftedWeight<Interval> {
    /// A bound on the weight's size over a region. `cumulant` is the reduced cumulant seen from the same point.
    pub fn size(&self, region: &Region, cumulant: &Cumulant<Interval>) -> Majorant {
        self.size_given(region, |factor| {
            let variation = factor.variation.as_ref().map(|variation| variation.size(cumulant, region));
            variation.into_iter().fold(cumulant.size(region) * factor.multiple.upper(), |sum, size| sum + size)
        })
    }

    /// The same with any function in place of ψ whose size is at most `reduced`. It is infinite if there is a variation.
    pub fn size_where_cumulant_is_below(&self, region: &Region, reduced: Mag) -> Majorant {
        self.size_given(region, |factor| {
            Majorant::constant(if self.has_variation() { Mag::INFINITY } else { reduced * factor.multiple.upper() })
        })
    }

    /// `last_terms` bounds the last two terms of the derivative's factor.
    fn size_given(
        &self,
        region: &Region,
        last_terms: impl FnOnce(&DerivativeFactor<Interval>) -> Majorant,
    ) -> Majorant {
        let derivative = self.derivative.as_ref().map_or(Majorant::constant(Mag::ONE), |factor| {
            Majorant::constant(factor.constant.upper())
                + region.farthest(Interval::ZERO) * factor.slope.upper()
                + last_terms(factor)
        });
        self.kind.factors().fold(derivative, |size, (pole, power)| match power {
            Power::Reciprocal => size * (Mag::ONE / region.nearest(*self.pole(pole))),
            Power::Absent => size,
            Power::Linear => size * region.farthest(*self.pole(pole)),
        })
    }

    /// Whether a derivative's factor may have a term in δ.
    pub fn has_slope(&self) -> bool {
        self.derivative.as_ref().is_some_and(|factor| !factor.slope.upper().is_zero())
    }

    /// The rate r such that, on a ray that goes straight up, the bound from `size` holds with a factor e^(−rτ) to spare.
    /// Each pole gives 1, since the distance to it is at least the height.
    pub fn decay_upwards(&self) -> Mag {
        Mag::new(self.kind.poles().count() as f64)
    }
}
