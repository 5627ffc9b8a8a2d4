//! The weight w(z): a power of z, a power of z − 1, and perhaps the factor that a derivative brings down.
//! `shifted_weight.rs` evaluates and bounds it, so no method has a case for any one quantity.

use std::ops::{Div, Mul};

use num_complex::Complex as DoubleComplex;

use crate::model::Input;
use crate::real::{ComplexDoubles, Doubles, UNIT};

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
    /// 1/(z − p)², a double pole. It is only ever at 0, and with no other factor.
    ReciprocalSquared,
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
            Self::ReciprocalSquared => -2,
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
            Self::ReciprocalSquared => (value.over(gap.times(gap)), relative_error * 2.0),
            Self::Absent => (value, error.splat(0.0)),
            Self::Linear => (value.times(gap), relative_error),
        }
    }
}

/// A variable in which the exponent is differentiated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    /// Theta is −∂/∂T of a price. Its factor is rate − ∂(κ(z) + z · drift)/∂T, for the drift of the logarithm of the
    /// asset's price. That is the interest rate at z = 0, and the dividend yield at z = 1.
    Maturity,
    /// A parameter of the model. The factor is ∂κ(z), less z times the derivative of whatever x is measured from. It is
    /// 0 at the poles.
    Parameter(Input),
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
            Power::Reciprocal | Power::ReciprocalSquared => Some(pole),
            Power::Absent | Power::Linear => None,
        })
    }

    /// The same, with a double pole given twice.
    pub fn repeated_poles(self) -> impl Iterator<Item = Pole> {
        self.factors().flat_map(|(pole, power)| (power.exponent()..0).map(move |_| pole))
    }

    pub fn has_double_pole(self) -> bool {
        self.powers.contains(&Power::ReciprocalSquared)
    }

    /// The parameter in which it differentiates, if it does.
    pub fn wrt(self) -> Option<Input> {
        if let Some(Variable::Parameter(input)) = self.derivative { Some(input) } else { None }
    }

    /// Whether the two are the same function for every market, or differ only in the parameter of their derivatives.
    #[inline]
    pub fn can_share_nodes_with(self, other: Self) -> bool {
        self.powers == other.powers && ![self.derivative, other.derivative].contains(&Some(Variable::Maturity))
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
            Power::Reciprocal | Power::ReciprocalSquared | Power::Absent => Power::Absent,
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
                Power::ReciprocalSquared => value = value / &(gap(pole) * &gap(pole)),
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
