//! What the benchmarks need from inside the engine. It is not part of the API.

use std::time::{Duration, Instant};

use super::settings::Engine;
use super::solver::Solver;
use crate::error::Result;
use crate::integral::Integral;
use crate::real::{Mpfr, Unproved};
use crate::target::Budget;
use crate::{Case, Method};

/// The least times of one plan, with every error enclosed and with none, in alternating runs.
///
/// # Errors
/// If the method refuses the case.
///
/// # Panics
/// If the two runs disagree.
pub fn proved_and_unproved(case: &Case, digits: u32, method: Method, runs: usize) -> Result<[Duration; 2]> {
    let engine = Engine::digits(digits).method(method);
    let solver = Solver::new::<Mpfr>(&engine, Integral::new(case))?;
    let budget = Budget::new(f64::INFINITY);
    let target = engine.target(&budget);
    let mut least = [Duration::ZERO; 2];
    if solver.closed_form.is_some() {
        return Ok(least);
    }
    let plan = solver.first_plan::<Mpfr>(&target)?;
    for run in 0..runs {
        let start = Instant::now();
        let proved = engine.environment.run(|| solver.run::<Mpfr>(&plan, &target))?.value.ball;
        let between = Instant::now();
        let unproved = engine.environment.run(|| solver.run::<Unproved>(&plan, &target))?.value.ball;
        let times = [between - start, between.elapsed()];
        least = [0, 1].map(|index| if run == 0 { times[index] } else { times[index].min(least[index]) });
        let gap = (unproved.convert::<Mpfr>(unproved.bits()) - &proved) / proved;
        assert!(gap.to_f64().abs() < 10f64.powf(5.0 - f64::from(digits)), "{case}");
    }
    Ok(least)
}
