//! A table that yields its rows in chunks, in bounded memory.

use std::collections::{BTreeSet, VecDeque};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::doubts::Doubts;
use super::header::COLUMN_LIMIT;
use super::interpret::{Interpreter, Place};
use super::layout::{Layout, Slot};
use super::number::Convention;
use super::source::Source;
use super::unit::is_in_percent;
use super::unread;
use super::{
    Cells, Column, Field, Format, RESULT_COLUMNS, ReadOptions, Record, Row, Setting, Shard, TableError, detect, quoted,
};
use crate::{Error, ModelKind, Quantity};

/// How many rows are read ahead to learn the decimal mark and the unnamed columns.
const SAMPLE_ROWS: usize = 1000;

/// A chunk, and the sample, end early once their cells take this many bytes.
const CHUNK_BYTES: usize = 8 << 20;

pub(crate) struct Table {
    source: Source,
    ahead: VecDeque<Record>,
    interpreter: Interpreter,
    pub path: Option<PathBuf>,
    pub shard: Option<Shard>,
    is_part: bool,
    is_strict: bool,
    /// Whether no later row can read an input that those so far have not.
    is_settled: bool,
    records_read: u64,
    has_told_encoding: bool,
}

/// The models that the options and these records name.
fn models_in(records: &VecDeque<Record>, layout: &Layout, options: &ReadOptions) -> BTreeSet<ModelKind> {
    let given = options.cases.value_of(Field::Model);
    let column = layout.position(Field::Model);
    let names: BTreeSet<&str> =
        records.iter().filter_map(|record| Some(record.cells.get(column?))).chain(given).collect();
    let model = |name: &str| if let Ok(Setting::Model(model)) = Field::Model.parse(name) { Some(model) } else { None };
    names.into_iter().filter_map(model).collect()
}

/// What the options and the first rows say about the marks in numbers.
fn learn_convention(source: &Source, ahead: &VecDeque<Record>, layout: &Layout, options: &ReadOptions) -> Convention {
    let semicolons = source.delimiter == Some(';');
    let has_results = RESULT_COLUMNS.iter().all(|(name, _)| layout.slots.iter().any(|slot| slot.name == *name));
    let mut convention = Convention {
        stated: options.file.decimal,
        semicolons,
        is_own_output: has_results && source.delimiter.is_none_or(|delimiter| delimiter == ','),
        spelling: options.cases.spelling,
        ..Convention::default()
    };
    let models = models_in(ahead, layout, options);
    let is_input = |slot: &Slot| match slot.meaning {
        Some(meaning) if slot.is_tentative => {
            models.iter().any(|&model| meaning.field.applies_to(model, Quantity::Price))
        }
        meaning => meaning.is_some(),
    };
    let is_read =
        |&index: &usize| is_input(&layout.slots[index]) || layout.wanted == Some(index) || layout.lets.reads(index);
    for index in (0..layout.width).filter(is_read) {
        let of_text = ahead.iter().filter(|record| !record.is_stored_number(index));
        of_text.for_each(|record| convention.observe(record.cells.get(index)));
    }
    convention
}

/// An error of a table, with the name of its file.
fn in_file(path: Option<&Path>, error: TableError) -> Error {
    match path {
        None => error.into(),
        Some(path) if path == Path::new("-") => Error::from(error).at("standard input"),
        Some(path) => Error::from(error).at(path.display()),
    }
}

impl Table {
    /// Opens a file in any form that we read; `-` is standard input.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let open = || -> Result<Self, TableError> {
            let (stream, bytes): (Box<dyn Read>, u64) = if path == Path::new("-") {
                (Box::new(io::stdin()), 0)
            } else {
                let file = File::open(path)?;
                let bytes = file.metadata()?.len();
                (Box::new(file), bytes)
            };
            let mut table = Self::new(detect::open(stream, options)?, Some(path), options)?;
            let cells = table.ahead.iter().flat_map(|record| record.cells.iter());
            let sampled: usize = cells.map(|cell| cell.len() + 1).sum();
            let estimate = (bytes * table.ahead.len() as u64).checked_div(sampled as u64).filter(|&rows| rows > 0);
            table.source.count = table.source.count.or(estimate);
            Ok(table)
        };
        open().map_err(|error| in_file(Some(path), error))
    }

    /// A table of rows from memory. `unit` is what messages call a row, or empty to leave its number out of them.
    pub fn from_rows(
        header: Cells,
        rows: impl Iterator<Item = Cells> + 'static,
        unit: &'static str,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let count = rows.size_hint().1.map(|count| count as u64);
        let records = (1..).zip(rows).map(|(line, cells)| Record::new(line, cells));
        Ok(Self::new(Source { count, ..Source::new(header, records, unit) }, None, options)?)
    }

    pub(super) fn new(mut source: Source, path: Option<&Path>, options: &ReadOptions) -> Result<Self, TableError> {
        let (mut ahead, mut bytes) = (VecDeque::new(), 0);
        while ahead.len() < SAMPLE_ROWS && bytes < CHUNK_BYTES {
            let Some(record) = source.records.next_record()? else {
                source.count = Some(ahead.len() as u64);
                break;
            };
            bytes += record.cells.size();
            ahead.push_back(record);
        }
        // Unnamed columns at the end are kept only if they hold something. In text, cells beyond
        // the header's own mean that a separator has split a cell.
        let names = &source.header.cells;
        let widest = ahead.iter().map(|record| record.cells.filled()).max().unwrap_or(0);
        let width = names.filled().max(if source.delimiter.is_some() { widest.min(names.len()) } else { widest });
        if width > COLUMN_LIMIT {
            return Err(TableError::Invalid(format!("the table has more than the limit of {COLUMN_LIMIT} columns")));
        }
        let in_header = |error: Error| match source.delimiter {
            Some(_) => error.at(format_args!("line {}", source.header.line)),
            None => error,
        };
        let layout = Layout::new(names, width, options, &mut source.warnings).map_err(in_header)?;
        let spelling = options.cases.spelling;
        if layout.position(Field::Model).is_none() && !ahead.is_empty() {
            let mut message = format!("there is no model: add a column `model` or pass {}", spelling.of("model"));
            let hints = source.warnings.iter().filter(|warning| warning.contains("model"));
            message.extend(hints.map(|warning| format!("; {warning}")));
            return Err(Error::invalid("model", message).into());
        }

        let convention = learn_convention(&source, &ahead, &layout, options);
        for &index in source.labelled_percent.iter().filter(|&&index| index < width) {
            let slot = &layout.slots[index];
            let is_read = slot.meaning.is_some() || layout.lets.reads(index) || layout.wanted == Some(index);
            if is_read && !is_in_percent(&slot.name) {
                source.warnings.push(format!(
                    "column {} shows a % that is only a label of its format, so a cell shown as 5% is read as 5; if it \
                     means 0.05, add (%) to the column's name",
                    quoted(&slot.name)
                ));
            }
        }
        let place = Place { unit: source.unit, is_in_file: path.is_some() };
        let doubts = Doubts::new(&layout, ahead.iter(), spelling);
        let interpreter = Interpreter::new(layout, convention, doubts, place, &options.cases)?;
        if let Some(complaint) = interpreter.impossible_input().filter(|_| options.is_part) {
            return Err(complaint.into());
        }
        let path = path.map(Path::to_owned);
        Ok(Self {
            source,
            ahead,
            interpreter,
            path,
            shard: options.cases.shard,
            is_part: options.is_part,
            is_strict: options.file.strict,
            is_settled: false,
            records_read: 0,
            has_told_encoding: false,
        })
    }

    /// The output's columns: those of [`Row::cells`], then `added`.
    pub fn columns(&self, added: &[Column]) -> Vec<Column> {
        self.interpreter.layout.columns(added)
    }

    /// The inputs that the user's definitions give.
    #[cfg(feature = "python")]
    pub fn computed_inputs(&self) -> impl Iterator<Item = Field> {
        self.interpreter.layout.lets.fields()
    }

    /// The output format that would keep the file's form, if any would.
    pub fn format(&self) -> Option<Format> {
        self.source.format
    }

    /// A line so far whose text the output lacks: one that could not be split into cells, a title or a comment.
    pub fn first_lost_line(&self) -> Option<u64> {
        self.interpreter.first_broken_line.or(self.source.records.first_skipped_line())
    }

    /// The number of rows to come, exact for a small file and estimated for a large one.
    pub fn expected_rows(&self) -> Option<u64> {
        self.source.count.map(|count| count.div_ceil(self.shard.map_or(1, |shard| shard.count)))
    }

    /// What the user should know about the reading since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = std::mem::take(&mut self.source.warnings);
        warnings.append(&mut self.interpreter.warnings);
        if let Some(encoding) = self.source.records.guessed_encoding().filter(|_| !self.has_told_encoding) {
            self.has_told_encoding = true;
            warnings.push(format!(
                "the file is not UTF-8; reading it as {}. If that is wrong, pass {}",
                encoding.name(),
                self.interpreter.convention.spelling.of("encoding")
            ));
        }
        warnings
    }

    /// The next rows, at most `limit` of them. None are left when the list is empty.
    pub fn next_chunk(&mut self, limit: usize) -> Result<Vec<Row>, Error> {
        self.read_chunk(limit).map_err(|error| in_file(self.path.as_deref(), error))
    }

    fn read_chunk(&mut self, limit: usize) -> Result<Vec<Row>, TableError> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        let mut is_last = false;
        while rows.len() < limit && bytes < CHUNK_BYTES {
            let record = match self.ahead.pop_front() {
                None => self.source.records.next_record()?,
                record => record,
            };
            let Some(record) = record else {
                is_last = true;
                break;
            };
            self.records_read += 1;
            if self.shard.is_none_or(|shard| (self.records_read - 1) % shard.count == shard.first - 1) {
                let row = self.interpreter.row(record);
                bytes += row.cells.size();
                rows.push(row);
            }
        }
        // Where models or quantities are mixed, an input is foreign only if no row at all takes it.
        let is_mixed =
            [Field::Model, Field::Quantity].into_iter().any(|field| self.interpreter.layout.has_column(field));
        self.is_settled = !is_mixed || (is_last && !self.is_part);
        if let Some(complaint) = self.interpreter.foreign_input().filter(|_| self.is_settled) {
            return Err(complaint.into());
        }
        if self.is_strict
            && let Some(sentence) = self.unread_columns()
        {
            let spelling = self.interpreter.convention.spelling;
            let message = format!("{sentence}, which {} forbids; {}", spelling.of("strict"), self.remedy_for_unread());
            return Err(Error::in_option("strict", message).into());
        }
        Ok(rows)
    }

    fn remedy_for_unread(&self) -> String {
        let [map, own, ignore] = ["map", "let", "ignore"].map(|option| self.interpreter.convention.spelling.of(option));
        format!("read a column with {map} or {own}, or pass it to {ignore}")
    }

    fn unread(&self) -> impl Iterator<Item = &Slot> {
        // The columns of a grid are the user's own inputs.
        let is_users = !self.source.unit.is_empty();
        self.interpreter.unread.columns(&self.interpreter.layout, self.is_settled).filter(move |_| is_users)
    }

    /// A clause that names the columns of numbers which no row so far has read, if there are any.
    pub fn unread_columns(&self) -> Option<String> {
        unread::sentence(self.unread())
    }

    /// What to tell the user after the last row, about those of them that no warning has named.
    pub fn note(&self) -> Option<String> {
        let sentence = unread::sentence(self.unread().filter(|slot| !slot.has_warned))?;
        Some(format!("{sentence}; {}", self.remedy_for_unread()))
    }
}
