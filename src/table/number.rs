//! Numbers as spreadsheets show them, rewritten in the syntax of `Exact`.
//!
//! A cell that has two readings is refused unless the rest of its file settles the matter.

use std::borrow::Cow;

use super::date::{is_date, is_digits, not_a_number, refuse_date};
use super::field::narrow;
use super::{Field, Spelling, quoted};
use crate::exact::check_syntax;
use crate::names::names;

names! {
    /// What separates the whole part of a number from its fraction.
    pub(crate) enum DecimalMark("decimal", InvalidOption) {
        Point => "point",
        Comma => "comma",
    }
}

/// The uses of one mark that a file has shown beyond doubt.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    marks_decimals: bool,
    groups_thousands: bool,
}

/// What is known about a file's decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Convention {
    /// The user's word, which also makes the other mark a thousands separator.
    pub stated: Option<DecimalMark>,
    pub points: Uses,
    pub commas: Uses,
    /// Our own output has decimal points in its inputs, whatever the cells that it carries along have.
    pub is_own_output: bool,
    /// Semicolons between cells hint at a locale with decimal commas.
    pub semicolons: bool,
    pub spelling: Spelling,
}

impl Convention {
    /// That of numbers whose points are known to be decimal ones.
    pub fn with_points() -> Self {
        Self { stated: Some(DecimalMark::Point), ..Self::default() }
    }

    fn uses(&mut self, mark: char) -> &mut Uses {
        if mark == '.' { &mut self.points } else { &mut self.commas }
    }

    /// Learns from a cell that has only one reading.
    pub fn observe(&mut self, cell: &str) {
        let text: String = cell.trim().trim_end_matches('%').trim_end().chars().map(narrow).collect();
        let unsigned = text.trim_start_matches(['-', '+']);
        let Some(position) = unsigned.rfind(['.', ',']) else {
            return;
        };
        let mark = char::from(unsigned.as_bytes()[position]);
        let other = if mark == '.' { ',' } else { '.' };
        let is_numeric = unsigned.chars().all(|c| c.is_ascii_digit() || ".,eE+-".contains(c));
        if unsigned.matches(mark).count() > 1 {
            self.uses(mark).groups_thousands |= is_grouped(unsigned, mark);
        } else if is_numeric && !is_grouped(unsigned, mark) {
            self.uses(mark).marks_decimals = true;
            self.uses(other).groups_thousands |= is_grouped(&unsigned[..position], other);
        }
    }

    fn uses_comma(self) -> bool {
        let has_only_commas = self.commas.marks_decimals && !self.points.marks_decimals;
        self.stated.map_or(has_only_commas, |mark| mark == DecimalMark::Comma)
    }

    /// Whether the mark in `1,500` or `1.500` is a decimal one, if that can be told.
    fn is_decimal(mut self, mark: char) -> Option<bool> {
        let uses = *self.uses(mark);
        match self.stated {
            Some(stated) => Some((stated == DecimalMark::Comma) == (mark == ',')),
            None if mark == '.' && self.is_own_output => Some(true),
            None if uses.groups_thousands => (!uses.marks_decimals).then_some(false),
            None if mark == ',' => self.uses_comma().then_some(true),
            None => (!self.commas.marks_decimals && (uses.marks_decimals || !self.semicolons)).then_some(true),
        }
    }

    /// As [`Self::clean`], for a cell that the file may hold as a number.
    pub fn clean_cell(self, cell: &str, is_stored_number: bool, percent: bool) -> Result<Cow<'_, str>, String> {
        if !is_stored_number {
            return self.clean(cell, percent);
        }
        let text = Self::with_points().clean(cell, percent)?;
        // With one more digit, the output reads back under the user's decimal comma too.
        let is_at_risk = self.stated == Some(DecimalMark::Comma) && is_grouped(text.trim_start_matches('-'), '.');
        Ok(if is_at_risk { text + "0" } else { text })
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
            return Err(not_a_number(cell));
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
    Convention::with_points().clean(inside_brackets(text).unwrap_or(text), false).map(Cow::into_owned)
}

/// An expression in a form that is not taken for a date or for an accountant's negative when it stands in a cell.
pub(super) fn as_cell(field: Field, expression: String) -> String {
    match inside_brackets(&expression) {
        Some(number) => as_cell(field, number.trim().to_owned()),
        None if !is_date(&expression) && refuse_date(field, &expression).is_ok() => expression,
        // Brackets around a plain number are not safe either.
        None if is_plain_number(&expression) => expression + "e0",
        None => format!("({expression})"),
    }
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

/// Whether the cell is a number in any notation, or arithmetic that is no date.
pub(super) fn is_number(cell: &str) -> bool {
    let cell = inside_brackets(cell).unwrap_or(cell);
    let is_written_otherwise =
        || Convention::with_points().clean(cell, false).is_ok_and(|text| check_syntax(&text).is_ok());
    cell.contains(char::is_numeric) && (cell.parse::<f64>().is_ok() || is_written_otherwise())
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
