//! Starved plans, where the error of the rule dominates and a missing term in its bound shows.
//! The true values are the Arb oracle's.

use proptest::prelude::*;
use proptest::sample::select;

use super::bound::{Arc, IntegrandBound};
use super::certificate::Certifier;
use super::path::Hyperbola;
use super::plan::{HyperbolaPlan, Member, Plan, Route};
use super::quadrature::integrate;
use super::rule::Rule;
use super::rungs::Rungs;
use super::subjects::{FAMILY, FEW_BITS, MILD, RISK, Subject, assert_finite, draw};
use super::sum::sum;
use crate::integral::{Integral, Integrand, SaddleEstimate};
use crate::law::{Decay, Majorant, Ray, Region};
use crate::real::{Ball, Complex, Mag, Mpfr};
use crate::{Input, ModelKind, Quantity};

/// Any of the mild cases that `is_wanted` admits.
fn cases_where(is_wanted: impl Fn(&Subject) -> bool) -> impl Strategy<Value = &'static Subject> {
    select(MILD.iter().filter(|subject| subject.group == "single" && is_wanted(subject)).collect::<Vec<_>>())
}

fn cases() -> impl Strategy<Value = &'static Subject> {
    cases_where(|_| true)
}

/// Any of the mild cases of the other laws in this group.
fn cases_of(group: &str) -> impl Strategy<Value = &'static Subject> + use<> {
    select(FAMILY.iter().filter(|subject| subject.group == group).collect::<Vec<_>>())
}

/// Any of the mild cases of any law.
fn cases_of_every_law() -> impl Strategy<Value = &'static Subject> {
    prop_oneof![1 => cases(), 3 => select(FAMILY.iter().collect::<Vec<_>>()), 3 => risks(|_| true)]
}

/// Any of the mild derivatives and double poles that `is_wanted` admits.
fn risks<F: Fn(&Subject) -> bool>(is_wanted: F) -> impl Strategy<Value = &'static Subject> + use<F> {
    select(RISK.iter().filter(|subject| subject.group != "at-atom" && is_wanted(subject)).collect::<Vec<_>>())
}

fn has_brownian_part(subject: &Subject) -> bool {
    subject.integral.law.as_sides().is_none()
}

/// Whether a side has β = 3/2, whose shifted form takes a square root.
fn has_shifted_root(subject: &Subject) -> bool {
    [Input::BetaP, Input::BetaM].iter().any(|&beta| subject.case.input(beta).is_some_and(|beta| beta.to_f64() == 1.5))
}

/// A plan for few bits, which stands as it is. Its path is searched as well as one for many bits would be, since on a
/// careless path one edge has all the mass.
fn fixed_plan(members: &[Member]) -> Plan {
    let mut plan = Plan::on_hyperbola::<Mpfr>(members, &FEW_BITS, 8.0).unwrap();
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

/// A part that is about to appear is the whole of the factor, and the law itself has no branch point there.
#[test]
fn the_bound_of_an_emerging_part_holds_and_is_infinite_across_its_branch_point() {
    let kou = crate::Kou { sigma: "0.2", intensity: 0, p_up: "0.3", eta_p: 4, eta_m: 3 }.build().unwrap();
    let case = crate::Case::of_law(&kou, Quantity::Pdf, 1, 0).unwrap().with_wrt(Input::Intensity).unwrap();
    let row = crate::reference_rows::ReferenceRow { group: String::new(), case, reference: 1.into() };
    let subject = &super::subjects::subjects([row])[0];
    subject.with_bound(&Plan::negligible::<Mpfr>(&subject.estimate, &FEW_BITS), |bound, _| {
        for (start, tau) in draw(200, ([-9.0..9.0f64, 0.01..3.0f64], select(&[0.0, 0.5, 3.0][..]))) {
            assert_sizes_hold(&bound, start, tau, subject);
        }
        let is_finite = |re: f64| bound.weight(&Region::around(&point([re, 0.0]))).is_finite();
        assert_eq!([-9.0, 0.0, 9.0].map(is_finite), [false, true, false]);
    });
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
                let sum = integrate(integrand, &rungs, (&plan, &route), rule, &FEW_BITS).unwrap().remove(0);
                sum.widened(certifier.discretisation(rule, certifier.masses(rule.reach())))
            };
            let rule = Rule::new(route.step, route.reach * fraction);
            let difference = ball(rule) - ball(Rule { step: rule.step / 8.0, count: rule.count * 8 });
            assert!(difference.is_finite() && difference.contains_zero(), "{}: {difference:?}", subject.case);
        });
    }
}

fn point([re, im]: [f64; 2]) -> Complex<Mpfr> {
    Complex { re: Ball::from_f64(re, 64), im: Ball::from_f64(im, 64) }
}

fn cumulant_and_weight(bound: &IntegrandBound<Mpfr>, delta: &Complex<Mpfr>) -> [Complex<Mpfr>; 2] {
    let mut factors = Vec::new();
    let reduced = bound.balls.at(delta, std::slice::from_ref(&bound.balls.weight), &mut factors);
    [reduced, bound.balls.weight.times_powers(factors.remove(0).unwrap_or(point([1.0, 0.0])), delta)]
}

#[test]
fn a_piece_bounds_the_integrand_all_around_its_chord() {
    let offset = || [-0.3..0.3f64, -0.3..0.3f64];
    let shapes = ([-3.0..3.0f64, 1.0..6.0f64], offset(), prop_oneof![offset(), Just([0.0; 2])], 0.0..1.0f64);
    for (subject, (start, run, detour, fraction)) in draw(2400, (cases_of_every_law(), shapes)) {
        subject.with_bound(&Plan::negligible::<Mpfr>(&subject.estimate, &FEW_BITS), |bound, _| {
            let at = |along: f64, aside: f64| {
                point([0, 1].map(|part| start[part] + along * run[part] + aside * detour[part]))
            };
            let (a, b) = (bound.sample(at(0.0, 0.0)), bound.sample(at(1.0, 0.0)));
            let sagitta = Mag::new(detour[0].hypot(detour[1]) + 1e-12);
            let arc = Arc { sagitta, slack: sagitta, length: Mag::ONE, is_uniform: false };
            let piece = bound.piece(&a, &b, &a.chord(&b), &arc);
            let inside = at(fraction, 0.999);
            let [_, weight] = cumulant_and_weight(&bound, &inside);
            assert!(
                (piece.is_finite() || subject.group != "single")
                    && (bound.sample(inside).size * weight.lower()).is_below(piece),
                "{}",
                subject.case
            );
        });
    }
}

/// By Taylor's theorem, |ψ(δ + h) − 2ψ(δ) + ψ(δ − h)| is at most |h|² times the largest |ψ″| between those points.
#[test]
fn the_second_derivative_bounds_a_second_difference() {
    let shapes = ([-3.0..3.0f64, 0.5..6.0f64], [-0.1..0.1f64, -0.1..0.1f64]);
    for (subject, (middle, step)) in draw(2400, (cases_of_every_law(), shapes)) {
        subject.with_bound(&Plan::negligible::<Mpfr>(&subject.estimate, &FEW_BITS), |bound, _| {
            let (middle, step) = (point(middle), point(step));
            let ends = [middle.clone() - &step, middle.clone() + &step];
            let region = Region::around(&ends[0]).hull(&Region::around(&ends[1]), Mag::ZERO);
            let psi = |delta| bound.balls.cumulant.at(delta);
            let difference = psi(&ends[0]) + &psi(&ends[1]) - &psi(&middle) - &psi(&middle);
            let most = bound.intervals.cumulant.second_derivative(&region) * step.upper() * step.upper();
            assert!(most.is_finite() && !most.is_below(difference.lower()), "{}", subject.case);
        });
    }
}

/// Each bound of the law and of the weight, against the function that it bounds at points along both rays.
#[test]
fn the_bounds_of_the_parts_and_the_weight_hold_along_both_rays() {
    let heights = prop_oneof![0.01..3.0f64, 3.0..60.0f64];
    for (subject, (re, t)) in draw(2400, (cases_of_every_law(), (-30.0..30.0f64, heights))) {
        subject.with_bound(&Plan::negligible::<Mpfr>(&subject.estimate, &FEW_BITS), |bound, _| {
            for tau in [0.0, 0.01, 0.5, 3.0, 20.0f64] {
                assert_sizes_hold(&bound, [re, t], tau, subject);
                assert_decays_hold(&bound, [re, t], tau, subject);
            }
        });
    }
}

fn assert_sizes_hold(bound: &IntegrandBound<Mpfr>, start: [f64; 2], tau: f64, subject: &Subject) {
    let (cumulant, case) = (&bound.intervals.cumulant, &subject.case);
    let (first, [re, t]) = (Region::around(&point(start)), start);
    let ends =
        [(Ray::Upwards, [re, t * tau.exp()]), (Ray::Sideways, [re + t * tau, t]), (Ray::Sideways, [re - t * tau, t])];
    for (ray, at) in ends {
        let region = if tau == 0.0 { first } else { first.rays(ray) };
        let majorants = [cumulant.size(&region), bound.intervals.weight.size(&region, cumulant)];
        let values = cumulant_and_weight(bound, &point(at));
        for (majorant, value) in majorants.iter().zip(&values) {
            let growth = (1.0 + tau).powi(majorant.degree as i32) * (majorant.growth.to_f64() * tau).exp();
            assert!(!(majorant.size * Mag::new(growth * (1.0 + 1e-12))).is_below(value.lower()), "{case} at {at:?}");
        }
        let change = (bound.balls.cumulant.at(&point(start)) - &values[0]).lower().to_f64();
        let slope = cumulant.slope_above(first.altitude()).map_or(f64::INFINITY, Mag::to_f64);
        assert!(tau == 0.0 || change <= slope * (at[0] - re).hypot(at[1] - t), "{case} at {at:?}");
    }
}

fn assert_decays_hold(bound: &IntegrandBound<Mpfr>, start: [f64; 2], tau: f64, subject: &Subject) {
    let (cumulant, case) = (&bound.intervals.cumulant, &subject.case);
    let first = Region::around(&point(start));
    let above = bound.balls.cumulant.at(&point([start[0], start[1] * tau.exp()]));
    let integral = |power: f64| if power == 0.0 { tau } else { (power * tau).exp_m1() / power };
    let promise =
        |decay: &Decay| decay.rate.to_f64() * integral(decay.power.to_f64()) * (1.0 - 1e-9) - decay.rise.to_f64();
    let promised: f64 = cumulant.decays_upwards(&first).unwrap().iter().map(promise).sum();
    let fall = (bound.balls.cumulant.at(&point(start)).re - &above.re).supremum();
    assert!(fall >= promised, "{case}: from {start:?} to τ = {tau}, {fall} < {promised}");

    if let Some((jumps, atom)) = cumulant.jump_decay(&first).zip(bound.balls.cumulant.atom()) {
        let transform = above.shifted(&atom.count).lower();
        assert!(!(jumps.size * Mag::exp(-jumps.rate.to_f64() * tau)).is_below(transform), "{case} from {start:?}");
        assert_sizes_around_atom_hold(bound, start, tau, subject);
        assert!(transform.to_f64() - atom.count.to_f64() <= jumps.share.ln() + 1e-9, "{case} from {start:?}");
    }
}

/// The bounds on the atom's own weight, and on what the weight exceeds that by, over the bound on the jump transform.
fn assert_sizes_around_atom_hold(bound: &IntegrandBound<Mpfr>, start: [f64; 2], tau: f64, subject: &Subject) {
    let (Integrand { cumulant, weight, .. }, balls) = (bound.intervals, bound.balls);
    let first = Region::around(&point(start));
    let (jumps, count) = (cumulant.jump_decay(&first).unwrap(), balls.cumulant.atom().unwrap().count);
    if weight.kind.wrt().is_none() || weight.kind.degree() != 0 {
        return;
    }
    let delta = point([start[0], start[1] * tau.exp()]);
    let coefficients = balls.weight.numerator_of_atom(&balls.cumulant, &count).unwrap();
    let of_atom = coefficients.iter().rev().fold(point([0.0; 2]), |sum, own| (sum * &delta).shifted(own));
    let excess = (cumulant_and_weight(bound, &delta)[1].clone() - &of_atom).lower();
    let at = |majorant: Majorant| {
        majorant.size
            * Mag::new((1.0 + tau).powi(majorant.degree as i32) * (majorant.growth.to_f64() * tau).exp() * 1.001)
    };
    let rays = first.rays(Ray::Upwards);
    assert!(!at(weight.size_of_atom(&rays, cumulant, jumps.count)).is_below(of_atom.lower()), "{}", subject.case);
    let transform = jumps.size * Mag::exp(-jumps.rate.to_f64() * tau);
    let beside = at(weight.size_beside_atom(&rays, cumulant, jumps.count + jumps.size));
    assert!(!(beside * transform).is_below(excess), "{} from {start:?}", subject.case);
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
