//! The commands whose cases are given by flags.

use std::io::{self, Write};

use clap::Args;

use super::failure::{Exit, Failure, no_value, report_failures, say, say_warnings};
use super::inputs::FLAGS;
use super::output::OutputFlags;
use crate::diagnostics::Explanation;
use crate::table::{CaseOptions, Format, Grid, Writer};
use crate::tasks::{Compare, CompareOptions, EngineOptions, SweepOptions, SweepTask, Values, series_table};
use crate::{Case, Engine, Error, Quantity, Status, Value};

#[derive(Args)]
pub(super) struct Flags {
    #[command(flatten)]
    pub cases: CaseOptions,
    #[command(flatten)]
    pub engine: EngineOptions,
    #[command(flatten)]
    pub output: OutputFlags,
}

impl Flags {
    fn engine_and_grid(&self, quantity: Option<Quantity>) -> Result<(Engine, Grid), Failure> {
        Ok((self.engine.engine(FLAGS)?, Grid::new(&self.cases, quantity)?))
    }

    /// `quantity` is the one that the command's name fixes.
    pub fn values(&self, quantity: Option<Quantity>) -> Result<Exit, Failure> {
        let (engine, grid) = self.engine_and_grid(quantity)?;
        if grid.size() > 1 || self.output.format(Format::Text) != Format::Text {
            let mut task = Values::new(engine);
            self.output.stream(&mut grid.table()?, &mut task, Format::Text)?;
            return Ok(report_failures(&task.failures));
        }
        let (_, mut destination) = self.output.open(Format::Text, None)?;
        say_warnings(grid.warnings());
        for row in grid.table()?.next_chunk(1)? {
            match row.case.and_then(|case| engine.evaluate(&case)) {
                Ok(value) => {
                    writeln!(destination, "{value}")?;
                    destination.flush()?;
                    say_caveats(&value);
                }
                Err(error) => return Ok(no_value(&error)),
            }
        }
        destination.commit()?;
        Ok(Exit::Success)
    }

    pub fn explain(&self, budget: Option<f64>) -> Result<Exit, Failure> {
        let (engine, grid) = self.engine_and_grid(None)?;
        let engine = Engine { budget, ..engine };
        engine.validate()?;
        let case = match only_case(&grid, "explain")? {
            Ok(case) => case,
            Err(error) => return Ok(no_value(&error)),
        };
        if self.output.format(Format::Text) == Format::Csv {
            // A sweep gives one point a quarter of its budget.
            let engine = engine.budget((4.0 * budget.unwrap_or(Explanation::BUDGET)).min(Engine::MAX_BUDGET));
            let inputs = case.inputs().map(|(input, _)| input).collect();
            return self.tabulate(&grid, SweepTask::with_conditions(&engine, &grid, inputs)?);
        }
        let (format, mut destination) = self.output.open(Format::Text, None)?;
        let explanation = engine.explain(&case)?;
        if format == Format::Json {
            serde_json::to_writer_pretty(&mut destination, &explanation).map_err(io::Error::from)?;
            writeln!(destination)?;
        } else {
            write!(destination, "{explanation}")?;
        }
        destination.commit()?;
        Ok(Exit::Success)
    }

    pub fn series(&self) -> Result<Exit, Failure> {
        let (engine, grid) = self.engine_and_grid(None)?;
        let (format, destination) = self.output.open(Format::Text, None)?;
        match only_case(&grid, "series")?.and_then(|case| series_table(&engine, &case)) {
            Ok((columns, rows)) => {
                let mut writer = Writer::new(destination, format, columns);
                writer.write(rows.iter())?;
                writer.finish()?.commit()?;
                Ok(Exit::Success)
            }
            Err(error) => Ok(no_value(&error)),
        }
    }

    pub fn sweep(&self, options: SweepOptions) -> Result<Exit, Failure> {
        let (engine, grid) = self.engine_and_grid(None)?;
        self.tabulate(&grid, SweepTask::new(engine, options, &grid, self.output.output.as_deref())?)
    }

    fn tabulate(&self, grid: &Grid, mut task: SweepTask) -> Result<Exit, Failure> {
        self.output.stream(&mut grid.table()?, &mut task, Format::Text)?;
        let (predicted, count) = (task.predicted, task.failures.rows - task.failures.failed);
        if predicted > 0 {
            say(format_args!(
                "digits lost are predicted at {predicted} of {count} points; a larger --budget measures more"
            ));
        }
        Ok(report_failures(&task.failures))
    }

    pub fn compare(&self, options: CompareOptions) -> Result<Exit, Failure> {
        let (engine, grid) = self.engine_and_grid(None)?;
        let mut task = Compare::new(engine, options, &grid, self.output.output.as_deref())?;
        self.output.stream(&mut grid.table()?, &mut task, Format::Text)?;
        say_warnings(&task.warnings);
        Ok(report_failures(&task.failures))
    }
}

/// The case of a grid that must have only one, after any warnings about it.
fn only_case(grid: &Grid, command: &str) -> Result<Result<Case, Error>, Error> {
    say_warnings(grid.warnings());
    grid.only_case(command)
}

/// Says what a value that is printed alone does not show.
fn say_caveats(value: &Value) {
    if !value.is_correctly_rounded() || value.status() == Status::Partial {
        say(format_args!("error bound {} ({})", value.error_bound(), value.status()));
    }
    if let Some(message) = value.message() {
        say(message);
    }
}
