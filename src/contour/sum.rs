//! Carries out a plan: the certificate, the nodes, and the residues that complete each value.

use super::certificate::{Certifier, Rule};
use super::integrand::Integrand;
use super::path::Hyperbola;
use super::piece::Gauge;
use super::plan::{Member, Plan};
use super::quadrature::integrate;
use crate::contract::{LawSetup, Setup};
use crate::effort::Effort;
use crate::error::Result;
use crate::real::{Ball, Complex, Mag, Real, Scaled, Tally};
use crate::{Error, ErrorKind};

/// How often the reach is extended while the tail is too large.
const EXTENSIONS: usize = 24;
/// The most nodes, as a multiple of the plan's.
const MAX_OVERRUN: f64 = 16.0;

/// One question's value by the contour.
pub(crate) struct Outcome<R> {
    pub value: Scaled<R>,
    pub nodes: usize,
}

/// The values of questions that differ only in their market or their x, in order of level.
pub(crate) fn sum<R: Real>(members: &[Member], plan: &Plan, effort: &Effort) -> Result<Vec<Outcome<R>>> {
    let first = members[0].question;
    let can_share = |Member { question, .. }: &Member| {
        (&question.law, &question.maturity, question.weight) == (&first.law, &first.maturity, first.weight)
            && question.market().is_some() == first.market().is_some()
            && !(first.weight.is_theta || plan.is_negligible)
    };
    if !members[1..].iter().all(can_share) {
        return Err(Error::new(ErrorKind::Unsupported, "these values cannot share one contour"));
    }
    let law = LawSetup::<R>::new(first, plan.bits);
    let setups: Vec<_> =
        members.iter().map(|member| Setup::new(member.question, &law, member.survey.is_x_zero())).collect();
    let integrand = Integrand::new(&law, &setups[0], first.weight, &plan.origin);
    let levels: Vec<_> = setups.iter().map(|setup| integrand.level(setup)).collect();
    if plan.is_negligible {
        let integral =
            Ball::within(negligible_integral(&Gauge { integrand: &integrand, level: &levels[0] }), plan.bits);
        let shares = integrand.poles.each_ref().map(|pole| Share::outside(pole, pole, plan.bits));
        return Ok(vec![Outcome {
            value: complete(&members[0], &setups[0], &integrand, integral, &shares)?,
            nodes: 0,
        }]);
    }
    let (rule, errors) = certify(&integrand, &levels, plan);
    let shares = [0, 1].map(|pole| match integrand.weight.powers()[pole] {
        -1 => Share::new(&integrand.poles[pole], plan, rule),
        _ => Share::Passed(false),
    });
    let tallies = integrate(&integrand, &levels, plan, rule, effort)?;
    let outcome = |(index, tally): (usize, Tally<R>)| {
        let (member, setup, error) = (&members[index], &setups[index], errors[index]);
        let value = complete(member, setup, &integrand, tally.value.widened(error), &shares)?;
        Ok(Outcome { value, nodes: rule.count })
    };
    tallies.into_iter().enumerate().map(outcome).collect()
}

/// The rule to use, and a bound on its error at each level.
fn certify<R: Real>(integrand: &Integrand<R>, levels: &[Ball<R>], plan: &Plan) -> (Rule, Vec<Mag>) {
    let mut rule = Rule::new(plan.step, plan.reach);
    if !R::IS_TRACKED {
        return (rule, vec![Mag::ZERO; levels.len()]);
    }
    let certifier = |index: usize| {
        let tolerance = Mag::exp(plan.ln_tolerances[index]);
        Certifier { gauge: Gauge { integrand, level: &levels[index] }, plan, tolerance }
    };
    let mut ends: Vec<_> = [0, levels.len() - 1].map(certifier).into();
    ends.truncate(levels.len());
    for extension in 0..EXTENSIONS {
        if plan.is_fixed || ends.iter().all(|end| end.tail(rule).is_below(end.tolerance.times_power_of_two(2))) {
            break;
        }
        rule.count += (1.5f64.powi(extension as i32) * (1.0 + plan.nodes / 200.0)).min(plan.nodes / 2.0 + 8.0) as usize;
    }
    let (reach, longest_step) = (rule.reach(), 1.25 * plan.step);
    // A new step rounds the reach up. An edge may grow fast beyond it, so go no further than that.
    let farthest = if plan.is_fixed { reach } else { reach + 1.001 * longest_step };
    let masses: Vec<_> = ends.iter().map(|end| end.masses(farthest)).collect();
    if !plan.is_fixed {
        let step = ends.iter().zip(&masses).map(|(end, masses)| end.step_for(*masses)).fold(longest_step, f64::min);
        rule = Rule::new(step.max(plan.step / MAX_OVERRUN), reach);
    }
    let at_ends: Vec<_> = ends.iter().zip(masses).map(|(end, masses)| end.discretisation(rule, masses)).collect();
    let error = |index: usize| {
        let discretisation = match index {
            0 => at_ends[0],
            _ if index == levels.len() - 1 => at_ends[1],
            _ => interpolate(&levels[index], [&levels[0], &levels[levels.len() - 1]], [at_ends[0], at_ends[1]]),
        };
        discretisation + certifier(index).tail(rule)
    };
    (rule, (0..levels.len()).map(error).collect())
}

/// By Hölder's inequality, the logarithm of ∫ |…| e^(−level · Re δ) is convex in the level.
fn interpolate<R: Real>(level: &Ball<R>, ends: [&Ball<R>; 2], bounds: [Mag; 2]) -> Mag {
    let (low, high) = ((level - ends[0]) / (ends[1] - ends[0])).range();
    if low >= 0.0 && high <= 1.0 { bounds[0] * (bounds[1] / bounds[0]).powf((low, high)) } else { Mag::INFINITY }
}

/// A bound on the whole integral along the vertical through z₀, on which |e^ΔE| ≤ 1.
fn negligible_integral<R: Real>(gauge: &Gauge<R>) -> Mag {
    let distance = gauge.integrand.wings[0].jumps.lambda.clone();
    let foot = gauge.place(&Complex::real(Ball::zero(distance.bits())));
    let length = distance.upper();
    let top = gauge.place(&Complex { re: Ball::zero(distance.bits()), im: distance });
    gauge.crude_weight(&foot.hull(&top, Mag::ZERO)) * length + gauge.tail(&top)
}

/// How much of a pole's residue the sum over the nodes has picked up.
enum Share<R> {
    /// The pole is outside the rectangle: on the left if true.
    Passed(bool),
    /// 1/(1 + e^(2π · turn / step)) and its complement, for a pole inside.
    Partly([Ball<R>; 2]),
}

impl<R: Real> Share<R> {
    fn new(pole: &Ball<R>, plan: &Plan, rule: Rule) -> Self {
        let gap =
            |edge: usize| -Hyperbola::<R>::new(&plan.path, plan.path.turn(edge), plan.coarse_bits).crossing + pole;
        let (left, right) = (gap(0), gap(1));
        if !(left.is_positive() && right.is_negative()) {
            return Self::outside(&left, &right, plan.bits);
        }
        let turn = Hyperbola::new(&plan.path, 0.0, plan.bits).turn_to(pole);
        let exponent = turn * Ball::pi(plan.bits) * 2 / Ball::from_f64(rule.step, 53);
        Self::Partly([exponent.exp(), (-exponent).exp()].map(|growth| (growth + 1).recip()))
    }

    /// From the pole's position relative to the left and the right edge.
    fn outside(left: &Ball<R>, right: &Ball<R>, bits: u32) -> Self {
        if left.is_negative() || right.is_positive() {
            Self::Passed(left.is_negative())
        } else {
            Self::Partly([Ball::unknown(bits), Ball::unknown(bits)])
        }
    }
}

/// The value, from the integral along the path in units of scale · e^E(z₀).
fn complete<R: Real>(
    member: &Member,
    setup: &Setup<R>,
    integrand: &Integrand<R>,
    integral: Ball<R>,
    shares: &[Share<R>; 2],
) -> Result<Scaled<R>> {
    let residue = |pole: usize| {
        let (residue, is_wanted) = (&setup.residues[pole], member.question.crossing.is_right_of(pole));
        match &shares[pole] {
            _ if residue.is_zero() => None,
            Share::Passed(is_passed) if *is_passed == is_wanted => None,
            Share::Passed(_) => Some(residue * if is_wanted { 1 } else { -1 }),
            Share::Partly([_, missed]) if is_wanted => Some(residue * missed),
            Share::Partly([taken, _]) => Some(-(residue * taken)),
        }
    };
    let (integral, peak) = (integral * &setup.scale, integrand.peak(setup));
    match member.question.weight.poles().filter_map(residue).reduce(|sum, residue| sum + residue) {
        Some(residues) => Ok((integral * peak.exp() + residues).into()),
        None => Scaled::from_exponent(integral, &peak).ok_or_else(out_of_range),
    }
}

pub(crate) fn out_of_range() -> Error {
    Error::new(ErrorKind::Unsupported, "the value is too near 0 to be written: its decimal exponent is beyond -1e18")
}
