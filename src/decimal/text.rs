//! How numbers are written: as by C's `%#.Ng`, but with no bare point and a plain exponent.

use super::scaled::{Direction, Scaled};
use crate::exact::rational;

/// Writes `digits · 10^place`, keeping every digit.
pub(super) fn layout(is_negative: bool, digits: &str, place: i64) -> String {
    let sign = if is_negative { "-" } else { "" };
    let exponent = place + digits.len() as i64 - 1;
    if (-4..0).contains(&exponent) {
        return [sign, &"0.000"[..(1 - exponent) as usize], digits].concat();
    }
    let is_plain = exponent >= 0 && place <= 0;
    let (whole, fraction) = digits.split_at(if is_plain { exponent as usize + 1 } else { 1 });
    let point = if fraction.is_empty() { "" } else { "." };
    if is_plain {
        [sign, whole, point, fraction].concat()
    } else {
        format!("{sign}{whole}{point}{fraction}e{exponent}")
    }
}

/// The shortest text that reads back as the double.
pub(crate) fn format_double(double: f64) -> String {
    if double == 0.0 {
        "0".into()
    } else if (1e-4..1e16).contains(&double.abs()) {
        double.to_string()
    } else {
        format!("{double:e}")
    }
}

/// An upper bound with two digits.
pub(crate) fn format_bound(bound: f64) -> String {
    if bound == 0.0 || !bound.is_finite() {
        return format_double(bound);
    }
    if (1e-290..1e290).contains(&bound) {
        // Doubles settle it unless the scaled bound is nearly an integer.
        let place = bound.log10().floor() as i32 - 1;
        let scaled = bound * 10f64.powi(-place);
        if (10.0..99.0).contains(&scaled) && (scaled - scaled.round()).abs() > 1e-9 {
            return layout(false, &(scaled.ceil() as u32).to_string(), place.into());
        }
    }
    Scaled::of_rational(&rational::from_f64(bound)).round(2, Direction::Up).text()
}
