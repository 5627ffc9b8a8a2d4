//! The classical Fourier methods beside the true value, with a row for each method.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::compare_plot;
use super::engine_options::choice;
use super::task::{Failures, Task, figure_cell};
use crate::diagnostics::{ComparedMethod, FourierSettings, Measurement};
use crate::error::Result;
use crate::table::{Cells, Column, Grid, Kind, Row, SideFile, Table};
use crate::{Engine, Error};

const FOURIER: &str = "Fourier methods (the defaults follow from the law)";
const COLUMNS: [(&str, Kind); 8] = [
    ("method", Kind::Text),
    ("value", Kind::Decimal),
    ("abs_error", Kind::Double),
    ("rel_error", Kind::Double),
    ("seconds", Kind::Double),
    ("sum_seconds", Kind::Double),
    ("settings", Kind::Text),
    ("message", Kind::Label),
];

#[derive(Args)]
pub(crate) struct CompareOptions {
    /// The methods to run [default: all]
    #[arg(long, value_name = "NAME", num_args = 1.., ignore_case = true)]
    #[arg(value_parser = choice(ComparedMethod::ALL, ComparedMethod::name))]
    pub only: Vec<ComparedMethod>,
    /// A series that is predicted to take longer than this is not summed [default: 5]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub budget: Option<f64>,
    /// Draw each method's error against its time
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// The grid size of every method, 2 to 4194304. Several values give a row each
    #[arg(help_heading = FOURIER, long, value_name = "N", num_args = 1.., allow_negative_numbers = true)]
    pub points: Vec<usize>,
    /// lewis, gil-pelaez: the highest frequency
    #[arg(help_heading = FOURIER, long, value_name = "U", allow_hyphen_values = true)]
    pub cutoff: Option<f64>,
    /// carr-madan, hilbert: the distance between frequencies
    #[arg(help_heading = FOURIER, long, value_name = "H", allow_hyphen_values = true)]
    pub step: Option<f64>,
    /// carr-madan: the damping exponent. Below -1 it damps the put
    #[arg(help_heading = FOURIER, long, value_name = "A", allow_hyphen_values = true)]
    pub damping: Option<f64>,
    /// cos, proj: half the length of the interval of ln(S_T/K)
    #[arg(help_heading = FOURIER, long, value_name = "W", allow_hyphen_values = true)]
    pub half_width: Option<f64>,
    /// cos, proj: the middle of that interval [default with a half-width: the mean]
    #[arg(help_heading = FOURIER, long, value_name = "Y", alias = "center", allow_hyphen_values = true)]
    pub centre: Option<f64>,
}

pub(crate) struct Compare {
    engine: Engine,
    methods: Vec<ComparedMethod>,
    settings: Vec<FourierSettings>,
    plot: Option<SideFile>,
    pub failures: Failures,
    pub warnings: Vec<String>,
}

impl Compare {
    /// `output` is the file that the table goes to.
    pub fn new(engine: Engine, options: CompareOptions, grid: &Grid, output: Option<&Path>) -> Result<Self> {
        let CompareOptions { only, budget, plot, points, cutoff, step, damping, half_width, centre } = options;
        let engine = Engine { budget, ..engine };
        let methods = ComparedMethod::ALL.iter().copied().filter(|method| only.is_empty() || only.contains(method));
        let points = if points.is_empty() { vec![None] } else { points.into_iter().map(Some).collect() };
        let settings: Vec<_> = points
            .into_iter()
            .map(|points| FourierSettings { points, cutoff, step, damping, half_width, centre })
            .collect();
        engine.check_comparable(&settings)?;
        let spelling = grid.options.spelling;
        if let Some(axis) = grid.varying().next().filter(|_| plot.is_some()) {
            let (plot, input) = (spelling.of("plot"), spelling.of(axis.field.name()));
            return Err(Error::in_option("plot", format!("{plot} draws one case, and {input} has several values")));
        }
        let plot = plot.map(|path| SideFile::plot(&path, output, spelling)).transpose()?;
        Ok(Self {
            engine,
            methods: methods.collect(),
            settings,
            plot,
            failures: Failures::default(),
            warnings: Vec::new(),
        })
    }

    fn measure(&mut self, row: &Row) -> Result<Vec<Measurement>> {
        let case = match &row.case {
            Ok(case) => case,
            Err(error) => {
                let refused = |&method| Measurement::refused(method, String::new(), error.to_string());
                return Ok(self.methods.iter().map(refused).collect());
            }
        };
        let comparison = self.engine.compare(case, &self.methods, &self.settings)?;
        if let Err(error) = &comparison.truth {
            self.warnings.push(format!("there is no true value to measure errors against: {error}"));
        }
        if let Some(file) = self.plot.take() {
            let svg = compare_plot::svg(&self.engine, case, &comparison, &self.methods, &self.settings)?;
            file.save(|out| out.write_all(svg.as_bytes()))?;
        }
        Ok(comparison.entries)
    }
}

/// The row's own cells, then those of [`COLUMNS`].
fn cells(inputs: &Cells, entry: &Measurement) -> Cells {
    let mut cells = inputs.clone();
    cells.push(entry.method.name());
    cells.push(entry.value.as_deref().unwrap_or(""));
    for number in [entry.abs_error, entry.rel_error, entry.seconds, entry.sum_seconds] {
        cells.push(&figure_cell(number, 3));
    }
    cells.push(&entry.settings);
    cells.push(entry.message.as_deref().unwrap_or(""));
    cells
}

impl Task for Compare {
    fn columns(&self, table: &Table) -> Vec<Column> {
        table.columns(&Column::all(&COLUMNS))
    }

    /// One case at a time, so that no timing shares the processor with another.
    fn batch_size(&self) -> usize {
        1
    }

    fn process(&mut self, rows: Vec<Row>) -> Result<Vec<Cells>> {
        let mut results = Vec::new();
        for row in rows {
            self.failures.add(&row, row.case.as_ref().err());
            results.extend(self.measure(&row)?.iter().map(|entry| cells(&row.cells, entry)));
        }
        Ok(results)
    }
}
