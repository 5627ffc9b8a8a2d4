//! Excel's xlsx. A number is read as the shortest decimal for its double, which is what was typed.

use std::io::{self, Read, Seek};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::header::{self, COLUMN_LIMIT, SEARCH_DEPTH};
use super::source::{Records, Source};
use super::spool::{Spool, scratch_file};
use super::{Cells, ReadOptions, Record, TableError, quoted};

impl From<XlsxError> for TableError {
    fn from(error: XlsxError) -> Self {
        Self::Invalid(format!("cannot read the file as xlsx: {error}"))
    }
}

/// Opens the sheet that the options name, or else the first that has a header.
pub(super) fn open(mut stream: Box<dyn Read>, options: &ReadOptions) -> Result<Source, TableError> {
    let mut file = scratch_file();
    io::copy(&mut stream, &mut file)?;
    file.rewind()?;
    let mut workbook = Xlsx::new(file)?;
    let names = workbook.sheet_names();
    let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let chosen = names.iter().filter(|name| options.sheet.as_ref().is_none_or(|wanted| header::matches(name, wanted)));
    for name in chosen {
        if let Some(mut source) = open_sheet(&mut workbook, name, options)? {
            if names.len() > 1 && options.sheet.is_none() {
                source
                    .warnings
                    .push(format!("reading only sheet {} of {listed}; --sheet chooses another", quoted(name)));
            }
            return Ok(source);
        }
    }
    let which = options.sheet.as_ref().map_or(String::new(), |wanted| format!(" called {}", quoted(wanted)));
    Err(TableError::Invalid(format!(
        "found no sheet{which} with a header that names an input; the sheets are {listed}"
    )))
}

fn open_sheet<R: Read + Seek>(
    workbook: &mut Xlsx<R>,
    name: &str,
    options: &ReadOptions,
) -> Result<Option<Source>, TableError> {
    let mut reader = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(None),
        reader => reader?,
    };
    let (mut spool, mut top) = (Spool::new(), Vec::new());
    let mut keep = |record: Record| {
        if record.cells.filled() == 0 {
            return Ok(());
        }
        if top.len() < SEARCH_DEPTH {
            top.push(record.cells.clone());
        }
        spool.push(&record)
    };
    let mut record = Record::new(0, Cells::default());
    while let Some(cell) = reader.next_cell()? {
        let (row, column) = cell.get_position();
        let (line, column) = (u64::from(row) + 1, column as usize);
        if line != record.line {
            keep(std::mem::replace(&mut record, Record::new(line, Cells::default())))?;
        }
        if column >= COLUMN_LIMIT || column < record.cells.len() {
            return Err(TableError::Invalid(format!("row {line} of the sheet is damaged: its cells are out of place")));
        }
        (record.cells.len()..column).for_each(|_| record.cells.push(""));
        push_value(&mut record.cells, cell.get_value());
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

fn push_value(cells: &mut Cells, value: &DataRef<'_>) {
    match value {
        DataRef::Empty => cells.push(""),
        DataRef::Int(number) => cells.push_display(number),
        DataRef::Float(number) if *number == 0.0 || (1e-6..1e16).contains(&number.abs()) => cells.push_display(number),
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
