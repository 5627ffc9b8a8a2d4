//! An explanation as text.

use std::fmt::{self, Formatter};

use super::conclusion::figure;
use super::explanation::Explanation;
use crate::Value;

/// The columns at which text starts and wraps.
const MARGIN: usize = 20;
const WIDTH: usize = 100;

/// A label and its text, wrapped at spaces. Without a text there is no line.
fn line(out: &mut Formatter<'_>, label: &str, text: Option<impl ToString>) -> fmt::Result {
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

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self { work, row, .. } = self;
        let bound = |value: &Value| format!("{} ({}, {})", value.error_bound(), value.status(), value.backend());
        line(out, "Value", Some(row.value.as_deref().unwrap_or("none")))?;
        line(out, "  error bound", self.value.as_ref().ok().map(bound))?;
        line(out, "  message", row.message.as_ref())?;
        line(out, "  method", row.method.map(|method| format!("{method}: {}", work.reason)))?;
        line(out, "  found from", self.forward_case.as_ref())?;
        line(out, "  terms", work.terms.map(|terms| format!("{terms}{}", mark(work.work_is_predicted))))?;
        line(out, "  nodes", work.nodes.map(|nodes| format!("{nodes}{}", mark(work.work_is_predicted))))?;
        line(out, "  working bits", work.working_bits)?;
        write_series(out, self)?;
        write_doubles(out, self)?;
        writeln!(out, "\nCondition numbers")?;
        for (input, number) in &self.condition {
            line(out, &format!("  {input}"), Some(number.map_or("none found".into(), figure)))?;
        }
        writeln!(out)?;
        line(out, "Verdict", Some(&self.verdict))
    }
}

fn write_series(out: &mut Formatter<'_>, explanation: &Explanation) -> fmt::Result {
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

fn write_doubles(out: &mut Formatter<'_>, explanation: &Explanation) -> fmt::Result {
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
