//! The weight w(z): a power of z, a power of z − 1, and perhaps the factor that a derivative brings down.
//! It evaluates and bounds itself, so no method has a case for any one quantity.

use std::ops::{Div, Mul};

use num_complex::{Complex as DoubleComplex, Complex64};

use crate::law::{Analytic, Cumulant, Majorant, Region};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// One of the two points at which a weight may have a pole or a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pole {
    /// z = 0, whose residue is an amount of cash.
    Zero,
    /// z = 1, whose residue is an amount of the asset.
    One,
}

impl Pole {
    pub const BOTH: [Self; 2] = [Self::Zero, Self::One];

    /// The point itself.
    pub fn position(self) -> f64 {
        match self {
            Self::Zero => 0.0,
            Self::One => 1.0,
        }
    }
}

/// Where a path crosses the real axis, relative to the points 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Crossing {
    Left,
    Between,
    Right,
}

impl Crossing {
    /// The crossing at a real z.
    pub fn at(z: f64) -> Self {
        match z {
            ..0.0 => Self::Left,
            ..1.0 => Self::Between,
            _ => Self::Right,
        }
    }

    pub fn just_right_of(pole: Pole) -> Self {
        match pole {
            Pole::Zero => Self::Between,
            Pole::One => Self::Right,
        }
    }

    pub fn is_right_of(self, pole: Pole) -> bool {
        self as usize > pole as usize
    }

    /// 1 or −1 if a path passes the pole to the right or to the left on its way from `start` to here, and otherwise 0.
    #[inline]
    pub fn passes(self, pole: Pole, start: Self) -> i32 {
        i32::from(self.is_right_of(pole)) - i32::from(start.is_right_of(pole))
    }
}

/// The power of z − p in a weight, for p = 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Power {
    /// 1/(z − p), a simple pole.
    Reciprocal,
    /// No factor.
    Absent,
    /// z − p.
    Linear,
}

/// The roundings of a product with one factor of the weight: its norm, its reciprocal, and a complex product.
const FACTOR_ROUNDINGS: f64 = 4.0;

impl Power {
    pub fn exponent(self) -> i32 {
        match self {
            Self::Reciprocal => -1,
            Self::Absent => 0,
            Self::Linear => 1,
        }
    }

    /// `value` times the factor at z − p = `gap`, and the relative error that this adds if the gap is off by `error`.
    #[inline(always)]
    pub fn times<D: Doubles>(self, value: DoubleComplex<D>, gap: DoubleComplex<D>, error: D) -> (DoubleComplex<D>, D) {
        let inverse_norm = gap.squared_modulus().recip();
        let relative_error = error * inverse_norm * gap.one_norm() + FACTOR_ROUNDINGS * UNIT;
        match self {
            Self::Reciprocal => (value.times(DoubleComplex::new(gap.re, -gap.im).scaled(inverse_norm)), relative_error),
            Self::Absent => (value, error.splat(0.0)),
            Self::Linear => (value.times(gap), relative_error),
        }
    }
}

/// A variable in which the exponent is differentiated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    /// Theta is −∂/∂T of a price. Its factor is rate − (κ(z) + z · drift)/T, for the drift of the logarithm of the
    /// asset's price. That is the interest rate at z = 0, and the dividend yield at z = 1.
    Maturity,
}

/// Which weight an integral has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Weight {
    /// The powers of z and of z − 1.
    pub powers: [Power; 2],
    /// The variable whose derivative gives a further factor, if there is one.
    pub derivative: Option<Variable>,
}

impl Weight {
    pub fn power(self, pole: Pole) -> Power {
        self.powers[pole as usize]
    }

    /// The powers that are not absent.
    #[inline]
    pub fn factors(self) -> impl Iterator<Item = (Pole, Power)> {
        Pole::BOTH.into_iter().zip(self.powers).filter(|(_, power)| *power != Power::Absent)
    }

    /// The points at which it has a pole.
    #[inline]
    pub fn poles(self) -> impl Iterator<Item = Pole> {
        self.factors().filter_map(|(pole, power)| match power {
            Power::Reciprocal => Some(pole),
            Power::Absent | Power::Linear => None,
        })
    }

    /// The power of |z| with which the two powers grow together.
    pub fn degree(self) -> i32 {
        self.powers[0].exponent() + self.powers[1].exponent()
    }

    /// Whether the weight is the two powers alone. It is then the same function for every market.
    pub fn is_rational(self) -> bool {
        self.derivative.is_none()
    }

    /// The weight with its poles left out.
    pub fn without_poles(self) -> Self {
        let keep = |power| match power {
            Power::Reciprocal | Power::Absent => Power::Absent,
            Power::Linear => Power::Linear,
        };
        Self { powers: self.powers.map(keep), ..self }
    }

    /// `value` times the two powers, where `gap` gives z − p in any kind of complex number.
    #[inline]
    pub fn times_powers<C>(self, mut value: C, gap: impl Fn(Pole) -> C) -> C
    where
        C: for<'a> Mul<&'a C, Output = C> + for<'a> Div<&'a C, Output = C>,
    {
        let mut divisor: Option<C> = None;
        for (pole, power) in self.factors() {
            match power {
                Power::Reciprocal => divisor = Some(divisor.map_or_else(|| gap(pole), |divisor| divisor * &gap(pole))),
                Power::Absent => {}
                Power::Linear => value = value * &gap(pole),
            }
        }
        match divisor {
            Some(divisor) => value / &divisor,
            None => value,
        }
    }

    /// A guess at the logarithm of the two powers' size within `width` of the real point z.
    pub fn ln_size_near(self, z: f64, width: f64) -> f64 {
        let ln_distance = |pole: Pole| ((z - pole.position()).powi(2) + width * width).ln() / 2.0;
        self.factors().map(|(pole, power)| f64::from(power.exponent()) * ln_distance(pole)).sum()
    }
}

/// The factor that a derivative brings down, as a function of δ = z − z₀:
///
/// ```text
/// constant + slope · δ + multiple · ψ(δ)
/// ```
///
/// Here ψ is the reduced cumulant seen from z₀.
#[derive(Clone, Debug)]
pub(super) struct DerivativeFactor<S> {
    pub constant: S,
    pub slope: S,
    pub multiple: S,
}

impl<S: Analytic> DerivativeFactor<S> {
    /// The same function, after ψ(z + δ) has been written as value + slope · δ + a new ψ(δ).
    fn shifted(&self, z: &S, value: &S, slope: &S) -> Self {
        Self {
            constant: self.slope.clone() * z + &(value.clone() * &self.multiple) + &self.constant,
            slope: slope.clone() * &self.multiple + &self.slope,
            multiple: self.multiple.clone(),
        }
    }
}

/// A weight in numbers of the type `S`, as a function of δ = z − z₀ for some real z₀.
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

    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> ShiftedWeight<T> {
        let derivative = self.derivative.as_ref().map(|factor| DerivativeFactor {
            constant: convert(&factor.constant),
            slope: convert(&factor.slope),
            multiple: convert(&factor.multiple),
        });
        ShiftedWeight { kind: self.kind, poles: self.poles.each_ref().map(convert), derivative }
    }
}

impl<S: Analytic> ShiftedWeight<S> {
    /// The weight with z₀ = 0.
    pub(super) fn new(kind: Weight, derivative: Option<DerivativeFactor<S>>, zero: S) -> Self {
        Self { kind, poles: [zero.clone(), zero + 1], derivative }
    }

    /// The weight seen from `z` further to the right, where the reduced cumulant has this value and gives up this slope.
    pub(super) fn shifted(&self, z: &S, value: &S, slope: &S) -> Self {
        Self {
            kind: self.kind,
            poles: self.poles.each_ref().map(|pole| -z.clone() + pole),
            derivative: self.derivative.as_ref().map(|factor| factor.shifted(z, value, slope)),
        }
    }
}

impl<R: Real> ShiftedWeight<Ball<R>> {
    /// `value` times the weight at δ, where the reduced cumulant is `reduced`.
    #[inline]
    pub fn times(&self, value: Complex<R>, delta: &Complex<R>, reduced: &Complex<R>) -> Complex<R> {
        let gap = |pole| Complex { re: &delta.re - self.pole(pole), im: delta.im.clone() };
        self.kind.times_powers(self.times_derivative_factor(value, || delta.clone(), reduced), gap)
    }

    /// `value` times the derivative's factor alone. δ is asked for only if the factor depends on it.
    #[inline]
    pub fn times_derivative_factor(
        &self,
        value: Complex<R>,
        delta: impl FnOnce() -> Complex<R>,
        reduced: &Complex<R>,
    ) -> Complex<R> {
        let Some(DerivativeFactor { constant, slope, multiple }) = &self.derivative else { return value };
        let factor = (reduced.clone() * multiple).shifted(constant);
        value * &if slope.is_zero() { factor } else { delta() * slope + &factor }
    }
}

impl ShiftedWeight<Approx> {
    /// The derivative's factor at δ, where the reduced cumulant is `reduced`. It is 1 without a derivative.
    pub fn derivative_factor(&self, delta: Complex64, reduced: Complex64) -> Complex64 {
        self.derivative.as_ref().map_or(Complex64::ONE, |factor| {
            factor.constant.value + factor.slope.value * delta + factor.multiple.value * reduced
        })
    }

    /// Roughly the logarithm of the size of `value` times the weight at δ · e^stretch, where the reduced cumulant is `reduced`.
    /// The terms of the derivative's factor are taken by size, so that a chance zero does not mislead a plan.
    #[inline]
    pub fn ln_size_times(&self, value: Complex64, delta: Complex64, stretch: f64, reduced: Complex64) -> f64 {
        let norm = |(pole, power): (Pole, Power)| (delta - self.pole(pole).value).norm_sqr().powi(power.exponent());
        let ln_powers = self.kind.factors().map(norm).fold(value.norm_sqr(), Mul::mul).ln() / 2.0;
        let ln_factor = self.derivative.as_ref().map_or(0.0, |factor| {
            let rest = factor.constant.value.abs() + factor.multiple.value.abs() * reduced.l1_norm();
            rest.ln().max((factor.slope.value.abs() * delta.l1_norm()).ln() + stretch)
        });
        ln_powers + f64::from(self.kind.degree()) * stretch + ln_factor
    }

    /// A guess at the logarithm of what the derivative's factor does to the integral, for a law of this activity.
    /// It is on the low side, because the factor changes sign along the path.
    pub fn ln_derivative_gain(&self, activity: f64) -> f64 {
        const CAUTION: f64 = 2.0;
        let gain = |factor: &DerivativeFactor<Approx>| (activity.max(1.0).sqrt() * factor.multiple.value.abs()).ln();
        self.derivative.as_ref().map_or(0.0, |factor| gain(factor) - CAUTION)
    }
}

impl ShiftedWeight<Interval> {
    /// A bound on the weight's size over a region. `cumulant` is the reduced cumulant seen from the same point.
    pub fn size(&self, region: &Region, cumulant: &Cumulant<Interval>) -> Majorant {
        let derivative = self.derivative.as_ref().map_or(Majorant::constant(Mag::ONE), |factor| {
            Majorant::constant(factor.constant.upper())
                + region.farthest(Interval::ZERO) * factor.slope.upper()
                + cumulant.size(region) * factor.multiple.upper()
        });
        self.kind.factors().fold(derivative, |size, (pole, power)| match power {
            Power::Reciprocal => size * (Mag::ONE / region.nearest(*self.pole(pole))),
            Power::Absent => size,
            Power::Linear => size * region.farthest(*self.pole(pole)),
        })
    }

    /// The rate r such that, on a ray that goes straight up, the bound from `size` holds with a factor e^(−rτ) to spare.
    /// Each pole gives 1, since the distance to it is at least the height.
    pub fn decay_upwards(&self) -> Mag {
        Mag::new(self.kind.poles().count() as f64)
    }
}
