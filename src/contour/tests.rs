//! Starved plans, where the error of the rule dominates and a missing term in its bound shows.
//! The true values are the Arb oracle's.

use proptest::prelude::*;
use proptest::sample::select;

use super::certificate::Certifier;
use super::path::Hyperbola;
use super::plan::{HyperbolaPlan, Member, Plan, Route};
use super::quadrature::integrate;
use super::rule::Rule;
use super::rungs::Rungs;
use super::subjects::{FAMILY, FEW_BITS, MILD, Subject, assert_finite, cases, cases_of, cases_where, draw, risks};
use super::sum::sum;
use crate::integral::{Integral, SaddleEstimate};
use crate::real::{Ball, Mag, Mpfr};
use crate::{Input, ModelKind, Quantity};

fn has_brownian_part(subject: &Subject) -> bool {
    subject.integral.law.as_sides().is_none()
}

/// Whether a side has β = 3/2, whose shifted form takes a square root.
fn has_shifted_root(subject: &Subject) -> bool {
    [Input::BetaP, Input::BetaM].iter().any(|&beta| subject.case.input(beta).is_some_and(|beta| beta.to_f64() == 1.5))
}

/// A plan for few bits, which stands as it is. Its path is searched as well as one for many bits would be, since on a
/// careless path one edge has all the mass. The search is paid for in nodes, which at so few bits are cheap light ones.
fn fixed_plan(members: &[Member]) -> Plan {
    let mut plan = Plan::on_hyperbola::<Mpfr>(members, &FEW_BITS, 20.0).unwrap();
    route(&mut plan).is_fixed = true;
    plan
}

fn route(plan: &mut Plan) -> &mut HyperbolaPlan {
    match &mut plan.route {
        Route::Hyperbola(route) => route,
        other => panic!("{other:?} has no hyperbola"),
    }
}

fn ball(subject: &Subject, plan: &Plan) -> Ball<Mpfr> {
    sum::<Mpfr>(&[subject.member()], plan, &FEW_BITS).unwrap()[0].value.to_ball()
}

/// The slack of each drawn case's ball, in rising order, once `starve` has spoilt its plan by the drawn amount.
fn slacks<A>(drawn: Vec<(&Subject, A)>, starve: impl Fn(&mut Plan, A)) -> Vec<f64> {
    let slack = |(subject, amount): (&Subject, A)| {
        let mut plan = fixed_plan(&[subject.member()]);
        starve(&mut plan, amount);
        subject.slack(&ball(subject, &plan))
    };
    let mut slacks: Vec<_> = drawn.into_iter().map(slack).collect();
    slacks.sort_by(f64::total_cmp);
    slacks
}

fn scale_step_and_reach(plan: &mut Plan, (step, reach): (f64, f64)) {
    route(plan).step *= step;
    route(plan).reach *= reach;
}

fn coarse_steps() -> impl Strategy<Value = (f64, f64)> {
    (1.5..6.0, Just(1.0))
}

/// A fine step shrinks the caps, which would otherwise cover for the tail.
fn short_reaches() -> impl Strategy<Value = (f64, f64)> {
    (select(&[1.0, 0.1, 0.03][..]), 0.1..0.9)
}

/// The rule's own error is made small, so that rounding dominates.
fn give_few_bits(plan: &mut Plan, bits: u32) {
    route(plan).step /= 3.0;
    route(plan).reach += 2.0;
    route(plan).coarse_bits = bits;
    plan.bits = bits;
}

#[test]
fn a_ball_from_a_coarse_step_holds_the_value() {
    assert_finite(&slacks(draw(120, (cases(), coarse_steps())), scale_step_and_reach), 95);
}

#[test]
fn a_ball_from_a_short_reach_holds_the_value() {
    assert_finite(&slacks(draw(160, (cases(), short_reaches())), scale_step_and_reach), 90);
}

#[test]
fn a_ball_from_few_bits_holds_the_value() {
    let jumps_alone = cases_where(|subject| !has_brownian_part(subject));
    assert_finite(&slacks(draw(40, (jumps_alone, 53..60u32)), give_few_bits), 95);
}

#[test]
fn with_a_brownian_part_a_starved_ball_holds_the_value() {
    let cases = || cases_where(has_brownian_part);
    assert_finite(&slacks(draw(80, (cases(), coarse_steps())), scale_step_and_reach), 95);
    assert_finite(&slacks(draw(160, (cases(), short_reaches())), scale_step_and_reach), 95);
    assert_finite(&slacks(draw(30, (cases(), 53..60u32)), give_few_bits), 70);
}

#[test]
fn for_each_further_law_a_starved_ball_holds_the_value() {
    for group in ["nig", "nts", "kou", "merton", "beta-below-0", "atom", "untempered", "sato"] {
        assert_finite(&slacks(draw(30, (cases_of(group), coarse_steps())), scale_step_and_reach), 85);
        assert_finite(&slacks(draw(60, (cases_of(group), short_reaches())), scale_step_and_reach), 70);
    }
}

#[test]
fn a_starved_ball_of_a_derivative_holds_the_value() {
    let cases = || risks(|subject| subject.case.wrt().is_some());
    assert_finite(&slacks(draw(200, (cases(), coarse_steps())), scale_step_and_reach), 85);
    assert_finite(&slacks(draw(400, (cases(), short_reaches())), scale_step_and_reach), 70);
}

/// With a coarse step, the nodes pick up much of both terms of the residue.
#[test]
fn a_starved_ball_with_a_double_pole_holds_the_value() {
    let cases = || risks(|subject| subject.group == "put");
    assert_finite(&slacks(draw(100, (cases(), (1.0..4.0, Just(1.0)))), scale_step_and_reach), 85);
    assert_finite(&slacks(draw(100, (cases(), short_reaches())), scale_step_and_reach), 70);
}

/// The value itself goes first, so the bound for a derivative is never that of the first weight.
#[test]
fn a_derivative_holds_its_value_beside_the_others_on_a_starved_path() {
    let amounts = prop_oneof![coarse_steps(), short_reaches()];
    let slack = |(subject, amounts): (&Subject, (f64, f64))| {
        let parameters = subject.case.model().parameters().iter().map(|(input, _)| Some(input));
        let others = [None]
            .into_iter()
            .chain(parameters)
            .map(|wrt| Integral::new(&subject.case.clone().differentiated(wrt).unwrap()));
        let others: Vec<_> = others
            .filter(|other| {
                other.can_share_nodes_with(&subject.integral) && other.weight() != subject.integral.weight()
            })
            .map(|other| (SaddleEstimate::new::<Mpfr>(&other).unwrap(), other))
            .filter(|(estimate, other)| !other.is_divergent() && matches!(other.closed_form(estimate.x.sign), Ok(None)))
            .collect();
        let others = others.iter().map(|(estimate, integral)| Member { integral, estimate });
        let members: Vec<_> = others.chain([subject.member()]).collect();
        let mut plan = fixed_plan(&members);
        scale_step_and_reach(&mut plan, amounts);
        subject.slack(&sum::<Mpfr>(&members, &plan, &FEW_BITS).unwrap().pop().unwrap().value.to_ball())
    };
    let drawn = draw(200, (risks(|subject| subject.case.wrt().is_some()), amounts));
    assert_finite(&drawn.into_iter().map(slack).collect::<Vec<_>>(), 70);
}

/// With a fine step, all that the nodes beyond a short reach add must lie within the two tails.
#[test]
fn the_tail_of_a_law_with_an_atom_bounds_what_a_longer_rule_adds() {
    let is_normal = |subject: &&Subject| subject.case.model_kind() == ModelKind::Merton && subject.group == "atom";
    let merton = select(FAMILY.iter().filter(is_normal).collect::<Vec<_>>());
    assert_finite(&slacks(draw(150, (merton, (Just(0.02), 0.05..0.9))), scale_step_and_reach), 80);
}

#[test]
fn with_the_shifted_square_root_a_starved_ball_holds_the_value() {
    let cases = || cases_where(|subject| has_shifted_root(subject) && !has_brownian_part(subject));
    assert_finite(&slacks(draw(40, (cases(), coarse_steps())), scale_step_and_reach), 95);
    assert_finite(&slacks(draw(60, (cases(), short_reaches())), scale_step_and_reach), 95);
    let few_bits = |plan: &mut Plan, bits| {
        give_few_bits(plan, bits);
        route(plan).reach -= 1.0;
    };
    assert_finite(&slacks(draw(40, (cases(), 53..60u32)), few_bits), 95);
}

#[test]
fn a_ball_from_any_path_holds_the_value_wherever_the_poles_are() {
    let changes = (-1.0..1.0, 0.3..1.5, 0.3..1.5, [0.1..1.3, 0.1..1.3], 0.7..4.0, 0.5..1.2);
    let mut slacks = Vec::new();
    let mut positions = [0; 3];
    for (subject, change) in draw(250, (cases(), changes)) {
        let (shift, lean, rise, margins, step, reach): (f64, f64, f64, [f64; 2], f64, f64) = change;
        let mut plan = fixed_plan(&[subject.member()]);
        scale_step_and_reach(&mut plan, (step, reach));
        let path = &mut route(&mut plan).path;
        path.hyperbola.crossing += 0.3 * shift * path.hyperbola.rise;
        path.hyperbola.lean *= lean;
        path.hyperbola.rise *= rise;
        path.margins = [0, 1].map(|edge| path.margins[edge] * margins[edge]);
        let edges = [0, 1].map(|edge| Hyperbola::<Ball<Mpfr>>::new(path, path.turn(edge), 53).crossing.to_f64());
        let ball = ball(subject, &plan);
        slacks.push(subject.slack(&ball));
        let weight = &subject.estimate.integrand.weight;
        for pole in weight.kind.poles().filter(|_| ball.accuracy_bits() > 3.0) {
            positions[edges.iter().filter(|&&edge| edge < weight.pole(pole).value).count()] += 1;
        }
    }
    assert_finite(&slacks, 50);
    assert!(positions.iter().all(|&count| count >= 5), "poles left of, in and right of the rectangle: {positions:?}");
}

#[test]
fn every_ball_of_a_starved_ladder_holds_its_value() {
    let ladders = MILD.chunk_by(|a, b| a.group == b.group).filter(|ladder| ladder[0].group != "single");
    let mut inner = Vec::new();
    for (ladder, amounts) in ladders.zip(draw(40, (2.0..6.0f64, 0.7..1.2f64))) {
        let mut rungs: Vec<_> =
            ladder.iter().filter(|rung| rung.estimate.x.sign == ladder[0].estimate.x.sign).collect();
        rungs.sort_by(|a, b| a.estimate.reduced_x.total_cmp(&b.estimate.reduced_x));
        let members: Vec<_> = rungs.iter().map(|rung| rung.member()).collect();
        if members.len() < 3 || !Plan::can_share::<Mpfr>(&members, &FEW_BITS) {
            continue;
        }
        let mut plan = fixed_plan(&members);
        scale_step_and_reach(&mut plan, amounts);
        let outcomes = sum::<Mpfr>(&members, &plan, &FEW_BITS).unwrap();
        let slacks: Vec<_> = rungs.iter().zip(outcomes).map(|(rung, own)| rung.slack(&own.value.to_ball())).collect();
        inner.extend(&slacks[1..slacks.len() - 1]);
    }
    assert!(inner.len() >= 45, "{} inner rungs", inner.len());
    assert_finite(&inner, 90);
}

/// With the tail left aside, the cap is all that covers the error at the rule's upper end.
#[test]
fn rules_of_one_reach_differ_by_no_more_than_their_edges_and_caps() {
    let without_poles = cases_where(|subject| subject.integral.weight().poles().count() == 0);
    for (subject, fraction) in draw(40, (without_poles, 0.1..0.6f64)) {
        let mut plan = fixed_plan(&[subject.member()]);
        let route = route(&mut plan).clone();
        subject.with_bound(&plan, |bound, _| {
            let integrand = bound.balls;
            let law = subject.integral.law_balls(plan.bits);
            let payouts = [subject.integral.payout_balls(&law, subject.estimate.is_x_zero())];
            let origin = plan.origin.locate(&law.cumulant.strip, plan.bits);
            let rungs = Rungs::new(&[subject.member()], &law, &payouts, integrand, &origin);
            let certifier = Certifier { bound, plan: &route, tolerance: Mag::exp(route.ln_tolerances[0]) };
            let ball = |rule: Rule| {
                let sum = integrate(integrand, &rungs, None, (&plan, &route), rule, &FEW_BITS).unwrap().remove(0);
                sum.widened(certifier.discretisation(rule, certifier.masses(rule.reach())))
            };
            let rule = Rule::new(route.step, route.reach * fraction);
            let difference = ball(rule) - ball(Rule { step: rule.step / 8.0, count: rule.count * 8 });
            assert!(difference.is_finite() && difference.contains_zero(), "{}: {difference:?}", subject.case);
        });
    }
}

#[test]
fn a_ball_from_the_bound_on_a_negligible_integral_holds_the_value() {
    assert_finite(&slacks(draw(80, (cases(), Just(Route::Negligible))), |plan, route| plan.route = route), 80);
}

#[test]
fn a_plan_that_breaks_a_hypothesis_gives_an_infinite_ball() {
    let spoilers: [fn(&mut Plan); 11] = [
        |plan| route(plan).path.margins[0] *= -0.5,
        |plan| route(plan).path.margins[1] *= -0.5,
        |plan| route(plan).path.margins[0] = 0.0,
        |plan| route(plan).path.margins[1] += std::f64::consts::TAU,
        |plan| route(plan).path.margins[1] = 3.1,
        |plan| route(plan).path.hyperbola.rise *= -1.0,
        |plan| route(plan).path.hyperbola.crossing = 100.0,
        |plan| route(plan).path.hyperbola.crossing = -100.0,
        |plan| route(plan).step *= -1.0,
        |plan| plan.origin = plan.origin.clone().moved(100.0),
        |plan| plan.origin = plan.origin.clone().moved(-100.0),
    ];
    for subject in draw(12, cases_where(|subject| subject.case.model_kind() == ModelKind::Ts)) {
        for (index, spoil) in spoilers.iter().enumerate() {
            let mut plan = fixed_plan(&[subject.member()]);
            spoil(&mut plan);
            assert!(!ball(subject, &plan).is_finite(), "spoiler {index} on {}", subject.case);
        }
    }
}

#[test]
fn integrals_with_different_integrands_are_not_summed_together() {
    let case = &MILD.iter().find(|subject| subject.case.quantity() == Quantity::Theta).unwrap().case;
    let integrals = [Quantity::Theta, Quantity::Price, Quantity::Rho]
        .map(|quantity| Integral::new(&case.with_quantity(quantity).unwrap()));
    let estimates = integrals.each_ref().map(|integral| SaddleEstimate::new::<Mpfr>(integral).unwrap());
    let [theta, price, rho] =
        [0, 1, 2].map(|index| Member { integral: &integrals[index], estimate: &estimates[index] });
    for members in [[theta; 2], [price, rho]] {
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
    assert_tight(&slacks(draw(60, (cases(), (1.1..1.5, Just(1.0)))), scale_step_and_reach), 1e3, 1e5);
}

#[test]
fn the_radius_from_a_short_reach_is_near_the_true_error() {
    let jumps_alone = cases_where(|subject| !has_brownian_part(subject));
    assert_tight(&slacks(draw(60, (jumps_alone, (Just(0.5), 0.6..0.85))), scale_step_and_reach), 50.0, 1e3);
}
