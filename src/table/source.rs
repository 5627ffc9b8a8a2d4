//! What the reader of each form of file yields: a header, and the records below it.

use encoding_rs::Encoding;

use super::{Cells, Format, Record, TableError};

/// The records below a header.
pub(super) trait Records {
    fn next_record(&mut self) -> Result<Option<Record>, TableError>;

    /// The first title or comment so far, which is in no record.
    fn first_skipped_line(&self) -> Option<u64> {
        None
    }

    /// The code page that had to be guessed for the records so far.
    fn guessed_encoding(&self) -> Option<&'static Encoding> {
        None
    }
}

impl<I: Iterator<Item = Record>> Records for I {
    fn next_record(&mut self) -> Result<Option<Record>, TableError> {
        Ok(self.next())
    }
}

/// A table whose cells are not yet understood.
pub(super) struct Source {
    pub header: Record,
    /// The row just above the header, which may hold more of its names.
    pub above: Option<Record>,
    pub records: Box<dyn Records>,
    /// What [`Record::line`] counts, for messages.
    pub unit: &'static str,
    /// The output format that would keep the file's form.
    pub format: Option<Format>,
    /// The character between cells, in a text file.
    pub delimiter: Option<char>,
    /// The number of records, where it is known ahead.
    pub count: Option<u64>,
    pub warnings: Vec<String>,
    /// The columns in which a number is shown with a `%` that does not divide it by 100.
    pub labelled_percent: Vec<usize>,
}

impl Source {
    pub fn new(header: Cells, records: impl Records + 'static, unit: &'static str) -> Self {
        Self {
            header: Record::new(1, header),
            above: None,
            records: Box::new(records),
            unit,
            format: None,
            delimiter: None,
            count: None,
            warnings: Vec::new(),
            labelled_percent: Vec::new(),
        }
    }
}
