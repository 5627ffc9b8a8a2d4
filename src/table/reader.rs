//! A table that yields its rows in chunks, in bounded memory.

use std::collections::{BTreeSet, VecDeque};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::header::COLUMN_LIMIT;
use super::interpret::{Interpreter, Place};
use super::layout::{Layout, Slot};
use super::number::Convention;
use super::source::Source;
use super::{Cells, Column, Field, Format, ReadOptions, Record, Row, Setting, Shard, TableError, detect};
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

        let semicolons = source.delimiter == Some(';');
        let mut convention = Convention { stated: options.file.decimal, semicolons, spelling, ..Convention::default() };
        let models = models_in(&ahead, &layout, options);
        let is_read = |slot: &Slot| match slot.meaning {
            Some(meaning) if slot.is_tentative => {
                models.iter().any(|&model| meaning.field.applies_to(model, Quantity::Price))
            }
            meaning => meaning.is_some(),
        };
        for index in (0..width).filter(|&index| is_read(&layout.slots[index]) || layout.wanted == Some(index)) {
            ahead.iter().for_each(|record| convention.observe(record.cells.get(index)));
        }
        let place = Place { unit: source.unit, is_in_file: path.is_some() };
        let interpreter = Interpreter::new(layout, convention, place, &options.cases)?;
        let path = path.map(Path::to_owned);
        Ok(Self {
            source,
            ahead,
            interpreter,
            path,
            shard: options.cases.shard,
            records_read: 0,
            has_told_encoding: false,
        })
    }

    /// The output's columns: those of [`Row::cells`], then `added`.
    pub fn columns(&self, added: &[Column]) -> Vec<Column> {
        self.interpreter.layout.columns(added)
    }

    /// The output format that would keep the file's form, if any would.
    pub fn format(&self) -> Option<Format> {
        self.source.format
    }

    /// The first line so far that could not be split into cells, so that the output lacks some of its text.
    pub fn first_broken_line(&self) -> Option<u64> {
        self.interpreter.first_broken_line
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
        // Where models or quantities are mixed, a given input is foreign only if no row at all takes it.
        let layout = &self.interpreter.layout;
        let is_mixed = [Field::Model, Field::Quantity]
            .into_iter()
            .any(|field| layout.position(field).is_some_and(|index| index < layout.width));
        let is_settled = !is_mixed || (is_last && self.shard.is_none());
        match self.interpreter.foreign_input().filter(|_| is_settled) {
            Some(complaint) => Err(complaint.into()),
            None => Ok(rows),
        }
    }
}
