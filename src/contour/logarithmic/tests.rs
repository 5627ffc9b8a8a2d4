//! Starved windows, where one term of the bound must cover the error alone.

use std::sync::LazyLock;

use super::spiral::Spiral;
use super::sum::ShiftedRule;
use super::window::Window;
use crate::contour::plan::Plan;
use crate::contour::rule::Rule;
use crate::contour::subjects::{FEW_BITS, Subject, assert_finite, subjects};
use crate::integral::{Crossing, Indirect, discounted_sum};
use crate::real::{Ball, Mag, Mpfr};
use crate::reference_rows::{self, ReferenceRow};

const DEPTH: f64 = 28.0;

/// Cases at or next to x = 0, or with an atom, whose laws grow more slowly than |z|, each with its plan.
static SUBJECTS: LazyLock<Vec<(Subject, Plan)>> = LazyLock::new(|| {
    let mut rows = reference_rows::read(include_str!("../../../reference-data/wide.csv"));
    rows.retain(|row| row.group.starts_with("x-") && Indirect::of(row.case.quantity()).is_none());
    let is_wanted = |row: &ReferenceRow| ["at-atom", "atom", "nts"].contains(&row.group.as_str());
    rows.extend(reference_rows::mild_family().into_iter().filter(is_wanted).step_by(2));
    rows.extend(reference_rows::mild_risk().into_iter().filter(is_wanted).step_by(2));
    let with_plan =
        |subject: Subject| Plan::logarithmic::<Mpfr>(&subject.estimate, &FEW_BITS).map(|plan| (subject, plan));
    subjects(rows).into_iter().filter_map(with_plan).collect()
});

/// The slack of each subject's ball, once `starve` has spoilt its window and the step is `coarsening` times too long.
fn slacks(coarsening: f64, starve: impl Fn(&mut Window)) -> Vec<f64> {
    let slack = |(subject, plan): &(Subject, Plan)| {
        subject.with_bound(plan, |bound, unit| {
            let spiral = Spiral::new(&bound, DEPTH, plan.bits);
            let mut window = spiral.window(DEPTH).unwrap();
            starve(&mut window);
            let edges = spiral.edges(&window);
            let nodes = ShiftedRule::new((coarsening * window.step(&edges)).min(0.25), window.ends);
            let error = spiral.discretisation(nodes, &edges, window.tolerance) + spiral.outside(nodes, &window);
            let integral = spiral.sum(nodes, error, 0.0, (plan.bits, 0.0), &FEW_BITS).unwrap() * unit;
            let payout = &subject.integral.payout;
            let residues = payout.residues_from(Crossing::at(bound.balls.origin.to_f64()));
            subject.slack(&(integral + discounted_sum(&residues, &payout.maturity, plan.bits)))
        })
    };
    SUBJECTS.iter().map(slack).collect()
}

#[test]
fn a_ball_from_a_coarse_step_holds_the_value() {
    assert_finite(&slacks(5.0, |_| {}), 90);
}

#[test]
fn a_ball_from_a_window_that_starts_late_holds_the_value() {
    assert_finite(&slacks(1.0, |window| window.ends[0] += 18.0), 90);
}

#[test]
fn a_ball_from_a_window_that_ends_early_holds_the_value() {
    assert_finite(&slacks(1.0, |window| window.ends[1] -= 2.5), 90);
}

#[test]
fn a_ball_whose_head_is_bounded_in_one_piece_holds_the_value() {
    let starve = |window: &mut Window| {
        window.ends[0] += 18.0;
        window.outermost[0] = window.ends[0];
    };
    assert_finite(&slacks(1.0, starve), 90);
}

#[test]
fn a_ball_whose_tail_starts_early_holds_the_value() {
    let starve = |window: &mut Window| {
        window.ends[1] -= 2.0;
        window.outermost[1] = window.ends[1];
    };
    assert_finite(&slacks(1.0, starve), 60);
}

/// With the outside left aside, the caps are all that covers the error at the rule's two ends.
#[test]
fn rules_with_the_same_ends_differ_by_no_more_than_their_edges_and_caps() {
    for (subject, plan) in SUBJECTS.iter() {
        subject.with_bound(plan, |bound, _| {
            let spiral = Spiral::new(&bound, DEPTH, plan.bits);
            let window = Window { ends: [-5.0, 0.0], ..spiral.window(DEPTH).unwrap() };
            let edges = spiral.edges(&window);
            let ball = |nodes: ShiftedRule| -> Ball<Mpfr> {
                let error = spiral.discretisation(nodes, &edges, Mag::ZERO);
                spiral.sum(nodes, error, 0.0, (plan.bits, 0.0), &FEW_BITS).unwrap()
            };
            let coarse = ShiftedRule::new(1.0 / 16.0, window.ends);
            let rule = Rule { step: coarse.rule.step / 8.0, count: coarse.rule.count * 8 };
            let difference = ball(coarse) - ball(ShiftedRule { rule, first: coarse.first * 8.0 });
            assert!(difference.is_finite() && difference.contains_zero(), "{}: {difference:?}", subject.case);
        });
    }
}

#[test]
fn a_margin_that_the_proof_does_not_cover_gives_an_infinite_ball() {
    for ((subject, plan), margin) in SUBJECTS.iter().zip([0.3, 0.0, -0.1, 0.25].repeat(3)) {
        subject.with_bound(plan, |bound, _| {
            let spiral = Spiral::new(&bound, DEPTH, plan.bits);
            let window = Window { margin, ..spiral.window(DEPTH).unwrap() };
            let error =
                spiral.discretisation(ShiftedRule::new(0.05, window.ends), &spiral.edges(&window), window.tolerance);
            assert_eq!(error.is_finite(), margin == 0.25, "{margin} on {}", subject.case);
        });
    }
}
