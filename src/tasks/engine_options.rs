//! The options that say how values are computed.

use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::table::Spelling;
use crate::{Backend, Engine, Error, Method, Summation};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Computation")]
pub(crate) struct EngineOptions {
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
    /// For f64, in place of the digits: the relative error to aim for [default: all that a double allows]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
    /// For mpfr: take every operation and function from MPFR, in place of our own faster code
    #[arg(long)]
    pub mpfr_functions: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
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

impl EngineOptions {
    pub fn engine(&self, spelling: Spelling) -> Result<Engine, Error> {
        let backend = self.backend.unwrap_or_default();
        let conflict = |option, rule: String| Err(Error::in_option(option, format!("{} {rule}", spelling.of(option))));
        let for_doubles = self.summation.map(|_| "summation").or(self.tolerance.map(|_| "tolerance"));
        if self.tolerance.is_some() && self.digits.is_some() {
            return conflict("tolerance", format!("does not go with {}; give one of them", spelling.of("digits")));
        } else if let Some(option) = for_doubles.filter(|_| backend != Backend::F64) {
            return conflict(
                option,
                format!("is for {}; {backend} takes {}", spelling.with("backend", "f64"), spelling.of("digits")),
            );
        }
        let engine = Engine {
            method: self.method.unwrap_or_default(),
            backend,
            terms: self.terms,
            summation: self.summation.unwrap_or_default(),
            tolerance: self.tolerance,
            ..self.digits.map_or_else(Engine::default, Engine::digits).mpfr_functions(self.mpfr_functions)
        };
        engine.validate().map(|()| engine)
    }
}

/// A pool of the caller's own, since a process may run many tasks with different numbers of threads.
pub(crate) fn thread_pool(threads: Option<u16>) -> Result<ThreadPool, Error> {
    const MOST: u16 = 1024;
    /// That of a program's main thread, since whole tasks run on the pool.
    const STACK_BYTES: usize = 8 << 20;
    let fault = |message| Error::in_option("threads", message);
    if let Some(threads) = threads.filter(|threads| !(1..=MOST).contains(threads)) {
        return Err(fault(format!("threads must be from 1 to {MOST}, not {threads}")));
    }
    let count = threads.map(usize::from).or_else(affordable_threads).unwrap_or(0);
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES).build();
    pool.map_err(|error| fault(format!("cannot start the threads: {error}; try fewer")))
}
