//! Streams rows through a command's computation to the output.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::failure::{Exit, Failure, say};
use super::host;
use super::options::EngineFlags;
use super::output::OutputFlags;
use super::rows::Rows;
use crate::Engine;
use crate::table::{Column, Format, RESULT_COLUMNS, Row, Writer, evaluate_rows, push_result};

impl Rows {
    /// Writes every row with the `added` columns, whose cells `fill` pushes onto each row of a chunk.
    /// `fill` runs on the thread pool that `flags` ask for.
    pub fn stream(
        mut self,
        flags: &EngineFlags,
        output: &OutputFlags,
        default_format: Format,
        added: &[Column],
        mut fill: impl FnMut(&mut [Row]) + Send,
    ) -> Result<(), Failure> {
        let pool = flags.pool()?;
        let (format, destination) = output.open(default_format, Some(&self))?;
        let mut writer = Writer::new(destination, format, self.table.columns(added));
        let progress = Progress::new(self.table.expected_rows());
        loop {
            let mut rows = progress.0.suspend(|| self.next_chunk(flags.chunk_rows()))?;
            if rows.is_empty() {
                break;
            }
            if let Some(line) = self.table.first_broken_line().filter(|_| output.replaces(&self)) {
                return Err(format!(
                    "--output is the input, and its broken line {line} would be lost; mend it, or write to another file"
                )
                .into());
            }
            pool.install(|| fill(&mut rows));
            host::check_interrupt()?;
            progress.0.suspend(|| writer.write(rows.iter().map(|row| &row.cells)))?;
            progress.0.inc(rows.len() as u64);
        }
        drop(progress);
        Ok(writer.finish()?.commit()?)
    }

    /// Writes every row with its value.
    pub fn stream_values(
        self,
        engine: &Engine,
        flags: &EngineFlags,
        output: &OutputFlags,
        default_format: Format,
    ) -> Result<Exit, Failure> {
        let mut failures = FailureCount::default();
        self.stream(flags, output, default_format, &RESULT_COLUMNS, |rows| {
            for (result, row) in evaluate_rows(engine, rows).iter().zip(rows) {
                push_result(&mut row.cells, result);
                failures.add(result.as_ref().err());
            }
        })?;
        Ok(failures.report())
    }
}

/// Counts the rows that have no value.
#[derive(Default)]
pub(super) struct FailureCount {
    rows: u64,
    failed: u64,
    first_messages: Vec<String>,
}

impl FailureCount {
    pub fn add(&mut self, failure: Option<&String>) {
        const MESSAGES_SHOWN: usize = 3;
        self.rows += 1;
        self.failed += u64::from(failure.is_some());
        if self.first_messages.len() < MESSAGES_SHOWN {
            self.first_messages.extend(failure.cloned());
        }
    }

    pub fn report(&self) -> Exit {
        if self.rows == 0 {
            say("warning: there are no rows");
        }
        if self.failed == 0 {
            return Exit::Success;
        }
        self.first_messages.iter().for_each(|message| say(format_args!("error: {message}")));
        say(format_args!("no value for {} of {} rows; the column `message` says why", self.failed, self.rows));
        Exit::MissingValue
    }
}

/// A bar on standard error, drawn only on a terminal and wiped when dropped.
pub(super) struct Progress(pub ProgressBar);

impl Progress {
    pub fn new(rows: Option<u64>) -> Self {
        if host::with(|_| ()).is_some() {
            return Self(ProgressBar::hidden());
        }
        let (bar, template) = match rows {
            Some(rows) => (ProgressBar::new(rows), "{wide_bar} {human_pos} rows, {elapsed} so far, {eta} to go"),
            None => (ProgressBar::no_length(), "{spinner} {human_pos} rows, {elapsed} so far"),
        };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Self(bar)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
