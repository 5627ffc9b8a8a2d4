//! The commands that read their cases from a file.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Exit, Failure, report_failures, say};
use super::flag_commands::Flags;
use super::inputs::FLAGS;
use super::output::OutputFlags;
use crate::diagnostics::F64Report;
use crate::table::{CaseOptions, FileOptions, Format, ReadOptions, Table};
use crate::tasks::{Check, CheckOptions, CheckSummary, ReportedRow, Validate, ValidateOptions, Values};
use crate::{Error, Interrupt, Tolerance};

#[derive(Args)]
pub(super) struct FileFlags {
    /// CSV or other delimited text, JSON, JSON Lines or xlsx; - is standard input
    file: PathBuf,
    #[command(flatten)]
    pub flags: Flags,
    #[command(flatten)]
    reading: FileOptions,
}

impl FileFlags {
    /// `wanted` is a column that the command reads for itself.
    fn open(&self, wanted: Option<&str>) -> Result<Table, Error> {
        Table::open(&self.file, &ReadOptions::new(&self.flags.cases, self.reading.clone(), wanted)?)
    }

    pub fn table(&self) -> Result<Exit, Failure> {
        let mut task = Values::new(self.flags.engine.engine(FLAGS)?);
        self.flags.output.stream(&mut self.open(None)?, &mut task, Format::Csv)?;
        Ok(report_failures(&task.failures))
    }

    pub fn check(&self, options: &CheckOptions) -> Result<Exit, Failure> {
        let Flags { engine, output, .. } = &self.flags;
        let mut task = Check::new(engine.engine(FLAGS)?, options, Some(&self.file), output.output.as_deref(), FLAGS)?;
        let mut table = self.open(Some(&options.column))?;
        match output.stream(&mut table, &mut task, Format::Text) {
            Ok(()) => report_check(&task.summary, &task.tolerance, &table),
            // A reader that leaves early must not hide a failure, or let an old report stand for this run.
            Err(Failure::ClosedPipe) if options.junit.is_none() => {}
            Err(Failure::ClosedPipe) => {
                return Err("the output was closed early, so the JUnit report is not written".into());
            }
            Err(failure) => return Err(failure),
        }
        Ok(match (task.summary.failed, task.summary.errors) {
            (0, 0) => Exit::Success,
            (0, _) => Exit::MissingValue,
            _ => Exit::Refuted,
        })
    }
}

fn report_check(summary: &CheckSummary, tolerance: &Tolerance, table: &Table) {
    let list = |heading: &str, rows: &[ReportedRow]| {
        if !rows.is_empty() {
            say(heading);
        }
        rows.iter().for_each(|row| say(format_args!("  {}: {}", row.label, row.judgement)));
    };
    if summary.rows() == 0 {
        say("warning: there are no rows");
    }
    list("not judged:", &summary.unjudged);
    list(if summary.failed > 0 { "worst failures:" } else { "worst passes:" }, &summary.worst);
    let is_true_zero = |row: &ReportedRow| row.judgement.true_value().is_some_and(|value| value.to_string() == "0");
    if summary.failed > 0 && summary.worst.iter().any(is_true_zero) {
        say("to allow an error where the true value is 0, pass --atol");
    }
    if let Some(unread) = table.unread_columns().filter(|_| summary.failed > 0) {
        say(format_args!("{unread}; if the candidates depend on them, the true values are those of another case"));
    }
    let CheckSummary { passed, failed, errors, .. } = summary;
    say(format_args!("{passed} passed, {failed} failed, {errors} not judged ({tolerance})"));
}

#[derive(Args)]
pub(super) struct ValidateFlags {
    /// Cases, in any form that table reads; - is standard input [default: a seeded sample]
    file: Option<PathBuf>,
    #[command(flatten)]
    pub options: ValidateOptions,
    #[command(flatten)]
    cases: CaseOptions,
    #[command(flatten)]
    reading: FileOptions,
    #[command(flatten)]
    output: OutputFlags,
}

impl ValidateFlags {
    pub fn run(self) -> Result<Exit, Failure> {
        let open = |path: PathBuf| Table::open(&path, &ReadOptions::new(&self.cases, self.reading, None)?);
        let mut table = self.options.table(self.file.map(open), &self.cases)?;
        if self.output.replaces(&table) {
            return Err("--output is the input, which the report would replace; name another file".into());
        }
        let mut task = Validate::new(&self.options, &table, &Interrupt::new())?;
        match self.output.stream(&mut table, &mut task, Format::Text) {
            // A reader that leaves early must not hide a broken bound.
            Ok(()) | Err(Failure::ClosedPipe) => {}
            Err(failure) => return Err(failure),
        }
        task.faults().iter().for_each(|(heading, message)| say(format_args!("{heading}: {message}")));
        Ok(conclude(&task.report, task.unread.len()))
    }
}

/// Sums up a validation in which `unread` rows were no case, and gives the exit status.
fn conclude(report: &F64Report, unread: usize) -> Exit {
    let left_out = unread + report.unjudged.len();
    if left_out > 0 {
        say(format_args!("rows left out for want of a true value: {left_out}"));
    }
    let cases = report.summaries.last().map_or(0, |all| all.cases);
    if !report.broken_bounds.is_empty() {
        say(format_args!("broken bounds in {cases} cases: {}", report.broken_bounds.len()));
        return Exit::Refuted;
    }
    say(format_args!("no broken bound in {cases} cases"));
    if unread == 0 { Exit::Success } else { Exit::MissingValue }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::BrokenBound;
    use crate::{Method, Status, Summation, Value};

    #[test]
    fn a_broken_bound_gives_status_1_even_with_unread_rows() {
        let [value, truth] = [1.0, 2.0].map(|double| Value::of_double(double, 0.0, Status::Estimated, Method::Series));
        let broken =
            BrokenBound { label: "it".into(), method: Method::Auto, summation: Summation::Naive, value, truth };
        assert_eq!(conclude(&F64Report { broken_bounds: vec![broken], ..F64Report::default() }, 1) as u8, 1);
    }
}
