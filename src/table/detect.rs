//! Tells a file's form from its first bytes, never from its name.

use std::io::Read;

use encoding_rs::UTF_8;

use super::lines::{Lines, Peeked};
use super::source::Source;
use super::{ReadOptions, TableError, delimited, json, workbook};
use crate::Error;

/// Hands the stream to the reader of its form: xlsx, JSON or delimited text.
pub(super) fn open(stream: Box<dyn Read>, options: &ReadOptions) -> Result<Source, TableError> {
    const FOREIGN_FORMS: [(&[u8], &str); 5] = [
        (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel file; save it as xlsx or CSV"),
        (b"\x1f\x8b", "compressed; unpack it first"),
        (b"PAR1", "a Parquet file; export it as CSV"),
        (b"%PDF", "a PDF; export the table as CSV"),
        (b"\xff\xfe\0\0", "UTF-32; save it as UTF-8"),
    ];
    let raw = Peeked::new(stream)?;
    if let Some((_, form)) = FOREIGN_FORMS.iter().find(|(magic, _)| raw.head.starts_with(magic)) {
        return Err(TableError::Invalid(format!("the file is {form}")));
    }
    if raw.head.starts_with(b"PK\x03\x04") {
        return workbook::open(raw.stream, options);
    }
    if options.file.sheet.is_some() {
        return Err(Error::in_option(
            "sheet",
            format!("{} is for xlsx files, and this is not one", options.cases.spelling.of("sheet")),
        )
        .into());
    }
    let encoding = raw.evident_encoding().or(options.file.encoding);
    let text = raw.decoded(encoding)?;
    let is_utf8 = encoding.is_none_or(|encoding| encoding == UTF_8) && text.code_page().is_none();
    let mut source = match json::start(&text.head) {
        Some(start) => json::open(text, start, options)?,
        None => delimited::open(Lines::new(text), options)?,
    };
    source.format = source.format.filter(|_| is_utf8);
    Ok(source)
}
