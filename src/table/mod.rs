//! Tables of cases: read as people save them, written so that they read back.
//!
//! ```text
//! bytes → lines → records → header → layout → rows with their cases → writer
//! ```
//!
//! Nothing here knows about the command line, so rows may also come from memory.

mod cells;
mod delimited;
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
mod reader;
mod results;
mod source;
mod spool;
mod verdicts;
mod workbook;
mod writer;

pub(crate) use cells::{Cells, Record};
pub(crate) use field::{Field, Setting};
pub(crate) use interpret::Row;
pub(crate) use number::{DecimalMark, clean_flag};
pub(crate) use reader::{ReadOptions, Shard, Table};
pub(crate) use results::{RESULT_COLUMNS, evaluate_rows, push_result};
pub(crate) use verdicts::{check_columns, judge_rows, push_judgement};
pub(crate) use writer::{Column, Format, Writer};

/// Why a table as a whole cannot be read. A fault in one row is not an error: that row fails alone.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TableError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Invalid(String),
}

/// Users' text for a message: in quotes, on one line, and short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 120;
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(LONGEST).collect();
    let ellipsis = if characters.next().is_some() { "…" } else { "" };
    format!("`{start}{ellipsis}`")
}
