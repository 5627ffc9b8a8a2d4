//! Tables of cases: read as people save them, written so that they read back.
//!
//! ```text
//! bytes → lines → records → header → layout → rows with their cases → writer
//! ```
//!
//! Nothing here knows about the command line, so rows may also come from memory.

mod advice;
mod cells;
mod date;
mod delimited;
mod destination;
mod detect;
mod doubts;
mod error;
mod field;
#[cfg(test)]
mod fuzz;
mod grid;
mod header;
mod header_rows;
mod interpret;
mod json;
mod json_index;
mod layout;
mod lenient;
mod let_syntax;
mod lets;
mod lines;
mod number;
mod options;
mod reader;
mod results;
mod row_shape;
mod source;
mod spelling;
mod spool;
mod supply;
mod unit;
mod unread;
mod workbook;
mod writer;

#[cfg(feature = "python")]
pub(crate) use advice::Situation;
pub(crate) use cells::Cells;
use cells::Record;
pub(crate) use date::DateOrder;
#[cfg(feature = "python")]
pub(crate) use date::refuse_date;
pub(crate) use destination::{Destination, SideFile};
use error::TableError;
pub(crate) use error::quoted;
pub(crate) use field::{Field, Setting};
pub(crate) use grid::{Grid, GridAxis};
pub(crate) use interpret::Row;
pub(crate) use let_syntax::Let;
#[cfg(feature = "python")]
pub(crate) use lets::{Lets, OperandValues};
pub(crate) use number::{DecimalMark, clean_given};
pub(crate) use options::{CaseOptions, FileOptions, ReadOptions, Shard};
pub(crate) use reader::Table;
pub(crate) use results::RESULT_COLUMNS;
pub(crate) use spelling::Spelling;
pub(crate) use writer::{Column, Format, Kind, Writer};
