//! Tables of cases: read as people save them, written so that they read back.
//!
//! ```text
//! bytes → lines → records → header → layout → rows with their cases → writer
//! ```
//!
//! Nothing here knows about the command line, so rows may also come from memory.

mod cells;
mod delimited;
mod destination;
mod detect;
mod error;
mod field;
#[cfg(test)]
mod fuzz;
mod grid;
mod header;
mod interpret;
mod json;
mod layout;
mod lenient;
mod lines;
mod number;
mod options;
mod reader;
mod results;
mod source;
mod spelling;
mod spool;
mod workbook;
mod writer;

pub(crate) use cells::Cells;
use cells::Record;
pub(crate) use destination::{Destination, SideFile};
use error::TableError;
pub(crate) use error::quoted;
pub(crate) use field::{Field, Setting};
pub(crate) use grid::{Grid, GridAxis};
pub(crate) use interpret::Row;
pub(crate) use number::{DecimalMark, clean_given};
pub(crate) use options::{CaseOptions, FileOptions, ReadOptions, Shard};
pub(crate) use reader::Table;
pub(crate) use results::RESULT_COLUMNS;
pub(crate) use spelling::Spelling;
pub(crate) use writer::{Column, Format, Kind, Writer};
