//! JSON and JSON Lines. Numbers keep their text, so none passes through a double.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::io::{self, BufReader, Read};

use encoding_rs::Encoding;
use serde::Deserializer as _;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::cells::TypedCell;
use super::field::fold;
use super::header::{self, COLUMN_LIMIT, SEARCH_DEPTH};
use super::json_index::Index;
use super::lenient::{Lenient, REMARK_MARKS};
use super::lines::{LINE_LIMIT, Lines, Peeked, too_long};
use super::number::is_number;
use super::source::Source;
use super::spool::Spool;
use super::{Field, Format, ReadOptions, Record, TableError, quoted};

/// Objects nested deeper than this, or under a longer key, are passed through as text.
const DEPTH_LIMIT: usize = 4;
const KEY_LIMIT: usize = 200;

/// The most bytes in an object that holds the whole table. Unlike a list, it does not stream.
const DOCUMENT_LIMIT: usize = 16 << 20;

/// The most cells in such a table, which bounds the memory that their index takes.
const CELL_LIMIT: usize = 2_000_000;

/// Whether the text opens as JSON does, unlike a title such as `[Prices]`.
fn opens(text: &[u8]) -> bool {
    let mut marks = text.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!((marks.next(), marks.next()), (Some(b'{'), _) | (Some(b'['), Some(b'{' | b'[' | b']' | b'/' | b'#')))
}

fn is_remark(line: &[u8]) -> bool {
    line.trim_ascii_start().first().is_none_or(|mark| REMARK_MARKS.contains(mark))
}

fn lines_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

/// Where the JSON starts, if nothing above it could be the header of delimited text.
pub(super) fn start(head: &[u8]) -> Option<usize> {
    let mut offset = 0;
    for line in lines_of(head).take(2 * SEARCH_DEPTH) {
        if !is_remark(line) && opens(&head[offset..]) {
            return Some(offset);
        }
        let text = String::from_utf8_lossy(line);
        let is_title = || text.split([',', ';', '\t', '|', '"']).all(|name| !header::names_input(name));
        if !is_remark(line) && (line.len() > KEY_LIMIT || !is_title()) {
            break;
        }
        offset += line.len();
    }
    None
}

pub(super) fn open(mut text: Peeked, start: usize, options: &ReadOptions) -> Result<Source, TableError> {
    let mut above = vec![0; start];
    text.stream.read_exact(&mut above)?;
    let titles = String::from_utf8_lossy(&above);
    let titles = titles.lines().zip(1..).filter(|(title, _)| !is_remark(title.as_bytes()));
    let mut warnings: Vec<String> = titles.map(|(title, line)| header::skipped("line", line, title)).collect();
    // The line ends stay, so that lines keep their numbers.
    above.retain(|byte| matches!(byte, b'\n' | b'\r'));
    text = Peeked::new(Box::new(io::Cursor::new(above).chain(text.stream)))?;
    let guessed = |page: &'static Encoding| format!("the file is not UTF-8; it was read as {}", page.name());
    if let Some(page) = text.code_page() {
        warnings.push(guessed(page));
        text = text.decoded(Some(page))?;
    }
    text = Peeked::new(Box::new(Lenient::new(text.stream)))?;
    let mut rows = JsonRows {
        names: Vec::new(),
        positions: HashMap::new(),
        spool: Spool::new(),
        shared: Vec::new(),
        wanted: header::wanted_names(options),
    };
    let head = text.head.trim_ascii_start();
    let is_array = head.starts_with(b"[");
    let mut lines = lines_of(head).filter(|line| !is_remark(line));
    let opens_list = lines.next().is_some_and(|first| first.trim_ascii_end().ends_with(b"["));
    let is_line_by_line = !is_array && !opens_list && lines.next().is_some_and(|second| second.starts_with(b"{"));
    drop(lines);
    if is_line_by_line {
        let mut lines = Lines::new(text);
        while let Some(line) = lines.next_line()? {
            match line.text {
                Some(text) if text.trim().is_empty() => {}
                Some(text) => rows.add_object(line.number, &text, &[])?,
                None => rows.spool.push(&Record::faulty(line.number, too_long()))?,
            }
        }
        warnings.extend(lines.code_page.map(guessed));
    } else {
        let limit = if is_array { LINE_LIMIT } else { DOCUMENT_LIMIT };
        let remaining = Cell::new(limit);
        let stream = BufReader::new(Budgeted { stream: text.stream, remaining: &remaining, limit });
        let mut document = serde_json::Deserializer::from_reader(stream);
        let read = if is_array {
            document.deserialize_seq(Elements { rows: &mut rows, remaining: &remaining }).and_then(|()| document.end())
        } else {
            document.into_iter::<Box<RawValue>>().try_for_each(|object| {
                remaining.set(limit);
                rows.add_document(object?.get(), &mut warnings).map_err(de::Error::custom)
            })
        };
        read.map_err(|error| TableError::Invalid(format!("cannot read the JSON: {error}")))?;
    }
    let count = Some(rows.spool.count);
    let unit = if is_line_by_line { "line" } else { "record" };
    let source = Source::new(rows.names.iter().collect(), rows.spool.replay()?, unit);
    Ok(Source { count, warnings, format: is_array.then_some(Format::Json), ..source })
}

/// The records so far, and every key that they have used.
struct JsonRows {
    names: Vec<String>,
    positions: HashMap<String, usize>,
    spool: Spool,
    /// The inputs that stand beside the list of rows, and serve each row that lacks them.
    shared: Vec<(String, TypedCell)>,
    /// The names that the user has asked for, which count as inputs there.
    wanted: HashSet<String>,
}

impl JsonRows {
    /// Adds an object that is the whole file: a row, a wrapper around rows, or a data frame.
    fn add_document(&mut self, text: &str, warnings: &mut Vec<String>) -> Result<(), TableError> {
        let all = members(text).map_err(invalid)?;
        let member = |key: &str| all.iter().find(|(name, _)| name == key).map(|(_, value)| value.get());
        if let (Some(names), Some(data)) = (member("columns"), member("data"))
            && let Ok(names) = serde_json::from_str::<Vec<serde_json::Value>>(names)
            && data.trim_start_matches('[').trim_start().starts_with(|first| first != '{')
        {
            let names: Vec<String> =
                names.iter().map(|name| name.as_str().map_or_else(|| name.to_string(), str::to_owned)).collect();
            let labels = member("index").and_then(|index| members(index).ok()).unwrap_or_default();
            return self.add_lists(&names, data, &Index::new(labels.iter().map(|(_, label)| typed(label.get()).text)));
        }
        let lists: Vec<_> =
            all.iter().filter(|(_, value)| value.get().starts_with('[') && opens(value.get().as_bytes())).collect();
        if let [(key, list)] = lists[..]
            && (all.len() == 1 || list.get()[1..].trim_start().starts_with('{'))
        {
            let mut beside = Vec::new();
            flatten(all.iter().filter(|(name, _)| name != key).cloned().collect(), DEPTH_LIMIT, &mut beside);
            let is_shared = |key: &(String, TypedCell)| is_input(key) || self.wanted.contains(&fold(&key.0));
            self.shared = beside.into_iter().map(|(name, value)| (name, typed(value))).filter(is_shared).collect();
            if all.len() > 1 {
                let inputs = if self.shared.is_empty() { "" } else { ", except those that are inputs" };
                warnings.push(format!("only the list {} is read, not the keys beside it{inputs}", quoted(key)));
            }
            let read = self.add_objects(&members(list.get()).map_err(invalid)?, &Index::default());
            self.shared.clear();
            return read;
        }
        let is_nested = all.iter().all(|(name, value)| name.len() <= KEY_LIMIT && value.get().starts_with(['{', '[']));
        if all.is_empty() || !is_nested {
            return self.add_object(self.spool.count + 1, text, &[]);
        }
        let (mut inner, mut cells) = (Vec::new(), 0);
        for (_, value) in &all {
            let members = members(value.get()).map_err(invalid)?;
            cells += members.len();
            if cells > CELL_LIMIT {
                return Err(TableError::Invalid(too_many_cells()));
            }
            inner.push(members);
        }
        let inputs = |members: &Members<'_>| {
            members.iter().take(SEARCH_DEPTH).filter(|(name, _)| header::names_input(name)).count()
        };
        let same_keys =
            |pair: &[Members<'_>]| pair[0].iter().map(|(key, _)| key).eq(pair[1].iter().map(|(key, _)| key));
        if !inner.windows(2).all(same_keys) {
            return self.add_object(self.spool.count + 1, text, &[]);
        }
        if inputs(&inner[0]) > inputs(&all) {
            return self.add_objects(&all, &Index::new(all.iter().map(|(label, _)| label.clone())));
        }
        let index = Index::new(inner[0].iter().map(|(label, _)| label.clone()));
        (0..inner[0].len()).try_for_each(|row| {
            let cells = all.iter().zip(&inner).map(|((name, _), column)| (name.clone(), column[row].1));
            self.add_row(self.spool.count + 1, cells.collect(), &index.cells(row))
        })
    }

    fn add_objects(&mut self, objects: &Members<'_>, index: &Index) -> Result<(), TableError> {
        let mut objects = objects.iter().enumerate();
        objects
            .try_for_each(|(row, (_, object))| self.add_object(self.spool.count + 1, object.get(), &index.cells(row)))
    }

    /// Adds rows that are lists, with their names apart.
    fn add_lists(&mut self, names: &[String], lists: &str, index: &Index) -> Result<(), TableError> {
        for (row, (_, list)) in members(lists).map_err(invalid)?.into_iter().enumerate() {
            let line = self.spool.count + 1;
            let cells = members(list.get()).unwrap_or_default();
            if cells.len() == names.len() && list.get().starts_with('[') {
                self.add_row(
                    line,
                    names.iter().cloned().zip(cells.into_iter().map(|(_, cell)| cell)).collect(),
                    &index.cells(row),
                )?;
            } else {
                let fault = format!("expected a list of {} cells, but found {}", names.len(), quoted(list.get()));
                self.spool.push(&Record::faulty(line, fault))?;
            }
        }
        Ok(())
    }

    fn add_object(&mut self, line: u64, text: &str, labels: &[(String, TypedCell)]) -> Result<(), TableError> {
        let fault = match members(text) {
            Ok(members) if text.trim_start().starts_with('{') => {
                return self.add_row(line, members, labels);
            }
            Ok(_) => "expected an object with the inputs as keys, but found a list".into(),
            Err(error) => format!("{} is not a JSON object: {error}", quoted(text)),
        };
        Ok(self.spool.push(&Record::faulty(line, fault))?)
    }

    fn add_row(&mut self, line: u64, members: Members<'_>, labels: &[(String, TypedCell)]) -> Result<(), TableError> {
        if members.iter().map(|(name, value)| name.len() + value.get().len()).sum::<usize>() > LINE_LIMIT {
            return Ok(self.spool.push(&Record::faulty(line, too_long()))?);
        }
        let mut flat = Vec::new();
        flatten(members, DEPTH_LIMIT, &mut flat);
        let mut cells: Vec<Option<TypedCell>> = Vec::new();
        let mut fault = None;
        let own = flat.into_iter().map(|(name, value)| (name, typed(value), true));
        let more: Vec<_> =
            labels.iter().chain(&self.shared).map(|(name, cell)| (name.clone(), cell.clone(), false)).collect();
        for (name, cell, is_own) in own.chain(more) {
            let position = self.position(name)?;
            cells.resize(cells.len().max(position + 1), None);
            match &cells[position] {
                Some(_) if is_own => fault = Some(format!("the key {} appears twice", quoted(&self.names[position]))),
                Some(known) if !known.text.is_empty() => {}
                _ => cells[position] = Some(cell),
            }
        }
        let empty = TypedCell::default();
        let record = Record::of_typed(line, cells.iter().map(|cell| cell.as_ref().unwrap_or(&empty)));
        Ok(self.spool.push(&Record { fault, ..record })?)
    }

    fn position(&mut self, name: String) -> Result<usize, TableError> {
        if self.names.len() > COLUMN_LIMIT {
            return Err(TableError::Invalid(format!("the records have more than {COLUMN_LIMIT} different keys")));
        }
        Ok(*self.positions.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        }))
    }
}

/// The cell of a JSON value.
fn typed(value: &str) -> TypedCell {
    match value.chars().next() {
        _ if value == "null" => TypedCell::default(),
        Some('"') => TypedCell::text(serde_json::from_str(value).unwrap_or_else(|_| value.to_owned())),
        Some('-' | '0'..='9') => TypedCell::number(value),
        _ => TypedCell::text(value),
    }
}

/// Whether a key beside the rows gives an input. A `type` there is seldom a payoff.
fn is_input((name, cell): &(String, TypedCell)) -> bool {
    let is_value = |field: Field| field.parse(&cell.text).is_ok() || (field.is_number() && is_number(&cell.text));
    header::meaning(name).is_some_and(|meaning| is_value(meaning.field))
}

/// Turns `{"market": {"rate": 0.05}}` into the column `market.rate`.
fn flatten<'a>(object: Members<'a>, depth: usize, flat: &mut Vec<(String, &'a str)>) {
    for (name, value) in object {
        let text = value.get();
        if depth > 0
            && name.len() <= KEY_LIMIT
            && text.starts_with('{')
            && let Ok(inner) = members(text)
        {
            flatten(inner.into_iter().map(|(key, value)| (format!("{name}.{key}"), value)).collect(), depth - 1, flat);
        } else {
            flat.push((name, text));
        }
    }
}

fn too_many_cells() -> String {
    format!("an object has more than the limit of {CELL_LIMIT} cells; write a list with one object for each row")
}

fn invalid(error: serde_json::Error) -> TableError {
    TableError::Invalid(error.to_string())
}

/// All the members that `next` gives, if they are within the limit.
fn collect<'a, E: de::Error>(
    mut next: impl FnMut() -> Result<Option<(String, &'a RawValue)>, E>,
) -> Result<Members<'a>, E> {
    let members: Members<'a> =
        std::iter::from_fn(|| next().transpose()).take(CELL_LIMIT + 1).collect::<Result<_, E>>()?;
    if members.len() > CELL_LIMIT {
        return Err(E::custom(too_many_cells()));
    }
    Ok(members)
}

/// The members of an object in their order, repeats included, or those of a list with empty keys.
type Members<'a> = Vec<(String, &'a RawValue)>;

fn members(text: &str) -> serde_json::Result<Members<'_>> {
    struct Collect;

    impl<'de> Visitor<'de> for Collect {
        type Value = Members<'de>;

        fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            formatter.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            collect(|| map.next_entry())
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
            collect(|| Ok(list.next_element()?.map(|value| (String::new(), value))))
        }
    }

    let mut deserializer = serde_json::Deserializer::from_str(text);
    let members = deserializer.deserialize_any(Collect)?;
    deserializer.end().map(|()| members)
}

/// Takes the elements of the outer list one at a time.
struct Elements<'a> {
    rows: &'a mut JsonRows,
    remaining: &'a Cell<usize>,
}

impl<'de> Visitor<'de> for Elements<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(element) = list.next_element::<Box<RawValue>>()? {
            self.remaining.set(LINE_LIMIT);
            self.rows.add_object(self.rows.spool.count + 1, element.get(), &[]).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

/// A stream that fails once one record has taken too much of it.
struct Budgeted<'a> {
    stream: Box<dyn Read>,
    remaining: &'a Cell<usize>,
    limit: usize,
}

impl Read for Budgeted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let remaining = self.remaining.get().checked_sub(count).ok_or_else(|| {
            io::Error::other(format!(
                "an object is longer than the limit of {} bytes; write a list with one object for each row",
                self.limit
            ))
        })?;
        self.remaining.set(remaining);
        Ok(count)
    }
}
