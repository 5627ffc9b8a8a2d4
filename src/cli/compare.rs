//! `compare`: the classical Fourier methods beside the true value.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Exit, Failure, say};
use super::grid::Grid;
use super::inputs::CaseFlags;
use super::options::{EngineFlags, choice};
use super::output::OutputFlags;
use super::pipeline::FailureCount;
use crate::diagnostics::{Benchmark, ComparedMethod, Measurement};
use crate::fourier::Settings;
use crate::table::{Cells, Column, Format, Writer};

pub(super) const EXAMPLES: &str = "\
Examples:
  tempered compare --model cgmy --C 1 --G 5 --M 5 --Y 0.5 --spot 100 --strike 100 --maturity 1 --plot methods.svg
  tempered compare --model vg --sigma 0.12 --theta -0.14 --nu 0.2 --spot 100 --strike 90 --maturity 0.1 --only cos --points 64 256";

const COLUMNS: [Column; 8] = [
    Column::text("method"),
    Column::text("value"),
    Column::number("abs_error"),
    Column::number("rel_error"),
    Column::number("seconds"),
    Column::number("sum_seconds"),
    Column::text("settings"),
    Column::text("message"),
];

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    engine: EngineFlags,
    /// The methods to run [default: all]
    #[arg(long, value_name = "NAME", num_args = 1.., ignore_case = true)]
    #[arg(value_parser = choice(ComparedMethod::ALL, ComparedMethod::name))]
    only: Vec<ComparedMethod>,
    /// A series that is predicted to take longer than this is not summed
    #[arg(long, value_name = "SECONDS", default_value_t = Benchmark::BUDGET, allow_negative_numbers = true)]
    budget: f64,
    #[command(flatten)]
    fourier: FourierFlags,
    #[command(flatten)]
    output: OutputFlags,
    /// Draw each method's error against its time
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    plot: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Fourier methods (the defaults follow from the law)")]
struct FourierFlags {
    /// The grid size of every method, 2 to 4194304. Several values give a row each
    #[arg(long, value_name = "N", num_args = 1.., allow_negative_numbers = true)]
    points: Vec<usize>,
    /// lewis, gil-pelaez: the highest frequency
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    cutoff: Option<f64>,
    /// carr-madan, hilbert: the distance between frequencies
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    step: Option<f64>,
    /// carr-madan: the damping exponent. Below -1 it damps the put
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    damping: Option<f64>,
    /// cos, proj: half the length of the interval of ln(S_T/K)
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    half_width: Option<f64>,
    /// cos, proj: the middle of that interval [default with --half-width: the mean]
    #[arg(long, value_name = "Y", alias = "center", allow_hyphen_values = true)]
    centre: Option<f64>,
}

impl FourierFlags {
    fn settings(&self) -> Vec<Settings> {
        let Self { cutoff, step, damping, half_width, centre, .. } = *self;
        let with = |points| Settings { points, cutoff, step, damping, half_width, centre };
        if self.points.is_empty() { vec![with(None)] } else { self.points.iter().map(|&n| with(Some(n))).collect() }
    }
}

/// The row's own cells, then those of [`COLUMNS`].
fn cells(inputs: &Cells, entry: &Measurement) -> Cells {
    let short = |number: Option<f64>| match number {
        None => String::new(),
        Some(0.0) => "0".into(),
        Some(number) => format!("{number:.3e}"),
    };
    let mut cells = inputs.clone();
    cells.push(entry.method.name());
    cells.push(entry.value.as_deref().unwrap_or(""));
    for number in [entry.abs_error, entry.rel_error, entry.seconds, entry.sum_seconds] {
        cells.push(&short(number));
    }
    cells.push(&entry.settings);
    cells.push(entry.message.as_deref().unwrap_or(""));
    cells
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let methods =
            ComparedMethod::ALL.iter().copied().filter(|method| self.only.is_empty() || self.only.contains(method));
        let (engine, settings) = (self.engine.engine()?, self.fourier.settings());
        let benchmark = Benchmark { engine, methods: methods.collect(), settings, budget: self.budget };
        benchmark.validate()?;
        let grid = Grid::new(&self.cases, None)?;
        if let Some(axis) = grid.varying().next().filter(|_| self.plot.is_some()) {
            return Err(format!("--plot draws one case, and {} has several values", axis.field.flag()).into());
        }
        let mut plot_file = self.plot.as_deref().map(|path| self.output.open_plot(path)).transpose()?;
        let (mut rows, pool, mut invalid) = (grid.rows()?, self.engine.pool()?, FailureCount::default());
        let (format, destination) = self.output.open(Format::Text, None)?;
        let mut writer = Writer::new(destination, format, rows.table.columns(&COLUMNS));
        // One case at a time, so that no timing shares the processor with another.
        while let Some(row) = rows.next_chunk(1)?.pop() {
            invalid.add(row.case.as_ref().err());
            let entries = match &row.case {
                Ok(case) => {
                    let comparison = pool.install(|| benchmark.compare(case))?;
                    if let Err(error) = &comparison.truth {
                        say(format_args!("warning: there is no true value to measure errors against: {error}"));
                    }
                    if let Some(file) = plot_file.take() {
                        file.save(&benchmark.plot(case, &pool.install(|| benchmark.curves(case, &comparison))?).svg())?;
                    }
                    comparison.entries
                }
                Err(message) => {
                    let refused = |&method| Measurement::refused(method, String::new(), message.clone());
                    benchmark.methods.iter().map(refused).collect()
                }
            };
            writer.write(entries.iter().map(|entry| cells(&row.cells, entry)).collect::<Vec<_>>().iter())?;
        }
        writer.finish()?.commit()?;
        Ok(invalid.report())
    }
}
