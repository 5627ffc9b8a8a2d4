//! The text of a workbook's cell. A number is the shortest decimal for its double, which is what was typed.

use calamine::{DataRef, ExcelDateTime};

use crate::table::cells::TypedCell;

/// What a number format does with `%`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Percent {
    #[default]
    Absent,
    /// It shows 0.05 as 5%.
    Scales,
    /// It has a quoted or escaped `%`, and shows 5 as 5%.
    Labels,
}

impl Percent {
    pub fn of(format: &str) -> Self {
        // `_%` leaves a space as wide as the sign.
        let format = format.replace("_%", "");
        if format.split('"').step_by(2).any(|unquoted| unquoted.replace("\\%", "").contains('%')) {
            Self::Scales
        } else if format.contains('%') {
            Self::Labels
        } else {
            Self::Absent
        }
    }
}

pub(super) fn cell(value: &DataRef<'_>, percent: Percent) -> TypedCell {
    match value {
        DataRef::Empty => TypedCell::default(),
        DataRef::Int(number) => TypedCell::number(number),
        DataRef::Float(number) if percent == Percent::Scales && number.is_finite() => {
            TypedCell::number(hundredfold(*number) + "%")
        }
        DataRef::Float(number) if *number == 0.0 || (1e-6..1e16).contains(&number.abs()) => TypedCell::number(number),
        DataRef::Float(number) => TypedCell::number(format_args!("{number:e}")),
        DataRef::SharedString(text) => TypedCell::text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => TypedCell::text(text),
        DataRef::Bool(truth) => TypedCell::text(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => TypedCell::text(error),
        DataRef::DateTime(moment) => TypedCell::text(date_or_time(moment)),
    }
}

/// Moves the point in the text, so that 0.07 shows as 7 and a header's `(%)` does not divide it again.
fn hundredfold(number: f64) -> String {
    let text = number.abs().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let fraction = format!("{fraction:0<2}");
    let (moved, rest) = fraction.split_at(2);
    let whole = format!("{whole}{moved}");
    let (sign, point) = (if number < 0.0 { "-" } else { "" }, if rest.is_empty() { "" } else { "." });
    format!("{sign}{:0>1}{point}{rest}", whole.trim_start_matches('0'))
}

/// A date, a time or a duration as it is shown, so that its serial number is never taken for a maturity.
fn date_or_time(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    let fraction = |milliseconds: u64| if milliseconds == 0 { String::new() } else { format!(".{milliseconds:03}") };
    if moment.is_duration() || days < 1.0 {
        let milliseconds = (days.abs() * 86_400_000.0).round() as u64;
        let (sign, seconds) = (if days < 0.0 { "-" } else { "" }, milliseconds / 1000);
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        return format!("{sign}{hours:02}:{minutes:02}:{:02}{}", seconds % 60, fraction(milliseconds % 1000));
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, milliseconds) => {
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{}", fraction(milliseconds.into()))
        }
    }
}
