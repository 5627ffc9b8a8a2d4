//! The quick contour by itself, with no other kernel to fall back on.

use super::batch::evaluate_with;
use super::kernel::Kernel;
use crate::contour::Goal;
use crate::real::Instructions;
use crate::reference_rows::{self, ReferenceRow};
use crate::{BlackScholes, Case, Cgmy, Contract, Engine, Input, Model, Quantity, Summation, Value};

/// The mild cases that the quick contour is meant for.
fn rows() -> Vec<ReferenceRow> {
    let mut rows = reference_rows::mild();
    rows.extend(reference_rows::mild_family().into_iter().filter(|row| row.group != "at-atom"));
    rows.extend(
        reference_rows::mild_risk()
            .into_iter()
            .filter(|row| !["at-atom", "put", "untempered"].contains(&row.group.as_str())),
    );
    let is_theta_of_sato = |case: &Case| case.quantity() == Quantity::Theta && case.input(Input::Sato).is_some();
    rows.retain(|row| !is_theta_of_sato(&row.case) && (1e-100..1e100).contains(&row.reference.to_f64().abs()));
    rows
}

fn kernel(tolerance: Option<f64>) -> Kernel {
    Kernel::new(Instructions::best(), Summation::default(), tolerance)
}

/// The relative error bound of each value that is delivered, in rising order. Each must hold the reference.
fn bounds(kernel: Kernel, rows: &[ReferenceRow]) -> Vec<f64> {
    let cases: Vec<_> = rows.iter().map(|row| row.case.clone()).collect();
    let bound = |(value, row): (Option<Value>, &ReferenceRow)| {
        let value = value?;
        assert!(value.contains(&row.reference), "{}: {value} ± {}", row.case, value.error_bound());
        Some(value.error_bound().parse::<f64>().unwrap() / value.to_f64().abs())
    };
    let mut bounds: Vec<_> = evaluate_with(kernel, &cases).into_iter().zip(rows).filter_map(bound).collect();
    bounds.sort_by(f64::total_cmp);
    bounds
}

/// A case with its proved value, which the quick contour has no part in.
fn proved(case: Case) -> ReferenceRow {
    let reference = Engine::digits(25).evaluate(&case).unwrap().to_string().parse().unwrap();
    ReferenceRow { group: String::new(), case, reference }
}

fn call(model: &Model, strike: i32, quantity: Quantity) -> Case {
    let contract = Contract::call().spot(100).strike(strike).rate("0.05").maturity(2).build().unwrap();
    Case::of_contract(model, &contract, quantity).unwrap()
}

#[test]
fn every_instruction_set_meets_each_tolerance_and_holds_the_true_value() {
    let rows = rows();
    for instructions in Instructions::available() {
        for tolerance in [1e-3, 1e-6, 1e-10] {
            let bounds = bounds(Kernel::new(instructions, Summation::default(), Some(tolerance)), &rows);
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
        let bounds = bounds(kernel(Some(tolerance)), &rows);
        bounds[bounds.len() / 2]
    });
    assert!(medians[0] > 100.0 * medians[1] && medians[1] > 100.0 * medians[2], "{medians:?}");
}

#[test]
fn every_summation_reaches_full_accuracy() {
    let rows = rows();
    for summation in [Summation::Naive, Summation::Kahan, Summation::Neumaier, Summation::Pairwise] {
        let bounds = bounds(Kernel::new(Instructions::best(), summation, None), &rows);
        assert!(100 * bounds.len() >= 80 * rows.len(), "{summation}: {} of {}", bounds.len(), rows.len());
        assert!(bounds[bounds.len() / 2] < 1e-13, "{summation}");
    }
}

/// With so few nodes, nearly all the error is that of the step and of the dropped nodes.
#[test]
fn the_bound_holds_on_a_starved_plan() {
    let rows = rows();
    for aim in [1.0, 1e-1, 1e-2] {
        let mut starved = kernel(None);
        starved.goal = Goal { aim, tolerance: 10.0, acceptable: 10.0 };
        let bounds = bounds(starved, &rows);
        assert!(10 * bounds.len() >= 8 * rows.len() && bounds[bounds.len() / 2] > 1e-7, "{aim}");
    }
}

/// In the plain form, the first law loses five digits in the exponent and the second six in the sum.
#[test]
fn very_many_and_very_few_jumps_keep_their_digits() {
    let many = Cgmy { c: "5e-4", g: 100_000, m: 200_000, y: "1.45" }.build().unwrap();
    let many = [many, Cgmy { c: 10_000, g: 500, m: 900, y: "0.3" }.build().unwrap()];
    let few = Cgmy { c: "1e-7", g: 4, m: 9, y: "0.3" }.build().unwrap();
    let rows = [(&many[0], 111), (&many[1], 120), (&few, 130)]
        .map(|(model, strike)| proved(call(model, strike, Quantity::Price)));
    for row in &rows {
        let bounds = bounds(kernel(None), std::slice::from_ref(row));
        assert!(bounds.first().is_some_and(|&bound| bound < 2e-12), "{}: {bounds:?}", row.case);
    }
}

/// The quantile at the oracle's cdf is the point that the oracle was given.
#[test]
fn a_quantile_inverts_the_oracles_cdf() {
    let is_inner_cdf = |row: &ReferenceRow| {
        let is_plain = row.case.quantity() == Quantity::Cdf && row.case.wrt().is_none();
        is_plain && (1e-30..1.0 - 1e-10).contains(&row.reference.to_f64())
    };
    let inverted = |row: ReferenceRow| ReferenceRow {
        case: Case::of_law(row.case.model(), Quantity::Quantile, row.case.maturity(), row.reference).unwrap(),
        reference: row.case.required(Input::X).clone(),
        group: row.group,
    };
    let rows: Vec<_> = reference_rows::mild().into_iter().filter(is_inner_cdf).map(inverted).collect();
    let bounds = bounds(kernel(None), &rows);
    assert!(rows.len() > 20 && 10 * bounds.len() >= 9 * rows.len(), "{} of {}", bounds.len(), rows.len());
    assert!(bounds[bounds.len() / 2] < 2e-13);
}

#[test]
fn the_implied_volatility_of_black_and_scholes_is_their_own() {
    for sigma in ["0.02", "0.3", "3"] {
        let model = BlackScholes { sigma }.build().unwrap();
        let rows = [80, 100, 111, 150].map(|strike| ReferenceRow {
            group: String::new(),
            case: call(&model, strike, Quantity::ImpliedVol),
            reference: sigma.parse().unwrap(),
        });
        assert_eq!(bounds(kernel(None), &rows).len(), rows.len(), "{sigma}");
    }
}
