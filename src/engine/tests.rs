//! The quick contour by itself, with no other kernel to fall back on, against the Arb oracle; and the limit on work.

use super::quick::{Kernel, evaluate_with};
use super::solver::Solver;
use crate::integral::Integral;
use crate::real::{Instructions, Wide};
use crate::reference_rows::{self, ReferenceRow};
use crate::target::Budget;
use crate::{Backend, Engine, ErrorKind, Method, Quantity, Summation};

/// The mild cases that the quick contour is meant for.
fn rows() -> Vec<ReferenceRow> {
    let mut rows = reference_rows::mild();
    rows.extend(reference_rows::mild_family().into_iter().filter(|row| row.group != "at-atom"));
    rows.extend(
        reference_rows::mild_risk()
            .into_iter()
            .filter(|row| !["at-atom", "put", "untempered"].contains(&row.group.as_str())),
    );
    rows.retain(|row| {
        row.case.quantity() != Quantity::Theta && (1e-100..1e100).contains(&row.reference.to_f64().abs())
    });
    rows
}

/// The relative error bound of each value that is delivered, in rising order. Each must hold the oracle's value.
fn bounds(instructions: Instructions, tolerance: f64, rows: &[ReferenceRow]) -> Vec<f64> {
    let cases: Vec<_> = rows.iter().map(|row| row.case.clone()).collect();
    let values =
        evaluate_with(Kernel::new(instructions, Summation::default(), Some(tolerance)), &cases).into_iter().zip(rows);
    let bound = |(value, row): (Option<crate::Value>, &ReferenceRow)| {
        let value = value?;
        assert!(value.contains(&row.reference), "{instructions:?} at {tolerance}: {}: {value}", row.case);
        Some(value.error_bound().parse::<f64>().unwrap() / value.to_f64().abs())
    };
    let mut bounds: Vec<_> = values.filter_map(bound).collect();
    bounds.sort_by(f64::total_cmp);
    bounds
}

#[test]
fn every_instruction_set_meets_each_tolerance_and_holds_the_true_value() {
    let rows = rows();
    for instructions in Instructions::available() {
        for tolerance in [1e-3, 1e-6, 1e-10] {
            let bounds = bounds(instructions, tolerance, &rows);
            // The rest are on the empty side of a half line, where the value is known in closed form.
            assert!(100 * bounds.len() >= 90 * rows.len(), "{instructions:?} at {tolerance}: {}", bounds.len());
            assert!(bounds[bounds.len() - 1] < 1.1 * tolerance, "{instructions:?} at {tolerance}");
        }
    }
}

/// A contour that ignored the tolerance would give the same bounds for all.
#[test]
fn a_looser_tolerance_is_used() {
    let rows = rows();
    let medians = [1e-3, 1e-6, 1e-10].map(|tolerance| {
        let bounds = bounds(Instructions::best(), tolerance, &rows);
        bounds[bounds.len() / 2]
    });
    assert!(medians[0] > 100.0 * medians[1] && medians[1] > 100.0 * medians[2], "{medians:?}");
}

/// Every step of a root search is cheap by itself, so only a budget that they share can end it.
#[test]
fn attempts_share_one_budget() {
    let row = &rows()[0];
    let engine = Engine::default().backend(Backend::F64).method(Method::Contour);
    let solver = Solver::new::<Wide>(&engine, Integral::new(&row.case)).unwrap();
    let cost = solver.first_plan::<Wide>(&engine.target(&engine.work_limit())).unwrap().cost();
    let budget = Budget::new(10.5 * cost);
    let results: Vec<_> = (0..12).map(|_| solver.attempt::<Wide>(&engine.target(&budget)).map(|_| ())).collect();
    assert!(results[..5].iter().all(Result::is_ok));
    assert_eq!(results[11].as_ref().unwrap_err().kind(), ErrorKind::TooCostly);
}
