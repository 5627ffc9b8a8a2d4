//! How near `auto` comes to the faster method, on each row of cases.csv, on one thread.
//!
//!     ./run cargo bench --bench choice [-- DIGITS]

use std::process::ExitCode;
use std::time::{Duration, Instant};

use tempered_stable::{Case, Engine, Interrupt, Method};

#[allow(dead_code, reason = "it serves the tests too")]
#[path = "../tests/library/support.rs"]
mod support;

/// `auto` must be within this factor of the faster method, on this share of the rows.
const FACTOR: f64 = 1.5;
const SHARE: f64 = 0.95;

/// The time of one evaluation, or `None` if it fails or is stopped at the `limit`.
fn time(engine: &Engine, case: &Case, limit: Duration) -> Option<Duration> {
    let (interrupt, (finished, wait)) = (Interrupt::new(), std::sync::mpsc::channel::<()>());
    let engine = engine.clone().interrupt(&interrupt);
    std::thread::spawn(move || wait.recv_timeout(limit).is_err().then(|| interrupt.trigger()));
    let start = Instant::now();
    let time = engine.evaluate(case).ok().map(|_| start.elapsed());
    let _ = finished.send(());
    time
}

/// The least times of `auto`, the series and the contour, in alternating runs.
fn least_times(digits: u32, case: &Case) -> [f64; 3] {
    let engines = [Method::Auto, Method::Series, Method::Contour].map(|method| Engine::digits(digits).method(method));
    let mut least = [f64::INFINITY; 3];
    for run in 0..5 {
        for (index, engine) in engines.iter().enumerate() {
            if run < 2 || least[index] < 2.0 * least[0] {
                let limit = Duration::from_secs_f64((3.0 * least[0] + 0.005).min(600.0));
                least[index] =
                    time(engine, case, limit).map_or(least[index], |time| least[index].min(time.as_secs_f64()));
            }
        }
    }
    least
}

fn main() -> ExitCode {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("the pool is new");
    let digits = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(50);
    let rows = support::rows("cases.csv");
    let mut near = 0;
    for row in &rows {
        let [auto, series, contour] = least_times(digits, &row.case).map(|seconds| seconds * 1e6);
        if auto <= FACTOR * series.min(contour) {
            near += 1;
        } else {
            println!(
                "row {} ({}): auto {auto:.0} µs, series {series:.0} µs, contour {contour:.0} µs",
                row.id,
                row.case.model_kind()
            );
        }
    }
    println!("auto is within {FACTOR} times the faster method on {near} of {} rows at {digits} digits", rows.len());
    ExitCode::from(u8::from(f64::from(near) < SHARE * rows.len() as f64))
}
