//! Text with commas, semicolons, tabs or bars between its cells.
//!
//! The `csv` crate is not used here, because it lets one stray quote swallow the rows after it.

use encoding_rs::Encoding;

use super::lines::{LINE_LIMIT, Line, Lines, too_long};
use super::number::is_number;
use super::row_shape::{RowShape, SplitLine, row_shape};
use super::source::{Records, Source};
use super::{Cells, Field, Format, ReadOptions, Record, TableError, header, quoted};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// The most lines that a row with quoted line breaks may span.
const SPAN_LIMIT: usize = 200;

pub(super) fn open(mut lines: Lines, options: &ReadOptions) -> Result<Source, TableError> {
    let mut top = top_lines(&mut lines)?;
    let stated = top.first().and_then(|line| stated_delimiter(line.text.as_deref()?));
    if stated.is_some() {
        top.remove(0);
    }
    let delimiters = stated.map_or(DELIMITERS.to_vec(), |delimiter| vec![delimiter]);
    let texts = || top.iter().enumerate().filter_map(|(index, line)| Some((index, line.text.as_deref()?)));
    let candidates = texts().flat_map(|(index, text)| {
        let below = &top[index + 1..];
        delimiters.iter().map(move |&delimiter| ((index, delimiter), names(text, below, delimiter)))
    });
    let Some(((index, delimiter), _)) = header::likeliest(candidates, options) else {
        return Err(match top.last().filter(|line| line.text.is_none()) {
            Some(line) => TableError::Invalid(format!("line {}: {}", line.number, too_long())),
            None => header::not_found(texts().map(|(_, text)| text).find(|text| !text.trim().is_empty()), options),
        });
    };
    let is_row = |(_, text): &(usize, &str)| !text.starts_with('#') && split(text, delimiter, 0).0.filled() > 0;
    let titles = texts().take(index).filter(is_row);
    let warnings = titles.map(|(index, text)| header::skipped("line", top[index].number, text)).collect();
    let split_line = |(_, text)| SplitLine { text, cells: split(text, delimiter, 0).0 };
    let shape = match texts().nth(index).map(split_line) {
        Some(header) => {
            let rows = texts().skip(index + 1).filter(is_row).map(split_line);
            row_shape(&header, &rows.filter(|row| row.cells != header.cells).collect::<Vec<_>>())
        }
        None => RowShape::Plain,
    };
    if shape == RowShape::Ambiguous {
        return Err(TableError::Invalid(
            "each row has one cell more than the header: if its first cell is one of R's row names, start the header \
             with a separator, and if not, end the header with one"
                .into(),
        ));
    }
    let above = texts().take(index).last().filter(is_row);
    let above = above.map(|(index, text)| Record::new(top[index].number, split(text, delimiter, 0).0));
    let first_skipped =
        texts().take(index).find(|(_, text)| !text.trim().is_empty()).map(|(index, _)| top[index].number);
    lines.put_back(top.split_off(index));

    let mut reader = Delimited { lines, delimiter, shape, width: 0, required: 0, first_field: None, first_skipped };
    let first = reader.lines.next_line()?.ok_or_else(|| header::not_found(None, options))?;
    let mut names = reader.record(first)?;
    if let Some(fault) = names.fault {
        return Err(TableError::Invalid(format!("line {}: {fault}", names.line)));
    }
    if shape == RowShape::Named {
        names.cells = [""].into_iter().chain(names.cells.iter()).collect();
    }
    reader.width = names.cells.len();
    reader.required = names.cells.filled();
    reader.first_field =
        header::meaning(names.cells.get(0)).map(|own| own.field).filter(|own| !own.may_be_coincidence());
    let format = (delimiter == ',').then_some(Format::Csv);
    Ok(Source {
        header: names,
        above,
        format,
        delimiter: Some(delimiter),
        warnings,
        ..Source::new(Cells::default(), reader, "line")
    })
}

fn top_lines(lines: &mut Lines) -> Result<Vec<Line>, TableError> {
    let (mut top, mut bytes) = (Vec::new(), 0);
    while top.len() < header::SEARCH_DEPTH && bytes < LINE_LIMIT {
        let Some(line) = lines.next_line()? else {
            break;
        };
        bytes += line.text.as_ref().map_or(LINE_LIMIT, String::len);
        top.push(line);
    }
    Ok(top)
}

/// The cells of a line that may be the header. A name that was wrapped in its cell goes on in the lines below.
fn names(first: &str, below: &[Line], delimiter: char) -> Cells {
    const LONGEST_WRAPPED: usize = 16 << 10;
    let (cells, is_closed) = split(first, delimiter, 0);
    if is_closed {
        return cells;
    }
    let mut text = first.to_owned();
    for more in below.iter().map_while(|line| line.text.as_deref()) {
        if text.len() + more.len() > LONGEST_WRAPPED {
            break;
        }
        text.extend(["\n", more]);
        match ends_row(more, delimiter) {
            Some(true) => return split(&text, delimiter, 0).0,
            Some(false) => {}
            None => break,
        }
    }
    cells
}

/// Whether a line that starts inside a quoted cell is the last of its row. `None` if it cannot belong to that row.
fn ends_row(line: &str, delimiter: char) -> Option<bool> {
    let Some(close) = closing_quote(line) else {
        return Some(false);
    };
    // A quote that is followed by text opens a cell of another row; it does not close ours.
    let rest = line[close + 1..].trim_start_matches(' ');
    (!rest.starts_with(|next| next != delimiter)).then(|| split(rest, delimiter, 0).1)
}

/// The delimiter in Excel's `sep=;`.
fn stated_delimiter(text: &str) -> Option<char> {
    let (key, rest) = text.trim_start_matches('"').split_once('=')?;
    rest.chars().next().filter(|delimiter| key.eq_ignore_ascii_case("sep") && delimiter.is_ascii() && *delimiter != '"')
}

/// The cells of a row, and whether its quotes are all closed.
fn split(text: &str, delimiter: char, width: usize) -> (Cells, bool) {
    let mut cells = Cells::with_capacity(text.len(), width);
    let mut rest = text;
    // Cells are short, so a plain scan beats a searcher. Every delimiter is ASCII.
    let end_of_cell = |text: &str| text.bytes().position(|byte| char::from(byte) == delimiter).unwrap_or(text.len());
    loop {
        let end = if let Some(inside) = rest.trim_start_matches(' ').strip_prefix('"') {
            let Some(close) = closing_quote(inside) else {
                cells.push(inside);
                return (cells, false);
            };
            let after = &inside[close + 1..];
            let trailing = &after[..end_of_cell(after)];
            let end = rest.len() - after.len() + trailing.len();
            if trailing.trim().is_empty() {
                cells.push(&inside[..close].replace("\"\"", "\""));
            } else {
                cells.push(&rest[..end]);
            }
            end
        } else {
            let end = end_of_cell(rest);
            cells.push(rest[..end].trim_matches(' '));
            end
        };
        match rest.get(end + 1..) {
            Some(next) => rest = next,
            None => return (cells, true),
        }
    }
}

/// The position of the first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut start = 0;
    loop {
        let quote = start + text[start..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        start = quote + 2;
    }
}

struct Delimited {
    lines: Lines,
    delimiter: char,
    shape: RowShape,
    /// The number of cells in the header.
    width: usize,
    /// The number of cells that a row must have.
    required: usize,
    /// The input in the first column.
    first_field: Option<Field>,
    first_skipped: Option<u64>,
}

impl Delimited {
    fn record(&mut self, line: Line) -> Result<Record, TableError> {
        let Some(text) = line.text else {
            return Ok(Record::faulty(line.number, too_long()));
        };
        let (cells, is_closed) = split(&text, self.delimiter, self.width);
        let cells = if is_closed { Some(cells) } else { self.continued(text.clone())? };
        Ok(match cells {
            Some(cells) => Record::new(line.number, cells),
            None => Record::faulty(line.number, format!("a quote is opened and never closed: {}", quoted(&text))),
        })
    }

    /// Reads on to the end of a quoted cell. If that gives no proper row, the lines are left for later.
    fn continued(&mut self, mut text: String) -> Result<Option<Cells>, TableError> {
        let mut taken = Vec::new();
        while taken.len() < SPAN_LIMIT && text.len() <= LINE_LIMIT {
            let Some(line) = self.lines.next_line()? else {
                break;
            };
            taken.push(line.clone());
            let Some(more) = line.text else { break };
            text.push_str(line.break_before);
            text.push_str(&more);
            let Some(is_last) = ends_row(&more, self.delimiter) else { break };
            if is_last {
                let cells = split(&text, self.delimiter, self.width).0;
                if cells.len() >= self.required {
                    return Ok(Some(cells));
                }
                break;
            }
        }
        self.lines.put_back(taken);
        Ok(None)
    }

    /// `#7` in a column of labels is data. So is a spreadsheet's error, which each language spells in its own capitals:
    /// `#REF!`, `#NV`, `#N/D`, or `####` for a number that does not fit.
    fn is_comment(&self, text: &str) -> bool {
        let Some(rest) = text.trim_start_matches(' ').strip_prefix('#') else {
            return text.starts_with("```");
        };
        let cells = split(text, self.delimiter, 0).0;
        let word = &cells.get(0)[1..];
        let is_switched_off = is_number(word) || self.first_field.is_some_and(|field| field.parse(word).is_ok());
        let has_capitals_only = !word.is_empty() && !word.contains(|c: char| c.is_lowercase() || c.is_whitespace());
        let is_error = has_capitals_only && !is_switched_off && cells.len() >= self.required.min(2);
        let is_full = cells.len() >= self.required;
        let is_label = self.first_field.is_none() && !rest.starts_with(' ');
        !(is_error || (is_full && (is_label || word.ends_with(['!', '?']))))
    }

    /// Why the cells may not be under their own names.
    fn fault_of_length(&self, cells: &Cells) -> Option<String> {
        let is_shifted =
            self.shape == RowShape::MayBeShifted && cells.len() > self.width && cells.filled() == self.width;
        let remedy = if is_shifted { "; quote any cell that holds the separator" } else { "" };
        (cells.len() < self.required || is_shifted)
            .then(|| format!("the row has {} cells but the header has {}{remedy}", cells.len(), self.required))
    }
}

impl Records for Delimited {
    fn next_record(&mut self) -> Result<Option<Record>, TableError> {
        while let Some(line) = self.lines.next_line()? {
            if line.text.as_deref().is_some_and(|text| self.is_comment(text)) {
                self.first_skipped.get_or_insert(line.number);
                continue;
            }
            let mut record = self.record(line)?;
            if record.fault.is_none() && record.cells.filled() == 0 {
                continue;
            }
            record.fault = record.fault.or_else(|| self.fault_of_length(&record.cells));
            return Ok(Some(record));
        }
        Ok(None)
    }

    fn first_skipped_line(&self) -> Option<u64> {
        self.first_skipped
    }

    fn guessed_encoding(&self) -> Option<&'static Encoding> {
        self.lines.code_page
    }
}
