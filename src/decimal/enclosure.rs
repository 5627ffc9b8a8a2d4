//! An interval that is known to hold a true value.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Zero};
use serde::{Deserialize, Serialize};

use super::interval::RationalInterval;
use super::rounding::Rounded;
use super::scientific::{Rounding, Scientific};
use crate::error::{Error, ErrorKind, Result, excerpt};
use crate::exact::{Exact, rational};

/// The largest distance, in bits, that is kept between the last bit of a midpoint and that of its radius. Bits beyond
/// it are rounded outward. That changes no printed digit, since the most digits that can be asked for, 10,000, take
/// 33,220 bits.
const MAX_GAP_BITS: i64 = 40_000;

/// A closed interval that is known to hold a true value, which may be infinite.
///
/// It displays as `[lower, upper]`. With serde it is a map of these two decimal strings, which are
/// rounded outward, so what is read back still holds the value.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Ends", try_from = "Ends")]
pub struct Enclosure(Extent);

#[derive(Clone)]
enum Extent {
    Finite(RationalInterval),
    Infinite { negative: bool },
}

impl Enclosure {
    /// `(mid · 2^mid_exp ± rad · 2^rad_exp) · 10^exp10`.
    ///
    /// Two to the larger binary exponent is written out as an integer, so that exponent must stay within about ±10⁶.
    /// The power of ten is never written out, so `exp10` may reach ±10¹⁸.
    pub(crate) fn from_binary(mid: BigInt, mid_exp: i64, rad: u64, rad_exp: i64, exp10: i64) -> Self {
        let (mid_exp, rad_exp) = match (mid.is_zero(), rad == 0) {
            (true, true) => (0, 0),
            (true, false) => (rad_exp, rad_exp),
            (false, true) => (mid_exp, mid_exp),
            (false, false) => (mid_exp, rad_exp),
        };
        // Both ends become integer multiples of 2^unit. A ceiling is taken as minus the floor of the negative.
        let unit = mid_exp.min(rad_exp).max(mid_exp.max(rad_exp) - MAX_GAP_BITS);
        let floor = |integer: BigInt, exponent: i64| {
            let shift = exponent.abs_diff(unit);
            if exponent >= unit { integer << shift } else { integer >> shift }
        };
        let minus_radius = floor(-BigInt::from(rad), rad_exp);
        let upper = -(floor(-&mid, mid_exp) + &minus_radius);
        let lower = floor(mid, mid_exp) + minus_radius;
        Self(Extent::Finite(RationalInterval {
            lower: lower << unit.max(0),
            upper: upper << unit.max(0),
            denominator: BigInt::one() << (-unit).max(0),
            exp10,
        }))
    }

    pub(crate) fn exact(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self(Extent::Finite(RationalInterval { lower: numerator.clone(), upper: numerator, denominator, exp10: 0 }))
    }

    pub(crate) fn infinite(negative: bool) -> Self {
        Self(Extent::Infinite { negative })
    }

    fn interval(&self) -> Option<&RationalInterval> {
        match &self.0 {
            Extent::Finite(interval) => Some(interval),
            Extent::Infinite { .. } => None,
        }
    }

    /// Whether the number lies in the interval. The answer is exact, except that it is false for a number with functions
    /// that cannot be told from an end.
    pub fn contains(&self, number: &Exact) -> bool {
        self.interval().is_some_and(|interval| {
            let bits = interval.lower.bits().max(interval.upper.bits());
            let [lower, upper] = (interval.ends())
                .map(|end| number.step_function(bits, |value| end.compare(&Scientific::borrowing(value))));
            lower.is_some_and(Ordering::is_le) && upper.is_some_and(Ordering::is_ge)
        })
    }

    /// Whether the two have a point in common, as two enclosures of one value must.
    pub fn overlaps(&self, other: &Self) -> bool {
        match (self.interval().map(RationalInterval::ends), other.interval().map(RationalInterval::ends)) {
            (Some([lower, upper]), Some([other_lower, other_upper])) => {
                lower.compare(&other_upper).is_le() && other_lower.compare(&upper).is_le()
            }
            (None, None) => self.sign() == other.sign(),
            _ => false,
        }
    }

    /// The lower end as a decimal, rounded down.
    pub fn lower(&self) -> String {
        self.end_text(0, Rounding::Down)
    }

    /// The upper end as a decimal, rounded up.
    pub fn upper(&self) -> String {
        self.end_text(1, Rounding::Up)
    }

    fn end_text(&self, index: usize, direction: Rounding) -> String {
        match &self.0 {
            Extent::Finite(interval) => interval.end_text(interval.ends()[index], direction),
            Extent::Infinite { .. } => self.to_f64().to_string(),
        }
    }

    /// Whether the interval is a single point.
    pub fn is_exact(&self) -> bool {
        self.interval().is_none_or(RationalInterval::is_point)
    }

    /// The double nearest to the midpoint. Beyond the range of doubles it is 0 or infinite.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Extent::Finite(interval) => interval.with_midpoint(|midpoint| midpoint.to_f64()),
            Extent::Infinite { negative: true } => f64::NEG_INFINITY,
            Extent::Infinite { negative: false } => f64::INFINITY,
        }
    }

    /// The sign, if every point has the same one. It is 0 only for an exact zero.
    pub(crate) fn sign(&self) -> Option<i32> {
        match &self.0 {
            Extent::Finite(RationalInterval { lower, upper, .. }) => {
                (lower.sign() == upper.sign()).then(|| lower.sign().cmp(&Sign::NoSign) as i32)
            }
            Extent::Infinite { negative } => Some(if *negative { -1 } else { 1 }),
        }
    }

    /// The double nearest to the true value, if every point of the interval has the same one.
    pub fn nearest_f64(&self) -> Option<f64> {
        let [lower, upper] =
            self.interval().map_or_else(|| [self.to_f64(); 2], |interval| interval.ends().map(|end| end.to_f64()));
        (lower == upper).then_some(lower)
    }

    /// `(lower, upper, exp10)` for the interval `[lower, upper] · 10^exp10`, unless it is infinite.
    pub(crate) fn bounds(&self) -> Option<(BigRational, BigRational, i64)> {
        let interval = self.interval()?;
        let [lower, upper] =
            interval.ends().map(|end| rational::reduce(end.numerator.clone(), end.denominator.clone()));
        Some((lower, upper, interval.exp10))
    }

    /// The lower and the upper end, unless the value is infinite.
    pub(crate) fn scientific_ends(&self) -> Option<[Scientific; 2]> {
        let (lower, upper, exp10) = self.bounds()?;
        Some([lower, upper].map(|end| Scientific { exp10, ..Scientific::of_rational(end) }))
    }

    /// The midpoint at `digits` significant digits.
    pub(crate) fn round(&self, digits: u32) -> Rounded {
        match &self.0 {
            Extent::Finite(interval) => interval.round(digits),
            Extent::Infinite { .. } => Rounded::certain(self.lower(), "0".into()),
        }
    }
}

impl fmt::Display for Enclosure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "[{}, {}]", self.lower(), self.upper())
    }
}

impl fmt::Debug for Enclosure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Enclosure({self})")
    }
}

/// The form of an enclosure in serde.
#[derive(Serialize, Deserialize)]
struct Ends {
    lower: String,
    upper: String,
}

impl From<Enclosure> for Ends {
    fn from(enclosure: Enclosure) -> Self {
        Self { lower: enclosure.lower(), upper: enclosure.upper() }
    }
}

impl TryFrom<Ends> for Enclosure {
    type Error = Error;

    fn try_from(Ends { lower, upper }: Ends) -> Result<Self> {
        if lower == upper && matches!(lower.as_str(), "inf" | "-inf") {
            return Ok(Self::infinite(lower == "-inf"));
        }
        read_interval(&lower, &upper).map(|interval| Self(Extent::Finite(interval))).ok_or_else(|| {
            let message =
                format!("[{}, {}] is not an interval of two decimals in order", excerpt(&lower), excerpt(&upper));
            Error::new(ErrorKind::InvalidInput, message)
        })
    }
}

/// The interval between two decimals, if they are in order.
fn read_interval(lower: &str, upper: &str) -> Option<RationalInterval> {
    /// The ends are brought to one exponent, which writes out ten to the difference of theirs.
    const MAX_DECADES_APART: u64 = 1_000_000;
    let (lower, mut lower_exp) = read_decimal(lower)?;
    let (upper, mut upper_exp) = read_decimal(upper)?;
    if lower.is_zero() {
        lower_exp = upper_exp;
    } else if upper.is_zero() {
        upper_exp = lower_exp;
    }
    if lower_exp.abs_diff(upper_exp) > MAX_DECADES_APART {
        return None;
    }
    let (lower, lower_denominator) =
        Scientific { exp10: lower_exp, ..Scientific::borrowing(&lower) }.in_units_of(upper_exp);
    let interval = RationalInterval {
        lower: lower * upper.denom(),
        upper: upper.numer() * &lower_denominator,
        denominator: lower_denominator * upper.denom(),
        exp10: upper_exp,
    };
    (interval.lower <= interval.upper).then_some(interval)
}

/// A mantissa and its decimal exponent, which may be far beyond that of an [`Exact`].
pub(crate) fn read_decimal(text: &str) -> Option<(BigRational, i64)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i64>().ok().filter(|exponent| exponent.unsigned_abs() < 1 << 62)?;
    Some((mantissa.parse::<Exact>().ok()?.as_rational()?.clone(), exponent))
}
