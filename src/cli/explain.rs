//! `explain`: one case, as a report or as one JSON object.

use std::io::{self, Write};

use clap::Args;

use super::failure::{Exit, Failure, say};
use super::grid::Grid;
use super::inputs::CaseFlags;
use super::options::EngineFlags;
use super::output::OutputFlags;
use super::sweep::tabulate;
use crate::Input;
use crate::diagnostics::{Explanation, explain, figure};
use crate::table::Format;

pub(super) const EXAMPLES: &str = "\
Example:
  tempered explain --model ts-plus --alpha-p 0.44 --beta-p 0.8 --lambda-p 1.4 --quantity sf --x 1 --maturity 1.2";

/// The columns at which text starts and wraps.
const MARGIN: usize = 20;
const WIDTH: usize = 100;

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    engine: EngineFlags,
    /// A series that is predicted to take longer than this is not summed
    #[arg(long, value_name = "SECONDS", default_value_t = Explanation::BUDGET, allow_negative_numbers = true)]
    budget: f64,
    #[command(flatten)]
    output: OutputFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let (engine, grid) = (self.engine.engine()?, Grid::new(&self.cases, None)?);
        if let Some(axis) = grid.varying().next() {
            return Err(
                format!("explain takes one case, and {} has several values; use sweep", axis.field.flag()).into()
            );
        }
        let Some(row) = grid.rows()?.next_chunk(1)?.pop() else {
            return Err(String::from("explain takes one case, and --shard leaves none").into());
        };
        let case = match row.case {
            Ok(case) => case,
            Err(message) => {
                say(format_args!("error: {message}"));
                return Ok(Exit::MissingValue);
            }
        };
        if self.output.format(Format::Text) == Format::Csv {
            // A sweep gives one point a quarter of its budget.
            let inputs: Vec<Input> = case.inputs().map(|(input, _)| input).collect();
            return tabulate(&grid, &self.engine, &self.output, &inputs, 4.0 * self.budget, |_| {});
        }
        let (format, mut destination) = self.output.open(Format::Text, None)?;
        let explanation = self.engine.pool()?.install(|| explain(&engine, &case, self.budget))?;
        if format == Format::Json {
            serde_json::to_writer_pretty(&mut destination, &explanation).map_err(io::Error::from)?;
            writeln!(destination)?;
        } else {
            write_report(&mut destination, &explanation)?;
        }
        destination.commit()?;
        Ok(Exit::Success)
    }
}

/// A label and its text, wrapped at spaces. Without a text there is no line.
fn line(out: &mut impl Write, label: &str, text: Option<impl ToString>) -> io::Result<()> {
    let Some(text) = text.map(|text| text.to_string()) else { return Ok(()) };
    let mut current = format!("{label:MARGIN$}");
    for word in text.split(' ') {
        if current.len() > MARGIN && current.len() + word.len() > WIDTH {
            writeln!(out, "{}", current.trim_end())?;
            current = " ".repeat(MARGIN);
        }
        current += &format!("{word} ");
    }
    writeln!(out, "{}", current.trim_end())
}

fn mark(is_predicted: bool) -> &'static str {
    if is_predicted { " (predicted)" } else { "" }
}

fn write_report(out: &mut impl Write, explanation: &Explanation) -> io::Result<()> {
    let Explanation { work, backend, status, .. } = explanation;
    line(out, "Value", Some(explanation.value.as_deref().unwrap_or("none")))?;
    line(out, "  error bound", explanation.error_bound.as_ref().map(|bound| format!("{bound} ({status}, {backend})")))?;
    line(out, "  message", explanation.message.as_ref())?;
    line(out, "  method", explanation.method.map(|method| format!("{method}: {}", work.reason)))?;
    line(out, "  found from", explanation.forward_case.as_ref())?;
    line(out, "  terms", work.terms.map(|terms| format!("{terms}{}", mark(work.work_is_predicted))))?;
    line(out, "  nodes", work.nodes.map(|nodes| format!("{nodes}{}", mark(work.work_is_predicted))))?;
    line(out, "  working bits", work.working_bits)?;
    write_series(out, explanation)?;
    write_doubles(out, explanation)?;
    writeln!(out, "\nCondition numbers")?;
    for (input, number) in &explanation.condition {
        line(out, &format!("  {input}"), Some(number.map_or("none found".into(), figure)))?;
    }
    writeln!(out)?;
    line(out, "Verdict", Some(&explanation.verdict))
}

fn write_series(out: &mut impl Write, explanation: &Explanation) -> io::Result<()> {
    let series = &explanation.cancellation;
    let marked = |number: f64| format!("{}{}", figure(number), mark(series.digits_lost_is_predicted));
    let forecast = series.predicted_digits_lost.filter(|_| !series.digits_lost_is_predicted);
    writeln!(out)?;
    line(out, "Series", Some(series.series_message.as_deref().unwrap_or("")))?;
    line(out, "  digits lost", series.digits_lost.map(marked))?;
    line(out, "  as predicted", forecast.map(figure))?;
    line(out, "  more within cells", series.digits_lost_within_cells.map(marked))?;
    line(
        out,
        "  cells",
        series.cells.map(|cells| marked(cells).replace(".00 ", " ").trim_end_matches(".00").to_owned()),
    )?;
    line(out, "  largest term", series.largest_term.as_ref())?;
    line(
        out,
        "  nearest pole",
        series.pole_distance.map(|distance| match distance {
            0.0 => "0 (on a pole, whose limit is taken)".to_owned(),
            _ => figure(distance),
        }),
    )
}

fn write_doubles(out: &mut impl Write, explanation: &Explanation) -> io::Result<()> {
    let (series, auto) = (&explanation.cancellation, &explanation.f64_auto);
    let mut row = |label: &str, [value, digits, adding]: [&str; 3]| {
        writeln!(out, "{}", format!("{label:MARGIN$}{value:27} {digits:19} {adding}").trim_end())
    };
    row("", ["", "", ""])?;
    row("In f64", ["value", "correct digits", "error of adding"])?;
    let summations = series.f64_series.iter().map(|(summation, double)| (format!("  series, {summation}"), double));
    let chosen = auto.method.map_or("  auto".into(), |method| format!("  auto: {method}"));
    for (label, double) in summations.chain([(chosen, &auto.double)]) {
        let Some(digits) = double.correct_digits else { continue };
        let digits = format!("{digits:.1}{}", mark(double.is_predicted));
        let adding = double.adding_error.map_or(String::new(), figure);
        row(&label, [double.value.as_deref().unwrap_or("none"), &digits, &adding])?;
    }
    let within = |error| format!("{} of the value, which no summation can remove", figure(error));
    line(out, "  error in terms", series.f64_term_error.map(within))
}
