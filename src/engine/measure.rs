//! What the benchmarks need from inside the engine. It is not part of the API.

use std::time::{Duration, Instant};

use super::Engine;
use super::solver::Solver;
use crate::contract::Question;
use crate::error::Result;
use crate::real::{Mpfr, Unproved};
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
    let (solver, effort) = (Solver::new::<Mpfr>(&engine, Question::new(case))?, engine.effort());
    let mut least = [Duration::ZERO; 2];
    if solver.edge.is_some() {
        return Ok(least);
    }
    let plan = solver.first_plan::<Mpfr>(&effort)?;
    for run in 0..runs {
        let start = Instant::now();
        let proved = solver.run::<Mpfr>(&plan, &effort)?.value.ball;
        let between = Instant::now();
        let unproved = solver.run::<Unproved>(&plan, &effort)?.value.ball;
        let times = [between - start, between.elapsed()];
        least = [0, 1].map(|index| if run == 0 { times[index] } else { times[index].min(least[index]) });
        let gap = (unproved.convert::<Mpfr>(unproved.bits()) - &proved) / proved;
        assert!(gap.to_f64().abs() < 10f64.powf(5.0 - f64::from(digits)), "{case}");
    }
    Ok(least)
}
