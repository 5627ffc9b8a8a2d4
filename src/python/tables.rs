//! The functions that run a task, and hand its table to Python.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;

use super::cases::named;
use super::errors::exception;
use super::keywords::{KEYWORDS, Keywords};
use super::watch::{self, Watch};
use crate::error::Result;
use crate::table::{CaseOptions, Cells, Column, Field, Grid, Table};
use crate::tasks::{Check, Compare, SweepTask, Task, Validate, Values, series_table};
use crate::{Case, Engine};

/// The arguments of a function, as `tempered_stable._arguments.Call` holds them.
#[derive(FromPyObject)]
pub(super) struct Call {
    #[pyo3(from_py_with = named)]
    inputs: Vec<(Field, Vec<String>)>,
    options: Keywords,
    round_to_double: bool,
    source: Option<Source>,
}

#[derive(FromPyObject)]
enum Source {
    File(PathBuf),
    /// A header and its rows.
    Rows(Vec<String>, Vec<Vec<String>>),
}

/// The result of a task.
#[derive(Default, IntoPyObject)]
pub(super) struct Output {
    /// The name and the kind of each column.
    columns: Vec<(String, &'static str)>,
    rows: Vec<Vec<String>>,
    warnings: Vec<String>,
    note: Option<String>,
    /// The inputs that the user's definitions give.
    computed: Vec<&'static str>,
}

impl Output {
    fn new(columns: Vec<Column>) -> Self {
        Self {
            columns: columns.into_iter().map(|column| (column.name, column.kind.name())).collect(),
            ..Self::default()
        }
    }

    fn extend(&mut self, rows: &[Cells]) {
        self.rows.extend(rows.iter().map(|cells| cells.iter().map(str::to_owned).collect()));
    }
}

impl Call {
    /// Runs `work` on a pool with the threads that the call asks for.
    fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        progress: Option<Py<PyAny>>,
        work: fn(Self, &Watch) -> Result<T>,
    ) -> PyResult<T> {
        watch::run(py, self.options.threads().map_err(exception)?, progress, move |watch| work(self, watch))
    }

    fn engine(&mut self, watch: &Watch) -> Result<Engine> {
        Ok(self.options.engine()?.engine(KEYWORDS)?.interrupt(&watch.interrupt))
    }

    fn cases(&mut self) -> Result<CaseOptions> {
        self.options.cases(self.inputs.clone(), self.round_to_double)
    }

    /// The source as a table, if there is one. All other options must have been read.
    fn open(mut self, cases: &CaseOptions, wanted: Option<&str>) -> Result<Option<Table>> {
        let options = self.options.reading(cases, wanted)?;
        self.options.finish()?;
        let open = |source| match source {
            Source::File(path) => Table::open(&path, &options),
            Source::Rows(header, rows) => {
                Table::from_rows(header.iter().collect(), rows.into_iter().map(Cells::from_iter), "row", &options)
            }
        };
        self.source.map(open).transpose()
    }

    /// Every combination of the inputs. All other options must have been read.
    fn grid(mut self) -> Result<Grid> {
        let cases = self.cases()?;
        self.options.finish().and_then(|()| Grid::new(&cases, None))
    }

    fn only_case(self, task: &str) -> Result<Case> {
        self.grid()?.only_case(task)?
    }

    fn path(&self) -> Option<&Path> {
        if let Some(Source::File(path)) = &self.source { Some(path) } else { None }
    }
}

/// Gives the task every row of the table.
fn collect(table: Option<Table>, task: &mut impl Task, watch: &Watch) -> Result<Output> {
    let mut table = table.ok_or_else(|| crate::Error::invalid("source", "source is missing"))?;
    let mut output = Output::new(task.columns(&table));
    let mut done = 0;
    loop {
        let rows = table.next_chunk(task.batch_size())?;
        output.warnings.extend(table.take_warnings());
        if rows.is_empty() {
            break;
        }
        watch.report(done, table.expected_rows());
        done += rows.len() as u64;
        output.extend(&task.process(rows)?);
    }
    watch.report(done, Some(done));
    output.note = table.note();
    output.computed = table.computed_inputs().map(Field::name).collect();
    output.extend(&task.last_results());
    task.save().map(|()| output)
}

#[pyfunction]
pub(super) fn table(py: Python<'_>, call: Call, progress: Option<Py<PyAny>>) -> PyResult<Output> {
    call.run(py, progress, |mut call, watch| {
        let (mut task, cases) = (Values::new(call.engine(watch)?), call.cases()?);
        collect(call.open(&cases, None)?, &mut task, watch)
    })
}

#[pyfunction]
pub(super) fn check(py: Python<'_>, call: Call, progress: Option<Py<PyAny>>) -> PyResult<Output> {
    call.run(py, progress, |mut call, watch| {
        let (options, cases) = (call.options.check()?, call.cases()?);
        let mut task = Check::new(call.engine(watch)?, &options, call.path(), None, KEYWORDS)?;
        collect(call.open(&cases, Some(&options.column))?, &mut task, watch)
    })
}

#[pyfunction]
pub(super) fn validate(py: Python<'_>, call: Call, progress: Option<Py<PyAny>>) -> PyResult<Output> {
    call.run(py, progress, |mut call, watch| {
        let (options, cases) = (call.options.validate()?, call.cases()?);
        let table = options.table(call.open(&cases, None)?.map(Ok), &cases)?;
        let mut task = Validate::new(&options, &table, &watch.interrupt)?;
        let mut output = collect(Some(table), &mut task, watch)?;
        let told = |(heading, message)| if heading == "warning" { message } else { format!("{heading}: {message}") };
        output.warnings.extend(task.faults().into_iter().map(told));
        Ok(output)
    })
}

#[pyfunction]
pub(super) fn sweep(py: Python<'_>, call: Call, progress: Option<Py<PyAny>>) -> PyResult<Output> {
    call.run(py, progress, |mut call, watch| {
        let (engine, options, grid) = (call.engine(watch)?, call.options.sweep()?, call.grid()?);
        collect(Some(grid.table()?), &mut SweepTask::new(engine, options, &grid, None)?, watch)
    })
}

#[pyfunction]
pub(super) fn compare(py: Python<'_>, call: Call) -> PyResult<Output> {
    call.run(py, None, |mut call, watch| {
        let (engine, options, grid) = (call.engine(watch)?, call.options.compare()?, call.grid()?);
        let mut task = Compare::new(engine, options, &grid, None)?;
        let output = collect(Some(grid.table()?), &mut task, watch)?;
        Ok(Output { warnings: task.warnings, ..output })
    })
}

#[pyfunction]
pub(super) fn series(py: Python<'_>, call: Call) -> PyResult<Output> {
    call.run(py, None, |mut call, watch| {
        let (columns, rows) = series_table(&call.engine(watch)?, &call.only_case("series")?)?;
        let mut output = Output::new(columns);
        output.extend(&rows);
        Ok(output)
    })
}

/// The explanation as JSON.
#[pyfunction]
pub(super) fn explain(py: Python<'_>, call: Call) -> PyResult<String> {
    let explanation = call.run(py, None, |mut call, watch| {
        let engine = Engine { budget: call.options.one("budget", str::parse)?, ..call.engine(watch)? };
        engine.explain(&call.only_case("explain")?)
    })?;
    Ok(serde_json::to_string(&explanation).map_err(std::io::Error::from)?)
}
