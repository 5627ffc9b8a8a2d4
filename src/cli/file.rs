//! The flags that say how a file is read.

use std::path::Path;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

use super::failure::Failure;
use super::inputs::CaseFlags;
use super::rows::{Rows, in_file};
use crate::table::{DecimalMark, Field, ReadOptions, Table, quoted};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "File")]
pub(super) struct FileFlags {
    /// Read a column as an input, such as strike=X. May be repeated
    #[arg(long, value_name = "INPUT=COLUMN", value_parser = mapping)]
    map: Vec<(Field, String)>,
    /// Pass a column through unread. May be repeated
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
    /// The decimal mark, which settles numbers such as 1,500
    #[arg(long, value_name = "MARK", value_parser = decimal_mark())]
    decimal: Option<DecimalMark>,
    /// The code page of a file without a byte-order mark, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// The sheet of an xlsx file [default: the first with a header]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl FileFlags {
    /// Opens the file. `wanted` is a column that the command reads for itself.
    pub fn open(&self, path: &Path, cases: &CaseFlags, wanted: Option<&str>) -> Result<Rows, Failure> {
        let options = ReadOptions {
            map: self.map.clone(),
            ignore: self.ignore.clone(),
            wanted: wanted.map(str::to_owned),
            decimal: self.decimal,
            encoding: self.encoding,
            sheet: self.sheet.clone(),
            ..cases.read_options(cases.flags.single_values()?)
        };
        if let Some((header, records)) = super::host::with(|host| host.table.take()).flatten() {
            let table = Table::from_records(header, records.into_iter(), "row", &options);
            return Ok(Rows {
                table: table.map_err(|error| in_file(None, error))?,
                path: None,
                is_sharded: options.shard.is_some(),
            });
        }
        let table = Table::open(path, &options).map_err(|error| in_file(Some(path), error))?;
        Ok(Rows { table, path: Some(path.to_owned()), is_sharded: options.shard.is_some() })
    }
}

fn mapping(text: &str) -> Result<(Field, String), String> {
    let (input, column) = text.split_once('=').ok_or("expected INPUT=COLUMN, such as strike=X")?;
    let field = Field::named(input).ok_or_else(|| {
        let names: Vec<&str> = Field::all().map(Field::name).collect();
        format!("{} is not an input; use one of {}", quoted(input), names.join(", "))
    })?;
    Ok((field, column.to_owned()))
}

fn decimal_mark() -> impl TypedValueParser<Value = DecimalMark> {
    PossibleValuesParser::new(["point", "comma"])
        .map(|name| if name == "comma" { DecimalMark::Comma } else { DecimalMark::Point })
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, windows-1252, shift_jis or gbk")
}
