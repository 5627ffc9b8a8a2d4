//! Numbers as spreadsheets show them, rewritten in the syntax of `Exact`.
//!
//! A cell that has two readings is refused unless the rest of its file settles the matter.

use std::borrow::Cow;

use super::field::narrow;
use super::{Spelling, quoted};
use crate::names::names;

names! {
    /// What separates the whole part of a number from its fraction.
    pub(crate) enum DecimalMark("decimal", InvalidOption) {
        Point => "point",
        Comma => "comma",
    }
}

/// What is known about a file's decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Convention {
    /// The user's word, which also makes the other mark a thousands separator.
    pub stated: Option<DecimalMark>,
    pub saw_point: bool,
    pub saw_comma: bool,
    /// Semicolons between cells hint at a locale with decimal commas.
    pub semicolons: bool,
    pub spelling: Spelling,
}

impl Convention {
    /// Learns from a cell whose mark can only be a decimal one.
    pub fn observe(&mut self, cell: &str) {
        let text: String = cell.trim().trim_end_matches('%').trim_end().chars().map(narrow).collect();
        let unsigned = text.trim_start_matches(['-', '+']);
        let Some(position) = unsigned.rfind(['.', ',']) else {
            return;
        };
        let mark = char::from(unsigned.as_bytes()[position]);
        let is_numeric = unsigned.chars().all(|c| c.is_ascii_digit() || ".,eE+-".contains(c));
        if is_numeric && unsigned.matches(mark).count() == 1 && !is_grouped(unsigned, mark) {
            self.saw_point |= mark == '.';
            self.saw_comma |= mark == ',';
        }
    }

    pub fn uses_comma(self) -> bool {
        self.stated.map_or(self.saw_comma && !self.saw_point, |mark| mark == DecimalMark::Comma)
    }

    /// Whether the mark in `1,500` or `1.500` is a decimal one, if that can be told.
    fn is_decimal(self, mark: char) -> Option<bool> {
        match self.stated {
            Some(stated) => Some((stated == DecimalMark::Comma) == (mark == ',')),
            None if mark == ',' => self.uses_comma().then_some(true),
            None => (!self.saw_comma && (self.saw_point || !self.semicolons)).then_some(true),
        }
    }

    /// The cell in the syntax of `Exact`. `percent` says that its column is in per cent.
    pub fn clean(self, cell: &str, percent: bool) -> Result<Cow<'_, str>, String> {
        let unsigned = cell.strip_prefix('-').unwrap_or(cell);
        if !percent && is_decimal(unsigned) && (self.is_decimal('.') == Some(true) || !is_grouped(unsigned, '.')) {
            return Ok(Cow::Borrowed(cell));
        }
        let narrowed: String = cell.chars().map(narrow).collect();
        // The apostrophe is how a spreadsheet, and our own output, marks a cell as text.
        let text = narrowed.trim_start_matches('\'').trim();
        let (text, percent) = text.strip_suffix('%').map_or((text, percent), |rest| (rest.trim_end(), true));
        if is_date(text) {
            return Err(format!(
                "{} looks like a date. Give a time in years; for arithmetic, add brackets",
                quoted(cell)
            ));
        }
        if inside_brackets(text).is_some() {
            return Err(format!(
                "{} is ambiguous: brackets may mean a negative number. Write it with or without a minus sign",
                quoted(cell)
            ));
        }
        let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['-', '+'])));
        let digits = self.with_decimal_point(unsigned).ok_or_else(|| {
            format!(
                "{} is ambiguous: its separator may mark decimals or thousands. Rewrite it, or pass {} or {}",
                quoted(cell),
                self.spelling.with("decimal", "point"),
                self.spelling.with("decimal", "comma")
            )
        })?;
        let digits = if percent { hundredth(&digits, sign) } else { format!("{sign}{digits}") };
        Ok(Cow::Owned(digits))
    }

    /// Drops thousands separators and turns a decimal comma into a point. `None` if ambiguous.
    fn with_decimal_point(self, text: &str) -> Option<String> {
        for mark in ['.', ','] {
            if is_grouped(text, mark) {
                let is_decimal = text.matches(mark).count() == 1 && self.is_decimal(mark)?;
                return Some(text.replace(mark, if is_decimal { "." } else { "" }));
            }
        }
        let (whole, fraction) = text.split_at(text.rfind(['.', ',']).unwrap_or(text.len()));
        let separator = ['.', ',', ' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}']
            .into_iter()
            .find(|&separator| !fraction.starts_with(separator) && is_grouped(whole, separator));
        let whole = separator.map_or_else(|| whole.to_owned(), |separator| whole.replace(separator, ""));
        let joined = whole + fraction;
        // A comma that is left among points or other commas is for the parser to refuse.
        let has_decimal_comma = !joined.contains('.') && (self.uses_comma() || joined.matches(',').count() == 1);
        Some(if has_decimal_comma { joined.replace(',', ".") } else { joined })
    }
}

/// A value that is given apart from any file, in the syntax of `Exact`, such that it also reads back from a cell.
pub(crate) fn clean_given(text: &str) -> Result<String, String> {
    if text.contains(',') {
        return Err(format!(
            "{} is ambiguous: write a decimal with a point (1.5), and several values with spaces between them (1 5)",
            quoted(text)
        ));
    }
    let convention = Convention { stated: Some(DecimalMark::Point), ..Convention::default() };
    convention.clean(inside_brackets(text).unwrap_or(text), false).map(Cow::into_owned)
}

/// The text of a number that JSON or xlsx holds as such, safe from a decimal comma that the user stated for the text cells.
pub(super) fn stored_number(text: String, stated: Option<DecimalMark>) -> String {
    let is_at_risk = stated == Some(DecimalMark::Comma) && is_grouped(text.trim_start_matches('-'), '.');
    if is_at_risk { text + "0" } else { text }
}

/// Whether the cell is one of the ways in which programs write "no value".
pub(super) fn is_not_available(cell: &str) -> bool {
    ["na", "n/a", "#n/a", "nan", "null", "none", "<na>"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether the cell is a lone number with a point or a comma, in any notation.
pub(super) fn is_plain_number(cell: &str) -> bool {
    let text = cell.trim().trim_end_matches('%');
    text.parse::<f64>().is_ok() || (text.contains(',') && text.replace(',', "").parse::<f64>().is_ok())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_decimal(text: &str) -> bool {
    text.split_once('.').map_or(is_digits(text), |(whole, fraction)| is_digits(whole) && is_digits(fraction))
}

/// Whether `text` is a whole number with `separator` between its thousands.
fn is_grouped(text: &str, separator: char) -> bool {
    text.split_once(separator).is_some_and(|(first, rest)| {
        is_digits(first)
            && first.len() <= 3
            && !first.starts_with('0')
            && rest.split(separator).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// The number in `(0.14)`.
fn inside_brackets(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('(')?.strip_suffix(')')?;
    (is_plain_number(inside) && !inside.starts_with('-')).then_some(inside)
}

/// Dates such as `2026-12-18` and `12/18/26` are also valid expressions.
fn is_date(text: &str) -> bool {
    let is_day_and_month = |a: &str, b: &str| match (a.parse::<u8>(), b.parse::<u8>()) {
        (Ok(a), Ok(b)) => a.min(b) >= 1 && a.min(b) <= 12 && a.max(b) <= 31,
        _ => false,
    };
    ['-', '/'].into_iter().any(|separator| {
        let parts: Vec<&str> = text.splitn(4, separator).collect();
        parts.iter().all(|part| is_digits(part))
            && match parts[..] {
                [year, month, day] if year.len() == 4 => is_day_and_month(month, day),
                [day, month, year] => matches!(year.len(), 2 | 4) && is_day_and_month(day, month),
                [year, month] => {
                    separator == '-' && year.len() == 4 && month.len() == 2 && is_day_and_month(month, month)
                }
                _ => false,
            }
    })
}

/// Divides by 100 in text, by moving the point where there is one.
fn hundredth(unsigned: &str, sign: &str) -> String {
    if !is_decimal(unsigned) {
        return format!("({sign}{unsigned})/100");
    }
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let padded = format!("{whole:0>3}");
    let (whole, moved) = padded.split_at(padded.len() - 2);
    format!("{sign}{whole}.{moved}{fraction}")
}
