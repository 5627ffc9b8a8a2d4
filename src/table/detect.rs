//! Tells a file's form from its first bytes, never from its name.

use std::io::Read;

use encoding_rs::UTF_8;

use super::header_rows::with_whole_header;
use super::lines::{Lines, Peeked};
use super::source::Source;
use super::{ReadOptions, TableError, delimited, json, workbook};
use crate::Error;

/// Hands the stream to the reader of its form: xlsx, JSON or delimited text.
pub(super) fn open(stream: Box<dyn Read>, options: &ReadOptions) -> Result<Source, TableError> {
    const FOREIGN_FORMS: [(&[u8], &str); 12] = [
        (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel file; save it as xlsx or CSV"),
        (b"\x1f\x8b", "compressed; unpack it first"),
        (b"BZh9", "compressed; unpack it first"),
        (b"\xfd7zXZ", "compressed; unpack it first"),
        (b"\x28\xb5\x2f\xfd", "compressed; unpack it first"),
        (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
        (b"ARROW1", "a Feather or Arrow file; export it as CSV"),
        (b"\x89HDF", "an HDF5 file; export the table as CSV"),
        (b"SQLite format 3", "an SQLite database; export the table as CSV"),
        (b"PAR1", "a Parquet file; export it as CSV"),
        (b"%PDF", "a PDF; export the table as CSV"),
        (b"\xff\xfe\0\0", "UTF-32; save it as UTF-8"),
    ];
    let raw = Peeked::new(stream)?;
    if let Some((_, form)) = FOREIGN_FORMS.iter().find(|(magic, _)| raw.head.starts_with(magic)) {
        return Err(TableError::Invalid(format!("the file is {form}")));
    }
    if raw.head.starts_with(b"PK\x03\x04") {
        return workbook::open(raw.stream, options).and_then(with_whole_header);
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
        None => with_whole_header(delimited::open(Lines::new(text), options)?)?,
    };
    source.format = source.format.filter(|_| is_utf8);
    Ok(source)
}
