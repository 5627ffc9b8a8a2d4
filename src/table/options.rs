//! The user's choices of how a table is read.

use std::str::FromStr;

use clap::Args;
use encoding_rs::Encoding;

use super::date::{DateOrder, refuse_date};
use super::let_syntax::Let;
use super::lets::{Lets, Operand};
use super::number::as_cell;
use super::{DecimalMark, Field, Spelling, clean_given, quoted};
use crate::Error;

/// Every `count`-th row, from row `first`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub(super) first: u64,
    pub(super) count: u64,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(first, count)| Some((first.parse().ok()?, count.parse().ok()?)));
        match parts {
            Some((first, count)) if (1..=count).contains(&first) => Ok(Self { first, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8".into()),
        }
    }
}

/// The inputs that are given apart from any file, and the choices that apply to all cases.
#[derive(Clone, Debug, Default)]
pub(crate) struct CaseOptions {
    /// The texts of each input, in the order of the output's columns.
    pub given: Vec<(Field, Vec<String>)>,
    /// The inputs and helpers that are computed for each row.
    pub lets: Vec<Let>,
    pub dates: Option<DateOrder>,
    /// Whether each number is first rounded to the nearest double.
    pub round_to_double: bool,
    pub shard: Option<Shard>,
    pub spelling: Spelling,
}

impl CaseOptions {
    /// One value of an input, in a form that is known to parse.
    pub(super) fn checked(&self, field: Field, value: &str) -> Result<String, Error> {
        let text = if field.is_number() { clean_given(value) } else { Ok(value.to_owned()) };
        let check =
            |text: String| refuse_date(field, value).and_then(|()| field.parse(&text)).map(|_| as_cell(field, text));
        text.and_then(check).map_err(|reason| field.fault(self.spelling, reason))
    }

    /// The same options for a table of rows, where each input has one value.
    pub(super) fn for_rows(&self) -> Result<Self, Error> {
        let single = |(field, values): &(Field, Vec<String>)| match &values[..] {
            [value] if !value.contains(':') => Ok((*field, vec![self.checked(*field, value)?])),
            _ => {
                let name = self.spelling.of(field.name());
                Err(Error::invalid(
                    field.name(),
                    format!("with a table, {name} takes one value; put the others in a column"),
                ))
            }
        };
        Ok(Self { given: self.given.iter().map(single).collect::<Result<_, _>>()?, ..self.clone() })
    }

    /// The definitions, for cases that have no columns but these given inputs.
    pub fn lets_among(&self, fields: impl Iterator<Item = Field>) -> Result<Lets, Error> {
        let operands: Vec<_> =
            fields.map(|field| Operand { column: None, field: Some(field), is_given: true }).collect();
        self.bind_lets(&operands)
    }

    pub(super) fn bind_lets(&self, operands: &[Operand]) -> Result<Lets, Error> {
        Lets::bind(&self.lets, operands, self.dates, self.spelling)
    }

    /// The first value that is given for an input.
    pub(super) fn value_of(&self, field: Field) -> Option<&str> {
        Some(self.given.iter().find(|(given, _)| *given == field)?.1.first()?)
    }
}

/// How the columns and cells of a file are understood.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "File")]
pub(crate) struct FileOptions {
    /// Read a column as an input, such as strike=X. May be repeated
    #[arg(long, value_name = "INPUT=COLUMN", value_parser = Self::mapping)]
    pub map: Vec<(Field, String)>,
    /// Pass a column through unread, with no note. May be repeated
    #[arg(long, value_name = "COLUMN")]
    pub ignore: Vec<String>,
    /// Refuse a file that has a column of numbers which no row reads
    #[arg(long)]
    pub strict: bool,
    /// The decimal mark, point or comma, which settles numbers such as 1,500
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// The code page of a file without a byte-order mark, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = Self::encoding)]
    pub encoding: Option<&'static Encoding>,
    /// The sheet of an xlsx file [default: the first visible one with a header]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
}

impl FileOptions {
    /// Reads one entry of `map`.
    pub fn mapping(text: &str) -> Result<(Field, String), String> {
        let (input, column) = text.split_once('=').ok_or("expected INPUT=COLUMN, such as strike=X")?;
        let field = Field::named(input).ok_or_else(|| {
            let names: Vec<&str> = Field::all().map(Field::name).collect();
            format!("{} is not an input; use one of {}", quoted(input), names.join(", "))
        })?;
        Ok((field, column.to_owned()))
    }

    pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or("expected a name such as utf-8, windows-1252, shift_jis or gbk")
    }
}

/// How to read a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    /// A given input applies where its column is missing or its cell empty.
    pub cases: CaseOptions,
    pub file: FileOptions,
    /// A column that the task reads for itself. It must exist, and is never an input.
    pub wanted: Option<String>,
    /// How many of the last columns are the index of a data frame.
    pub index_columns: usize,
    /// Whether the rows are one part of a larger table, so that other rows may read what these do not.
    pub is_part: bool,
}

impl ReadOptions {
    pub fn new(cases: &CaseOptions, file: FileOptions, wanted: Option<&str>) -> Result<Self, Error> {
        Ok(Self {
            cases: cases.for_rows()?,
            file,
            wanted: wanted.map(str::to_owned),
            index_columns: 0,
            is_part: cases.shard.is_some(),
        })
    }
}
