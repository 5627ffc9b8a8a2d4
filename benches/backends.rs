//! Whether any row of cases.csv takes much longer in doubles than at 17 proved digits, on one thread.
//!
//!     ./run cargo bench --bench backends

use std::process::ExitCode;
use std::time::Instant;

use tempered_stable::{Backend, Engine};

#[allow(dead_code, reason = "it serves the tests too")]
#[path = "../tests/library/support.rs"]
mod support;

/// No row may take more than this many times as long in doubles.
const FACTOR: f64 = 1.5;
const RUNS: usize = 7;

fn main() -> ExitCode {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("the pool is new");
    let engines = [Engine::default().backend(Backend::F64), Engine::digits(17)];
    let rows = support::rows("cases.csv");
    let mut slower = 0;
    for row in &rows {
        let mut least = [f64::INFINITY; 2];
        let mut values = Vec::new();
        for (index, engine) in (0..RUNS).flat_map(|_| engines.iter().enumerate()) {
            let start = Instant::now();
            let value = engine.evaluate(&row.case);
            least[index] = least[index].min(start.elapsed().as_secs_f64() * 1e6);
            values.push(value);
        }
        // A value beyond the range of doubles is refused, and that refusal is timed.
        if let [Ok(double), Ok(proved), ..] = &values[..] {
            let bound: f64 = double.error_bound().parse().expect("a bound is a number");
            let (double, proved) = (double.to_f64(), proved.to_f64());
            assert!(
                double == proved || (double - proved).abs() <= bound + proved.abs() * f64::EPSILON,
                "row {}",
                row.id
            );
        }
        let [doubles, proved] = least;
        if doubles > FACTOR * proved {
            slower += 1;
            println!("row {} ({}): doubles {doubles:.0} µs, 17 digits {proved:.0} µs", row.id, row.case.model_kind());
        }
    }
    println!("{slower} of {} rows take more than {FACTOR} times as long in doubles as at 17 proved digits", rows.len());
    ExitCode::from(u8::from(slower > 0))
}
