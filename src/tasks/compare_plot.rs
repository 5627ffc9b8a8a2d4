//! Each method's error against its time, as its work grows.

use crate::diagnostics::{Benchmark, ComparedMethod, Comparison, FourierSettings, Measurement};
use crate::error::Result;
use crate::plot::{LinePlot, PlotAxis, Scale, Stroke, Trace};
use crate::{Backend, Case, Engine};

/// A curve ends at this relative error, where rounding takes over.
const ERROR_FLOOR: f64 = 1e-14;

/// Draws every method in doubles. With several settings, a Fourier method has the points of its `comparison`.
pub(super) fn svg(
    engine: &Engine,
    case: &Case,
    comparison: &Comparison,
    methods: &[ComparedMethod],
    settings: &[FourierSettings],
) -> Result<String> {
    let benchmark = Benchmark { case, truth: comparison.truth.as_ref().ok() };
    let doubles = Engine { interrupt: engine.interrupt.clone(), budget: engine.budget, ..Engine::default() }
        .backend(Backend::F64);
    let mut series = Vec::new();
    for &method in methods {
        let entries = match settings {
            [_, _, ..] if method.is_fourier() => comparison.entries.clone(),
            _ => curve(&benchmark, &doubles, method, settings[0])?,
        };
        let own = entries.iter().filter(|entry| entry.method == method);
        let points: Vec<_> = own.filter_map(|entry| entry.seconds.zip(entry.abs_error)).collect();
        let label = if points.is_empty() { format!("{method} (none)") } else { method.to_string() };
        series.push(Trace { label, points, stroke: Stroke::Marked, colour: method as usize });
    }
    let plot = LinePlot {
        title: "True error against time, in doubles".into(),
        subtitle: case.to_string(),
        x: PlotAxis::new("seconds, with the choice of settings", Scale::Log),
        y: PlotAxis::new("absolute error", Scale::Log),
        series,
    };
    Ok(plot.svg())
}

/// A Fourier method at 16 to 131,072 points, or one of the engine's own at tolerances from 1e-2 to 1e-14.
fn curve(
    benchmark: &Benchmark,
    doubles: &Engine,
    method: ComparedMethod,
    settings: FourierSettings,
) -> Result<Vec<Measurement>> {
    if !method.is_fourier() {
        return (1..=7)
            .map(|power| benchmark.run(&doubles.clone().tolerance(0.01f64.powi(power)), method, &settings))
            .collect();
    }
    let mut entries: Vec<Measurement> = Vec::new();
    for power in 4..=17 {
        entries.push(benchmark.run(doubles, method, &FourierSettings { points: Some(1 << power), ..settings })?);
        if entries[entries.len() - 1].rel_error.is_some_and(|error| error < ERROR_FLOOR) {
            break;
        }
    }
    Ok(entries)
}
