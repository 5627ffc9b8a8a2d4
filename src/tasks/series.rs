//! The series of one case as a table, with a row for each term.

use crate::engine::on_backend;
use crate::error::Result;
use crate::real::{Real, RealBall};
use crate::table::{Cells, Column, Kind};
use crate::{Case, Engine};

const COLUMNS: [(&str, Kind); 7] = [
    ("term", Kind::Label),
    ("row", Kind::Count),
    ("column", Kind::Count),
    ("value", Kind::Value),
    ("error_bound", Kind::Value),
    ("partial_sum", Kind::Value),
    ("partial_sum_error_bound", Kind::Value),
];

/// The columns and the rows: the constant, each cell, and the remainder, whose partial sum encloses the value.
pub(crate) fn series_table(engine: &Engine, case: &Case) -> Result<(Vec<Column>, Vec<Cells>)> {
    Ok((Column::all(&COLUMNS), on_backend!(engine.backend, R => rows::<R>(engine, case))?))
}

fn rows<R: Real>(engine: &Engine, case: &Case) -> Result<Vec<Cells>> {
    let series = engine.series::<R>(case)?;
    let digits = if R::FIXED_BITS.is_some() { 17 } else { engine.digits };
    let row = |term: &str, indices: [String; 2], value: &RealBall<R>, sum: &RealBall<R>| {
        let numbers = [value, sum].into_iter().flat_map(|ball| <[String; 2]>::from(ball.texts(digits)));
        [term.to_owned()].into_iter().chain(indices).chain(numbers).collect()
    };
    let mut rows = vec![row("constant", Default::default(), series.constant(), series.constant())];
    for (cell, sum) in series.cells().iter().zip(series.partial_sums(engine.summation)) {
        engine.check_interrupt()?;
        rows.push(row("cell", [cell.row, cell.column].map(|index| index.to_string()), &cell.value, &sum));
    }
    rows.push(row("remainder", Default::default(), series.remainder(), &series.sum(engine.summation)));
    Ok(rows)
}
