//! `validate`: the f64 path against proved values, on a file or a seeded sample.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Exit, Failure, say};
use super::file::FileFlags;
use super::inputs::CaseFlags;
use super::options::{EngineFlags, choice};
use super::output::OutputFlags;
use super::pipeline::Progress;
use super::rows::Rows;
use crate::diagnostics::model_sample::sample_of_models;
use crate::diagnostics::sample::{DrawnCase, sample};
use crate::diagnostics::validate::{BrokenBound, LabelledCase, RegionSummary, Report, Validation, region_of};
use crate::table::{Cells, Column, Format, Writer};
use crate::{Backend, Error, Method, ModelKind, Summation};

pub(super) const EXAMPLES: &str = "\
A file's column `group` or `region` names each row's region. Without one, the regions go by beta.
Errors and bounds are relative. A refusal is counted, and only a broken bound gives exit status 1.

Examples:
  tempered validate --samples 200 --seed 1
  tempered validate --samples 100 --draw cgmy,bs
  tempered validate cases.csv --method series,contour --summation naive,neumaier --format csv";

const CHUNK: usize = 256;
const DEFAULT_SAMPLES: u64 = 1000;
/// The most cases of one kind to list on standard error.
const LISTED: usize = 20;

const COLUMNS: [Column; 12] = [
    Column::text("region"),
    Column::text("method"),
    Column::text("summation"),
    Column::number("cases"),
    Column::number("in_range"),
    Column::number("delivered"),
    Column::number("median_error"),
    Column::number("worst_error"),
    Column::number("median_bound"),
    Column::number("worst_share_of_bound"),
    Column::number("broken_bounds"),
    Column::text("worst_case"),
];

/// It has a name, since clap would read a list of lists as groups of values.
type Models = Vec<ModelKind>;

#[derive(Args)]
pub(super) struct Arguments {
    /// Cases, in any form that table reads; - is standard input [default: a seeded sample]
    file: Option<PathBuf>,
    /// The number of cases to draw, from all regimes in turn [default: 1000]
    #[arg(long, value_name = "N", conflicts_with = "file", value_parser = clap::value_parser!(u64).range(1..))]
    samples: Option<u64>,
    /// Which sample to draw [default: 1]
    #[arg(long, value_name = "S", conflicts_with = "file")]
    seed: Option<u64>,
    /// Draw typical cases of these models, with commas between, or of all, in place of the regimes
    #[arg(long, value_name = "MODELS", conflicts_with = "file", value_delimiter = ',', value_parser = models_named)]
    draw: Vec<Models>,
    /// One method, or several with commas between
    #[arg(long, value_name = "NAME", ignore_case = true, value_delimiter = ',', default_value = "auto")]
    #[arg(value_parser = choice(Method::ALL, Method::name))]
    method: Vec<Method>,
    /// One summation, or several with commas between [default: all]
    #[arg(long, value_name = "NAME", ignore_case = true, value_delimiter = ',')]
    #[arg(value_parser = choice(Summation::ALL, Summation::name))]
    summation: Vec<Summation>,
    /// The relative error for f64 to aim for [default: all that a double allows]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The backend under test, which is always f64
    #[arg(long, value_name = "NAME", hide = true, value_parser = ["f64"])]
    backend: Option<String>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    reading: FileFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let summations = if self.summation.is_empty() { Summation::ALL } else { &self.summation };
        let interrupt = super::host::interrupt().unwrap_or_default();
        let mut validation = Validation::new(&self.method, summations, self.tolerance, &interrupt)?;
        let rows = self.file.as_ref().map(|path| self.reading.open(path, &self.cases, None)).transpose()?;
        if rows.as_ref().is_some_and(|rows| self.output.replaces(rows)) {
            return Err(String::from("--output is the input, which the report would replace; name another file").into());
        }
        let (format, destination) = self.output.open(Format::Text, None)?;
        let pool = EngineFlags::pool_of(self.threads)?;
        let judge = |trials: &[LabelledCase]| Ok(pool.install(|| validation.add(trials))?);
        let unread = match rows {
            Some(rows) => judge_file(rows, judge)?,
            None => self.judge_sample(judge).map(|()| Vec::new())?,
        };
        let report = validation.report();
        // A case is too long for a line of aligned text.
        let width = COLUMNS.len() - usize::from(format == Format::Text);
        let lines: Vec<Cells> = report.summaries.iter().map(|line| cells(line).iter().take(width).collect()).collect();
        let exit = conclude(&report, &unread);
        let mut writer = Writer::new(destination, format, COLUMNS[..width].to_vec());
        let written = writer.write(lines.iter()).and_then(|()| writer.finish()?.commit()).map_err(Failure::from);
        match written {
            // A reader that leaves early must not hide a broken bound.
            Ok(()) | Err(Failure::ClosedPipe) => Ok(exit),
            Err(failure) => Err(failure),
        }
    }

    fn judge_sample(&self, mut judge: impl FnMut(&[LabelledCase]) -> Result<(), Failure>) -> Result<(), Failure> {
        let options = self.cases.read_options(Vec::new());
        if let Some((field, _)) = self.cases.flags.given.first() {
            return Err(format!("{} goes with a FILE; a sample draws all its inputs", field.flag()).into());
        } else if options.round_to_double || options.shard.is_some() {
            return Err(String::from("--inputs and --shard go with a FILE; for another sample, give --seed").into());
        }
        let count = self.samples.unwrap_or(DEFAULT_SAMPLES);
        let seed = self.seed.unwrap_or(1);
        let models = self.draw.concat();
        let progress = Progress::new(Some(count));
        for start in (0..count).step_by(CHUNK) {
            let trial = |index| {
                let (region, case) = if models.is_empty() {
                    let DrawnCase { regime, case } = sample(seed, index);
                    (regime.name(), case)
                } else {
                    let case = sample_of_models(&models, seed, index);
                    (case.model_kind().name(), case)
                };
                LabelledCase { region: region.to_owned(), label: case.to_string(), case }
            };
            let trials: Vec<_> = (start..count).take(CHUNK).map(trial).collect();
            judge(&trials)?;
            progress.0.inc(trials.len() as u64);
        }
        Ok(())
    }
}

/// The models that one word after `--draw` stands for.
fn models_named(name: &str) -> Result<Models, Error> {
    match name.to_lowercase().as_str() {
        "all" => Ok(ModelKind::ALL.to_vec()),
        name => Ok(vec![name.parse()?]),
    }
}

/// Judges the rows of a file, and returns the messages of those that are no case.
fn judge_file(
    mut rows: Rows,
    mut judge: impl FnMut(&[LabelledCase]) -> Result<(), Failure>,
) -> Result<Vec<String>, Failure> {
    let is_region = |column: &Column| ["group", "region"].contains(&column.name.to_lowercase().as_str());
    let column = rows.table.columns(&[]).iter().position(is_region);
    let (progress, mut unread) = (Progress::new(rows.table.expected_rows()), Vec::new());
    loop {
        let chunk = progress.0.suspend(|| rows.next_chunk(CHUNK))?;
        if chunk.is_empty() {
            return Ok(unread);
        }
        let mut trials = Vec::new();
        for row in &chunk {
            match &row.case {
                Ok(case) => {
                    let given = column.map(|column| row.cells.get(column)).filter(|name| !name.is_empty());
                    let region = given.unwrap_or_else(|| region_of(case)).to_owned();
                    trials.push(LabelledCase { region, label: row.locate(case), case: case.clone() });
                }
                Err(message) => unread.push(message.clone()),
            }
        }
        judge(&trials)?;
        progress.0.inc(chunk.len() as u64);
    }
}

fn cells(summary: &RegionSummary) -> [String; 12] {
    let figure = |figure: Option<f64>| match figure {
        None => String::new(),
        Some(0.0) => "0".to_owned(),
        Some(figure) => format!("{figure:.1e}"),
    };
    [
        summary.region.clone(),
        summary.method.to_string(),
        summary.summation.to_string(),
        summary.cases.to_string(),
        summary.in_range.to_string(),
        summary.delivered.to_string(),
        figure(summary.median_error),
        figure(summary.worst_error),
        figure(summary.median_bound),
        summary.worst_share_of_bound.map(|share| format!("{share:.3}")).unwrap_or_default(),
        summary.broken_bounds.to_string(),
        summary.worst_case.clone().unwrap_or_default(),
    ]
}

/// Says on standard error what went wrong, if anything, and gives the exit status.
fn conclude(report: &Report, unread: &[String]) -> Exit {
    if Backend::default() != Backend::Mpfr {
        say("warning: this build has no mpfr backend, so the true values are estimated and not proved");
    }
    unread.iter().take(LISTED).for_each(|message| say(format_args!("error: {message}")));
    report.unjudged.iter().take(LISTED).for_each(|(label, error)| say(format_args!("warning: {label}: {error}")));
    let left_out = unread.len() + report.unjudged.len();
    if left_out > 0 {
        say(format_args!("rows left out for want of a true value: {left_out}"));
    }
    for BrokenBound { label, method, summation, value, truth } in report.broken_bounds.iter().take(LISTED) {
        let bound = value.error_bound();
        say(format_args!("broken bound: {label}: {method} with {summation} gives {value} ± {bound}, not {truth}"));
    }
    let cases = report.summaries.last().map_or(0, |all| all.cases);
    if !report.broken_bounds.is_empty() {
        say(format_args!("broken bounds in {cases} cases: {}", report.broken_bounds.len()));
        return Exit::Refuted;
    }
    say(format_args!("no broken bound in {cases} cases"));
    if unread.is_empty() { Exit::Success } else { Exit::MissingValue }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Status, Value};

    #[test]
    fn a_broken_bound_gives_status_1_even_with_unread_rows() {
        let [value, truth] = [1.0, 2.0].map(|double| Value::of_double(double, 0.0, Status::Estimated, Method::Series));
        let broken =
            BrokenBound { label: "it".into(), method: Method::Auto, summation: Summation::Naive, value, truth };
        let report = Report { summaries: Vec::new(), broken_bounds: vec![broken], unjudged: Vec::new() };
        assert_eq!(conclude(&report, &["line 2: no model".into()]) as u8, 1);
    }
}
