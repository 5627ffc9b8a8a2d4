//! Writes rows as CSV, JSON or aligned text.

use std::io::{self, Write};

use super::Cells;
use super::number::is_plain_number;
use crate::exact::check_syntax;
use crate::names::names;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Text,
    Csv,
    Json,
}

names! {
    /// What the cells of a column hold. JSON quotes all but doubles, counts and truth values.
    pub(crate) enum Kind("kind", InvalidOption) {
        /// Text that is missing where the cell is empty.
        Text => "text",
        /// Text for which being empty is a value like any other.
        Label => "label",
        /// An input, whose expressions must read back as they are.
        Input => "input",
        /// A number with the digits of the engine's backend.
        Value => "value",
        /// A number that may have more digits than a double.
        Decimal => "decimal",
        /// A number of a few digits, which may be beyond the range of doubles.
        Size => "size",
        Double => "double",
        Count => "count",
        Truth => "truth",
    }
}

/// A column of the output.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub kind: Kind,
    /// Whether aligned text shows it. That leaves out an input with one value throughout, and very long cells.
    pub is_shown: bool,
}

impl Column {
    pub fn new(name: impl Into<String>, kind: Kind) -> Self {
        Self { name: name.into(), kind, is_shown: true }
    }

    pub fn all(columns: &[(&str, Kind)]) -> Vec<Self> {
        columns.iter().map(|&(name, kind)| Self::new(name, kind)).collect()
    }

    pub(super) fn input(name: &str, is_given: bool) -> Self {
        Self { is_shown: !is_given, ..Self::new(name, Kind::Input) }
    }
}

/// Writes a table chunk by chunk. `out` should be buffered.
pub(crate) struct Writer<W: Write> {
    out: W,
    format: Format,
    columns: Vec<Column>,
    /// For aligned text, set by the first chunk.
    widths: Vec<usize>,
    has_started: bool,
    has_rows: bool,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, format: Format, columns: Vec<Column>) -> Self {
        Self { out, format, columns, widths: Vec::new(), has_started: false, has_rows: false }
    }

    pub fn write<'a>(&mut self, rows: impl Iterator<Item = &'a Cells> + Clone) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.start(rows.clone())?;
        }
        for cells in rows {
            match self.format {
                Format::Text => self.write_text(cells)?,
                Format::Csv => self.write_csv(cells)?,
                Format::Json => self.write_json(cells)?,
            }
            self.has_rows = true;
        }
        self.out.flush()
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.write(std::iter::empty())?;
        if self.format == Format::Json {
            self.out.write_all(if self.has_rows { b"\n]\n" } else { b"]\n" })?;
        }
        self.out.flush()?;
        Ok(self.out)
    }

    fn start<'a>(&mut self, rows: impl Iterator<Item = &'a Cells> + Clone) -> io::Result<()> {
        const WIDEST: usize = 120;
        let names: Cells = self.columns.iter().map(|column| &column.name).collect();
        match self.format {
            Format::Json => self.out.write_all(b"["),
            Format::Csv => self.write_csv(&names),
            Format::Text => {
                let width = |cells: &Cells, index| cells.get(index).chars().count().min(WIDEST);
                let widest =
                    |index| rows.clone().map(|cells| width(cells, index)).fold(width(&names, index), usize::max);
                self.widths = (0..names.len()).map(widest).collect();
                self.write_text(&names)
            }
        }
    }

    fn write_text(&mut self, cells: &Cells) -> io::Result<()> {
        let shown = self.columns.iter().zip(&self.widths).zip(cells.iter()).filter(|((column, _), _)| column.is_shown);
        // A control character would break the alignment, or drive the terminal.
        let line: String =
            shown.map(|((_, width), cell)| format!("{:width$}  ", cell.replace(char::is_control, " "))).collect();
        writeln!(self.out, "{}", line.trim_end())
    }

    fn write_csv(&mut self, cells: &Cells) -> io::Result<()> {
        let may_need_quotes = has_separator(cells.joined());
        for (index, column) in self.columns.iter().enumerate() {
            if index > 0 {
                self.out.write_all(b",")?;
            }
            let cell = cells.get(index);
            if !may_need_quotes && cell.as_bytes().first().is_none_or(u8::is_ascii_alphanumeric) && !cell.ends_with(' ')
            {
                self.out.write_all(cell.as_bytes())?;
                continue;
            }
            let guard = if is_formula(cell, column.kind) { "'" } else { "" };
            let needs_quotes =
                cell.starts_with([' ', '#', '`', '{', '[']) || cell.ends_with(' ') || has_separator(cell);
            if needs_quotes {
                write!(self.out, "\"{guard}{}\"", cell.replace('"', "\"\""))?;
            } else {
                self.out.write_all(guard.as_bytes())?;
                self.out.write_all(cell.as_bytes())?;
            }
        }
        self.out.write_all(b"\n")
    }

    fn write_json(&mut self, cells: &Cells) -> io::Result<()> {
        self.out.write_all(if self.has_rows { b",\n  {" } else { b"\n  {" })?;
        for (index, column) in self.columns.iter().enumerate() {
            if index > 0 {
                self.out.write_all(b", ")?;
            }
            serde_json::to_writer(&mut self.out, &column.name)?;
            self.out.write_all(b": ")?;
            match cells.get(index) {
                "" => self.out.write_all(b"null")?,
                cell if matches!(column.kind, Kind::Double | Kind::Count | Kind::Truth)
                    && (matches!(cell, "true" | "false") || cell.parse::<serde_json::Number>().is_ok()) =>
                {
                    self.out.write_all(cell.as_bytes())?
                }
                cell => serde_json::to_writer(&mut self.out, cell)?,
            }
        }
        self.out.write_all(b"}")
    }
}

/// Other delimiters count too: a reader that splits at them would find new formulas, or a false header.
fn has_separator(text: &str) -> bool {
    // Without an early exit the loop is vectorised.
    text.bytes().fold(false, |found, byte| found | matches!(byte, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t' | b'|'))
}

/// Whether a spreadsheet would run the cell. Arithmetic in an input is harmless, and is left to read back.
fn is_formula(cell: &str, kind: Kind) -> bool {
    let is_arithmetic = || check_syntax(cell).is_ok();
    match cell.trim_start().as_bytes() {
        [b'=' | b'@', ..] => true,
        [b'+' | b'-', _, ..] => !(is_plain_number(cell) || (kind == Kind::Input && is_arithmetic())),
        // East Asian spreadsheets also run the full-width signs.
        _ => cell.trim_start().starts_with(['＝', '＠', '＋', '－']),
    }
}
