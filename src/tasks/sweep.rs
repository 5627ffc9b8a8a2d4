//! What cancels along one or two inputs.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::sweep_plot::Plot;
use super::task::{Failures, Task, batch_size, for_valid_cases};
use crate::decimal::format_double;
use crate::diagnostics::{Sweep, SweepPoint};
use crate::error::Result;
use crate::table::{Cells, Column, Field, Grid, Kind, RESULT_COLUMNS, Row, SideFile, Table};
use crate::{Engine, Error, ErrorKind, Input, Summation};

/// The columns before and after the correct digits of each summation.
const LOSSES: [(&str, Kind); 4] = [
    ("digits_lost", Kind::Double),
    ("digits_lost_is_predicted", Kind::Truth),
    ("predicted_digits_lost", Kind::Double),
    ("digits_lost_within_cells", Kind::Double),
];
const SIZES: [(&str, Kind); 4] = [
    ("correct_digits_is_predicted", Kind::Truth),
    ("f64_term_error", Kind::Double),
    ("cells", Kind::Double),
    ("pole_distance", Kind::Double),
];

#[derive(Args)]
pub(crate) struct SweepOptions {
    /// The time for summing series, over all threads. The cheapest points are measured, the others predicted [default: 8]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub budget: Option<f64>,
    /// Draw curves along one number, or heat maps over two
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
}

pub(crate) struct SweepTask {
    sweep: Sweep,
    batch_size: usize,
    /// The columns of a point, without those of its value.
    columns: Vec<Column>,
    plot: Option<(Plot, SideFile)>,
    pub failures: Failures,
    /// The number of points whose loss of digits is predicted.
    pub predicted: u64,
}

impl SweepTask {
    /// A sweep along the inputs that vary in the grid. `output` is the file that the table goes to.
    pub fn new(engine: Engine, options: SweepOptions, grid: &Grid, output: Option<&Path>) -> Result<Self> {
        let spelling = grid.options.spelling;
        let fields: Vec<Field> = grid.varying().map(|axis| axis.field).collect();
        let refuse = |message| Err(Error::new(ErrorKind::InvalidInput, message));
        let inputs = match fields[..] {
            [field @ Field::Number(input)] if grid.is_direct(field) => vec![input],
            [_] | [_, _] => Vec::new(),
            [] => {
                let example = spelling.with("beta_p", "0.1:0.9:0.1");
                return refuse(format!(
                    "sweep needs a {} with several values, such as {example}; for one case use explain",
                    spelling.noun
                ));
            }
            _ => {
                let names: Vec<String> = fields.iter().map(|field| spelling.of(field.name())).collect();
                return refuse(format!(
                    "sweep varies one or two {}s, and {} all have several values",
                    spelling.noun,
                    names.join(", ")
                ));
            }
        };
        let open = |path: PathBuf| Ok::<_, Error>((Plot::new(grid)?, SideFile::plot(&path, output, spelling)?));
        let plot = options.plot.map(open).transpose()?;
        Ok(Self { plot, ..Self::with_conditions(&Engine { budget: options.budget, ..engine }, grid, inputs)? })
    }

    /// A sweep over any grid, with a condition number in each of `inputs`.
    pub fn with_conditions(engine: &Engine, grid: &Grid, inputs: Vec<Input>) -> Result<Self> {
        let double = |name| Column::new(name, Kind::Double);
        let mut columns = Column::all(&LOSSES);
        columns.extend(Summation::ALL.iter().map(|summation| double(format!("correct_digits_{summation}"))));
        columns.extend(Column::all(&SIZES));
        columns.extend(inputs.iter().map(|input| double(format!("condition_{input}"))));
        let mut table = grid.table()?;
        // An error of the table ends this first pass, and is met again when the rows are processed.
        let rows = std::iter::from_fn(|| table.next_chunk(1).ok()?.pop());
        let sweep = Sweep::new(engine, rows.filter_map(|row| row.case.ok()), grid.size(), inputs)?;
        Ok(Self {
            sweep,
            batch_size: batch_size(engine),
            columns,
            plot: None,
            failures: Failures::default(),
            predicted: 0,
        })
    }
}

/// Adds the cells of a point, up to the condition numbers.
fn push_point(cells: &mut Cells, point: &SweepPoint, inputs: &[Input]) {
    let series = &point.cancellation;
    let number = |number: Option<f64>| number.map_or(String::new(), format_double);
    let short = |exact: Option<f64>| number(exact.and_then(|exact| format!("{exact:.3e}").parse().ok()));
    let doubles = series.f64_series.values();
    let texts = [
        number(series.digits_lost),
        series.digits_lost_is_predicted.to_string(),
        number(series.predicted_digits_lost),
        number(series.digits_lost_within_cells),
    ];
    let rest = [
        doubles.clone().any(|double| double.is_predicted).to_string(),
        short(series.f64_term_error),
        number(series.cells),
        short(series.pole_distance),
    ];
    let texts = texts.into_iter().chain(doubles.map(|double| number(double.correct_digits))).chain(rest);
    texts.chain(inputs.iter().map(|input| point.condition[input]).map(number)).for_each(|text| cells.push(&text));
}

impl Task for SweepTask {
    fn columns(&self, table: &Table) -> Vec<Column> {
        table.columns(&[self.columns.clone(), Column::all(&RESULT_COLUMNS)].concat())
    }

    fn batch_size(&self) -> usize {
        self.batch_size
    }

    fn process(&mut self, mut rows: Vec<Row>) -> Result<Vec<Cells>> {
        let points = for_valid_cases(&rows, |valid| {
            self.sweep.points(&valid.iter().map(|&(_, case)| case).collect::<Vec<_>>())
        })?;
        for (row, point) in rows.iter_mut().zip(points) {
            self.failures.add(row, point.as_ref().err());
            if let Some((plot, _)) = &mut self.plot {
                plot.add(point.as_ref().ok());
            }
            match &point {
                Ok(point) => push_point(&mut row.cells, point, &self.sweep.inputs),
                Err(_) => self.columns.iter().for_each(|_| row.cells.push("")),
            }
            self.predicted += u64::from(point.as_ref().is_ok_and(|point| point.cancellation.digits_lost_is_predicted));
            row.push_result(point.and_then(|point| point.value).as_ref());
        }
        Ok(rows.into_iter().map(|row| row.cells).collect())
    }

    fn save(&mut self) -> Result<()> {
        self.plot.take().map_or(Ok(()), |(plot, file)| file.save(|out| out.write_all(plot.svg().as_bytes())))
    }
}
