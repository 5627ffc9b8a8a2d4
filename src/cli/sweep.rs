//! `sweep`: what cancels along one or two flags, as a table.

use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;

use super::failure::{Exit, Failure, say};
use super::grid::Grid;
use super::inputs::CaseFlags;
use super::options::EngineFlags;
use super::output::OutputFlags;
use super::pipeline::FailureCount;
use super::sweep_plot::Plot;
use crate::decimal::format_double;
use crate::diagnostics::{Cancellation, Sweep, SweepPoint};
use crate::table::{Cells, Column, Field, Format, RESULT_COLUMNS, push_result};
use crate::{Case, Input, Summation};

pub(super) const EXAMPLES: &str = "\
Examples:
  tempered sweep --model ts-plus --alpha-p 0.44 --beta-p 0.01:0.99:0.01 --lambda-p 1.4 --quantity sf --x 1 --plot beta.svg
  tempered sweep --model cgmy --C 0.5 --G 2 --M 3 --Y 0.05:0.95:0.05 --quantity pdf --x 0.2:2:0.2 --plot map.svg --output map.csv";

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    engine: EngineFlags,
    /// The time for summing series, over all threads. The cheapest points are measured, the others predicted
    #[arg(long, value_name = "SECONDS", default_value_t = Sweep::BUDGET, allow_negative_numbers = true)]
    budget: f64,
    #[command(flatten)]
    output: OutputFlags,
    /// Draw curves along one number, or heat maps over two
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    plot: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let grid = Grid::new(&self.cases, None)?;
        let fields: Vec<Field> = grid.varying().map(|axis| axis.field).collect();
        let inputs = match fields[..] {
            [Field::Number(input)] => vec![input],
            [_] | [_, _] => Vec::new(),
            [] => {
                return Err(String::from(
                    "sweep needs a flag with several values, such as --beta-p 0.1:0.9:0.1; for one case use explain",
                )
                .into());
            }
            _ => {
                let flags: Vec<String> = fields.iter().map(|field| field.flag()).collect();
                return Err(
                    format!("sweep varies one or two flags, and {} all have several values", flags.join(", ")).into()
                );
            }
        };
        let Some(path) = &self.plot else {
            return tabulate(&grid, &self.engine, &self.output, &inputs, self.budget, |_| {});
        };
        let (mut plot, file) = (Plot::new(&grid)?, self.output.open_plot(path)?);
        let exit = tabulate(&grid, &self.engine, &self.output, &inputs, self.budget, |point| plot.add(point))?;
        file.save(&plot.svg())?;
        Ok(exit)
    }
}

/// A fair sample of the grid's valid cases, and how many there are in all.
fn sample(grid: &Grid) -> Result<(Vec<Case>, usize), Failure> {
    let (mut table, mut sample, mut count) = (grid.rows()?.table, Vec::new(), 0);
    let share = Sweep::SAMPLE as f64 / grid.size() as f64;
    loop {
        let rows = table.next_chunk(4096).map_err(|error| error.to_string())?;
        if rows.is_empty() {
            return Ok((sample, count));
        }
        for case in rows.into_iter().filter_map(|row| row.case.ok()) {
            // Unlike a fixed stride, multiples of an irrational never keep step with an axis.
            sample.extend(((count as f64 * std::f64::consts::SQRT_2).fract() < share).then_some(case));
            count += 1;
        }
    }
}

fn columns(inputs: &[Input]) -> Vec<Column> {
    let losses = ["digits_lost", "digits_lost_is_predicted", "predicted_digits_lost", "digits_lost_within_cells"];
    let rest = ["correct_digits_is_predicted", "f64_term_error", "cells", "pole_distance"];
    let names = (losses.map(String::from).into_iter())
        .chain(Summation::ALL.iter().map(|summation| format!("correct_digits_{summation}")))
        .chain(rest.map(String::from))
        .chain(inputs.iter().map(|input| format!("condition_{input}")));
    names.map(Column::named_number).chain(RESULT_COLUMNS).collect()
}

/// Adds the cells of [`columns`], up to the condition numbers.
fn push_point(cells: &mut Cells, series: &Cancellation, condition: &[Option<f64>]) {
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
    texts.chain(condition.iter().copied().map(number)).for_each(|text| cells.push(&text));
}

/// Writes a row for each case of the grid, and shows `observe` its point, or `None` if it is invalid.
pub(super) fn tabulate(
    grid: &Grid,
    flags: &EngineFlags,
    output: &OutputFlags,
    inputs: &[Input],
    budget: f64,
    mut observe: impl FnMut(Option<&SweepPoint>) + Send,
) -> Result<Exit, Failure> {
    let (engine, (sample, count)) = (flags.engine()?, sample(grid)?);
    let sweep = flags.pool()?.install(|| Sweep::new(&engine, &sample, count, inputs, budget))?;
    let (columns, mut invalid, mut predicted) = (columns(inputs), FailureCount::default(), 0);
    grid.rows()?.stream(flags, output, Format::Text, &columns, |rows| {
        let point = |case: &Result<Case, String>| {
            sweep.point(case.as_ref().map_err(String::clone)?).map_err(|error| error.to_string())
        };
        let points: Vec<_> = rows.par_iter().with_max_len(1).map(|row| point(&row.case)).collect();
        for (row, point) in rows.iter_mut().zip(points) {
            invalid.add(point.as_ref().err());
            observe(point.as_ref().ok());
            match &point {
                Ok(point) => push_point(&mut row.cells, &point.cancellation, &point.condition),
                Err(_) => (RESULT_COLUMNS.len()..columns.len()).for_each(|_| row.cells.push("")),
            }
            predicted += usize::from(point.as_ref().is_ok_and(|point| point.cancellation.digits_lost_is_predicted));
            push_result(&mut row.cells, &point.and_then(|point| point.value.map_err(|error| error.to_string())));
        }
    })?;
    if predicted > 0 {
        say(format_args!(
            "digits lost are predicted at {predicted} of {count} points; a larger --budget measures more"
        ));
    }
    Ok(invalid.report())
}
