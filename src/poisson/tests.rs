//! The bounds on the terms that a Poisson sum leaves out, against those terms and against the Arb oracle.

use super::plan::Plan;
use super::sum::{Mixture, sum};
use crate::integral::{Integral, Integrand, SaddleEstimate};
use crate::real::{Ball, Mag, Mpfr};
use crate::reference_rows::{self, ReferenceRow};
use crate::target::Target;
use crate::{Input, ModelKind};

const TARGET: Target = Target::unlimited(60.0);

/// The mild cases of Merton's model, each with its plan.
fn subjects() -> Vec<(ReferenceRow, Integral, SaddleEstimate, Plan)> {
    let rows = [reference_rows::mild_family(), reference_rows::mild_risk()]
        .into_iter()
        .flatten()
        .filter(|row| row.case.model_kind() == ModelKind::Merton);
    let subjects: Vec<_> = rows.map(planned).collect();
    assert!(subjects.len() >= 40);
    subjects
}

fn planned(row: ReferenceRow) -> (ReferenceRow, Integral, SaddleEstimate, Plan) {
    let [of_weight, of_x] = row.weight_and_x().each_ref().map(Integral::new);
    let integral = of_weight.at(of_x.payout.argument);
    let estimate = SaddleEstimate::new::<Mpfr>(&integral).unwrap();
    let plan = Plan::new::<Mpfr>(&integral, &estimate, &TARGET, None).unwrap();
    (row, integral, estimate, plan)
}

/// Runs `test` on each mixture, with the sizes of its terms from n = 0 on, far beyond those that matter.
fn with_each_mixture(test: impl Fn(&Mixture<Mpfr>, &[Mag], &ReferenceRow)) {
    // Narrow jumps have a density that only the second line bounds well.
    let narrowed = |(row, ..): (ReferenceRow, _, _, _)| {
        planned(ReferenceRow { case: row.case.with_input(Input::JumpStd, "0.004".parse().unwrap()).unwrap(), ..row })
    };
    let all = subjects().into_iter().chain(subjects().into_iter().map(narrowed));
    for (row, integral, estimate, plan) in all.filter(|(.., plan)| plan.terms < 120.0) {
        let law = integral.law_balls::<Mpfr>(plan.bits);
        let payout = integral.payout_balls(&law, estimate.is_x_zero());
        let origin = plan.origin.locate(&law.cumulant.strip, plan.bits);
        let integrand = Integrand::new(&law.cumulant, &integral.weight_balls(&law, &payout), &origin);
        let mixture = Mixture::new(&integrand, integrand.tilted_x(&payout.reduced_x));
        let sizes: Vec<_> = (0..130).map(|n| (mixture.integral(n) * mixture.probability(n)).lower()).collect();
        test(&mixture, &sizes, &row);
    }
}

#[test]
fn the_bound_above_covers_the_terms_above() {
    with_each_mixture(|mixture, sizes, row| {
        for n in 1..100 {
            let bound = mixture.remainder_above(n as u64, &mixture.probability(n as u64));
            assert!(!bound.is_below(sizes[n..].iter().copied().sum()), "{} from {n}", row.case);
            assert!(n < 99 || bound.is_finite(), "{}", row.case);
        }
    });
}

#[test]
fn the_bound_below_covers_the_terms_below() {
    with_each_mixture(|mixture, sizes, row| {
        for n in 1..60 {
            let bound = mixture.remainder_below(n as u64, &mixture.probability(n as u64));
            assert!(!bound.is_below(sizes[1..=n].iter().copied().sum()), "{} from {n}", row.case);
        }
    });
}

#[test]
fn a_sum_that_stops_early_holds_the_value() {
    for (row, integral, estimate, plan) in subjects() {
        for remainder_bits in [1.0, 5.0, 20.0] {
            let starved = Plan { remainder_bits, ..plan.clone() };
            let ball = sum::<Mpfr>(&integral, &estimate, &starved, &TARGET).unwrap().value.to_ball();
            let error = Ball::from_exact(&row.reference, 160) - &ball;
            assert!(ball.is_finite() && error.contains_zero(), "{}: {ball:?}", row.case);
        }
    }
}
