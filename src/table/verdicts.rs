//! The columns that every checked row gets.

use super::{Cells, Column, RESULT_COLUMNS, Row, push_result, quoted};
use crate::judge::{Candidate, Judgement, Tolerance, judge_many};
use crate::{Engine, Error};

/// [`RESULT_COLUMNS`], and then those of the verdict.
pub(crate) fn check_columns() -> Vec<Column> {
    let own = [
        Column::text("abs_error"),
        Column::text("rel_error"),
        Column::number("correct_digits"),
        Column::text("verdict"),
    ];
    RESULT_COLUMNS.into_iter().chain(own).collect()
}

/// A judgement of each row's wanted cell, which comes from `column`. The cases go to the engine together.
pub(crate) fn judge_rows(
    engine: &Engine,
    tolerance: &Tolerance,
    rows: &[Row],
    column: &str,
) -> Result<Vec<Judgement>, Error> {
    let candidate = |row: &Row| match &row.wanted {
        Ok(text) => Candidate::read(text),
        Err(reason) => Candidate::Unclear(format!("column {}: {reason}", quoted(column))),
    };
    let entries: Vec<_> = rows.iter().filter_map(|row| Some((row.case.as_ref().ok()?, candidate(row)))).collect();
    let mut judgements = judge_many(engine, tolerance, &entries)?.into_iter();
    let judgement = |row: &Row| match &row.case {
        Ok(_) => judgements.next().expect("every case is judged"),
        // The place is put back wherever a judgement is shown.
        Err(message) => Judgement::without_value(message.strip_prefix(&row.locate("")).unwrap_or(message).to_owned()),
    };
    Ok(rows.iter().map(judgement).collect())
}

/// Adds the cells of [`check_columns`].
pub(crate) fn push_judgement(row: &mut Row, judgement: &Judgement) {
    let mut result = Cells::default();
    push_result(&mut result, &judgement.value.clone().ok_or_else(String::new));
    // The last of them is the message, and the judgement's says more.
    result.iter().take(RESULT_COLUMNS.len() - 1).for_each(|cell| row.cells.push(cell));
    let (message, errors) = (judgement.message.as_ref().map(|message| row.locate(message)), &judgement.errors);
    for cell in [&message, &errors.abs_error, &errors.rel_error, &errors.correct_digits_text()] {
        row.cells.push(cell.as_deref().unwrap_or(""));
    }
    row.cells.push(judgement.verdict.name());
}
