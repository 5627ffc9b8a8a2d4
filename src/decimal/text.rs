//! Doubles and error bounds as text.

use super::layout::layout;
use super::scientific::Scientific;
use crate::exact::rational;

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

/// The text of an error bound, rounded up to two significant digits.
pub(crate) fn format_bound(bound: f64) -> String {
    if bound == 0.0 || !bound.is_finite() {
        return format_double(bound);
    }
    // In this range the power of ten below is a normal double, and `scaled` is off by far less than 1e-9. So its
    // ceiling is right unless it is that near an integer, and only then is exact arithmetic needed.
    if (1e-290..1e290).contains(&bound) {
        let place = bound.log10().floor() as i32 - 1;
        let scaled = bound * 10f64.powi(-place);
        if (10.0..99.0).contains(&scaled) && (scaled - scaled.round()).abs() > 1e-9 {
            return layout(false, &(scaled.ceil() as u32).to_string(), place.into());
        }
    }
    Scientific::of_rational(rational::from_f64(bound)).bound_text()
}
