//! The unit in a column's name, as in `rate (%)`, `maturity [days]` or `rate_bp`.

use super::Field;
use super::field::fold;
use crate::Input;

/// What a number in each unit is divided by. A year of 365 days is only what we suggest, so none is ever applied.
const DIVISORS: [(&[&str], u32); 5] = [
    (&["pct", "percent"], 100),
    (&["bp", "bps"], 10_000),
    (&["d", "day", "days"], DAYS),
    (&["week", "weeks"], 52),
    (&["month", "months"], 12),
];
const DAYS: u32 = 365;

/// The name without its unit in brackets or its `%`, and that unit.
pub(super) fn split(name: &str) -> (&str, &str) {
    let name = name.trim();
    let bracketed = name.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    bracketed.or_else(|| Some((name.strip_suffix('%')?, "%"))).unwrap_or((name, ""))
}

/// The same, but the unit may also be a last word.
pub(super) fn split_loosely(name: &str) -> (&str, &str) {
    match (split(name), name.trim().rsplit_once(['_', ' ', '.'])) {
        ((_, ""), Some((stem, word))) if word.len() > 1 && divisor(word).is_some() => (stem, word),
        (parts, _) => parts,
    }
}

pub(super) fn is_percent(unit: &str) -> bool {
    ["%", "in%", "pct", "percent", "%pa", "%peryear"].contains(&fold(unit).as_str())
}

/// Whether a name says that the column's cells are hundredths, which we then divide.
pub(super) fn is_in_percent(name: &str) -> bool {
    is_percent(split(name).1)
}

/// Whether a number in this unit is the input as it stands. A dividend in dollars is no yield.
pub(super) fn is_plain(unit: &str, field: Field) -> bool {
    let folded = fold(unit);
    let is_money = ["usd", "eur", "gbp", "jpy", "$", "€", "£"].contains(&folded.as_str());
    let may_be_money = !matches!(field, Field::Number(Input::Rate | Input::Dividend | Input::Maturity));
    ["", "years", "year", "yrs", "yr", "y", "decimal"].contains(&folded.as_str())
        || (is_money && may_be_money)
        || Field::named(unit) == Some(field)
}

pub(super) fn divisor(unit: &str) -> Option<u32> {
    let folded = fold(unit);
    DIVISORS.iter().find(|(names, _)| names.contains(&folded.as_str())).map(|(_, divisor)| *divisor)
}

/// What the cells of a column with this name must be divided by, if it has a unit that we do not convert.
pub(super) fn unconverted_divisor(name: &str) -> Option<u32> {
    divisor(split_loosely(name).1).filter(|_| !is_in_percent(name))
}

/// The same, for a unit of time.
pub(super) fn per_year(name: &str) -> Option<u32> {
    unconverted_divisor(name).filter(|divisor| [DAYS, 52, 12].contains(divisor))
}
