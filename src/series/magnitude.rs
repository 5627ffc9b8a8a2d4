//! Predicts Σ |cell| without summing it.
//!
//! A cell is sin(πp)/π times the integral of a positive function, so the sizes add up under the integral:
//!
//! ```text
//! Σ |cell| = e^(γ − λx) ∫ e^(−tx) · S(A t^β₊) · exp(B (L + t)^β₋) dt / (λ + t)
//! S(a) = Σ a^j |sin πβ₊j| / (π j!)
//! ```
//!
//! A density lacks the divisor λ + t, and a Gamma side has a power in place of its sum.

use std::f64::consts::{PI, TAU};

use super::plan::{Growth, Plan, ln_add};
use super::sides::SeriesSide;
use crate::integral::{Integral, Pole, SaddleEstimate};

/// Beyond this ln(tx) at the peak, the peak's height alone gives the logarithm of the integral.
const LN_SHARP: f64 = 14.0;
/// How far below its sum so far the integrand is dropped, in natural logarithms.
const DEPTH: f64 = 12.0;
const MAX_NODES: u32 = 3000;

/// The integral for one tail or for the density.
struct SizeIntegral<'a> {
    plan: &'a Plan,
    near: &'a SeriesSide,
    far: Option<&'a SeriesSide>,
    /// ln λ for a tail, and `None` for the density.
    ln_lambda: Option<f64>,
}

/// ln S(a), with the root mean square of the sine in place of its mean. That has a closed form.
fn ln_sine_sum(ln_a: f64, beta: f64) -> f64 {
    let a = ln_a.max(-300.0).exp();
    let (damping, mass) = (2.0 * a * (PI * beta).sin().powi(2), -(-a).exp_m1());
    let square = -(-damping).exp_m1() / 2.0 + (-damping).exp() * (a * (TAU * beta).sin() / 2.0).sin().powi(2);
    a + (square.ln() + mass.ln()) / 2.0 - PI.ln()
}

impl SizeIntegral<'_> {
    /// The logarithm of the integrand in ln t, without the near side's factor and e^(−tx).
    fn ln_common(&self, ln_t: f64) -> f64 {
        let envelope = &self.plan.envelope;
        let far = match self.far {
            Some(side) if envelope.growths[1].is_none() => -side.coefficient * ln_add(envelope.ln_length, ln_t),
            _ => envelope.terms(ln_t).0[1].exp(),
        };
        ln_t + far - self.ln_lambda.map_or(0.0, |ln_lambda| ln_add(ln_lambda, ln_t))
    }

    fn ln_integrand(&self, ln_t: f64) -> f64 {
        let near = match self.plan.envelope.growths[0] {
            Some(growth) => ln_sine_sum(growth.ln_at(ln_t), growth.beta),
            None => ((PI * self.near.coefficient).sin().abs() / PI).ln() - self.near.coefficient * ln_t,
        };
        near + self.ln_common(ln_t) - (ln_t + self.plan.envelope.ln_x).exp()
    }

    /// A Gamma near side needs a circle around t = 0. This is the best ln radius, and the circle's share.
    fn circle(&self) -> (f64, f64) {
        let shape = self.near.coefficient;
        let share = |ln_radius: f64| {
            self.ln_common(ln_radius) + (ln_radius + self.plan.envelope.ln_x).exp()
                - shape * ln_radius
                - (TAU * shape).max(1.0).ln() / 2.0
        };
        // With the radius counted in, a shape below 1 would shrink the circle to nothing.
        let ln_widest = (shape.ln() - self.plan.envelope.ln_x).min(self.near.lambda.ln());
        let radii = (0..if shape > 1.0 { 60 } else { 1 }).map(|step| ln_widest - f64::from(step) / 6.0);
        let circles = radii.map(|ln_radius| (ln_radius, share(ln_radius)));
        circles.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a radius")
    }

    fn ln_value(&self) -> f64 {
        let envelope = &self.plan.envelope;
        let (ln_start, mut ln_sum) =
            if envelope.growths[0].is_some() { (f64::NEG_INFINITY, f64::NEG_INFINITY) } else { self.circle() };
        if !envelope.ln_x.is_finite() {
            return ln_sum;
        }
        let ln_peak = envelope.peak_within(60).max(ln_start);
        if ln_peak + envelope.ln_x > LN_SHARP {
            // Here tx = β₊a + β₋b · t/(L + t), so φ = a + b − tx needs no subtraction.
            let ([ln_a, ln_b], _) = envelope.terms(ln_peak);
            let rest = (envelope.ln_length - ln_add(envelope.ln_length, ln_peak)).exp();
            let far = self.far.map_or(0.0, |side| side.one_minus_beta + side.beta * rest);
            return ln_add(ln_a + self.near.one_minus_beta.ln(), ln_b + far.ln()).exp();
        }
        let step = (-(ln_peak + envelope.ln_x) / 2.0).exp().min(0.5);
        for direction in [step, -step] {
            let nodes = (0..MAX_NODES).map(|node| ln_peak + direction * (f64::from(node) + 0.5));
            for ln_t in nodes.take_while(|ln_t| *ln_t > ln_start) {
                let ln_term = self.ln_integrand(ln_t) + step.ln();
                ln_sum = ln_add(ln_sum, ln_term);
                if ln_term < ln_sum - DEPTH {
                    break;
                }
            }
        }
        ln_sum
    }
}

impl Plan {
    /// The predicted ln Σ |term| of the whole series, whose terms are cells and constants. It may be infinite.
    pub fn ln_magnitude(&self, integral: &Integral, estimate: &SaddleEstimate) -> f64 {
        let (sides, near, far) = (&self.sides, self.orientation.near, self.orientation.far);
        let output = |ln_coefficient: f64, is_tilted: bool, is_tail: bool| {
            let lambda = |index: usize| sides[index].lambda_under(is_tilted);
            let ln_factor = |(index, growth): (usize, Option<Growth>)| match growth {
                Some(growth) => growth.ln_at(lambda(index).ln()).exp(),
                None => sides[index].coefficient * lambda(index).ln(),
            };
            let gamma: f64 = [near].into_iter().chain(far).zip(self.envelope.growths).map(ln_factor).sum();
            let ln_lambda = is_tail.then(|| lambda(near).ln());
            let sizes = SizeIntegral { plan: self, near: &sides[near], far: far.map(|far| &sides[far]), ln_lambda };
            ln_coefficient + gamma - lambda(near) * estimate.x.value.to_f64().abs() + sizes.ln_value()
        };
        let tails =
            integral.weight().poles().map(|pole| output(estimate.residue(pole).ln_abs(), pole == Pole::One, true));
        let density = (integral.weight().degree() == 0).then(|| output(estimate.scale.ln_abs(), false, false));
        let constants =
            integral.payout.poles_from(self.orientation.crossing()).map(|(pole, _)| estimate.residue(pole).ln_abs());
        let add = |sum: f64, term: f64| if sum.max(term) == f64::INFINITY { f64::INFINITY } else { ln_add(sum, term) };
        tails.chain(density).chain(constants).fold(f64::NEG_INFINITY, add)
    }
}
