//! The flags that say how values are computed.

use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::failure::Failure;
use crate::{Backend, Engine, Error, Method, Summation};

const DEFAULT_DIGITS: u32 = 30;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Computation")]
pub(crate) struct EngineFlags {
    /// Significant digits, 1 to 10000 [default: 30]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub digits: Option<u32>,
    /// A forced method never falls back to the other [default: auto]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = choice(Method::ALL, Method::name))]
    pub method: Option<Method>,
    /// The series' partial sum at truncation order N, in place of its limit
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub terms: Option<u32>,
    /// The arithmetic [default: mpfr, or astro in a build without it]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = choice(Backend::ALL, Backend::name))]
    pub backend: Option<Backend>,
    /// For f64: how terms are added
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = choice(Summation::ALL, Summation::name))]
    pub summation: Option<Summation>,
    /// For f64, in place of --digits: the relative error to aim for [default: all that a double allows]
    #[arg(long, value_name = "E", conflicts_with = "digits", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
    /// For mpfr: take exp, ln, sin, cos and atan from MPFR, in place of our own faster code for them
    #[arg(long)]
    pub mpfr_functions: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

/// As many of the cores as fit under `ulimit -v`, if that is set. For each one, glibc's allocator
/// maps 128 MiB and keeps half.
fn affordable_threads() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let limit = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    let bytes: usize = limit.split_whitespace().next()?.parse().ok()?;
    Some((bytes / (192 << 20)).clamp(1, std::thread::available_parallelism().ok()?.get()))
}

/// A parser for one of the library's enums that lists its names in the help.
pub(super) fn choice<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + FromStr<Err = Error> + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(|text| text.to_lowercase().parse::<T>())
}

impl EngineFlags {
    pub fn engine(&self) -> Result<Engine, Failure> {
        let backend = self.backend.unwrap_or_default();
        if backend != Backend::F64 && (self.summation.is_some() || self.tolerance.is_some()) {
            return Err(format!("--summation and --tolerance are for --backend f64; {backend} takes --digits").into());
        }
        let mut engine =
            Engine::digits(self.digits.unwrap_or(DEFAULT_DIGITS)).backend(backend).mpfr_functions(self.mpfr_functions);
        if let Some(method) = self.method {
            engine = engine.method(method);
        }
        if let Some(terms) = self.terms {
            engine = engine.terms(terms);
        }
        if let Some(summation) = self.summation {
            engine = engine.summation(summation);
        }
        if let Some(tolerance) = self.tolerance {
            engine = engine.tolerance(tolerance);
        }
        engine.interrupt = super::host::interrupt();
        engine.validate()?;
        Ok(engine)
    }

    /// A pool of the command's own, since `run` may be called many times in one process.
    pub fn pool(&self) -> Result<ThreadPool, Failure> {
        Self::pool_of(self.threads)
    }

    pub fn pool_of(threads: Option<u16>) -> Result<ThreadPool, Failure> {
        let builder =
            ThreadPoolBuilder::new().num_threads(threads.map(usize::from).or_else(affordable_threads).unwrap_or(0));
        builder.build().map_err(|error| format!("cannot start the threads: {error}; try fewer with --threads").into())
    }

    /// Enough rows to keep the threads busy, and few enough that slow rows still show progress.
    pub fn chunk_rows(&self) -> usize {
        if self.backend == Some(Backend::F64) { 8192 } else { 256 }
    }
}
