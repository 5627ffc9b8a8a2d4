//! `check`: judges the numbers in a file against true values.

use std::path::{Path, PathBuf};

use clap::Args;

use super::check_junit::Junit;
use super::failure::{Exit, Failure, say};
use super::file::FileFlags;
use super::inputs::CaseFlags;
use super::options::EngineFlags;
use super::output::{Destination, OutputFlags, is_same_file};
use crate::Backend;
use crate::diagnostics::check::{CheckSummary, ReportedRow};
use crate::judge::Tolerance;
use crate::table::{Format, Row, check_columns, clean_flag, judge_rows, push_judgement, quoted};

pub(super) const EXAMPLES: &str = "\
A candidate passes if |error| <= atol + rtol * |truth|. The precision is raised until each verdict is certain.
The exit status is 1 if any candidate fails, and otherwise 3 if a row cannot be judged.

Examples:
  tempered check prices.csv --rtol 1e-12 --inputs f64 --junit report.xml
  tempered check paper.xlsx --column Price --as-printed --output verdicts.csv";

#[derive(Args)]
pub(super) struct Arguments {
    /// Cases and candidates, in any form that table reads; - is standard input
    file: PathBuf,
    /// The column of the numbers to judge
    #[arg(long, value_name = "NAME", default_value = "candidate")]
    column: String,
    /// The absolute error to allow [default: 0]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = clean_flag)]
    atol: Option<String>,
    /// The error to allow on top of that, relative to the true value [default: 1e-9]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = clean_flag)]
    rtol: Option<String>,
    /// Instead, allow N steps from the double nearest to the true value
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    ulps: Option<u64>,
    /// Instead, allow one unit in the candidate's last printed place
    #[arg(long)]
    as_printed: bool,
    /// Also write a JUnit XML report with a test for each row, whole or not at all
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    reading: FileFlags,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let tolerance = Tolerance::new(self.atol.as_deref(), self.rtol.as_deref(), self.ulps, self.as_printed)?;
        let engine = self.engine.engine()?;
        if engine.backend == Backend::F64 {
            let reason = "a verdict needs more digits than --backend f64 has; to test that backend, use validate";
            return Err(String::from(reason).into());
        }
        let rows = self.reading.open(&self.file, &self.cases, Some(&self.column))?;
        let destination = self.junit.as_deref().map(|path| self.open_junit(path)).transpose()?;
        let mut junit = destination.as_ref().map(|_| Junit::new(&self.file, &tolerance));
        let mut summary = CheckSummary::default();
        let streamed = rows.stream(&self.engine, &self.output, Format::Text, &check_columns(), |rows| {
            // The engine is valid, so the only error is an interrupt, at which the stream stops.
            let judgements = judge_rows(&engine, &tolerance, rows, &self.column).unwrap_or_default();
            for (judgement, row) in judgements.iter().zip(rows) {
                push_judgement(row, judgement);
                summary.add(judgement, || label(row));
                if let Some(junit) = &mut junit {
                    junit.add(row, judgement);
                }
            }
        });
        match streamed {
            // A reader that leaves early must not hide a failure, or let an old report stand for this run.
            Err(Failure::ClosedPipe) if junit.is_none() => return Ok(exit(&summary)),
            Err(Failure::ClosedPipe) => {
                return Err(String::from("the output was closed early, so the JUnit report is not written").into());
            }
            streamed => streamed?,
        }
        report(&summary, &tolerance);
        if let Some((junit, destination)) = junit.zip(destination) {
            junit.save(&summary, destination).map_err(|error| format!("cannot write the JUnit report: {error}"))?;
        }
        Ok(exit(&summary))
    }

    fn open_junit(&self, path: &Path) -> Result<Destination, Failure> {
        if self.output.output.iter().chain([&self.file]).any(|other| is_same_file(other, path)) {
            return Err(String::from("--junit names the input or the output; give it a file of its own").into());
        }
        Destination::file(path)
    }
}

fn label(row: &Row) -> String {
    row.locate(row.wanted.as_deref().map_or_else(|_| "unclear candidate".into(), quoted))
}

fn exit(summary: &CheckSummary) -> Exit {
    match (summary.failed, summary.errors) {
        (0, 0) => Exit::Success,
        (0, _) => Exit::MissingValue,
        _ => Exit::Refuted,
    }
}

fn report(summary: &CheckSummary, tolerance: &Tolerance) {
    let list = |heading: &str, rows: &[ReportedRow]| {
        if !rows.is_empty() {
            say(heading);
        }
        rows.iter().for_each(|row| say(format_args!("  {}: {}", row.label, row.judgement.one_line())));
    };
    if summary.rows() == 0 {
        say("warning: there are no rows");
    }
    list("not judged:", &summary.unjudged);
    list(if summary.failed > 0 { "worst failures:" } else { "worst passes:" }, &summary.worst);
    let CheckSummary { passed, failed, errors, .. } = summary;
    say(format_args!("{passed} passed, {failed} failed, {errors} not judged ({tolerance})"));
}
