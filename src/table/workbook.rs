//! Excel's xlsx. A number is read as the shortest decimal for its double, which is what was typed.

use std::collections::HashSet;
use std::io::{self, BufRead, BufReader, Read, Seek};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::header::{self, COLUMN_LIMIT, SEARCH_DEPTH};
use super::lines::LINE_LIMIT;
use super::number::stored_number;
use super::source::{Records, Source};
use super::spool::{Spool, scratch_file};
use super::{Cells, DecimalMark, ReadOptions, Record, TableError, quoted};

/// The most unpacked bytes in the parts that are held in memory: the shared strings and the styles.
const HELD_LIMIT: usize = 64 << 20;

impl From<XlsxError> for TableError {
    fn from(error: XlsxError) -> Self {
        Self::Invalid(format!("cannot read the file as xlsx: {error}"))
    }
}

/// Opens the sheet that the options name, or else the first that has a header.
pub(super) fn open(mut stream: Box<dyn Read>, options: &ReadOptions) -> Result<Source, TableError> {
    let mut file = scratch_file();
    io::copy(&mut stream, &mut file)?;
    check_sizes(&mut file)?;
    file.rewind()?;
    let mut workbook = Xlsx::new(file)?;
    let names = workbook.sheet_names();
    let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let chosen =
        names.iter().filter(|name| options.file.sheet.as_ref().is_none_or(|wanted| header::matches(name, wanted)));
    for name in chosen {
        if let Some(mut source) = open_sheet(&mut workbook, name, options)? {
            if names.len() > 1 && options.file.sheet.is_none() {
                source.warnings.push(format!(
                    "reading only sheet {} of {listed}; {} chooses another",
                    quoted(name),
                    options.cases.spelling.of("sheet")
                ));
            }
            return Ok(source);
        }
    }
    let cause = match &options.file.sheet {
        Some(wanted) if !names.iter().any(|name| header::matches(name, wanted)) => {
            format!("found no sheet called {}", quoted(wanted))
        }
        Some(wanted) => format!("sheet {} has {}", quoted(wanted), header::what_is_missing(options)),
        None => format!("the workbook has {}", header::what_is_missing(options)),
    };
    Err(TableError::Invalid(format!("{cause}; the sheets are {listed}")))
}

/// A small archive can unpack to more than the memory, and the XML reader holds each text whole.
fn check_sizes(file: impl Read + Seek) -> Result<(), TableError> {
    let mut archive = zip::ZipArchive::new(file).map_err(XlsxError::Zip)?;
    let mut held = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(XlsxError::Zip)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let is_held = name.ends_with("sharedstrings.xml") || name.ends_with("styles.xml");
        if !name.ends_with(".xml") && !name.ends_with(".rels") {
            continue;
        }
        let (mut part, mut text) = (BufReader::new(part), Vec::new());
        while part.by_ref().take(LINE_LIMIT as u64).read_until(b'<', &mut text).map_err(XlsxError::Io)? > 0 {
            held += if is_held { text.len() } else { 0 };
            if text.len() == LINE_LIMIT || held > HELD_LIMIT {
                let (what, limit) = if held > HELD_LIMIT { ("text", HELD_LIMIT) } else { ("a cell", LINE_LIMIT) };
                return Err(TableError::Invalid(format!("the workbook has {what} beyond the limit of {limit} bytes")));
            }
            text.clear();
        }
    }
    Ok(())
}

/// The cells whose formula has no stored result, as when a script wrote the file. They must not pass for empty.
fn uncalculated<R: Read + Seek>(workbook: &mut Xlsx<R>, name: &str) -> Result<HashSet<(u32, u32)>, XlsxError> {
    let (mut reader, mut positions) = (workbook.worksheet_cells_reader(name)?, HashSet::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            positions.insert(cell.pos);
        }
    }
    Ok(positions)
}

fn open_sheet<R: Read + Seek>(
    workbook: &mut Xlsx<R>,
    name: &str,
    options: &ReadOptions,
) -> Result<Option<Source>, TableError> {
    let uncalculated = match uncalculated(workbook, name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(None),
        positions => positions?,
    };
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
    let percent_styles: Vec<bool> =
        formats.map(|format| format.is_some_and(|format| is_percent(&format.format_code))).collect();
    let (mut spool, mut top) = (Spool::new(), Vec::new());
    let mut keep = |record: Record| {
        if record.cells.filled() == 0 {
            return Ok(());
        }
        if top.len() < SEARCH_DEPTH && top.iter().map(Cells::size).sum::<usize>() < LINE_LIMIT {
            top.push(record.cells.clone());
        }
        spool.push(&record)
    };
    let mut record = Record::new(0, Cells::default());
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let (row, column) = cell.get_position();
        let (line, column) = (u64::from(row) + 1, column as usize);
        if line != record.line {
            keep(std::mem::replace(&mut record, Record::new(line, Cells::default())))?;
        }
        if column >= COLUMN_LIMIT || column < record.cells.len() {
            return Err(TableError::Invalid(format!("row {line} of the sheet is damaged: its cells are out of place")));
        }
        (record.cells.len()..column).for_each(|_| record.cells.push(""));
        match cell.get_value() {
            DataRef::Empty if uncalculated.contains(&cell.get_position()) => record.cells.push("#UNCALCULATED FORMULA"),
            DataRef::Float(number) if percent_styles.get(style) == Some(&true) && number.is_finite() => {
                record.cells.push(&(stored_number(hundredfold(*number), options.file.decimal) + "%"));
            }
            value => push_value(&mut record.cells, value, options.file.decimal),
        }
        if record.cells.joined().len() > LINE_LIMIT {
            return Err(TableError::Invalid(format!("row {line} is longer than the limit of {LINE_LIMIT} bytes")));
        }
    }
    keep(record)?;

    let Some((index, _)) = header::likeliest(top.into_iter().enumerate(), options) else {
        return Ok(None);
    };
    let count = Some(spool.count - index as u64 - 1);
    let mut source = Source { count, ..Source::new(Cells::default(), spool.replay()?, "row") };
    for position in 0..=index {
        let Some(record) = Records::next_record(source.records.as_mut())? else {
            break;
        };
        if position < index {
            let text = record.cells.iter().collect::<Vec<_>>().join(" ");
            source.warnings.push(header::skipped("row", record.line, text.trim()));
        }
        source.header = record;
    }
    Ok(Some(source))
}

/// Whether a number format shows hundredths. A quoted or escaped `%` is only a label.
fn is_percent(format: &str) -> bool {
    format.split('"').step_by(2).any(|unquoted| unquoted.replace("\\%", "").replace("_%", "").contains('%'))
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

fn push_value(cells: &mut Cells, value: &DataRef<'_>, decimal: Option<DecimalMark>) {
    match value {
        DataRef::Empty => cells.push(""),
        DataRef::Int(number) => cells.push_display(number),
        DataRef::Float(number) if *number == 0.0 || (1e-6..1e16).contains(&number.abs()) => {
            cells.push(&stored_number(number.to_string(), decimal))
        }
        DataRef::Float(number) => cells.push_display(format_args!("{number:e}")),
        DataRef::SharedString(text) => cells.push(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => cells.push(text),
        DataRef::Bool(truth) => cells.push(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => cells.push_display(error),
        // Written as a date, so that its serial number is never taken for a maturity.
        DataRef::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => cells.push_display(format_args!("{year:04}-{month:02}-{day:02}")),
            (year, month, day, hour, minute, second, _) => {
                cells.push_display(format_args!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"));
            }
        },
    }
}
