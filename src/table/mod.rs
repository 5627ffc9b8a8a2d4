//! Tables of cases: read as people save them, written so that they read back.
//!
//! ```text
//! bytes → lines → records → header → layout → rows with their cases → writer
//! ```
//!
//! Nothing here knows about the command line, so rows may also come from memory.

mod cells;
mod delimited;
mod detect;
mod error;
mod field;
#[cfg(test)]
mod fuzz;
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
mod spool;
mod verdicts;
mod workbook;
mod writer;

pub(crate) use cells::{Cells, Record};
pub(crate) use error::{TableError, quoted};
pub(crate) use field::{Field, Setting};
pub(crate) use interpret::Row;
pub(crate) use number::{DecimalMark, clean_flag};
pub(crate) use options::{ReadOptions, Shard};
pub(crate) use reader::Table;
pub(crate) use results::{RESULT_COLUMNS, evaluate_rows, push_result};
pub(crate) use verdicts::{check_columns, judge_rows, push_judgement};
pub(crate) use writer::{Column, Format, Writer};
