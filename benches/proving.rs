//! What proving costs: each row's plan at 50 digits, run with and without its error bounds.
//!
//!     ./run cargo bench --features measure --bench proving

use std::process::ExitCode;

use tempered_stable::Method;
use tempered_stable::measure::proved_and_unproved;

#[allow(dead_code, reason = "it serves the tests too")]
#[path = "../tests/library/support.rs"]
mod support;

const TARGET: f64 = 1.5;

fn main() -> ExitCode {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("the pool is new");
    let (all, series) = (support::rows("cases.csv"), support::groups(&support::SERIES_GROUPS));
    let mut is_met = true;
    for (method, rows, runs) in [(Method::Auto, &all, 5), (Method::Contour, &all, 5), (Method::Series, &series, 2)] {
        let mut totals = [0.0; 2];
        for row in rows {
            let times = proved_and_unproved(&row.case, 50, method, runs).expect("every row has a value");
            totals = [0, 1].map(|index| totals[index] + times[index].as_secs_f64());
        }
        let [proved, unproved] = totals;
        println!(
            "{method:<8} {} rows: {proved:.3} s proved, {unproved:.3} s unproved, ratio {:.2}",
            rows.len(),
            proved / unproved
        );
        is_met &= proved <= TARGET * unproved;
    }
    ExitCode::from(u8::from(!is_met))
}
