//! The limit on work, and the refinement of a root.

use super::refinement::refine_root;
use super::solver::Solver;
use crate::integral::Integral;
use crate::real::{Approx, Ball, Mag, Mpfr, Wide};
use crate::reference_rows;
use crate::target::Budget;
use crate::{Backend, Engine, ErrorKind, Method};

/// Every step of a root search is cheap by itself, so only a budget that they share can end it.
#[test]
fn attempts_share_one_budget() {
    let row = &reference_rows::mild()[0];
    let engine = Engine::default().backend(Backend::F64).method(Method::Contour);
    let solver = Solver::new::<Wide>(&engine, Integral::new(&row.case)).unwrap();
    let cost = solver.first_plan::<Wide>(&engine.target(&engine.work_limit())).unwrap().cost();
    let budget = Budget::new(10.5 * cost);
    let results: Vec<_> = (0..12).map(|_| solver.attempt::<Wide>(&engine.target(&budget)).map(|_| ())).collect();
    assert!(results[..5].iter().all(Result::is_ok));
    assert_eq!(results[11].as_ref().unwrap_err().kind(), ErrorKind::TooCostly);
}

/// The root of x² − 2 to 300 bits, where each value of that function is known only to within `noise`.
fn refined_root_of_two(guess: f64, noise: Mag) -> Option<Ball<Mpfr>> {
    let excess = |points: &[Ball<Mpfr>], _| Some(points.iter().map(|x| (x.square() - 2).widened(noise)).collect());
    refine_root(Approx { value: guess, error: 1e-13 }, 300.0, excess)
}

#[test]
fn a_refined_root_is_narrow_and_holds_the_true_one() {
    let root = refined_root_of_two(2f64.sqrt() + 5e-14, Mag::ZERO).unwrap();
    assert!((root.square() - 2).contains_zero() && root.radius().is_below(Mag::power_of_two(-298)));
}

#[test]
fn a_root_is_not_refined_from_a_false_guess_or_from_unproved_signs() {
    assert!(refined_root_of_two(1.415, Mag::ZERO).is_none());
    assert!(refined_root_of_two(2f64.sqrt(), Mag::power_of_two(-290)).is_none());
}
