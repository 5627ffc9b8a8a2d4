//! A weight with its numbers, as a function of δ = z − z₀ for some real z₀: its values and its bounds.

use std::cmp::Ordering;

use num_complex::Complex64;

use super::weight::{Pole, Power, Weight};
use crate::law::{Analytic, ComplexApprox, ComplexOver, Cumulant, Majorant, Point, Quotient, Region, Term, Variation};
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
    /// Theta's factor for a Lévy process, whose exponent is proportional to the maturity.
    pub fn of_theta(rate: S, maturity: &S, reduced_drift: &S) -> Self {
        let multiple = -maturity.recip();
        Self { constant: rate, slope: reduced_drift.clone() * &multiple, multiple, variation: None }
    }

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

    fn variation(&self) -> Option<&Variation<S>> {
        self.derivative.as_ref()?.variation.as_ref()
    }

    /// The cumulant of any emerging parts. It is a term of the derivative's factor that `derivative_factor` leaves out.
    pub fn emerging(&self) -> Option<&Cumulant<S>> {
        self.variation()?.emerging.as_ref()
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

    /// The derivative's factor at δ, if there is one. The parts of `cumulant` have these `terms` there.
    #[inline(always)]
    pub fn derivative_factor<C: ComplexOver<S>>(
        &self,
        cumulant: &Cumulant<S>,
        delta: &Quotient<C>,
        terms: &[Term<C>],
    ) -> Option<C> {
        let DerivativeFactor { constant, slope, multiple, variation } = self.derivative.as_ref()?;
        // On a spiral δ may be too large to be written, and then it has no slope.
        let linear = if slope.is_zero() { delta.numerator.clone().times_real(slope) } else { delta.times(slope) };
        let mut sum = linear.plus_real(constant);
        if !multiple.is_zero() {
            for term in terms {
                sum = sum + &term.value.clone().times_real(multiple);
            }
        }
        Some(match variation {
            Some(variation) => variation.add_to(sum, cumulant, delta, terms),
            None => sum,
        })
    }

    /// By how much that factor exceeds the atom's own, on a spiral where the parts have these jump transforms.
    pub fn factor_of_jumps<C: ComplexOver<S>>(
        &self,
        cumulant: &Cumulant<S>,
        delta: &Quotient<C>,
        terms: &[Term<C>],
        jumps: &[C],
    ) -> Option<C> {
        let factor = self.derivative.as_ref()?;
        let multiple = jumps.iter().cloned().reduce(|sum, own| sum + &own)?.times_real(&factor.multiple);
        match &factor.variation {
            Some(variation) => Some(variation.of_jumps(cumulant, delta, terms, jumps)? + &multiple),
            None => Some(multiple),
        }
    }

    /// The [`numerator`](Self::numerator) of the atom, for a law with `count` jumps on average.
    pub fn numerator_of_atom(&self, cumulant: &Cumulant<S>, count: &S) -> Option<Vec<S>> {
        let zero = || count.integer(0);
        self.numerator([&-count.clone(), &zero()], |variation| Some([-variation.of_count(cumulant)?, zero(), zero()]))
    }

    /// The coefficients of the weight times its poles' factors, from that of δ⁰ upwards, if ψ(δ) is taken to be
    /// `reduced[0]` + `reduced[1]` · δ². `varied` gives those that stand for a variation, if it can.
    pub fn numerator(&self, reduced: [&S; 2], varied: impl FnOnce(&Variation<S>) -> Option<[S; 3]>) -> Option<Vec<S>> {
        let zero = self.poles[0].integer(0);
        let mut coefficients = match &self.derivative {
            None => vec![zero.integer(1)],
            Some(DerivativeFactor { constant, slope, multiple, variation }) => {
                let own = [multiple.clone() * reduced[0] + constant, slope.clone(), multiple.clone() * reduced[1]];
                match variation {
                    Some(variation) => own.into_iter().zip(varied(variation)?).map(|(own, more)| own + &more).collect(),
                    None => own.into(),
                }
            }
        };
        for (pole, power) in self.kind.factors() {
            match power {
                Power::Reciprocal | Power::ReciprocalSquared | Power::Absent => {}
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
    pub fn times_powers(&self, value: Complex<R>, delta: &Complex<R>) -> Complex<R> {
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
        let times_factor = |product: f64, (pole, power): (Pole, Power)| {
            let norm = (delta - self.pole(pole).value).norm_sqr();
            match power {
                // The square of the norm may overflow where the product does not.
                Power::ReciprocalSquared => product / norm / norm,
                Power::Reciprocal => product / norm,
                Power::Absent => product,
                Power::Linear => product * norm,
            }
        };
        let ln_powers = self.kind.factors().fold(value.norm_sqr(), times_factor).ln() / 2.0;
        let ln_factor = self.derivative.as_ref().map_or(0.0, |factor| {
            let emerging = self.emerging().map_or(0.0, |cumulant| cumulant.at(delta, stretch).size);
            let rest = factor.constant.value.abs() + factor.relative_size() * reduced.l1_norm() + emerging;
            rest.ln().max((factor.slope.value.abs() * delta.l1_norm()).ln() + stretch)
        });
        ln_powers + f64::from(self.kind.degree()) * stretch + ln_factor
    }

    /// The derivative's factor at δ, if there is one, with any emerging parts.
    #[inline]
    pub fn factor_at(&self, cumulant: &Cumulant<Approx>, delta: Complex64) -> Option<Complex64> {
        let terms = self.derivative.as_ref().map(|_| cumulant.terms(delta))?;
        let point = Quotient { numerator: &ComplexApprox { value: delta, error: 0.0 }, denominator: None };
        let emerging = self.emerging().map_or(Complex64::ZERO, |cumulant| cumulant.value_at(delta));
        Some(self.derivative_factor(cumulant, &point, &terms)?.value + emerging)
    }

    /// A guess at the logarithm of what the derivative's factor does to the integral, through a saddle at δ = 0 that has
    /// this width and activity. It is on the low side, because the factor changes sign along the path.
    pub fn ln_derivative_gain(&self, cumulant: &Cumulant<Approx>, width: f64, activity: f64) -> f64 {
        const CAUTION: f64 = 2.0;
        let Some(factor) = &self.derivative else { return 0.0 };
        let gain = if factor.multiple.value != 0.0 {
            activity.max(1.0).sqrt() * factor.relative_size()
        } else {
            // With few jumps the integral is small because e^ψ is nearly constant, which the factor need not be.
            let change =
                self.factor_at(cumulant, Complex64::new(0.0, width)).unwrap_or_default() - factor.constant.value;
            factor.constant.value.abs().max(change.norm() / activity.min(1.0))
        };
        if gain.is_normal() { gain.ln() - CAUTION } else { 0.0 }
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

impl DerivativeFactor<Interval> {
    /// A bound on the last two terms where ψ is −Λ, over Λ, and on what the jump transform φ adds to them, over its bound.
    fn size_over_jumps(&self, region: &Region, cumulant: &Cumulant<Interval>) -> Majorant {
        let multiple = Majorant::constant(self.multiple.upper());
        self.variation.iter().fold(multiple, |sum, variation| sum + variation.size_for_jumps(cumulant, region))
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

    /// The same for the atom's own weight, in a law with at most `count` jumps on average.
    pub fn size_of_atom(&self, region: &Region, cumulant: &Cumulant<Interval>, count: Mag) -> Majorant {
        self.size_given(region, |factor| factor.size_over_jumps(region, cumulant) * count)
    }

    /// A bound on the weight's size, plus that of what it exceeds the atom's own by, over the size of the jump transform.
    /// |ψ| is at most `reduced`.
    pub fn size_beside_atom(&self, region: &Region, cumulant: &Cumulant<Interval>, reduced: Mag) -> Majorant {
        self.size_given(region, |factor| {
            let own = Majorant::constant(reduced * factor.multiple.upper()) + factor.size_over_jumps(region, cumulant);
            factor.variation.iter().fold(own, |sum, variation| sum + variation.size(cumulant, region))
        })
    }

    /// A weight whose bounds hold for each of `weights` over its divisor. They differ only in their derivatives'
    /// factors, and those have no emerging parts. It has no values of its own.
    pub fn envelope(weights: impl Iterator<Item = (Self, Mag)>) -> Self {
        let larger = |a: Interval, b: Interval| Interval::point(a.upper().max(b.upper()).to_wide());
        let scaled = weights.map(|(weight, divisor)| {
            let (constant, zero) = (Interval::from_f64(1.0), Interval::ZERO);
            let one = DerivativeFactor { constant, slope: zero, multiple: zero, variation: None };
            let whole = Self { derivative: Some(weight.derivative.unwrap_or(one)), ..weight };
            let scaled = whole.map(&|number: &Interval| Interval::point((number.upper() / divisor).to_wide()));
            Self { poles: whole.poles, ..scaled }
        });
        let merge = |first: Self, second: Self| {
            let derivative = first.derivative.zip(second.derivative).map(|(a, b)| DerivativeFactor {
                constant: larger(a.constant, b.constant),
                slope: larger(a.slope, b.slope),
                multiple: larger(a.multiple, b.multiple),
                variation: a.variation.into_iter().chain(b.variation).reduce(|a, b| a.merged(&b, larger)),
            });
            Self { derivative, ..first }
        };
        scaled.reduce(merge).expect("a ladder has a member")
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
            Power::ReciprocalSquared => {
                let distance = region.nearest(*self.pole(pole));
                size * (Mag::ONE / distance.mul_down(distance))
            }
            Power::Absent => size,
            Power::Linear => size * region.farthest(*self.pole(pole)),
        })
    }

    /// The rate r such that, on a ray that goes straight up, the bound from `size` holds with a factor e^(−rτ) to spare.
    /// A pole gives its order, since the distance to it is at least the height.
    pub fn decay_upwards(&self) -> Mag {
        Mag::new(self.kind.repeated_poles().count() as f64)
    }
}
