//! One value for each row.

use super::task::{Failures, Task, batch_size, for_valid_cases};
use crate::Engine;
use crate::error::Result;
use crate::table::{Cells, Column, RESULT_COLUMNS, Row, Table};

pub(crate) struct Values {
    engine: Engine,
    pub failures: Failures,
}

impl Values {
    pub fn new(engine: Engine) -> Self {
        Self { engine, failures: Failures::default() }
    }
}

impl Task for Values {
    fn columns(&self, table: &Table) -> Vec<Column> {
        table.columns(&Column::all(&RESULT_COLUMNS))
    }

    fn batch_size(&self) -> usize {
        batch_size(&self.engine)
    }

    fn process(&mut self, mut rows: Vec<Row>) -> Result<Vec<Cells>> {
        let results = for_valid_cases(&rows, |valid| {
            let values = self.engine.evaluate_many(&valid.iter().map(|&(_, case)| case.clone()).collect::<Vec<_>>());
            self.engine.check_interrupt().map(|()| values)
        })?;
        for (row, result) in rows.iter_mut().zip(results.into_iter().map(Result::flatten)) {
            self.failures.add(row, result.as_ref().err());
            row.push_result(result.as_ref());
        }
        Ok(rows.into_iter().map(|row| row.cells).collect())
    }
}
