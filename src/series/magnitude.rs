//! Predicts Σ |cell| without summing it. It is for the diagnostics, and is closer than the forecast that a plan needs.
//!
//! A cell is sin(πp)/π times the integral of a positive function, so the sizes add up under the integral. For a tail,
//!
//! ```text
//! Σ |cell| = e^(γ − λx) ∫ e^(−tx) · S(A t^β₊) · exp(B (L + t)^β₋) dt / (λ + t)
//! S(a) = Σ a^j |sin πβ₊j| / (π j!)
//! ```
//!
//! A density lacks the divisor λ + t, and a Gamma side has a power in place of its sum. The integral is taken by the
//! midpoint rule in ln t. For a Gamma side, the field `coefficient` is its shape αT.

use std::f64::consts::{PI, TAU};

use super::plan::Plan;
use super::sides::SeriesSide;
use super::size_exponent::{FAR, NEAR, PowerTerm, SizeExponent, ln_add};
use crate::integral::{Integral, Pole, SaddleEstimate};

/// Beyond this ln(tx) at the peak, the peak's height alone gives the logarithm of the integral.
const LN_SHARP_PEAK: f64 = 14.0;
/// The bisections that place the peak as well as doubles can.
const PEAK_BISECTIONS: u32 = 60;
/// The midpoint rule stops at a term that is e^−this of the sum so far, or after `MAX_NODES` on one side of the peak.
const LN_NEGLIGIBLE_TERM: f64 = 12.0;
const MAX_NODES: u32 = 3000;
/// Its longest step in ln t.
const LONGEST_STEP: f64 = 0.5;
/// S(a) is evaluated at no ln a below this, so that a² does not underflow.
const LEAST_LN_ARGUMENT: f64 = -300.0;
/// The number of radii that are tried for a circle, and how many of them there are to each factor of e.
const RADII: i32 = 60;
const RADII_PER_FACTOR_E: f64 = 6.0;

/// ln S(a). It is e^a/π times the mean of |sin πβj| for a Poisson variable j with the mean a. We put the root mean
/// square over j ≥ 1 in place of the mean, because that has a closed form.
fn ln_sine_sum(ln_a: f64, beta: f64) -> f64 {
    let a = ln_a.max(LEAST_LN_ARGUMENT).exp();
    // Poisson's characteristic function gives E cos 2πβj = e^(−damping) cos(a sin 2πβ).
    let damping = 2.0 * a * (PI * beta).sin().powi(2);
    let mean_square = -(-damping).exp_m1() / 2.0 + (-damping).exp() * (a * (TAU * beta).sin() / 2.0).sin().powi(2);
    let nonzero_probability = -(-a).exp_m1();
    a + (mean_square.ln() + nonzero_probability.ln()) / 2.0 - PI.ln()
}

/// A circle around the branch point t = 0.
struct Circle {
    ln_radius: f64,
    /// The logarithm of the size of the integral around it.
    ln_integral: f64,
}

/// The integral above, for one tail or for the density.
struct SizeIntegral<'a> {
    exponent: &'a SizeExponent,
    near: &'a SeriesSide,
    far: Option<&'a SeriesSide>,
    /// ln λ for a tail, and `None` for the density.
    ln_lambda: Option<f64>,
}

impl SizeIntegral<'_> {
    /// The logarithm of the integrand in the variable ln t, without the near side's factor and without e^(−tx).
    fn ln_other_factors(&self, ln_t: f64) -> f64 {
        let ln_far_factor = match self.far {
            Some(side) if side.is_gamma() => -side.coefficient * ln_add(self.exponent.ln_strip_width, ln_t),
            _ => self.exponent.ln_powers(ln_t)[FAR].exp(),
        };
        ln_t + ln_far_factor - self.ln_lambda.map_or(0.0, |ln_lambda| ln_add(ln_lambda, ln_t))
    }

    /// The logarithm of the whole integrand in the variable ln t.
    fn ln_integrand(&self, ln_t: f64) -> f64 {
        let ln_near_factor = match self.exponent.powers[NEAR] {
            Some(power) => ln_sine_sum(power.ln_at(ln_t), power.beta),
            None => ((PI * self.near.coefficient).sin().abs() / PI).ln() - self.near.coefficient * ln_t,
        };
        ln_near_factor + self.ln_other_factors(ln_t) - (ln_t + self.exponent.ln_x).exp()
    }

    /// For a Gamma near side, t^(−αT) may not be integrable at 0, so the path goes around 0 on a circle. This is the
    /// circle with the least integral, as the saddle-point approximation gives it.
    fn best_circle(&self) -> Circle {
        let shape = self.near.coefficient;
        let circle = |ln_radius: f64| Circle {
            ln_radius,
            ln_integral: self.ln_other_factors(ln_radius) + (ln_radius + self.exponent.ln_x).exp()
                - shape * ln_radius
                - (TAU * shape).max(1.0).ln() / 2.0,
        };
        let ln_widest = (shape.ln() - self.exponent.ln_x).min(self.near.lambda.ln());
        // With a shape below 1 the integral vanishes with the radius, and a search would shrink the circle to nothing.
        let count = if shape > 1.0 { RADII } else { 1 };
        let circles = (0..count).map(|step| circle(ln_widest - f64::from(step) / RADII_PER_FACTOR_E));
        circles.min_by(|a, b| a.ln_integral.total_cmp(&b.ln_integral)).expect("there is a radius")
    }

    /// φ at its peak. With a = A t^β₊ and b = B (L + t)^β₋, the peak has tx = β₊a + β₋b · t/(L + t). So φ = a + b − tx
    /// can be formed with no subtraction.
    fn peak_height(&self, ln_peak: f64) -> f64 {
        let [ln_a, ln_b] = self.exponent.ln_powers(ln_peak);
        // This is L/(L + t).
        let fraction = (self.exponent.ln_strip_width - ln_add(self.exponent.ln_strip_width, ln_peak)).exp();
        let multiple_of_b = self.far.map_or(0.0, |side| side.one_minus_beta + side.beta * fraction);
        ln_add(ln_a + self.near.one_minus_beta.ln(), ln_b + multiple_of_b.ln()).exp()
    }

    /// The logarithm of the integral.
    fn ln_value(&self) -> f64 {
        let no_circle = Circle { ln_radius: f64::NEG_INFINITY, ln_integral: f64::NEG_INFINITY };
        let circle = if self.near.is_gamma() { self.best_circle() } else { no_circle };
        let ln_x = self.exponent.ln_x;
        if !ln_x.is_finite() {
            return circle.ln_integral;
        }
        let ln_peak = self.exponent.ln_peak_position_after(PEAK_BISECTIONS).max(circle.ln_radius);
        if ln_peak + ln_x > LN_SHARP_PEAK {
            return self.peak_height(ln_peak);
        }
        // In ln t, the peak is about 1/√(tx) wide.
        let step = (-(ln_peak + ln_x) / 2.0).exp().min(LONGEST_STEP);
        let mut ln_sum = circle.ln_integral;
        for signed_step in [step, -step] {
            let nodes = (0..MAX_NODES).map(|node| ln_peak + signed_step * (f64::from(node) + 0.5));
            for ln_t in nodes.take_while(|ln_t| *ln_t > circle.ln_radius) {
                let ln_term = self.ln_integrand(ln_t) + step.ln();
                ln_sum = ln_add(ln_sum, ln_term);
                if ln_term < ln_sum - LN_NEGLIGIBLE_TERM {
                    break;
                }
            }
        }
        ln_sum
    }
}

impl Plan {
    /// The predicted ln Σ |term| of the whole series, whose terms are the cells and the residues that complete the
    /// value. It may be infinite.
    pub fn ln_magnitude(&self, integral: &Integral, estimate: &SaddleEstimate) -> f64 {
        let near = &self.sides[self.orientation.near];
        let far = self.orientation.far.map(|far| &self.sides[far]);
        let of_component = |ln_multiple: f64, is_share_measure: bool, is_tail: bool| {
            // A side's part of γ, or ln λ^(αT) for a Gamma side.
            let ln_factor = |(side, power): (&SeriesSide, Option<PowerTerm>)| {
                let ln_lambda = side.lambda_under(is_share_measure).ln();
                power.map_or(side.coefficient * ln_lambda, |power| power.ln_at(ln_lambda).exp())
            };
            let ln_factors: f64 = [near].into_iter().chain(far).zip(self.size_exponent.powers).map(ln_factor).sum();
            let lambda = near.lambda_under(is_share_measure);
            let ln_lambda = is_tail.then(|| lambda.ln());
            let sizes = SizeIntegral { exponent: &self.size_exponent, near, far, ln_lambda };
            ln_multiple + ln_factors - lambda * estimate.x.value.to_f64().abs() + sizes.ln_value()
        };
        let ln_residue = |pole| estimate.residue(pole).ln_abs();
        let tails = integral.weight().poles().map(|pole| of_component(ln_residue(pole), pole == Pole::One, true));
        let density = (integral.weight().degree() == 0).then(|| of_component(estimate.scale.ln_abs(), false, false));
        let residues = integral.payout.poles_from(self.orientation.crossing()).map(|(pole, _)| ln_residue(pole));
        let add = |sum: f64, term: f64| if sum.max(term) == f64::INFINITY { f64::INFINITY } else { ln_add(sum, term) };
        tails.chain(density).chain(residues).fold(f64::NEG_INFINITY, add)
    }
}
