//! For tests only: integrals with independent values, on which a plan can be spoilt.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::bound::IntegrandBound;
use super::plan::{Member, Plan};
use crate::contract::Case;
use crate::integral::{Integral, Integrand, SaddleEstimate};
use crate::real::{Ball, Interval, Mag, Mpfr};
use crate::reference_rows::{self, ReferenceRow};
use crate::target::Target;

pub(super) const FEW_BITS: Target = Target::unlimited(30.0);

/// The same `count` values on every run.
pub(super) fn draw<S: Strategy>(count: usize, strategy: S) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

#[derive(Debug)]
pub(super) struct Subject {
    pub group: String,
    pub case: Case,
    pub integral: Integral,
    pub estimate: SaddleEstimate,
    /// The oracle's value, which has far more bits than any starved plan gives.
    pub truth: Ball<Mpfr>,
}

/// The rows that need a sum, and whose values fit a plain ball.
pub(super) fn subjects(rows: impl IntoIterator<Item = ReferenceRow>) -> Vec<Subject> {
    let subject = |row: ReferenceRow| {
        let [of_weight, of_x] = row.weight_and_x().each_ref().map(Integral::new);
        let (integral, ReferenceRow { group, case, reference }) = (of_weight.at(of_x.payout.argument), row);
        let estimate = SaddleEstimate::new::<Mpfr>(&integral).unwrap();
        let truth = Ball::<Mpfr>::from_exact(&reference, 160);
        let truth = truth.clone().widened(truth.upper() * Mag::new(1e-35));
        let needs_sum = integral.closed_form(estimate.x.sign).unwrap().is_none() && estimate.exponent > -250.0;
        needs_sum.then_some(Subject { group, case, integral, estimate, truth })
    };
    rows.into_iter().filter_map(subject).collect()
}

pub(super) static MILD: LazyLock<Vec<Subject>> = LazyLock::new(|| subjects(reference_rows::mild()));

pub(super) static FAMILY: LazyLock<Vec<Subject>> = LazyLock::new(|| subjects(reference_rows::mild_family()));

pub(super) static RISK: LazyLock<Vec<Subject>> = LazyLock::new(|| subjects(reference_rows::mild_risk()));

impl Subject {
    pub fn member(&self) -> Member<'_> {
        Member { integral: &self.integral, estimate: &self.estimate }
    }

    /// Runs `test` on the integrand as a plan sees it. It also gets the factor from such an integral to a value.
    pub fn with_bound<T>(&self, plan: &Plan, test: impl FnOnce(IntegrandBound<Mpfr>, Ball<Mpfr>) -> T) -> T {
        let law = self.integral.law_balls(plan.bits);
        let payout = self.integral.payout_balls(&law, self.estimate.is_x_zero());
        let balls = Integrand::new(
            &law.cumulant,
            &self.integral.weight_balls(&law, &payout),
            &plan.origin.locate(&law.cumulant.strip, plan.bits),
        );
        let (intervals, tilted_x) = (balls.map(&Interval::around), balls.tilted_x(&payout.reduced_x));
        let unit = balls.exponent_at_origin(&payout.reduced_x).exp() * &payout.scale;
        test(IntegrandBound { balls: &balls, intervals: &intervals, tilted_x: &tilted_x }, unit)
    }

    /// The radius over the true error. It fails unless the ball holds the truth.
    #[track_caller]
    pub fn slack(&self, ball: &Ball<Mpfr>) -> f64 {
        let Self { case, truth, .. } = self;
        assert!(!ball.is_finite() || (truth - ball).contains_zero(), "{case}: {ball:?} misses {truth:?}");
        (ball.radius() / (truth - ball.midpoint()).lower().max(truth.radius())).to_f64()
    }
}

/// An infinite ball holds everything, so containment says something only if enough are finite.
#[track_caller]
pub(super) fn assert_finite(slacks: &[f64], percent: usize) {
    let finite = slacks.iter().filter(|slack| slack.is_finite()).count();
    assert!(slacks.len() >= 20, "only {} balls", slacks.len());
    assert!(100 * finite >= percent * slacks.len(), "only {finite} of {} balls are finite", slacks.len());
}

/// Any of the mild cases that `is_wanted` admits.
pub(super) fn cases_where(is_wanted: impl Fn(&Subject) -> bool) -> impl Strategy<Value = &'static Subject> {
    select(MILD.iter().filter(|subject| subject.group == "single" && is_wanted(subject)).collect::<Vec<_>>())
}

pub(super) fn cases() -> impl Strategy<Value = &'static Subject> {
    cases_where(|_| true)
}

/// Any of the mild cases of the other laws in this group.
pub(super) fn cases_of(group: &str) -> impl Strategy<Value = &'static Subject> + use<> {
    select(FAMILY.iter().filter(|subject| subject.group == group).collect::<Vec<_>>())
}

/// Any of the mild cases of any law.
pub(super) fn cases_of_every_law() -> impl Strategy<Value = &'static Subject> {
    prop_oneof![1 => cases(), 3 => select(FAMILY.iter().collect::<Vec<_>>()), 3 => risks(|_| true)]
}

/// Any of the mild derivatives and double poles that `is_wanted` admits.
pub(super) fn risks<F: Fn(&Subject) -> bool>(is_wanted: F) -> impl Strategy<Value = &'static Subject> + use<F> {
    select(RISK.iter().filter(|subject| subject.group != "at-atom" && is_wanted(subject)).collect::<Vec<_>>())
}
