//! Each bound on the integrand by itself, against the function that it bounds.

use proptest::prelude::*;
use proptest::sample::select;

use super::bound::{Arc, IntegrandBound};
use super::plan::Plan;
use super::subjects::{FEW_BITS, Subject, cases_of_every_law, draw};
use crate::integral::Integrand;
use crate::law::{Decay, Majorant, Ray, Region};
use crate::real::{Ball, Complex, Mag, Mpfr};
use crate::{Input, Quantity};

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
