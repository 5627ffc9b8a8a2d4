//! Records set aside on disk, for forms whose columns are known only after the last row.

use std::io::{self, Seek};

use tempfile::SpooledTempFile;

use super::source::Records;
use super::{Record, TableError};

/// Small files never touch the disk.
pub(super) fn scratch_file() -> SpooledTempFile {
    tempfile::spooled_tempfile(16 << 20)
}

pub(super) struct Spool {
    writer: csv::Writer<SpooledTempFile>,
    pub count: u64,
}

impl Spool {
    pub fn new() -> Self {
        Self { writer: csv::WriterBuilder::new().flexible(true).from_writer(scratch_file()), count: 0 }
    }

    pub fn push(&mut self, record: &Record) -> io::Result<()> {
        self.count += 1;
        let line = record.line.to_string();
        let kinds: String = record.stored_numbers.iter().map(|&is_number| if is_number { 'n' } else { 't' }).collect();
        let prefix = [line.as_str(), record.fault.as_deref().unwrap_or(""), &kinds];
        Ok(self.writer.write_record(prefix.into_iter().chain(record.cells.iter()))?)
    }

    pub fn replay(self) -> io::Result<Replay> {
        let mut file = self.writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
        file.rewind()?;
        let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(file);
        Ok(Replay { reader, buffer: csv::StringRecord::new() })
    }
}

pub(super) struct Replay {
    reader: csv::Reader<SpooledTempFile>,
    buffer: csv::StringRecord,
}

impl Records for Replay {
    fn next_record(&mut self) -> Result<Option<Record>, TableError> {
        if !self.reader.read_record(&mut self.buffer).map_err(io::Error::from)? {
            return Ok(None);
        }
        let mut texts = self.buffer.iter();
        let line = texts.next().unwrap_or("").parse().map_err(io::Error::other)?;
        let fault = texts.next().filter(|fault| !fault.is_empty()).map(str::to_owned);
        let stored_numbers = texts.next().unwrap_or("").chars().map(|kind| kind == 'n').collect();
        Ok(Some(Record { line, fault, stored_numbers, cells: texts.collect() }))
    }
}
