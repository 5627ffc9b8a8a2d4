//! Dates as people and spreadsheets write them, and arithmetic that is more likely to be a date.

use chrono::{DateTime, NaiveDate, NaiveTime};

use super::field::narrow;
use super::{Field, Spelling, quoted};
use crate::Input;
use crate::names::names;

names! {
    /// Which of the day and the month comes first in a date that ends with its year.
    pub(crate) enum DateOrder("order of dates", InvalidOption) {
        DayFirst => "dmy",
        MonthFirst => "mdy",
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// Words that carry nothing: the endings of 1st to 4th, and the Chinese and Japanese for year, month and day.
const FILLERS: [&str; 8] = ["st", "nd", "rd", "th", "of", "年", "月", "日"];
/// The longest text that is looked at as a date.
const LONGEST: usize = 80;
/// A year of two digits is in the hundred years from this one on, as POSIX has it.
const FIRST_SHORT_YEAR: i32 = 1969;

/// A day, with the time that was written beside it or else midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Date {
    day: NaiveDate,
    time: NaiveTime,
}

/// Why a text is not read as a date.
enum Fault {
    Unreadable,
    SerialNumber,
    NoSuchDay,
    TwoReadings,
    ShortYear,
}

impl Date {
    /// The error completes a message about the cell or the text.
    pub fn read(text: &str, order: Option<DateOrder>, spelling: Spelling) -> Result<Self, String> {
        Self::parse(text, order).map_err(|fault| {
            let either = format!("pass {} or {}", spelling.with("dates", "dmy"), spelling.with("dates", "mdy"));
            let reason = match (fault, order) {
                (Fault::Unreadable, _) => "is not a date; write it as 2002-09-20, 20.09.2002 or 20-Sep-2002".into(),
                (Fault::SerialNumber, _) => {
                    "is a number, not a date; if both are a spreadsheet's serial numbers, subtract them".into()
                }
                (Fault::NoSuchDay, None) => "is not a date of the calendar".into(),
                (Fault::NoSuchDay, Some(order)) => {
                    format!("is not a date of the calendar under {}", spelling.with("dates", order))
                }
                (Fault::TwoReadings, _) => {
                    format!("is an ambiguous date: its day and month could be swapped; {either}")
                }
                (Fault::ShortYear, _) => {
                    format!("is an ambiguous date: its year has two digits; if the year comes last, {either}")
                }
            };
            format!("{} {reason}", quoted(text))
        })
    }

    /// Some reading of the text as a date, for advice.
    pub fn guess(text: &str) -> Option<Self> {
        let orders = [None, Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst)];
        orders.into_iter().find_map(|order| Self::parse(text, order).ok())
    }

    /// The whole days from this date to another. Times that differ have no whole days between them.
    pub fn days_until(self, later: Self) -> Result<i64, String> {
        if self.time != later.time {
            return Err(format!(
                "days counts whole days, but its dates have the times {} and {}; remove the times",
                self.time, later.time
            ));
        }
        Ok((later.day - self.day).num_days())
    }

    fn parse(text: &str, order: Option<DateOrder>) -> Result<Self, Fault> {
        if text.len() > LONGEST {
            return Err(Fault::Unreadable);
        }
        let text: String = text.trim().trim_start_matches('\'').chars().map(narrow).collect();
        let text = text.to_lowercase();
        let (day, time) = split_time(&text).ok_or(Fault::Unreadable)?;
        // A column of numbers that went through doubles has gained a point.
        let day = day.strip_suffix(".0").filter(|whole| is_digits(whole)).unwrap_or(day);
        Ok(Self { day: read_day(day, order)?, time })
    }
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The text before a time such as `T16:00:00Z` or ` 4:00 pm`, and that time as the clock showed it, in whatever zone.
fn split_time(text: &str) -> Option<(&str, NaiveTime)> {
    let Some((before, after)) = text.split_once(':') else { return Some((text, NaiveTime::MIN)) };
    let day = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let hour: u32 = before[day.len()..].parse().ok()?;
    let rest = after.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':' || c == '.');
    let clock = &after[..after.len() - rest.len()];
    let (minute, second) = clock.split_once(':').unwrap_or((clock, "0"));
    let second: f64 = second.parse().ok()?;
    let (hour, zone) = match rest.trim_start().split_at_checked(2) {
        Some(("am", zone)) if hour <= 12 => (hour % 12, zone),
        Some(("pm", zone)) if hour <= 12 => (hour % 12 + 12, zone),
        _ => (hour, rest),
    };
    let offset = zone.trim().trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let is_zone =
        offset.is_empty() || offset.strip_prefix(['+', '-']).is_some_and(|own| is_digits(&own.replace(':', "")));
    let time = NaiveTime::from_hms_milli_opt(hour, minute.parse().ok()?, second as u32, (second.fract() * 1e3) as u32);
    is_zone.then_some((day.strip_suffix('t').unwrap_or(day).trim_end(), time?))
}

/// The runs of digits and of letters, unless some other character is no separator.
fn words(text: &str) -> Option<Vec<&str>> {
    let (mut words, mut rest) = (Vec::new(), text);
    loop {
        let start = rest.trim_start_matches(|c: char| c.is_whitespace() || "-/.,".contains(c));
        rest = match start.chars().next() {
            None => return Some(words),
            Some(first) if first.is_ascii_digit() => start.trim_start_matches(|c: char| c.is_ascii_digit()),
            Some(first) if first.is_alphabetic() => start.trim_start_matches(char::is_alphabetic),
            Some(_) => return None,
        };
        words.push(&start[..start.len() - rest.len()]);
    }
}

/// The place among `names` of the one that `word` spells or abbreviates.
fn place_among(names: &[&str], word: &str) -> Option<usize> {
    names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
}

fn read_day(text: &str, order: Option<DateOrder>) -> Result<NaiveDate, Fault> {
    let mut words = words(text).ok_or(Fault::Unreadable)?;
    words.retain(|word| !FILLERS.contains(word) && place_among(&WEEKDAYS, word).is_none());
    let is_year = |word: &str| word.len() == 4 && is_digits(word);
    match words[..] {
        [packed] if packed.len() == 8 && is_digits(packed) => calendar_day(&packed[..4], &packed[4..6], &packed[6..]),
        [count]
            if count == text
                && let Some(day) = epoch_day(count) =>
        {
            Ok(day)
        }
        [number] | [number, _] if number.len() == 5 && text.parse::<f64>().is_ok() => Err(Fault::SerialNumber),
        [year, month, day] if is_year(year) => calendar_day(year, month, day),
        [_, _, year] if year.len() == 2 && order.is_none() => Err(read_day(text, Some(DateOrder::DayFirst))
            .or_else(|_| read_day(text, Some(DateOrder::MonthFirst)))
            .map_or(Fault::Unreadable, |_| Fault::ShortYear)),
        [day, month, year] if !is_digits(month) => calendar_day(year, month, day),
        [month, day, year] if !is_digits(month) => calendar_day(year, month, day),
        [first, second, year] => match (calendar_day(year, second, first), calendar_day(year, first, second), order) {
            (day_first, _, Some(DateOrder::DayFirst)) => day_first,
            (_, month_first, Some(DateOrder::MonthFirst)) => month_first,
            (Ok(day_first), Ok(month_first), None) if day_first != month_first => Err(Fault::TwoReadings),
            (day_first, month_first, None) => day_first.or(month_first),
        },
        _ => Err(Fault::Unreadable),
    }
}

fn calendar_day(year: &str, month: &str, day: &str) -> Result<NaiveDate, Fault> {
    let short = |word: &str| word.parse::<u32>().ok().filter(|_| word.len() <= 2).ok_or(Fault::Unreadable);
    let month = place_among(&MONTHS, month).map_or_else(|| short(month), |index| Ok(index as u32 + 1))?;
    let year = match (year.len(), year.parse::<i32>()) {
        (4, Ok(year)) => year,
        (2, Ok(year)) => FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR).rem_euclid(100),
        _ => return Err(Fault::Unreadable),
    };
    NaiveDate::from_ymd_opt(year, month, short(day)?).ok_or(Fault::NoSuchDay)
}

/// Whether a cell is the number by which a spreadsheet knows some day from 1970 to 2099.
pub(super) fn may_be_serial(cell: &str) -> bool {
    let whole = cell.strip_suffix(".0").unwrap_or(cell);
    whole.len() == 5 && whole.parse::<u32>().is_ok_and(|serial| (25_569..73_051).contains(&serial))
}

/// The day that pandas writes to JSON as milliseconds since 1970. Twelve digits that start as a year does are no such count.
fn epoch_day(text: &str) -> Option<NaiveDate> {
    const DAY: i64 = 86_400_000;
    let is_count = text.len() == 13 || (text.len() == 12 && !["19", "20"].iter().any(|start| text.starts_with(start)));
    let milliseconds = text.parse::<i64>().ok().filter(|count| is_count && count % DAY == 0)?;
    DateTime::from_timestamp_millis(milliseconds).map(|moment| moment.date_naive())
}

fn is_month(text: &str) -> bool {
    text.len() <= 2 && is_digits(text) && (1..=12).contains(&text.parse().unwrap_or(0))
}

/// Whether a valid expression is surely a date, as `2026-12-18`, `12/18/26` and `03/2027` are.
pub(super) fn is_date(text: &str) -> bool {
    let is_day_and_month = |a: &str, b: &str| match (a.parse::<u8>(), b.parse::<u8>()) {
        (Ok(a), Ok(b)) => a.min(b) >= 1 && a.min(b) <= 12 && a.max(b) <= 31,
        _ => false,
    };
    // Nobody writes the 3 of a fraction as 03.
    let is_padded_month = |text: &str| text.starts_with('0') && is_month(text);
    ['-', '/'].into_iter().any(|separator| {
        let parts: Vec<&str> = text.splitn(4, separator).collect();
        parts.iter().all(|part| is_digits(part))
            && match parts[..] {
                [year, month, day] if year.len() == 4 => is_day_and_month(month, day),
                [day, month, year] => matches!(year.len(), 2 | 4) && is_day_and_month(day, month),
                [year, month] if separator == '-' && year.len() == 4 && month.len() == 2 => is_month(month),
                [year, month] if is_padded_month(month) => matches!(year.len(), 2 | 4),
                [month, year] => is_padded_month(month) && matches!(year.len(), 2 | 4),
                _ => false,
            }
    })
}

/// Whether an expression is more likely a date than a time in years, as `12/2027` and `20270319` are.
fn is_date_as_maturity(text: &str) -> bool {
    // 1/2000 and 1/2048 are common fractions.
    let is_year = |text: &str| text.len() == 4 && text.parse::<u32>().is_ok_and(|year| (1970..2100).contains(&year));
    let is_unusual_divisor = |text: &str| is_year(text) && !["2000", "2048"].contains(&text);
    let text = text.strip_suffix(".0").unwrap_or(text);
    match text.split_once(['/', '-', '.']) {
        _ if text.len() < 6 || text.len() > 10 => is_date(text),
        None => is_digits(text) && matches!(text.len(), 6 | 8) && is_year(&text[..4]) && is_month(&text[4..6]),
        Some((month, year)) if text.contains('.') => month.starts_with('0') && is_month(month) && is_year(year),
        Some((left, right)) => {
            is_date(text)
                || (is_month(left) && is_unusual_divisor(right))
                || (is_unusual_divisor(left) && is_month(right))
        }
    }
}

/// Refuses a maturity that is more likely a date.
pub(crate) fn refuse_date(field: Field, text: &str) -> Result<(), String> {
    let is_refused = field == Field::Number(Input::Maturity) && is_date_as_maturity(text.trim());
    if is_refused { Err(not_a_number(text)) } else { Ok(()) }
}

/// The complaint about a date in the place of a number.
pub(super) fn not_a_number(text: &str) -> String {
    format!(
        "{} looks like a date. Give a time in years, or use days(a, b) in a let; if it is arithmetic, add brackets",
        quoted(text)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, order: Option<DateOrder>) -> Result<Date, String> {
        Date::read(text, order, Spelling::default())
    }

    #[test]
    fn every_spelling_of_a_date_is_the_same_day() {
        let start = read("2002-04-18", None).unwrap();
        let days = |text, order| start.days_until(read(text, order).unwrap());
        for text in [
            "2002-09-20",
            "2002/9/20",
            "2002.09.20.",
            "20020920",
            "20020920.0",
            "1032480000000",
            "20.09.2002",
            "20. 9. 2002",
            "9/20/2002",
            "20-Sep-2002",
            "20SEP2002",
            "2002-Sep-20",
            "Sept. 20th, 2002",
            "Friday, 20 September 2002",
            "2002年9月20日",
            "'2002–09–20",
            "2002-09-20 00:00:00",
            "2002-09-20T00:00:00.000Z",
            "2002-09-20 00:00:00+02:00",
            "9/20/2002 12:00:00 AM",
        ] {
            // 12 more days of April, then 31 + 30 + 31 + 31 and 20.
            assert_eq!(days(text, None), Ok(155), "{text}");
        }
        assert_eq!(days("20-Sep-02", Some(DateOrder::MonthFirst)), Ok(155));
        assert_eq!(days("5/6/02", Some(DateOrder::MonthFirst)), Ok(18));
        assert_eq!(days("5/6/2002", Some(DateOrder::DayFirst)), Ok(48));
        assert_eq!(days("5/5/2002", None), Ok(17));
        assert_eq!(days("18/4/99", Some(DateOrder::DayFirst)), Ok(-3 * 365 - 1));
        assert!(days("2002-09-20 4:00 PM", None).unwrap_err().contains("00:00:00 and 16:00:00"));
    }

    #[test]
    fn a_doubtful_date_is_refused_with_its_cause() {
        for (text, cause) in [
            ("5/6/2002", "could be swapped"),
            ("05.06.2002", "could be swapped"),
            ("20-Sep-02", "two digits"),
            ("02-09-20", "two digits"),
            ("2002-02-29", "calendar"),
            ("13/13/2002", "calendar"),
            ("20092002", "calendar"),
            ("37519", "serial"),
            ("Sep-2002", "not a date"),
            ("20 Sextember 2002", "not a date"),
            ("2002-09-20 25:00", "not a date"),
            ("2002-09-20 00:00 5", "not a date"),
            ("é:é", "not a date"),
            ("", "not a date"),
        ] {
            assert!(read(text, None).unwrap_err().contains(cause), "{text}: {:?}", read(text, None));
        }
        assert!(read("9/20/2002", Some(DateOrder::DayFirst)).unwrap_err().contains("under dates dmy"));
    }

    #[test]
    fn months_are_told_from_fractions() {
        for text in
            ["03/2027", "2027/03", "12/2027", "3/2027", "2027/12", "3-2027", "03/27", "03.2027", "20270319", "202703"]
        {
            assert!(is_date_as_maturity(text), "{text}");
        }
        for text in ["1/365", "3/12", "1/2000", "1/2048", "1/8760", "30/360", "3.2027", "0.2027", "100000", "(3/2027)"]
        {
            assert!(!is_date_as_maturity(text), "{text}");
        }
    }
}
