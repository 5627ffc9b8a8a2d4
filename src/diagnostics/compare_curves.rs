//! Each method's error against its time, as its work grows.

use super::compare::{Benchmark, Comparison, Measurement, Runner};
use super::plot::{LinePlot, PlotAxis, Scale, Stroke, Trace};
use super::reference::default_engine;
use crate::error::Result;
use crate::fourier::Settings;
use crate::{Backend, Case};

/// A curve ends at this relative error, where rounding takes over.
const ERROR_FLOOR: f64 = 1e-14;

impl Benchmark {
    /// Every method in doubles: the Fourier methods at 16 to 131,072 points, or at each of several
    /// settings, and the engine's own at tolerances from 1e-2 to 1e-14.
    pub fn curves(&self, case: &Case, comparison: &Comparison) -> Result<Vec<Measurement>> {
        let runner = Runner::new(self, case, &comparison.truth);
        let mut entries = Vec::new();
        let doubles = default_engine(&self.engine, 17).moved_to(Backend::F64);
        for &method in &self.methods {
            match (method.scheme(), &self.settings[..]) {
                (None, _) => {
                    for power in 1..=7 {
                        entries.push(runner.engine_method(method, &doubles.clone().tolerance(0.01f64.powi(power)))?);
                    }
                }
                (Some(scheme), [settings]) => {
                    for power in 4..=17 {
                        let entry =
                            runner.fourier(method, scheme, &Settings { points: Some(1 << power), ..*settings })?;
                        let is_done = entry.rel_error.is_some_and(|error| error < ERROR_FLOOR);
                        entries.push(entry);
                        if is_done {
                            break;
                        }
                    }
                }
                _ => entries.extend(comparison.entries.iter().filter(|entry| entry.method == method).cloned()),
            }
        }
        Ok(entries)
    }

    /// The entries of [`Benchmark::curves`], drawn.
    pub fn plot(&self, case: &Case, entries: &[Measurement]) -> LinePlot {
        let series = self.methods.iter().map(|&method| {
            let own = entries.iter().filter(|entry| entry.method == method);
            let points: Vec<_> = own.filter_map(|entry| entry.seconds.zip(entry.abs_error)).collect();
            let label = if points.is_empty() { format!("{method} (none)") } else { method.to_string() };
            Trace { label, points, stroke: Stroke::Marked, colour: method as usize }
        });
        LinePlot {
            title: "True error against time, in doubles".into(),
            subtitle: case.to_string(),
            x: PlotAxis::new("seconds, with the choice of settings", Scale::Log),
            y: PlotAxis::new("absolute error", Scale::Log),
            series: series.collect(),
        }
    }
}
