//! Closed intervals with ends of double precision, for computing bounds cheaply and rigorously.
//!
//! An end is rounded to nearest and then moved outwards by 2⁻⁵¹ of its size, as a [`Mag`] is.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Ball, Mag, Real, Wide};

/// The real numbers from `low` to `high`. If an end is not finite, nothing is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    low: Wide,
    high: Wide,
}

/// A number that is not below the one that `value` gives to a relative error of 2⁻⁵².
#[inline]
fn round_up(value: Wide) -> Wide {
    if value.is_negative() && value.is_finite() { -Mag::below(value).to_wide() } else { Mag::above(value).to_wide() }
}

#[inline]
fn round_down(value: Wide) -> Wide {
    -round_up(-value)
}

impl Interval {
    pub const ZERO: Self = Self { low: Wide::ZERO, high: Wide::ZERO };

    /// The single point `value`.
    pub fn point(value: Wide) -> Self {
        Self { low: value, high: value }
    }

    /// The single point `value`.
    pub fn from_f64(value: f64) -> Self {
        Self::point(Wide::new(value))
    }

    /// An interval that holds the ball.
    #[inline]
    pub fn around<R: Real>(ball: &Ball<R>) -> Self {
        let mid = ball.to_wide();
        Self { low: round_down(mid), high: round_up(mid) }.widened(ball.radius())
    }

    /// The interval with each end moved outwards by `distance`.
    #[inline]
    pub fn widened(self, distance: Mag) -> Self {
        if distance.is_zero() {
            return self;
        }
        Self { low: round_down(self.low - distance.to_wide()), high: round_up(self.high + distance.to_wide()) }
    }

    /// The least interval that holds both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        if !other.is_finite() {
            return other;
        }
        Self {
            low: if self.is_finite() && (other.low - self.low).is_negative() { other.low } else { self.low },
            high: if self.is_finite() && (self.high - other.high).is_negative() { other.high } else { self.high },
        }
    }

    /// An interval that holds x e^y for every x in this one.
    pub fn times_exp(self, y: Self) -> Self {
        let (low, high) = y.to_doubles();
        let times = |factor: Mag| Self {
            low: round_down(self.low * factor.to_wide()),
            high: round_up(self.high * factor.to_wide()),
        };
        times(Mag::ONE.div_down(Mag::exp(-low))).hull(times(Mag::exp(high)))
    }

    #[inline]
    fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// Whether every point is above 0.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.is_finite() && (-self.low).is_negative()
    }

    /// Whether every point is below 0.
    #[inline]
    pub fn is_negative(self) -> bool {
        self.is_finite() && self.high.is_negative()
    }

    /// An upper bound on |x| over the interval.
    #[inline]
    pub fn upper(self) -> Mag {
        if self.is_finite() { Mag::above(self.low).max(Mag::above(self.high)) } else { Mag::INFINITY }
    }

    /// A lower bound on |x| over the interval.
    #[inline]
    pub fn lower(self) -> Mag {
        if self.is_positive() {
            Mag::below(self.low)
        } else if self.is_negative() {
            Mag::below(self.high)
        } else {
            Mag::ZERO
        }
    }

    /// An upper bound on the larger of x and 0 over the interval.
    #[inline]
    pub fn positive_part(self) -> Mag {
        if self.is_negative() { Mag::ZERO } else { Self { low: self.high, ..self }.upper() }
    }

    /// Two doubles between which the interval lies.
    pub fn to_doubles(self) -> (f64, f64) {
        if !self.is_finite() {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        // The conversion is exact unless it overflows or underflows.
        let above = |end: Wide| match end.to_f64() {
            double if double.is_normal() || end.is_zero() => double,
            double => double.next_up(),
        };
        (-above(-self.low), above(self.high))
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { low: round_down(self.low - other.high), high: round_up(self.high - other.low) }
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self - -other
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let product = |a: Wide, b: Wide| Self { low: round_down(a * b), high: round_up(a * b) };
        let times = |end: Wide| product(end, other.low).hull(product(end, other.high));
        times(self.low).hull(times(self.high))
    }
}
