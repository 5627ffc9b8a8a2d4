//! JSON and JSON Lines. Numbers keep their text, so none passes through a double.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;
use std::io::{self, BufReader, Read};

use encoding_rs::Encoding;
use serde::Deserializer as _;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::header::COLUMN_LIMIT;
use super::lines::{LINE_LIMIT, Lines, Peeked, too_long};
use super::nan::QuotedNan;
use super::source::Source;
use super::spool::Spool;
use super::{Format, Record, TableError, quoted};

/// Objects nested deeper than this are passed through as text.
const DEPTH_LIMIT: usize = 4;

/// Whether the text opens as JSON does, unlike a title such as `[Prices]`.
pub(super) fn starts(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!((marks.next(), marks.next()), (Some(b'{'), _) | (Some(b'['), Some(b'{' | b'[' | b']')))
}

pub(super) fn open(mut text: Peeked) -> Result<Source, TableError> {
    let mut warnings = Vec::new();
    let guessed = |page: &'static Encoding| format!("the file is not UTF-8; it was read as {}", page.name());
    if let Some(page) = text.code_page() {
        warnings.push(guessed(page));
        text = text.decoded(Some(page))?;
    }
    text.stream = Box::new(QuotedNan::new(text.stream));
    let mut rows = Rows { names: Vec::new(), positions: HashMap::new(), spool: Spool::new() };
    let head = text.head.trim_ascii_start();
    let is_array = head.starts_with(b"[");
    let mut lines = head.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_empty());
    let opens_list = lines.next().is_some_and(|first| first.trim_ascii_end().ends_with(b"["));
    let is_line_by_line = !is_array && !opens_list && lines.next().is_some_and(|second| second.starts_with(b"{"));
    if is_line_by_line {
        let mut lines = Lines::new(text);
        while let Some(line) = lines.next_line()? {
            match line.text {
                Some(text) if text.trim().is_empty() => {}
                Some(text) => rows.add_object(line.number, &text)?,
                None => rows.spool.push(&Record::faulty(line.number, too_long()))?,
            }
        }
        warnings.extend(lines.code_page.map(guessed));
    } else {
        let remaining = Cell::new(LINE_LIMIT);
        let stream = BufReader::new(Budgeted { stream: text.stream, remaining: &remaining });
        let mut document = serde_json::Deserializer::from_reader(stream);
        let read = if is_array {
            document.deserialize_seq(Elements { rows: &mut rows, remaining: &remaining }).and_then(|()| document.end())
        } else {
            document.into_iter::<Box<RawValue>>().try_for_each(|object| {
                remaining.set(LINE_LIMIT);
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
struct Rows {
    names: Vec<String>,
    positions: HashMap<String, usize>,
    spool: Spool,
}

impl Rows {
    /// Adds an object that is the whole file: a row, a wrapper around rows, or pandas' columns.
    fn add_document(&mut self, text: &str, warnings: &mut Vec<String>) -> Result<(), TableError> {
        let all = members(text).unwrap_or_default();
        let lists: Vec<_> =
            all.iter().filter(|(_, value)| value.get().starts_with('[') && starts(value.get().as_bytes())).collect();
        if let [(key, list)] = lists[..] {
            if all.len() > 1 {
                warnings.push(format!("only the list {} is read, not the keys beside it", quoted(key)));
            }
            let objects = members(list.get()).unwrap_or_default();
            return objects.iter().try_for_each(|(_, object)| self.add_object(self.spool.count + 1, object.get()));
        }
        let columns: Vec<_> = all.iter().map_while(|(_, column)| members(column.get()).ok()).collect();
        let same_keys =
            |pair: &[Members<'_>]| pair[0].iter().map(|(key, _)| key).eq(pair[1].iter().map(|(key, _)| key));
        if all.is_empty() || columns.len() < all.len() || !columns.windows(2).all(same_keys) {
            return self.add_object(self.spool.count + 1, text);
        }
        (0..columns[0].len()).try_for_each(|row| {
            let cells = all.iter().zip(&columns).map(|((name, _), column)| (name.clone(), column[row].1));
            self.add_row(self.spool.count + 1, cells.collect())
        })
    }

    fn add_object(&mut self, line: u64, text: &str) -> Result<(), TableError> {
        let fault = match members(text) {
            Ok(members) if text.trim_start().starts_with('{') => {
                return self.add_row(line, members);
            }
            Ok(_) => "expected an object with the inputs as keys, but found a list".into(),
            Err(error) => format!("{} is not a JSON object: {error}", quoted(text)),
        };
        Ok(self.spool.push(&Record::faulty(line, fault))?)
    }

    fn add_row(&mut self, line: u64, members: Members<'_>) -> Result<(), TableError> {
        let mut flat = Vec::new();
        flatten(members, DEPTH_LIMIT, &mut flat);
        let mut cells: Vec<Option<String>> = Vec::new();
        let mut fault = None;
        for (name, text) in flat {
            let position = self.position(name)?;
            cells.resize(cells.len().max(position + 1), None);
            if cells[position].replace(text).is_some() {
                fault = Some(format!("the key {} appears twice", quoted(&self.names[position])));
            }
        }
        let cells = cells.iter().map(|cell| cell.as_deref().unwrap_or("")).collect();
        Ok(self.spool.push(&Record { line, cells, fault })?)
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

/// Turns `{"market": {"rate": 0.05}}` into the column `market.rate`.
fn flatten(object: Members<'_>, depth: usize, flat: &mut Vec<(String, String)>) {
    for (name, value) in object {
        let text = value.get();
        if depth > 0
            && text.starts_with('{')
            && let Ok(inner) = members(text)
        {
            flatten(inner.into_iter().map(|(key, value)| (format!("{name}.{key}"), value)).collect(), depth - 1, flat);
        } else if text == "null" {
            flat.push((name, String::new()));
        } else {
            let string = text.starts_with('"').then(|| serde_json::from_str(text).ok()).flatten();
            flat.push((name, string.unwrap_or_else(|| text.to_owned())));
        }
    }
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
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| list.next_element().transpose()).map(|value| Ok((String::new(), value?))).collect()
        }
    }

    let mut deserializer = serde_json::Deserializer::from_str(text);
    let members = deserializer.deserialize_any(Collect)?;
    deserializer.end().map(|()| members)
}

/// Takes the elements of the outer list one at a time.
struct Elements<'a> {
    rows: &'a mut Rows,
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
            self.rows.add_object(self.rows.spool.count + 1, element.get()).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

/// A stream that fails once one record has taken too much of it.
struct Budgeted<'a> {
    stream: Box<dyn Read>,
    remaining: &'a Cell<usize>,
}

impl Read for Budgeted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let remaining = self.remaining.get().checked_sub(count).ok_or_else(|| {
            io::Error::other(format!(
                "an object is longer than the limit of {LINE_LIMIT} bytes; write a list with one object for each row"
            ))
        })?;
        self.remaining.set(remaining);
        Ok(count)
    }
}
