//! Where the point and the exponent go: as in C's `%#.Ng`, but with no bare point and no padding of the exponent.

/// Writes `digits · 10^place`, keeping every digit. It has an exponent if it is below 1e-4, or if zeros would have to
/// be added before the point.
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
