//! The printed digits of an enclosure, and how far they can be from the true value.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::interval::RationalInterval;
use super::layout::layout;
use super::scientific::{Decimal, Rounding, Scientific};

/// The midpoint of an enclosure, rounded to nearest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rounded {
    pub(crate) text: String,
    /// An upper bound on the distance from `text` to the true value. It is 0, half a unit or one unit in the last place
    /// whenever one of these is a bound, so that it does not depend on the method that found the value.
    pub(crate) error_bound: String,
    /// Whether everything in the enclosure rounds to `text`.
    pub(crate) is_certain: bool,
    /// Whether everything in the enclosure is within one unit in the last place of `text`.
    pub(crate) is_within_one_unit: bool,
}

impl Rounded {
    pub(super) fn certain(text: String, error_bound: String) -> Self {
        Self { text, error_bound, is_certain: true, is_within_one_unit: true }
    }
}

impl RationalInterval {
    /// Rounds to `digits` significant digits. Rounding is monotone, so if both ends give the same digits, every point
    /// between them does.
    pub(super) fn round(&self, digits: u32) -> Rounded {
        let [lower, upper] = self.ends();
        let value = lower.round(digits, Rounding::Nearest);
        if self.is_point() || value == upper.round(digits, Rounding::Nearest) {
            let is_exact = self.is_point() && self.distance_from(&value).significand.is_zero();
            // Half a unit in the last place is 5 · 10^(place−1).
            let error_bound = if is_exact { "0".into() } else { layout(false, "5", value.place - 1) };
            return Rounded::certain(value.text(), error_bound);
        }
        let value = self.with_midpoint(|midpoint| midpoint.round(digits, Rounding::Nearest));
        let distance = self.distance_from(&value);
        // One unit is 10 · 10^(place−1). The distance has two digits too, so the two compare by their places and then
        // by their significands. Zero has no last place.
        let is_within_one_unit = !value.significand.is_zero()
            && (distance.place, &distance.significand) <= (value.place - 1, &BigInt::from(10));
        let error_bound = if is_within_one_unit { layout(false, "1", value.place) } else { distance.text() };
        Rounded { text: value.text(), error_bound, is_certain: false, is_within_one_unit }
    }

    /// The distance from `value` to the farther end, rounded up to two digits.
    fn distance_from(&self, value: &Decimal) -> Decimal {
        let [(lower, denominator), (upper, _)] = self.ends().map(|end| end.in_units_of(value.place));
        let centre = &value.significand * &denominator;
        let distance = (lower - &centre).abs().max((upper - centre).abs());
        Scientific { numerator: &distance, denominator: &denominator, exp10: value.place }.round(2, Rounding::Up)
    }

    /// An end as text, rounded outward, with enough digits to show the width.
    pub(super) fn end_text(&self, end: Scientific<&BigInt>, direction: Rounding) -> String {
        const MAX_DIGITS: u64 = 20_000;
        let digits = if self.is_point() {
            // If the decimal expansion ends, this covers it: the numerator has less than a digit for every 3 bits, and
            // each bit of the denominator adds at most one digit.
            (self.upper.bits() / 3 + self.denominator.bits()).max(40)
        } else {
            // The ends share this many leading bits. A bit is less than 0.31 digits, and 4 more digits show where the
            // ends differ.
            end.numerator.bits().saturating_sub((&self.upper - &self.lower).bits()) * 31 / 100 + 4
        };
        // It takes 17 digits to tell all doubles apart.
        let text = end.round(digits.clamp(17, MAX_DIGITS) as u32, direction).text();
        let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
        if mantissa.contains('.') {
            [mantissa.trim_end_matches('0').trim_end_matches('.'), exponent].concat()
        } else {
            text
        }
    }
}
