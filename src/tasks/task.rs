//! What all tasks have in common.

use crate::error::Result;
use crate::table::{Cells, Column, Row, Table};
use crate::{Backend, Case, Engine, Error};

/// Turns the rows of a table into rows of results, batch by batch, on the current `rayon` pool.
pub(crate) trait Task {
    /// The columns of the results.
    fn columns(&self, table: &Table) -> Vec<Column>;

    /// The number of rows to give to `process` at a time.
    fn batch_size(&self) -> usize;

    /// The results of the next rows. A fault in one row is part of its result, and is no error.
    fn process(&mut self, rows: Vec<Row>) -> Result<Vec<Cells>>;

    /// The results that need all the rows.
    fn last_results(&mut self) -> Vec<Cells> {
        Vec::new()
    }

    /// Writes any plot or report, once all the results have been delivered.
    fn save(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Enough rows to keep the threads busy, and few enough that slow rows still show progress.
pub(super) fn batch_size(engine: &Engine) -> usize {
    if engine.backend == Backend::F64 { 8192 } else { 256 }
}

/// For each row, its result or the fault of its case. `compute` gets all the valid cases together, so that they can
/// share their work, and returns one result for each.
pub(super) fn for_valid_cases<'a, T>(
    rows: &'a [Row],
    compute: impl FnOnce(&[(&'a Row, &'a Case)]) -> Result<Vec<T>>,
) -> Result<Vec<Result<T>>> {
    let valid: Vec<_> = rows.iter().filter_map(|row| Some((row, row.case.as_ref().ok()?))).collect();
    let mut results = compute(&valid)?.into_iter();
    let result =
        |row: &Row| row.case.as_ref().map(|_| results.next().expect("each case has a result")).map_err(Error::clone);
    Ok(rows.iter().map(result).collect())
}

/// The cell of a measured figure, in scientific notation with this many decimals.
pub(super) fn figure_cell(figure: Option<f64>, decimals: usize) -> String {
    match figure {
        None => String::new(),
        Some(0.0) => "0".into(),
        Some(figure) => format!("{figure:.decimals$e}"),
    }
}

/// Counts the rows that have no result.
#[derive(Default)]
pub(crate) struct Failures {
    pub rows: u64,
    pub failed: u64,
    pub first_messages: Vec<String>,
}

impl Failures {
    pub(super) fn add(&mut self, row: &Row, failure: Option<&Error>) {
        const MESSAGES_KEPT: usize = 3;
        self.rows += 1;
        self.failed += u64::from(failure.is_some());
        if self.first_messages.len() < MESSAGES_KEPT {
            self.first_messages.extend(failure.map(|error| row.locate(error)));
        }
    }
}
