//! Excel's xlsx: chooses a sheet, and reads its rows as a spreadsheet shows them.

mod archive;
mod regions;
mod values;

use std::collections::{BTreeSet, HashSet};
use std::io::{self, Read, Seek};

use calamine::{DataRef, Reader, Sheet, SheetType, SheetVisible, Xlsx, XlsxError};

use super::cells::{TypedCell, UNCALCULATED};
use super::header::{self, COLUMN_LIMIT, SEARCH_DEPTH};
use super::lines::LINE_LIMIT;
use super::source::{Records, Source};
use super::spool::{Spool, scratch_file};
use super::{Cells, ReadOptions, Record, TableError, quoted};
use archive::{Archive, SheetFacts};
use regions::Filler;
use values::Percent;

impl From<XlsxError> for TableError {
    fn from(error: XlsxError) -> Self {
        Self::Invalid(format!("cannot read the file as xlsx: {error}"))
    }
}

/// Opens the sheet that the options name, or else the first visible one that has a header.
pub(super) fn open(mut stream: Box<dyn Read>, options: &ReadOptions) -> Result<Source, TableError> {
    let mut file = scratch_file();
    io::copy(&mut stream, &mut file)?;
    Archive::open(&mut file)?.check_sizes()?;
    let sheets = calamine_reader(&mut file)?.sheets_metadata().to_vec();
    let label =
        |sheet: &Sheet| quoted(&sheet.name) + if sheet.visible == SheetVisible::Visible { "" } else { " (hidden)" };
    let listed = sheets.iter().map(label).collect::<Vec<_>>().join(", ");
    let is_chosen = |sheet: &Sheet| match &options.file.sheet {
        Some(wanted) => header::matches(&sheet.name, wanted),
        None => sheet.visible == SheetVisible::Visible,
    };
    let option = options.cases.spelling.of("sheet");
    for (place, sheet) in
        sheets.iter().enumerate().filter(|(_, sheet)| is_chosen(sheet) && sheet.typ == SheetType::WorkSheet)
    {
        let facts = Archive::open(&mut file)?.sheet_facts(place)?;
        if let Some(mut source) = open_sheet(&mut calamine_reader(&mut file)?, &sheet.name, facts, options)? {
            if sheets.len() > 1 && options.file.sheet.is_none() {
                source
                    .warnings
                    .push(format!("reading only sheet {} of {listed}; {option} chooses another", quoted(&sheet.name)));
            }
            return Ok(source);
        }
    }
    let missing = header::what_is_missing(options);
    let cause = match &options.file.sheet {
        Some(wanted) if !sheets.iter().any(is_chosen) => format!("found no sheet called {}", quoted(wanted)),
        Some(wanted) => format!("sheet {} has {missing}", quoted(wanted)),
        None if sheets.iter().all(is_chosen) => format!("the workbook has {missing}"),
        None => format!("the visible sheets have {missing}, and a hidden one is read only with {option}"),
    };
    Err(TableError::Invalid(format!("{cause}; the sheets are {listed}")))
}

fn calamine_reader<R: Read + Seek>(mut file: R) -> Result<Xlsx<R>, TableError> {
    file.rewind()?;
    Ok(Xlsx::new(file)?)
}

/// The cells whose formula has no result. A script that writes a workbook stores none, or stores 0 and asks for a
/// calculation.
fn uncalculated<R: Read + Seek>(
    workbook: &mut Xlsx<R>,
    name: &str,
    facts: &SheetFacts,
) -> Result<HashSet<(u32, u32)>, XlsxError> {
    let (mut reader, mut positions) = (workbook.worksheet_cells_reader(name)?, HashSet::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        let has_no_result = match &cell.value {
            DataRef::Empty => true,
            DataRef::Float(number) => facts.awaits_calculation && *number == 0.0,
            DataRef::DateTime(moment) => facts.awaits_calculation && moment.as_f64() == 0.0,
            DataRef::String(text) => facts.awaits_calculation && text.is_empty(),
            _ => false,
        };
        if cell.formula.is_some() && has_no_result {
            positions.insert(cell.pos);
        }
    }
    Ok(positions)
}

/// The rows of a sheet that are not empty.
struct Rows {
    filler: Filler,
    spool: Spool,
    /// The first ones, among which the header is.
    top: Vec<Cells>,
    /// The lines of all hidden rows, and of those among them that are not empty.
    all_hidden: Vec<u64>,
    hidden: Vec<u64>,
}

impl Rows {
    fn add(&mut self, line: u64, mut cells: Vec<TypedCell>) -> Result<(), TableError> {
        if cells.iter().all(|cell| cell.text.trim().is_empty()) {
            return Ok(());
        }
        self.filler.fill(line, &mut cells)?;
        let record = Record::of_typed(line, cells.iter());
        if self.top.len() < SEARCH_DEPTH && self.top.iter().map(Cells::size).sum::<usize>() < LINE_LIMIT {
            self.top.push(record.cells.clone());
        }
        self.hidden.extend(self.all_hidden.binary_search(&line).is_ok().then_some(line));
        Ok(self.spool.push(&record)?)
    }

    /// The rows below the header, if there is one.
    fn into_source(self, options: &ReadOptions) -> Result<Option<Source>, TableError> {
        let Some((index, _)) = header::likeliest(self.top.into_iter().enumerate(), options) else {
            return Ok(None);
        };
        let count = Some(self.spool.count - index as u64 - 1);
        let mut source = Source { count, ..Source::new(Cells::default(), self.spool.replay()?, "row") };
        for position in 0..=index {
            let Some(record) = Records::next_record(source.records.as_mut())? else {
                break;
            };
            if position == index {
                source.above.take_if(|above| above.line + 1 != record.line);
                source.header = record;
            } else {
                let text = record.cells.iter().collect::<Vec<_>>().join(" ");
                source.warnings.push(header::skipped("row", record.line, text.trim()));
                source.above = Some(record);
            }
        }
        let mut hidden = self.hidden.iter().filter(|&&line| line > source.header.line);
        if let Some(first) = hidden.next() {
            let count = 1 + hidden.count();
            source.warnings.push(format!("hidden rows are read like the others: {count} of them, from row {first} on"));
        }
        Ok(Some(source))
    }
}

fn open_sheet<R: Read + Seek>(
    workbook: &mut Xlsx<R>,
    name: &str,
    facts: SheetFacts,
    options: &ReadOptions,
) -> Result<Option<Source>, TableError> {
    let uncalculated = match uncalculated(workbook, name, &facts) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(None),
        positions => positions?,
    };
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
    let percents: Vec<Percent> =
        formats.map(|format| format.map(|format| Percent::of(&format.format_code)).unwrap_or_default()).collect();
    let filler = Filler::new(facts.regions);
    let mut rows =
        Rows { filler, spool: Spool::new(), top: Vec::new(), all_hidden: facts.hidden_rows, hidden: Vec::new() };
    let mut labelled_percent = BTreeSet::new();
    let (mut line, mut cells, mut bytes) = (0, Vec::new(), 0);
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let (row, column) = cell.get_position();
        let column = column as usize;
        if u64::from(row) + 1 != line {
            rows.add(line, std::mem::take(&mut cells))?;
            (line, bytes) = (u64::from(row) + 1, 0);
        }
        if column >= COLUMN_LIMIT || column < cells.len() {
            return Err(TableError::Invalid(format!("row {line} of the sheet is damaged: its cells are out of place")));
        }
        let percent = percents.get(style).copied().unwrap_or_default();
        let typed = match uncalculated.contains(&cell.get_position()) {
            true => TypedCell::text(UNCALCULATED),
            false => values::cell(cell.get_value(), percent),
        };
        labelled_percent.extend((typed.is_number && percent == Percent::Labels).then_some(column));
        bytes += typed.text.len();
        if bytes > LINE_LIMIT {
            return Err(TableError::Invalid(format!("row {line} is longer than the limit of {LINE_LIMIT} bytes")));
        }
        cells.resize(column, TypedCell::default());
        cells.push(typed);
    }
    rows.add(line, cells)?;
    Ok(rows
        .into_source(options)?
        .map(|source| Source { labelled_percent: labelled_percent.into_iter().collect(), ..source }))
}
