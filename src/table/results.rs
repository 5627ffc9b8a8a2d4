//! The columns that every evaluated row gets.

use super::{Cells, Column, Row};
use crate::{Case, Engine, Value};

pub(crate) const RESULT_COLUMNS: [Column; 6] = [
    Column::text("value"),
    Column::text("error_bound"),
    Column::text("status"),
    Column::text("method"),
    Column::text("backend"),
    Column::text("message"),
];

/// A value or a located message for each row. The cases go to the engine together, to share work.
pub(crate) fn evaluate_rows(engine: &Engine, rows: &[Row]) -> Vec<Result<Value, String>> {
    let cases: Vec<Case> = rows.iter().filter_map(|row| row.case.as_ref().ok().cloned()).collect();
    let mut values = engine.evaluate_many(&cases).into_iter();
    let result = |row: &Row| {
        row.case.as_ref().map_err(String::clone)?;
        values.next().expect("the engine answers every case").map_err(|error| row.locate(error))
    };
    rows.iter().map(result).collect()
}

/// Adds the cells of [`RESULT_COLUMNS`].
pub(crate) fn push_result(cells: &mut Cells, result: &Result<Value, String>) {
    match result {
        Ok(value) => {
            cells.push_display(value);
            cells.push(&value.error_bound());
            cells.push(value.status().name());
            cells.push(value.method().name());
            cells.push(value.backend().name());
            cells.push(value.message().unwrap_or(""));
        }
        Err(message) => ["", "", "failed", "", "", message].into_iter().for_each(|cell| cells.push(cell)),
    }
}
