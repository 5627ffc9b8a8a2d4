//! Starved plans, where the error of the rule dominates and a missing term in its bound shows.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::certificate::{Certifier, Rule};
use super::integrand::Integrand;
use super::path::Hyperbola;
use super::piece::{Arc, Gauge};
use super::quadrature::integrate;
use super::{Member, Plan, sum};
use crate::contract::{LawSetup, Question, Setup, Survey};
use crate::effort::Effort;
use crate::real::{Ball, Complex, Mag, Mpfr};
use crate::{Case, Exact, Input, ModelKind, Payoff, Quantity, Summation};

const FEW_BITS: Effort = Effort { goal: 30.0, summation: Summation::Naive, interrupt: None };
const MANY_BITS: Effort = Effort { goal: 110.0, ..FEW_BITS };

const QUANTITIES: &[Quantity] = {
    use Quantity::{Cdf, Delta, Gamma, Pdf, Price, Rho, Sf, Theta};
    &[Price, Delta, Gamma, Rho, Pdf, Cdf, Sf, Theta]
};

/// The same `count` values on every run.
fn draw<S: Strategy>(count: usize, strategy: S) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

fn hundredths(count: i32) -> Exact {
    Exact::from(count).over(&100.into())
}

/// α, β and λ, in hundredths.
type Side = (i32, i32, i32);

/// Cases with one side or two, and every form of the cumulant.
fn cases(quantities: &'static [Quantity]) -> impl Strategy<Value = Case> {
    use Payoff::{AssetCall, AssetPut, Call, CashCall, CashPut, Put};
    let side = || (10..200, select(&[0, 0, 20, 50, 90, 95, 100, 130, 180][..]), 110..1200);
    let kinds = select(&[ModelKind::Ts, ModelKind::Ts, ModelKind::TsPlus, ModelKind::TsMinus][..]);
    let payoffs = select(&[Call, Put, CashCall, CashPut, AssetCall, AssetPut][..]);
    let contract = (select(quantities), payoffs, 10..150, 40..220);
    let case = |(kind, plus, minus, contract): (_, Side, Side, (_, _, i32, i32))| {
        let (quantity, payoff, maturity, strike) = contract;
        let lookup = |input| match input {
            Input::AlphaP => plus.0,
            Input::BetaP => plus.1,
            Input::LambdaP => plus.2,
            Input::AlphaM => minus.0,
            Input::BetaM => minus.1,
            Input::LambdaM => minus.2,
            Input::Maturity => maturity,
            Input::Spot => 100,
            Input::Strike => strike,
            Input::X => 2 * strike - 241,
            Input::Rate => 5,
            _ => 2,
        };
        Case::new(kind, quantity, payoff, |input| Some(hundredths(lookup(input)))).unwrap()
    };
    (kinds, side(), side(), contract).prop_map(case).prop_filter("needs a sum, and fits a plain ball", |case| {
        let Subject { question, survey } = Subject::new(case);
        question.edge(survey.x_sign).unwrap().is_none() && survey.sketch.exponent(&survey.saddle) > -250.0
    })
}

struct Subject {
    question: Question,
    survey: Survey,
}

impl Subject {
    fn new(case: &Case) -> Self {
        let question = Question::new(case);
        Self { survey: Survey::new::<Mpfr>(&question).unwrap(), question }
    }

    fn member(&self) -> Member<'_> {
        Member { question: &self.question, survey: &self.survey }
    }

    /// A plan for few bits, which stands as it is.
    fn plan(&self) -> Plan {
        fixed_plan(&[self.member()])
    }

    fn ball(&self, plan: &Plan) -> Ball<Mpfr> {
        sum::<Mpfr>(&[self.member()], plan, &FEW_BITS).unwrap()[0].value.to_ball()
    }

    /// The value to far more bits than any starved plan gives.
    fn truth(&self) -> Ball<Mpfr> {
        let truth = self.ball(&Plan::new::<Mpfr>(&[self.member()], &MANY_BITS).unwrap());
        assert!(truth.accuracy_bits() > 80.0, "{:?}", self.question);
        truth
    }

    /// The integrand and its level, as the plan sees them.
    fn integrand(&self, plan: &Plan) -> (Integrand<Mpfr>, Ball<Mpfr>) {
        let law = LawSetup::new(&self.question, plan.bits);
        let setup = Setup::new(&self.question, &law, false);
        let integrand = Integrand::new(&law, &setup, self.question.weight, &plan.origin);
        let level = integrand.level(&setup);
        (integrand, level)
    }
}

/// Its path is searched as well as one for many bits would be. On a careless path one edge has all the mass.
fn fixed_plan(members: &[Member]) -> Plan {
    let mut plan = Plan::with_patience::<Mpfr>(members, &FEW_BITS, 8.0).unwrap();
    plan.is_fixed = true;
    plan
}

/// The radius over the true error. It fails unless the ball holds the truth.
fn slack(ball: &Ball<Mpfr>, truth: &Ball<Mpfr>, case: &Case) -> f64 {
    assert!(!ball.is_finite() || (truth - ball).contains_zero(), "{case}: {ball:?} misses {truth:?}");
    (ball.radius() / (truth - ball.midpoint()).lower()).to_f64()
}

/// The slack of each case's ball, in rising order, once `starve` has spoilt its plan.
fn slacks<S: Strategy>(count: usize, amounts: S, starve: impl Fn(&mut Plan, S::Value)) -> Vec<f64> {
    let one = |(case, amount)| {
        let subject = Subject::new(&case);
        let mut plan = subject.plan();
        starve(&mut plan, amount);
        slack(&subject.ball(&plan), &subject.truth(), &case)
    };
    let mut slacks: Vec<_> = draw(count, (cases(QUANTITIES), amounts)).into_iter().map(one).collect();
    slacks.sort_by(f64::total_cmp);
    slacks
}

/// An infinite ball holds everything, so containment says something only if enough are finite.
#[track_caller]
fn assert_finite(slacks: &[f64], percent: usize) {
    let finite = slacks.iter().filter(|slack| slack.is_finite()).count();
    assert!(100 * finite >= percent * slacks.len(), "only {finite} of {} balls are finite", slacks.len());
}

#[test]
fn a_ball_from_a_coarse_step_holds_the_value() {
    assert_finite(&slacks(120, 1.5..6.0, |plan, factor: f64| plan.step *= factor), 95);
}

/// A fine step shrinks the caps, which would otherwise cover for the tail.
#[test]
fn a_ball_from_a_short_reach_holds_the_value() {
    let starve = |plan: &mut Plan, (step, reach): (f64, f64)| {
        (plan.step, plan.reach) = (plan.step * step, plan.reach * reach);
    };
    assert_finite(&slacks(160, (select(&[1.0, 0.1, 0.03][..]), 0.1..0.9), starve), 90);
}

#[test]
fn a_ball_from_few_bits_holds_the_value() {
    let starve = |plan: &mut Plan, bits| {
        (plan.step, plan.reach) = (plan.step / 3.0, plan.reach + 2.0);
        (plan.bits, plan.coarse_bits) = (bits, bits);
    };
    assert_finite(&slacks(40, 53..60u32, starve), 95);
}

#[test]
fn a_ball_from_any_path_holds_the_value_wherever_the_poles_are() {
    let changes = (-1.0..1.0, 0.3..1.5, 0.3..1.5, [0.1..1.3, 0.1..1.3], 0.7..4.0, 0.5..1.2);
    let (mut slacks, mut positions) = (Vec::new(), [0; 3]);
    for (case, change) in draw(250, (cases(QUANTITIES), changes)) {
        let (shift, lean, rise, margins, step, reach): (f64, f64, f64, [f64; 2], f64, f64) = change;
        let subject = Subject::new(&case);
        let mut plan = subject.plan();
        let path = &mut plan.path;
        path.crossing += 0.3 * shift * path.rise;
        (path.lean, path.rise) = (path.lean * lean, path.rise * rise);
        path.margins = [0, 1].map(|edge| path.margins[edge] * margins[edge]);
        (plan.step, plan.reach) = (plan.step * step, plan.reach * reach);
        let ball = subject.ball(&plan);
        slacks.push(slack(&ball, &subject.truth(), &case));
        let edges = [0, 1].map(|edge| Hyperbola::<Mpfr>::new(&plan.path, plan.path.turn(edge), 53).crossing.to_f64());
        for pole in subject.question.weight.poles().filter(|_| ball.accuracy_bits() > 3.0) {
            positions[edges.iter().filter(|&&edge| edge < pole as f64 - plan.origin.z).count()] += 1;
        }
    }
    assert_finite(&slacks, 50);
    assert!(positions.iter().all(|&count| count >= 5), "poles left of, in and right of the rectangle: {positions:?}");
}

#[test]
fn every_ball_of_a_starved_ladder_holds_its_value() {
    let mut inner = Vec::new();
    for (case, step, reach) in draw(30, (cases(&QUANTITIES[..7]), 2.0..6.0f64, 0.7..1.2f64)) {
        let input = if case.quantity().has_payoff() { Input::Strike } else { Input::X };
        let rung = |percent| case.with_input(input, case.input(input).unwrap() * &hundredths(percent)).unwrap();
        let mut rungs: Vec<_> = [100, 101, 104, 107, 108].map(rung).iter().map(Subject::new).collect();
        rungs.retain(|rung| rung.survey.x_sign == Subject::new(&case).survey.x_sign);
        rungs.sort_by(|a, b| a.survey.sketch.level.total_cmp(&b.survey.sketch.level));
        let members: Vec<_> = rungs.iter().map(Subject::member).collect();
        if members.len() < 3 || !Plan::can_share::<Mpfr>(&members, &FEW_BITS) {
            continue;
        }
        let mut plan = fixed_plan(&members);
        (plan.step, plan.reach) = (plan.step * step, plan.reach * reach);
        let outcomes = sum::<Mpfr>(&members, &plan, &FEW_BITS).unwrap();
        let slacks: Vec<_> =
            rungs.iter().zip(outcomes).map(|(rung, own)| slack(&own.value.to_ball(), &rung.truth(), &case)).collect();
        inner.extend(&slacks[1..slacks.len() - 1]);
    }
    assert!(inner.len() >= 45, "{} inner rungs", inner.len());
    assert_finite(&inner, 90);
}

/// With the tail left aside, the cap is all that covers the error at the rule's upper end.
#[test]
fn rules_of_one_reach_differ_by_no_more_than_their_edges_and_caps() {
    for (case, fraction) in draw(40, (cases(&[Quantity::Pdf, Quantity::Gamma]), 0.1..0.6f64)) {
        let subject = Subject::new(&case);
        let plan = subject.plan();
        let (integrand, level) = subject.integrand(&plan);
        let tolerance = Mag::exp(plan.ln_tolerances[0]);
        let certifier = Certifier { gauge: Gauge { integrand: &integrand, level: &level }, plan: &plan, tolerance };
        let ball = |rule: Rule| {
            let tallies = integrate(&integrand, std::slice::from_ref(&level), &plan, rule, &FEW_BITS).unwrap();
            tallies[0].value.clone().widened(certifier.discretisation(rule, certifier.masses(rule.reach())))
        };
        let rule = Rule::new(plan.step, plan.reach * fraction);
        let difference = ball(rule) - ball(Rule { step: rule.step / 8.0, count: rule.count * 8 });
        assert!(difference.is_finite() && difference.contains_zero(), "{case}: {difference:?}");
    }
}

#[test]
fn a_piece_bounds_the_integrand_all_around_its_chord() {
    let offset = || [-0.3..0.3f64, -0.3..0.3f64];
    let shapes = ([-3.0..3.0f64, 1.0..6.0f64], offset(), offset(), 0.0..1.0f64);
    for (case, (start, run, detour, fraction)) in draw(150, (cases(QUANTITIES), shapes)) {
        let subject = Subject::new(&case);
        let (integrand, level) = subject.integrand(&subject.plan());
        let gauge = Gauge { integrand: &integrand, level: &level };
        let sample = |along: f64, aside: f64| {
            let [re, im] =
                [0, 1].map(|part| Ball::from_f64(start[part] + along * run[part] + aside * detour[part], 64));
            gauge.sample(Complex { re, im })
        };
        let (a, b, sagitta) = (sample(0.0, 0.0), sample(1.0, 0.0), Mag::new(detour[0].hypot(detour[1])));
        let arc = Arc { sagitta, slack: sagitta, length: Mag::ONE, is_uniform: false };
        let bound = gauge.piece(&a, &b, &a.chord(&b), &arc);
        assert!(bound.is_finite() && gauge.size_at(&sample(fraction, 0.999)).is_below(bound), "{case}");
    }
}

#[test]
fn a_ball_from_the_bound_on_a_negligible_integral_holds_the_value() {
    assert_finite(&slacks(80, Just(true), |plan, is_negligible| plan.is_negligible = is_negligible), 80);
}

#[test]
fn a_plan_that_breaks_a_hypothesis_gives_an_infinite_ball() {
    let spoilers: [fn(&mut Plan); 9] = [
        |plan| plan.path.margins[0] *= -0.5,
        |plan| plan.path.margins[1] *= -0.5,
        |plan| plan.path.margins[0] = 0.0,
        |plan| plan.path.margins[1] += std::f64::consts::TAU,
        |plan| plan.path.margins[1] = 3.1,
        |plan| plan.path.rise *= -1.0,
        |plan| plan.path.crossing = 100.0,
        |plan| plan.path.crossing = -100.0,
        |plan| plan.step *= -1.0,
    ];
    for case in draw(12, cases(QUANTITIES).prop_filter("two cuts", |case| case.model_kind() == ModelKind::Ts)) {
        let subject = Subject::new(&case);
        for (index, spoil) in spoilers.iter().enumerate() {
            let mut plan = subject.plan();
            spoil(&mut plan);
            assert!(!subject.ball(&plan).is_finite(), "spoiler {index} on {case}");
        }
    }
}

#[test]
fn questions_with_different_integrands_are_not_summed_together() {
    let theta = draw(1, cases(&[Quantity::Theta])).remove(0);
    let [theta, price, rho] = [Quantity::Theta, Quantity::Price, Quantity::Rho]
        .map(|quantity| Subject::new(&theta.with_quantity(quantity).unwrap()));
    for members in [[theta.member(); 2], [price.member(), rho.member()]] {
        assert!(sum::<Mpfr>(&members, &fixed_plan(&members), &FEW_BITS).is_err());
    }
}

/// The true error oscillates and may be next to 0, so tightness is a claim about quantiles.
#[track_caller]
fn assert_tight(slacks: &[f64], median: f64, ninth_decile: f64) {
    let found = (slacks[slacks.len() / 2], slacks[slacks.len() * 9 / 10]);
    assert!(found.0 < median && found.1 < ninth_decile, "{found:?}");
}

#[test]
fn the_radius_from_a_coarse_step_is_near_the_true_error() {
    let starve = |plan: &mut Plan, factor: f64| plan.step *= factor;
    assert_tight(&slacks(60, 1.1..1.5, starve), 1e3, 1e5);
}

#[test]
fn the_radius_from_a_short_reach_is_near_the_true_error() {
    let starve = |plan: &mut Plan, factor: f64| (plan.step, plan.reach) = (plan.step / 2.0, plan.reach * factor);
    assert_tight(&slacks(60, 0.6..0.85, starve), 50.0, 1e3);
}
