//! Headers that take more than one row, and headers that come again further down.

use encoding_rs::Encoding;

use super::header::{self, is_unnamed_index, meaning};
use super::number::is_number;
use super::source::{Records, Source};
use super::{Cells, Field, Record, TableError, unit};

/// Whether no cell is a number. Most rows of data show at once that one is.
fn has_only_words(cells: &Cells) -> bool {
    !cells.iter().any(|cell| is_number(cell.trim()))
}

fn field_of(name: &str) -> Option<Field> {
    meaning(name).map(|meaning| meaning.field)
}

/// Completes the header from the rows above and below it, and watches the rest for another header.
///
/// pandas writes two levels of columns as two rows, and the names of the index in a third. People write a row of units.
pub(super) fn with_whole_header(mut source: Source) -> Result<Source, TableError> {
    if let Some(above) = source.above.take().filter(|above| above.cells.filled() > 1 && has_only_words(&above.cells)) {
        let is_free = |name: &str, _: &str| name.is_empty() || name.starts_with("Unnamed:");
        take_names(&mut source, &above, is_free);
    }
    let mut next = source.records.next_record()?;
    while let Some(below) = next.as_ref().filter(|below| below.fault.is_none() && has_only_words(&below.cells)) {
        let header = &source.header.cells;
        let has_value = (header.iter().zip(below.cells.iter()))
            .any(|(name, cell)| field_of(name).is_some_and(|field| field.parse(cell).is_ok()));
        // A short name such as T may be a ticker.
        let is_free = |name: &str, own: &str| is_unnamed_index(name) || (own.len() > 2 && field_of(name).is_none());
        if has_value || !(take_names(&mut source, below, is_free) || take_units(&mut source, below)) {
            break;
        }
        source.count = source.count.map(|count| count.saturating_sub(1));
        next = source.records.next_record()?;
    }
    let (header, unit) = (source.header.cells.clone(), source.unit);
    Ok(Source {
        records: Box::new(Sections { records: source.records, next, header, unit, other_header: None }),
        ..source
    })
}

/// Puts in the header each input's name from `row` that it lacks, where `is_free(its own name, that name)`. It says
/// whether there was one.
fn take_names(source: &mut Source, row: &Record, is_free: impl Fn(&str, &str) -> bool) -> bool {
    let header = &source.header.cells;
    let known: Vec<Field> = header.iter().filter_map(field_of).collect();
    let is_taken = |index: usize| {
        let own = row.cells.get(index).trim();
        field_of(own).is_some_and(|field| !known.contains(&field)) && is_free(header.get(index).trim(), own)
    };
    let width = header.len().max(row.cells.filled()).min(header::COLUMN_LIMIT);
    if !(0..width).any(is_taken) {
        return false;
    }
    let names = (0..width).map(|index| if is_taken(index) { &row.cells } else { header }.get(index)).collect();
    replace_header(source, names, row);
    true
}

/// If `row` is one of units, such as `%` or `[days]`, adds each to the name of its input. It says whether it is.
fn take_units(source: &mut Source, row: &Record) -> bool {
    let header = &source.header.cells;
    let unit_of = |index: usize| {
        let own = row.cells.get(index).trim().trim_matches(['(', ')', '[', ']']);
        let is_blank = !own.contains(|c: char| !c.is_whitespace() && !"-–—".contains(c));
        Field::named(header.get(index)).filter(|field| field.is_number() && !is_blank).map(|_| own)
    };
    let changes_size = |own: &str| own.contains(['%', '$', '€', '£']) || unit::divisor(own).is_some();
    if !(0..header.len()).filter_map(unit_of).any(changes_size) {
        return false;
    }
    let with_unit =
        |(index, name): (usize, &str)| unit_of(index).map_or(name.to_owned(), |own| format!("{name} ({own})"));
    let names = header.iter().enumerate().map(with_unit).collect();
    replace_header(source, names, row);
    true
}

fn replace_header(source: &mut Source, names: Cells, row: &Record) {
    source.header.cells = names;
    let place = format!("{} {} ", source.unit, row.line);
    source.warnings.retain(|warning| !warning.starts_with(&place));
    source.warnings.push(format!("{place}is read as a part of the header"));
}

/// The records of files that were joined end to end. Under a header with other columns, they cannot be read.
struct Sections {
    records: Box<dyn Records>,
    next: Option<Record>,
    header: Cells,
    unit: &'static str,
    /// The line of the header that the present records are under, if it differs from the first.
    other_header: Option<u64>,
}

impl Sections {
    /// Whether the row gives the same inputs in the same columns as the header, if it is a header at all.
    fn is_like_header(&self, cells: &Cells) -> Option<bool> {
        if !has_only_words(cells) {
            return None;
        }
        // R's row names have no cell in the header.
        let shift = usize::from(self.header.get(0).is_empty() && cells.len() + 1 == self.header.len());
        let own = |index: usize| index.checked_sub(shift).map_or("", |index| cells.get(index));
        let columns = || {
            (0..self.header.len().max(cells.len()).min(header::COLUMN_LIMIT))
                .map(|index| (self.header.get(index), own(index)))
        };
        if columns().all(|(name, cell)| header::matches(name, cell)) {
            return Some(true);
        }
        let is_name = |cell: &str| {
            !cell.is_empty()
                && (header::names_input(cell) || self.header.iter().take(header::SEARCH_DEPTH).any(|name| name == cell))
        };
        // A row of data may hold a ticker such as T, or a payoff such as C. Only a header has names in place of numbers.
        let names = || columns().filter(|(name, cell)| is_name(cell) && field_of(name).is_none_or(Field::is_number));
        let replaces_number = names().any(|(name, _)| field_of(name).is_some());
        let has_only_names = columns().all(|(_, cell)| cell.is_empty() || is_name(cell));
        if names().count() < self.header.filled().min(2) || !(replaces_number || has_only_names) {
            return None;
        }
        let is_same = |(name, cell): (&str, &str)| match (meaning(name), meaning(cell)) {
            (None, None) => header::matches(name, cell),
            (first, again) => first == again,
        };
        Some(columns().all(is_same))
    }
}

impl Records for Sections {
    fn next_record(&mut self) -> Result<Option<Record>, TableError> {
        loop {
            let next = match self.next.take() {
                None => self.records.next_record()?,
                next => next,
            };
            let Some(mut record) = next else { return Ok(None) };
            match self.is_like_header(&record.cells) {
                Some(true) => {
                    self.other_header = None;
                    continue;
                }
                Some(false) => self.other_header = Some(record.line),
                None => {}
            }
            if let Some(line) = self.other_header {
                let remedy = "give each table its own file";
                record.fault = Some(format!("{} {line} starts a table with other columns; {remedy}", self.unit));
            }
            return Ok(Some(record));
        }
    }

    fn first_skipped_line(&self) -> Option<u64> {
        self.records.first_skipped_line()
    }

    fn guessed_encoding(&self) -> Option<&'static Encoding> {
        self.records.guessed_encoding()
    }
}
